import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import quaternion as q
from indri.decon._levinson import levinson
from support import call, decibels, misfit, noise, refusal, run, save


def dense_errors(design, trace, nf, gap, eps):
    """The prediction error of (4, t) by damped least squares on the filter's real parts."""

    def matrix(x):
        padded = [np.pad(x, [(0, 0), (gap + m, nf - 1 - m)]) for m in range(nf)]
        return np.array([q.multiply(unit, late).ravel() for late in padded for unit in np.eye(4)]).T

    damping = np.sqrt(eps * np.sum(design**2)) * np.eye(4 * nf)
    wanted = np.append(np.pad(design, [(0, 0), (0, gap + nf - 1)]), np.zeros(4 * nf))
    f = np.linalg.lstsq(np.vstack([matrix(design), damping]), wanted)[0]
    return trace - (matrix(trace) @ f).reshape(4, -1)[:, : trace.shape[-1]]


@given(st.integers(1, 4), st.integers(1, 7), st.integers(1, 5), st.sampled_from([0, 0.01]))
def test_equals_dense_least_squares(components, nf, gap, eps):
    data = noise(components, 2, 45).cumsum(axis=-1)
    found = indri.qdecon(
        data,
        nf=nf,
        gap=gap,
        eps=eps,
        tmin=1.5,
        tmax=4.5,
        t0=1,
        dt=0.1,
        scalar=components == 3,
        mix=1,
        filter="quaternion",
    )
    for number in range(2):
        trace = q.pack(data[:, number].astype(float))
        assert misfit(dense_errors(trace[:, 5:36], trace, nf, gap, eps), q.pack(found[:, number])) < 1e-5


def test_recursion_solves_any_right_hand_side():
    x, g = noise(4, 40).astype(float), noise(4, 9, seed=1).astype(float)
    r = q.correlate(x, x)
    f = levinson(r[None, :, 39:48], g[None])[0]
    assert misfit(g, q.convolve(f, r)[:, 39:48]) < 1e-12


def test_removes_reverberation_that_turns_the_motion():
    spikes = noise(4, 6, 2000)
    data = spikes.copy()
    for t in range(25, 2000):
        data[..., t] += q.multiply([-0.3, 0.4, -0.4, 0.3], data[..., t - 25])
    options = ({"mix": 1}, {"mix": 6}, {"joint": False})
    joint, mixed, alone = (decibels(spikes, indri.qdecon(data, gap=20, nf=10, **o)) for o in options)
    assert joint > 20 and mixed > joint + 4 and alone < 5
    assert decibels(spikes, indri.qdecon(data)) > 18


def test_spiking_inverts_a_minimum_phase_wavelet():
    spikes = noise(4, 1, 4000)
    data = q.convolve(np.array([[1, 0, 0, 0], [0.2, 0.4, 0, -0.3], [0, 0, 0.2, 0]]).T, spikes)[..., :4000]
    assert decibels(spikes, indri.qdecon(data, gap=1, nf=12, eps=0)) > 22


def test_defaults_remove_water_reverberation():
    assert decibels(indri.synth(nc=3, nt=1000), indri.qdecon(indri.synth(nc=3, nt=1000, water=80))) > 20


def test_alone_is_each_component_as_scalar_data():
    data = noise(3, 5, 60)
    each = [indri.qdecon(part, nf=4, gap=2, mix=3) for part in data]
    assert misfit(each, indri.qdecon(data, nf=4, gap=2, mix=3, joint=False)) < 1e-6


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_scale_mutes_and_dead_traces(scale):
    data = noise(3, 5, 80)
    data[:, 2] = data[..., :20] = 0
    found = indri.qdecon(data * np.float32(scale))
    assert misfit(indri.qdecon(data), found / scale) < 1e-5
    assert not found[:, 2].any() and not found[..., :20].any()


@pytest.mark.parametrize(
    "data", [np.zeros((3, 2, 9)), np.ones(2), np.ones((2, 3, 3, 50)), np.sin(np.arange(300))]
)
def test_odd_records(data):
    found = indri.qdecon(data, eps=0)
    assert found.shape == data.shape
    assert np.linalg.norm(found) <= 1.001 * np.linalg.norm(data)


def test_program():
    data = noise(2, 3, 5, 80)
    whole = run("sfqdecon nf=5 gap=2 tmin=1.1 scalar=y", data, o1=1).data
    assert whole.shape == (2, 4, 5, 80)
    assert misfit(indri.qdecon(data[1], nf=5, gap=2, tmin=25, filter="quaternion"), whole[1, 1:]) < 1e-6
    assert "samples" in refusal("sfqdecon nf=999999999999", data)
    assert "design window" in refusal("sfqdecon tmin=9", data)
    assert "scalar" in refusal("sfqdecon scalar=y", noise(2, 5, 80))


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("options", [{}, {"gap": 1, "nf": 40}])
def test_a_vertical_event_stays_vertical(seed, options):
    random = np.random.default_rng(seed)
    motions = np.vstack([random.normal(size=(7, 3)), [0, 0, 1]])
    times = [*np.sort(random.uniform(0.2, 1.6, 7)), 3.2]
    data = indri.synth(nc=3, nx=20, nt=1000, t=times, v=2000, pol=motions, water=80)
    late = indri.qdecon(data, **options)[..., 780:]
    assert np.linalg.norm(late[:2]) < 0.01 * np.linalg.norm(late[2])


def test_one_real_filter_is_that_of_the_summed_autocorrelations():
    data = noise(3, 1, 90).cumsum(axis=-1).astype(float)
    r = sum(np.correlate(x, x, "full")[89:] for x in data[:, 0])
    f = np.linalg.solve(r[abs(np.arange(6)[:, None] - np.arange(6))], r[3:9])
    expected = [x - np.convolve(x, [0, 0, 0, *f])[:90] for x in data[:, 0]]
    assert misfit(expected, indri.qdecon(data, gap=3, nf=6, eps=0, filter="real")[:, 0]) < 1e-5


def test_a_given_length_keeps_the_mixing():
    data = noise(2, 12, 100)
    assert np.array_equal(indri.qdecon(data, gap=2, nf=4), indri.qdecon(data, gap=2, nf=4, mix=8))


@pytest.mark.parametrize("lead", [0, 3])
@pytest.mark.parametrize("rotates", [False, True])
def test_shaping_finds_a_planted_filter(lead, rotates):
    data = np.pad(noise(4, 5, 300), [(0, 0), (0, 0), (10, 10)], constant_values=1e-9)
    f = noise(4, 7, seed=1) * np.array([1, rotates, rotates, rotates])[:, None]
    desired = 1e4 * q.convolve(f, data)[..., lead : lead + 320]
    assert decibels(desired, indri.qdecon(data, desired=desired, nf=7, lead=lead, eps=0)) > 90


def test_the_program_reports_its_choice_and_shapes():
    data = indri.synth(nc=2, nx=6, water=80)
    assert call("sfqdecon gap=9 nf=30", data).stderr == b"sfqdecon: gap=9, nf=30, mix=6, filter=real\n"
    early = save("early.rsf", -np.roll(data, -4, axis=-1))
    assert decibels(-np.roll(data, -4, axis=-1), run(f"sfqdecon desired={early}", data).data) > 30
    assert "lead=" in refusal(f"sfqdecon desired={early} gap=2", data)
    assert "traces" in refusal(f"sfqdecon desired={early}", data[:, :5])


def test_a_direct_wave_that_does_not_ring_gains_no_echo():
    direct = indri.synth(nc=3, nt=1000, t=0.1, v=0, p=0)
    ringing = np.roll(indri.synth(nc=3, nt=1000, water=80), 250, axis=-1) * (np.arange(1000) >= 250)
    bare, guarded = (indri.qdecon(direct + ringing, guard=g)[..., 50:250] for g in (False, None))
    assert np.abs(bare).max() > 0.2 * np.abs(direct).max()
    assert np.abs(guarded).max() < 0.02 * np.abs(direct).max()


@pytest.mark.parametrize(("word", "count"), [("gap=0.024", "gap=6"), ("nf=0.2", "nf=50")])
def test_seconds_are_refused_with_the_count_to_type(word, count):
    said = refusal(f"sfqdecon {word}", noise(2, 5, 200))
    assert "samples" in said and said.strip().endswith(count)
