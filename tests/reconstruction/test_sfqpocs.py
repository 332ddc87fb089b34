"""The program, through pipes."""

import re

import numpy as np
import pytest

import indri
from support import call, decibels, misfit, noise, refusal, run, save

LIVE = np.arange(12) % 4 != 1


@pytest.mark.parametrize(
    ("words", "options"),
    [
        ("", {}),
        ("method=wiener alpha=0.5 joint=n", {"method": "wiener", "alpha": 0.5, "joint": False}),
        ("niter=5 mu=1,0,2 perfreq=y", {"niter": 5, "mu": (1, 0, 2), "perfreq": True}),
        ("mode=soft w=16,8 overlap=4 pad=1.5", {"mode": "soft", "w": (16, 8), "overlap": 4, "pad": 1.5}),
    ],
)
def test_is_the_library_call_on_each_gather(words, options):
    gathers = noise(5, 3, 12, 40) * LIVE[:, None]
    result = run(f"sfqpocs {words}", gathers, o2=100, d2=25)
    assert misfit([indri.qpocs(gather, **options) for gather in gathers], result.data) < 1e-5
    assert result.axes[1][:3] == (12, 100, 25)


@pytest.mark.parametrize("shape", [(12,), (3, 12), (2, 3, 12)])
def test_masks_by_trace_component_and_gather(shape):
    gathers, mask = noise(2, 3, 12, 40), noise(*shape, seed=1) > -0.7
    masks = np.broadcast_to(mask, (2, 3, 12))
    expected = [indri.qpocs(gather, live) for gather, live in zip(gathers, masks, strict=True)]
    assert misfit(expected, run(f"sfqpocs mask={save('mask.rsf', mask)}", gathers).data) < 1e-5


def test_a_scalar_volume_is_one_gather():
    volume = noise(6, 12, 40) * LIVE[:, None]
    assert misfit(indri.qpocs(volume), run("sfqpocs", volume).data) < 1e-5


@pytest.mark.parametrize("word", ["niter=abc", "alpha=7", "mode=x", "percf=200", "w=-1", "mask=gone.rsf"])
def test_bad_parameters(word):
    assert word.split("=")[1] in refusal(f"sfqpocs {word}", noise(3, 12, 40))


def plane_waves(y, x):
    """Two events at these places, counted in cells."""
    t = np.arange(64)
    phases = (
        ((t - (t0 + p * x + q * y)[..., None]) / 3) ** 2 for t0, p, q in ((10, 1, 0.3), (45, -0.4, 0.9))
    )
    return sum((1 - 2 * phase) * np.exp(-phase) for phase in phases)


CELLS = np.indices((12, 20))
TRUE_CELLS = CELLS + np.random.default_rng(0).uniform(-0.5, 0.5, CELLS.shape)
RECORDED = noise(12, 20) > -0.8
AXES = {"o2": 1000, "d2": 25, "o3": 400, "d3": -50}
PLACES = np.stack([1000 + 25 * TRUE_CELLS[1], 400 - 50 * TRUE_CELLS[0]]) * RECORDED
OFF_GRID = plane_waves(*TRUE_CELLS) * RECORDED[..., None]


def expected(done):
    assert done.returncode == 0, done.stderr.decode()
    (figure,) = re.findall(rb"expected_snr_db=(\S+)", done.stderr)
    return float(figure)


@pytest.mark.parametrize("how", ["", "block=12,8", "block=12,8 cluster=local threads=1"])
def test_positions_in_the_axes_units_bring_traces_to_the_grid(how):
    if "cluster" in how:
        pytest.importorskip("distributed")
    regular = run(f"sfqpocs position={save('x.rsf', PLACES)} {how}", OFF_GRID, **AXES).data
    truth = plane_waves(*CELLS)
    assert decibels(truth, regular) > decibels(truth, indri.qpocs(OFF_GRID)) + 6


@pytest.mark.parametrize("each", [False, True])
def test_positions_once_or_once_a_gather(each):
    # In 64ths, which the file holds exactly.
    cells = np.rint(64 * TRUE_CELLS[1, [0, int(each)]]) / 64
    gathers = plane_waves(0, cells)[:, None] * np.array([1, 0.5])[:, None, None]
    save("x.rsf", 1000 + 25 * (cells if each else cells[0]))
    wanted = [indri.qpocs(gather, position=at) for gather, at in zip(gathers, cells, strict=True)]
    assert misfit(wanted, run("sfqpocs position=x.rsf", gathers, o2=1000, d2=25).data) < 1e-3


@pytest.mark.parametrize("how", ["", "block=12,8"])
@pytest.mark.parametrize("places", [PLACES[::-1], PLACES / 1000, TRUE_CELLS[::-1]])
def test_positions_in_the_wrong_order_or_unit_are_refused(places, how):
    message = refusal(f"sfqpocs position={save('x.rsf', places)} {how}", OFF_GRID, **AXES)
    assert "x.rsf puts trace" in message and "in the axes' units, axis 2 first" in message


def test_positions_need_an_entry_for_each_axis():
    assert "20 x 12 x 2" in refusal(f"sfqpocs position={save('x.rsf', PLACES[0])}", OFF_GRID, **AXES)


@pytest.mark.parametrize("program", ["sfqpocs", "sfqssa"])
@pytest.mark.parametrize("how", ["", "block=8,6"])
def test_the_outline_is_that_of_the_whole_survey(program, how):
    y, x = CELLS
    survey = (y < 7) | (x < 9)
    # The hole lies in the corners of blocks, whose own outlines would leave it out.
    hole = (y >= 3) & (y < 5) & (x >= 6) & (x < 8)
    done = call(f"{program} outside=n {how} > out.rsf", plane_waves(y, x) * (survey & ~hole)[..., None])
    assert np.array_equal(indri.rsf.read("out.rsf").data.any(axis=-1), survey)
    assert not done.stderr


def test_traces_that_no_block_fills_are_counted_once():
    done = call("sfqpocs block=6,0 > out.rsf", plane_waves(*CELLS) * (CELLS[1] < 5)[..., None])
    empty = np.sum(~indri.rsf.read("out.rsf").data.any(axis=-1))
    assert re.findall(rb"(\d+) of 240 traces stay empty", done.stderr) == [b"%d" % empty]
    assert done.stderr.count(b"\n") == 1


@pytest.mark.parametrize("how", ["", "block=12,8", "cluster=local threads=1"])
def test_the_forecast_is_near_the_true_score(how):
    if "cluster" in how:
        pytest.importorskip("distributed")
    truth = plane_waves(*CELLS) + 0.08 * noise(12, 20, 64)
    done = call(f"sfqpocs check=y {how} > out.rsf", truth * RECORDED[..., None])
    true_score = decibels(truth[~RECORDED], indri.rsf.read("out.rsf").data[~RECORDED])
    assert abs(expected(done) - true_score) < 1.5 and b"near zero" not in done.stderr


def test_the_forecast_names_the_worst_gather_and_warns_near_zero():
    good, bad = plane_waves(0, CELLS[1, 0]), 0.05 * noise(20, 64)
    gathers = np.stack([good, bad, good])[:, None] * RECORDED[0, :, None]
    done = call("sfqpocs check=y caxis=3", gathers)
    assert expected(done) > 5
    assert b"worst is gather 2 of 3" in done.stderr and b"near zero in 1 of 3 gathers" in done.stderr
    alone = call("sfqpocs check=y", gathers[1, 0])
    assert expected(alone) < 1 and b"near zero, so" in alone.stderr


def test_nothing_to_hold_out_gives_no_figure():
    done = call("sfqpocs check=y", noise(8, 32) * (np.arange(8) == 3)[:, None])
    assert done.returncode == 0 and b"no forecast" in done.stderr and b"expected_snr_db" not in done.stderr


def test_a_list_of_twice_as_many_positions_is_refused():
    save("x.rsf", np.arange(40.0))
    assert "holds 40 values" in refusal("sfqpocs position=x.rsf", np.ones((20, 30)))
