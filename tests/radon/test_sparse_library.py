import numpy as np
import pytest

import indri
from indri import (
    Axis,
    IndriError,
    IndriWarning,
    butterfly_radon,
    radon_demultiple,
    radon_interp,
    sparse_radon,
)
from indri.radon import _plans
from support import decibels, misfit, noise

from .gathers import (
    MULTIPLES,
    OFFSET,
    PRIMARIES,
    SLOWNESS,
    TIME,
    VELOCITY,
    hyperbolas,
    live_traces,
    parabolas,
)

AXES = TIME, OFFSET, SLOWNESS
MOVEOUT = Axis(41, -0.1, 0.0125)


def support_size(panel):
    energy = np.sort(np.square(panel), axis=None)[::-1].cumsum()
    return energy.searchsorted(0.95 * energy[-1])


def test_the_panel_is_sparse_and_predicts_the_gather_to_the_misfit_given():
    panel, error, fmax = sparse_radon(hyperbolas(), *AXES)
    assert error < 0.02
    predicted = butterfly_radon(panel, *AXES, adj=False, fmax=fmax)
    assert misfit(hyperbolas(), predicted) == pytest.approx(error, rel=0.05)
    assert support_size(panel) < support_size(butterfly_radon(hyperbolas(), *AXES)) / 4
    column, row = np.unravel_index(np.abs(panel).argmax(), panel.shape)
    assert abs(SLOWNESS.coordinates[column] - 1 / 1.9) < 0.008 and row == 50


def test_iterations_end_at_the_misfit_asked_for():
    assert 0.1 < sparse_radon(hyperbolas(), *AXES, misfit=0.3).misfit <= 0.3


@pytest.mark.parametrize("scale", [1e-15, 1e15])
def test_amplitude_scale_does_not_matter(scale):
    plain, scaled = (sparse_radon(hyperbolas() * size, *AXES, niter=8).panel for size in (1, scale))
    assert misfit(plain, scaled / scale) < 1e-3


def test_threads_do_not_matter():
    panels = []
    for count in (1, 2):
        with indri.use_threads(count):
            panels.append(sparse_radon(hyperbolas(), *AXES).panel)
    assert np.array_equal(*panels)


def test_iterations_and_gathers_share_one_plan_for_each_band(monkeypatch):
    plans = []
    monkeypatch.setattr(
        _plans, "HyperbolicRadon", lambda *a, **k: plans.append(k["fmax"]) or indri.HyperbolicRadon(*a, **k)
    )
    for missing in (0.2, 0.5):
        radon_interp(hyperbolas() * live_traces(missing), TIME, OFFSET, Axis(31, 0.3, 0.01), niter=4, fmax=40)
    assert max(plans) == 40
    assert len(set(plans)) == len(plans) <= 2


def test_a_full_component_guides_one_with_few_traces():
    clean = np.array([hyperbolas(), hyperbolas([(t, v, 1 - size) for t, v, size in PRIMARIES])])
    data = clean.copy()
    data[1, np.arange(OFFSET.n) % 13 != 3] = 0
    joint, alone = radon_interp(data, *AXES)[1], radon_interp(data[1], *AXES)
    assert decibels(clean[1], joint) > decibels(clean[1], alone) + 1


def test_gaps_and_near_offsets_are_filled_and_recorded_traces_kept():
    live = live_traces()
    live[:4] = False
    data = np.where(live, hyperbolas(), 1e6).astype(np.float32)
    filled = radon_interp(data, *AXES, mask=live)
    assert decibels(hyperbolas(), filled) > 22
    assert np.array_equal(filled[live[:, 0]], data[live[:, 0]])


def test_irregular_offsets_move_to_new_ones():
    offset = np.random.default_rng(0).uniform(-1.6, 1.6, 30)
    new = np.append(np.linspace(0, 1.5, 17), offset[3])
    data = hyperbolas(offset=offset).astype(np.float32)
    moved = radon_interp(data, TIME, offset, SLOWNESS, newoffset=new)
    assert decibels(hyperbolas(offset=new), moved) > 25
    assert np.array_equal(moved[-1], data[3])


def test_events_that_start_before_a_late_window_are_filled():
    late = Axis(100, 0.6, 0.008)
    clean = hyperbolas(time=late)
    assert decibels(clean, radon_interp(clean * live_traces(0.3), late, OFFSET, SLOWNESS)) > 17


def test_the_model_alone_has_less_noise():
    noisy = hyperbolas() + 0.1 * noise(OFFSET.n, TIME.n)
    assert decibels(hyperbolas(), radon_interp(noisy, *AXES, alpha=0)) > decibels(hyperbolas(), noisy) + 7


def test_mutes_are_not_fitted_and_stay():
    kept = TIME.coordinates > 0.2 + 0.5 * OFFSET.coordinates[:, None]
    data = (hyperbolas(PRIMARIES + MULTIPLES) + 1e-3 * noise(OFFSET.n, TIME.n)) * kept
    primaries = radon_demultiple(data, *AXES, VELOCITY).primaries
    assert decibels(hyperbolas() * kept, primaries) > 15 and not primaries[~kept].any()
    data[30] = 0
    assert not radon_interp(data, *AXES)[30, ~kept[29]].any()


def test_multiples_are_removed():
    data = hyperbolas(PRIMARIES + MULTIPLES)
    primaries, multiples, panel = radon_demultiple(data, *AXES, VELOCITY)
    assert decibels(hyperbolas(), primaries) > 24
    assert misfit(data, primaries + multiples) < 1e-6 and panel.shape == (SLOWNESS.n, TIME.n)
    later = radon_demultiple(data, *AXES, VELOCITY, tmin=0.68).multiples
    assert decibels(hyperbolas(MULTIPLES[1:]), later) > 18


def test_the_taper_halves_an_event_at_the_cut():
    data = hyperbolas([(0.5, 1.8, 1)])
    multiples = radon_demultiple(data, *AXES, 2.0, cut=10, taper=30).multiples
    assert np.vdot(multiples, data) / np.vdot(data, data) == pytest.approx(0.5, abs=0.03)


def test_a_scan_that_misses_the_multiples_is_reported():
    with pytest.warns(IndriWarning, match="nothing is removed"):
        assert not radon_demultiple(hyperbolas(), *AXES, 1.2, niter=1).multiples.any()


def test_residual_parabolas_are_removed():
    flat, curved = parabolas([(0.4, 0, 1), (0.8, -0.02, -0.6)]), parabolas([(0.4, 0.25, 1), (0.7, 0.3, 0.7)])
    result = radon_demultiple(flat + curved, TIME, OFFSET, MOVEOUT, parabolic=True)
    assert decibels(flat, result.primaries) > 24


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@pytest.mark.parametrize("shape", [(1, 1), (1, 33), (2, 2), (3, 5, 7)])
@pytest.mark.parametrize("fill", [np.zeros, np.ones, lambda shape: noise(*shape)])
def test_any_small_record_gives_finite_results(shape, fill):
    data, (nx, nt) = fill(shape), shape[-2:]
    axes = Axis(nt, 0, 0.008), Axis(nx, 0.01, 0.01), Axis(3, 0.3, 0.2)
    results = [
        radon_interp(data, *axes, niter=6),
        radon_demultiple(data, *axes, 2.0, niter=6).primaries,
        radon_demultiple(data, *axes[:2], [0, 0.01], parabolic=True, cut=0.005, niter=6).primaries,
    ]
    assert all(result.shape == shape and np.isfinite(result).all() for result in results)
    assert results[0].any() == data.any()
    assert 0 <= sparse_radon(data, *axes, niter=6).misfit <= 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda d: sparse_radon(d[1:], *AXES), "axes describe"),
        (lambda d: sparse_radon([d] * 5, *AXES), "one gather"),
        (lambda d: sparse_radon(d, *AXES, niter=0), "niter"),
        (lambda d: sparse_radon(d, *AXES, mask=[1, 0]), "mask"),
        (lambda d: radon_interp(d, TIME, 1000 * OFFSET.coordinates, SLOWNESS), "km"),
        (lambda d: radon_interp(d, *AXES, alpha=2), "alpha"),
        (lambda d: radon_demultiple(d, *AXES), "velocity"),
        (lambda d: radon_demultiple(d, *AXES, 2000), "km"),
        (lambda d: radon_demultiple(d, *AXES, [2, 3]), "velocity has 2"),
        (lambda d: radon_demultiple(d, TIME, OFFSET, [0, 300], parabolic=True), "unit"),
    ],
)
def test_bad_input_is_refused(call, words):
    with pytest.raises(IndriError, match=words):
        call(hyperbolas())
