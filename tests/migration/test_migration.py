"""Migration against geometry worked out by hand, and against its integral summed slowly."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import Axis, qmigrate
from support import misfit, noise

TIME, DX, V = Axis(300, 0, 0.004), 10.0, 2000.0
T, X = TIME.coordinates, DX * np.arange(201)[:, None]


def ricker(t, frequency=20):
    squared = (np.pi * frequency * t) ** 2
    return (1 - 2 * squared) * np.exp(-squared)


def diffraction(x0, t0, velocity=V):
    return ricker(T - np.hypot(t0, 2 * (X - x0) / velocity))


def slow_kirchhoff(section, time, dx, velocity, traces):
    """The docstring's sum at these traces, in double precision, with no filter or taper."""
    n, t, x = 4 * time.n, time.coordinates, dx * np.arange(len(section))
    spectra = np.fft.rfft(section, n) * np.sqrt(-2j * np.pi * np.fft.rfftfreq(n, time.d))
    fine, knots = 16 * np.fft.irfft(spectra, 16 * n), time.o + time.d / 16 * np.arange(16 * n)
    image = np.zeros((len(traces), time.n))
    for row, trace in zip(image, traces, strict=True):
        for place, derivative in zip(x, fine, strict=True):
            arrival = np.hypot(t, 2 * (place - x[trace]) / velocity[trace]).clip(1e-9)
            weight = dx * 2 / velocity[trace] * t / arrival / np.sqrt(2 * np.pi * arrival)
            row += weight * np.interp(arrival, knots, derivative)
    return image


@pytest.mark.parametrize(("origin", "lateral"), [(0, 0), (0, 0.15), (0.202, 0.15), (-0.1, 0)])
def test_the_image_is_the_kirchhoff_sum(origin, lateral):
    time = Axis(300, origin, 0.004)
    t = time.coordinates
    events = ricker(t - 0.6 - 3e-4 * (X - 1000), 15) + ricker(t - 0.7 - 0.04 * np.sin(X / 150), 15)
    section = events * np.exp(-(((X - 1000) / 400) ** 2))
    velocity = (1800 + 500 * t) * (1 + lateral * np.sin(X / 500))
    traces = range(40, 160, 13)
    image = qmigrate(section, time, DX, velocity, angle=90, remute=False)
    assert misfit(slow_kirchhoff(section, time, DX, velocity, traces), image[traces]) < 0.03


def test_diffractions_collapse_each_at_its_own_velocity():
    velocity = np.interp(T, [0.45, 0.55], [2000, 2300])
    for trace, sample, speed in (90, 100, 2000), (110, 150, 2300):
        section = diffraction(DX * trace, T[sample], speed)
        right, wrong = (qmigrate(section, TIME, DX, v) ** 2 for v in (velocity, 1.15 * velocity))
        apex = np.s_[trace - 5 : trace + 6, sample - 10 : sample + 11]
        assert right[apex].sum() > 0.9 * right.sum() and wrong[apex].sum() < 0.5 * wrong.sum()
        assert right.max(axis=1).argmax() == trace and abs(right[trace].argmax() - sample) <= 2


@pytest.mark.parametrize("degrees", [10, 30, -45])
def test_a_dipping_reflector_moves_to_its_place_with_its_amplitude(degrees):
    """A plane that is recorded at t = t0 + 2 x sin(dip) / v lies at tau = t / cos(dip)."""
    dip = np.radians(degrees)
    arrival = 0.3 + 2 * DX * np.arange(-200, 201)[:, None] * np.sin(dip) / V
    image = qmigrate(ricker(T - arrival), TIME, DX, V)
    assert misfit(ricker(T * np.cos(dip) - arrival)[185:216], image[185:216]) < 0.05


@pytest.mark.parametrize("dx", [3, 50])
def test_flat_events_stay_however_coarse_the_line(dx):
    section = np.tile(ricker(T - 0.2) - ricker(T - 0.9), (301, 1))
    assert misfit(section[100:200], qmigrate(section, TIME, dx, V)[100:200]) < 0.02


def test_a_spike_becomes_a_semicircle_that_ends_at_the_angle():
    section = np.zeros((201, 300))
    section[100] = ricker(T - 0.8)
    image = np.abs(qmigrate(section, TIME, DX, V, angle=45))
    for trace in 70, 90, 100, 125:
        assert abs(T[image[trace].argmax()] - np.sqrt(0.8**2 - (2 * DX * (trace - 100) / V) ** 2)) < 0.01
    # At 45 degrees the circle is 57 traces from its centre.
    assert image[160:].max() < 0.02 * image.max()


def test_the_operator_does_not_alias_on_a_coarse_line():
    section = ricker(T - 0.9 - 0.02 * np.sin(4 * X / 600), 35)
    velocity, traces = np.full(section.shape, V), range(90, 110, 4)
    plain = slow_kirchhoff(section, TIME, 4 * DX, velocity, traces)
    image = qmigrate(section, TIME, 4 * DX, V)[traces]
    assert image[:, :190].std() < 0.15 * plain[:, :190].std()


def test_components_are_migrated_alike_and_at_any_amplitude():
    section, direction = diffraction(900, 0.5), np.array([2.0**80, -(2.0**-80), 0])[:, None, None]
    image, alone = qmigrate(direction * section, TIME, DX, V), qmigrate(section, TIME, DX, V)
    assert misfit(alone, image[0] / direction[0]) < 1e-5 and misfit(alone, image[1] / direction[1]) < 1e-5
    assert not image[2].any()


def test_a_long_line_has_no_seams():
    time, period = Axis(60, 0, 0.004), noise(100, 4) @ ricker(T[:60] - T[15:50:10, None], 15)
    for velocity in V, V + 200 * np.sin(2 * np.pi * np.arange(1300)[:, None] / 100):
        image = qmigrate(np.tile(period, (13, 1)), time, DX, velocity)
        assert (
            misfit(image[100:200], image[500:600]) < 0.02 and misfit(image[100:200], image[1000:1100]) < 0.02
        )


def test_mutes_and_dead_traces_stay_zero_and_do_not_diffract():
    whole = ricker(T - 0.6 - 1e-4 * X) + 1e-3 * noise(201, 300)
    whole[:, :40] = 0
    holed = whole.copy()
    holed[[0, 1, 80, 81, 120]] = 0
    image, live = qmigrate(holed, TIME, DX, V), holed != 0
    assert not image[~live].any()
    assert misfit((qmigrate(whole, TIME, DX, V) * live)[30:170], image[30:170]) < 0.03


@given(
    st.integers(1, 4), st.integers(2, 9), st.integers(1, 40), st.sampled_from([-0.02, 0, 1]), st.booleans()
)
def test_any_size_is_migrated_linearly_and_alike_from_both_ends(nc, nx, nt, origin, is_even):
    time, first, second = Axis(nt, origin, 0.004), noise(nc, nx, nt), noise(nc, nx, nt, seed=1)
    velocity = V + 100 * np.arange(nx)[:, None] * (not is_even)
    images = [qmigrate(data, time, DX, velocity) for data in (first, second, first + 2 * second)]
    assert images[0].shape == first.shape and misfit(images[0] + 2 * images[1], images[2]) < 1e-4
    assert misfit(images[0], qmigrate(first[:, ::-1], time, DX, velocity[::-1])[:, ::-1]) < 1e-4


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"velocity": 2.0}, "one unit of length"),
        ({"dx": 0.01}, "one unit of length"),
        ({"velocity": np.ones(7)}, "velocity has shape"),
        ({"velocity": np.linspace(0, V, 300)}, "velocity"),
        ({"velocity": np.nan}, "velocity"),
        ({"data": np.ones((1, 300))}, "one trace"),
        ({"data": np.ones((9, 299))}, "299 samples"),
        ({"angle": 91}, "angle"),
    ],
)
def test_what_cannot_be_migrated_is_refused(change, cause):
    with pytest.raises(indri.IndriError, match=cause):
        qmigrate(**{"data": np.ones((9, 300)), "time": TIME, "dx": DX, "velocity": V, **change})
