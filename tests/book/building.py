"""Building an example of the book in the test's own folder."""

import json
import shlex
import shutil
from pathlib import Path

from support import shell

BOOK = Path(__file__).parents[2] / "book"


def copy_example(example):
    """Copy the sources of PAPER/EXAMPLE, and what it shares, to ./book. Returns the example's folder."""
    built = shutil.ignore_patterns("*.rsf*", "Fig", "*.json", ".sconsign*", "__pycache__")
    for folder in ("recipes", example):
        shutil.copytree(BOOK / folder, Path("book", folder), ignore=built, dirs_exist_ok=True)
    shutil.copy(BOOK / "SConstruct", "book")
    return Path("book", example)


def build(example, targets="", records=None):
    """Build some targets of an example without Madagascar, and return its folder. `records` is INDRI_DATA."""
    folder = copy_example(example)
    data = shlex.quote(f"INDRI_DATA={records}") if records else ""
    shell(f"env -u RSFROOT -u INDRI_DATA -u PYTHONPATH {data} scons -Q -j2 -C {folder} {targets}")
    return folder


def findings(folder, script):
    return json.loads((folder / f"{script}.findings.json").read_text())
