"""The quaternion review's examples and the vector flow, as far as they build quickly."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import indri
from building import BOOK, build
from indri import rsf
from support import decibels, shell


def built(example, names):
    files = [f"{name}.rsf" for name in names.split()]
    folder = build(example, " ".join(files))
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        return [rsf.read(file).data for file in files]


def test_quaternion_svd_gains_on_the_weak_component():
    flat, joint, scalar = built("review/svd", "flat flat-qsvd flat-svd")
    assert decibels(flat, joint) == pytest.approx(10.1, abs=0.7)
    assert decibels(flat[:, 2], joint[:, 2]) > decibels(flat[:, 2], scalar[:, 2])
    shown = int(re.search(r"SHOWN = (\d+)", Path("svd/SConstruct").read_text())[1])
    scores = list(map(indri.snr, joint, flat))
    assert scores[shown] == np.median(scores)


def test_both_deconvolutions_remove_most_of_the_ringing_and_a_typical_draw_is_shown(monkeypatch):
    names = ("desired", "input", "quaternion", "scalar")
    desired, *traces = built("review/decon", " ".join(f"predictive-{name}" for name in names))
    ringing, quaternion, scalar = (np.square(trace - desired).sum(axis=(2, 3)) for trace in traces)
    assert max(quaternion.sum(), scalar.sum()) < ringing.sum() / 4
    assert quaternion.sum() == pytest.approx(scalar.sum(), rel=0.3)

    monkeypatch.chdir("decon")
    monkeypatch.setattr("indri.book.sketch.draw", lambda figures: None)
    shown = runpy.run_path("traces.py")["median_draw"]()
    errors = [np.square(shown[name] - shown["desired"]).sum(axis=1) for name in names[2:]]
    wins = (quaternion / scalar < errors[0] / errors[1]).mean(axis=0)
    assert wins == pytest.approx([0.5] * 3, abs=0.2)


def test_the_width_of_a_known_peak_is_measured():
    speeds = indri.Axis(120, 1100, 12.5)
    bells = np.exp(-0.5 * ((speeds.coordinates - np.array([[1500], [2000]])) / 50) ** 2).T
    axes = [indri.Axis(2, 0, 1), speeds]
    rsf.write("joint.rsf", np.stack([bells * [1, 0.8]] * 2), axes)
    rsf.write("scalar.rsf", np.stack([[bells * [1, share] for share in (0.1, 0.4, 0.2)]] * 2), axes)
    words = shell(f"python {BOOK}/review/velocity/peaks.py joint.rsf scalar.rsf 0,1 1500,2000").decode()
    found = [float(word.partition("=")[2]) for word in words.split()]
    assert found == pytest.approx([2.355 * 50, 2.355 * 50, 0.8, 0.4, 0.1], rel=0.01)


def test_the_flow_orients_its_sensors_by_a_noisy_reference():
    lines = built("beyond/vector-flow", "ringing recorded1 oriented1")
    live = lines[1].any(axis=(1, 3))
    true, recorded, oriented = (line.swapaxes(0, 1)[:, None, live] for line in lines)
    assert indri.direction_error(oriented, true) < indri.direction_error(recorded, true) - 8
    # All that is left is the noise, which is as strong as the signal.
    assert indri.snr(oriented, true) == pytest.approx(0, abs=0.2)
