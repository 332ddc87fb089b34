"""sfbutterfly_radon through pipes."""

import re

import pytest
import segyio

from indri import Axis, butterfly_radon
from support import misfit, noise, refusal, run, save, shell

TIME, OFFSET = Axis(100, 0, 0.004, "Time", "s"), Axis(12, -0.1, 0.05, "Offset", "km")
VELOCITY = Axis(9, 1.5, 0.25, "Velocity", "km/s")
KEYS = {"label1": "Time", "unit1": "s", "o2": -0.1, "d2": 0.05, "label2": "Offset", "unit2": "km"}
RADON = "sfbutterfly_radon nv=9 v0=1.5 dv=0.25"
SLOWNESS = 1 / VELOCITY.coordinates


def test_each_gather_goes_to_a_labelled_panel_and_back():
    data, tau = noise(3, 12, 100), TIME._replace(n=40, o=0.1, d=0.006)
    command = f"{RADON} ntau=40 tau0=0.1 dtau=0.006"
    panels = run(command, data, **KEYS)
    assert panels.axes[:2] == (tau, VELOCITY)
    assert misfit(butterfly_radon(data, TIME, OFFSET, SLOWNESS, tau=tau), panels.data) < 1e-5
    back = run(f"{command} | sfbutterfly_radon adj=n", data, **KEYS)
    assert back.axes[:2] == (TIME, OFFSET)
    assert misfit(butterfly_radon(panels.data, TIME, OFFSET, SLOWNESS, tau=tau, adj=False), back.data) < 1e-5


def test_slowness_panels_model_onto_new_axes():
    panel, slowness = noise(5, 100), Axis(5, 0.2, 0.1)
    result = run("sfbutterfly_radon adj=n nx=7 x0=0 dx=0.1 nt=130", panel, o2=0.2, d2=0.1)
    expected = butterfly_radon(panel, TIME._replace(n=130), Axis(7, 0, 0.1), slowness, tau=TIME, adj=False)
    assert misfit(expected, result.data) < 1e-5
    assert run("sfbutterfly_radon np=5 p0=0.2 dp=0.1", noise(12, 100), **KEYS).axes[1].unit == "s/km"


def test_offsets_and_masks_may_differ_by_gather():
    data, offsets, live = noise(2, 12, 100), noise(2, 12, seed=1) / 3, noise(2, 12, seed=2) > -0.5
    files = f"offset={save('h.rsf', offsets)} mask={save('live.rsf', live)}"
    panels = run(f"{RADON} {files}", data).data
    back = run(f"{RADON} {files} | sfbutterfly_radon adj=n {files}", data).data
    for i in range(2):
        options = {"offset": offsets[i], "slowness": SLOWNESS, "mask": live[i]}
        assert misfit(butterfly_radon(data[i], TIME, **options), panels[i]) < 1e-5
        assert misfit(butterfly_radon(panels[i], TIME, adj=False, **options), back[i]) < 1e-5
    assert "give that file again" in refusal(f"{RADON} {files} | sfbutterfly_radon adj=n", data)


@pytest.mark.parametrize(("option", "label"), [("half=y", "Offset"), ("", "Half-offset")])
def test_half_offsets_are_doubled_both_ways(option, label):
    data = noise(12, 100)
    back = run(f"{RADON} {option} | sfbutterfly_radon adj=n", data, o2=-0.05, d2=0.025, label2=label)
    panel = butterfly_radon(data, TIME, OFFSET, SLOWNESS)
    assert misfit(butterfly_radon(panel, TIME, OFFSET, SLOWNESS, adj=False), back.data) < 1e-5
    assert back.axes[1].d == 0.025


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("curve=parabolic nv=9 v0=1.5 dv=0.1", "no velocity"),
        ("curve=linear method=butterfly np=3 p0=0.2 dp=0.1", "belong to hyperbolas"),
        ("nv=9 v0=1.5", "lacks dv="),
        ("nv=9 v0=1.5 dv=0.1 np=3", "both"),
        ("nv=9 v0=1.5 dv=-1", "above 0"),
        ("nv=9 v0=1500 dv=250", "km and the other in m"),
        ("nv=4000000 v0=1.5 dv=1e-6 ntau=4000000", "memory="),
        ("adj=n", "lacks nx= x0= dx="),
        ("adj=n np=5 nx=3 x0=0 dx=1", "the input has 12"),
    ],
)
def test_bad_scans_are_refused(words, message):
    assert message in refusal(f"sfbutterfly_radon {words}", noise(12, 100), **KEYS)


@pytest.mark.parametrize("options", ["method=butterfly fmin=3 fmax=50", "method=stretch fmax=50", ""])
def test_madagascars_dot_test(madagascar, options):
    save("gather.rsf", noise(12, 100), **KEYS)
    shell(f"{RADON} < gather.rsf > panel.rsf")
    report = shell(f"sfdottest {RADON} {options} mod=panel.rsf dat=gather.rsf 2>&1").decode()
    forward, adjoint = map(float, re.findall(r"=\s*(\S+)\s*$", report, re.MULTILINE))
    assert forward == pytest.approx(adjoint, rel=1e-4)


@pytest.mark.parametrize("method", ["auto", "stretch"])
def test_tol_is_met_on_a_wide_band_field_gather(field, method):
    with segyio.su.open(field / "cdp601to610", ignore_geometry=True) as file:
        data, offsets = file.trace.raw[:60], file.attributes(segyio.TraceField.offset)[:60]
    command = f"sfbutterfly_radon nv=60 v0=1400 dv=40 offset={save('h.rsf', offsets)}"
    exact = run(f"{command} method=direct tol=1e-5", data, d1=0.008).data
    assert misfit(exact, run(f"{command} method={method} tol=0.003", data, d1=0.008).data) < 0.003
