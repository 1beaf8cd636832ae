"""Design a slab that has a `section`, rib by rib."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely

from platefem.arrays import Floats, Ints
from platefem.codes.nbr6118 import anchorage, flexure, ribbed
from platefem.codes.nbr6118.materials import stirrup_diameters
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Finding
from platefem.design.ribs.bars import Detailer, provided
from platefem.design.ribs.demand import RibDemand, RibDesign
from platefem.design.ribs.grid import RibGrid
from platefem.design.ribs.layers import RibLayer
from platefem.design.ribs.limits import CLAUSE, geometric_limits, topping_load
from platefem.design.ribs.sections import Bars, RibSection
from platefem.design.ribs.shear import Shear, check_shear, follows_beam_rules
from platefem.design.slabs.bars import Shape
from platefem.design.slabs.steel import LAYERS, SlabSteel
from platefem.errors import ModelError
from platefem.meshing.mesh import Owner, closed_corners
from platefem.model import Slab

__all__ = ["RibDemand", "RibDesign", "design_ribs"]

_FIRST_BAR = 0.008
_LEAST_MESH = 0.9e-4  # m²/m, table 19.1


def design_ribs(basis: Basis, slab: Slab, member: Owner, demand: RibDemand) -> RibDesign:
    """For a slab whose concrete is in the code's range. It replaces the solid slab's design."""
    concrete = basis.concrete(slab.material)
    assert slab.section
    assert concrete
    cover, grade = basis.cover(True, slab), basis.model.design.steel
    own = RibSection(slab.section, slab.thickness, concrete, basis.fyd, cover, grade=grade)
    if not (follows_beam_rules(own) and not own.rib.hole):
        found = _Designer(basis, slab, member, demand, own).design()
        if not any(bars.role == "stirrup" for bars in found.bars):
            return found
    own = replace(own, stirrup=stirrup_diameters(grade)[0])
    return _Designer(basis, slab, member, demand, own).design()


class _Designer:
    def __init__(
        self, basis: Basis, slab: Slab, member: Owner, demand: RibDemand, own: RibSection
    ) -> None:
        self.basis, self.slab, self.member, self.demand, self.own = basis, slab, member, demand, own
        self.spacing, model = own.rib.spacing, basis.model
        self.zones = slab.solid_region(model.columns_at(member.level or model.levels_of(slab)[0]))
        corners = closed_corners(demand.cells)
        is_filled = shapely.intersects_xy(self.zones, demand.points[corners].mean(1))
        self.is_solid = ~np.isin(np.arange(len(demand.points)), corners[~is_filled])
        self.is_solid &= is_filled.any()
        self.grid = RibGrid(demand.points, demand.cells, self.spacing)
        self.detailer = Detailer(member, self.grid, own, model.design.steel)
        self.layers = self._layers()

    def design(self) -> RibDesign:
        own, demand, layers = self.own, self.demand, self.layers
        findings = list(geometric_limits(self.member, own.section, own.h, self.basis.edition))
        areas, diameters = np.transpose([provided(self.grid, a.pieces) for a in layers], (1, 2, 0))
        bars = [group for layer in layers for group in self._groups(layer)]
        bars += self._zone_meshes()
        if not own.section.ball:
            findings += self._room_in_topping(diameters)
            meshes, checks = self._topping()
            findings += checks
            for axis, mesh in enumerate(meshes):
                bars += self._mesh("topping", axis, mesh, self.slab.region(), "")
                if not layers[axis].has_ribs:
                    areas[~self.is_solid, axis::2] = mesh.area
                    diameters[~self.is_solid, axis::2] = mesh.diameter
        for layer in layers:
            findings += self._bending(layer, areas[:, layer.index])
        for axis in (0, 1):
            shear_checks, stirrups = check_shear(self.detailer, self._shear(axis, areas))
            findings, bars = [*findings, *shear_checks], [*bars, *stirrups]
        required = np.column_stack([layer.required for layer in layers]) / self.spacing
        feasible = np.column_stack([layer.moments / layer.limit for layer in layers])
        steel = SlabSteel(
            self.member,
            demand.points,
            demand.cells,
            required=np.ma.masked_where(feasible > 1, required),
            provided=areas / self.spacing,
            diameters=diameters,
            feasible=feasible,
            depths=np.array(
                [a.d if a.has_ribs or self.zones.area else own.rib.hf / 2 for a in layers]
            ),
        )
        return RibDesign(steel, tuple(findings), tuple(bars))

    def _layers(self) -> list[RibLayer]:
        """At each face the harder-worked layer lies outside; depths follow the bars chosen."""
        own, moments = self.own, self.demand.moments * self.spacing
        layers = {}
        for pair in ((0, 1), (2, 3)):
            outside = own.cover + own.stirrup
            for index in sorted(pair, key=lambda i: -round(moments[:, i].max(initial=0), 6)):
                bar = self.basis.model.design.slab_bar or _FIRST_BAR
                while True:
                    if (d := own.h - outside - bar / 2) <= 0:
                        raise ModelError(f"{self.slab.label}: its cover and bars leave no depth")
                    layer = layers[index] = RibLayer(
                        own, self.grid, index, moments, self.is_solid, d
                    )
                    if layer.thickest <= bar:
                        break
                    bar = layer.thickest
                outside += bar if layer.pieces else 0.0
        return [layers[index] for index in range(len(LAYERS))]

    def _locate(self, by: Ints | None, column: int, point: int) -> tuple[str, str]:
        x, y = self.demand.points[point]
        names = self.basis.families["ultimate"]
        return f"({x:.2f}, {y:.2f})", "" if by is None else names[int(by[point, column])]

    def _groups(self, layer: RibLayer) -> Iterator[BarGroup]:
        role = LAYERS[layer.index].replace("_", " ")
        shift = None if layer.runs_whole_rib else anchorage.SLAB_SHIFT * layer.d
        return self.detailer.groups(role, layer.axis, layer.pieces, layer.is_in_rib, shift)

    def _bending(self, layer: RibLayer, areas: Floats) -> Iterator[Check]:
        rib, name = self.own.rib, LAYERS[layer.index].replace("_", " ")
        sense = "hogging" if layer.hogs else "sagging"
        voided = "rib" if layer.has_ribs else "topping"
        for part, where in ((voided, ~self.is_solid), ("solid zone", self.is_solid)):
            if not (layer.moments * where).any():
                continue
            at = int((where * layer.moments / layer.limit).argmax())
            moment, limit = float(layer.moments[at]), float(layer.limit[at])
            inputs = {
                "bw [m]": rib.bw if part == "rib" else rib.spacing,
                "bf [m]": rib.spacing,
                "hf [m]": rib.hf,
                "d [m]": rib.hf / 2 if part == "topping" else layer.d,
            }
            note = "it cannot be designed: deepen the slab, or widen the ribs or the solid zones"
            if moment <= limit:
                steel = {"As needed": layer.required[at], "As provided": areas[at]}
                inputs |= {f"{key} [cm²]": 1e4 * float(area) for key, area in steel.items()}
                note = "per rib, against the moment at the greatest x/d"
            row = (f"{part} in {sense} along {name[-1]}", "14.6.4.3", moment, limit, "kN·m", inputs)
            place = self._locate(self.demand.moments_by, layer.index, at)
            yield Check(self.member, *row, *place, note)
        if layer.pieces:
            widest = max((piece.bars for piece in layer.pieces), key=lambda bars: bars.width)
            width = rib.bw if layer.is_in_rib else rib.spacing
            taken = widest.width + width - self.own.room(layer.is_in_rib)
            inputs = {"bars": widest.number, "φ [m]": widest.diameter, "cover [m]": self.own.cover}
            yield Check(self.member, f"room for {name} bars", "18.3.2.2", taken, width, "m", inputs)
            gross = np.where(self.is_solid, self.own.h, self.slab.cut.area) * rib.spacing
            ratio, most = 100 * float((areas / gross).max()), 100 * flexure.GREATEST_RATIO
            yield Check(self.member, f"greatest {name} steel", "17.3.5.2.4", ratio, most, "%")

    def _room_in_topping(self, diameters: Floats) -> Iterator[Check]:
        stacked = diameters[:, 2:].sum(1) * ~self.is_solid
        if stacked.any():
            at, cover = int(stacked.argmax()), self.own.cover
            row = (cover + float(stacked[at]), self.own.rib.hf, "m", {"cover [m]": cover})
            place = self._locate(None, 0, at)
            yield Check(self.member, "room for top bars in the topping", "7.4.7", *row, *place)

    def _shear(self, axis: int, areas: Floats) -> Shear:
        """A slab that is not ribbed both ways at a point resists the resultant there."""
        shears, bottom, top = self.demand.shears, self.layers[axis], self.layers[axis + 2]
        is_plate = self.is_solid | bool(self.own.section.ball)
        governs = shears[:, axis] >= shears[:, 1 - axis]
        force = np.where(is_plate & governs, np.hypot(*shears.T), shears[:, axis])
        steel = np.where(top.moments > bottom.moments, areas[:, axis + 2], areas[:, axis])
        d = min(bottom.d, top.d) if top.pieces else bottom.d
        locate = partial(self._locate, self.demand.shears_by, axis)
        return Shear(axis, force * self.spacing, steel, d, self.is_solid, locate)

    def _topping(self) -> tuple[list[Bars], list[Finding]]:
        """Its mesh along x and along y, at mid-depth."""
        own, rib = self.own, self.own.rib
        findings: list[Finding] = []
        local = 0.0
        if ribbed.needs_topping_check(rib.spacing):
            load, combination, left_out = topping_load(self.basis, self.slab, self.member)
            findings += left_out
            local = ribbed.topping_moment(load, rib.gap, not own.section.direction)
            limit = float(flexure.limit_moment(1.0, rib.hf / 2, own.concrete))
            inputs = {"load [kN/m²]": load, "clear gap [m]": rib.gap, "d [m]": rib.hf / 2}
            row = ("topping in bending", CLAUSE, local, limit, "kN·m/m", inputs)
            findings += [Check(self.member, *row, combination=combination)] * bool(load)
        least = max(_LEAST_MESH * rib.spacing, own.solid_minimum(rib.hf, hogs=False))
        least = max(least, float(own.rectangle(local * rib.spacing, rib.hf / 2).tension))
        meshes = []
        for axis in (0, 1):
            across = [a.required[~self.is_solid] for a in self.layers[axis::2] if not a.has_ribs]
            meshes.append(own.bars(float(np.max(across, initial=least)), False, rib.hf))
        return meshes, findings

    def _zone_meshes(self) -> Iterator[BarGroup]:
        """Open ribs leave their bars too far apart for the soffit of a solid zone."""
        own = self.own
        mesh = own.bars(own.solid_minimum(own.h, hogs=False), False, own.h)
        for zone in shapely.get_parts(self.zones):
            for axis in (0, 1):
                if zone.area and self.layers[axis].is_in_rib:
                    yield from self._mesh("bottom", axis, mesh, zone, "solid zone")

    def _mesh(
        self, role: str, axis: int, bars: Bars, region: shapely.Geometry, place: str
    ) -> Iterator[BarGroup]:
        shape, pitch = Shape(region), self.spacing / bars.number
        low, high = shape.box[:, 1 - axis]
        count = math.ceil((high - low) / pitch - 1e-9)
        runs = shape.runs(axis, low + (high - low) * (np.arange(count) + 0.5) / count)
        cut = [each + self.detailer.laps(each, bars.diameter) for each in runs[:, 2] - runs[:, 1]]
        if not cut:
            return
        role = f"{role} {'xy'[axis]}"
        group = BarGroup(self.member, role, bars.diameter, len(cut), float(np.mean(cut)), pitch)
        if np.ptp(cut) > 0.005:
            group = replace(group, shortest=float(min(cut)), longest=float(max(cut)))
        yield replace(group, place=place)
