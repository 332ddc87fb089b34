"""One SEG-Y or SU file on its way out: headers and samples become records, a block at a time."""

from collections.abc import Iterator, Sequence
from typing import BinaryIO

import numpy as np
from segyio import BinField

from indri._core.arrays import Array, Floats
from indri._core.axis import Axis
from indri._core.errors import IndriError, warn
from indri.segy import _words as words
from indri.segy._extensions import clear_interval, current_extensions, own_extent, set_length
from indri.segy._named_words import SU_FLOAT_BYTES, has_su_axes
from indri.segy._preamble import TRACE_COUNT, Preamble
from indri.segy._samples import IEEE, encode, format_name, holds, record_type, sample_bytes
from indri.segy._source_files import Origin
from indri.segy._timing import Timing, same_times


class TraceWriter:
    """One output file with this `preamble`, for traces on these `axes` that came from the file `source`."""

    def __init__(
        self,
        stream: BinaryIO,
        preamble: Preamble,
        axes: Sequence[Axis],
        source: Preamble | None,
        origin: Origin,
        most_traces: int,
        may_widen: bool,
    ) -> None:
        self._stream, self._source, self._may_widen, self._length = stream, source, may_widen, axes[0].n
        is_alike = source is not None and source.su == preamble.su
        is_unchanged = is_alike and origin.time and same_times(origin.time, axes[0])
        self._timing = None if is_unchanged else Timing(axes[0], axes[1], preamble)
        self._preamble = self._timing.preamble if self._timing else preamble
        if self._preamble.stated(TRACE_COUNT) not in (0, most_traces):
            self._preamble = self._preamble.with_words({TRACE_COUNT: 0})
        self._is_weighted = origin.is_weighted
        self._unweighs = (
            origin.is_weighted and source is not None and is_alike and source.format == preamble.format
        )
        self.count = 0

    def _start(self, headers: Array, samples: Floats) -> None:
        preamble, code = self._preamble, self._preamble.format
        if self._may_widen and not holds(code, _unweighed(headers, samples) if self._unweighs else samples):
            warn(f"the samples no longer fit {format_name(code)}, so they are written as floats; see format=")
            code, self._unweighs = IEEE, False
        room = headers["extensions"].shape[1] if "extensions" in (headers.dtype.names or ()) else 0
        if room < preamble.extensions * words.HEADER_BYTES:
            preamble = preamble.without_extensions()
        if self._source and self._source.extensions > preamble.extensions:
            warn("the trace header extensions are left out; they stay only in SEG-Y of the same byte order")
        self._preamble = preamble = preamble._replace(format=code).with_words({BinField.Format: code})
        self._stream.write(
            preamble.label + (preamble.with_pairs_exchanged() if preamble.paired else preamble).content
        )

    def write(self, headers: Array, samples: Floats) -> None:
        """Empty cells that are still empty are left out, and traces that were rebuilt are marked live."""
        filled = np.asarray(samples.any(axis=-1))
        kept = filled | (headers["state"] != words.ABSENT)
        headers, samples, filled = headers[kept], samples[kept], filled[kept]
        if not len(headers):
            return
        if not self.count:
            self._start(headers, samples)
        preamble, source = self._preamble, self._source
        headers["trid"][filled & (headers["state"] == words.BLANK)] = 1
        if self._unweighs:
            samples = _unweighed(headers, samples)
        elif self._is_weighted:
            headers["trwf"] = 0
        if source and source.su and not preamble.su:
            headers[list(SU_FLOAT_BYTES)][has_su_axes(headers)] = 0
        if self._timing:
            self._timing.set_words(headers, bool(source and source.is_revised))
        records = np.empty(len(headers), record_type(preamble, self._length))
        records["header"] = words.narrowed(headers, preamble.endian)
        encode(records["samples"], samples, preamble.format)
        if preamble.extensions:
            records["extensions"] = current_extensions(headers)[:, : records["extensions"].shape[1]]
            if self._timing:
                set_length(records["extensions"], np.ones(len(records), bool), self._length, preamble)
                clear_interval(records["extensions"])
        raw = records.view(np.uint8)
        if preamble.varying:
            raw = np.concatenate(list(self._own_parts(records, samples)))
        self._stream.write((raw.view(np.uint16).byteswap() if preamble.paired else raw).data)
        self.count += len(records)

    def _own_parts(self, records: Array, samples: Floats) -> Iterator[Array]:
        """The bytes that each trace had. One whose padding is no longer zero takes the full length."""
        preamble, size = self._preamble, words.HEADER_BYTES
        for row, raw in enumerate(records.view(np.uint8).reshape(len(records), -1)):
            extensions, length = own_extent(raw[: 2 * size].tobytes(), preamble)
            if not 0 < length <= self._length or samples[row, length:].any():
                length = self._length
                records["header"]["ns"][row] = length * (length <= words.LARGEST_WORD)
                if extensions:
                    set_length(records["extensions"][row : row + 1], np.ones(1, bool), length, preamble)
            yield raw[: size * (1 + extensions)]
            yield raw[size * (1 + preamble.extensions) :][: length * sample_bytes(preamble.format)]

    def finish(self) -> None:
        if not self.count:
            raise IndriError("a file would hold no traces, as its cells are all empty; check the header file")
        self._stream.write(self._preamble.trailer)


def _unweighed(headers: Array, samples: Floats) -> Floats:
    """As they were before trwf was applied."""
    with np.errstate(over="ignore"):
        stored: Floats = np.ldexp(samples, headers["trwf"][:, None])
    if not np.isfinite(stored).all():
        raise IndriError("the samples are too large to be stored under their trwf; scale them down")
    return stored
