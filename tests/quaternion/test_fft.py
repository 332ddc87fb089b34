import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri.quaternion._algebra import multiply, pack
from support import misfit, noise, refusal, run

SIDES = ["left", "right", "two"]


def exponential(axis, angle):
    return np.array([np.cos(angle), *(part * np.sin(angle) for part in axis)])


def by_definition(data, mu, side):
    mu = np.array(mu) / np.linalg.norm(mu)
    mu2 = np.array([0, 1, 0]) - mu[1] * mu
    mu2 /= np.linalg.norm(mu2)
    q = pack(data.astype(float))
    shape = q.shape[1:]
    spectrum = np.empty_like(q)
    for index in np.ndindex(shape):
        *space, time = (
            -2 * np.pi * k * x / n for k, x, n in zip(index, np.indices(shape), shape, strict=True)
        )
        if side == "two":
            terms = multiply(multiply(exponential(mu, time), q), exponential(mu2, sum(space)))
        else:
            kernel = exponential(mu, time + sum(space))
            terms = multiply(kernel, q) if side == "left" else multiply(q, kernel)
        spectrum[:, *index] = terms.reshape(4, -1).sum(1) / np.sqrt(np.prod(shape))
    return np.fft.fftshift(spectrum, range(1, q.ndim))


@pytest.mark.parametrize("side", SIDES)
@pytest.mark.parametrize("mu", [(1, 1, 1), (1, 0, 0), (0.3, -2, 1)])
@pytest.mark.parametrize("shape", [(3, 4, 5), (2, 3, 2, 4), (4, 1, 3), (1, 3, 3)])
def test_against_the_definition(shape, mu, side):
    data = noise(*shape)
    assert misfit(by_definition(data, mu, side), indri.qft(data, mu=mu, side=side)) < 1e-6


@given(
    st.integers(1, 4),
    st.lists(st.integers(1, 7), min_size=2, max_size=3),
    st.tuples(*[st.integers(-2, 2)] * 3).filter(any),
    st.sampled_from(SIDES),
    st.sampled_from([1e-15, 1, 1e15]),
)
def test_unitary_and_invertible(components, shape, mu, side, scale):
    data = noise(components, *shape) * np.float32(scale)
    amplitude = indri.qft(data, mu=mu, side=side, output="amplitude")
    assert np.linalg.norm(amplitude / scale) == pytest.approx(np.linalg.norm(data / scale), rel=1e-5)
    spectrum = indri.qft(data, mu=mu, side=side)
    assert misfit(data, indri.inverse_qft(spectrum, mu=mu, side=side, components=components)) < 1e-5


def test_amplitude_phase_and_axis_rebuild_the_spectrum():
    data = noise(3, 5, 6)
    amplitude, phase, axis = (
        run(f"sfqft output={part}", data).data for part in ("amplitude", "phase", "axis")
    )
    assert misfit(indri.qft(data), amplitude * exponential(axis, phase)) < 1e-6


def test_a_plane_wave_peaks_where_the_axes_say():
    t, x = 0.004 * np.arange(50), 10 * np.arange(25)[:, None]
    wave = np.cos(2 * np.pi * (30 * t + 0.02 * x))
    spectrum = run("sfqft output=amplitude", wave, d2=10, unit1="s", unit2="m")
    frequency, wavenumber = spectrum.axes
    k, f = np.unravel_index(spectrum.data.argmax(), spectrum.data.shape)
    assert np.abs([frequency.coordinates[f], wavenumber.coordinates[k]]) == pytest.approx([30, 0.02])
    assert (frequency.unit, wavenumber.unit) == ("Hz", "1/m")


@pytest.mark.parametrize("shape", [(5, 7), (6, 5, 7), (2, 5, 7), (2, 3, 5, 7), (3, 6, 5, 7)])
def test_the_inverse_needs_no_parameters(shape):
    data = noise(*shape)
    back = run(
        "sfqft mu=0,1,2 side=two | sfqft inv=y", data, o1=0.5, o2=-3, d2=12.5, label2="Offset", unit2="m"
    )
    assert back.data.shape == shape and misfit(data, back.data) < 1e-6
    assert back.axes[:2] == (indri.Axis(7, 0.5, 0.004), indri.Axis(5, -3, 12.5, "Offset", "m"))


@pytest.mark.parametrize("command", ["sfqft mu=0,0,0", "sfqft mu=1,2", "sfqft output=axis | sfqft inv=y"])
def test_refusals(command):
    assert refusal(command, noise(3, 5, 7))
