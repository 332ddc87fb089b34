"""Reading a header, then its samples a piece at a time."""

import codecs
import io
import os
import stat
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from typing import Self

import numpy as np

from indri._core.arrays import Array
from indri._core.errors import IndriError, warn
from indri._core.file_kinds import START_BYTES, file_kind, wrong_kind
from indri.rsf._formats import sample_format
from indri.rsf._header import Header, size_of
from indri.rsf._open_files import name_of_open_file
from indri.rsf._paths import find_binary, has_other_header
from indri.rsf._slips import check_for_slips
from indri.rsf._text import decode, parse_float

SEPARATOR = b"\x0c\x0c\x04"
MAX_HEADER_BYTES = 16 << 20
_ASCII_CHUNK = 1 << 18


def read_header(stream: io.BufferedIOBase, source: str) -> tuple[Header, bool]:
    """The header at the start of `stream`, and whether a separator says that samples follow."""

    def foreign() -> IndriError:
        kind = file_kind(bytes(raw) + stream.read(max(START_BYTES - len(raw), 0)), source)
        if kind and kind != "RSF":
            return wrong_kind(source, kind, "RSF")
        return IndriError(f"{source} is not RSF; convert SU with sffromsegy, and raw samples with sfimport")

    raw = bytearray()
    packed = False
    # The separator counts only at the start of a line, and has no line end of its own.
    while line := stream.read(1):
        while line != SEPARATOR and SEPARATOR.startswith(line) and (more := stream.read(1)):
            line += more
        if packed := line == SEPARATOR:
            break
        raw += line if line.endswith(b"\n") else line + stream.readline(MAX_HEADER_BYTES)
        if b"\0" in raw[-4096:] and not raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
            raise foreign()
        if len(raw) > MAX_HEADER_BYTES:
            raise IndriError(f"{source} has over {MAX_HEADER_BYTES >> 20} MB of header; check that it is RSF")
    if not raw.strip():
        raise IndriError(f"{source} is empty; check the step that makes it, or see --help")
    if b"=" not in raw or file_kind(bytes(raw)) in ("HTML", "XML"):
        raise foreign()
    return Header(decode(bytes(raw)), source), packed


def is_other_file(path: str) -> bool:
    """Whether this is a file with something in it that is not RSF. A pipe cannot be tried, so it is not."""
    if not (os.path.isfile(path) and os.path.getsize(path) and os.access(path, os.R_OK)):
        return False
    with open(path, "rb") as stream:
        try:
            return not {"in", "n1"} & read_header(stream, path)[0].keys()
        except IndriError:
            return not path.endswith(".rsf")


def _words(stream: io.BufferedIOBase) -> Iterator[list[bytes]]:
    rest = b""
    while chunk := stream.read(_ASCII_CHUNK):
        words = (rest + chunk).split()
        rest = b"" if chunk[-1:].isspace() else words.pop()
        yield words
    yield rest.split()


class Reader:
    """An RSF file, or standard input when `path` is None. `read` returns successive samples."""

    def __init__(self, path: str | os.PathLike[str] | None = None) -> None:
        self.name = "the input" if path is None else os.fspath(path)
        self.files: list[os.stat_result] = []
        self.position = 0
        try:
            self._stream = self._open(0 if path is None else self.name)
        except OSError as error:
            raise IndriError(f"cannot read {self.name}: {error.strerror}; check the path") from error
        try:
            self._find_samples(name_of_open_file(0) if path is None else self.name)
        except BaseException:
            self.close()
            raise

    def _open(self, file: str | int) -> io.BufferedReader:
        stream = open(file, "rb", closefd=file != 0)  # noqa: SIM115 (closed by close)
        self.files.append(os.fstat(stream.fileno()))
        return stream

    def _find_samples(self, header_path: str | None) -> None:
        self.header, packed = read_header(self._stream, self.name)
        check_for_slips(self.header)
        binary = self.header.get("in")
        if not binary:
            raise IndriError(f"no in= in {self.name}; give an RSF header that names its samples")
        self.axes = self.header.axes
        self.size = size_of(self.axes)
        self.format = sample_format(self.header)
        self._holder = self.name
        if binary != "stdin":
            self._stream.close()
            self._holder = find_binary(binary, header_path, self.name)
            if header_path is None and has_other_header(self._holder, self.header.text):
                self._doubt_binary()
            self._stream = self._open(self._holder)
        elif not packed:
            raise self._truncated(0)
        self.seekable = stat.S_ISREG(self.files[-1].st_mode)
        self._words = chain.from_iterable(_words(self._stream))
        if self.seekable:
            least_bytes = 1 if self.format.form == "ascii" else self.format.dtype.itemsize
            held = (self.files[-1].st_size - self._stream.tell()) // least_bytes
            if held < self.size:
                raise self._truncated(held)
            if held > self.size and self.format.form != "ascii":
                self._warn_of_surplus(f"{held} samples")

    def _doubt_binary(self) -> None:
        """The header's folder is unknown. One from a pipe may be an edited copy, so that only warns."""
        doubt = (
            f"{self.name} names {self._holder}, which here belongs to another header; "
            "run the program in the folder of the input's header, and give that with <"
        )
        if stat.S_ISREG(self.files[0].st_mode):
            raise IndriError(doubt)
        warn(doubt)

    def _warn_of_surplus(self, held: str) -> None:
        sizes = " x ".join(str(axis.n) for axis in self.axes)
        warn(f"{self._holder} holds {held}, but only {sizes} are read; check n1=, n2=, ... in the header")

    def _more_follows(self) -> bool:
        """After the last sample of a text or a pipe. Never waits, since the writer may be waiting for us."""
        from select import select

        with suppress(OSError):
            if self.seekable or select([self._stream], [], [], 0)[0]:
                if self.format.form == "ascii" and self.format.dtype.itemsize > 1:
                    # `echo 1 2 n1=2 in=a.rsf > a.rsf` has its header after its samples.
                    return self.seekable and parse_float(next(self._words, b"").decode("latin-1")) is not None
                return not self.seekable and len(self._stream.peek().strip()) >= self.format.dtype.itemsize
        return False

    def _truncated(self, held: int) -> IndriError:
        return IndriError(
            f"{self.name} ends after {held} of its {self.size} samples; "
            "check the step that makes it and the header's sizes"
        )

    def read(self, count: int) -> Array:
        """The next `count` samples, flat, of the file's own type in this machine's byte order."""
        samples = self._read_ascii(count) if self.format.form == "ascii" else self._read_binary(count)
        self.position += len(samples)
        if len(samples) < count:
            raise self._truncated(self.position)
        if self.position == self.size and self._more_follows():
            self._warn_of_surplus("more samples")
        return samples

    def _read_binary(self, count: int) -> Array:
        samples = np.empty(count, self.format.stored)
        filled = self._stream.readinto(samples.view(np.uint8).data)
        return samples[: filled // samples.itemsize].astype(self.format.dtype, copy=False)

    def _read_ascii(self, count: int) -> Array:
        dtype = self.format.dtype
        if dtype.itemsize == 1:
            return self._read_ascii_bytes(count)
        try:
            if dtype.kind != "c":
                with np.errstate(over="ignore"):
                    return np.array(list(islice(self._words, count))).astype(dtype)
            parts = [float(word.removesuffix(b"i")) for word in islice(self._words, 2 * count)]
        except (ValueError, OverflowError) as error:
            raise IndriError(
                f"{self.name} has a word that is no {dtype} sample ({str(error)[-60:]}); correct it"
            ) from error
        return np.array(parts[: len(parts) // 2 * 2], np.float32).view(dtype)

    def _read_ascii_bytes(self, count: int) -> Array:
        """Madagascar writes these raw, with a line end after every eighth."""
        first, last = self.position, self.position + count
        raw = np.frombuffer(self._stream.read(count + last // 8 - first // 8), self.format.dtype)
        is_line_end = (first + first // 8 + np.arange(len(raw))) % 9 == 8
        if np.any(raw[is_line_end] != ord("\n")):
            raise IndriError(f"{self.name} does not hold its ascii bytes 8 a line; write it in native form")
        return raw[~is_line_end]

    def place_of_next(self) -> tuple[io.BufferedReader, int] | None:
        """The file and byte offset of the next sample, if the samples can be mapped from there."""
        return (self._stream, self._stream.tell()) if self.seekable and self.format.form != "ascii" else None

    def close(self) -> None:
        self._stream.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()
