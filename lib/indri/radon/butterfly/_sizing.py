"""Which N and q let one butterfly meet a tolerance at least cost, by trial interpolations of the kernel."""

import math
from functools import lru_cache

import numpy as np

from indri._core.arrays import Doubles, Floats
from indri._core.errors import IndriError, check_range
from indri.radon._geometry import Geometry
from indri.radon._tables import cis
from indri.radon.butterfly._algorithm import Size
from indri.radon.butterfly._chebyshev import Interval, Rule

LEAVES = (2, 4, 8, 16, 32, 64, 128, 256, 512)
ORDERS = range(2, 19)
# The largest N q. A level holds its square in complex numbers.
WIDEST = 4096
TRIALS = 256
# Enough points to stand for a whole box, whatever any of ORDERS can follow in it.
FINE = Rule(32)


def check_size(leaves: int | None, q: int | None) -> None:
    if leaves is not None and leaves not in LEAVES:
        raise IndriError(f"N={leaves} does not make a quadtree; give a power of two from 2 to {LEAVES[-1]}")
    if q is not None and not float(q).is_integer():
        raise IndriError(f"q={q} is not a whole number; give one")
    check_range("q", q, least=ORDERS[0], most=min(ORDERS[-1], WIDEST // (leaves or 1)))


def butterfly_cost(geometry: Geometry, bins: int, size: Size) -> float:
    """Nanoseconds on one core."""
    traces, columns, rows = map(len, geometry)
    leaves, (qh, qf, qp, qtau) = size.leaves, (rule.q for rule in size.rules)
    levels = leaves.bit_length() - 1
    shallow, deep = levels // 2, levels - levels // 2
    recursion = 30 * (qh * qf * (shallow + 0.3) + qp * qtau * (deep + 0.3))
    switch = qh * qp * qtau * (5 + qf * (0.15 + 4 / 2**deep))
    products = qh * bins * (traces + leaves * qf) + qp * rows * (columns + leaves * qtau)
    ends = 0.06 * leaves * products + 10 * (traces * bins + columns * rows)
    return leaves**2 * (recursion + switch) + ends + 1e6 + 2e5 * levels


@lru_cache(4)
def _error_forms(tol: float) -> Doubles:
    """For each q, the quadratic form in values at FINE points that gives its mean squared error."""
    rules, points = [Rule.within(q, tol) for q in ORDERS], FINE.points
    errors = [np.eye(FINE.q) - rule.weights(points) @ FINE.weights(rule.points) for rule in rules]
    return np.array([(error.T @ error).ravel() for error in errors]) / FINE.q


def _roughness(geometry: Geometry, frequency: Doubles, power: Floats, leaves: int) -> Doubles:
    """For h, f, p and tau, the covariance at FINE points of what is interpolated, summed over the levels.

    Each trial takes one term of the sum and one level. It follows the kernel at a corner of the far box,
    less its phase at the centre, along each side of the near one. `power` weighs the frequencies.
    """
    # An additive quasi-random sequence covers the variables evenly, and the same way each time.
    draws = np.sqrt([2, 3, 5, 7, 11, 13, 17, 19])[:, None] * np.arange(1, TRIALS + 1) % 1
    # The kernel is roughest at high frequencies, at either end of the scan, and above all where near offsets
    # meet early times. A record may hold most of its energy there, so those places get more trials.
    draws[[0, 3]] **= 6 ** draws[7]
    draws[1] = 1 - draws[1] ** 2
    draws[2] = np.sin(np.pi / 2 * draws[2]) ** 2
    # Traveltime depends on p h, so low slownesses at far offsets are as rough as the reverse.
    draws[0, ::3], draws[2, ::3] = 1 - draws[2, ::3] ** 2, draws[0, ::3].copy()
    variables = geometry.offset, frequency, geometry.slowness, geometry.tau
    picks = [
        (draw * len(values)).astype(int)[:, None] for values, draw in zip(variables, draws, strict=False)
    ]
    terms = [values[pick] for values, pick in zip(variables, picks, strict=True)]
    sides = [Interval.around(values) for values in variables]
    levels, points = leaves.bit_length() - 1, FINE.points

    def turns(h: Doubles, f: Doubles, p: Doubles, tau: Doubles) -> Doubles:
        return f * np.sqrt(tau**2 + (p * h) ** 2)

    ends, covariances = np.where(draws[5:7, :, None] < 0.5, 0.0, 1.0), []
    for plane, far, stages in (((0, 1), (2, 3), levels // 2 + 1), ((2, 3), (0, 1), (levels + 1) // 2 + 1)):
        far_boxes = 2 ** (draws[4] * stages).astype(int)[:, None]
        weights = np.sqrt(stages * power[picks[1]].astype(np.float64) / TRIALS)
        centres = {i: sides[i].within_box(terms[i], far_boxes, 0.5) for i in far}
        corners = {i: sides[i].within_box(terms[i], far_boxes, ends[i % 2]) for i in far}
        for near in plane:
            along = dict(enumerate(terms)) | {
                near: sides[near].within_box(terms[near], leaves // far_boxes, points)
            }
            kernel = cis(turns(*(along | corners).values()) - turns(*(along | centres).values()))
            real, imag = weights * kernel.real, weights * kernel.imag
            covariances.append((real.T @ real + imag.T @ imag).ravel())
    return np.array(covariances)


def cheapest_size(
    geometry: Geometry, frequency: Doubles, power: Floats, tol: float, leaves: int | None, q: int | None
) -> tuple[float, Size]:
    """The least cost that meets `tol`, infinite if none does, and its size. N or q may be prescribed."""
    best = math.inf, Size(0, ())
    h, p, tau = (values[[0, -1]] for values in geometry)
    corners = np.hypot(tau[:, None, None], np.outer(h, p))
    cycles = max(np.ptp(frequency) * np.ptp(corners), frequency[-1] * np.ptp(np.diff(corners[0])))
    # With under one node a cycle there is no need to try.
    for boxes in [leaves] if leaves else [n for n in LEAVES if n * ORDERS[-1] >= cycles]:
        errors = _roughness(geometry, frequency, power, boxes) @ _error_forms(tol).T
        allowed = [n == (q or n) and n * boxes <= WIDEST for n in ORDERS]
        fitting = (errors <= tol**2) & allowed
        if not fitting.any(1).all():
            continue
        size = Size(boxes, tuple(Rule.within(ORDERS[i], tol) for i in fitting.argmax(1)))
        best = min(best, (butterfly_cost(geometry, len(frequency), size), size))
        # Twice the boxes seldom do with under two thirds of the points.
        finer = Size(2 * boxes, tuple(Rule(2 * rule.q // 3) for rule in size.rules))
        if butterfly_cost(geometry, len(frequency), finer) > best[0]:
            break
    return best
