import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import Axis, IndriError, IndriWarning
from support import decibels, misfit, noise

TIME, OFFSET, SCAN = Axis(600, 0, 0.004), Axis(48, 0, 45), Axis(70, 1200, 25)
TIMES = np.array([0.5, 0.8, 1.15, 1.5, 1.8, 2.1])
SPEEDS = np.array([1600, 1830, 2050, 2210, 2320, 2400])
TREND = np.interp(TIME.coordinates, TIMES, SPEEDS)


def gather(t=TIMES, v=SPEEDS, **options):
    return indri.synth(nt=600, nx=48, dx=45, t=t, v=v, **options)


def worst(picks, truth=SPEEDS):
    return np.abs(np.interp(TIMES, TIME.coordinates, picks) / truth - 1).max()


@pytest.mark.parametrize("kind", ["semblance", "matched", "covariance", "combined"])
@pytest.mark.parametrize("level", [0, 0.4])
def test_picks_are_within_a_step_of_the_truth(kind, level):
    panel = indri.qvscan(gather(nc=3) + level * noise(3, 48, 600), TIME, OFFSET, SCAN, type=kind)
    assert worst(indri.velpick(panel, TIME, SCAN)) < 0.015


def test_picks_pass_over_stronger_multiples():
    data = gather() + gather([1, 1.4, 1.95], [1500], amp=[2]) + 0.3 * noise(48, 600)
    assert worst(indri.velpick(indri.qvscan(data, TIME, OFFSET, SCAN), TIME, SCAN)) < 0.01


def test_picks_follow_a_real_fall():
    speeds = np.array([1800, 2100, 2300, 2200, 2150, 2300])
    panel = indri.qvscan(gather(v=speeds) + 0.3 * noise(48, 600), TIME, OFFSET, SCAN)
    assert worst(indri.velpick(panel, TIME, SCAN), speeds) < 0.01


def test_a_guide_chooses_between_two_trends():
    panel = indri.qvscan(gather() + gather(v=0.8 * SPEEDS) + 0.2 * noise(48, 600), TIME, OFFSET, SCAN)
    for share in (0.8, 1):
        assert worst(indri.velpick(panel, TIME, SCAN, guide=1.04 * share * TREND), share * SPEEDS) < 0.015


@pytest.mark.parametrize("scale", [1e-15, 1e15])
def test_a_signed_panel_over_slowness_is_picked(scale):
    slowness = Axis(120, 0, 6e-6)
    data = gather(amp=[1, -0.5, 0.3, -0.2, 0.1, -0.1])
    panel = indri.butterfly_radon(data, TIME, OFFSET, slowness) * scale
    assert worst(1 / indri.velpick(panel, TIME, slowness, slowness=True)) < 0.015


def test_an_empty_spectrum_is_told():
    with pytest.warns(IndriWarning, match="no peak"):
        assert np.allclose(indri.velpick(np.zeros((70, 600)), TIME, SCAN), 2075)


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@given(st.sampled_from([1, 2, 3, 11, 300]), st.integers(1, 90), st.sampled_from([0, 1]), st.integers(-1, 5))
def test_any_panel_gives_picks_within_the_scan(nv, nt, random, constant):
    picks = indri.velpick(random * noise(2, nv, nt) + constant, Axis(nt, 0, 0.004), Axis(nv, 3000, -5))
    assert picks.shape == (2, nt) and picks.min() > 3000 - 5 * nv and picks.max() < 3000.01


@pytest.mark.parametrize("t0", [0, 0.3, -0.2])
def test_moveout_reads_the_wavefield_at_the_exact_times(t0):
    time = TIME._replace(o=t0)

    def wavefield(t):
        return np.array([np.sin(2 * np.pi * f * t) * np.exp(-(((t - 1.2) / 0.25) ** 2)) for f in (9, 40, 75)])

    data = wavefield(time.coordinates + np.zeros((48, 1)))
    exact = wavefield(np.hypot(time.coordinates, OFFSET.coordinates[:, None] / TREND)) * (
        time.coordinates >= 0
    )
    assert decibels(exact, indri.qnmo(data, time, OFFSET, TREND, str=0, mute=0)) > 55


def test_late_times_of_long_traces_lose_no_accuracy():
    time, offsets = Axis(40000, 0, 0.001), np.array([0, 700, -9000, 1e6])

    def wavefield(t):
        return np.sin(2 * np.pi * 200 * t) * np.exp(-((t - 36) ** 2))

    flat = indri.qnmo(wavefield(time.coordinates + np.zeros((4, 1))), time, offsets, 3000, str=0)
    assert decibels(wavefield(np.hypot(time.coordinates, offsets[:, None] / 3000)), flat) > 55
    assert not flat[3].any()


def test_the_inverse_restores_what_was_not_muted():
    data = gather(TIMES[3:], SPEEDS[3:], nc=3)
    flat = indri.qnmo(data, TIME, OFFSET, TREND)
    assert decibels(data, indri.qnmo(flat, TIME, OFFSET, TREND, inv=True)) > 50


def test_the_mute_is_where_the_stretch_says():
    flat = indri.qnmo(np.ones((48, 600)), TIME, OFFSET, 2000, str=0.8, mute=0)
    onset = OFFSET.coordinates / 2000 * 0.8 / 0.6 / TIME.d
    assert np.abs((flat != 0).argmax(axis=1) - onset).max() < 1.01


@pytest.mark.parametrize("scale", [1e-15, 1, 1e15])
def test_the_stack_keeps_amplitude_and_direction_despite_mutes_and_dead_traces(scale):
    data, live = gather(nc=3) * scale, np.arange(48) % 4 != 2
    damaged = np.where(live[:, None], data, 5 * scale)
    stack = indri.qnmo(damaged, TIME, OFFSET, TREND, stack=True, mask=live)
    peaks = np.round(TIMES[[0, 1, 3, 4, 5]] / TIME.d).astype(int)
    assert stack.shape == (3, 600) and misfit(data[:, 0, peaks], stack[:, peaks]) < 0.01


@given(st.integers(1, 4), st.integers(1, 5), st.integers(1, 70), st.booleans(), st.sampled_from([0, 0.1]))
def test_zero_offset_traces_do_not_move(nc, nx, nt, inv, t0):
    data = noise(nc, nx, nt)
    assert misfit(data, indri.qnmo(data, Axis(nt, t0, 0.004), np.zeros(nx), 2000, inv=inv)) < 1e-5


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"velocity": TREND / 1000}, "km"),
        ({"velocity": 2000, "offset": Axis(48, 0, 0.045)}, "km"),
        ({"velocity": SPEEDS}, "600 times"),
        ({"velocity": -TREND}, "above 0"),
        ({"inv": True, "stack": True}, "nothing flat"),
    ],
)
def test_moveout_refusals(change, words):
    with pytest.raises(IndriError, match=words):
        indri.qnmo(**{"data": gather(), "time": TIME, "offset": OFFSET, "velocity": TREND} | change)


@pytest.mark.filterwarnings("error::indri.IndriWarning")
@pytest.mark.parametrize("kind", ["semblance", "matched"])
@pytest.mark.parametrize("scan", [Axis(80, 1400, 20), Axis(100, 1200, 25), Axis(150, 1000, 30)])
def test_lone_events_without_noise_are_picked_surely(kind, scan):
    clean = indri.synth(nt=600, t=[0.6, 1.2], v=[1800, 2400], dx=25)
    panel = indri.qvscan(clean, TIME, Axis(100, 0, 25), scan, type=kind)
    picks = indri.velpick(panel, TIME, scan, confidence=True)
    assert picks.velocity[[150, 300]] == pytest.approx([1800, 2400], rel=0.01)
    assert picks.confidence[[150, 300]].min() > 0.3
