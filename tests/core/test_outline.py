"""Outlines of surveys whose shape is known."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from indri._core.outline import inside_outline

Y, X = np.indices((40, 60))
SHAPES = {
    "L": (Y < 15) | (X < 25),
    "U": (Y < 12) | (abs(X - 30) > 12),
    "slanted": (X >= Y) & (X <= Y + 20),
    "round": np.hypot(Y - 19.5, (X - 29.5) / 1.5) < 20,
    "with a margin": (abs(Y - 20) < 12) & (abs(X - 25) < 20),
}


def kept(shape, share, seed=0):
    return np.random.default_rng(seed).random(shape) < share


@pytest.mark.parametrize("name", SHAPES)
def test_a_full_survey_is_its_own_outline(name):
    assert np.array_equal(inside_outline(SHAPES[name]), SHAPES[name])


def test_ragged_line_ends():
    starts = np.random.default_rng(0).choice([0, 3, 5, 9], (40, 1))
    assert np.array_equal(inside_outline(starts <= X), starts <= X)


def test_holes_and_missing_lines_are_inside():
    hole = (abs(Y - 7) < 5) & (abs(X - 12) < 9)
    assert np.array_equal(inside_outline(SHAPES["L"] & ~hole & (abs(Y - 28) > 3) & (X != 40)), SHAPES["L"])


@pytest.mark.parametrize("share", [0.9, 0.5, 0.2])
@pytest.mark.parametrize("name", SHAPES)
def test_gaps_hardly_move_the_outline(name, share):
    survey = SHAPES[name]
    inside = inside_outline(survey & kept(survey.shape, share))
    # A gap on the very edge cannot be told from the outside.
    assert inside[ndimage.binary_erosion(survey, np.ones((3, 3)), iterations=round(1.2 / share))].all()
    # The sparser the survey, the larger a corner must be to count as cut off.
    assert np.mean(inside & ~survey) < 0.03 / share


@pytest.mark.parametrize("share", [0.95, 0.5, 0.2, 0.1])
@pytest.mark.parametrize("shape", [(60, 70), (12, 12, 12), (6, 6, 6, 6), (2, 9, 1, 12)])
def test_random_gaps_are_inside(shape, share):
    for seed in range(5):
        recorded = kept(shape, share, seed)
        box = tuple(slice(cells.min(), cells.max() + 1) for cells in np.nonzero(recorded))
        assert inside_outline(recorded)[box].all()


@pytest.mark.parametrize(
    "recorded", [X % 2 == 0, (X % 4 == 1) & (Y % 3 == 0), (X + Y) % 2 == 0, X[0] % 3 == 2]
)
def test_regular_decimation_is_inside(recorded):
    assert inside_outline(recorded).all()


def test_a_line_runs_from_its_first_trace_to_its_last():
    recorded = np.array([0, 0, 1, 1, 0, 0, 0, 1, 1, 1, 0], bool)
    assert np.flatnonzero(inside_outline(recorded)).tolist() == list(range(2, 10))


def test_a_corner_cut_from_four_axes():
    cells = np.indices((12, 12, 5, 5))
    survey = (cells[0] < 6) | (cells[1] < 6)
    assert np.mean(inside_outline(survey & kept(survey.shape, 0.3)) != survey) < 0.005


def test_the_gaps_between_acquisition_lines_are_inside():
    offy, offx, my, mx = np.indices((6, 6, 10, 10))
    orthogonal = ((mx + 2 * offx) % 4 < 2) & ((my + 2 * offy) % 4 < 2)
    assert inside_outline(orthogonal & kept(orthogonal.shape, 0.8)).all()


def test_a_corner_cut_from_a_full_cube():
    survey = (np.indices((10, 12, 14)) < 6).any(axis=0)
    assert np.array_equal(inside_outline(survey), survey)


@given(st.lists(st.integers(1, 6), min_size=1, max_size=4), st.floats(0, 1))
def test_recorded_cells_are_inside_whichever_way_the_axes_run(shape, share):
    recorded = kept(shape, share)
    inside = inside_outline(recorded)
    assert inside[recorded].all()
    assert np.array_equal(inside_outline(recorded[::-1].T), inside[::-1].T)
