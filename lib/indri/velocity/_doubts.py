"""What a user should know about the picks of a line, told once for all its gathers."""

import numpy as np

from indri._core.arrays import Bools, Doubles
from indri._core.errors import warn
from indri.velocity._grid import Grid
from indri.velocity._one_spectrum import Pick

# Picks are a guess if their confidence passes the first of these over less than that share of the record.
_LOW_CONFIDENCE, _LEAST_SHARE = 0.2, 0.02
_SHARE_AT_END = 0.1


class Doubts:
    def __init__(self, grid: Grid, count: int) -> None:
        self._grid, self._count, self._seen = grid, count, 0
        self._rival, self._passed = np.zeros((2, len(grid.times)), bool)
        # For each kind of doubt: how many gathers have it, and the first and last of them.
        self._gathers: dict[str, tuple[int, int, int]] = {}

    def add(self, pick: Pick, confidence: Doubles, is_supported: bool) -> None:
        self._seen += 1
        self._rival |= pick.rival
        self._passed |= pick.passed
        values, weights = pick.events.values, pick.events.weights
        ends = self._grid.position[[0, -1]]
        at_end = weights @ (np.abs(values[:, None] - ends).min(axis=1) < 2 * self._grid.step)
        found = {
            "empty": not is_supported,
            "weak": is_supported and np.mean(confidence > _LOW_CONFIDENCE) < _LEAST_SHARE,
            "rival": pick.rival.any(),
            "passed": pick.passed.any(),
            "cut": pick.cut_off or at_end > _SHARE_AT_END * weights.sum(),
        }
        for kind in filter(found.__getitem__, found):
            count, first, _ = self._gathers.get(kind, (0, self._seen, 0))
            self._gathers[kind] = count + 1, first, self._seen

    def _span(self, rows: Bools) -> str:
        if not (times := self._grid.times[rows]).size:
            return ""
        return f"from time {times[0]:.3g} to {times[-1]:.3g}" if times.size > 1 else f"at time {times[0]:.3g}"

    def warn(self) -> None:
        messages = {
            "empty": "there is no peak to pick{}; the picks are the guide, or else the middle of the scan",
            "weak": "the events are too weak or the spread too short for sure picks{}; see their confidence, "
            "and that the gathers are not NMO-corrected already",
            "rival": f"two trends compete {self._span(self._rival)}{{}}, and the slower is taken for "
            "multiples or converted waves; look at the spectrum, and give a guide if that is wrong",
            "passed": f"strong events {self._span(self._passed)}{{}} are far faster than the picks, and are "
            "taken for steep dips or noise; if they should stack, give a guide or edit the table",
            "cut": "events lie at or beyond the end of the scan{}; widen it, or let sfqvscan choose it",
        }
        for kind, (count, first, last) in self._gathers.items():
            among = f"gather {first}" if count == 1 else f"{count} of gathers {first} to {last}"
            warn(messages[kind].format(f" in {among}" if self._count > 1 else ""))
