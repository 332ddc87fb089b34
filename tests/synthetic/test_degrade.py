import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from support import decibels, noise, refusal, run, shell


@given(st.integers(1, 4), st.integers(1, 9), st.integers(1, 40), st.floats(-20, 40), st.integers(-15, 15))
def test_the_snr_is_exact_at_any_size_and_scale(nc, nx, nt, snr, power):
    clean = noise(nc, nx, nt) * np.float32(10.0**power)
    noisy, mask = indri.degrade(clean, snr=snr)
    assert decibels(clean, noisy) == pytest.approx(snr, abs=1e-3)
    assert mask.shape == (nx,) and mask.all()


def test_band_limited_noise_keeps_to_its_band():
    clean = noise(20, 250)
    noisy, _ = indri.degrade(clean, snr=-3, fmin=9.5, fmax=40.5, dt=0.004)
    power = np.abs(np.fft.rfft(noisy - clean)).mean(axis=0)
    assert np.flatnonzero(power > 1e-3).tolist() == list(range(10, 41))
    assert decibels(clean, noisy) == pytest.approx(-3, abs=1e-4)


def test_removal_is_exact_nested_and_leaves_the_noise_alone():
    clean = noise(3, 5, 20, 8)
    whole, _ = indri.degrade(clean, snr=5)
    some, kept = indri.degrade(clean, snr=5, perc=30)
    _, fewer = indri.degrade(clean, perc=60)
    assert (kept.sum(), fewer.sum(), (kept & fewer).sum()) == (70, 40, 40)
    np.testing.assert_array_equal(some, whole * kept[..., None])


def test_regular_removal_and_gaps():
    _, mask = indri.degrade(noise(12, 4), every=4, gap=[0, 2, 8, 1])
    assert np.flatnonzero(~mask).tolist() == [0, 1, 3, 7, 8, 11]


def test_dead_traces_stay_dead_but_a_silent_component_gets_noise():
    clean = noise(2, 5, 30)
    clean[:, 2] = clean[1] = 0
    noisy, mask = indri.degrade(clean, snr=2)
    assert mask.tolist() == noisy[1].any(axis=-1).tolist() == [True, True, False, True, True]
    assert decibels(clean, noisy) == pytest.approx(2, abs=1e-4)
    assert not indri.degrade(np.zeros((3, 4)), snr=2, perc=50)[0].any()


@pytest.mark.parametrize(
    "options",
    [
        {"perc": 101},
        {"every": 1},
        {"gap": [3]},
        {"gap": [4, 2]},
        {"seed": -1},
        {"fmax": 30, "dt": 0.004},
        {"snr": 0, "fmax": 30},
        {"snr": 0, "fmin": 200, "dt": 0.004},
    ],
)
def test_bad_options_are_refused(options):
    with pytest.raises(indri.IndriError):
        indri.degrade(noise(5, 20), **options)


def test_each_gather_differs_whatever_the_threads():
    line = np.broadcast_to(noise(3, 20, 30), (6, 3, 20, 30))
    found = run("sfdegrade snr=4 perc=50 seed=7 mask=mask.rsf threads=3", line).data
    mask = indri.rsf.read("mask.rsf").data
    np.testing.assert_array_equal(found, run("sfdegrade snr=4 perc=50 seed=7 threads=1", line).data)
    np.testing.assert_array_equal(found[0], indri.degrade(line[0], snr=4, perc=50, seed=7)[0])
    np.testing.assert_array_equal(mask, found.any(axis=(1, 3)))
    assert len({row.tobytes() for row in mask}) == 6
    both = (mask[0] & mask[1]) == 1
    assert both.any() and np.all(found[0][:, both] != found[1][:, both])


def test_a_gap_outside_the_gather_is_one_line():
    assert "5 traces" in refusal("sfdegrade gap=3,9", noise(5, 8))


def test_a_record_is_planted_before_traces_are_removed():
    line = noise(5, 3, 8, 30)
    planted = line[::-1] ** 2
    for name, record in (("each", planted), ("one", planted[0])):
        shell(f"sfdegrade > {name}.rsf", record)
    np.testing.assert_array_equal(run("sfdegrade add=each.rsf", line).data, line + planted)
    expected = (line - 2 * planted[0]) * (np.arange(8) >= 3)[:, None]
    np.testing.assert_array_equal(run("sfdegrade add=one.rsf scale=-2 gap=0,3", line).data, expected)
    assert "one.rsf" in refusal("sfdegrade add=one.rsf", line[..., :20])
    assert "add=FILE" in refusal("sfdegrade scale=2", line)
