"""The examples of time-lapse shifts and polarisation, on their field records."""

import numpy as np

from building import build
from indri import rsf


def test_the_pushdown_is_found_to_a_quarter_of_a_sample(field):
    folder = build("beyond/time-lapse", "shift1.rsf", field)
    found, true = (rsf.read(folder / f"{name}.rsf").data[:, :280] for name in ("shift1", "pushdown"))
    assert np.sqrt(np.mean((found - true) ** 2)) < 0.001


def test_the_direct_wave_reaches_the_seabed_steeply_near_the_source(field):
    incidence = rsf.read(build("beyond/polarisation", "incidence.rsf", field) / "incidence.rsf")
    times, offsets = (axis.coordinates for axis in incidence.axes[:2])
    assert np.median(incidence.data[np.abs(offsets) < 300][:, times < 1]) < 15
