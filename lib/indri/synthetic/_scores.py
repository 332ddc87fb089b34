"""How near a result is to a known answer."""

from typing import Literal, overload

import numpy as np
from numpy.typing import ArrayLike

from indri._core.arrays import Array, Bools, Doubles, as_floats, with_components
from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.synthetic._tally import Tally, agc_gain


def _chosen(mask: ArrayLike, shape: tuple[int, ...]) -> Bools:
    """A mask of samples or of traces, with or without the components, spread over a gather."""
    chosen = as_floats(np.asarray(mask, np.float64), "mask") != 0
    for fitting in (shape, (*shape[1:-1], 1), shape[1:], (*shape[:-1], 1)):
        if chosen.squeeze().shape == tuple(n for n in fitting if n != 1):
            return np.broadcast_to(chosen.reshape(fitting), shape)
    raise IndriError(f"mask has shape {chosen.shape}; give one value a trace, {shape[1:-1]}, or one a sample")


def _tally(
    data: ArrayLike,
    reference: ArrayLike,
    mask: ArrayLike | None,
    agc: float | None,
    time: Axis | None,
    *,
    angles: bool = False,
) -> Tally:
    found, true = as_floats(data), as_floats(reference, "reference")
    if found.squeeze().shape != true.squeeze().shape:
        raise IndriError(f"data has shape {found.shape} and reference {true.shape}; give them one shape")
    gather = with_components(found)
    true = true.reshape(gather.shape)
    if angles and len(gather) == 1:
        raise IndriError(f"data of shape {found.shape} have no direction; put 2 to 4 components first")
    weight: Array | None = None if mask is None else _chosen(mask, gather.shape)
    if weight is not None and not weight.any():
        raise IndriError("the mask chooses nothing; make it non-zero where the data are to be scored")
    if agc is not None:
        if time is None:
            raise IndriError("agc= is a time; give the axis as time=")
        weight = agc_gain(true, time, agc) * (1 if weight is None else weight)
    tally = Tally.empty(len(gather))
    tally.add(gather, true, weight, angles=angles)
    return tally


@overload
def snr(
    data: ArrayLike,
    reference: ArrayLike,
    *,
    joint: Literal[True] = True,
    mask: ArrayLike | None = None,
    agc: float | None = None,
    time: Axis | None = None,
) -> float: ...
@overload
def snr(
    data: ArrayLike,
    reference: ArrayLike,
    *,
    joint: Literal[False],
    mask: ArrayLike | None = None,
    agc: float | None = None,
    time: Axis | None = None,
) -> Doubles: ...
def snr(
    data: ArrayLike,
    reference: ArrayLike,
    *,
    joint: bool = True,
    mask: ArrayLike | None = None,
    agc: float | None = None,
    time: Axis | None = None,
) -> float | Doubles:
    """Signal-to-noise ratio of a result against the known answer, in dB.

    It is ``10 log10(sum reference^2 / sum (data - reference)^2)``, and infinite where the two are equal.

    Parameters
    ----------
    data, reference : array ([component,] [y,] x, t)
        The result, and what it should equal.
    joint : bool
        False gives one value for each component.
    mask : array, optional
        One value a trace or a sample, with or without the components. Only where it is not zero is scored.
    agc : float, optional
        First gain both by the reference's AGC, with a window this long in the unit of `time`, so that the
        weak parts of a raw record count too.
    time : Axis, optional
        The time axis, which `agc` needs.

    Returns
    -------
    float, or ndarray (component,)
        The ratio in dB.

    Examples
    --------
    >>> clean = indri.synth()
    >>> round(indri.snr(1.1 * clean, clean), 2)
    20.0
    >>> gaps, live = indri.degrade(clean, perc=40)
    >>> indri.snr(gaps, clean, mask=~live)
    0.0
    """
    tally = _tally(data, reference, mask, agc, time)
    return tally.snr() if joint else tally.component_snr()


def nrms(
    data: ArrayLike,
    reference: ArrayLike,
    *,
    mask: ArrayLike | None = None,
    agc: float | None = None,
    time: Axis | None = None,
) -> float:
    """Normalised rms difference (NRMS), the measure of 4D repeatability of Kragh and Christie (2002).

    It is ``200 rms(data - reference) / (rms(data) + rms(reference))``.

    Parameters
    ----------
    data, reference : array ([component,] [y,] x, t)
        The monitor and the base survey.
    mask, agc, time : optional
        The samples to score, an AGC window and the time axis, as for `snr`.

    Returns
    -------
    float
        In percent: 0 for equal records, 141 for unrelated ones of one strength, and 200 for opposite ones.

    Examples
    --------
    >>> base = indri.synth()
    >>> round(indri.nrms(3 * base, base)), round(indri.nrms(-base, base))
    (100, 200)
    """
    return _tally(data, reference, mask, agc, time).nrms()


def direction_error(
    data: ArrayLike,
    reference: ArrayLike,
    *,
    mask: ArrayLike | None = None,
    agc: float | None = None,
    time: Axis | None = None,
) -> float:
    """Vector fidelity: the mean angle between the particle motions of two multicomponent gathers.

    Each sample's angle, from 0 to 180 degrees, is weighted by the reference's energy there. Where the data
    are zero it is 90, as a guess would score.

    Parameters
    ----------
    data, reference : array (component, [y,] x, t)
        The result, and what it should equal. Of four components the first, pressure, is left out.
    mask, agc, time : optional
        The samples to score, an AGC window and the time axis, as for `snr`.

    Returns
    -------
    float
        The angle in degrees.

    Examples
    --------
    >>> true, tilted = (indri.synth(nc=2, t=0.5, pol=pol) for pol in ([1, 0], [1, 1]))
    >>> round(indri.direction_error(tilted, true))
    45
    """
    return _tally(data, reference, mask, agc, time, angles=True).direction_error()
