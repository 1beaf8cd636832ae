"""Cut neighbouring right-angled faces into blocks that share one regular grid."""

from dataclasses import dataclass

import numpy as np
import shapely

from platefem.arrays import Flags, Floats, Ints, components, cross2, edge_keys, norm
from platefem.meshing.sheet.faces import Face

_MOST_BLOCKS = 40_000  # n scattered points would make n² of them


@dataclass(frozen=True)
class Blocks:
    """Four-cornered blocks, anticlockwise, with the divisions of their first and second sides."""

    corners: Floats
    divisions: Ints
    region: Ints


def divisions_of(lengths: Floats, size: float) -> Ints:
    return np.maximum(np.ceil(lengths / size - 1e-4), 1).astype(np.int64)


def right_angled_groups(faces: list[Face], vertices: Floats, tolerance: float) -> list[list[Face]]:
    """Faces whose every edge runs along an axis, grouped where they share an edge."""
    square = [face for face in faces if _along_axes(vertices[face.edges], tolerance)]
    if not square:
        return []
    keys = [edge_keys(face.edges) for face in square]
    owner = np.repeat(np.arange(len(square)), [len(k) for k in keys])
    _, first, kind = np.unique(np.concatenate(keys), return_index=True, return_inverse=True)
    group = components(len(square), np.column_stack([owner, owner[first][kind]]))
    return [[square[i] for i in np.flatnonzero(group == g)] for g in range(group.max() + 1)]


def _along_axes(ends: Floats, tolerance: float) -> bool:
    across, along = np.sort(abs(ends[:, 1] - ends[:, 0]), axis=1).T
    return bool((across <= np.minimum(tolerance, 0.01 * along)).all())


def grid_blocks(
    faces: list[Face], vertices: Floats, size: float, tolerance: float
) -> Blocks | None:
    """Blocks with a grid line through every vertex, or None if misshapen or too many."""
    used = np.unique(np.concatenate([face.vertices for face in faces]))
    points = vertices[used]
    edges = np.searchsorted(used, np.vstack([face.edges for face in faces]))
    runs_along = abs(points[edges[:, 1]] - points[edges[:, 0]]).argmax(1)
    column = _grid_lines(points, edges[runs_along == 1], size, tolerance)
    row = _grid_lines(points[:, ::-1], edges[runs_along == 0], size, tolerance)
    if column.max() * row.max() > _MOST_BLOCKS:
        return None
    if len(np.unique(np.column_stack([column, row]), axis=0)) < len(points):
        return None
    nodes = _crossings(points, column, row)
    corners = np.stack([nodes[:-1, :-1], nodes[1:, :-1], nodes[1:, 1:], nodes[:-1, 1:]], axis=2)
    polygons = [face.polygon(vertices) for face in faces]
    centres = shapely.points(corners.mean(2).reshape(-1, 2))
    inside, face = shapely.STRtree(polygons).query(centres, predicate="within")
    i, j = np.unravel_index(inside, corners.shape[:2])
    corners = corners[i, j]
    covered = np.bincount(face, shapely.area(shapely.polygons(corners)), len(faces))
    if not (is_convex(corners).all() and np.allclose(covered, shapely.area(polygons), 1e-7, 0)):
        return None
    # Bent lines can all but meet, although no two features do.
    if norm(corners - np.roll(corners, 1, 1)).min() < tolerance / 2:
        return None
    widths, heights = np.diff(nodes[..., 0], axis=0).max(1), np.diff(nodes[..., 1], axis=1).max(0)
    divisions = np.column_stack([divisions_of(widths, size)[i], divisions_of(heights, size)[j]])
    return Blocks(corners, divisions, np.array([f.region for f in faces])[face])


def is_convex(corners: Floats, least_sine: float = 0.3) -> Flags:
    ahead, behind = np.roll(corners, -1, 1) - corners, np.roll(corners, 1, 1) - corners
    sizes = np.sqrt((ahead**2).sum(2) * (behind**2).sum(2))
    convex: Flags = (cross2(ahead, behind) > least_sine * sizes).all(1)
    return convex


def _grid_lines(points: Floats, upright: Ints, size: float, tolerance: float) -> Ints:
    """The upright grid line of each point.

    Features that are almost in line share one slightly bent line, where two straight ones
    would run a strip of slivers across the whole floor.
    """
    x, y = points.T
    order = np.argsort(x)
    in_line = np.column_stack([order[:-1], order[1:]])[np.diff(x[order]) < 1e-5 * size]
    strand = components(len(x), np.vstack([upright, in_line]))
    pieces = np.vstack([upright, np.column_stack([order, order])])
    spans = np.sort(y[pieces], axis=1)
    position = np.bincount(strand, x) / np.bincount(strand)
    line_of = np.zeros(len(position), np.int64)
    line, start, taken = -1, -np.inf, spans[:0]
    for index in np.argsort(position):
        own = spans[strand[pieces[:, 0]] == index]
        gaps = np.maximum(own[:, None, 0] - taken[:, 1], taken[:, 0] - own[:, None, 1])
        offset = position[index] - start
        room = 0.7499 * size if offset > tolerance else 3 * offset
        if offset > 0.2499 * size or (gaps <= room).any():
            line, start, taken = line + 1, position[index], spans[:0]
        line_of[index], taken = line, np.vstack([taken, own])
    return line_of[strand]


def _crossings(points: Floats, column: Ints, row: Ints) -> Floats:
    """Where the grid lines cross; each line runs straight from one of its points to the next."""
    nodes = np.zeros((column.max() + 1, row.max() + 1, 2))
    nodes[..., 1] = np.bincount(row, points[:, 1]) / np.bincount(row)
    for _ in range(4):
        for axis, line_of, lines in ((0, column, nodes), (1, row, nodes.swapaxes(0, 1))):
            for index, line in enumerate(lines):
                own = points[line_of == index]
                own = own[np.argsort(own[:, 1 - axis])]
                line[:, axis] = np.interp(line[:, 1 - axis], own[:, 1 - axis], own[:, axis])
    nodes[column, row] = points
    return nodes
