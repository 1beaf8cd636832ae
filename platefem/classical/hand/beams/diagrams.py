"""The diagrams of a run, the code's least moments, and each beam's part of them."""

from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platefem.arrays import Floats
from platefem.classical.hand.beams.continuous import Bar, Diagrams, largest_moment, peaks
from platefem.classical.hand.beams.fixity import (
    BeamLoad,
    bar_of,
    column_ratios,
    restrained,
    with_inner_supports_fixed,
)
from platefem.classical.hand.beams.lines import Line, Piece, Prop
from platefem.classical.layout.records import BeamForces, BeamSpan

_DIVISIONS = 24
_SAME = 1e-5  # m


class Solved(NamedTuple):
    line: Line
    loads: Sequence[BeamLoad]
    bar: Bar
    found: Diagrams
    fixed: Diagrams  # with the inner supports fixed

    @property
    def forces(self) -> list[float]:
        return [float(force) for force in self.found.forces[self.bar.supports, 0]]

    @property
    def shares(self) -> Iterator[tuple[float, float]]:
        """The couple at each support, shared between the columns below and above."""
        for prop, at in zip(self.line.props, self.bar.supports, strict=True):
            below, above = column_ratios(self.line, prop)
            couple = float(self.found.couples[at, 0]) / (below + above or 1)
            yield couple * below, couple * above

    def spans(self, start: float = 0.0, end: float = np.inf) -> list[tuple[BeamSpan, BeamSpan]]:
        """Each span between two stations: as solved, and with the code's least moments."""
        bar, found, props = self.bar, self.found, self.line.props
        first, last = bar.at(start), bar.at(min(end, self.line.length))
        marks = sorted({first, last, *(int(i) for i in bar.supports if first < i < last)})
        wide = {bar.at(prop.s) for prop in props[1:-1] if is_wide(self.line, prop)}
        spans = []
        for i, j in pairwise(marks):
            plain, held = _span(bar, found, i, j), _span(bar, self.fixed, i, j)
            least = plain._replace(
                m_start=min(plain.m_start, held.m_start) if i in wide else plain.m_start,
                m_span=max(plain.m_span, held.m_span),
                m_end=min(plain.m_end, held.m_end) if j in wide else plain.m_end,
            )
            spans.append((plain, least))
        return spans


def is_wide(line: Line, prop: Prop) -> bool:
    below = prop.hold.below if prop.hold else None
    return below is not None and below.width(line.piece_at(prop.s).direction) > below.height / 4


def _span(bar: Bar, found: Diagrams, i: int, j: int) -> BeamSpan:
    uz, sagging = found.uz[i : j + 1, 0], max(0.0, largest_moment(bar, found, i, j))
    moments = (found.m[i, 0], sagging, found.m[j, 0] - found.couples[j, 0])
    shears = (found.v[i, 0], found.v[j, 0] - found.forces[j, 0])
    values = (bar.s[i], bar.s[j], *moments, *shears, -uz[np.abs(uz).argmax()])
    return BeamSpan(*map(float, values))


def solve_line(line: Line, loads: Sequence[BeamLoad], rule: str) -> Solved:
    marks = sorted({0.0, line.length, *(prop.s for prop in line.props)})
    stations = np.linspace(marks[:-1], marks[1:], _DIVISIONS + 1).ravel()
    bar = bar_of(line, [loads])
    bar = bar_of(line, [loads], [*stations, *peaks(bar, restrained(line, bar, rule))])
    found = restrained(line, bar, rule)
    return Solved(line, loads, bar, found, with_inner_supports_fixed(line, bar, found))


class Stretch(NamedTuple):
    """The part of a run that belongs to one beam."""

    solved: Solved
    piece: Piece  # the first
    start: float
    end: float

    @property
    def sense(self) -> float:
        return float(np.sign(self.piece.stations[1] - self.piece.stations[0]))

    def along(self, s: float) -> float:
        """A station of the run as one of the beam."""
        return round(self.piece.stations[0] + self.sense * (s - self.start), 6) + 0.0

    def own(self, span: BeamSpan) -> BeamSpan:
        start, end = self.along(span.start), self.along(span.end)
        if self.sense > 0:
            return span._replace(start=start, end=end)
        moments = (span.m_end, span.m_span, span.m_start)
        return BeamSpan(end, start, *moments, -span.v_end, -span.v_start, span.deflection)

    def covers(self, s: float) -> bool:
        return self.start - _SAME <= s <= self.end + _SAME

    def rows(self) -> Floats:
        """s, v, m and uz: before and after each station, or once where they are the same."""
        bar, found = self.solved.bar, self.solved.found
        s = self.piece.stations[0] + self.sense * (bar.s - self.start)
        after = np.column_stack([s, self.sense * found.v, found.m, found.uz])
        jumps = np.column_stack([0 * s, self.sense * found.forces, found.couples, 0 * s])
        first, last = bar.at(self.start), bar.at(self.end)
        keep = np.zeros((len(s), 2), bool)
        keep[first:last, 1] = keep[last, 0] = True
        keep[first + 1 : last, 0] = jumps[first + 1 : last].any(1)
        rows: Floats = np.stack([after - jumps, after], 1)[keep][:: int(self.sense)]
        return rows


def stretches(solved: Solved) -> list[Stretch]:
    found: list[Stretch] = []
    for piece, (start, end) in zip(solved.line.pieces, pairwise(solved.line.breaks), strict=True):
        same = bool(found) and found[-1].piece.beam is piece.beam
        if same and abs(found[-1].along(start) - piece.stations[0]) < _SAME:
            found[-1] = found[-1]._replace(end=float(end))
        else:
            found.append(Stretch(solved, piece, float(start), float(end)))
    return found


def beam_forces(lines: Sequence[Solved], left_out: Collection[str]) -> list[BeamForces]:
    by_beam: dict[str, list[Stretch]] = defaultdict(list)
    for stretch in (stretch for solved in lines for stretch in stretches(solved)):
        if stretch.piece.beam.name not in left_out:
            by_beam[stretch.piece.beam.name].append(stretch)
    beams = []
    for name, parts in by_beam.items():
        parts.sort(key=lambda part: min(part.piece.stations))
        supports = [
            (part.along(prop.s), prop.name, force)
            for part in parts
            for prop, force in zip(part.solved.line.props, part.solved.forces, strict=True)
            if part.covers(prop.s) and prop.name != name
        ]
        spans = [p.own(least) for p in parts for _, least in p.solved.spans(p.start, p.end)]
        s, v, m, uz = np.vstack([part.rows() for part in parts]).T
        beams.append(BeamForces(name, "", s, v, m, uz, (*sorted(supports),), (*sorted(spans),)))
    return beams
