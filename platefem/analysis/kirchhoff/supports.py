"""What Morley's and Argyris's triangles can honour, and the restraints on their unknowns."""

from collections.abc import Iterator

import numpy as np

from platefem.analysis.structure.definition import UNNAMED, Restraints
from platefem.analysis.structure.support_line import SupportLine
from platefem.arrays import Flags, Floats, Ints
from platefem.elements.kirchhoff import KirchhoffSpace
from platefem.errors import ModelError
from platefem.meshing.mesh import Mesh
from platefem.model import Model, Support

_PARALLEL = 1e-6
_SLIGHT = (1e-8, 2 * np.sin(np.radians(8)))  # turns that are neither rounding nor a corner


def refusal(label: str, element: str | None, cause: str) -> ModelError:
    return ModelError(f'{label}: element "{element}" {cause}; use "dkt" for this model')


def require_plates_alone(model: Model) -> None:
    settings = model.analysis
    name = settings.element
    for member in model.members:
        if member.noun != "slab":
            raise refusal(member.label, name, "is for slabs on supports alone")
    for key in ("p_delta", "modes", "diaphragms"):
        if getattr(settings, key):
            raise refusal(f"[analysis] {key}", name, "is for linear static bending alone")
    if settings.cell_shape != "tri":
        raise ModelError(f'[analysis] cells: element "{name}" is a triangle, so cannot be "quad"')
    for case, own in model.cases.items():
        if own.wind:
            raise refusal(f'case "{case}"', name, "takes vertical forces alone, and no wind")
    for index, load in enumerate(model.loads):
        if load.support or np.delete(load.intensity, 2).any():
            raise refusal(model.load_label(index), name, "takes vertical forces alone")
    for support in model.supports:
        if any((support.springs or {}).get(dof) for dof in ("rx", "ry")):
            raise refusal(support.label, name, "takes no rotational springs")


def restraints(model: Model, mesh: Mesh, space: KirchhoffSpace) -> Restraints:
    """A "node" of these holds is six consecutive unknowns, which for Argyris is a real node."""
    holds = [_on_unknowns(np.arange(space.size, space.size + -space.size % 6), UNNAMED)]
    for index, support in enumerate(model.supports):
        sites = [(mesh.placements[s.placement], s) for s in mesh.sites["support", index]]
        edges = np.vstack([placement.nodes[site.edges] for placement, site in sites])
        nodes = np.concatenate([placement.nodes[site.nodes] for placement, site in sites])
        fixed = {*(support.fix or ())} | {
            "clamped": {"uz", "rx", "ry"},
            "simple": {"uz"},
            "simple-soft": {"uz"},
        }.get(support.type or "", set())
        if support.under and fixed & {"uz", "rx", "ry"}:
            raise refusal(support.label, space.name, "takes only springs under a slab")
        if len(edges):
            holds += _on_line(support, index, fixed, edges, mesh.points, space)
        elif fixed & {"rx", "ry"}:
            raise refusal(support.label, space.name, "holds no rotation at a point")
        if "uz" in fixed:
            holds.append(_on_unknowns(space.per_node * np.union1d(nodes, edges), index))
    return Restraints.joined(holds)


def _on_unknowns(unknowns: Ints, support: int) -> Restraints:
    return Restraints.of(unknowns // 6, np.eye(6)[unknowns % 6], support)


def _on_line(
    support: Support,
    index: int,
    fixed: set[str],
    edges: Ints,
    points: Floats,
    space: KirchhoffSpace,
) -> Iterator[Restraints]:
    sides = space.sides(edges)
    t, n = space.tangents[sides], space.normals[sides]
    across = _holds_slope_across(support, fixed, t, space.name)
    yield _on_unknowns(space.first_side + sides[across], index)
    if space.per_node == 1 or not ("uz" in fixed or across.any()):
        return
    line = SupportLine(points, edges)
    if ((line.turns > _SLIGHT[0]) & (line.turns < _SLIGHT[1])).any():
        cause = "cannot follow a curved support, whose every facet would clamp its corners"
        raise refusal(support.label, space.name, cause)
    if (space.cells_beside[sides[across]] == 2).any():
        cause = "cannot show the jump in moment across a clamped line inside a slab"
        raise refusal(support.label, space.name, cause)
    # What is zero all along a side has no derivative along it either.
    along = np.full(len(edges), "uz" in fixed)
    for direction, chosen in ((t, along), (n, across)):
        (a, b), (c, d) = direction[chosen].T, t[chosen].T
        zero = np.zeros_like(a)
        for row in (
            [zero, a, b, zero, zero, zero],
            [zero, zero, zero, a * c, a * d + b * c, b * d],
        ):
            yield Restraints.of(
                edges[chosen].ravel(), np.repeat(np.transpose(row), 2, axis=0), index
            )


def _holds_slope_across(support: Support, fixed: set[str], tangents: Floats, name: str) -> Flags:
    """With the deflection held, any rotation that is partly about the line clamps it."""
    about = abs(tangents[:, ["rx" in fixed, "ry" in fixed]]) > _PARALLEL
    normal = abs(tangents[:, ["ry" in fixed, "rx" in fixed]]) > _PARALLEL
    if normal.any() and "uz" not in fixed:
        raise refusal(support.label, name, "holds the slope along a line only together with uz")
    return np.asarray(about.any(1) | (support.type == "symmetry"))
