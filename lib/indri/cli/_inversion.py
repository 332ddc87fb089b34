"""The parameters that the programs built on the sparse Radon panel share."""

from typing import Any

from indri.cli._parameters import ComponentParameters, file, integer, number
from indri.cli._scan import ScanParameters
from indri.radon._recording import MOST_ITERATIONS, NITER


class InversionParameters(ScanParameters, ComponentParameters):
    mask = file("one value a trace, non-zero where live (default: all-zero traces are missing)")
    niter = integer(NITER, "iterations, each one transform both ways", least=1, most=MOST_ITERATIONS)
    misfit = number(0.0, "stop once the relative error of the fit is down to this", least=0, below=1)
    fmax = number(None, "highest frequency modelled (default: from the data)", "Hz", above=0)

    def solver_options(self) -> dict[str, Any]:
        return {"niter": self.niter, "misfit": self.misfit, "fmax": self.fmax}
