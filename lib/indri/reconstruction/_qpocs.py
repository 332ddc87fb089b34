"""Reconstruction of missing traces: the one call."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, as_floats
from indri._core.errors import warn
from indri._core.local_spectra import warn_of_empty_traces
from indri._core.regular_gaps import warn_of_regular_gaps
from indri.reconstruction._filling import reconstruct
from indri.reconstruction._plan import make_plan
from indri.reconstruction._survey import Survey


def qpocs(
    data: ArrayLike,
    mask: ArrayLike | None = None,
    *,
    method: str | None = None,
    niter: int | None = None,
    alpha: float | None = None,
    perci: float | None = None,
    percf: float | None = None,
    schedule: str | None = None,
    mode: str | None = None,
    perfreq: bool | None = None,
    packing: str | None = None,
    mu: Sequence[float] | None = None,
    w: int | Sequence[int] | None = None,
    overlap: int | Sequence[int] | None = None,
    pad: float | None = None,
    joint: bool = True,
    position: ArrayLike | None = None,
    outside: bool = True,
) -> Floats:
    """Interpolate missing traces and regularise, from 2-D to 5-D, all components together.

    The default method is our own: in each window and at each frequency, Wiener interpolation with a
    wavenumber spectrum that is learnt from the data. "pocs" is projection onto convex sets, which for data d,
    mask S, Fourier transform F and a decreasing threshold T repeats::

        x = alpha d + (1 - alpha S) F^-1 T F x

    The algorithm of Eftekhari and Siahkoohi (2019) is
    ``packing="time", schedule="linear", mode="hard", w=0, pad=1``, with ``perfreq=True`` in 3-D.

    Parameters
    ----------
    data : array ([component,] ..., x, t)
        Up to four components and four spatial axes, on a regular grid.
    mask : array ([component,] ..., x), optional
        Non-zero where a trace is live. By default the all-zero traces are missing.
    method : {"wiener", "pocs"}, optional
        The default is "pocs" if any option from `niter` to `mu` is given, else "wiener".
    niter : int, optional
        Iterations (default: 100), or estimates of the spectrum for "wiener" (4).
    alpha : float, optional
        Live traces come out as ``alpha data + (1 - alpha) estimate``. The default is 1; less denoises.
    perci, percf : float, optional
        First and last threshold, in percent of a window's largest modulus (default: 99 and 1).
    schedule : {"exponential", "linear", "data"}, optional
        How the threshold decreases (default: "exponential").
    mode : {"garrote", "hard", "soft"}, optional
        The gain of a modulus a above the threshold t: ``1 - t^2/a^2`` (the default), 1 or ``1 - t/a``.
    perfreq : bool, optional
        Take the thresholds from each frequency slice, as the paper does in 3-D (default: False).
    packing : {"spectral", "time"}, optional
        Threshold the summed power of the components' spectra (the default; the paper's eq. 12), or the
        modulus of the quaternion transform of the time samples.
    mu : three floats, optional
        That transform's axis (default: 1, 1, 1). It implies ``packing="time"``.
    w, overlap : int or sequence of int, optional
        Window sizes and overlaps in samples, time first. A short list repeats its last value, and a size of 0
        is the whole axis. By default they follow the band and the gaps.
    pad : float, optional
        The factor by which windows are padded with zeros in space (default: 2; for "pocs", less from 4-D up).
    joint : bool
        False treats each component alone.
    position : array (x,) or (axis, ..., x), optional
        Where each live trace was recorded, in cells from the first; of several spatial axes, x comes first.
        All output is then on the grid. For "wiener" only.
    outside : bool
        False leaves the cells outside the survey's outline empty.

    Returns
    -------
    ndarray
        The filled gather, shaped as `data`. `expected_snr` tells how far to trust it.

    Examples
    --------
    >>> clean = indri.synth(nc=3, nt=250, nx=48)
    >>> gaps, live = indri.degrade(clean, perc=40)
    >>> indri.snr(indri.qpocs(gaps), clean, mask=~live) > 20
    True
    """
    samples = as_floats(data)
    survey = Survey.of(samples, mask, position, outside)
    plan = make_plan(
        survey, method=method, niter=niter, alpha=alpha, perci=perci, percf=percf, schedule=schedule,
        mode=mode, perfreq=perfreq, packing=packing, mu=mu, w=w, overlap=overlap, pad=pad,
    )  # fmt: skip
    gather, live = survey.gather, survey.live
    if plan.alpha == 1 and live.all() and position is None:
        warn("where no trace is missing the data stay unchanged; gaps must be zero traces, or 0 in mask=")
    elif mask is not None and (hollow := np.count_nonzero((live & ~gather.any(axis=-1)).all(axis=0))):
        warn(
            f"mask= calls {hollow} all-zero traces live, so they are not filled; check that it fits the data"
        )
    if plan.pocs:
        warn_of_regular_gaps(np.asarray(live.any(axis=0)), "thresholding", "use method=wiener")
    filled = reconstruct(survey, plan, joint)
    warn_of_empty_traces(filled, live | ~survey.inside)
    return filled.reshape(samples.shape)
