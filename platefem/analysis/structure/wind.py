"""Wind as storey forces, each spread over its floor."""

from dataclasses import dataclass

import numpy as np

from platefem.arrays import Floats, Ints
from platefem.codes import nbr6123
from platefem.errors import ModelError
from platefem.meshing.mesh import Mesh
from platefem.model import Model, Wind


@dataclass(frozen=True)
class StoreyForce:
    """The drag on one level, and the point (x, y) in plan through which it acts."""

    z: float  # above the ground
    s2: float
    pressure: float
    area: float
    force: float
    x: float
    y: float


def level_nodes(model: Model, mesh: Mesh) -> dict[str, Ints]:
    """The nodes at each level that has any, from the ground up."""
    z = mesh.points[:, 2] + mesh.origin[2]
    found = {
        level: np.flatnonzero(abs(z - elevation) <= model.tolerance)
        for level, elevation in model.levels.items()
    }
    return {level: nodes for level, nodes in found.items() if len(nodes)}


def floor_shares(mesh: Mesh, level: str, nodes: Ints) -> tuple[Ints, Floats]:
    """Nodes and their shares of a level's slabs; without slabs, `nodes` share equally."""
    for placement in mesh.placements:
        if placement.level == level and len((part := placement.part).cells):
            areas = np.bincount(
                np.maximum(part.cells, 0).ravel(), part.corner_areas.ravel(), len(part.points)
            )
            return placement.nodes, areas / areas.sum()
    return nodes, np.full(len(nodes), 1 / len(nodes))


def storey_forces(model: Model, mesh: Mesh) -> dict[str, dict[str, StoreyForce]]:
    """By case and level, for the cases that have a `wind` table."""
    winds = {name: case.wind for name, case in model.cases.items() if case.wind}
    nodes = level_nodes(model, mesh) if winds else {}
    floors = {level: own for level, own in nodes.items() if level in model.floors}
    found = {name: _forces(wind, model, mesh, floors) for name, wind in winds.items()}
    for name in found:
        if not found[name]:
            raise ModelError(
                f'case "{name}": the wind meets no facade; it needs a floor above "ground", '
                'and "width" if the floor has none across the wind'
            )
    return found


def _axes(wind: Wind) -> Floats:
    """Along the wind, and to its left. Rounding keeps a wind along y from pushing along x."""
    cos, sin = np.round([np.cos(angle := np.radians(wind.direction)), np.sin(angle)], 15)
    return np.array([[cos, sin], [-sin, cos]])


def _forces(
    wind: Wind, model: Model, mesh: Mesh, floors: dict[str, Ints]
) -> dict[str, StoreyForce]:
    if not floors:
        return {}
    axes, z = _axes(wind), np.array([model.levels[level] for level in floors])
    lowest = mesh.points[:, 2].min() + mesh.origin[2]
    base = min(model.levels.values()) if len(model.levels) > 1 else lowest
    ground = base if wind.ground is None else wind.ground
    plans = [mesh.points[nodes, :2] @ axes.T for nodes in floors.values()]
    low, high = np.array([(plan.min(0), plan.max(0)) for plan in plans]).transpose(1, 0, 2)
    widths = np.full(len(z), wind.width) if wind.width else (high - low)[:, 1]
    centres = (low + high) / 2 + np.outer(widths, [0, wind.eccentricity])
    size = wind.class_ or nbr6123.size_class(
        round(max(widths.max(), z[-1] + wind.parapet - ground), 6)
    )

    # A storey's facade is as wide as the floor over it, and each half goes to the nearer floor.
    middles = (np.append(base, z[:-1]) + z) / 2
    edges = np.maximum([middles, z, np.append(middles[1:], z[-1] + wind.parapet)], ground)
    over = np.minimum(np.arange(len(z)) + 1, len(z) - 1)
    below, above = np.diff(edges, axis=0) * [widths, widths[over]]
    found = {}
    for i, level in enumerate(floors):
        if (area := float(below[i] + above[i])) > 1e-9:
            height = float(max(z[i] - ground, 0))
            s2 = nbr6123.s2(height, wind.category, size, wind.z_min)
            q = nbr6123.dynamic_pressure(wind.v0, wind.s1, s2, wind.s3)
            centre = (below[i] * centres[i] + above[i] * centres[over[i]]) / area
            x, y = (centre @ axes + mesh.origin[:2]).tolist()
            found[level] = StoreyForce(height, s2, q, area, wind.ca * q * area, x, y)
    return found


def add_wind(model: Model, mesh: Mesh, nodal: Floats) -> None:
    """Add to `nodal` a traction that is uniform, plus the rigid twist that places its resultant."""
    forces = storey_forces(model, mesh)
    at_level = level_nodes(model, mesh) if forces else {}
    for index, (name, case) in enumerate(model.cases.items()):
        if not case.wind:
            continue
        for level, storey in forces[name].items():
            nodes, shares = floor_shares(mesh, level, at_level[level])
            force, plan = storey.force * _axes(case.wind)[0], mesh.points[nodes, :2]
            centre = shares @ plan
            arm = np.array([storey.x, storey.y]) - mesh.origin[:2] - centre
            torque = arm[0] * force[1] - arm[1] * force[0]
            swirl = (plan - centre)[:, ::-1] * [-1, 1]
            nodal[nodes, :2, index] += shares[:, None] * force
            if (inertia := shares @ (swirl**2).sum(1)) > model.tolerance**2:
                nodal[nodes, :2, index] += shares[:, None] * swirl * torque / inertia
            else:
                nodal[nodes, 5, index] += shares * torque
