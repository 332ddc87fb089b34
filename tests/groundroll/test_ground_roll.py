"""Shots built from their definitions: hyperbolas, and two dispersive, elliptical modes 20 dB above them."""

import re

import numpy as np
import pytest

import indri
from indri import rsf
from support import call, decibels, misfit, noise, refusal, run

TIME = indri.Axis(500, 0, 0.004)
T = TIME.coordinates
STATIONS = np.arange(64) - 20.5
MODES = ((300, 10, 1, 0.7j), (480, 15, 0.5, -0.4j))


def reflections(x, statics=0):
    """P waves mostly on the vertical, and between them converted waves mostly on the radial."""
    shot = np.zeros((2, len(x), TIME.n))
    for i, t0 in enumerate(np.arange(0.3, 1.9, 0.2)):
        velocity = (1800 + 400 * t0) * (0.6 if i % 2 else 1)
        phase = (np.pi * 22 * (T - (np.hypot(t0, x / velocity) + statics)[:, None])) ** 2
        wave = (-1) ** (i // 2) * (1 - 2 * phase) * np.exp(-phase) / (1 + t0)
        shot[i % 2] += wave
        shot[1 - i % 2] += 0.3 * wave
    return shot


def shot_at(x, modes=MODES):
    """The recorded shot, and its reflections."""
    f, h, roll = np.fft.rfftfreq(2048, TIME.d), np.abs(x)[:, None], 0
    for slowest, corner, amplitude, ellipse in modes:
        delay = h / (slowest + 200 * np.exp(-f / corner)) + 0.05
        vertical = amplitude * f**2 * np.exp(-((f / 12) ** 2) - 2j * np.pi * f * delay) / np.sqrt(h + 20)
        roll = roll + np.fft.irfft([vertical, vertical * ellipse])[..., : TIME.n]
    clean = reflections(x)
    return clean + clean.std() * (10 * roll / roll.std() + 0.02 * noise(*clean.shape)), clean


def best_fan(shot, clean, x):
    return max(decibels(clean, indri.qfilter(shot, TIME, x, vmin=v)) for v in 700 * 1.3 ** np.arange(12))


SPREADS = {
    "fine": 8 * STATIONS,
    "aliased": 25 * STATIONS,
    "uneven": 12 * np.delete(STATIONS + np.random.default_rng(0).uniform(-0.4, 0.4, 64), [9, 30, 31, 32, 50]),
}


@pytest.mark.parametrize("name", SPREADS)
@pytest.mark.parametrize("components", [1, 2])
def test_it_beats_the_best_fan_and_keeps_the_reflections(name, components):
    x = SPREADS[name]
    shot, clean = (part[:components] for part in shot_at(x))
    result = indri.qgroundroll(shot, TIME, x)
    kept = (result * clean).sum(axis=(1, 2)) / np.square(clean).sum(axis=(1, 2))
    assert decibels(clean, result) > best_fan(shot, clean, x) + 3
    assert kept.min() > 0.8


def test_aliased_ground_roll_is_told_by_its_slowness_at_other_frequencies():
    x = SPREADS["aliased"]
    shot, clean = shot_at(x)
    assert decibels(clean, indri.qgroundroll(shot, TIME, x)) > 2


def test_polarisation_tells_scattered_ground_roll(monkeypatch):
    x, f, random = 12 * STATIONS, np.fft.rfftfreq(2048, TIME.d), np.random.default_rng(0)
    scatterers = [random.uniform(*span, 12) for span in ((x[0], x[-1]), (-200, 200), (-0.7, 0.7))]
    roll = 0
    for along, across, amplitude in [(0, 0, 1), *zip(*scatterers, strict=True)]:
        leg = np.hypot(x - along, across)[:, None]
        path = leg + np.hypot(along, across)
        delay = path / (300 + 200 * np.exp(-f / 10)) + 0.05
        vertical = amplitude * f**2 * np.exp(-((f / 12) ** 2) - 2j * np.pi * f * delay) / np.sqrt(path + 20)
        roll = roll + np.fft.irfft([vertical, 0.7j * vertical * (x - along)[:, None] / leg])[..., : TIME.n]
    clean = reflections(x)
    shot = clean + clean.std() * (10 * roll / roll.std() + 0.02 * noise(*clean.shape))
    polarised = decibels(clean, indri.qgroundroll(shot, TIME, x))
    monkeypatch.setattr("indri.groundroll._polarisation._TRUST", 0)
    assert polarised > decibels(clean, indri.qgroundroll(shot, TIME, x)) + 0.25


def test_a_weak_reflection_that_crosses_strong_ones_stays():
    x = SPREADS["aliased"]
    shot = shot_at(x, MODES[:1])[0][0]
    weak = 0.15 * np.sinc(50 * (T - np.hypot(1.2, x / 1300)[:, None])) ** 3
    shot = shot + sum(np.sinc(50 * (T - t0)) ** 3 for t0 in np.arange(1.1, 1.6, 0.07))
    plus, minus = (indri.qgroundroll(shot + sign * weak, TIME, x, vmin=1100) for sign in (1, -1))
    assert np.vdot(plus - minus, weak) / np.vdot(weak, weak) / 2 > 0.8


def test_closer_traces_in_part_of_the_spread_are_filtered_too():
    x = np.cumsum(np.where(np.abs(np.arange(64) - 40) < 7, 6.5, 10)) - 200
    shot, clean = shot_at(x)
    shot += 0.3 * np.abs(shot - clean) * noise(*shot.shape)
    left = indri.qgroundroll(shot, TIME, x) - clean
    assert (left.std(axis=(0, 2)) < 0.3 * (shot - clean).std(axis=(0, 2)))[30:50].all()


@pytest.mark.parametrize("components", [1, 2])
@pytest.mark.parametrize("statics", [0, 0.002])
@pytest.mark.parametrize("level", [0, 0.3])
def test_a_shot_without_ground_roll_passes(components, statics, level):
    x = SPREADS["aliased"]
    shot = reflections(x, statics * noise(len(x)))[:components]
    shot += level * shot.std() * noise(*shot.shape)
    assert decibels(shot, indri.qgroundroll(shot, TIME, x)) > 20


def test_order_signs_units_and_the_sensors_frame_do_not_matter():
    x = SPREADS["fine"] + 1
    shot = shot_at(x)[0]
    result = indri.qgroundroll(shot, TIME, x)
    order = np.random.default_rng(1).permutation(len(x))
    assert np.array_equal(indri.qgroundroll(shot[:, order], TIME, x[order]), result[:, order])
    assert np.array_equal(indri.qgroundroll(shot, TIME, np.abs(x)), result)
    for scale in (2.0**-90, 2.0**90):
        scaled = indri.qgroundroll(shot * scale, indri.Axis(TIME.n, 0, 4), x / 1000)
        assert misfit(result, scaled / scale) < 0.01
    frame = np.linalg.qr(noise(3, 3))[0][:, :2]
    rotated = indri.qgroundroll(np.tensordot(frame, shot, 1), TIME, x)
    assert decibels(np.tensordot(frame, result, 1), rotated) > 15


def test_mutes_dead_traces_and_what_is_ahead_of_the_cone_stay():
    x = SPREADS["fine"]
    shot = (shot_at(x)[0] * (np.abs(x)[:, None] / 2500 + 0.02 < T)).astype(np.float32)
    shot[:, 7] = shot[1, 40] = shot[:, 25, 100:160] = 0
    result = indri.qgroundroll(shot, TIME, x, vmin=900)
    assert not result[shot == 0].any()
    ahead = np.abs(x)[:, None] / 900 > T + TIME.d
    assert np.array_equal(result[:, ahead], shot[:, ahead])
    assert result.std() < 0.2 * shot.std()


def test_a_recording_delay_is_allowed_for():
    x = SPREADS["fine"]
    shot, clean = shot_at(x)
    early = np.concatenate([0.02 * clean.std() * noise(2, len(x), 100), shot], axis=-1)
    result = indri.qgroundroll(early, indri.Axis(600, -0.4, TIME.d), x)
    assert np.allclose(result[..., :99], early[..., :99])
    assert decibels(clean, result[..., 100:]) > 3


@pytest.mark.parametrize("shape", [(6, 16), (7, 33), (3, 25, 17)])
def test_tiny_gathers_are_not_raised(shape):
    shot = noise(*shape)
    result = indri.qgroundroll(shot, indri.Axis(shape[-1], 0, 0.004), 5.0 * np.arange(shape[-2]))
    assert result.shape == shape
    assert result.std() < 1.01 * shot.std()


def test_the_program_takes_each_shots_offsets_and_reports():
    offsets = np.array([SPREADS["fine"], SPREADS["aliased"], SPREADS["fine"]])
    shots = np.array([shot_at(x)[0][0] for x in offsets], np.float32)
    shots[2] = 0
    run("cat > offset.rsf; cat offset.rsf", offsets)
    command = "sfqgroundroll caxis=0 offset=offset.rsf noise=roll.rsf"
    result = run(command, shots, d1=TIME.d).data
    assert np.allclose(result + rsf.read("roll.rsf").data, shots, atol=1e-4)
    assert misfit(indri.qgroundroll(shots[1], TIME, offsets[1]), result[1]) < 0.01
    assert re.search(r"vmin=\d+.*removed 9\d", call(command, shots, d1=TIME.d).stderr.decode())


@pytest.mark.parametrize(
    ("words", "components", "axis", "cause"),
    [
        ("", 2, {"o2": 0, "d2": 1}, "counts"),
        ("", 2, {"o2": 1001, "d2": 1, "label2": "Offset"}, "station numbers"),
        ("", 4, {"d2": 10}, "4 components"),
        ("vmin=1.5", 2, {"d2": 10}, "unit"),
    ],
)
def test_bad_input_is_refused(words, components, axis, cause):
    assert cause in refusal(f"sfqgroundroll {words}", noise(components, 12, 100), d1=0.004, **axis)


def test_offsets_that_were_never_set_are_refused():
    with pytest.raises(indri.IndriError, match="every offset is 0"):
        indri.qgroundroll(noise(12, TIME.n), TIME, np.zeros(12))


def test_the_silence_between_a_models_events_is_no_mute():
    events = {"t": [0.3, 0.9, 0.1], "v": [1800, 2200, 0], "p": [0, 0, 0.003], "f": [30, 30, 12]}
    shot, clean = (indri.synth(nc=2, dx=10, amp=[1, 1, roll], **events) for roll in (8, 0))
    result = indri.qgroundroll(shot, indri.Axis(500, 0, 0.004), indri.Axis(100, 0, 10))
    assert indri.snr(result, clean) > 17


HAMMER, NEAR = indri.Axis(1200, -0.4, 0.001), 5 + 2.0 * np.arange(24)


def hammer_blow(first_breaks, seed=0):
    """A roll of 190 m/s, and the rest: sharp first breaks under low-frequency noise, which starts early."""
    t, x = HAMMER.coordinates, NEAR[:, None]
    phases = ((np.pi * f * (t - 1 / f - x / v)) ** 2 for f, v in ((28, 190), (110, 800)))
    roll, refraction = ((1 - 2 * phase) * np.exp(-phase) for phase in phases)
    white = np.random.default_rng(seed).normal(size=(len(x), HAMMER.n))
    ambient = np.fft.irfft(np.fft.rfft(white) / (1 + (np.fft.rfftfreq(HAMMER.n, HAMMER.d) / 20) ** 4))
    return roll, first_breaks * refraction + 0.02 * ambient / ambient.std()


@pytest.mark.parametrize("seed", range(3))
def test_first_breaks_under_the_ambient_noise_set_the_cone(seed):
    roll, rest = hammer_blow(0.02, seed)
    result = indri.qgroundroll(roll + rest, HAMMER, NEAR)
    assert np.square(result - rest).sum() < 0.1 * np.square(roll).sum()
    ahead = HAMMER.coordinates < NEAR[:, None] / 800
    assert np.allclose(result[ahead], (roll + rest)[ahead], atol=1e-6)


@pytest.mark.parametrize("unit", [1, 1000])
def test_ground_roll_that_is_left_in_is_told_of_with_a_remedy(unit):
    roll, rest = hammer_blow(0)
    with pytest.warns(indri.IndriWarning, match=f"about {190 / unit:g}, is left in.*vmin={570 / unit:g},"):
        indri.qgroundroll(roll + rest, HAMMER, NEAR / unit)
    result = indri.qgroundroll(roll + rest, HAMMER, NEAR / unit, vmin=570 / unit)
    assert np.square(result - rest).sum() < 0.1 * np.square(roll).sum()


@pytest.mark.filterwarnings("error")
def test_strong_first_breaks_stay_with_no_warning():
    x = 10 * NEAR
    shot = sum(hammer_blow(0))
    assert decibels(shot, indri.qgroundroll(shot, HAMMER, x)) > 15
