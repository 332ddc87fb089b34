"""What writing needs to know of the files that were read, and its form as keys of an RSF header."""

import base64
import binascii
import os
import zlib
from typing import NamedTuple

from indri._core.axis import Axis
from indri._core.errors import IndriError
from indri.rsf import Header, Value
from indri.segy._preamble import FILE_HEADER_BYTES, Preamble
from indri.segy._samples import check_format

_CHUNK = 960  # Madagascar cuts long lines.


class Origin(NamedTuple):
    """Each file's preamble, and the time axis if it is just as the headers give it."""

    preambles: tuple[Preamble, ...]
    time: Axis | None

    def as_keys(self) -> dict[str, Value]:
        keys: dict[str, Value] = {"segy_files": len(self.preambles)}
        if self.time:
            keys |= {"segy_n1": self.time.n, "segy_o1": self.time.o, "segy_d1": self.time.d}
        for number, (content, endian, code) in enumerate(self.preambles, 1):
            text = base64.b64encode(zlib.compress(content)).decode().rstrip("=")
            keys |= {f"segy{number}_little": int(endian == "little"), f"segy{number}_format": code}
            keys |= {
                f"segy{number}_{at // _CHUNK}": text[at : at + _CHUNK] for at in range(0, len(text), _CHUNK)
            }
        return keys


def file_mark(status: os.stat_result) -> str:
    """Stays with a file under any name or link, and passes neither to a copy nor to a later file."""
    return f"{zlib.crc32(f'{status.st_ino} {status.st_size} {status.st_mtime_ns}'.encode()):08x}"


def refuse_source(path: str, history: Header) -> None:
    """Keep an output from replacing a file that `sffromsegy` read, however many programs ago."""
    if os.path.isfile(path) and file_mark(os.stat(path)) in history.get("segy_source", "").split(","):
        raise IndriError(
            f"writing {path} would destroy the file that these data were read from; "
            "choose another name, and rename it afterwards if you mean to replace the original"
        )


def saved_origin(header: Header) -> Origin:
    """The inverse of `Origin.as_keys`. A header file of Madagascar's own gives no preambles."""
    preambles = tuple(_saved_preamble(header, f"segy{i + 1}") for i in range(header.integer("segy_files", 0)))
    return Origin(preambles, header.axis(1, "segy_") if "segy_n1" in header else None)


def _saved_preamble(header: Header, prefix: str) -> Preamble:
    damaged = IndriError(f"the SEG-Y headers kept in {header.source} are damaged; run sffromsegy again")
    chunks: list[str] = []
    while chunk := header.get(f"{prefix}_{len(chunks)}"):
        chunks.append(chunk)
    try:
        content = zlib.decompress(base64.b64decode("".join(chunks).encode() + b"=="))
    except (zlib.error, binascii.Error) as error:
        raise damaged from error
    if 0 < len(content) < FILE_HEADER_BYTES:
        raise damaged
    check_format(code := header.integer(f"{prefix}_format"))
    return Preamble(content, "little" if header.integer(f"{prefix}_little") else "big", code)
