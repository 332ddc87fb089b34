"""Where samples go, and that what is written reads back, here and in Madagascar."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from indri import IndriError, rsf
from indri.rsf._text import decode, format_pair, pairs
from support import misfit, noise, run, save, shell

finite = st.floats(-1e9, 1e9).map(lambda value: float(f"{value:.12g}"))
words = st.text(st.characters(codec="utf-8", min_codepoint=32, exclude_characters='"'), max_size=12)
axes = st.builds(rsf.Axis, st.integers(2, 3), finite, finite, words, words)


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(axes, min_size=1, max_size=5), st.booleans())
def test_axes_and_samples_come_back(axes, packed):
    data = noise(*(axis.n for axis in reversed(axes)))
    rsf.write("a.rsf", data, axes, packed=packed)
    back = rsf.read("a.rsf")
    assert back.axes == tuple(axes) and np.array_equal(back.data, data)


@given(st.text(st.characters(codec="utf-8")))
def test_any_text_stays_one_value(text):
    written = format_pair("title", f'{text}" n1=7\nin=x {text}')
    assert [key for key, _ in pairs(decode(written.encode()), "")] == ["title"]


@given(
    st.binary(max_size=60),
    st.sampled_from([b"", b"n1=", b"\xff\xfe", b"data_format=ascii_int in=stdin n1=2"]),
)
@settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_any_bytes_are_read_or_refused(tail, head):
    Path("a.rsf").write_bytes(head + b"\n\x0c\x0c\x04" * (len(head) > 9) + tail)
    try:
        assert rsf.read("a.rsf").data.size == 2
    except IndriError as error:
        assert "; " in str(error)


def test_a_dataset_keeps_its_type_keys_and_history():
    rsf.write("a.rsf", np.arange(4), header={"title": "first", "gain": 2.5})
    first = rsf.read("a.rsf")
    rsf.write("b.rsf", first)
    second = rsf.read("b.rsf")
    assert second.data.dtype == np.int32 and second.header.text.startswith(first.header.text)
    assert second.header["title"] == "first" and second.header.number("gain") == 2.5


def test_axes_that_are_gone_leave_no_stale_keys():
    rsf.write(
        "a.rsf", noise(3, 2, 4), [rsf.Axis(4), rsf.Axis(2, label="Offset"), rsf.Axis(3, label="Component")]
    )
    rsf.write("b.rsf", noise(5, 4), header=rsf.read("a.rsf").header)
    header = rsf.read("b.rsf").header
    assert header.axes == (rsf.Axis(4), rsf.Axis(5)) and header["label3"] == ""


def test_axes_that_do_not_fit_are_refused():
    with pytest.raises(IndriError, match="time first"):
        rsf.write("a.rsf", noise(2, 3), [rsf.Axis(2), rsf.Axis(3)])
    assert not os.listdir()


@pytest.mark.parametrize(
    ("command", "binary"),
    [
        ("sfqft > b.rsf", "./b.rsf@"),
        ("sfqft > d/b.rsf", "./d/b.rsf@"),
        ("sfqft | cat > b.rsf", "stdin"),
        ("sfqft out=x.bin | cat > b.rsf", "stdin"),
        ("sfqft out=stdout > b.rsf", "stdin"),
        ("sfqft --out=d/x.bin > b.rsf", "d/x.bin"),
        ("DATAPATH=d/pre sfqft > b.rsf", "d/preb.rsf@"),
        ("DATAPATH=no/ sfqft datapath=d/ > b.rsf", "d/b.rsf@"),
        ("echo datapath=d/ > .datapath; DATAPATH=no/ sfqft > b.rsf", "d/b.rsf@"),
        (
            'printf "datapath=no/\\n$(uname -n) datapath=d/" > d/.datapath; HOME=d DATAPATH= sfqft > b.rsf',
            "d/b.rsf@",
        ),
    ],
)
def test_where_the_samples_go(command, binary):
    Path("d").mkdir()
    shell(command, noise(2, 4))
    written = rsf.read(command.split()[-1])
    assert written.header["in"] == binary and written.data.shape == (4, 2, 4)


def test_output_to_dev_null_leaves_nothing():
    shell("sfqft > /dev/null", noise(2, 4))
    assert not os.listdir()


def test_a_folder_name_cannot_set_a_key(monkeypatch):
    Path('x n1=9 "').mkdir()
    monkeypatch.chdir('x n1=9 "')
    assert "n1=9" not in run("sfqft", noise(2, 4)).header.text


def test_madagascar_reads_lists_and_removes_our_files(madagascar):
    data = noise(3, 4, 6)
    mixed = run("sfdd form=xdr | sfqft | sfscale dscale=2 | sfqft inv=y | sfdd form=native", data)
    assert misfit(2 * data, mixed.data) < 1e-6
    shell("sfqft > b.rsf", data, unit1="s")
    listing = shell("sfin b.rsf 2>&1").decode()
    assert "96 elements 384 bytes" in listing and 'unit1="Hz"' in listing and "Actually" not in listing
    shell("sfrm b.rsf")
    assert not list(Path().glob("b.rsf*"))


def test_m8r_reads_our_files_and_the_library_takes_its_files(madagascar):
    shell(f"sfqft < {save('a.rsf', noise(3, 4, 6))} > b.rsf")
    Path("use.py").write_text(
        "import m8r, indri, numpy\n"
        "file = m8r.File('b.rsf')\n"
        "indri.inverse_qft(file)\n"
        "numpy.save('back', indri.inverse_qft(file, components=3))\n"
        "numpy.save('read', m8r.Input('b.rsf').read())\n"
    )
    shell(f"{sys.executable} use.py")
    assert misfit(noise(3, 4, 6), np.load("back.npy")) < 1e-6
    assert np.array_equal(np.load("read.npy"), rsf.read("b.rsf").data)
