"""Output files that appear whole or not at all."""

import os
from abc import ABC, abstractmethod
from collections.abc import Iterable
from contextlib import suppress
from typing import Self

from indri._core.errors import IndriError

_PARTIAL, _PREVIOUS = ".partial-", ".previous-"


def refuse_overwrite(path: str, inputs: Iterable[os.stat_result]) -> None:
    if os.path.isfile(path) and any(os.path.samestat(os.stat(path), status) for status in inputs):
        raise IndriError(f"writing {path} would destroy an input; choose another output name")


def refuse_unfinished(path: str) -> None:
    """Stop a program from reading an old file while an earlier one in its pipe is making the new."""
    if os.name != "posix":
        # There signal 0 would stop the other process, not ask after it.
        return
    folder, name = os.path.split(os.path.realpath(path))
    with suppress(OSError):
        for other in os.listdir(folder):
            process = other.removeprefix(name + _PARTIAL)
            if process != other and process.isdecimal():
                with suppress(ProcessLookupError):
                    os.kill(int(process), 0)
                    raise IndriError(f"{path} is still being written; make it in a command of its own first")


class Transaction(ABC):
    """As a context manager, commits unless the block raises, and leaves nothing unfinished behind."""

    @abstractmethod
    def commit(self) -> None: ...

    @abstractmethod
    def discard(self) -> None:
        """Remove what has not been committed."""

    def __enter__(self) -> Self:
        return self

    def __exit__(self, kind: object, *exception: object) -> None:
        try:
            if kind is None:
                self.commit()
        finally:
            self.discard()


class PendingFile(Transaction):
    """A file written under a temporary name. `commit` puts it in place; until then `path` is untouched.

    Devices and pipes are written directly.
    """

    def __init__(self, path: str) -> None:
        self.is_regular = os.path.isfile(path) or not os.path.exists(path)
        self.path = os.path.realpath(path) if self.is_regular else path
        self.partial = f"{self.path}{_PARTIAL}{os.getpid()}" if self.is_regular else path
        self._previous = f"{self.path}{_PREVIOUS}{os.getpid()}"
        self._published = False
        try:
            self.stream = open(self.partial, "wb")  # noqa: SIM115 (closed by commit or discard)
        except OSError as error:
            raise IndriError(f"cannot write {path}: {error.strerror}; check the path") from error

    def flush(self) -> None:
        if not self.stream.closed:
            self.stream.flush()

    def publish(self) -> None:
        """Put the file in place before the commit, keeping what it replaces for `discard` to restore."""
        self.stream.close()
        if self.is_regular and not self._published:
            with suppress(FileNotFoundError):
                os.replace(self.path, self._previous)
            self._published = True
            os.replace(self.partial, self.path)

    def commit(self) -> None:
        self.stream.close()
        if self._published:
            self._published = False
            _remove(self._previous)
        elif self.is_regular:
            os.replace(self.partial, self.path)

    def discard(self) -> None:
        # Closing flushes, which fails again on a full disk.
        with suppress(OSError):
            self.stream.close()
        if self._published:
            self._published = False
            _remove(self.path)
            with suppress(FileNotFoundError):
                os.replace(self._previous, self.path)
        if self.is_regular:
            _remove(self.partial)


def _remove(path: str) -> None:
    with suppress(FileNotFoundError):
        os.remove(path)
