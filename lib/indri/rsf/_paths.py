"""Where a header's samples are found, and where new ones go."""

import os
from contextlib import suppress

from indri._core.errors import IndriError
from indri._core.machine import host_name
from indri.rsf._text import decode

HERE = "./"


def _datapath_in_file(path: str) -> str | None:
    """A .datapath file holds `datapath=PREFIX`, then lines `HOST datapath=PREFIX` that win on that host."""
    try:
        with open(path, encoding="utf-8-sig", errors="surrogateescape") as file:
            lines = [line.partition("datapath=") for line in file if "datapath=" in line]
    except OSError:
        return None
    prefixes = {host.strip(): prefix.strip().strip('"') for host, _, prefix in lines}
    return prefixes.get(host_name()) or prefixes.get("")


def find_datapath(given: str | None = None) -> str:
    """The prefix of new binaries: `given`, ./.datapath, $DATAPATH, ~/.datapath, or this folder."""
    return (
        given
        or _datapath_in_file(".datapath")
        or os.environ.get("DATAPATH")
        or _datapath_in_file(os.path.expanduser("~/.datapath"))
        or HERE
    )


def find_binary(named: str, header_path: str | None, source: str) -> str:
    """The file that `in=` means: as Madagascar takes it, else beside a header that has moved."""
    with suppress(UnicodeError):
        # A name that is not UTF-8 was read from the header as Latin-1.
        if not os.path.exists(named) and os.path.exists(raw := os.fsdecode(named.encode("latin-1"))):
            named = raw
    places = [named]
    if header_path is not None:
        folder, name = os.path.split(header_path)
        beside = os.path.join(folder, os.path.basename(named))
        places += [os.path.join(folder, named), beside]
        # sub/a.rsf saying ./a.rsf@ means its own binary, not that of another a.rsf in this folder.
        if not os.path.isabs(named) and os.path.basename(named) == f"{name}@":
            places.insert(0, beside)
    for path in places:
        if os.path.exists(path) and not os.path.isdir(path):
            return path
    raise IndriError(f"{source} keeps its samples in {named}, which is missing; restore it or correct in=")


def has_other_header(binary: str, text: str) -> bool:
    """Whether `binary` is ./NAME@, and ./NAME is a header of which `text` is no copy or continuation."""
    if not (binary.startswith(HERE) and binary.endswith("@") and os.path.isfile(binary[:-1])):
        return False
    with open(binary[:-1], "rb") as file:
        return decode(file.read(len(text.encode()) + 1)).strip() not in text


def place_binary(header_path: str, datapath: str, program: str) -> str:
    """The path for a new header's samples.

    DATAPATH + the header's path + `@`, which is what `scons -c` deletes. Where no such folder exists,
    a random name under DATAPATH as in Madagascar; with no DATAPATH, always beside the header.
    """
    folder, name = os.path.split(header_path)
    absolute = os.path.join(os.path.realpath(folder), name)
    # Not relpath, which fails from one Windows drive to another.
    relative = absolute.removeprefix(os.path.join(os.path.realpath(os.curdir), ""))
    inside = relative != absolute
    if datapath == HERE:
        return f"{HERE}{relative}@" if inside else f"{absolute}@"
    if not os.path.isdir(os.path.dirname(datapath) or HERE):
        raise IndriError(f"the folder of DATAPATH {datapath} does not exist; create it or change DATAPATH")
    if inside and os.path.isdir(os.path.dirname(datapath + relative) or HERE):
        return f"{datapath}{relative}@"
    return f"{datapath}{program}{os.urandom(3).hex()}"
