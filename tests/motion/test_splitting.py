import re
import warnings

import numpy as np
import pytest

from indri import IndriError, IndriWarning, degrade, qsplit, rsf
from support import call, misfit, noise, refusal, run, save

pytestmark = pytest.mark.filterwarnings("ignore::indri.IndriWarning")

DT = 0.002
T = np.arange(300) * DT


def split(pol, fast=35.0, delay=0.012, time=0.3):
    """Ricker wavelets, written down at their fast and slow times."""
    angle = np.radians(np.reshape(pol, (-1, 1)) - fast)
    early, late = ((np.pi * 20 * (T - time - lag)) ** 2 for lag in (0, delay))
    motion = np.cos(angle) * (1 - 2 * early) * np.exp(-early) + 1j * np.sin(angle) * (1 - 2 * late) * np.exp(
        -late
    )
    motion *= np.exp(1j * np.radians(fast))
    return np.array([motion.real, motion.imag])


@pytest.mark.parametrize("fast", [-89.5, -20.3, 0, 61])
@pytest.mark.parametrize("delay", [0.0013, 0.0125, 0.031])
def test_splitting_is_found_between_samples_and_undone(fast, delay):
    pol = fast + np.array([-60, 25, 130])
    for options in {}, {"pol": pol}, {"per": "gather"}:
        with warnings.catch_warnings(action="error"):
            result, table = qsplit(split(pol, fast, delay), DT, **options)
        assert np.allclose(table[0], fast, atol=0.3) and np.allclose(table[1], delay, atol=2e-5)
        assert misfit(split(pol, fast, 0), result) < 2e-3


@pytest.mark.parametrize("band", [{}, {"fmin": 8, "fmax": 40, "dt": DT}], ids=["white", "in the band"])
@pytest.mark.parametrize("options", [{}, {"tmin": 0.2, "tmax": 0.42}, {"pol": 80}, {"per": "gather"}])
def test_two_errors_cover_the_truth_and_are_not_idle(band, options):
    shape = (60, 8) if "per" in options else (1, 200)
    data = degrade(split(np.full(np.prod(shape), 80)), snr=8, **band)[0].reshape(2, *shape, -1)
    table = np.column_stack([qsplit(data[:, n], DT, **options)[1] for n in range(shape[0])])
    found = table[:, table[1] > 0]
    errors = np.abs(found[:2] - [[35], [0.012]])
    assert found.size > 0.9 * table.size and (np.mean(errors < 2 * found[2:4], axis=1) > 0.85).all()
    assert (np.median(found[2:4], axis=1) < 2 * np.sqrt(np.mean(errors**2, axis=1))).all()


@pytest.mark.parametrize(("pol", "delay"), [(80, 0), (35, 0.012), (125, 0.012)])
def test_nulls_are_reported_and_left_alone(pol, delay):
    data = degrade(split(np.full(100, pol), delay=delay), snr=10)[0]
    with pytest.warns(IndriWarning) as caught:
        result, table = qsplit(data, DT)
    null = table[1] == 0
    assert "null measurement" in str(caught[0].message) and null.mean() > 0.9
    assert np.array_equal(result[:, null], data[:, null]) and (table[2, null] == 90).all()


def test_a_search_that_is_too_short_says_so():
    with pytest.warns(IndriWarning, match="raise maxdelay"):
        qsplit(split(80), DT, maxdelay=0.009)


def test_a_long_delay_in_noise_is_called_doubtful():
    with pytest.warns(IndriWarning, match="skipped a cycle"):
        qsplit(degrade(split([80] * 8, delay=0.035), snr=3, fmin=8, fmax=40, dt=DT)[0], DT, per="gather")


def test_a_window_on_picks_shuts_out_a_stronger_wave():
    times = np.linspace(0.3, 0.45, 6)[:, None]
    data = split([80] * 6, time=times) + 100 * split([0] * 6, -50, 0.02, times - 0.2)
    table = qsplit(data, DT, picks=times + 1, t0=1, tmin=-0.08, tmax=0.09)[1]
    assert np.allclose(table[0], 35, atol=0.5) and np.allclose(table[1], 0.012, atol=1e-4)


def test_other_components_mutes_and_dead_traces_stay_at_any_scale():
    data = np.concatenate([noise(1, 3, 300), split([70, 80, 90]), noise(1, 3, 300)]).astype("f4")
    data[..., :100], data[:, 1] = 0, 0
    for scale in 2.0**-80, 1, 2.0**80:
        result, table = qsplit(data * scale, DT, vertical=3)
        assert np.array_equal(result[[0, 3]], data[[0, 3]] * scale)
        assert not result[..., :100].any() and not result[:, 1].any()
        assert np.allclose(table[1], [0.012, 0, 0.012], atol=1e-4)


def test_given_splitting_is_put_in_and_does_not_wrap_round():
    assert misfit(split(80), qsplit(split(80, delay=0), DT, splitting=(35, 0.012), inv=True)[0]) < 1e-5
    late = qsplit(split(80, time=0.58) + 1e-9, DT, splitting=(35, 0.1), inv=True)[0]
    assert np.abs(late[..., :100]).max() < 1e-5


def test_tiny_and_constant_records():
    for shape in (2, 1), (2, 1, 4), (3, 2, 5), (4, 2, 2, 9):
        for data in noise(*shape), np.zeros(shape), np.ones(shape):
            for per in "sensor", "gather":
                result, table = qsplit(data, per=per)
                assert result.shape == shape and np.isfinite(result).all() and np.isfinite(table).all()


@pytest.mark.parametrize(
    "options",
    [
        {"inv": True},
        {"tmin": 5},
        {"tmin": 0.3, "tmax": 0.2},
        {"picks": [0.3] * 3},
        {"maxdelay": 12},
        {"pol": [1, 2]},
        {"vertical": 0},
        {"splitting": (35, 12)},
        {"splitting": (35, 0.01, 3)},
        {"splitting": (35, 0.01), "tmin": 0.1},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qsplit(split([70, 80, 90]), DT, **options)


@pytest.mark.parametrize("per", ["sensor", "gather"])
def test_program_reports_a_table_that_it_can_apply(per):
    data = np.array([split([70] * 6, fast) for fast in (35, 10)])
    save("picks.rsf", np.full((2, 6), 0.3))
    window = "picks=picks.rsf tmin=-0.1 tmax=0.1"
    done = call(f"sfqsplit caxis=3 per={per} {window} table=t.rsf noise=n.rsf > out.rsf", data, d1=DT)
    assert b"delay 12 +-" in done.stderr
    table, result = rsf.read("t.rsf").data, rsf.read("out.rsf").data
    assert np.allclose(table[:, 0], [[35], [10]], atol=0.1) and np.allclose(table[:, 1], 0.012, atol=1e-5)
    assert misfit(data, result + rsf.read("n.rsf").data) < 1e-6
    assert misfit(data, run("sfqsplit caxis=3 splitting=t.rsf inv=y < out.rsf").data) < 1e-5
    assert "both fast= and dtime=" in refusal("sfqsplit caxis=3 fast=3", data)


@pytest.mark.parametrize("delay", [0.06, 0.1, 0.17])
@pytest.mark.parametrize("options", [{}, {"pol": 80}, {"pol": 80, "maxdelay": 0.03}])
@pytest.mark.parametrize("per", ["sensor", "gather"])
def test_a_delay_beyond_the_search_is_named_and_not_mistaken(delay, options, per):
    data = degrade(split([80] * 6, delay=delay, time=0.2), snr=10)[0]
    with pytest.warns(IndriWarning) as caught:
        result, table = qsplit(data, DT, per=per, **options)
    assert len(caught) == 1 and not table[1].any() and np.array_equal(result, data.astype("f4"))
    advised = float(re.search(r"raise maxdelay= to ([\d.]+)", str(caught[0].message))[1])
    assert np.allclose(qsplit(data, DT, per=per, **options | {"maxdelay": advised})[1][1], delay, atol=1e-3)


@pytest.mark.parametrize("inv", [False, True])
@pytest.mark.parametrize("mute", [0, 40])
def test_a_bias_leaves_no_step_where_the_shift_runs_off(inv, mute):
    bias, options = np.array([1500, -750])[:, None, None], {"splitting": (35, 0.0125), "inv": inv}
    live = np.arange(len(T)) >= mute
    result = qsplit((split(80) + bias) * live, DT, **options)[0]
    assert np.allclose(result, (qsplit(split(80), DT, **options)[0] + bias) * live, rtol=0, atol=5e-3)
