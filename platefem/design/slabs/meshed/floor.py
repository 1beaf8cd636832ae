"""Design the slabs of each floor from finite elements or a grillage."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import product

import numpy as np
import shapely

from platefem.analysis.recovery.locate import InCells
from platefem.analysis.results.records import Results
from platefem.arrays import Floats
from platefem.codes.nbr6118.slabs import DISTRIBUTION, cantilever_factor
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.checks import Finding
from platefem.design.ribs.run import design_ribs
from platefem.design.slabs.cantilever import (
    permanent_cases,
    root_moments,
    safety_checks,
    safety_steel,
)
from platefem.design.slabs.checks import (
    Sized,
    bottom_kinds,
    layer_checks,
    size_bottom,
    size_layer,
    thickness_check,
)
from platefem.design.slabs.meshed.added import added_bars, covered_peaks, patches
from platefem.design.slabs.meshed.demands import Actions, Demands
from platefem.design.slabs.meshed.flanges import Flanges
from platefem.design.slabs.meshed.layout import FloorPlan
from platefem.design.slabs.meshed.panel import MeshedPanel
from platefem.design.slabs.meshed.ribbed import SlabRows, rib_demand
from platefem.design.slabs.meshed.shear import check_membrane, check_shear
from platefem.design.slabs.meshed.shear_sections import Controls, shear_controls
from platefem.design.slabs.meshed.top import PanelSteel, TopSteel
from platefem.design.slabs.records import ProbeSteel, SlabDesigns
from platefem.design.slabs.section import SolidSection
from platefem.design.slabs.steel import SlabSteel
from platefem.meshing.mesh import Owner, closed_corners

_NO_FORCE = 1e-3  # kN/m


class MeshedSlabs:
    def __init__(
        self, basis: Basis, results: Results, sections: Mapping[str, SolidSection]
    ) -> None:
        self.basis, self.results, self.sections = basis, results, sections
        self.names, self.weights = basis.families["ultimate"], basis.weights("ultimate")
        self._flanges: dict[FloorPlan, Flanges] = {}
        self._controls: dict[MeshedPanel, Controls] = {}

    def floors(self) -> Iterator[SlabDesigns]:
        for index, placement in enumerate(self.results.mesh.placements):
            level = placement.level
            if level and any(s.name in self.sections for s in self.basis.model.slabs_at(level)):
                yield self._floor(index, level, self.basis.floor_plans.at(level))

    def _floor(self, placement: int, level: str, plan: FloorPlan) -> SlabDesigns:
        plans = self.basis.floor_plans
        states, bending = plans.resultants(level), plans.for_bending(level)
        designed = {i: p for i, p in enumerate(plan.panels) if p.slab.name in self.sections}
        forces = {i: self._combined(states[p.rows], p) for i, p in designed.items()}
        covered = self._covered(placement, plan, bending)
        raw = {
            i: self._actions(bending[p.rows], covered[:, p.rows], p) for i, p in designed.items()
        }
        actions = {i: raw[i].averaged(p.means) for i, p in designed.items()}
        by_slab: dict[str, list[int]] = {}
        for i, panel in designed.items():
            by_slab.setdefault(panel.slab.name, []).append(i)
        panels, ribbed = {}, []
        for name, own in by_slab.items():
            if designed[own[0]].slab.section:
                ribbed.append(self._ribbed(placement, level, plan, own, actions, forces))
                continue
            peaks = np.max([actions[i].peaks for i in own], axis=0)
            work = sum(actions[i].with_tension.max(2) ** 3 @ designed[i].areas for i in own)
            section = self.sections[name].ordered(np.cbrt(work), is_exact=False).fitted(*peaks)
            for i in own:
                faces = designed[i].faces
                there = Demands.of(raw[i].averaged(faces.means), section)
                demands = Demands.of(actions[i], section).with_faces(faces, there)
                panels[i] = PanelSteel(designed[i], Owner("slab", name, level), section, demands)

        real = {i: own for i, own in panels.items() if not own.panel.is_ledge}
        bottom, bars = list[Sized](), list[BarGroup]()
        findings: list[Finding] = []
        safety = dict.fromkeys(panels, (0.0, 0.0))
        for i, each in real.items():
            hogging = self._root_moments(plan, i, states)
            safety[i] = safety_steel(each.section, hogging)
            mesh = self._bottom(each, safety[i])
            findings += safety_checks(mesh, hogging)
            for layer, sized in enumerate(mesh):
                each.lay(sized, layer)
                bottom.append(sized)
                bars += plan.placer.bottom(sized.design, each.section, each.panel.shape)
        top = TopSteel(plan, real, self.names)
        for each in real.values():
            for layer in range(4):
                if layer >= 2 or not each.fails(layer).any():
                    for sized, groups in added_bars(each, layer, plan.placer, self.names):
                        (top.layers if layer >= 2 else bottom).append(sized)
                        (top.bars if layer >= 2 else bars).extend(groups)
        findings += layer_checks([*bottom, *top.layers], self._peaks(real.values()))
        for each in real.values():
            for sized in covered_peaks(each, [*bottom, *top.layers], self.names):
                (top.layers if "top" in sized.design.layer else bottom).append(sized)
        for i, each in real.items():
            findings += self._panel_findings(plan, i, each, forces[i])
        solid = SlabDesigns(
            tuple(
                _slab_steel([panels[i] for i in own])
                for own in by_slab.values()
                if own[0] in panels
            ),
            tuple(sized.design for sized in bottom),
            tuple(sized.design for sized in top.layers),
            dict(self._probes(placement, plan, panels, raw, safety)),
            tuple(findings),
            (*bars, *top.bars),
        )
        return SlabDesigns.joined([solid, *ribbed])

    def _covered(self, placement: int, plan: FloorPlan, states: Floats) -> Floats:
        """(3, site, combination): the forces in the plane that the beams' own bars carry."""
        if plan not in self._flanges:
            self._flanges[plan] = Flanges(plan)
        flanges = self._flanges[plan]
        if self.results.method != "fem" or not len(flanges.bars):
            return np.zeros((3, len(states), 1))
        bars, middles = self.results.fields.bars[placement], np.full(len(flanges.bars), 0.5)
        axial = bars.forces(flanges.bars, middles)[:, 0] @ self.weights
        membrane = states[:, :3].swapaxes(0, 1) @ self.weights
        return np.asarray(membrane - flanges.left_to_slab(membrane, axial))

    def _actions(self, states: Floats, covered: Floats, panel: MeshedPanel) -> Actions:
        forces = self._combined(states, panel)
        if covered.any():
            forces = np.concatenate([forces[:3] - self._factor(panel) * covered, forces[3:]])
        return Actions.of(forces, panel.slab.thickness)

    def _ribbed(
        self,
        placement: int,
        level: str,
        plan: FloorPlan,
        own: Sequence[int],
        actions: Mapping[int, Actions],
        forces: Mapping[int, Floats],
    ) -> SlabDesigns:
        slab, rows = plan.panels[own[0]].slab, SlabRows([plan.panels[i] for i in own])
        controls = [self._shear_controls(plan, i) for i in own]
        demand = rib_demand(rows, [actions[i] for i in own], controls, [forces[i] for i in own])
        ribs = design_ribs(self.basis, slab, Owner("slab", slab.name, level), demand)
        probes = {}
        for name, index, at in self._probed(placement, plan):
            if index in own:
                corners = np.searchsorted(rows.rows, closed_corners(plan.sites.cells[at.cell])[0])
                areas = at.weights[0] @ np.ma.filled(ribs.steel.required[corners], 0)
                probes[name] = ProbeSteel.of(areas, ribs.steel.feasible[corners].max(0))
        return SlabDesigns((ribs.steel,), (), (), probes, ribs.findings, ribs.bars)

    def _shear_controls(self, plan: FloorPlan, index: int) -> Controls:
        if (panel := plan.panels[index]) not in self._controls:
            d = float(self.sections[panel.slab.name].depths.min())
            self._controls[panel] = shear_controls(plan, index, d, self.results.method == "fem")
        return self._controls[panel]

    def _probed(self, placement: int, plan: FloorPlan) -> Iterator[tuple[str, int, InCells]]:
        """The probes on this floor's slabs, each with its panel."""
        for name, reading in self.results.readings.items():
            if reading.place and reading.place[0] == placement:
                at = reading.place[1]
                yield name, int(plan.cell_panel[at.cell[0]]), at

    def _factor(self, panel: MeshedPanel) -> float:
        is_cantilever = panel.kind == "cantilever" and not panel.is_ledge
        return cantilever_factor(panel.slab.thickness, self.basis.edition) if is_cantilever else 1.0

    def _combined(self, states: Floats, panel: MeshedPanel) -> Floats:
        """From (point, resultant, state) to (resultant, point, combination)."""
        flat = states.swapaxes(0, 1).reshape(-1, states.shape[2])
        forces = (flat @ (self._factor(panel) * self.weights)).reshape(8, len(states), -1)
        if abs(forces[:3]).max() < _NO_FORCE:
            forces[:3] = 0
        return forces

    def _peaks(self, panels: Iterable[PanelSteel]) -> Iterator[Sized]:
        """The worst point of each layer that holds; one that fails has a record already."""
        for own, layer in product(panels, range(4)):
            need = own.demands.worst(layer, self.names, own.where)
            if 0 < need.usage <= 1:
                row = own.member, own.panel.name, own.section, layer, "hogging", need
                yield size_layer(*row, strip=own.panel.strip)

    def _root_moments(self, plan: FloorPlan, index: int, states: Floats) -> Floats:
        """Those of a cantilever under the permanent loads."""
        panel = plan.panels[index]
        if panel.kind != "cantilever":
            return np.zeros(2)
        cases = permanent_cases(self.basis.model)
        weights = sum((self.results[name].weights for name in cases), np.zeros(states.shape[2]))
        return root_moments(panel, plan.rim_of(index)[1], states[panel.rows, 3:5] @ weights)

    def _bottom(self, own: PanelSteel, at_least: Sequence[float]) -> list[Sized]:
        """The mesh is sized where the panel sags most. Peaks elsewhere get added bars."""
        panel, needs = own.panel, []
        for layer in (0, 1):
            moments = own.demands.moments[:, layer]
            field = (moments >= moments.max() / 2) | own.fails(layer)
            # A flat slab's mesh is that of its lightest span.
            is_split = panel.kind == "flat" and not own.fails(layer).any()
            spans = patches(own, field) if is_split else [field]
            options = (own.demands.worst(layer, self.names, own.where, span) for span in spans)
            needs.append(min(options, key=lambda need: need.area))
        kinds = bottom_kinds(panel.one_way, panel.kind == "cantilever")
        return size_bottom(own.member, panel.name, own.section, kinds, needs, panel.strip, at_least)

    def _panel_findings(
        self, plan: FloorPlan, index: int, own: PanelSteel, forces: Floats
    ) -> Iterator[Finding]:
        panel = own.panel
        yield thickness_check(own.member, panel.name, own.section, panel.kind, self._factor(panel))
        yield check_shear(own, self._shear_controls(plan, index), forces, self.names)
        yield from check_membrane(own, forces, self.names)

    def _probes(
        self,
        placement: int,
        plan: FloorPlan,
        panels: Mapping[int, PanelSteel],
        raw: Mapping[int, Actions],
        safety: Mapping[int, tuple[float, float]],
    ) -> Iterator[tuple[str, ProbeSteel]]:
        for name, index, at in self._probed(placement, plan):
            if index not in panels:
                continue
            own, panel = panels[index], panels[index].panel
            point = at.weights @ plan.nodes[plan.sites.part.cells[at.cell[0]]]
            nearest = panel.tree.query(point)[1]
            demands = Demands.of(raw[index].averaged(panel.strips.at(point, nearest)), own.section)
            areas, kinds = demands.areas[0], bottom_kinds(panel.one_way, panel.kind == "cantilever")
            minimum, least = own.section.minimum, own.least[nearest[0]].copy()
            least[:2] = [minimum(layer, kind) for layer, kind in enumerate(kinds)]
            needed = np.where(areas > 0, np.maximum(areas, least), 0)
            needed[:2] = np.maximum(needed[:2], safety[index])
            crossing = enumerate(needed[[1, 0, 3, 2]].tolist())
            spreading = [minimum(i, DISTRIBUTION, main) * (main > 0) for i, main in crossing]
            is_secondary = least == [minimum(layer, DISTRIBUTION) for layer in range(4)]
            needed = np.where(is_secondary, np.maximum(needed, spreading), needed)
            is_within = shapely.contains_xy(panel.bodies, *point[0])
            usage = own.demands.usage[nearest[0]] if is_within else demands.usage[0]
            yield name, ProbeSteel.of(needed, usage)


def _slab_steel(panels: Sequence[PanelSteel]) -> SlabSteel:
    rows = SlabRows([own.panel for own in panels])
    usage = rows.joined([own.demands.usage for own in panels])
    return SlabSteel(
        panels[0].member,
        rows.points,
        rows.cells,
        np.ma.masked_where(usage > 1, rows.joined([own.demands.areas for own in panels])),
        rows.joined([own.provided for own in panels]),
        rows.joined([own.diameters for own in panels]),
        usage,
        panels[0].section.depths,
        assured=rows.joined([own.assured for own in panels]),
    )
