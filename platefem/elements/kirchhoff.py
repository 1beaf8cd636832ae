"""Morley's and Argyris's triangles, from scikit-fem's definitions of their unknowns."""

import numpy as np
import skfem

from platefem.arrays import Floats, Ints, Sparse, scatter
from platefem.elements.polynomials import NODAL_NAMES, PolynomialSpace

TRIANGLES = {"morley": skfem.ElementTriMorley, "argyris": skfem.ElementTriArgyris}


class KirchhoffSpace(PolynomialSpace):
    """The unknowns are those of each node, then the normal slope at the middle of each side."""

    def __init__(self, name: str, points: Floats, triangles: Ints) -> None:
        element = TRIANGLES[name]()
        super().__init__(name, points, triangles, int(element.maxdeg))
        self.per_node, self.is_smooth = int(element.nodal_dofs), self.degree > 2
        nodal = np.arange(self.per_node * len(points)).reshape(len(points), -1)
        slopes = nodal.size + np.arange(len(self.normals))
        self.size = nodal.size + slopes.size
        self.on_nodes = dict(zip(NODAL_NAMES, nodal.T[..., None], strict=False))
        self.on_sides = {"u_n": slopes[:, None]}
        self.dofs = np.hstack(
            [nodal[triangles].reshape(len(triangles), -1), slopes[self.cell_sides]]
        )
        normals = self.normals[self.cell_sides]
        self.coefficients = np.linalg.inv(
            self.functionals(element, self.corners, normals, len(self.powers))
        )

    def stiffness(self, bending: Floats) -> Sparse:
        """∫ κ(v) · D κ(w), for each cell's D."""
        blocks = []
        for cells in self.batches(np.arange(len(bending))):
            at, dx = self.quadrature(cells, 2 * self.degree - 4)
            strains = self.curvatures(cells, at) @ self.coefficients[cells, None]
            stresses = bending[cells, None] @ strains * dx[..., None, None]
            shape = (len(cells), -1, len(self.powers))
            blocks.append(strains.reshape(shape).mT @ stresses.reshape(shape))
        return scatter(np.concatenate(blocks), self.dofs, self.dofs, (self.size, self.size))

    def rigid_modes(self) -> Floats:
        slopes = np.array([[0.0, 0.0, -1.0], [0.0, 1.0, 0.0]])
        nodal = np.zeros((len(self.points), 6, 3))
        nodal[:, 0], nodal[:, 1:3] = self.points @ slopes + [1, 0, 0], slopes
        return np.vstack([nodal[:, : self.per_node].reshape(-1, 3), self.normals @ slopes])
