"""Offsets against the arrivals of shots whose source is known."""

import numpy as np
import pytest

import indri
from indri._core.source_position import check_source
from support import noise, refusal

TIME = indri.Axis(400, 0, 0.004)
SPLIT, END_ON = 10 * (np.arange(48) - 17.0), 50 + 10 * np.arange(48.0)


def shot_of(arrivals):
    wave = np.sinc(40 * (TIME.coordinates - arrivals[:, None])) ** 3
    return (wave + 0.02 * noise(1, *wave.shape)).astype(np.float32)


def direct_wave(x):
    return shot_of(0.03 + np.abs(x) / 500)


@pytest.mark.parametrize("method", [indri.qgroundroll, indri.qrayleigh, indri.pick_dispersion])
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
def test_offsets_from_another_origin_are_refused(method, true, given, cause):
    with pytest.raises(indri.IndriError, match=cause):
        method(direct_wave(true), TIME, given)


def test_coordinates_are_refused_only_if_the_shots_time_is_known():
    check_source(direct_wave(END_ON), TIME, END_ON + 5000, timed=False)
    with pytest.raises(indri.IndriError, match=r"lead back to offset (49|50)\d\d"):
        check_source(direct_wave(END_ON), TIME, END_ON + 5000, timed=True)


@pytest.mark.parametrize("program", ["sfqgroundroll", "sfqrayleigh"])
def test_a_split_spread_whose_axis_starts_at_zero_is_refused(program):
    assert "source is not at 0" in refusal(program, direct_wave(SPLIT)[0], d1=TIME.d, o2=0, d2=10)


@pytest.mark.parametrize("x", [SPLIT, -SPLIT, np.abs(SPLIT), END_ON, -END_ON, END_ON + 100])
def test_true_offsets_pass_in_any_order_and_with_statics(x):
    for seed in range(20):
        random = np.random.default_rng(seed)
        shuffled = random.permutation(x)
        shot = shot_of(0.05 + np.abs(shuffled) / 500 + random.uniform(-0.04, 0.04, len(x)))
        assert check_source(shot, TIME, shuffled, timed=True) is None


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
        assert check_source(shot, TIME, x, timed=True) is None
