import numpy as np
import pytest
from scipy.signal import hilbert

from indri import IndriError, degrade, qorient, qpolar, rsf, synth
from support import decibels, misfit, noise, refusal, run


def event(t, p, f, pol):
    return synth(nc=3, nx=40, t=t, p=p, f=f, pol=pol)


def ground_roll(minor):
    wave = hilbert(synth(nx=40, t=0.3, p=0.0025, f=8))
    return 3 * np.stack([wave.real, minor * wave.imag, 0 * wave.real])


@pytest.mark.parametrize("minor", [0.6, 1])
def test_aliased_ground_roll_is_parted_from_the_reflection_it_crosses(minor):
    body, roll = event(0.9, 0.0001, 35, (0.8, 0.5, 0.3)), ground_roll(minor)
    linear, elliptical = (qpolar(body + roll, type=type) for type in ("linear", "elliptical"))
    assert decibels(body, body + roll) < -17 and decibels(body, linear) > 9
    assert misfit(body + roll, linear + elliptical) < 1e-5


def test_ellipticity_is_the_ratio_of_the_axes():
    roll = ground_roll(0.5)
    assert misfit(roll / 2, qpolar(roll, type="elliptical", ellipticity=0.5)) < 0.05


def test_fmax_spares_elliptical_waves_above_it():
    wave = hilbert(synth(nx=40, t=0.9, f=60))
    high = np.stack([0 * wave.real, wave.real, wave.imag])
    assert decibels(high, qpolar(high + ground_roll(0.7), type="linear", fmax=25, dt=0.004)) > 15


def test_direction_keeps_its_cone():
    steep, flat = event(0.5, 0.0005, 25, (1, 0.2, 0)), event(1.3, -0.0003, 25, (0.3, 1, 0.5))
    assert decibels(steep, qpolar(steep + flat, direction=(-2, 0, 0))) > 30
    slanted = event(0.5, 0, 25, (1, 1, 0))
    assert misfit(slanted / 2, qpolar(slanted, direction=(1, 0, 0), cone=45)) < 1e-3


@pytest.mark.parametrize("components", [2, 3])
@pytest.mark.parametrize("traces", [1, 9])
def test_noise_goes_and_clean_data_stay(components, traces):
    clean = synth(nc=components, nx=40)
    assert decibels(clean, qpolar(clean, traces=traces)) > 40
    assert decibels(clean, qpolar(degrade(clean, snr=0)[0], traces=traces)) > (4 if traces == 1 else 7)


def test_result_turns_with_the_sensor_and_pressure_passes():
    data = degrade(synth(nc=4, nx=8, ny=5, nt=150), snr=3)[0]
    filtered = qpolar(data, samples=32)
    turned = qpolar(qorient(data, angle=50, axis=(1, 2, 3))[0], samples=32)
    assert np.array_equal(filtered[0], data[0])
    assert misfit(qorient(filtered, angle=50, axis=(1, 2, 3))[0], turned) < 1e-4


def test_mutes_and_dead_traces_stay_zero():
    data = degrade(synth(nc=3, nx=20), snr=0, every=3)[0]
    data[..., :60] = 0
    assert not qpolar(data)[data == 0].any()


@pytest.mark.parametrize(
    "options",
    [
        {"type": "direction"},
        {"type": "linear", "direction": (1, 0, 0)},
        {"direction": (1, 0)},
        {"samples": 1},
        {"type": "linear", "fmax": 9},
        {"fmax": 9, "dt": 0.004},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qpolar(noise(3, 9, 20), **options)


def test_program_writes_what_it_removed():
    data = noise(2, 3, 12, 60)
    filtered = run("sfqpolar direction=1,1,0 cone=50 noise=removed.rsf", data).data
    assert misfit(qpolar(data[1], direction=(1, 1, 0), cone=50), filtered[1]) < 1e-5
    assert misfit(data, filtered + rsf.read("removed.rsf").data) < 1e-6
    assert "components" in refusal("sfqpolar", noise(3, 60))


def test_field_gather(seabed):
    assert decibels(seabed, qpolar(seabed, guard=False)) > 28
    assert decibels(seabed, qpolar(seabed)) > 27
    assert decibels(seabed, qpolar(degrade(seabed, snr=0)[0])) > 10
