"""Synthetic gathers of Ricker events, evaluated at the exact arrival times."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import MAX_COMPONENTS, Doubles, Floats, as_floats, first_bad_sample
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_range, warn
from indri._core.threads import blocks

WATER_VELOCITY = 1500.0

# Beyond this many periods from its peak, a Ricker wavelet is under 1e-8 of it.
_HALF_LENGTH = 1.5
_FAINTEST_ECHO = 1e-7
_MOST_ECHOES = 10_000
_MOST_SAMPLES = 1 << 34
_BLOCK_SAMPLES = 1 << 16

_DEFAULT_TIMES = np.array([0.15, 0.3, 0.45, 0.62, 0.8])  # as fractions of the record
_DEFAULT_VELOCITIES = (1600.0, 1850.0, 2100.0, 2400.0, 2750.0)
_DEFAULT_AMPLITUDES = (1.0, -0.8, 0.7, 0.8, -0.6)
_DEFAULT_DIRECTIONS = np.array([[4, 2, 1, 2], [2, -4, 2, 1], [3, 1, -4, 2], [-2, 4, 3, 1], [4, -1, 2, -3]])


class Event(NamedTuple):
    t: float
    slowness: float
    p: float
    py: float
    f: float
    shift: float
    motion: Doubles


def _numbers(name: str, values: ArrayLike) -> Doubles:
    as_floats(np.ravel(values), name)
    return np.ravel(values).astype(np.float64)


def _per_event(name: str, values: ArrayLike, count: int, width: int = 1) -> Doubles:
    numbers = _numbers(name, values)
    if numbers.size not in (width, count * width):
        raise IndriError(
            f"{name}= has {numbers.size} values for {count} events; "
            f"give {width} for each time in t=, or {width} for all"
        )
    return np.broadcast_to(numbers.reshape(-1, width), (count, width))


def make_events(
    time: Axis,
    nc: int,
    *,
    t: ArrayLike | None,
    v: ArrayLike | None,
    p: ArrayLike,
    py: ArrayLike,
    amp: ArrayLike | None,
    f: ArrayLike | None,
    pol: ArrayLike | None,
    shift: ArrayLike,
) -> list[Event]:
    """The events that `synth`'s lists describe, with defaults for those that are None."""
    check_range("nc", nc, least=1, most=MAX_COMPONENTS)
    if t is None:
        t = _DEFAULT_TIMES * time.n * time.d
        v = _DEFAULT_VELOCITIES if v is None and not (np.any(p) or np.any(py)) else v
        amp = _DEFAULT_AMPLITUDES if amp is None else amp
    times = _numbers("t", t)
    count = len(times)
    if pol is None:
        directions = np.resize(_DEFAULT_DIRECTIONS[:, :nc], (count, nc))
        pol = directions / np.linalg.norm(directions, axis=1, keepdims=True) if nc > 1 else 1
    motions = _per_event("amp", 1 if amp is None else amp, count) * _per_event("pol", pol, count, nc)
    lists = {"v": 0 if v is None else v, "p": p, "py": py, "f": min(25, 0.2 / time.d) if f is None else f}
    columns = [_per_event(name, values, count)[:, 0] for name, values in (lists | {"shift": shift}).items()]
    events = []
    for start, velocity, dip, cross_dip, peak, step, motion in zip(times, *columns, motions, strict=True):
        check_range("v", velocity, least=0)
        check_range("f", peak, above=0, below=0.5 / time.d)
        if velocity and start < 0:
            raise IndriError(f"t={start:g} is the apex of a hyperbola; give 0 or more")
        events.append(Event(start, velocity and 1 / velocity, dip, cross_dip, peak, step, motion))
    return events


class Survey(NamedTuple):
    """A line of `ng` gathers of `events`, recorded at offsets `x` and `y` under `water` metres of water."""

    events: list[Event]
    time: Axis
    x: Doubles
    y: Doubles
    ng: int
    water: float
    refl: float

    @property
    def shape(self) -> tuple[int, ...]:
        """A lone component keeps its axis where that of gathers or crosslines could be taken for it."""
        nc, ny = len(self.events[0].motion), len(self.y)
        marked = nc > 1 or self.ng > 1 or 1 < ny <= MAX_COMPONENTS
        return (self.ng,) * (self.ng > 1) + (nc,) * marked + (ny,) * (ny > 1) + (len(self.x), self.time.n)

    def gathers(self) -> Iterator[Floats]:
        """Each gather in turn, shaped (component, trace, t)."""
        x, y = (grid.ravel() for grid in np.meshgrid(self.x, self.y))
        for number in range(self.ng):
            gather = np.zeros((len(self.events[0].motion), len(x), self.time.n), np.float32)
            for event in self.events:
                t = event.t + number * event.shift
                arrivals = np.hypot(t, np.hypot(x, y) * event.slowness) if event.slowness else t
                arrivals = arrivals + event.p * x + event.py * y
                for delay, strength in self._echoes(arrivals.min() - _HALF_LENGTH / event.f):
                    _add_wavelets(gather, self.time.d, arrivals + delay, event.f, strength * event.motion)
            if first_bad_sample(gather) is not None:
                raise IndriError("the amplitudes are beyond single precision; lower amp=")
            if number == 0 and not gather.any():
                warn("no event reaches the record; check that t= is in s, v= in m/s and p= in s/m")
            yield gather

    def _echoes(self, onset: float) -> Iterator[tuple[float, float]]:
        """The delay and strength of an arrival, and of those of its reverberations that the record holds."""
        yield 0, 1
        period = 2 * self.water / WATER_VELOCITY
        if period and self.refl:
            audible = math.log(_FAINTEST_ECHO) / math.log(abs(self.refl))
            count = int(min(audible, (self.time.n * self.time.d - onset) / period))
            if count > _MOST_ECHOES:
                raise IndriError(f"water={self.water:g} would ring {count} times; give its depth in metres")
            yield from ((k * period, (-self.refl) ** k) for k in range(1, count + 1))


def _add_wavelets(gather: Floats, dt: float, arrivals: Doubles, f: float, motion: Doubles) -> None:
    nt = gather.shape[-1]
    reach = _HALF_LENGTH / f
    length = int(min(2 * reach / dt + 2, nt))
    reached = np.flatnonzero((arrivals > -reach) & (arrivals < nt * dt + reach))
    for block in blocks(len(reached), max(_BLOCK_SAMPLES // length, 1)):
        traces = reached[block, None]
        samples = np.clip((arrivals[traces] - reach) / dt, 0, nt - length).astype(np.intp) + np.arange(length)
        square = (np.pi * f * (samples * dt - arrivals[traces])) ** 2
        wavelets = (1 - 2 * square) * np.exp(-square)
        with np.errstate(over="ignore", invalid="ignore"):
            gather[:, traces, samples] += motion[:, None, None] * wavelets


def synth(
    *,
    nt: int = 500,
    dt: float = 0.004,
    nx: int = 100,
    x0: float = 0.0,
    dx: float = 12.5,
    offset: ArrayLike | None = None,
    ny: int = 1,
    y0: float = 0.0,
    dy: float = 12.5,
    nc: int = 1,
    ng: int = 1,
    t: ArrayLike | None = None,
    v: ArrayLike | None = None,
    p: ArrayLike = 0.0,
    py: ArrayLike = 0.0,
    amp: ArrayLike | None = None,
    f: ArrayLike | None = None,
    pol: ArrayLike | None = None,
    shift: ArrayLike = 0.0,
    water: float = 0.0,
    refl: float = 0.5,
) -> Floats:
    """Synthetic gathers of hyperbolic and linear events, with one to four components.

    Each event is a Ricker (1953) wavelet, evaluated at its exact arrival time T::

        T = sqrt(t^2 + (x^2 + y^2) / v^2) + p x + py y, or t + p x + py y where v is 0
        amp pol (1 - 2 a) exp(-a), with a = (pi f (time - T))^2

    The lists from `v` to `shift` have one entry for each time in `t`, or one for all.

    Parameters
    ----------
    nt, dt : int, float
        Number of time samples, and their interval in s.
    nx, x0, dx : int, float, float
        Number of traces, first offset and offset step, in m.
    offset : array (x,), optional
        Irregular offsets in m, in place of those three.
    ny, y0, dy : int, float, float
        The same for crosslines.
    nc, ng : int
        Number of components, 1 to 4, and of gathers.
    t : float or list, optional
        Each event's zero-offset time in s. By default there are five reflections, at 15, 30, 45, 62 and 80%
        of the record, with velocities of 1600, 1850, 2100, 2400 and 2750 m/s unless a dip is given.
    v : float or list, optional
        NMO velocities in m/s. 0, the default if `t` is given, makes a linear event.
    p, py : float or list
        Dips along x and y, in s/m.
    amp : float or list, optional
        Amplitudes; 1 by default if `t` is given.
    f : float or list, optional
        Peak frequencies in Hz. The default is 25, or ``0.2 / dt`` if that is less.
    pol : array ([event,] nc), optional
        Polarisations: a factor for each component. By default, unit vectors that differ between events.
    shift : float or list
        Growth of `t` from one gather to the next, in s.
    water, refl : float
        Water depth in m, and the sea floor's reflection coefficient. Every arrival reverberates each
        ``2 water / 1500`` s, multiplied by ``-refl``.

    Returns
    -------
    ndarray ([gather,] [component,] [y,] x, t)
        Gathers, components and crosslines have no axis if there is one of them. A lone component keeps its
        axis where that of gathers or crosslines could be taken for it.

    Examples
    --------
    >>> indri.synth(nc=3).shape
    (3, 100, 500)
    >>> gather = indri.synth(t=0.6, v=2000, offset=[0, 1600])
    >>> gather.argmax(axis=-1) * 0.004
    array([0.6, 1. ])
    """
    for name, size in {"nt": nt, "nx": nx, "ny": ny, "ng": ng}.items():
        check_range(name, size, least=1)
    for name, value in {"x0": x0, "dx": dx, "y0": y0, "dy": dy}.items():
        check_range(name, value)
    check_range("dt", dt, above=0)
    check_range("water", water, least=0)
    check_range("refl", refl, above=-1, below=1)
    if (size := nt * (nx if offset is None else np.size(offset)) * ny * nc * ng) > _MOST_SAMPLES:
        raise IndriError(f"the result would have {size} samples; check the sizes")
    time = Axis(nt, 0, dt)
    events = make_events(time, nc, t=t, v=v, p=p, py=py, amp=amp, f=f, pol=pol, shift=shift)
    x = Axis(nx, x0, dx).coordinates if offset is None else _numbers("offset", offset)
    survey = Survey(events, time, x, Axis(ny, y0, dy).coordinates, ng, water, refl)
    line = np.empty((ng, nc, ny * len(x), nt), np.float32)
    for number, gather in enumerate(survey.gathers()):
        line[number] = gather
    return line.reshape(survey.shape)
