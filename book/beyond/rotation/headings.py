"""Median errors of heading, in degrees: headings.py PLANTED SCATTERED ROTATED."""

import sys

import numpy as np

from indri import rsf

FIRST_ARRIVAL_SAMPLES = 10

records = [rsf.read(file).data.astype(float) for file in sys.argv[1:]]
# As complex numbers, horizontal motions that differ by a rotation differ by a phase.
planted, scattered, rotated = (east + 1j * north for _, east, north in records)

strength = np.linalg.norm(records[0], axis=0)
since_break = (strength > 0.05 * strength.max(axis=-1, keepdims=True)).cumsum(axis=-1).astype(bool).cumsum(-1)
first_arrival = planted * (since_break > 0) * (since_break <= FIRST_ARRIVAL_SAMPLES)

errors = {
    "scattered": np.angle(np.sum(scattered * planted.conj(), axis=-1)),
    "rotated": np.angle(np.sum(rotated * planted.conj(), axis=-1)),
    # A hodogram's major axis is half the phase of the summed squares.
    "first_arrival": np.angle(np.sum(first_arrival**2, axis=-1)) / 2,
    "whole_trace": np.angle(np.sum(planted**2, axis=-1)) / 2,
}
for name, angles in errors.items():
    print(f"{name}={np.degrees(np.median(np.abs(angles))):.2f}")
