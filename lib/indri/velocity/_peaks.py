"""The peaks of a velocity spectrum: where they are, how broad, and how likely to be events."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats, Indices
from indri._core.traces import ramp, running_max
from indri.velocity._evidence import CHANCE, Evidence, belief
from indri.velocity._grid import Grid

# A peak is the highest point within this range of log velocity.
_PEAK_REACH = 0.03
# A streak is measured over this range on each side.
_STREAK_REACH = 0.14


class Peaks(NamedTuple):
    """`slow` and `fast` are the distances in log velocity at which a peak's excess has halved."""

    row: Indices
    column: Indices
    belief: Floats
    slow: Doubles
    fast: Doubles

    def where(self, chosen: Bools | Indices) -> "Peaks":
        return Peaks(
            self.row[chosen], self.column[chosen], self.belief[chosen], self.slow[chosen], self.fast[chosen]
        )


def _prominence(profiles: Floats, top: Floats, lag: Indices) -> Floats:
    """How far each peak stands above the saddle that leads to higher ground, on either side."""
    saddle = np.zeros_like(top)
    for side in (-lag, lag):
        higher = np.where((profiles > top[:, None]) & (side > 0), side, lag.size).min(
            axis=1, initial=lag.size
        )
        between = np.where((side >= 0) & (side < higher[:, None]), profiles, np.inf).min(
            axis=1, initial=np.inf
        )
        saddle = np.maximum(saddle, np.where(higher < lag.size, between, 0))
    return top - saddle


def _above_streaks(evidence: Evidence, row: Indices, column: Indices, grid: Grid) -> Floats:
    """The peaks' significance, less that of the streak which a far stronger event leaves along its time."""
    own, reach = evidence.significance[row, column], grid.columns(_STREAK_REACH)
    strongest = running_max(evidence.significance.max(axis=1), evidence.width // 2, evidence.width // 2)[row]
    beside = (column[:, None] + np.arange(-reach, reach + 1, 2)).clip(0, len(grid.position) - 1)
    streak = np.sort(evidence.significance[row[:, None], beside], axis=1)[:, int(0.7 * reach)].clip(0)
    return own - ramp(strongest / own, 1.2, 2) * streak


def find_peaks(evidence: Evidence, grid: Grid) -> Peaks:
    """The local maxima. Those in the first and last columns are ridges that the scan has cut."""
    amplitude, count = evidence.amplitude, len(grid.position)
    crest = running_max(amplitude, evidence.width, evidence.width, 0)
    highest = running_max(crest, grid.columns(_PEAK_REACH), grid.columns(_PEAK_REACH), 1)
    is_peak = (amplitude == highest) & (evidence.significance > CHANCE)
    is_peak[:, 1:] &= amplitude[:, 1:] > amplitude[:, :-1]
    row, column = np.nonzero(is_peak)
    top = amplitude[row, column]
    under = amplitude[row] < (top - evidence.excess[row, column] / 2)[:, None]
    lag = np.arange(count) - column[:, None]
    slow = np.where(under & (lag < 0), -lag, count).min(axis=1, initial=count)
    fast = np.where(under & (lag > 0), lag, count).min(axis=1, initial=count)
    # A side that the scan cuts short is at least as broad as the other, and as what is left of it.
    slow, fast = (
        np.where(side < count, side, np.maximum(room, other % count)) * grid.step
        for side, room, other in ((slow, column, fast), (fast, count - 1 - column, slow))
    )
    # The flank of a strong event has ripples, which stand high but rise little above their saddles.
    standing = _prominence(crest[row], top, lag) / evidence.excess[row, column]
    trust = belief(_above_streaks(evidence, row, column, grid) * np.minimum(2 * standing, 1))
    return Peaks(row, column, trust, slow, fast)
