"""Picks and scans that nobody guides: through multiples, along a line, and in any unit."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import Axis, IndriError, IndriWarning
from indri.velocity._grid import Grid
from indri.velocity._line import Line, Supported, smoothed
from indri.velocity._trend import Events, spline
from support import call, misfit, noise, refusal, run, save, shell

TIME, OFFSET, SCAN = Axis(600, 0, 0.004), Axis(48, 100, 45), Axis(90, 1200, 25)
TIMES = np.array([0.5, 0.8, 1.15, 1.5, 1.8, 2.1])
SPEEDS = np.array([1600, 1830, 2050, 2210, 2320, 2400])
quiet = pytest.mark.filterwarnings("ignore::indri.IndriWarning")
strict = pytest.mark.filterwarnings("error::indri.IndriWarning")


def gather(t=TIMES, v=SPEEDS, **options):
    return indri.synth(nt=600, nx=48, x0=100, dx=45, t=t, v=v, **options)


def spectra(line):
    return np.array([indri.qvscan(one, TIME, OFFSET, SCAN) for one in line])


def errors(picks, truth=SPEEDS):
    found = np.array([np.interp(TIMES, TIME.coordinates, one) for one in np.atleast_2d(picks)])
    return np.abs(found / truth - 1).max(axis=1)


def test_a_faint_peak_that_is_missed_does_not_carry_the_picks_on():
    grid = Grid(TIME, np.log(SCAN.coordinates))
    # Crowded events make the spline stiff, so that it would keep its slope.
    times, speeds = [0.5, 1.0, *np.linspace(1.5, 2.3, 18)], [1500, 2400, *18 * [1500]]
    rows, ones = np.searchsorted(grid.times, times).astype(float), np.ones(20)
    curve = spline(Events(rows, np.log(speeds), np.array([1, 1, *18 * [1e-3]]), ones, ones), grid, 1)
    below = slice(int(rows[1]), None)
    interval = np.sqrt(np.diff(np.exp(2 * curve[below]) * grid.times[below]) / np.diff(grid.times[below]))
    assert np.ptp(interval) < 1 and 2400 < interval[0] < 1.5 * 2400


def with_multiples():
    ringing = np.arange(0.7, 2.3, 0.1)
    return gather() + gather(ringing, [1500], amp=3 * (-1) ** np.arange(len(ringing))) + 0.2 * noise(48, 600)


@pytest.mark.parametrize("lowest", [300, 1200])
def test_primaries_are_picked_through_more_and_stronger_multiples_with_a_warning(lowest):
    scan = Axis((3400 - lowest) // 25, lowest, 25)
    with pytest.warns(IndriWarning, match="two trends compete"):
        assert errors(indri.velpick(indri.qvscan(with_multiples(), TIME, OFFSET, scan), TIME, scan)) < 0.03


@strict
@pytest.mark.parametrize("seed", range(6))
def test_the_streak_of_a_strong_event_is_not_a_faster_one(seed):
    assert errors(indri.velpick(spectra([gather() + 0.5 * noise(48, 600, seed=seed)]), TIME, SCAN)) < 0.01


@quiet
@pytest.mark.parametrize("seed", range(4))
def test_dix_velocities_are_plausible_even_on_noise(seed):
    picks, t = indri.velpick(spectra([noise(48, 600, seed=seed)])[0], TIME, SCAN)[1:], TIME.coordinates[1:]
    ratio = np.sqrt(np.diff(picks.astype(float) ** 2 * t) / TIME.d) / picks[1:]
    assert ratio.min() > 0.65 and ratio.max() < 2.6


def test_confidence_is_high_at_events_and_low_on_noise_or_between_rivals():
    def confidence(data):
        return indri.velpick(spectra([data])[0], TIME, SCAN, confidence=True).confidence

    clear = confidence(gather() + 0.3 * noise(48, 600))
    assert clear[200:500].min() > 0.7 and clear[:30].max() < 0.3
    with pytest.warns(IndriWarning, match="too weak"):
        assert confidence(noise(48, 600)).max() < 0.2
    with pytest.warns(IndriWarning, match="compete"):
        assert confidence(gather() + gather(v=0.8 * SPEEDS) + 0.3 * noise(48, 600))[250:450].max() <= 0.5


@quiet
def test_neighbours_support_weak_low_fold_and_empty_gathers():
    line = gather() + 1.8 * noise(30, 48, 600)
    for number, fold in enumerate([0, 1, 2, 3, 4, 6, 8, 12]):
        line[number, fold:] = 0
    panels = spectra(line)
    together, alone = (errors(indri.velpick(panels, TIME, SCAN, neighbours=n)) for n in (10, 0))
    assert together.max() < 0.03 and alone.max() > 0.2 and np.median(together) < np.median(alone) / 2


@pytest.mark.parametrize("factors", [1 + 0.03 * np.arange(8), 1 + 0.15 * (np.arange(12) > 5)])
def test_a_real_change_along_the_line_is_kept(factors):
    line = [gather(v=SPEEDS * factor) + 0.15 * noise(48, 600, seed=n) for n, factor in enumerate(factors)]
    assert errors(indri.velpick(spectra(line), TIME, SCAN), SPEEDS * factors[:, None]).max() < 0.01


@quiet
def test_the_switch_picks_each_alone_and_lines_and_components_stay_apart():
    panels = spectra(gather() + 1.5 * noise(10, 48, 600))
    each = [indri.velpick(panel, TIME, SCAN) for panel in panels]
    assert np.array_equal(run("sfvelpick neighbours=0", panels, o2=1200, d2=25).data, each)
    halves = [indri.velpick(half, TIME, SCAN) for half in (panels[:5], panels[5:])]
    two_lines = panels.reshape(2, 5, 90, 600)
    assert misfit(halves, run("sfvelpick", two_lines, o2=1200, d2=25).data) < 1e-6
    by_component = run("sfvelpick", two_lines.swapaxes(0, 1), o2=1200, d2=25, label3="Component").data
    assert misfit(halves, by_component.swapaxes(0, 1)) < 1e-6


@given(st.integers(1, 9), st.integers(0, 99))
def test_smoothing_along_the_line_solves_its_least_squares(count, seed):
    curves, (support, likeness) = (
        noise(count, 3, seed=seed),
        np.random.default_rng(seed).uniform(0.01, 9, (2, count)),
    )
    steps = np.diff(np.eye(count), axis=0)
    exact = np.linalg.solve(
        np.diag(support) + steps.T * (0.3 * 4 * likeness[1:]) @ steps, support[:, None] * curves
    )
    found = smoothed(map(Supported, curves, support, likeness), Line(count, count, 1, 2))
    assert misfit(exact, [curve for curve, _ in found]) < 1e-6


def test_a_long_line_is_held_only_a_window_at_a_time():
    read = []
    windows = Line(1000, 1000, 1, 3).windows(read.append(n) for n in range(1000))
    assert all(len(read) <= number + 4 and len(near) <= 7 for number, near in windows)


@strict
@pytest.mark.parametrize("unit", [1, 1e-3, 3.28])
@pytest.mark.parametrize("second", [1, 1e3])
def test_the_scan_follows_the_data_in_any_unit(unit, second):
    data, time, offset = (
        gather() + 0.3 * noise(48, 600),
        Axis(600, 0, 0.004 * second),
        OFFSET.coordinates * unit,
    )
    scan = indri.velocity_scan(data, time, offset)
    assert 800 < scan.o * second / unit < 1400 and 2800 < scan.coordinates[-1] * second / unit < 5000
    assert errors(indri.velpick(indri.qvscan(data, time, offset), time, scan) * second / unit) < 0.01


def test_the_program_reports_its_scan_which_gives_the_same_when_typed():
    line = gather() + 0.3 * noise(6, 48, 600)
    line[0], line[1, 1:] = 0, 0
    save("line.rsf", line, o2=100, d2=45)
    said = call("sfqvscan < line.rsf > chosen.rsf").stderr.decode()
    assert said.count("\n") == 1 and "misfit 0." in said
    typed = run(f"sfqvscan {said.split('chose')[1].split(';')[0]} < line.rsf")
    assert np.array_equal(typed.data, indri.rsf.read("chosen.rsf").data)


@pytest.mark.parametrize("scan", ["nv=30 v0=1300 dv=20", "nv=40 v0=3000 dv=40", "nv=30 v0=500 dv=20"])
def test_a_scan_that_misses_the_reflections_is_told(scan):
    said = call(f"sfqvscan {scan}", gather() + 0.3 * noise(48, 600), o2=100, d2=45).stderr.decode()
    assert "widen it" in said


def test_picks_at_the_end_of_a_scan_are_told():
    scan = Axis(40, 1300, 20)
    with pytest.warns(IndriWarning, match="end of the scan"):
        indri.velpick(indri.qvscan(gather() + 0.2 * noise(48, 600), TIME, OFFSET, scan), TIME, scan)


def test_no_scan_is_chosen_from_nothing_in_silence():
    assert "two offsets" in refusal("sfqvscan", np.zeros((48, 600)), d2=45)
    with pytest.raises(IndriError, match="two offsets"):
        indri.velocity_scan(noise(5, 600), TIME, np.full(5, 100))
    with pytest.warns(IndriWarning, match="guess"):
        indri.velocity_scan(noise(48, 600), TIME, OFFSET)


def test_a_spectrum_does_not_depend_on_the_gain_of_its_traces():
    data = gather() + 0.3 * noise(48, 600)
    uneven = data * 10 ** np.random.default_rng(0).uniform(-3, 2, (48, 1))
    assert misfit(*spectra([data, uneven])) < 0.01


@pytest.mark.parametrize("inv", [False, True])
def test_a_step_in_velocity_leaves_no_hole_in_the_mute(inv):
    velocity = np.interp(TIME.coordinates, [0.9, 1.0], [1500, 2100])
    live = indri.qnmo(np.ones((48, 600)), TIME, OFFSET, velocity, inv=inv) != 0
    assert (np.diff(live, prepend=False, append=False).sum(axis=1) <= 2).all() and live[:, 450].all()
    if not inv:
        times = np.hypot(TIME.coordinates, OFFSET.coordinates[:, None] / velocity)
        assert np.gradient(times, TIME.d, axis=1)[live].min() >= 0.5


def test_the_north_sea_shots_are_picked_on_their_primaries(field):
    """The water's multiples lie at 1500 m/s. The values are model-picked peaks of the pooled spectrum."""
    shell(f"sffromsegy tape={field}/viking_small.segy key=offset,fldr > shots.rsf")
    picks = run("sfqvscan < shots.rsf | sfvelpick").data
    assert np.abs(picks[:, [200, 388, 462]] / [1630, 1980, 2080] - 1).max() < 0.04


@quiet
@pytest.mark.parametrize("floor", [1500, 1900])
def test_the_sea_floor_is_picked_however_fast_the_next_primary(floor):
    time, offset = Axis(900, 0, 0.004), Axis(48, 100, 50)
    events = {"t": [0.9, 1.8, 1.9, 2.7], "v": [floor, floor, 2 * floor, floor], "amp": [1, -1, 0.7, 1]}
    data = indri.synth(nt=900, nx=48, x0=100, dx=50, **events) + 0.15 * noise(48, 900)
    scan = indri.velocity_scan(data, time, offset)
    picks = indri.velpick(indri.qvscan(data, time, offset, scan), time, scan)
    assert np.allclose(picks[[225, 475]], [floor, 2 * floor], rtol=0.04)


def test_a_strong_event_too_fast_to_pick_is_told_of():
    data = gather() + gather([1.65], [20000]) + 0.2 * noise(48, 600)
    scan = Axis(200, 1200, 40)
    with pytest.warns(IndriWarning, match="at time 1.6.* far faster than the picks"):
        assert errors(indri.velpick(indri.qvscan(data, TIME, OFFSET, scan), TIME, scan)) < 0.02
