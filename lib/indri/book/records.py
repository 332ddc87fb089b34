"""The field records: where they are, and whom to credit.

`python -m indri.book.records` downloads them to INDRI_DATA, or else to data/ in this folder.
"""

import os
import sys
import tomllib
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

HERE = Path(__file__).resolve().parent


def _by_file(entries: Mapping[str, dict[str, Any]]) -> Iterator[tuple[str, dict[str, str]]]:
    for name, entry in entries.items():
        if isinstance(entry["sha256"], str):
            yield name, entry
        else:
            for file, checksum in entry["sha256"].items():
                yield f"{name}/{file}", entry | {"url": f"{entry['url']}/{file}", "sha256": checksum}


RECORDS = dict(_by_file(tomllib.loads((HERE / "records.toml").read_text(encoding="utf-8"))))


def find(name: str) -> Path | None:
    """In INDRI_DATA if that is set, else in data/ of this folder or the nearest above it."""
    named = os.environ.get("INDRI_DATA")
    folders = [Path(named)] if named else [above / "data" for above in (Path.cwd(), *Path.cwd().parents)]
    return next((folder.resolve() / name for folder in folders if (folder / name).exists()), None)


def credit(name: str) -> str:
    return f"{RECORDS[name]['what']}: {RECORDS[name]['credit']}"


def download(records: Mapping[str, Mapping[str, str]], target: Path) -> None:
    """Fetch what is missing. A file that differs from its checksum is never kept, and never replaced."""
    try:
        import pooch
    except ImportError:
        sys.exit("data: downloading needs pooch; install Indri with its extra, as in pip install '.[book]'")

    pooch.get_logger().setLevel("ERROR")
    for name, record in records.items():
        if not (target / name).exists():
            print(f"data: downloading {name}")
            try:
                pooch.retrieve(record["url"], f"sha256:{record['sha256']}", name, target)
            except OSError as error:
                sys.exit(f"data: cannot fetch {record['url']} ({type(error).__name__}); check the network")
            except ValueError:
                sys.exit(f"data: {name} arrived with the wrong checksum and was dropped; try again")
        elif pooch.file_hash(target / name) != record["sha256"]:
            sys.exit(f"data: {target / name} is not the published file; move it away and run again")
    print(f"data: {len(records)} files are in {target}")


if __name__ == "__main__":
    download(RECORDS, Path(os.environ.get("INDRI_DATA") or "data").resolve())
