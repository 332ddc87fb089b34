"""Input that is valid, but almost surely not what the user meant."""

import numpy as np
import pytest

import indri
from support import call, noise, refusal, run, save, shell

NMO = "sfqnmo tnmo=0 vnmo=2000"


def warnings_of(command, data=b""):
    done = call(command, data)
    assert done.returncode == 0
    return done.stderr.decode()


def test_irregular_offsets_are_not_replaced_by_their_axis_in_silence():
    save("uneven.rsf", [10, 30, 170, 200, 410, 433, 777])
    shell("sfsynth nt=100 nx=7 | sftosegy tape=a.sgy")
    gather = indri.segy.read("a.sgy")
    gather.headers["offset"] = indri.rsf.read("uneven.rsf").data
    indri.segy.write("b.sgy", gather.data, like=gather)
    shell("sffromsegy tape=b.sgy key=offset offset=true.rsf > b.rsf")
    assert "give offset=FILE" in warnings_of(f"{NMO} < b.rsf")
    assert warnings_of(f"{NMO} offset=true.rsf < b.rsf") == ""


def test_trace_numbers_are_not_taken_for_offsets_in_silence():
    assert "taken as offset" in warnings_of(f"sfsynth nt=100 | sftosegy | sffromsegy | {NMO}")


@pytest.mark.parametrize("components", [1, 3])
def test_four_shots_from_segy_stay_four_gathers(components):
    files = ",".join("xyz"[:components])
    shell(f"sfsynth nt=100 nx=20 ng=4 nc={components} | sftosegy tape={files}")
    assert run(f"sffromsegy tape={files} key=offset,fldr | sfqvscan nv=5 v0=1500 dv=100").data.shape == (
        4,
        5,
        100,
    )


def test_a_gather_is_not_picked():
    assert "sfqvscan" in refusal("sfvelpick", noise(8, 50), label2="Offset", o2=100)


def test_reconstruction_says_when_it_fills_nothing():
    gather = noise(8, 50)
    assert "unchanged" in warnings_of("sfqpocs", gather)
    gather[3] = 0
    assert "1 all-zero" in warnings_of(f"sfqpocs mask={save('stale.rsf', np.arange(8))}", gather)
