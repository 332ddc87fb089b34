"""Whether the two signals of section 3-2 have their spectral peaks in the same places."""

import numpy as np
from tones import FREQUENCIES, IN_TURN, TOGETHER, spectrum

from indri.book.findings import Findings


def peaks(signal: np.ndarray) -> list[float]:
    """The summit of each stretch of the spectrum that stands above half of its maximum."""
    frequency, amplitude = spectrum(signal)
    crossings = 1 + np.flatnonzero(np.diff(amplitude > amplitude.max() / 2))
    return [frequency[start + amplitude[start:end].argmax()] for start, end in crossings.reshape(-1, 2)]


together, in_turn = peaks(TOGETHER), peaks(IN_TURN)
findings = Findings()
findings.claim(
    "Sines of 5, 10, 20 and 50 Hz show the same spectral peaks, sounded together or in turn.",
    "Separate peaks at {} Hz together, and at {} Hz in turn, when each lasts only 0.2 s.".format(
        *(", ".join(f"{peak:g}" for peak in found) for found in (together, in_turn))
    ),
    *(np.isclose(together, tone).any() and np.isclose(in_turn, tone).any() for tone in FREQUENCIES),
)
findings.print()
