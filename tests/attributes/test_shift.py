import numpy as np
import pytest
from scipy import ndimage

from indri import IndriError, IndriWarning, degrade, qshift, rsf, synth
from support import decibels, misfit, noise, refusal, run, save

T, X = np.arange(200.0), np.arange(60.0)[:, None]
# Endless sinusoids match at every cycle, which the program warns of.
pytestmark = pytest.mark.filterwarnings("ignore::indri.IndriWarning")
INNER = np.s_[10:-10, 40:-40]


def lone(t, x):
    return np.cos(0.5 * t + 0.3 * x)


def crossing(t, x):
    return lone(t, x) + np.cos(0.6 * t - 0.4 * x)


def both_shifts(pattern, **options):
    records = pattern(T - 1.2, X - 0.5), pattern(T, X)
    return [qshift(*records, output=output, **options)[INNER] for output in ("time", "space")]


def test_crossing_dips_give_both_shifts():
    time, space = both_shifts(crossing)
    assert np.allclose(time, 1.2, atol=0.02) and np.allclose(space, 0.5, atol=0.03)


@pytest.mark.parametrize("lateral", [0, 0.1, 1])
def test_lone_plane_wave_gives_the_least_shift_that_aligns_it(lateral):
    time, space = both_shifts(lone, lateral=lateral)
    assert np.allclose(0.5 * time + 0.3 * space, 0.75, atol=0.005)
    assert np.allclose(space, time * lateral**2 * 0.3 / 0.5, atol=0.05)


def test_each_reflector_has_its_own_delay_even_past_half_a_period():
    base, monitor = (synth(nc=3, nx=30, t=t) for t in ((0.4, 1, 1.6), (0.4, 0.997, 1.626)))
    shifts = qshift(3 * monitor, base, dt=0.004)
    assert np.allclose(shifts[:, [100, 250, 400]], [0, -0.003, 0.026], atol=1e-4)
    assert decibels(base, qshift(monitor, base, output="aligned")) > 30


@pytest.mark.parametrize(("search", "share"), [(False, 0.7), (True, 0.9)])
def test_components_together_resist_noise_better(search, share):
    base, monitor = (
        degrade(synth(nc=3, nx=40, t=np.arange(0.1, 2, 0.1) + delay), snr=0, seed=seed)[0]
        for seed, delay in enumerate((0, 0.004))
    )
    joint, alone = (
        np.abs(qshift(monitor, base, joint=joint, search=search) - 1).mean() for joint in (True, False)
    )
    assert joint < 0.15 and joint < share * alone


def test_traces_missing_from_one_survey_do_no_harm():
    base, monitor = (synth(nx=40, t=t, p=0.0002) for t in (1, 1.004))
    monitor[[5, 6, 20]] = 0
    assert np.allclose(qshift(monitor, base)[np.arange(40), base.argmax(axis=1)], 1, atol=0.05)
    assert not qshift(monitor, base, output="aligned")[20].any()


def test_edges_give_the_throw_of_a_fault_and_nothing_on_dipping_layers():
    edges = qshift(lone(T - 1.5 * (X >= 30), X), dt=2)[:, 40:-40]
    assert np.allclose(edges[29:31], 3, rtol=0.02)
    assert np.delete(edges, [29, 30], axis=0).max() < 0.03


@pytest.mark.parametrize(
    "options",
    [
        {"output": "time"},
        {"reference": noise(8, 20)},
        {"w": (1, 2, 3)},
        {"w": -1},
        {"lateral": -1},
        {"maxshift": 3},
        {"reference": noise(9, 20), "maxshift": 3, "search": False},
        {"reference": noise(9, 20), "maxshift": 0},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qshift(noise(9, 20), **options)


def test_program_answers_in_the_units_of_the_axes():
    save("base.rsf", crossing(T, X))
    monitor = crossing(T - 1.2, X - 0.5)
    assert np.allclose(run("sfqshift reference=base.rsf", monitor).data[INNER], 0.0048, rtol=0.02)
    assert np.allclose(
        run("sfqshift reference=base.rsf output=space", monitor, d2=20).data[INNER], 10, rtol=0.06
    )
    data = noise(3, 9, 40)
    assert misfit(qshift(data, joint=False, dt=0.004), run("sfqshift joint=n", data).data) < 1e-5
    assert "components" in refusal("sfqshift reference=base.rsf", data)


def test_field_gather_with_a_known_delay(seabed):
    base = seabed[:, 50:140, 300:800]
    x, t = np.indices(base.shape[1:])
    delay = 4 * np.exp(-(((x - 45) / 40) ** 2) - ((t - 250) / 200) ** 2)
    late = np.stack([ndimage.map_coordinates(panel, [x, t + delay], mode="mirror") for panel in base])
    found = qshift(degrade(base, snr=10)[0], degrade(late, snr=10, seed=1)[0])
    assert misfit(delay, found) < 0.15


def layers(t, seed=0):
    """A broad-band trace with a period near 10 samples, exact at any time."""
    random = np.random.default_rng(seed)
    waves = zip(random.uniform(0.25, 1, 150), random.uniform(0, 2 * np.pi, 150), strict=True)
    return sum(np.cos(frequency * t + phase) for frequency, phase in waves)


LONG = np.arange(400.0) + 0 * X
PUSHDOWN = np.exp(-(((X - 30) / 30) ** 2)) / (1 + np.exp((200 - LONG) / 30))


@pytest.mark.parametrize("peak", [-20, 3, 20])
@pytest.mark.parametrize("decay", [0, 100])
def test_pushdown_of_two_periods_skips_no_cycle_over_any_range_of_amplitude(peak, decay):
    base, monitor = (layers(t) * 10 ** (-decay / 20 * t / 400) for t in (LONG + peak * PUSHDOWN, LONG))
    error = (qshift(monitor, base) - peak * PUSHDOWN)[INNER]
    assert np.abs(error).max() < 1 and error.std() < 0.25


def test_phase_alone_finds_small_shifts_and_has_no_confidence_in_skipped_cycles():
    assert np.allclose(qshift(layers(LONG - 2), layers(LONG), search=False)[INNER], 2, atol=0.05)
    records = layers(LONG - 30), layers(LONG)
    assert np.abs(qshift(*records, search=False) - 30).min() > 5
    assert qshift(*records, search=False, output="confidence")[:, 40:320].max() < 0.2


def test_shift_beyond_the_search_is_warned_of_and_found_with_a_wider_one():
    records = layers(LONG - 80), layers(LONG)
    with pytest.warns(IndriWarning, match="maxshift="):
        qshift(*records, dt=0.002)
    assert np.allclose(qshift(*records, dt=0.002, maxshift=0.2)[:, 20:300], 0.16, atol=2e-4)


def test_bright_new_reflections_lose_confidence_and_leave_the_shift_below_them_right():
    monitor = layers(LONG)
    monitor[:, 160:240] = 5 * layers(LONG, seed=1)[:, 160:240]
    save("base.rsf", layers(LONG + 15 * PUSHDOWN))
    found = run("sfqshift reference=base.rsf confidence=confidence.rsf", monitor).data
    assert np.allclose(found[10:-10, 290:360], 0.004 * 15 * PUSHDOWN[10:-10, 290:360], atol=0.003)
    confidence = rsf.read("confidence.rsf").data
    assert np.median(confidence[:, 180:210]) < 0.1
    assert min(np.median(confidence[:, 30:120]), np.median(confidence[:, 290:360])) > 0.8
    assert "reference=" in refusal("sfqshift confidence=edges.rsf", monitor)


def test_endless_sinusoid_has_no_confidence():
    assert qshift(lone(T - 1, X), lone(T, X), output="confidence")[INNER].max() < 0.2


def test_blocks_of_traces_leave_no_seam(monkeypatch):
    base = synth(nc=2, nx=130, nt=200)
    monitor = np.roll(base, 3, axis=-1) + 0.02 * noise(*base.shape)
    found = []
    for samples in 1, 1 << 30:
        for module in "_phase_shifts", "_warping":
            monkeypatch.setattr(f"indri.attributes.{module}._BLOCK_SAMPLES", samples)
        found.append(qshift(monitor, base))
    assert np.allclose(*found, atol=1e-3)
