import numpy as np
import pytest

import indri
from indri.synthetic._scores import direction_error
from support import decibels, noise, refusal, save, shell


def scores(data, words=""):
    lines = shell(f"sfscore reference=true.rsf {words}", data).decode().splitlines()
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


TIME = indri.Axis(500, 0, 0.004)


def test_nrms_of_known_pairs():
    true = noise(200, 500)
    pairs = [true, -true, 0 * true, true / 2, noise(200, 500, seed=1)]
    expected = [0, 200, 200, 200 / 3, 100 * 2**0.5]
    assert [indri.nrms(found, true) for found in pairs] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("shape", [(7, 1), (3, 7, 1), (7, 30), (3, 7, 30)])
def test_a_mask_scores_its_traces_or_samples_alone(shape):
    true, found, mask = noise(3, 7, 30), noise(3, 7, 30, seed=1), noise(*shape, seed=2) > 0
    chosen = np.broadcast_to(mask, true.shape)
    assert indri.snr(found, true, mask=mask.squeeze()) == pytest.approx(decibels(true[chosen], found[chosen]))
    save("true.rsf", true), save("mask.rsf", mask.squeeze())
    rest = scores(found, "mask=mask.rsf invert=y measure=all")
    assert rest["snr_db"] == pytest.approx(decibels(true[~chosen], found[~chosen]), abs=1e-3)
    assert rest["nrms_percent"] == pytest.approx(indri.nrms(found[~chosen], true[~chosen]), abs=1e-3)
    assert rest["angle_deg"] == pytest.approx(direction_error(found, true, mask=~mask), abs=1e-3)


def test_under_agc_the_weakest_fifth_of_100_db_counts_as_a_fifth():
    true = np.sin(np.arange(500.0)) * 10 ** np.linspace(0, -5, 500) * np.ones((6, 1))
    found = true * (np.arange(500) < 400)
    assert indri.snr(found, true) > 75
    score = indri.snr(found, true, agc=0.1, time=TIME)
    assert score == pytest.approx(10 * np.log10(5), abs=0.2)
    save("true.rsf", true)
    assert scores(found, "agc=0.1") == pytest.approx({"snr_db": score}, abs=1e-3)


def test_under_agc_blanks_neither_hide_errors_nor_swamp_the_score():
    true = indri.synth()
    found = true + 1e-4 * noise(*true.shape)
    for window in (0.05, 0.1, 0.15, 0.2, 0.5):
        assert 0 < indri.snr(found, true) - indri.snr(found, true, agc=window, time=TIME) < 40
    found = noise(10, 500)
    true = found * (np.arange(10) > 0)[:, None]
    assert indri.snr(found, true, agc=0.2, time=TIME) == pytest.approx(10 * np.log10(9), abs=0.5)


def test_chosen_times_and_measures_come_as_bare_values():
    true = noise(7, 30)
    save("true.rsf", true)
    found = true * np.where((np.arange(30) >= 9) & (np.arange(30) <= 20), 1.1, 5)
    words = "tmin=0.036 tmax=0.08 measure=rms_ratio,snr_db keys=n"
    assert shell(f"sfscore reference=true.rsf {words}", found) == b"1.100 20.000\n"


def test_choices_that_score_nothing_are_refused():
    true = noise(7, 30)
    save("true.rsf", true), save("none.rsf", np.zeros(7)), save("short.rsf", np.ones(6))
    for words in ("mask=none.rsf", "mask=short.rsf", "invert=y", "tmin=5", "measure=angle_deg", "agc=0.001"):
        refusal(f"sfscore reference=true.rsf {words}", true)
    for options in ({"mask": np.zeros(7)}, {"mask": np.ones(30)}, {"agc": 0.1}):
        with pytest.raises(indri.IndriError):
            indri.snr(true, true, **options)


def test_the_median_is_over_gathers_that_have_a_reference():
    true = noise(4, 2, 7, 30) * np.reshape([1, 100, 1, 0], (4, 1, 1, 1))
    save("true.rsf", true)
    found = true * np.reshape([1.01, 2, 1.1, 1], (4, 1, 1, 1))
    assert scores(found, "caxis=3")["snr_db"] == pytest.approx(0, abs=0.01)
    medians = scores(found, "caxis=3 median=y measure=snr_db,snr1_db,rms_ratio")
    assert list(medians.values()) == pytest.approx([20, 20, 1.1], abs=0.01)
    save("true.rsf", 0 * true)
    assert "all zeros" in refusal("sfscore reference=true.rsf median=y", found)
