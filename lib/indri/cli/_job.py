"""One run of a program: its files, and the loop over gathers between them."""

import os
import sys
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import AbstractContextManager, closing, contextmanager, suppress
from typing import Any, BinaryIO, Protocol

import numpy as np
from numpy.typing import DTypeLike

from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.pending_files import PendingFile, refuse_overwrite, refuse_unfinished
from indri._core.standard_output import standard_output
from indri.cli._feeds import Feed, matching_feed
from indri.cli._layout import Layout
from indri.cli._loop import Task, gather_tasks, results_of
from indri.cli._memory import Memory
from indri.cli._parameters import Parameters
from indri.cli._progress import progress, say
from indri.cli._source import Source
from indri.cli._workers import on_this_machine
from indri.rsf import Dataset, Header, Value, Writer, shape_of, size_of

_COPIES_OF_A_BATCH = 8


class Sink(Protocol):
    """Where the results of the gathers go, in order. `axes` describe all of them together."""

    axes: tuple[Axis, ...]

    def write(self, samples: Any, /) -> None: ...


class Job:
    """Opens a program's files. Outputs appear when `main` returns, and none appears if it raises."""

    def __init__(self, program: str, par: Parameters, dry_run: bool = False) -> None:
        self.program = program
        self.par = par
        self.dry_run = dry_run
        self._source: Source | None = None
        self._sources: list[Source] = []
        self._inputs: list[os.stat_result] = []
        self._writers: list[Writer] = []
        self._files: list[PendingFile] = []
        self._stdout = os.fstat(1)
        self._published: list[Writer] = []
        self.memory = Memory(par.memory)
        self.memory_limit = self.memory.limit

    def input(self, path: str | None = None) -> Source:
        """A named file, or standard input, whose history the outputs continue."""
        if path is None and os.isatty(0):
            raise IndriError("the input is a terminal; give a file with < in.rsf, or use a pipe")
        if path is not None:
            refuse_unfinished(path)
        reader = Source(path, zero_nan=self.par.nan == "zero")
        self._sources.append(reader)
        self._inputs += reader.files
        if path is None:
            self._source = reader
        return reader

    @property
    def history(self) -> Header:
        """The header of standard input, once that is open."""
        return self._source.header if self._source else Header()

    def load(self, path: str | None = None) -> Dataset:
        """A whole real file as finite float32."""
        reader = self.input(path)
        self.require_memory(4 * reader.size, reader.name)
        return Dataset(Feed(reader, shape_of(reader.axes), 1).read(1)[0], reader.axes, reader.header)

    def protect(self, path: str) -> None:
        """Let no output replace this input, which is not RSF."""
        with suppress(OSError):
            self._inputs.append(os.stat(path))

    def gathers(self, source: Source, layout: Layout) -> Feed:
        return Feed(source, layout.shape, layout.count)

    def per_trace(self, path: str | None, layout: Layout, *, by_component: bool = True) -> Feed | None:
        """A mask or offsets in float64: ([y,] x) a gather, or (component, [y,] x) if the file has that."""
        shapes = [layout.shape[1:-1], layout.shape[:-1]] if by_component else [layout.shape[1:-1]]
        if path is None:
            return None
        return matching_feed(self.input(path), layout, shapes, "one a trace", np.float64)

    def output(
        self,
        axes: Sequence[Axis],
        keys: Mapping[str, Value] | None = None,
        *,
        dtype: DTypeLike = np.float32,
        path: str | None = None,
    ) -> Writer:
        """Standard output, or the file at `path`. `keys` are what an inverse will need."""
        self._check_target(path)
        writer = Writer(
            path,
            axes,
            dtype=dtype,
            keys=keys,
            history=self.history,
            program=self.program,
            binary=self.par.out if path is None else None,
            datapath=self.par.datapath,
            inputs=self._inputs,
        )
        self._writers.append(writer)
        self._check_distinct()
        return writer

    def side_output(
        self,
        path: str | None,
        axes: Sequence[Axis],
        keys: Mapping[str, Value] | None = None,
        *,
        dtype: DTypeLike = np.float32,
    ) -> Writer | None:
        """An auxiliary output, if the user named one."""
        return None if path is None else self.output(axes, keys, dtype=dtype, path=path)

    def raw_output(self, path: str | None = None) -> BinaryIO:
        """A stream for output that is not RSF."""
        self._check_target(path)
        if path is None:
            return standard_output()
        refuse_overwrite(path, self._inputs)
        self._files.append(PendingFile(path))
        self._check_distinct()
        return self._files[-1].stream

    def _check_target(self, path: str | None) -> None:
        if path is None and os.isatty(1):
            raise IndriError("the output is a terminal; send it to a file with > NAME, or into a pipe")
        if path is not None and os.path.isfile(path) and os.path.samestat(os.stat(path), self._stdout):
            raise IndriError(f"{path} is also the standard output; give each output its own name")

    def _check_distinct(self) -> None:
        files = self._files + [file for writer in self._writers for file in writer.files]
        paths = [file.path for file in files if file.is_regular]
        if repeated := {path for path in paths if paths.count(path) > 1}:
            raise IndriError(f"two outputs would share {repeated.pop()}; give each its own name")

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

    def publish(self, *outputs: Writer | None) -> None:
        """Put finished auxiliary files in place now, for a later program in the pipe. A failure undoes it."""
        for writer in filter(None, outputs):
            writer.publish()
            self._published.append(writer)

    def commit(self) -> None:
        for source in self._sources:
            source.report_zeroed()
        for file in self._files:
            file.flush()
        for writer in self._writers:
            writer.flush()
        sys.stdout.flush()
        for file in self._files:
            file.commit()
        # Standard output comes last: whoever sees it whole can count on the auxiliary files.
        for writer in sorted(self._writers, key=lambda writer: writer.is_standard_output):
            writer.commit(header_only=self.dry_run)

    def keep_published(self) -> None:
        for writer in self._published:
            writer.commit()

    def discard(self) -> None:
        for file in self._files:
            file.discard()
        for writer in self._writers:
            writer.discard()
        standard_output().take_back()
