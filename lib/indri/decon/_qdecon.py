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
    """Wiener deconvolution of ([component,] ..., x, t), after Menanno and Mazzotti (2012).

    The result is the prediction error y_t = x_t - sum_m f_m x_(t-gap-m), m = 0..nf-1, for the f that make
    its energy least. With `desired`, it is the y_t = sum_m f_m x_(t+lead-m) that comes nearest to that.

    nf: filter length in samples. By default it reaches over the lags at which the traces correlate, or with
        `desired` over four wavelets.
    gap: prediction distance in samples; 1 is spiking. By default the wavelet's length in the
        autocorrelation, which removes echoes and keeps the wavelet.
    eps: prewhitening, as a fraction of the zero-lag autocorrelation.
    tmin, tmax: the design window, on a time axis that starts at `t0` in steps of `dt`.
    mix: neighbouring traces along x that share their correlations; by default enough for 200 samples a
        coefficient.
    scalar: under a quaternion filter, three components acquire a scalar part, which is no ground motion and
        is dropped. True implies that filter, and returns the part as the first of four components.
    joint: False gives each component its own real filter.
    filter: "real" is one real filter for all components, which keeps the direction of motion. "quaternion"
        is the published one: it multiplies from the left, and can rotate the motion. "auto" takes that only
        where, designed on each half of the window, it fits the other half clearly better.
    desired: the desired output, shaped as `data`.
    lead: with `desired`, how many samples the filter may advance the input (half its length).
    guard: withhold the prediction where subtracting it would add energy, as after an event that does not
        ring. On unless `gap` is given, which keeps the filter linear.

    >>> import indri
    >>> indri.snr(indri.qdecon(indri.synth(nc=3, nt=1000, water=80)), indri.synth(nc=3, nt=1000)) > 20
    True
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
