"""The quaternion review's examples and the vector flow, as far as they build quickly."""

import numpy as np
import pytest

import indri
from building import build
from indri import rsf


def built(example, names):
    files = [f"{name}.rsf" for name in names.split()]
    folder = build(example, " ".join(files))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return [rsf.read(file).data for file in files]


def test_quaternion_svd_gains_on_the_weak_component():
    flat, joint, scalar = built("review/svd", "flat qsvd svd")
    assert indri.snr(joint, flat) == pytest.approx(10.1, abs=0.7)
    assert indri.snr(joint[2], flat[2]) > indri.snr(scalar[2], flat[2])


def test_both_deconvolutions_remove_most_of_the_ringing():
    desired, *traces = built("review/decon", "desired ringing quaternion scalar")
    ringing, quaternion, scalar = (np.square(trace - desired).sum() for trace in traces)
    assert max(quaternion, scalar) < ringing / 4
    assert quaternion == pytest.approx(scalar, rel=0.3)


def test_the_flow_orients_its_sensors_by_a_noisy_reference():
    ringing, mask, *lines = built("beyond/vector-flow", "ringing mask1 recorded1 oriented1")
    true, recorded, oriented = (line.swapaxes(0, 1)[:, None, mask != 0] for line in (ringing, *lines))
    assert indri.direction_error(oriented, true) < indri.direction_error(recorded, true) - 8
    # All that is left is the noise, which is as strong as the signal.
    assert indri.snr(oriented, true) == pytest.approx(0, abs=0.2)
