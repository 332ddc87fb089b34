import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from indri import rsf

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def empty_folder(tmp_path, monkeypatch):
    """Every test runs in a folder of its own, with this Python's programs first on PATH."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("DATAPATH", "./")
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")


@pytest.fixture
def madagascar(empty_folder, monkeypatch):
    """Puts Madagascar's programs and Python modules within reach of commands, and returns RSFROOT."""
    root = Path(os.environ.get("RSFROOT", ""))
    if "RSFROOT" not in os.environ or not (root / "bin/sfin").exists():
        pytest.skip("needs Madagascar: set RSFROOT")
    monkeypatch.setenv("PATH", f"{os.environ['PATH']}{os.pathsep}{root / 'bin'}")
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, root.glob("lib/python*/*-packages"))))
    return root


@pytest.fixture(scope="session")
def field():
    """The folder of field records."""
    folder = Path(os.environ.get("INDRI_DATA", "")).resolve()
    if "INDRI_DATA" not in os.environ or not (folder / "Z.segy").exists():
        pytest.skip("needs the field records: set INDRI_DATA to their folder")
    return folder


@pytest.fixture(scope="session")
def seabed(field, tmp_path_factory):
    """The ocean-bottom gather: (3, 176, 1021), with dips of up to seven samples a trace."""
    path = tmp_path_factory.mktemp("seabed") / "gather.rsf"
    tapes = ",".join(str(field / f"{name}.segy") for name in ("Z", "H1", "H2"))
    command = [
        Path(sys.executable).parent / "sffromsegy",
        f"tape={tapes}",
        "tmin=0.8",
        "tmax=5.9",
        "out=stdout",
    ]
    path.write_bytes(
        subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, check=True).stdout
    )
    return rsf.read(path).data
