"""Seeded noise and missing traces, for trying a method against a known answer."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Bools, Floats, as_floats, first_bad_sample, with_components
from indri._core.errors import IndriError, check_range


def degrade(
    data: ArrayLike,
    *,
    snr: float | None = None,
    fmin: float | None = None,
    fmax: float | None = None,
    dt: float | None = None,
    perc: float = 0.0,
    every: int | None = None,
    gap: Sequence[int] = (),
    seed: int | Sequence[int] = 0,
) -> tuple[Floats, Bools]:
    """Add seeded Gaussian noise to a gather and kill traces, to try a method against a known answer.

    Traces are zeroed on all components, after the noise is added. Those that were all zeros on all components
    stay so.

    Parameters
    ----------
    data : array ([component,] [y,] x, t)
        The clean gather.
    snr : float, optional
        ``10 log10(sum data^2 / sum noise^2)`` in dB, which is met exactly. The noise is equally strong on all
        components. By default there is none.
    fmin, fmax : float, optional
        The band of the noise, in Hz. By default it is white.
    dt : float, optional
        Sample interval in s, which the band needs.
    perc : float
        Percentage of the live traces to kill at random.
    every : int, optional
        Kill the last of each so many traces along x.
    gap : sequence of int
        Gaps along x, each a pair: first trace (from 0) and count.
    seed : int or sequence of int
        One seed gives the same noise whatever is killed, and a larger `perc` kills what a smaller one does.

    Returns
    -------
    degraded : ndarray
        Shaped as `data`.
    live : bool ndarray ([y,] x)
        False for the killed traces, and for those that were dead already.

    Examples
    --------
    >>> clean = indri.synth(nc=3)
    >>> noisy, _ = indri.degrade(clean, snr=6)
    >>> gaps, live = indri.degrade(clean, perc=40)
    >>> round(indri.snr(noisy, clean), 2), int(live.sum())
    (6.0, 60)
    """
    samples = as_floats(data)
    check_range("snr", snr, least=-300, most=300)
    check_range("seed", int(np.min(seed)), least=0)
    if snr is None and (fmin is not None or fmax is not None):
        raise IndriError("fmin= and fmax= are the band of the noise; give its level with snr=")
    gather = with_components(samples).copy()
    for_noise, for_removal = np.random.default_rng(seed).spawn(2)
    live = np.asarray(gather.any(axis=(0, -1)))
    kept = _kept_traces(live, perc, every, gap, for_removal)
    if snr is not None and live.any():
        noise = for_noise.standard_normal(gather.shape, np.float32)
        if fmin is not None or fmax is not None:
            noise = _band_limited(noise, fmin, fmax, dt)
        noise[:, ~live] = 0
        with np.errstate(over="ignore", invalid="ignore"):
            gather += noise * np.float32(np.sqrt(_energy(gather) / _energy(noise)) * 10 ** (-snr / 20))
        if first_bad_sample(gather) is not None:
            raise IndriError(f"noise at snr={snr:g} is beyond single precision; scale the input down")
    gather[:, ~kept] = 0
    return gather.reshape(samples.shape), kept


def _energy(samples: Array) -> float:
    """The sum of squares, in double precision so that no amplitude scale overflows."""
    flat = samples.ravel()
    return float(np.einsum("i,i", flat, flat, dtype=np.float64))


def _kept_traces(
    live: Bools, perc: float, every: int | None, gap: Sequence[int], random: np.random.Generator
) -> Bools:
    check_range("perc", perc, least=0, most=100)
    check_range("every", every, least=2)
    kept = live.copy()
    order = random.permutation(np.flatnonzero(live))
    kept.flat[order[: round(len(order) * perc / 100)]] = False
    if every:
        kept[..., every - 1 :: every] = False
    if np.size(gap) % 2:
        raise IndriError("gap= has an odd number of values; give pairs of first trace and count")
    nx = live.shape[-1]
    for first, count in np.reshape(gap, (-1, 2)).tolist():
        if not 0 <= first <= first + count <= nx:
            raise IndriError(f"gap={first},{count} is not within {nx} traces; give first (from 0) and count")
        kept[..., first : first + count] = False
    return kept


def _band_limited(noise: Floats, fmin: float | None, fmax: float | None, dt: float | None) -> Floats:
    if not dt:
        raise IndriError("a band in Hz needs the time step; give dt, or d1= in the header")
    check_range("dt", dt, above=0)
    check_range("fmin", fmin, least=0)
    check_range("fmax", fmax, least=0)
    nt = noise.shape[-1]
    frequencies = np.fft.rfftfreq(nt, dt)
    band = (frequencies >= (fmin or 0)) & (frequencies <= (np.inf if fmax is None else fmax))
    if not band.any():
        raise IndriError(
            f"no frequency lies between fmin= and fmax=; the record has 0 to {frequencies[-1]:g} Hz "
            f"in steps of {1 / (nt * dt):g}"
        )
    return np.fft.irfft(np.fft.rfft(noise) * band, nt).astype(np.float32, copy=False)
