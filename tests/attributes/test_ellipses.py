import numpy as np
import pytest
from scipy.signal import hilbert

from indri import IndriError, IndriWarning, qattr, synth
from indri.attributes._ellipses import short_time_spectra
from indri.quaternion import multiply
from support import misfit, noise, refusal, run

T = np.arange(600.0)
MIDDLE = np.s_[..., 200:400]
NAMES = ("envelope", "ellipticity", "rectilinearity", "azimuth", "incidence")


def ellipse(frequency, ratio, azimuth, incidence):
    """(Z, X, Y) motion of one sensor with a unit major axis, and what each of NAMES is for it."""
    a, i = np.radians([azimuth, incidence])
    major = np.array([np.cos(i), np.sin(i) * np.cos(a), np.sin(i) * np.sin(a)])
    minor = np.cross(major, (1, 2, 3))
    phase = 2 * np.pi * frequency * T + 1
    wave = np.outer(major, np.cos(phase)) + ratio * np.outer(minor / np.linalg.norm(minor), np.sin(phase))
    taper = np.sin(np.pi / 2 * np.minimum(np.minimum(T, T[::-1]) / 100, 1)) ** 2
    return (wave * taper)[:, None], (np.hypot(1, ratio), ratio, 1 - ratio**2, azimuth % 180, incidence)


@pytest.mark.parametrize("shape", [(0, 30, 20), (0.4, 125, 70), (0.9, 250, 45)])
@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_ellipse_has_its_own_attributes_at_any_scale_and_beside_pressure(shape, scale):
    wave, expected = ellipse(0.1, *shape)
    data = scale * np.concatenate([1e3 * noise(1, 1, 600), wave])
    for name, value in zip(NAMES, expected, strict=True):
        found = qattr(data, output=name)[MIDDLE] / (scale if name == "envelope" else 1)
        assert np.allclose(found, value, rtol=1e-3, atol=1e-3), name


def test_frequency_parts_two_waves_that_arrive_together():
    (slow, first), (fast, second) = ellipse(0.04, 0.7, 20, 15), ellipse(0.2, 0.1, 110, 80)
    for name, *values in zip(NAMES, first, second, strict=True):
        found = qattr(slow + fast, output=name, f=(10, 50), dt=0.004)
        assert np.allclose(found[MIDDLE], np.array(values)[:, None], rtol=5e-3, atol=2e-3), name


def test_spectra_are_the_short_time_quaternion_transform_summed_slowly():
    data, mu = noise(3, 1, 200), np.array([0, 2, 3, 6]) / 7
    q, lag = np.concatenate([np.zeros((1, 200)), data[:, 0]]), np.arange(200) - 90
    window = 0.5 ** ((lag / 15) ** 2)

    def transform(f):
        kernel = np.outer([1, 0, 0, 0], np.cos(2 * np.pi * f * lag)) - np.outer(
            mu, np.sin(2 * np.pi * f * lag)
        )
        return multiply(kernel, q) @ window / window.sum()

    plus, minus = transform(0.1), transform(-0.1)
    (z,) = short_time_spectra(data, np.array([0.1]), 3)
    assert misfit((plus + minus + 1j * multiply(-mu, plus - minus))[1:], z[:, 0, 90]) < 1e-3


def test_noise_is_not_rectilinear_in_a_long_window():
    assert qattr(noise(3, 5, 600), output="rectilinearity", w=(0, 0)).max() < 0.15


def test_window_across_traces_is_the_same_in_every_block():
    data = noise(3, 70, 600)
    whole, part = (qattr(d, output="incidence", w=(9, 7)) for d in (data, data[:, 15:35]))
    assert misfit(whole[19:31], part[4:-4]) < 1e-4


def test_envelope_keeps_to_its_trace_over_100_db_where_the_amplitude_does_not():
    data = synth(nc=3, nx=21, t=1) * np.logspace(0, -5, 21)[:, None]
    each = np.abs(hilbert(data))
    plain = np.linalg.norm(each, axis=0)[:, 250]
    assert np.allclose(qattr(data, output="envelope")[:, 250] / plain, 1, rtol=1e-3)
    assert misfit(each[..., 235:265], qattr(data, output="envelope", joint=False)[..., 235:265]) < 1e-3
    assert (qattr(data)[:, 250] / plain).max() > 100


@pytest.mark.parametrize("name", NAMES)
def test_mutes_dead_traces_and_tiny_records(name):
    data = noise(3, 4, 80)
    data[..., :30] = data[:, 2] = 0
    for f in None, (0.1, 0.3):
        found = qattr(data, output=name, f=f)
        assert not found[..., :30].any() and not found[2].any() and found[0, ..., 30:].all()
        for tiny in noise(3, 1, 1), np.zeros((3, 2, 5)), np.ones((4, 1, 2)):
            assert np.isfinite(qattr(tiny, output=name, f=f)).all()


def test_two_components_are_vertical_and_radial_or_with_a_warning_two_horizontals():
    data = np.array([3**0.5, -1])[:, None, None] * noise(2, 50)
    assert np.allclose(qattr(data, output="incidence"), 30, atol=0.01)
    with pytest.warns(IndriWarning, match="horizontals"):
        assert np.allclose(qattr(data, output="azimuth"), 150, atol=0.01)


@pytest.mark.parametrize(
    "options",
    [
        {"output": "azimuth", "joint": False},
        {"output": "envelope", "w": 5},
        {"output": "envelope", "f": 0.6},
        {"output": "envelope", "f": 0},
        {"output": "envelope", "f": []},
        {"output": "envelope", "cycles": 5},
        {"output": "phi", "f": 0.1},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qattr(noise(3, 9, 20), **options)


def test_program_puts_frequency_on_axis_2():
    data = noise(5, 3, 9, 40)
    result = run("sfqattr output=ellipticity nf=6 fmin=10 fmax=60", data)
    assert result.axes[1][:4] == (6, 10, 10, "Frequency")
    assert (
        misfit(qattr(data[4], output="ellipticity", f=np.arange(10, 61, 10), dt=0.004), result.data[4]) < 1e-5
    )
    assert run("sfqattr output=envelope nf=7 joint=n", data).data.shape == (5, 3, 9, 7, 40)
    assert "fmin=" in refusal("sfqattr output=envelope fmin=50 fmax=20", data)
    assert "components" in refusal("sfqattr output=azimuth", noise(9, 40))


def test_a_sensors_bias_does_not_change_the_ellipse():
    wave, expected = ellipse(0.1, 0.4, 125, 70)
    biased = wave + np.array([2, -3, 1])[:, None, None]
    for name, value in list(zip(NAMES, expected, strict=True))[1:]:
        assert np.allclose(qattr(biased, output=name)[MIDDLE], value, rtol=0.01)
