"""Where supports, loads and bars act on a structure's surfaces at a single node."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platefem.analysis.structure.definition import Structure
from platefem.arrays import Flags, Floats, Ints
from platefem.meshing.mesh import cell_sides
from platefem.model import Model

_SPIKE = 3  # times the load per area at every neighbour


class Actions(NamedTuple):
    """Global forces and moments (node, 6, case); of a support, the directions that it holds."""

    nodes: Ints
    values: Floats

    @classmethod
    def summed(cls, nodes: Ints, values: Floats) -> "Actions":
        distinct, index = np.unique(nodes, return_inverse=True)
        sums = np.zeros((len(distinct), *values.shape[1:]))
        np.add.at(sums, index, values)
        return cls(distinct, sums)


def point_holds(structure: Structure) -> Flags:
    """Which holds act at a point. Where supports come joint by joint, a row of them is a line."""
    holds, mesh = structure.holds, structure.mesh
    if any(kind == "support" for kind, _ in mesh.sites) or not len(holds.nodes):
        pairs = np.unique(np.column_stack([holds.support + 1, holds.nodes]), axis=0)
        return np.asarray(np.bincount(pairs[:, 0])[holds.support + 1] == 1)
    acts = abs(holds.directions) > 0.5
    held = np.zeros((len(mesh.points), 6), bool)
    np.logical_or.at(held, holds.nodes, acts)
    cells = mesh.cells
    sides = cell_sides(cells[np.isin(cells, holds.nodes).any(1)])[1]
    in_line = np.zeros_like(held)
    np.logical_or.at(in_line, sides, (held[sides[:, 0]] & held[sides[:, 1]])[:, None])
    return np.asarray(~(in_line[holds.nodes] & acts).any(1))


def point_loads(structure: Structure, model: Model | None) -> Actions:
    """As the model gives them; without one, the nodal loads that stand out from those around."""
    if model is None:
        return _spikes(structure)
    found = [(np.zeros(0, np.int64), np.zeros((0, 6, len(structure.cases))))]
    nodes, values = zip(*found, *_given(structure, model), strict=True)
    return Actions.summed(np.concatenate(nodes), np.concatenate(values))


def _given(structure: Structure, model: Model) -> Iterator[tuple[Ints, Floats]]:
    for index, load in enumerate(model.loads):
        for site in structure.mesh.sites.get(("load", index), ()):
            if not (len(site.edges) or len(site.cells)):
                values = np.zeros((len(site.nodes), 6, len(structure.cases)))
                values[..., structure.cases.index(load.case)] = load.intensity
                yield structure.mesh.placements[site.placement].nodes[site.nodes], values


def _spikes(structure: Structure) -> Actions:
    mesh, nodal = structure.mesh, structure.loads.nodal
    cells, shares = mesh.cells, np.vstack([p.part.corner_areas for p in mesh.placements])
    areas = np.bincount(cells[cells >= 0], shares[cells >= 0], len(nodal))
    density = abs(nodal) / np.where(areas, areas, np.inf)[:, None, None]
    sides, around = cell_sides(cells)[1], np.zeros_like(nodal)
    np.maximum.at(around, sides, density[sides[:, ::-1]])
    stands_out = density > _SPIKE * around + 1e-9 * density.max((0, 1), initial=0)
    nodes = np.flatnonzero(stands_out.any((1, 2)))
    return Actions(nodes, (nodal * stands_out)[nodes])
