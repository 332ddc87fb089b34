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
    """10 log10(sum reference^2 / sum (data - reference)^2), in dB; infinite where the two are equal.

    Parameters:
        joint: if false, one value for each component of a (component, [y,] x, t) gather.
        mask: one value a trace or a sample; only those where it is not zero are scored.
        agc: first gain both by the reference's AGC, with a window this long in the unit of `time`.
        time: the time axis, which `agc` needs.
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
    """200 rms(data - reference) / (rms(data) + rms(reference)), in percent (Kragh and Christie, 2002).

    It is 0 for equal records, 141 for unrelated ones of one strength, and 200 for opposite ones. The options
    are those of `snr`.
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
    """The mean angle in degrees between the particle motions of two (component, [y,] x, t) gathers.

    Each sample's angle, from 0 to 180, is weighted by the reference's energy there. Where the data are zero
    it is 90, as a guess would score. Of four components the first, pressure, is left out. The options are
    those of `snr`.
    """
    return _tally(data, reference, mask, agc, time, angles=True).direction_error()
