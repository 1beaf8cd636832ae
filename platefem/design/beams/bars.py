"""Choose the main bars of a run of spans, and where each stops."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from platefem.arrays import Flags, Floats
from platefem.codes.nbr6118 import anchorage, service
from platefem.codes.nbr6118.flexure import KPA
from platefem.codes.nbr6118.materials import bar_area
from platefem.design.beams.demands import BOTTOM, TOP, Demands
from platefem.design.beams.section import Bars
from platefem.design.beams.spans import Seat, Span

_SLIGHT = 0.02  # of the greatest moment: less asks for no least steel, only for what it needs
_MIDDLE = 0.1  # of a span, either side of its centre, where the top bars of the span work alone
_PASSES, _FREE_PASSES = 12, 2  # later passes only add steel, so that two faces cannot seesaw


@dataclass(eq=False)
class Zone:
    """The stations that one set of bars serves."""

    face: int
    place: str
    at: Flags
    span: Span  # over a support, the neighbour with the greater least steel
    seat: Seat | None
    bars: Bars
    least_of: Floats | None = None  # the least steel for each option, if any is needed
    least: float = 0.0


class Piece(NamedTuple):
    """Bars between two stations. An end that is `fixed` develops its strength beyond the beam."""

    zone: Zone
    number: int
    start: float
    end: float
    fixed: tuple[bool, bool]
    bond: float

    @property
    def area(self) -> float:
        return self.number * bar_area(self.zone.bars.diameter)

    def developed(self, s: Floats) -> Floats:
        rise = np.where(self.fixed[0], np.inf, (s - self.start) / self.bond)
        fall = np.where(self.fixed[1], np.inf, (self.end - s) / self.bond)
        inside = True if self.zone.seat else self.zone.span.holds(s)
        return np.asarray(self.area * np.minimum(rise, fall).clip(0, 1) * inside)


class MainSteel:
    """The bars, with the effective depths that they really have. Pairs are (bottom, top)."""

    def __init__(self, demands: Demands) -> None:
        self.demands, self.web, self.s = demands, demands.web, demands.s
        self.zones = list(self._zones())
        self._update()
        for count in range(_PASSES):
            before = [zone.bars for zone in self.zones]
            for zone in self.zones:
                zone.bars = self._choice(zone, zone.bars.area * (count > _FREE_PASSES))
                self.insets[zone.face][zone.at] = zone.bars.inset
                if zone.least_of is not None:
                    zone.least = float(zone.least_of[self.web.options.index(zone.bars)])
            self._update()
            is_plain = not any(each.any() for each in self.compression)
            if is_plain or before == [zone.bars for zone in self.zones]:
                break
        self.shift = demands.shifts(np.maximum(*self.d))
        self.required = [
            np.maximum(demands.shifted(self.bending[f].tension, self.shift) + demands.added, pushed)
            for f, pushed in enumerate(self.compression)
        ]
        self.pieces = [*self._bottom_pieces(), *self._top_pieces()]
        self.provided = [
            np.sum([p.developed(self.s) for p in self.pieces if p.zone.face == face], axis=0)
            for face in (BOTTOM, TOP)
        ]

    def _zones(self) -> list[Zone]:
        demands, s, first = self.demands, self.s, self.web.options[0]
        spans, slight = demands.spans, _SLIGHT * max(each.max() for each in demands.moments)
        zones, served = [], np.zeros(len(s), bool)
        for index, seat in enumerate([spans[0].left, *(span.right for span in spans)]):
            beside = spans[max(index - 1, 0) : index + 1]
            low = seat.s - (0.5 - _MIDDLE) * beside[0].length * (index > 0)
            high = seat.s + (0.5 - _MIDDLE) * beside[-1].length * (index < len(spans))
            at = (s > low) & (s < high)
            if seat.carries and at.any() and demands.moments[TOP][at].max() > slight:
                span = max(beside, key=lambda each: self.web.least_steel(each, True)[0])
                zones.append(Zone(TOP, f"over {seat.name}", at, span, seat, first))
                served |= at
        for span in spans:
            zones.append(Zone(BOTTOM, span.place, span.holds(s), span, None, first))
            alone = span.holds(s) & ~served
            zones.append(
                Zone(TOP, span.place, alone if alone.any() else span.holds(s), span, None, first)
            )
        for zone in zones:
            if demands.moments[zone.face][zone.at].max() > slight:
                zone.least_of = self.web.least_steel(zone.span, zone.face == TOP)
        return zones

    def _update(self) -> None:
        self.insets = [np.zeros(len(self.s)), np.zeros(len(self.s))]
        for zone in self.zones:
            self.insets[zone.face][zone.at] = zone.bars.inset
        self.d = [self.web.h - inset for inset in self.insets]
        self.bending = [self.demands.bending(f, self.d[f], self.insets[1 - f]) for f in (0, 1)]
        self.compression = [self.bending[1 - face].compression for face in (BOTTOM, TOP)]

    def tie_spacing(self) -> Floats:
        """The widest stirrups that keep compression steel from buckling, clause 18.2.4."""
        widest = np.full(len(self.s), np.inf)
        for zone in self.zones:
            at = zone.at & (self.compression[zone.face] > 0)
            pitch = (24 if self.web.grade == "CA-25" else 12) * zone.bars.diameter
            widest[at] = np.minimum(widest[at], pitch)
        return widest

    def _choice(self, zone: Zone, least: float) -> Bars:
        """The first option that is strong enough at its own depth and keeps the cracks fine."""
        demands, web, face, at = self.demands, self.web, zone.face, zone.at
        table = web.table
        inset, area = table[3], table[6]
        # Whatever the shift, the steel is that of the greatest moment within a depth of the zone.
        s = self.s
        near = (s > s[at][0] - web.h) & (s < s[at][-1] + web.h) & zone.span.holds(s) | at
        peaks = [
            own[demands.moments[face][own].argmax()]
            for index in np.unique(demands.span_of[near])
            for own in [np.flatnonzero(near & (demands.span_of == index))]
        ]
        insets = np.where(at[peaks], inset[:, None], self.insets[face][peaks].clip(inset[:, None]))
        steel = demands.bending(face, web.h - insets, self.insets[1 - face][peaks], peaks)
        needed = steel.tension.max(1) + demands.added[at].max()
        pushed = self.compression[face][zone.span.holds(s) if zone.seat is None else at].max()
        needed = np.maximum(needed, max(pushed, least))
        if zone.least_of is not None:
            needed = np.maximum(needed, zone.least_of)
        is_strong = area >= needed
        is_strong &= steel.is_possible.all(1)
        flange = zone.span.flange * (face == BOTTOM)
        moment = demands.frequent[face][at].max()
        widths = web.cracking(table, moment, flange, zone.span.flange_depth)[0]
        is_fine = is_strong & (widths <= service.crack_limit(web.exposure))
        room = min((room for _, _, room in self.ends(zone) if room), default=math.inf)
        sizes = [d for d in set(table[0]) if web.end_length(d, face == TOP) <= room + 1e-9]
        for suits in (is_fine & np.isin(table[0], sizes), is_fine, is_strong):
            if suits.any():
                return web.options[int(suits.argmax())]
        return web.options[int((area / np.maximum(needed, 1e-9)).argmax())]

    def ends(self, zone: Zone) -> list[tuple[Seat, int, float]]:
        """The end supports in which a zone's bars stop: with the way out, and the room there."""
        spans, found = self.demands.spans, []
        for seat, side in ((spans[0].left, -1), (spans[-1].right, 1)):
            reaches = zone.seat is seat or (zone.face == BOTTOM and seat in zone.span[1:3])
            if reaches and seat.carries and not seat.runs_on:
                found.append((seat, side, max(seat.end - seat.start - self.web.cover, 0)))
        return found

    def end_force_steel(self, seat: Seat, side: int) -> tuple[float, int]:
        """The bottom steel to anchor at an end support, clause 18.3.2.4, and its station."""
        demands = self.demands
        station = int(np.flatnonzero(demands.clear)[0 if side < 0 else -1])
        ratio = min(1.0, self.shift[station] / self.d[BOTTOM][station])
        arm = 0.9 * self.d[BOTTOM][station]
        pull = (ratio * demands.v[station] + demands.m[station] / arm).max()
        return max(pull, 0) / (KPA * self.web.fyd) + demands.added[station], station

    def _stop(self, zone: Zone, area: float, seat: Seat, side: int, bond: float) -> float:
        """Where bars that reach a seat end: lapped with the next span's, or anchored in it."""
        size, spans, cover = zone.bars.diameter, self.demands.spans, self.web.cover
        face = seat.end if side < 0 else seat.start
        if seat.runs_on or seat is not (spans[0].left if side < 0 else spans[-1].right):
            nearest = np.argsort(abs(self.s - seat.s))[:2]
            used = min(1.0, self.required[zone.face][nearest].max() / area)
            lapped = seat.s + side * float(anchorage.lap_length(size, bond, used)) / 2
            return side * max(side * lapped, side * face + 10 * size)
        if seat.end - seat.start <= cover:
            return seat.s - side * cover * (not seat.carries)
        return face + side * min(seat.end - seat.start - cover, bond)

    def _reach(self, zone: Zone, at: Flags, base: float, area: float) -> tuple[float, float] | None:
        """The least extent of bars that, gaining force over lb, cover what exceeds `base`."""
        over = self.required[zone.face] - base
        needed = at & (over > 1e-12)
        if not needed.any():
            return None
        bond = self.web.bond_length(zone.bars.diameter, zone.face == TOP)
        beyond = np.maximum(bond * np.minimum(over[needed] / area, 1), 10 * zone.bars.diameter)
        s, step = self.s[needed], np.gradient(self.s)[needed]
        return float((s - beyond - step).min()), float((s + beyond + step).max())

    def _piece(self, zone: Zone, number: int, start: float, end: float) -> Piece:
        """Cut off at the ends of the run, or for bottom bars of their span, and anchored there."""
        spans, size = self.demands.spans, zone.bars.diameter
        bond = self.web.bond_length(size, zone.face == TOP)
        left, right = (spans[0].left, spans[-1].right) if zone.seat else zone.span[1:3]
        fixed = start <= left.end, end >= right.start
        if fixed[0]:
            start = self._stop(zone, number * bar_area(size), left, -1, bond)
        if fixed[1]:
            end = self._stop(zone, number * bar_area(size), right, 1, bond)
        return Piece(zone, number, start, end, fixed, bond)

    def _staggered(self, zone: Zone, long: Piece) -> list[Piece]:
        rest = zone.bars.number - long.number
        area = rest * bar_area(zone.bars.diameter)
        if not rest:
            return [long]
        peak = float(self.s[zone.at][self.required[zone.face][zone.at].argmax()])
        start, end = self._reach(zone, zone.at, long.area, area) or (peak, peak)
        short = self._piece(zone, rest, min(start, peak - long.bond), max(end, peak + long.bond))
        saving = long.end - long.start - (short.end - short.start)
        if saving < 1.0 or long.area < zone.least * (zone.face == BOTTOM):
            start, end = min(long.start, short.start), max(long.end, short.end)
            fixed = long.fixed[0] or short.fixed[0], long.fixed[1] or short.fixed[1]
            return [long._replace(number=zone.bars.number, start=start, end=end, fixed=fixed)]
        return [long, short]

    def _bottom_pieces(self) -> list[Piece]:
        """A third of the steel, and what the end supports must anchor, runs the whole span."""
        pieces = []
        for zone in (zone for zone in self.zones if zone.face == BOTTOM):
            bars = zone.bars
            through = max(bars.area / 3, zone.least)
            for seat, side, room in self.ends(zone):
                hooked = 0.7 * self.web.bond_length(bars.diameter, False)
                needed = self.end_force_steel(seat, side)[0]
                through = max(through, needed * max(1, hooked / room if room else 1))
            number = min(max(2, math.ceil(through / bar_area(bars.diameter))), bars.number)
            pieces += self._staggered(zone, self._piece(zone, number, -math.inf, math.inf))
        return pieces

    def _top_pieces(self) -> list[Piece]:
        """Bars over the supports, lapped with those that hold the stirrups along each span."""
        along = {z.span: z for z in self.zones if z.face == TOP and z.seat is None}
        base = np.array([along[span].bars.area for span in self.demands.spans])
        pieces: list[Piece] = []
        over: dict[Seat, Piece] = {}
        for zone, seat in ((zone, zone.seat) for zone in self.zones if zone.seat):
            number = min(max(2, math.ceil(zone.bars.number / 2)), zone.bars.number)
            area = number * bar_area(zone.bars.diameter)
            bond = self.web.bond_length(zone.bars.diameter, True)
            beyond = zone.at & (self.required[TOP] > base[self.demands.span_of])
            beyond |= zone.at & (
                self.demands.moments[TOP] > self.demands.moments[TOP][zone.at].max() / 2
            )
            start, end = self._reach(zone, beyond, 0, area) or (seat.s, seat.s)
            long = self._piece(
                zone, number, min(start, seat.start - bond), max(end, seat.end + bond)
            )
            own = self._staggered(zone, long)
            pieces, over[seat] = [*pieces, *own], own[0]
        for span, zone in along.items():
            size, bond = zone.bars.diameter, self.web.bond_length(zone.bars.diameter, True)
            used = min(1.0, self.required[TOP][span.holds(self.s)].max() / zone.bars.area)
            lap = float(anchorage.lap_length(size, bond, used))
            start, end = -math.inf, math.inf
            if left := over.get(span.left):
                start = left.end - max(lap, bond + left.bond * min(1, zone.bars.area / left.area))
            if right := over.get(span.right):
                end = right.start + max(
                    lap, bond + right.bond * min(1, zone.bars.area / right.area)
                )
            alone = self.s[zone.at]
            start, end = min(start, alone[0] - bond), max(end, alone[-1] + bond)
            pieces.append(self._piece(zone, zone.bars.number, start, end))
        return pieces
