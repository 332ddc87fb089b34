"""The covariance measure of Key and Smithson (1990), for a small quaternion matrix at each point of a panel.

LAPACK would take the matrices one by one, at twice their size. Here the points are the last axis, and every
step serves them all. The first axis holds a number's parts: 1 (real), 2 (complex) or 4 (quaternion).
"""

import numpy as np

from indri._core.arrays import TINY, Floats
from indri._core.threads import blocks, parallel_map
from indri._core.traces import window_sums
from indri.quaternion import pack

# Of the units 1, i, j, k, unit a times unit a ^ c is _SIGNS[a, c] times unit c.
_SIGNS = np.array([[1, 1, 1, 1], [-1, 1, -1, 1], [-1, 1, 1, -1], [-1, -1, 1, 1]], np.float32)
_PARTNERS = np.bitwise_xor.outer(np.arange(4), np.arange(4))
_CONJUGATE = np.array([1, -1, -1, -1], np.float32)
# Eigenvalues under this share of their mean are rounding errors.
_ROUNDING = 1e-5
_POINTS_A_BLOCK, _VELOCITIES_A_BLOCK = 2048, 13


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
            lengths = np.einsum("agn,agn->gn", mirror, mirror) + TINY
            mirror[:, 0] *= 1 + np.sqrt(lengths.sum(axis=0) / lengths[0])
            mirror *= np.sqrt(2 / (np.einsum("agn,agn->n", mirror, mirror) + TINY))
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
    """By bisection, for eigenvalues from 0 to the order of the matrix."""
    largest = np.zeros_like(diagonal[0])
    for bit in range(1, 24):
        step = np.float32(len(diagonal) * 0.5**bit)
        largest += step * ~(_pivots(largest + step - diagonal, squares) > 0).all(axis=0)
    return largest


def covariance_measure(stacks: Floats, loads: Floats, nb: int, balance: bool, weighted: bool) -> Floats:
    """(l_1 - n) / n log(arithmetic mean / geometric mean of l), where n is the mean of l_2, l_3, ...

    Unless `weighted`, the logarithm is left out. The l are the eigenvalues of sum B B^H + diag(loads),
    summed over `nb` samples on each side, for the (tau, v, group, component) partial stacks B. `balance`
    first scales that matrix to a unit diagonal. Groups whose (tau, v, group) load is zero are empty: they are
    left out, and the measure falls in proportion.
    """
    nt, nv, groups, components = stacks.shape
    # Pairs (i, j) multiply as complex numbers do, and triples are pure quaternions.
    by_part = stacks.transpose(3, 2, 0, 1)
    numbers = pack(by_part) if components == 3 else np.ascontiguousarray(by_part)
    loads = np.ascontiguousarray(loads.transpose(2, 0, 1))
    counts = np.count_nonzero(loads, axis=0).astype(np.float32)
    each = np.arange(groups)

    def reduce(times: slice, velocities: slice) -> tuple[Floats, Floats]:
        first = max(times.start - nb, 0)
        vectors = numbers[:, :, first : times.stop + nb, velocities]
        products = _outer(*[vectors.reshape(len(vectors), groups, -1)] * 2)
        by_time = np.moveaxis(products.reshape(*products.shape[:3], *vectors.shape[2:]), 3, 0)
        sums = np.moveaxis(window_sums(by_time, nb)[times.start - first : times.stop - first], 0, 3)
        matrices = sums.reshape(*products.shape[:3], -1)
        load = loads[:, times, velocities].reshape(groups, -1)
        power = matrices[0, each, each] + load
        # Either way the eigenvalues of the live groups average 1, and those of the empty ones are 1.
        level = power if balance else power.sum(axis=0) / counts[times, velocities].ravel().clip(1)
        scale = 1 / np.sqrt(level + TINY)
        matrices *= scale[:, None] * scale if balance else scale**2
        matrices[0, each, each] = np.where(load > 0, power * scale**2, 1) + np.float32(_ROUNDING)
        return _tridiagonal(matrices)

    def measure(velocities: slice) -> Floats:
        span = _POINTS_A_BLOCK // (velocities.stop - velocities.start)
        pieces = [reduce(times, velocities) for times in blocks(nt, max(span, 4 * nb))]
        diagonal, squares = (np.concatenate(part, axis=1) for part in zip(*pieces, strict=True))
        count = counts[:, velocities].ravel()
        largest = _largest_eigenvalue(diagonal, squares)
        rest = (count * np.float32(1 + _ROUNDING) - largest) / np.maximum(count - 1, 1)
        rest = rest.clip(_ROUNDING)
        ratio = (largest / rest - 1).clip(0) * (count > 1)
        if not weighted:
            return np.asarray(ratio * count / groups).reshape(nt, -1)
        logs = np.log(np.fmax(_pivots(diagonal, squares), _ROUNDING) / np.float32(1 + _ROUNDING)).sum(axis=0)
        return (ratio * (-logs).clip(0) / groups).reshape(nt, -1)

    return np.hstack(parallel_map(measure, blocks(nv, _VELOCITIES_A_BLOCK)))
