"""The vector methods give the same bytes on any number of threads."""

import numpy as np
import pytest

import indri

TIME, OFFSET = indri.Axis(310, 0, 0.004), indri.Axis(150, 0, 12.5)
METHODS = {
    "qgain": lambda data: indri.qgain(data, TIME).data,
    "qfilter": lambda data: indri.qfilter(data, TIME, flo=8, fhi=60),
    "qnmo": lambda data: indri.qnmo(data, TIME, OFFSET, 2000, stack=True),
    "qmigrate": lambda data: indri.qmigrate(data[0], TIME, 25, np.linspace(1900, 2100, 150)[:, None]),
    "qssa": indri.qssa,
    "qsvd": indri.qsvd,
    "qsvd rank": lambda data: indri.qsvd(data, rank=1),
    "qmedian": indri.qmedian,
    "qpolar": indri.qpolar,
    "qattr": indri.qattr,
    "qdecon": indri.qdecon,
    "qshift": lambda data: indri.qshift(data, np.roll(data, 2, axis=-1)),
    "qorient": lambda data: indri.qorient(data, radial="data")[0],
    "qsplit": lambda data: indri.qsplit(data, per="gather")[1],
}


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
@pytest.mark.parametrize("name", METHODS)
def test_threads_do_not_change_the_bytes(name):
    data = indri.degrade(indri.synth(nc=3, nx=150, nt=310), snr=6, perc=20)[0]
    results = set()
    for threads in 1, 3:
        with indri.use_threads(threads):
            results.add(METHODS[name](data).tobytes())
    assert len(results) == 1
