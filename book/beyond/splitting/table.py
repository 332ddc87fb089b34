"""One gather's table from sfqsplit, as words in degrees and milliseconds: table.py TABLE."""

import sys

from indri import rsf

fast, delay, fast_error, delay_error = rsf.read(sys.argv[1]).data.ravel()[:4].tolist()
print(f"fast={fast} fast_error={fast_error} delay={1000 * delay} delay_error={1000 * delay_error}")
