"""Interpolation on Chebyshev points, in one box and in a row of equal boxes."""

import math
from typing import NamedTuple

import numpy as np

from indri._core.arrays import Doubles, Floats, Indices


class Rule(NamedTuple):
    """Interpolation from q points of the unit interval. With no `arc` it is by polynomials, as published.

    Otherwise it is by q sinusoids whose phases across the interval differ by multiples of 4 `arc`, on points
    mapped after Kosloff and Tal-Ezer (1993). These follow an oscillation with fewer points a cycle.
    """

    q: int
    arc: float = 0

    @classmethod
    def within(cls, q: int, tol: float) -> "Rule":
        """The rule with the widest band in which it errs by well under `tol`: about tan(arc / 2)^q."""
        return cls(q, 2 * math.atan((tol / 30) ** (1 / q)))

    @property
    def points(self) -> Doubles:
        """The roots of T_q, ascending. The papers' extrema of T_(q-1) err by up to twice as much."""
        roots = -np.cos(np.pi * (np.arange(self.q) + 0.5) / self.q)
        return (1 + (np.arcsin(roots * math.sin(self.arc)) / self.arc if self.arc else roots)) / 2

    def weights(self, x: Doubles) -> Doubles:
        """The (len(x), q) matrix from values at `points` to their interpolant at x, by Lagrange's formula."""
        points = self.points
        gaps = np.concatenate([points, x])[:, None] - points
        gaps *= np.sinc(gaps * (2 * self.arc / np.pi))
        # A stand-in for zero, so that a product less one factor can be had by division.
        gaps[gaps == 0] = 1e-30
        products = gaps.prod(1, keepdims=True) / gaps
        return np.asarray(products[self.q :] / products.diagonal())


CENTRE = Rule(1)


class Interval(NamedTuple):
    """One side of a quadtree's root box."""

    start: float
    width: float

    @classmethod
    def around(cls, points: Doubles) -> "Interval":
        """`points` ascend."""
        return cls(float(points[0]), float(points[-1] - points[0]))

    def nodes(self, boxes: int, rule: Rule = CENTRE) -> Doubles:
        """The points of `rule` in each of `boxes` equal parts, in one row."""
        return self.start + self.width / boxes * np.add.outer(np.arange(boxes), rule.points).ravel()

    def within_box(self, points: Doubles, boxes: Indices, place: Doubles | float) -> Doubles:
        """The position `place`, from 0 to 1, in the box that holds each point."""
        box = np.minimum(np.floor((points - self.start) * boxes / (self.width or 1)), boxes - 1)
        return self.start + self.width / boxes * (box + place)

    def interpolation(self, boxes: int, rule: Rule, points: Doubles) -> Floats:
        """The matrix from values at `nodes(boxes, rule)` to values at `points`."""
        position = (points - self.start) * (boxes / (self.width or 1))
        box = np.minimum(position.astype(np.intp), boxes - 1)
        matrix = np.zeros((len(points), boxes, rule.q), np.float32)
        matrix[np.arange(len(points)), box] = rule.weights(position - box)
        return matrix.reshape(len(points), -1)
