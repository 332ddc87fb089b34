"""Traces recorded off the grid, against events that are known everywhere."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri.reconstruction._off_grid import OffGrid
from support import decibels, misfit, noise

from .events import planes, random_live, ricker


def jittered(space, seed=0):
    return np.indices(space) + np.random.default_rng(seed).uniform(-0.5, 0.5, (len(space), *space))


@pytest.mark.parametrize(
    ("space", "components", "dips"),
    [
        ((50,), 3, (0.8, 0, -1)),
        ((50,), 1, (3, 3.5, 4)),
        ((10, 14), 1, (1.5, 0, -1)),
        ((5, 6, 5, 4), 1, (1, 0, -1)),
    ],
)
def test_traces_move_to_the_grid(space, components, dips):
    places, samples = jittered(space), 400 if len(space) == 1 else 72
    truth, recorded = (planes(space, components, dips, samples, at) for at in (None, places))
    recorded *= random_live(space, 0.3)[..., None]
    moved, binned = (decibels(truth, indri.qpocs(recorded, position=at)) for at in (places[::-1], None))
    assert moved > max(binned + 7, 20)


def test_traces_on_their_cells_are_treated_as_without_positions():
    data = planes((30,)) * random_live(30)[:, None]
    unknown = np.where(random_live(30), np.arange(30), np.nan)
    assert misfit(indri.qpocs(data), indri.qpocs(data, position=unknown)) < 1e-5


def test_a_small_step_off_the_grid_changes_even_noise_little():
    data = noise(30, 100)
    assert misfit(data, indri.qpocs(data, position=np.arange(30) + 1e-3)) < 0.01


@given(st.lists(st.integers(1, 5), min_size=1, max_size=3), st.integers(1, 3), st.integers(0, 99))
def test_reading_at_the_traces_has_an_exact_adjoint_and_keeps_a_constant(space, windows, seed):
    stray = noise(len(space), *space, 1, windows, seed=seed).clip(-0.5, 0.5)
    places = OffGrid(stray * random_live((*space, 1, windows), seed=seed))
    a, b = (noise(2, *space, 3, 2 * windows, seed=seed + n).view(np.complex64) for n in (1, 2))
    assert np.vdot(places.at_traces(a), b) == pytest.approx(np.vdot(a, places.to_grid(b)), abs=1e-3)
    assert np.allclose(places.at_traces(np.ones_like(a)), 1, atol=0.01)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"position": np.arange(19)}, "position has shape"),
        ({"position": 25 * np.arange(20)}, "give it in cells"),
        ({"position": np.full(20, np.nan)}, "give it in cells"),
        ({"position": np.arange(20) + 0.2, "percf": 2}, "method=wiener"),
    ],
)
def test_bad_positions_are_refused(options, cause):
    with pytest.raises(indri.IndriError, match=cause):
        indri.qpocs(planes((20,)), **options)


def test_moved_traces_stay_quiet_above_steep_first_arrivals():
    places = jittered((30,))[0]
    first, t = 30 + 11 * places[:, None], np.arange(450)
    shot = sum(0.8**n * ricker(t - first - 17 * n - n * places[:, None], 9) for n in range(6))
    moved = indri.qpocs(shot + 1e-3 * noise(30, 450), position=places)
    assert moved[t < first - 45].std() < 2e-3
