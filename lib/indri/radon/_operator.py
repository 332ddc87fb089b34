"""The hyperbolic Radon transform as a linear operator."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Doubles, Floats, Indices, peak_scale, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.geometry import as_panels, check_time, coordinates
from indri._core.threads import parallel_map
from indri.radon._band import Band
from indri.radon._direct import DirectSum
from indri.radon._geometry import Geometry, Method, rough_butterfly_cost
from indri.radon._thinning import Maker, thinned
from indri.radon.stretch import StretchSum

METHODS = ("auto", "butterfly", "direct", "stretch")
TOL = 0.01
LEAST_TOL, MOST_TOL = 1e-5, 0.5
MOST_SAMPLES = 1 << 29
# A butterfly pads the traces to the latest traveltime, but not beyond this many record lengths.
MOST_PADDING = 64


def _ascending(name: str, values: Axis | ArrayLike) -> tuple[Doubles, Indices | None]:
    """Magnitudes in ascending order, and where each came from if that is not their own order."""
    sizes = np.abs(coordinates(name, values))
    if (sizes[1:] >= sizes[:-1]).all():
        return sizes, None
    order = sizes.argsort(kind="stable")
    return sizes[order], order


class HyperbolicRadon:
    """The hyperbolic Radon transform (velocity stack) for one geometry, as an operator to apply many times.

    `adjoint` sums gathers to panels, with d band-limited between its samples and zero outside the record::

        m(tau, p) = sum over h of d(sqrt(tau^2 + p^2 h^2), h)

    `forward` models gathers from panels. They are exact adjoints, and `scipy.sparse.linalg.aslinearoperator`
    takes the object as it is. From its second use on, it keeps up to 256 MB of tables. Threads may share it.

    Parameters
    ----------
    time : Axis
        The time axis of the gathers.
    offset, slowness : Axis or array
        The h of each trace and the p of each panel row, in any order and of either sign.
    tau : Axis, optional
        The intercept times of the panel (default: `time`).
    tol : float
        Relative error, for data that fill the band.
    fmin, fmax : float, optional
        Where the gain falls to one half, in Hz (default: 0 and Nyquist). A narrower band is quicker.
    method : {"auto", "butterfly", "direct", "stretch"}
        The butterfly algorithm (Hu, Fomel, Demanet and Ying, 2013), the plain sum, or the t-squared stretch
        (Yilmaz, 1989). "auto" takes the quickest, and the attribute `method` holds the choice.
    N, q : int, optional
        The butterfly's boxes a side, a power of two, and Chebyshev points a side of a box. With both, `tol`
        is not sought.
    reuse : bool
        Whether "auto" should weigh later applications, or the first, which also builds tables.

    Attributes
    ----------
    data_shape, panel_shape : tuple
        (offset, t) and (slowness, tau).
    shape : tuple
        That of `forward` as a matrix: (samples of a gather, samples of a panel).

    Examples
    --------
    >>> time, offset = indri.Axis(250, 0, 0.004), indri.Axis(3, 0, 600)
    >>> radon = indri.HyperbolicRadon(time, offset, [1 / 1500, 1 / 2000])
    >>> panel = np.zeros(radon.panel_shape)
    >>> panel[1, 100] = 1  # 2000 m/s at 0.4 s
    >>> radon.forward(panel).argmax(axis=1) * time.d
    array([0.4 , 0.5 , 0.72])
    """

    dtype = np.dtype(np.float32)

    def __init__(
        self,
        time: Axis,
        offset: Axis | ArrayLike,
        slowness: Axis | ArrayLike,
        *,
        tau: Axis | None = None,
        tol: float = TOL,
        fmin: float | None = None,
        fmax: float | None = None,
        method: str = "auto",
        N: int | None = None,
        q: int | None = None,
        reuse: bool = True,
    ) -> None:
        tau = time if tau is None else tau
        check_time("t", time)
        check_time("tau", tau)
        check_range("tol", tol, least=LEAST_TOL, most=MOST_TOL)
        offsets, self._trace_order = _ascending("offset", offset)
        slownesses, self._column_order = _ascending("slowness", slowness)
        self.data_shape, self.panel_shape = (len(offsets), time.n), (len(slownesses), tau.n)
        self.shape = math.prod(self.data_shape), math.prod(self.panel_shape)
        if max(self.shape) > MOST_SAMPLES:
            raise IndriError(
                f"a gather of {len(offsets)} x {time.n} and a panel of {len(slownesses)} x {tau.n} are too "
                f"large; keep each under {MOST_SAMPLES} samples"
            )
        geometry = Geometry(offsets, slownesses, tau.coordinates)
        band = Band(time, *band_limits(time, fmin, fmax), tol)
        self.method, self._sum = _choose(geometry, band, tol, _checked_method(method, N, q), (N, q), reuse)

    def adjoint(self, data: ArrayLike) -> Floats:
        """Sum gathers along hyperbolas to panels.

        Parameters
        ----------
        data : array (..., offset, t)
            The gathers.

        Returns
        -------
        ndarray (..., slowness, tau)
            The panels.
        """

        def stack(gather: Floats) -> Floats:
            spectra = self._sum.band.spectra(_sorted(gather, self._trace_order))
            return _unsorted(self._sum.stack(spectra), self._column_order)

        return each_panel(in_range(stack), as_panels(data, "data", self.data_shape))

    def forward(self, panel: ArrayLike) -> Floats:
        """Model gathers from panels.

        Parameters
        ----------
        panel : array (..., slowness, tau)
            The panels.

        Returns
        -------
        ndarray (..., offset, t)
            The gathers.
        """

        def spread(one: Floats) -> Floats:
            spectra = self._sum.spread(_sorted(one, self._column_order))
            return _unsorted(self._sum.band.traces(spectra), self._trace_order)

        return each_panel(in_range(spread), as_panels(panel, "panel", self.panel_shape))

    def matvec(self, panel: Array) -> Floats:
        """`forward` on a flat vector, for SciPy and PyLops.

        Parameters
        ----------
        panel : array (shape[1],)
            One panel, flattened.

        Returns
        -------
        ndarray (shape[0],)
            The gather, flattened.
        """
        return self.forward(np.reshape(panel, self.panel_shape)).ravel()

    def rmatvec(self, data: Array) -> Floats:
        """`adjoint` on a flat vector, for SciPy and PyLops.

        Parameters
        ----------
        data : array (shape[0],)
            One gather, flattened.

        Returns
        -------
        ndarray (shape[1],)
            The panel, flattened.
        """
        return self.adjoint(np.reshape(data, self.data_shape)).ravel()


def _sorted(rows: Floats, order: Indices | None) -> Floats:
    return rows if order is None else rows[order]


def _unsorted(rows: Floats, order: Indices | None) -> Floats:
    return rows if order is None else rows[order.argsort()]


def in_range(transform: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """`transform` with extreme amplitudes scaled, so that no sum inside it overflows or loses digits."""

    def scaled(samples: Floats) -> Floats:
        if 1e-18 < (scale := peak_scale(samples)) < 1e18:
            return transform(samples)
        return rescaled(transform(samples / np.float32(scale)), scale)

    return scaled


def each_panel(transform: Callable[[Floats], Floats], batch: Floats) -> Floats:
    """`transform` on the last two axes, side by side for all the others."""
    results = parallel_map(transform, batch.reshape(-1, *batch.shape[-2:]))
    stacked = results[0] if len(results) == 1 else np.stack(results)
    return stacked.reshape(batch.shape[:-2] + stacked.shape[-2:])


def band_limits(time: Axis, fmin: float | None, fmax: float | None) -> tuple[float, float]:
    nyquist = 0.5 / time.d
    check_range("fmax", fmax, least=min(0.25 / (time.n * time.d), nyquist))
    fmax = nyquist if fmax is None else min(fmax, nyquist)
    check_range("fmin", fmin, least=0, below=fmax)
    return fmin or 0.0, fmax


def _checked_method(method: str, leaves: int | None, q: int | None) -> str:
    check_choice("method", method, METHODS)
    if leaves is None and q is None:
        return method
    if method not in ("auto", "butterfly"):
        raise IndriError(
            f"N= and q= belong to the butterfly, not to method={method}; leave out one or the other"
        )
    return "butterfly"


def _choose(
    geometry: Geometry, band: Band, tol: float, method: str, size: tuple[int | None, int | None], reuse: bool
) -> tuple[str, Method]:
    """The method asked for, or the cheapest."""
    simple: dict[str, Maker] = {"direct": DirectSum, "stretch": StretchSum}
    sums = {
        name: thinned(make, geometry, band, tol) for name, make in simple.items() if method in (name, "auto")
    }
    if method in simple:
        return method, sums[method]
    span = max(geometry.latest, band.end) - min(geometry.earliest, band.start)
    promising = all(
        rough_butterfly_cost(geometry, band, reuse) < other.cost(reuse) for other in sums.values()
    )
    if promising and span < MOST_PADDING * band.period:
        from indri.radon.butterfly import ButterflySum

        make = partial(ButterflySum, size=size)
        sums["butterfly"] = make(geometry, band, tol) if all(size) else thinned(make, geometry, band, tol)
    if not sums:
        raise IndriError(
            f"traveltimes from {geometry.earliest:g} to {geometry.latest:g} lie too far outside the record "
            "for a butterfly; narrow the scan or use method=auto"
        )
    return min(sums.items(), key=lambda item: item[1].cost(reuse))
