"""Real Dask processes on loopback."""

import os
import signal
import socket
import subprocess
import time

import numpy as np
import pytest

from commands import AXES, COMMANDS, GATHER, command
from indri import IndriError, IndriWarning
from indri.cli import Task
from indri.cli._help import page_of
from support import SEPARATOR, call, noise, refusal, run, stream

distributed = pytest.importorskip("distributed", reason="needs the cluster extra")

LINE = noise(40, 3, 32, 128)
LOOPBACK = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(n_workers=2, threads_per_worker=1, **LOOPBACK) as cluster,
        distributed.Client(cluster) as client,
    ):
        yield client


def test_a_local_cluster_gives_the_same_result_and_says_nothing():
    done = call("sfqft cluster=local threads=2", LINE)
    assert done.returncode == 0 and done.stderr == b""
    assert done.stdout.split(SEPARATOR, 1)[1] == run("sfqft", LINE).data.tobytes()


def test_blocks_of_one_volume_go_to_the_workers(client):
    volume = noise(3, 12, 12, 64) * (noise(12, 12, 1) > -0.5)
    remote = run(f"sfqpocs block=8 cluster={client.scheduler.address}", volume)
    assert np.allclose(remote.data, run("sfqpocs block=8", volume).data, atol=1e-4)


@pytest.mark.parametrize("program", [name for name in COMMANDS if "cluster" in page_of(name).parameters])
def test_every_program_gives_its_local_result(client, program):
    line = np.stack([GATHER, GATHER[:, ::-1]])
    line[:, :, 4] = 0
    local = run(command(program), line, **AXES).data
    remote = run(f"{command(program)} cluster={client.scheduler.address}", line, **AXES).data
    assert np.allclose(remote, local, atol=1e-4 * np.abs(local).max())


def test_errors_on_a_worker_reach_the_user(client):
    assert "direction" in refusal(f"sfqft mu=0,0,0 cluster={client.scheduler.address}", LINE)


def test_an_unreachable_scheduler_is_one_line():
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        assert "no Dask scheduler" in refusal(
            f"sfqft cluster=tcp://127.0.0.1:{unused.getsockname()[1]}", LINE
        )


def test_the_loss_of_the_last_worker_is_told_and_ends_the_wait(monkeypatch):
    from indri.cli import _cluster

    monkeypatch.setattr(_cluster, "_PATIENCE_SECONDS", 1)
    monkeypatch.setattr(_cluster.logging, "disable", lambda level: None)
    with distributed.LocalCluster(n_workers=1, processes=False, protocol="tcp", **LOOPBACK) as cluster:

        def tasks():
            cluster.scale(0)
            while cluster.scheduler.workers:
                time.sleep(0.05)
            yield Task((np.ones(1),))

        with pytest.warns(IndriWarning, match="last worker"), pytest.raises(IndriError, match="came back"):
            list(_cluster.on_cluster(np.negative, tasks(), 1, cluster.scheduler_address))


def test_a_worker_killed_midway_changes_nothing(client, tmp_path):
    (tmp_path / "line.rsf").write_bytes(stream(LINE))
    victim = next(iter(client.run(os.getpid).values()))
    command = f"sfqft cluster={client.scheduler.address} < line.rsf"
    with subprocess.Popen(command, shell=True, stdout=subprocess.PIPE) as program:
        # The output is larger than a pipe holds, so the program is still at work with tasks in flight.
        first = program.stdout.read(200_000)
        os.kill(victim, signal.SIGKILL)
        written = first + program.stdout.read()
    assert program.returncode == 0
    assert written.split(SEPARATOR, 1)[1] == run("sfqft", LINE).data.tobytes()
