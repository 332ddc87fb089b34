"""How to split a band between butterflies, and which N and q meet a tolerance at least cost."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles
from indri._core.errors import IndriError, check_range
from indri.radon._band import Band
from indri.radon._chebyshev import Interval, chebyshev_points
from indri.radon._geometry import Geometry
from indri.radon._tables import cis

LEAVES = (2, 4, 8, 16, 32, 64, 128, 256, 512)
ORDERS = range(2, 19)
SPLITS = (1, 2, 3, 4, 6, 8, 16)
# The largest N q. A level holds its square in complex numbers.
WIDEST = 4096
TRIALS, TRIAL_POINTS = 1024, 24


class Part(NamedTuple):
    """One butterfly: its frequency bins, its (N, q) and its cost, which is infinite if no size will do."""

    bins: slice
    size: tuple[int, int]
    cost: float


def butterfly_cost(geometry: Geometry, bins: int, leaves: int, q: int) -> float:
    traces, columns, rows = map(len, geometry)
    nodes, levels, samples = leaves * q, math.log2(leaves), traces * bins + columns * rows
    recursion = nodes**2 * (30 * levels + 20)
    switch = nodes**2 * q * 5 * (1 + q / math.sqrt(leaves))
    ends = 0.05 * nodes * (samples + nodes * (bins + rows)) + 8 * samples
    return 1.5 * (recursion + switch + ends) + 3e5 * levels


def interpolation_errors(geometry: Geometry, frequency: Doubles, leaves: int) -> Doubles:
    """The relative error of a butterfly with N = `leaves`, indexed by q.

    Each trial takes one term of the sum and one level, and expands the kernel, less its phase at the
    centre of the far box, along each side of the near one. The error is the tail of that Chebyshev series.
    """
    # An additive quasi-random sequence covers the variables evenly, and the same way each time.
    draws = np.sqrt([2, 3, 5, 7, 11])[:, None] * np.arange(1, TRIALS + 1) % 1
    # Near offsets, high frequencies, low velocities and early times count for more: the kernel is roughest
    # there, and a record may hold most of its energy there.
    draws[:4] **= 2
    draws[1:3] = 1 - draws[1:3]
    variables = geometry.offset, frequency, geometry.slowness, geometry.tau
    terms = [
        values[(draw * len(values)).astype(int), None] for values, draw in zip(variables, draws, strict=False)
    ]
    sides = [Interval.around(values) for values in variables]
    levels = leaves.bit_length() - 1
    far_boxes = 2 ** (draws[4] * ((levels + 1) // 2 + 1)).astype(int)[:, None]

    def turns(h: Doubles, f: Doubles, p: Doubles, tau: Doubles) -> Doubles:
        return f * np.sqrt(tau**2 + (p * h) ** 2)

    points = chebyshev_points(TRIAL_POINTS)
    expansion = np.cos(np.outer(np.arccos(2 * points - 1), np.arange(TRIAL_POINTS))) * (2 / TRIAL_POINTS)
    power = np.zeros(TRIAL_POINTS)
    for near, far in ((0, (2, 3)), (1, (2, 3)), (2, (0, 1)), (3, (0, 1))):
        exact = terms.copy()
        exact[near] = sides[near].within_box(terms[near], leaves // far_boxes, points)
        centred = [sides[i].within_box(x, far_boxes, 0.5) if i in far else x for i, x in enumerate(exact)]
        power += np.mean(np.abs(cis(turns(*exact) - turns(*centred)) @ expansion) ** 2, 0)
    return np.sqrt((levels / 2 + 1) * power[::-1].cumsum()[::-1])


def _fit(geometry: Geometry, band: Band, bins: slice, tol: float, leaves: int | None, q: int | None) -> Part:
    frequency = band.frequencies[bins]
    best = Part(bins, (0, 0), math.inf)
    # With under one node a cycle there is no need to try.
    fewest = np.ptp(frequency) * (geometry.latest - geometry.earliest) / ORDERS[-1]
    for boxes in [leaves] if leaves else [n for n in LEAVES if n >= fewest]:
        if butterfly_cost(geometry, len(frequency), boxes, q or 4) > best.cost:
            break
        errors = interpolation_errors(geometry, frequency, boxes)
        fitting = [n for n in ([q] if q else ORDERS) if errors[n] <= tol and boxes * n <= WIDEST]
        if fitting and (cost := butterfly_cost(geometry, len(frequency), boxes, fitting[0])) < best.cost:
            best = Part(bins, (boxes, fitting[0]), cost)
    return best


def check_size(leaves: int | None, q: int | None) -> None:
    if leaves is not None and leaves not in LEAVES:
        raise IndriError(f"N={leaves} does not make a quadtree; give a power of two from 2 to {LEAVES[-1]}")
    if q is not None and not float(q).is_integer():
        raise IndriError(f"q={q} is not a whole number; give one")
    check_range("q", q, least=ORDERS[0], most=min(ORDERS[-1], WIDEST // (leaves or 1)))


def split_band(geometry: Geometry, band: Band, tol: float, leaves: int | None, q: int | None) -> list[Part]:
    """The cheapest butterflies that meet `tol`; or, given both N and q, the one of that size."""
    first, count = min(int(band.bottom * band.period), band.count - 1), band.count
    if leaves and q:
        return [Part(slice(first, count), (leaves, q), butterfly_cost(geometry, count - first, leaves, q))]
    plans, costs = [], []
    for split in SPLITS:
        edges = sorted({first + (count - first) * i // split for i in range(split + 1)})
        plans.append(
            [_fit(geometry, band, slice(*ends), tol, leaves, q) for ends in itertools.pairwise(edges)]
        )
        costs.append(sum(part.cost for part in plans[-1]))
        if costs[-1] > min(costs):
            break
    return plans[costs.index(min(costs))]
