"""Every program meets every kind of bad input with the right result or one clear line."""

from pathlib import Path

import numpy as np
import pytest

from commands import AXES, COMMANDS, GATHER, command
from indri import rsf
from indri.cli._catalogue import program_names
from indri.cli._help import page_of
from support import call, refusal, run, save, stream

NOT_RSF_OUT = ("sffigure", "sfscore", "sftosegy")
every_program = pytest.mark.parametrize("program", COMMANDS)


def test_no_program_that_reads_rsf_is_left_out():
    assert set(COMMANDS) == {name for name in program_names() if "in.rsf" in page_of(name).streams}


@every_program
def test_a_broken_stream_is_refused_and_leaves_no_output(program):
    poisoned = GATHER.copy()
    poisoned[2, 5, 7] = np.nan
    for given, cause in [
        (b"", "empty"),
        (stream(GATHER, **AXES)[:-9], "ends after"),
        (stream(poisoned, **AXES), "trace 30"),
        (stream(GATHER, **AXES, n1=10**13), ""),
        (stream(GATHER[..., :40], **AXES, n1=20, data_format="native_complex"), ""),
    ]:
        assert cause in refusal(f"ulimit -v 4000000; {command(program)} > out.rsf", given)
        assert [(path.name, path.stat().st_size) for path in Path().glob("out.rsf*")] == [("out.rsf", 0)]


@every_program
def test_nan_zero_gives_what_zeros_give_and_says_so(program):
    zeroed, poisoned = GATHER.copy(), GATHER.copy()
    zeroed[2, 5, 7:9], poisoned[2, 5, 7:9] = 0, (np.nan, -np.inf)
    done = call(f"{command(program)} nan=zero > out.rsf", poisoned, **AXES)
    assert done.returncode == 0 and b"2 of the samples" in done.stderr and b"trace 30" in done.stderr
    if program not in NOT_RSF_OUT:
        assert np.array_equal(rsf.read("out.rsf").data, run(command(program), zeroed, **AXES).data)


@every_program
def test_a_degenerate_record_gives_finite_samples_or_one_line(program):
    for data in (0 * GATHER, 0 * GATHER + 7, GATHER[:, :1], GATHER[..., :1]):
        done = call(f"{command(program, data)} > out.rsf", data, **AXES)
        if done.returncode:
            refusal(command(program, data), data, **AXES)
            continue
        assert b"encountered" not in done.stderr
        if program not in NOT_RSF_OUT:
            assert np.isfinite(rsf.read("out.rsf").data).all()


@pytest.mark.parametrize("program", [name for name in COMMANDS if name not in NOT_RSF_OUT])
def test_integer_samples_give_what_floats_give(program):
    counts = np.rint(1000 * GATHER).astype(np.int16)
    as_short = stream(counts, **AXES, data_format="native_short")[: -4 * counts.size] + counts.tobytes()
    line = command(program, counts)
    assert np.array_equal(run(line, as_short).data, run(line, counts, **AXES).data)


@pytest.mark.parametrize(
    ("program", "key"),
    [
        (program, key)
        for program in COMMANDS
        for key, parameter in page_of(program).parameters.items()
        if key in ("mask", "offset") and not parameter.meaning.startswith("output")
    ],
)
def test_a_side_file_of_the_wrong_shape_is_refused(program, key):
    assert refusal(f"{command(program)} {key}={save('five.rsf', np.arange(1, 6))}", GATHER, **AXES)
