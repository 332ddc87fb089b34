"""What every method does with its arrays: type, components, live traces, amplitude scale and size."""

import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from indri._core.errors import IndriError, warn
from indri._core.foreign import CONVERTERS

Floats = NDArray[np.float32]
Doubles = NDArray[np.float64]
Complexes = NDArray[np.complex64]
Bools = NDArray[np.bool_]
Indices = NDArray[np.intp]
Array = NDArray[Any]

MAX_COMPONENTS = 4
# Added to a divisor that may be zero, for samples scaled to a peak near 1.
TINY = np.float32(1e-30)


def first_bad_sample(samples: Array) -> tuple[int, ...] | None:
    """The index of the first NaN or infinity, if there is one."""
    finite = np.isfinite(samples)
    if finite.all():
        return None
    return tuple(int(i) for i in np.unravel_index(finite.argmin(), samples.shape))


def unmasked(data: ArrayLike, name: str = "data") -> Array:
    """`np.asarray`, but the masked samples of a masked array, or of a list of them, become 0.

    A trace that is masked whole is then missing, which needs no warning.
    """
    # No array is masked until that module has been loaded, and loading it takes time.
    if "numpy.ma" not in sys.modules or type(data) is np.ndarray:
        return np.asarray(data)
    if isinstance(data, list | tuple) and any(isinstance(part, np.ma.MaskedArray) for part in data):
        data = np.ma.stack(data)
    if not isinstance(data, np.ma.MaskedArray) or not np.ma.is_masked(data):
        return np.asarray(data)
    hidden = np.atleast_2d(data.mask)
    if strays := np.count_nonzero(hidden & ~hidden.all(axis=-1, keepdims=True)):
        warn(f"{name} has {strays} masked values outside wholly masked traces, and they are taken as 0")
    return data.filled(0)


def as_floats(data: ArrayLike, name: str = "data", ndim: int = 1) -> Floats:
    """Real, finite, contiguous float32 samples with at least `ndim` axes. May share memory with `data`.

    Takes whatever NumPy can, such as a masked array, an `indri.rsf.Dataset` and Madagascar's `m8r.File`.
    """
    if convert := CONVERTERS.get(type(data).__module__):
        data = convert(data)
    samples = unmasked(data, name)
    if samples.dtype.kind not in "biuf":
        raise IndriError(f"{name} holds {samples.dtype} samples; give real numbers")
    if samples.ndim < ndim or samples.size == 0:
        raise IndriError(f"{name} has shape {samples.shape}; give {ndim} or more axes, none of them empty")
    with np.errstate(over="ignore"):
        floats = np.ascontiguousarray(samples, dtype=np.float32)
    if (bad := first_bad_sample(floats)) is not None:
        raise IndriError(f"{name}{list(bad)} is {floats[bad]}; replace it, or mask that trace")
    return floats


def with_components(samples: Floats) -> Floats:
    """A view shaped (component, ..., x, t).

    The first of three or more axes counts as components when it is 4 long or less. Anything else is
    scalar and gains a first axis of length 1; `data[None]` marks a thin scalar volume.
    """
    if samples.ndim >= 3 and len(samples) <= MAX_COMPONENTS:
        return samples
    if samples.ndim >= 4 and 2 <= samples.shape[1] <= MAX_COMPONENTS:
        warn(f"data of shape {samples.shape} are taken as scalar; if they are a line, pass one gather a call")
    return np.atleast_2d(samples)[None]


def component_groups(components: int, joint: bool) -> list[slice]:
    """All components together, or each alone."""
    return [slice(None)] if joint else [slice(i, i + 1) for i in range(components)]


def live_traces(gather: Floats, mask: ArrayLike | None) -> Bools:
    """Which traces of a (component, ..., x, t) gather were recorded, shaped (component, ..., x).

    `mask` has one value a trace, or one a trace and component, and non-zero is live. Without it, the
    traces that hold only zeros are dead.
    """
    if mask is None:
        return np.asarray(gather.any(axis=-1))
    shape = gather.shape[:-1]
    live = as_floats(mask, "mask") != 0
    for fitting in (shape[1:], shape):
        if live.squeeze().shape == tuple(n for n in fitting if n != 1):
            return np.broadcast_to(live.reshape(fitting), shape)
    raise IndriError(f"mask has shape {live.shape}; give one value a trace, shaped {shape[1:]} or {shape}")


def peak_scale(samples: Array) -> float:
    """The power of two just above the largest magnitude (1 for all zeros).

    Dividing by it is exact, and keeps float32 squares in range whatever unit the amplitudes have.
    """
    peak = max(float(samples.max()), -float(samples.min()))
    return math.ldexp(1.0, min(max(math.frexp(peak)[1], -126), 127))


def rescaled(result: Floats, scale: ArrayLike) -> Floats:
    """`result`, found at unit scale, multiplied back in place. Refuses one that no longer fits."""
    with np.errstate(over="ignore"):
        result *= np.asarray(scale, np.float32)
    if not np.isfinite(result).all():
        raise IndriError("the result is beyond single precision; scale the input down")
    return result


def with_removed(method: Callable[..., Floats], gather: Floats, **options: Any) -> tuple[Floats, Floats]:
    """The filtered gather, and what it lost."""
    kept = method(gather, **options)
    return kept, gather - kept


def percentiles(values: Array, *percents: float) -> list[float]:
    """As `np.percentile` of all the values, whose first call imports more than a short program can afford."""
    ordered = np.sort(values, axis=None)
    places = [divmod(percent / 100 * (len(ordered) - 1), 1) for percent in percents]
    pairs = [(ordered[int(first) : int(first) + 2].tolist(), share) for first, share in places]
    return [pair[0] + share * (pair[-1] - pair[0]) for pair, share in pairs]


def squared_modulus(values: Array) -> Array:
    magnitude = np.abs(values)
    return np.square(magnitude, out=magnitude)


def hermitian(matrices: Array) -> Array:
    """The conjugate transposes of real or complex (..., row, column) matrices."""
    return matrices.conj().swapaxes(-1, -2)


def fast_length(least: int) -> int:
    """The first length from `least` up with no prime factor but 2, 3 and 5.

    As `scipy.fft.next_fast_len(least, real=True)`, whose import alone outlasts a short program.
    """
    best = 1 << max(least - 1, 0).bit_length()
    fives = 1
    while fives < best:
        odd = fives
        while odd < best:
            best = min(best, odd << max(-(-least // odd) - 1, 0).bit_length())
            odd *= 3
        fives *= 5
    return best
