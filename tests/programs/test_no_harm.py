"""What every filter owes a raw shot: one that spans 100 dB, with a mute and a nearly dead channel."""

import numpy as np
import pytest
from scipy import ndimage

import indri
from support import decibels, noise, refusal, run

AXES = {"d1": 0.004, "o2": 10, "d2": 10}
T, X = np.arange(500) * 0.004, 10 + 10.0 * np.arange(48)[:, None]
LIVE = T > X / 2500
DECAY = 10 ** (-1.5 * T - 2 * X / X.max())
BODY = indri.synth(nc=3, offset=X[:, 0], t=np.arange(0.1, 2, 0.1), v=2200, f=30)
# The roll runs off the end of the record, from where it could wrap round.
ROLL = indri.synth(nc=3, offset=X[:, 0], t=0.05, p=1 / 220, f=10)
SHOT = (
    BODY + 10 * np.array([ROLL[0], np.roll(ROLL[0], 6, -1), 0 * ROLL[0]]) + 0.05 * noise(3, 48, 500)
) * LIVE
SHOT[0, 20] *= 1e-3

FILTERS = [
    "sfqgroundroll",
    "sfqpolar",
    "sfqpolar type=linear fmax=20",
    "sfqpolar direction=1,0,0",
    "sfqrayleigh",
    "sfqrayleigh f=3,25 v=220",
    "sfqrayleigh f=3,25 v=120",
    "sfqssa",
    "sfqsvd",
    "sfqsvd rank=2 guard=y",
    "sfqmedian",
    "sfqmedian type=trimmed",
    "sfshearlet_denoise",
    "sfqfilter vmin=600",
]


def raised(before, after):
    """The share of each component's record that is 3 dB up."""
    was, now = (ndimage.uniform_filter1d(np.square(data / DECAY), 50) for data in (before, after))
    return np.mean(now > 2 * was + 1e-12, axis=(1, 2))


@pytest.mark.parametrize("command", FILTERS)
def test_the_mute_stays_and_the_record_is_not_raised(command):
    result = run(command, SHOT * DECAY, **AXES).data
    assert not result[:, ~LIVE].any()
    assert raised(SHOT * DECAY, result).max() < 0.025
    assert not np.allclose(result / DECAY, SHOT, atol=0.01)


@pytest.mark.parametrize("method", [indri.qssa, indri.qsvd, indri.qpolar])
def test_weak_parts_are_denoised_like_strong_ones(method):
    noisy = BODY + BODY.std() * noise(*BODY.shape)
    steady, guarded = decibels(BODY, method(noisy)), decibels(BODY, method(noisy * DECAY) / DECAY)
    assert guarded > 0.6 * steady > 1
    assert guarded > decibels(BODY, method(noisy * DECAY, guard=False) / DECAY)


def test_filled_traces_take_the_mute_of_their_neighbours():
    gappy = SHOT * DECAY
    gappy[:, 30] = 0
    filled = indri.qssa(gappy)[:, 30]
    assert not filled[:, ~LIVE[27]].any()
    assert filled[:, LIVE[33]].all()


@pytest.mark.parametrize(
    "axis",
    [{}, {"o2": 101, "label2": "tracf"}, {"o2": 1001, "label2": "Offset"}, {"d2": 2, "label2": "Station"}],
)
def test_station_numbers_are_refused_as_offsets(axis):
    assert "count" in refusal("sfqrayleigh f=3,25 v=220", SHOT, **({"o2": 0, "d2": 1} | axis))
