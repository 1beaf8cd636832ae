"""The resultant shear in a window of a meshed panel: the weighted mean of v = div m.

It includes the shear that runs along a free edge, which a fine mesh resolves and a coarse one does
not. In small cells it follows the moments at the corners, so that no peak inside the window counts.
"""

from typing import Any

import numpy as np
import shapely
from scipy import sparse
from scipy.spatial import KDTree

from platefem.arrays import Floats, Ints, Sparse, norm
from platefem.design.slabs.meshed.panel import MeshedPanel
from platefem.meshing.mesh import closed_corners

_FLAT, _TAPER = 0.25, 0.5  # of a window's width: where its weight is whole, and where it fades


class Windows:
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
