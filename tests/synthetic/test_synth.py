import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from support import refusal, run, save


def ricker(times, f):
    square = (np.pi * f * times) ** 2
    return (1 - 2 * square) * np.exp(-square)


@given(st.integers(1, 90), st.floats(0, 0.3), st.floats(-1e-3, 1e-3), st.floats(2, 120))
def test_a_linear_event_is_the_formula_at_any_size(nt, t, p, f):
    times = 0.004 * np.arange(nt) - t - p * 12.5 * np.arange(7)[:, None]
    found = indri.synth(nt=nt, nx=7, t=[t, 0], p=[p, 0], f=f, amp=[-2, 1])
    np.testing.assert_allclose(found, ricker(0.004 * np.arange(nt), f) - 2 * ricker(times, f), atol=1e-6)


def test_a_line_of_polarised_volumes_is_the_formula():
    found = indri.synth(
        nt=99,
        nx=5,
        x0=-40,
        dx=30,
        ny=3,
        y0=10,
        dy=50,
        nc=2,
        ng=4,
        t=0.1,
        v=900,
        py=1e-4,
        pol=[3, -1],
        shift=0.02,
    )
    g, c, y, x, t = np.ix_(range(4), [3, -1], [10, 60, 110], np.arange(-40, 81, 30), 0.004 * np.arange(99))
    arrival = np.sqrt((0.1 + 0.02 * g) ** 2 + (x**2 + y**2) / 900**2) + 1e-4 * y
    np.testing.assert_allclose(found, c * ricker(t - arrival, 25), atol=1e-6)


def test_the_two_term_operator_undoes_the_reverberation():
    ringing = indri.synth(water=75, refl=0.6)
    ringing[:, 25:] += 0.6 * ringing[:, :-25].copy()
    np.testing.assert_allclose(ringing, indri.synth(), atol=1e-6)


@pytest.mark.parametrize(
    ("options", "labels"),
    [
        ({}, []),
        ({"nc": 3}, ["Component"]),
        ({"ng": 3, "shift": 0.01}, ["Component", "Gather"]),
        ({"ny": 3}, ["Crossline offset", "Component"]),
        ({"ny": 5, "nc": 4, "water": 80}, ["Crossline offset", "Component"]),
    ],
)
def test_the_program_matches_the_library(options, labels):
    found = run("sfsynth " + " ".join(f"{key}={value}" for key, value in options.items()))
    np.testing.assert_array_equal(found.data.squeeze(), indri.synth(**options).squeeze())
    assert [found.header[f"label{k}"] for k in range(3, 3 + len(labels))] == labels
    assert found.axes[0] == (500, 0, 0.004, "Time", "s")


def test_irregular_offsets():
    save("offset.rsf", [500, 0, -125])
    np.testing.assert_array_equal(run("sfsynth offset=offset.rsf").data, indri.synth()[[40, 0, 10]])


@pytest.mark.parametrize(
    "options",
    [
        {"t": [1, 2], "v": [1, 2, 3]},
        {"t": []},
        {"t": np.nan},
        {"t": -1, "v": 2000},
        {"nc": 3, "pol": [1, 0]},
        {"nc": 5},
        {"f": 125},
        {"nx": 0},
        {"nx": 10**12},
        {"water": 1e-6, "refl": 0.9999},
        {"t": [1, 1], "amp": 3e38},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(indri.IndriError):
        indri.synth(**options)


def test_velocities_in_the_wrong_unit_are_noticed():
    with pytest.warns(indri.IndriWarning, match="m/s"):
        indri.synth(x0=100, t=1, v=2)


def test_an_absurd_size_is_refused():
    assert "memory=" in refusal("sfsynth nt=1000000 nx=1000000")
