"""The name of a file that the shell redirected, which a program is not told."""

import os
import stat
from collections import deque
from collections.abc import Iterator
from contextlib import suppress
from itertools import islice

_PROC = "/proc/self/fd"
_MOST_ENTRIES = 50_000
_LONGEST_PATH = 1024


def _told_by_system(descriptor: int) -> str | None:
    with suppress(OSError):
        return os.readlink(f"{_PROC}/{descriptor}")
    # macOS and some BSDs.
    with suppress(ImportError, AttributeError, OSError):
        import fcntl

        answer = fcntl.fcntl(descriptor, fcntl.F_GETPATH, bytes(_LONGEST_PATH))  # type: ignore[attr-defined]
        return os.fsdecode(answer.partition(b"\0")[0])
    return None


def _entries_below_here() -> Iterator[os.DirEntry[str]]:
    """The nearest first, without hidden folders."""
    folders = deque([os.curdir])
    while folders:
        with suppress(OSError), os.scandir(folders.popleft()) as entries:
            for entry in entries:
                if entry.is_dir(follow_symlinks=False) and not entry.name.startswith("."):
                    folders.append(entry.path)
                yield entry


def name_of_open_file(descriptor: int) -> str | None:
    """The path of a regular file: as the system tells it, else as found in or under this folder."""
    status = os.fstat(descriptor)
    if not stat.S_ISREG(status.st_mode):
        return None
    entries = islice(_entries_below_here(), _MOST_ENTRIES)
    told = _told_by_system(descriptor)
    for path in [told] if told else (entry.path for entry in entries if entry.inode() == status.st_ino):
        if os.path.exists(path) and os.path.samestat(os.stat(path), status):
            return os.path.normpath(path)
    return None
