"""What every program does when things go wrong, shown on sfqft."""

import os
import pty
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest

from indri import rsf
from support import call, noise, refusal, run, save, shell, stream

LINE = noise(5, 3, 6, 8)


def on_terminal(command, stream_name):
    ours, theirs = pty.openpty()
    streams = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    done = subprocess.run(command, shell=True, **{**streams, stream_name: theirs})
    os.close(ours), os.close(theirs)
    return done


def test_a_bare_call_on_a_terminal_shows_the_page():
    done = on_terminal("sfqft", "stdin")
    assert done.returncode == 0 and done.stdout == shell("sfqft --help")
    assert b"side=left" in done.stdout and b"EXAMPLES" in done.stdout


def test_samples_are_not_sent_to_a_terminal():
    done = on_terminal(f"sfqft < {save('a.rsf', LINE)}", "stdout")
    assert done.returncode == 1 and b"terminal" in done.stderr


def test_threads_do_not_change_the_result():
    assert np.array_equal(run("sfqft threads=1", LINE).data, run("sfqft threads=3", LINE).data)


def test_integer_samples_are_taken_as_numbers():
    rsf.write("a.rsf", np.arange(12).reshape(3, 4))
    assert np.allclose(run("sfqft < a.rsf | sfqft inv=y").data, np.arange(12).reshape(3, 4), atol=1e-5)


def test_a_bad_sample_is_located():
    data = LINE.copy()
    data[1, 2, 3, 4] = np.inf
    assert f"sample 5 of trace {18 + 12 + 4} " in refusal("sfqft", data)


def test_a_result_past_single_precision_is_refused():
    assert b"single precision" in call("sfqft", np.full((8, 8), 3e38)).stderr


def test_a_gather_over_the_memory_limit_is_refused_before_it_is_read():
    assert "memory=" in refusal("sfqft", stream(LINE, n1=10**12))


@pytest.mark.parametrize("options", ["", "out=stdout"])
def test_a_failure_midway_leaves_nothing_and_replaces_nothing(options):
    Path("b.rsf@").write_text("earlier")
    refusal(f"sfqft threads=1 {options} > b.rsf", stream(LINE)[:-4])
    assert sorted(os.listdir()) == ["b.rsf", "b.rsf@"]
    assert Path("b.rsf").read_text() == "" and Path("b.rsf@").read_text() == "earlier"


@pytest.mark.parametrize("program", ["sfscore reference=a.rsf", "sfqft threads=1 out=stdout"])
def test_a_failure_spares_what_other_jobs_added_to_its_file(program):
    line = noise(8, 3, 100, 1000)
    save("a.rsf", line)
    with open("log", "ab", 0) as log:
        log.write(b"first")
        job = subprocess.Popen(program, shell=True, stdin=subprocess.PIPE, stdout=log, stderr=subprocess.PIPE)
        # More than a pipe holds, so the program is at work when this returns.
        job.stdin.write(stream(line)[:-4])
        log.write(b"second")
        job.communicate()
    assert job.returncode == 1 and b"second" in Path("log").read_bytes()


def test_a_failure_takes_back_only_its_own_part_of_a_file():
    call("{ echo before; sfqft threads=1 out=stdout; echo after; } > log", stream(LINE)[:-4])
    assert Path("log").read_text() == "before\nafter\n"


def test_a_failure_restores_side_files_that_were_put_in_place_early():
    shell("sftosegy > a.sgy", noise(400, 100))
    for name in ("t.rsf", "t.rsf@"):
        Path(name).write_text("earlier")
    refusal("sffromsegy tape=a.sgy tfile=t.rsf mask=m.rsf > /dev/full")
    assert sorted(os.listdir()) == ["a.sgy", "t.rsf", "t.rsf@"]
    assert Path("t.rsf").read_text() == Path("t.rsf@").read_text() == "earlier"


@pytest.mark.parametrize(
    "name", ["\u0646\u06cc\u0645\u200c\u0641 a\xa0b", "\u5730\u9707\u3000$x", "caf\udce9"]
)
def test_names_in_any_script(name):
    shell(f"sfqft > '{name}.rsf' && sfqft inv=y < '{name}.rsf' > back.rsf", LINE)
    assert np.allclose(rsf.read("back.rsf").data, LINE, atol=1e-5)


def test_an_inputs_binary_is_never_overwritten():
    rsf.write("a.rsf", LINE)
    assert "destroy" in refusal("cp a.rsf copy.rsf; sfqft < copy.rsf > a.rsf")
    assert np.array_equal(rsf.read("copy.rsf").data, LINE)


def test_a_full_disk_is_one_line_and_leaves_nothing():
    assert "cannot write" in refusal("ulimit -f 1; sfqft > b.rsf", LINE)
    assert os.listdir() == ["b.rsf"] and Path("b.rsf").read_text() == ""


def test_a_closed_pipe_ends_the_program_quietly():
    done = call("sfqft | head -c 10", noise(3, 400, 1000))
    assert done.returncode == 128 + signal.SIGPIPE and done.stderr == b""


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_an_interrupt_leaves_nothing(number):
    with open("b.rsf", "wb") as output:
        program = subprocess.Popen(
            "sfqft",
            stdin=subprocess.PIPE,
            stdout=output,
            stderr=subprocess.PIPE,
            preexec_fn=lambda: signal.signal(number, signal.SIG_DFL),
        )
    with program:
        program.stdin.write(stream(LINE)[:-4])
        program.stdin.flush()
        while len(os.listdir()) < 2 and program.poll() is None:
            time.sleep(0.05)
        time.sleep(0.05)
        program.send_signal(number)
        assert program.wait() == -number and program.stderr.read().count(b"\n") == 1
    assert os.listdir() == ["b.rsf"] and Path("b.rsf").read_text() == ""


def test_sfomp_splits_and_joins_the_gathers(madagascar):
    rsf.write("a.rsf", LINE)
    shell("OMP_NUM_THREADS=2 sfomp sfqft < a.rsf > b.rsf")
    assert np.array_equal(rsf.read("b.rsf").data, run("sfqft < a.rsf").data)


def test_a_file_that_the_same_pipe_is_still_writing_is_not_read_stale():
    rsf.write("mask.rsf", np.ones(400))
    command = "sfdegrade perc=50 mask=mask.rsf | sfqpocs mask=mask.rsf"
    assert b"still being written" in call(command, noise(3, 400, 1000)).stderr
