import os
import runpy
from pathlib import Path

import numpy as np
import pytest

from building import BOOK, build, entry
from indri import rsf
from support import misfit, shell


def test_the_kernel_of_figure_1_has_low_rank_and_converges():
    interpolated = runpy.run_path(str(BOOK / "butterfly/kernel/interpolation.py"))["interpolated"]
    x, k = np.meshgrid(*[np.linspace(0, 3, 100)] * 2, indexing="ij")
    exact = np.exp(2j * np.pi * np.sqrt(x**2 + k**2))
    for q, low, high in ((4, 0.2, 0.3), (6, 0.05, 0.1), (9, 0.005, 0.02)):
        kernel = interpolated(q)
        assert np.linalg.matrix_rank(kernel) == q
        assert low < misfit(exact, kernel) < high


def test_the_panel_of_figure_5_is_the_plain_sum_and_peaks_at_the_true_slownesses():
    folder = build("butterfly/velocity", "long-32-8.rsf")
    gather, panel = rsf.read(folder / "long.rsf"), rsf.read(folder / "long-32-8.rsf")
    time, offset = (axis.coordinates for axis in gather.axes)
    slowness = panel.axes[1].coordinates
    summed = sum(
        np.interp(np.hypot(time, slowness[::16, None] * h), time, trace, right=0)
        for h, trace in zip(offset, gather.data, strict=True)
    )
    assert misfit(summed, panel.data[::16]) < 0.05
    rows = np.rint(np.array([0.3, 0.55, 0.85, 1.25, 1.7]) / 0.004).astype(int)
    picked = 1 / slowness[panel.data[:, rows].argmax(axis=0)]
    np.testing.assert_allclose(picked, [1800, 2050, 2250, 2550, 2700], rtol=0.02)


@pytest.mark.skipif(not os.environ.get("INDRI_DATA"), reason="needs the field records")
def test_the_published_butterfly_carries_two_seconds_of_the_marine_gather_and_not_more():
    (claim,) = entry(build("butterfly/field", "entry.json", os.environ["INDRI_DATA"]))["claims"]
    errors = {label: value for _, label, value in claim["rows"]}
    assert claim["verdict"] == "holds"
    assert errors["Hard case: 4.5 s"] > 50 and errors["4.5 s, with N = 128"] < 1


def test_the_clock_prints_seconds():
    shell("sfsynth nt=64 nx=16 t=0.1 > gather.rsf")
    shell(f"python {BOOK}/butterfly/speed/clock.py gather.rsf np=16 N=4 q=5 fmax=25 > seconds.txt")
    key, value = Path("seconds.txt").read_text().split("=")
    assert key == "seconds" and float(value) > 0
