import random
import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st

from indri import Axis, IndriError, IndriWarning, segy
from support import noise

CODES = (1, 2, 3, 5, 6, 7, 8, 9, 10, 11, 12, 15, 16)
ENDIANS = st.sampled_from(["big", "little"])
# 257 and its multiples read the same in both byte orders.
LENGTHS = st.one_of(st.integers(1, 70), st.sampled_from([256, 257, 514, 840, 1028]))


def counting(traces, samples):
    return 1 + np.arange(traces * samples).reshape(traces, samples) % 101


@given(st.sampled_from(CODES), ENDIANS, st.integers(1, 9), LENGTHS, st.integers(0, 2))
def test_segy_is_detected_and_comes_back_byte_for_byte(tape, code, endian, traces, samples, extended):
    data = counting(traces, samples)
    read = segy.read(tape("a", data, code=code, endian=endian, extended=["more"] * extended))
    assert np.array_equal(read, data)
    assert read.axes[0] == Axis(samples, 0, 0.004, "Time", "s")
    segy.write("b", read)
    assert Path("b").read_bytes() == Path("a").read_bytes()


@given(ENDIANS, st.integers(1, 9), LENGTHS)
def test_su_is_detected_and_comes_back_byte_for_byte(tape, endian, traces, samples):
    data = noise(traces, samples)
    read = segy.read(tape("a", data, su=True, endian=endian))
    assert np.array_equal(read, data)
    segy.write("b", read)
    assert Path("b").read_bytes() == Path("a").read_bytes()


@pytest.mark.parametrize("su", [False, True])
def test_every_header_bit_survives(tape, su):
    raw = np.frombuffer(Path(tape("a", noise(5, 10), su=su)).read_bytes(), np.uint8).copy()
    records = raw[0 if su else 3600 :].reshape(5, -1)
    free = np.r_[:108, 110:114, 118:214, 216:240]
    records[:, free] = np.random.default_rng(0).integers(0, 256, (5, len(free)))
    raw.tofile("a")
    segy.write("b", segy.read("a"))
    segy.write("c", segy.read("b"), endian="little")
    segy.write("d", segy.read("c"), endian="big")
    assert Path("b").read_bytes() == Path("d").read_bytes() == raw.tobytes()


def test_ibm_numbers_of_every_kind(tape):
    words = [0x42640000, 0xC276A000, 0x42001000, 0x41000000, 0x60FFFFFF, 0x21100000, 0x20100000, 0x00100000]
    tape("a", [words], code=10, binary=[(3225, "H", 1)])
    truth = [100, -118.625, 1 / 16, 0, np.finfo(np.float32).max, 16.0**-32, 16.0**-33, 0]
    assert np.array_equal(segy.read("a", format=1).data[0], np.float32(truth))


def test_ibm_is_written_to_the_nearest_number():
    data = noise(20, 500) * np.float32(10) ** np.arange(-30, 30, 3, dtype=np.float32)[:, None]
    segy.write("a", data, [Axis(500, 0, 0.002)], format=1)
    with segyio.open("a", ignore_geometry=True) as file:
        assert np.abs(file.trace.raw[:] / data.astype(float) - 1).max() <= 2.0**-21


def test_rounding_of_long_integers_is_announced(tape):
    with pytest.warns(IndriWarning, match="rounded"):
        assert segy.read(tape("a", [[2**24 + 1, 3]], code=2)).data.tolist() == [[2**24, 3]]


@pytest.mark.parametrize(
    ("true", "declared"),
    [(5, 1), (1, 5), (2, 1), (2, 5), (5, 2), (1, 2), (3, 1), (5, 3), (5, 6), (5, 0), (1, 4)],
)
@pytest.mark.parametrize("scale", [1, 300])
def test_mislabelled_samples_are_read_rightly(tape, true, declared, scale):
    data = scale * noise(20, 200) if true in (1, 5) else np.rint(20 * scale * noise(20, 200))
    tape("a", data, code=true, binary=[(3225, "H", declared)])
    with pytest.warns(IndriWarning, match="but they look like"):
        read = segy.read("a")
    assert np.allclose(read, data, rtol=1e-6, atol=0)
    segy.write("b", read)
    assert Path("b").read_bytes() == Path(tape("c", data, code=true)).read_bytes()


TIMES = np.arange(400)
HONEST = {
    "wavelets": np.exp(-(((TIMES - np.arange(50, 250, 10)[:, None]) / 9.1) ** 2)) * np.cos(TIMES),
    "velocities": np.where(TIMES < 150, 1500, 2600) + 300 * np.abs(noise(20, 400)).clip(0, 1.5),
    "biased": 1e9 + 1e6 * noise(20, 400),
    "loud": 4e8 * noise(20, 400),
    "decaying": 1e8 * noise(20, 400) / (1 + TIMES) ** 3,
}


@pytest.mark.parametrize("code", [1, 2, 5])
@pytest.mark.parametrize("kind", HONEST)
def test_honest_labels_stand(tape, kind, code):
    data = np.rint(HONEST[kind]) if code == 2 else np.where(np.abs(HONEST[kind]) > 1e-37, HONEST[kind], 0)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", IndriWarning)
        assert np.allclose(segy.read(tape("a", data, code=code)), data, rtol=2e-6, atol=0)


def test_unnormalised_ibm_numbers_are_no_ieee(tape):
    counts = np.rint(3000 * noise(10, 200)).astype(int)
    tape("a", (counts < 0) << 31 | 0x46 << 24 | np.abs(counts), code=10, binary=[(3225, "H", 1)])
    with pytest.warns(IndriWarning, match="unnormalised"):
        assert np.array_equal(segy.read("a"), counts)


@pytest.mark.parametrize(
    "quirk",
    [
        {"ns": 0},
        {"ns": 1500},
        {"binary": [(3221, "H", 0)]},
        {"binary": [(3221, "H", 77)]},
        {"binary": [(3221, "H", 80)]},  # One such trace is as long as two true ones.
        {"binary": [(3501, "B", 0), (3505, "h", 9)]},
        {"binary": [(3505, "h", -1)], "extended": ["first", "((SEG: EndText))"]},
        {"binary": [(3501, "B", 2), (3221, "H", 0), (3269, "I", 10), (3513, "Q", 4)], "ns": 0},
        {"binary": [(3505, "h", 3)]},
        {"binary": [(3505, "h", 0)], "extended": ["undeclared"]},
        {"binary": [(3501, "B", 2), (3507, "I", 1)]},
        {"binary": [(3261, "340s", b"\x40" * 340)]},
        {"binary": [(3261, "340s", b" " * 340), (3501, "H", 0x200)]},
        {"binary": [(3503, "H", 1)], "ns": [10, 9, 8, 7]},
    ],
)
def test_common_faults_of_headers_are_seen_through(tape, quirk):
    read = segy.read(tape("a", counting(4, 10), **quirk))
    assert np.array_equal(read, counting(4, 10))
    segy.write("b", read)
    assert Path("b").read_bytes() == Path("a").read_bytes()


def test_a_selection_drops_the_declared_number_of_traces(tape):
    tape("a", counting(4, 10), binary=[(3501, "B", 2), (3513, "Q", 4)], offset=[0, 10, 20, 40])
    segy.write("b", segy.read("a", key="offset", select={"tracl": (2, 4)}))
    assert len(segy.read("b").data) == 3


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("endian", ["big", "little"])
def test_cut_files_are_named(tape, su, endian):
    whole = Path(tape("a", noise(5, 30), su=su, endian=endian)).read_bytes()
    for lost in (1, 120, 359):
        Path("a").write_bytes(whole[:-lost])
        with pytest.raises(IndriError, match="cut short in trace 5"):
            segy.read("a")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b"n1=5\n" * 999, "is RSF.*sftosegy"),
        (b"\x93NUMPY" + bytes(4000), "is NumPy.*sfimport"),
        (noise(30000).tobytes(), "not whole.*sfimport"),
        (bytes(9000), "not whole"),
        (b"\xff" * 9000, "not whole"),
    ],
    ids=["empty", "rsf", "numpy", "floats", "zeros", "ones"],
)
def test_foreign_files(content, message):
    Path("a").write_bytes(content)
    with pytest.raises(IndriError, match=message):
        segy.read("a")


def test_a_layout_that_is_not_followed_is_told(tape):
    tape("a.sgy", noise(4, 30), extended=["((SEG:Layout:text/xml)) <segy-layout/>"], binary=[(3505, "h", 1)])
    with pytest.warns(IndriWarning, match="words="):
        segy.read("a.sgy")


@pytest.mark.parametrize(
    ("binary", "message"),
    [
        ([(3225, "H", 4)], "format 4"),
        ([(3501, "B", 2), (3513, "Q", 9)], "4 of 9 traces"),
    ],
)
def test_what_cannot_be_read_is_named(tape, binary, message):
    with pytest.raises(IndriError, match=message):
        segy.read(tape("a", counting(4, 10), code=2, binary=binary))
    Path("a").write_bytes(Path(tape("a", counting(4, 10))).read_bytes()[:3600])
    with pytest.raises(IndriError, match="no traces"):
        segy.read("a")


def test_sample_intervals(tape):
    with pytest.warns(IndriWarning, match="no sample interval"):
        segy.read(tape("a", noise(2, 9), su=True, dt=0))
    assert segy.read("a", dt=0.001).axes[0].d == 0.001
    with pytest.warns(IndriWarning, match="dt=0.002"):
        segy.read(tape("b", noise(2, 9), dt=2000))
    with pytest.raises(IndriError, match="2000 and at 4000"):
        segy.read(tape("c", noise(2, 9), dt=[2000, 4000]))
    assert segy.read(tape("d", noise(2, 9), binary=[(3501, "B", 2), (3273, "d", 62.5)])).axes[0].d == 62.5e-6


def test_damaged_files_are_read_or_refused(tape):
    data, chance, good = counting(6, 12), random.Random(0), 0
    kinds = [{"code": 1}, {"code": 3, "endian": "little"}, {"su": True}, {"extended": ["more"]}]
    seeds = [Path(tape("a", data, offset=np.arange(6) * 25, **kind)).read_bytes() for kind in kinds]
    for _ in range(300):
        raw = bytearray(chance.choice(seeds))
        for _ in range(chance.randint(1, 4)):
            at = chance.choice([3216, 3220, 3224, 3500, 3504, 3636, 3708, 3714, 114, 108]) + chance.randrange(
                2
            )
            raw[at % len(raw)] = chance.choice([0, 1, 2, 0x7F, 0x80, 0xFF])
        Path("a").write_bytes(raw[: chance.choice([None, None, chance.randrange(len(raw))])])
        with suppress(IndriError), warnings.catch_warnings():
            warnings.simplefilter("ignore", IndriWarning)
            read = segy.read("a", key=chance.choice([(), "offset"]))
            assert np.isfinite(read.data).all()
            segy.write("b", read)
            good += 1
    assert 30 < good < 270
