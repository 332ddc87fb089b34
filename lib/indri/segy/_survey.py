"""The chosen traces of some files on a grid, read a block of cells at a time."""

import zlib
from collections.abc import Iterator, Sequence

import numpy as np

from indri._core.arrays import Array, Bools, Doubles, Floats, Indices
from indri._core.axis import Axis
from indri._core.errors import IndriError, check_choice, check_range
from indri.segy import _words as words
from indri.segy._chosen_traces import ChosenTraces
from indri.segy._empty_cells import EmptyCells
from indri.segy._file_reader import Tape
from indri.segy._grid import DUPLICATES, FILE_ORDER, OFFSETS, check_bins
from indri.segy._key_values import values
from indri.segy._offsets import COMPANIONS
from indri.segy._preamble import TRACE_COUNT
from indri.segy._sampling import UNITS1
from indri.segy._selection import Ranges, Scan, as_tuples
from indri.segy._source_files import Origin
from indri.segy._survey_axes import LABELS, lay_out

_MOST_KEYS = 7
_MOST_SPACE = 4


class Survey:
    """Reads the headers and lays out the traces. The options are those of `indri.segy.read`.

    Cells are numbered in the order of the output. `axes` are those after time, and `caxis` is the RSF
    number of the component axis, or 0. The offset word is checked against the coordinates if it sorts or
    selects traces, or the caller `gives_offsets` to the user.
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
        unit1: str | None,
        auxiliary: bool | None,
        weight: bool | None,
        nan: str,
        gives_offsets: bool = True,
    ) -> None:
        keys, bins, selected = list(key) or [FILE_ORDER], as_tuples(bin), as_tuples(select)
        component = component or ("file" if len(tapes) > 1 else "none")
        component_keys = [] if component in ("file", "none") else [component]
        named = set.intersection(*(set(tape.named) for tape in tapes))
        words.check_keys([*keys, *selected], [FILE_ORDER, *named])
        words.check_keys(component_keys, named)
        _check_options(keys, component, caxis, duplicates, dt, unit1)
        check_bins(bins, keys, duplicates)
        self._offset_key = "distance" if "distance" in keys else "offset"
        is_checked = gives_offsets or not {*keys, *selected}.isdisjoint(OFFSETS)
        companions = COMPANIONS if is_checked else ["offset"]
        wanted = list(dict.fromkeys([*keys, *component_keys, *companions]))
        if auxiliary is None and "trid" in (*keys, *selected):
            auxiliary = True
        chosen = Scan(selected, wanted, auxiliary, bool(key or component_keys)).choose(tapes, dt, unit1)
        self._tapes = tapes
        self._chosen = ChosenTraces(tapes, chosen, tmin=tmin, tmax=tmax, weight=weight, nan=nan)
        self.time, self.header_type = self._chosen.time, self._chosen.header_type

        grid = lay_out(chosen, tapes, keys, bins, duplicates, component, caxis, self._chosen.name_of)
        axes, self.caxis = list(grid.axes), 0 if component == "none" else caxis
        if not key and chosen.su_axis and chosen.su_axis.n == axes[0].n:
            axes[0] = chosen.su_axis._replace(unit=tapes[0].unit)
        self.axes, self.shape, self._traces = tuple(axes), grid.traces.shape, grid.traces.ravel()
        self._chosen.check_samples(self._traces[self._traces >= 0])
        self._empty = EmptyCells(
            self._chosen, tapes[0], self._traces, axes, grid.keys, self.caxis, component_keys
        )
        # The number of traces in a grid with gaps depends on which of them get rebuilt.
        stale = {TRACE_COUNT: 0} if (self._traces < 0).any() else {}
        time = self.time if dt is None and self._chosen.is_as_recorded else None
        self.origin = Origin(tuple(tape.preamble.with_words(stale) for tape in tapes), time, bool(weight))

        self._last = len(chosen.numbers) - 1
        self._offsets = (chosen.columns | grid.columns)[self._offset_key]
        # Headers made for empty cells cannot hold offsets that were recovered or read from other bytes.
        is_own = self._offsets is chosen.columns[self._offset_key] and self._offset_key not in named
        self._offsets_by_axis = keys[0] == self._offset_key and not is_own
        # The axes that `sfqpocs` takes as space, and the key's values on those that do more than count.
        self._measured = [
            grid.columns[name] if axis.label == LABELS.get(name, name) and name != FILE_ORDER else None
            for axis, name in zip(axes, keys[: caxis - 2 if self.caxis else _MOST_SPACE], strict=False)
        ]
        self.has_offsets, self.offset_error = bool(self._offsets.any()), 0.0
        if keys[0] in OFFSETS:
            rows = self._traces.reshape(-1, axes[0].n)
            self.offset_error = float(
                np.abs(grid.columns[keys[0]][rows] - axes[0].coordinates)[rows >= 0].max()
            )

    def blocks(self) -> Iterator[Indices]:
        step, count = self._chosen.block_size, len(self._traces)
        return (np.arange(start, min(start + step, count)) for start in range(0, count, step))

    def samples(self, cells: Indices) -> Floats:
        return self._chosen.samples(self._traces[cells])

    def headers(self, cells: Indices) -> Array:
        traces = self._traces[cells]
        headers = self._chosen.headers(traces)
        if (empty := traces < 0).any():
            headers[empty] = self._empty.headers(cells[empty])
        dead = np.flatnonzero(np.isin(headers["trid"], words.DEAD))
        headers["state"][dead[~self.samples(cells[dead]).any(axis=-1)]] = words.BLANK
        return headers

    def offsets(self, cells: Indices, headers: Array) -> Floats:
        """Of those cells that are in the first component."""
        indices = np.unravel_index(cells, self.shape)[::-1]
        found = self._offsets[self._traces[cells]]
        if (empty := self._traces[cells] < 0).any():
            made = values(headers[empty], self._offset_key, self._tapes[0].metre)
            found[empty] = self.axes[0].coordinates[indices[0][empty]] if self._offsets_by_axis else made
        return (found[indices[self.caxis - 2] == 0] if self.caxis else found).astype(np.float32)

    def positions(self) -> Iterator[Doubles]:
        """Where the traces lie, on the `position_axes`: for each gather, its (*space) along each axis."""
        count = len(self._measured)
        space = self.shape[-count:]
        gathers = self._traces.reshape(-1, self.axes[count].n if self.caxis else 1, *space)
        for gather in gathers:
            traces = np.take_along_axis(gather, (gather >= 0).argmax(axis=0)[None], 0)[0]
            indices: tuple[Indices, ...] = np.indices(space, sparse=True)[::-1]
            for axis, places, index in zip(self.axes, self._measured, indices, strict=False):
                own = np.broadcast_to(axis.coordinates[index], space)
                yield own if places is None else np.where(traces >= 0, places[traces], own)

    @property
    def position_axes(self) -> tuple[Axis, ...]:
        count, axes = len(self._measured), self.offset_axes
        return (*axes[:count], *([Axis(count, 2, 1, "Axis")] if count > 1 else []), *axes[count:])

    @property
    def fingerprint(self) -> str:
        """Tells a header file of this layout from one that a later run left under the same name."""
        ends = self._chosen.headers(np.array([0, self._last]))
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


def _check_options(
    keys: Sequence[str], component: str, caxis: int, duplicates: str, dt: float | None, unit1: str | None
) -> None:
    check_choice("duplicates", duplicates, DUPLICATES)
    check_choice("unit1", unit1 or "s", UNITS1)
    check_range("dt", dt, least=1e-12, most=1e6)
    check_range("caxis", caxis, least=3, most=len(keys) + 2)
    if len({*keys, component}) <= len(keys) or len(keys) > _MOST_KEYS or FILE_ORDER in keys[1:]:
        raise IndriError(
            f"key={','.join(keys)} cannot be laid out; give up to {_MOST_KEYS} keys, none of them repeated "
            f"or used as component=, and {FILE_ORDER} only as the first"
        )
