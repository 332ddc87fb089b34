"""Flows on plain SCons and on Madagascar's rsf.proj."""

import shlex
from pathlib import Path

import numpy as np
import pytest

from indri import rsf
from indri.proj._code import source_files
from indri.proj._commands import picture_suffix, with_full_names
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


def write_flows(*lines):
    Path("SConstruct").write_text("\n".join(["from indri.proj import *", *lines, "End()"]), encoding="utf-8")


def test_a_failure_anywhere_fails_the_flow_and_leaves_no_target(project):
    failing = [
        "qft side=up | /bin/cat",
        "false | yes | /usr/bin/head -1",
        "false | /bin/cat && echo late",
        "false | /bin/cat; echo late",
        "true | false && echo late",
        "true && (false | echo inner)",
        "false | echo 'a;b'",
        "true",
    ]
    passing = [
        "yes | /usr/bin/head -1",
        "yes | /usr/bin/head -1 && echo late",
        "true | false || echo excused",
        "mkdir .; echo late",
    ]
    write_flows(
        *(f"Flow('bad{n}', 'data', {flow!r})" for n, flow in enumerate(failing)),
        *(f"Flow('good{n}', 'data', {flow!r})" for n, flow in enumerate(passing)),
        "Flow('first forgotten', 'data', '/bin/cat')",
    )
    done = call("scons -k")
    assert done.returncode and b"did not write forgotten.rsf" in done.stderr
    assert sorted(path.stem for path in Path().glob("*.rsf")) == ["data", "good0", "good1", "good2", "good3"]
    assert Path("good1.rsf").read_text() == "late\n"


def test_a_failed_target_is_rebuilt_when_its_old_command_returns(project):
    write_flows("Flow('out', None, ARGUMENTS.get('run', 'echo whole'))")
    shell("scons && ! scons run='false | echo stump' && scons")
    assert Path("out.rsf").read_text() == "whole\n"


TEXTS = [
    "Cost $5, $US or ${x} $",
    "$x^2$ $(date) `date` $CC",
    "a|b || c && d; e>$f  (g) #h",
    "100% it's %s!",
    r"C:\data\n \F10",
    "地震\u3000記録 می\u200cشود",
]


def test_text_reaches_the_program_as_typed(project):
    typed = {f'title="{text}"': text for text in TEXTS}
    typed |= {f"label1={shlex.quote(text)}": text for text in [*TEXTS, 'say "a|b"', r"\\host"]}
    typed |= {
        r'title="\"a|b\" \$5 \$$6 $$7"': '"a|b" $5 $6 $7',
        "title=US$5": "US$5",
        'title="of $SOURCE,\n   $$INDRI_WHO $MINE $$(echo run)"': "of data.rsf, me set run",
    }
    flow = "printf '%s\\n' " + " ".join(typed)
    write_flows("project['MINE'] = 'set'", f"Flow('out.txt', 'data', {flow!r})")
    shell("INDRI_WHO=me scons")
    assert [line.partition("=")[2] for line in Path("out.txt").read_text().splitlines()] == [*typed.values()]


def test_files_may_have_any_name(project):
    names = ["two  words", "地震", "it's(1)&`x`", "US$5$x"]
    copy = (
        '/bin/cat ${SOURCES[1]} >/dev/null && /bin/cp $SOURCE ${TARGETS[1]} && echo x=${TARGETS[1]} "$SOURCE"'
    )
    write_flows(
        *(f"Flow([{name!r}], 'data', '/bin/cat')" for name in names),
        *(f"Flow([{name + '.txt'!r}, {name + '2'!r}], [{name!r}, 'data'], {copy!r})" for name in names),
        "Result('two  words', 'figure dpi=30')",
    )
    shell("scons")
    for name in names:
        assert Path(f"{name}2.rsf").read_bytes() == Path("data.rsf").read_bytes()
        assert Path(f"{name}.txt").read_text() == f"x={name}2.rsf {name}.rsf\n"
    assert Path("Fig/two  words.png").read_bytes().startswith(b"\x89PNG")


def test_wrapped_programs_are_dependencies_and_figures_are_told_their_format(project):
    write_flows(
        "Flow('a', 'data', 'VAR=1 sfqmedian | env A=1 qft | nice -n 5 qsvd | sh -c \"sfqpocs\"')",
        "Flow('b.pdf', 'data', 'VAR=1 figure')",
        "Result('data', 'figure', suffix='.svg')",
    )
    plan = shell("scons -n --tree=prune").decode()
    assert all(f"{name}.py" in plan for name in ("sfqmedian", "sfqft", "sfqsvd", "sfqpocs", "sffigure"))
    assert "format=pdf > b.pdf" in plan and "format=svg > Fig/data.svg" in plan


def test_the_variables_that_programs_read_are_passed_on(project, tmp_path):
    write_flows("Flow('out.txt', None, 'printenv TMPDATAPATH DASK_SOME LOGNAME')")
    shell(f"TMPDATAPATH={tmp_path}/ DASK_SOME=1 LOGNAME=me scons")
    assert Path("out.txt").read_text().split() == [f"{tmp_path}/", "1", "me"]


def test_flows_are_read_without_the_calls_that_windows_lacks(monkeypatch):
    """Simulated: those calls are deleted once SCons, which chooses its own by the system, has started."""
    monkeypatch.delenv("RSFROOT", raising=False)
    Path("SConstruct").write_text(
        "import os, signal, sys\n"
        "del os.fork, os.getuid, signal.SIGPIPE, signal.SIGHUP\n"
        "sys.modules.update(fcntl=None, resource=None)\n"
        "from indri.proj import *\n"
        "Flow('a', None, 'synth')\n"
    )
    assert b"sfsynth > a.rsf" in shell("scons -n")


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
        (
            "A=1 B='x y' qft | env -u A qft; nice -n 5 qft",
            "A=1 B='x y' sfqft | env -u A sfqft; nice -n 5 sfqft",
        ),
        ("(< qft qft 2>&1) || echo qft", "(< qft sfqft 2>&1) || echo qft"),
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
