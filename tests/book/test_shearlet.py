"""The book's examples from the shearlet thesis."""

import runpy

import numpy as np
import pytest
from PIL import Image

import indri
from building import BOOK, build


def test_crossing_events_are_denoised_and_drawn():
    folder = build("shearlet/denoising", "Fig/fig4-6.png complex-default.rsf")
    clean, noisy, thesis, removed, default = (
        indri.rsf.read(folder / f"complex{name}.rsf").data
        for name in ("", "-strong", "-strong-thesis", "-strong-removed", "-default")
    )
    assert clean.shape == (50, 150)
    assert indri.snr(noisy, clean) == pytest.approx(-4.1372, abs=1e-3)
    assert indri.snr(thesis, clean) == pytest.approx(5.85, abs=0.1)
    assert indri.snr(default, clean) > 10
    np.testing.assert_allclose(thesis + removed, noisy, atol=1e-5)
    with Image.open(folder / "Fig/fig4-6.png") as picture:
        assert picture.size == (1500, 600)


@pytest.mark.parametrize("name", ["Wavelet", "Curvelet", "Shearlet"])
@pytest.mark.parametrize("scales", [2, 4])
def test_compared_transforms_are_exact_and_know_their_noise_level(name, scales):
    pytest.importorskip("pywt")
    pytest.importorskip("curvelets")
    threshold = runpy.run_path(str(BOOK / "shearlet/denoising/transforms.py"))["Threshold"]
    noise = np.random.default_rng(1).standard_normal((50, 150), np.float32)
    untouched, mild, severe = threshold(name, noise.shape, scales)(noise, [0, 1, 5])
    np.testing.assert_allclose(untouched, noise, atol=1e-4)
    assert 0.6 < mild.std() < 0.9
    assert severe.std() < 0.05
