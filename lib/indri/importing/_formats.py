"""Which reader a file needs."""

import os
import stat

from indri._core.errors import IndriError
from indri._core.file_kinds import START_BYTES, file_kind, wrong_kind

WAVEFORMS = {"seg2": "SEG-2", "sac": "SAC", "mseed": "miniSEED"}
FORMATS = ("npy", "npz", "mat", "text", "raw", *WAVEFORMS)

_BY_KIND = {"NumPy": "npy", "MATLAB": "mat", "text": "text"} | {kind: key for key, kind in WAVEFORMS.items()}
# For MATLAB's version 4, which has no mark, and for files whose writers left theirs out.
_BY_SUFFIX = {
    "mat": "mat",
    "sac": "sac",
    "mseed": "mseed",
    "miniseed": "mseed",
    "seg2": "seg2",
    "sg2": "seg2",
}
# Bare samples can match these short marks by chance.
_WEAKLY_MARKED = ("SEG-D", "GSSI DZT")


def format_of(path: str, stated: str | None, *, has_sizes: bool) -> str:
    """The stated format, else the one that the file shows. Only raw binary needs the sizes of its axes."""
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):
            raise IndriError(f"{path} is a folder or a stream; name the files themselves")
        with open(path, "rb") as file:
            start = file.read(START_BYTES)
    except OSError as error:
        raise IndriError(f"cannot read {path}: {error.strerror}; check the path") from error
    if not start:
        raise IndriError(f"{path} is empty; check the step that wrote it")
    kind = file_kind(start)
    if stated or kind in _BY_KIND:
        return stated or _BY_KIND[kind or ""]
    if kind == "zip" and b".npy" in start[:300]:
        return "npz"
    if start.startswith(b"\x80") and b"numpy" in start[:64]:
        raise IndriError(f"{path} is a pickle, which could run code; save the array with numpy.save")
    if kind and not (has_sizes and kind in _WEAKLY_MARKED):
        refusal = wrong_kind(path, kind, "a format to import")
        raise IndriError(f"{refusal}, or give format=raw") if has_sizes else refusal
    return "raw" if has_sizes else _BY_SUFFIX.get(path.lower().rpartition(".")[2], "raw")
