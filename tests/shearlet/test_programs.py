import numpy as np
import pytest

import indri
from support import misfit, noise, refusal, run


def test_bands_become_axis_3_and_the_inverse_restores_the_axes():
    panels, keys = noise(2, 9, 20), {"o2": 5, "d3": 2, "label3": "Shot"}
    bands = run("sfshearlet nscale=1", panels, **keys)
    assert misfit(indri.shearlet_transform(panels, nscale=1), bands.data) < 1e-6
    assert [axis.label for axis in bands.axes[2:]] == ["Band", "Shot"]
    back = run("sfshearlet nscale=1 | sfshearlet inv=y", panels, **keys)
    assert misfit(panels, back.data) < 1e-6
    assert back.axes == bands.axes[:2] + bands.axes[3:]


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("", {}),
        ("perc=25 w=30,8 overlap=9,2 nscale=1", {"perc": 25, "w": (30, 8), "overlap": (9, 2), "nscale": 1}),
    ],
)
def test_signal_and_noise_add_up_to_the_input(words, options):
    panels = noise(2, 20, 70)
    signal = run(f"sfshearlet_denoise {words} noise=removed.rsf", panels).data
    assert misfit(indri.shearlet_denoise(panels, **options), signal) < 1e-5
    assert np.allclose(signal + indri.rsf.read("removed.rsf").data, panels, atol=1e-6)


@pytest.mark.parametrize(
    ("command", "shape", "words"),
    [
        ("sfshearlet inv=y", (8, 8), "not 1"),
        ("sfshearlet inv=y nscale=2", (5, 8, 8), "nscale=2"),
        ("sfshearlet_denoise sigma=1 perc=5", (8, 8), "one of them"),
    ],
)
def test_refusals(command, shape, words):
    assert words in refusal(command, noise(*shape))
