import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from indri import IndriError, IndriWarning, degrade, qorient, rsf, synth
from support import call, decibels, misfit, noise, refusal, run, save

pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")


def turn(rotations, gather):
    return np.einsum("xij,jxt->ixt", rotations.as_matrix(), gather)


@given(st.integers(0, 1000))
def test_fit_is_the_least_squares_rotation(seed):
    data = noise(3, 2, 60, seed=seed)
    data -= data.mean(axis=-1, keepdims=True)
    reference = turn(Rotation.random(2, seed), data) + 0.2 * noise(3, 2, 60, seed=seed + 1)
    turned, table = qorient(data, reference)
    best = Rotation.concatenate([Rotation.align_vectors(reference[:, x].T, data[:, x].T)[0] for x in (0, 1)])
    assert misfit(turn(best, data), turned) < 1e-5
    assert misfit(best.as_rotvec(degrees=True).T, table[0] * table[1:4]) < 1e-5


@pytest.mark.parametrize("angle", [-179, -30, 0, 90, 180])
def test_two_components_turn_from_the_first_to_the_second(angle):
    data = noise(2, 3, 50)
    expected = (data[0] + 1j * data[1]) * np.exp(1j * np.radians(angle))
    turned, _ = qorient(data, angle=angle)
    assert misfit(expected, turned[0] + 1j * turned[1]) < 1e-6
    found, table = qorient(data, turned)
    assert misfit(turned, found) < 1e-6
    assert np.allclose((table[0] - angle + 180) % 360, 180, atol=1e-3) and (table[3] == 1).all()


def test_pressure_and_a_fixed_component_pass_through():
    true = noise(4, 5, 80)
    turned, _ = qorient(true, angle=[10, -20, 170, 40, -100])
    back, table = qorient(turned, true[1:] + 0.1 * noise(3, 5, 80, seed=1), fixed=1)
    assert np.array_equal(back[0], true[0]) and misfit(true[1], back[1]) < 1e-6
    assert np.allclose(table[0], [-10, 20, -170, -40, 100], atol=2)


def test_gain_and_constant_offset_do_not_matter():
    true = noise(3, 2, 4, 80)
    turned, _ = qorient(true, angle=70, axis=(1, 2, 2))
    _, table = qorient(1e-15 * (turned + 5), 1e15 * (true - 2))
    assert table.shape == (8, 2, 4)
    assert np.allclose(table[:6].T, [70, -1 / 3, -2 / 3, -2 / 3, 0, 1], atol=1e-3)


def test_a_table_can_be_applied_again_and_undone():
    true, other = noise(3, 6, 40), noise(3, 6, 90, seed=1)
    rotations = Rotation.random(6, 0)
    _, table = qorient(true, turn(rotations, true))
    assert misfit(turn(rotations, other), qorient(other, rotation=table)[0]) < 1e-5
    assert misfit(turn(rotations.inv(), other), qorient(other, rotation=table, inv=True)[0]) < 1e-5


@pytest.mark.parametrize("components", [2, 3])
@pytest.mark.parametrize("kind", ["white", "coloured", "one component", "with the signal", "on both"])
def test_reported_error_is_the_scatter_of_many_trials(components, kind):
    rise = np.exp(-np.arange(500) / 200)
    trace = degrade(noise(components, 1, 500), snr=-40, fmin=10, fmax=40, dt=0.004)[0] * rise
    true = np.repeat(trace, 400, axis=1)
    band = {} if kind == "white" else {"fmin": 10, "fmax": 40, "dt": 0.004}
    first, second = (degrade(true, snr=10, seed=seed, **band)[0] - true for seed in (1, 2))
    if kind == "one component":
        first[1:] *= 0.1
    if kind == "with the signal":
        first *= 2 * rise
    _, table = qorient(true + second * (kind == "on both"), true + first)
    assert np.linalg.norm(table[4]) == pytest.approx(np.linalg.norm(table[0]), rel=0.15)
    if kind in ("white", "coloured"):
        assert np.median(table[6]) == pytest.approx(500 if kind == "white" else 500 * 30 / 125, rel=0.3)


def test_noise_shared_by_all_traces_does_not_average_away():
    true = noise(3, 1, 400)
    noisy = true + 0.3 * noise(3, 1, 400, seed=1)
    _, alone = qorient(noisy, true, per="gather")
    _, copies = qorient(np.repeat(noisy, 20, axis=1), true, per="gather")
    assert alone.shape == (8,) and copies[4] == pytest.approx(alone[4], rel=1e-3)


@pytest.mark.parametrize("level", [0, 0.05])
def test_linear_motion_warns_and_takes_the_smallest_rotation(level):
    wave = noise(1, 1, 300)
    data = np.array([1, 0, 0])[:, None, None] * wave + level * noise(3, 8, 300, seed=1)
    reference = np.array([0.6, 0.8, 0])[:, None, None] * wave + level * noise(3, 8, 300, seed=2)
    with pytest.warns(IndriWarning, match="does not determine the rotation of 8 of 8"):
        _, table = qorient(data, reference)
    assert np.median(table[4]) == 180
    assert np.median(table[0]) == pytest.approx(np.degrees(np.arccos(0.6)), abs=0.5)
    assert qorient(data, reference, fixed=2)[1][4].max() < 1


@pytest.mark.parametrize("components", [2, 3])
def test_reversed_component_is_reported(components):
    true = synth(nc=components, nx=4)
    wired = true.copy()
    wired[1, 2] *= -1
    with pytest.warns(IndriWarning) as caught:
        qorient(wired, true)
    assert "mirror image fits 1 of 4 sensors (from 0: 2)" in str(caught[0].message)


@pytest.mark.parametrize("components", [2, 3])
def test_delays_between_sensors_are_found_and_allowed_for(components):
    line = synth(nc=components, nx=6, x0=-25, t=(0.4, 0.9, 1.4), p=0.0011)
    turned, _ = qorient(line, angle=60)
    back, table = qorient(turned, line[:, 2], lag=12)
    assert misfit(line, back) < 1e-3
    assert np.allclose(table[7], np.arange(-2, 4) * 12.5 * 0.0011 / 0.004, atol=0.02)


def test_dead_sensors_stay_dead_without_a_warning():
    true = noise(3, 3, 50)
    data = true * [[1], [0], [1]]
    turned, table = qorient(data, true)
    assert misfit(data, turned) < 1e-6 and table[4, 1] == 180 and table[0, 1] == 0


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"angle": 1, "reference": noise(3, 4, 9)},
        {"angle": [1, 2]},
        {"angle": 1, "axis": (0, 0, 0)},
        {"angle": 1, "axis": (1, 0)},
        {"angle": 1, "per": "gather"},
        {"reference": noise(3, 2, 9)},
        {"reference": noise(2, 4, 9)},
        {"reference": noise(3, 4, 9), "fixed": 3},
        {"rotation": noise(8, 3)},
        {"rotation": noise(4, 4)},
        {"reference": noise(3, 4, 9), "lag": 9},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qorient(noise(3, 4, 9), **options)


@pytest.mark.parametrize("per", ["sensor", "gather"])
def test_program_reports_rotations_that_it_can_undo(per):
    true = noise(8, 3, 8, 40)
    save("true.rsf", true)
    back = run(f"sfqorient angle=50 axis=0,3,4 | sfqorient reference=true.rsf per={per} angles=a.rsf", true)
    assert misfit(true, back.data) < 1e-5
    table = rsf.read("a.rsf").data
    assert table.shape == (8, 8, 8 if per == "sensor" else 1)
    assert np.allclose(table[:, :4].swapaxes(1, 2), [50, 0, -0.6, -0.8], atol=1e-3)
    expected = Rotation.from_rotvec([[0, 30, 40]] * 8, degrees=True)
    assert misfit(turn(expected, true[3]), run("sfqorient rotation=a.rsf inv=y", true).data[3]) < 1e-5


def test_program_takes_one_reference_sensor_and_warns():
    save("one.rsf", noise(3, 1, 200, seed=1))
    done = call("sfqorient reference=one.rsf", noise(3, 5, 200))
    assert done.returncode == 0 and b"does not determine" in done.stderr
    assert "sample them alike" in refusal("sfqorient reference=one.rsf", noise(3, 5, 200), d1=0.002)
    assert "no table" in refusal("sfqorient rotation=one.rsf", noise(3, 5, 200))
    assert "components" in refusal("sfqorient angle=3", noise(5, 20))


def test_field_sensors_each_turned_at_random(seabed):
    turned = turn(Rotation.random(seabed.shape[1], 0), seabed)
    assert decibels(seabed, qorient(turned, degrade(seabed, snr=20)[0])[0]) > 40
