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
    """Read NumPy, MATLAB, text, raw binary, SEG-2, SAC or miniSEED files. The last three need ObsPy.

    Two to four arrays are components, in the order given, and more are gathers. Waveforms are grouped by
    channel: pressure, vertical, east, north.

    Parameters
    ----------
    files : path or sequence of paths
        The files.
    caxis : int
        The RSF axis on which components go, from 1 for time. 0 takes the arrays as gathers.
    nan : {"refuse", "zero"}
        What to do with samples that are NaN or infinite.
    null : float, optional
        The value that marks a missing sample, which becomes 0.
    scale : float
        A factor, applied before rounding to single precision.
    **options : optional
        Further parameters of ``sfimport``. Several words are a list, or one string with commas.

        - `format`: "npy", "npz", "mat", "text", "raw", "seg2", "sac" or "mseed"; by default detected.
        - `n1`, `o1`, `d1`, `label1`, `unit1`, `n2` and so on: the axes, time first. Raw binary needs `n1`.
        - `name`: variables of a .mat or .npz file; by default its one matrix.
        - `taxis`: the array's time axis, from 0; by default the last.
        - `skip`: bytes of raw binary, or lines of text, before the samples.
        - `type`, `endian`, `trace_skip`: of raw binary, the sample type ("float32"; "ibm" for IBM floats),
          the byte order ("little", but "big" for those) and the bytes before each trace.
        - `channel`, `interleave`: the channels to take, and the components of consecutive SEG-2 traces.
        - `clock`, `resample`: False aligns waveforms by their own time zero, not by clock time, and
          parts the events in a file; and an interval in s to which all are brought.

    Returns
    -------
    indri.rsf.Dataset
        Samples shaped ([component,] x, t), with three more attributes: the files' `offset` (or None), their
        trace `headers`, and `notes` on what was chosen.

    Examples
    --------
    >>> for name, component in zip(["z.npy", "x.npy"], indri.synth(nc=2)):
    ...     np.save(name, component.T)  # a column a trace
    >>> shot = indri.import_files(["z.npy", "x.npy"], taxis=0, d1=0.004, d2=12.5)
    >>> shot.data.shape, shot.axes[1].d
    ((2, 100, 500), 12.5)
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
