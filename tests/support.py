"""Running the installed programs through pipes, as users do, and the measures that tests share."""

import subprocess
from pathlib import Path

import numpy as np

from indri import rsf

SEPARATOR = b"\x0c\x0c\x04"


def stream(data, **keys):
    """A packed RSF stream, made without the code under test. `keys` go into the header; d1 is 0.004."""
    data = np.asarray(data)
    sizes = {f"n{number}": n for number, n in enumerate(data.shape[::-1], 1)}
    words = {**sizes, "d1": 0.004, "data_format": "native_float", "in": "stdin", **keys}
    header = " ".join(f'{k}="{v}"' if isinstance(v, str) else f"{k}={v}" for k, v in words.items())
    return header.encode() + b"\n" + SEPARATOR + data.astype(np.float32).tobytes()


def save(name, data, **keys):
    Path(name).write_bytes(stream(data, **keys))
    return name


def call(command, data=b"", **keys):
    """The finished shell command, given `data` (an array, or bytes as they are) on standard input."""
    given = data if isinstance(data, bytes) else stream(data, **keys)
    return subprocess.run(["bash", "-o", "pipefail", "-c", command], input=given, capture_output=True)


def shell(command, data=b"", **keys):
    """The standard output of a command that must succeed."""
    done = call(command, data, **keys)
    assert done.returncode == 0, done.stderr.decode()
    return done.stdout


def run(command, data=b"", **keys):
    """The RSF output of a command that must succeed, as a `Dataset`."""
    Path("result.rsf").write_bytes(shell(command, data, **keys))
    return rsf.read("result.rsf")


def refusal(command, data=b"", **keys):
    """The one line, `program: cause; remedy`, with which a command must fail."""
    done = call(command, data, **keys)
    message = done.stderr.decode()
    assert done.returncode == 1, message
    assert message.startswith("sf") and message.count("\n") == 1 and "; " in message, message
    assert "internal error" not in message, message
    return message


def misfit(truth, estimate):
    truth = np.asarray(truth, np.result_type(np.asarray(truth), np.float64))
    return np.linalg.norm(truth - estimate) / np.linalg.norm(truth)


def decibels(truth, estimate):
    return -20 * np.log10(misfit(truth, estimate))


def noise(*shape, seed=0):
    return np.random.default_rng(seed).normal(size=shape).astype(np.float32)
