"""Running tasks side by side, with results in order and a bounded number in flight."""

import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import Any, Protocol, TypeVar

from indri._core.threads import thread_count, use_threads

Result = TypeVar("Result", covariant=True)
Task = tuple[Any, ...]


class Pending(Protocol[Result]):
    def result(self) -> Result: ...


def in_order(
    submit: Callable[[Task], Pending[Result]], tasks: Iterable[Task], limit: int
) -> Iterator[Result]:
    """Each task's result, with at most `limit` tasks submitted and not yet handed on."""
    flying: deque[Pending[Result]] = deque()
    for task in tasks:
        flying.append(submit(task))
        if len(flying) >= limit:
            yield flying.popleft().result()
    while flying:
        yield flying.popleft().result()


def on_threads(work: Callable[..., Result], tasks: Iterable[Task], workers: int) -> Iterator[Result]:
    """`work(*task)` for each task. Threads that are not needed as workers go to the kernels inside."""
    if workers == 1:
        yield from (work(*task) for task in tasks)
        return
    from concurrent.futures import ThreadPoolExecutor

    share = thread_count() // workers

    def run(task: Task) -> Result:
        with use_threads(share):
            return work(*task)

    pool = ThreadPoolExecutor(workers)
    try:
        yield from in_order(lambda task: pool.submit(run, task), tasks, workers + 2)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)


@contextmanager
def progress(program: str, total: int, unit: str = "gather") -> Iterator[Callable[[int], None]]:
    """Yield a function that counts finished work. A terminal sees a bar once a second has passed."""
    done = 0
    finished = threading.Event()

    def advance(count: int) -> None:
        nonlocal done
        done += count

    def show() -> None:
        if finished.wait(1):
            return
        from tqdm import tqdm

        with tqdm(desc=program, total=total, initial=done, unit=unit, leave=False, miniters=0) as bar:
            while not finished.wait(0.25):
                bar.update(done - bar.n)

    display = threading.Thread(target=show, daemon=True)
    if sys.stderr.isatty():
        display.start()
    try:
        yield advance
    finally:
        finished.set()
        if display.is_alive():
            display.join()
