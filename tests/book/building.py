"""Building an example of the book in the test's own folder."""

import json
import shlex
import shutil
from pathlib import Path

from support import shell

BOOK = Path(__file__).parents[2] / "book"


def copy_example(example):
    """Copy the folder of PAPER/EXAMPLE alone to this one, as a user would, and return the copy."""
    built = shutil.ignore_patterns("*.rsf*", "Fig", "*.json", ".sconsign*", "__pycache__")
    return shutil.copytree(BOOK / example, Path(Path(example).name), ignore=built, dirs_exist_ok=True)


def build(example, targets="", records=None):
    """Build some targets of an example without Madagascar, and return its folder. `records` is INDRI_DATA."""
    folder = copy_example(example)
    data = shlex.quote(f"INDRI_DATA={records}") if records else ""
    shell(f"env -u RSFROOT -u INDRI_DATA -u PYTHONPATH {data} scons -Q -j2 -C {folder} {targets}")
    return folder


def entry(folder):
    """What a built example publishes. It is made by the target entry.json, which draws no figure."""
    return json.loads((folder / "entry.json").read_text())
