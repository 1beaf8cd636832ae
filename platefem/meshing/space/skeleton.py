"""The nodes and edges already placed where members meet, which later members must reuse."""

import numpy as np

from platefem.arrays import Floats, norm


class _Rows:
    """Rows that start with x, y and z, quick to add to and to search however many they are."""

    def __init__(self, width: int) -> None:
        self._columns, self._count = np.zeros((width, 0)), 0

    @property
    def all(self) -> Floats:
        return self._columns[:, : self._count].T

    def add(self, rows: Floats) -> None:
        start, self._count = self._count, self._count + len(rows)
        if self._count > self._columns.shape[1]:
            self._columns = np.pad(self._columns, ((0, 0), (0, self._count)))
        self._columns[:, start : self._count] = rows.T

    def in_box(self, a: Floats, b: Floats, margin: float) -> Floats:
        low, high = np.minimum(a, b) - margin, np.maximum(a, b) + margin
        x = self.all[:, 0]
        rows = self.all[np.flatnonzero((x >= low[0]) & (x <= high[0]))]
        return np.asarray(rows[((rows[:, :3] >= low) & (rows[:, :3] <= high)).all(1)])


class Skeleton:
    def __init__(self, tolerance: float) -> None:
        self.tolerance = tolerance
        self._points, self._edges = _Rows(3), _Rows(9)  # the middle of an edge, then its ends

    @property
    def points(self) -> Floats:
        return self._points.all

    def around(self, corners: Floats, margin: float) -> tuple[Floats, Floats]:
        """The nodes in the box around some points, and the edges whose middles are in it."""
        box = corners.min(0), corners.max(0), margin
        return self._points.in_box(*box), self._edges.in_box(*box)[:, 3:].reshape(-1, 2, 3)

    def add(self, points: Floats, edges: Floats | None = None) -> None:
        self._points.add(points)
        if edges is not None:
            self._edges.add(np.hstack([edges.mean(1), edges.reshape(-1, 6)]))

    def snapped(self, point: Floats) -> Floats:
        """The node at a point, which is made if there is none."""
        near = self._points.in_box(point, point, 2 * self.tolerance)
        gaps = norm(near - point)
        if len(gaps) and gaps.min() <= self.tolerance:
            return np.asarray(near[gaps.argmin()])
        self.add(point[None])
        return point

    def between(self, start: Floats, end: Floats) -> Floats:
        """The nodes on a segment, in order and without its ends."""
        length, points = norm(end - start), self._points.in_box(start, end, 2 * self.tolerance)
        stations = (points - start) @ (end - start) / length
        near = (stations > self.tolerance) & (stations < length - self.tolerance)
        near[near] = distance_to(points[near], start, end) <= self.tolerance
        order = np.argsort(stations[near])
        return points[near][order][np.diff(stations[near][order], prepend=0) > self.tolerance / 100]

    def has_edge(self, start: Floats, end: Floats) -> bool:
        middle = (start + end) / 2
        near = self._edges.in_box(middle, middle, self.tolerance)[:, :3]
        return bool((norm(near - middle) < self.tolerance / 100).any())


def distance_to(points: Floats, start: Floats, end: Floats) -> Floats:
    """From points to the segments that broadcast against them."""
    span = end - start
    fraction = np.clip(((points - start) * span).sum(-1) / (span**2).sum(-1), 0, 1)
    return norm(start + fraction[..., None] * span - points)
