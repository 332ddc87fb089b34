"""The bytes of a named file or of standard input, at any position. Pipes and archives are copied."""

import importlib
import os
import stat
import zlib
from contextlib import ExitStack
from io import BufferedIOBase, FileIO
from typing import cast

from indri._core.errors import IndriError
from indri._core.file_kinds import START_BYTES, file_kind

BLOCK_BYTES = 2 << 20
_PACKERS = {"gzip": "gzip", "bzip2": "bz2", "xz": "lzma"}
_PACKED_STARTS = (b"\x1f", b"B", b"\xfd")  # Other files are spared the search for their kind.


class InputFile:
    """The file at `path`, or standard input for None. It stays open as long as `files`.

    `status` is that of the file as named. `fault` says why it could not be unpacked to its end.
    """

    def __init__(self, files: ExitStack, path: str | None) -> None:
        self.name = "the input" if path is None else path
        self.fault: str | None = None
        try:
            self._file = files.enter_context(FileIO(0 if path is None else path, closefd=path is not None))
        except OSError as error:
            raise IndriError(f"cannot read {self.name}: {error.strerror}; check the path") from error
        self.status = os.fstat(self._file.fileno())
        if stat.S_ISFIFO(self.status.st_mode) or stat.S_ISSOCK(self.status.st_mode):
            # RSF states the number of traces before the first of them, so a pipe must be read to its end.
            self._copy(files, self._file)
        self.size = os.fstat(self._file.fileno()).st_size
        if self.read(0, 1) in _PACKED_STARTS and (kind := self.kind) in _PACKERS:
            self._unpack(files, kind)

    def _copy(self, files: ExitStack, source: FileIO | BufferedIOBase) -> None:
        import tempfile

        copy = files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._file = FileIO(copy.fileno(), closefd=False)
        # One read at a time, so that all before a fault is kept.
        read = source.read if isinstance(source, FileIO) else source.read1
        while block := read(BLOCK_BYTES):
            try:
                copy.write(block)
                copy.flush()
            except OSError as error:
                raise IndriError(
                    f"cannot copy {self.name} to {tempfile.gettempdir()}: {error.strerror}; set TMPDIR"
                ) from error

    def _unpack(self, files: ExitStack, kind: str) -> None:
        packed, packer = self._file, importlib.import_module(_PACKERS[kind])
        packed.seek(0)
        try:
            with packer.open(packed) as source:
                self._copy(files, cast(BufferedIOBase, source))
        except (OSError, EOFError, zlib.error, getattr(packer, "LZMAError", OSError)):
            self.fault = f"{self.name} is a damaged or unfinished {kind} file; copy it again"
        if self.fault and not os.fstat(self._file.fileno()).st_size:
            # The first word of an SU file can spell gzip's short mark.
            self._file, self.fault = packed, None
        self.size = os.fstat(self._file.fileno()).st_size

    def read(self, start: int, count: int) -> bytes:
        """Fewer bytes at the file's end."""
        if start >= self.size:
            return b""
        self._file.seek(start)
        return self._file.read(min(count, self.size - start))

    def read_into(self, start: int, buffer: memoryview) -> None:
        self._file.seek(start)
        while buffer:
            if not (count := self._file.readinto(buffer)):
                raise IndriError(f"{self.name} shrank while it was read; run again once it is whole")
            buffer = buffer[count:]

    @property
    def kind(self) -> str | None:
        return file_kind(self.read(0, START_BYTES), self.name)
