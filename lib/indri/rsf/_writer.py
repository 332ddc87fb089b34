"""Writing a header and its samples, so that an unfinished file never looks whole."""

import os
import re
from collections.abc import Mapping, Sequence
from typing import BinaryIO

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.pending_files import PendingFile, Transaction, refuse_overwrite
from indri._core.standard_output import standard_output
from indri.rsf._formats import type_name
from indri.rsf._header import Header, axis_keys, extended, size_of
from indri.rsf._open_files import name_of_open_file
from indri.rsf._paths import find_datapath, place_binary
from indri.rsf._reader import SEPARATOR
from indri.rsf._text import Value


class Writer(Transaction):
    """An RSF file in native form, or standard output when `path` is None.

    Pipes, devices and `binary="stdout"` get the samples packed after the header. Files get a pair, whose
    binary is `binary` or follows DATAPATH, and whose header is written last. The header is `history`
    followed by `axes` and `keys`. No file among `inputs` is ever replaced.
    """

    def __init__(
        self,
        path: str | None,
        axes: Sequence[Axis],
        *,
        dtype: DTypeLike = np.float32,
        keys: Mapping[str, Value] | None = None,
        history: Header | None = None,
        program: str = "python",
        binary: str | None = None,
        datapath: str | None = None,
        inputs: Sequence[os.stat_result] = (),
    ) -> None:
        self.axes = tuple(axes)
        self.dtype = np.dtype(dtype)
        self.left = size_of(axes)
        self.files: list[PendingFile] = []
        self.is_standard_output = path is None

        is_file = path is not None and (os.path.isfile(path) or not os.path.exists(path))
        header_path = path if is_file else name_of_open_file(1) if path is None else None
        if header_path is None or binary == "stdout":
            binary = None
        elif binary is None:
            binary = place_binary(header_path, find_datapath(datapath), program)
        if binary is not None and re.search(r'["\x00-\x1f]', binary):
            raise IndriError(f"a header cannot name the file {binary!r}; choose a plainer name")
        if binary and header_path and os.path.realpath(binary) == os.path.realpath(header_path):
            raise IndriError(f"{binary} cannot be both header and binary; give out=stdout to pack them")
        self._packed = binary is None

        history = history or Header()
        storage: dict[str, Value] = {
            "data_format": f"native_{type_name(dtype)}",
            "esize": self.dtype.itemsize,
            "in": binary or "stdin",
        }
        text = extended(history, program, {**(keys or {}), **axis_keys(axes, history), **storage})
        self._header = text.encode(errors="surrogateescape") + (b"\n" + SEPARATOR if self._packed else b"")

        try:
            for name in filter(None, (binary, path)):
                refuse_overwrite(name, inputs)
                self.files.append(PendingFile(name))
        except BaseException:
            self.discard()
            raise
        self._header_stream: BinaryIO = self.files[-1].stream if path else standard_output()
        self._sample_stream = self._header_stream if self._packed else self.files[0].stream

    def write(self, samples: ArrayLike) -> None:
        """Append samples in file order, cast to the file's type."""
        flat = np.ascontiguousarray(samples, self.dtype).reshape(-1)
        if flat.size > self.left:
            raise RuntimeError("more samples were written than the header declares")
        if self._packed:
            self._write_header()
        self._sample_stream.write(flat.view(np.uint8).data)
        self.left -= flat.size

    def _write_header(self) -> None:
        if self._header:
            self._header_stream.write(self._header)
            self._header = b""

    def flush(self) -> None:
        """Meet a full disk now, before any file of this run is put in place."""
        for file in self.files:
            file.flush()

    def _finish(self, header_only: bool) -> None:
        if self.left and not header_only:
            raise RuntimeError("fewer samples were written than the header declares")
        self.flush()
        self._write_header()

    def publish(self) -> None:
        """Put the files in place now. Until the commit, `discard` still restores those that they replace."""
        self._finish(header_only=False)
        for file in self.files:
            file.publish()

    def commit(self, *, header_only: bool = False) -> None:
        self._finish(header_only)
        for file in self.files:
            file.commit()

    def discard(self) -> None:
        for file in self.files:
            file.discard()
