"""Whole headers for the cells of a survey's grid that have no trace."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from indri._core.arrays import Array, Doubles, Indices
from indri._core.axis import Axis
from indri.segy import _words as words
from indri.segy._cell_centres import MIDPOINTS_AND_VECTORS, CellCentres, HeadersOf, geometry_axes
from indri.segy._chosen_traces import ChosenTraces
from indri.segy._file_reader import Tape
from indri.segy._gaps import Gaps
from indri.segy._key_values import scaled, set_values


class EmptyCells:
    """`traces` has each cell's place among the `chosen`, or -1. `keys` are what the `axes` measure.

    `caxis` is the RSF number of the component axis, or 0, and `component_keys` tell its components apart.
    """

    def __init__(
        self,
        chosen: ChosenTraces,
        tape: Tape,
        traces: Indices,
        axes: Sequence[Axis],
        keys: Sequence[str | None],
        caxis: int,
        component_keys: Sequence[str],
    ) -> None:
        self._chosen, self._tape, self._traces, self._axes, self._keys = chosen, tape, traces, axes, keys
        self._shape = tuple(axis.n for axis in reversed(axes))
        self._component_axis = len(axes) + 1 - caxis if caxis else None
        self._component_keys = {"trid", *component_keys}

    @cached_property
    def _interpolated(self) -> HeadersOf:
        """Keys that are no header words can be met only by moving the stations."""
        gaps = Gaps(self._traces.reshape(self._shape) >= 0, self._component_axis)
        between = partial(gaps.headers, read=lambda recorded: self._chosen.headers(self._traces[recorded]))
        if not set(self._keys) & set(MIDPOINTS_AND_VECTORS):
            return between
        true = [number for number in geometry_axes(self._axes) if self._keys[number]]
        return CellCentres(between, self._axes, true, may_rescale=False).headers

    @cached_property
    def _one_of_each_component(self) -> Array:
        components = np.moveaxis(self._traces.reshape(self._shape), self._component_axis or 0, 0)
        firsts = [part[part >= 0].min() if part.max() >= 0 else components.max() for part in components]
        return self._chosen.headers(np.array(firsts))

    def headers(self, cells: Indices) -> Array:
        headers, indices = self._interpolated(cells), np.unravel_index(cells, self._shape)
        for axis, key, index in zip(self._axes, self._keys, reversed(indices), strict=True):
            if key in self._tape.named:
                self._set_named(headers, key, axis.o + axis.d * index)
            elif key and key in words.NAMES:
                set_values(headers, key, axis.o + axis.d * index)
        if self._component_axis is not None:
            fellows = self._one_of_each_component[indices[self._component_axis]]
            for key in self._component_keys & set(words.NAMES):
                headers[key] = fellows[key]
            for key in self._component_keys & set(self._tape.named):
                if (word := self._tape.named[key]).span.stop <= words.HEADER_BYTES:
                    self._set_named(headers, key, word.read(self._bytes(fellows), self._tape.preamble.endian))
        headers["trid"][np.isin(headers["trid"], words.DEAD)] = 1
        return headers

    def _bytes(self, headers: Array) -> Array:
        return words.narrowed(headers, self._tape.preamble.endian).view(np.uint8).reshape(len(headers), -1)

    def _set_named(self, headers: Array, key: str, wanted: Doubles) -> None:
        """Through the headers' bytes, since such a word may lie across the standard ones."""
        endian, raw = self._tape.preamble.endian, self._bytes(headers)
        if "extensions" in (headers.dtype.names or ()):
            raw = np.concatenate([raw, headers["extensions"]], axis=1)
        scalar = headers[words.SCALARS[key]] if key in words.SCALARS else np.ones(1)
        self._tape.named[key].write(raw, endian, scaled(wanted, -scalar))
        headers[list(words.NAMES)] = raw[:, : words.HEADER_BYTES].view(words.stored_header(endian))[:, 0]
        if raw.shape[1] > words.HEADER_BYTES:
            headers["extensions"] = raw[:, words.HEADER_BYTES :]
