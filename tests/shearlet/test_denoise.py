import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import IndriError, IndriWarning, shearlet_denoise
from support import decibels, misfit, noise


def events(nx=64, nt=300):
    """Flat, dipping (and aliased) and curved Ricker wavelets of 0.1 cycles a sample, with RMS one."""
    x, t = np.ogrid[:nx, :nt]
    phases = [(np.pi * 0.1 * (t - t0)) ** 2 for t0 in (60 + 0 * x, 20 + 3.5 * x, np.hypot(170, 2 * x))]
    panel = sum((1 - 2 * phase) * np.exp(-phase) for phase in phases)
    return panel / panel.std()


CLEAN = events()
WHITE = noise(*CLEAN.shape)
NOISES = {
    "white": WHITE,
    "coloured": sum(np.roll(WHITE, lag, axis=1) for lag in range(4)) / 2,
    "growing with time": WHITE * np.linspace(0.2, 1.6, 300),
    "growing with trace": WHITE * np.linspace(0.2, 1.6, 64)[:, None],
    "erratic traces": WHITE * np.where(np.arange(64) % 13 == 5, 4, 0.3)[:, None],
}


@pytest.mark.parametrize("kind", NOISES)
def test_noise_of_unknown_level_is_removed(kind):
    noisy = CLEAN + NOISES[kind]
    assert decibels(CLEAN, shearlet_denoise(noisy)) > decibels(CLEAN, noisy) + 9


def test_measuring_the_noise_is_as_good_as_knowing_it():
    told, blind = (decibels(CLEAN, shearlet_denoise(CLEAN + WHITE, sigma=sigma)) for sigma in (1, None))
    assert told > 12 and blind > told - 0.5


def test_noise_alone_goes_and_events_alone_stay():
    assert shearlet_denoise(WHITE).std() < 0.15
    assert decibels(CLEAN, shearlet_denoise(CLEAN)) > 40
    assert misfit(WHITE, shearlet_denoise(WHITE, sigma=0)) < 1e-5


def test_events_keep_their_amplitude_at_edges_and_joins():
    x, t = np.ogrid[:330, :100]
    wave = np.cos(2 * np.pi * 0.09 * (t - 0.7 * x))
    denoised = shearlet_denoise(wave + 0.5 * noise(330, 100))
    for axis in (0, 1):
        assert np.allclose((denoised * wave).sum(axis) / (wave**2).sum(axis), 1, atol=0.12)


def test_mutes_and_dead_traces_stay_zero():
    x, t = np.ogrid[:64, :300]
    live = (t >= x) & (x % 7 != 3)
    noisy = (CLEAN + WHITE) * live
    assert decibels(CLEAN * live, shearlet_denoise(noisy)) > 10
    for options in ({}, {"perc": 20}):
        assert not shearlet_denoise(noisy, **options)[~live].any()


def test_zeros_of_integer_data_are_no_mutes():
    counts = np.round(2 * (CLEAN + WHITE)).astype(np.int16)
    assert shearlet_denoise(counts)[counts == 0].astype(bool).mean() > 0.95


def test_first_arrivals_with_wild_statics_stay():
    t = np.arange(300) - np.random.default_rng(0).integers(100, 130, (40, 1))
    arrivals = np.sin(0.6 * t) * np.exp(-abs(t) / 15) * (t > 0)
    assert decibels(arrivals, shearlet_denoise(arrivals + 1e-3 * noise(40, 300))) > 20


@pytest.mark.parametrize("options", [{}, {"perc": 30, "w": (50, 20)}])
@pytest.mark.parametrize("unit", [1e-15, 1e15])
def test_stacks_units_and_threads_change_nothing(unit, options):
    noisy = CLEAN + WHITE
    with indri.use_threads(1):
        alone = shearlet_denoise(noisy, **options)
    with indri.use_threads(4):
        stacked = shearlet_denoise([noisy * unit, WHITE], joint=False, **options)
    assert misfit(alone, stacked[0] / unit) < 1e-4


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@given(st.integers(1, 20), st.integers(1, 50), st.sampled_from([{}, {"sigma": 1}, {"perc": 20}, {"w": 9}]))
def test_tiny_panels_gain_no_energy(nx, nt, options):
    panel = noise(nx, nt)
    denoised = shearlet_denoise(panel, **options)
    assert denoised.shape == panel.shape and np.linalg.norm(denoised) <= 1.001 * np.linalg.norm(panel)


@pytest.mark.parametrize("panel", [np.zeros((20, 50)), np.full((20, 50), 3.0), np.eye(20, 50)])
def test_panels_without_noise_come_back(panel):
    assert np.allclose(shearlet_denoise(panel), panel, atol=1e-3)


def test_the_published_threshold():
    """Two windows of 40 samples that share 20, blended linearly."""
    panel, expected = noise(18, 60), np.zeros((18, 60))
    fall = np.clip((39.5 - np.arange(40)) / 20, 0, 1)
    for start, weights in ((0, fall), (20, fall[::-1])):
        window = panel[:, start : start + 40]
        bands = indri.shearlet_transform(window, nscale=1)
        bands[abs(bands) <= 0.25 * np.sqrt(np.mean(window**2))] = 0
        expected[:, start : start + 40] += weights * indri.inverse_shearlet_transform(bands)
    assert misfit(expected, shearlet_denoise(panel, perc=25, w=(40, 0), overlap=20, nscale=1)) < 1e-5


@pytest.mark.parametrize(
    "options",
    [{"sigma": -1}, {"perc": np.nan}, {"sigma": 1, "perc": 5}, {"w": (1, 2, 3)}, {"w": 8, "overlap": 8}],
)
def test_refusals(options):
    with pytest.raises(IndriError, match=list(options)[-1]):
        shearlet_denoise(WHITE, **options)


@pytest.mark.parametrize(
    ("traces", "options", "words"),
    [(1, {}, "sigma="), (9, {"nscale": 2}, "perc="), (9, {"overlap": 2}, "w=")],
)
def test_what_has_no_effect_is_said(traces, options, words):
    with pytest.warns(IndriWarning, match=words):
        shearlet_denoise(WHITE[:traces], **options)


def test_the_land_shot_loses_noise_and_no_events(field):
    with segyio.su.open(field / "ozdata.16", ignore_geometry=True, endian="big") as file:
        shot = file.trace.raw[:]
    removed = shot - shearlet_denoise(shot)
    early, late = np.s_[:, :500], np.s_[:, 1000:1250]
    assert removed[early].std() < 0.03 * shot[early].std()
    assert removed[late].std() > 0.4 * shot[late].std()

    def likeness(panel):
        return np.vdot(panel[1:], panel[:-1]) / np.vdot(panel, panel)

    reflections = np.s_[24:, 400:800]
    assert likeness(shot[reflections]) > 0.6 and abs(likeness(removed[reflections])) < 0.3
