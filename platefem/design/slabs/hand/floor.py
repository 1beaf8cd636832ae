"""Design the slabs of each floor from the moments and reactions of the hand tables."""

import math
from collections.abc import Iterator, Mapping

import numpy as np
import shapely

from platefem.arrays import Floats
from platefem.classical.hand.procedure import HandResults
from platefem.classical.layout.panels import floor_layout
from platefem.classical.layout.records import SIDES, PanelForces
from platefem.classical.layout.supports import plan_supports_at
from platefem.codes.nbr6118.anchorage import SLAB_SHIFT
from platefem.codes.nbr6118.shear import slab_resistance
from platefem.codes.nbr6118.slabs import DISTRIBUTION, EDGE_REACH
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.ribs.run import design_ribs
from platefem.design.slabs.bars import Placer, Shape, anchorage, concrete_of
from platefem.design.slabs.cantilever import permanent_cases, safety_checks, safety_steel
from platefem.design.slabs.checks import (
    SHEAR,
    Sized,
    bottom_kinds,
    layer_checks,
    size_bottom,
    size_layer,
    thickness_check,
)
from platefem.design.slabs.hand.panel import TOP_REACH, HandPanel, hand_steel, rib_demand
from platefem.design.slabs.records import ProbeSteel, SlabDesigns
from platefem.design.slabs.section import SolidSection
from platefem.design.slabs.steel import SlabSteel

_RULE = "slab design"


def design_by_hand(
    basis: Basis, results: HandResults, sections: Mapping[str, SolidSection]
) -> Iterator[SlabDesigns]:
    names = basis.families["ultimate"]
    forces: dict[tuple[str, str], dict[str, PanelForces]] = {}
    for name in names:
        for panel in results[name].panels:
            forces.setdefault((panel.level, panel.name), {})[name] = panel
    for level in basis.model.levels:
        layout = floor_layout(basis.model, level, results.rules)
        panels = {
            panel.name: HandPanel(panel, level, forces[level, panel.name], section)
            for panel in layout.panels
            if (section := sections.get(panel.bay.own.slab.name))
            if len(forces.get((level, panel.name), ())) == len(set(names))
        }
        bays = [*layout.untreated, *(panel.bay for panel in layout.panels)]
        left_out = [
            NotChecked(member, _RULE, f'the hand tables give no moments for panel "{bay.name}"')
            for bay in bays
            if bay.name not in panels and bay.own.slab.name in sections
            for member in [HandPanel.owner(bay, level)]
        ]
        yield SlabDesigns(findings=tuple(left_out))
        if panels:
            yield _Floor(basis, level, panels).design()


class _Floor:
    def __init__(self, basis: Basis, level: str, panels: Mapping[str, HandPanel]) -> None:
        self.basis, self.level, self.panels, model = basis, level, panels, basis.model
        regions = [slab.region() for slab in model.slabs_at(level)]
        bodies = [support.body for support in plan_supports_at(model, level)]
        self.concrete = concrete_of(regions, bodies, model.tolerance)
        self.placers: dict[float, Placer] = {}
        self.by_slab: dict[str, list[HandPanel]] = {}
        self.bottom, self.top, self.bars = list[Sized](), list[Sized](), list[BarGroup]()
        for panel in panels.values():
            self.by_slab.setdefault(panel.member.name, []).append(panel)
        for own in self.by_slab.values():
            peaks = np.max([panel.moments.max((0, 2)) for panel in own], axis=0)
            section = own[0].section.ordered(peaks).fitted(peaks)
            for panel in own:
                panel.section = section

    def design(self) -> SlabDesigns:
        solid = [panel for panel in self.panels.values() if not panel.slab.section]
        findings: list[Finding] = []
        for panel in solid:
            findings += self._spans(panel)
            for side in range(4):
                self._side(panel, side)
        findings += layer_checks([*self.bottom, *self.top])
        findings += [finding for panel in solid for finding in _panel_findings(panel)]
        steel = []
        for own in self.by_slab.values():
            slab, member = own[0].slab, own[0].member
            if not slab.section:
                steel.append(hand_steel(own))
            elif any(panel.angle for panel in own):
                findings.append(NotChecked(member, _RULE, "its panels are skew to its ribs"))
            else:
                ribs = design_ribs(self.basis, slab, member, rib_demand(own))
                steel.append(ribs.steel)
                findings += ribs.findings
                self.bars += ribs.bars
        return SlabDesigns(
            tuple(steel),
            tuple(sized.design for sized in self.bottom),
            tuple(sized.design for sized in self.top),
            dict(self._probes(steel)),
            tuple(findings),
            tuple(self.bars),
        )

    def _placer(self, panel: HandPanel) -> Placer:
        if panel.angle not in self.placers:
            self.placers[panel.angle] = Placer(Shape(panel.local(self.concrete)), panel.turn)
        return self.placers[panel.angle]

    def _root_moments(self, panel: HandPanel) -> Floats:
        """Those of a cantilever under the permanent loads."""
        forces, hogging = self.basis.forces, np.zeros(4)
        assert isinstance(forces, HandResults)
        for case in permanent_cases(self.basis.model) if panel.is_cantilever else ():
            for own in forces[case].panels:
                if (own.level, own.name) == (self.level, panel.name):
                    hogging -= own.edge_moments
        return np.asarray(hogging.reshape(2, 2).max(1).clip(0))

    def _spans(self, panel: HandPanel) -> Iterator[Check]:
        member, name, section, placer = panel.member, panel.name, panel.section, self._placer(panel)
        kinds = bottom_kinds(panel.one_way, panel.is_cantilever)
        needs = [panel.need(axis, panel.sagging[axis]) for axis in (0, 1)]
        hogging = self._root_moments(panel)
        mesh = size_bottom(
            member, name, section, kinds, needs, None, safety_steel(section, hogging)
        )
        for axis, sized in enumerate(mesh):
            self.bottom.append(sized)
            panel.lay(sized, axis)
            shape = Shape(panel.local(panel.layout.bay.region))
            self.bars += placer.bottom(sized.design, section, shape)
        for axis in np.flatnonzero(panel.lifting.any(1)).tolist():
            need = panel.need(2 + axis, panel.lifting[axis])
            self.top.append(
                size_layer(member, f"top of {name}", section, 2 + axis, "hogging", need)
            )
            panel.lay(self.top[-1], 2 + axis)
            self.bars += placer.top(self.top[-1].design, section, panel.box)
        return safety_checks(mesh, hogging)

    def _side(self, panel: HandPanel, side: int) -> None:
        """One group for each neighbour, laid by the first of the two, and one for what is left."""
        edge, along = panel.layout.sides[side], 1 - side // 2
        if not edge.plan_supports:
            return
        stretches, order = [], list(self.panels)
        for neighbour in edge.neighbours:
            other = self.panels.get(neighbour.name)
            if other and not other.slab.section and abs(other.angle - panel.angle) < 1e-6:
                stretch = other.box[:, along].clip(*panel.box[:, along])
                stretches.append(stretch)
                if order.index(panel.name) < order.index(other.name):
                    self._over([(panel, side), (other, side ^ 1)], stretch)
        ends = np.sort(np.concatenate([panel.box[:, along], *stretches])).reshape(-1, 2)
        for stretch in ends[ends[:, 1] - ends[:, 0] > 2 * panel.section.h]:
            is_asked = self.basis.edition > 2003 and edge.plan_supports[0].kind != "support"
            if is_asked or panel.hogging[side].any():
                self._over([(panel, side)], stretch)

    def _over(self, beside: list[tuple[HandPanel, int]], stretch: Floats) -> None:
        panel, side = beside[0]
        axis, support = side // 2, panel.layout.sides[side].plan_supports[0]
        # A side's moment is the greatest of its joints, so the lesser of two is this joint's.
        has_overhang = any(own.is_cantilever for own, _ in beside)
        moments = (np.max if has_overhang else np.min)([p.hogging[s] for p, s in beside], axis=0)
        kind = "hogging" if len(beside) > 1 or moments.any() else "edge"
        place = f"over {support.name} at {' and '.join(own.name for own, _ in beside)}"
        if len(beside) == 1 and support.kind == "support":
            place += f", {SIDES[side]}"
        options = [
            size_layer(own.member, place, own.section, 2 + axis, kind, own.need(2 + axis, moments))
            for own, _ in beside
        ]
        sized = max(options, key=lambda s: (s.need.usage > 1, s.main))
        self.top += [s for s in options if s is sized or s.need.usage > 1]

        span = max((own.short for own, _ in beside if not own.is_cantilever), default=0.0)
        reach = TOP_REACH * span if kind == "hogging" else EDGE_REACH * span + support.width / 2
        reach = max(reach, anchorage(sized.design, sized.section) + SLAB_SHIFT * sized.design.depth)
        overhang = max(np.ptp(own.box[:, axis]) * own.is_cantilever for own, _ in beside)
        reach = max(reach, float(overhang))
        box = np.empty((2, 2))
        box[:, axis] = panel.box[side % 2, axis] + np.array([-reach, reach])
        box[:, 1 - axis] = stretch
        nothing = panel.need(3 - axis, 0 * moments)
        across = size_layer(
            sized.design.member, place, sized.section, 3 - axis, DISTRIBUTION, nothing, sized.main
        )
        self.top.append(across)
        for own, its_side in beside:
            own.lay_side(sized, its_side, moments)
            own.lay(across, 3 - axis, own.band(its_side))
        bearing = support.width - sized.section.cover if len(beside) == 1 else None
        placer = self._placer(panel)
        self.bars += placer.top(sized.design, sized.section, box, bearing)
        self.bars += placer.top(across.design, sized.section, box)

    def _probes(self, steel: list[SlabSteel]) -> Iterator[tuple[str, ProbeSteel]]:
        model, by_name = self.basis.model, {own.member.name: own for own in steel}
        for probe in model.probes:
            at = shapely.Point(probe.at[:2])
            if len(probe.at) == 2:
                is_here = model.levels_of(probe)[0] == self.level
            else:
                is_here = abs(probe.at[2] - model.levels[self.level]) <= model.tolerance
            for panel in self.panels.values() if is_here else ():
                own = by_name.get(panel.member.name)
                is_on = panel.layout.bay.region.dwithin(at, model.tolerance)
                if own and is_on and probe.on in (None, panel.member.name):
                    block = panel.block_at(at)
                    row = 4 * (9 * self.by_slab[panel.member.name].index(panel) + block)
                    areas = np.maximum(np.ma.filled(own.required[row], 0), panel.least[block])
                    yield probe.name, ProbeSteel.of(areas, own.feasible[row])
                    break


def _panel_findings(panel: HandPanel) -> Iterator[Finding]:
    kind = "cantilever" if panel.is_cantilever else "floor"
    yield thickness_check(panel.member, panel.name, panel.section, kind, panel.factor)
    checks = [_shear(panel, side) for side in range(4) if panel.layout.sides[side].plan_supports]
    yield max(checks, key=lambda check: check.utilisation)
    edges = panel.layout.edges
    if "s" in edges[:2] and "s" in edges[2:] and panel.one_way is None:
        reason = (
            f"the tables give no twisting moment where two simple edges of {panel.name} meet; "
            "finite elements design those corners"
        )
        yield NotChecked(panel.member, "slab corner steel", reason)


def _shear(panel: HandPanel, side: int) -> Check:
    section, hogs = panel.section, bool(panel.hogging[side].any())
    layer, worst = side // 2 + 2 * hogs, int(panel.reactions[side].argmax())
    d, area = float(section.depths[layer]), panel.side_steel[side] if hogs else math.inf
    ratio = float(area if area < math.inf else panel.provided[4, layer]) / d
    return Check(
        panel.member,
        SHEAR,
        "19.4.1",
        float(panel.reactions[side, worst]),
        float(slab_resistance(1.0, d, ratio, section.concrete)),
        "kN/m",
        {"edge": SIDES[side], "d [m]": d, "ρ1": ratio, "fck [MPa]": section.concrete.fck},
        panel.name,
        panel.names[worst],
        "the edge's mean reaction, at the axis of its support",
    )
