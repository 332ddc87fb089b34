"""The butterfly algorithm for u(tau, p) = sum over f and h of exp(2 pi i f sqrt(tau^2 + p^2 h^2)) D(f, h).

After Candes, Demanet and Ying (2009), Hu, Fomel, Demanet and Ying (2013), and Khasahmadi and Gholami (2016).
Quadtrees of N x N leaves cover the data plane (h, f) and the panel (p, tau). Between two boxes whose sides
multiply to 1/N, the kernel less its phase at their centres is smooth, and q x q Chebyshev points carry it.
Here q may differ from axis to axis.

The five stages are: initialise and recurse in the data plane, switch, then recurse and terminate in the
panel. The last two are the transpose of the first two with the planes exchanged, so one class does both.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from indri._core.arrays import Array, Complexes, Doubles, Floats
from indri._core.threads import blocks, parallel_map
from indri.radon._geometry import Geometry
from indri.radon._tables import Keeper, cis
from indri.radon.butterfly._chebyshev import Interval, Rule

Plane = tuple[Doubles, Doubles]
Phase = Callable[[Array, Array, Array, Array], Array]

VALUES_A_BLOCK = 1 << 17


class Size(NamedTuple):
    """N, a power of two, and how boxes are interpolated along h, f, p and tau."""

    leaves: int
    rules: tuple[Rule, ...]


def _from_left(matrix: Floats, values: Complexes) -> Complexes:
    """A real matrix times complex ones, at half the cost of a complex product."""
    return (matrix @ np.ascontiguousarray(values).view(np.float32)).view(np.complex64)


def _both_sides(rows: Floats, columns: Floats, values: Complexes) -> Complexes:
    """rows @ values @ columns.T"""
    return _from_left(columns, _from_left(rows, values).T).T


def _resample(down: Floats, across: Floats, values: Complexes) -> Complexes:
    """Apply a small matrix to each run of Chebyshev points, along each of the last two axes."""
    *boxes, rows, columns = values.shape
    values = _from_left(down, values.reshape(-1, down.shape[1], columns))
    on_pairs = np.zeros((2 * across.shape[1], 2 * len(across)), np.float32)
    on_pairs[::2, ::2] = on_pairs[1::2, 1::2] = across.T
    values = (values.view(np.float32).reshape(-1, len(on_pairs)) @ on_pairs).view(np.complex64)
    return values.reshape(*boxes, rows // down.shape[1] * len(down), -1)


class _Tree:
    """One plane's half of the algorithm: from its samples to equivalent sources at the middle level.

    At level l the far plane has 2^l boxes a side and this one N / 2^l. A level is one array, shaped
    (far box, far box, node, node), that holds the sources times the kernel at the far box's centre.
    `phase(u, v, far u, far v)` is the kernel's phase in turns.
    """

    def __init__(self, own: Plane, far: Plane, phase: Phase, size: Size, depth: int, keeper: Keeper):
        self._points, self._phase, self._depth, self._keeper = own, phase, depth, keeper
        self._leaves, self._rules = size
        self.sides = [Interval.around(points) for points in own]
        far_sides, unit = [Interval.around(points) for points in far], Interval(0, 1)
        self._centres = [[side.nodes(1 << level) for side in far_sides] for level in range(depth + 1)]
        self.nodes = [
            [
                side.nodes(self._leaves >> level, rule)
                for side, rule in zip(self.sides, self._rules, strict=True)
            ]
            for level in range(depth + 1)
        ]
        self._down, self._across = (unit.interpolation(1, rule, unit.nodes(2, rule)) for rule in self._rules)

    def gather(self, samples: Complexes) -> Complexes:
        rows, columns, kernel = self._keeper.get((id(self), "leaves"), self._leaf_tables)
        values = _both_sides(rows.T, columns.T, samples * kernel)[None, None]
        for level in range(self._depth):
            values = np.concatenate(parallel_map(partial(self._merge, level, values), self._strips(level)))
        return values * self._keeper.get((id(self), "middle"), self._middle_table)

    def scatter(self, values: Complexes) -> Complexes:
        """The transpose of `gather`."""
        values = values * self._keeper.get((id(self), "middle"), self._middle_table)
        for level in reversed(range(self._depth)):
            halves = np.concatenate(parallel_map(partial(self._split, level, values), self._strips(level)))
            values = halves[::2] + halves[1::2]
        rows, columns, kernel = self._keeper.get((id(self), "leaves"), self._leaf_tables)
        return _both_sides(rows, columns, values[0, 0]) * kernel

    def _strips(self, level: int) -> list[range]:
        """Rows of far boxes at the next level, as many at a time as suit the cache."""
        rows = range(2 << level)
        size = (VALUES_A_BLOCK << level) // (2 * math.prod(map(len, self.nodes[0])))
        return [rows[strip] for strip in blocks(len(rows), size)]

    def _merge(self, level: int, values: Complexes, strip: range) -> Complexes:
        """Each far box becomes four, and four boxes of this plane become one."""
        moved = values[[row // 2 for row in strip], :, None] * self._recentring(level, strip)
        return _resample(self._down.T, self._across.T, moved.reshape(len(strip), -1, *moved.shape[-2:]))

    def _split(self, level: int, values: Complexes, strip: range) -> Complexes:
        recentring = self._recentring(level, strip)
        moved = _resample(self._down, self._across, values[strip.start : strip.stop]).reshape(
            recentring.shape
        )
        moved *= recentring
        return moved[:, :, 0] + moved[:, :, 1]

    def _turns(self, points: Plane | list[Doubles], level: int, rows: list[int] | slice) -> Array:
        """The phase between points of this plane and the centres of some rows of far boxes."""
        far_u, far_v = self._centres[level]
        return self._phase(points[0][:, None], points[1], far_u[rows, None, None, None], far_v[:, None, None])

    def _recentring(self, level: int, strip: range) -> Complexes:
        """The kernel at the centres of far boxes, over that at their parents' centres."""

        def build() -> Complexes:
            nodes = self.nodes[level]
            parents = self._turns(nodes, level, [row // 2 for row in strip])[:, :, None]
            children = self._turns(nodes, level + 1, list(strip))
            return cis(children.reshape(len(strip), -1, 2, *children.shape[-2:]) - parents)

        return self._keeper.get((id(self), level, strip), build)

    def _leaf_tables(self) -> tuple[Floats, Floats, Complexes]:
        rows, columns = (
            side.interpolation(self._leaves, rule, points)
            for side, rule, points in zip(self.sides, self._rules, self._points, strict=True)
        )
        return rows, columns, cis(self._turns(self._points, 0, [0])[0, 0])

    def _middle_table(self) -> Complexes:
        return cis(-self._turns(self.nodes[-1], self._depth, slice(None)))


class Butterfly:
    """The complex sum over one band of frequencies."""

    def __init__(
        self,
        geometry: Geometry,
        frequency: Doubles,
        size: Size,
        real: type[np.floating[Any]],
        keeper: Keeper,
    ) -> None:
        self._real, self._keeper = real, keeper
        leaves, rules = size
        self._orders = [rule.q for rule in rules]
        levels = leaves.bit_length() - 1
        # Boxes a side at the switch.
        self._panel_boxes = 1 << levels // 2
        self._data_boxes = leaves // self._panel_boxes
        data, panel = (geometry.offset, frequency), (geometry.slowness, geometry.tau)
        self._data = _Tree(data, panel, self._phase, Size(leaves, rules[:2]), levels // 2, keeper)
        self._panel = _Tree(
            panel,
            data,
            lambda p, tau, h, f: self._phase(h, f, p, tau),
            Size(leaves, rules[2:]),
            levels - levels // 2,
            keeper,
        )

    def apply(self, spectra: Complexes) -> Complexes:
        """(h, f) to (p, tau)."""
        a, b, (qh, qf, qp, qtau) = self._panel_boxes, self._data_boxes, self._orders
        # To (pair of a panel box and an offset box, h node, f box, f node).
        sources = self._data.gather(spectra).reshape(-1, qh, b, qf)

        def switch(pairs: range) -> Complexes:
            within, centres = self._switch_tables(pairs)
            terms = sources[pairs.start : pairs.stop] @ within
            terms *= centres
            return terms.sum(1)

        values = np.concatenate(parallel_map(switch, self._pair_blocks())).reshape(a, a, b, b, qp, qtau)
        return self._panel.scatter(values.transpose(2, 3, 0, 4, 1, 5).reshape(b, b, a * qp, a * qtau))

    def transpose(self, panel: Floats) -> Complexes:
        """(p, tau) to (h, f), with the same kernel: not conjugated."""
        a, b, (qh, qf, qp, qtau) = self._panel_boxes, self._data_boxes, self._orders
        values = self._panel.gather(panel.astype(np.complex64)).reshape(b, b, a, qp, a, qtau)
        values = values.transpose(2, 4, 0, 1, 3, 5).reshape(-1, 1, b, qp * qtau)

        def switch(pairs: range) -> Complexes:
            within, centres = self._switch_tables(pairs)
            return (values[pairs.start : pairs.stop] * centres) @ within.swapaxes(-1, -2)

        sources = np.concatenate(parallel_map(switch, self._pair_blocks()))
        return self._data.scatter(sources.reshape(a, a, b * qh, b * qf))

    def _phase(self, h: Array, f: Array, p: Array, tau: Array) -> Array:
        return f.astype(self._real) * self._traveltime(h, p, tau)

    def _traveltime(self, h: Array, p: Array, tau: Array) -> Array:
        return np.sqrt((tau**2).astype(self._real) + ((p * h) ** 2).astype(self._real))

    def _pair_blocks(self) -> list[range]:
        pairs = range(self._panel_boxes**2 * self._data_boxes)
        qh, qf, qp, qtau = self._orders
        size = VALUES_A_BLOCK // (max(self._data_boxes, qf) * qh * qp * qtau)
        return [pairs[block] for block in blocks(len(pairs), size)]

    def _switch_tables(self, pairs: range) -> tuple[Complexes, Complexes]:
        """The kernel between Chebyshev grids, as factors for a frequency's place in its box and for the box.

        The phase is linear in f, so all frequency boxes share the first: q^3 phases a pair of boxes, not q^4.
        """

        def build() -> tuple[Complexes, Complexes]:
            a, b, qh = self._panel_boxes, self._data_boxes, self._orders[0]
            p_box, tau_box, h_box = np.unravel_index(np.array(pairs), (a, a, b))
            p, tau = (nodes.reshape(a, -1) for nodes in self._panel.nodes[-1])
            h, f = (nodes.reshape(b, -1) for nodes in self._data.nodes[-1])
            time = self._traveltime(
                h[h_box, :, None, None], p[p_box, None, :, None], tau[tau_box, None, None]
            )
            time = time.reshape(len(pairs), qh, 1, -1)
            centres = self._data.sides[1].nodes(b)
            within = f[0] - centres[0]
            return cis(within.astype(self._real)[:, None] * time), cis(
                centres.astype(self._real)[:, None] * time
            )

        return self._keeper.get((id(self), pairs), build)
