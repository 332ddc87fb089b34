"""Standard output, which a failed program takes back only as far as it is its own."""

import io
import os
import stat
from contextlib import suppress
from functools import cache
from typing import Any


class _StandardOutput(io.FileIO):
    """Unbuffered, so that a failure leaves nothing to be flushed after it."""

    def __init__(self) -> None:
        super().__init__(1, "wb", closefd=False)
        self._start: os.stat_result | None = None
        self._written = 0

    def write(self, content: Any, /) -> int:
        self._start = self._start or os.fstat(1)
        rest = whole = memoryview(content).cast("B")
        while rest:
            count = super().write(rest)
            self._written += count
            rest = rest[count:]
        return len(whole)

    def take_back(self) -> None:
        """Cut a file to its length before the first write, unless another job has written to it since."""
        start = self._start
        if start and stat.S_ISREG(start.st_mode) and os.fstat(1).st_size == start.st_size + self._written:
            with suppress(OSError):
                self.truncate(start.st_size)
                self.seek(start.st_size)


standard_output = cache(_StandardOutput)
