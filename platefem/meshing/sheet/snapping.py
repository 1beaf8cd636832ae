"""Join features that touch, cross or nearly meet into paths over one set of vertices."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np
import shapely

from platefem.arrays import Floats, Ints, cross2, norm
from platefem.errors import ModelError
from platefem.meshing.sheet.canonical import quantised, sort_order
from platefem.meshing.sheet.features import Rank
from platefem.model.checks.size_limits import too_many

_CROSSING = max(Rank) + 1
MAX_CROSSINGS = 10_000  # in one plane; their number grows as the square of that of the lines
_MAX_PAIRS, _BATCH = 3_000_000, 200


def near_pairs(first: Floats, second: Floats, distance: float | Floats) -> Ints:
    """Index pairs of points or segments, one from each array, that lie within `distance`."""
    if not (len(first) and len(second)):
        return np.zeros((2, 0), np.int64)
    a, b = (shapely.points(x) if x.ndim == 2 else shapely.linestrings(x) for x in (first, second))
    tree, found, count = shapely.STRtree(b), [], 0
    for start in range(0, len(a), _BATCH):
        batch = a[start : start + _BATCH]
        reach = np.broadcast_to(distance, len(a))[start : start + _BATCH]
        pairs = tree.query(batch, predicate="dwithin", distance=reach)
        found.append(pairs + np.array([[start], [0]]))
        # Long skew lines cost time for everything in their boxes, near or not.
        count += max(pairs.shape[1], tree.query(batch).shape[1])
        if count > _MAX_PAIRS + 10 * len(a):
            raise ModelError(
                f"the lines and points of one floor or wall make more than {_MAX_PAIRS:,} close "
                "pairs, which is the limit; draw fewer of them"
            )
    return np.hstack(found)


def fraction_along(points: Floats, segments: Floats) -> Floats:
    spans = segments[:, 1] - segments[:, 0]
    fractions: Floats = ((points - segments[:, 0]) * spans).sum(1) / (spans**2).sum(1)
    return fractions


class Drawing:
    """Paths that meet only at shared vertices, none within `tolerance` of another."""

    def __init__(self, lines: Sequence[Floats], ranks: Sequence[Rank], tolerance: float) -> None:
        self.tolerance, self.path_ranks = tolerance, ranks
        counts = [len(line) for line in lines]
        self.vertices, self.ranks = np.vstack(lines), np.repeat(np.array(ranks, int), counts)
        self.paths = [ids.tolist() for ids in np.split(np.arange(sum(counts)), np.cumsum(counts))]
        self.paths.pop()
        given, corners = self.vertices.copy(), [list(path) for path in self.paths]
        self._became = np.arange(len(given))
        self._may_move = self.ranks > Rank.MESHED
        for _ in range(30):
            self._merge_close_vertices()
            if not (self._join_touching() or self._add_crossings()):
                break
        else:
            raise ModelError(f"several lines pass within {tolerance:.3g} m and cannot be joined")
        moved = norm(self.vertices[self._became] - given)
        self.moved = [float(moved[ids].max()) for ids in corners]

    def segments(self) -> tuple[Ints, Ints]:
        """The distinct segments, and the rank of the firmest path on each."""
        found: dict[tuple[int, int], int] = {}
        for path, rank in zip(self.paths, self.path_ranks, strict=True):
            for a, b in pairwise(path):
                key = (min(a, b), max(a, b))
                found[key] = min(found.get(key, rank), rank)
        keys = sorted(found)
        return np.array(keys, int).reshape(-1, 2), np.array([found[key] for key in keys], int)

    def insert(self, segments: Ints, vertices: Ints) -> None:
        """Make every path that runs along each segment pass through the vertex beside it."""
        fractions = fraction_along(self.vertices[vertices], self.vertices[segments])
        between: dict[tuple[int, int], list[int]] = {}
        for index in np.argsort(fractions):
            a, b = segments[index].tolist()
            between.setdefault((a, b), []).append(int(vertices[index]))
        between |= {(b, a): inner[::-1] for (a, b), inner in between.items()}
        self.paths = [
            [path[0], *(v for pair in pairwise(path) for v in (*between.get(pair, ()), pair[1]))]
            for path in self.paths
        ]

    def _merge_close_vertices(self) -> None:
        """Also numbers the vertices by position, which frees the mesh from the order of items."""
        order = np.lexsort((*quantised(self.vertices, self.tolerance).T[::-1], self.ranks))
        target = np.arange(len(order))
        # The same point in a thousand cases would make a million pairs.
        places = np.column_stack([self.vertices, self.ranks])[order]
        _, first, same = np.unique(places, axis=0, return_index=True, return_inverse=True)
        distinct = self.vertices[order[first]]
        pairs = first[near_pairs(distinct, distinct, self.tolerance)]
        for later, earlier in sorted(pairs.T[pairs[0] > pairs[1]].tolist()):
            # A fine mesh already made may have nodes closer than the tolerance.
            gap = norm(self.vertices[order[later]] - self.vertices[order[earlier]])
            if self.ranks[order[later]] == Rank.MESHED and gap > 1e-4 * self.tolerance:
                continue
            if target[later] == later and target[earlier] == earlier:
                target[later] = earlier
        target = target[first[same.ravel()]]
        kept = order[target == np.arange(len(order))]
        kept = kept[sort_order(self.vertices[kept], self.tolerance)]
        number = np.empty(len(order), int)
        number[kept] = np.arange(len(kept))
        number[order] = number[order[target]]
        self.vertices, self.ranks = self.vertices[kept], self.ranks[kept]
        self._may_move, self._became = self._may_move[kept], number[self._became]
        self.paths = [[v for v, _ in groupby(number[path].tolist())] for path in self.paths]

    def _join_touching(self) -> bool:
        segments, ranks = self.segments()
        vertex, segment = near_pairs(self.vertices, self.vertices[segments], self.tolerance)
        ends = self.vertices[segments[segment]]
        fractions = fraction_along(self.vertices[vertex], ends)
        touches = (fractions > 1e-9) & (fractions < 1 - 1e-9)
        touches &= (self.ranks[vertex] > Rank.MESHED) | (ranks[segment] > Rank.MESHED)
        feet = ends[:, 0] + fractions[:, None] * (ends[:, 1] - ends[:, 0])
        for index in np.flatnonzero(touches)[
            np.lexsort((segment[touches], ranks[segment][touches]))
        ]:
            v = vertex[index]
            if self._may_move[v] and self.ranks[v] >= ranks[segment[index]]:
                self.vertices[v], self._may_move[v] = feet[index], False
        self.insert(segments[segment[touches]], vertex[touches])
        return bool(touches.any())

    def _add_crossings(self) -> bool:
        segments, _ = self.segments()
        ends = self.vertices[segments]
        first, second = near_pairs(ends, ends, 0.0)
        apart = (segments[first][:, :, None] != segments[second][:, None, :]).all((1, 2))
        first, second = first[apart & (first < second)], second[apart & (first < second)]
        if not len(first):
            return False
        if len(first) > MAX_CROSSINGS:
            cause = too_many(len(first), "crossings of lines in one floor or wall", MAX_CROSSINGS)
            raise ModelError(f"{cause}; give a dense pattern of line loads as an area load")
        spans = ends[:, 1] - ends[:, 0]
        fractions = cross2(ends[second, 0] - ends[first, 0], spans[second]) / cross2(
            spans[first], spans[second]
        )
        new = len(self.vertices) + np.arange(len(first))
        self.vertices = np.vstack(
            [self.vertices, ends[first, 0] + fractions[:, None] * spans[first]]
        )
        self.ranks = np.append(self.ranks, np.full(len(new), _CROSSING))
        self._may_move = np.append(self._may_move, np.zeros(len(new), bool))
        self.insert(segments[np.concatenate([first, second])], np.tile(new, 2))
        return True
