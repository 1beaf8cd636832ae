"""The part of a rectangular panel that each edge carries (NBR 6118, 14.7.6.1)."""

import math

from platefem.classical.layout.records import BySide, Plan
from platefem.classical.tables.input import edge_letters, positive

Polygon = tuple[Plan, ...]
_Plane = tuple[float, float, float]  # a x + b y + c

# A point belongs to the edge whose distance over its reach is least, so a dividing line leaves a
# corner at 45° between like edges and at 60° from a clamped edge beside a simple one.
_REACH = {"s": 1.0, "c": math.sqrt(3)}


def tributary_polygons(lx: float, ly: float, edges: str) -> tuple[Polygon, ...]:
    """Left, right, bottom and top, anticlockwise, from the bottom left corner. Empty if free."""
    lx, ly, edges = positive("lx", lx, "m"), positive("ly", ly, "m"), edge_letters(edges)
    distances = ((1, 0, 0), (-1, 0, lx), (0, 1, 0), (0, -1, ly))
    planes = {
        side: tuple(term / _REACH[kind] for term in distances[side])
        for side, kind in enumerate(edges)
        if kind != "f"
    }
    polygons: list[Polygon] = [()] * 4
    for side, (a, b, c) in planes.items():
        polygon: Polygon = ((0.0, 0.0), (lx, 0.0), (lx, ly), (0.0, ly))
        for other, (d, e, f) in planes.items():
            if other != side:
                polygon = _clipped(polygon, (d - a, e - b, f - c), 1e-12 * min(lx, ly))
        polygons[side] = polygon
    return tuple(polygons)


def tributary_areas(lx: float, ly: float, edges: str) -> BySide:
    left, right, bottom, top = map(_area, tributary_polygons(lx, ly, edges))
    return left, right, bottom, top


def edge_reactions(lx: float, ly: float, edges: str, load: float) -> BySide:
    """The load on each area, spread evenly along its edge."""
    left, right, bottom, top = (load * area + 0.0 for area in tributary_areas(lx, ly, edges))
    return left / ly, right / ly, bottom / lx, top / lx


def _clipped(polygon: Polygon, plane: _Plane, tolerance: float) -> Polygon:
    """The part where the plane is positive."""
    heights = [plane[0] * x + plane[1] * y + plane[2] for x, y in polygon]
    kept = []
    for i, (x, y) in enumerate(polygon):
        (x0, y0), before, here = polygon[i - 1], heights[i - 1], heights[i]
        if min(before, here) < -tolerance and max(before, here) > tolerance:
            share = before / (before - here)
            kept.append((x0 + share * (x - x0), y0 + share * (y - y0)))
        if here >= -tolerance:
            kept.append((x, y))
    return tuple(kept)


def _area(polygon: Polygon) -> float:
    return (
        sum(polygon[i - 1][0] * y - polygon[i - 1][1] * x for i, (x, y) in enumerate(polygon)) / 2
    )
