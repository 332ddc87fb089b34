import numpy as np
import pytest
from scipy import ndimage

from indri import IndriError
from indri._core.geometry import check_not_stations
from indri._core.no_harm import _nearest_live, without_harm
from indri._core.traces import running_max, running_median
from support import misfit, noise

DECAY = 10 ** (-2.5 * (np.arange(600) / 600 + np.arange(30)[:, None] / 30))
RAW = (noise(2, 30, 600) * DECAY).astype(np.float32)


def test_a_filter_that_does_nothing_gets_a_balanced_record_and_changes_nothing():
    seen = []
    result = without_harm(lambda part: seen.append(part) or part, RAW)
    assert misfit(RAW / DECAY, result / DECAY) < 1e-6
    assert seen[0][:, :10, :100].std() < 3 * seen[0][:, 10:20, 200:300].std()


def test_a_false_event_and_samples_in_the_mute_are_taken_back():
    record = RAW * (np.arange(600) >= 50)
    false = 30 * record * (np.arange(600) // 100 == 4)
    result = without_harm(lambda part: part + false + np.roll(part, -50, -1) * (part == 0), record, balance=0)
    assert not result[..., :50].any()
    assert misfit(record[..., 420:] / DECAY[:, 420:], result[..., 420:] / DECAY[:, 420:]) < 0.1


def test_station_numbers_are_no_offsets():
    with pytest.raises(IndriError, match="station numbers"):
        check_not_stations(np.arange(1001.0, 1148))
    for offsets in np.arange(5.0, 29), np.arange(1000.0, 1500, 10), np.arange(-200.0, 200):
        check_not_stations(offsets)


@pytest.mark.parametrize("seed", range(5))
def test_dead_traces_find_the_nearest_live_one(seed):
    line, volume = noise(30, seed=seed) > 0.8, noise(4, 5, 6, seed=seed) > 1.8
    distances = np.abs(np.arange(30)[:, None] - np.flatnonzero(line))
    assert np.array_equal(_nearest_live(line), np.flatnonzero(line)[distances.argmin(axis=1)])
    assert volume.ravel()[_nearest_live(volume)].all()


def test_running_statistics_are_scipys():
    values = noise(5, 23)
    for axis in 0, 1:
        for size in 3, 7, 31:
            expected = ndimage.maximum_filter1d(values, size, axis, mode="nearest")
            assert np.array_equal(running_max(values, size // 2, size // 2, axis), expected)
        expected = ndimage.median_filter(values, 7, mode="mirror", axes=(axis,))
        assert np.array_equal(running_median(values, 7, axis), expected)
    assert running_max(np.array([3, 1, 0, 2]), 0, 1).tolist() == [3, 1, 2, 2]
