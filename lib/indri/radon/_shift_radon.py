"""The linear and the parabolic Radon transform (Hampson 1986), whose curves are shifts of whole traces."""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from indri._core.arrays import Complexes, Doubles, Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.threads import blocks, parallel_map
from indri.radon._band import Band, analyse, synthesise
from indri.radon._operator import MOST_PADDING, MOST_SAMPLES, TOL, band_limits, each_panel, in_range
from indri.radon._tables import Keeper, cis
from indri.radon.shifts import Frequencies, shift_sum

TIMES_A_BLOCK = 512


class ShiftRadon:
    """m(tau, p) = sum over traces of d(tau + p x), and its exact adjoint, where x holds the `levers`.

    Otherwise as `HyperbolicRadon`. Each frequency is one `ShiftSum`.
    """

    def __init__(
        self,
        time: Axis,
        levers: Doubles,
        values: Doubles,
        *,
        tau: Axis,
        tol: float = TOL,
        fmin: float | None = None,
        fmax: float | None = None,
    ) -> None:
        if len(values) * tau.n > MOST_SAMPLES:
            raise IndriError(f"a panel of {len(values)} x {tau.n} is too large; scan fewer values")
        self._x, self._y = np.sort(levers), np.sort(values)
        self._orders = levers.argsort(), values.argsort()
        # From the start of the record, so that no phase is larger than it need be.
        self._tau, lags = tau._replace(o=tau.o - time.o), np.outer(self._x[[0, -1]], self._y[[0, -1]])
        first, last = self._tau.o + min(lags.min(), 0), self._tau.o + tau.n * tau.d + max(lags.max(), 0)
        if max(-first, last) > 2 * MOST_PADDING * time.n * time.d:
            raise IndriError(
                f"traveltimes from {first + time.o:g} to {last + time.o:g} lie too far outside the record; "
                "narrow the scan or the intercept times"
            )
        self._band = Band(time._replace(o=0), *band_limits(time, fmin, fmax), tol, (first, last))
        self._delay = cis(self._band.frequencies * (self._tau.o - self._band.start))
        self._by_fft = tau.d == time.d and tau.n <= self._band.length
        self._sharpness, self._keeper = math.log(1 / min(tol, 0.03)), Keeper()

    def adjoint(self, data: Floats) -> Floats:
        def stack(gather: Floats) -> Floats:
            spectra = self._sum(self._band.spectra(gather), False) * self._delay
            if self._by_fft:
                return synthesise(spectra, self._band.length)[:, : self._tau.n]
            return np.hstack([spectra.view(np.float32) @ waves.T for _, waves in self._waves()])

        return each_panel(in_range(stack), data)

    def forward(self, panel: Floats) -> Floats:
        def spread(one: Floats) -> Floats:
            if self._by_fft:
                spectra = analyse(one, self._band.length, self._band.count)
            else:
                spectra = np.zeros((len(one), self._band.count), np.complex64)
                for rows, waves in self._waves():
                    spectra += (one[:, rows] @ waves).view(np.complex64)
            return self._band.traces(self._sum(spectra * self._delay.conj(), True))

        return each_panel(in_range(spread), panel)

    def _waves(self) -> Iterator[tuple[slice, Floats]]:
        """For blocks of intercept times, exp(-2 pi i f (tau - tau0)) as pairs of reals."""
        for rows in blocks(self._tau.n, TIMES_A_BLOCK):
            times = self._tau.d * np.arange(rows.start, rows.stop)
            yield rows, cis(-np.outer(times, self._band.frequencies)).view(np.float32)

    def _sum(self, spectra: Complexes, adjoint: bool) -> Complexes:
        source, target = self._orders[::-1] if adjoint else self._orders
        every = Frequencies(-0.5, self._band.count, 1 / self._band.period)
        spectra, result = spectra[source], np.empty((len(target), every.size), np.complex64)

        def shift(block: tuple[slice, Frequencies]) -> None:
            bins, nu = block
            shifts = self._keeper.get(nu, partial(shift_sum, self._x, self._y, nu, self._sharpness))
            (shifts.adjoint if adjoint else shifts.apply)(spectra[:, bins], result[:, bins])

        parallel_map(shift, every.blocks())
        return result[target.argsort()]
