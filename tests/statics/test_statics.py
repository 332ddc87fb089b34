"""Planted statics are found in any geometry, and a line that has none is left alone."""

import warnings

import numpy as np
import pytest
from scipy.io import loadmat

import indri
from statics.surveys import TIME, line, patch, survey, velocity

pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")

VELOCITY = velocity(TIME.coordinates)


def estimate(made, speed=VELOCITY, **options):
    return indri.qstatics(made.data, TIME, velocity=speed, **made.where, **options)


@pytest.mark.parametrize(
    "places", [line(), line(split=True), patch(16)], ids=["end-on", "split spread", "3-D"]
)
def test_planted_statics_are_found(places):
    made = survey(places)
    table = estimate(made).table
    assert [np.sum(table[:, 0] == kind) for kind in (1, 2)] == [len(np.unique(own)) for own in places]
    assert table[:, 4].sum() == 2 * made.live.sum()
    assert made.within_cmps(table).std() < 0.0007
    assert made.errors(table).std() < 0.3 * made.planted[made.live].std()


@pytest.mark.parametrize(("places", "error"), [(line(), 0), (line(), 0.03), (patch(), -0.03)])
def test_structure_and_velocity_errors_do_not_pass_for_statics(places, error):
    made = survey(places, statics=0)
    assert made.errors(estimate(made, (1 + error) * VELOCITY).table).std() < 0.0005


def test_statics_are_found_under_noise_and_100_db_of_gain():
    made = survey(line(), noise=1.5)
    gain = 10 ** np.random.default_rng(0).uniform(-1, 1, made.live.shape)[:, None, :, None]
    made = made._replace(data=made.data * gain * 10 ** (-3 * TIME.coordinates / 1.6))
    assert made.within_cmps(estimate(made).table).std() < 0.001


def test_one_shift_serves_all_components_even_one_that_is_noise():
    made = survey(line(20), components=3)
    made.data[:, 1] = -0.5 * made.data[:, 0]
    made.data[:, 2] = 100 * np.random.default_rng(0).normal(size=made.data[:, 2].shape) * made.live[..., None]
    data, table = estimate(made)
    assert made.within_cmps(table).std() < 0.0007
    assert np.array_equal(data[:, 1], -0.5 * data[:, 0])
    alone = indri.qstatics(made.data[:, 2], TIME, apply=table, **made.where).data
    assert np.allclose(data[:, 2], alone, atol=1e-3)


def test_a_crooked_line_in_map_coordinates_with_scatter_keeps_its_stations():
    made, random = survey(line(20)), np.random.default_rng(1)
    where = {}
    for x, y in ("sx", "sy"), ("gx", "gy"):
        along = made.where[x]
        place = (along + 20j * np.sin(along / 900)) * np.exp(0.7j) + 5e5 + 6e6j
        where[x], where[y] = (part + random.uniform(-1, 1, along.shape) for part in (place.real, place.imag))
    made = made._replace(where=where)
    table = estimate(made).table
    assert len(table) == 20 + 62 and made.within_cmps(table).std() < 0.0007


def test_noise_is_not_stacked_into_events():
    made = survey(line(20), noise=1e4)
    with pytest.warns(indri.IndriWarning, match="nothing is shifted"):
        data, table = estimate(made)
    assert np.array_equal(data, made.data) and not table[:, 3].any()


def test_a_reversed_receiver_is_named():
    made = survey(line(20), statics=0.003)
    made.data.swapaxes(1, 2)[made.where["gx"] == 2500] *= -1
    with pytest.warns(indri.IndriWarning, match="reversed in polarity, first the receiver at 2500"):
        estimate(made)


def test_maxshift_holds_and_says_when_it_is_too_small():
    with pytest.warns(indri.IndriWarning) as caught:
        table = estimate(survey(line(20), statics=0.005), maxshift=0.006).table
    assert np.abs(table[:, 3]).max() <= 0.006 + 1e-9
    assert any("raise maxshift=" in str(warning.message) for warning in caught)


@pytest.mark.parametrize(("shots", "channels", "nt"), [(3, 4, 17), (3, 5, 101), (5, 7, 33), (4, 3, 250)])
def test_a_tiny_line_gets_small_statics(shots, channels, nt):
    warnings.simplefilter("ignore", indri.IndriWarning)
    time = indri.Axis(nt, 0, 0.004)
    made = survey(line(shots, channels, every=1), statics=0, time=time, dip=0)
    data, table = indri.qstatics(made.data, time, velocity=velocity(time.coordinates), **made.where)
    assert data.shape == made.data.shape and np.abs(table[:, 3]).max() < 0.002


def test_a_geometry_that_cannot_give_statics_is_refused():
    made = survey(line(8, 12))
    where, random = made.where, np.random.default_rng(0)
    apart = random.uniform(-400, 400, made.live.shape)
    by_shot = 100.0 * np.indices(made.live.shape)[0]
    for change, cause in [
        ({"sx": 0 * where["sx"]}, "sx and sy are all zero"),
        ({"gx": 0}, "gx and gy are all zero"),
        ({"gx": np.nan}, "no live trace has station coordinates"),
        ({"sx": by_shot, "gx": by_shot + 50 * np.indices(by_shot.shape)[1]}, "do not share a midpoint"),
        ({"sy": apart, "gy": -apart, "tolerance": 0}, "not surface-consistent"),
        ({"sx": where["sx"][1:]}, "data have shape"),
        ({"velocity": None}, "no velocity"),
        ({"velocity": VELOCITY / 1000}, "in km"),
        ({"tmin": 9}, "tmin="),
    ]:
        with pytest.raises(indri.IndriError, match=cause):
            indri.qstatics(made.data, TIME, **{"velocity": VELOCITY, **where, **change})


@pytest.mark.parametrize("keys", [("sx",), ("gx",), ("sx", "gx")])
def test_coordinates_that_are_missing_on_part_of_the_line_are_refused(keys):
    made = survey(line(20))
    lacking = made.where["sx"] == 2000
    where = {**made.where, **{key: np.where(lacking, 0, made.where[key]) for key in keys}}
    with pytest.raises(indri.IndriError, match="24 live traces have zeros"):
        estimate(made._replace(where=where))


@pytest.mark.parametrize("origin", [0, 400])
def test_a_station_may_stand_at_the_origin(origin):
    made = survey([50.0 * points.ravel() - origin + 0j for points in np.indices((16, 16))], statics=0.003)
    assert made.within_cmps(estimate(made).table).std() < 0.0007


def test_the_land_line_stacks_better_with_its_statics(field):
    stored = loadmat(field / "Book_Seismic_Data.mat", squeeze_me=True)
    sx, gx, cdp = (stored["H"][key].astype(int) for key in ("sx", "gx", "cdp"))
    cells = cdp - cdp.min(), np.unique(sx, return_inverse=True)[1]
    data, places, time = np.zeros((65, 18, 1501), "f4"), np.zeros((2, 65, 18)), indri.Axis(1501, 0, 0.002)
    data[cells], places[:, *cells] = stored["D"].T, (sx, gx)
    speed = np.interp(time.coordinates, (0.3, 0.85, 1.5, 2.05, 2.8), (5500, 6800, 8000, 9100, 10500))

    def stack_power(gathers):
        power = 0
        for gather, offset in zip(gathers, places[1] - places[0], strict=True):
            ready = indri.qgain(indri.qfilter(gather, time, flo=15, fhi=60), time, agc=0.5).data
            power += (indri.qnmo(ready, time, offset, speed).sum(axis=0)[250:] ** 2).sum()
        return power

    shifted, table = indri.qstatics(data, time, velocity=speed, sx=places[0], gx=places[1])
    assert len(table) == 18 + 33 and stack_power(shifted) > 1.25 * stack_power(data)
