"""The structures that lie between the tables' isolated plates and the whole model."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from platefem.analysis.recovery.fields import Fields
from platefem.analysis.structure.definition import UNNAMED, Loads, Properties, Restraints, Structure
from platefem.analysis.structure.properties import part_properties
from platefem.analysis.system.solution import case_weights
from platefem.arrays import Floats, Ints, edge_keys, unit
from platefem.classical.compare.places import SIDE_CORNERS, PanelPlaces
from platefem.elements.plate import PlateElement
from platefem.meshing.mesh import Mesh, Part, Placement, by_shape, cell_sides, no_rows
from platefem.model import Model

CASE = "load"
_ALONG = np.eye(6)
_UZ = _ALONG[2]
_BENDING = np.array([0, 0, 1, 1, 1, 0])[:, None]  # the loads that bend a floor


def under_one_load(structure: Structure, result: str) -> Structure:
    weights, loads = case_weights(structure)[result][:, None], structure.loads
    settlements = None if loads.settlements is None else loads.settlements @ weights
    blended = Loads(
        loads.nodal @ weights, tuple(own @ weights for own in loads.along_bars), settlements
    )
    return replace(structure, cases=(CASE,), combinations={}, loads=blended, plate=PlateElement)


def without_shear(structure: Structure) -> Structure:
    """Kirchhoff's slabs, and bars that deform in bending alone. Walls stay as they are."""
    properties = {}
    for part, own in structure.properties.items():
        rigidity = own.bars.rigidity.copy()
        rigidity[:, 1:3] = math.inf
        properties[part] = replace(own, bars=replace(own.bars, rigidity=rigidity))
    for part in _floors(structure):
        thin = tuple(replace(s, shear=(math.inf, math.inf)) for s in properties[part].sections)
        properties[part] = replace(properties[part], sections=thin)
    return replace(structure, properties=properties)


def with_poisson(structure: Structure, model: Model, nu: float) -> Structure:
    """Slabs of Poisson's ratio `nu`. Bars keep their shear modulus."""
    materials = {name: own.replace(nu=nu) for name, own in model.materials.items()}
    changed, properties = model.model_copy(update={"materials": materials}), {}
    for part in _floors(structure):
        properties[part] = replace(
            part_properties(changed, part), bars=structure.properties[part].bars
        )
    return replace(structure, properties={**structure.properties, **properties})


def _floors(structure: Structure) -> set[Part]:
    return {own.part for own in structure.mesh.placements if own.level is not None}


def floor_alone(structure: Structure, index: int) -> Structure:
    """One floor on its own supports, and on pins and knife edges for its columns and walls."""
    mesh, own = structure.mesh, structure.mesh.placements[index]
    number = np.full(len(mesh.points) + 1, -1)
    number[own.nodes] = np.arange(len(own.nodes))
    kept = structure.holds[np.flatnonzero(number[structure.holds.nodes] >= 0)]
    holds = [replace(kept, nodes=number[kept.nodes], support=np.full(len(kept.nodes), UNNAMED))]
    height = mesh.points[own.nodes[0], 2]
    for other in (other for other in mesh.placements if other.level is None):
        links = other.nodes[np.vstack([other.part.bars, cell_sides(other.part.cells)[1]])]
        under = mesh.points[links, 2].min(1) < height - 1e-6
        heads = np.setdiff1d(number[links[under]], -1)
        holds.append(Restraints.of(heads, _UZ, UNNAMED))
        tops = number[links][np.isin(number[links], heads).all(1)]
        holds.append(_knife_edges(own.part.points, tops))
    along_bars = structure.loads.along_bars[index] * _UZ[:, None]
    return Structure(
        mesh=_alone(mesh, own.part, own.level, height),
        properties={own.part: structure.properties[own.part]},
        supports={},
        holds=Restraints.joined(holds),
        ties=(),
        cases=structure.cases,
        loads=Loads(structure.loads.nodal[own.nodes] * _BENDING, (along_bars,)),
    )


def without_torsion(floor: Structure) -> Structure:
    """Springs against rotation go too: they stand for the torsion of what carries an edge."""
    ((part, own),) = floor.properties.items()
    bars = replace(own.bars, rigidity=np.where(np.arange(6) == 3, 0, own.bars.rigidity))
    kept = np.isinf(floor.holds.stiffness) | ~floor.holds.directions[:, 3:].any(1)
    holds = floor.holds[np.flatnonzero(kept)]
    return replace(floor, properties={part: replace(own, bars=bars)}, holds=holds)


def on_rigid_beams(floor: Structure) -> Structure:
    """Every beam is a knife edge, and every spring is rigid."""
    ((part, own),) = floor.properties.items()
    bars = replace(own.bars, arms=0 * own.bars.arms)
    rigid = replace(floor.holds, stiffness=np.full(len(floor.holds.nodes), np.inf))
    holds = Restraints.joined([rigid, _knife_edges(part.points, part.bars)])
    return replace(floor, properties={part: replace(own, bars=bars)}, holds=holds)


def isolated_plates(
    floor: Structure, fields: Fields, index: int, panels: Sequence[PanelPlaces], smeared: bool
) -> Structure:
    """The cells of each panel on nodes of their own, held as the hand method holds them."""
    ((whole, own),) = floor.properties.items()
    chosen = [np.flatnonzero(places.cells(fields, index)) for places in panels]
    sources, cells, holds, count = [], [], [], 0
    for places, inside in zip(panels, chosen, strict=True):
        nodes = np.setdiff1d(whole.cells[inside], -1)
        numbered = count + np.searchsorted(nodes, whole.cells[inside])
        cells.append(np.where(whole.cells[inside] < 0, -1, numbered))
        corners = fields.local(index, np.array(places.panel.corners))
        holds += _edge_holds(places, corners, whole.points[nodes], count)
        sources.append(nodes)
        count += len(nodes)
    source, kept = np.concatenate(sources), np.concatenate(chosen)
    part = Part(whole.points[source], whole.owners, np.vstack(cells), whole.cell_owner[kept])
    if smeared:
        loads = np.repeat([places.panel.load for places in panels], list(map(len, chosen)))
        nodal = np.zeros((count, 6, 1))
        for rows, nodes in by_shape(part.cells):
            shares = loads[rows, None] * part.corner_areas[rows, : nodes.shape[1]]
            np.subtract.at(nodal[:, 2, 0], nodes, shares)
    else:  # a node on the edge of two panels gives each a half of its load
        nodal = floor.loads.nodal[source] / np.bincount(source)[source, None, None]
    part = replace(part, creases=_creases(whole, part, source))
    properties = Properties(
        own.sections, own.section[kept], own.cell_axes[kept], own.bars[no_rows()], np.zeros(0)
    )
    mesh = floor.mesh
    return replace(
        floor,
        mesh=_alone(mesh, part, mesh.placements[0].level, mesh.points[0, 2]),
        properties={part: properties},
        holds=Restraints.joined(holds),
        loads=Loads(nodal, (np.zeros((0, 2, 6, 1)),)),
    )


def _creases(whole: Part, part: Part, source: Ints) -> Ints:
    sides = cell_sides(part.cells)[1]
    return sides[np.isin(edge_keys(source[sides]), edge_keys(whole.creases))]


def _edge_holds(
    places: PanelPlaces, corners: Floats, points: Floats, first: int
) -> list[Restraints]:
    holds = []
    for edge, (a, b) in zip(places.panel.edges, SIDE_CORNERS, strict=True):
        along = unit(corners[b] - corners[a])
        across = np.cross(_UZ[:3], along)
        gaps = abs((points - corners[a]) @ across)
        nodes = first + np.flatnonzero(gaps < gaps.min() + places.reach / 2)
        directions = [_UZ, np.pad(across, (3, 0)), np.pad(along, (3, 0))]
        holds += [
            Restraints.of(nodes, d, UNNAMED) for d in directions[: {"f": 0, "s": 2, "c": 3}[edge]]
        ]
    return holds


def _knife_edges(points: Floats, edges: Ints) -> Restraints:
    """No deflection, and so no slope along the line."""
    across = np.cross(_UZ[:3], unit(points[edges[:, 1]] - points[edges[:, 0]]))
    slopes = np.pad(np.repeat(across, 2, axis=0), ((0, 0), (3, 0)))
    nodes = edges.ravel()
    return Restraints.joined(
        [Restraints.of(np.unique(nodes), _UZ, UNNAMED), Restraints.of(nodes, slopes, UNNAMED)]
    )


def _alone(mesh: Mesh, part: Part, level: str | None, height: float) -> Mesh:
    points = part.points + (height - part.points[0, 2]) * _UZ[:3]
    return Mesh(mesh.origin, points, (Placement(part, np.arange(len(points)), level),), mesh.size)
