"""Both sums of shifts against their matrix, and the coarser grid of the solver's draft."""

import numpy as np
import pytest

from indri import Axis
from indri.radon._stages import Stage, coarser_times
from indri.radon.shifts import Frequencies
from indri.radon.shifts._sum import KINDS
from support import noise


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("sizes", [(1, 1, 1), (7, 1, 5), (1, 9, 17), (40, 70, 33)])
@pytest.mark.parametrize("sharpness", [4, 8])
def test_shifts_are_a_product_with_the_phases(kind, sizes, sharpness):
    random, nu = np.random.default_rng(0), Frequencies(2.3, sizes[2], 0.4)
    x, y = np.sort(random.uniform(-1, 2, sizes[0])), np.sort(random.uniform(0.2, 1.5, sizes[1]))
    gain = np.linspace(1, 2, nu.size)
    matrix = gain * np.exp(2j * np.pi * np.outer(y, x)[..., None] * nu.values)
    shifts = kind(x, y, nu, sharpness, gain)
    for transform, phases in ((shifts.apply, matrix), (shifts.adjoint, matrix.conj().swapaxes(0, 1))):
        spectra = noise(phases.shape[1], 2 * nu.size).astype(np.float32).view(np.complex64)
        result, exact = np.empty((len(phases), nu.size), np.complex64), (phases * spectra).sum(1)
        transform(spectra, result)
        assert np.linalg.norm(result - exact) < 1.5 * np.exp(-sharpness) * np.linalg.norm(exact)


def test_a_ramp_passes_unchanged_from_a_draft_to_the_whole_panel():
    tau = Axis(50, -0.1, 0.004)
    times = coarser_times(tau, 30)
    whole = Stage(None, tau).regridded(times.coordinates.astype(np.float32)[None], times)
    assert times.n == 15 and whole[0] == pytest.approx(tau.coordinates, abs=1e-6)
