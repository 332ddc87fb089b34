"""Velocities by CMP in text, through the programs that read and write them."""

from pathlib import Path

import numpy as np
import pytest

import indri
from indri import Axis
from support import call, misfit, noise, refusal, run, save, shell

TIME, OFFSET = Axis(300, 0, 0.004), Axis(12, 100, 60)
LINE = noise(7, 12, 300)
AXES = {"o2": 100, "d2": 60, "unit2": "m", "o3": 200, "d3": 10, "label3": "CMP"}
# CMPs 200 to 260, of which 210 and 250 have functions.
SHARES = np.array([0, 0, 0.25, 0.5, 0.75, 1, 1])
FIRST, LAST = (
    np.interp(TIME.coordinates, t, v) for t, v in (([0.4, 1], [1500, 2300]), ([0.3, 0.9], [1700, 2900]))
)
EXPECTED = [
    indri.qnmo(one, TIME, OFFSET, FIRST + share * (LAST - FIRST))
    for one, share in zip(LINE, SHARES, strict=True)
]
PAR = "cdp=210,250\ntnmo=0.4,1\nvnmo=1500,2300\ntnmo=0.3,0.9\nvnmo=1700,2900\n"
TABLE = "210 0.4 1500\n210 1 2300\n250 0.3 1700\n250 0.9 2900\n"


@pytest.mark.parametrize(
    ("key", "text"),
    [
        ("par", PAR),
        ("velocity", PAR),
        ("par", "cdp=250 tnmo=0.3,0.9 vnmo=1700,2900 \\\ncdp=210 tnmo=0.4,1 vnmo=1500,2300"),
        ("velocity", TABLE),
        (
            "velocity",
            "\ufeffCDP;Time (ms);Vrms\r\n250;900;2900\r\n250;300;1700\r\n\r\n210;400;1500\r\n210;1000;2300",
        ),
        (
            "velocity",
            "Vint,V_rms [km/s],x,TWT,cdp\n1,1.5,7,.4,210\n1,2.3,7,1,210\n1,1.7,8,.3,250\n1,2.9,8,.9,250",
        ),
    ],
)
def test_functions_are_interpolated_along_the_line(key, text):
    Path("v").write_text(text)
    done = call(f"sfqnmo {key}=v > flat.rsf", LINE, **AXES)
    assert done.stderr == b"" and misfit(EXPECTED, indri.rsf.read("flat.rsf").data) < 1e-4


def test_components_and_a_lone_gather_find_their_cmp():
    Path("v").write_text(TABLE)
    keys = {"o2": 100, "d2": 60, "o4": 200, "d4": 10, "label4": "cdp"}
    for caxis in (3, 0):
        flat = run(f"sfqnmo velocity=v caxis={caxis}", np.stack([LINE, -LINE], 1), label3="Component", **keys)
        assert misfit(EXPECTED, -flat.data[:, 1]) < 1e-4
    assert misfit(EXPECTED[3], run("sfqnmo velocity=v", LINE[3:4], **AXES | {"o3": 230}).data) < 1e-4


@pytest.mark.parametrize(
    ("option", "text", "keys", "words"),
    [
        ("velocity=v", "210 400 1500\n210 1000 2300", {}, "taken as milliseconds"),
        ("velocity=v", TABLE, {"o3": 900}, "nearest holds"),
        ("velocity=v", TABLE, {"label3": "fldr"}, "taken to be on fldr"),
        ("par=v", PAR.partition("\n")[2], {}, "the last holds everywhere"),
    ],
)
def test_what_is_assumed_is_told(option, text, keys, words):
    Path("v").write_text(text)
    done = call(f"sfqnmo {option}", LINE, **AXES | keys)
    assert done.returncode == 0 and words in done.stderr.decode()


@pytest.mark.parametrize(
    ("text", "keys", "words"),
    [
        (TABLE, {"label3": "", "o3": 0, "d3": 1}, "sort them by CMP"),
        (TABLE + "250 0.9 3000", {}, "two velocities at CMP 250"),
        (PAR.replace("210,", "210,230,"), {}, "lists 3 CMPs"),
        (PAR.replace("250", "210"), {}, "twice"),
        (PAR.replace("0.4,1", "0.4, 1"), {}, "no number"),
        ("CMP Time Vint\n210 0.4 1500", {}, "RMS velocity"),
        ("CMP Depth Velocity\n210 400 1500", {}, "hold the time"),
        ("CMP,Time,Velocity\n210,0.4,\n250,1,", {}, "hold the velocity"),
        ("1 210 0.4 1500", {}, "4 columns"),
        ("210 0.4 1.5\n210 1 2300", {}, "one unit"),
        ("CMP,Time (ms),V\n210,0.4,1500\n210,1,2300", {}, "state their unit"),
        ("PK\x03\x04\0\0", {}, "save it as CSV"),
    ],
)
def test_refusals(text, keys, words):
    Path("v").write_text(text)
    assert words in refusal("sfqnmo velocity=v", LINE, **AXES | keys)


@pytest.mark.parametrize(("name", "scan"), [("v.csv", ""), ("v.par", "np=100 p0=2.5e-4 dp=5e-6")])
def test_written_picks_correct_as_the_picks_do(name, scan):
    line = [
        indri.synth(nt=300, nx=30, dx=40, t=[0.4, 0.7, 1], v=np.array([1700, 2000, 2400]) * f)
        for f in 1 + np.arange(5) / 20
    ]
    save("line.rsf", line, d2=40, unit1="s", unit2="m", o3=601, label3="cdp")
    shell(f"sfqvscan {scan} < line.rsf | sfvelpick table={name} confidence=sure.rsf > picks.rsf")
    assert (
        Path(name)
        .read_text()
        .startswith(("CMP,Time (s),Velocity (m/s)\n601,0,", "cdp=601,602,603,604,605\ntnmo=0,"))
    )
    assert misfit(*(run(f"sfqnmo velocity={file} < line.rsf").data for file in ("picks.rsf", name))) < 0.03
    assert indri.rsf.read("sure.rsf").data.shape == (5, 300)


def test_a_guide_is_not_overwritten_by_the_table():
    Path("v").write_text(TABLE)
    assert "destroy" in refusal(
        "sfvelpick velocity=v table=v", LINE**2, o2=1400, d2=100, o3=200, d3=10, label3="CMP"
    )
    assert Path("v").read_text() == TABLE
