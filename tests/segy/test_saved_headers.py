"""Headers must stay with their traces, whose first samples spell out offset, cdp and component."""

from pathlib import Path

import numpy as np
import pytest

from indri import Axis, rsf, segy
from support import call, refusal, shell

READ = "sffromsegy tape=a.sgy key=offset,cdp component=trid tfile=h.rsf"


@pytest.fixture
def line(tape):
    cdp, trid, offset = (
        a.ravel() for a in np.meshgrid([7, 8, 9], [11, 12], range(-60, 90, 40), indexing="ij")
    )
    keys = {"offset": offset, "cdp": cdp, "trid": trid}
    tape(
        "a.sgy",
        np.stack([*keys.values()], -1),
        sx=100 * cdp - offset // 2,
        gx=100 * cdp + offset // 2,
        **keys,
    )
    shell(f"{READ} > d.rsf")
    return rsf.read("d.rsf")


def changed(line, data, *axes):
    """A file with the history of `line` and these axes after time."""
    sizes = [*axes, *[Axis(1)] * (3 - len(axes))]
    keys = (
        f'n{i}={a.n} o{i}={a.o} d{i}={a.d} label{i}="{a.label}" unit{i}="{a.unit}"'
        for i, a in enumerate(sizes, 2)
    )
    Path("e.bin").write_bytes(np.asarray(data, np.float32).tobytes())
    Path("e.rsf").write_text(f'{line.header.text}\n{" ".join(keys)} in="e.bin"\n')
    return "sftosegy tape=b.sgy < e.rsf"


def written(command):
    shell(command)
    return segy.read("b.sgy")


def assert_own_headers(back):
    assert np.array_equal(np.stack([back.headers[key] for key in ("offset", "cdp", "trid")], -1), back.data)


def test_a_reversed_and_transposed_window(line):
    data = line.data[1:, :, ::-2].transpose(2, 1, 0, 3)
    back = written(changed(line, data, Axis(2, 8, 1, "cdp"), line.axes[2], Axis(2, 60, -80, "Offset")))
    assert len(back.data) == 8
    assert_own_headers(back)


@pytest.mark.parametrize(
    "step",
    [
        "sfreverse which=2",
        "sfwindow f2=1 j2=2",
        "sfwindow n3=1 f3=1",
        "sfwindow n2=1 f2=3",
        "sftransp plane=24",
    ],
)
def test_madagascar_moves_traces(line, madagascar, step):
    assert_own_headers(written(f"{step} < d.rsf | sftosegy tape=b.sgy"))


def test_traces_moved_by_their_headers_need_headers_moved_alike(tape, madagascar):
    tape("a.sgy", [[1, 1], [2, 2], [3, 3]], cdp=[1, 2, 3])
    shell("sffromsegy tape=a.sgy tfile=h.rsf > d.rsf; sfspike n1=3 nsp=2 k1=2,3 | sfdd type=int > m.rsf")
    shell("sfheaderwindow mask=m.rsf < d.rsf > e.rsf; sfheaderwindow mask=m.rsf < h.rsf > g.rsf")
    assert "3 traces and the input 2" in refusal("sftosegy tape=b.sgy < e.rsf")
    assert list(written("sftosegy tape=b.sgy tfile=g.rsf < e.rsf").headers["cdp"]) == [2, 3]


@pytest.mark.parametrize("axis", [Axis(4, -140, 40), Axis(13, -100, 20), Axis(4, -50, 30)])
def test_new_offsets_get_their_geometry(line, axis):
    command = changed(line, np.ones((3, 2, axis.n, 3)), axis._replace(label="Offset"), *line.axes[2:])
    assert b"interpolated" in call(command).stderr
    headers = segy.read("b.sgy").headers.reshape(3, 2, -1)
    assert np.all(headers["offset"] == axis.coordinates) and np.all(headers["trid"] == [[11], [12]])
    assert np.all(headers["gx"] == 100 * np.array([7, 8, 9])[:, None, None] + axis.coordinates / 2)


def test_new_offsets_among_uneven_ones(tape):
    tape("a.sgy", np.ones((4, 3)), offset=[0, 37, 90, 300], gx=[1000, 1037, 1090, 1300])
    shell("sffromsegy tape=a.sgy key=offset tfile=h.rsf > d.rsf")
    headers = written(changed(rsf.read("d.rsf"), np.ones((4, 3)), Axis(4, 0, 100, "Offset"))).headers
    assert list(headers["offset"]) == list(headers["gx"] - 1000) == [0, 100, 200, 300]


def test_a_stack_takes_the_nearest_offset_of_its_gather(line):
    headers = written(changed(line, line.data.sum(2), *line.axes[2:])).headers
    assert not headers["offset"].any() and list(headers["trid"]) == [11, 12] * 3
    assert list(headers["gx"]) == [690, 690, 790, 790, 890, 890]


def test_an_attribute_takes_the_first_component(line):
    back = written("sfqattr < d.rsf | sftosegy tape=b.sgy")
    assert np.array_equal(back.headers, segy.read("a.sgy", select={"trid": 11}).headers)


@pytest.mark.parametrize(
    "axis", [Axis(3, 1500, 10, "Velocity"), Axis(3, 8, 1, "cdp"), Axis(3, 7, 0.5, "cdp")]
)
def test_an_unknown_axis_is_taken_in_order_only_on_request(line, axis):
    command = changed(line, line.data, *line.axes[1:3], axis)
    assert "cdp 7 to 9 and the input has" in refusal(command)
    assert_own_headers(written(f"{command} tfile=h.rsf"))
    assert len(written(f"{command} tfile=none").data) == 24


def test_the_source_is_not_written_over_but_a_copy_is(line):
    original = Path("a.sgy").read_bytes()
    assert "read from" in refusal("sffromsegy tmax=0.004 tfile=g.rsf < a.sgy | sftosegy tape=a.sgy")
    shell("cp -p a.sgy copy.sgy; mv a.sgy moved.sgy; sftosegy tape=copy.sgy < d.rsf")
    assert "read from" in refusal("sftosegy tape=x.sgy,moved.sgy tfile=none < d.rsf")
    assert Path("moved.sgy").read_bytes() == original


def test_a_redirected_name_tells_the_kind(line):
    shell("sftosegy < d.rsf > b.su; sffromsegy tape=b.su tfile=g.rsf | sftosegy > c.sgy")
    assert Path("b.su").stat().st_size == Path("c.sgy").stat().st_size - 3600 == 24 * 252


def test_a_folder_that_has_moved(line):
    shell("mkdir old; cd old; sffromsegy tape=../a.sgy tfile=h.rsf > d.rsf; cd ..; mv old new")
    # The h.rsf of this folder is of another layout.
    assert "other data" in refusal("cd new; sfqattr caxis=0 < d.rsf > ../e.rsf; cd ..; sftosegy < e.rsf")
    for command in ("sftosegy < new/d.rsf", "cd new; cat d.rsf | sftosegy"):
        assert shell(command) == Path("a.sgy").read_bytes()
