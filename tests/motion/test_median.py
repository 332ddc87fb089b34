import tracemalloc

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from indri import IndriError, IndriWarning, degrade, qmedian, qorient, rsf, synth, use_threads
from support import decibels, misfit, noise, run


def steep():
    return synth(nc=3, nx=40, nt=300, t=(0.15, 0.6, 1.0), p=(0.0007, 0, -0.0004))


def spiked(clean):
    return clean + 8 * clean.std() * noise(*clean.shape) * (noise(*clean.shape[1:], seed=1) > 2)


def by_definition(vectors, type, alpha):
    distances = np.linalg.norm(vectors[:, None] - vectors, axis=-1)
    kept = max(round((1 - alpha) * len(vectors)), 1)
    if type == "directional":
        units = vectors / np.linalg.norm(vectors, axis=1, keepdims=True)
        central = np.arccos((units @ units.T).clip(-1, 1)).sum(axis=1).argsort()[:kept]
        return by_definition(vectors[central], "median", 0)
    return vectors[distances.sum(axis=1).argsort()[: kept if type == "trimmed" else 1]].mean(axis=0)


@given(
    st.sampled_from(["median", "directional", "trimmed"]), st.sampled_from([0, 0.4, 1]), st.integers(0, 99)
)
def test_textbook_filters_follow_their_definitions(type, alpha, seed):
    data = noise(3, 5, 7, seed=seed)
    filtered = qmedian(data, type=type, alpha=alpha, traces=3, samples=3, pmax=0, threshold=0)
    for x, t in ((1, 1), (2, 3), (3, 5)):
        window = data[:, x - 1 : x + 2, t - 1 : t + 2].reshape(3, -1).T.astype(float)
        assert np.allclose(filtered[:, x, t], by_definition(window, type, alpha), atol=1e-5)


def test_by_component_it_is_the_scalar_median():
    data = noise(2, 12, 20)
    filtered = qmedian(data, traces=5, pmax=0, threshold=0, joint=False)
    assert np.allclose(filtered[:, 2:-2], ndimage.median_filter(data, (1, 5, 1))[:, 2:-2], atol=1e-6)


def test_spikes_go_and_steep_events_stay():
    clean = steep()
    assert decibels(clean, qmedian(clean)) > 35
    assert decibels(clean, qmedian(spiked(clean))) > 28
    assert decibels(clean, qmedian(clean, pmax=0, threshold=0)) < 5


def test_reversed_trace_is_replaced_and_dead_ones_are_passed_over():
    clean = steep()
    clean[:, [8, 9, 10, 12, 13, 30]] = 0
    data = clean.copy()
    data[:, 20] *= -1
    filtered = qmedian(data)
    assert decibels(clean, filtered) > 25 and not filtered[:, 8:11].any()


def test_one_trace_is_filtered_along_time_or_not_at_all():
    trace = noise(30)
    with pytest.warns(IndriWarning, match="unchanged"):
        assert np.array_equal(qmedian(trace), trace)
    assert np.allclose(qmedian(trace, samples=5, threshold=0), ndimage.median_filter(trace, 5, mode="mirror"))


def test_trimmed_mean_lowers_random_noise():
    clean = steep()
    assert decibels(clean, qmedian(degrade(clean, snr=0)[0], type="trimmed")) > 4


def test_result_turns_with_the_sensor_and_ignores_the_unit_of_pressure():
    data = spiked(synth(nc=4, nx=20, nt=200))
    units = np.array([1e6, 1, 1, 1])[:, None, None]
    turned = qmedian(qorient(data, angle=50, axis=(1, 2, 3))[0] * units) / units
    assert misfit(qorient(qmedian(data), angle=50, axis=(1, 2, 3))[0], turned) < 0.05


@pytest.mark.parametrize(
    "options", [{"traces": 4}, {"traces": 1}, {"samples": 99}, {"alpha": 2}, {"pmax": 1e9}, {"type": "mean"}]
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qmedian(noise(3, 9, 20), **options)


def test_program_writes_what_it_removed():
    data = spiked(steep())
    filtered = run("sfqmedian type=trimmed traces=5 noise=removed.rsf", data).data
    assert misfit(qmedian(data, type="trimmed", traces=5), filtered) < 1e-5
    assert misfit(data, filtered + rsf.read("removed.rsf").data) < 1e-6


def test_field_gather_loses_its_spikes_and_little_else(seabed):
    # The first arrivals hold traces that really are bad.
    assert decibels(seabed[:, 30:, 200:], qmedian(seabed)[:, 30:, 200:]) > 30
    assert decibels(seabed, qmedian(spiked(seabed))) > 14


@pytest.mark.parametrize("side", [1, -1])
def test_end_traces_keep_what_grows_towards_them_and_lose_what_is_theirs_alone(side):
    clean = steep()
    clean += synth(nc=3, nx=40, nt=300, t=0.35, p=0.001) * 0.65 ** np.arange(40)[:, None]
    assert decibels(clean[:, 0], qmedian(clean[:, ::side])[:, ::side][:, 0]) > 35
    data = steep()
    data[:, 0] *= -1
    assert decibels(steep()[:, 0], qmedian(data[:, ::side])[:, ::side][:, 0]) > 15


def test_blocks_of_traces_leave_no_seam_and_hold_few_copies(monkeypatch):
    data = spiked(synth(nc=3, nx=600, nt=500, dx=2)).astype("f4")
    with use_threads(1):
        tracemalloc.start()
        found = qmedian(data)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    assert peak < 8 * data.nbytes
    for module in "_local_dips", "_median":
        monkeypatch.setattr(f"indri.motion.{module}._BLOCK_SAMPLES", 1 << 30)
    assert misfit(qmedian(data), found) < 1e-4


@pytest.mark.parametrize("source", [-0.7, 23.7, 11.5])
def test_growth_towards_a_source_stays_and_a_burst_beside_it_goes(source):
    distance, t = np.abs(np.arange(24) - source)[:, None], np.arange(600)
    wave = np.exp(-(((t - 80 - 9 * distance) / 25) ** 2)) * np.cos(0.2 * (t - 9 * distance)) / distance
    clean, nearest = wave + 1e-3 * noise(24, 600), distance.argmin()
    assert decibels(clean[nearest], qmedian(clean)[nearest]) > 30
    data = clean.copy()
    data[nearest, 400:420] += noise(20)
    assert decibels(clean[nearest], qmedian(data)[nearest]) > 25
