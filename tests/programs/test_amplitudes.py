"""Methods work at unit scale: any amplitude gives the same result, or a refusal if that cannot be held."""

import numpy as np
import pytest

import indri
from support import misfit, noise

TIME, OFFSET = indri.Axis(120, 0, 0.004), indri.Axis(16, 0, 25)
RECORD = indri.degrade(indri.synth(nc=3, nt=120, nx=16, dx=25), snr=6)[0]
METHODS = {
    "qpocs": lambda d: indri.qpocs(d, np.arange(16) % 3),
    "qssa": indri.qssa,
    "qdecon": indri.qdecon,
    "qmedian": lambda d: indri.qmedian(d, type="trimmed", alpha=0.8),
    "qpolar": lambda d: indri.qpolar(d, type="linear"),
    "qnmo": lambda d: indri.qnmo(d, TIME, OFFSET, 2000),
    "blend": lambda d: indri.radon_deblend(d, TIME, None, None, 0.02 * noise(3, 16), blend=True),
    "wiener": indri.shearlet_denoise,
    "threshold": lambda d: indri.shearlet_denoise(d, perc=30),
}


@pytest.mark.parametrize("name", METHODS)
def test_the_result_follows_the_amplitude(name):
    expected = METHODS[name](RECORD)
    for scale in 2.0**-100, 2.0**100:
        assert misfit(expected, METHODS[name](RECORD * scale) / scale) < 1e-5


@pytest.mark.parametrize("name", METHODS)
def test_a_result_beyond_single_precision_is_refused(name):
    with pytest.raises(indri.IndriError, match="single precision"):
        METHODS[name](np.sign(RECORD) * np.finfo(np.float32).max)
