"""`sfimport` as one call."""

import os
from collections.abc import Sequence
from typing import Any

import numpy as np

from indri._core.arrays import Array
from indri.importing._assembly import AXIS_KEYS, Assembly
from indri.importing._reading import Options
from indri.rsf import Dataset, Header, format_pair, shape_of

Path = str | os.PathLike[str]


class Imported(Dataset):
    """A `Dataset` with the files' `offset` (or None), trace `headers`, and `notes` on what was chosen."""

    def __init__(self, data: Array, assembly: Assembly) -> None:
        text = "\n".join(format_pair(key, value) for key, value in assembly.keys.items())
        super().__init__(data, assembly.axes, Header(text))
        self.offset, self.headers, self.notes = assembly.offset, assembly.headers, assembly.notes


def import_files(
    files: Path | Sequence[Path],
    *,
    caxis: int = 3,
    nan: str = "refuse",
    null: float | None = None,
    scale: float = 1.0,
    **options: Any,
) -> Imported:
    """Read NumPy, MATLAB, text, raw binary, SEG-2, SAC or miniSEED files as ([component,] x, t) samples.

    Options are the parameters of `sfimport`, such as `name`, `taxis`, `d1`, `n1`, `type` and `channel`.
    Those that take several words take a list, or one string with commas.

        shot = indri.import_files(["z.npy", "x.npy"], taxis=0, d1=0.002, d2=10)
        cleaned = indri.qssa(shot)
    """
    paths = [os.fspath(path) for path in ([files] if isinstance(files, str | os.PathLike) else files)]
    stated = {key: value for key in AXIS_KEYS if (value := options.pop(key, None)) is not None}
    for key in {"name", "channel", "interleave"} & options.keys():
        words = options[key] or ()
        options[key] = tuple(words.split(",") if isinstance(words, str) else words)
    assembly = Assembly(paths, Options(**options), stated, caxis)
    data = np.empty(shape_of(assembly.axes), assembly.dtype)
    traces, first = data.reshape(-1, data.shape[-1]), 0
    for block in assembly.blocks(nan, null, scale):
        traces[first : first + len(block)] = block
        first += len(block)
    return Imported(data, assembly)
