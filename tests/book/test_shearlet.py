"""The book's examples from the shearlet thesis."""

import re
import runpy
from pathlib import Path

import numpy as np
import pytest

import indri
from building import BOOK, build, entry
from indri.rsf import pairs
from support import shell


def test_crossing_events_are_denoised_and_the_median_draw_is_shown():
    folder = build("shearlet/denoising", " ".join(f"fig4-6-denoised{seed}.rsf" for seed in (1, 2, 3)))
    clean = indri.rsf.read(folder / "complex.rsf").data
    snr = {}
    for seed in 1, 2, 3:
        noisy, denoised, removed = (
            indri.rsf.read(folder / f"fig4-6-{part}{seed}.rsf").data
            for part in ("noisy", "denoised", "removed")
        )
        assert indri.snr(noisy, clean) == pytest.approx(-4.1372, abs=1e-3)
        np.testing.assert_allclose(denoised + removed, noisy, atol=1e-5)
        snr[seed] = indri.snr(denoised, clean)
    assert clean.shape == (50, 150)
    assert snr[1] == pytest.approx(5.85, abs=0.1)
    assert indri.snr(indri.shearlet_denoise(noisy), clean) > 10
    shown = re.search(r'Trial\("fig4-6".*shown=(\d)', (folder / "SConstruct").read_text())
    assert int(shown[1]) == sorted(snr, key=snr.get)[1]


def test_sines_in_turn_keep_their_four_peaks_unless_they_are_too_short():
    (claim,) = entry(build("shearlet/wavelets", "entry.json"))["claims"]
    found = {role: value for role, _, value in claim["rows"]}
    assert found == {"claimed": 4, "rival": 4, "baseline": 0, "extra": 2}


def test_the_study_of_settings_scores_as_the_programs_do():
    clean = indri.synth(nt=64, nx=16, t=[0.1])
    indri.rsf.write("clean.rsf", clean, [indri.Axis(64, 0, 0.004), indri.Axis(16)])
    shell(f"python {BOOK}/shearlet/parameters/study.py clean.rsf a:64,16:0,0:1 b:32,8:8,4:2 > study.txt")
    study = {key: float(value) for key, value in pairs(Path("study.txt").read_text(), "study.txt")}
    draws = (indri.degrade(clean, snr=4, seed=seed)[0] for seed in (1, 2, 3))
    results = [indri.shearlet_denoise(noisy, perc=30, w=(32, 8), overlap=(8, 4), nscale=2) for noisy in draws]
    assert study["b.snr30"] == pytest.approx(np.median([indri.snr(r, clean) for r in results]), abs=0.01)
    assert study["b.best"] == max(value for key, value in study.items() if key.startswith("b.snr"))


@pytest.mark.parametrize("name", ["wavelet", "curvelet", "shearlet"])
def test_compared_transforms_are_exact_and_know_their_noise_level(name):
    pytest.importorskip("pywt")
    pytest.importorskip("curvelets")
    script = runpy.run_path(str(BOOK / "shearlet/transforms/threshold.py"))
    noise = np.random.default_rng(1).standard_normal((50, 150), np.float32)
    untouched, mild, severe = (script["threshold"](noise, script[name], level) for level in (0, 1, 5))
    np.testing.assert_allclose(untouched, noise, atol=1e-4)
    assert 0.6 < mild.std() < 0.9
    assert severe.std() < 0.05
