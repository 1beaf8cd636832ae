"""A researcher's element on a mesh: scikit-fem numbers its unknowns and assembles its form."""

from collections.abc import Callable
from copy import deepcopy
from functools import cached_property
from typing import Any

import numpy as np
import skfem
from scipy import sparse
from skfem.assembly import Dofs
from skfem.element import DiscreteField, ElementGlobal

from platefem.arrays import Floats, Ints, Sparse, norm, unit
from platefem.elements.own import OwnElement
from platefem.elements.polynomials import PolynomialSpace, derivative_axes
from platefem.errors import ModelError

# The two rotations may be the slopes or (rx, ry), each with either sign.
_CONVENTIONS = [sign * m for m in (np.eye(2), np.array([[0.0, -1], [1, 0]])) for sign in (1, -1)]
# Rigid motions, then unit curvatures xx, yy and 2 xy: the powers of x and y, and a factor.
_STATES = (((0, 0), 1), ((1, 0), 1), ((0, 1), 1), ((2, 0), 0.5), ((0, 2), 0.5), ((1, 1), 0.5))
_SAME_STIFFNESS, _ROUNDING = 1e-4, 1e-7

Shapes = Callable[[Ints, Floats, int], tuple[Any, ...]]


class _Given(skfem.Element):
    """An element whose function i at points (cell, point, 2) is `shapes(cells, at, i)`."""

    def __init__(self, refdom: Any, shapes: Shapes, interior_dofs: int = 0) -> None:
        self.refdom, self.shapes, self.interior_dofs = refdom, shapes, interior_dofs

    def gbasis(self, mapping: Any, at: Floats, i: int, tind: Any = None) -> tuple[Any, ...]:
        return self.shapes(tind, np.moveaxis(mapping.F(at, tind=tind), 0, -1), i)


class OwnSpace(PolynomialSpace):
    """`sections` holds what the form may read of each cell, with the cells on the first axis."""

    def __init__(
        self,
        own: OwnElement,
        points: Floats,
        nodes: Ints,
        origin: Floats,
        sections: dict[str, Floats],
    ) -> None:
        # A copy, because scikit-fem's global elements remember the first mesh that they meet.
        element = deepcopy(own.element)
        for part in getattr(element, "elems", [element]):
            vars(part).pop("V", None)
        is_global = type(element).gbasis is ElementGlobal.gbasis
        # Unless a quadrilateral is a parallelogram, mapped functions are only near polynomials.
        warp = points[nodes[:, ::2]].sum(1) - points[nodes[:, 1::2]].sum(1)
        is_warped = own.corners == 4 and not is_global and abs(warp).max() > 1e-9
        super().__init__(own.name, points, nodes, max(own.degree, 2) + 2 * int(is_warped))
        self.own, self.origin, self.sections = own, origin, sections
        self.is_smooth = own.has_linear_moments
        shape = skfem.MeshTri if own.corners == 3 else skfem.MeshQuad
        self.mesh = shape(np.ascontiguousarray(points.T), np.ascontiguousarray(nodes.T))
        self.numbering = Dofs(self.mesh, element)
        self.size, self.dofs = int(self.numbering.N), self.numbering.element_dofs.T.astype(np.int64)
        facet_of_side = np.argsort(self.sides(self.mesh.facets.T.astype(np.int64)))
        self.on_nodes = _by_name(own.node_names, self.numbering.nodal_dofs)
        by_facet = _by_name(own.side_names, self.numbering.facet_dofs)
        self.on_sides = {name: dofs[facet_of_side] for name, dofs in by_facet.items()}
        self.to_slopes = self._convention()
        self.element = self._expand(element) if is_global else self._fit(element)

    def stiffness(self, bending: Floats) -> Sparse:
        return self._stiffness

    def rigid_modes(self) -> Floats:
        one, x, y = np.moveaxis(self._unknowns_of(self._states(3)), -1, 0)
        modes = np.zeros((self.size, 3))
        x, y = x + self.centres[:, :1] * one, y + self.centres[:, 1:] * one
        modes[self.dofs] = np.stack([one, y, -x], axis=-1)
        return modes

    def passes_patch_test(self) -> bool:
        """Whether a constant curvature is in balance wherever the section is uniform."""
        if not self.own.is_thin:
            return True
        one, x, y, xx, yy, xy = np.moveaxis(self._unknowns_of(self._states(6)), -1, 0)
        a, b = self.centres[:, :1], self.centres[:, 1:]
        xx, yy = xx + a * x + a * a / 2 * one, yy + b * y + b * b / 2 * one
        bent = np.zeros((self.size, 3))
        bent[self.dofs] = np.stack([xx, yy, xy + (b * x + a * y + a * b * one) / 2], axis=-1)
        is_inner = np.ones(self.size, bool)
        rim = np.zeros(len(self.points), bool)
        rim[self.mesh.boundary_nodes()] = True
        rim[self.stiffness_steps(self.sections["bending"])] = True
        is_inner[self.dofs[rim[self.nodes].any(1)]] = False
        forces, terms = self._stiffness @ bent, abs(self._stiffness) @ abs(bent)
        return bool((abs(forces) <= 1e-9 * terms.max(1, keepdims=True))[is_inner].all())

    @cached_property
    def _stiffness(self) -> Sparse:
        matrix = self._assemble(self.element, self.numbering)
        if abs(matrix - matrix.T).max() > _ROUNDING * abs(matrix).max():
            raise self.own.error("has a form that is not symmetric")
        return matrix

    def _basis(self, element: Any, numbering: Any, cells: Ints, **rule: Any) -> Any:
        return skfem.Basis(
            self.mesh, element, elements=cells, dofs=numbering, disable_doflocs=True, **rule
        )

    def _assemble(self, element: Any, numbering: Any) -> Sparse:
        matrix = sparse.csr_array((numbering.N, numbering.N))
        for cells in self.batches(np.arange(len(self.nodes))):
            given = {k: np.moveaxis(v[cells], 0, -1)[..., None] for k, v in self.sections.items()}
            for form, rule in self.own.terms:
                basis = self._basis(element, numbering, cells, **rule)
                at = np.asarray(basis.global_coordinates()) + self.origin[:, None, None]
                try:
                    matrix += sparse.csr_array(form.assemble(basis, x=at, **given))
                except (TypeError, ValueError, AttributeError, KeyError, IndexError) as error:
                    raise self.own.error(f"does not fit its form: {error!r}") from error
        if not np.isfinite(matrix.data).all():
            raise self.own.error("has a form that is not finite")
        return matrix

    def _field(self, cells: Ints, at: Floats, polynomials: Floats, highest: int = 2) -> Any:
        """Of polynomials (..., cell, monomial), with derivatives as scikit-fem lays them out."""
        leading = polynomials.shape[:-2]
        arrays = [np.zeros((*leading, *(2,) * k, *at.shape[:2])) for k in range(highest + 1)]
        for axes in derivative_axes(highest):
            monomials = self.monomials(cells, at, axes.count(0), axes.count(1))
            values = (monomials @ polynomials[..., None])[..., 0]
            place: tuple[Any, ...] = (..., *axes, slice(None), slice(None))
            arrays[len(axes)][place] = values
        higher = {f"grad{k}": arrays[k] for k in range(3, highest + 1)}
        return DiscreteField(arrays[0], grad=arrays[1], hess=arrays[2], **higher)

    def _states(self, count: int) -> Floats:
        """The first of `_STATES`, as (w and its two slopes, cell, monomial, state)."""
        states = np.zeros((3, len(self.nodes), len(self.powers), count))
        for k, ((i, j), factor) in enumerate(_STATES[:count]):
            terms = ((1, i, j), (i, i - 1, j), (j, i, j - 1))
            for row, (times, a, b) in zip(states, terms, strict=True):
                if times:
                    row[:, self.powers.index((a, b)), k] = factor * times * self.scales ** (a + b)
        return states

    def _convention(self) -> Floats:
        """Which rotations leave a tilted plate unstrained, given a form that fits the sections.

        Moments come from the model's sections, so a form with other constants would belie them.
        """
        own, states, bending = self.own, self._states(6), self.sections["bending"]
        highest = getattr(own.element, "derivatives", 2)
        areas = self.quadrature(np.arange(len(self.nodes)), 1)[1].sum(1)[:, None, None]
        size = abs(bending).max((1, 2), keepdims=True)
        for to_slopes in _CONVENTIONS[: 1 if own.is_thin else None]:
            turns = np.tensordot(to_slopes.T, states[1:], 1)
            parts = {1: [], 2: [turns], 3: list(turns)}[len(own.parts)]
            parts.insert(own.deflection_part, states[0])

            def shapes(cells: Ints, at: Floats, i: int, parts: Any = parts) -> tuple[Any, ...]:
                return tuple(
                    self._field(cells, at, p[..., i][..., cells, :], highest) for p in parts
                )

            element = _Given(self.mesh.refdom, shapes, interior_dofs=6)
            numbering = Dofs(self.mesh, element)
            dofs = numbering.element_dofs.T
            rows, columns = np.broadcast_arrays(dofs[:, :, None], dofs[:, None])
            matrix = self._assemble(element, numbering)
            energy = matrix[rows.ravel(), columns.ravel()].reshape(-1, 6, 6) / areas
            if (abs(energy[:, :3]) <= _ROUNDING * size).all():
                for cell in np.argwhere(abs(energy[:, 3:, 3:] - bending) > _SAME_STIFFNESS * size):
                    raise self._other_stiffness(energy[cell[0], 3:, 3:], bending[cell[0]])
                return to_slopes
        raise own.error("has a form that strains a rigid motion; give a foundation as a support")

    def _other_stiffness(self, found: Floats, expected: Floats) -> ModelError:
        theirs, ours = (
            ", ".join(f"{v:.6g}" for v in m[[0, 1, 0, 2], [0, 1, 1, 2]]) for m in (found, expected)
        )
        return self.own.error(
            f"has a form whose bending stiffness (D11, D22, D12, D66 = {theirs} kN·m) is not the "
            f"slab's ({ours}); the form can read the slab's as p.bending"
        )

    def _expand(self, element: Any) -> Any:
        """A global element, from its own definition of its unknowns."""
        nodes = self.mesh.t.T.astype(np.int64)
        ends = np.sort(np.stack([nodes, np.roll(nodes, -1, axis=1)], axis=2), axis=2)
        normals = unit(self.points[ends[..., 0]] - self.points[ends[..., 1]])[..., ::-1] * [1, -1]
        highest = element.maxdeg // 2 if element.tensorial_basis else element.maxdeg
        used = [k for k, powers in enumerate(self.powers) if max(powers) <= highest]
        if len(used) != self.own.count:
            raise self.own.error(f"has {self.own.count} unknowns for {len(used)} monomials")
        matrix = self.functionals(element, self.points[nodes], normals, len(used))[..., used]
        if not (np.linalg.cond(matrix / norm(matrix)[..., None]) < 1e10).all():
            raise self.own.error("has unknowns that do not define its polynomial on these cells")
        self.coefficients = np.zeros((len(nodes), len(self.powers), len(used)))
        self.coefficients[:, used] = np.linalg.inv(matrix)
        batch: list[Any] = []

        def shapes(cells: Ints, at: Floats, i: int) -> tuple[Any, ...]:
            if i == 0:  # scikit-fem asks for the functions in order, all at the same points
                every = np.moveaxis(self.coefficients[cells], -1, 0)
                batch[:] = self._field(cells, at, every, element.derivatives).astuple
            return (DiscreteField(*(None if array is None else array[i] for array in batch)),)

        return _Given(element.refdom, shapes)

    def _fit(self, element: Any) -> Any:
        """Any other element, from its values on a lattice of points in each cell."""
        steps = np.linspace(0, 1, self.degree + 2)
        lattice = np.reshape(np.meshgrid(steps, steps), (2, -1))
        lattice = lattice[:, (lattice.sum(0) < 1 + 1e-9) | (self.own.corners == 4)]
        fits, rule = [], (lattice, np.ones(lattice.shape[1]))
        for cells in self.batches(np.arange(len(self.nodes))):
            basis = self._basis(element, self.numbering, cells, quadrature=rule)
            if self.own.is_thin and basis.basis[0][0].hess is None:
                raise self.own.error("has no second derivatives, which Kirchhoff's theory needs")
            values = np.stack([self._deflection_first(fields) for fields in basis.basis], axis=-1)
            at = np.moveaxis(np.asarray(basis.global_coordinates()), 0, -1)
            fits.append(_least_squares(self.monomials(cells, at), values))
        self.coefficients, *turns = np.concatenate(fits, axis=1)
        if turns:
            self.slope_coefficients = np.tensordot(self.to_slopes, turns, 1)
        return element

    def _deflection_first(self, fields: tuple[Any, ...]) -> Floats:
        values = [np.reshape(np.asarray(f), (-1, *f.shape[-2:])) for f in fields]
        return np.concatenate([values.pop(self.own.deflection_part), *values])

    def _unknowns_of(self, states: Floats) -> Floats:
        """(cell, unknown, state) of polynomials that the element can take exactly."""
        if self.slope_coefficients is None:
            return _least_squares(self.coefficients, states[0])
        functions = np.concatenate([self.coefficients, *self.slope_coefficients], axis=1)
        return _least_squares(functions, np.concatenate(list(states), axis=1))


def _least_squares(matrices: Floats, values: Floats) -> Floats:
    q, r = np.linalg.qr(matrices)
    return np.asarray(np.linalg.solve(r, q.mT @ values))


def _by_name(names: list[str], unknowns: Ints) -> dict[str, Ints]:
    return {name: unknowns[np.equal(names, name)].T.astype(np.int64) for name in set(names)}
