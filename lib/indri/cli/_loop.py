"""Running tasks side by side, with results in order and a bounded number in flight."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from typing import Any, NamedTuple, Protocol

import numpy as np

from indri._core.arrays import first_bad_sample
from indri._core.errors import IndriError, collecting_warnings
from indri._core.threads import thread_count, use_threads


class Task(NamedTuple):
    """The arguments of one call. `place` names it in errors, and `size` is its share of the progress."""

    arrays: tuple[Any, ...]
    place: str
    size: int = 1


class Done(NamedTuple):
    results: tuple[Any, ...]
    warnings: list[str]
    size: int


class Pending(Protocol):
    def result(self) -> Done: ...


def perform(work: Callable[..., Any], task: Task, threads: int) -> Done:
    """One call of `work`, on whichever thread or machine, with a check that its results are finite."""
    try:
        with use_threads(threads), collecting_warnings() as warnings:
            result = work(*task.arrays)
        results = result if isinstance(result, tuple) else (result,)
        if any(part is not None and first_bad_sample(np.asarray(part)) is not None for part in results):
            raise IndriError("the result is beyond single precision; scale the input down")
    except IndriError as error:
        raise IndriError(f"{task.place}{error}") from error
    return Done(results, warnings, task.size)


def in_order(
    submit: Callable[[Task], Pending], tasks: Iterable[Task], limit: Callable[[], int]
) -> Iterator[Done]:
    """Each task's outcome, with at most `limit()` tasks submitted and not yet handed on."""
    flying: deque[Pending] = deque()
    for task in tasks:
        flying.append(submit(task))
        while len(flying) >= limit():
            yield flying.popleft().result()
    while flying:
        yield flying.popleft().result()


def on_threads(work: Callable[..., Any], tasks: Iterable[Task], most: int) -> Generator[Done, None, None]:
    """Up to `most` tasks at once. Threads that are not needed for that go to the kernels inside."""
    workers = min(thread_count(), most)
    share = thread_count() // workers
    if workers == 1:
        yield from (perform(work, task, share) for task in tasks)
        return
    from concurrent.futures import ThreadPoolExecutor

    pool = ThreadPoolExecutor(workers)
    try:
        yield from in_order(lambda task: pool.submit(perform, work, task, share), tasks, lambda: workers + 2)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
