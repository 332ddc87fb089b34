"""Why no layout fits a file."""

from collections.abc import Sequence

from segyio import BinField

from indri._core.errors import IndriError
from indri._core.file_kinds import wrong_kind
from indri.segy._input_file import InputFile
from indri.segy._preamble import FILE_HEADER_BYTES, Preamble, is_text
from indri.segy._samples import FORMATS
from indri.segy._storage import Storage
from indri.segy._words import HEADER_BYTES


class UnreadableError(IndriError):
    """A refusal that comes with what could be made out: the file's `preamble`, and its whole traces
    or else the bytes of its first trace header.
    """

    def __init__(
        self,
        message: str,
        preamble: Preamble | None = None,
        storage: Storage | None = None,
        first_header: bytes = b"",
    ) -> None:
        super().__init__(message)
        self.preamble, self.storage, self.first_header = preamble, storage, first_header


def _is_cut(storage: Storage) -> bool:
    if storage.traces < 2:
        return not storage.preamble.su
    return storage.agreement > 0.5 or (storage.headers_line_up and not storage.usual_ns)


def _cut_short(file: InputFile, readings: Sequence[Storage]) -> Storage | None:
    """The reading that holds until the file's end comes too soon."""
    alike = [reading for reading in readings if _is_cut(reading)]
    walks = [walk for walk in map(Storage.walked, readings) if walk and walk.end - walk.stop < walk.stride]
    sure = [reading for reading in alike if reading.agreement == 1]
    return next(iter(sure or [walk for walk in walks if walk.traces > 3] or alike), None)


def diagnosis(file: InputFile, heads: Sequence[Preamble], readings: Sequence[Storage]) -> IndriError:
    """`heads` are the file's first bytes as SEG-Y in each byte order; `readings` were tried."""
    name, kind = file.name, file.kind
    cut = _cut_short(file, readings)
    is_ours = file.fault or (cut and cut.traces > 1 and cut.agreement == 1)
    if kind == "text" and file.read(0, 3) in (b"C 1", b"C01", b"C1 "):
        kind = "SEG-Y"
    if kind and kind != "SEG-Y" and not is_ours:
        return wrong_kind(name, kind, "SEG-Y or SU")
    head = min(heads, key=lambda head: head.word(BinField.Format), default=None)
    if cut:
        cut = cut.completed()
        head = cut.preamble
    if file.fault:
        message = file.fault
    elif cut and cut.first >= file.size:
        message = f"{name} has headers but no traces; copy it again"
    elif cut:
        keep = f", or keep its first {cut.stop} bytes" if cut.traces else ""
        message = f"{name} is cut short in trace {cut.traces + 1}; copy it again{keep}"
        if cut.preamble.su and cut.agreement < 0.5:
            # Bare samples can pass for a few SU traces of random lengths.
            message = f"{name} is not whole SEG-Y or SU; copy it again, or read bare samples with sfimport"
    elif head and kind == "SEG-Y" and head.format not in FORMATS:
        message = (
            f"{name} has samples of format {head.format}, which is not read; give format=, or export floats"
        )
    else:
        message = (
            f"{name} is not whole SEG-Y or SU, as its size and headers disagree; see info=y, then give "
            "ns=, format=, endian= or su=, or read bare samples with sfimport"
        )
    if not cut and kind != "SEG-Y" and not (head and (head.format in FORMATS or is_text(head.content))):
        return IndriError(message)
    first = cut.first if cut else FILE_HEADER_BYTES
    return UnreadableError(message, head, cut, file.read(first, HEADER_BYTES))
