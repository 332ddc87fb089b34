"""Blends that one hyperbolic panel a source does not describe, and flawed recordings of them."""

import warnings

import numpy as np
import pytest

from indri import Axis, IndriError, IndriWarning, radon_deblend
from indri.radon import separate_sources
from support import decibels, misfit, noise

from ..gathers import MULTIPLES, OFFSET, PRIMARIES, TIME, hyperbolas, spoilt
from .blends import SPLIT, dithers, shifted_apexes, two_sources

pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")


@pytest.mark.parametrize("offset", [None, SPLIT], ids=["no offsets", "wrong apexes"])
def test_a_split_spread_needs_neither_apexes_nor_a_scan(offset):
    sources, delay, blend = shifted_apexes()
    assert min(map(decibels, sources, radon_deblend(blend, TIME, offset, delay=delay))) > 20


def test_panels_rescue_aliased_hyperbolas():
    offset = OFFSET.coordinates[::2] * 1.3
    delay, events = dithers(len(offset)), (PRIMARIES, MULTIPLES)
    sources = np.array([hyperbolas(own, offset) for own in events])
    blend = sum(hyperbolas(own, offset, late) for own, late in zip(events, delay, strict=True))
    with warnings.catch_warnings(action="ignore", category=IndriWarning):
        alone = radon_deblend(blend, TIME, offset, delay=delay, method="fk")
    found = separate_sources(blend, TIME, offset, None, delay)
    assert found.weight > 0.5 and decibels(sources, found.sources) > decibels(sources, alone) + 6


@pytest.mark.parametrize(("method", "spike"), [("fk", 30), ("fk", 1e30), ("auto", 1e6), ("radon", 1e4)])
def test_a_spike_and_noisy_traces_stay_where_they_are(method, spike):
    sources, delay, blend = two_sources()
    blend, good = spoilt(blend, spike)
    separated = radon_deblend(blend, TIME, OFFSET, delay=delay, method=method, niter=30)
    assert decibels(sources[:, good], separated[:, good]) > 20
    assert misfit(blend, radon_deblend(separated, TIME, delay=delay, blend=True)) < 0.1


def test_masked_traces_are_modelled_whatever_they_hold():
    sources, delay, blend = shifted_apexes()
    live = np.arange(len(blend)) % 9 != 4
    blend[~live] = 5
    separated = radon_deblend(blend, TIME, delay=delay, mask=live)
    assert decibels(sources[:, ~live], separated[:, ~live]) > 12


def test_shuffled_traces_are_put_in_order_by_their_offsets():
    sources, delay, blend = shifted_apexes()
    order = np.random.default_rng(0).permutation(SPLIT.n)
    found = radon_deblend(blend[order], TIME, SPLIT.coordinates[order], delay=delay[:, order], method="fk")
    assert decibels(sources[:, order], found) > 20


def test_a_weak_source_is_found_under_a_strong_one():
    sources, delay, blend = shifted_apexes(second=0.1)
    assert decibels(sources[1], radon_deblend(blend, TIME, delay=delay)[1]) > 8


def test_nothing_appears_in_a_mute():
    _, delay, blend = shifted_apexes()
    blend = (blend + 0.01 * noise(*blend.shape)) * (np.arange(TIME.n) >= 20)
    separated = radon_deblend(blend, TIME, delay=delay)
    before_the_cut = TIME.coordinates + delay[..., None] < 19 * TIME.d
    assert not separated[before_the_cut & (TIME.coordinates + delay[..., None] >= 0)].any()


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_unit_of_amplitude_does_not_matter(scale):
    _, delay, blend = shifted_apexes()
    usual, scaled = (radon_deblend(blend * size, TIME, delay=delay, niter=8) for size in (1, scale))
    assert misfit(usual, scaled / np.float64(scale)) < 0.005


@pytest.mark.parametrize("mistake", [np.negative, np.fliplr])
@pytest.mark.parametrize("method", ["fk", "radon"])
def test_wrong_delays_are_reported(mistake, method):
    _, delay, blend = two_sources()
    with pytest.warns(IndriWarning, match="sign, unit and order"):
        radon_deblend(blend, TIME, OFFSET, delay=mistake(delay), method=method, niter=16)


def test_delays_that_grow_evenly_are_no_dither():
    with pytest.warns(IndriWarning, match="cannot be told apart"):
        radon_deblend(hyperbolas(), TIME, delay=[np.zeros(OFFSET.n), np.linspace(0, 0.3, OFFSET.n)], niter=2)


def test_a_scan_that_misses_the_events_is_reported_and_does_no_harm():
    sources, delay, blend = two_sources()
    with pytest.warns(IndriWarning, match="the scan misses"):
        separated = radon_deblend(blend, TIME, OFFSET, Axis(10, 0.1, 0.01), delay)
    assert decibels(sources, separated) > 20


def test_panels_alone_report_that_they_miss_shifted_apexes():
    _, delay, blend = shifted_apexes()
    with pytest.warns(IndriWarning, match="use method=auto"):
        radon_deblend(blend, TIME, SPLIT.coordinates + 0.6, delay=delay, method="radon", niter=16)


def test_panels_need_offsets():
    with pytest.raises(IndriError, match="offsets"):
        radon_deblend(hyperbolas(), TIME, delay=dithers(OFFSET.n), method="radon")


def test_a_seabed_gather_is_separated_from_its_mirror_image_with_another_apex(seabed):
    vertical, time = seabed[0, :, :700], Axis(700, 0, 0.005)
    sources = np.stack([vertical[40:140], vertical[::-1][15:115]])
    lags = np.stack([np.zeros(100, int), np.random.default_rng(0).integers(0, 80, 100)])
    sources *= np.arange(time.n) + lags[..., None] < time.n
    blend = sources[0] + [np.roll(trace, lag) for trace, lag in zip(sources[1], lags[1], strict=True)]
    separated = radon_deblend(blend, time, Axis(100, -2500, 50), delay=lags * time.d)
    assert min(map(decibels, sources[..., :620], separated[..., :620])) > 14
