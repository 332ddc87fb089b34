"""One open SEG-Y or SU file, read in blocks of traces.

The bytes are read here and not by `segyio.open`, which trusts the sizes that a damaged header gives it.
"""

from collections.abc import Iterator, Mapping
from contextlib import ExitStack
from dataclasses import replace

import numpy as np
from segyio import BinField

from indri._core.arrays import Array, Bools, Doubles, Indices
from indri._core.errors import IndriError, check_choice, check_range, warn
from indri.segy import _words as words
from indri.segy._angles import FOOT
from indri.segy._detect import MAX_SAMPLES, detect
from indri.segy._extensions import overrule
from indri.segy._input_file import BLOCK_BYTES, InputFile
from indri.segy._key_values import values
from indri.segy._named_words import SU_WORDS, Word, Words, parse_words
from indri.segy._samples import FORMATS, IEEE, check_format, format_name, not_finite, sample_bytes
from indri.segy._source_files import file_mark
from indri.segy._storage import Storage
from indri.segy._true_format import true_format

_HEADERS_A_BLOCK = 4096
_PROBED_SAMPLES = 50_000
_GAIN_RANGED = 4  # The obsolete format of fixed point with gain, whose first byte is zero.
_DOUBLES = np.dtype([(name, float) for name in words.NAMES])


class HeaderBlock:
    """The headers of successive traces from number `start`, given as `raw` bytes shaped (trace, byte).

    `words` are the standard ones, as overruled by an extension or by the user's own.
    """

    def __init__(self, tape: "Tape", start: int, raw: Array) -> None:
        self.start, self._tape, self._raw = start, tape, raw
        endian = tape.preamble.endian
        self.stored = self.words = raw[:, : words.HEADER_BYTES].view(words.stored_header(endian))[:, 0]
        moved = [name for name in tape.named if name in words.NAMES]
        if moved or tape.preamble.extensions:
            self.words = self.stored.astype(_DOUBLES)
        if tape.preamble.extensions:
            overrule(self.words, raw[:, words.HEADER_BYTES :], endian)
        for name in moved:
            self.words[name] = self._finite(name)

    def __len__(self) -> int:
        return len(self._raw)

    def read(self, word: Word) -> Doubles:
        return word.read(self._raw, self._tape.preamble.endian)

    def _finite(self, key: str) -> Doubles:
        found = self.read(self._tape.named[key])
        if (wild := ~(np.abs(found) < 1e20)).any():
            raise IndriError(
                f"{key} is {found[wild][0]:g} in trace {self.start + wild.argmax() + 1} of "
                f"{self._tape.name}; check its byte and type in words="
            )
        return found

    def values(self, key: str) -> Doubles:
        if key in self._tape.named and key not in words.NAMES:
            return self._finite(key)
        return values(self.words, key, self._tape.metre)


class Tape:
    """The traces of a `storage`. `named` are words beyond the standard's, and `unit` is that of lengths.

    A pass over the `headers` may find that the traces vary in length, and so change their `count`.
    """

    def __init__(self, storage: Storage, named: Mapping[str, Word], unit: str | None, is_fixed: bool) -> None:
        self.name, self.mark = storage.file.name, file_mark(storage.file.status)
        self.named = (SU_WORDS if storage.preamble.su else {}) | dict(named)
        self.unit = unit or storage.preamble.unit
        self.metre = 1 / FOOT if self.unit == "ft" else 1
        self._noted: list[Indices] = []
        self._may_vary = not is_fixed and storage.extents is None
        self._header_bytes = words.HEADER_BYTES * (1 + storage.preamble.extensions)
        for name, word in named.items():
            if word.span.stop > self._header_bytes:
                raise IndriError(
                    f"{name} lies beyond the {self._header_bytes} bytes of a header; check words="
                )
        if not named and "seg:layout" in storage.preamble.text.lower():
            warn(f"{self.name} lays out its own header words, and the standard bytes are read; check words=")
        self._take(storage)

    def _take(self, storage: Storage) -> None:
        self.storage, self.preamble = storage, storage.preamble
        self.length, self.count = storage.length, storage.traces

    def lengths(self, traces: Indices) -> Indices:
        extents = self.storage.extents
        return np.full(len(traces), self.length) if extents is None else extents[traces, 2]

    def wrong_lengths(self, block: HeaderBlock) -> Bools:
        """Which traces' ns is at odds with the others'."""
        if self.preamble.varying:
            return np.zeros(len(block), bool)
        return ~np.isin(block.stored["ns"], (0, self.storage.usual_ns, self.length & words.LARGEST_WORD))

    def _block(self, start: int, inspect: bool) -> HeaderBlock:
        traces = np.arange(start, min(start + _HEADERS_A_BLOCK, self.count))
        raw = np.empty((len(traces), self._header_bytes), np.uint8)
        step = BLOCK_BYTES // self.storage.stride + 1
        for at in range(0, len(traces), step):
            records = self.storage.read(traces[at : at + step])
            raw[at : at + step] = records.view(np.uint8).reshape(len(records), -1)[:, : self._header_bytes]
            if inspect:
                self._noted.append(start + at + not_finite(records["samples"], self.preamble.format))
        return HeaderBlock(self, start, raw)

    def suspects(self, traces: Indices) -> Bools:
        """Which of these traces may have samples that are not finite."""
        noted, step = list(self._noted), BLOCK_BYTES // self.storage.stride + 1
        for start in () if noted else range(0, len(traces), step):
            some = traces[start : start + step]
            noted.append(some[not_finite(self.storage.read(some)["samples"], self.preamble.format)])
        return np.isin(traces, np.concatenate([traces[:0], *noted]))

    def headers(self, inspect: bool = False) -> Iterator[HeaderBlock]:
        """With `inspect`, the samples are looked at on the way, which saves `suspects` a pass."""
        start = 0
        while start < self.count:
            block = self._block(start, inspect)
            # Detection saw only some headers, and unequal lengths can add up to those of equal traces.
            if self._may_vary and self.wrong_lengths(block).any():
                self._may_vary = False
                if (walk := self.storage.walked()) and walk.is_whole:
                    self._take(walk)
                    continue
            yield block
            start += len(block)


def open_tape(
    files: ExitStack,
    path: str | None,
    *,
    su: bool | None,
    endian: str | None,
    format: int | None,
    ns: int | None,
    words: Words,
    unit: str | None,
) -> Tape:
    """The file at `path`, or standard input for None. It stays open as long as `files`."""
    check_choice("endian", endian or "big", ("big", "little"))
    check_format(format)
    check_range("ns", ns, least=1, most=MAX_SAMPLES)
    named = parse_words(words)
    storage = detect(InputFile(files, path), su, endian, format, ns)
    if format is None and not storage.preamble.su:
        storage = _in_true_format(storage)
    return Tape(storage, named, unit, is_fixed=bool(ns))


def _in_true_format(storage: Storage) -> Storage:
    """Detection has settled the samples' width. Their contents settle the rest."""
    name, code = storage.file.name, storage.preamble.format
    declared = storage.preamble.word(BinField.Format)
    if sample_bytes(code) == 4:
        count = min(storage.traces, 1 + _PROBED_SAMPLES // storage.length)
        stored = storage.read(np.linspace(0, storage.traces - 1, count).astype(np.intp))["samples"]
        if declared == _GAIN_RANGED and not np.any(stored.view(stored.dtype.str[0] + "u4") >> 24):
            raise IndriError(f"{name} has samples of the obsolete format 4, which is not read; export floats")
        code = true_format(stored, code, name)
    if code != declared:
        label = f"{format_name(declared)} samples" if declared in FORMATS else f"the sample format {declared}"
        warn(
            f"{name} declares {label}, but they look like {'IEEE' if code == IEEE else format_name(code)}, "
            "and are read and would be written as that; format= overrules this"
        )
    return replace(storage, preamble=storage.preamble._replace(format=code))
