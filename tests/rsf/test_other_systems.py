"""macOS and Windows, simulated on this system by taking away what they lack."""

import os
import sys
from pathlib import Path

import numpy as np
import pytest

from indri import rsf
from support import call, noise, refusal, shell

ONE, OTHER = noise(4, 6), noise(4, 6, seed=1)
WITHOUT_PROC = """
import sys
from indri.cli import _launch
from indri.rsf import _open_files
_open_files._PROC = "/nowhere"
{more}
_launch._start(sys.argv.pop(1))
"""
F_GETPATH = """
import fcntl, os
fcntl.F_GETPATH = 50
fcntl.fcntl = lambda fd, command, room: os.readlink(f"/proc/self/fd/{fd}").encode().ljust(1024, b"\\0")
_launch._tune_linux = lambda: None
"""
WITHOUT_POSIX = """
import os, signal, sys
import matplotlib.figure, numpy as np, scipy.fft, scipy.linalg, scipy.ndimage, scipy.sparse, threadpoolctl
for name in "uname sysconf pread preadv pwrite sched_getaffinity posix_fallocate fork getuid mkfifo".split():
    vars(os).pop(name, None)
del signal.SIGPIPE, signal.SIGHUP
sys.modules.update(fcntl=None, resource=None, pwd=None, grp=None, termios=None)
import indri
for face in (indri, indri.rsf, indri.segy, indri.quaternion):
    [getattr(face, name) for name in face.__all__]
gather = indri.synth(nt=64, nx=12, nc=2)
indri.rsf.write("a.rsf", indri.qft(gather))
assert np.allclose(indri.inverse_qft(indri.rsf.read("a.rsf"))[1:3], gather, atol=1e-5)
assert indri.inverse_shearlet_transform(indri.shearlet_transform(gather[0])).shape == (12, 64)
indri.segy.write("a.sgy", gather[0], [indri.Axis(64, 0, 0.004)])
assert np.allclose(np.squeeze(indri.segy.read("a.sgy").data), gather[0], atol=1e-5)
"""


def without_proc(more=""):
    script = Path("launch.py").resolve()
    script.write_text(WITHOUT_PROC.format(more=more))
    return f"{sys.executable} {script} sfqgain tpow=0"


@pytest.fixture
def namesakes():
    """a.rsf in two folders, each of which says in=./a.rsf@."""
    for folder, samples in (("other", OTHER), ("here", ONE), ("here/sub", OTHER)):
        os.mkdir(folder)
        shell(f"cd {folder} && sfqgain tpow=0 > a.rsf", samples)


def test_a_header_in_a_subfolder_gets_its_own_samples(namesakes):
    shell(f"cd here && {without_proc()} < sub/a.rsf > sub/b.rsf")
    assert np.array_equal(rsf.read("here/sub/b.rsf").data, OTHER) and os.path.exists("here/sub/b.rsf@")


@pytest.mark.skipif(sys.platform != "linux", reason="the stand-in for F_GETPATH reads /proc")
def test_a_header_anywhere_is_found_by_f_getpath(namesakes):
    shell(f"cd here && {without_proc(F_GETPATH)} < ../other/a.rsf > b.rsf")
    assert np.array_equal(rsf.read("here/b.rsf").data, OTHER)


@pytest.mark.skipif(sys.platform != "linux", reason="other systems find the header by F_GETPATH")
def test_a_header_that_cannot_be_found_never_takes_a_namesakes_samples(namesakes):
    assert "another header" in refusal(f"cd here && {without_proc()} < ../other/a.rsf")
    assert b"another header" in call("cd here && cat sub/a.rsf | sfqgain tpow=0").stderr
    assert call("cd here && (cat a.rsf; echo d1=1) | sfqgain tpow=0").stderr == b""


def test_the_python_calls_need_nothing_that_windows_lacks():
    Path("script.py").write_text(WITHOUT_POSIX)
    shell(f"{sys.executable} script.py")
    assert rsf.read("a.rsf").data.shape == (4, 12, 64)
