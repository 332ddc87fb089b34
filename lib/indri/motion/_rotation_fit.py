"""The rotation that takes one record of particle motion onto another, and how well it is known."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Bools, Doubles, Floats, fast_length, hermitian
from indri._core.traces import refined_peak
from indri.quaternion import conjugate, multiply

# Eigenvalues this close, of records with unit energy, differ only by the rounding of their samples.
_DEGENERATE = 1e-6
# A turn with a greater standard error, in radians, could come from noise alone.
_ARBITRARY = 0.35
# The share of the misfit under which another delay fits better than by chance.
_CLEARLY = 0.85
_NEARLY = 1.25
_TINY = 1e-300


class Fit(NamedTuple):
    """One value, or one column, a group of traces."""

    quaternion: Doubles
    error: Doubles  # Radians; pi where some turn is arbitrary.
    correlation: Doubles
    samples: Doubles
    delay: Doubles
    mirrored: Bools
    delayed: Bools  # A delay beyond the allowed one fits better, and with another rotation.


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


def _synchronise(u: Doubles, v: Doubles, parts: list[int], lag: int) -> tuple[Doubles, Doubles, Doubles]:
    """v with each trace moved to where some rotation of u fits it best; and each group's mean delay, and
    the widest angle between that rotation and those at other delays that fit nearly as well.
    """
    nt, length = u.shape[-1], fast_length(u.shape[-1] + lag + 1)
    own, other = np.fft.rfft(u, length), np.fft.rfft(v, length)
    lags = np.arange(-lag - 1, lag + 2)
    s = np.fft.irfft(own[:, :, :, None] * other[:, :, None].conj(), length)[..., lags]
    matrices = _horn_matrices(np.moveaxis(s, -1, 2).reshape(-1, 3, 3), parts)
    values, vectors = np.linalg.eigh(matrices.reshape(*u.shape[:2], len(lags), len(parts), len(parts)))
    fits, rotations, live = values[..., -1], vectors[:, :, 1:-1, :, -1], u.any(axis=(2, 3))
    perfect = np.sqrt(np.square(u).sum(axis=(2, 3)) * np.square(v).sum(axis=(2, 3)))
    misfits = perfect[..., None] - fits[..., 1:-1]
    best = np.take_along_axis(rotations, misfits.argmin(axis=-1)[..., None, None], axis=2)
    apart = 2 * np.arccos(np.abs((rotations * best).sum(axis=-1)).clip(max=1))
    # A delay between two samples fits both alike, and is no rival of itself.
    distant = np.abs(np.arange(2 * lag + 1) - misfits.argmin(axis=-1)[..., None]) > 1
    rivals = (apart * (distant & (misfits < _NEARLY * misfits.min(axis=-1, keepdims=True)))).max(axis=-1)
    delays = (refined_peak(np.moveaxis(fits, -1, 0)) + lags[0]).clip(-lag, lag) * live
    moved = other * np.exp(-2j * np.pi * np.fft.rfftfreq(length) * delays[..., None, None])
    count = np.maximum(live.sum(axis=1), 1)
    return np.fft.irfft(moved, length)[..., :nt], delays.sum(axis=1) / count, rivals.sum(axis=1) / count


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


def _distortion(turned: Doubles, reference: Doubles, samples: Doubles) -> Doubles:
    """The energy, for each coefficient, of the misfit that a matrix of gains and phase shifts explains.

    Neighbouring sensors differ in coupling and in the ground beneath them. That does not average out, and
    the part of it that is a rotation cannot be seen: it is taken to be as large as the other parts. Noise in
    a record also explains misfit, its own, so the least is taken of what each record and their sum explain.
    """
    u, v = (np.fft.rfft(record, norm="ortho").swapaxes(1, 2) for record in (turned, reference))
    u, v = (record.reshape(len(record), 3, -1) for record in (u, v))
    count = (np.abs(u).max(axis=-1) > 1e-9).sum(axis=1).clip(2)
    both = np.concatenate([u, v], axis=1)
    products = 2 * both @ hermitian(both)
    explained = []
    for mix in (1, 0), (0, 1), (1, 1):
        source = np.kron(mix, np.eye(3))
        own = source @ products @ source.T
        own += (1e-9 + 1e-9 * np.trace(own, axis1=1, axis2=2))[:, None, None] * np.eye(3)
        # Each record's overall gain is free, so what is along the source itself is no distortion.
        cross = source @ products @ np.kron((-1, 1), np.eye(3)).T
        whole = np.einsum("gij,gij->g", cross.conj(), np.linalg.solve(own, cross)).real
        explained.append(whole - np.abs(np.einsum("gii->g", cross)) ** 2 / np.einsum("gii->g", own).real)
    misfit = np.square(reference - turned).sum(axis=(1, 2, 3))
    coefficients = 2 * count**2 - count * (count - 1) / 2 - 2
    by_chance = misfit / count / samples.clip(1)
    return (np.min(explained, axis=0) / coefficients - by_chance).clip(0)


def _fit(data: Floats, reference: Floats, free: list[int], lag: int) -> Fit:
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
    parts, (delay, rival) = [0] + [1 + axis for axis in free], np.zeros((2, len(u)))
    if lag:
        # A component that is held still helps: it tells half a period's delay from a half turn.
        v, delay, rival = _synchronise(_unit_energy(data * both), _unit_energy(reference * both), parts, lag)
        v = _unit_energy(v * moved)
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
    systematic = _distortion(turned, v, samples)[:, None] / np.maximum(stiffness, _DEGENERATE)
    error = np.hypot(np.sqrt((errors**2 + systematic).sum(axis=1)), rival / 2)
    error = np.where(arbitrary.any(axis=1), np.pi, error.clip(max=np.pi))
    mirrored = gain > np.maximum(misfit / 2, 0.01)
    return Fit(quaternion, error, correlation, samples, delay, mirrored, np.zeros(len(u), bool))


def fit_rotations(data: Floats, reference: Floats, free: list[int], lag: int, reach: int) -> Fit:
    """The fit with delays up to `lag`, checked against delays of up to `reach` samples more.

    A delay passes for a rotation: half a period reverses the motion, and less turns an ellipse. So the
    angle between the two answers is part of the error.
    """
    fit = _fit(data, reference, free, lag)
    unsure = np.flatnonzero(fit.correlation < 1 - _DEGENERATE)
    if len(unsure):
        wide = _fit(data[unsure], reference[unsure], free, min(lag + reach, data.shape[-1] - 1))
        better = 1 - wide.correlation < _CLEARLY * (1 - fit.correlation[unsure])
        apart = 2 * np.arccos(np.abs((wide.quaternion * fit.quaternion[:, unsure]).sum(axis=0)).clip(max=1))
        fit.delayed[unsure] = better & (apart > fit.error[unsure])
        fit.error[unsure] = np.hypot(fit.error[unsure], apart).clip(max=np.pi)
    return fit
