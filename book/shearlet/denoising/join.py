"""Pictures that fit together, in a row or a column: python join.py across|down TARGET PICTURE ..."""

import sys

import numpy as np
from PIL import Image

direction, target, *pictures = sys.argv[1:]
pixels = [np.asarray(Image.open(picture).convert("RGB")) for picture in pictures]
Image.fromarray(np.concatenate(pixels, axis=("down", "across").index(direction))).save(target)
