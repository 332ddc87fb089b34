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
_COUNTS = ("extensions", "varying", "paired")  # Fields of a preamble that are saved where they are not zero.


class Origin(NamedTuple):
    """Each file's preamble; the time axis if the headers give just that; and whether trwf was applied."""

    preambles: tuple[Preamble, ...]
    time: Axis | None
    is_weighted: bool = False

    def as_keys(self) -> dict[str, Value]:
        keys: dict[str, Value] = {"segy_files": len(self.preambles)}
        if self.time:
            keys |= {"segy_n1": self.time.n, "segy_o1": self.time.o, "segy_d1": self.time.d}
        if self.is_weighted:
            keys["segy_weighted"] = 1
        for number, preamble in enumerate(self.preambles, 1):
            prefix = f"segy{number}"
            keys |= {
                f"{prefix}_little": int(preamble.endian == "little"),
                f"{prefix}_format": preamble.format,
            }
            keys |= {f"{prefix}_{name}": int(value) for name in _COUNTS if (value := getattr(preamble, name))}
            keys |= _packed(f"{prefix}_", preamble.content)
            for name in ("label", "trailer"):
                keys |= (
                    _packed(f"{prefix}_{name}", getattr(preamble, name)) if getattr(preamble, name) else {}
                )
        return keys


def _packed(prefix: str, content: bytes) -> dict[str, Value]:
    text = base64.b64encode(zlib.compress(content)).decode().rstrip("=")
    return {f"{prefix}{at // _CHUNK}": text[at : at + _CHUNK] for at in range(0, len(text), _CHUNK)}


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
    time = header.axis(1, "segy_") if "segy_n1" in header else None
    return Origin(preambles, time, "segy_weighted" in header)


def _damaged(header: Header) -> IndriError:
    return IndriError(f"the SEG-Y headers kept in {header.source} are damaged; run sffromsegy again")


def _unpacked(header: Header, prefix: str) -> bytes:
    chunks: list[str] = []
    while chunk := header.get(f"{prefix}{len(chunks)}"):
        chunks.append(chunk)
    try:
        return zlib.decompress(base64.b64decode("".join(chunks).encode() + b"=="))
    except (zlib.error, binascii.Error) as error:
        raise _damaged(header) from error


def _saved_preamble(header: Header, prefix: str) -> Preamble:
    content = _unpacked(header, f"{prefix}_")
    label, trailer = (
        _unpacked(header, name) if f"{name}0" in header else b""
        for name in (f"{prefix}_label", f"{prefix}_trailer")
    )
    extensions, varying, paired = (header.integer(f"{prefix}_{name}", 0) for name in _COUNTS)
    if 0 < len(content) < FILE_HEADER_BYTES or extensions < 0:
        raise _damaged(header)
    check_format(code := header.integer(f"{prefix}_format"))
    endian = "little" if header.integer(f"{prefix}_little") else "big"
    return Preamble(content, endian, code, label, trailer, extensions, bool(varying), bool(paired))
