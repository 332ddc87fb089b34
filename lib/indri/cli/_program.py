"""Running a program: its page, its parameters, and one line for whatever goes wrong."""

import errno
import os
import warnings
from collections.abc import Sequence
from functools import partial
from importlib import import_module

from indri._core.errors import IndriError
from indri._core.threads import use_threads
from indri.cli._arguments import parse
from indri.cli._job import Job
from indri.cli._progress import say

# The status that a shell gives a program killed by SIGPIPE.
_BROKEN_PIPE = 141


def _explain(error: Exception) -> str:
    match error:
        case IndriError():
            return str(error)
        case MemoryError():
            return "out of memory; use smaller gathers, or give memory= so that fewer are in hand at once"
        case OSError(errno=errno.ENOSPC | errno.EDQUOT | errno.EFBIG):
            return f"cannot write the output: {error.strerror}; free some space or change DATAPATH"
        case OSError():
            return f"{error.filename or 'input or output'}: {error.strerror or error}; check the path"
    return f"internal error ({type(error).__name__}: {error}); report it with the trace from INDRI_DEBUG=1"


def _stop_at_once(job: Job, error: IndriError) -> None:
    """From another thread, since no exception can reach one that is filling an array."""
    say(job.program, error)
    try:
        job.discard()
    finally:
        os._exit(1)


def _execute(name: str, words: Sequence[str]) -> None:
    module = import_module(f"indri.programs.{name}")
    reads_input = module.Parameters.streams.startswith("<")
    if {"--help", "-h"} & set(words) or (not words and os.isatty(0 if reads_input else 1)):
        from indri.cli._help import self_documentation

        print(self_documentation(name), end="", flush=True)
        return
    par = parse(module.Parameters, words)
    job = Job(name, par, dry_run="--dryrun=y" in words)
    job.memory.watch(partial(_stop_at_once, job))
    try:
        with use_threads(getattr(par, "threads", None)):
            module.main(par, job)
        job.commit()
    except BaseException as error:
        if isinstance(error, BrokenPipeError):
            # The next program took what it wanted, and may have used these files.
            job.keep_published()
        job.discard()
        raise


def run(name: str, words: Sequence[str]) -> int:
    """Run the program `name` on this process's standard streams, and return its exit status."""
    warnings.showwarning = lambda message, *where, **more: say(name, f"warning: {message}")
    try:
        _execute(name, words)
    except BrokenPipeError:
        return _BROKEN_PIPE
    except Exception as error:
        if os.environ.get("INDRI_DEBUG"):
            raise
        say(name, _explain(error))
        return 1
    return 0
