"""The even grid on which local f-k windows see a gather's traces."""

import numpy as np

from indri._core.arrays import Array, Doubles, Indices

# Dead traces beyond both ends let events run out of the gather, where a window would cut them off.
MARGIN = 4
# Offsets are shuffled if the typical step is this share of their range.
SHUFFLED = 0.15
# In steps: how far from the grid nine traces in ten may lie, and the widest gap that is kept.
OFF_GRID, WIDEST_GAP = 0.15, 8


def _places(offsets: Doubles) -> Indices:
    order = np.arange(len(offsets))
    if len(offsets) > 2 / SHUFFLED and np.median(np.abs(np.diff(offsets))) > SHUFFLED * np.ptp(offsets):
        order = offsets.argsort()
    steps = np.abs(np.diff(offsets[order]))
    if steps.size and (step := np.quantile(steps, 0.25)) > 0:
        # Signed offsets jump where the spread passes beside the source, though no trace is missing.
        steps = np.where(offsets[order][1:] * offsets[order][:-1] < 0, 1, steps / step)
        if np.quantile(np.abs(steps - np.rint(steps)) / np.maximum(steps, 1) ** 0.5, 0.9) < OFF_GRID:
            return np.append(0, np.rint(steps).clip(1, WIDEST_GAP).cumsum()).astype(np.intp)[order.argsort()]
    return order.argsort()


class TraceGrid:
    """Traces keep their order unless `offsets` are shuffled. Those that a regular spread lacks are dead."""

    def __init__(self, offsets: Doubles) -> None:
        self.places = MARGIN + _places(offsets)

    def spread(self, traces: Array) -> Array:
        """(..., x, t) values on the grid. `values[..., places, :]` takes them back."""
        grid = np.zeros((*traces.shape[:-2], self.places.max() + 1 + MARGIN, traces.shape[-1]), traces.dtype)
        grid[..., self.places, :] = traces
        return grid
