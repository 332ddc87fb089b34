"""What holds for all five methods, on any record."""

import numpy as np
import pytest

import indri
from support import misfit, noise

pytestmark = pytest.mark.filterwarnings("ignore::indri.IndriWarning")

# Each call, and the power of the amplitude scale in its result.
METHODS = {
    "orient": (lambda d: indri.qorient(d, np.roll(d, 1, axis=0))[0], 1),
    "orient table": (lambda d: indri.qorient(d, np.roll(d, 1, axis=0) + d[::-1] / 4, per="gather")[1], 0),
    "median": (indri.qmedian, 1),
    "directional": (lambda d: indri.qmedian(d, type="directional", samples=3, traces=3), 1),
    "polarised": (indri.qpolar, 1),
    "linear": (lambda d: indri.qpolar(d, type="linear"), 1),
    "amplitude": (indri.qattr, 1),
    "psi": (lambda d: indri.qattr(d, output="psi"), 0),
    "ratio": (lambda d: indri.qattr(d, output="ratio"), 0),
    "shift": (lambda d: indri.qshift(d, np.roll(d, 1, axis=-1)), 0),
    "aligned": (lambda d: indri.qshift(d, d[..., ::-1], output="aligned", w=0), 1),
    "edges": (indri.qshift, 0),
}


@pytest.fixture(params=METHODS)
def method(request):
    return METHODS[request.param]


def test_tiny_empty_and_constant_records(method):
    for shape in (2, 1, 1), (3, 1, 30), (4, 2, 2), (3, 7, 1), (2, 3, 5):
        spike = np.zeros(shape)
        spike.flat[0] = 1
        for data in noise(*shape), np.zeros(shape), np.ones(shape), spike:
            before = data.copy()
            result = method[0](data)
            assert result.dtype == np.float32 and np.isfinite(result).all()
            assert np.array_equal(data, before)
            if method[1]:
                assert np.linalg.norm(result) <= 3 * np.linalg.norm(data)


def test_scale_and_threads_change_nothing(method):
    call, power = method
    data = indri.degrade(indri.synth(nc=3, nx=24, nt=200), snr=10)[0]
    with indri.use_threads(1):
        expected = call(data)
    for scale in 2.0**-50, 2.0**50:
        with indri.use_threads(3):
            assert misfit(expected, call(data * scale) / scale**power) < 1e-4
