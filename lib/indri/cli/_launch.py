"""Entry points. They set the process up before NumPy is loaded, since start-up is half of a short run."""

import gc
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress

_BLAS_THREADS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS")
_M_TRIM_THRESHOLD, _M_TOP_PAD, _M_MMAP_THRESHOLD = -1, -2, -3


def _tune_linux() -> None:
    import ctypes
    import fcntl

    # glibc returns every large temporary array to the system, and each new one then faults page by page.
    if mallopt := getattr(ctypes.CDLL(None), "mallopt", None):
        mallopt(_M_MMAP_THRESHOLD, 32 << 20)
        mallopt(_M_TRIM_THRESHOLD, 128 << 20)
        mallopt(_M_TOP_PAD, 4 << 20)
    for descriptor in (0, 1):
        with suppress(OSError):
            fcntl.fcntl(descriptor, fcntl.F_SETPIPE_SZ, 1 << 20)


def _interrupt(number: int, frame: object) -> None:
    raise KeyboardInterrupt(number)


def _start(name: str) -> None:
    # Our own threads do the sharing out; those of BLAS would spin on the same cores.
    os.environ.update(dict.fromkeys(_BLAS_THREADS, "1"))
    for number in (signal.SIGINT, signal.SIGTERM, getattr(signal, "SIGHUP", signal.SIGTERM)):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _interrupt)
    try:
        if sys.platform == "linux":
            _tune_linux()
        gc.disable()
        from indri.cli._program import run

        gc.freeze()
        gc.enable()
        status = run(name, sys.argv[1:])
    except KeyboardInterrupt as interrupt:
        print(f"{name}: interrupted; no output was kept, so run it again", file=sys.stderr, flush=True)
        # Dying of the signal itself lets a shell loop or SCons stop too.
        signal.signal(interrupt.args[0], signal.SIG_DFL)
        signal.raise_signal(interrupt.args[0])
        raise
    sys.stderr.flush()
    # Every file is closed by now, and tearing down the interpreter would only cost time.
    os._exit(status)


def indri() -> None:
    """List the programs, each with its one line."""
    from indri.cli._help import program_list

    print(program_list(), end="")


def __getattr__(name: str) -> Callable[[], None]:
    """The entry point of each `sf` program."""
    if not name.startswith("sf"):
        raise AttributeError(name)
    return lambda: _start(name)
