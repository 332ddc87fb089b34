"""The linear and parabolic transforms."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from indri import Axis, IndriError, butterfly_radon, radon_interp, rsf
from support import decibels, misfit, noise, run, shell

from .gathers import TIME, live_traces, ricker

SPLIT = np.linspace(-0.6, 0.96, 40)
KEYS = {"d1": TIME.d, "o2": -0.6, "d2": 0.04}
POWERS = {"linear": 1, "parabolic": 2}
every_curve = pytest.mark.parametrize("curve", POWERS)


def wavefield(times, offset, curve):
    events = [(0.5, 0.25, 1), (0.8, -0.2, -0.7), (0.95, 0.05, 0.5)]
    return sum(size * ricker(times - t0 - p * offset[:, None] ** POWERS[curve]) for t0, p, size in events)


@every_curve
@pytest.mark.parametrize("tau", [TIME, Axis(300, -0.503, TIME.d), Axis(90, 0.3, 0.011)])
@pytest.mark.parametrize("tol", [0.01, 1e-4])
def test_the_sum_is_its_definition(curve, tau, tol):
    offset, scan = np.random.default_rng(0).permutation(SPLIT), np.array([0.25, -1.9, -0.2, 0, 0.07, 1.5])
    exact = [
        wavefield(tau.coordinates + p * offset[:, None] ** POWERS[curve], offset, curve).sum(0) for p in scan
    ]
    data = wavefield(TIME.coordinates, offset, curve)
    assert misfit(exact, butterfly_radon(data, TIME, offset, scan, curve=curve, tau=tau, tol=tol)) < tol


@every_curve
@settings(max_examples=15)
@given(st.integers(1, 9), st.integers(2, 60), st.integers(1, 9), st.sampled_from([20, 62.5]), st.booleans())
def test_the_pair_is_adjoint(curve, nx, nt, count, fmax, resampled):
    random = np.random.default_rng(nx)
    time, tau = Axis(nt, 0.1, 0.008), Axis(nt + 3, 0.05, 0.005 if resampled else 0.008)
    axes = (
        time,
        random.uniform(0.5, 1, nx) * (-1) ** np.arange(nx),
        random.choice([-1, 0.5, 1], count) * nt * 0.004,
    )
    data, panel, options = (
        noise(nx, nt),
        noise(count, tau.n, seed=1),
        {"curve": curve, "tau": tau, "fmax": fmax},
    )
    gap = np.vdot(butterfly_radon(data, *axes, **options), panel)
    gap -= np.vdot(data, butterfly_radon(panel, *axes, adj=False, **options))
    assert abs(gap) < 1e-5 * np.linalg.norm(data) * np.linalg.norm(panel)


@every_curve
def test_gaps_are_filled(curve):
    clean = wavefield(TIME.coordinates, SPLIT, curve)
    assert decibels(clean, run(f"sfradon_interp curve={curve}", clean * live_traces(), **KEYS).data) > 22


@every_curve
def test_a_sparse_panel_remembers_its_curves(curve):
    data = wavefield(TIME.coordinates, SPLIT, curve)
    shell(f"sfbutterfly_radon inv=y curve={curve} > panel.rsf", data, **KEYS, unit1="s", unit2="km")
    assert rsf.read("panel.rsf").axes[1].unit == {"linear": "s/km", "parabolic": "s/km^2"}[curve]
    assert misfit(data, run("sfbutterfly_radon adj=n < panel.rsf").data) < 0.03


def test_a_later_panel_forgets_the_curves_of_an_earlier_one():
    hyperbolic = "sfbutterfly_radon np=5 p0=0.3 dp=0.1 fmax=40 | sfbutterfly_radon adj=n"
    first = "sfbutterfly_radon curve=linear np=5 p0=-0.2 dp=0.1 | sfbutterfly_radon adj=n"
    between = run(first, noise(40, 60), **KEYS).data
    assert np.allclose(
        run(f"{first} | {hyperbolic}", noise(40, 60), **KEYS).data, run(hyperbolic, between, **KEYS).data
    )


@pytest.mark.parametrize(
    ("scan", "options", "words"),
    [
        ([0.1, 0.2], {"curve": "cubic"}, "not known"),
        ([100, 200], {"curve": "linear"}, "km"),
        ([100, 200], {"curve": "parabolic"}, "units"),
        ([0.1, 0.2], {"curve": "linear", "N": 8}, "hyperbolas"),
        (None, {"adj": False}, "scan"),
    ],
)
def test_bad_input_is_refused(scan, options, words):
    with pytest.raises(IndriError, match=words):
        butterfly_radon(noise(40, TIME.n), TIME, SPLIT, scan, **options)


def test_new_offsets_keep_their_sign():
    new = np.array([-0.5, 0.5])
    moved = radon_interp(
        wavefield(TIME.coordinates, SPLIT, "linear"), TIME, SPLIT, curve="linear", newoffset=new
    )
    assert decibels(wavefield(TIME.coordinates, new, "linear"), moved) > 25
