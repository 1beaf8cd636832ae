"""The shape of a line support: straight runs, corners, and curves drawn as polygons.

A plate held along the sides of a polygon cannot turn at its corners, however slight they are, so
it acts as if partly clamped (Babuška's paradox). Where the polygon stands for a curve, a simple
support therefore holds no slope, and holds the deflection on the curve and not on its chords.
"""

import numpy as np

from platefem.arrays import Flags, Floats, Ints, components, norm, unit

_COLLINEAR, _STRAIGHT, _CORNER, _SQUARE = 2 * np.sin(np.radians([0.001, 0.5, 16, 89]) / 2)
_GREATEST_RISE = 0.1  # m; a longer side is meant to be straight


class SupportLine:
    """Ends are numbered 2 × edge + 0 or 1; `first` and `second` are those that meet at a node."""

    def __init__(self, points: Floats, edges: Ints) -> None:
        self.points, self.edges, self.nodes = points, edges, edges.ravel()
        self.outward = unit(points[edges[:, ::-1].ravel()] - points[self.nodes])
        order = np.argsort(self.nodes, kind="stable")
        pairs = np.column_stack([order[:-1], order[1:]])[np.diff(self.nodes[order]) == 0]
        self.first, self.second = pairs[np.bincount(self.nodes)[self.nodes[pairs[:, 0]]] == 2].T
        self.bends = self.outward[self.first] + self.outward[self.second]
        self.turns = norm(self.bends)

    def tangents(self, only_straight: bool) -> tuple[Ints, Floats]:
        """One direction at a node where the line runs on, and one for each side at a corner."""
        smooth = self.turns < _CORNER
        first, second = self.first[smooth], self.second[smooth]
        tangents, keep = self.outward.copy(), np.ones(len(self.nodes), bool)
        tangents[first], keep[second] = unit(self.outward[first] - self.outward[second]), False
        if only_straight:
            # Both slopes held would clamp an obtuse corner, an error that fades very slowly.
            kinks = self.nodes[self.first[(self.turns > _STRAIGHT) & (self.turns < _SQUARE)]]
            keep &= ~np.isin(self.nodes, np.append(kinks, self.edges[self._curves()[0]]))
        return self.nodes[keep], tangents[keep]

    def arms_to_curve(self, nodes: Ints) -> Floats:
        """From each of the sorted `nodes` to the curve that its side stands for."""
        arms = np.zeros((len(nodes), 3))
        arms[np.searchsorted(nodes, self.nodes)] = self._curves()[1]
        return arms

    def _curves(self) -> tuple[Flags, Floats]:
        """Which edges lie on a curve, and the arm to it at each end.

        A side is on a curve if it turns slightly the same way at both ends, as a neighbour does.
        """
        joined = np.column_stack([self.first, self.second]) // 2
        side = components(len(self.edges), joined[self.turns < _COLLINEAR])
        slight = (self.turns >= _COLLINEAR) & (self.turns < _CORNER)
        meeting, count = side[joined[slight]], side.max() + 1
        bend, middle = np.zeros((2, count, 3))
        np.add.at(bend, meeting, self.bends[slight, None])
        np.add.at(middle, meeting, self.points[self.nodes[self.first[slight]], None] / 2)
        turns = np.bincount(meeting.ravel(), np.repeat(self.turns[slight], 2), count)
        length = np.bincount(side, norm(np.diff(self.points[self.edges], axis=1))[:, 0])
        arc = (np.bincount(meeting.ravel(), minlength=count) == 2) & (norm(bend) > 0.9 * turns)
        arc &= length * turns / 16 < _GREATEST_RISE
        arc = np.isin(np.arange(count), meeting[arc[meeting].all(1)])
        own = np.repeat(side, 2)
        from_middle = norm(self.points[self.nodes] - middle[own])
        rise = arc[own] * (length[own] ** 2 / 4 - from_middle**2) / (4 * length[own])
        return arc[side], -bend[own] * rise[:, None]
