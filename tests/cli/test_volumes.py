"""Volumes taken in blocks from mapped files, shown on sfqpocs."""

import os

import numpy as np
import pytest

import indri
from support import decibels, noise, refusal, run, save, shell, stream

CLEAN = indri.synth(nt=96, nx=40, ny=20, nc=2, t=[0.1, 0.25], p=[1e-4, -5e-5], py=[0, 1e-4])
LIVE = noise(20, 40) > -0.3
GAPS = CLEAN * LIVE[..., None]


def test_a_volume_over_the_memory_limit_is_rebuilt_from_a_pipe_as_from_a_file():
    piped = run("sfqpocs memory=1", GAPS).data
    assert decibels(CLEAN, piped) > 12
    assert np.allclose(piped[:, LIVE], CLEAN[:, LIVE], atol=1e-6)
    assert np.array_equal(piped, run(f"sfqpocs memory=1 threads=1 < {save('gaps.rsf', GAPS)}").data)
    assert sorted(os.listdir()) == ["gaps.rsf", "result.rsf"]


@pytest.mark.parametrize("route", ["< both.rsf", "< <(cat both.rsf)"])
def test_each_sample_of_several_five_dimensional_volumes_keeps_its_place(route):
    data = 1 + np.arange(2 * 2 * 5 * 6 * 5 * 7 * 3, dtype=np.float32).reshape(2, 2, 5, 6, 5, 7, 3)
    header = stream(data, data_format="xdr_float", label6="Component")[: -data.nbytes]
    shell("cat > both.rsf", header + data.astype(">f4").tobytes())
    assert np.allclose(run(f"sfqpocs block=4 {route}").data, data, rtol=1e-6)


def test_the_mask_reaches_each_block_and_dead_blocks_stay_zero():
    live = LIVE.copy()
    live[:, :25] = False
    rebuilt = run(f"sfqpocs block=10,0 mask={save('mask.rsf', live)}", CLEAN).data
    assert not rebuilt[:, :, :5].any() and decibels(CLEAN[:, :, 28:], rebuilt[:, :, 28:]) > 12


def test_a_bad_sample_is_located_before_any_block_is_worked():
    data = GAPS.copy()
    data[1, 2, 3, 4] = np.nan
    assert f"sample 5 of trace {800 + 80 + 4} " in refusal("sfqpocs block=10", data)
