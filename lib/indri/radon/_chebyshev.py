"""Lagrange interpolation on Chebyshev points, in one box and in a row of equal boxes."""

from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles, Floats, Indices


def chebyshev_points(q: int) -> Doubles:
    """The q roots of T_q, ascending, mapped to the unit interval.

    The papers use the extrema of T_(q-1), whose interpolation error is up to twice as large.
    """
    return (1 - np.cos(np.pi * (np.arange(q) + 0.5) / q)) / 2


def lagrange_weights(q: int, x: Doubles) -> Doubles:
    """The (len(x), q) matrix from values at `chebyshev_points(q)` to their interpolant at x in [0, 1]."""

    def polynomials(points: Doubles) -> Doubles:
        return np.cos(np.arccos(np.clip(2 * points - 1, -1, 1))[:, None] * np.arange(q))

    # The polynomials are orthogonal over their own roots.
    return (2 * polynomials(x) @ polynomials(chebyshev_points(q)).T - 1) / q


class Interval(NamedTuple):
    """One side of a quadtree's root box."""

    start: float
    width: float

    @classmethod
    def around(cls, points: Doubles) -> "Interval":
        return cls(float(points.min()), float(np.ptp(points)))

    def nodes(self, boxes: int, q: int) -> Doubles:
        """The q Chebyshev points of each of `boxes` equal parts, in one row. With q = 1, the centres."""
        return self.start + self.width / boxes * np.add.outer(np.arange(boxes), chebyshev_points(q)).ravel()

    def within_box(self, points: Doubles, boxes: Indices, place: Doubles | float) -> Doubles:
        """The position `place`, from 0 to 1, in the box that holds each point."""
        box = np.minimum(np.floor((points - self.start) * boxes / (self.width or 1)), boxes - 1)
        return self.start + self.width * (box + place) / boxes

    def interpolation(self, boxes: int, q: int, points: Doubles) -> Floats:
        """The matrix from values at `nodes(boxes, q)` to values at `points`."""
        position = (points - self.start) * (boxes / (self.width or 1))
        box = np.minimum(position.astype(np.intp), boxes - 1)
        matrix = np.zeros((len(points), boxes, q), np.float32)
        matrix[np.arange(len(points)), box] = lagrange_weights(q, position - box)
        return matrix.reshape(len(points), -1)
