"""Where a header's samples are found, and where new ones go."""

import os
import stat

from indri._core.errors import IndriError

HERE = "./"


def _datapath_in_file(path: str) -> str | None:
    """A .datapath file holds `datapath=PREFIX`, then lines `HOST datapath=PREFIX` that win on that host."""
    try:
        with open(path, encoding="utf-8-sig", errors="surrogateescape") as file:
            lines = [line.partition("datapath=") for line in file if "datapath=" in line]
    except OSError:
        return None
    prefixes = {host.strip(): prefix.strip().strip('"') for host, _, prefix in lines}
    return prefixes.get(os.uname().nodename) or prefixes.get("")


def find_datapath(given: str | None = None) -> str:
    """The prefix of new binaries: `given`, ./.datapath, $DATAPATH, ~/.datapath, or this folder."""
    return (
        given
        or _datapath_in_file(".datapath")
        or os.environ.get("DATAPATH")
        or _datapath_in_file(os.path.expanduser("~/.datapath"))
        or HERE
    )


def name_of_open_file(descriptor: int) -> str | None:
    """The path of a regular file that the shell redirected, where the system or this folder shows it."""
    status = os.fstat(descriptor)
    if not stat.S_ISREG(status.st_mode):
        return None
    link = f"/proc/self/fd/{descriptor}"
    for path in [os.readlink(link)] if os.path.islink(link) else os.listdir():
        if os.path.exists(path) and os.path.samestat(os.stat(path), status):
            return path
    return None


def find_binary(named: str, header_path: str | None, source: str) -> str:
    """The file that `in=` means: as Madagascar takes it, else beside a header that has moved."""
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


def place_binary(header_path: str, datapath: str, program: str) -> str:
    """The path for a new header's samples.

    DATAPATH + the header's path + `@`, which is what `scons -c` deletes. Where no such folder exists,
    a random name under DATAPATH as in Madagascar; with no DATAPATH, always beside the header.
    """
    folder, name = os.path.split(header_path)
    absolute = os.path.join(os.path.realpath(folder), name)
    relative = os.path.relpath(absolute)
    inside = not relative.startswith(os.pardir + os.sep)
    if datapath == HERE:
        return f"{HERE}{relative}@" if inside else f"{absolute}@"
    if not os.path.isdir(os.path.dirname(datapath) or HERE):
        raise IndriError(f"the folder of DATAPATH {datapath} does not exist; create it or change DATAPATH")
    if inside and os.path.isdir(os.path.dirname(datapath + relative) or HERE):
        return f"{datapath}{relative}@"
    return f"{datapath}{program}{os.urandom(3).hex()}"
