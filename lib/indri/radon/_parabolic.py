"""The parabolic Radon transform, t = tau + q (h / href)^2, for gathers already moved out (Hampson 1986)."""

import math
from functools import partial

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.threads import blocks, parallel_map, shared_plan
from indri.radon._band import Band, analyse, synthesise
from indri.radon._operator import MOST_SAMPLES, TOL, band_limits, each_panel
from indri.radon._shifts import RUN, Frequencies, ShiftSum
from indri.radon._tables import Keeper

RUNS_A_BLOCK = 6


class ParabolicRadon:
    """An exact adjoint pair between (..., q, tau) panels and (..., h, t) gathers, on one time axis.

    `squares` holds (h / href)^2. A parabola is a shift, so each frequency is one `ShiftSum`.
    """

    def __init__(self, time: Axis, squares: Doubles, moveouts: Doubles, fmax: float) -> None:
        longest, record = np.abs(moveouts).max() * squares.max(), time.n * time.d
        if longest > 4 * record:
            raise IndriError(
                f"the scan has moveouts of {longest:g}, but the record lasts {record:g}; "
                "give them in the record's unit"
            )
        if len(moveouts) * time.n > MOST_SAMPLES:
            raise IndriError(f"a panel of {len(moveouts)} x {time.n} is too large; scan fewer moveouts")
        # From zero, so that no phase is larger than it need be.
        self._band = Band(
            time._replace(o=0), *band_limits(time, None, fmax), TOL, (-longest, record + longest)
        )
        self._x, self._y = np.sort(squares), np.sort(moveouts)
        self._orders = squares.argsort(), moveouts.argsort()
        self._runs, self._keeper = math.ceil(self._band.count / RUN), Keeper()
        self._rows = slice(first := round(-self._band.start / time.d), first + time.n)

    def adjoint(self, data: Floats) -> Floats:
        def stack(gather: Floats) -> Floats:
            return synthesise(self._sum(self._band.spectra(gather), False), self._band.length)[:, self._rows]

        return each_panel(stack, data)

    def forward(self, panel: Floats) -> Floats:
        def spread(one: Floats) -> Floats:
            padded = np.pad(one, ((0, 0), (self._rows.start, 0)))
            spectra = analyse(padded, self._band.length, self._band.count)
            return self._band.traces(self._sum(spectra.conj(), True).conj())

        return each_panel(spread, panel)

    def _sum(self, spectra: Complexes, transposed: bool) -> Complexes:
        source, target = self._orders[::-1] if transposed else self._orders
        padded = np.pad(spectra, ((0, 0), (0, self._runs * RUN - self._band.count)))
        result = np.empty((len(target), padded.shape[1]), np.complex64)

        def add(runs: slice) -> None:
            bins = slice(runs.start * RUN, runs.stop * RUN)
            nu = Frequencies(bins.start - 0.5, bins.stop - bins.start, 1 / self._band.period)
            shifts = self._keeper.get(nu, partial(ShiftSum.build, self._x, self._y, nu, math.log(1 / TOL)))
            result[target, bins] = (shifts.transposed if transposed else shifts).apply(padded[source, bins])

        parallel_map(add, blocks(self._runs, RUNS_A_BLOCK))
        return result[:, : self._band.count]


@shared_plan(keep=4)
def shared_parabolic(time: Axis, squares: bytes, moveouts: bytes, fmax: float) -> ParabolicRadon:
    return ParabolicRadon(time, np.frombuffer(squares), np.frombuffer(moveouts), fmax)
