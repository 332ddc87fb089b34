"""A table of statics delays each trace by its two stations' sum, in Python and through the program."""

from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from commands import save_headers
from statics.surveys import TIME, line, survey, velocity
from support import call, misfit, noise, refusal, run, save

WHERE = {"sx": [[100, 200, 200]], "gx": [[300, 300, 400]]}
TABLE = np.array([[1, 100, 0, 0.0013], [1, 200, 0, -0.021], [2, 300, 0, 0.0102], [2, 400, 0, 0]])
SUMS = np.array([0.0115, -0.0108, -0.021])[:, None]


def chirp(t):
    return np.sin(2 * np.pi * (5 + 25 * t) * t + 1)


def test_a_static_is_added_to_the_times_up_to_high_frequencies():
    t = TIME.coordinates
    data = indri.qstatics(np.tile(chirp(t), (1, 3, 1)), TIME, apply=TABLE, **WHERE).data
    assert np.abs(data[0] - chirp(t - SUMS))[:, 20:-20].max() < 0.003


def test_a_mute_moves_with_its_trace_and_nothing_wraps_round():
    data = np.ones((1, 3, 400))
    data[..., :100] = 0
    moved = indri.qstatics(data, TIME, apply=TABLE, **WHERE).data[0]
    assert [np.flatnonzero(trace)[[0, -1]].tolist() for trace in moved] == [[103, 399], [97, 396], [95, 394]]


@given(st.integers(1, 4), st.integers(2, 41), st.floats(-0.49, 0.49))
def test_whole_samples_move_exactly_at_any_size(nc, nt, share):
    data, step = noise(1, nc, 1, nt), int(share * nt)
    table = [[1, 5, 0, step], [2, 9, 0, 0]]
    moved = indri.qstatics(data, indri.Axis(nt, 0, 1), apply=table, sx=[[5]], gx=[[9]]).data
    assert np.array_equal(moved, np.pad(data, [(0, 0)] * 3 + [(nt, nt)])[..., nt - step : 2 * nt - step])


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (TABLE * [1, 1, 1, 1000], "unit of time"),
        (TABLE + np.array([0, 5000, 0, 0]), "this survey's table"),
        (TABLE + np.array([1, 0, 0, 0]), "kind 3"),
        (TABLE[:, 1:], "not rows of"),
        ([*TABLE, [1, 100, 0, 0.002]], "two statics for the source at 100"),
    ],
)
def test_a_table_that_does_not_fit_is_refused(table, cause):
    with pytest.raises(indri.IndriError, match=cause):
        indri.qstatics(noise(1, 3, 400), TIME, apply=table, **WHERE)


def test_a_station_that_the_table_lacks_is_named():
    with pytest.warns(indri.IndriWarning, match="receiver of 1 of 3 traces, first at 400"):
        indri.qstatics(noise(1, 3, 400), TIME, apply=TABLE[:3], **WHERE)


def test_the_program_writes_a_table_that_gives_its_output_again():
    made = survey(line(20), components=2)
    data = made.data
    words = {key: np.stack([10 * values] * 2, axis=1) for key, values in made.where.items()}
    headers = save_headers("h.rsf", scalco=-10, **words)
    offsets = save("offset.rsf", made.where["gx"] - made.where["sx"])
    statics = f"sfqstatics tfile={headers} offset={offsets} tnmo=0,2 vnmo={velocity(0)},{velocity(2)}"
    shifted = run(f"{statics} table=statics.txt", data).data
    assert Path("statics.txt").read_text().startswith("kind x y static fold\n")
    assert made.within_cmps(np.loadtxt("statics.txt", skiprows=1)).std() < 0.0007
    assert misfit(shifted, run(f"sfqstatics tfile={headers} apply=statics.txt", data).data) < 1e-5
    # In small parts, from a scratch file.
    assert misfit(shifted, run(f"{statics} memory=2", data).data) < 0.03
    assert not list(Path().glob("tmp*"))


def test_the_program_reads_columns_by_their_titles():
    Path("t.csv").write_text("static (s),x,y,kind\n" + "".join(f"{s},{x},{y},{k}\n" for k, x, y, s in TABLE))
    data, statics = noise(3, 400), f"sfqstatics apply=t.csv tfile={save_headers('h.rsf', **WHERE)}"
    assert (
        misfit(indri.qstatics(data[None], TIME, apply=TABLE, **WHERE).data[0], run(statics, data).data) < 1e-6
    )
    Path("ms.csv").write_text(
        "kind;x;y;Static [ms]\n" + "".join(f"{k};{x};{y};{1e3 * s}\n" for k, x, y, s in TABLE)
    )
    assert misfit(run(statics, data).data, run(f"{statics} apply=ms.csv", data).data) < 1e-6
    assert call(f"{statics} table=t.csv", data).returncode and Path("t.csv").read_text().startswith("static")


def test_missing_coordinates_are_one_clear_line():
    statics, data = "sfqstatics tnmo=0 vnmo=2000 table=statics.txt", noise(6, 8, 100)
    assert "no saved headers" in refusal(statics, data, d2=50)
    headers = save_headers("h.rsf", offset=50 * np.indices((6, 8))[1])
    assert "sx and sy are all zero" in refusal(f"{statics} tfile={headers}", data, d2=50)
    assert not Path("statics.txt").exists()
