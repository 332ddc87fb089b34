"""The covariance measure of Key and Smithson (1990), for a small quaternion matrix at each point of a panel.

LAPACK would take the matrices one by one, at twice their size. Here the points are the last axis, and every
step serves them all. The first axis holds a number's parts: 1 (real), 2 (complex) or 4 (quaternion).
"""

import numpy as np

from indri._core.arrays import Floats
from indri._core.threads import blocks, parallel_map
from indri.quaternion._moveout import window_sums

# Of the units 1, i, j, k, unit a times unit a ^ c is _SIGNS[a, c] times unit c.
_SIGNS = np.array([[1, 1, 1, 1], [-1, 1, -1, 1], [-1, 1, 1, -1], [-1, -1, 1, 1]], np.float32)
_PARTNERS = np.bitwise_xor.outer(np.arange(4), np.arange(4))
_CONJUGATE = np.array([1, -1, -1, -1], np.float32)
_TINY = np.float32(1e-30)
# Eigenvalues under this share of their sum are rounding errors.
_ROUNDING = 1e-5
_POINTS_A_BLOCK = 1024


def _from_right(vectors: Floats) -> Floats:
    """M such that (p q)[c] = sum_a p[a] M[a, c], for q shaped (part, row, point)."""
    parts = len(vectors)
    return vectors[_PARTNERS[:parts, :parts]] * _SIGNS[:parts, :parts, None, None]


def _outer(left: Floats, right: Floats) -> Floats:
    """left right^H."""
    return np.einsum("agn,achn->cghn", left, _from_right(right * _CONJUGATE[: len(right), None, None]))


def _tridiagonal(matrices: Floats) -> tuple[Floats, Floats]:
    """The diagonal and the squared subdiagonal of a real matrix with the same eigenvalues (Householder)."""
    diagonal, squares = [matrices[0, 0, 0]], []
    while matrices.shape[1] > 1:
        mirror, matrices = matrices[:, 1:, 0].copy(), matrices[:, 1:, 1:]
        squares.append(np.einsum("agn,agn->n", mirror, mirror))
        if matrices.shape[1] > 1:
            mirror[0, 0] += np.float32(1e-15)
            lengths = np.einsum("agn,agn->gn", mirror, mirror) + _TINY
            mirror[:, 0] *= 1 + np.sqrt(lengths.sum(axis=0) / lengths[0])
            mirror *= np.sqrt(2 / (np.einsum("agn,agn->n", mirror, mirror) + _TINY))
            image = np.einsum("aghn,achn->cgn", matrices, _from_right(mirror))
            image -= np.einsum("agn,agn->n", mirror, image) / 2 * mirror
            change = _outer(mirror, image)
            matrices = matrices - change
            matrices[0] -= change[0].swapaxes(0, 1)
            matrices[1:] += change[1:].swapaxes(1, 2)
        diagonal.append(matrices[0, 0, 0])
    return np.array(diagonal), np.array(squares)


def _pivots(diagonal: Floats, squares: Floats) -> Floats:
    """D of L D L^T, in place of `diagonal`: all positive if the eigenvalues are, and of equal product."""
    with np.errstate(all="ignore"):
        for row, square in enumerate(squares):
            diagonal[row + 1] -= square / diagonal[row]
    return diagonal


def _largest_eigenvalue(diagonal: Floats, squares: Floats) -> Floats:
    """By bisection, for eigenvalues from 0 to 1."""
    largest = np.zeros_like(diagonal[0])
    for bit in range(1, 24):
        step = np.float32(0.5**bit)
        largest += step * ~(_pivots(largest + step - diagonal, squares) > 0).all(axis=0)
    return largest


def covariance_measure(stacks: Floats, live: Floats, noise: Floats, nb: int) -> Floats:
    """(l_1 - n) / n log(arithmetic mean / geometric mean of l), where n is the mean of l_2, l_3, ...

    The l are the eigenvalues of sum B B^H + `noise` I, summed over `nb` samples on each side, for the
    (group, tau, v, component) partial stacks B. Only `live[tau, v]` groups are not zero; the others are
    left out, and the measure falls in proportion.
    """
    groups, nt, nv, components = stacks.shape
    # Pairs (i, j) multiply as complex numbers do, and triples are pure quaternions.
    numbers = np.zeros((nv, 4 if components == 3 else components, groups, nt), np.float32)
    numbers[:, -components:] = stacks.transpose(2, 3, 0, 1)
    total = window_sums(np.einsum("gtvc,gtvc->tv", stacks, stacks), nb) + _TINY

    def reduce(velocity: int, times: slice) -> tuple[Floats, Floats]:
        first = max(times.start - nb, 0)
        vectors = numbers[velocity, ..., first : times.stop + nb]
        sums = np.moveaxis(window_sums(np.moveaxis(_outer(vectors, vectors), -1, 0), nb), 0, -1)
        return _tridiagonal(
            sums[..., times.start - first : times.stop - first] / total[times, velocity].copy()
        )

    def measure(velocities: slice) -> Floats:
        pieces = [
            reduce(velocity, times)
            for velocity in range(velocities.start, velocities.stop)
            for times in blocks(nt, 2 * _POINTS_A_BLOCK)
        ]
        diagonal, squares = (np.concatenate(part, axis=1) for part in zip(*pieces, strict=True))
        count = live[:, velocities].T.ravel()
        load = np.clip(noise[:, velocities] / total[:, velocities].clip(1e-20), _ROUNDING, 1e6).T.ravel()
        largest = _largest_eigenvalue(diagonal, squares)
        rest = np.maximum(diagonal.sum(axis=0) - largest, 0) / np.maximum(count - 1, 1)
        # In units of the load, an empty group's eigenvalue is 1 and adds nothing to the logarithm.
        logs = np.log(np.fmax(_pivots(diagonal / load + 1, squares / load**2), 1)).sum(axis=0)
        spread = count * np.log1p(diagonal.sum(axis=0) / (np.maximum(count, 1) * load)) - logs
        return np.maximum(largest - rest, 0) / (rest + load) * np.maximum(spread, 0) * (count > 1) / groups

    panel = np.concatenate(parallel_map(measure, blocks(nv, 8 * _POINTS_A_BLOCK // nt)))
    return panel.reshape(nv, nt).T
