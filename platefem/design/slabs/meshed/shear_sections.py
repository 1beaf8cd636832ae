"""Where one-way shear is checked in a meshed panel, and its resultant there.

A resultant is the mean over a window, a strip wide and 2 d long, of v = div m. The mean is made
to agree with the moments on the window's rim, so that no peak inside it counts. It includes the
shear that runs along a free edge, which a fine mesh resolves and a coarse one does not.
"""

from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from platefem.arrays import Floats, Ints, Sparse, norm
from platefem.design.slabs.meshed.layout import FloorPlan, MeshedPanel
from platefem.meshing.mesh import closed_corners

_PUNCHING_REACH = 2  # times d
_MARGIN = 1.0  # m, by which a column's share reaches past the slab's edge
_FLAT, _TAPER = 0.25, 0.5  # of a window's width: where its weight is whole, and where it fades


class Controls(NamedTuple):
    """The places where shear is checked."""

    points: Floats
    nearest: Ints
    means: list[Sparse]  # of values at the panel's points, on cuts across x and across y
    resultants: list[Sparse]  # vx and vy, from mxx, myy, mxy, vx and vy at those points

    def shears(self, forces: Floats) -> Floats:
        """(axis, place, combination), from RESULTANTS (resultant, point, combination)."""
        bending = forces[3:].reshape(-1, forces.shape[2])
        return np.stack([matrix @ bending for matrix in self.resultants])


def shear_controls(plan: FloorPlan, index: int, d: float, is_plate: bool) -> Controls:
    """At d from the faces of the supports and beyond, outside the contours of punching.

    The shear that gathers at a column of a solid flat slab is punching. One way, it is checked
    on cuts across the column's whole share of the slab.
    """
    panel = plan.panels[index]
    region = panel.shape.region
    # A joint's contour is that of its thickest slab.
    joint = d + max(other.slab.thickness for other in plan.panels) - panel.slab.thickness
    near = [b for b in plan.plan_supports if b.body.dwithin(region, _PUNCHING_REACH * joint)]
    posts = [(b.body, d + plan.thickening(panel, b.body)) for b in near if b.is_point]
    punched = shapely.union_all([body.buffer(_PUNCHING_REACH * own - d) for body, own in posts])
    ends = [end for b in near if not b.is_point for end in (b.start, b.end)]
    spots = shapely.multipoints(np.vstack([plan.nodes[plan.lone_marks], *ends])).buffer(d)
    free, joined, creases = plan.rim_of(index)
    seams = shapely.line_merge(shapely.multilinestrings(panel.points[joined]))
    faces = shapely.union_all([seams, *(b.body for b in near)])
    is_flat = panel.kind == "flat" and not panel.slab.section
    shares = _shares_of_posts(plan, index) if is_flat else []
    excluded = shapely.union_all(
        [faces.buffer(d), *shapely.buffer([punched, spots], d), *(s for _, s in shares)]
    )
    excluded = excluded or shapely.Polygon()  # a slab on soil alone has no faces to keep off
    # The shear jumps under a line load, so it peaks beside one.
    loaded = shapely.line_merge(shapely.multilinestrings(panel.points[creases])).buffer(d)
    contour = (excluded.boundary | (loaded.boundary - excluded)) & region
    along = shapely.get_coordinates(shapely.segmentize(contour, d / 2))
    far = panel.points[~shapely.intersects_xy(excluded, *panel.points.T)]
    points = np.vstack([_thinned(along, d / 4), _thinned(far, d / 2)])

    windows = _Windows(panel, d, (free, creases), (faces, spots, punched), is_plate)
    edges = shapely.multilinestrings(panel.points[free])
    # At a free edge half of a window is off the slab, so it is twice as wide.
    gaps = np.nan_to_num(shapely.distance(edges, shapely.points(points)), nan=np.inf)
    widths = panel.strip * (2 - np.minimum(gaps / panel.strip, 1))
    parts = [(points, [windows.means(points, axis, widths) for axis in (0, 1)])]
    for axis in (0, 1) if shares else ():
        parts.append(_across_bays(windows, shares, axis, d))
    points = np.vstack([at for at, _ in parts])
    means, resultants = (
        [sparse.vstack([pair[axis][kind] for _, pair in parts]).tocsr() for axis in (0, 1)]
        for kind in (0, 1)
    )
    return Controls(points, panel.tree.query(points)[1], means, resultants)


def _thinned(points: Floats, pitch: float) -> Floats:
    return points[np.unique(np.floor(points / pitch), axis=0, return_index=True)[1]]


def _shares_of_posts(plan: FloorPlan, index: int) -> list[tuple[Floats, Any]]:
    """The box of each column or point, and the part of the panel that is nearest to it."""
    panel = plan.panels[index]
    own = [s for s in plan.supports if s.plan_support and index in s.panels]
    boxes = [s.box for s in own if s.axis is None]
    if not boxes:
        return []
    lines = [s.plan_support.axis for s in own if s.plan_support and s.axis is not None]
    marks = shapely.get_coordinates(shapely.segmentize(lines, panel.strip / 2))
    centres = np.mean(boxes, axis=1)
    every = shapely.multipoints(np.unique(np.vstack([centres, marks]).round(6), axis=0))
    around = shapely.envelope(panel.shape.region).buffer(_MARGIN)
    cells = shapely.get_parts(shapely.voronoi_polygons(every, extend_to=around))
    cells = (
        shapely.buffer(cells, 1e-4, join_style="mitre") if len(cells) > 1 else np.array([around])
    )
    nearest = cells[shapely.STRtree(cells).nearest(shapely.points(centres))]
    return list(zip(boxes, nearest & around, strict=True))


def _across_bays(
    windows: "_Windows", shares: list[tuple[Floats, Any]], axis: int, d: float
) -> tuple[Floats, list[tuple[Sparse, Sparse]]]:
    """At d to each side of each post, from the resultants at 4 d and 10 d, which clear it."""
    boxes = np.array([box for box, _ in shares])
    whole = np.array([share for _, share in shares])
    bounds, on_slab = (
        np.nan_to_num(shapely.bounds(own)).reshape(-1, 2, 2)[:, :, 1 - axis].repeat(2, 0)
        for own in (whole, shapely.intersection(whole, windows.panel.shape.region))
    )
    widths = np.ptp(on_slab, axis=1).clip(windows.panel.strip)
    # Neighbouring cuts fade into each other, and share what crosses there.
    taper = np.minimum(widths / 3, 2 * _MARGIN)
    reach = (np.ptp(bounds, axis=1) + taper) / 2

    def at(distance: float, across: Floats) -> Floats:
        along = (boxes[:, :, axis] + [-distance, distance]).ravel()
        return np.column_stack([along, across])[:, :: 1 - 2 * axis]

    (values, near), (_, far) = (
        windows.sums(at(k * d, bounds.mean(1)), axis, 3 * d, reach, taper, False) for k in (4, 10)
    )
    # A cut that is mostly off the slab says nothing.
    per_metre = sparse.diags_array(1 / np.maximum(values.sum(1), 1.5 * widths * d))
    found = per_metre @ values, per_metre @ (1.5 * near - 0.5 * far)
    pair = [found, (found[0], 0 * found[1])]
    return at(d, boxes[:, :, 1 - axis].mean(1).repeat(2)), pair[:: 1 - 2 * axis]


class _Windows:
    """Sums over samples, which lie less than d apart in the cells and along the free edges."""

    def __init__(
        self,
        panel: MeshedPanel,
        d: float,
        rim: tuple[Ints, Ints],
        zones: tuple[Any, Any, Any],
        is_plate: bool,
    ) -> None:
        self.panel, self.d, count = panel, d, len(panel.points)
        cell, in_cells = _samples(panel.points, closed_corners(panel.cells), d)
        side, on_edges = _samples(panel.points, rim[0][:, [0, 1, 1, 0]], d)
        none = sparse.csr_array((len(side), count))
        sizes = sparse.vstack([in_cells, on_edges])
        self._at = sizes @ panel.points / sizes.sum(1)[:, None]
        self._values = sparse.vstack([in_cells, none]).tocsr()
        areas = np.bincount(cell, in_cells.sum(1))
        shares = is_plate * in_cells.sum(1) / areas[cell]
        # In a cell as large as the window, the fitted slope is better than the corners' own.
        trusted = shares * np.clip(2 - 2 * np.sqrt(areas) / d, 0, 1)[cell]
        self._in_windows, self._on_cuts = list[Sparse](), list[Sparse]()
        for axis in (0, 1):
            smooth = _in_block(in_cells, 3 + axis)
            lacking = (_divergence(panel, axis) - _summed(cell, len(areas)) @ smooth)[cell]
            along = is_plate * _edge_shear(panel, rim, side, on_edges, axis)
            for found, share in ((self._in_windows, trusted), (self._on_cuts, shares)):
                within = smooth + sparse.diags_array(share) @ lacking
                found.append(sparse.vstack([within, along]).tocsr())
        # Windows fade towards faces and point forces, where the moments are least sound. Round a
        # column the shear is punching, so there it counts for less but its area still counts.
        faces, spots, punched = zones
        self._clear = _ramp(self._at, faces, d / 2) * _ramp(self._at, spots, d)
        self._one_way = sparse.diags_array(_ramp(self._at, punched, d))

    def means(self, centres: Floats, axis: int, widths: Floats) -> tuple[Sparse, Sparse]:
        values, shears = self.sums(
            centres, axis, self.d, (_FLAT + _TAPER) * widths, _TAPER * widths, True
        )
        per_area = sparse.diags_array(1 / values.sum(1).clip(self.d**2 / 4))
        return per_area @ values, per_area @ shears

    def sums(
        self,
        centres: Floats,
        axis: int,
        length: float,
        reach: Floats,
        taper: Floats | float,
        fades: bool,
    ) -> tuple[Sparse, Sparse]:
        """Each window reaches `length` along `axis` and `reach` across it."""
        scale = np.where(np.arange(2) == axis, length, reach.max(initial=length))
        pairs = KDTree(centres / scale).sparse_distance_matrix(
            KDTree(self._at / scale), 1, np.inf, output_type="ndarray"
        )
        row, sample = pairs["i"], pairs["j"]
        along, across = (abs(self._at[sample, k] - centres[row, k]) for k in (axis, 1 - axis))
        weights = ((reach[row] - across) / np.broadcast_to(taper, reach.shape)[row]).clip(0, 1)
        weights *= (1 - along / length) * (self._clear[sample] if fades else 1)
        window = sparse.csr_array((weights, (row, sample)), (len(centres), len(self._at)))
        if fades:
            return window @ self._values, window @ self._one_way @ self._in_windows[axis]
        return window @ self._values, window @ self._on_cuts[axis]


def _samples(points: Floats, corners: Ints, d: float) -> tuple[Ints, Sparse]:
    """The cell of each sample, and (sample, point) the area that each corner has in it.

    A side, given as a cell of no width, has its length in place of an area.
    """
    at = points[corners]
    lengths = norm(np.roll(at, -1, 1) - at)
    counts = np.ceil(np.maximum(lengths[:, :2], lengths[:, 2:]) / (0.7 * d)).clip(1).astype(int)
    totals = counts.prod(1)
    cell = np.repeat(np.arange(len(corners)), totals)
    place = np.divmod(np.arange(len(cell)) - (totals.cumsum() - totals)[cell], counts[cell, 1])
    u, v = ((place[k] + 0.5) / counts[cell, k] for k in (0, 1))
    shapes = np.column_stack([(1 - u) * (1 - v), u * (1 - v), u * v, (1 - u) * v])
    a, b, c, e = at[cell].swapaxes(0, 1)
    by_u = (b - a) * (1 - v[:, None]) + (c - e) * v[:, None]
    by_v = (e - a) * (1 - u[:, None]) + (c - b) * u[:, None]
    areas = abs(by_u[:, 0] * by_v[:, 1] - by_u[:, 1] * by_v[:, 0])
    sizes = np.where(corners[cell, 1] == corners[cell, 2], norm(by_u), areas) / totals[cell]
    entries = np.arange(len(cell)).repeat(4), corners[cell].ravel()
    data = (shapes * sizes[:, None]).ravel()
    return cell, sparse.csr_array((data, entries), (len(cell), len(points)))


def _divergence(panel: MeshedPanel, axis: int) -> Sparse:
    """The integral over each cell of dmxx/dx + dmxy/dy, or of dmyy/dy + dmxy/dx."""
    corners = closed_corners(panel.cells)
    at = panel.points[corners]
    dx, dy = np.moveaxis(np.roll(at, -1, 1) - np.roll(at, 1, 1), -1, 0) / 2
    entries = np.arange(len(corners)).repeat(4), corners.ravel()
    slopes = [
        sparse.csr_array((each.ravel(), entries), (len(corners), len(panel.points)))
        for each in (dy, -dx)
    ]
    return _in_block(slopes[axis], axis) + _in_block(slopes[1 - axis], 2)


def _edge_shear(
    panel: MeshedPanel, rim: tuple[Ints, Ints], side: Ints, lengths: Sparse, axis: int
) -> Sparse:
    """−m·n on the free edges. A loaded edge may bear a moment, so there only its twist counts."""
    free, creases = rim
    run = np.diff(panel.points[free], axis=1)[:, 0]
    along = run / norm(run)[:, None]
    nx, ny = along[:, 1], -along[:, 0]
    keys = [len(panel.points), 1]
    is_loaded = np.isin(free @ keys, creases @ keys)[:, None]
    x, y = np.where(is_loaded, along[:, axis, None] * along, np.eye(2)[axis]).T
    factors = (x * nx, y * ny, x * ny + y * nx)
    terms = [sparse.diags_array(-factor[side]) @ lengths for factor in factors]
    return sparse.hstack([*terms, 0 * lengths, 0 * lengths]).tocsr()


def _in_block(matrix: Sparse, index: int) -> Sparse:
    """Acting on one of the five resultants."""
    return sparse.kron(np.eye(5)[[index]], matrix, "csr")


def _summed(group: Ints, count: int) -> Sparse:
    entries = group, np.arange(len(group))
    return sparse.csr_array((np.ones(len(group)), entries), (count, len(group)))


def _ramp(points: Floats, shape: Any, end: float) -> Floats:
    """From 0 on the shape to 1 at `end` from it."""
    ramp, near = np.ones(len(points)), shapely.contains_xy(shape.buffer(end), *points.T)
    gaps = shapely.distance(shape, shapely.points(points[near]))
    ramp[near] = np.minimum(gaps / end, 1)
    return ramp
