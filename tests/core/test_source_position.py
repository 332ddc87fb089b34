"""Offsets against the arrivals of shots whose source is known."""

import re

import numpy as np
import pytest

import indri
from indri._core.source_position import accept_offsets
from support import call, noise

TIME = indri.Axis(400, 0, 0.004)
SPLIT, END_ON = 10 * (np.arange(48) - 17.0), 50 + 10 * np.arange(48.0)


def shot_of(arrivals):
    wave = np.sinc(40 * (TIME.coordinates - arrivals[:, None])) ** 3
    return (wave + 0.02 * noise(1, *wave.shape)).astype(np.float32)


def accepted(shot, x, time=TIME, timed=True):
    return accept_offsets(shot, time, x, timed=timed, needs="vmin=")


def direct_wave(x):
    return shot_of(0.03 + np.abs(x) / 500)


@pytest.mark.parametrize("method", [indri.qgroundroll, indri.qrayleigh])
@pytest.mark.parametrize(
    ("true", "given", "cause"),
    [
        (SPLIT, SPLIT + 170, "near offset 170,"),
        (SPLIT, SPLIT - 100, "near offset -100,"),
        (SPLIT, np.arange(1.0, 49), "near offset 18,"),
        (END_ON[::-1], END_ON, "near offset 520,"),
        (END_ON, np.arange(61.0, 109), "station numbers"),
    ],
)
def test_a_shot_with_offsets_from_another_origin_is_left_as_it_is(method, true, given, cause):
    shot = direct_wave(true)
    with pytest.warns(indri.IndriWarning, match=f"{cause}.*left as it is"):
        assert np.array_equal(method(shot, TIME, given), shot)


def test_a_velocity_or_a_curve_overrules_the_doubt():
    x = END_ON[:24]
    shot = direct_wave(x[::-1])
    with pytest.warns(indri.IndriWarning, match="or vmin= if the offsets are right"):
        assert not indri.pick_dispersion(shot, TIME, x).f.size
    for method, given in (indri.qgroundroll, {"vmin": 1500}), (indri.qrayleigh, {"f": [2, 40], "v": 500}):
        with pytest.warns(indri.IndriWarning, match="if so the result is wrong"):
            assert not np.array_equal(method(shot, TIME, x, **given), shot)


def test_coordinates_are_doubted_only_if_the_shots_time_is_known():
    assert accepted(direct_wave(END_ON), END_ON + 5000, timed=False)
    with pytest.warns(indri.IndriWarning, match=r"lead back to offset (49|50)\d\d"):
        assert not accepted(direct_wave(END_ON), END_ON + 5000)


@pytest.mark.parametrize("program", ["sfqgroundroll", "sfqrayleigh"])
def test_a_doubtful_shot_is_named_and_the_line_goes_on(program):
    shots = np.concatenate([direct_wave(SPLIT + 170), direct_wave(SPLIT)])
    done = call(f"{program} caxis=0", shots, d1=TIME.d, o2=0, d2=10)
    assert done.returncode == 0
    assert re.search("gather 2.*source were not at 0|source were not at 0.*gather 2", done.stderr.decode())


def test_noise_before_the_shot_is_no_arrival():
    """A vehicle passes the far end of the spread."""
    early = indri.Axis(500, -0.4, TIME.d)
    shot = np.pad(direct_wave(END_ON), ((0, 0), (0, 0), (100, 0)))
    away = END_ON[-1] - END_ON[:, None]
    passing = np.sinc(20 * (early.coordinates + 0.05 - away / 2000)) * np.exp(-((away / 180) ** 2)) / 2
    assert accepted(np.float32(shot + passing), END_ON, early)


@pytest.mark.parametrize("x", [SPLIT, -SPLIT, np.abs(SPLIT), END_ON, -END_ON, END_ON + 100])
def test_true_offsets_pass_in_any_order_and_with_statics(x):
    for seed in range(20):
        random = np.random.default_rng(seed)
        shuffled = random.permutation(x)
        shot = shot_of(0.05 + np.abs(shuffled) / 500 + random.uniform(-0.04, 0.04, len(x)))
        assert accepted(shot, shuffled)


def test_noise_and_dipping_reflections_show_no_source():
    drowned = direct_wave(END_ON + 150)
    drowned[:, 20:] = noise(28, TIME.n) * np.linspace(1, 2, 28)[:, None]
    dipping = shot_of(np.hypot(0.25, (SPLIT - 150) / 1000))
    for shot, x in (
        (drowned, END_ON + 150),
        (dipping, SPLIT),
        (noise(3, 48, 400), SPLIT),
        (0 * dipping, SPLIT),
    ):
        assert accepted(shot, x)
