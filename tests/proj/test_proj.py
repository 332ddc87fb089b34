"""Flows on plain SCons and on Madagascar's rsf.proj."""

from pathlib import Path

import numpy as np
import pytest

from indri import rsf
from indri.proj._commands import picture_suffix, source_files, with_full_names
from support import call, misfit, noise, save, shell

FLOW = """
from indri.proj import *
Flow("spectrum", "data", "qft side=%s" % ARGUMENTS.get("side", "left"))
Flow("sub/back", "spectrum", '''
     sfqft inv=y
     ''')
Flow("copy", "data", "qft | qft inv=y | degrade | qpocs | qsvd")
Result("data", 'figure title="a title"')
End()
"""


@pytest.fixture(params=["plain", "madagascar"])
def project(request, monkeypatch):
    if request.param == "madagascar":
        request.getfixturevalue("madagascar")
    else:
        monkeypatch.delenv("RSFROOT", raising=False)
    monkeypatch.delenv("PYTHONPATH", raising=False)
    save("data.rsf", noise(3, 6, 20))


def test_a_flow_builds_once_rebuilds_what_changed_and_cleans_up(project, monkeypatch, tmp_path):
    monkeypatch.setenv("DATAPATH", f"{tmp_path}/binaries/")
    Path("SConstruct").write_text(FLOW)
    shell("scons -j2")
    assert misfit(noise(3, 6, 20), rsf.read("sub/back.rsf").data) < 1e-6
    assert Path("Fig/data.png").read_bytes().startswith(b"\x89PNG")
    assert len(list(Path("binaries").rglob("*.rsf@"))) == 3

    assert b"sfqft" not in shell("scons")
    rebuilt = shell("INDRI_VIEWER='echo seen' scons side=right sub copy.rsf view")
    assert b"side=right" in rebuilt and b"back.rsf" in rebuilt and b"> copy.rsf" not in rebuilt
    assert b"seen Fig/data.png" in rebuilt

    shell("scons -c")
    assert [path.name for path in Path().rglob("*.rsf*")] == ["data.rsf"]


def test_a_failure_early_in_a_pipe_fails_the_target(project):
    Path("SConstruct").write_text('from indri.proj import *\nFlow("out", "data", "qft side=up | /bin/cat")')
    assert call("scons").returncode != 0


def test_a_flow_mixes_our_programs_with_madagascars(madagascar):
    Path("SConstruct").write_text(
        "from indri.proj import *\n"
        'Flow("spike", None, "spike n1=16 n2=4 n3=6 k1=3")\n'
        'Flow("out", "spike", "scale dscale=2 | qft caxis=0 | qft inv=y | window n3=1")\n'
        'Flow("split", "spike", "shearlet | shearlet inv=y", split=[3, 6])\n'
        "End()\n"
    )
    shell("scons -j2")
    spike = rsf.read("spike.rsf").data
    assert np.allclose(rsf.read("out.rsf").data, 2 * spike[0], atol=1e-6)
    assert np.allclose(rsf.read("split.rsf").data, spike, atol=1e-5)


@pytest.mark.parametrize(
    ("flow", "expected"),
    [
        ("qft|qft inv=y", "sfqft|sfqft inv=y"),
        ("\n  window n1=4 |\n qft && sfqft", "\n  window n1=4 |\n sfqft && sfqft"),
        ('figure title="a | qft b"', 'sffigure title="a | qft b"'),
        ("dottest mod=m.rsf qft", "dottest mod=m.rsf sfqft"),
        ("qft.py qft", "qft.py qft"),
    ],
)
def test_only_program_words_are_rewritten(flow, expected):
    assert with_full_names(flow)[0] == expected


def test_a_picture_takes_its_suffix_from_its_format():
    assert picture_suffix("qft | figure") == ".png"
    assert picture_suffix('figure format=pdf title=" format=svg"') == ".pdf"
    assert picture_suffix("qft | grey") is None


def test_a_target_depends_on_its_programs_code_and_no_other():
    names = {"/".join(Path(file).parts[-2:]) for file in source_files("sfqft")}
    assert {"programs/sfqft.py", "quaternion/_algebra.py", "cli/_job.py"} <= names
    assert not any(name.startswith("radon") for name in names)
