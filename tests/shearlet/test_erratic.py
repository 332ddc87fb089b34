"""What goes besides steady random noise, and what must stay although it looks erratic."""

import numpy as np
import pytest
import segyio
from scipy import ndimage

import indri
from indri import shearlet_denoise
from support import decibels, noise, run

X, T = np.ogrid[:80, :400]


def ricker(lag):
    phase = (np.pi * 0.09 * lag) ** 2
    return (1 - 2 * phase) * np.exp(-phase)


CLEAN = sum((-1) ** n * ricker(T - np.hypot(60 + 28 * n, (3 - n / 5) * X)) for n in range(12))
CLEAN /= CLEAN.std()


def bursts():
    envelope = np.zeros(CLEAN.shape)
    for n, (x, t) in enumerate(np.random.default_rng(1).integers(0, (78, 360), (15, 2))):
        envelope[x : x + 1 + n % 3, t : t + 40] = np.hanning(40)
    return envelope * noise(80, 400)


ERRATIC = {
    "spikes": noise(80, 400) * (np.random.default_rng(1).random((80, 400)) < 0.01),
    "bursts": bursts(),
    "swell": ndimage.gaussian_filter1d(noise(80, 400), 6) * np.isin(X, [0, 1, 20, 21, 22, 23, 24, 25, 60]),
}


@pytest.mark.parametrize("kind", ERRATIC)
def test_erratic_noise_as_strong_as_the_record_goes(kind):
    noisy = CLEAN + ERRATIC[kind] / ERRATIC[kind].std()
    assert decibels(CLEAN, shearlet_denoise(noisy)) > 15
    assert decibels(CLEAN, shearlet_denoise(noisy, erratic=False)) < 13


def test_one_enormous_spike_leaves_no_trace():
    noisy = CLEAN + 0.3 * noise(80, 400)
    expected = decibels(CLEAN, shearlet_denoise(noisy))
    noisy[30, 200] = 1e6
    assert decibels(CLEAN, shearlet_denoise(noisy)) > expected - 0.5


def test_looking_for_erratic_noise_costs_nothing_without_it():
    noisy = CLEAN + noise(80, 400)
    looking, not_looking = (decibels(CLEAN, shearlet_denoise(noisy, erratic=on)) for on in (True, False))
    assert looking > not_looking - 0.05
    assert decibels(CLEAN, shearlet_denoise(CLEAN)) > 35


def test_a_decaying_shot_stays_whatever_its_statics():
    statics = np.random.default_rng(0).integers(-6, 7, (80, 1))
    shot = np.take_along_axis(CLEAN, (T + statics).clip(0, 399), 1) * np.exp(-T / 40)
    assert decibels(shot, shearlet_denoise(shot + 1e-4 * noise(80, 400))) > 25


@pytest.mark.parametrize(("level", "share"), [(1e-4, 1), (0.5, 0.09)])
def test_nothing_appears_above_the_first_arrival(level, share):
    above = np.hypot(60, 3 * X) - 20 > T
    result = shearlet_denoise(CLEAN + level * noise(80, 400))
    assert result[above].std() < share * level


def test_noise_that_neighbouring_traces_share_goes():
    shared = ndimage.gaussian_filter1d(noise(80, 400), 1.5, axis=0) + 0.05 * noise(400, 80).T
    assert decibels(CLEAN, shearlet_denoise(CLEAN + shared / shared.std())) > 5


def test_a_raw_land_shot_keeps_its_aliased_arrivals(field):
    with segyio.su.open(field / "data.su", ignore_geometry=True, endian="big") as file:
        shot = file.trace.raw[:]
    result = shearlet_denoise(shot)
    assert decibels(shot, result) > 25
    assert (shot - result)[:100, 1000:].std() > 0.4 * shot[:100, 1000:].std()


def test_the_das_event_comes_out_of_its_stripes(field):
    das = np.fromfile(field / "forge0723.bin", "<f4").reshape(960, 500)[400:680]
    destriped = run("sfqfilter stripes=y", das).data
    result = indri.shearlet_denoise(destriped)
    before, event = np.s_[:, :100], np.s_[100:200, 340:400]
    assert result[before].std() < 0.3 * destriped[before].std()
    assert result[event].std() > 0.6 * destriped[event].std()


def test_reflections_that_end_with_offset_are_not_swell():
    x = np.arange(80)[:, None]
    series = ndimage.gaussian_filter1d(noise(700, seed=2), 2, order=1)
    record = np.array([series[100 - n : 700 - n] for n in range(80)]) * np.where(x < 42, 1, 0.05)
    record += 1e-3 * record.std() * noise(80, 600)
    assert decibels(record, indri.shearlet_denoise(record)) > 30
