"""The triangles and lines that draw one part in space, on a coarser grid if need be."""

import numpy as np

from platefem.arrays import Ints, components, distinct_rows, norm
from platefem.meshing.mesh import Mesh, cell_sides
from platefem.reporting.explorer.packing import Packed, pack_integers
from platefem.reporting.explorer.pieces import Piece
from platefem.reporting.plots.canvas.scene import sides_of, triangles_of

MOST_FLOOR_CELLS = 20_000  # in the whole building, beyond which it would turn slowly


def floor_spacing(mesh: Mesh) -> float:
    """The grid on which floors are drawn in space, or zero if every node is."""
    floors = [own.part for own in mesh.placements if own.level is not None]
    if sum(len(part.cells) for part in floors) <= MOST_FLOOR_CELLS:
        return 0.0
    area = sum(float(part.corner_areas.sum()) for part in floors)
    return float(f"{np.sqrt(area / MOST_FLOOR_CELLS):.2g}")


def pack_solid(piece: Piece, spacing: float) -> dict[str, Packed]:
    """A vertex stands for the sites around its point that no crease divides."""
    rim = piece.node[sides_of(piece.cells, True)]
    drawn_at, vertex = np.arange(len(piece.points)), np.arange(len(piece.sites))
    if spacing and len(piece.sites):
        drawn_at = _gathered(piece, rim, spacing)
        region = components(len(piece.sites), cell_sides(piece.cells)[1])
        vertex = distinct_rows(np.column_stack([drawn_at[piece.node], region]))[1]
    point = np.zeros(vertex.max(initial=-1) + 1, np.int64)
    point[vertex] = drawn_at[piece.node]
    triangles = vertex[triangles_of(piece.cells)]
    segments, rim = drawn_at[piece.segments], np.unique(np.sort(drawn_at[rim]), axis=0)
    has_length = segments[:, 0] != segments[:, 1]
    arrays = {
        "vertexOfSite": vertex,
        "pointOfVertex": point,
        "triangles": triangles[(triangles != np.roll(triangles, 1, axis=1)).all(1)],
        "segments": segments[has_length],
        "segmentOwner": piece.segment_owner[has_length],
        "rim": rim[rim[:, 0] != rim[:, 1]],
    }
    return {key: pack_integers(values) for key, values in arrays.items()}


def _gathered(piece: Piece, rim: Ints, spacing: float) -> Ints:
    """For each point, the one that is kept in its square: a corner, else one on an edge or beam."""
    nodes = np.unique(piece.node)
    on_grid = (piece.points[nodes] - piece.points[nodes].min(0)) / spacing
    nearest = np.floor(on_grid + 0.499)
    square = distinct_rows(nearest)[1]
    sides = np.unique(np.sort(rim), axis=0)
    spans = piece.points[sides[:, 1]] - piece.points[sides[:, 0]]
    ways = spans / norm(spans)[:, None]
    bend = np.zeros_like(piece.points)  # zero along a straight edge
    np.add.at(bend, sides, np.stack([ways, -ways], axis=1))
    lines = np.bincount(sides.ravel(), minlength=len(piece.points))
    rank = (lines > 0).astype(int) + ((lines > 2) | (norm(bend) > 0.5))
    order = np.lexsort((norm(on_grid - nearest), -rank[nodes], square))
    kept = nodes[order[np.unique(square[order], return_index=True)[1]]]
    drawn_at = np.arange(len(piece.points))
    drawn_at[nodes] = kept[square]
    return drawn_at
