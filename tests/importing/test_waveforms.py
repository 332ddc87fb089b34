"""Sets of SAC and miniSEED files that ObsPy writes, and SEG-2 files made here from the standard."""

import struct
import sys
import warnings
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indri import Axis, IndriError, IndriWarning, import_files, rsf
from support import call, noise, run

with warnings.catch_warnings(action="ignore"):
    obspy = pytest.importorskip("obspy", reason="needs the obspy extra")
pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")
START = obspy.UTCDateTime(2020, 5, 1)


def trace(samples, station="A", channel="HHZ", start=0, dt=0.01, **sac):
    samples = np.full(20, samples) if np.isscalar(samples) else samples
    stats = {"station": station, "channel": channel, "starttime": START + start, "delta": dt}
    return obspy.Trace(np.asarray(samples, np.float32), stats | ({"sac": sac} if sac else {}))


def write(name, *traces):
    obspy.Stream(traces).write(name, "SAC" if name.endswith(".sac") else "MSEED")
    return name


def seg2(
    name, traces, order="<", head=("UNITS METERS", "ACQUISITION_DATE 05/01/2020", "ACQUISITION_TIME 1:2:3")
):
    """`traces` are (integer samples, lines of the trace's header)."""

    def strings(lines):
        text = b"".join(struct.pack(f"{order}H", len(line) + 3) + line.encode() + b"\0" for line in lines)
        return text + bytes(4 - len(text) % 4 + 4)

    blocks = []
    for samples, lines in traces:
        words, data = strings(["SAMPLE_INTERVAL 0.001", *lines]), np.asarray(samples, f"{order}i4").tobytes()
        fixed = struct.pack(f"{order}HHLLB19x", 0x4422, 32 + len(words), len(data), len(samples), 2)
        blocks.append(fixed + words + data)
    count, words = len(blocks), strings(head)
    pointers = 32 + 4 * count + len(words) + np.cumsum([0, *map(len, blocks[:-1])])
    fixed = struct.pack(f"{order}4H6B18x{count}L", 0x3A55, 1, 4 * count, count, 1, 0, 0, 1, 10, 0, *pointers)
    Path(name).write_bytes(fixed + words + b"".join(blocks))
    return name


@pytest.mark.parametrize("codes", ["ZEN", "ZXY", "ZRT", "Z12", "HZ12"])
@pytest.mark.parametrize("known", ["both", "code", "station", "neither"])
def test_stations_and_components_come_in_order(codes, known):
    files = [
        write(
            f"S_{number}_{code}.sac",
            trace(
                10 * number + rank,
                f"S{number}" if known in ("both", "station") else "",
                f"HH{code}" if known in ("both", "code") else "",
            ),
        )
        for number in (1, 2, 10)
        for rank, code in enumerate(codes)
    ]
    result = import_files(sorted(files))
    assert result.data[..., 0].tolist() == [[10 + n, 20 + n, 100 + n] for n in range(len(codes))]
    assert result.axes[2].label == "Component" and result.header["components"] == ",".join(codes)


def test_h1_and_h2_in_names_join_their_vertical():
    files = [
        write(f"{n}_{code}.sac", trace(n + rank, "", ""))
        for n in (10, 20)
        for rank, code in enumerate(["Z", "H1", "H2"])
    ]
    assert import_files(files).data[..., 0].tolist() == [[10, 20], [11, 21], [12, 22]]


def test_numbered_files_are_matched_in_order():
    files = [write(f"{n}.sac", trace(n, channel="EZ"[n % 2])) for n in range(12)]
    with pytest.warns(IndriWarning, match="in order"):
        assert import_files(files).data[..., 0].tolist() == [[1, 3, 5, 7, 9, 11], [0, 2, 4, 6, 8, 10]]


def test_channels_are_chosen_and_ordered():
    write("a.ms", *(trace(n, channel=code) for n, code in enumerate(["HHZ", "HHN", "HHE", "HNZ"])))
    with pytest.raises(IndriError, match=r"channel=HH\?"):
        import_files("a.ms")
    assert import_files("a.ms", channel="HH?").data[:, 0, 0].tolist() == [0, 2, 1]
    assert import_files("a.ms", channel="N,E,HNZ").data[:, 0, 0].tolist() == [1, 2, 3]
    with pytest.raises(IndriError, match="no channel matches BH"):
        import_files("a.ms", channel="BH?")


def test_a_missing_component_is_zeros():
    write("a.ms", trace(1), trace(2, channel="HHE"), trace(3, "B"))
    with pytest.warns(IndriWarning, match="zeros: E B"):
        assert import_files("a.ms").data[..., 0].tolist() == [[1, 3], [2, 0]]


def test_starts_gaps_and_ends_keep_their_times():
    files = (
        write("a.ms", trace([1, 2]), trace([5, 6], start=0.04)),
        write("b.sac", trace([7], "B", start=0.01)),
    )
    with pytest.warns(IndriWarning, match="zeros fill"):
        result = import_files(files)
    assert result.data.tolist() == [[1, 2, 0, 0, 5, 6], [0, 7, 0, 0, 0, 0]]
    assert result.header["time_zero"].startswith("2020-05-01T00:00:00")


def test_the_files_of_a_long_recording_join():
    first = write("1.ms", trace([1, 2, 3, 4]))
    assert import_files([first, write("2.ms", trace([4, 5], start=0.03))]).data.tolist() == [1, 2, 3, 4, 5]
    with pytest.warns(IndriWarning, match="disagree"):
        assert import_files([first, write("2.ms", trace([9, 5], start=0.03))]).data.tolist() == [
            1,
            2,
            3,
            9,
            5,
        ]


def test_a_start_between_samples_is_reported():
    with pytest.warns(IndriWarning, match="0.30 of a sample"):
        import_files(write("a.ms", trace(1), trace(2, "B", start=0.003)))


@pytest.mark.parametrize("stations", ["A", "AB"])
def test_shots_at_different_times_need_their_own_clocks(stations):
    files = [write(f"{n}.ms", *(trace(n, name, start=60 * n) for name in stations)) for n in (1, 2, 10)]
    with pytest.raises(IndriError, match="clock=n"):
        import_files(files)
    result = import_files(files, clock=False).data
    assert result[..., 0].reshape(3, -1).tolist() == [[n] * len(stations) for n in (1, 2, 10)]


def test_rates_that_differ_are_resampled_on_request():
    def wave(dt):
        return 1000 + np.sin(2 * np.pi * 3 * np.arange(0, 4, dt))

    write("a.ms", trace(wave(0.01)), trace(wave(0.025), "B", dt=0.025))
    with pytest.raises(IndriError, match=r"resample=0\.01"):
        import_files("a.ms")
    assert np.abs(import_files("a.ms", resample=0.01).data - wave(0.01))[:, 30:-30].max() < 0.01


def test_sac_gives_offsets_the_origin_time_and_an_exact_interval():
    def files(*distances):
        return [
            write(f"{n}.sac", trace(n, f"S{n}", dt=1 / 3000, dist=km, o=-2, lcalda=0))
            for n, km in enumerate(distances)
        ]

    time, offset = import_files(files(0.1, 0.15, 0.2)).axes
    assert np.allclose(time[:3], (20, 2, 1 / 3000), 1e-6, 0) and offset == Axis(3, 100, 50, "Offset", "m")
    command = f"sfimport {' '.join(files(0.1, 0.12, 0.2))}"
    assert b"offset=FILE" in call(command).stderr
    assert run(f"{command} offset=x.rsf").axes[1].label == "Trace"
    assert rsf.read("x.rsf").data.tolist() == [100, 120, 200]


@pytest.mark.parametrize("order", "<>")
def test_seg2_shots_have_their_delay_scale_and_offsets(order):
    def shot(source):
        lines = ["DELAY -0.01", f"SOURCE_LOCATION {source}"]
        traces = [
            ([n, source], [*lines, f"RECEIVER_LOCATION {2.5 * n}", f"DESCALING_FACTOR {n}"])
            for n in (1, 2, 3)
        ]
        return seg2(f"{source}.dat", [*traces, ([9, 9], ["TRACE_TYPE UPHOLE"])], order)

    with pytest.warns(IndriWarning, match="auxiliary"):
        one, both = import_files(shot(10)), import_files([shot(10), shot(2)])
    assert one.axes == (Axis(2, -0.01, 0.001, "Time", "s"), Axis(3, -7.5, 2.5, "Offset", "m"))
    assert both.data.tolist() == [[[n * n, n * source] for n in (1, 2, 3)] for source in (2, 10)]
    assert both.offset.tolist() == [[0.5, 3, 5.5], [-7.5, -5, -2.5]]
    assert run("sfimport 2.dat 10.dat").header["not_components"] == "Gather:2"


def test_seg2_components_come_from_headers_names_or_their_cycle():
    plain = [([n], []) for n in range(6)]
    marked = [([n], [f"REGISTRATION_DIRECTION {'XYZ'[n % 3]}"]) for n in range(6)]
    for result in (
        import_files(seg2("a.sg2", marked)),
        import_files(seg2("b.sg2", plain), interleave="X,Y,Z"),
        import_files([seg2(f"shot1{code}.sg2", plain[n::3]) for n, code in enumerate("xyz")]),
    ):
        assert result.data[..., 0].tolist() == [[2, 5], [0, 3], [1, 4]]


def test_a_file_cut_short_is_not_silent():
    files = write("a.ms", trace(noise(3000))), write("a.sac", trace(1)), seg2("a.sg2", [(range(400), [])])
    for file in files:
        Path(file).write_bytes(Path(file).read_bytes()[: -8 if file == "a.sac" else -256])
        with pytest.raises((IndriError, IndriWarning), match=file):
            import_files(file)


def test_a_name_is_no_pattern():
    write("a1.ms", trace(1)), write("a[1].ms", trace(2))
    assert import_files("a[1].ms").data[0] == 2


def test_the_missing_extra_is_named(monkeypatch):
    write("a.sac", trace(1))
    monkeypatch.setitem(sys.modules, "obspy", None)
    with pytest.raises(IndriError, match="pip install obspy"):
        import_files("a.sac")


@given(st.sampled_from(["a.sac", "a.sg2", "a.ms"]), st.integers(0, 440), st.binary(min_size=1, max_size=4))
def test_a_damaged_file_is_read_or_refused(file, at, patch):
    write("a.sac", trace(1, dist=1, lcalda=0)), write("a.ms", trace(1))
    seg2("a.sg2", [([1, 2], ["DELAY 0.01", "SOURCE_LOCATION 1", "RECEIVER_LOCATION 4"])] * 2)
    whole = Path(file).read_bytes()
    Path(file).write_bytes(whole[:at] + patch + whole[at + len(patch) :])
    try:
        with warnings.catch_warnings(action="ignore", category=IndriWarning):
            assert np.isfinite(import_files(file).data).all()
    except IndriError as error:
        assert "; " in str(error) and "\n" not in str(error)


def test_the_zurich_line(field):
    result = import_files(list(field.glob("zurich/*.sac")))
    assert result.data.shape == (3, 24, 40000) and result.axes[0].d == 0.000125
    assert np.array_equal(result.data[1, 9], np.fromfile(field / "zurich/SAC_10_E.sac", "<f4", offset=632))


@pytest.mark.parametrize("stations", ["A", "AB"])
@pytest.mark.parametrize("files", [["ZEN"], "ZEN"])
def test_events_in_one_file_come_apart(stations, files):
    paths = [
        write(
            f"{codes}.ms",
            *(
                trace(10 * event + "ZEN".index(code), name, f"HH{code}", start=86400 * event)
                for event in (3, 1, 2)
                for name in stations
                for code in codes
            ),
        )
        for codes in files
    ]
    with pytest.raises(IndriError, match="clock=n"):
        import_files(paths)
    result = import_files(paths, clock=False)
    first = result.data[..., 0].T if stations == "A" else result.data[..., 1, 0]
    assert np.reshape(first, -1).tolist() == [10, 11, 12, 20, 21, 22, 30, 31, 32]
    assert result.axes[0].n == 20 and "2020-05-02T00:00:00" in " ".join(result.notes)


def test_an_event_keeps_its_gaps_and_its_components_in_step():
    late = [trace(3, channel="HHE", start=start) for start in (0.05, 60)]
    write("a.ms", trace(1), trace(2, start=0.23), trace(4, start=60), *late)
    with pytest.warns(IndriWarning, match="zeros fill"):
        vertical, east = import_files("a.ms", clock=False).data
    assert vertical.tolist() == [[1] * 20 + [0] * 3 + [2] * 20, [4] * 20 + [0] * 23]
    assert east[0].tolist() == [0] * 5 + [3] * 20 + [0] * 18
