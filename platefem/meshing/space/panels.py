"""Flat pieces of wall and shell, and the traces that other things leave on their planes."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from platefem.arrays import Floats, norm, unit
from platefem.errors import ModelError
from platefem.meshing.mesh import Owner
from platefem.model import Model, Wall
from platefem.model.spatial import plane_of
from platefem.model.storeys import WallContact, column_pieces, wall_openings


@dataclass(frozen=True, eq=False)
class Plane:
    origin: Floats
    axes: Floats

    def local(self, points: Floats) -> Floats:
        return (points - self.origin) @ self.axes.T

    def space(self, points: Floats) -> Floats:
        return self.origin + points @ self.axes[:2]

    def traces(self, line: Floats, tolerance: float) -> Iterator[Floats]:
        """The sides of a polyline that lie in the plane, and the points where it meets it."""
        local = self.local(line)
        height = np.where(abs(local[:, 2]) <= tolerance, 0, local[:, 2])
        yield from local[height == 0, None, :2]
        for index in np.flatnonzero(height[:-1] * height[1:] <= 0):
            (a, b), (below, above) = local[index : index + 2, :2], height[index : index + 2]
            if below == above == 0:
                yield np.array([a, b])
            elif below and above:
                yield (a + below / (below - above) * (b - a))[None]


@dataclass(frozen=True, eq=False)
class Facet:
    """Closed rings in a plane. `guides` are points that keep its grid in line with others'.

    `seams` are the points and lines along which columns beside it are tied to it.
    """

    owner: Owner
    plane: Plane
    outline: Floats
    holes: tuple[Floats, ...] = ()
    guides: tuple[Floats, ...] = ()
    seams: tuple[Floats, ...] = ()

    @cached_property
    def polygon(self) -> Any:
        return shapely.Polygon(self.outline) - shapely.union_all(
            [shapely.Polygon(h) for h in self.holes]
        )

    @cached_property
    def rings(self) -> list[Floats]:
        """The boundary of what the holes leave, in space."""
        rings = shapely.get_rings(shapely.get_parts(self.polygon))
        return [self.plane.space(shapely.get_coordinates(ring)) for ring in rings]

    def traces_on(self, plane: Plane, tolerance: float) -> Iterator[Floats]:
        for ring in self.rings:
            yield from plane.traces(ring, tolerance)
        heights = plane.local(self.plane.space(self.outline))[:, 2]
        if heights.min() < -tolerance and heights.max() > tolerance:
            slope = self.plane.axes[:2] @ plane.axes[2]
            foot = self.outline[0] - heights[0] * slope / (slope @ slope)
            reach = 2 * norm(np.ptp(self.outline, axis=0)) * unit(np.array([-slope[1], slope[0]]))
            for piece in shapely.get_parts(
                self.polygon & shapely.LineString([foot - reach, foot + reach])
            ):
                if not piece.is_empty:
                    yield plane.local(self.plane.space(shapely.get_coordinates(piece)))[:, :2]


def model_panels(model: Model, origin: Floats) -> list[Facet]:
    contacts = [contact for piece in column_pieces(model) for contact in piece.contacts]
    every_opening = [shape for wall in model.walls for shape in wall_openings(model, wall)]
    heights = np.unique(_square_corners(every_opening)[:, 1])
    panels = [p for w in model.walls for p in _wall_panels(model, w, contacts, heights, origin)]
    for shell in model.shells:
        if shell.outline:
            centre, axes = plane_of(shell.outline)
            outline, *holes = (
                ((np.array([*ring, ring[0]]) - centre) @ axes.T)[:, :2]
                for ring in (shell.outline, *shell.openings)
            )
            panel = Facet(
                Owner("shell", shell.name), Plane(centre - origin, axes), outline, tuple(holes)
            )
            if not all(
                shapely.Polygon(outline).intersects(shapely.Polygon(hole)) for hole in holes
            ):
                raise ModelError(f"{shell.label}: an opening lies outside it")
            panels.append(panel)
    return [panel for panel in panels if panel.polygon.area > model.tolerance**2]


def wall_line(model: Model, wall: Wall, origin: Floats) -> Floats:
    """The wall's path, with a point under every corner of every opening."""
    path = np.array(wall.path) - origin[:2]
    corners = np.append(0, np.cumsum(norm(np.diff(path, axis=0))))
    jambs = _square_corners(wall_openings(model, wall))[:, 0]
    jambs = jambs[abs(jambs[:, None] - corners).min(1) > model.tolerance]
    stations = np.union1d(corners, np.round(jambs, 9))
    return np.column_stack([np.interp(stations, corners, axis) for axis in path.T])


def _square_corners(openings: Sequence[Any]) -> Floats:
    """The corners of the rectangular openings, which a grid can follow."""
    boxes = [shape for shape in openings if shape.envelope.area - shape.area < 1e-9]
    return np.asarray(shapely.get_coordinates(boxes))


def _wall_panels(
    model: Model, wall: Wall, contacts: Sequence[WallContact], heights: Floats, origin: Floats
) -> Iterator[Facet]:
    """`heights` are those of the sills and lintels of all walls."""
    openings, path = wall_openings(model, wall), np.array(wall.path) - origin[:2]
    stations = np.append(0, np.cumsum(norm(np.diff(path, axis=0))))
    for lower, upper in pairwise(model.levels_spanned(wall)):
        bottom, top = model.levels[lower], model.levels[upper]
        guides = tuple(np.array([[0, z - bottom]]) for z in heights if bottom < z < top)
        ties = [
            np.array([(*c.at, z) for z in sorted({max(c.bottom, bottom), min(c.top, top)})])
            for c in contacts
            if c.wall is wall and c.bottom <= top and c.top >= bottom
        ]
        for (a, b), (start, end) in zip(pairwise(path), pairwise(stations), strict=True):
            x = np.append(unit(b - a), 0)
            plane = Plane(np.append(a, bottom), np.array([x, [0, 0, 1], np.cross(x, [0, 0, 1])]))
            face = shapely.box(start, bottom, end, top)
            pieces = [
                p for p in shapely.get_parts(shapely.intersection(openings, face)) if p.area > 1e-9
            ]
            outline, *holes = (
                shapely.get_coordinates(p.exterior) - (start, bottom) for p in (face, *pieces)
            )
            seams = tuple(t for tie in ties for t in plane.traces(tie - origin, model.tolerance))
            owner = Owner("wall", wall.name, upper)
            yield Facet(owner, plane, outline, tuple(holes), guides, seams)
