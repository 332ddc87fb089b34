"""A line of gathers: who works on it, and how warnings and failures name a gather."""

import os
import time
import warnings
from functools import partial

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import indri
from indri import IndriError
from indri._core.errors import warn
from indri._core.ranges import numbered
from indri.cli import _workers
from indri.cli._loop import Task, results_of
from indri.cli._memory import Memory
from support import call, noise, refusal, run


def line(work, count, megabytes=None, threads=2, locked=False):
    tasks = (Task((np.full(1, number),)) for number in range(1, count + 1))
    with indri.use_threads(threads):
        outcomes = _workers.on_this_machine(work, tasks, count, count, Memory(megabytes), locked)
        return [result for (result,) in results_of(outcomes, count, "gather", lambda _: None)]


@pytest.fixture
def eager_to_fork(monkeypatch):
    if not _workers._can_fork():
        pytest.skip("processes are used on Linux only")
    monkeypatch.setattr(_workers, "_TRIAL_SECONDS", 0)
    monkeypatch.setattr(_workers, "_LEAST_SECONDS_LEFT", 0)


def number_and_process(number, last_words=None):
    time.sleep(0.001)
    if last_words and number[0] == 25:
        last_words()
    return np.array([number[0], os.getpid()])


@pytest.mark.parametrize("megabytes", [None, 500])
def test_a_long_line_moves_to_processes_and_keeps_its_order(eager_to_fork, monkeypatch, megabytes):
    monkeypatch.setattr(_workers, "held_bytes", lambda: 50_000_000)
    monkeypatch.setattr(_workers, "peak_bytes", lambda: 100_000_000)
    numbers, processes = np.transpose(line(number_and_process, 40, megabytes))
    assert numbers.tolist() == list(range(1, 41))
    assert processes[0] == os.getpid() != processes[-1]


@pytest.mark.parametrize("locked", [False, True])
def test_much_data_stay_on_threads_unless_the_work_holds_the_lock(eager_to_fork, monkeypatch, locked):
    monkeypatch.setattr(_workers, "_MOST_BYTES_A_SECOND", 1)
    assert (line(number_and_process, 40, locked=locked)[-1][1] != os.getpid()) == locked


def test_work_that_nearly_fills_the_memory_stays_in_one_process(eager_to_fork, monkeypatch):
    monkeypatch.setattr(_workers, "held_bytes", lambda: 50_000_000)
    monkeypatch.setattr(_workers, "peak_bytes", lambda: 250_000_000)
    numbers, processes = np.transpose(line(number_and_process, 40, 500))
    assert numbers.tolist() == list(range(1, 41)) and set(processes) == {os.getpid()}


def test_a_failure_in_a_process_names_its_gather(eager_to_fork):
    def refuse():
        raise IndriError("cause; remedy")

    with pytest.raises(IndriError, match=r"^gather 25 of 40: cause; remedy"):
        line(partial(number_and_process, last_words=refuse), 40)


def test_a_killed_process_is_one_error(eager_to_fork):
    parent = os.getpid()
    with pytest.raises(IndriError, match="worker was killed"):
        line(partial(number_and_process, last_words=lambda: os.getpid() == parent or os._exit(9)), 40)


def test_warnings_name_their_gathers():
    def doubtful(number):
        if number[0] in (3, 4, 5, 9):
            warn("doubt")
        if number[0] > 10:
            warn(f"figure {number[0]}")
        return number

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        line(doubtful, 30)
    assert [str(warning.message) for warning in caught] == [
        "gather 3: doubt",
        *(f"gather {number}: figure {number}" for number in range(11, 20)),
        "gathers 4-5, 9: as for gather 3",
        "gathers 20-30: further warnings are not shown",
    ]


@given(st.sets(st.integers(1, 40), min_size=1))
def test_a_list_of_gathers_accounts_for_each(numbers):
    shown, _, rest = numbered("gather", numbers).split(" ", 1)[1].partition(" and ")
    runs = [[int(end) for end in run.split("-")] for run in shown.split(", ")]
    listed = [number for run in runs for number in range(run[0], run[-1] + 1)]
    assert listed == sorted(numbers)[: len(listed)]
    assert len(listed) + int(rest.removesuffix(" more") or 0) == len(numbers)


def test_one_nan_names_its_gather_and_need_not_lose_the_line():
    spoilt = noise(6, 8, 16)
    spoilt[4, 7, 5] = np.nan
    assert "trace 40 (gather 5)" in refusal("sfqgain tpow=1", spoilt)
    assert b"gather 5: 1 of the samples" in call("sfqgain tpow=1 nan=zero", spoilt).stderr
    assert np.array_equal(
        run("sfqgain tpow=1 nan=zero", spoilt).data, run("sfqgain tpow=1", np.nan_to_num(spoilt)).data
    )
