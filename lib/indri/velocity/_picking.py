"""Smooth velocity functions from the velocity spectra of a line."""

import math
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from itertools import islice, repeat, tee
from typing import Literal, NamedTuple, overload

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import MAX_COMPONENTS, Doubles, Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range
from indri._core.geometry import as_panels, check_time, coordinates, velocity_by_time
from indri._core.threads import parallel_map, thread_count
from indri.velocity._doubts import Doubts
from indri.velocity._grid import Grid
from indri.velocity._line import Line, Supported, pooled, smoothed
from indri.velocity._one_spectrum import CLOSE, Pick, Picker
from indri.velocity._trend import plausible

PERC, NEIGHBOURS, MOST_NEIGHBOURS = 15.0, 10, 1000
_LONGEST_STEP = 0.1

Arguments = tuple[Floats, Doubles | None]
# Calls a function on each pair of arguments, wherever it likes, and gives the results in order.
Mapper = Callable[[Callable[[Floats, Doubles | None], Pick], Iterator[Arguments]], Iterator[Pick]]


class Picks(NamedTuple):
    """`confidence` runs from 0, for a guess, to 1, where no velocity over 5% away fits nearly as well."""

    velocity: Floats
    confidence: Floats


def _on_threads(pick: Callable[[Floats, Doubles | None], Pick], jobs: Iterator[Arguments]) -> Iterator[Pick]:
    while batch := list(islice(jobs, 4 * thread_count())):
        yield from parallel_map(lambda job: pick(*job), batch)


class LinePicker:
    """Picks a stream of spectra on one scan. The arguments are those of `velpick`."""

    def __init__(
        self, time: Axis, velocity: Axis | ArrayLike, *, slowness: bool, smooth: float, perc: float
    ) -> None:
        check_time("t", time)
        check_range("smooth", smooth, least=0.01, most=100)
        check_range("perc", perc, above=0)
        values = coordinates("velocity", velocity)
        self.shape, self._sign = (len(values), time.n), -1 if slowness else 1
        rows = np.flatnonzero(values > 0)
        if not rows.size:
            raise IndriError(
                "the spectrum's second axis has no value above 0; give one over velocity or slowness"
            )
        rows = rows[np.argsort(self._sign * values[rows])]
        # A scan from zero slowness ends in steps so long that they would take up most of the grid.
        steps = np.abs(np.diff(np.log(values[rows])))
        coarse = np.logical_and.accumulate(steps[::-1] > max(_LONGEST_STEP, 2 * steps.min(initial=1)))
        self._rows = rows[: len(rows) - coarse.sum()]
        self.grid = Grid(time, self._sign * np.log(values[self._rows]))
        self._picker = Picker(self.grid, smooth, math.log1p(perc / 100))

    def _guide(self, velocity: ArrayLike | None) -> Doubles | None:
        if velocity is None:
            return None
        grid = self.grid
        curve = np.log(velocity_by_time("guide", velocity, grid.time.n))
        if np.abs(curve - curve.clip(grid.position[0], grid.position[-1])).min() > self._picker.leeway:
            raise IndriError("the guide lies outside the scan; give it in the scan's unit, or raise perc=")
        return np.interp(grid.samples, np.arange(grid.time.n), curve)

    def held_bytes(self, line: Line) -> int:
        """Of the spectra that are kept for their neighbours."""
        return (
            4
            * min(line.count, 2 * line.reach * line.step + 1)
            * self.grid.times.size
            * self.grid.position.size
        )

    def picks(
        self,
        panels: Iterable[Floats],
        guides: Iterable[ArrayLike | None],
        line: Line,
        mapper: Mapper = _on_threads,
    ) -> Iterator[Picks]:
        """One for each (velocity, time) panel. What is doubtful is warned of after the last."""
        grid, doubts = self.grid, Doubts(self.grid, line.count)
        likenesses: deque[float] = deque()

        def jobs() -> Iterator[Arguments]:
            strengths = (grid.strength(panel[self._rows]) for panel in panels)
            for (strength, likeness), guide in zip(pooled(strengths, grid, line), guides, strict=False):
                likenesses.append(likeness)
                yield strength, self._guide(guide)

        alone, again = tee(mapper(self._picker.pick, jobs()))
        curves = (Supported(pick.curve, pick.events.precision, likenesses.popleft()) for pick in again)
        for (curve, is_supported), pick in zip(smoothed(curves, line), alone, strict=True):
            curve = plausible(curve, grid.times) if is_supported else curve
            curve = curve.clip(grid.position[0], grid.position[-1])
            confidence = pick.confidence * 0.5 ** (((curve - pick.curve) / CLOSE) ** 2)
            doubts.add(pick, confidence, is_supported)
            yield Picks(np.exp(self._sign * grid.by_sample(curve)), grid.by_sample(confidence))
        doubts.warn()


@overload
def velpick(
    spectrum: ArrayLike, time: Axis, velocity: Axis | ArrayLike, *, slowness: bool = False,
    smooth: float = 1.0, guide: ArrayLike | None = None, perc: float = PERC, neighbours: int = NEIGHBOURS,
    confidence: Literal[False] = False,
) -> Floats: ...  # fmt: skip
@overload
def velpick(
    spectrum: ArrayLike, time: Axis, velocity: Axis | ArrayLike, *, slowness: bool = False,
    smooth: float = 1.0, guide: ArrayLike | None = None, perc: float = PERC, neighbours: int = NEIGHBOURS,
    confidence: Literal[True],
) -> Picks: ...  # fmt: skip
def velpick(
    spectrum: ArrayLike,
    time: Axis,
    velocity: Axis | ArrayLike,
    *,
    slowness: bool = False,
    smooth: float = 1.0,
    guide: ArrayLike | None = None,
    perc: float = PERC,
    neighbours: int = NEIGHBOURS,
    confidence: bool = False,
) -> Floats | Picks:
    """Pick the primaries' stacking velocities from the velocity spectra of a line.

    Dynamic programming finds the fastest trend of clear peaks that has plausible interval velocities (Dix,
    1955), and so passes over multiples. A spline joins the centres of those peaks.

    Parameters
    ----------
    spectrum : array (..., [CMP,] velocity, t)
        Any measure of coherence, as from `qvscan`, or a signed stack such as a Radon panel.
    time : Axis
        Its time axis.
    velocity : Axis or array (velocity,)
        The velocities that were scanned.
    slowness : bool
        The rows, and so the picks, are slownesses.
    smooth : float
        Scales the stiffness of the function; less follows each peak.
    guide : float or array (t,), optional
        A rough velocity, to choose a slower trend such as that of converted waves.
    perc : float
        Only peaks within so many percent of the guide count.
    neighbours : int
        CMPs on each side that support a spectrum, as far as they resemble it; 0 picks each alone. A first
        axis of up to four spectra holds components, which are always picked alone.
    confidence : bool
        Return a named tuple of both results.

    Returns
    -------
    velocity : ndarray (..., [CMP,] t)
        The picks at every time, in the units of the scan.
    confidence : ndarray (..., [CMP,] t)
        Only if asked for: from 0, a guess, to 1, where no velocity over 5% away fits nearly as well.

    Examples
    --------
    >>> gather, _ = indri.degrade(indri.synth(nx=48, dx=50, t=[0.6, 1.2], v=[1800, 2400]), snr=6)
    >>> time, offset, scan = indri.Axis(500, 0, 0.004), indri.Axis(48, 0, 50), indri.Axis(80, 1400, 20)
    >>> picks = indri.velpick(indri.qvscan(gather, time, offset, scan), time, scan)
    >>> picks[[150, 300]].round(-2)  # at 0.6 and 1.2 s
    array([1800., 2400.], dtype=float32)
    """
    check_range("neighbours", neighbours, least=0, most=MOST_NEIGHBOURS)
    picker = LinePicker(time, velocity, slowness=slowness, smooth=smooth, perc=perc)
    panels = as_panels(spectrum, "spectrum", picker.shape)
    shape = panels.shape[:-2]
    length = shape[-1] if len(shape) > 1 or (shape and shape[0] > MAX_COMPONENTS) else 1
    line = Line(math.prod(shape), length, 1, neighbours)
    found = zip(*picker.picks(panels.reshape(-1, *picker.shape), repeat(guide), line), strict=True)
    picks = Picks(*(np.array(part, np.float32).reshape(*shape, time.n) for part in found))
    return picks if confidence else picks.velocity
