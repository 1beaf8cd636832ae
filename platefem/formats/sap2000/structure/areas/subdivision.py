"""Regular patterns of cells, and the subdivision of a whole mesh by one of them."""

import numpy as np

from platefem.arrays import Flags, Floats, Ints, edge_keys
from platefem.formats.sap2000.structure.nodes import Nodes
from platefem.meshing.mesh import by_shape, cell_sides, no_rows


def quad_pattern(u: Floats, v: Floats) -> tuple[Floats, Ints]:
    """The weights of the corners at each node, and the cells. `u` runs from corner 1 to 2."""
    s, t = (grid.ravel() for grid in np.meshgrid(u, v))
    weights = np.column_stack([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
    first = np.arange(len(s)).reshape(len(v), len(u))[:-1, :-1].reshape(-1, 1)
    return weights, first + np.array([0, 1, len(u) + 1, len(u)])


def triangle_pattern(count: int) -> tuple[Floats, Ints]:
    j, i = np.nonzero(np.add.outer(*[np.arange(count + 1)] * 2) <= count)
    number = np.full((count + 2, count + 2), -1)
    number[i, j] = np.arange(len(i))
    here, right, up, across = number[i, j], number[i + 1, j], number[i, j + 1], number[i + 1, j + 1]
    cells = np.vstack([np.column_stack([here, right, up]), np.column_stack([right, across, up])])
    cells = np.pad(cells[(cells >= 0).all(1)], ((0, 0), (0, 1)), constant_values=-1)
    return np.column_stack([count - i - j, i, j, 0 * i]) / count, cells


def placed(numbers: Ints, pattern: Ints) -> Ints:
    """The cells of a pattern, for each row of its nodes' numbers."""
    return np.pad(numbers, ((0, 0), (0, 1)), constant_values=-1)[:, pattern].reshape(-1, 4)


class Subdivision:
    """Splits each side in `count`. Only cells and bars that share a side share its new nodes."""

    def __init__(self, nodes: Nodes, cells: Ints, count: int) -> None:
        self.count, (corners, sides) = count, cell_sides(cells)
        self._keys, first, side = np.unique(
            edge_keys(sides), return_index=True, return_inverse=True
        )
        cell = corners[:, 0] // 4
        across = _cuts_a_corner(cells, cell, side)
        is_plain = np.bincount(cell, across[side], len(cells)) == 0
        t = np.tile(np.arange(1, count) / count, len(first))
        self._added = nodes.add(
            np.repeat(np.sort(sides[first]), count - 1, axis=0),
            np.column_stack([1 - t, t]),
            np.repeat(~across, count - 1),
        ).reshape(len(first), count - 1)
        pieces, parents = [no_rows(4)], [no_rows()]
        for chosen, own in by_shape(cells):
            steps = np.arange(count + 1) / count
            is_quad = own.shape[1] == 4
            weights, pattern = quad_pattern(steps, steps) if is_quad else triangle_pattern(count)
            numbers = self._numbers(nodes, own, weights[:, : own.shape[1]], is_plain[chosen])
            pieces.append(placed(numbers, pattern))
            parents.append(np.repeat(chosen, len(pattern)))
        order = np.argsort(np.concatenate(parents), kind="stable")
        self.cells: Ints = np.vstack(pieces)[order]
        self.parent: Ints = np.concatenate(parents)[order]

    def along(self, pairs: Ints) -> Ints:
        """The new nodes from the first of each pair to the second; -1 if it is no cell's side."""
        found = np.full((len(pairs), self.count - 1), -1)
        known = np.isin(edge_keys(pairs), self._keys)
        found[known] = self._added[np.searchsorted(self._keys, edge_keys(pairs[known]))]
        return np.where(pairs[:, :1] < pairs[:, 1:], found, found[:, ::-1])

    def _numbers(self, nodes: Nodes, corners: Ints, weights: Floats, inherits: Flags) -> Ints:
        numbers, used = corners[:, weights.argmax(1)], (weights > 0).sum(1)
        for a in range(corners.shape[1]):
            b = (a + 1) % corners.shape[1]
            on = np.flatnonzero((used == 2) & (weights[:, a] > 0) & (weights[:, b] > 0))
            numbers[:, on[np.argsort(weights[on, b])]] = self.along(corners[:, [a, b]])
        inner = weights[used > 2]
        numbers[:, used > 2] = nodes.add(
            np.repeat(corners, len(inner), axis=0),
            np.tile(inner, (len(corners), 1)),
            np.repeat(inherits, len(inner)),
        ).reshape(len(corners), len(inner))
        return numbers


def _cuts_a_corner(cells: Ints, cell: Ints, side: Ints) -> Flags:
    """The inner side of a triangle with two outer ones joins two supported edges, but is none."""
    uses = np.bincount(side)
    is_ear = (np.bincount(cell, uses[side] == 1, len(cells)) == 2) & (cells[:, 3] < 0)
    return (np.bincount(side, is_ear[cell]) > 0) & (uses > 1)
