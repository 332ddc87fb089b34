"""Gathers in the wrong state, and mistyped velocities."""

from pathlib import Path

import numpy as np
import pytest

import indri
from support import call, refusal, shell

NMO = "sfqnmo tnmo=0.6,1.2 vnmo=1800,2400"
GATHER = "sfsynth nt=400 nx=30 dx=40 t=0.6,1.2 v=1800,2400"


def complaints(command):
    return [line for line in call(command).stderr.decode().splitlines() if "warning" in line]


@pytest.mark.parametrize("program", [NMO, "sfqvscan", "sfradon_demultiple vnmo=2000 niter=4"])
def test_corrected_gathers_are_not_taken_for_raw_ones(program):
    assert any("NMO-corrected already" in line for line in complaints(f"{GATHER} | {NMO} | {program}"))


def test_undoing_nmo_clears_the_mark():
    assert complaints(f"{GATHER} | {NMO} | {NMO} inv=y | {NMO}") == []


def test_raw_gathers_are_not_taken_for_corrected_ones():
    assert "no event is flat" in complaints(f"{GATHER} | sfradon_demultiple parabolic=y")[0]
    assert complaints(f"{GATHER} | {NMO} | sfradon_demultiple parabolic=y") == []


def test_corrected_gathers_stack_to_the_mean_of_their_live_samples():
    shell(f"{GATHER} nc=2 | {NMO} > flat.rsf; sfqnmo nmo=n stack=y < flat.rsf > stack.rsf")
    expected = np.ma.masked_equal(indri.rsf.read("flat.rsf").data, 0).mean(axis=1).filled(0)
    assert np.allclose(indri.rsf.read("stack.rsf").data, expected, atol=1e-6)
    assert "stack=y" in refusal("sfqnmo nmo=n < flat.rsf")
    assert "no use for a velocity" in refusal(f"{NMO} nmo=n stack=y < flat.rsf")


@pytest.mark.parametrize(
    ("middle", "is_mistyped"), [(218, True), (21800, True), (2180, False), (1400, False)]
)
def test_a_mistyped_digit_in_a_table_is_told_of(middle, is_mistyped):
    Path("v.csv").write_text(f"0.5,1500\n0.9,{middle}\n1.4,3000\n")
    said = complaints(f"{GATHER} | sfqnmo velocity=v.csv")
    assert [f"to {middle} at 0.9" in line for line in said] == [True] * is_mistyped


def test_a_space_in_a_list_is_named():
    Path("v.par").write_text("tnmo=0.6, 1.2 vnmo=1800,2400")
    assert "no spaces" in refusal(f"{GATHER} | sfqnmo par=v.par")
