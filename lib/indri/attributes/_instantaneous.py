"""Envelope, polarisation, amplitude and phases of the 2-D quaternion analytic signal, and PP/PS ratios."""

from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import TINY, Complexes, Doubles, Floats, as_floats, peak_scale, rescaled
from indri._core.components import Window, as_line, motion, squared_norm, window_or
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri._core.geometry import coordinates
from indri._core.mutes import unmuted
from indri._core.period import period_of
from indri._core.threads import parallel_map
from indri._core.traces import smooth
from indri.attributes._ellipses import CYCLES, POLARISATION, polarisation, short_time_spectra
from indri.quaternion import complex_traces, split_dips, split_dips_locally

PHASES = ("phi", "theta", "psi")
ATTRIBUTES = ("amplitude", "envelope", *POLARISATION, *PHASES, "ratio")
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


def _frequencies(f: ArrayLike, dt: float) -> Doubles:
    """In cycles a sample."""
    frequencies = coordinates("f", np.atleast_1d(f)) * abs(dt)
    if frequencies.min() <= 0 or frequencies.max() > 0.5 + 1e-6:
        nyquist = f"{0.5 / abs(dt):g}" if dt else "half the sampling rate"
        raise IndriError(f"a frequency is out of range; keep all above 0 and up to Nyquist, {nyquist}")
    return frequencies


def _along_time(gather: Floats, name: str, w: Window, frequencies: Doubles | None, cycles: float) -> Floats:
    """The envelope or a polarisation attribute: (x, t), or (x, frequency, t)."""
    scale = peak_scale(gather)
    unit, live = gather / np.float32(scale), unmuted(gather)

    def measure(z: Complexes, period: float) -> Floats:
        if name == "envelope":
            return rescaled(np.sqrt(squared_norm(z)) * live, scale)
        return polarisation(z * live, name, *window_or(w, gather, 1, 2 * period)) * live

    if name != "envelope":
        # A sensor's bias is no motion, and would pass for a linear one.
        recorded = unit != 0
        counts = recorded.sum(axis=-1, keepdims=True, dtype=np.float32).clip(1)
        unit = unit - recorded * (unit.sum(axis=-1, keepdims=True) / counts)
    if frequencies is None:
        # Hilbert tails fall as 1 / t, so a strong first arrival would wrap round onto a trace's weak end.
        nt = unit.shape[-1]
        z = complex_traces(np.pad(unit, ((0, 0), (0, 0), (0, 2 * nt))))[..., :nt]
        return measure(z, 0 if name == "envelope" else period_of(unit))
    spectra = short_time_spectra(unit, frequencies, cycles)
    return np.stack(list(map(measure, spectra, 1 / frequencies)), axis=1)


def _check_motion(name: str, components: int, joint: bool) -> None:
    if components < 2 or not joint:
        raise IndriError(f"{name} describes the whole motion; give 2 to 4 components, and joint=y")
    if components == 2 and name == "azimuth":
        warn("the two components are taken as horizontals; if the first is vertical, use output=incidence")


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
    f: ArrayLike | None = None,
    cycles: float = CYCLES,
) -> Floats:
    """Instantaneous attributes: envelope, polarisation, 2-D amplitude and phases, and the PP/PS ratio.

    Five come from the components' analytic signals along time, and are 0 in mutes::

        envelope        the length of the vector of analytic signals
        ellipticity     minor over major axis of the motion
        rectilinearity  1 - second over first eigenvalue of the covariance
        azimuth         of the major axis: 0 to 180 degrees from the first horizontal towards the second
        incidence       0 to 90 degrees from the vertical, which is the first component of motion

    The others come from the 2-D quaternion analytic signal (after Bulow, 1999) of each component s, with Ht
    and Hx the Hilbert transforms along time and along the line::

        s + i Ht s + j Hx s + k Ht Hx s = amplitude exp(i phi) exp(k psi) exp(j theta)

        amplitude  Hx spreads strong traces sideways, so on raw shots this far exceeds the envelope
        phi        the phase along time, to +-pi
        theta      the phase along the line, to +-pi/2
        psi        from -pi/4 for an event that rises along x to pi/4 for one that descends;
                   there only phi -+ theta exists, and theta is set to 0
        ratio      the amplitude of the data over that of ps, by least squares in windows

    Parameters
    ----------
    data : array ([component,] x, t)
        The section or gather. Polarisation needs 2 to 4 components; of four, the first is pressure.
    ps : array ([component,] x, t), optional
        A converted-wave section of the same traces. Without it, "ratio" divides the first component of motion
        by the others.
    output : str, optional
        One of the names above. The default is "amplitude", or with `ps` "ratio".
    joint : bool
        One envelope or amplitude for the whole motion. False gives one a component.
    vpvs : float
        Vp/Vs that takes the ratio's divisor to PP time: it is read at ``t (1 + vpvs) / 2``.
    w : int or (int, int), optional
        Window in samples and traces. The default is two periods by 1 for polarisation, and by 5 for "ratio".
    eps : float
        The ratio is damped where the divisor falls to this share of its rms.
    dt, t0 : float
        Sample interval, and time of the first sample.
    f : float or array, optional
        Frequencies, in the unit of ``1 / dt``, at which to give one of the first five attributes, by our own
        form of the short-time quaternion transform.
    cycles : float
        The width of that transform's Gaussian window at half height, in periods.

    Returns
    -------
    ndarray (x, t), or with `f` (x, f, t)
        The attribute. Phases, and all results with ``joint=False``, keep the data's axis of components.

    Examples
    --------
    >>> gather = indri.synth(nc=3, nx=8, t=0.4, pol=[0.6, 0.8, 0])
    >>> envelope, incidence = (indri.qattr(gather, output=name) for name in ("envelope", "incidence"))
    >>> print(f"{envelope[0, 100]:.2f} at {incidence[0, 100]:.0f} degrees")
    1.00 at 53 degrees
    """
    output = output or ("amplitude" if ps is None else "ratio")
    check_choice("output", output, ATTRIBUTES)
    check_range("vpvs", vpvs, least=1)
    check_range("eps", eps, least=0, most=1)
    check_range("dt", dt)
    check_range("t0", t0)
    samples = as_floats(data)
    gather = as_line(samples)
    check_range("cycles", cycles, least=1, most=1000)
    if output != "ratio" and (ps is not None or vpvs != 1):
        raise IndriError(f"output={output} has no use for ps= or vpvs=; give output=ratio")
    if w is not None and output not in ("ratio", *POLARISATION):
        raise IndriError(f"output={output} has no window; leave out w=")
    if f is None and cycles != CYCLES:
        raise IndriError("cycles= is the window of an analysis by frequency; give frequencies too")
    if output in ("envelope", *POLARISATION):
        if output != "envelope":
            _check_motion(output, len(gather), joint)
        frequencies = None if f is None else _frequencies(f, dt)
        if joint:
            return _along_time(motion(gather), output, w, frequencies, cycles)
        each = np.stack([_along_time(panel[None], output, w, frequencies, cycles) for panel in gather])
        return each.reshape(*samples.shape[:-1], *each.shape[2:])
    if f is not None:
        raise IndriError(
            f"output={output} is not given by frequency; choose envelope or a polarisation attribute"
        )
    if output != "ratio":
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
