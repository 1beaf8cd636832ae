"""Loads on the slabs that are functions of x and y, as manufactured solutions need."""

from collections.abc import Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from platefem.arrays import Floats
from platefem.elements.flat_cells import FlatCells
from platefem.errors import ModelError
from platefem.meshing.mesh import Mesh, by_shape
from platefem.model import Model

Function = Callable[[Floats, Floats], ArrayLike]
AreaLoads = Mapping[str, Function]  # by case, in kN/m² and positive downward


def sampled(label: str, values: ArrayLike, at: Floats) -> Floats:
    """What a user's function gave at points (..., 2): a finite number for each."""
    try:
        numbers = np.broadcast_to(np.asarray(values, float), at.shape[:-1])
    except (TypeError, ValueError):
        raise ModelError(f"{label}: expected one number for each x and y") from None
    if not np.isfinite(numbers).all():
        raise ModelError(f"{label}: it is not finite everywhere on the slabs")
    return numbers


def sampled_load(case: str, loads: AreaLoads, at: Floats) -> Floats:
    return sampled(f'area_loads "{case}"', loads[case](at[..., 0], at[..., 1]), at)


def add_area_loads(model: Model, mesh: Mesh, loads: AreaLoads, nodal: Floats) -> None:
    sites = [site for index in range(len(model.slabs)) for site in mesh.sites["slab", index]]
    for site in sites if loads else ():
        placement = mesh.placements[site.placement]
        for chosen, nodes in by_shape(placement.part.cells[site.cells]):
            cells = FlatCells(placement.part.points[nodes, :2])
            basis = cells.fine_basis(cells.mesh.elem())
            at = np.moveaxis(np.asarray(basis.global_coordinates()), 0, -1) + mesh.origin[:2]
            weights = basis.dx * np.broadcast_to(site.scale, len(site.cells))[chosen, None]
            shapes = cells.corner_functions(basis.X)[0].T
            for case in loads:
                forces = sampled_load(case, loads, at) * weights @ shapes
                np.add.at(
                    nodal[:, 2, list(model.cases).index(case)], placement.nodes[nodes], -forces
                )
