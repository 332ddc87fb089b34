"""One run of a program: the loop over gathers between its files."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, contextmanager
from typing import Any, Protocol

import numpy as np

from indri._core.axis import Axis
from indri.cli._feeds import Feed, matching_feed
from indri.cli._files import Files
from indri.cli._layout import Layout
from indri.cli._loop import Task, gather_tasks, results_of
from indri.cli._memory import Memory
from indri.cli._parameters import Parameters
from indri.cli._progress import progress, say
from indri.cli._source import Source
from indri.cli._workers import on_this_machine
from indri.rsf import Dataset, shape_of, size_of

_COPIES_OF_A_BATCH = 8


class Sink(Protocol):
    """Where the results of the gathers go, in order. `axes` describe all of them together."""

    axes: tuple[Axis, ...]

    def write(self, samples: Any, /) -> None: ...


class Job(Files):
    """What a program's `main` is given."""

    def __init__(self, program: str, par: Parameters, dry_run: bool = False) -> None:
        super().__init__(program, par, dry_run)
        self.memory = Memory(par.memory)
        self.memory_limit = self.memory.limit

    def load(self, path: str | None = None) -> Dataset:
        """A whole real file as finite float32."""
        reader = self.input(path)
        self.require_memory(4 * reader.size, reader.name)
        return Dataset(Feed(reader, shape_of(reader.axes), 1).read(1)[0], reader.axes, reader.header)

    def gathers(self, source: Source, layout: Layout) -> Feed:
        return Feed(source, layout.shape, layout.count)

    def per_trace(self, path: str | None, layout: Layout, *, by_component: bool = True) -> Feed | None:
        """A mask or offsets in float64: ([y,] x) a gather, or (component, [y,] x) if the file has that."""
        shapes = [layout.shape[1:-1], layout.shape[:-1]] if by_component else [layout.shape[1:-1]]
        if path is None:
            return None
        return matching_feed(self.input(path), layout, shapes, "one a trace", np.float64)

    def require_memory(self, size: float, what: str) -> None:
        """Refuse, before allocating, something of more bytes than `memory=` allows."""
        self.memory.require(size, what)

    def report(self, message: str) -> None:
        """A result in words, such as a misfit, on standard error."""
        say(self.program, message)

    def progress(self, total: int, unit: str) -> AbstractContextManager[Callable[[int], None]]:
        return progress(self.program, total, unit)

    def run(
        self,
        work: Callable[..., Any],
        feeds: Sequence[Feed | None],
        outputs: Sequence[Sink | None],
        *,
        batch: int | None = None,
    ) -> None:
        """Call `work` with one array from each feed (None for None) for every gather, and write the results.

        `work` returns an array, or a tuple of one for each output; those for None are dropped. With
        `batch`, all arrays have a first axis of up to that many gathers. Calls run side by side, so
        `work` must change no shared state.
        """
        if self.dry_run:
            return
        count = next(feed.count for feed in feeds if feed)
        samples = sum(feed.size for feed in feeds if feed)
        samples += sum(size_of(output.axes) // count for output in outputs if output)
        self.require_memory(4 * samples, "one gather with its result")
        fitting = self.memory_limit // (4 * samples)
        # Batches that followed the count of threads would round differently with it.
        each = max(min(batch, min(count, fitting // _COPIES_OF_A_BATCH) // 2), 1) if batch else 1
        steps = -(-count // each)
        tasks = gather_tasks(feeds, count, steps, stacked=bool(batch))
        with self.spread(work, tasks, count, "gather", most=min(steps, fitting // each)) as outcomes:
            for results in outcomes:
                for output, result in zip(outputs, results, strict=True):
                    if output:
                        output.write(result)

    @contextmanager
    def spread(
        self,
        work: Callable[..., Any],
        tasks: Iterable[Task],
        total: int,
        unit: str,
        *,
        most: int,
        locked: bool = False,
    ) -> Iterator[Iterator[tuple[Any, ...]]]:
        """Each task's results in order, from threads or the cluster, with up to `most` tasks at once.

        `locked` marks work of many short calls, which needs processes however much data it moves.
        """
        if address := getattr(self.par, "cluster", None):
            from indri.cli._cluster import on_cluster

            outcomes = on_cluster(work, tasks, most, address)
        else:
            outcomes = on_this_machine(work, tasks, total, most, self.memory, locked)
        with closing(outcomes), self.progress(total, unit) as advance:
            yield results_of(outcomes, total, unit, advance)
