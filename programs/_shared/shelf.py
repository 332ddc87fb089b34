"""Scratch storage for programs that pass over a line more than once."""

import os
import pickle
import threading
from collections.abc import Hashable
from tempfile import SpooledTemporaryFile
from typing import Any, Self

from indri.cli import Job
from indri.rsf import HERE, find_datapath

_MOST_IN_MEMORY = 32 << 20


class Shelf:
    """Items by key: in memory while they are few, then in a nameless file under TMPDATAPATH or DATAPATH."""

    def __init__(self, job: Job) -> None:
        folder = os.path.dirname(os.environ.get("TMPDATAPATH") or find_datapath(job.par.datapath)) or HERE
        self._file = SpooledTemporaryFile(min(job.memory_limit // 8, _MOST_IN_MEMORY) + 1, dir=folder)  # noqa: SIM115
        self._places: dict[Hashable, tuple[int, int]] = {}
        self._lock = threading.Lock()

    def __getitem__(self, key: Hashable) -> Any:
        with self._lock:
            self._file.seek(self._places[key][0])
            return pickle.load(self._file)

    def __setitem__(self, key: Hashable, item: Any) -> None:
        """An item takes the room of the one that it replaces, if it fits."""
        packed = pickle.dumps(item, pickle.HIGHEST_PROTOCOL)
        with self._lock:
            if len(packed) > self._places.get(key, (0, 0))[1]:
                self._places[key] = self._file.seek(0, os.SEEK_END), len(packed)
            self._file.seek(self._places[key][0])
            self._file.write(packed)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self._file.close()
