"""The parameters, the check and the report that the programs built on the sparse Radon panel share."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from indri.cli import ComponentParameters, Job, Layout, file, integer, number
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


def misfit_words(misfits: ArrayLike) -> str:
    """For the report, from each gather's misfit."""
    if len(values := np.ravel(misfits)) == 1:
        return f"misfit {values[0]:.3g}"
    mean = values.sum() / max(np.count_nonzero(values), 1)
    return f"mean misfit {mean:.3g}, worst {values.max():.3g} in gather {values.argmax() + 1}"
