"""Each trace's samples spell out its keys, so one in the wrong cell shows at once."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from indri import Axis, IndriError, IndriWarning, segy

SEEDS = st.integers(0, 999)


def located(tape, name="a", **keys):
    """The first samples are the keys in order, and the last is 1."""
    columns = np.broadcast_arrays(*keys.values(), 1)
    return tape(name, np.stack(columns, axis=-1), **keys)


@given(st.integers(2, 7), st.integers(2, 6), st.integers(1, 30), st.integers(-99, 99), SEEDS)
def test_a_shuffled_cube_with_holes(tape, nx, ny, step, origin, seed):
    random = np.random.default_rng(seed)
    y, x = np.mgrid[:ny, :nx]
    live = (random.random((ny, nx)) < 0.6) | (x < 2) | (y == 0)
    xline, iline = origin + step * x, 10 + 2 * y
    order = random.permutation(live.sum())
    keys = {"xline": xline, "iline": iline, "gx": 1000 + 25 * x + 5 * y}
    located(tape, **{key: values[live][order] for key, values in keys.items()})
    read = segy.read("a", key="xline,iline")
    assert read.axes[1:] == (Axis(nx, origin, step, "xline"), Axis(ny, 10, 2, "iline"))
    assert np.array_equal(read.mask, live)
    assert np.array_equal(read.data, np.stack([*keys.values(), live], -1) * live[..., None])

    segy.write("same", read)
    assert len(segy.read("same").data) == live.sum()
    segy.write("filled", read.data + 1, like=read)
    filled = segy.read("filled").headers.reshape(ny, nx)
    assert all(np.array_equal(filled[key], values) for key, values in keys.items())
    assert np.array_equal(filled[live], read.headers[live]) and np.all(filled["trid"] == 1)


@given(st.lists(st.integers(1, 8), min_size=2, max_size=6), SEEDS)
def test_cmps_of_uneven_fold(tape, folds, seed):
    random = np.random.default_rng(seed)
    gathers = [np.sort(random.choice(6000, fold, replace=False)) - 3000 for fold in folds]
    order = random.permutation(sum(folds))
    cdp = np.repeat(np.arange(len(folds)), folds)
    read = segy.read(
        located(tape, offset=np.concatenate(gathers)[order], cdp=cdp[order]), key=["offset", "cdp"]
    )
    for number, offsets in enumerate(gathers):
        live = read.mask[number]
        assert np.array_equal(read.offset[number, live], offsets)
        assert np.array_equal(read.data[number, live, 0], offsets)
        assert np.all(read.data[number, live, 1] == number)


@given(st.integers(2, 4), st.sampled_from([3, 4]), st.booleans(), SEEDS)
def test_components_stay_paired_when_one_loses_a_trace(tape, count, caxis, from_files, seed):
    shot, part, offset = np.meshgrid([1, 2], 11 + np.arange(count), [0, 37, 90, 300, 311], indexing="ij")
    live = np.ones(shot.shape, bool)
    live.flat[seed % live.size] = False
    files = [live & (part == code) for code in part[0, :, 0]] if from_files else [live]
    names = [
        located(tape, f"f{i}", offset=offset[f], trid=part[f], fldr=shot[f]) for i, f in enumerate(files)
    ]
    read = segy.read(names, key="offset,fldr", component=None if from_files else "trid", caxis=caxis)
    assert read.axes[caxis - 1] == Axis(count, 0, 1, "Component")
    truth = np.stack([offset, part, shot, live], -1) * live[..., None]
    assert np.array_equal(read.data.swapaxes(0, caxis - 3), truth)
    assert np.array_equal(read.offset, offset[:, 0])
    assert np.array_equal(read.headers["trid"].swapaxes(0, caxis - 3), part)
    segy.write([f"out{i}" for i in range(len(names))], read)
    for i, name in enumerate(names if from_files else ()):
        assert Path(f"out{i}").read_bytes() == Path(name).read_bytes()


@given(st.floats(3, 40), SEEDS)
def test_each_bin_takes_its_most_central_trace(tape, step, seed):
    offset = np.random.default_rng(seed).integers(0, 200, 30)
    read = segy.read(
        located(tape, offset=offset), key="offset", bin={"offset": (step, 0)}, duplicates="nearest"
    )
    for centre, live, trace in zip(read.axes[1].coordinates, read.mask, read.data, strict=True):
        best = np.abs(offset - centre).min()
        if abs(best - step / 2) > 1e-6:
            assert live == (best < step / 2)
            assert not live or abs(trace[0] - centre) == pytest.approx(best)


def test_rounded_and_jittered_offsets_keep_their_gaps(tape):
    places = np.array([0, 1, 2, 5, 6, 9, 10, 11])
    offset = np.r_[np.rint(100 + 26.67 * places), np.rint(101 + 26.67 * places)]
    read = segy.read(located(tape, offset=offset, fldr=np.repeat([1, 2], 8)), key="offset,fldr")
    assert np.array_equal(np.flatnonzero(read.mask[1]), places)
    assert read.axes[1].d == pytest.approx(26.67, abs=0.1)
    assert segy.read("a", key="offset,fldr", bin={"offset": 0}).mask.shape == (2, 8)


def test_nearly_regular_offsets_keep_their_plain_gaps(tape):
    # A line that passes beside its receiver has no offsets near zero.
    along = np.arange(-1990, 2000, 50)
    whole = np.rint(np.hypot(along, 70) * np.sign(along))
    assert segy.read(located(tape, offset=whole), key="offset").mask.all()
    read = segy.read(located(tape, offset=np.delete(whole, [3, 4, 70])), key="offset")
    assert list(np.flatnonzero(~read.mask)) == [3, 4, 70] and read.offset == pytest.approx(whole, abs=1)
    assert segy.read("a", key="offset", bin={"offset": 0}).mask.shape == (77,)


def test_staggered_gathers_keep_their_plain_gaps(tape):
    cdp, place = np.mgrid[:3, :10]
    live = (cdp + 3 != place) & ((cdp != 1) | (place != 5))
    offset = 100 + 107 * place + 27 * cdp
    read = segy.read(located(tape, offset=offset[live], cdp=cdp[live]), key="offset,cdp")
    assert np.array_equal(read.mask, live) and np.array_equal(read.offset, offset)


def test_coordinate_scalars(tape):
    tape("a", np.ones((3, 2)), gx=[1000, 2, 5000], sx=[500, 1, 1000], scalco=[-10, 100, -10])
    read = segy.read("a", key="gx")
    assert read.axes[1] == Axis(5, 100, 100, "gx")
    assert np.array_equal(read.headers["gx"], [1000, 2, 3, 4000, 5000])
    assert np.array_equal(segy.read("a", key="distance", bin={"distance": 0}).offset, [50, 100, 400])
    assert len(segy.read("a", select={"mx": (70, 160)}).data) == 2


def test_duplicates(tape):
    located(tape, offset=[50, 0, 50], tracf=[1, 2, 3])
    with pytest.raises(IndriError, match="trace 1 of a and trace 3 of a both fall at offset 50"):
        segy.read("a", key="offset")
    assert list(segy.read("a", key="offset", duplicates="keep").data[:, 1]) == [2, 1, 3]
    assert list(segy.read("a", key="offset", duplicates="nearest").data[:, 1]) == [2, 1]


def test_file_order_within_unevenly_numbered_shots(tape):
    located(tape, fldr=[7, 1, 7, 9000, 1, 7], tracf=[6, 5, 4, 3, 2, 1])
    with pytest.warns(IndriWarning, match="not evenly spaced"):
        read = segy.read("a", key="trace,fldr")
    assert read.data[..., 1].tolist() == [[5, 2, 0], [6, 4, 1], [3, 0, 0]]


def test_traces_off_the_grid_are_counted(tape):
    with pytest.warns(IndriWarning, match="2 of 4 traces fall outside"):
        read = segy.read(located(tape, offset=[-90, 0, 20, 99]), key="offset", bin={"offset": (10, 0, 30)})
    assert read.mask.tolist() == [True, False, True, False]


def test_files_end_to_end(tape):
    names = [located(tape, "a", cdp=[3, 1]), located(tape, "b", cdp=[2])]
    assert list(segy.read(names, key="cdp", component="none").data[:, 0]) == [1, 2, 3]
    with pytest.raises(IndriError, match="unequal numbers"):
        segy.read(names)


def test_dead_traces_come_alive_only_when_rebuilt(tape):
    read = segy.read(tape("a", [[1, 1], [0, 0], [7, 7], [0, 0]], trid=[1, 2, 2, 1]))
    assert read.mask.tolist() == [True, False, False, False]
    segy.write("b", read.data + 1, like=read)
    assert list(segy.read("b").headers["trid"]) == [1, 1, 2, 1]


def test_delays_and_windows(tape):
    tape("a", [[2, 3, 4], [4, 5, 6]], delrt=[80, 16], sctrh=[-10, 0], mute=[300, 30])
    with pytest.warns(IndriWarning, match="padded"):
        whole, cut = segy.read("a"), segy.read("a", tmin=0.011, tmax=0.02)
    assert whole.data.tolist() == [[2, 3, 4, 0, 0], [0, 0, 4, 5, 6]] and whole.axes[0].o == 0.008
    segy.write("b", cut)
    back = segy.read("b")
    assert back.data.tolist() == [[3, 4, 0], [0, 4, 5]] and back.axes[0].o == 0.012
    assert list(back.headers["mute"]) == [30, 30]
    with pytest.raises(IndriError, match="spread"):
        segy.read(tape("c", np.ones((2, 3)), delrt=[0, 32000]))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"key": "ofset"}, "did you mean offset"),
        ({"key": "cdp,cdp"}, "cannot be laid out"),
        ({"key": "cdp,trace"}, "cannot be laid out"),
        ({"select": {"cdp": 77}}, "cdp runs from 1 to 5"),
        ({"select": {"cdp": (1, 2, 3)}}, "unclear"),
        ({"bin": {"cdp": 1}}, "no header key in key="),
        ({"key": "cdp", "bin": {"cdp": -1}}, "out of range"),
        ({"key": "cdp", "bin": {"cdp": (1, 50)}}, "no trace falls"),
        ({"key": "offset", "bin": {"offset": 1e-3}}, "too large"),
        ({"key": "cdp,tracl", "bin": {"cdp": 1e-3, "tracl": 1e-3}}, "too large"),
        ({"component": "cdp"}, "5 components"),
        ({"caxis": 4}, "out of range"),
        ({"tmin": 9}, "no sample"),
        ({"format": 4}, "not known"),
    ],
)
def test_refusals(tape, options, message):
    with pytest.raises(IndriError, match=message):
        segy.read(located(tape, cdp=[1, 2, 3, 4, 5], offset=[0, 1, 2, 3, 2**31 - 1]), **options)
