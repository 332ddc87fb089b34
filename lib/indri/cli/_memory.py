"""Keeping to `memory=`: refusing what cannot fit, and watching what the work really takes."""

import math
import os
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress

from indri._core.errors import IndriError
from indri._core.machine import machine_memory

_STATM = "/proc/self/statm"
# Python and its libraries, and the least that their kernels and plans need beside them.
_INTERPRETER, _LEAST_CEILING = 30e6, 150e6
# The rest of the machine's memory is the margin within which we stop before the system kills us.
_SHARE_OF_MACHINE = 0.9
_SECONDS_BETWEEN_LOOKS = 0.005


def peak_bytes() -> int:
    """The most that this process has held; 0 where the system does not tell."""
    with suppress(ImportError):
        import resource

        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    return 0


def held_bytes() -> int:
    """What this process holds now, without mapped files. Without /proc, the most that it has held."""
    try:
        with open(_STATM, "rb", buffering=0) as file:
            resident, mapped = map(int, file.read().split()[1:3])
    except OSError:
        return peak_bytes()
    return (resident - mapped) * os.sysconf("SC_PAGE_SIZE")


def _return_freed_memory() -> None:
    import ctypes

    # The launcher tells glibc to keep it for reuse.
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


class Memory:
    """Buffers and batches are sized for `limit`. One gather's work may take `room`; past `ceiling` it stops.

    `megabytes`, from `memory=`, sets them all. Otherwise the limit is a quarter of the machine's memory,
    which leaves some for the other programs of a pipe, and the other two are nearly all of it.
    """

    def __init__(self, megabytes: float | None) -> None:
        machine = min(machine_memory(), 2.0**62)
        self.limit = int(min(megabytes * 1e6, machine) if megabytes else machine / 4)
        self.room = self.limit if megabytes else _SHARE_OF_MACHINE * machine
        asked = max(self.limit + _INTERPRETER, _LEAST_CEILING) if megabytes else math.inf
        self.ceiling = min(asked, _SHARE_OF_MACHINE * machine)
        self._asked = asked == self.ceiling

    def require(self, size: float, what: str) -> None:
        if size > self.limit:
            raise IndriError(
                f"{what} would take {size / 1e6:.6g} MB, over the limit of {self.limit / 1e6:.6g}; "
                "check the sizes, or raise memory="
            )

    def watch(self, stop: Callable[[IndriError], None]) -> None:
        """From now on, another thread calls `stop` if the process passes the ceiling."""

        def look() -> None:
            while True:
                while (room := self.ceiling - held_bytes()) > 0:
                    # No program fills more than a few gigabytes a second.
                    time.sleep(min(max(room / 8e9, _SECONDS_BETWEEN_LOOKS), 1))
                _return_freed_memory()
                if held_bytes() > self.ceiling:
                    return stop(self._exhausted())

        threading.Thread(target=look, daemon=True).start()

    def _exhausted(self) -> IndriError:
        if self._asked:
            return IndriError(
                f"the work on one gather needs more than memory={self.limit / 1e6:g} MB; "
                "raise it, or give smaller gathers"
            )
        return IndriError(
            f"the work needs more than the {machine_memory() / 1e6:.0f} MB that this machine or job allows; "
            "give smaller gathers, or a lower memory= so that fewer are in hand at once"
        )
