"""The counts and the cell quality that `platefem mesh` reports."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from platefem.arrays import norm
from platefem.formats.results.document import FORMAT
from platefem.meshing.mesh import Mesh, by_shape, vector_areas


def mesh_document(mesh: Mesh, warnings: list[str]) -> dict[str, Any]:
    cells = mesh.cells
    triangles = int((cells[:, 3] < 0).sum())
    return {
        "format": FORMAT,
        "mesh_size": mesh.size,
        "nodes": len(mesh.points),
        "unknowns": mesh.unknowns,
        "quads": len(cells) - triangles,
        "triangles": triangles,
        "bars": len(mesh.bars),
        "area": float(norm(vector_areas(mesh.points, cells)).sum()),
        "quality": _quality(mesh) if len(cells) else None,
        "warnings": warnings,
    }


def _quality(mesh: Mesh) -> dict[str, float]:
    angles, aspects, sides = [], [], []
    for _, nodes in by_shape(mesh.cells):
        corners = mesh.points[nodes]
        ahead, behind = (np.roll(corners, shift, axis=1) - corners for shift in (-1, 1))
        turn = np.arctan2(norm(np.cross(ahead, behind)), (ahead * behind).sum(2))
        lengths = norm(ahead)
        angles.append(np.degrees(turn).ravel())
        aspects.append(lengths.max(1) / lengths.min(1))
        sides.append(lengths.ravel())
    angle, aspect, side = map(np.concatenate, (angles, aspects, sides))
    return {
        "angle_min": float(angle.min()),
        "angle_max": float(angle.max()),
        "side_min": float(side.min()),
        "side_max": float(side.max()),
        "aspect_median": float(np.median(aspect)),
        "aspect_max": float(aspect.max()),
    }


def mesh_lines(document: dict[str, Any]) -> Iterator[str]:
    yield "Mesh size {mesh_size:.4g} m: {nodes:,} nodes, {unknowns:,} unknowns".format(**document)
    yield (
        "{quads:,} quadrilaterals and {triangles:,} triangles over {area:,.2f} m2; {bars:,} bars"
    ).format(**document)
    if quality := document["quality"]:
        yield "Corner angles  {angle_min:.0f} to {angle_max:.0f} degrees".format(**quality)
        yield "Sides          {side_min:.3g} to {side_max:.3g} m".format(**quality)
        yield "Aspect ratio   median {aspect_median:.2f}, worst {aspect_max:.2f}".format(**quality)
