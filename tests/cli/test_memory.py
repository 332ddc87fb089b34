"""`memory=` and the limits of a container, whose files are simulated."""

import os
from pathlib import Path

import numpy as np
import pytest

from indri._core import machine
from indri.cli._memory import Memory
from support import noise, refusal, run, save


@pytest.fixture
def container(monkeypatch, tmp_path):
    """A function that writes the kernel's files, from a mapping of paths to text."""

    def build(membership, files):
        for name, text in {"membership": membership, **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(text)
        machine.machine_memory.cache_clear(), machine.machine_cores.cache_clear()

    monkeypatch.setattr(machine, "_MEMBERSHIP", str(tmp_path / "membership"))
    monkeypatch.setattr(machine, "_CGROUPS", str(tmp_path))
    yield build
    machine.machine_memory.cache_clear(), machine.machine_cores.cache_clear()


@pytest.mark.parametrize(
    ("membership", "files"),
    [
        ("0::/\n", {"memory.max": "400000000\n", "cpu.max": "50000 100000\n"}),
        (
            "0::/slurm/job/step\n",
            {
                "slurm/job/step/memory.max": "max",
                "slurm/job/memory.max": "400000000",
                "slurm/job/step/cpu.max": "max 100000",
                "slurm/cpu.max": "100000 100000",
            },
        ),
        (
            "4:memory:/docker/a1\n2:cpu,cpuacct:/docker/a1\n",
            {
                "memory/memory.limit_in_bytes": "400000000",
                "cpu,cpuacct/cpu.cfs_quota_us": "100000",
                "cpu,cpuacct/cpu.cfs_period_us": "100000",
            },
        ),
    ],
    ids=["container", "batch job", "version 1"],
)
def test_a_control_group_limits_memory_and_cores(container, membership, files):
    container(membership, files)
    assert (machine.machine_memory(), machine.machine_cores()) == (4e8, 1)
    assert Memory(None).limit == 1e8 and Memory(9000).ceiling < 4e8


def test_a_group_with_no_limit_changes_nothing(container):
    container(
        "1:cpu:/\n0::/\n", {"memory.max": "max", "cpu/cpu.cfs_quota_us": "-1", "cpu/cpu.cfs_period_us": "9"}
    )
    assert machine.machine_memory() == os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")


def test_work_that_outgrows_the_limit_stops_with_one_line_and_replaces_nothing():
    save("a.rsf", np.tile(noise(3, 50, 1000), (1, 80, 1)))
    Path("b.rsf@").write_text("earlier")
    assert "more than memory=120 MB" in refusal("sfqft memory=120 < a.rsf > b.rsf")
    assert sorted(os.listdir()) == ["a.rsf", "b.rsf", "b.rsf@"] and Path("b.rsf@").read_text() == "earlier"


def test_a_tight_limit_changes_no_result():
    line = noise(7, 3, 20, 64)
    for limit in (1, 300):
        assert np.array_equal(run(f"sfqft memory={limit} threads=3", line).data, run("sfqft", line).data)
