"""One pass over a line's spectra: every trace against the stack of the others in its CMP."""

from collections.abc import MutableMapping, Sequence
from typing import NamedTuple

import numpy as np

from indri._core.arrays import TINY, Bools, Doubles, Floats, Indices, squared_modulus
from indri._core.threads import blocks, parallel_map, thread_count
from indri._core.traces import smooth
from indri.statics._gathers import Gathers
from indri.statics._spectra import Conditioner, Spectra, with_pilots

_PARTS_A_THREAD = 4


class Correlations(NamedTuple):
    """`curves` are (station, lag): what a further delay of the station gives its traces' correlation.

    The rest are by trace: the variance that chance gives such a curve, and its slope and bend at lag 0.
    """

    curves: Doubles
    variance: Doubles
    slope: Doubles
    bend: Doubles


class Correlator:
    """Holds the spectra on `shelf`. `used` tells the traces of each part of the line, and `cmp` their CMPs."""

    def __init__(
        self,
        line: Sequence[Gathers],
        used: Sequence[Bools],
        cmp: Indices,
        conditioner: Conditioner,
        shelf: MutableMapping[int, Spectra],
    ) -> None:
        self._line, self._used, self._cmp = line, used, cmp
        self._conditioner, self._shelf = conditioner, shelf
        ends = np.cumsum([0, *(chosen.sum() for chosen in used)])
        self._parts = [
            (n, slice(a, b)) for n, (a, b) in enumerate(zip(ends, ends[1:], strict=False)) if b > a
        ]
        self._applied = np.zeros(len(cmp))
        self.omega = conditioner.omega

    def prepare(self, delays: Doubles) -> None:
        """Make the spectra anew. Statics come before NMO, which stretches them, so large ones need this."""

        def shelve(part: tuple[int, slice]) -> None:
            number, span = part
            self._shelf[number] = self._conditioner.spectra(
                self._line[number], self._used[number], delays[span]
            )

        parallel_map(shelve, self._parts)
        self._applied = delays

    def coherence(self, delays: Doubles) -> tuple[Floats, float]:
        """The correlation between traces of one CMP, by (component, frequency); and the semblance."""

        def sums(part: tuple[int, slice]) -> Doubles:
            number, span = part
            cmp = self._cmp[span] - self._cmp[span.start]
            moved, pilots = with_pilots(
                self._shelf[number].values, self.omega, (delays - self._applied)[span], cmp
            )
            own = (1 / np.bincount(cmp)[cmp]).astype(np.float32)
            power = squared_modulus(moved)
            return np.array(
                [(moved * pilots.conj()).real.sum(axis=1), (1 - own) @ power, own @ power], np.float64
            )

        shared, possible, own = sum(sum(parallel_map(sums, self._parts[some])) for some in self._batches())
        length = self._conditioner.smoothing
        coherence = smooth(shared, 1, length) / (smooth(possible, 1, length) + TINY)
        return coherence.clip(0, 1).astype(np.float32), float(
            (shared + own).sum() / ((possible + own).sum() + TINY)
        )

    def correlate(
        self, delays: Doubles, weights: Floats, of: Indices, count: int, lags: Doubles
    ) -> Correlations:
        """With `weights` by (component, frequency), for `count` stations, which `of` gives by trace."""
        heard = np.flatnonzero(weights.max(axis=0) >= 0.01 * weights.max())
        band = slice(heard[0], heard[-1] + 1)
        omega, weights = self.omega[band], weights[:, None, band]
        phase = np.outer(omega, lags)
        by_real = np.column_stack([np.cos(phase), 0 * omega, omega**2])
        by_imaginary = np.column_stack([np.sin(phase), omega, 0 * omega])
        transform = np.stack([by_real, by_imaginary], axis=1).reshape(2 * len(omega), -1).astype(np.float32)
        result = Correlations(np.zeros((count, len(lags))), *np.zeros((3, len(of))))

        def measure(part: tuple[int, slice]) -> Floats:
            number, span = part
            values, share = self._shelf[number]
            moved, pilots = with_pilots(
                values[..., band], omega, (delays - self._applied)[span], self._cmp[span]
            )
            moved *= np.conjugate(pilots, out=pilots)
            moved *= weights
            cross = moved.sum(axis=0).view(np.float32)
            curves = cross @ transform
            result.variance[span] = np.einsum("xf,xf->x", cross, cross) / (2 * share + TINY)
            result.slope[span], result.bend[span] = curves[:, -2:].T
            return curves[:, :-2]

        for some in self._batches():
            for (_, span), curves in zip(
                self._parts[some], parallel_map(measure, self._parts[some]), strict=True
            ):
                np.add.at(result.curves, of[span], curves)
        return result

    def _batches(self) -> list[slice]:
        return blocks(len(self._parts), _PARTS_A_THREAD * thread_count())
