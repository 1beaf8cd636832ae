"""Circles as inscribed polygons that have a corner wherever another feature meets them."""

from collections.abc import Sequence

import numpy as np

from platefem.arrays import Floats, norm
from platefem.meshing.sheet.features import Feature, Rank

_FEWEST_SIDES = {Rank.OUTLINE: 32, Rank.COLUMN: 12}


def inscribed(circle: Feature, others: Sequence[Floats], size: float, tolerance: float) -> Floats:
    """The closed ring of `circle`. `others` are the polylines of the straight features."""
    centre, radius = circle.points[0], circle.radius
    sides = 4 * np.ceil(max(2 * np.pi * radius / size - 1e-6, _FEWEST_SIDES[circle.rank]) / 4)
    step = max(2 * np.pi / sides, min(3 * tolerance / radius, np.pi / 2))
    meetings = np.vstack(
        [np.zeros((0, 2)), *(_meetings(line - centre, radius, tolerance) for line in others)]
    )
    breaks = np.sort(np.arctan2(meetings[:, 1], meetings[:, 0])) if len(meetings) else np.zeros(1)
    arcs = np.diff(breaks, append=breaks[0] + 2 * np.pi)
    angles = np.concatenate(
        [
            start + np.linspace(0, arc, int(np.ceil(arc / step - 1e-6)), endpoint=False)
            for start, arc in zip(breaks, arcs, strict=True)
        ]
    )
    angles = np.append(angles, angles[0])
    ring: Floats = centre + radius * np.column_stack([np.cos(angles), np.sin(angles)])
    return ring


def _meetings(line: Floats, radius: float, tolerance: float) -> Floats:
    """Where a polyline touches or crosses a circle about the origin."""
    starts, spans = line[:-1], np.diff(line, axis=0)
    lengths = norm(spans)
    along = spans / lengths[:, None]
    nearest = -(starts * along).sum(1)
    gap = norm(starts + nearest[:, None] * along)
    half_chord = np.sqrt(np.maximum(radius**2 - gap**2, 0)) * (gap < radius - tolerance)
    found = [line[abs(norm(line) - radius) <= tolerance]]
    for station in (nearest - half_chord, nearest + half_chord):
        meets = (gap <= radius + tolerance) & (station > 0) & (station < lengths)
        found.append((starts + station[:, None] * along)[meets])
    return np.vstack(found)
