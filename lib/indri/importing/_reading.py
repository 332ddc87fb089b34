"""From file names to sources, by the reader of each format."""

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields

from indri._core.errors import IndriError, check_choice, check_range
from indri._core.machine import machine_memory
from indri.importing._array_files import read_mat, read_npy, read_npz
from indri.importing._formats import FORMATS, WAVEFORMS, format_of
from indri.importing._raw import TYPES, read_raw
from indri.importing._raw_evidence import ORDERS
from indri.importing._source import Source, check_memory
from indri.importing._text_traces import read_columns
from indri.importing._waveforms import read_waveforms

_OPTIONS = {
    "npy": ("taxis",),
    "npz": ("taxis", "name"),
    "mat": ("taxis", "name"),
    "text": ("taxis", "skip"),
    "raw": ("type", "endian", "skip", "trace_skip"),
    "seg2": ("channel", "resample", "interleave"),
    "sac": ("channel", "resample", "clock"),
    "mseed": ("channel", "resample", "clock"),
}


@dataclass(frozen=True)
class Options:
    """How files are read: parameters of `sfimport`. Most hold for some formats only."""

    format: str | None = None
    memory: float | None = None
    name: Sequence[str] = ()
    taxis: int | None = None
    type: str | None = None
    endian: str | None = None
    skip: int = 0
    trace_skip: int = 0
    channel: Sequence[str] = ()
    interleave: Sequence[str] = ()
    clock: bool = True
    resample: float | None = None

    def __post_init__(self) -> None:
        for name, choices in ("format", FORMATS), ("type", TYPES), ("endian", tuple(ORDERS)):
            if (value := getattr(self, name)) is not None:
                check_choice(name, value, choices)
        check_range("skip", self.skip, least=0, most=2**50)
        check_range("trace_skip", self.trace_skip, least=0)
        check_range("resample", self.resample, above=0)


def read_sources(paths: Sequence[str], options: Options, sizes: Mapping[int, int]) -> list[Source]:
    """`sizes` are the stated lengths of axes, by their numbers."""
    if not paths:
        raise IndriError("no file is named; give one or more, as in sfimport shot.npy d1=0.004")
    formats = {path: format_of(path, options.format, has_sizes=bool(sizes)) for path in paths}
    kinds = set(formats.values())
    if len(kinds) > 1 and kinds & set(WAVEFORMS) and not kinds <= {"sac", "mseed"}:
        examples = {kind: path for path, kind in formats.items()}
        mixture = " and ".join(f"{path} is {kind}" for kind, path in examples.items())
        raise IndriError(f"{mixture}; import each kind apart")
    for option in fields(options):
        is_used = any(option.name in ("format", "memory", *_OPTIONS[kind]) for kind in kinds)
        if not is_used and getattr(options, option.name) != option.default:
            raise IndriError(
                f"{option.name}= does not apply to {paths[0]}, which is {formats[paths[0]]}; drop it"
            )
    limit = options.memory * 1e6 if options.memory else machine_memory() / 2
    # The parsers hold a file's bytes beside its samples.
    check_memory(
        2 * sum(os.path.getsize(path) for path in paths if formats[path] not in ("npy", "raw")), limit
    )
    if kinds <= set(WAVEFORMS):
        unique = {os.path.realpath(path): path for path in paths}.values()
        formats = {path: formats[path] for path in unique}
        return read_waveforms(
            formats, options.channel, options.interleave, options.clock, options.resample, limit
        )
    sources = [source for path in paths for source in _arrays(path, formats[path], options, sizes)]
    for source in sources:
        _fold(source, sizes)
    return sources


def _fold(source: Source, sizes: Mapping[int, int]) -> None:
    """Cut a flat list of samples into traces of n1."""
    count, shape = (
        source.samples.size,
        [sizes.get(number, 1) for number in range(max(sizes, default=0), 0, -1)],
    )
    is_flat = count in source.samples.shape and not source.axes and not source.headers
    if is_flat and sizes.get(1, count) != count and count % math.prod(shape) == 0:
        source.samples = source.samples.reshape(-1, *shape)


def _arrays(path: str, format: str, options: Options, sizes: Mapping[int, int]) -> list[Source]:
    match format:
        case "npy":
            return [read_npy(path, options.taxis)]
        case "npz":
            return read_npz(path, options.name, options.taxis)
        case "mat":
            return read_mat(path, options.name, options.taxis)
        case "text":
            return [read_columns(path, options.taxis, options.skip, sizes)]
    return [read_raw(path, sizes, options.type, options.endian, options.skip, options.trace_skip)]
