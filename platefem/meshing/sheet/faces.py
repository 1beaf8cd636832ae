"""The faces into which a drawing cuts its regions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from platefem.arrays import Floats, Ints
from platefem.meshing.sheet.snapping import Drawing

Loop = list[int]


@dataclass
class Face:
    """Paths of vertices: closed `rings` (the outer one first), and lines or points `within`."""

    region: int
    rings: list[Loop]
    within: list[Loop] = field(default_factory=list)

    @property
    def edges(self) -> Ints:
        return np.array([pair for path in self.rings + self.within for pair in pairwise(path)])

    @property
    def vertices(self) -> Ints:
        return np.unique(np.concatenate(self.rings + self.within))

    def polygon(self, vertices: Floats) -> Any:
        return shapely.Polygon(vertices[self.rings[0]], [vertices[r] for r in self.rings[1:]])


def encloses(ring: Floats, points: Floats) -> Any:
    """Which points a closed ring surrounds. Snapping may have pinched or collapsed the ring."""
    if len(ring) < 4:
        return np.zeros(len(points), bool)
    return shapely.contains_xy(shapely.Polygon(ring), points)


def find_faces(drawing: Drawing, regions: Sequence[Sequence[int]]) -> list[Face]:
    """The faces inside `regions`, each given as the paths of its outline and of its holes."""
    vertices, (segments, _) = drawing.vertices, drawing.segments()
    polygons = shapely.get_parts(shapely.polygonize(shapely.linestrings(vertices[segments])))
    samples = shapely.get_coordinates(shapely.point_on_surface(polygons))
    region_of = np.full(len(polygons), -1)
    for index, paths in enumerate(regions):
        outer, *holes = (encloses(vertices[drawing.paths[path]], samples) for path in paths)
        region_of[outer & ~np.any(holes, axis=0)] = index
    number = {tuple(point): index for index, point in enumerate(vertices.tolist())}
    faces = []
    for polygon, region in zip(shapely.orient_polygons(polygons), region_of, strict=True):
        if region >= 0:
            outer, *holes = (
                _from_lowest([number[point] for point in ring.coords[:-1]])
                for ring in shapely.get_rings(polygon)
            )
            faces.append(Face(int(region), [outer, *sorted(holes)]))
    faces.sort(key=lambda face: face.rings)
    _add_inner_features(faces, vertices, segments)
    return faces


def _from_lowest(ring: Loop) -> Loop:
    start = ring.index(min(ring))
    return ring[start:] + ring[: start + 1]


def _add_inner_features(faces: list[Face], vertices: Floats, segments: Ints) -> None:
    on_rings = {(min(pair), max(pair)) for face in faces for pair in face.edges.tolist()}
    loose = [pair for pair in segments.tolist() if tuple(pair) not in on_rings]
    loose += [[vertex] for vertex in np.setdiff1d(np.arange(len(vertices)), segments).tolist()]
    if not (loose and faces):
        return
    middles = shapely.points([vertices[path].mean(0) for path in loose])
    tree = shapely.STRtree([face.polygon(vertices) for face in faces])
    for item, face in sorted(tree.query(middles, predicate="within").T.tolist()):
        faces[face].within.append(loose[item])
