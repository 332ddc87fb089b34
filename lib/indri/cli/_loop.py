"""Tasks and their outcomes: in order, a bounded number in flight, each named in what it has to say."""

import time
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

import numpy as np

from indri._core.arrays import first_bad_sample
from indri._core.errors import IndriError, collecting_warnings, warn
from indri._core.ranges import numbered
from indri._core.threads import use_threads
from indri.cli._feeds import Feed

_MOST_WARNINGS = 10


class Task(NamedTuple):
    """The arguments of one call, for `size` gathers or blocks."""

    arrays: tuple[Any, ...]
    size: int = 1


class Done(NamedTuple):
    """`bytes` counts the arguments and the results."""

    results: tuple[Any, ...]
    warnings: list[str]
    failure: IndriError | None
    size: int
    bytes: int
    seconds: float


class Pending(Protocol):
    def result(self) -> Done: ...


def gather_tasks(feeds: Sequence[Feed | None], count: int, steps: int, *, stacked: bool) -> Iterator[Task]:
    """`count` gathers shared evenly among `steps` tasks, each read only when it is asked for."""
    # Not `blocks`, whose list would grow with whatever count a header claims.
    for step in range(steps):
        size = count * (step + 1) // steps - count * step // steps
        stacks = [feed.read(size) if feed else None for feed in feeds]
        yield Task(tuple(stack if stacked or stack is None else stack[0] for stack in stacks), size)


def bytes_of(arrays: Iterable[Any]) -> int:
    return sum(getattr(array, "nbytes", 0) for array in arrays)


def perform(work: Callable[..., Any], task: Task, threads: int) -> Done:
    """One call of `work`, on whichever thread or machine, with a check that its results are finite."""
    start = time.perf_counter()
    failure = None
    with use_threads(threads), collecting_warnings() as warnings:
        try:
            result = work(*task.arrays)
        except IndriError as error:
            result, failure = None, error
    results = result if isinstance(result, tuple) else (result,)
    if any(part is not None and first_bad_sample(np.asarray(part)) is not None for part in results):
        failure = IndriError("the result is beyond single precision; scale the input down")
    moved = bytes_of(task.arrays + results)
    return Done(results, warnings, failure, task.size, moved, time.perf_counter() - start)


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


class _Warnings:
    """Each of the first warnings is given at once, with its gather. Its other gathers come at the end."""

    def __init__(self, total: int, unit: str) -> None:
        self._total, self._unit = total, unit
        self._shown: dict[str, range] = {}
        self._repeated: defaultdict[str, list[int]] = defaultdict(list)
        self._unshown: list[int] = []

    def add(self, message: str, numbers: range) -> None:
        if message in self._shown:
            self._repeated[message] += numbers
        elif len(self._shown) < _MOST_WARNINGS:
            self._shown[message] = numbers
            warn(message if len(numbers) == self._total else f"{numbered(self._unit, numbers)}: {message}")
        else:
            self._unshown += numbers

    def sum_up(self) -> None:
        for message, numbers in self._repeated.items():
            warn(f"{numbered(self._unit, numbers)}: as for {numbered(self._unit, self._shown[message])}")
        if self._unshown:
            warn(f"{numbered(self._unit, self._unshown)}: further warnings are not shown")


def results_of(
    outcomes: Iterable[Done], total: int, unit: str, advance: Callable[[int], None]
) -> Iterator[tuple[Any, ...]]:
    """Hand on each task's results, count its progress, and say which gathers or blocks warned or failed."""
    warnings = _Warnings(total, unit)
    numbers = range(1)
    for done in outcomes:
        numbers = range(numbers.stop, numbers.stop + done.size)
        if done.failure:
            # What fails in the first gather is usually a parameter, not that gather.
            place = f"{numbered(unit, numbers)} of {total}: " if numbers.start > 1 else ""
            raise IndriError(f"{place}{done.failure}") from done.failure
        for message in dict.fromkeys(done.warnings):
            warnings.add(message, numbers)
        if numbers.stop > total:
            warnings.sum_up()
        yield done.results
        advance(done.size)
