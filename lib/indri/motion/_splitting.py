"""Shear-wave splitting: measuring it in a window, and removing it from the record."""

import math

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Bools, Doubles, Floats, as_floats, fast_length, peak_scale, rescaled
from indri._core.components import as_sensors
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.period import period_of
from indri._core.threads import parallel_map
from indri.motion._orient import GROUPS, listed
from indri.motion._splitting_fit import fit_splitting

SPLITTING_ROWS = ("fast", "delay", "fast error", "delay error", "misfit before", "misfit after")

# A correction that leaves more of the energy off the line of motion than this has not explained the motion.
_POOR = 0.5
_CLEAN = 0.1
_TAPER = 0.1


def _horizontals(components: int, vertical: int | None) -> list[int]:
    if components == 2:
        if vertical is not None:
            raise IndriError(
                "splitting needs two horizontals; give both, and leave out vertical= if they are all"
            )
        return [0, 1]
    check_range("vertical", vertical, least=components - 3, most=components - 1)
    held = components - 3 if vertical is None else vertical
    return [number for number in range(components - 3, components) if number != held]


def _by_trace(name: str, values: ArrayLike, traces: int) -> Doubles:
    listed_values = as_floats(np.ravel(values), name).astype(np.float64)
    if len(listed_values) not in (1, traces):
        raise IndriError(
            f"{name} has {len(listed_values)} values for {traces} traces; give one, or one a trace"
        )
    return np.broadcast_to(listed_values, traces)


def _windowed(pair: Floats, start: Doubles, end: Doubles) -> Doubles:
    """(2, trace, t) between these samples, tapered where the window cuts a trace, and each of unit energy."""
    nt = pair.shape[-1]
    first, last = np.ceil(start - 1e-3).clip(0, nt), np.floor(end + 1e-3).clip(-1, nt - 1)
    if (longest := int((last - first).max()) + 1) < min(4, nt):
        raise IndriError("the window holds under four samples of any trace; check tmin=, tmax= and picks=")
    samples = first[:, None] + np.arange(longest)
    cut = np.take_along_axis(pair, samples.clip(max=nt - 1).astype(int)[None], axis=-1).astype(np.float64)
    weight = (samples <= last[:, None]) * cut.any(axis=0).astype(np.float64)
    for edge, cuts in ((first, first > 0), (last, last < nt - 1)):
        share = (np.abs(samples - edge[:, None]) + 0.5) / (_TAPER * (last - first).clip(1)[:, None])
        weight[cuts] *= np.sin(np.pi / 2 * share[cuts].clip(max=1)) ** 2
    cut -= (cut * weight).sum(axis=-1, keepdims=True) / (weight.sum(axis=-1, keepdims=True) + 1e-300)
    cut *= weight
    return cut / (np.sqrt(np.square(cut).sum(axis=(0, 2)))[:, None] + 1e-300)


def _measure(windows: Doubles, per: str, pol: Doubles | None, longest: float | None, dt: float) -> Doubles:
    """The table (row, group). `longest` is in samples."""
    live, nt = np.asarray(windows.any(axis=(0, 2))), windows.shape[-1]
    period = period_of(windows.astype(np.float32))
    if longest is not None and longest >= nt / 2:
        raise IndriError(f"maxdelay= is over half the window of {nt * dt:g} s; lower it, or widen the window")
    limit = min(period, nt / 4) if longest is None else longest
    groups = [np.flatnonzero(live)] if per == "gather" else list(np.arange(len(live))[:, None])
    fits = parallel_map(
        lambda x: fit_splitting(windows[:, x], None if pol is None else pol[x], limit, period), groups
    )
    *rows, beyond = np.array(fits, np.float64).T
    table, untold = np.array(rows), np.array(live if per == "sensor" else [live.any()])

    def tell(chosen: Bools, message: str) -> None:
        """Each measurement gets only the first warning that fits it, so that the remedies cannot conflict."""
        if (chosen := chosen & untold).any():
            untold[chosen] = False
            warn(message.format(listed(chosen) if per == "sensor" else "the gather"))

    _, delay, _, _, before, after = table
    if beyond.any():
        wanted = float(np.median(beyond[beyond > 0]))
        remedy = f"raise maxdelay= to {1.2 * wanted * dt:.2g}" + " and widen the window" * (2.5 * wanted > nt)
        tell(
            beyond > 0,
            f"a delay near {wanted * dt:.2g} s, past the search's end at {limit * dt:.2g} s, "
            f"fits {{}} better; {remedy}, or if that is another wave, shut it out with tmin= and tmax=",
        )
    tell(
        delay == 0,
        "null measurement, left unchanged, at {}: no splitting stands out of the noise, or the wave is "
        "polarised along the fast or slow axis; window the shear wave, or pool other polarisations",
    )
    tell(
        delay > 0.99 * limit, f"the delay of {{}} is at the search's end, {limit * dt:.3g} s; raise maxdelay="
    )
    tell(
        (delay > 0) & (after > _POOR * before),
        "splitting explains under half of the motion off one line at {}, so noise or other waves may rule "
        "the answer; window one shear wave with tmin= and tmax=",
    )
    tell(
        (delay > period / 2) & (after > _CLEAN * before),
        "the delay of {} is over half a period, and may have skipped a cycle; compare another window or band"
        + ", or give pol=" * (pol is None),
    )
    table[[0, 2]] = np.degrees(table[[0, 2]])
    table[[1, 3]] *= dt
    return table


def _advance_slow(pair: Floats, fast: Doubles, delay: Doubles) -> Floats:
    """The slow component of each trace made earlier by `delay` samples. Mutes stay.

    Where the shift runs off the recording, its end sample is held, as zeros would be a step from any bias.
    """
    nt, scale = pair.shape[-1], peak_scale(pair)
    length = fast_length(2 * nt)
    axis = np.array([-np.sin(fast), np.cos(fast)], np.float32)[..., None]
    unit = pair / np.float32(scale)
    slow = (axis * unit).sum(axis=0)
    # Only zeros that reach an end of the trace are a mute: inside it, the slow wave may move into them.
    live, times = np.asarray(pair.any(axis=0)), np.arange(nt)
    first, last = live.argmax(axis=1)[:, None], nt - 1 - live[:, ::-1].argmax(axis=1)[:, None]
    inside = (first <= times) & (times <= last)
    start, end = (np.take_along_axis(slow, sample, axis=1) for sample in (first, last))

    def baseline(at: Array) -> Array:
        return start + (end - start) * ((at - first) / np.maximum(last - first, 1)).clip(0, 1).astype("f4")

    phase = np.exp(2j * np.pi * np.fft.rfftfreq(length) * delay[:, None]).astype(np.complex64)
    moved = np.fft.irfft(np.fft.rfft((slow - baseline(times)) * inside, length) * phase, length)[:, :nt]
    moved += baseline(times + delay[:, None])
    return rescaled((unit + axis * (moved - slow)) * inside, scale)


def qsplit(
    data: ArrayLike,
    dt: float = 0.004,
    *,
    per: str = "sensor",
    tmin: float | None = None,
    tmax: float | None = None,
    picks: ArrayLike | None = None,
    t0: float = 0.0,
    maxdelay: float | None = None,
    pol: ArrayLike | None = None,
    vertical: int | None = None,
    splitting: ArrayLike | None = None,
    inv: bool = False,
) -> tuple[Floats, Floats]:
    """Measure shear-wave splitting, its fast direction and delay, and remove it.

    The pair is sought that makes the horizontal motion in a window most linear, or that leaves least energy
    across a known polarisation. The search is Silver and Chan's (1991); the weights, errors and test for
    nulls are our own. The slow component of the whole trace is then advanced by the delay.

    Parameters
    ----------
    data : array (component, [[y,] x,] t)
        Two horizontals, alone or with a vertical and pressure, which pass through.
    dt, t0 : float
        Sample interval, and time of the first sample, in s.
    per : {"sensor", "gather"}
        One measurement for each trace, or one for all.
    tmin, tmax : float, optional
        The window in s, which should hold one shear wave. By default the whole trace.
    picks : float or array ([y,] x), optional
        Each trace's arrival time in s, from which `tmin` and `tmax` then count.
    maxdelay : float, optional
        The longest delay sought, in s. The default is the dominant period, or a quarter of the window if that
        is less.
    pol : float or array ([y,] x), optional
        The polarisation before splitting, if known, in degrees from the first horizontal towards the second.
    vertical : int, optional
        The vertical component, from 0 (default: the first of motion).
    splitting : (fast, delay) or table, optional
        Correct by these values, or by the table of an earlier call, and measure nothing.
    inv : bool
        Delay the slow component by `splitting`, and so split a wave.

    Returns
    -------
    corrected : ndarray
        Shaped as `data`, and in its frame.
    table : ndarray (6, [y,] x), or (6,) for one measurement
        Row 0 is the fast direction, in degrees from the first horizontal towards the second; 1 the delay in
        s; 2 and 3 their standard errors; 4 and 5 the share of the energy off the line of motion, before and
        after. A null has delay 0 and a direction error of 90.

    Examples
    --------
    >>> wave = indri.synth(nc=2, nx=4, t=0.8, f=20, pol=[0.3, 1])
    >>> split, _ = indri.qsplit(wave, 0.004, splitting=(35, 0.012), inv=True)
    >>> corrected, table = indri.qsplit(split, 0.004, per="gather", tmin=0.6, tmax=1)
    >>> print(f"fast direction {table[0]:.0f} degrees, delay {1000 * table[1]:.0f} ms")
    fast direction 35 degrees, delay 12 ms
    """
    check_choice("per", per, GROUPS)
    check_range("dt", dt, above=0)
    check_range("maxdelay", maxdelay, above=0)
    gather = as_sensors(data)
    space, nt = gather.shape[1:-1], gather.shape[-1]
    traces, horizontals = math.prod(space), _horizontals(len(gather), vertical)
    result = gather.reshape(len(gather), traces, nt).copy()
    pair = result[horizontals]

    if splitting is None:
        if inv:
            raise IndriError("inv=y needs the splitting to put back; give it, or leave inv= out")
        if picks is not None and (tmin is None or tmax is None):
            raise IndriError("picks= needs a window about each pick; give tmin= and tmax=")
        origin = (np.zeros(traces) if picks is None else _by_trace("picks", picks, traces)) - t0
        start, end = origin + (t0 if tmin is None else tmin), origin + (np.inf if tmax is None else tmax)
        known = None if pol is None else np.radians(_by_trace("pol", pol, traces))
        table = _measure(_windowed(pair, start / dt, end / dt), per, known, maxdelay and maxdelay / dt, dt)
    else:
        if any(option is not None for option in (tmin, tmax, picks, maxdelay, pol)):
            raise IndriError(
                "the splitting is given, so nothing is measured; leave out the window and search"
            )
        rows = as_floats(splitting, "splitting")
        if len(rows) not in (2, len(SPLITTING_ROWS)) or rows[0].size not in (1, traces):
            raise IndriError(
                f"splitting has shape {rows.shape}; give a direction and a delay, once or for {traces} traces"
            )
        table = np.zeros((len(SPLITTING_ROWS), rows[0].size))
        table[: len(rows)] = rows.reshape(len(rows), -1)
        if np.abs(table[1]).max() >= nt * dt:
            raise IndriError(f"a delay is longer than the record's {nt * dt:g} s; give delays in seconds")

    fast, delay = np.broadcast_to(table[:2], (2, traces))
    if (split := np.flatnonzero(delay)).size:
        shifts = delay[split] / (-dt if inv else dt)
        result[np.array(horizontals)[:, None], split] = _advance_slow(
            pair[:, split], np.radians(fast[split]), shifts
        )
    shape = space if table.shape[1] > 1 or (traces == 1 and per == "sensor") else ()
    return result.reshape(gather.shape), table.astype(np.float32).reshape(len(SPLITTING_ROWS), *shape)
