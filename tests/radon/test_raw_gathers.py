"""Bad traces, inexact mutes, spreading, wrong velocities and poor geometry."""

import numpy as np
import pytest
import segyio

from indri import Axis, IndriWarning, butterfly_radon, radon_demultiple, radon_interp, sparse_radon
from support import decibels, misfit, noise

from .gathers import MULTIPLES, OFFSET, PRIMARIES, SLOWNESS, TIME, VELOCITY, hyperbolas, live_traces, spoilt

AXES = TIME, OFFSET, SLOWNESS
GATHER = hyperbolas(PRIMARIES + MULTIPLES)


@pytest.mark.parametrize("spike", [30, 1e30])
def test_bad_traces_do_not_spread(spike):
    data, good = spoilt(GATHER, spike)
    assert decibels(hyperbolas()[good], radon_demultiple(data, *AXES, VELOCITY).primaries[good]) > 24
    panel, error, fmax = sparse_radon(data, *AXES)
    assert error < 0.1 and decibels(GATHER, butterfly_radon(panel, *AXES, adj=False, fmax=fmax)) > 24
    missing = np.isin(np.arange(OFFSET.n), (8, 10, 25, 38))
    assert decibels(GATHER[missing], radon_interp(data, *AXES, mask=~missing)[missing]) > 20


def test_reversed_traces_do_not_hold_back_the_demultiple():
    good = ~np.isin(np.arange(OFFSET.n), (4, 20))
    primaries = radon_demultiple(GATHER * np.where(good, 1, -1)[:, None], *AXES, VELOCITY).primaries
    assert decibels(hyperbolas()[good], primaries[good]) > 24


@pytest.mark.parametrize("rest", [1e-7 * noise(OFFSET.n, TIME.n), 1e-3 * GATHER])
def test_mutes_that_are_nearly_zero_are_not_fitted_and_stay(rest):
    edge = 0.2 + 0.55 * OFFSET.coordinates[:, None]
    kept = TIME.coordinates > edge
    data = np.where(kept, GATHER + 3e-3 * noise(OFFSET.n, TIME.n, seed=1), rest)
    primaries, multiples, _ = radon_demultiple(data, *AXES, VELOCITY)
    assert decibels(hyperbolas() * kept, primaries) > 20
    assert not multiples[TIME.coordinates < edge - 0.04].any()


def test_a_strong_first_arrival_does_not_mute_the_rest():
    data = GATHER + hyperbolas([(0.1, 3, 100)])
    multiples = radon_demultiple(data, *AXES, np.where(TIME.coordinates < 0.25, 3, VELOCITY)).multiples
    assert decibels(hyperbolas(MULTIPLES)[:10, 60:], multiples[:10, 60:]) > 5


@pytest.mark.parametrize("power", [0, 1, 2])
def test_near_offsets_come_back_at_their_amplitude(power):
    clean = GATHER / TIME.coordinates.clip(0.1) ** power
    near = radon_interp(clean, TIME, OFFSET, mask=np.arange(OFFSET.n) >= 8)[:8]
    assert np.vdot(near, clean[:8]) / np.vdot(clean[:8], clean[:8]) == pytest.approx(1, abs=0.06)


def test_changes_along_an_event_are_carried_into_small_gaps():
    statics = 0.012 * np.sin(9 * OFFSET.coordinates)
    clean, live = hyperbolas(delay=statics), np.arange(OFFSET.n) % 3 != 1
    filled, model = (radon_interp(clean, *AXES, mask=live, alpha=alpha)[~live] for alpha in (1, 0))
    assert decibels(clean[~live], filled) > max(decibels(clean[~live], model) + 3, 18)


def test_noise_is_not_carried_into_gaps():
    data, live = hyperbolas() + 0.2 * noise(OFFSET.n, TIME.n), live_traces(0.2)[:, 0]
    filled, model = (radon_interp(data, *AXES, mask=live, alpha=alpha)[~live] for alpha in (1, 0))
    assert misfit(hyperbolas()[~live], filled) < 1.1 * misfit(hyperbolas()[~live], model)


@pytest.mark.parametrize("error", [0.98, 1.02])
def test_velocities_may_be_a_little_off(error):
    assert (
        decibels(hyperbolas(), radon_demultiple(GATHER, TIME, OFFSET, velocity=VELOCITY * error).primaries)
        > 24
    )


def test_the_cut_follows_what_the_spread_resolves():
    def removed(offset):
        data = hyperbolas([(0.6, 1.86, 1)], offset)
        return np.vdot(radon_demultiple(data, TIME, offset, velocity=2).multiples, data) / np.vdot(data, data)

    assert removed(OFFSET.coordinates * 1.3) > 0.9
    with pytest.warns(IndriWarning, match="too short a spread"):
        assert removed(OFFSET.coordinates / 3) < 0.05


def test_low_fold_changes_little_and_says_so():
    with pytest.warns(IndriWarning, match="too few offsets"):
        result = radon_demultiple(GATHER[::8], TIME, OFFSET.coordinates[::8], SLOWNESS, VELOCITY)
    assert misfit(GATHER[::8], result.primaries) < 0.02


def test_weak_traces_lose_their_multiples_and_are_not_raised():
    level = np.where(np.arange(OFFSET.n) % 8 < 2, 0.2, 1)[:, None]
    primaries = radon_demultiple(GATHER * level, *AXES, VELOCITY).primaries
    assert decibels(hyperbolas(), primaries / level) > 15


def test_velocities_in_feet_for_offsets_in_metres_are_reported():
    with pytest.warns(IndriWarning) as said:
        radon_demultiple(GATHER, TIME, OFFSET, velocity=VELOCITY * 3.28, niter=1)
    assert any("their unit" in str(warning.message) for warning in said)


def test_the_near_traces_of_a_raw_marine_shot_keep_their_level(field):
    with segyio.open(field / "viking_small.segy", ignore_geometry=True) as file:
        data, offset = file.trace.raw[60:120], file.attributes(segyio.TraceField.offset)[60:120]
    near = radon_interp(data, Axis(600, 0, 0.004), offset, mask=np.arange(60) < 54, niter=20)[54:, 110:]
    assert near.std() / data[54:, 110:].std() == pytest.approx(1, abs=0.15)
    assert decibels(data[54:, 110:], near) > 5


def test_a_noisy_cmp_of_low_fold_gets_no_false_events(field):
    """Only two late events stand out in it, which tell little of the scan or of the spreading."""
    with segyio.su.open(field / "cdp601to610", ignore_geometry=True) as file:
        data, offset = file.trace.raw[:30][:, :560], file.attributes(segyio.TraceField.offset)[:30]
    time, live = Axis(560, 0, 0.008), np.abs(offset).argsort().argsort() % 2 == 0
    filled = radon_interp(data, time, offset, mask=live)
    assert decibels(*((gather * time.coordinates**2)[~live] for gather in (data, filled))) > 0.5


def test_interpolation_tells_of_a_gather_that_no_curve_fits():
    data = noise(OFFSET.n, TIME.n) * (np.arange(OFFSET.n) % 5 > 0)[:, None]
    with pytest.warns(IndriWarning, match="under half of the energy"):
        radon_interp(data, TIME, OFFSET, SLOWNESS, niter=8)


def test_what_lies_above_the_draft_is_not_taken_for_an_outlier():
    time, offset = Axis(340, 0, 0.004), 0.14 * np.arange(12)
    data, lag = hyperbolas(PRIMARIES + MULTIPLES, offset, time=time), time.coordinates - 0.7
    data[3] += 0.6 * np.cos(2 * np.pi * 45 * lag) * np.exp(-((lag / 0.03) ** 2))
    assert sparse_radon(data, time, offset, SLOWNESS).misfit < 0.015


def test_hum_above_the_draft_does_not_spread():
    good = ~np.isin(np.arange(OFFSET.n), (9, 21))
    data = GATHER + ~good[:, None] * np.sin(2 * np.pi * 40 * TIME.coordinates)
    assert decibels(hyperbolas()[good], radon_demultiple(data, *AXES, VELOCITY, fmax=50).primaries[good]) > 24
