"""What lies under a masked array's mask never counts."""

import numpy as np
import pytest

import indri
from support import noise

GATHER = indri.synth(nt=64, nx=12, nc=2)
DEAD = np.broadcast_to(np.arange(12)[:, None] % 5 == 2, GATHER.shape)


@pytest.mark.parametrize("hidden", [-999.25, np.nan])
@pytest.mark.parametrize("method", [indri.qssa, indri.qpocs, indri.qft])
def test_masked_traces_are_missing(method, hidden, recwarn):
    masked = np.ma.array(np.where(DEAD, hidden, GATHER), mask=DEAD)
    expected = method(GATHER * ~DEAD)
    assert np.allclose(method(masked), expected, atol=1e-5)
    assert np.allclose(method(list(masked)), expected, atol=1e-5)
    assert not [warning for warning in recwarn if "masked" in str(warning.message)]


def test_masked_samples_are_written_as_zeros_with_a_warning():
    samples = noise(3, 5)
    with pytest.warns(indri.IndriWarning, match="masked"):
        indri.rsf.write("a.rsf", np.ma.masked_greater(samples, 0.5))
    assert np.array_equal(indri.rsf.read("a.rsf").data, samples * (samples <= 0.5))
