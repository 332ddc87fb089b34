"""Words that do not mean what they seem to: rounded lengths, angles, weights, depths and SU's floats."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indri import Axis, IndriError, IndriWarning, segy
from support import call, noise

pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")
ONES = np.ones((48, 2))


@given(st.sampled_from([2.5, 3.125, 3.048, 6.25, 12.5]), st.integers(-60, 99), st.integers(0, 99))
def test_rounded_offsets_give_back_their_grid(tape, step, origin, seed):
    live = np.random.default_rng(seed).random(96) < 0.85
    live[[0, -1]] = True
    offset = origin + step * np.arange(96)
    read = segy.read(tape("a", np.ones((live.sum(), 2)), offset=np.rint(offset[live])), key="offset")
    assert np.array_equal(read.mask, live) and np.abs(read.axes[1].coordinates - offset).max() < 0.3
    assert step > 4 or np.abs(read.offset - offset).max() < 0.3


def test_rounding_is_told_from_missing_traces(tape):
    assert segy.read(tape("a", ONES, offset=100 + 3.125 * np.arange(48)), key="offset").axes[1].d == 3.125
    assert segy.read(tape("a", ONES, offset=np.delete(np.arange(49), 20)), key="offset").axes[1][:3] == (
        49,
        0,
        1,
    )
    with pytest.warns(IndriWarning, match="rounded from steps of 1.5625"):
        assert segy.read(tape("a", ONES, gx=np.rint(1.5625 * np.arange(48))), key="gx").axes[1].n == 48


@pytest.mark.parametrize("name", ["a.sgy", "a.su"])
@pytest.mark.parametrize("axis", [Axis(48, 2, 0.5), Axis(48, -5.25, 0.25), Axis(48, -50, 3.125)])
def test_fractional_offsets_are_written(name, axis):
    segy.write(name, ONES, [Axis(2, 0, 0.004), axis])
    assert segy.read(name, key="offset").axes[1][:3] == segy.read(name, key="offx").axes[1][:3] == axis[:3]


@pytest.mark.parametrize("unit", [2, 3, 4])
@pytest.mark.parametrize(("system", "metre"), [(1, 1), (2, 1 / 0.3048)])
def test_longitude_and_latitude(tape, unit, system, metre):
    # At 60 degrees, a degree of longitude is 55800 m. The line crosses a whole minute, and has a gap.
    seconds = 59 * 60 + 3.6 * np.delete(np.arange(49), 17)
    spelt = {2: (1000, lambda s: s), 3: (10000, lambda s: s / 3600)}
    spelt[4] = 100, lambda s: s // 3600 * 10000 + s // 60 % 60 * 100 + s % 60
    scale, spell = spelt[unit]
    x, y = np.rint(scale * spell(seconds + 7200)), round(scale * spell(60 * 3600))
    tape(
        "a",
        ONES,
        counit=unit,
        scalco=-scale,
        sx=round(scale * spell(7200)),
        gx=x,
        sy=y,
        gy=y,
        binary=[(3255, "H", system)],
    )
    read = segy.read("a", key="distance")
    assert read.axes[1].n == 49 and read.axes[1].d == pytest.approx(55.8 * metre, rel=1e-3)
    assert read.offset == pytest.approx(read.axes[1].coordinates, abs=0.1)
    with pytest.warns(IndriWarning, match="gx is an angle"):
        assert segy.read("a", key="gx").axes[1].unit in ("arcsec", "degree")


def test_lengths_that_claim_to_be_angles(tape):
    offset = 100 + 25 * np.arange(48)
    for unit in (2, 3):
        tape("a", ONES, counit=unit, sx=500, gx=500 + offset, offset=offset)
        assert segy.read("a", key="distance").axes[1][:3] == (48, 100, 25)


def test_an_offset_word_at_odds_with_the_coordinates(tape):
    offset = 100 + 25 * np.arange(48)
    with pytest.warns(IndriWarning, match="3.28.* feet; .*key=distance"):
        segy.read(tape("a", ONES, sx=9, gx=9 + offset, offset=np.rint(offset / 0.3048)), key="offset")
    with pytest.raises(IndriError, match="empty, and key=distance"):
        segy.read(tape("a", ONES, sx=9, gx=9 + offset), key="offset")
    segy.read(tape("a", ONES, gx=500000 + offset, offset=offset), key="offset")


def test_auxiliary_traces(tape):
    tape("a", noise(5, 3), trid=[6, 4, 1, 1, 1], offset=[0, 0, 0, 10, 20])
    with pytest.warns(IndriWarning, match=r"trid 4, 6, traces 1-2\), which are left out"):
        assert np.array_equal(segy.read("a", key="offset"), noise(5, 3)[2:])
    with pytest.warns(IndriWarning, match="are kept"):
        assert len(segy.read("a").data) == 5
    assert len(segy.read("a", select={"trid": 6}, key="offset").data) == 1
    assert len(segy.read("a", key="tracl", auxiliary=True).data) == 5


def test_trace_weights(tape):
    tape("a", [[8, 16], [16, 32], [2, 4]], code=3, trwf=[2, 3, 0])
    with pytest.warns(IndriWarning, match="weight=y"):
        segy.read("a")
    read = segy.read("a", weight=True)
    assert read.data.tolist() == [[2, 4]] * 3
    segy.write("b", read)
    segy.write("c.su", read)
    assert Path("b").read_bytes() == Path("a").read_bytes()
    assert np.array_equal(segy.read("c.su"), read) and np.array_equal(segy.read("c.su", weight=True), read)


def test_delays_between_samples_are_interpolated(tape):
    delays, times = np.array([3, 8, 8, 13]), 4.0 * np.arange(100)
    tape("a", np.exp(-(((times + delays[:, None] - 200) / 16) ** 2)), delrt=delays)
    with pytest.warns(IndriWarning, match="padded|2 of 4 traces start between"):
        read = segy.read("a")
    assert read.axes[0].o == 0.004
    assert np.abs(read.data - np.exp(-(((1000 * read.axes[0].coordinates - 200) / 16) ** 2))).max() < 2e-3


def test_seismic_unix_floats(tape):
    tape("a", noise(4, 9), su=True, endian="little", dt=0, trid=130, d1=2.5, f1=100, d2=12.5, f2=1000)
    read = segy.read("a")
    assert read.axes == (Axis(9, 100, 2.5, "Depth", "m"), Axis(4, 1000, 12.5, "X"))
    segy.write("b", read)
    segy.write("c.sgy", read)
    assert Path("b").read_bytes() == Path("a").read_bytes()
    assert segy.read("c.sgy").axes[0] == read.axes[0] and not segy.read("c.sgy").headers["iline"].any()
    segy.write("d", segy.read("a", tmin=105))
    assert segy.read("d").axes == (Axis(7, 105, 2.5, "Depth", "m"), read.axes[1])
    with pytest.raises(IndriError, match="Seismic Unix's f2"):
        segy.read("a", key="xline")


@pytest.mark.parametrize(
    ("name", "axis"),
    [
        ("a.sgy", Axis(5, 100, 5, "Depth", "m")),
        ("a.sgy", Axis(5, -12.5, 100, "Depth", "ft")),
        ("a.sgy", Axis(5, 2, 0.0125, "Time", "ns")),
        ("a.su", Axis(5, 100.5, 80, "Depth", "m")),
        ("a.su", Axis(5, 0.00025, 62.5e-6, "Time", "s")),
    ],
)
def test_axis_1_comes_back(name, axis):
    segy.write(name, noise(3, 5), [axis])
    assert segy.read(name).axes[0] == axis


def test_the_unit_of_axis_1_is_given_or_hinted_at(tape):
    raw = Path(tape("a", noise(2, 5), delrt=8)).read_bytes()
    Path("a").write_bytes("C 1 DOMAIN: DEPTH".encode("cp037") + raw[17:])
    with pytest.warns(IndriWarning, match="unit1=m"):
        segy.read("a")
    assert segy.read("a", unit1="ft", tmin=12).axes[0] == Axis(4, 12, 4, "Depth", "ft")


def test_keys_at_other_bytes(tape):
    il, xl = np.delete(np.indices((3, 4)).reshape(2, -1), 5, axis=1)
    tape("a", np.ones((11, 2)), il=1001 + il, xl=2001 + xl, cdp=7 * xl)
    words = {"il": (181, "i2"), "xl": (183, "i2")}
    read = segy.read("a", words=words, key="xl,il")
    assert read.axes[1:] == (Axis(4, 2001, 1, "xl"), Axis(3, 1001, 1, "il"))
    segy.write("b", read.data + 1, like=read)
    assert segy.read("b", words=words, key="xl,il").mask.all()
    assert segy.read("a", words="gx:21", key="distance", duplicates="keep").offset.max() == 21
    for wrong in ("il", "il:0", "il:239", "il:9:x", "mx:9", "il:9,il:13"):
        with pytest.raises(IndriError, match="words="):
            segy.read("a", words=wrong)


def test_every_route_to_the_offsets_checks_them(tape):
    offset = 100 + 25 * np.arange(48)
    tape("a", ONES, sx=9, gx=9 + offset, offset=1000 * offset)
    with pytest.warns(IndriWarning, match="1000 times"):
        segy.read("a")
    for route in ("offset=o.rsf", "tfile=h.rsf", "select=offset:0:500000"):
        assert b"1000 times" in call(f"sffromsegy tape=a {route} > out.rsf").stderr
    tape("b", ONES, sx=9, gx=9 + offset)
    assert b"every offset is 0" in call("sffromsegy tape=b offset=o.rsf > out.rsf").stderr
