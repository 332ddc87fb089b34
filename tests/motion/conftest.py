import subprocess
import sys
from pathlib import Path

import pytest

from indri import rsf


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
