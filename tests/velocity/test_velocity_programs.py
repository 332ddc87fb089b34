import numpy as np
import pytest

import indri
from indri import Axis
from support import decibels, misfit, noise, refusal, run, save, shell

TIME, OFFSET, SCAN = Axis(400, 0, 0.004), Axis(30, 0, 50), Axis(50, 1400, 25)
VELOCITIES = "nv=50 v0=1400 dv=25"
TIMES, SPEEDS = [0.5, 0.9, 1.3], [1700, 2000, 2250]
PAIRS = "tnmo=0.5,0.9,1.3 vnmo=1700,2000,2250"
TREND = np.interp(TIME.coordinates, TIMES, SPEEDS)


def gather(nc=1):
    return indri.synth(nt=400, nx=30, dx=50, t=TIMES, v=SPEEDS, nc=nc)


def worst(picks):
    return np.abs(np.interp(TIMES, TIME.coordinates, picks.ravel()) / SPEEDS - 1).max()


def test_a_line_is_scanned_picked_and_stacked():
    line = gather(3) + 0.2 * noise(5, 3, 30, 400)
    save("line.rsf", line, d2=50, unit1="s", unit2="m", label4="CMP")
    scan = run(f"sfqvscan {VELOCITIES} < line.rsf | tee scan.rsf")
    assert scan.axes[1] == Axis(50, 1400, 25, "Velocity", "m/s") and scan.axes[2].label == "CMP"
    assert misfit([indri.qvscan(one, TIME, OFFSET, SCAN) for one in line], scan.data) < 1e-5
    picks = run("sfvelpick < scan.rsf | tee picks.rsf")
    assert picks.data.shape == (5, 400) and max(map(worst, picks.data)) < 0.01
    stack = run("sfqnmo velocity=picks.rsf stack=y < line.rsf")
    assert stack.data.shape == (5, 3, 400)
    assert misfit(indri.qnmo(line[3], TIME, OFFSET, picks.data[3], stack=True), stack.data[3]) < 1e-5


@pytest.mark.parametrize("by_component", [False, True])
@pytest.mark.parametrize("own_offsets", [False, True])
def test_masks_and_offsets_follow_their_gathers(by_component, own_offsets):
    line = noise(6, 2, 30, 400)
    offsets = np.broadcast_to(400 * noise(6 if own_offsets else 1, 30), (6, 30))
    mask = noise(*(6, 2, 30) if by_component else (6, 30), seed=1) > -1
    files = f"offset={save('h.rsf', offsets if own_offsets else offsets[0])} mask={save('m.rsf', mask)}"
    scans = run(f"sfqvscan {VELOCITIES} {files} half=y joint=n", line).data
    expected = indri.qvscan(line[4], TIME, 2 * offsets[4], SCAN, mask=mask[4], joint=False)
    assert scans.shape == (6, 2, 50, 400) and misfit(expected, scans[4]) < 1e-5


def test_threads_do_not_change_the_spectra_of_alternating_offsets():
    line, offsets = noise(19, 30, 400), OFFSET.coordinates + 25 * (np.arange(19)[:, None] % 2)
    line[noise(19, 30) > 1.5] = 0
    save("offset.rsf", offsets)
    one, three = (run(f"sfqvscan {VELOCITIES} offset=offset.rsf threads={n}", line).data for n in (1, 3))
    assert np.array_equal(one, three)
    assert misfit(indri.qvscan(line[7], TIME, offsets[7], SCAN), one[7]) < 1e-5


def test_slowness_scans_lead_to_the_same_correction():
    save("cmp.rsf", gather() + 0.1 * noise(30, 400), d2=50)
    for scan in ("sfqvscan", "sfbutterfly_radon"):
        picks = run(f"{scan} np=100 p0=0 dp=7e-6 < cmp.rsf | sfvelpick | tee picks.rsf").data
        assert worst(1 / picks) < 0.01
    flat = run("sfqnmo velocity=picks.rsf", gather(), d2=50).data
    assert misfit(indri.qnmo(gather(), TIME, OFFSET, 1 / picks), flat) < 1e-4


def test_pairs_and_a_coarse_file_agree():
    expected = indri.qnmo(gather(2), TIME, OFFSET, TREND)
    for velocity in (PAIRS, f"velocity={save('v.rsf', SPEEDS, o1=0.5, d1=0.4)}"):
        assert misfit(expected, run(f"sfqnmo {velocity}", gather(2), d2=50).data) < 1e-5


def test_a_typed_guide_is_used():
    data = gather() + indri.synth(nt=400, nx=30, dx=50, t=[0.7, 1.1], v=[1450])
    picks = run(f"sfqvscan {VELOCITIES} | sfvelpick vnmo=1500 perc=8", data, d2=50).data
    assert np.abs(picks[[175, 275]] / 1450 - 1).max() < 0.005


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("sfqvscan nv=50 v0=1.4 dv=0.025", "km"),
        ("sfqvscan np=50 p0=-1e-4 dp=1e-5", "slownesses go down"),
        ("sfqnmo", "no velocity"),
        ("sfqnmo vnmo=1500,2000", "a time for each"),
        ("sfqnmo tnmo=1,0.5 vnmo=1500,2000", "do not rise"),
        ("sfqnmo tnmo=0,500,1000 vnmo=1500,1800,2000", "record's unit"),
        ("sfqnmo vnmo=1500 velocity=v.rsf", "both"),
        ("sfqnmo velocity=v.rsf", "above 0"),
        ("sfqnmo velocity=two.rsf", "one a gather"),
        ("sfvelpick vnmo=1e6", "outside the scan"),
    ],
)
def test_refusals(command, words):
    save("v.rsf", np.zeros(400))
    save("two.rsf", np.ones((2, 400)))
    assert words in refusal(command, gather(), d2=50)


def test_madagascar_scans_picks_and_corrects_alike(madagascar):
    save("cmp.rsf", gather() + 0.1 * noise(30, 400), d2=50, o1=0, o2=0)
    for kind in "yn":
        assert worst(run(f"sfvscan half=n semblance={kind} {VELOCITIES} < cmp.rsf | sfvelpick").data) < 0.015
    shell(f"sfqvscan {VELOCITIES} < cmp.rsf | sfpick rect1=20 vel0=1600 > picks.rsf")
    theirs = run("sfnmo half=n velocity=picks.rsf", gather(), d2=50, o1=0, o2=0).data
    ours = run("sfqnmo velocity=picks.rsf", gather(), d2=50).data
    assert decibels(theirs[:, 200:], ours[:, 200:]) > 35


def test_picks_on_the_marine_line_agree_from_gather_to_gather(field):
    shell(f"sffromsegy tape={field}/cdp601to610 key=offset,cdp bin=offset:0 offset=h.rsf > line.rsf")
    picks = run("sfqvscan offset=h.rsf nv=100 v0=1300 dv=30 < line.rsf | sfvelpick").data[:, 50:480]
    assert np.abs(picks / np.median(picks, axis=0) - 1).max() < 0.05
    assert 1500 < picks[:, 0].mean() < 1650 and 2250 < picks[:, -1].mean() < 2450
