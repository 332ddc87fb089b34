"""What kind of file this is, by its first bytes, and what to do with one that a program cannot read."""

import math
import re
import struct

from indri._core.errors import IndriError

START_BYTES = 4096  # As much as `file_kind` looks at.

_SIGNATURES = {
    "NumPy": rb"\x93NUMPY",
    "MATLAB": rb"MATLAB \d\.\d MAT-file",
    "HDF5": rb"(.{512}|.{1024}|.{2048})?\x89HDF\r\n",
    "netCDF": rb"CDF[\x01\x02\x05]",
    "TDMS": rb"TDSm",
    "ZGY": rb"VBS\x00",
    "DLIS": rb"[ \d]{4}V1\.\d\dRECORD",
    "gzip": rb"\x1f\x8b\x08",
    "bzip2": rb"BZh[1-9]1AY&SY",
    "xz": rb"\xfd7zXZ\x00",
    "Zstandard": rb"\x28\xb5\x2f\xfd",
    "zip": rb"PK(\x03\x04|\x05\x06)",
    "7z": rb"7z\xbc\xaf\x27\x1c",
    "RAR": rb"Rar!\x1a\x07",
    "tar": rb".{257}ustar[\x00 ]",
    "PDF": rb"%PDF-",
    "PNG": rb"\x89PNG\r\n",
    "JPEG": rb"\xff\xd8\xff[\xdb\xe0-\xef]",
    "TIFF": rb"II\*\x00|MM\x00\*",
    "a Git LFS pointer": rb"version https://git-lfs",
    "HTML": rb"(\xef\xbb\xbf)?\s*(<!--.*?-->\s*)?<(?i:!doctype html|html|head)",
    "XML": rb"(\xef\xbb\xbf)?\s*<\?xml",
    "SEG-2": rb"\x55\x3a\x01\x00|\x3a\x55\x00\x01",
    "miniSEED": rb"[\d ]{5}\d([DRQM][ \x00].{12}(\x07.|.\x07|\x08.|.\x08)|V[ *]0)|MS\x03",
    # A storage label, or a format code followed by a year, day and hour, all in decimal digits.
    "SEG-D": rb"[ \d]{4}SD\d\.\d|"
    rb"..\x80[\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80].{9}[\x00-\x23][\x00-\x59]{2}",
    "GSSI DZT": rb"\xff[\x00-\x0f\xff].{4}[\x08\x10\x20]\x00",
}
_RSF_KEY = re.compile(rb"(?<!\S)(n1|in|data_format)=")
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1c-\x1f]")
_END_OF_RSF_HEADER = b"\x0c\x0c\x04"
_SEGY_FORMAT = re.compile(rb"\x00[\x01-\x0c\x0f\x10]|[\x01-\x0c\x0f\x10]\x00")
# These have no mark of their own.
_SUFFIXES = {"rd3": "MALA RD3", "rd7": "MALA RD7", "dt1": "pulseEKKO DT1", "dzt": "GSSI DZT"}

_REMEDIES = {
    ("SEG-Y",): "read it with sffromsegy",
    ("RSF",): "give it to the programs as it is, or write SEG-Y from it with sftosegy",
    ("NumPy", "MATLAB", "SEG-2", "SAC", "miniSEED"): "read it with sfimport",
    ("text",): "if it holds columns of samples, read it with sfimport",
    ("HDF5", "netCDF", "TDMS"): "save its array as .npy, and read that with sfimport",
    ("gzip", "bzip2", "xz", "Zstandard", "zip", "7z", "RAR", "tar"): "unpack it first",
    ("a Git LFS pointer",): "fetch the data with git lfs pull",
    ("HTML", "XML"): "a download may have saved a page in place of the data, so fetch them again",
    ("PDF", "PNG", "JPEG", "TIFF"): "it holds no traces, so check the name",
}


def _is_sac(start: bytes) -> bool:
    """A positive interval, header version 6 or 7, and a count of samples."""
    headers = (struct.unpack_from(order + "f300xi8xi", start) for order in "<>" if len(start) >= 632)
    return any(0 < step < math.inf and version in (6, 7) and count > 0 for step, version, count in headers)


def _is_segy(start: bytes) -> bool:
    """A text header in EBCDIC or ASCII, then a code of a sample format."""
    texts = (start[:3200].decode(code, "replace") for code in ("cp037", "ascii"))
    legible = max(len(re.findall(r"[\0\r\n -~]", text)) for text in texts)
    return legible > 3100 and bool(_SEGY_FORMAT.fullmatch(start[3224:3226]))


def file_kind(start: bytes, name: str = "") -> str | None:
    """The format's usual name, such as "NumPy" or "SEG-2", given the first `START_BYTES` of a file.

    SU and raw binary have no mark, and give None. Their bytes can match a short mark by chance, so a reader
    of those tries its own format first. The file's `name` counts only where the bytes say nothing.
    """
    start = start[:START_BYTES]
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, start, re.DOTALL):
            return kind
    if _is_segy(start):
        return "SEG-Y"
    if _is_sac(start):
        return "SAC"
    text = start.partition(_END_OF_RSF_HEADER)[0]
    if text and not _CONTROL.search(text) and text.count(0xFF) < len(text) / 2:
        return "RSF" if _RSF_KEY.search(text) else "text"
    if start.startswith((b"\xff\xfe", b"\xfe\xff")) and start[2:].count(0) > len(start) / 3:
        return "text"
    return _SUFFIXES.get(name.lower().rpartition(".")[2])


def wrong_kind(name: str, kind: str, wanted: str) -> IndriError:
    """The refusal of the file `name`, of a `kind` from `file_kind`, by a reader of `wanted`."""
    remedies = (remedy for kinds, remedy in _REMEDIES.items() if kind in kinds)
    remedy = next(remedies, "export it as SEG-Y from the software that made it")
    return IndriError(f"{name} is {kind}, not {wanted}; {remedy}")
