"""Spiking, predictive and shaping deconvolution with one filter for all components."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Floats, as_floats, with_components
from indri._core.errors import IndriError, check_choice, check_range
from indri.decon._false_echoes import without_false_echoes
from indri.decon._lengths import reach, typical_correlation, wavelet_length
from indri.decon._wiener import Wiener
from indri.quaternion import pack, parts_of

FILTERS = ("auto", "real", "quaternion")

_SAMPLES_PER_COEFFICIENT = 200
# In wavelets.
_SHAPING_LENGTH = 4


class Choice(NamedTuple):
    """The filter's first lag and its length in samples, the traces that share it, and whether it mixes."""

    first: int
    nf: int
    mix: int
    is_quaternion: bool


def qdecon(
    data: ArrayLike,
    *,
    nf: int | None = None,
    gap: int | None = None,
    eps: float = 0.001,
    tmin: float | None = None,
    tmax: float | None = None,
    mix: int | None = None,
    scalar: bool = False,
    joint: bool = True,
    dt: float = 1.0,
    t0: float = 0.0,
    filter: str = "auto",
    desired: ArrayLike | None = None,
    lead: int | None = None,
    guard: bool | None = None,
) -> Floats:
    """Predictive, spiking or shaping Wiener deconvolution, with one filter for all components.

    The filter f, for m from 0 to ``nf - 1``, makes the energy of the prediction error least, or brings the
    shaped output nearest to `desired`::

        prediction error   y[t] = x[t] - sum_m f[m] x[t - gap - m]
        shaped output      y[t] = sum_m f[m] x[t + lead - m]

    The quaternion filter is that of Menanno and Mazzotti (2012), solved by our own Levinson recursion.

    Parameters
    ----------
    data : array ([component,] ..., x, t)
        The gather, with all components in one unit.
    nf : int, optional
        Filter length in samples. By default it reaches over the lags at which the traces correlate, or with
        `desired` over four wavelets.
    gap : int, optional
        Prediction distance in samples; 1 is spiking. By default the wavelet's length in the autocorrelation,
        which removes reverberation and keeps the wavelet.
    eps : float
        Prewhitening, as a fraction of the zero-lag autocorrelation.
    tmin, tmax : float, optional
        The design window, in the unit of `dt`. By default the whole trace.
    dt, t0 : float
        Sample interval, and time of the first sample.
    mix : int, optional
        Neighbouring traces along x that share their correlations. By default enough for 200 samples a
        coefficient.
    scalar : bool
        Under a quaternion filter, three components acquire a scalar part, which is no ground motion and is
        dropped. True implies that filter, and returns the part as the first of four components.
    joint : bool
        False gives each component its own real filter.
    filter : {"auto", "real", "quaternion"}
        "real" is one real filter for all components, which keeps the direction of motion. "quaternion" is the
        published one: it multiplies from the left, and can rotate the motion. "auto" takes that only where,
        designed on each half of the window, it fits the other half clearly better.
    desired : array, optional
        The desired output of a shaping or matching filter, shaped as `data`.
    lead : int, optional
        With `desired`, how many samples the filter may advance the input (default: half its length).
    guard : bool, optional
        Withhold the prediction where subtracting it would add energy, as after an event that does not ring.
        On unless `gap` is given, which keeps the filter linear. Shaping has no guard.

    Returns
    -------
    ndarray
        y, shaped as `data`, or with four components if `scalar`.

    Examples
    --------
    >>> primaries, ringing = (indri.synth(nc=3, nt=1000, nx=24, water=depth) for depth in (0, 80))
    >>> indri.snr(ringing, primaries) < 6, indri.snr(indri.qdecon(ringing), primaries) > 20
    (True, True)
    """
    return deconvolve(
        data, desired, nf=nf, gap=gap, lead=lead, eps=eps, tmin=tmin, tmax=tmax, mix=mix, scalar=scalar,
        joint=joint, dt=dt, t0=t0, filter=filter, guard=guard,
    )[0]  # fmt: skip


def deconvolve(
    data: ArrayLike,
    desired: ArrayLike | None,
    *,
    nf: int | None,
    gap: int | None,
    lead: int | None,
    eps: float,
    tmin: float | None,
    tmax: float | None,
    mix: int | None,
    scalar: bool,
    joint: bool,
    dt: float,
    t0: float,
    filter: str,
    guard: bool | None,
) -> tuple[Floats, Choice]:
    """`qdecon`, and what it chose."""
    samples = as_floats(data)
    gather = with_components(samples)
    for name, value in {"nf": nf, "gap": gap, "mix": mix}.items():
        check_range(name, value, least=1)
    check_range("lead", lead, least=0)
    check_range("eps", eps, least=0, most=1e6)
    check_choice("filter", filter, FILTERS)
    if scalar and not (joint and len(gather) == 3 and filter != "real"):
        raise IndriError(
            "only three components under a quaternion filter acquire a scalar part; drop scalar=y"
        )
    if filter == "quaternion" and not joint:
        raise IndriError("joint=n gives each component a real filter; drop it, or filter=quaternion")
    if (lead if desired is None else gap) is not None:
        raise IndriError("gap= is for prediction, and lead= for desired=; drop the one that does not apply")
    if guard and desired is not None:
        raise IndriError("guard=y checks a prediction, and desired= makes none; drop one of them")
    window = _design_window(gather.shape[-1], tmin, tmax, dt, t0)
    span, is_vector = window.stop - window.start, joint and len(gather) > 1
    traces = gather.reshape(len(gather) if is_vector else 1, -1, gather.shape[-1])
    wanted = None if desired is None else _like(desired, samples).reshape(traces.shape)[..., window]

    design = gather.reshape(len(gather), -1, gather.shape[-1])[..., window]
    first, nf = _prediction(design, gap, nf) if desired is None else _shaping(design, lead, nf)
    if max(first + nf, -first) > span:
        raise IndriError(
            f"{'lead' if first < 1 else 'gap'}={abs(first)} and nf={nf} reach beyond the design window "
            f"of {span} samples; lower them (they count samples), or widen tmin= and tmax="
        )
    mix = min(int(mix or math.ceil(_SAMPLES_PER_COEFFICIENT * nf / span)), gather.shape[-2])
    wiener = Wiener(first, nf, eps, mix, gather.shape[-2])
    is_quaternion = is_vector and (
        scalar
        or filter == "quaternion"
        or (filter == "auto" and wiener.needs_quaternions(traces[..., window], wanted))
    )
    filters = wiener.design(traces[..., window], wanted, not is_quaternion)
    result = wiener.apply(filters, traces, as_error=desired is None)
    if is_vector and not scalar:
        result = result[parts_of(len(traces))]
    if guard or (guard is None and gap is None and desired is None):
        result = without_false_echoes(result, pack(traces) if scalar else traces, gather.shape[-2])
    shape = (4, *samples.shape[1:]) if scalar else samples.shape
    return result.reshape(shape), Choice(first, nf, mix, is_quaternion)


def _like(desired: ArrayLike, samples: Floats) -> Floats:
    wanted = as_floats(desired, "desired")
    if np.squeeze(wanted).shape != np.squeeze(samples).shape:
        raise IndriError(f"desired has shape {wanted.shape} and data {samples.shape}; give them the same")
    return wanted


def _prediction(traces: Floats, gap: int | None, nf: int | None) -> tuple[int, int]:
    if gap is None or nf is None:
        correlation = typical_correlation(traces)
        gap = gap or wavelet_length(correlation[0])
        nf = nf or reach(correlation, gap)
    return int(gap), int(nf)


def _shaping(traces: Floats, lead: int | None, nf: int | None) -> tuple[int, int]:
    nf = nf or _SHAPING_LENGTH * wavelet_length(typical_correlation(traces)[0]) + 1
    return -int(nf // 2 if lead is None else lead), int(nf)


def _design_window(count: int, tmin: float | None, tmax: float | None, dt: float, t0: float) -> slice:
    check_range("dt", dt, above=0)
    for name, value in {"t0": t0, "tmin": tmin, "tmax": tmax}.items():
        check_range(name, value)
    start = 0 if tmin is None else round(min(max((tmin - t0) / dt, 0), count))
    stop = count if tmax is None else round(min(max((tmax - t0) / dt + 1, 0), count))
    if stop - start < 2:
        raise IndriError(
            f"the design window holds under two samples of a record from {t0:g} to "
            f"{t0 + (count - 1) * dt:g}; give longer traces, or set tmin= and tmax= within them"
        )
    return slice(start, stop)
