"""Files that 0.1.0 wrote give what they gave then. 0.1.0/write.sh shows how each was made."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from indri import rsf
from support import misfit, run, shell


@pytest.fixture(autouse=True)
def stored_files(empty_folder):
    shutil.copytree(Path(__file__).with_name("0.1.0") / "files", ".", dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("command", "original", "error"),
    [
        ("sfqft inv=y < spectrum.rsf", "gather.rsf", 1e-5),
        ("sfshearlet inv=y < bands.rsf", "panel.rsf", 1e-5),
        ("sfbutterfly_radon adj=n < sparse.rsf", "predicted.rsf", 0.01),
        ("sfbutterfly_radon adj=n < sparse.rsf", "cmp.rsf", 0.02),
        ("sfqnmo velocity=picks.rsf str=0 < cmp.rsf", "flat.rsf", 1e-3),
        ("sfqnmo velocity=slownesses.rsf str=0 < cmp.rsf", "flat-by-slowness.rsf", 1e-3),
        ("sfqorient rotation=angles.rsf < tilted.rsf", "gather.rsf", 1e-4),
    ],
)
def test_a_stored_file_gives_its_record_back(command, original, error):
    result, expected = run(command), rsf.read(original)
    assert result.axes == expected.axes
    assert misfit(expected.data, result.data) < error


def test_a_stored_spectrum_is_picked_at_its_events():
    picks = run("sfvelpick < scan.rsf").data
    assert np.allclose(picks[[38, 75]], [1800, 2400], rtol=0.02)


def test_saved_headers_give_the_segy_file_back():
    assert shell("sftosegy < line.rsf") == Path("line.sgy").read_bytes()
