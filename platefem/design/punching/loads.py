"""The loads that lie on the slabs of a level, and their resultant within any area."""

from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from platefem.arrays import Floats, Ints
from platefem.design.basis.forces import Basis
from platefem.design.punching.level import Level
from platefem.model import Load
from platefem.model.shapes import polygon_of


class FloorLoads:
    """A row for each piece of load that no column, beam, wall or line support takes directly."""

    def __init__(self, basis: Basis, level: Level) -> None:
        self.basis, self.level, model = basis, level, basis.model
        rows = [model.combinations.get(name, {name: 1.0}) for name in basis.families["ultimate"]]
        self.factors = {
            case: np.array([row.get(case, 0.0) for row in rows]) for case in model.cases
        }
        self.count = len(rows)
        weighed = [self.factors[name] for name, case in model.cases.items() if case.self_weight]
        self.weighed: Floats = sum(weighed, np.zeros(self.count))  # the factor on self-weight

    def acting(self, load: Load) -> Floats:
        """(6, combination): whole, per metre or per square metre."""
        intensity = np.array(load.intensity)
        intensity[2] -= load.pressure or 0.0
        intensity[3:] *= load.kind == "point"  # a moment along a line only bends the slab
        return np.outer(intensity, self.factors[load.case])

    @cached_property
    def points(self) -> list[tuple[tuple[float, ...], Floats]]:
        """Where each point load is in plan, on a slab or not, and its `acting` components."""
        model = self.basis.model
        return [
            (load.at[:2], self.acting(load))
            for load in model.loads
            if load.at and self.level.has(load.at, model.levels_of(load))
        ]

    @cached_property
    def carriers(self) -> Any:
        """The plan of the columns, beams, walls and line supports."""
        level, near = self.level, self.basis.model.tolerance
        bodies = [axis.buffer(width / 2, cap_style="flat") for axis, width in level.deep_beams]
        for wall in self.basis.model.walls_at(level.name):
            bodies.append(level.lines[wall.label].buffer(wall.thickness / 2, cap_style="flat"))
        bodies += [line.buffer(near, cap_style="square") for line in level.support_lines]
        bodies += [footprint.buffer(near / 5, join_style="mitre") for footprint in level.footprints]
        return shapely.union_all([shapely.Polygon(), *bodies])

    @cached_property
    def pieces(self) -> tuple[Any, Ints, Floats]:
        """Their shapes, the index of each one's load if it has a place, and what acts on them."""
        rows = [
            (part, -1 if index < 0 or self._fills_panel(part) else index, acting)
            for shape, index, acting in self._laid()
            if acting[2:5].any()
            for part in shapely.get_parts(shape - self.carriers if index >= 0 else shape)
            if not part.is_empty and shapely.get_dimensions(part) == shapely.get_dimensions(shape)
        ]
        shapes, indices, actions = zip(*rows, strict=True) if rows else ((), (), ())
        stacked = np.reshape(actions, (len(rows), 6, self.count))
        return np.array(shapes, object), np.array(indices, int), stacked

    @cached_property
    def _borders(self) -> Any:
        return (self.carriers | self.level.slab.boundary).buffer(self.basis.model.tolerance)

    def _fills_panel(self, shape: Any) -> bool:
        """Such a load has no slab round it to punch through, and is checked in one-way shear."""
        return bool(shape.area and self._borders.covers(shape.boundary))

    @cached_property
    def tree(self) -> Any:
        return shapely.STRtree(self.pieces[0])

    def _laid(self) -> Iterator[tuple[Any, int, Floats]]:
        model, level = self.basis.model, self.level
        reach = level.slab.buffer(model.tolerance / 5, join_style="mitre")
        for index, load in enumerate(model.loads):
            levels, points = model.levels_of(load), load.path or ([load.at] if load.at else [])
            if points and all(level.has(at, levels) for at in points):
                plan = [at[:2] for at in points]
                shape = shapely.LineString(plan) if load.path else shapely.Point(plan[0])
                if shape.is_valid:
                    yield shape & reach, index, self.acting(load)
            elif load.kind == "area" and level.name in levels:
                on = [not load.on or slab.name in load.on for slab in level.slabs]
                if not any(on):
                    continue
                shape = level.slab if all(on) else shapely.union_all(level.regions[on])
                if load.outline:
                    patch = shapely.get_parts(shape & polygon_of(load.outline))
                    shape = shapely.multipolygons(patch[shapely.area(patch) > 0])
                if shape is not None:
                    is_placed = bool(load.outline or not all(on))
                    yield shape, index if is_placed else -1, self.acting(load)
        for slab, region in zip(level.slabs, level.regions, strict=True):
            unit_weight, h = model.materials[slab.material].unit_weight, slab.thickness
            weight = slab.section.weight(h, unit_weight) if slab.section else h * unit_weight
            yield region, -1, np.outer([0, 0, -weight, 0, 0, 0], self.weighed)

    def within(self, area: Any) -> tuple[Floats, Floats]:
        """The upward force in each combination, and its `Joint.lean` about the area's centroid."""
        rows = self.tree.query(area, "intersects")
        return _resultant(area, self.pieces[0][rows], self.pieces[2][rows])

    def borne(self, area: Any) -> tuple[Floats, Floats]:
        """The same of the line and point loads that stand right on a wall."""
        rows = [row for row in self._laid() if shapely.get_dimensions(row[0]) < 2]
        actions = np.reshape([row[2] for row in rows], (len(rows), 6, self.count))
        return _resultant(area, np.array([row[0] for row in rows], object), actions)


def sizes_of(shapes: Any) -> Floats:
    """An area, a length, or 1 for a point."""
    sizes = [~shapely.is_empty(shapes), shapely.length(shapes), shapely.area(shapes)]
    return np.asarray(np.choose(shapely.get_dimensions(shapes).clip(0), sizes), float)


def _resultant(area: Any, shapes: Any, actions: Floats) -> tuple[Floats, Floats]:
    inside = shapely.intersection(shapes, area)
    sizes = sizes_of(inside) * (shapely.get_dimensions(inside) == shapely.get_dimensions(shapes))
    totals = (sizes[:, None, None] * actions)[sizes > 0]
    arms = shapely.get_coordinates(shapely.centroid(inside[sizes > 0]))
    arms -= shapely.get_coordinates(area.centroid)
    couples = np.array([-totals[:, 4].sum(0), totals[:, 3].sum(0)])
    return totals[:, 2].sum(0), arms.T @ totals[:, 2] + couples
