"""The straight runs of a floor's beams, and the supports that each run finds."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate, combinations, pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely

from platefem.arrays import Floats
from platefem.classical.hand.beams.supports import Hold
from platefem.classical.layout.records import Plan
from platefem.model import Beam, Model

STRAIGHT = math.cos(math.radians(10))  # a sharper bend would need torsion to pass the moment on


class Piece(NamedTuple):
    """A straight stretch of a beam, in the direction of its run."""

    beam: Beam
    ends: tuple[Plan, Plan]
    stations: tuple[float, float]  # along the beam's own path
    hinges: tuple[bool, bool]
    modulus: float

    @property
    def inertia(self) -> float:
        return self.beam.b * self.beam.h**3 / 12 * self.beam.modifiers.factors[4]

    @property
    def direction(self) -> Plan:
        (x0, y0), (x1, y1), length = *self.ends, math.dist(*self.ends)
        return (x1 - x0) / length, (y1 - y0) / length


@dataclass
class Prop:
    """A support of a run: a hold, or another beam."""

    s: float
    name: str
    hold: Hold | None = None
    clamped: bool = False
    hinged: bool = False  # the beam is released here


@dataclass(eq=False)
class Line:
    """Beams, or parts of them, that continue one another and so bend as one."""

    pieces: list[Piece]
    props: list[Prop] = field(default_factory=list)

    @cached_property
    def breaks(self) -> Floats:
        return np.array([0.0, *accumulate(math.dist(*piece.ends) for piece in self.pieces)])

    @cached_property
    def axis(self) -> Any:
        return shapely.LineString([self.pieces[0].ends[0], *(p.ends[1] for p in self.pieces)])

    @property
    def length(self) -> float:
        return float(self.breaks[-1])

    @property
    def names(self) -> list[str]:
        return list(dict.fromkeys(piece.beam.name for piece in self.pieces))

    @property
    def is_stable(self) -> bool:
        return len(self.props) > 1 or any(p.clamped or self.builds_in(p) for p in self.props)

    def builds_in(self, prop: Prop) -> bool:
        """Whether it is a cantilever from a column or a wall, which must take all its moment."""
        hold = prop.hold
        is_member = hold is not None and hold.kind != "support"
        return len(self.props) == 1 and is_member and not prop.hinged

    def piece_at(self, s: float) -> Piece:
        return self.pieces[int(np.searchsorted(self.breaks[1:-1], s))]

    def station(self, point: Any, tolerance: float) -> float:
        """Of the nearest point, drawn to a support or an end that is within the tolerance."""
        s = float(self.axis.project(point))
        marks = (*(prop.s for prop in self.props), 0.0, self.length)
        return next((mark for mark in marks if abs(mark - s) <= tolerance), s)

    def add(self, prop: Prop) -> None:
        ends = ((0.0, self.pieces[0].hinges[0]), (self.length, self.pieces[-1].hinges[1]))
        prop.hinged = (prop.s, True) in ends
        prop.clamped &= not prop.hinged
        self.props = sorted([*self.props, prop], key=lambda each: each.s)


def lines_of(model: Model, beams: Sequence[Beam], holds: Sequence[Hold]) -> list[Line]:
    runs = [run for beam in beams for run in _runs(beam, model.modulus(beam.material))]
    for first, second in combinations(list(runs), 2):
        pair = [_holder(runs, run) for run in (first, second)]
        if pair[0] is not pair[1] and (joined := _joined(pair[0], pair[1], model.tolerance)):
            runs = [joined if run is pair[0] else run for run in runs if run is not pair[1]]
    lines = [Line(run) for run in runs]
    shapes = [hold.shape for hold in holds]
    for line in lines if holds else ():
        for index in np.flatnonzero(shapely.dwithin(shapes, line.axis, model.tolerance)):
            _rest(line, holds[int(index)], model.tolerance)
    return lines


def _holder(runs: list[list[Piece]], part: list[Piece]) -> list[Piece]:
    """The run that a part now belongs to."""
    beam, stations = part[0].beam, sorted(part[0].stations)
    return next(r for r in runs for p in r if p.beam is beam and sorted(p.stations) == stations)


def _runs(beam: Beam, modulus: float) -> Iterator[list[Piece]]:
    sides = list(pairwise(beam.path))
    stations = pairwise([0.0, *accumulate(math.dist(*side) for side in sides)])
    start, end = "m" in beam.releases.start, "m" in beam.releases.end
    run: list[Piece] = []
    for i, (side, along) in enumerate(zip(sides, stations, strict=True)):
        piece = Piece(beam, side, along, (start and i == 0, end and i == len(sides) - 1), modulus)
        if run and not _is_straight([*run, piece]):
            yield run
            run = []
        run.append(piece)
    yield run


def _is_straight(run: list[Piece]) -> bool:
    directions = np.array([piece.direction for piece in run])
    return bool((directions @ directions.T).min() >= STRAIGHT)


def _reversed(run: list[Piece]) -> list[Piece]:
    return [
        p._replace(ends=p.ends[::-1], stations=p.stations[::-1], hinges=p.hinges[::-1])
        for p in run[::-1]
    ]


def _joined(a: list[Piece], b: list[Piece], tolerance: float) -> list[Piece] | None:
    for first, second in ((a, b), (b, a), (a, _reversed(b)), (_reversed(b), a)):
        meet = math.dist(first[-1].ends[1], second[0].ends[0]) <= tolerance
        hinged = first[-1].hinges[1] or second[0].hinges[0]
        if meet and not hinged and _is_straight(first + second):
            return first + second
    return None


def _rest(line: Line, hold: Hold, tolerance: float) -> None:
    for s, bedded in _contacts(line, hold, tolerance):
        direction = line.piece_at(s).direction
        clamped = bedded or hold.clamps(direction)
        for prop in line.props:
            below = prop.hold.below if prop.hold else None
            reach = below.width(direction) / 2 if below and hold.kind != "column" else 0
            if abs(prop.s - s) <= reach + 2 * tolerance:
                prop.clamped |= clamped and not prop.hinged
                break
        else:
            line.add(Prop(s, hold.name, hold, clamped))


def _contacts(line: Line, hold: Hold, tolerance: float) -> Iterator[tuple[float, bool]]:
    """Stations, and whether each ends a stretch that lies on the hold and so cannot turn."""
    if hold.kind == "column" or hold.shape.geom_type == "Point":
        yield line.station(hold.shape.centroid, tolerance), False
        return
    touching = shapely.line_merge(line.axis & hold.shape.buffer(tolerance))
    for part in shapely.get_parts(touching):
        if part.length > min(max(20 * tolerance, line.pieces[0].beam.b), 0.99 * line.length):
            for end in (part.coords[0], part.coords[-1]):
                nearest = shapely.shortest_line(hold.shape, shapely.Point(end)).coords[0]
                yield line.station(shapely.Point(nearest), tolerance), True
        else:
            yield line.station(part.centroid, 2 * tolerance), False
