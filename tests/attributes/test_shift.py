import numpy as np
import pytest
from scipy import ndimage

from indri import IndriError, degrade, qshift, synth
from support import decibels, misfit, noise, refusal, run, save

T, X = np.arange(200.0), np.arange(60.0)[:, None]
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


def test_components_together_resist_noise_better():
    base, monitor = (
        degrade(synth(nc=3, nx=40, t=np.arange(0.1, 2, 0.1) + delay), snr=0, seed=seed)[0]
        for seed, delay in enumerate((0, 0.004))
    )
    joint, alone = (np.abs(qshift(monitor, base, joint=joint) - 1).mean() for joint in (True, False))
    assert joint < 0.15 and joint < 0.7 * alone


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
    "options", [{"output": "time"}, {"reference": noise(8, 20)}, {"w": (1, 2, 3)}, {"w": -1}, {"lateral": -1}]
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
