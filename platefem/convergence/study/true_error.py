"""The error of a result against an exact solution, by quadrature of each element's own fields."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from platefem.analysis.recovery.fields import Member
from platefem.analysis.results.records import Result
from platefem.analysis.structure.area_loads import Function, sampled
from platefem.arrays import Floats, Ints
from platefem.elements.flat_cells import FlatCells, by_cell, voigt
from platefem.elements.kirchhoff import KirchhoffSpace
from platefem.errors import ModelError
from platefem.meshing.mesh import by_shape

Functions = Callable[[Floats, Floats], Sequence[ArrayLike]]
_ORDER = 12  # the square of the leading term in the error of a quintic


@dataclass(frozen=True)
class TrueErrors:
    """Each error as a fraction of the same norm of the exact solution, and those norms."""

    l2: float
    energy: float | None
    l2_norm: float
    energy_norm: float | None


class _Sample(NamedTuple):
    """Fields at quadrature points, (cell, point, component)."""

    at: Floats
    dx: Floats
    uz: Floats
    moments: Floats
    shears: Floats
    bending: Floats
    shear: Floats


def true_errors(
    result: Result, uz: Function, moments: Functions | None = None, shears: Functions | None = None
) -> TrueErrors:
    """Over all slabs: the L2 error of uz, and the energy error √∫ (Δm · D⁻¹ Δm + Δv · Ds⁻¹ Δv).

    The functions take arrays x and y in m, and follow the signs of the results.

    Args:
        result: One case or combination.
        uz: The exact deflection, in m.
        moments: The exact (mxx, myy, mxy), in kN·m/m. Without it there is no energy error.
        shears: The exact (vx, vy), in kN/m. Without it the energy is that of bending alone.

    Examples:
        >>> import numpy as np
        >>> def wave(x, y):
        ...     return np.sin(np.pi * x / 6) * np.sin(np.pi * y / 4)
        >>> model = pf.load("examples/simple-panel.toml").replace(loads=[])
        >>> result = pf.analyse(model, area_loads={"q": wave})["q"]
        >>> stiffness = 4500 * np.pi**4 * (1 / 6**2 + 1 / 4**2) ** 2
        >>> pf.true_errors(result, lambda x, y: -wave(x, y) / stiffness).l2 < 0.01
        True
    """
    slabs = [member for member in result.results.fields.members if member.kind == "slab"]
    if not slabs:
        raise ModelError("true errors are measured on slabs, and the model has none")
    if shears and not moments:
        raise ModelError("the energy error needs the moments as well as the shears")
    squares = np.zeros((2, 2))  # L2 and energy, of the error and of the exact solution
    for own in (sample for slab in slabs for sample in _samples(result, slab)):
        at = own.at + result.results.mesh.origin[:2]
        exact = sampled("uz", uz(at[..., 0], at[..., 1]), at)[..., None]
        squares[0] += _squares(own.uz, exact, np.ones((1, 1, 1)), own.dx)
        if moments:
            exact = _components("moments", moments, 3, at)
            squares[1] += _squares(own.moments, exact, np.linalg.inv(own.bending), own.dx)
        if shears:
            exact = _components("shears", shears, 2, at)
            squares[1] += _squares(own.shears, exact, np.eye(2) / own.shear[..., None], own.dx)
    (l2, l2_norm), (energy, energy_norm) = np.sqrt(squares).tolist()
    if not l2_norm or (moments and not energy_norm):
        raise ModelError("the exact solution is zero everywhere, so no error is relative to it")
    if not moments:
        return TrueErrors(l2 / l2_norm, None, l2_norm, None)
    return TrueErrors(l2 / l2_norm, energy / energy_norm, l2_norm, energy_norm)


def _components(label: str, function: Functions, count: int, at: Floats) -> Floats:
    values = function(at[..., 0], at[..., 1])
    if not hasattr(values, "__len__") or len(values) != count:
        raise ModelError(f"{label}: expected {count} components")
    return np.stack([sampled(label, value, at) for value in values], axis=-1)


def _squares(found: Floats, exact: Floats, compliance: Floats, dx: Floats) -> Floats:
    return np.array([((f @ compliance * f).sum(-1) * dx).sum() for f in (found - exact, exact)])


def _samples(result: Result, slab: Member) -> Iterator[_Sample]:
    solution, placement = result.results.solution, result.results.mesh.placements[slab.placement]
    properties = solution.structure.properties[placement.part]
    bending = np.array([section.bending for section in properties.sections])[properties.section]
    shear = np.array([section.shear for section in properties.sections])[properties.section]
    motions = result.displacements[placement.nodes, 2:5]

    def of_corners(cells: Ints, nodes: Ints) -> _Sample:
        flat = FlatCells(placement.part.points[nodes, :2])
        basis = flat.fine_basis(solution.structure.plate(flat, bending[cells], shear[cells]))
        own = motions[nodes].reshape(len(nodes), 1, -1, 1)
        fields = [(np.asarray(w)[None], voigt(b.grad), np.asarray(g)) for w, b, g in basis.basis]
        uz, curvature, strain = (
            (by_cell(list(f)) @ own)[..., 0] for f in zip(*fields, strict=True)
        )
        forces = -strain * np.where(np.isfinite(shear[cells]), shear[cells], 0)[:, None]
        at = np.moveaxis(np.asarray(basis.global_coordinates()), 0, -1)
        moments = -curvature @ bending[cells]
        return _Sample(at, basis.dx, uz, moments, forces, bending[cells], shear[cells])

    for batch in KirchhoffSpace.batches(slab.items):
        if deflection := solution.deflection:
            cells = deflection.first_cell[slab.placement] + batch
            at, dx = deflection.space.quadrature(cells, _ORDER)
            uz = deflection.motions(cells, at)[:, :, 2:3] @ result.weights
            moments = deflection.tensors(cells, at)[:, :, 3:] @ result.weights
            stiffness = np.where(np.isfinite(shear[batch]), shear[batch], 0)[:, None]
            forces = -stiffness * (deflection.shear_strains(cells, at) @ result.weights)
            yield _Sample(at, dx, uz, moments, forces, bending[batch], shear[batch])
        else:
            yield from (of_corners(batch[i], n) for i, n in by_shape(placement.part.cells[batch]))
