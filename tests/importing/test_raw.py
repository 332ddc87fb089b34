import itertools
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indri import IndriError, IndriWarning, import_files, synth
from support import noise

pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")
CLEAN = np.squeeze(synth(nc=1, nt=250, nx=24, dx=4))
NOISY = CLEAN + 0.02 * noise(24, 250)
READINGS = list(itertools.product(("float32", "float64", "int16", "int32"), ("little", "big")))


def saved(samples, type="float32", endian="little"):
    samples.astype(np.dtype(type).newbyteorder(endian)).tofile("a.bin")
    return "a.bin"


@pytest.mark.parametrize(("type", "endian"), READINGS)
@pytest.mark.parametrize("record", [3000 * CLEAN, 3000 * NOISY, np.rint(300 * NOISY), 900 * noise(24, 250)])
def test_the_right_reading_passes_and_no_wrong_one_is_silent(record, type, endian):
    result = import_files(saved(record, type, endian), n1=250, d1=1, type=type, endian=endian)
    assert np.array_equal(result.data, record.astype(type))
    for wrong in set(READINGS) - {(type, endian)}:
        with pytest.raises(IndriWarning, match="does not look like"):
            import_files("a.bin", n1=250, d1=1, type=wrong[0], endian=wrong[1])


def test_a_wrong_default_is_refused_with_the_right_reading():
    for type, endian in READINGS[1:]:
        with pytest.raises(IndriError, match=f"type={type} endian={endian}"):
            import_files(saved(3000 * NOISY, type, endian), n1=250)


@pytest.mark.parametrize(
    ("sizes", "remedy"),
    [
        ({"n1": 251, "n2": 24}, "n1=250"),
        ({"n1": 250, "n2": 25}, "24 traces"),
        ({"n1": 250, "n2": 24, "type": "float64"}, "4 bytes"),
        ({"n1": 249, "n2": 24}, "96 more bytes in skip="),
        ({}, "suggest n1=250"),
    ],
)
def test_a_size_that_does_not_fit_names_those_that_do(sizes, remedy):
    with pytest.raises(IndriError, match=remedy):
        import_files(saved(CLEAN), **sizes)


def test_a_wrong_length_that_fits_is_noticed():
    with pytest.warns(IndriWarning, match="n1=250, not 150"):
        import_files(saved(CLEAN), n1=150, d1=1)


def test_headers_are_skipped():
    Path("a.bin").write_bytes(b"\1" * 7 + b"".join(b"\2" * 5 + trace.tobytes() for trace in NOISY))
    result = import_files("a.bin", n1=250, n2=12, n3=2, skip=7, trace_skip=5, d1=1)
    assert np.array_equal(result.data, NOISY.reshape(2, 12, 250))


@given(st.binary(min_size=1, max_size=600), st.integers(1, 9), st.integers(0, 3), st.sampled_from(READINGS))
def test_any_bytes_are_read_as_stated_or_refused(content, n1, skip, reading):
    Path("a.bin").write_bytes(content)
    type, endian = reading
    try:
        with warnings.catch_warnings(action="ignore", category=IndriWarning):
            result = import_files("a.bin", format="raw", n1=n1, skip=skip, type=type, endian=endian)
    except IndriError as error:
        assert "; " in str(error)
    else:
        expected = np.frombuffer(content[skip:], np.dtype(type).newbyteorder(endian))
        assert np.array_equal(result.data.ravel(), expected.astype(np.float32))


@pytest.mark.parametrize("endian", ["big", "little"])
def test_ibm_floats_are_told_from_ieee_and_read_exactly(endian):
    record = 3000 * NOISY.astype(float)
    exponent = np.floor(np.log2(np.abs(record)) / 4).astype(int) + 1
    fraction = (np.abs(record) / 16.0**exponent * 2**24).astype(int)
    saved((record < 0) << 31 | (exponent + 64) << 24 | fraction, "uint32", endian)
    result = import_files("a.bin", n1=250, d1=1, type="ibm", endian=None if endian == "big" else endian)
    assert np.array_equal(result.data, np.sign(record) * fraction * 16.0**exponent / 2**24)
    for stated in {}, {"endian": endian}:
        with pytest.raises(IndriError, match=f"type=ibm endian={endian}"):
            import_files("a.bin", n1=250, d1=1, **stated)
    with pytest.warns(IndriWarning, match="type=ibm"):
        import_files("a.bin", n1=250, d1=1, type="float32", endian=endian)
    with pytest.raises(IndriError, match=f"type=float32 endian={endian}"):
        import_files(saved(record, "float32", endian), n1=250, d1=1, type="ibm")
