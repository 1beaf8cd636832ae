"""The bars of a run as they are cut and bent, with the checks on their anchorage."""

import math
from collections.abc import Iterator

import numpy as np

from platefem.codes.nbr6118 import anchorage, flexure, torsion
from platefem.codes.nbr6118.flexure import KPA
from platefem.codes.nbr6118.materials import bar_area, bar_diameters, is_plain
from platefem.codes.nbr6118.shear import STIRRUP_STRESS_LIMIT
from platefem.design.bars import BarGroup, Plan
from platefem.design.beams.bars import MainSteel, Piece
from platefem.design.beams.demands import BOTTOM, FACES, TOP
from platefem.design.beams.spans import Seat, Setting, Span
from platefem.design.beams.stirrups import Stirrups
from platefem.design.checks import Check, Finding, NotChecked
from platefem.meshing.mesh import Owner

CM2 = 1e4
_SIDE_BARS = 0.006, 0.025  # the thinnest and the thickest
_HAIRPIN, _HAIRPIN_PITCH = 0.008, 0.04
_SLIGHT_LOAD = 1.0  # kN


class Detailing:
    """`bars` and `findings` are complete once it is made."""

    def __init__(self, owner: Owner, setting: Setting, steel: MainSteel, links: Stirrups) -> None:
        self.owner, self.setting, self.steel, self.web = owner, setting, steel, steel.web
        self.bars: list[BarGroup] = []
        self.findings: list[Finding] = []
        self.sides: dict[Span, str] = {}
        for piece in steel.pieces:
            self._main(piece)
        for zone in steel.zones:
            for seat, side, room in steel.ends(zone):
                self.findings += self._anchorage(zone.face, zone.bars.diameter, seat, side, room)
        for span, start, end, spacing, legs, _ in links.stretches:
            count = math.ceil((end - start) / spacing - 1e-6) + (end == span.right.start)
            self._stirrups("stirrup", span.place, start, end, count, spacing, legs)
        for index, span in enumerate(steel.demands.spans):
            self._side_bars(span, float(steel.demands.side_steel[index]))
            self._suspension(span)

    def _line(self, start: float, end: float) -> tuple[Plan, Plan]:
        run = self.steel.demands.spans
        return self.setting.point(start, run), self.setting.point(end, run)

    def _long(
        self, role: str, place: str, size: float, count: int, ends: Plan, bent: float, bond: float
    ) -> None:
        """Bars along the beam, lapped where they are longer than they are sold."""
        length = ends[1] - ends[0] + bent
        lap = float(anchorage.lap_length(size, bond))
        lap += 2 * is_plain(self.web.grade) * anchorage.hook_length(size, self.web.grade)
        length += lap * max(0, math.ceil((length - lap) / (anchorage.STOCK_LENGTH - lap)) - 1)
        shape, line = "hooked" if bent else "straight", self._line(*ends)
        length = math.ceil(round(100 * length, 6)) / 100
        self.bars.append(BarGroup(self.owner, role, size, count, length, None, shape, place, line))

    def _main(self, piece: Piece) -> None:
        zone, spans, bent = piece.zone, self.steel.demands.spans, 0.0
        size, ends = zone.bars.diameter, (piece.start, piece.end)
        hook = anchorage.hook_length(size, self.web.grade)
        beyond = spans[0].left.end - piece.start, piece.end - spans[-1].right.start
        for seat, fixed, inside in zip(
            (spans[0].left, spans[-1].right), piece.fixed, beyond, strict=True
        ):
            reaches = fixed and (zone.seat is not None or seat in zone.span[1:3])
            if reaches and not seat.runs_on and inside < piece.bond - 1e-9:
                # Over a support the leg makes up the whole anchorage length.
                leg = piece.bond - inside if zone.seat is seat else 0.0
                bent += max(hook, leg + hook * (is_plain(self.web.grade) and leg > 0))
            elif is_plain(self.web.grade):
                bent += hook
        self._long(FACES[zone.face], zone.place, size, piece.number, ends, bent, piece.bond)

    def _anchorage(
        self, face: int, size: float, seat: Seat, side: int, room: float
    ) -> Iterator[Finding]:
        web, place, clause = self.web, f"{FACES[face]}, at {seat.name}", "18.3.2.4.1"
        if not room:
            reason = f'{seat.kind} "{seat.name}" has no width in which to anchor the bars'
            yield NotChecked(self.owner, "anchorage", reason)
            return
        least, bond = web.end_length(size, face == TOP), web.bond_length(size, face == TOP)
        inputs: dict[str, float | str] = {"φ [mm]": 1000 * size, "lb [cm]": 100 * bond}
        yield Check(
            self.owner, "room for a hook", clause, 100 * least, 100 * room, "cm", inputs, place
        )
        if face == TOP:
            return
        needed, station = self.steel.end_force_steel(seat, side)
        reaching = sum(
            p.area
            for p in self.steel.pieces
            if p.zone.face == BOTTOM and p.fixed[side > 0] and seat in p.zone.span[1:3]
        )
        anchored = reaching * min(1.0, room / (0.7 * bond))
        pin_bond = web.bond_length(_HAIRPIN, False)
        each = 2 * bar_area(_HAIRPIN) * min(1.0, room / (0.7 * pin_bond))
        pins = min(max(0, math.ceil((needed - anchored) / each)), int(web.h / 3 / _HAIRPIN_PITCH))
        pins *= room >= web.end_length(_HAIRPIN, False) - 1e-9
        if pins:
            face_at = seat.end if side < 0 else seat.start
            reach = float(anchorage.lap_length(_HAIRPIN, pin_bond))
            ends = sorted((face_at + side * room, face_at - side * reach))
            back = room + reach + web.b - 2 * web.cover
            back += 2 * is_plain(web.grade) * anchorage.hook_length(_HAIRPIN, web.grade)
            self._long(
                "hairpin", f"at {seat.name}", _HAIRPIN, pins, (ends[0], ends[1]), back, pin_bond
            )
        demands = self.steel.demands
        inputs = inputs | {
            "room [cm]": 100 * room,
            "As at the support [cm²]": CM2 * reaching,
            "al [cm]": 100 * float(self.steel.shift[station]),
            "hairpins": pins,
        }
        sizes = CM2 * needed, CM2 * (anchored + pins * each)
        name = demands.actions.names[int(demands.v[station].argmax())]
        yield Check(self.owner, "anchorage", "18.3.2.4", *sizes, "cm²", inputs, place, name)

    def _stirrups(
        self, role: str, place: str, start: float, end: float, count: int, spacing: float, legs: int
    ) -> None:
        """Every pair of legs is a closed hoop."""
        web = self.web
        wide, deep = web.b - 2 * web.cover, web.h - 2 * web.cover
        (x0, y0), (x1, y1) = self._line((start + end) / 2 - 0.01, (start + end) / 2 + 0.01)
        x, y, scale = (x0 + x1) / 2, (y0 + y1) / 2, wide / 2 / math.hypot(x1 - x0, y1 - y0)
        dx, dy = (y0 - y1) * scale, (x1 - x0) * scale
        line, spread = ((x - dx, y - dy), (x + dx, y + dy)), self._line(start, end)
        for pair in range(legs // 2):
            width = wide * (legs - 1 - 2 * pair) / (legs - 1)
            length = round(anchorage.hoop_length(width, deep, web.stirrup, web.grade), 2)
            details = length, spacing, "closed", place, line, spread
            self.bars.append(BarGroup(self.owner, role, web.stirrup, count, *details))

    def _side_bars(self, span: Span, for_torsion: float) -> None:
        web = self.web
        skin = flexure.skin_steel(web.b, web.h, web.concrete.edition)
        if not (needed := max(skin, for_torsion)):
            return
        pitch = flexure.SKIN_SPACING if skin else torsion.LONGITUDINAL_SPACING
        height = web.h - 2 * web.corner
        fewest = max(1, math.ceil(height / pitch) - 1)
        most = max(fewest, int(height / 0.08) - 1)
        sold = [d for d in bar_diameters(web.grade) if _SIDE_BARS[0] <= d <= _SIDE_BARS[1]]
        size = next((d for d in sold if most * bar_area(d) >= needed), sold[-1])
        count = min(max(fewest, math.ceil(needed / bar_area(size))), most)
        bond, spans = web.bond_length(size, False), self.steel.demands.spans
        outer = spans[0].left.start + web.cover, spans[-1].right.end - web.cover
        wanted = span.left.end - bond, span.right.start + bond
        ends = max(wanted[0], outer[0]), min(wanted[1], outer[1])
        hooks = sum(a != b for a, b in zip(ends, wanted, strict=True)) * bool(for_torsion)
        bent = (2 if is_plain(web.grade) else hooks) * anchorage.hook_length(size, web.grade)
        self._long("skin", span.place, size, 2 * count, ends, bent, bond)
        self.sides[span] = f"{count} φ{1000 * size:g} on each side"
        rule = ("skin steel", "17.3.5.2.3") if needed == skin else ("torsion bars", "17.5.1.6")
        inputs: dict[str, float | str] = {
            "bars": self.sides[span],
            "for torsion [cm²]": CM2 * for_torsion,
        }
        sizes = CM2 * needed, CM2 * count * bar_area(size)
        self.findings.append(Check(self.owner, *rule, *sizes, "cm²", inputs, span.place))

    def _suspension(self, span: Span) -> None:
        """Further stirrups hang the whole load of another beam, clause 18.3.6."""
        web, actions = self.web, self.steel.demands.actions
        for seat, loads in self.setting.brought(span, actions):
            if (load := float(np.max(loads))) > _SLIGHT_LOAD:
                needed = load / (KPA * min(web.fyd, STIRRUP_STRESS_LIMIT))
                count = math.ceil(needed / (2 * bar_area(web.stirrup)))
                ends = seat.s - web.h / 2, seat.s + web.h / 2
                self._stirrups("suspension", f"under {seat.name}", *ends, count, web.h / count, 2)
