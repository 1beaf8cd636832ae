"""Lay one layer of bars along the ribs: bottom bars span by span, top bars where ribs hog."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platefem.arrays import Flags, Floats, Ints
from platefem.codes.nbr6118 import anchorage
from platefem.design.bars import BarGroup, Plan
from platefem.design.ribs.grid import RibGrid, runs
from platefem.design.ribs.sections import Bars, RibSection
from platefem.meshing.mesh import Owner

_PAST_SUPPORT = 10  # diameters, clause 18.3.2.4.1


class Piece(NamedTuple):
    """The bars of one rib over some of its squares."""

    row: int
    squares: Ints
    bars: Bars
    whole: tuple[float, float]  # where the rib starts and ends


def span_pieces(
    grid: RibGrid, axis: int, needs: Floats, hogging: Floats, choose: Callable[[float], Bars]
) -> Iterator[Piece]:
    """Bottom bars run the whole rib, and change where `hogging`, net of sagging, peaks."""
    for row, squares in grid.ribs(axis):
        net, cuts = hogging.ravel()[squares], [0]
        for start, stop in runs(net > 0):
            if start > 0 and stop < len(squares):
                peaks = np.flatnonzero(net[start:stop] >= 0.99 * net[start:stop].max())
                cuts.append(start + int(peaks[len(peaks) // 2]))
        for start, stop in pairwise([*cuts, len(squares)]):
            own = squares[start:stop]
            yield Piece(row, own, choose(needs.ravel()[own].max()), grid.extent(squares, axis))


def local_pieces(
    grid: RibGrid, axis: int, needs: Floats, choose: Callable[[float], Bars]
) -> Iterator[Piece]:
    for row, squares in grid.ribs(axis):
        for start, stop in runs(needs.ravel()[squares] > 0):
            own = squares[start:stop]
            yield Piece(row, own, choose(needs.ravel()[own].max()), grid.extent(squares, axis))


def provided(grid: RibGrid, pieces: list[Piece]) -> tuple[Floats, Floats]:
    """The area per rib and the diameter at each point."""
    areas, diameters = np.zeros((2, grid.is_slab.size))
    for piece in pieces:
        areas[piece.squares], diameters[piece.squares] = piece.bars.area, piece.bars.diameter
    return grid.at_points(areas), grid.at_points(diameters)


class Detailer(NamedTuple):
    member: Owner
    grid: RibGrid
    section: RibSection
    grade: str

    def groups(
        self, role: str, axis: int, pieces: list[Piece], is_in_rib: bool, shift: float | None
    ) -> Iterator[BarGroup]:
        """Neighbouring ribs with the same bars make one group. Span bars have no `shift`."""
        rows = defaultdict(list)
        for piece in pieces:
            rows[piece.bars, *self._cut(piece, axis, shift, "top" in role)].append(piece.row)
        for (bars, start, end, length, is_hooked), own in rows.items():
            spacing = self.grid.spacing
            for first, stop in runs(self._flags(own)):
                sides = self.grid.origin[1 - axis] + spacing * np.array([first + 0.5, stop - 0.5])
                low, high = sides.tolist()
                yield BarGroup(
                    self.member,
                    role,
                    bars.diameter,
                    bars.number * (stop - first),
                    length,
                    spacing / (1 if is_in_rib else bars.number),
                    "hooked" if is_hooked else "straight",
                    f"{bars.number} in each rib" if is_in_rib else "",
                    _line(axis, (start, (low + high) / 2), (end, (low + high) / 2)),
                    _line(axis, ((start + end) / 2, low), ((start + end) / 2, high)),
                )

    def laps(self, length: float, diameter: float) -> float:
        lap = float(anchorage.lap_length(diameter, self._basic(diameter, True)))
        return lap * max(math.ceil((length - lap) / (anchorage.STOCK_LENGTH - lap)) - 1, 0)

    def _basic(self, diameter: float, good: bool) -> float:
        return float(anchorage.basic_length(diameter, self.section.concrete, self.grade, good))

    def _cut(
        self, piece: Piece, axis: int, shift: float | None, is_top: bool
    ) -> tuple[float, float, float, bool]:
        """At the slab's edge a span bar is hooked, and another runs on by its bond length."""
        size, h = piece.bars.diameter, self.section.h
        basic = self._basic(size, not is_top or anchorage.has_good_bond(h - self.section.cover, h))
        beyond = _PAST_SUPPORT * size if shift is None else shift + basic
        start, end = self.grid.extent(piece.squares, axis)
        ends = (start <= piece.whole[0]) + (end >= piece.whole[1])
        start, end = max(start - beyond, piece.whole[0]), min(end + beyond, piece.whole[1])
        extra = anchorage.hook_length(size, self.grade) if shift is None else basic
        length = end - start + ends * extra
        return round(start, 3), round(end, 3), round(length + self.laps(length, size), 3), ends > 0

    @staticmethod
    def _flags(rows: list[int]) -> Flags:
        return np.bincount(rows) > 0


def _line(axis: int, start: Plan, end: Plan) -> tuple[Plan, Plan]:
    return ((start[1], start[0]), (end[1], end[0])) if axis else (start, end)
