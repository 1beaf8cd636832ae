"""Means of nodal values along short strips that run in x or y."""

from itertools import product
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy import sparse

from platefem.arrays import Flags, Floats, Ints, Sparse
from platefem.meshing.mesh import closed_corners

PEAK = 1.05  # a value no further than this above its strip's mean is no peak, and is kept
_NARROW = 1 / 4  # of the strip's width: what stands for the value at a point
_HAIR = 1e-6  # a strip along cell edges is taken just to one side of them
_OUT_OF_LINE = 0.002  # m, by which an edge may stray and still carry a strip along it
_LENGTH = 1 / 12  # of a strip near a peak, over its width
# Its cuts, along that length and across: their widths differ, so that its ends are not sharp.
_CUTS = ((1 / 12, 1.25), (3 / 12, 0.75), (5 / 12, 1.0))
_INSET = 1 / 8  # of the strip's width, from the tip of a corner


class Means(NamedTuple):
    """From values at a panel's points to their means at some places, across x and across y."""

    wide: list[Sparse]
    narrow: list[Sparse]

    def of(self, layers: Floats) -> Floats:
        """(layer, point, ...) without peaks. A strip as a whole keeps all of its moment."""
        wide, narrow = (
            np.stack([means[index % 2] @ layer for index, layer in enumerate(layers)])
            for means in self
        )
        return np.asarray(np.clip(narrow, wide, np.maximum(PEAK * wide, wide)))


class Strips:
    """Over the cells of one panel: a strip ends where the panel does, or its section changes."""

    def __init__(
        self,
        points: Floats,
        cells: Ints,
        width: float,
        is_solid: Flags | None = None,
        peaks: Any = None,
    ) -> None:
        """`is_solid` marks the points of solid zones, which share no point with the rest.

        `peaks` is a shape on which the moments have no limit.
        """
        self._peaks = shapely.STRtree(shapely.get_parts(peaks))
        self._is_solid = np.zeros(len(points), bool) if is_solid is None else is_solid
        self.points, self.cells, self.width = points, closed_corners(cells), width
        corners = points[self.cells]
        self._tree = shapely.STRtree(shapely.box(*corners.min(1).T, *corners.max(1).T))

    def at(self, centres: Floats, nearest: Ints) -> Means:
        return Means(
            [self._wide(centres, axis, nearest) for axis in (0, 1)],
            [self.means(centres, axis, nearest, _NARROW * self.width) for axis in (0, 1)],
        )

    def _wide(self, centres: Floats, axis: int, nearest: Ints) -> Sparse:
        """Near a peak a strip has some length, as a line through the peak never settles; and
        where an edge or a column cuts it short, it slides to keep its width.

        Elsewhere it stays as it is, so that a smooth maximum at an edge is not averaged away.
        """
        means = self.means(centres, axis, nearest)
        (near, _), gaps = self._peaks.query_nearest(
            shapely.points(centres), 2 * self.width, return_distance=True, all_matches=False
        )
        shares, slid = np.minimum(2 - gaps / self.width, 1), centres[near]
        lopsided = means[near] @ self.points[:, 1 - axis] - slid[:, 1 - axis]
        slid[:, 1 - axis] += 2 * shares * lopsided
        steps = np.outer(shares, np.eye(2)[axis]) * _LENGTH * self.width
        lengths = sum(
            (
                self._longer(slid + side * along * steps, axis, wide * self.width, nearest[near], 0)
                for (along, wide), side in product(_CUTS, (-1, 1))
            ),
            1e-3 * self.width * means[near],
        )
        return means + _placed(near, len(centres), np.ones(len(near))) @ (
            normalised(lengths) - means[near]
        )

    def means(self, centres: Floats, axis: int, nearest: Ints, width: float = 0.0) -> Sparse:
        """At the tip of a corner a strip has no length, so it borrows from one further in."""
        width = width or self.width
        lengths = self.lengths(centres, axis, width, nearest)
        short = np.flatnonzero(lengths.sum(1) < 0.499 * width)
        inner = self._longer(centres[short], axis, width, nearest[short], _INSET * self.width)
        gain = (inner.sum(1).clip(None, width / 2) - lengths.sum(1)[short]).clip(0)
        lengths += _placed(short, len(centres), gain) @ normalised(inner)
        rows = np.arange(len(centres))
        own = sparse.csr_array((np.full(len(rows), 1e-12), (rows, nearest)), lengths.shape)
        return normalised(lengths + own)

    def lengths(self, centres: Floats, axis: int, width: float, like: Ints | None = None) -> Sparse:
        """(centre, point): the length that each point stands for, on the cut across `axis`.

        Each cut keeps to the section of its point in `like`.
        """
        lengths = self._longer(centres, axis, width, like, _HAIR)
        short = np.flatnonzero(lengths.sum(1) < 0.999 * width)
        like = None if like is None else like[short]
        beside = self._longer(centres[short], axis, width, like, _OUT_OF_LINE)
        is_longer = beside.sum(1) > lengths.sum(1)[short] + 5 * _OUT_OF_LINE
        return lengths + _placed(short, len(centres), is_longer) @ (beside - lengths[short])

    def _longer(
        self, centres: Floats, axis: int, width: float, like: Ints | None, aside: float
    ) -> Sparse:
        """Of the two cuts that lie `aside` from each centre."""
        half = np.where(np.arange(2) == axis, aside + _HAIR, width / 2)
        row, cell = self._tree.query(shapely.box(*(centres - half).T, *(centres + half).T))
        if like is not None:
            is_same = self._is_solid[self.cells[cell, 0]] == self._is_solid[like[row]]
            row, cell = row[is_same], cell[is_same]
        if not aside:
            return self._cut(centres, row, cell, axis, width, 0)
        one, other = (self._cut(centres, row, cell, axis, width, side) for side in (-aside, aside))
        lead = other.sum(1) - one.sum(1)
        share = (1 + np.sign(lead) * (abs(lead) > 10 * _HAIR)) / 2
        return sparse.diags_array(share) @ other + sparse.diags_array(1 - share) @ one

    def _cut(
        self, centres: Floats, row: Ints, cell: Ints, axis: int, width: float, aside: float
    ) -> Sparse:
        starts = self.cells[cell]
        heights = self.points[starts, axis] - centres[row, axis, None] - aside
        crosses = (heights > 0) != np.roll(heights > 0, -1, 1)
        pair, side = np.nonzero(crosses & (crosses.sum(1) == 2)[:, None])
        a, b = starts[pair, side], starts[pair, (side + 1) % 4]
        t = heights[pair, side] / (heights[pair, side] - heights[pair, (side + 1) % 4])
        along = self.points[:, 1 - axis]
        ends = (along[a] + t * (along[b] - along[a]) - centres[row[pair], 1 - axis]).reshape(-1, 2)
        within = ends.clip(-width / 2, width / 2)
        length, span = abs(within[:, 1] - within[:, 0]), ends[:, 1] - ends[:, 0]
        middle = (within.mean(1) - ends[:, 0]) / np.where(span == 0, 1, span)
        share = (length[:, None] * np.column_stack([1 - middle, middle])).ravel()
        at = (np.tile(row[pair], 2), np.concatenate([a, b]))
        shares = np.concatenate([share * (1 - t), share * t])
        return sparse.csr_array((shares, at), (len(centres), len(self.points)))


def normalised(lengths: Sparse) -> Sparse:
    return (sparse.diags_array(1 / np.maximum(lengths.sum(1), 1e-300)) @ lengths).tocsr()


def _placed(rows: Ints, count: int, factors: Floats | Flags) -> Sparse:
    """Scales the rows of a matrix, and puts them at `rows` of one with `count`."""
    return sparse.csr_array((1.0 * factors, (rows, np.arange(len(rows)))), (count, len(rows)))
