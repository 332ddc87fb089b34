"""One budget of threads, shared by the loop over gathers and the kernels inside it."""

import os
import threading
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from functools import lru_cache, wraps
from typing import Any, ParamSpec, TypeVar

from indri._core.errors import check_range
from indri._core.machine import machine_cores

Item = TypeVar("Item")
Result = TypeVar("Result")
Arguments = ParamSpec("Arguments")

_budget: ContextVar[int | None] = ContextVar("threads", default=None)


def thread_count() -> int:
    """Threads that the caller may use: as set by `use_threads`, else OMP_NUM_THREADS, else all cores."""
    if budget := _budget.get():
        return budget
    setting = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    if setting.isdecimal() and int(setting):
        return int(setting)
    return machine_cores()


@contextmanager
def use_threads(count: int | None) -> Iterator[None]:
    """Set the number of threads that Indri's functions use inside a ``with`` block.

    Parameters
    ----------
    count : int or None
        Threads. None is the default: OMP_NUM_THREADS, else all cores.

    Examples
    --------
    >>> with indri.use_threads(1):
    ...     spectrum = indri.qft(indri.synth(nc=3))
    """
    check_range("threads", count, least=1)
    token = _budget.set(count)
    try:
        yield
    finally:
        _budget.reset(token)


class _OneBlasThread:
    """While any thread is inside, BLAS runs on one thread: its own would spin on the cores that ours need."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._inside = 0
        self._controller: Any = None
        self._limit: Any = None

    def __enter__(self) -> None:
        with self._lock:
            self._inside += 1
            # The programs have set this before NumPy loads, and so skip the import.
            if self._inside == 1 and os.environ.get("OPENBLAS_NUM_THREADS") != "1":
                from threadpoolctl import ThreadpoolController

                self._controller = self._controller or ThreadpoolController()
                self._limit = self._controller.limit(limits=1, user_api="blas")

    def __exit__(self, *exception: object) -> None:
        with self._lock:
            self._inside -= 1
            if not self._inside and self._limit:
                self._limit.restore_original_limits()
                self._limit = None


_one_blas_thread = _OneBlasThread()


def parallel_map(function: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`[function(item) for item in items]` on the caller's threads, which nested calls share out.

    Plain threads, because `concurrent.futures` adds a tenth to the start-up of a short program.
    """
    with _one_blas_thread:
        return _shared_out(function, list(items))


def _shared_out(function: Callable[[Item], Result], jobs: list[Item]) -> list[Result]:
    budget = thread_count()
    workers = min(budget, len(jobs))
    if workers <= 1:
        return [function(job) for job in jobs]
    results: dict[int, Result] = {}
    failures: list[BaseException] = []
    queue = iter(range(len(jobs)))

    def work() -> None:
        try:
            with use_threads(budget // workers):
                for index in queue:
                    if failures:
                        return
                    results[index] = function(jobs[index])
        except BaseException as failure:
            failures.append(failure)

    others = [
        threading.Thread(target=copy_context().run, args=[work], daemon=True) for _ in range(workers - 1)
    ]
    for thread in others:
        thread.start()
    work()
    for thread in others:
        thread.join()
    if failures:
        raise failures[0]
    return [results[index] for index in range(len(jobs))]


def blocks(length: int, size: int) -> list[slice]:
    """Slices of at most `size`, as even as can be, that cover `range(length)`."""
    count = -(-length // max(size, 1))
    return [slice(length * i // count, length * (i + 1) // count) for i in range(count)]


def shared_plan(keep: int) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Cache the last `keep` results by their hashable arguments, and build each only once.

    Threads that meet the same geometry together wait for one plan. They then share it, so a plan must
    hold no scratch space.
    """

    def decorate(build: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        lookup = threading.Lock()

        @lru_cache(keep)
        def slot(*key: object) -> tuple[threading.Lock, list[Result]]:
            return threading.Lock(), []

        @wraps(build)
        def plan(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
            with lookup:
                building, built = slot(args, tuple(sorted(kwargs.items())))
            with building:
                if not built:
                    built.append(build(*args, **kwargs))
            return built[0]

        return plan

    return decorate
