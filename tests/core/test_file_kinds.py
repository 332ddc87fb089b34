import bz2
import gzip
import io
import lzma
import struct
import zipfile

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

from indri._core.file_kinds import file_kind, wrong_kind
from support import noise


def written(write):
    file = io.BytesIO()
    write(file)
    return file.getvalue()


STARTS = [
    ("NumPy", written(lambda file: np.save(file, noise(3)))),
    ("MATLAB", written(lambda file: scipy.io.savemat(file, {"a": noise(3)}))),
    ("zip", written(lambda file: zipfile.ZipFile(file, "w").close())),
    ("gzip", gzip.compress(b"a")),
    ("bzip2", bz2.compress(b"a")),
    ("xz", lzma.compress(b"a")),
    ("HDF5", b"\x89HDF\r\n\x1a\n"),
    ("PDF", b"%PDF-1.7"),
    ("HTML", b"\n<!DOCTYPE html>"),
    ("a Git LFS pointer", b"version https://git-lfs.github.com/spec/v1\n"),
    ("SEG-2", struct.pack("<HH", 0x3A55, 1)),
    ("SEG-D", bytes.fromhex("0001 8058 000000000000 24 1123 120000")),
    ("miniSEED", b"000001D STA  00BHZNL" + struct.pack(">H", 2024)),
    ("SAC", struct.pack(">f300xi8xi", 0.01, 6, 100).ljust(700, b"\0")),
    ("GSSI DZT", struct.pack("<4H", 0xFF, 1024, 512, 16)),
    ("SEG-Y", "C 1".ljust(3200).encode("cp037") + bytes(25) + b"\x05"),
    ("RSF", b'sfspike\n\tn1=3\n\tin="stdin"\n\x0c\x0c\x04' + bytes(12)),
    ("text", b"0.5 1.5\r\n"),
    ("text", "0.5 1.5".encode("utf-16")),
    (None, noise(2000).tobytes()),
    (None, bytes(5000)),
    (None, b"\xff" * 5000),
    (None, b""),
]


@pytest.mark.parametrize(("kind", "start"), STARTS, ids=[str(kind) for kind, _ in STARTS])
def test_kinds(kind, start):
    assert file_kind(start) == kind


def test_a_name_counts_only_where_the_bytes_say_nothing():
    assert file_kind(bytes(9), "line.RD3") == "MALA RD3" and file_kind(b"%PDF-", "line.rd3") == "PDF"


@given(st.sampled_from(STARTS), st.integers(0, 700), st.binary(max_size=40))
def test_any_start_gets_a_refusal_with_a_remedy(known, kept, rest):
    kind = file_kind(known[1][:kept] + rest)
    assert kind is None or str(wrong_kind("a", kind, "RSF")).startswith(f"a is {kind}, not RSF; ")
