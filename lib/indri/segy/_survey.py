"""The chosen traces of some files, on a grid and a common time axis, read a block of cells at a time."""

import math
import zlib
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial

import numpy as np

from indri._core.arrays import MAX_COMPONENTS, Array, Bools, Doubles, Floats, Indices, first_bad_sample
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri.segy import _words as words
from indri.segy._cell_centres import MIDPOINTS_AND_VECTORS, CellCentres, HeadersOf, geometry_axes
from indri.segy._file_reader import BLOCK_BYTES, Tape
from indri.segy._gaps import Gaps
from indri.segy._grid import DUPLICATES, FILE_ORDER, OFFSETS, arrange, check_bins, ranks
from indri.segy._preamble import TRACE_COUNT
from indri.segy._samples import decode
from indri.segy._selection import Ranges, as_tuples, scan, time_axis
from indri.segy._source_files import Origin

_LABELS = {FILE_ORDER: "Trace", "offset": "Offset", "distance": "Offset"}
_MOST_KEYS = 7
_MOST_SPACE = 4


class Survey:
    """Reads the headers and lays out the traces. The options are those of `indri.segy.read`.

    Cells are numbered in the order of the output. `axes` are those after time, and `caxis` is the RSF
    number of the component axis, or 0.
    """

    def __init__(
        self,
        tapes: Sequence[Tape],
        *,
        key: Sequence[str],
        select: Ranges,
        bin: Ranges,
        duplicates: str,
        component: str | None,
        caxis: int,
        tmin: float | None,
        tmax: float | None,
        dt: float | None,
        unit: str | None,
    ) -> None:
        keys, bins = list(key) or [FILE_ORDER], as_tuples(bin)
        component = component or ("file" if len(tapes) > 1 else "none")
        self._component_key = None if component in ("file", "none") else component
        _check_options(keys, component, caxis, duplicates)
        check_bins(bins, keys, duplicates)
        self._tapes = tapes
        self._starts = np.cumsum([0, *(tape.count for tape in tapes)])
        chosen = scan(tapes, as_tuples(select), [*keys, *filter(None, [self._component_key])], dt)
        self._numbers = chosen.numbers
        self.time, self._shifts = time_axis(chosen, tapes, tmin, tmax)
        own_time = Axis(tapes[0].length, float(chosen.delays[0]), chosen.step)
        untouched = dt is None and self.time[:3] == own_time[:3] and not self._shifts.any()
        untouched &= all(tape.length == own_time.n for tape in tapes)

        parts = self._components(component, chosen.columns)
        columns = {name: chosen.columns[name] for name in keys}
        grid = arrange(columns, parts, bins, duplicates, self._name_of)
        unit = unit or tapes[0].preamble.unit
        axes = [
            _labelled(axis, name, unit, bool(true))
            for axis, name, true in zip(grid.axes, keys, grid.keys, strict=False)
        ]
        self._keys = list(grid.keys[:-1])
        self._offset_key = "distance" if "distance" in keys else "offset"
        self.caxis = 0 if component == "none" else caxis
        if self.caxis:
            axes.insert(caxis - 2, grid.axes[-1]._replace(label="Component"))
            self._keys.insert(caxis - 2, None)
            _warn_unpaired(grid.traces >= 0)
        self.axes = tuple(axes)
        self.shape = tuple(axis.n for axis in reversed(axes))
        self._traces = (np.moveaxis(grid.traces, 0, 1 - caxis) if self.caxis else grid.traces).ravel()
        # The number of traces in a grid with gaps depends on which of them get rebuilt.
        stale = [TRACE_COUNT] if (self._traces < 0).any() else []
        preambles = tuple(tape.preamble.without(*stale) for tape in tapes)
        self.origin = Origin(preambles, own_time if untouched else None)
        self._one_of_each = np.array([np.argmax(parts == part) for part in range(grid.axes[-1].n)])
        # The axes that `sfqpocs` takes as space, and the key's values on those that do more than count.
        self._measured = [
            columns[name] if axis.label == _LABELS.get(name, name) and name != FILE_ORDER else None
            for axis, name in zip(axes, keys[: caxis - 2 if self.caxis else _MOST_SPACE], strict=False)
        ]
        self.offset_error = 0.0
        if keys[0] in OFFSETS:
            rows = self._traces.reshape(-1, axes[0].n)
            self.offset_error = float(np.abs(columns[keys[0]][rows] - axes[0].coordinates)[rows >= 0].max())

    def _components(self, component: str, columns: Mapping[str, Doubles]) -> Indices:
        if component == "none":
            return np.zeros(len(self._numbers), np.intp)
        parts = (
            self._tape_of(np.arange(len(self._numbers))) if component == "file" else ranks(columns[component])
        )
        if component == "file" and len(np.unique(parts)) < len(self._tapes):
            raise IndriError("select= leaves no trace in one of the files; widen it, or leave that file out")
        if parts.max() >= MAX_COMPONENTS:
            remedy = (
                "give component=none to join them end to end"
                if component == "file"
                else "narrow it with select="
            )
            raise IndriError(
                f"{component} gives {parts.max() + 1} components, over {MAX_COMPONENTS}; {remedy}"
            )
        return parts

    def _tape_of(self, traces: Indices) -> Indices:
        return np.searchsorted(self._starts, self._numbers[traces], "right") - 1

    def _name_of(self, trace: int) -> str:
        tape = self._tape_of(np.array([trace]))[0]
        return f"trace {self._numbers[trace] - self._starts[tape] + 1} of {self._tapes[tape].name}"

    def _records(self, traces: Indices) -> Iterator[tuple[Indices, Tape, Array]]:
        """For each file: which of `traces` it has, and their records."""
        homes = np.where(traces >= 0, self._tape_of(traces), -1)
        for number, tape in enumerate(self._tapes):
            if (rows := np.flatnonzero(homes == number)).size:
                yield rows, tape, tape.read(self._numbers[traces[rows]] - self._starts[number])

    def blocks(self) -> Iterator[Indices]:
        longest = max(4 * self.time.n, *(tape.record.itemsize for tape in self._tapes))
        step, count = BLOCK_BYTES // longest + 1, len(self._traces)
        return (np.arange(start, min(start + step, count)) for start in range(0, count, step))

    def samples(self, cells: Indices) -> Floats:
        traces = self._traces[cells]
        block = np.zeros((len(cells), self.time.n), np.float32)
        for rows, tape, records in self._records(traces):
            shifts = self._shifts[traces[rows]]
            for shift in set(shifts.tolist()):
                first, last = max(shift, 0), min(shift + tape.length, self.time.n)
                alike = slice(None) if np.all(shifts == shift) else shifts == shift
                if first < last:
                    stored = records["samples"][alike, first - shift : last - shift]
                    block[rows[alike], first:last] = decode(stored, tape.preamble.format)
        if bad := first_bad_sample(block):
            trace = traces[bad[0]]
            raise IndriError(
                f"sample {bad[1] - self._shifts[trace] + 1} of {self._name_of(trace)} is {block[bad]}; "
                "check format=, or leave it out with select=, tmin= or tmax="
            )
        return block

    def _headers_of(self, traces: Indices) -> Array:
        headers = np.empty(len(traces), words.HEADER)
        for rows, _, records in self._records(traces):
            headers[rows] = words.widened(records["header"])
        return headers

    @cached_property
    def _interpolated(self) -> HeadersOf:
        """Headers for empty cells. Keys that are no header words can be met only by moving the stations."""
        component_axis = len(self.shape) + 1 - self.caxis if self.caxis else None
        gaps = Gaps(self._traces.reshape(self.shape) >= 0, component_axis)
        between = partial(gaps.headers, read=lambda recorded: self._headers_of(self._traces[recorded]))
        if not set(self._keys) & set(MIDPOINTS_AND_VECTORS):
            return between
        true = [number for number in geometry_axes(self.axes) if self._keys[number]]
        return CellCentres(between, self.axes, true, may_rescale=False).headers

    def _index(self, cells: Indices, number: int) -> Indices:
        """Along the axis of this RSF number."""
        return cells // math.prod(axis.n for axis in self.axes[: number - 2]) % self.axes[number - 2].n

    def _made_headers(self, cells: Indices) -> Array:
        headers = self._interpolated(cells)
        for number, (axis, key) in enumerate(zip(self.axes, self._keys, strict=True), 2):
            if key and key in words.NAMES:
                words.set_values(headers, key, axis.o + axis.d * self._index(cells, number))
        if self.caxis:
            fellows = self._headers_of(self._one_of_each)[self._index(cells, self.caxis)]
            for key in {"trid", self._component_key or "trid"} & set(words.NAMES):
                headers[key] = fellows[key]
        headers["trid"][np.isin(headers["trid"], words.DEAD)] = 1
        return headers

    def headers(self, cells: Indices) -> Array:
        traces = self._traces[cells]
        headers = self._headers_of(traces)
        if (empty := traces < 0).any():
            headers[empty] = self._made_headers(cells[empty])
        dead = np.flatnonzero(np.isin(headers["trid"], words.DEAD))
        headers["state"][dead[~self.samples(cells[dead]).any(axis=-1)]] = words.BLANK
        return headers

    def offsets(self, cells: Indices, headers: Array) -> Floats:
        """Of those cells that are in the first component."""
        first = headers[self._index(cells, self.caxis) == 0] if self.caxis else headers
        return words.values(first, self._offset_key).astype(np.float32)

    def positions(self) -> Iterator[Doubles]:
        """Where the traces lie, on the `position_axes`: for each gather, its (*space) along each axis."""
        count = len(self._measured)
        space = self.shape[-count:]
        gathers = self._traces.reshape(-1, self.axes[count].n if self.caxis else 1, *space)
        for gather in gathers:
            traces = np.take_along_axis(gather, (gather >= 0).argmax(axis=0)[None], 0)[0]
            indices = reversed(np.indices(space, sparse=True))
            for axis, values, index in zip(self.axes, self._measured, indices, strict=False):
                own = np.broadcast_to(axis.coordinates[index], space)
                yield own if values is None else np.where(traces >= 0, values[traces], own)

    @property
    def position_axes(self) -> tuple[Axis, ...]:
        count, axes = len(self._measured), self.offset_axes
        return (*axes[:count], *([Axis(count, 2, 1, "Axis")] if count > 1 else []), *axes[count:])

    @property
    def fingerprint(self) -> str:
        """Tells a header file of this layout from one that a later run left under the same name."""
        ends = self._headers_of(np.array([0, len(self._numbers) - 1]))
        layout = ends.tobytes() + repr(self.axes).encode()
        return f"{zlib.crc32(layout, zlib.crc32(self._traces.data)):08x}"

    @property
    def provenance(self) -> dict[str, str]:
        """Keys for the data's history, by which `sftosegy` knows their header file and their sources."""
        return {"segy_id": self.fingerprint, "segy_source": ",".join(tape.mark for tape in self._tapes)}

    @property
    def offset_axes(self) -> tuple[Axis, ...]:
        return tuple(axis for number, axis in enumerate(self.axes, 2) if number != self.caxis)


def live_mask(headers: Array, samples: Floats) -> Bools:
    return samples.any(axis=-1) & ~np.isin(headers["trid"], words.DEAD)


def _check_options(keys: Sequence[str], component: str, caxis: int, duplicates: str) -> None:
    words.check_keys(keys, [FILE_ORDER])
    words.check_keys([component], ["file", "none"])
    check_choice("duplicates", duplicates, DUPLICATES)
    check_range("caxis", caxis, least=3, most=len(keys) + 2)
    if len({*keys, component}) <= len(keys) or len(keys) > _MOST_KEYS or FILE_ORDER in keys[1:]:
        raise IndriError(
            f"key={','.join(keys)} cannot be laid out; give up to {_MOST_KEYS} keys, none of them repeated "
            f"or used as component=, and {FILE_ORDER} only as the first"
        )


def _labelled(axis: Axis, key: str, unit: str, is_true: bool) -> Axis:
    if is_true or (key in OFFSETS and axis != Axis(axis.n)):
        return axis._replace(label=_LABELS.get(key, key), unit=unit if key in words.LENGTHS else "")
    return axis._replace(label="Trace" if key == FILE_ORDER else f"{key} index")


def _warn_unpaired(recorded: Bools) -> None:
    partial, used = np.sum(recorded.any(0) & ~recorded.all(0)), np.sum(recorded.any(0))
    if 2 * partial > used:
        warn(f"{partial} of {used} places lack a component; if their keys differ a little, give bin=")
