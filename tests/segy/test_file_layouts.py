"""Revision 2, traces that vary, packed and damaged files: read rightly, and written back byte for byte."""

import bz2
import gzip
import lzma
import os
import struct
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import segyio
from hypothesis import given, settings
from hypothesis import strategies as st

from indri import Axis, IndriError, IndriWarning, segy
from support import call, noise, refusal, shell

pytestmark = pytest.mark.filterwarnings("ignore::indri.IndriWarning")
REVISION_2 = [(3501, "B", 2), (3297, "I", 0x01020304)]


def extension(endian, *words):
    raw = bytearray(232) + b"SEG00001"
    for byte, kind, value in words:
        struct.pack_into((">" if endian == "big" else "<") + kind, raw, byte - 1, value)
    return bytes(raw)


@st.composite
def layouts(draw):
    """The samples, padded, and the arguments of a file that holds them."""
    count, endian = draw(st.integers(2, 6)), draw(st.sampled_from(["big", "little"]))
    lengths = draw(st.lists(st.integers(1, 40), min_size=count, max_size=count))
    lengths = lengths if draw(st.booleans()) else lengths[:1] * count
    data = [1 + (number + np.arange(n)) % 99 for number, n in enumerate(lengths)]
    extended, gap = ["more"] * draw(st.integers(0, 2)), bytes(draw(st.sampled_from([0, 0, 496])))
    most, trailers, minor = (draw(st.integers(0, top)) for top in (2, 2, 1))
    own = [draw(st.integers(1, most)) if most and lengths[0] % 2 else most for _ in data]
    binary = [*REVISION_2, (3502, "B", minor), (3507, "IH"[minor], most), *[(3509, "H", 2)] * minor]
    binary += [(3521, "Q", (3600 + 3200 * len(extended) + len(gap)) * bool(gap))]
    binary += [(3529, "i", draw(st.sampled_from([trailers, -1]))), (3513, "Q", count * draw(st.booleans()))]
    options = {
        "endian": endian,
        "code": draw(st.sampled_from([1, 2, 3, 5, 6, 7, 8])),
        "more": [extension(endian, (157, "H", n))[: 240 * n] + b"p" * 240 * (n - 1) for n in own],
        "trailer": b"((SEG: a trailer))".ljust(3200) * trailers,
    }
    padded = np.array([np.pad(trace, (0, max(lengths) - len(trace))) for trace in data])
    return padded, data, options | {"binary": binary, "extended": extended, "gap": gap}


@settings(max_examples=120)
@given(layouts())
def test_every_layout_is_read_and_comes_back(tape, layout):
    padded, data, options = layout
    read = segy.read(tape("a", data, **options))
    assert np.array_equal(read, padded)
    segy.write("b", read)
    assert Path("b").read_bytes() == Path("a").read_bytes()
    for name, change in ("c", {"format": 5}), ("d", {"endian": "little", "format": 5}), ("e.su", {}):
        segy.write(name, read.data + 1, like=read, **change)
        assert np.array_equal(segy.read(name), padded + 1)


@settings(max_examples=250)
@given(layouts(), st.lists(st.tuples(st.integers(0, 999), st.integers(0, 255)), max_size=5), st.data())
def test_any_mutation_is_read_or_refused(tape, layout, changes, more):
    raw = bytearray(
        Path(tape("a", layout[1], offset=25 * np.arange(len(layout[1])), **layout[2])).read_bytes()
    )
    for at, value in changes:
        raw[(3200 + at) % len(raw)] = value
    Path("a").write_bytes(raw[: more.draw(st.sampled_from([None, None, None, -1, -300, 3700, 100]))])
    with suppress(IndriError):
        read = segy.read("a", key=more.draw(st.sampled_from([(), "offset", "distance,fldr"])))
        assert np.isfinite(read.data).all()
        segy.write("b", read)


def test_revision_2_passes_through_the_programs(tape):
    data = [np.arange(1, n) for n in (9, 5, 7)]
    more = [extension("big", (129, "d", 0.5 * n), (145, "d", 62.5)) for n in range(3)]
    binary = [*REVISION_2, (3507, "I", 1), (3529, "i", 1)]
    tape("a", data, binary=binary, more=more, trailer=b"((end))".ljust(3200))
    Path("a").write_bytes(b"   1SY2.0RECORD".ljust(128) + Path("a").read_bytes())
    assert shell("sffromsegy tape=a key=offset tfile=h.rsf | sftosegy") == Path("a").read_bytes()
    read = segy.read("a", key="offset")
    assert read.axes[0].d == 62.5e-6 and read.axes[1][:3] == (3, 0, 0.5)
    # An edited word must not be overruled by the extension's old value.
    read.headers["offset"] = [10, 20, 30]
    segy.write("b", read)
    assert segy.read("b", key="offset").axes[1][:3] == (3, 10, 10)


def test_exchanged_pairs_of_bytes(tape):
    raw = np.frombuffer(Path(tape("a", noise(3, 8), cdp=70000, binary=REVISION_2)).read_bytes(), "u2").copy()
    raw[1600:] = raw[1600:].byteswap()
    raw[1750] = raw[1750].byteswap()
    raw.tofile("a")
    read = segy.read("a")
    assert np.array_equal(read, noise(3, 8)) and np.all(read.headers["cdp"] == 70000)
    segy.write("b", read)
    assert Path("b").read_bytes() == raw.tobytes()


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("lengths", [(30, 30, 20, 40, 30), (30,) * 150 + (20, 40) + (30,) * 151])
def test_lengths_that_add_up_to_equal_ones(tape, su, lengths):
    with pytest.warns(IndriWarning, match="padded"):
        read = segy.read(tape("a", [np.ones(n) for n in lengths], su=su, endian="little"))
    assert tuple(read.data.sum(axis=1)) == lengths


def test_long_traces_and_odd_intervals(tape):
    data = noise(2, 70001)
    assert np.array_equal(segy.read(tape("a", data)), data)
    assert np.array_equal(segy.read(tape("b", data[:1]), ns=70001), data[:1])
    for step in (62.5e-6, 0.1):
        segy.write("c", data, [Axis(70001, 0, step, unit="s")])
        assert segy.read("c").axes[0][:3] == (70001, 0, step)
    with segyio.open("c", ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], data)


@pytest.mark.parametrize("damaged", [0, 4, 8])
def test_one_damaged_header(tape, damaged):
    data, start = noise(9, 10), 3600 + 280 * damaged
    raw = bytearray(Path(tape("a", data, offset=10 * np.arange(9))).read_bytes())
    raw[start : start + 240] = np.random.default_rng(damaged).bytes(240)
    Path("a").write_bytes(raw)
    with pytest.warns(IndriWarning, match=f"damaged header in trace {damaged + 1},"):
        read, sorted_out = segy.read("a"), segy.read("a", key="offset")
    assert np.array_equal(read, data) and read.axes[0][:3] == (10, 0, 0.004)
    assert np.array_equal(sorted_out.data[sorted_out.mask], np.delete(data, damaged, axis=0))
    segy.write("b", read)
    assert Path("b").read_bytes() == raw


@pytest.mark.parametrize("packer", [gzip, bz2, lzma])
def test_packed_files(tape, packer):
    packed = packer.compress(Path(tape("a", noise(30, 80))).read_bytes())
    Path("b").write_bytes(packed)
    assert np.array_equal(segy.read("b"), noise(30, 80))
    Path("b").write_bytes(packed[:-99])
    with pytest.raises(IndriError, match=r"b is .*(gzip|bzip2|xz)"):
        segy.read("b")
    if packer is gzip:
        assert shell("sffromsegy tfile=h.rsf | sftosegy", packed) == Path("a").read_bytes()


def test_info_shows_what_it_can(tape):
    tape("a", [*noise(3, 9), noise(4)], ns=9, cdp=[5, 6, 7, 8])
    done = call("sffromsegy tape=a info=y")
    assert b"cut short in trace 4" in done.stderr and b"TEST LINE" in done.stdout
    assert b"3221-3222 Samples" in done.stdout and b"21-24   cdp     5 to 7" in done.stdout
    page = shell(f"sffromsegy info=y tape={tape('b', noise(3, 9), ns=77, cdp=5, binary=[(3221, 'H', 2)])}")
    assert b"TEST LINE" in page and b"21-24   cdp     5" in page


def test_nan_is_refused_before_any_side_file_is_replaced(tape):
    data = noise(600, 1000)
    data[-1, 5:8] = np.nan, np.inf, np.nan
    Path("h.rsf").write_text("old")
    assert "trace 600 of a is nan; give nan=zero" in refusal(f"sffromsegy tape={tape('a', data)} tfile=h.rsf")
    assert "sffromsegy" in refusal("sffromsegy tape=a select=trace:1 tfile=h.rsf > /dev/full")
    assert Path("h.rsf").read_text() == "old"
    with pytest.warns(IndriWarning, match="^3 of the samples"):
        assert np.array_equal(segy.read("a", nan="zero"), np.where(np.isfinite(data), data, 0))
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert np.array_equal(segy.read("a", tmax=0.01), data[:, :3])


def test_no_call_that_windows_lacks(tape, monkeypatch):
    """A simulation: the calls are taken away."""
    for name in ("pread", "preadv", "pwrite", "fork", "getuid"):
        monkeypatch.delattr(os, name, raising=False)
    segy.write("b", segy.read(tape("a", noise(3, 4))))
    assert Path("b").read_bytes() == Path("a").read_bytes()
