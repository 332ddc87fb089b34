"""Volumes too large for memory, taken in overlapping blocks of whole traces from mapped files."""

import math
import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import IO, Any, NamedTuple

import numpy as np

from indri._core.arrays import Array, Bools, Floats
from indri._core.errors import IndriError
from indri._core.patches import Patches, Window, per_axis
from indri._core.threads import blocks
from indri.cli._feeds import Feed
from indri.cli._job import Job
from indri.cli._layout import Layout
from indri.cli._loop import Task
from indri.cli._parameters import VolumeParameters
from indri.cli._source import Source
from indri.rsf import HERE, Writer, find_datapath

Work = Callable[[Floats, Array | None], Floats]

_SPANS_IN_MEMORY = 16
_LEAST_SIDE = 4


class _OnDisk(NamedTuple):
    file: IO[bytes]
    offset: int
    dtype: np.dtype[Any]
    shape: tuple[int, ...]

    def mapped(self, mode: Any = "r") -> Array:
        """A fresh map each time, since the pages of a lasting one would stay resident."""
        position = self.file.tell()
        samples = np.memmap(self.file, self.dtype, mode, self.offset, self.shape)
        self.file.seek(position)
        return samples


class Blocks(NamedTuple):
    """One volume on disk, its `live` traces (component, *space), and the blend of its blocks' results."""

    job: Job
    patches: Patches
    volume: _OnDisk
    live: Bools
    merged: _OnDisk

    def run(
        self, work: Callable[..., Any], extras: Callable[[Window], tuple[Any, ...]] = lambda _: ()
    ) -> list[tuple[Any, ...]]:
        """Blend `work(block, live, *extras(window))`. Returns what each call gave besides its block."""
        job, patches = self.job, self.patches

        def tasks() -> Iterator[Task]:
            for window in patches.windows():
                block = np.array(self.volume.mapped()[:, *window], np.float32)
                yield Task((block, self.live[:, *window].copy(), *extras(window)))

        besides = []
        most = min(len(patches), job.memory_limit // (8 * _samples(self.volume.shape, patches.size)))
        with job.spread(work, tasks(), len(patches), "block", most=most) as outcomes:
            for results, window, weight in zip(outcomes, patches.windows(), patches.weights(), strict=True):
                self.merged.mapped("r+")[:, *window] += results[0] * weight[..., None]
                besides.append(results[1:])
        return besides

    def write(self, output: Writer, wanted: Bools | bool = True) -> Bools:
        """Copy the blend out, with zeros in the cells not `wanted`. Returns which traces hold anything."""
        kept = np.broadcast_to(wanted, self.live.shape).flatten()
        for span in _trace_spans(self.merged.shape, self.job.memory_limit):
            traces = np.array(self.merged.mapped().reshape(len(kept), -1)[span])
            traces[~kept[span]] = 0
            output.write(traces)
            kept[span] = traces.any(axis=-1)
        return kept.reshape(self.live.shape)


def run_on_volumes(
    work: Work, par: VolumeParameters, job: Job, source: Source, layout: Layout, mask: str | None
) -> None:
    """`work(volume, mask)` for each gather, to standard output: whole if it fits, else block by block."""
    masks = job.per_trace(mask, layout)
    output = job.output(layout.axes)
    if fits_whole(par, job, layout, [masks]):
        job.run(work, [job.gathers(source, layout), masks], [output])
        return
    for volume in volumes_in_blocks(par, job, source, layout, masks):
        volume.run(partial(_unless_dead, work))
        volume.write(output)


def fits_whole(par: VolumeParameters, job: Job, layout: Layout, companions: Sequence[Feed | None]) -> bool:
    """Whether a volume goes in one piece. The method's working space and the files read with it count too."""
    size, besides = 4 * math.prod(layout.shape), 4 * sum(feed.size for feed in companions if feed)
    fits = 2 * size + besides <= job.memory.limit and par.copies * size + besides <= job.memory.room
    return job.dry_run or (fits and par.block is None)


def volumes_in_blocks(
    par: VolumeParameters, job: Job, source: Source, layout: Layout, masks: Feed | None
) -> Iterator[Blocks]:
    """Each gather in turn. Its scratch files last until the next is asked for."""
    job.require_memory(8 * math.prod(layout.shape[:-1]), "the list of a volume's traces")
    patches = _blocks(layout.shape, par.block, job.memory_limit // par.copies)
    job.require_memory(8 * _samples(layout.shape, patches.size), "one block with its result")
    for _ in range(layout.count):
        with ExitStack() as scratch:
            volume, live = _scan(job, source, layout.shape, scratch)
            if masks:
                live = np.broadcast_to(masks.read(1)[0] != 0, live.shape)
            yield Blocks(job, patches, volume, live, _scratch_volume(job, layout.shape, scratch))


def _samples(shape: Sequence[int], sides: Sequence[int]) -> int:
    return shape[0] * math.prod(sides) * shape[-1]


def _blocks(shape: Sequence[int], given: Sequence[int] | None, most_bytes: int) -> Patches:
    """Blocks that share a quarter of each side. By default the longest side shrinks until one fits."""
    space = shape[1:-1]
    if given is not None:
        if len(given) > len(space):
            raise IndriError(f"block= has {len(given)} sizes for {len(space)} spatial axes; leave time out")
        sides = list(per_axis("block", given, len(space)))
    else:
        sides = list(space)
        while 4 * _samples(shape, sides) > most_bytes and max(sides) > _LEAST_SIDE:
            sides[sides.index(max(sides))] = max(max(sides) * 4 // 5, _LEAST_SIDE)
    return Patches(space, sides, [side // 4 for side in sides])


def _scratch_volume(job: Job, shape: tuple[int, ...], scratch: ExitStack) -> _OnDisk:
    """Zeros in a nameless file under TMPDATAPATH or DATAPATH; /tmp is often memory itself."""
    from tempfile import TemporaryFile

    prefix = os.environ.get("TMPDATAPATH") or find_datapath(job.par.datapath)
    file = scratch.enter_context(TemporaryFile(dir=os.path.dirname(prefix) or HERE))  # noqa: SIM115
    size = 4 * math.prod(shape)
    file.truncate(size)
    if hasattr(os, "posix_fallocate"):
        # A full disk must be met here: behind a map it would kill the process.
        os.posix_fallocate(file.fileno(), 0, size)
    return _OnDisk(file, 0, np.dtype(np.float32), shape)


def _trace_spans(shape: Sequence[int], memory: int) -> list[slice]:
    return blocks(math.prod(shape[:-1]), min(memory // _SPANS_IN_MEMORY, 1 << 24) // (4 * shape[-1]))


def _scan(job: Job, source: Source, shape: tuple[int, ...], scratch: ExitStack) -> tuple[_OnDisk, Bools]:
    """Check the next volume's samples and find its live traces. One piped or mended is copied to disk."""
    place = None if source.zero_nan else source.place_of_next()
    volume = _OnDisk(*place, source.format.stored, shape) if place else _scratch_volume(job, shape, scratch)
    traces = Feed(source, shape[-1:], source.size // shape[-1])
    live = np.empty(math.prod(shape[:-1]), bool)
    for span in _trace_spans(shape, job.memory_limit):
        samples = traces.read(span.stop - span.start)
        live[span] = samples.any(axis=-1)
        if not place:
            volume.file.write(samples.data)
    if not place:
        volume.file.flush()
    return volume, live.reshape(shape[:-1])


def _unless_dead(work: Work, block: Floats, live: Bools) -> Floats:
    return work(block, live) if live.any() else np.zeros_like(block)
