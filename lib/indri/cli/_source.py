"""A program's RSF input, and what becomes of its samples that are not finite."""

import numpy as np

from indri._core.arrays import Array, first_bad_sample
from indri._core.errors import IndriError, warn
from indri._core.ranges import numbered
from indri.rsf import Reader


class Source(Reader):
    """NaN and infinity are refused, or with `zero_nan` become 0."""

    def __init__(self, path: str | None, zero_nan: bool) -> None:
        super().__init__(path)
        self.zero_nan = zero_nan
        self._zeroed = 0
        self._first_zeroed = ""
        self._spoilt_gathers: list[int] = []

    def read_finite(self, gathers: int, size: int, dtype: type) -> Array:
        """The next `gathers` of `size` samples each, flat."""
        start = self.position
        with np.errstate(over="ignore"):
            samples: Array = self.read(gathers * size).astype(dtype, copy=False)
        if (bad := first_bad_sample(samples)) is None:
            return samples
        trace, sample = divmod(start + bad[0], self.axes[0].n)
        place = f"sample {sample + 1} of trace {trace + 1}"
        is_line = self.axes[0].n < size < self.size
        if not self.zero_nan:
            gather = f" (gather {(start + bad[0]) // size + 1})" if is_line else ""
            raise IndriError(
                f"{place}{gather} in {self.name} is {samples[bad]}; give nan=zero to take such samples as 0"
            )
        spoilt = ~np.isfinite(samples)
        samples[spoilt] = 0
        self._zeroed += int(np.count_nonzero(spoilt))
        self._first_zeroed = self._first_zeroed or place
        if is_line:
            self._spoilt_gathers += list(start // size + 1 + np.flatnonzero(spoilt.reshape(-1, size).any(1)))
        return samples

    def report_zeroed(self) -> None:
        if self._zeroed:
            gathers = f"{numbered('gather', self._spoilt_gathers)}: " if self._spoilt_gathers else ""
            warn(
                f"{gathers}{self._zeroed} of the samples in {self.name} were not finite and became 0, "
                f"from {self._first_zeroed} on"
            )
