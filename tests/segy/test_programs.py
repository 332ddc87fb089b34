from pathlib import Path

import numpy as np
import pytest
import segyio

from indri import Axis, rsf, segy
from support import call, noise, refusal, run, shell


def opened(path, su=False, **options):
    return (segyio.su.open if su else segyio.open)(path, ignore_geometry=True, **options)


def test_one_pipe_changes_no_byte(tape):
    # More than one block, and more text than one RSF line holds.
    text = np.random.default_rng(0).bytes(1600).hex()
    tape("a b.sgy", noise(600, 1000), endian="little", extended=[text])
    assert shell("cat 'a b.sgy' | sffromsegy tfile=h.rsf | sftosegy") == Path("a b.sgy").read_bytes()


def test_side_files_are_ready_for_the_next_program(tape):
    tape("a", noise(4, 8), offset=[75, 0, 25, 100])
    shell("sffromsegy tape=a key=offset mask=m.rsf offset=x.rsf | (head -c 1; cp m.rsf early.rsf; cat)")
    assert list(rsf.read("early.rsf").data) == [1, 1, 0, 1, 1]
    assert list(rsf.read("x.rsf").data) == [0, 25, 50, 75, 100]


def test_info(tape):
    page = shell(f"sffromsegy info=y tape={tape('a', noise(2, 8), code=1, cdp=[4, 9])}").decode()
    assert "SEG-Y, big-endian, IBM float, 2 traces of 8" in page
    assert "A TEST LINE" in page and "cdp     4 to 9" in page


def test_info_leaves_out_empty_cards_and_explains_a_wrong_length(tape):
    page = shell("sfsynth | sftosegy | sffromsegy info=y").decode()
    assert "C39 SEG Y REV1" in page and "C20" not in page and "C 2" not in page and "not used" not in page
    page = shell(f"sffromsegy info=y tape={tape('a', noise(4, 8), ns=20)}").decode()
    assert "ns      20 (not used: 8 fits the file)" in page


@pytest.mark.parametrize("name", ["new.sgy", "new.su"])
def test_headers_made_from_axes(name):
    data = noise(2, 3, 5, 20)
    keys = {
        "o1": 0.1,
        "o2": -0.05,
        "d2": 0.025,
        "unit2": "km",
        "label3": "Component",
        "o4": 7,
        "label4": "CMP",
    }
    shell(f"sftosegy tape={name} endian=big", data, **keys)
    with opened(name, su=name.endswith("su")) as file:
        assert np.array_equal(file.trace.raw[:], data.reshape(-1, 20))
        assert list(file.samples[:2]) == [100, 104]
        assert list(file.attributes(37)[:5]) == [-50, -25, 0, 25, 50]
        assert list(file.attributes(21)[::15]) == [7, 8] and list(file.attributes(9)[::15]) == [1, 2]
    assert np.array_equal(run(f"sffromsegy tape={name} key=offset,cdp component=uint1").data, data)


@pytest.mark.parametrize("origin", [0.0005, -0.25, 40])
def test_delays_that_need_a_scalar(origin):
    segy.write("a", noise(2, 5), [Axis(5, origin, 0.0005)])
    with opened("a") as file:
        assert file.samples[0] == pytest.approx(1000 * origin)


def test_integers_become_floats_once_processed(tape):
    read = segy.read(tape("a", [[1, 2], [3, 4]], code=3))
    with pytest.warns(UserWarning, match="no longer fit int16"):
        segy.write("b", read.data / 2, like=read)
    assert np.array_equal(segy.read("b"), read.data / 2)


def test_su_and_segy_convert_both_ways(tape):
    read = segy.read(tape("a", noise(3, 9), ns=0, dt=0, cdp=[4, 5, 6]))
    segy.write("b.su", read)
    segy.write("c.sgy", segy.read("b.su"))
    with opened("c.sgy") as file:
        assert np.array_equal(file.trace.raw[:], read) and list(file.attributes(21)[:]) == [4, 5, 6]
        assert file.samples[1] == 4


def test_refusals_leave_no_output(tape):
    data = noise(3, 8)
    tape("a", data)
    tape("other", data, cdp=5)
    data[1, 4] = np.nan
    assert "sample 5 of trace 2 of bad" in refusal(f"sffromsegy tape={tape('bad', data)} mask=m.rsf")
    assert "destroy an input" in refusal("sffromsegy tape=a tfile=a")
    assert "unclear" in refusal("sffromsegy tape=a select=cdp")
    assert "empty" in refusal("sffromsegy")
    assert "trace 2" in refusal("sftosegy tape=out", data)
    assert "microseconds" in refusal("sftosegy tape=out", noise(2, 3), d1=1)
    assert "do not fit int16" in refusal("sftosegy tape=out format=3", noise(2, 3))
    assert "2 components" in refusal("sftosegy tape=out,more", noise(2, 3))
    shell("sffromsegy tape=a tfile=h.rsf > d.rsf; sffromsegy tape=other tfile=h.rsf")
    assert "other data" in refusal("sftosegy tape=out < d.rsf")
    assert "3 traces and the input 2" in refusal("sftosegy tape=out tfile=h.rsf", noise(2, 8))
    assert not [*Path().glob("out*"), *Path().glob("m.rsf*")]


def test_lost_headers_are_not_lost_in_silence(tape):
    assert b"not saved" in call(f"sffromsegy tape={tape('a', noise(2, 8))} | sftosegy").stderr


def test_header_files_pass_to_and_from_madagascar(tape, madagascar):
    tape("a.sgy", noise(4, 9), cdp=[1, 2, 3, 4], gx=-70000, xline=8, sctrh=1)
    shell("sfsegyread tape=a.sgy tfile=t.rsf hfile=text bfile=binary > d.rsf; sftosegy tape=b.sgy < d.rsf")
    assert np.array_equal(segy.read("b.sgy").headers, segy.read("a.sgy").headers)
    shell("sffromsegy tape=a.sgy tfile=h.rsf > e.rsf; sfheadermath key=cdp output=2*cdp < h.rsf > g.rsf")
    shell("sftosegy tfile=g.rsf tape=c.sgy < e.rsf")
    assert list(segy.read("c.sgy").headers["cdp"]) == [2, 4, 6, 8] and "TEST LINE" in segy.read("c.sgy").text


def test_field_records_come_back_byte_for_byte(field):
    for name in ("Z.segy", "viking_small.segy", "cdp601to610", "cdp700.su", "gom_cdp_nmo.su", "ozdata.16"):
        segy.write("back", segy.read(field / name))
        assert Path("back").read_bytes() == (field / name).read_bytes()


def test_field_gathers(field):
    gather = run(f"cd '{field}'; sffromsegy tape=Z.segy,H1.segy,H2.segy key=offset tmin=0.8")
    with opened(field / "H1.segy") as file:
        assert np.array_equal(gather.data[1], file.trace.raw[:][::-1, 160:])
    assert gather.axes[1].d == pytest.approx(50, abs=0.1) and gather.axes[2].label == "Component"
    cmps = segy.read(field / "cdp601to610", select={"cdp": (601, 604)}, key="offset")
    assert cmps.mask.shape == (120,) and cmps.mask.all() and np.all(np.diff(cmps.offset) > 0)
    shot = segy.read(field / "viking_small.segy", select={"fldr": 3}, key="offset")
    assert shot.axes[1] == Axis(120, -3237, 25, "Offset", "m")


def test_offsets_of_an_su_file_take_the_unit_given():
    assert run("sfsynth nx=5 dx=10 | sftosegy su=y | sffromsegy key=offset unit=ft").axes[1].unit == "ft"
