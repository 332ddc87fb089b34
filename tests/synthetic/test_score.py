import numpy as np
import pytest

import indri
from indri.synthetic._scores import direction_error
from support import decibels, noise, refusal, save, shell


def scores(data):
    lines = shell("sfscore reference=true.rsf", data).decode().splitlines()
    return {key: float(value) for key, value in (line.split("=") for line in lines)}


@pytest.mark.parametrize("scale", [1e-30, 1, 1e30])
def test_snr_of_a_known_error(scale):
    true = scale * noise(3, 40, 1000)
    assert indri.snr(1.1 * true, true) == pytest.approx(20, abs=1e-4)
    found = true * np.array([1.1, 0.99, 1])[:, None, None]
    assert indri.snr(found, true, joint=False) == pytest.approx([20, 40, np.inf], abs=1e-3)


def test_the_angle_is_weighted_by_energy_and_blind_to_length():
    true = np.array([[[1, 0]], [[0, 3]]])
    assert direction_error([[[5, 0]], [[5, 0.1]]], true) == pytest.approx(45 / 10)
    assert direction_error(-true, true) == pytest.approx(180)
    assert direction_error(0 * true, true) == pytest.approx(90)


def test_pressure_has_no_direction():
    true = noise(4, 5, 6)
    assert direction_error(true * np.array([-1, 2, 2, 2])[:, None, None], true) < 1e-5


def test_what_cannot_be_scored_is_refused():
    with pytest.raises(indri.IndriError, match="shape"):
        indri.snr(noise(5, 6), noise(6, 5))
    with pytest.raises(indri.IndriError, match="zeros"):
        indri.snr(noise(5, 6), np.zeros((5, 6)))
    with pytest.raises(indri.IndriError, match="no direction"):
        direction_error(noise(5, 6), noise(5, 6))


def test_the_program_sums_over_gathers():
    true = noise(5, 2, 7, 30) * np.arange(1, 6)[:, None, None, None]
    found = true + noise(5, 2, 7, 30, seed=1)
    save("true.rsf", true)
    expected = {
        "snr_db": decibels(true, found),
        "snr0_db": decibels(true[:, 0], found[:, 0]),
        "snr1_db": decibels(true[:, 1], found[:, 1]),
        "angle_deg": direction_error(found.swapaxes(0, 1), true.swapaxes(0, 1)),
    }
    assert scores(found) == pytest.approx(expected, abs=1e-3)


def test_scalar_data_get_one_line_and_other_sizes_none():
    save("true.rsf", noise(7, 30))
    assert scores(noise(7, 30)) == {"snr_db": np.inf}
    assert "30 x 7" in refusal("sfscore reference=true.rsf", noise(30, 7))
    assert "reference=" in refusal("sfscore", noise(7, 30))
