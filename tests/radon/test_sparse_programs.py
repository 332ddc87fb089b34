import numpy as np
import pytest

from indri import rsf
from support import call, decibels, misfit, refusal, run, save, shell

from .gathers import (
    KEYS,
    MULTIPLES,
    OFFSET,
    PRIMARIES,
    SCAN,
    VELOCITY,
    hyperbolas,
    live_traces,
    parabolas,
)


def test_modelling_a_sparse_panel_gives_the_misfit_reported():
    data = np.array([hyperbolas(), hyperbolas(MULTIPLES)])
    done = call(f"sfbutterfly_radon inv=y {SCAN} niter=12", data, **KEYS)
    reported = float(done.stderr.decode().removeprefix("sfbutterfly_radon: misfit "))
    assert misfit(data, run("sfbutterfly_radon adj=n", done.stdout).data) == pytest.approx(reported, rel=0.02)


def test_the_worst_gather_is_named():
    data = np.array([hyperbolas(), hyperbolas([(0.4, 0.9, 1)]), 0 * hyperbolas()])
    done = call(f"sfbutterfly_radon inv=y {SCAN} niter=8 caxis=0", data, **KEYS)
    assert done.stderr.decode().endswith("in gather 2\n")


def test_a_dead_first_gather_does_not_narrow_the_band():
    data = np.array([0 * hyperbolas(), hyperbolas()])
    command = f"sfbutterfly_radon inv=y {SCAN} caxis=0 | sfbutterfly_radon adj=n"
    assert misfit(data, run(command, data, **KEYS).data) < 0.03


def test_interpolation_writes_new_half_offsets():
    command = f"sfradon_interp {SCAN} nx=79 dx=0.01"
    dense = run(command, hyperbolas() * live_traces(), d1=0.008, d2=0.02, label2="Half-offset")
    assert dense.axes[1][:4] == (79, 0, 0.01, "Half-offset")
    assert decibels(hyperbolas(offset=0.02 * np.arange(79)), dense.data) > 22


def test_interpolation_reads_both_sets_of_offsets_from_files():
    old, new = OFFSET.coordinates[::-1], np.array([0.33, -1.01, 0.07])
    command = f"sfradon_interp {SCAN} offset={save('old.rsf', old)} newoffset={save('new.rsf', new)}"
    assert decibels(hyperbolas(offset=new), run(command, hyperbolas(offset=old), d1=0.008).data) > 25


@pytest.mark.parametrize("velocity", ["velocity=picks.rsf", "tnmo=0.4,0.65,0.95 vnmo=1.9,2.2,2.5"])
def test_demultiple_writes_all_three_outputs(velocity):
    save("picks.rsf", VELOCITY, d1=0.008)
    command = f"sfradon_demultiple {SCAN} {velocity} multiples=multiples.rsf panel=panel.rsf"
    assert decibels(hyperbolas(), run(command, hyperbolas(PRIMARIES + MULTIPLES), **KEYS).data) > 24
    assert decibels(hyperbolas(MULTIPLES), rsf.read("multiples.rsf").data) > 22
    assert rsf.read("panel.rsf").axes[1][:4] == (50, 0.3, 0.008, "Slowness")


def test_demultiple_takes_moved_out_gathers():
    flat = parabolas([(0.4, 0, 1)])
    result = run("sfradon_demultiple nq=41 q0=-0.1 dq=0.0125", flat + parabolas([(0.4, 0.25, 1)]), **KEYS)
    assert decibels(flat, result.data) > 24


@pytest.mark.parametrize(
    ("command", "words"),
    [
        (f"sfbutterfly_radon {SCAN} inv=y adj=n", "leave one"),
        (f"sfbutterfly_radon {SCAN} niter=3", "add inv=y"),
        ("sfradon_interp np=99999 p0=0.3 dp=1e-6 memory=50", "memory="),
        (f"sfradon_interp {SCAN} nx=3 newoffset=row.rsf", "both a file"),
        (f"sfradon_demultiple {SCAN}", "no velocity"),
        ("sfradon_demultiple nq=9 q0=0 dq=0.1 vnmo=2", "NMO-corrected"),
    ],
)
def test_mistakes_are_refused_in_a_line(command, words):
    save("row.rsf", np.zeros(OFFSET.n))
    assert words in refusal(command, hyperbolas(), **KEYS)


def test_a_marine_shot_loses_its_multiples_and_keeps_its_primaries(field):
    shell(f"sffromsegy tape={field}/viking_small.segy select=fldr:3 key=offset > shot.rsf")
    picks = "tnmo=0.5,0.8,1.3,1.8,2.4 vnmo=1480,1680,1850,2050,2250"
    shell(f"sfradon_demultiple np=120 p0=3.5e-4 dp=3.4e-6 {picks} < shot.rsf > clean.rsf")
    scan = "sfqvscan nv=2 v0=1530 dv=570"
    before, after = (run(f"{scan} < {name}.rsf").data for name in ("shot", "clean"))
    assert after[0, 300:525].sum() < before[0, 300:525].sum() / 2
    assert after[1, 440:500].sum() > before[1, 440:500].sum()
