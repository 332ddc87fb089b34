"""Amplitude and phases of the 2-D quaternion analytic signal, and PP/PS ratios."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Complexes, Floats, as_floats, peak_scale
from indri._core.components import Window, as_line, motion, squared_norm, window_or
from indri._core.errors import IndriError, check_choice, check_range
from indri._core.period import period_of
from indri._core.threads import parallel_map
from indri._core.traces import smooth
from indri.quaternion import complex_traces, split_dips, split_dips_locally

ATTRIBUTES = ("amplitude", "phi", "theta", "psi", "ratio")
EPS = 0.01

# Where one of z+ and z- is under this share of the other, its phase is only leakage.
_ONE_DIP = 0.05
_RATIO_TRACES = 5

Split = Callable[[Complexes], Complexes]


def _signal(panel: Floats, split: Split = split_dips) -> tuple[Complexes, float]:
    scale = peak_scale(panel)
    return split(complex_traces(panel / np.float32(scale))), scale


def _amplitude(panel: Floats, split: Split = split_dips) -> Floats:
    pair, scale = _signal(panel, split)
    return np.sqrt(squared_norm(pair) / 2) * np.float32(scale)


def _joint_amplitude(gather: Floats, split: Split = split_dips) -> Floats:
    return np.hypot.reduce(parallel_map(lambda panel: _amplitude(panel, split), motion(gather)))


def _phase(panel: Floats, name: str) -> Floats:
    pair, _ = _signal(panel)
    plus, minus = np.abs(pair)
    if name == "psi":
        return np.arctan2(minus - plus, minus + plus)
    theta = np.angle(pair[0] * pair[1].conj()) / 2
    theta *= np.minimum(plus, minus) > _ONE_DIP * np.maximum(plus, minus)
    if name == "theta":
        return theta
    turn = np.cos(theta) + 1j * np.sin(theta)
    return np.angle(pair[0] * turn.conj() + pair[1] * turn)


def _in_pp_time(amplitude: Floats, nt: int, vpvs: float, start: float) -> Floats:
    """A PS amplitude read at t (1 + vpvs) / 2, and zero beyond its record. `start` is in samples."""
    position = (start + np.arange(nt)) * (1 + vpvs) / 2 - start
    samples = np.arange(amplitude.shape[-1])
    return np.array([np.interp(position, samples, trace, 0, 0) for trace in amplitude], np.float32)


def _ratio(pp: Floats, ps: Floats, window: tuple[int, int], eps: float) -> Floats:
    """The least-squares r of pp = r ps in each window, damped where ps is under eps of its RMS."""
    pp_scale, ps_scale = peak_scale(pp), peak_scale(ps)
    pp, ps = pp / np.float32(pp_scale), ps / np.float32(ps_scale)
    damping = np.float32(eps**2 * np.square(ps).mean()) + TINY
    ratio = smooth(pp * ps, *window) / (smooth(ps * ps, *window) + damping)
    return np.multiply(ratio, pp_scale / ps_scale, dtype=np.float32)


def qattr(
    data: ArrayLike,
    ps: ArrayLike | None = None,
    *,
    output: str | None = None,
    joint: bool = True,
    vpvs: float = 1.0,
    w: Window = None,
    eps: float = EPS,
    dt: float = 1.0,
    t0: float = 0.0,
) -> Floats:
    """An attribute of the quaternion analytic signal of ([component,] x, t) data (after Bulow, 1999).

        q = f + i Ht f + j Hx f + k Ht Hx f = amplitude exp(i phi) exp(k psi) exp(j theta)

    "phi" (to +-pi) is the phase along time and "theta" (+-pi/2) along the line. "psi" runs from -pi/4 for
    an event that rises along x to pi/4 for one that descends; there only phi -+ theta exists, and theta is
    set to 0. Phases have the data's shape. "amplitude", the default, is (x, t): that of the whole motion,
    or with `joint=False` each component's, in the data's shape.

    "ratio", the default with `ps`, is (x, t): the amplitude of the data over that of `ps`, or without `ps`
    of the first component of motion over the others, in windows of `w` (samples, traces; by default two
    periods by 5). The divisor is read at t (1 + `vpvs`) / 2, with t from `t0` in steps of `dt`, and
    is damped where it falls to `eps` of its RMS.
    """
    output = output or ("amplitude" if ps is None else "ratio")
    check_choice("output", output, ATTRIBUTES)
    check_range("vpvs", vpvs, least=1)
    check_range("eps", eps, least=0, most=1)
    check_range("dt", dt)
    check_range("t0", t0)
    samples = as_floats(data)
    gather = as_line(samples)
    if output != "ratio":
        if ps is not None or vpvs != 1 or w is not None:
            raise IndriError(f"output={output} has no use for ps=, vpvs= or w=; give output=ratio")
        if output != "amplitude":
            return np.reshape(parallel_map(lambda panel: _phase(panel, output), gather), samples.shape)
        if joint:
            return _joint_amplitude(gather)
        return np.reshape(parallel_map(_amplitude, gather), samples.shape)

    if not joint:
        raise IndriError("a ratio joins the components; leave out joint=n")
    if ps is not None:
        converted = as_line(as_floats(ps, "ps"), "ps")
    elif len(gather) > 1:
        gather, converted = motion(gather)[:1], motion(gather)[1:]
    else:
        raise IndriError("one component has no PP/PS ratio; give ps=, or components with the vertical first")
    if converted.shape[1] != gather.shape[1]:
        raise IndriError(
            f"ps has {converted.shape[1]} traces and data {gather.shape[1]}; give the same traces"
        )
    window = window_or(w, gather, _RATIO_TRACES, 2 * period_of(gather))
    start = t0 / dt if dt else 0.0
    # The full Hx spreads a strong event along the line, where it would swamp the ratio of weak ones.
    dividend, divisor = (_joint_amplitude(record, split_dips_locally) for record in (gather, converted))
    return _ratio(dividend, _in_pp_time(divisor, gather.shape[-1], vpvs, start), window, eps)
