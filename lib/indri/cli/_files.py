"""A program's inputs and outputs."""

import os
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import BinaryIO

import numpy as np
from numpy.typing import DTypeLike

from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri._core.pending_files import PendingFile, refuse_overwrite, refuse_unfinished
from indri._core.standard_output import standard_output
from indri.cli._parameters import Parameters
from indri.cli._source import Source
from indri.rsf import Header, Value, Writer


class Files:
    """Opens a program's files. Outputs appear when `main` returns, and none appears if it raises."""

    def __init__(self, program: str, par: Parameters, dry_run: bool = False) -> None:
        self.program = program
        self.par = par
        self.dry_run = dry_run
        self._source: Source | None = None
        self._sources: list[Source] = []
        self._inputs: list[os.stat_result] = []
        self._writers: list[Writer] = []
        self._files: list[PendingFile] = []
        self._stdout = os.fstat(1)
        self._published: list[Writer] = []

    def input(self, path: str | None = None) -> Source:
        """A named file, or standard input, whose history the outputs continue."""
        if path is None and os.isatty(0):
            raise IndriError("the input is a terminal; give a file with < in.rsf, or use a pipe")
        if path is not None:
            refuse_unfinished(path)
        reader = Source(path, zero_nan=self.par.nan == "zero")
        self._sources.append(reader)
        self._inputs += reader.files
        if path is None:
            self._source = reader
        return reader

    @property
    def history(self) -> Header:
        """The header of standard input, once that is open."""
        return self._source.header if self._source else Header()

    def protect(self, path: str) -> None:
        """Let no output replace this input, which is not RSF."""
        with suppress(OSError):
            self._inputs.append(os.stat(path))

    def output(
        self,
        axes: Sequence[Axis],
        keys: Mapping[str, Value] | None = None,
        *,
        dtype: DTypeLike = np.float32,
        path: str | None = None,
    ) -> Writer:
        """Standard output, or the file at `path`. `keys` are what an inverse will need."""
        self._check_target(path)
        writer = Writer(
            path,
            axes,
            dtype=dtype,
            keys=keys,
            history=self.history,
            program=self.program,
            binary=self.par.out if path is None else None,
            datapath=self.par.datapath,
            inputs=self._inputs,
        )
        self._writers.append(writer)
        self._check_distinct()
        return writer

    def side_output(
        self,
        path: str | None,
        axes: Sequence[Axis],
        keys: Mapping[str, Value] | None = None,
        *,
        dtype: DTypeLike = np.float32,
    ) -> Writer | None:
        """An auxiliary output, if the user named one."""
        return None if path is None else self.output(axes, keys, dtype=dtype, path=path)

    def raw_output(self, path: str | None = None) -> BinaryIO:
        """A stream for output that is not RSF."""
        self._check_target(path)
        if path is None:
            return standard_output()
        refuse_overwrite(path, self._inputs)
        self._files.append(PendingFile(path))
        self._check_distinct()
        return self._files[-1].stream

    def _check_target(self, path: str | None) -> None:
        if path is None and os.isatty(1):
            raise IndriError("the output is a terminal; send it to a file with > NAME, or into a pipe")
        if path is not None and os.path.isfile(path) and os.path.samestat(os.stat(path), self._stdout):
            raise IndriError(f"{path} is also the standard output; give each output its own name")

    def _check_distinct(self) -> None:
        files = self._files + [file for writer in self._writers for file in writer.files]
        paths = [file.path for file in files if file.is_regular]
        if repeated := {path for path in paths if paths.count(path) > 1}:
            raise IndriError(f"two outputs would share {repeated.pop()}; give each its own name")

    def publish(self, *outputs: Writer | None) -> None:
        """Put finished auxiliary files in place now, for a later program in the pipe. A failure undoes it."""
        for writer in filter(None, outputs):
            writer.publish()
            self._published.append(writer)

    def commit(self) -> None:
        for source in self._sources:
            source.report_zeroed()
        for file in self._files:
            file.flush()
        for writer in self._writers:
            writer.flush()
        sys.stdout.flush()
        for file in self._files:
            file.commit()
        # Standard output comes last: whoever sees it whole can count on the auxiliary files.
        for writer in sorted(self._writers, key=lambda writer: writer.is_standard_output):
            writer.commit(header_only=self.dry_run)

    def keep_published(self) -> None:
        for writer in self._published:
            writer.commit()

    def discard(self) -> None:
        for file in self._files:
            file.discard()
        for writer in self._writers:
            writer.discard()
        standard_output().take_back()
