"""Sparse Radon inversions of gather.rsf, timed in process.

inverters.py indri SPACING MISFIT, or inverters.py pylops|numpy SPACING ITERATIONS ...
"""

import os
import sys
import time
import warnings
from collections.abc import Callable

import numpy as np

Transform = Callable[[np.ndarray], np.ndarray]

NT, DT = 1000, 0.004
SLOWNESS = 2.5e-4 + 3e-6 * np.arange(150)
# FISTA's threshold, over the least that gives an empty panel. Larger ones stall at a worse misfit.
THRESHOLD = 1e-3


def report(seconds: float, panel: np.ndarray, predicted: np.ndarray, data: np.ndarray) -> None:
    energy = np.sort(np.square(panel, dtype=float), axis=None)[::-1].cumsum()
    support = 100 * energy.searchsorted(0.9 * energy[-1]) / energy.size
    print(seconds, np.linalg.norm(predicted.ravel() - data.ravel()) / np.linalg.norm(data), support)


def with_indri(data: np.ndarray, spacing: float, misfit: float) -> None:
    from indri import Axis, butterfly_radon, sparse_radon

    axes = Axis(NT, 0, DT), Axis(len(data), 0, spacing), SLOWNESS
    start = time.perf_counter()
    panel, _, fmax = sparse_radon(data, *axes, misfit=misfit)
    seconds = time.perf_counter() - start
    report(seconds, panel, butterfly_radon(panel, *axes, adj=False, fmax=fmax), data)


def step_and_threshold(forward: Transform, adjoint: Transform, data: np.ndarray) -> tuple[float, float]:
    """The weights are positive, so the power method needs few steps from a constant panel."""
    vector = np.ones(SLOWNESS.size * NT, np.float32)
    for _ in range(4):
        vector = adjoint(forward(vector / np.linalg.norm(vector)))
    return 1 / float(np.linalg.norm(vector)), THRESHOLD * float(np.abs(adjoint(data.ravel())).max())


def with_pylops(data: np.ndarray, spacing: float, *stops: float) -> None:
    os.environ.setdefault("NUMBA_NUM_THREADS", str(os.cpu_count()))
    # Numba warns of each PyLops kernel that it cannot run in parallel.
    warnings.simplefilter("ignore")
    import pylops

    # Radon2D multiplies this axis by dh / dt, and takes the product for velocity in traces a sample.
    velocity = (DT / spacing) ** 2 / SLOWNESS
    radon = pylops.signalprocessing.Radon2D(
        DT * np.arange(NT), spacing * np.arange(len(data)), velocity,
        kind="hyperbolic", centeredh=False, engine="numba", dtype="float32",
    )  # fmt: skip
    step, threshold = step_and_threshold(radon.matvec, radon.rmatvec, data)
    history = []
    start = time.perf_counter()
    pylops.optimization.sparsity.fista(
        radon, data.ravel(), niter=int(max(stops)), eps=2 * threshold, alpha=step, tol=0,
        callback=lambda panel: history.append((time.perf_counter() - start, panel.copy())),
    )  # fmt: skip
    for stop in stops:
        seconds, panel = history[int(stop) - 1]
        report(seconds, panel, radon.matvec(panel), data)


def with_numpy(data: np.ndarray, spacing: float, *stops: float) -> None:
    """Nearest samples, with one more for all times beyond the record."""
    traces = np.arange(len(data))[:, None]
    paths = (np.hypot(np.arange(NT), p * spacing / DT * traces) for p in SLOWNESS)
    table = [(np.rint(path).clip(max=NT) + (NT + 1) * traces).astype(np.int32) for path in paths]

    def forward(panel: np.ndarray) -> np.ndarray:
        gather = np.zeros((len(data), NT + 1))
        for index, column in zip(table, panel.reshape(-1, NT), strict=True):
            gather += np.bincount(index.ravel(), np.tile(column, len(data)), gather.size).reshape(
                gather.shape
            )
        return gather[:, :NT].ravel()

    def adjoint(gather: np.ndarray) -> np.ndarray:
        padded = np.pad(gather.reshape(-1, NT), ((0, 0), (0, 1)))
        return np.concatenate([padded.take(index).sum(0) for index in table])

    step, threshold = step_and_threshold(forward, adjoint, data)
    panel = ahead = np.zeros(SLOWNESS.size * NT)
    seconds = 0.0
    for count in range(1, int(max(stops)) + 1):
        start = time.perf_counter()
        moved = ahead + step * adjoint(data.ravel() - forward(ahead))
        before, panel = panel, np.sign(moved) * np.maximum(np.abs(moved) - step * threshold, 0)
        ahead = panel + (count - 1) / (count + 2) * (panel - before)
        seconds += time.perf_counter() - start
        if count in stops:
            report(seconds, panel, forward(panel), data)


if __name__ == "__main__":
    invert = {"indri": with_indri, "pylops": with_pylops, "numpy": with_numpy}[sys.argv[1]]
    invert(np.fromfile("gather.rsf@", np.float32).reshape(-1, NT), *map(float, sys.argv[2:]))
