import numpy as np
import pytest

from indri import IndriError
from indri._core.geometry import check_not_stations
from indri._core.no_harm import without_harm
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
