"""One open SEG-Y or SU file, read in blocks of traces.

The bytes are read here and not by `segyio.open`, which trusts the sizes that a damaged header gives it.
"""

import os
import re
import stat
from collections.abc import Iterator
from contextlib import ExitStack

import numpy as np
from segyio import BinField

from indri._core.arrays import Array, Doubles, Indices
from indri._core.errors import IndriError, check_choice, warn
from indri.segy._detect import detect, varying_length
from indri.segy._preamble import LONG_INTERVAL
from indri.segy._samples import check_float_kind, check_format, format_name, record_type
from indri.segy._source_files import file_mark
from indri.segy._words import NAMES, ORDERS, scaled, time_scalar, values

BLOCK_BYTES = 2 << 20
_USUAL_STEP = 4000
_EMPTY_CARD = re.compile(r"C *\d{0,2}")


class Tape:
    """The file at `path`, or standard input for None. It stays open as long as `files`."""

    def __init__(
        self, files: ExitStack, path: str | None, su: bool | None, endian: str | None, format: int | None
    ) -> None:
        check_choice("endian", endian or "big", ORDERS)
        check_format(format)
        self.name = "the input" if path is None else path
        self._storage = detect(self._open(files, path), self.name, su, endian, format)
        self.mark = file_mark(os.fstat(self._storage.descriptor))
        self.preamble, self.length = self._storage.preamble, self._storage.length
        self.count = self._storage.traces
        self.record = record_type(self.preamble.endian, self.preamble.format, self.length)
        if format is None and not self.preamble.su:
            probes = np.linspace(0, self.count - 1, min(self.count, 1 + 50_000 // self.length)).astype(
                np.intp
            )
            check_float_kind(self.read(probes)["samples"], self.preamble.format, self.name)

    def _open(self, files: ExitStack, path: str | None) -> int:
        try:
            file = files.enter_context(open(0 if path is None else path, "rb", closefd=path is not None))  # noqa: SIM115
        except OSError as error:
            raise IndriError(f"cannot read {self.name}: {error.strerror}; check the path") from error
        mode = os.fstat(file.fileno()).st_mode
        if not (stat.S_ISFIFO(mode) or stat.S_ISSOCK(mode)):
            return file.fileno()
        # RSF states the number of traces before the first of them, so a pipe must be read to its end.
        import shutil
        import tempfile

        copy = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        shutil.copyfileobj(file, copy)
        copy.flush()
        return copy.fileno()

    def read(self, traces: Indices) -> Array:
        """These records, each run of neighbours in one call."""
        records = np.empty(len(traces), self.record)
        raw, size = records.view(np.uint8).data, self.record.itemsize
        starts = np.flatnonzero(np.diff(traces, prepend=-2) != 1).tolist()
        origin = self._storage.start(0)
        for first, last in zip(starts, [*starts[1:], len(traces)], strict=False):
            part = raw[first * size : last * size]
            if os.preadv(self._storage.descriptor, [part], origin + int(traces[first]) * size) < len(part):
                raise IndriError(f"{self.name} shrank while it was read; run again once it is whole")
        return records

    def headers(self) -> Iterator[Array]:
        """All trace headers, in blocks. Detection saw only some, so each one's length is checked here."""
        first = self._storage.sampling_at(self._storage.start(0))[0]
        fixed = self.preamble.word(BinField.TraceFlag) == 1
        step = BLOCK_BYTES // self.record.itemsize + 1
        for start in range(0, self.count, step):
            headers = self.read(np.arange(start, min(start + step, self.count)))["header"]
            other = np.flatnonzero(~np.isin(headers["ns"], (0, first, self.length)))
            if other.size and not fixed:
                raise varying_length(self.name, first, start + other[0] + 1, headers["ns"][other[0]])
            yield headers

    def delays(self, headers: Array) -> Doubles:
        """The time of each trace's first sample, in seconds."""
        return scaled(headers["delrt"], time_scalar(headers, self.preamble.is_revised)) / 1000

    def interval(self, in_traces: set[int]) -> float:
        """The sample interval in seconds, given the traces' dt words."""
        found, declared = sorted(in_traces - {0}), self.preamble.word(BinField.Interval)
        if self.preamble.is_revision_2 and (bits := self.preamble.word(LONG_INTERVAL, 8)):
            exact = float(np.uint64(bits).view(np.float64))
            if 1e-6 < exact < 1e12:
                return exact / 1e6
        if len(found) > 1:
            raise IndriError(
                f"{self.name} has traces sampled at {found[0]} and at {found[1]} microseconds; "
                f"take one kind with select=dt:{found[0]}, or overrule them with dt="
            )
        step = declared or (found[0] if found else _USUAL_STEP)
        if not declared and not found:
            warn(f"{self.name} gives no sample interval, so {step / 1e6:g} s is assumed; set it with dt=")
        elif found and found[0] != step:
            warn(
                f"{self.name} is read at its binary header's interval of {step / 1e6:g} s; "
                f"give dt={found[0] / 1e6:g} to follow its trace headers"
            )
        return step / 1e6

    def describe(self) -> str:
        """The layout, the text header, and the range of each word that is not zero throughout."""
        low, high = np.full(len(NAMES), np.inf), np.full(len(NAMES), -np.inf)
        for headers in self.headers():
            table = np.array([values(headers, name) for name in NAMES])
            low, high = np.minimum(low, table.min(1)), np.maximum(high, table.max(1))
        preamble = self.preamble
        summary = (
            f"{self.name}: {'SU' if preamble.su else 'SEG-Y'}, {preamble.endian}-endian, "
            f"{format_name(preamble.format)}, {self.count} traces of {self.length} samples"
        )
        cards = [card for card in preamble.text.splitlines() if not _EMPTY_CARD.fullmatch(card)]
        ranges = [
            f"{name:8}{a:.10g}"
            + (f" to {b:.10g}" if b > a else "")
            + (f" (not used: {self.length} fits the file)" if name == "ns" and b != self.length else "")
            for name, a, b in zip(NAMES, low, high, strict=True)
            if a or b
        ]
        return "\n".join([summary, *cards, *ranges]) + "\n"
