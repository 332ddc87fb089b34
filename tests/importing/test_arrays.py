"""NumPy, MATLAB and text files as traces, and what becomes of their samples."""

import pickle
import tracemalloc
import warnings
from pathlib import Path

import numpy as np
import pytest
import scipy.io
from hypothesis import given
from hypothesis import strategies as st

from indri import Axis, IndriError, IndriWarning, import_files, rsf, segy
from indri.importing import Assembly, Options
from support import call, noise, refusal, run, shell

pytestmark = pytest.mark.filterwarnings("error::indri.IndriWarning")
GATHER = noise(5, 12)


def saved(name, array):
    np.save(name, array)
    return f"{name}.npy"


def written(text):
    Path("t.csv").write_text(text, encoding="utf-8")
    return "t.csv"


@given(
    st.lists(st.integers(2, 4), min_size=1, max_size=4),
    st.sampled_from(["<f4", ">f4", "<f8", ">i2", "<i8", "u1", "<f2"]),
    st.sampled_from("CF"),
    st.integers(0, 3),
)
def test_every_sample_finds_its_place(shape, dtype, order, taxis):
    taxis %= len(shape)
    array = np.arange(np.prod(shape)).reshape(shape).astype(dtype, order)
    expected = np.moveaxis(array, taxis, -1) if taxis else array.T
    result = import_files(saved("a", array), taxis=taxis, d1=0.004)
    assert result.data.dtype == np.float32 and np.array_equal(result.data, expected)


def test_the_program_describes_the_axes_and_names_the_components():
    files = " ".join(saved(name, factor * noise(2, 5, 12)) for factor, name in enumerate("zxy", 1))
    command = f'sfimport {files} d1=0.002 o2=10 d2=5 label2="Offset x" unit2=m label4=Shot'
    result = run(command)
    assert result.axes == (
        Axis(12, 0, 0.002, "Time", "s"),
        Axis(5, 10, 5, "Offset x", "m"),
        Axis(3, 0, 1, "Component"),
        Axis(2, 0, 1, "Shot"),
    )
    assert np.array_equal(result.data[:, 1], 2 * noise(2, 5, 12))
    assert b"components are z.npy, x.npy, y.npy" in call(command).stderr
    assert run(f"{command} caxis=4").data.shape == (3, 2, 5, 12)


def test_many_arrays_are_gathers_in_natural_order():
    files = [saved(f"shot{number}", GATHER + number) for number in (1, 10, 11, 2, 3)]
    assert np.allclose(import_files(files, d1=1).data[:, 0, 0] - GATHER[0, 0], [1, 2, 3, 10, 11])
    assert run(f"sfimport {files[0]} {files[1]} caxis=0 d1=1").header["not_components"] == "Gather:2"


def test_what_is_not_stated_is_said():
    with pytest.warns(IndriWarning, match="no sample interval"):
        assert import_files(saved("a", GATHER)).axes[0] == Axis(12, label="Sample")
    with pytest.warns(IndriWarning, match="taxis=0"):
        import_files(saved("a", GATHER.T), d1=1)


def test_a_flat_array_is_cut_into_traces():
    assert np.array_equal(import_files(saved("a", GATHER.ravel()), n1=12, d1=1).data, GATHER)


@pytest.mark.parametrize("options", [{"format": "4"}, {"format": "5"}, {"do_compression": True}])
def test_the_one_matrix_of_a_matlab_file_needs_no_name(options):
    scipy.io.savemat("a.mat", {"D": GATHER.T, "t": np.arange(12.0), "dt": 0.004, "note": "raw"}, **options)
    assert np.array_equal(import_files("a.mat", taxis=0, d1=1).data, GATHER)


def test_names_choose_variables_and_fields():
    scipy.io.savemat("a.mat", {"shot": {"x": GATHER, "z": -GATHER}})
    np.savez_compressed("a.npz", x=GATHER, z=-GATHER)
    for file, names in ("a.mat", "shot.z,shot.x"), ("a.npz", ["z", "x"]):
        assert np.array_equal(import_files(file, name=names, taxis=1, d1=1).data, [-GATHER, GATHER])
        with pytest.raises(IndriError, match=r"x \(5 x 12\)"):
            import_files(file)


def test_matlab_trace_headers_reach_segy():
    keys = [(key, object) for key in ("dt", "offset", "gx", "scalco")]
    headers = np.array([(2000, offset, offset + 0.25, 7) for offset in (10, 30, 35, 70, 90)], keys)
    scipy.io.savemat("a.mat", {"D": GATHER.T, "H": headers})
    shell("sfimport a.mat taxis=0 tfile=h.rsf omit=scalco offset=x.rsf | sftosegy tape=a.sgy")
    back = segy.read("a.sgy")
    assert np.array_equal(back.data, GATHER) and back.axes[0].d == 0.002
    assert back.headers["offset"].tolist() == rsf.read("x.rsf").data.tolist() == [10, 30, 35, 70, 90]
    assert np.array_equal(back.headers["gx"] / -back.headers["scalco"], back.headers["offset"] + 0.25)


class Trap:
    def __reduce__(self):
        return Path.touch, (Path("ran"),)


def test_pickles_are_never_loaded():
    objects = np.array([Trap()])
    np.save("a.npy", objects)
    np.savez("a.npz", a=objects)
    Path("a.pkl").write_bytes(pickle.dumps(objects))
    for file, name in ("a.npy", ""), ("a.npz", "name=a"), ("a.pkl", ""):
        assert refusal(f"sfimport {file} {name}")
    assert not Path("ran").exists()


@pytest.mark.parametrize(
    ("files", "options", "cause"),
    [
        ([], {}, "no file"),
        (["gone.npy"], {}, "cannot read"),
        (["."], {}, "folder"),
        (["a.npy", "b.npy"], {}, "one shape"),
        (["a.npy"], {"n1": 5}, "does not fit"),
        (["a.npy"], {"taxis": 2}, "no axis 2"),
        (["a.npy"], {"endian": "big"}, "does not apply"),
        (["a.sgy"], {"n1": 12}, "sffromsegy"),
        (["new.mat"], {}, "-v7"),
        (["a.npz"], {"memory": 0.0001}, "memory="),
        (["words.npy"], {}, "numbers"),
    ],
)
def test_mistakes_are_refused(files, options, cause):
    saved("a", GATHER), saved("b", GATHER[1:]), saved("words", ["a"]), np.savez("a.npz", GATHER)
    segy.write("a.sgy", GATHER, axes=[Axis(12, 0, 0.004)])
    Path("new.mat").write_bytes(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM".ljust(900, b"\0"))
    with pytest.raises(IndriError, match=cause):
        import_files(files, d1=1, **options)


def test_no_output_replaces_an_input():
    before = Path(saved("a", GATHER)).read_bytes()
    refusal("sfimport a.npy d1=1 out=a.npy > a.rsf")
    assert Path("a.npy").read_bytes() == before


@pytest.mark.parametrize(
    ("samples", "options", "said", "expected"),
    [
        ([1, np.nan, -np.inf], {"nan": "zero"}, "2 samples are NaN", [1, 0, 0]),
        ([1, -999.25, 2], {}, "null=", [1, -999.25, 2]),
        ([0, 2**24 + 1, 5], {}, "1 integers", [0, 2**24, 5]),
        ([1e9, 1e9 + 0.5, 1e9], {}, "detail of 1", [1e9] * 3),
        ([1e-60, 0, 2e-60], {}, "scale=", [0, 0, 0]),
        ([1j, 2, 3], {}, "complex", [1j, 2, 3]),
    ],
)
def test_no_sample_changes_in_silence(samples, options, said, expected):
    with pytest.warns(IndriWarning, match=said):
        assert import_files(saved("a", samples), d1=1, **options).data.tolist() == expected


def test_samples_beyond_single_precision_need_an_option():
    for samples, cause in ([[0, 1], [2, np.nan]], "sample 2 of trace 2"), ([1e60, 0], "scale="):
        with pytest.raises(IndriError, match=cause):
            import_files(saved("a", samples), d1=1)
    assert import_files(saved("a", [2e60, -9.0]), d1=1, scale=1e-60, null=-9).data.tolist() == [2, 0]


def test_a_large_array_streams():
    np.lib.format.open_memmap("a.npy", "w+", np.float32, (1000, 16_000)).flush()
    tracemalloc.start()
    assembly = Assembly(["a.npy"], Options(taxis=0), {"d1": 1}, 3)
    assert sum(block.size for block in assembly.blocks("refuse", None, 1)) == 16_000_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 16e6


@pytest.mark.parametrize(
    ("head", "row"),
    [
        ("Time (ms);A;B", "{ms};{a};{b}"),
        ("A,t,B", "{a},{s},{b}"),
        (",time_s,A,B", "{n},{s},{a},{b}"),
        ("Zeit\tA\tB", "{ms} ms\t{a}\t{b}"),
        ("", "{s} {a} {b}"),
    ],
)
def test_a_column_of_times_is_the_axis(head, row):
    rows = [
        row.format(n=n, ms=8 + 4 * n, s=0.008 + 0.004 * n, a=a, b=b) for n, (a, b) in enumerate(GATHER[:2].T)
    ]
    result = import_files(written("\n".join([head, *rows])))
    assert np.array_equal(result.data, GATHER[:2]) and np.allclose(result.axes[0][:3], (12, 0.008, 0.004))


def test_a_missing_row_of_times_is_refused():
    with pytest.raises(IndriError, match="evenly"):
        import_files(written("time,z\n0,5\n1,6\n2,3\n4,1\n5,2"))


@pytest.mark.parametrize(
    ("text", "said", "expected"),
    [
        ("0,1,2\n5,3,4\n8,6,7", "counts the columns", [[5, 3, 4], [8, 6, 7]]),
        ("a,b,c\n5,,4\n#N/A,,7\n1,,", "5 samples", [[5, 0, 4], [0, 0, 7], [1, 0, 0]]),
        ("nan 5\t#DIV/0! 2\nNaN 4 3 1", "3 samples", [[0, 5, 0, 2], [0, 4, 3, 1]]),
        ("5,ok,4\n8,ok,7", "column 2", [[5, 4], [8, 7]]),
    ],
)
def test_no_cell_is_dropped_in_silence(text, said, expected):
    with pytest.warns(IndriWarning, match=said):
        assert import_files(written(text), taxis=1, d1=1, nan="zero").data.tolist() == expected


def test_lines_of_sizes_can_be_skipped():
    with pytest.raises(IndriError, match="line 1"):
        import_files(written("2\n5 3\n4 1"))
    assert import_files("t.csv", skip=1, taxis=0, d1=1).data.tolist() == [[5, 4], [3, 1]]


def is_read_or_refused(file):
    try:
        with warnings.catch_warnings(action="ignore", category=IndriWarning):
            return np.isfinite(import_files(file).data).all()
    except IndriError as error:
        return "; " in str(error) and "\n" not in str(error)


@given(st.lists(st.sampled_from([*'0129.,;\t\n\n "#-eD', "nan", "#N/A", "time", " ms"])))
def test_any_text_is_read_or_refused(words):
    assert is_read_or_refused(written("".join(words)))


@given(
    st.sampled_from(["a.npy", "a.npz", "a.mat"]), st.integers(0, 600), st.binary(max_size=2), st.booleans()
)
def test_a_damaged_file_is_read_or_refused(file, at, patch, is_cut):
    np.save("a.npy", GATHER), np.savez("a.npz", a=GATHER)
    scipy.io.savemat("a.mat", {"a": GATHER}, do_compression=True)
    whole = Path(file).read_bytes()
    Path(f"bad-{file}").write_bytes(whole[:at] + patch + (b"" if is_cut else whole[at + len(patch) :]))
    assert is_read_or_refused(f"bad-{file}")


def test_a_matlab_type_code_that_would_crash_scipy_is_refused():
    scipy.io.savemat("a.mat", {"a": GATHER})
    whole = Path("a.mat").read_bytes()
    Path("a.mat").write_bytes(whole[:176] + b"\xff" + whole[177:])
    assert "type 255" in refusal("sfimport a.mat")


def test_the_worth_basin_shot(field):
    files = [field / f"WorthBasinReal{name}.asc" for name in "zx"]
    expected = [np.array(file.read_text().split(), np.float32).reshape(2002, 147).T for file in files]
    assert np.allclose(import_files(files, taxis=0, d1=0.002).data, expected, rtol=1e-6, atol=0)


@pytest.mark.parametrize("count", [7, 56, 59, 60])
def test_a_trace_wrapped_over_rows(count):
    series = noise(count).astype("f4")
    rows = (" ".join(f"{value:15.8E}" for value in series[at : at + 5]) for at in range(0, count, 5))
    Path("a.txt").write_text(f"VELOCITY\nNPTS= {count}, DT= .02 SEC\n" + "\n".join(rows) + "\n")
    assert np.array_equal(import_files("a.txt", n1=count, d1=0.02).data, series)
    with pytest.raises(IndriError if count % 5 else IndriWarning, match=f"n1={count} if one"):
        import_files("a.txt", d1=0.02)
    with pytest.raises(IndriError), warnings.catch_warnings(action="ignore"):
        import_files("a.txt", n1=count // 2, d1=0.02)
