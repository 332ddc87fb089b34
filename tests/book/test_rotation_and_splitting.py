import numpy as np
import pytest

from building import build, entry
from indri import rsf


def test_the_synthetic_splitting_is_recovered():
    table = rsf.read(build("beyond/splitting", "synthetic-table.rsf") / "synthetic-table.rsf").data.ravel()
    assert table[0] == pytest.approx(35, abs=3) and table[1] == pytest.approx(0.012, abs=0.001)


def test_the_field_splitting_claims_no_more_than_its_error(field):
    page = entry(build("beyond/splitting", "entry.json", field))
    *_, delay, error = page["tables"][0]["rows"][-1]
    assert error > delay
    assert [claim["verdict"] for claim in page["claims"]] == ["cannot be tested here"]


def test_land_sensors_return_to_their_planted_heading(field):
    pytest.importorskip("obspy")
    (claim,) = entry(build("beyond/rotation", "entry.json", field))["claims"]
    rotated, hodogram, scattered, _ = (value for *_, value in claim["rows"])
    assert max(rotated, hodogram) < 10 and scattered > 60


def test_rotation_takes_the_direct_wave_off_the_crossline_component(field):
    folder = build("beyond/rotation", "inline.rsf", field)
    before, after = (rsf.read(folder / f"{name}.rsf").data for name in ("seabed", "inline"))
    vertical = np.abs(before[0])
    begun = (vertical > 0.2 * vertical.max(axis=-1, keepdims=True)).cumsum(axis=-1) > 0
    direct = begun & (begun.cumsum(axis=-1) < 15)
    direct[72:92] = False  # Shots nearly overhead.
    assert np.square(after[2][direct]).sum() < 0.5 * np.square(before[2][direct]).sum()
