"""The error and the time of one way to sum one gather."""

import time
import warnings
from typing import Any, NamedTuple

import numpy as np

import indri

# The relative error up to which two panels count as the same.
SAME = 0.05

# Butterflies that are too small are tried on purpose, to measure their error.
warnings.filterwarnings("ignore", "N=", indri.IndriWarning)


class Run(NamedTuple):
    seconds: float
    error: float

    def __str__(self) -> str:
        return f"{self.seconds:.3f} s, error {self.error:.2%}"


class Trial:
    """A gather with its time, offset and slowness axes, and its exact panel up to `fmax`."""

    def __init__(self, data: np.ndarray, *axes: indri.Axis | np.ndarray, fmax: float) -> None:
        self.data, self.axes, self.fmax = data, axes, fmax
        self.exact = self.panel(method="direct", tol=0.001)

    def panel(self, **options: Any) -> np.ndarray:
        options.setdefault("fmax", self.fmax)
        return indri.HyperbolicRadon(*self.axes, reuse=False, **options).adjoint(self.data)

    def run(self, repeats: int = 1, **options: Any) -> Run:
        """The least CPU time of one thread, for a new plan and its first use."""
        seconds = []
        with indri.use_threads(1):
            for _ in range(repeats):
                start = time.process_time()
                panel = self.panel(**options)
                seconds.append(time.process_time() - start)
        return Run(min(seconds), float(np.linalg.norm(panel - self.exact) / np.linalg.norm(self.exact)))
