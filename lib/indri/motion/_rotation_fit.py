"""The rotation that takes one record of particle motion onto another, and how well it is known."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats, fast_length
from indri._core.traces import refined_peak
from indri.quaternion import conjugate, multiply

# Eigenvalues this close, of records with unit energy, differ only by the rounding of their samples.
_DEGENERATE = 1e-6
# A turn with a greater standard error, in radians, could come from noise alone.
_ARBITRARY = 0.35
_TINY = 1e-300


class Fit(NamedTuple):
    """One value, or one column, a group of traces."""

    quaternion: Doubles
    error: Doubles  # Radians; pi where some turn is arbitrary.
    correlation: Doubles
    samples: Doubles
    delay: Doubles
    mirrored: Bools


def rotation_matrices(quaternion: Doubles) -> Doubles:
    """(..., 3, 3) matrices of v -> q v q*, for unit quaternions (4, ...)."""
    q = quaternion[..., None]
    basis = np.eye(4)[:, 1:].reshape(4, *[1] * (quaternion.ndim - 1), 3)
    return np.moveaxis(multiply(multiply(q, basis), conjugate(q))[1:], 0, -2)


def _unit_energy(groups: Floats | Doubles) -> Doubles:
    """Without each trace's mean, which is the instrument's, and so that gains do not matter."""
    centred = groups - groups.mean(axis=-1, keepdims=True, dtype=np.float64)
    centred /= np.sqrt(np.einsum("gxct,gxct->g", centred, centred) + _TINY)[:, None, None, None]
    return centred


def _horn_matrices(s: Doubles, parts: list[int]) -> Doubles:
    """N such that q^T N q = sum v . (q u q*) for q with these parts, from s = sum u v^T (Horn, 1987)."""
    trace = np.trace(s, axis1=1, axis2=2)
    n = np.empty((len(s), 4, 4))
    n[:, 0, 0] = trace
    n[:, 0, 1:] = n[:, 1:, 0] = _axial(s)
    n[:, 1:, 1:] = s + s.mT - trace[:, None, None] * np.eye(3)
    return n[:, parts][:, :, parts]


def _synchronise(u: Doubles, v: Doubles, parts: list[int], lag: int) -> tuple[Doubles, Doubles]:
    """v with each trace moved to where some rotation of u fits it best, and the mean delay of each group."""
    nt, length = u.shape[-1], fast_length(u.shape[-1] + lag + 1)
    own, other = np.fft.rfft(u, length), np.fft.rfft(v, length)
    lags = np.arange(-lag - 1, lag + 2)
    s = np.fft.irfft(own[:, :, :, None] * other[:, :, None].conj(), length)[..., lags]
    matrices = _horn_matrices(np.moveaxis(s, -1, 2).reshape(-1, 3, 3), parts)
    fits = np.linalg.eigvalsh(matrices)[:, -1].reshape(*u.shape[:2], -1)
    live = u.any(axis=(2, 3))
    delays = (refined_peak(np.moveaxis(fits, -1, 0)) + lags[0]).clip(-lag, lag) * live
    moved = other * np.exp(-2j * np.pi * np.fft.rfftfreq(length) * delays[..., None, None])
    return np.fft.irfft(moved, length)[..., :nt], delays.sum(axis=1) / np.maximum(live.sum(axis=1), 1)


def _axial(matrices: Doubles) -> Doubles:
    """(group, 3, ...) cross products a x b, from outer products (group, 3, 3, ...) a b^T."""
    return (matrices - matrices.swapaxes(1, 2))[:, (1, 2, 0), (2, 0, 1)]


def _coincidence(turned: Doubles, residual: Doubles) -> Doubles:
    """How many times stronger the residual is where the motion is, than if it were spread evenly in time."""
    own, left = turned @ turned.mT, residual @ residual.mT
    even = np.einsum("gxii,gxjj->g", own, left) - np.einsum("gxij,gxij->g", own, left)
    actual = np.square(np.cross(turned, residual, axis=2)).sum(axis=(1, 2, 3))
    return turned.shape[-1] * actual / np.maximum(even, 1e-30)


def _torque_covariance(turned: Doubles, residual: Doubles) -> Doubles:
    """The covariance (group, 3, 3) of the torque sum_t turned x residual, which the best rotation makes zero.

    By Parseval's theorem the torque is a sum over frequencies, whose terms are independent for stationary
    noise of any colour. Summing over traces first allows for noise that they share.
    """
    u, r = np.fft.rfft(turned, norm="ortho"), np.fft.rfft(residual, norm="ortho")
    torques = 2 * _axial(np.einsum("gxif,gxjf->gijf", u.conj(), r).real)
    return torques @ torques.mT * _coincidence(turned, residual)[:, None, None]


def fit_rotations(data: Floats, reference: Floats, free: list[int], lag: int) -> Fit:
    """One rotation for each of (group, trace, 3, t), about the axes `free`: one of 0 to 2, or all.

    The quaternion is the top eigenvector e1 of Horn's matrix. Each other eigenvector e_m stands for a
    further turn about the axis e_m e1*, which the data resist with a stiffness (l_1 - l_m) / 2: the
    standard error of that turn is the torque's over the stiffness.
    """
    moved = np.ones((3, 1), np.float32) if len(free) == 3 else 1 - np.eye(3, dtype=np.float32)[:, free]
    both = (data * moved).any(axis=(2, 3), keepdims=True) & (reference * moved).any(
        axis=(2, 3), keepdims=True
    )
    u, v = _unit_energy(data * (moved * both)), _unit_energy(reference * (moved * both))
    parts, delay = [0] + [1 + axis for axis in free], np.zeros(len(u))
    if lag:
        v, delay = _synchronise(u, v, parts, lag)
        v = _unit_energy(v)
    s = (u @ v.mT).sum(axis=1)
    values, vectors = np.linalg.eigh(_horn_matrices(s, parts))
    candidates = np.zeros((4, len(s), len(parts)))
    candidates[parts] = vectors.swapaxes(0, 1)
    best, correlation = candidates[..., -1], values[:, -1]

    turned = rotation_matrices(best)[:, None] @ u
    covariance = _torque_covariance(turned, v - correlation[:, None, None, None] * turned)
    axes = multiply(candidates[..., :-1], conjugate(best)[..., None])[1:]
    variances = np.einsum("igm,gij,jgm->gm", axes, covariance, axes).clip(0)
    stiffness = (values[:, -1:] - values[:, :-1]) / 2
    errors = np.sqrt(variances) / np.maximum(stiffness, _DEGENERATE)
    arbitrary = (stiffness < _DEGENERATE) | (errors > _ARBITRARY)

    # Of the rotations that fit equally well, the smallest is the one nearest the identity.
    smallest = best * best[0] + (candidates[..., :-1] * (candidates[0, :, :-1] * arbitrary)).sum(axis=-1)
    length = np.linalg.norm(smallest, axis=0)
    quaternion = np.where(length > _DEGENERATE, smallest / (length + _TINY), best)

    misfit = (1 - correlation).clip(0)
    white_variance = 2 * misfit / moved.sum() * stiffness.sum(axis=1)
    count = both.sum(axis=(1, 2, 3)) * data.shape[-1]
    samples = np.where(misfit > 1e-10, white_variance / np.maximum(variances.sum(axis=1), 1e-30), count)
    gain = np.linalg.svd(s, compute_uv=False).sum(axis=1) - correlation
    error = np.where(arbitrary.any(axis=1), np.pi, np.linalg.norm(errors, axis=1))
    return Fit(quaternion, error, correlation, samples, delay, gain > np.maximum(misfit / 2, 0.01))
