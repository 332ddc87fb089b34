"""Stored samples as single precision, with a word for whatever that loses."""

from collections import Counter
from collections.abc import Callable, Iterator

import numpy as np

from indri._core.arrays import Array, first_bad_sample
from indri._core.errors import IndriError, warn

_BLOCK_SAMPLES = 1 << 20
# Of a trace's range. Ordinary rounding is a thousand times less.
_COARSE = 1e-4
# What well logs, NumPy's masked arrays and netCDF store for a missing value.
_NULLS = (-999.25, 1e20, 9.969209968386869e36)
_REMARKS = {
    "bad": "{} samples are NaN or infinite, and become 0",
    "rounded": "{} integers are too long for single precision, and keep seven digits",
    "coarse": "single precision loses the detail of {} traces; remove their mean first, or give scale=",
    "null": "{} samples hold a mark for missing values, such as -999.25; give it as null= to zero them",
}


class Converter:
    """Converts traces in the order of the output, and tells at the end what happened to them."""

    def __init__(self, dtype: type[np.generic], nan: str, null: float | None, scale: float) -> None:
        self.dtype, self._nan, self._null, self._scale = dtype, nan, null, scale
        self._counts: Counter[str] = Counter()
        self._traces = 0

    def blocks(self, samples: Array, name: str, decode: Callable[[Array], Array] | None) -> Iterator[Array]:
        """(trace, time) pieces of (..., time) samples."""
        samples = np.atleast_2d(samples)
        step = max(_BLOCK_SAMPLES // samples.shape[-1], 1)
        for index in np.ndindex(samples.shape[:-2]):
            for first in range(0, samples.shape[-2], step):
                stored = np.array(samples[index][first : first + step], order="C")
                with np.errstate(all="ignore"):
                    block = self._converted(decode(stored) if decode else stored, name)
                self._traces += len(block)
                yield block

    def _converted(self, stored: Array, name: str) -> Array:
        is_float = stored.dtype.kind in "fc"
        if self._null is not None:
            stored[stored == self._null] = 0
        if is_float and (bad := first_bad_sample(stored)):
            if self._nan != "zero":
                raise IndriError(f"{self._place(bad, name)} is {stored[bad]}; give nan=zero to zero all such")
            is_bad = ~np.isfinite(stored)
            self._counts["bad"] += int(is_bad.sum())
            stored[is_bad] = 0
        if is_float and stored.itemsize > 2:
            self._counts["null"] += sum(int(np.count_nonzero(stored == null)) for null in _NULLS)
        exact = stored if self._scale == 1 else stored * np.float64(self._scale)
        single = exact.astype(self.dtype, copy=False)
        if np.can_cast(exact.dtype, self.dtype):
            return single
        if bad := first_bad_sample(single):
            raise IndriError(
                f"{self._place(bad, name)} is {exact[bad]}, beyond single precision; give scale="
            )
        if exact.dtype.kind in "iu":
            self._counts["rounded"] += int(np.count_nonzero(single.astype(exact.dtype) != exact))
        error, spread = np.abs(exact - single).max(axis=1), np.abs(exact - 1.0 * exact[:, :1]).max(axis=1)
        self._counts["coarse"] += int(
            np.sum((error > _COARSE * spread) & ((spread > 0) | (single[:, 0] == 0)))
        )
        return single

    def _place(self, index: tuple[int, ...], name: str) -> str:
        return f"sample {index[1] + 1} of trace {self._traces + index[0] + 1}, from {name},"

    def finish(self) -> None:
        for kind, count in self._counts.items():
            if count:
                warn(_REMARKS[kind].format(count))
