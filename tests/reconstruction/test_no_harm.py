"""Rebuilt traces are no worse than empty gaps or linear interpolation, and hold nothing invented."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter1d

import indri
from indri.reconstruction._neighbours import Neighbours
from support import decibels, noise

from .events import planes, random_live, ricker


def linear(data, live):
    x = np.arange(len(live))
    return np.array([np.interp(x, x[live], column[live]) for column in data.T]).T


def with_gap(count, gap):
    return ~np.isin(np.arange(count), np.arange(count)[gap])


def raw_shot():
    """Steep, ringing first arrivals 60 dB over the noise, and the samples well above them."""
    x, t = np.arange(90)[:, None], np.arange(500)
    first = 30 + 4.5 * x
    shot = sum(0.8**n * ricker(t - first - 17 * n + 0.2 * n * x, 9) for n in range(6))
    return shot + 1e-3 * noise(90, 500), t < first - 40


@pytest.mark.parametrize(
    "live", [with_gap(90, slice(35, 55)), random_live(90, 0.8, 1) | (np.arange(90) % 89 == 0)]
)
def test_nothing_appears_above_the_first_arrivals(live):
    shot, quiet = raw_shot()
    filled = indri.qpocs(shot * live[:, None])
    assert filled[quiet & ~live[:, None]].std() < 1e-3


def test_a_hole_in_a_cube_stays_quiet_above_the_first_arrivals():
    shot, quiet = (part[20:44, 60:260] for part in raw_shot())
    live = np.ones((12, 24), bool)
    live[:, 8:17] = False
    filled = indri.qpocs((shot * live[..., None])[None])[0]
    assert filled[quiet & ~live[..., None]].std() < 2e-3


@pytest.mark.parametrize("live", [np.arange(97) % 4 == 0, with_gap(97, slice(40, 56)), random_live(97, 0.7)])
def test_a_random_walk_is_rebuilt_as_well_as_its_best_estimate_the_linear_one(live):
    walk = gaussian_filter1d(6 * noise(1, 400, seed=1) + np.cumsum(noise(97, 400), axis=0), 1.5, order=1)
    filled = indri.qpocs(walk * live[:, None])
    assert decibels(walk[~live], filled[~live]) > decibels(walk[~live], linear(walk, live)[~live]) - 0.5


@pytest.mark.parametrize("live", [np.arange(61) % 2 == 0, with_gap(61, slice(20, 35)), random_live(61)])
def test_unrelated_traces_leave_the_gaps_nearly_empty(live):
    data = gaussian_filter1d(noise(61, 500), 1.5, order=1)
    assert decibels(data[~live], indri.qpocs(data * live[:, None])[~live]) > -0.25


def test_a_curved_volume_is_straightened():
    z, y, x = np.indices((7, 7, 7)) - 3.0
    volume = ricker(np.arange(80) - (25 + 0.5 * x**2 + 0.3 * y**2 - 0.2 * z**2 + 0.3 * x * y)[..., None], 9)
    live = random_live((7, 7, 7), 0.7)
    assert decibels(volume[~live], indri.qpocs((volume * live[..., None])[None])[0][~live]) > 22


def test_a_hole_in_a_cube_is_bridged():
    cube, live = planes((20, 20), 1, samples=80)[0], np.ones((20, 20), bool)
    live[6:14, 6:14] = False
    assert decibels(cube[~live], indri.qpocs((cube * live[..., None])[None])[0][~live]) > 20


def test_outside_the_outline_stays_empty_on_request():
    cube, live = planes((16, 20), 1, samples=60), random_live((16, 20), 0.15)
    live[8:, 10:] = False
    kept, whole = (indri.qpocs(cube * live[..., None], outside=outside)[0] for outside in (False, True))
    assert not kept[10:, 12:].any() and whole[10:, 12:].any()
    assert decibels(cube[0, :7, 2:-2], kept[:7, 2:-2]) > 20


@given(st.integers(2, 12), st.integers(0, 99))
def test_neighbours_interpolate_as_numpy_does(count, seed):
    live, data = random_live(count, 0.5, seed), noise(count, 3)
    live[seed % count] = True
    assert np.allclose(Neighbours.of(live, ~live).linear(data), linear(data, live)[~live], atol=1e-6)


def test_a_raw_marine_shot_with_wide_gaps_beats_empty_ones_under_agc(field):
    shot = indri.segy.read(field / "viking_small.segy").data[240:360]
    live = with_gap(120, slice(50, 68))
    gain = 1 / np.sqrt(gaussian_filter1d(shot.astype(float) ** 2, 20))
    gain = np.minimum(gain, 10 * np.median(gain))
    assert decibels((shot * gain)[~live], (indri.qpocs(shot * live[:, None]) * gain)[~live]) > 0
