"""How a uniform load on a plane panel reaches its edges, as the width that each point carries."""

import itertools
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import shapely

from platefem.arrays import Floats, cross2, norm, unit


class Strip(NamedTuple):
    """A straight stretch of an edge, along which the load varies linearly."""

    ends: Floats  # (end, 2)
    widths: Floats  # m² for each metre, at the ends


def panels(outline: Floats, beams: Floats, tolerance: float) -> list[Any]:
    """The polygons into which `beams` (beam, end, 2) divide an outline."""
    whole = shapely.Polygon(outline)
    inner = beams[shapely.intersects(shapely.linestrings(beams), whole.buffer(-2 * tolerance))]
    if not len(inner):
        return [whole]
    # Drawn a little too long, a beam surely meets the one it rests on.
    longer = inner + 2 * tolerance * unit(inner - inner[:, ::-1])
    lines = shapely.union_all([whole.exterior, *shapely.linestrings(longer)])
    found = shapely.get_parts(shapely.polygonize(shapely.get_parts(lines)))
    inside = [one for one in found if whole.contains(one.representative_point())]
    return [one for one in inside if one.area > 1e-9 * whole.area]


def one_way(panel: Any) -> Iterator[Strip]:
    """Spanning along x: each line across the panel gives half of its load to either end."""
    rings = [shapely.get_coordinates(ring) for ring in shapely.get_rings(panel)]
    edges = np.vstack([np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings])
    y, spans = edges[..., 1], edges[:, 1] - edges[:, 0]
    for low, high in itertools.pairwise(np.unique(y)):
        if high - low < 1e-9 * np.ptp(y):
            continue
        crossed = np.flatnonzero((y.min(1) <= low) & (y.max(1) >= high))
        t = (np.array([low, high]) - y[crossed, :1]) / spans[crossed, 1:]
        ends = edges[crossed, :1] + t[..., None] * spans[crossed, None]
        for left, right in ends[np.argsort(ends[..., 0].sum(1))].reshape(-1, 2, 2, 2):
            for own in (left, right):
                yield Strip(own, (right - left)[:, 0] / 2 * (high - low) / norm(own[1] - own[0]))


def is_convex(panel: Any) -> bool:
    return bool(panel.convex_hull.area <= (1 + 1e-4) * panel.area)


def two_way(panel: Any) -> Iterator[Strip]:
    """Each point of a convex panel loads the nearest edge, which bisects every corner."""
    hull = shapely.orient_polygons(panel.convex_hull.simplify(1e-7 * panel.length))
    ring = shapely.get_coordinates(hull)
    tangents = unit(np.diff(ring, axis=0))
    for edge, ends in enumerate(np.stack([ring[:-1], ring[1:]], axis=1)):
        # The depth at which each other edge is as near as this one, at the two ends of this one.
        others = np.arange(len(tangents)) != edge
        distances = cross2(tangents[others, None], ends - ring[:-1][others, None])
        apart = ((tangents[others] - tangents[edge]) ** 2).sum(1) / 2
        start, finish = (distances / apart[:, None]).T
        slope = finish - start
        with np.errstate(all="ignore"):
            t = (start - start[:, None]) / (slope[:, None] - slope)
        line, other = np.nonzero((t > 1e-9) & (t < 1 - 1e-9))
        t = t[line, other]
        least = (start + np.outer(t, slope)).min(1)
        kinks = t[start[line] + t * slope[line] < least + 1e-9 * panel.length]
        t = np.unique(np.round([0, *kinks, 1], 12))
        points = ends[0] + np.outer(t, ends[1] - ends[0])
        widths = (start + np.outer(t, slope)).min(1).clip(0)
        yield from (Strip(points[k : k + 2], widths[k : k + 2]) for k in range(len(t) - 1))
