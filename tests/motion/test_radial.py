import warnings

import numpy as np
import pytest

from commands import save_headers
from indri import IndriError, IndriWarning, degrade, qorient, rsf, synth
from support import call, misfit, noise, refusal, run

T = np.arange(400.0)
DIRECTIONS = np.linspace(-170, 170, 20)


def wave(time, phase=0.0):
    return np.exp(-(((T - time) / 12) ** 2)) * np.cos(0.4 * (T - time) + phase)


def recorded(vertical, radial, transverse, directions=DIRECTIONS):
    horizontal = (radial + 1j * transverse) * np.exp(1j * np.radians(directions))[:, None]
    return np.array([vertical + 0 * horizontal.real, horizontal.real, horizontal.imag])


def off_by(angles, truth):
    return np.abs((angles - truth + 180) % 360 - 180)


@pytest.mark.parametrize("heading", [None, (0, 90), (200, 290), (45, -45)])
def test_geometry_brings_motion_away_from_the_source_onto_the_first_horizontal(heading):
    along = np.cos(np.radians(DIRECTIONS - np.array(heading or (90, 0))[:, None]))
    result, _ = qorient(along[..., None] * wave(90), radial="geometry", azimuth=DIRECTIONS, heading=heading)
    assert np.allclose(result[0], wave(90), atol=1e-5) and np.abs(result[1]).max() < 1e-5


@pytest.mark.parametrize("order", [[0, 1, 2], [1, 0, 2], [1, 2, 0]])
@pytest.mark.parametrize("phase", [0, np.pi / 2], ids=["P", "retrograde"])
def test_data_find_the_source_under_a_stronger_love_wave(order, phase):
    parts = wave(90), 0.6 * wave(90, phase), 5 * wave(250)
    result, table = qorient(recorded(*parts)[order], radial="data", fixed=order.index(0))
    assert misfit(recorded(*parts, 0 * DIRECTIONS)[order], result) < 5e-3
    assert misfit(result, qorient(recorded(*parts)[order], rotation=table)[0]) < 1e-6


def test_a_transient_a_mute_and_dead_traces_mislead_nothing():
    data = recorded(wave(200), 0.5 * wave(200), 0 * T) + 1e-3 * noise(3, 20, 400)
    data[:, :10] += np.array([3, 2, -4])[:, None, None] * wave(0)
    data[:, 10:, :150], data[:, 4] = 0, 0
    result, table = qorient(1e-20 * data, radial="data")
    assert off_by(-table[0], DIRECTIONS)[np.arange(20) != 4].max() < 1 and table[4, 4] == 180
    assert not result[:, 10:, :150].any() and not result[:, 4].any()


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
def test_errors_cover_the_truth_in_noise():
    directions = np.linspace(-180, 180, 300)
    clean = recorded(wave(90) + wave(200), 0.7 * wave(90) + wave(200, 1.5), 0 * T, directions)
    table = qorient(degrade(clean, snr=5, fmin=5, fmax=40, dt=0.004)[0], radial="data")[1]
    assert np.mean(off_by(-table[0], directions) < 2 * table[4]) > 0.85 and np.median(table[4]) < 12


def test_noise_has_no_direction():
    with pytest.warns(IndriWarning, match="does not determine the radial"):
        assert np.median(qorient(noise(3, 30, 400), radial="data")[1][4]) == 180


def test_one_axis_serves_both_sides_of_a_receiver_gather():
    data = recorded(wave(90), wave(90), 0 * T, np.repeat([40, 220], [12, 8]))
    table = qorient(data + 0.01 * noise(3, 20, 400), radial="data", per="gather")[1]
    assert table.shape == (8,) and table[0] == pytest.approx(-40, abs=0.5)


@pytest.mark.parametrize(
    "options",
    [
        {"radial": "guess"},
        {"radial": "geometry"},
        {"radial": "data", "angle": 3},
        {"radial": "data", "azimuth": 3},
        {"radial": "data", "lag": 3},
        {"radial": "geometry", "azimuth": [1, 2]},
        {"radial": "geometry", "azimuth": 1, "heading": 30},
        {"radial": "geometry", "azimuth": 1, "heading": (30, 60)},
        {"radial": "geometry", "azimuth": 1, "per": "gather"},
    ],
)
def test_refusals(options):
    with pytest.raises(IndriError, match="; "):
        qorient(noise(3, 4, 9), **options)


def test_program_takes_azimuths_from_headers_gather_by_gather():
    east, north = np.array([[[300, -400, 0]], [[0, 50, 70]]]), np.array([[[400, 300, -9]], [[0, 0, 70]]])
    along = np.concatenate([0 * east, east, north], axis=1) / np.hypot(east, north).clip(1)
    along[1, 1, 0] = 1
    save_headers("h.rsf", sx=1000 + 0 * along, sy=500, gx=1000 + east, gy=500 + north)
    done = call("sfqorient radial=geometry tfile=h.rsf caxis=3 > out.rsf", along[..., None] * wave(90))
    assert b"1 of 3 sensors (from 0: 0) stay unrotated" in done.stderr and b"heading=" in done.stderr
    assert np.allclose(rsf.read("out.rsf").data[..., 90], [[0], [1], [0]], atol=1e-6)


@pytest.mark.parametrize(
    ("unit", "words"), [(2, (36000, 216000, 36020, 216010)), (4, (95950, 595955, 100010, 600005))]
)
def test_longitudes_shrink_towards_the_pole(unit, words):
    save_headers("h.rsf", counit=[unit] * 2, **dict(zip(("sx", "sy", "gx", "gy"), words, strict=True)))
    run("sfqorient radial=geometry tfile=h.rsf angles=a.rsf caxis=3", noise(2, 1, 9))
    assert rsf.read("a.rsf").data.flat[0] == pytest.approx(-45, abs=0.05)


def test_program_refuses_what_gives_no_direction():
    assert "no saved headers" in refusal("sfqorient radial=geometry", noise(3, 5, 9))
    save_headers("h.rsf", offset=np.ones((3, 5)))
    assert "give no direction" in refusal("sfqorient radial=geometry tfile=h.rsf", noise(3, 5, 9))
    assert "needs the vertical" in refusal("sfqorient radial=data", noise(2, 5, 9))


def test_a_delay_that_passes_for_a_half_turn_shows_in_the_error():
    true = synth(nc=3, nx=1)
    with pytest.warns(IndriWarning) as caught:
        table = qorient(np.roll(true, 4, axis=-1), true, fixed=0)[1]
    assert abs(table[0, 0]) > 90 and table[4, 0] > 90
    assert any("try lag=" in str(warning.message) for warning in caught)


@pytest.mark.filterwarnings("ignore::indri.IndriWarning")
def test_field_errors_cover_the_truth(seabed):
    """One sensor recorded every trace, and all shots beyond 500 m lie on one line."""
    table = qorient(seabed[:, 1:], seabed[:, :-1], lag=14, fixed=0)[1]
    assert np.mean(np.abs(table[0]) < 2 * table[4]) > 0.88 and np.median(table[4]) < 4
    table = np.delete(qorient(seabed, radial="data")[1], range(86, 107), axis=1)
    angles = table[0] % 360 - 180 * (np.arange(table.shape[1]) >= 86)
    errors = off_by(angles, np.median(angles))
    assert np.median(errors) < 4 and np.mean(errors < 2 * table[4]) > 0.9


def test_a_weak_radial_that_a_slow_wave_reverses_follows_its_neighbours_and_is_flagged():
    radial = np.tile(0.2 * (wave(200) + wave(300)), (20, 1))
    vertical = np.tile(wave(200) + wave(300), (20, 1))
    vertical[[2, 3, 6]] += 0.3 * wave(80)
    radial[[2, 3, 6]] -= 0.3 * wave(80)
    with pytest.warns(IndriWarning, match="from 0: 2, 3, 6"):
        table = qorient(recorded(vertical, radial, 0 * T), radial="data")[1]
    assert off_by(-table[0], DIRECTIONS).max() < 1 and (table[4, [2, 3, 6]] == 180).all()


@pytest.mark.parametrize("hand", [1, -1])
def test_known_azimuths_give_one_sensors_heading(hand):
    parts = wave(90), 0.6 * wave(90), 0 * T
    data = recorded(*parts, hand * (DIRECTIONS - 25)) + 0.02 * noise(3, 20, 400)
    known = np.where(np.arange(20) == 7, np.nan, DIRECTIONS)
    with pytest.warns(IndriWarning, match="from 0: 7"):
        table = qorient(data, radial="data", per="gather", azimuth=known)[1]
    assert np.delete(off_by(-table[0], hand * (DIRECTIONS - 25)), 7).max() < 0.5 and table[4, 7] == 180

    east, north = np.round(1e4 * np.array([np.sin(np.radians(DIRECTIONS)), np.cos(np.radians(DIRECTIONS))]))
    save_headers("h.rsf", sx=np.full((3, 20), 5), sy=5, gx=5 + east, gy=5 + north)
    result = run("sfqorient radial=data per=gather tfile=h.rsf angles=a.rsf", data).data
    assert np.abs(result[1:] - recorded(*parts, 0 * DIRECTIONS)[1:]).max() < 0.1
    assert rsf.read("a.rsf").data.shape == (8, 20)


@pytest.mark.parametrize("strength", [0, 3, 10, 100])
def test_swells_of_narrow_band_noise_do_not_pass_for_a_sure_arrival(strength):
    """Microseisms are well polarised for a few periods at a time."""
    directions, band = np.linspace(-180, 180, 100), np.abs(np.fft.rfftfreq(2000) - 0.064) < 0.012
    data = np.fft.irfft(np.fft.rfft(noise(3, 100, 2000)) * band)
    data[..., 800:1200] += strength * data.std() * recorded(wave(200), wave(200), 0 * T, directions)
    with warnings.catch_warnings(action="ignore"):
        table = qorient(data, radial="data")[1]
    assert np.mean(off_by(-table[0], directions) < 2 * table[4]) > 0.9
    assert strength < 100 or np.median(table[4]) < 15
