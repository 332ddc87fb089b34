"""Running tasks side by side, with results in order and a bounded number in flight."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from indri._core.arrays import first_bad_sample
from indri._core.errors import IndriError, collecting_warnings, warn
from indri._core.threads import thread_count, use_threads
from indri.cli._feeds import Feed

_MOST_WARNINGS = 10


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


def gather_tasks(feeds: Sequence[Feed | None], count: int, steps: int, *, stacked: bool) -> Iterator[Task]:
    """`count` gathers shared evenly among `steps` tasks, each read only when it is asked for."""
    # Not `blocks`, whose list would grow with whatever count a header claims.
    for step in range(steps):
        first = count * step // steps
        size = count * (step + 1) // steps - first
        stacks = [feed.read(size) if feed else None for feed in feeds]
        arrays = tuple(stack if stacked or stack is None else stack[0] for stack in stacks)
        # What fails in the first gather is usually a parameter, not that gather.
        yield Task(arrays, f"gather {first + 1} of {count}: " if first and size == 1 else "", size)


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


def results_of(outcomes: Iterable[Done], advance: Callable[[int], None]) -> Iterator[tuple[Any, ...]]:
    """Hand on each task's results, count its progress, and give each of the first warnings once."""
    warned: set[str] = set()
    for done in outcomes:
        for message in done.warnings:
            if message not in warned and len(warned) < _MOST_WARNINGS:
                warned.add(message)
                warn(message if len(warned) < _MOST_WARNINGS else f"{message} (no more are shown)")
        yield done.results
        advance(done.size)
