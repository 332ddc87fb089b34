"""Mutes against their formulas, picks against known onsets, and bad traces that were planted."""

import numpy as np
import pytest

import indri
from support import call, noise, refusal, run, save, shell

TIME = indri.Axis(700, 0, 0.004)
T, X = TIME.coordinates, 25.0 * (np.arange(60) - 20.2)


def shot(x):
    """Weak first arrivals with statics, stronger ones later, and near traces 40 dB above far ones."""
    distance = np.abs(x)[:, None]
    onsets = 0.06 + np.minimum(distance / 900, 0.15 + distance / 2200) + 0.004 * noise(len(x), 1, seed=3)
    lag = T - onsets
    coda = indri.qfilter(noise(len(x), 700, seed=1), TIME, flo=12, fhi=50) * (1 + 5 * (lag > 0.2))
    wave = (lag > 0) * (np.sin(2 * np.pi * 28 * lag) + coda * (lag > 0.03)) / (1 + (3 * lag) ** 2)
    return wave * 1000 / (distance + 5) + 0.02 * noise(len(x), 700, seed=2), onsets[:, 0]


@pytest.mark.parametrize(
    ("options", "line"),
    [
        ({"v0": 1000, "t0": 0.1013}, 0.1013 + np.abs(X) / 1000),
        ({"v0": 1000, "t0": 0.5, "hyper": True}, np.hypot(0.5, X / 1000)),
        ({"xmute": [0, 500], "tmute": [0.2013, 0.7013]}, 0.2013 + np.minimum(np.abs(X), 500) / 1000),
        ({"xmute": [-1000, 1000], "tmute": [0.2013, 2.2013]}, 1.2013 + X / 1000),
        ({"t0": 0.3013}, 0.3013 + 0 * X),
    ],
)
def test_a_mute_follows_its_line(options, line):
    ones, lag = np.ones((3, 60, 700)), T - line[:, None]
    assert (indri.qmute(ones, TIME, X, tp=0, **options).data == (lag >= 0)).all()
    assert (indri.qmute(ones, TIME, X, tp=0, bottom=True, **options).data == (lag <= 0)).all()
    tapered = indri.qmute(ones, TIME, X, tp=0.1, **options).data
    assert not tapered[:, lag <= 0].any() and tapered[:, lag > 0.1].min() == 1 and np.diff(tapered).min() >= 0


@pytest.mark.parametrize("traces", [np.s_[:], np.s_[::9], np.s_[50:51], [44, 3, 30, 58, 12]], ids=str)
def test_first_breaks_are_picked_at_any_fold(traces):
    data, onsets = (values[traces] for values in shot(X))
    muted = indri.qmute(data + 5, TIME, X[traces], breaks=True)
    assert np.abs(muted.picks - onsets).max() < 0.016
    lag = T - onsets[:, None]
    assert not muted.data[lag < -0.06].any() and np.allclose(muted.data[lag > 0.012], (data + 5)[lag > 0.012])


def test_neighbours_overrule_an_early_burst_and_fill_in_for_a_noisy_trace():
    data, onsets = shot(X)
    data[50, 20:30] += 3 * noise(10)
    data[40] = noise(700)
    data[45] = 0
    picks = indri.qmute(data, TIME, X, breaks=True).picks
    assert np.isnan(picks[45]) and np.nanmax(np.abs(picks - onsets)) < 0.02


def test_noise_before_the_shot_is_no_first_break():
    data, onsets = shot(X)
    before = 0.02 * noise(60, 200, seed=4)
    before[:, 60:80] += noise(60, 20)
    picks = indri.qmute(np.hstack([before, data]), indri.Axis(900, -0.8, 0.004), X, breaks=True).picks
    assert np.abs(picks - onsets).max() < 0.02


def test_a_record_without_first_breaks_is_left_alone():
    data = noise(40, 700)
    assert np.array_equal(run("sfqmute", data).data, data)
    assert b"found no first breaks" in call("sfqmute", data).stderr


@pytest.mark.parametrize("scale", [2.0**-90, 1, 2.0**90])
def test_bad_traces_are_killed_on_all_components_and_near_ones_are_not(scale):
    data = np.stack([shot(X)[0]] * 2)
    assert not indri.qmute(data, TIME, X, kill=True).faults.any()
    data[1, 5] += 3 * noise(700)
    data[1, 30] = 0.02 * noise(700)
    data[1, 44, 500] += 20
    data[1, 59] += np.sin(2 * np.pi * 50 * T)
    muted = indri.qmute(data * scale, TIME, X, kill=True)
    assert {trace: fault for trace, fault in enumerate(muted.faults[0]) if fault} == {
        5: 1,
        30: 2,
        44: 3,
        59: 4,
    }
    assert np.array_equal(muted.data, (data * scale).astype("f4") * (muted.faults == 0)[..., None])
    assert indri.qmute(data, TIME, X, kill=True, joint=False).mask.sum(axis=1).tolist() == [60, 56]


def test_the_program_reports_and_writes_picks_and_mask():
    data, onsets = shot(X)
    line = np.stack([data] * 5)
    line[3, 7, 400] = 100
    done = call(f"sfqmute offset={save('x.rsf', X)} picks=picks.rsf mask=mask.rsf", line)
    assert b"killed 1 of 300" in done.stderr and b"4:8 spiky" in done.stderr
    assert np.argwhere(indri.rsf.read("mask.rsf").data == 0).tolist() == [[3, 7]]
    assert np.abs(indri.rsf.read("picks.rsf").data[4] - onsets).max() < 0.016


def test_a_window_keeps_its_headers():
    shell("sfsynth nt=100 nx=20 ng=5 dx=25 | sftosegy tape=a.sgy")
    shell(
        "sffromsegy tape=a.sgy key=offset,fldr tfile=h.rsf"
        " | sfqmute min1=0.1 max1=0.3 min2=100 max2=260 | sftosegy tape=b.sgy"
    )
    whole, part = indri.segy.read("a.sgy"), indri.segy.read("b.sgy")
    inside = (whole.headers["offset"] >= 100) & (whole.headers["offset"] <= 260)
    assert np.array_equal(part.data, whole.data[inside, 25:76])
    assert np.array_equal(part.headers["tracl"], whole.headers["tracl"][inside])
    assert (part.headers["delrt"] == 100).all()


def test_mistakes_are_refused_or_warned_of():
    data = noise(20, 200)
    for words, cause in [
        ("v0=1500 breaks=y", "more than one"),
        ("xmute=0,100 tmute=1", "length"),
        ("xmute=100,0 tmute=1,2", "increase"),
        ("bottom=y", "no line"),
        ("min1=5", "holds nothing"),
        ("v0=1500 picks=p.rsf", "breaks=y"),
    ]:
        assert cause in refusal(f"sfqmute {words}", data)
    assert b"leaves nothing" in call("sfqmute v0=1.5", data, d2=25).stderr


def test_field_shots_lose_their_bad_traces_and_no_energy_after_the_break(field):
    for name, bad in (("data.su", [59, 60, 64]), ("ozdata.16", [1]), ("cdp700.su", [])):
        record = run(f"sffromsegy tape={field / name}")
        muted = indri.qmute(record.data, record.axes[0])
        assert np.flatnonzero(muted.faults).tolist() == bad
        assert np.isfinite(muted.picks).mean() > 0.95
        assert np.linalg.norm(muted.data) > 0.99 * np.linalg.norm(record.data[muted.mask])
