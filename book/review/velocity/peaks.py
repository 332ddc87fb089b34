"""The width and height of known peaks, as medians over gathers: python peaks.py JOINT SCALAR TIMES SPEEDS."""

import sys

import numpy as np
from scipy.signal import peak_widths

from indri import rsf

joint, scalar = map(rsf.read, sys.argv[1:3])
events = np.array([words.split(",") for words in sys.argv[3:5]], float).T
time, velocity = joint.axes[:2]


def peak(panel: np.ndarray, t: float, v: float) -> tuple[float, float]:
    """Of the highest point within 2% of v: its width at half height, and its share of the panel's top."""
    profile, speeds = panel[:, round(t / time.d)], velocity.coordinates
    top = np.argmax(profile * (np.abs(speeds / v - 1) < 0.02))
    whole_height = (profile[[top]].astype(float), np.array([0]), np.array([len(profile) - 1]))
    width = peak_widths(profile, [top], prominence_data=whole_height)[0][0] * velocity.d
    return width, profile[top] / panel.max()


# Each is (gather, panel, event). Panels are joint, Z, X and Y, and the last two events are the shear waves.
panels = np.concatenate([joint.data[:, None], scalar.data], axis=1)
widths, heights = np.moveaxis(
    [[[peak(p, *event) for event in events] for p in four] for four in panels], -1, 0
)
clearest = heights[:, 1:].argmax(axis=1, keepdims=True)
weaker_shear = heights[..., -2:].min(axis=-1)
found = {
    "width": widths[:, 0].mean(axis=-1),
    "scalar_width": np.take_along_axis(widths[:, 1:], clearest, axis=1).mean(axis=-1),
    "shear": weaker_shear[:, 0],
    "scalar_shear": weaker_shear[:, 1:].max(axis=1),
    "vertical_shear": weaker_shear[:, 1],
}
for key, values in found.items():
    print(f"{key}={np.median(values):.4g}")
