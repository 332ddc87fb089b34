"""The strongest right singular vectors of a large matrix, without decomposing all of it."""

import numpy as np

from indri._core.arrays import Array, hermitian

# Lanczos's method pays where a matrix has this many columns for each vector of a block.
_LEAST_BLOCKS = 20
_SPARE = 2
# Of the weakest value that is wanted, or of the strongest where that one is mere rounding.
_TOLERANCE, _ROUNDING = 1e-7, 1e-14


def strongest_vectors(matrices: Array, count: int) -> Array:
    """(batch, column, count) for real or complex (batch, row, column) matrices in double precision."""
    if matrices.shape[-1] < _LEAST_BLOCKS * (count + _SPARE):
        return np.linalg.eigh(hermitian(matrices) @ matrices)[1][..., -count:]
    return np.stack([_block_lanczos(matrix, count) for matrix in matrices])


def _block_lanczos(matrix: Array, count: int) -> Array:
    """Ritz vectors of M^H M, in a Krylov space that grows by blocks until their residuals vanish.

    Blocks are needed because a quaternion matrix has each singular value twice.
    """
    columns, width = matrix.shape[1], count + _SPARE
    basis = images = np.empty((0, columns), matrix.dtype)
    block, next_check = np.random.default_rng(0).standard_normal((width, columns)).astype(matrix.dtype), 0.0
    while len(basis) + width <= columns:
        # Twice, since what is left of a nearly dependent block is rounding, which points anywhere.
        for _ in range(2):
            block = np.linalg.qr((block - (block.conj() @ basis.T).conj() @ basis).T)[0].T
        basis = np.vstack([basis, block])
        block = ((block @ matrix.T).conj() @ matrix).conj()
        images = np.vstack([images, block])
        if len(basis) >= next_check:
            next_check = 1.4 * len(basis)
            values, mixes = np.linalg.eigh(basis.conj() @ images.T)
            values, mixes = values[-count:], mixes[:, -count:]
            vectors = basis.T @ mixes
            residual = np.linalg.norm(images.T @ mixes - vectors * values, axis=0).max()
            if residual <= max(_TOLERANCE * values[0], _ROUNDING * values[-1]):
                return vectors
    return np.linalg.eigh(hermitian(matrix) @ matrix)[1][:, -count:]
