"""Missing traces, and traces at new offsets, modelled from the sparse Radon panel."""

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Bools, Doubles, Floats, Indices, rescaled
from indri._core.axis import Axis
from indri._core.errors import check_range, warn
from indri._core.geometry import coordinates
from indri.radon._curves import Curve
from indri.radon._fit import PanelFit
from indri.radon._outliers import trust
from indri.radon._prepared_gather import NITER, Recording
from indri.radon._solver import PREDICTING
from indri.radon._steering import Steering, local_values

# Offsets closer than this share of the largest are the same.
COINCIDENT = 1e-5


def _recorded_at(wanted: Doubles, offsets: Doubles, live: Bools) -> Indices:
    """For each wanted offset, a live trace that lies there, or -1."""
    traces = np.flatnonzero(live)
    traces = traces[offsets[traces].argsort(kind="stable")]
    slack = COINCIDENT * np.abs(offsets).max()
    found = offsets[traces].searchsorted(wanted - slack).clip(max=len(traces) - 1)
    return np.where(np.abs(offsets[traces[found]] - wanted) <= slack, traces[found], -1)


def _muted_at(wanted: Doubles, offsets: Doubles, muted: Bools, curve: Curve) -> Bools:
    """What the traces on both sides mute. Nothing beyond an end where events may come earlier."""
    order = (levers := curve.levers(offsets)).argsort()
    after = levers[order].searchsorted(curve.levers(wanted))
    both = muted[order[after - 1]] & muted[order[after.clip(max=len(order) - 1)]]
    between = (after > 0) & ((after < len(order)) | curve.hyperbolic)
    return np.asarray(both & between[:, None])


def _modelled(
    fit: PanelFit, wanted: Doubles, alpha: float, niter: int, misfit: float
) -> tuple[Floats, Floats, float]:
    """At the offsets `wanted`: the panel's model, that with `alpha` of the residual, and the misfit."""
    gather = fit.gather
    tau = gather.intercepts(np.append(fit.offsets, wanted), fit.values, fit.curve)
    amplitudes = fit.amplitudes()
    panel, residual, misfit = fit.solve(tau, amplitudes, PREDICTING, niter, misfit)
    values = fit.values**2 if fit.curve.hyperbolic else fit.values
    unit = np.abs(values).max() or 1
    both = np.stack([panel, panel * (values / unit).astype(np.float32)[:, None]])

    def model_at(offsets: Doubles) -> tuple[Floats, Floats]:
        model, weighted = fit.radon(tau, offsets).forward(both)
        return model, (local_values(model, weighted, gather.period) * unit).clip(values.min(), values.max())

    fitted, local = model_at(fit.offsets)
    model, local_wanted = (fitted, local) if wanted is fit.offsets else model_at(wanted)
    residual = residual * np.square(trust(residual, gather.period, fitted)) * gather.open
    filled, order = model.copy(), fit.offsets.argsort(kind="stable")
    for part, live in enumerate(gather.live):
        if len(traces := order[live[order]]):
            steering = Steering(
                fit.curve, gather.time, gather.period, fit.offsets[traces],
                fitted[part, traces], residual[part, traces], local[traces],
            )  # fmt: skip
            filled[part] += alpha * (steering.corrected(wanted, model[part], local_wanted) - model[part])
    live = order[gather.live[:, order].any(0)]
    levels = np.interp(wanted, fit.offsets[live], amplitudes.by_place[live]) if len(live) else np.ones(1)
    fading = np.outer(levels, amplitudes.by_time).astype(np.float32)
    return rescaled(model * fading, gather.scale), rescaled(filled * fading, gather.scale), misfit


def interpolate_gather(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    slowness: Axis | ArrayLike | None,
    *,
    curve: str,
    mask: ArrayLike | None,
    newoffset: Axis | ArrayLike | None,
    alpha: float,
    niter: int,
    misfit: float,
    fmax: float | None,
) -> tuple[Floats, float]:
    """`radon_interp`, and the misfit that a program reports."""
    check_range("alpha", alpha, least=0, most=1)
    offsets = coordinates("offset", offset)
    wanted = offsets if newoffset is None else coordinates("newoffset", newoffset)
    gather = Recording(data, time, len(offsets), mask)
    fit = PanelFit.of(gather, offsets, Curve.named(curve), slowness, fmax)
    models, filled, misfit = _modelled(fit, wanted, alpha, niter, misfit)
    if not gather.live.any():
        warn("no trace is live, so there is nothing to fill the gather from")
    elif misfit**2 > 0.5:
        warn(
            "the curves fit under half of the energy, so unless the rest is noise the new traces are poor; "
            "check the offsets and curve=, or use sfqpocs"
        )
    for traces, model, samples, live, muted in zip(
        filled, models, gather.samples, gather.live, gather.muted, strict=True
    ):
        if not live.any():
            continue
        traces[_muted_at(wanted, offsets[live], muted[live], fit.curve)] = 0
        own = np.where(live, np.arange(len(live)), -1)
        source = own if newoffset is None else _recorded_at(wanted, offsets, live)
        kept, source = source >= 0, source[source >= 0]
        traces[kept] = alpha * samples[source] + (1 - alpha) * model[kept] * ~muted[source]
    return gather.as_given(filled), misfit


def radon_interp(
    data: ArrayLike,
    time: Axis,
    offset: Axis | ArrayLike,
    slowness: Axis | ArrayLike | None = None,
    *,
    curve: str = "hyperbolic",
    mask: ArrayLike | None = None,
    newoffset: Axis | ArrayLike | None = None,
    alpha: float = 1.0,
    niter: int = NITER,
    misfit: float = 0.0,
    fmax: float | None = None,
) -> Floats:
    """Fill missing traces, wide gaps and near offsets, or move to new offsets, by the sparse Radon transform.

    With their spreading made good, the live traces are fitted as in `sparse_radon`, and the panel is modelled
    at every offset wanted (after Trad, Ulrych and Sacchi, 2002). What it leaves on the neighbouring traces is
    added along the local moveout, as far as that is coherent.

    Parameters
    ----------
    data : array ([component,] offset, t)
        The gather, which needs no gain.
    time : Axis
        Its time axis.
    offset : Axis or array (offset,)
        Full offsets.
    slowness : Axis or array, optional
        The values of p, in the units of the axes. By default they follow from the gather.
    curve : {"hyperbolic", "linear", "parabolic"}
        Hyperbolas suit CMP gathers, parabolas NMO-corrected ones, and lines events that are not symmetric
        about zero offset.
    mask : array, optional
        One value a trace, non-zero where live. By default the all-zero traces are missing.
    newoffset : Axis or array, optional
        The offsets of the result (default: `offset`).
    alpha : float
        The result is `alpha` of the interpolated trace, or of the recorded one where there is one, and
        ``1 - alpha`` of the model alone.
    niter, misfit : int, float
        Stop after so many iterations, or once the relative error of the fit is down to `misfit`.
    fmax : float, optional
        The highest frequency modelled, in Hz (default: the gather's own band).

    Returns
    -------
    ndarray ([component,] newoffset, t)
        The gather. New traces take the mute of their neighbours.

    Examples
    --------
    >>> clean = indri.synth(nt=250, nx=32, dx=25, t=[0.3, 0.6], v=[1600, 2200])
    >>> gaps, live = indri.degrade(clean, gap=[12, 6])
    >>> filled = indri.radon_interp(gaps, indri.Axis(250, 0, 0.004), indri.Axis(32, 0, 25))
    >>> indri.snr(filled, clean, mask=~live) > 15
    True
    """
    return interpolate_gather(
        data, time, offset, slowness, curve=curve, mask=mask, newoffset=newoffset, alpha=alpha,
        niter=niter, misfit=misfit, fmax=fmax,
    )[0]  # fmt: skip
