"""Running a program: its page, its parameters, and one line for whatever goes wrong."""

import errno
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module

from indri._core.errors import IndriError
from indri._core.threads import use_threads
from indri.cli._arguments import parse
from indri.cli._job import Job


def _say(name: str, message: object) -> None:
    line = "".join(letter if letter.isprintable() else " " for letter in str(message))
    print(f"{name}: {line}", file=sys.stderr)


def _explain(error: Exception) -> str:
    match error:
        case IndriError():
            return str(error)
        case MemoryError():
            return "out of memory; use smaller gathers or fewer threads="
        case OSError(errno=errno.ENOSPC | errno.EDQUOT | errno.EFBIG):
            return f"cannot write the output: {error.strerror}; free some space or change DATAPATH"
        case OSError():
            return f"{error.filename or 'input or output'}: {error.strerror or error}; check the path"
    return f"internal error ({type(error).__name__}: {error}); report it with the trace from INDRI_DEBUG=1"


def _execute(name: str, words: Sequence[str]) -> None:
    module = import_module(f"indri.programs.{name}")
    reads_input = module.Parameters.streams.startswith("<")
    if {"--help", "-h"} & set(words) or (not words and os.isatty(0 if reads_input else 1)):
        from indri.cli._help import self_documentation

        print(self_documentation(name), end="", flush=True)
        return
    par = parse(module.Parameters, words)
    job = Job(name, par, dry_run="--dryrun=y" in words)
    try:
        with use_threads(getattr(par, "threads", None)):
            module.main(par, job)
        job.commit()
    except BaseException:
        job.discard()
        raise


def run(name: str, words: Sequence[str]) -> int:
    """Run the program `name` on this process's standard streams, and return its exit status."""
    warnings.showwarning = lambda message, *where, **more: _say(name, f"warning: {message}")
    try:
        _execute(name, words)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except Exception as error:
        if os.environ.get("INDRI_DEBUG"):
            raise
        _say(name, _explain(error))
        return 1
    return 0
