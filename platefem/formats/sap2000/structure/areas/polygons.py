"""Triangles for an area that no regular pattern fits."""

import numpy as np
import shapely
from scipy.spatial import Delaunay, KDTree

from platefem.arrays import Flags, Floats, Ints, cross2, edge_keys, norm
from platefem.errors import ModelError
from platefem.formats.sap2000.structure.nodes import Nodes
from platefem.meshing.mesh import cell_sides


def triangulate(
    label: str, nodes: Nodes, ring: Ints, axes: Floats, size: float, lines: Ints, inherits: Flags
) -> Ints:
    """The mesh passes through the nodes on its edges and, if `size` is finite, those inside."""
    origin = nodes.points[ring].mean(0)
    corners = (nodes.points[ring] - origin) @ axes.T
    polygon = shapely.Polygon(corners[:, :2])
    if not polygon.is_valid:
        raise ModelError(f"{label}: its edges cross; check the order of its joints")
    if abs(corners[:, 2]).max() > max(nodes.tolerance, 1e-3 * polygon.length):
        raise ModelError(f"{label}: its joints are not in one plane; divide it")
    edges = np.column_stack([ring, np.roll(ring, -1)])
    rim = _divided(nodes, edges, size, bool(inherits[0]))
    inner = np.zeros(0, np.int64)
    if np.isfinite(size):
        inner = _inside(nodes, ring, polygon, origin, axes, size, lines, bool(inherits[1]))
    own = np.append(rim, np.setdiff1d(inner, rim))
    flat = (nodes.points[own] - origin) @ axes[:2].T
    triangles = Delaunay(flat).simplices.astype(np.int64)
    triangles = triangles[shapely.contains_xy(polygon, *flat[triangles].mean(1).T)]
    cells = _facing(flat, triangles, nodes.tolerance)
    outline = np.column_stack([np.arange(len(rim)), np.roll(np.arange(len(rim)), -1)])
    if not np.isin(edge_keys(outline), edge_keys(cell_sides(cells)[1])).all():
        if len(inner):
            raise ModelError(f"{label}: it cannot be meshed at {size:g} m; use a smaller size")
        pieces = shapely.constrained_delaunay_triangles(shapely.Polygon(flat))
        at = shapely.get_coordinates(pieces).reshape(-1, 4, 2)[:, :3]
        cells = _facing(flat, KDTree(flat).query(at)[1], 0)
    return np.append(own, -1)[cells]


def _facing(flat: Floats, triangles: Ints, tolerance: float) -> Ints:
    """Anticlockwise, and without the slivers that rounding leaves along a straight edge."""
    a, b, c = flat[triangles.T]
    twice = cross2(b - a, c - a)
    triangles = np.where(twice[:, None] > 0, triangles, triangles[:, ::-1])
    kept = abs(twice) > tolerance * np.max([norm(b - a), norm(c - b), norm(a - c)], axis=0)
    return np.pad(triangles[kept], ((0, 0), (0, 1)), constant_values=-1)


def _divided(nodes: Nodes, edges: Ints, size: float, inherits: bool) -> Ints:
    """The nodes along each edge but its last: those there already, and more in gaps over `size`."""
    edge, node, t = nodes.on_segments(edges)
    apart = np.append(True, norm(np.diff(nodes.points[node], axis=0)) > nodes.tolerance)[: len(t)]
    edge, node = np.append(np.arange(len(edges)), edge[apart]), np.append(edges[:, 0], node[apart])
    t = np.append(np.zeros(len(edges)), t[apart])
    order = np.lexsort((t, edge))
    edge, node, t = edge[order], node[order], t[order]
    gaps = np.where(np.roll(t, -1) > 0, np.roll(t, -1), 1) - t
    lengths = norm(np.diff(nodes.points[edges], axis=1))[edge, 0]
    pieces = np.ceil(gaps * lengths / size - 1e-6).clip(1).astype(np.int64)
    # A neighbour that has divided a gap already would be left with hanging nodes.
    pieces[(node >= nodes.joint_count) | (np.roll(node, -1) >= nodes.joint_count)] = 1
    gap = np.repeat(np.arange(len(t)), pieces)
    step = np.arange(len(gap)) - np.searchsorted(gap, gap)
    numbers, new = node[gap], step > 0
    t = (t[gap] + (gaps / pieces)[gap] * step)[new]
    numbers[new] = nodes.merge(edges[edge[gap[new]]], np.column_stack([1 - t, t]), inherits)
    return np.asarray(numbers)


def _inside(
    nodes: Nodes,
    ring: Ints,
    polygon: shapely.Polygon,
    origin: Floats,
    axes: Floats,
    size: float,
    lines: Ints,
    inherits: bool,
) -> Ints:
    """The nodes that lie in the area, others along the frames in it, and a lattice between."""
    core = polygon.buffer(-2 * nodes.tolerance)

    def in_area() -> Ints:
        local = (nodes.points - origin) @ axes.T
        level = np.flatnonzero(abs(local[:, 2]) < nodes.tolerance)
        return np.asarray(level[shapely.contains_xy(core, *local[level, :2].T)])

    ends = (nodes.points[lines] - origin) @ axes.T
    flush = abs(ends[..., 2]).max(1) < nodes.tolerance
    flush[flush] = shapely.intersects(core, shapely.linestrings(ends[flush, :, :2]))
    if flush.any():
        _divided(nodes, lines[flush], size, False)
    there = in_area()
    low, high = np.reshape(polygon.bounds, (2, 2))
    counts = np.ceil((high - low) / size - 1e-6).astype(int)
    ticks = (np.linspace(a, b, n + 1) for a, b, n in zip(low, high, counts, strict=True))
    flat = np.column_stack([grid.ravel() for grid in np.meshgrid(*ticks)])
    points = origin + flat[shapely.contains_xy(polygon.buffer(-0.55 * size), *flat.T)] @ axes[:2]
    if len(there):
        points = points[KDTree(nodes.points[there]).query(points)[0] > 0.6 * size]
    parents = np.tile(ring[np.arange(4) * len(ring) // 4], (len(points), 1))
    return np.append(there, nodes.add(parents, np.full(parents.shape, 0.25), inherits, points))
