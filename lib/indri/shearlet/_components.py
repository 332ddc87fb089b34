"""Which panels of a stack are components of one wavefield, and which only share a file."""

import numpy as np
from scipy import fft

from indri._core.arrays import Floats, Indices, fast_length

# Cross-spectra are summed over squares of so many wavenumbers and frequencies.
CELL = 8
# The mean squared coherence from which two panels are related.
RELATED = 0.08


def _coherence(gather: Floats) -> Floats:
    """Squared, less what chance gives, for each pair; averaged over the f-k cells where both are strong."""
    panels = gather.reshape(len(gather), -1, gather.shape[-1])
    spectra = fft.rfft2(panels, [fast_length(n) for n in panels.shape[1:]], norm="ortho").astype(
        np.complex128
    )
    spectra = np.pad(spectra, [(0, 0)] + [(0, -n % CELL) for n in spectra.shape[1:]])
    cells = spectra.reshape(len(gather), spectra.shape[1] // CELL, CELL, -1, CELL).transpose(1, 3, 0, 2, 4)
    cells = cells.reshape(-1, len(gather), CELL**2)
    cross = cells @ cells.conj().swapaxes(1, 2)
    power = np.einsum("kcc->kc", cross).real
    weights = power[:, :, None] * power[:, None]
    squares = np.square(abs(cells))
    by_chance = squares @ squares.swapaxes(1, 2)
    return ((np.square(abs(cross)) - by_chance) * np.sqrt(weights)).sum(0) / ((weights**1.5).sum(0) + 1e-300)


def related_groups(gather: Floats) -> list[Indices]:
    """The components of a (component, ..., t) gather, in groups that coherence links."""
    if len(gather) == 1:
        return [np.arange(1)]
    linked = (_coherence(gather) > RELATED) | np.eye(len(gather), dtype=bool)
    first = np.linalg.matrix_power(linked, len(gather)).argmax(1)
    return [np.flatnonzero(first == leader) for leader in np.unique(first)]
