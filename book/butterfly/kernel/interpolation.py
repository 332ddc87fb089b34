"""The separable kernel of Fig. 1 (eqs. 13, 14, 17 and 18) and, as a script, its error."""

import numpy as np
from numpy.polynomial.chebyshev import chebpts2
from scipy.interpolate import BarycentricInterpolator

SIDE = 3
GRID = np.linspace(0, SIDE, 100)
ORDERS = (4, 6, 9)


def kernel(x: np.ndarray | float, k: np.ndarray) -> np.ndarray:
    return np.exp(2j * np.pi * np.hypot(x, k))


def points(q: int) -> np.ndarray:
    """Chebyshev points from 0 to 1."""
    return (chebpts2(q) + 1) / 2


def interpolated(q: int) -> np.ndarray:
    """The kernel by (x, k), as a sum of q products alpha(x) beta(k)."""
    nodes = SIDE * points(q)
    lagrange = BarycentricInterpolator(nodes, np.eye(q))(GRID).T
    alpha = kernel(GRID[:, None], nodes)
    beta = kernel(SIDE / 2, nodes[:, None]).conj() * lagrange * kernel(SIDE / 2, GRID)
    return alpha @ beta


EXACT = kernel(GRID[:, None], GRID)


def error(estimate: np.ndarray) -> float:
    """In percent of the kernel's RMS."""
    return float(100 * np.linalg.norm(estimate - EXACT) / np.linalg.norm(EXACT))


if __name__ == "__main__":
    even = np.linspace(0, SIDE, ORDERS[-1])
    linear = np.array([np.interp(GRID, even, kernel(x, even)) for x in GRID])
    print(f"linear={error(linear):.3f}", *(f"q{q}={error(interpolated(q)):.3f}" for q in ORDERS))
