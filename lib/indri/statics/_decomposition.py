"""Least-squares split of the traces' time errors into source, receiver, structure and moveout terms.

    delay = source + receiver + structure(CMP) + moveout(CMP) offset^2     (Taner, Koehler and Alhilali, 1974)

Within a CMP the structure drops out. Between neighbours it is taken as smooth, which ties together CMPs that
share no station. What the data leave open, the long wavelengths above all, goes to the smallest statics.
"""

from collections.abc import Callable

import numpy as np

from indri._core.arrays import TINY, Bools, Doubles
from indri.statics._correlation import Slopes, Steps
from indri.statics._survey import Survey

# The structure is a parabola over this many CMPs.
_STRUCTURE = 8
# The weight of a pair of neighbouring stacks, against that of the traces within a CMP.
_COUPLING = 0.05
# The expected error of the given 1 / v^2, which decides whether a long parabola is moveout or statics.
_SLOWNESS2_ERROR = 0.02


def _solved(normal: Callable[[Doubles], Doubles], right: Doubles) -> Doubles:
    from scipy.sparse.linalg import LinearOperator, cg

    operator = LinearOperator((len(right), len(right)), normal, dtype=float)
    return cg(operator, right, rtol=1e-4, maxiter=200)[0]


class Decomposition:
    """The terms, in samples. No static exceeds `reach`."""

    def __init__(self, survey: Survey, reach: float) -> None:
        self._survey, self._reach, midpoints = survey, reach, survey.midpoints
        self._count, self._parabola = len(survey.free), survey.offset**2
        structure = midpoints.splines(_STRUCTURE * midpoints.spacing)
        self._dips = structure[midpoints.pairs[0]] - structure[midpoints.pairs[1]]
        self._terms = np.zeros(self._count + midpoints.zones.shape[1])

    @property
    def statics(self) -> Doubles:
        """By station; a view."""
        return self._terms[: self._count]

    @property
    def shifts(self) -> Doubles:
        """By trace: the source's static plus the receiver's."""
        return self.statics[self._survey.stations.of].sum(axis=0)

    @property
    def delays(self) -> Doubles:
        """By trace: the shifts and the moveout."""
        return self._to_traces(self._terms)

    def forget_moveout(self) -> None:
        self._terms[self._count :] = 0

    def _to_traces(self, terms: Doubles) -> Doubles:
        midpoints, (source, receiver) = self._survey.midpoints, self._survey.stations.of
        moveout = (midpoints.zones @ terms[self._count :])[midpoints.of] * self._parabola
        return terms[source] + terms[receiver] + moveout

    def _to_terms(self, values: Doubles, power: int = 1) -> Doubles:
        """The adjoint of `_to_traces`, with its coefficients to this power."""
        midpoints = self._survey.midpoints
        by_station = sum(np.bincount(of, values, self._count) for of in self._survey.stations.of)
        parabola = self._parabola if power == 1 else self._parabola**power
        return np.concatenate([by_station, np.bincount(midpoints.of, values * parabola) @ midpoints.zones])

    def step(self, slopes: Slopes, steps: Steps, sure: Bools, mended: Doubles, whole: float) -> None:
        """One Gauss-Newton step, from the CMPs where at least half of the stations are `sure`.

        `mended` is the moveout, by zone, that the scan of velocities has taken out already, and `whole` that
        of the velocities themselves, both per offset squared.
        """
        survey, dips, size = self._survey, self._dips, len(self._terms)
        cmp, fold, pairs = survey.midpoints.of, survey.midpoints.fold, survey.midpoints.pairs
        votes = np.bincount(cmp, sure[survey.stations.of].sum(axis=0))
        trusted = 2 * votes >= np.bincount(cmp, survey.free[survey.stations.of].sum(axis=0))
        slope, coupling = trusted[cmp] * slopes.slope, _COUPLING * trusted[pairs].all(axis=0) * steps.bend
        # A trace was compared with the others, and not with the mean of all.
        weight = (trusted * fold / np.maximum(fold - 1, 1))[cmp] * slopes.bend
        if not weight.any():
            self._terms[:] = 0
            return
        share = weight + 0.01 * weight.mean()
        share /= np.bincount(cmp, share)[cmp]

        # Each damping is the misfit over the term's variance, so a line with no statics gets next to none.
        misfit = max(slope @ slope / weight.sum(), 1e-4 * weight.mean())
        variance = np.mean(self.statics[survey.free] ** 2) + 1e-4
        by_station = np.where(survey.free, misfit / variance, 1e6 * weight.sum())
        by_zone = np.full(len(mended), misfit / (_SLOWNESS2_ERROR * whole) ** 2)
        damping = np.concatenate([by_station, by_zone, np.full(dips.shape[1], 1e-6 * weight.mean())]) + TINY

        def adjoint(by_trace: Doubles, by_pair: Doubles) -> Doubles:
            first, second = (np.bincount(side, by_pair, len(fold)) for side in pairs)
            by_cmp = first - second - np.bincount(cmp, by_trace)
            return np.concatenate([self._to_terms(by_trace + share * by_cmp[cmp]), by_pair @ dips])

        def normal(change: Doubles) -> Doubles:
            delays = self._to_traces(change[:size])
            mean = np.bincount(cmp, share * delays)
            between = mean[pairs[0]] - mean[pairs[1]] + dips @ change[size:]
            return adjoint(weight * (delays - mean[cmp]), coupling * between) + damping * change

        right = adjoint(slope, coupling * steps.lag)
        right[:size] -= damping[:size] * (self._terms - np.concatenate([0 * self.statics, mended]))
        diagonal = damping + np.concatenate([self._to_terms(weight, 2), coupling @ dips.power(2)])
        # At unit diagonal, so that the test of convergence does not depend on the unit of length.
        scale = diagonal**-0.5
        self._terms += (scale * _solved(lambda x: scale * normal(scale * x), scale * right))[:size]
        self.statics[:] = survey.free * self.statics.clip(-self._reach, self._reach)
