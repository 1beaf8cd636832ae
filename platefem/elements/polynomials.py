"""Plates whose shape functions are kept as polynomials in x and y, cell by cell.

scikit-fem expands its global elements in powers of the global coordinates, which loses digits far
from the origin and on fine meshes. Here each cell has its own centre and scale.
"""

from collections.abc import Iterator
from itertools import product
from math import perm
from typing import Any

import numpy as np
from skfem.quadrature import get_quadrature
from skfem.refdom import RefQuad, RefTri

from platefem.arrays import Floats, Ints, Sparse, edge_keys, norm, unit

# scikit-fem's names for the deflection and its derivatives at a node.
NODAL_NAMES = ("u", "u_x", "u_y", "u_xx", "u_xy", "u_yy")
ROTATION_NAMES = ("theta_1", "theta_2")
_BATCH = 2000


class PolynomialSpace:
    """The cells and their sides. A subclass numbers the unknowns and gives their functions."""

    size: int
    dofs: Ints  # (cell, unknown)
    on_nodes: dict[str, Ints]  # the unknowns of each name, as (node, how many)
    on_sides: dict[str, Ints]
    coefficients: Floats  # of the deflection, (cell, monomial, unknown)
    is_smooth: bool  # whether the moments vary enough in a cell to give its shears
    # In Mindlin's theory the section has slopes of its own: (2, cell, monomial, unknown).
    slope_coefficients: Floats | None = None
    to_slopes: Floats = np.eye(2)  # from the element's two rotations

    def __init__(self, name: str, points: Floats, nodes: Ints, degree: int) -> None:
        self.name, self.points, self.nodes, self.degree = name, points, nodes, degree
        self.corners = points[nodes]
        self.centres = self.corners.mean(1)
        self.scales = norm(self.corners - self.centres[:, None]).max(1)
        self.powers = [(i, j) for i in range(degree + 1) for j in range(degree + 1 - i)]

        ends = np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=2).reshape(-1, 2)
        self._keys, first, side, self.cells_beside = np.unique(
            edge_keys(ends), return_index=True, return_inverse=True, return_counts=True
        )
        self.side_cell = first // nodes.shape[1]
        self.cell_sides = side.reshape(nodes.shape)
        self.tangents = unit(points[ends[first, 1]] - points[ends[first, 0]])
        self.normals = self.tangents[:, ::-1] * [1, -1]

    def stiffness(self, bending: Floats) -> Sparse:
        raise NotImplementedError

    def rigid_modes(self) -> Floats:
        """The unknowns (unknown, 3) of a unit uz, rx and ry about the origin: w = 1, y and −x."""
        raise NotImplementedError

    def sides(self, edges: Ints) -> Ints:
        return np.searchsorted(self._keys, edge_keys(edges))

    def stiffness_steps(self, bending: Floats) -> Ints:
        """The nodes at which cells of different stiffness meet."""
        at_node = np.zeros((len(self.points), 3, 3))
        at_node[self.nodes] = bending[:, None]
        return np.asarray(self.nodes[(at_node[self.nodes] != bending[:, None]).any((2, 3))])

    def monomials(self, cells: Ints, at: Floats, dx: int = 0, dy: int = 0) -> Floats:
        """A derivative of each monomial at points (cell, point, 2), as (cell, point, monomial)."""
        scale = self.scales[cells, None, None]
        local = (at - self.centres[cells, None]) / scale
        x, y = ([local[..., axis] ** k for k in range(self.degree + 1)] for axis in (0, 1))
        terms = [
            perm(i, dx) * perm(j, dy) * x[max(i - dx, 0)] * y[max(j - dy, 0)]
            for i, j in self.powers
        ]
        return np.asarray(np.stack(terms, axis=-1) / scale ** (dx + dy))

    def curvatures(self, cells: Ints, at: Floats, dx: int = 0, dy: int = 0) -> Floats:
        """w,xx, w,yy and 2 w,xy, or a derivative of them: (cell, point, 3, monomial)."""
        parts = ((1, 2, 0), (1, 0, 2), (2, 1, 1))
        return np.stack([f * self.monomials(cells, at, dx + i, dy + j) for f, i, j in parts], 2)

    def quadrature(self, cells: Ints, order: int) -> tuple[Floats, Floats]:
        """Points (cell, point, 2) and their weights."""
        corners = self.corners[cells]
        if corners.shape[1] == 3:
            at, weights = get_quadrature(RefTri, max(order, 2))
            spans = corners[:, 1:] - corners[:, :1]
            return corners[:, :1] + at.T @ spans, abs(np.linalg.det(spans))[:, None] * weights
        (s, t), weights = get_quadrature(RefQuad, order + 1)
        shapes = np.transpose([(1 - s) * (1 - t), s * (1 - t), s * t, (1 - s) * t])
        slopes = np.transpose([[t - 1, 1 - t, t, -t], [s - 1, -s, s, 1 - s]], (2, 0, 1))
        return shapes @ corners, abs(np.linalg.det(slopes @ corners[:, None])) * weights

    @staticmethod
    def batches(items: Ints) -> list[Ints]:
        return np.array_split(items, 1 + len(items) // _BATCH)

    def functionals(self, element: Any, corners: Floats, normals: Floats, count: int) -> Floats:
        """Each unknown of a global element, applied to each monomial: (cell, unknown, monomial)."""
        cells = np.arange(len(corners))

        def derivative(axes: tuple[int, ...]) -> Any:
            orders = axes.count(0), axes.count(1)
            return lambda x, y: self.monomials(cells, np.stack([x, y], 1)[:, None], *orders)[:, 0].T

        middles = (corners + np.roll(corners, -1, axis=1)) / 2
        places = {"v": corners, "e": middles, "n": normals}
        places = {key: values.transpose(1, 2, 0) for key, values in places.items()}
        functions = {axes: derivative(axes) for axes in derivative_axes(element.derivatives)}
        return np.stack([element.gdof(functions, places, i).T for i in range(count)], 1)


def derivative_axes(highest: int) -> Iterator[tuple[int, ...]]:
    """(), (0,), (1,), (0, 0) and so on, as scikit-fem indexes derivatives."""
    for order in range(highest + 1):
        yield from product((0, 1), repeat=order)
