"""Where a file's traces lie: one reading of its layout, how well the headers bear it out, and the records."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from segyio import TraceField

from indri._core.arrays import Array, Indices
from indri.segy._extensions import own_extent
from indri.segy._input_file import InputFile
from indri.segy._preamble import Preamble, exchange_pairs
from indri.segy._samples import record_type, sample_bytes
from indri.segy._words import HEADER_BYTES, LARGEST_WORD

_PROBES = 64
_MOST_INTERVALS = 16


@dataclass(frozen=True, eq=False)
class Storage:
    """Traces of `length` samples from byte `first` of the `file` to byte `end`.

    Where traces vary, `length` is the greatest, and `extents` has each one's first byte, number of further
    headers and length.
    """

    file: InputFile
    preamble: Preamble
    first: int
    end: int
    length: int
    extents: Indices | None = None

    def _bytes(self, extensions: int, length: int) -> int:
        return HEADER_BYTES * (1 + extensions) + length * sample_bytes(self.preamble.format)

    @cached_property
    def stride(self) -> int:
        return self._bytes(self.preamble.extensions, self.length)

    @property
    def traces(self) -> int:
        return max(self.end - self.first, 0) // self.stride if self.extents is None else len(self.extents)

    @property
    def stop(self) -> int:
        """The byte after the last whole trace."""
        if self.extents is None:
            return self.first + self.traces * self.stride
        start, extensions, length = self.extents[-1].tolist()
        return int(start) + self._bytes(extensions, length)

    @property
    def is_whole(self) -> bool:
        return self.traces > 0 and self.stop == self.end

    def headers_at(self, start: int) -> bytes:
        """The trace header that starts at this byte, and its first extension."""
        raw = self.file.read(start, HEADER_BYTES * (1 + bool(self.preamble.extensions)))
        return exchange_pairs(raw) if self.preamble.paired else raw

    @cached_property
    def _probed(self) -> tuple[Counter[int], Counter[int]]:
        """How often each ns and each dt occurs, in headers spread over the file."""
        probes = {*range(min(self.traces, 4)), *range(self.traces - 1, 0, -(self.traces // _PROBES + 1))}
        headers = [
            self.preamble._replace(content=self.headers_at(self.first + i * self.stride)) for i in probes
        ]
        lengths = Counter(header.word(TraceField.TRACE_SAMPLE_COUNT) for header in headers)
        return lengths, Counter(header.word(TraceField.TRACE_SAMPLE_INTERVAL) for header in headers)

    @property
    def usual_ns(self) -> int:
        return self._probed[0].most_common(1)[0][0]

    @property
    def agreement(self) -> float:
        """The share of the headers whose ns is this length, as far as two bytes hold it."""
        lengths = self._probed[0]
        return lengths[self.length & LARGEST_WORD or -1] / max(lengths.total(), 1)

    @property
    def headers_line_up(self) -> bool:
        """Whether headers spread over the file agree on ns, or on dt where lengths are declared fixed."""
        lengths, steps = map(set, self._probed)
        if self.preamble.su:
            return lengths == {self.length}
        fixed = self.preamble.is_fixed and len(steps) == 1 and 0 not in steps
        return fixed or len(lengths) == 1 or lengths == {0, self.length}

    @property
    def mostly_line_up(self) -> bool:
        """Whether they would, but for some damaged ones."""
        lengths = self._probed[0]
        return lengths.total() > 1 and self.agreement >= 0.5 and lengths[self.length & LARGEST_WORD] > 1

    def walked(self) -> "Storage | None":
        """The reading in which each trace's own headers lead to the next, as far as the traces are whole."""
        extents: list[tuple[int, int, int]] = []
        start, steps = self.first, set()
        while start + HEADER_BYTES <= self.end:
            raw = self.headers_at(start)
            extensions, length = own_extent(raw, self.preamble)
            # Any bytes give some length, but only trace headers keep to a few intervals.
            steps.add(raw[TraceField.TRACE_SAMPLE_INTERVAL - 1 :][:2])
            if len(steps) > min(_MOST_INTERVALS, 2 + len(extents) // 2):
                return None
            if not length or start + self._bytes(extensions, length) > self.end:
                break
            extents.append((start, extensions, length))
            start += self._bytes(extensions, length)
        table = np.array(extents, np.intp).reshape(-1, 3)
        if not np.any(table[:, 1] != self.preamble.extensions) and len(np.unique(table[:, 2])) < 2:
            return None
        # A damaged ns can leap whole traces of a file in which all are alike.
        if self.is_whole and self.mostly_line_up and not np.any((table[:, 0] - self.first) % self.stride):
            return None
        varying = self.preamble._replace(varying=True)
        return replace(self, preamble=varying, length=int(table[:, 2].max()), extents=table)

    def completed(self) -> "Storage":
        """With all bytes around the traces in the preamble. Detection needs only the first 3600."""
        if self.preamble.su:
            return self
        skipped = len(self.preamble.label) + len(self.preamble.content)
        content = self.preamble.content + self.file.read(skipped, max(self.first - skipped, 0))
        trailer = self.file.read(self.end, self.file.size)
        return replace(self, preamble=self.preamble._replace(content=content, trailer=trailer))

    def read(self, traces: Indices) -> Array:
        """These records, with zeros where a trace has fewer headers or samples than the most."""
        record = record_type(self.preamble, self.length)
        records = (np.empty if self.extents is None else np.zeros)(len(traces), record)
        raw, size = records.view(np.uint8).data, record.itemsize
        if self.extents is None:
            runs = np.flatnonzero(np.diff(traces, prepend=-2) != 1).tolist()
            for first, last in zip(runs, [*runs[1:], len(traces)], strict=False):
                self.file.read_into(self.first + int(traces[first]) * size, raw[first * size : last * size])
        else:
            samples = self._bytes(self.preamble.extensions, 0)
            for row, (start, extensions, length) in enumerate(self.extents[traces].tolist()):
                headers, own = self._bytes(extensions, 0), raw[row * size :]
                self.file.read_into(start, own[:headers])
                self.file.read_into(
                    start + headers, own[samples:][: self._bytes(extensions, length) - headers]
                )
        if self.preamble.paired:
            records.view(np.uint16).byteswap(inplace=True)
        return records
