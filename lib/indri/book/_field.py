"""Flows that start from the public field records."""

import shlex
from collections.abc import Callable
from pathlib import Path

from indri.book import records
from indri.proj import Flow, project

# The credit for each target that is read from a record, and the records that are not on this machine.
credits: dict[str, str] = {}
absent: list[str] = []


def _from_records(target: str, files: str, flow: Callable[[list[str]], str]) -> bool:
    """`flow` makes the command from the files' paths, quoted for it."""
    names = files.split()
    paths = [records.find(name) for name in names]
    if None in paths:
        if not absent:
            print(f"{Path.cwd().name}: no field records; run python -m indri.book.records, or set INDRI_DATA")
        absent.extend(names)
        return False
    nodes = Flow(target, None, flow([shlex.quote(str(path)).replace("$", "$$") for path in paths]))
    project.Depends(nodes, [project.File(str(path).replace("$", "$$")) for path in paths])
    credits[str(nodes[0])] = records.credit(names[0])
    return True


def Record(target: str, files: str, parameters: str = "") -> bool:
    """Read field records, named by `files`, with sffromsegy. False if they are not on this machine."""
    return _from_records(target, files, lambda paths: f"fromsegy tape={','.join(paths)} {parameters}")


def ImportRecord(target: str, files: str, parameters: str = "") -> bool:
    """As `Record`, with sfimport."""
    return _from_records(target, files, lambda paths: f"import {' '.join(paths)} {parameters}")
