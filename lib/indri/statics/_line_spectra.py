"""A line's spectra on a shelf, and passes over them that hold only a few parts at a time."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from indri._core.arrays import Bools, Complexes, Doubles, Floats, Indices
from indri._core.threads import blocks, parallel_map, thread_count
from indri.statics._gathers import Gathers
from indri.statics._spectra import Conditioner

Result = TypeVar("Result")

_PARTS_A_THREAD = 4


class Shelf(Protocol):
    """Where the parts of a line and their spectra lie: a dict, or a file that acts as one."""

    def __getitem__(self, key: tuple[str, int], /) -> Any: ...

    def __setitem__(self, key: tuple[str, int], item: Any, /) -> None: ...


class Part(NamedTuple):
    """The `used` (CMP, trace) of `shelf["gathers", number]`, and their place among those of the line."""

    number: int
    used: Bools
    traces: slice
    cmps: slice

    @property
    def fold(self) -> Indices:
        fold = self.used.sum(axis=1)
        return fold[fold > 0]


def split(used: list[Bools]) -> list[Part]:
    parts, trace, cmp = [], 0, 0
    for number, chosen in enumerate(used):
        if traces := int(chosen.sum()):
            cmps = int(chosen.any(axis=1).sum())
            parts.append(Part(number, chosen, slice(trace, trace + traces), slice(cmp, cmp + cmps)))
            trace, cmp = trace + traces, cmp + cmps
    return parts


def each(work: Callable[[Part], Result], parts: list[Part]) -> Iterator[tuple[Part, Result]]:
    """On all threads, in order, with few results waiting."""
    for some in blocks(len(parts), _PARTS_A_THREAD * thread_count()):
        yield from zip(parts[some], parallel_map(work, parts[some]), strict=True)


def stacked(values: Complexes, fold: Indices) -> Complexes:
    """The sum over each CMP, of (component, trace, ...) values."""
    ends = np.cumsum(fold)
    return np.stack([values[:, a:b].sum(axis=1) for a, b in zip(ends - fold, ends, strict=True)], axis=1)


class LineSpectra:
    """Delays are in samples, one for each used trace of the line."""

    def __init__(self, shelf: Shelf, parts: list[Part], conditioner: Conditioner) -> None:
        self.shelf, self.parts, self.conditioner = shelf, parts, conditioner
        self._applied = np.zeros(parts[-1].traces.stop)
        parallel_map(self._balance, parts)

    def _balance(self, part: Part) -> None:
        gathers: Gathers = self.shelf["gathers", part.number]
        assert gathers.offset is not None and gathers.velocity is not None
        traces = self.conditioner.balanced(gathers.data.swapaxes(0, 1)[:, part.used])
        velocity = gathers.velocity[part.used.any(axis=1)]
        self.shelf["balanced", part.number] = traces, gathers.offset[part.used], velocity

    def prepare(
        self, parts: list[Part], delays: Doubles, refine: Callable[[Part, Doubles], Doubles] | None = None
    ) -> None:
        """Make the spectra anew, with the velocities that `refine` makes of the given ones.

        Statics come before NMO, which stretches them, so only small ones can be put in afterwards.
        """

        def shelve(part: Part) -> None:
            traces, offsets, velocity = self.shelf["balanced", part.number]
            slowness = (1 / (refine(part, velocity) if refine else velocity)).astype(np.float32)
            self.shelf["spectra", part.number] = self.conditioner.spectra(
                traces, delays[part.traces], offsets, slowness.repeat(part.fold, axis=0)
            )
            self._applied[part.traces] = delays[part.traces]

        parallel_map(shelve, parts)

    def read(self, part: Part, delays: Doubles, band: slice = slice(None)) -> tuple[Complexes, Floats]:
        """The (component, trace, frequency) spectra after these delays, and `Spectra.share`."""
        values, share = self.shelf["spectra", part.number]
        advance = (self._applied[part.traces] - delays[part.traces]).astype(np.float32)
        phase = np.outer(advance, self.conditioner.omega[band])
        turn = np.empty(phase.shape, np.complex64)
        turn.real, turn.imag = np.cos(phase), np.sin(phase)
        return values[..., band] * turn, share
