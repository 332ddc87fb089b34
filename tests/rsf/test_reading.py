"""Files as Madagascar, older systems and people write them."""

import shutil
from pathlib import Path

import numpy as np
import pytest

from indri import IndriError, IndriWarning, rsf
from support import SEPARATOR, call, shell, stream

VALUES = np.arange(15).reshape(3, 5)
TYPES = {"float": "f4", "complex": "c8", "int": "i4", "short": "i2", "long": "i8", "double": "f8"}
TYPES |= {"uchar": "u1", "char": "i1"}
CLEAN = 'n1=5 n2=3 d1=0.25 label1="Durée totale" data_format="native_float" in="a b.bin"\n'


def pair(header):
    Path("a b.bin").write_bytes(VALUES.astype("f4").tobytes())
    Path("a.rsf").write_bytes(header if isinstance(header, bytes) else header.encode())
    return rsf.read("a.rsf")


def stored(form, kind):
    values = VALUES.astype(TYPES[kind])
    if form != "ascii":
        return values.astype(values.dtype.newbyteorder(">" if form == "xdr" else "=")).tobytes()
    if values.itemsize == 1:
        return values.tobytes()[:8] + b"\n" + values.tobytes()[8:] + b"\n"
    return "\n ".join(f"{v} 0i" if kind == "complex" else str(v) for v in VALUES.flat).encode()


@pytest.mark.parametrize("kind", TYPES)
@pytest.mark.parametrize("form", ["native", "xdr", "ascii"])
def test_every_form_and_type(form, kind):
    header = f"n1=5 n2=3 data_format={form}_{kind} in=stdin\n".encode()
    Path("a.rsf").write_bytes(header + SEPARATOR + stored(form, kind))
    data = rsf.read("a.rsf").data
    assert data.dtype == TYPES[kind] and np.array_equal(data, VALUES)


@pytest.mark.parametrize(
    "header",
    [
        CLEAN.replace(" n", "\r\nn").replace("\n", "\r\n"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("latin-1"),
        CLEAN.replace("n1=5", 'n1="5"').replace("d1=0.25", "d1='2.5e-1'"),
        CLEAN.replace("n1=5", "n1=5.0,"),
        CLEAN.rstrip(),
        "n1=99 it's history, n1 = 7\n" + CLEAN + "n1 = 5\n",
    ],
    ids=["crlf", "bom", "utf16", "latin1", "quoted", "comma", "no newline", "history"],
)
def test_headers_as_people_save_them(header):
    dataset = pair(header)
    assert dataset.axes == (rsf.Axis(5, 0, 0.25, "Durée totale"), rsf.Axis(3))
    assert np.array_equal(dataset.data, VALUES)


def test_a_correction_with_spaces_is_not_passed_over_in_silence():
    with pytest.warns(IndriWarning, match="write d1=0.5"):
        assert pair(CLEAN + "d1 = 0.5").axes[0].d == 0.25


def test_samples_beyond_the_headers_sizes_are_reported():
    with pytest.warns(IndriWarning, match=r"a b\.bin holds 15 samples, but only 5 x 2"):
        assert np.array_equal(pair(CLEAN + "n2=2").data, VALUES[:2])
    Path("a.H").write_bytes(b"n1=3 esize=0 in=stdin\n" + SEPARATOR + b"1 2 3 4\n")
    with pytest.warns(IndriWarning, match="more samples"):
        rsf.read("a.H")
    assert b"only 5 x 2" in call("sfqft", stream(VALUES, n2=2)).stderr
    assert call("sfqft", stream(VALUES) + b"\n").stderr == b""
    assert call("echo 1 2 3 n1=3 data_format=ascii_float in=e.rsf > e.rsf; sfqft < e.rsf").stderr == b""


def test_a_gap_in_the_axes_counts_as_one():
    assert pair(CLEAN.replace("n2=3", "n3=3")).data.shape == (3, 1, 5)


def test_a_legacy_header_with_esize_zero_is_ascii():
    Path("a.H").write_bytes(b"n1=3 esize=0 in=stdin\n" + SEPARATOR + b"1 2.5 -3e1")
    assert rsf.read("a.H").data.tolist() == [1, 2.5, -30]


def test_only_the_first_separator_at_a_line_start_counts():
    header = b"a" + SEPARATOR + b" n1=8 data_format=native_uchar in=stdin\n"
    Path("a.rsf").write_bytes(header + SEPARATOR + b"\n" + SEPARATOR + b"n1=9")
    assert rsf.read("a.rsf").data.tobytes() == b"\n" + SEPARATOR + b"n1=9"


@pytest.mark.parametrize("datapath", ["./", "{}/"])
def test_a_moved_pair_finds_its_own_binary(datapath, monkeypatch, tmp_path):
    monkeypatch.setenv("DATAPATH", datapath.format(tmp_path))
    rsf.write("a.rsf", VALUES)
    Path("moved").mkdir()
    for name in ("a.rsf", "a.rsf@"):
        shutil.move(name, "moved")
    if datapath == "./":
        rsf.write("a.rsf", -VALUES)
    assert np.array_equal(rsf.read("moved/a.rsf").data, VALUES)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("n1=5", "n1=0", "not a size"),
        ("n1=5", "n1=", "not a size"),
        ("n1=5", "n1=2.5", "whole number"),
        ("n1=5", "n1=9999999999999", "ends after 15 of"),
        ("d1=0.25", "d1=0,25", "not a number"),
        ("n2=3", "n2 = 3", "write n2=3"),
        ("n2=3", "N2=3", "write n2=3"),
        (" n2=3", ",n2=3", "write n2=3"),
        ("d1=0.25", "d1= 0.25", "write d1=0.25"),
        (CLEAN, "<html><a href=a.rsf>", "is HTML"),
        (CLEAN, "version https://git-lfs.github.com/spec/v1", "git lfs pull"),
        ("d1=0.25", "d1=nan", "not a number"),
        ("native_float", "native_float64", "not known"),
        ('data_format="native_float"', "esize=4", "no data_format"),
        ('totale"', "totale", "unclosed quote"),
        ("a b.bin", "gone", "missing"),
        ("a b.bin", "stdin", "ends after 0 of"),
        (' in="a b.bin"', "", "no in="),
        (CLEAN, "", "empty"),
        (CLEAN, "C 1 CLIENT\0\0", "not RSF"),
    ],
)
def test_a_faulty_header_is_refused_with_its_cause(old, new, cause):
    with pytest.raises(IndriError, match=cause):
        pair(CLEAN.replace(old, new))


@pytest.mark.parametrize("form", ["native", "xdr", "ascii"])
@pytest.mark.parametrize("kind", ["float", "int", "short", "complex"])
def test_what_madagascar_writes(madagascar, form, kind):
    convert = "sfrtoc" if kind == "complex" else f"sfdd type={kind}"
    shell(f"sfmath n1=5 n2=3 output='x1+5*x2' < /dev/null | {convert} | sfdd form={form} > a.rsf")
    assert np.array_equal(rsf.read("a.rsf").data, VALUES)
