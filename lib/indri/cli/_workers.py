"""Sharing tasks among this machine's cores: by threads, or by processes where the work is long and heavy.

Threads start at once and copy nothing, but wait for the interpreter's lock between NumPy's calls. Processes
do not wait, but their arrays travel through pipes. The first tasks show which will be quicker.
"""

import math
import os
import signal
import sys
import threading
import time
import warnings
from collections.abc import Callable, Generator, Iterable, Iterator
from functools import partial
from itertools import chain
from typing import Any

from indri._core.errors import IndriError
from indri._core.threads import thread_count
from indri.cli._loop import Done, Pending, Task, bytes_of, in_order, perform
from indri.cli._memory import Memory, held_bytes, peak_bytes

Work = Callable[..., Any]
Outcomes = Generator[Done, None, None]

# No method holds more copies of its arrays than this, with plans of more bytes.
_MOST_COPIES, _MOST_PLANS = 64, 300e6
# Each thread of a kernel has working space of its own.
_BYTES_A_THREAD = 100_000_000
_TRIAL_SECONDS, _LEAST_SECONDS_LEFT = 0.3, 1.0
# Work that gets through more than this loses more to the pipes than to the lock.
_MOST_BYTES_A_SECOND = 40e6
# Or this many times more, if its threads are seen to be busy for less than that share of the time.
_IF_WAITING, _LEAST_BUSY = 4, 0.87
_POOL = "gathers"
_PR_SET_PDEATHSIG = 1


def on_this_machine(
    work: Work, tasks: Iterable[Task], total: int, most: int, memory: Memory, locked: bool = False
) -> Outcomes:
    """Up to `most` tasks at once, and no more than fit the memory. Their sizes add up to `total`."""
    threads = min(thread_count(), max(memory.limit // _BYTES_A_THREAD, 1))
    workers = min(threads, most)
    tasks = iter(tasks)
    if workers == 1 or (first := next(tasks, None)) is None:
        yield from _on_threads(work, tasks, 1, threads)
        return
    if workers * (_MOST_COPIES * bytes_of(first.arrays) + _MOST_PLANS) > memory.limit:
        before = held_bytes()
        done = perform(work, first, threads)
        each = max(peak_bytes() - before, 0) + 2 * bytes_of(first.arrays + done.results) + 1
        del first
        yield done
        fitting = max((memory.limit - before) // each, 1)
        # The watch on memory does not see other processes, so they need room to spare.
        if fitting < 2 * workers:
            yield from _on_threads(work, tasks, min(fitting, workers), threads)
            return
    else:
        tasks = chain([first], tasks)
    trial = _Trial(total / workers, math.inf if locked else _MOST_BYTES_A_SECOND)
    for done in _on_threads(work, trial.until_won(tasks), workers, threads):
        trial.count(done, workers)
        yield done
    if trial.won:
        yield from (_on_processes if _can_fork() else _on_threads)(work, tasks, workers, threads)


def _on_threads(work: Work, tasks: Iterable[Task], workers: int, threads: int) -> Outcomes:
    """Threads that no task needs go to the kernels inside."""
    share = threads // workers
    if workers == 1:
        yield from (perform(work, task, share) for task in tasks)
        return
    from concurrent.futures import ThreadPoolExecutor

    def submit(task: Task) -> Pending:
        return pool.submit(perform, work, task, share)

    pool = ThreadPoolExecutor(workers, _POOL)
    try:
        # No task is queued until the first is done, since that may show that processes should take the rest.
        queued = 0
        for done in in_order(submit, tasks, lambda: workers + queued):  # noqa: B023
            queued = 2
            yield done
        pool.shutdown()
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


class _Trial:
    """Judges by the tasks done on threads whether processes should take the rest, `share` a worker."""

    def __init__(self, share: float, most_rate: float) -> None:
        self._most_rate = most_rate
        self.won = False
        self._left = share
        self._seconds = math.inf
        self._start, self._busy_at_start = time.perf_counter(), time.process_time()

    def count(self, done: Done, workers: int) -> None:
        # The quickest task, since the first ones also import modules and build plans.
        self._seconds = min(self._seconds, done.seconds / done.size)
        self._left -= done.size / workers
        elapsed = time.perf_counter() - self._start
        waiting = time.process_time() - self._busy_at_start < _LEAST_BUSY * workers * elapsed
        # Those first tasks also keep the others waiting, so waiting counts only after a longer trial.
        most_rate = self._most_rate * (_IF_WAITING if waiting and elapsed > 3 * _TRIAL_SECONDS else 1)
        self.won = self.won or (
            elapsed > _TRIAL_SECONDS
            and self._seconds * (self._left - 2 * done.size) > _LEAST_SECONDS_LEFT
            and done.bytes / done.size < most_rate * self._seconds
        )

    def until_won(self, tasks: Iterator[Task]) -> Iterator[Task]:
        while not self.won and (task := next(tasks, None)):
            yield task


def _can_fork() -> bool:
    """Elsewhere system libraries do not survive a fork. Nor would a lock that another loop's thread holds."""
    busy = any(thread.name.startswith(_POOL) for thread in threading.enumerate())
    return sys.platform == "linux" and os.access("/dev/shm", os.W_OK) and not busy


_inherited: list[Work] = []


def _become_worker(work: Work) -> None:
    import ctypes

    _inherited.append(work)
    # The parent alone answers an interrupt, and no worker outlives it to hold its pipes open.
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    for number in (signal.SIGINT, signal.SIGHUP):
        signal.signal(number, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)


def _perform_inherited(task: Task, threads: int) -> Done:
    return perform(_inherited[0], task, threads)


def _on_processes(work: Work, tasks: Iterable[Task], workers: int, threads: int) -> Outcomes:
    """Forked, so that they start with the modules and plans that the first tasks made."""
    from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor
    from multiprocessing import get_context

    # The only other threads watch the memory and draw the progress bar.
    warnings.filterwarnings("ignore", ".*multi-threaded, use of fork", DeprecationWarning)
    pool = ProcessPoolExecutor(workers, get_context("fork"), _become_worker, (work,))
    call = partial(_perform_inherited, threads=threads // workers)
    try:
        yield from in_order(lambda task: pool.submit(call, task), tasks, lambda: 3 * workers)
        pool.shutdown()
    except BrokenProcessPool as error:
        raise IndriError("a worker was killed, as when memory runs out; give fewer threads=") from error
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
