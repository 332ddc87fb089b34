"""AGC against its definition, and the gain's way back."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from support import call, decibels, misfit, noise, refusal, run, save, shell

TIME = indri.Axis(1000, 0, 0.004)


def slow_agc(gather, length):
    """The gain by its definition, in double precision."""
    index = np.arange(gather.shape[-1])
    triangle = np.maximum(1 - np.abs(index - index[:, None]) / (length / 2), 0)
    energy, count = (gather.astype(float) ** 2).sum(0) @ triangle, (gather != 0).sum(0) @ triangle
    return np.sqrt(count / np.maximum(energy, 1e-300))


@pytest.mark.parametrize("length", [24, 125, 301, 5000])
def test_agc_follows_its_definition_over_100_db_and_at_mutes(length):
    data = np.sign(noise(3, 4, 1000)) * 10 ** (-5 * np.arange(1000) / 1000)
    data[:, 1, :333] = data[:, 2, 800:] = data[:, 3, 400:450] = 0
    gained, gain = indri.qgain(data, TIME, agc=length * TIME.d)
    live = data[0] != 0
    assert np.abs(gain[live] / slow_agc(data, length)[live] - 1).max() < 0.08
    assert not gained[:, ~live].any() and gain.min() > 0


def test_weak_samples_after_strong_ones_are_gained_exactly():
    data = np.sign(noise(2, 1000)) * np.where(np.arange(1000) < 300, 1e4, 1e-2)
    data[1, :117] = 0
    gained = np.abs(indri.qgain(data, TIME, agc=0.4).data)
    assert np.allclose(gained[:, 117:230], 1, atol=1e-5) and np.allclose(gained[:, 370:], 1, atol=1e-5)


@pytest.mark.filterwarnings("ignore:agc=")
@given(st.integers(1, 4), st.integers(1, 5), st.integers(1, 70), st.integers(-90, 90), st.booleans())
def test_the_gain_is_undone_at_any_size_and_amplitude(nc, nx, nt, exponent, joint):
    time, data = indri.Axis(nt, -0.02, 0.004), noise(nc, nx, nt) * 2.0**exponent
    gained, gain = indri.qgain(data, time, tpow=2, agc=0.1, balance=True, joint=joint)
    assert np.allclose(np.sqrt(np.mean(gained**2, axis=(0, 2) if joint else 2)), 1, rtol=1e-4)
    assert misfit(data, indri.qgain(gained, time, gain=gain, inv=True).data) < 1e-6


def test_components_share_the_gain_unless_asked():
    data = noise(2, 3, 1000) * np.array([1, 100])[:, None, None]
    gained = indri.qgain(data, TIME).data
    assert np.allclose(gained[0] * data[1], gained[1] * data[0], rtol=1e-5)
    assert np.array_equal(
        indri.qgain(data, TIME, agc=1, joint=False).data[0], indri.qgain(data[0], TIME, agc=1).data
    )


def test_time_power_is_positive_at_and_before_time_zero():
    gain = indri.qgain(np.ones(6), indri.Axis(6, -1, 0.5), tpow=2).data
    assert gain.tolist() == [1, 0.25, 0.25, 0.25, 1, 2.25]


def test_a_dead_trace_gets_the_gain_of_its_neighbours():
    data = np.sign(noise(3, 1000)) * np.array([2, 0, 4])[:, None]
    gained, gain = indri.qgain(data, TIME, agc=0.5)
    assert not gained[1].any() and np.allclose(gain[1], 1 / 3)


@pytest.mark.parametrize("joint", "yn")
def test_three_gains_of_gathers_are_not_taken_for_those_of_components(joint):
    line = noise(3, 3, 5, 200) * np.array([1, 30, 900])[:, None, None, None]
    shell(f"sfqgain agc=0.2 gain=gain.rsf joint={joint} > gained.rsf", line)
    assert decibels(line, run("sfqgain inv=y gain=gain.rsf < gained.rsf").data) > 130


def test_a_panel_larger_than_memory_streams():
    panel = noise(4301, 1000)
    gained = run("sfqgain agc=0.5 gain=gain.rsf memory=8", panel).data
    assert np.allclose(gained, indri.qgain(panel, TIME, agc=0.5).data, atol=1e-5)
    assert decibels(panel, run("sfqgain inv=y gain=gain.rsf memory=8", gained).data) > 130


def test_the_reported_window_is_the_one_used():
    data = indri.degrade(indri.synth(nx=8), snr=10)[0]
    typed = next(word for word in call("sfqgain", data).stderr.decode().split() if word.startswith("agc="))
    assert np.array_equal(run("sfqgain", data).data, run(f"sfqgain {typed}", data).data)


def test_mistakes_are_refused():
    data = noise(5, 100)
    shell("sfqgain gain=gain.rsf", data)
    assert "gain=" in refusal("sfqgain inv=y agc=0.2", data)
    assert "three samples" in refusal("sfqgain agc=0.5", data, d1=4)
    assert "o1=" in refusal("sfqgain inv=y gain=gain.rsf", data, o1=1)
    assert "holds" in refusal("sfqgain inv=y gain=gain.rsf", data[:4])
    assert "zeros" in refusal(f"sfqgain inv=y gain={save('zero.rsf', 0 * data)}", data)
    assert "single precision" in refusal("sfqgain tpow=40", data)
    assert "single precision" in refusal("sfqgain tpow=-8 agc=0.1", data * 1e30)


def test_a_window_in_milliseconds_is_told_of():
    with pytest.warns(indri.IndriWarning, match="check its unit"):
        indri.qgain(indri.synth(), indri.Axis(500, 0, 0.004), agc=500)
