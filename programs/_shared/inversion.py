"""The parameters, the check and the report that the programs built on the sparse Radon panel share."""

from typing import Any

import numpy as np

from indri import Axis
from indri.cli import ComponentParameters, Doubles, Job, Layout, file, integer, number
from indri.radon import MOST_ITERATIONS, NITER

from .scans import ScanParameters

# The solver holds about this many arrays of a panel's size.
_COPIES = 10


class InversionParameters(ScanParameters, ComponentParameters):
    mask = file("one value a trace, non-zero where live (default: all-zero traces are missing)")
    niter = integer(NITER, "iterations, each one transform both ways", least=1, most=MOST_ITERATIONS)
    misfit = number(0.0, "stop once the relative error of the fit is down to this", least=0, below=1)
    fmax = number(None, "highest frequency modelled (default: from the data)", "Hz", above=0)

    def solver_options(self) -> dict[str, Any]:
        return {"niter": self.niter, "misfit": self.misfit, "fmax": self.fmax}


def require_panels(job: Job, layout: Layout, columns: int) -> None:
    """Refuse a scan of more columns than the solver has memory for."""
    job.require_memory(4 * _COPIES * layout.shape[0] * columns * layout.time.n, "the inversion of one gather")


class Misfits:
    """An output of `Job.run` that keeps each gather's misfit, and any figures after it, for the report."""

    def __init__(self, count: int) -> None:
        self.axes: tuple[Axis, ...] = (Axis(count),)
        self._rows: list[Doubles] = []

    def write(self, figures: Any) -> None:
        self._rows.append(np.array(figures, np.float64, ndmin=1))

    @property
    def columns(self) -> Doubles:
        return np.transpose(self._rows)

    def __str__(self) -> str:
        if len(values := self.columns[0]) == 1:
            return f"misfit {values[0]:.3g}"
        mean = values.sum() / max(np.count_nonzero(values), 1)
        return f"mean misfit {mean:.3g}, worst {values.max():.3g} in gather {values.argmax() + 1}"
