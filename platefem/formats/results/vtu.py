"""VTU files for ParaView. Members appear by number, so no name of the user's enters the XML."""

from pathlib import Path

import meshio
import numpy as np

from platefem.analysis.recovery.fields import LINES, SURFACES, Member
from platefem.analysis.results.records import Result
from platefem.analysis.results.tables import Table
from platefem.arrays import Floats, Ints
from platefem.elements.shell import RESULTANTS
from platefem.meshing.mesh import Mesh, by_shape

_CELL_TYPES = {2: "line", 3: "triangle", 4: "quad"}
_VECTORS = {"displacement": ("ux", "uy", "uz"), "rotation": ("rx", "ry", "rz")}


def write_mesh(mesh: Mesh, path: Path, point_data: Table | None = None) -> None:
    blocks = [nodes for _, nodes in by_shape(mesh.cells)] + [mesh.bars]
    cells = [(_CELL_TYPES[nodes.shape[1]], nodes) for nodes in blocks if len(nodes)]
    meshio.Mesh(mesh.coordinates, cells, point_data=point_data).write(path, "vtu")


def write_modes(mesh: Mesh, shapes: Floats, path: Path) -> None:
    """The translations of each mode, as the vectors mode_1, mode_2 and so on."""
    write_mesh(mesh, path, {f"mode_{i + 1}": shapes[:, :3, i] for i in range(shapes.shape[2])})


def write_surfaces(result: Result, tables: dict[Member, Table], path: Path) -> None:
    """A node has a point for each side of a beam or crease, so that jumps are kept."""
    tables = {member: table for member, table in tables.items() if member.kind in SURFACES}
    if not tables:
        return
    fields = result.results.fields
    means = {index: _cell_means(result, index) for index in {m.placement for m in tables}}
    raw = []
    for member in tables:
        flexible = member.items[fields.part(member.placement).flexible[member.items]]
        raw.append(means[member.placement][flexible if len(flexible) else member.items])
    names = [*(f"{name}_raw" for name in RESULTANTS), "energy_error"]
    cell_data = dict(zip(names, np.vstack(raw).T, strict=False))
    _write(result, tables, [table["cells"] for table in tables.values()], cell_data, path)


def write_bars(result: Result, tables: dict[Member, Table], path: Path) -> None:
    """A station has two points where a force jumps, with no line between them."""
    tables = {member: table for member, table in tables.items() if member.kind in LINES}
    if tables:
        starts = [np.flatnonzero(np.diff(table["s"]) > 1e-12) for table in tables.values()]
        _write(result, tables, [start[:, None] + np.arange(2) for start in starts], {}, path)


def _cell_means(result: Result, placement: int) -> Floats:
    """The raw resultants of each cell, and then its error if the method has one."""
    fields = result.results.fields
    shares = fields.part(placement).corner_areas
    corners = fields.surfaces[placement].corners() @ result.weights
    means: Floats = np.einsum("pc,pci->pi", shares / shares.sum(1, keepdims=True), corners)
    if result.results.method != "fem":
        return means
    return np.column_stack([means, result.results.estimate.of_cells(placement, result.weights)])


def _write(
    result: Result, tables: dict[Member, Table], own_cells: list[Ints], cell_data: Table, path: Path
) -> None:
    counts = [len(table["x"]) for table in tables.values()]
    firsts = np.cumsum([0, *counts[:-1]])
    cells = np.vstack(
        [np.where(own < 0, -1, own + first) for own, first in zip(own_cells, firsts, strict=True)]
    )
    number = {member: index for index, member in enumerate(result.results.fields.members)}
    owners = np.repeat([number[member] for member in tables], [len(own) for own in own_cells])
    columns = {
        key: np.concatenate(
            [t[key] if key in t else np.full(len(t["x"]), np.nan) for t in tables.values()]
        )
        for key in dict.fromkeys(key for table in tables.values() for key in table)
        if key != "cells"
    }
    points = np.column_stack([columns.pop(axis) for axis in "xyz"])
    vectors = {name: np.column_stack([columns[k] for k in keys]) for name, keys in _VECTORS.items()}
    scalars = {k: v for k, v in columns.items() if k not in ("ux", "uy", *_VECTORS["rotation"])}
    blocks = list(by_shape(cells)) if cells.shape[1] == 4 else [(np.arange(len(cells)), cells)]
    meshio.Mesh(
        points,
        [(_CELL_TYPES[nodes.shape[1]], nodes) for _, nodes in blocks],
        point_data=vectors | scalars,
        cell_data={
            key: [values[chosen] for chosen, _ in blocks]
            for key, values in (cell_data | {"member": owners}).items()
        },
    ).write(path, "vtu")
