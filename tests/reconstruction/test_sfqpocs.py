"""The program, through pipes."""

import numpy as np
import pytest

import indri
from support import misfit, noise, refusal, run, save

LIVE = np.arange(12) % 4 != 1


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("", {}),
        ("method=wiener alpha=0.5 joint=n", {"method": "wiener", "alpha": 0.5, "joint": False}),
        ("niter=5 mu=1,0,2 perfreq=y", {"niter": 5, "mu": (1, 0, 2), "perfreq": True}),
        ("mode=soft w=16,8 overlap=4 pad=1.5", {"mode": "soft", "w": (16, 8), "overlap": 4, "pad": 1.5}),
    ],
)
def test_is_the_library_call_on_each_gather(words, options):
    gathers = noise(5, 3, 12, 40) * LIVE[:, None]
    result = run(f"sfqpocs {words}", gathers, o2=100, d2=25)
    assert misfit([indri.qpocs(gather, **options) for gather in gathers], result.data) < 1e-5
    assert result.axes[1][:3] == (12, 100, 25)


@pytest.mark.parametrize("shape", [(12,), (3, 12), (2, 3, 12)])
def test_masks_by_trace_component_and_gather(shape):
    gathers, mask = noise(2, 3, 12, 40), noise(*shape, seed=1) > -0.7
    masks = np.broadcast_to(mask, (2, 3, 12))
    expected = [indri.qpocs(gather, live) for gather, live in zip(gathers, masks, strict=True)]
    assert misfit(expected, run(f"sfqpocs mask={save('mask.rsf', mask)}", gathers).data) < 1e-5


def test_a_scalar_volume_is_one_gather():
    volume = noise(6, 12, 40) * LIVE[:, None]
    assert misfit(indri.qpocs(volume), run("sfqpocs", volume).data) < 1e-5


@pytest.mark.parametrize("word", ["niter=abc", "alpha=7", "mode=x", "percf=200", "w=-1", "mask=gone.rsf"])
def test_bad_parameters(word):
    assert word.split("=")[1] in refusal(f"sfqpocs {word}", noise(3, 12, 40))
