"""Time power, AGC and trace balance, with one gain for all components."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Floats, as_floats, component_groups, rescaled
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.levels import SlidingWindow, trace_scales
from indri._core.period import period_of
from indri._core.threads import parallel_map, shared_plan
from indri._core.traces import trace_blocks
from indri.conditioning._gather import as_traces, some_live_traces

_PERIODS_A_WINDOW = 20
# In samples, and in traces' lengths.
_SHORTEST_WINDOW, _LONGEST_WINDOW = 3, 10

_shared_window = shared_plan(8)(SlidingWindow)


class Gained(NamedTuple):
    """`data` is the input times `gain`, which has no axis of components if they share it."""

    data: Floats
    gain: Floats


def agc_window(gather: Floats, time: Axis) -> float:
    """Twenty dominant periods, but at most half the record, to two digits in the unit of `time`."""
    samples = max(
        min(_PERIODS_A_WINDOW * period_of(some_live_traces(gather)), time.n / 2), _SHORTEST_WINDOW + 1
    )
    return float(f"{samples * time.d:.2g}")


def _time_power(time: Axis, tpow: float) -> Floats:
    with np.errstate(over="ignore"):
        gain = (np.maximum(np.abs(time.coordinates), time.d) ** tpow).astype(np.float32)
    if not 1e-30 < gain.min() <= gain.max() < 1e30:
        raise IndriError(f"tpow={tpow:g} gives gains beyond single precision; give a power nearer 0")
    return gain


def _balancing(traces: Floats) -> Floats:
    """The (trace, 1) gain to an rms of 1, which is 0 on dead traces."""
    scales = trace_scales(traces)
    energy = np.square(traces / scales).sum(axis=2).sum(axis=0)
    count = np.count_nonzero(traces, axis=(0, 2))
    return (np.sqrt(count / (energy + TINY))[:, None] / scales).astype(np.float32)


def _lend_to_dead(gain: Floats) -> None:
    """Give dead traces the gain of their neighbours, which will suit them once they are interpolated."""
    live = gain[:, 0] > 0
    if live.all():
        return
    if not live.any():
        gain[:] = 1
        return
    alive, dead = np.flatnonzero(live), np.flatnonzero(~live)
    place = np.interp(dead, alive, np.arange(len(alive)))
    share = (place % 1).astype(np.float32)[:, None]
    before, after = (gain[alive[side(place).astype(np.intp)]] for side in (np.floor, np.ceil))
    gain[dead] = 1 / ((1 - share) / before + share / after)


def _given_gain(gain: ArrayLike, shape: tuple[int, ...], traces: Floats, inv: bool) -> Gained:
    factors = as_floats(gain, "gain")
    held, whole = ([n for n in sizes if n != 1] for sizes in (factors.shape, shape))
    if held not in (whole, whole[len(traces) > 1 :]):
        raise IndriError(f"gain has shape {factors.shape} and data {shape}; give the gain of these traces")
    if inv and not factors.all():
        raise IndriError("the gain holds zeros, which cannot be undone; give one that sfqgain wrote")
    with np.errstate(over="ignore"):
        result = (np.divide if inv else np.multiply)(traces, factors.reshape(-1, *traces.shape[1:]))
    return Gained(result.reshape(shape), factors)


def qgain(
    data: ArrayLike,
    time: Axis,
    *,
    tpow: float | None = None,
    agc: float | None = None,
    balance: bool = False,
    gain: ArrayLike | None = None,
    inv: bool = False,
    joint: bool = True,
) -> Gained:
    """Time-power gain, AGC and trace balance, with one positive gain for all components.

    The steps that are asked for run in that order. With none, AGC over twenty dominant periods is applied.

    Parameters
    ----------
    data : array ([component,] ..., t)
        The traces.
    time : Axis
        Their time axis.
    tpow : float, optional
        Multiply by ``max(|t|, dt)^tpow``, which is never zero.
    agc : float, optional
        Divide by the rms in a triangular window with a base this long, in the unit of `time`. Zeros do not
        count, so mutes and the record's ends leave the gain unchanged.
    balance : bool
        Bring each trace to an rms of 1 over its non-zero samples.
    gain : array, optional
        Apply this, from an earlier call, in place of those steps.
    inv : bool
        Divide by `gain`, or by the power of time.
    joint : bool
        False gives each component its own gain.

    Returns
    -------
    data : ndarray
        The input times the gain. The two results are a named tuple.
    gain : ndarray
        Shaped as `data`, but with no axis of components if they share it.

    Examples
    --------
    >>> data, time = indri.synth(nc=3), indri.Axis(500, 0, 0.004)
    >>> gained, gain = indri.qgain(data, time, agc=0.5)
    >>> gain.shape, indri.snr(indri.qgain(gained, time, gain=gain, inv=True).data, data) > 100
    ((100, 500), True)
    """
    traces, shape = as_traces(data, time)
    check_range("tpow", tpow)
    check_range("agc", agc, above=0)
    if agc is not None and agc > _LONGEST_WINDOW * time.n * time.d:
        warn(f"agc={agc:g} is far longer than the traces, so it only balances them; check its unit")
    adaptive = agc is not None or balance
    if gain is not None:
        if adaptive or tpow is not None:
            raise IndriError("gain= already holds the whole gain; leave out tpow=, agc= and balance=")
        return _finite(_given_gain(gain, shape, traces, inv))
    if inv and (adaptive or tpow is None):
        raise IndriError("only tpow= can be undone without the gain itself; give gain= from the first run")
    if not adaptive and tpow is None:
        agc = agc_window(traces, time)
    if agc is not None and agc < _SHORTEST_WINDOW * time.d:
        raise IndriError(f"agc={agc:g} is under three samples of {time.d:g}; give it in the unit of axis 1")
    window = None if agc is None else _shared_window(agc / time.d, time.n)
    power = None if tpow is None else _time_power(time, -tpow if inv else tpow)
    groups = component_groups(len(traces), joint)
    result, gains = np.empty_like(traces), np.empty((len(groups), *traces.shape[1:]), np.float32)

    steps = ([window.gain] if window else []) + ([_balancing] if balance else [])

    def apply(near: slice) -> None:
        for group, total in zip(groups, gains[:, near], strict=True):
            part, first = traces[group, near], power is None
            with np.errstate(over="ignore", invalid="ignore"):
                total[:] = steps[0](part) if first else power
                for step in steps[first:]:
                    total *= step(rescaled(part.copy(), total))
                np.multiply(part, total, out=result[group, near])

    parallel_map(apply, trace_blocks(traces))
    for total in gains:
        _lend_to_dead(total)
    shared = len(groups) < len(traces)
    return _finite(Gained(result.reshape(shape), gains.reshape(shape[1:] if shared else shape)))


def _finite(gained: Gained) -> Gained:
    if not np.isfinite(gained.data).all():
        raise IndriError("the result is beyond single precision; scale the input down")
    return gained
