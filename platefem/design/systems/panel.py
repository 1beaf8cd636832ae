"""One form of slab on one rectangular panel: its forces, steel, deflection and quantities."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from platefem.classical.tables.methods import is_one_way
from platefem.classical.tables.panel import panel
from platefem.codes.nbr6118 import flexure, ribbed, service
from platefem.codes.nbr6118.combinations import PSI
from platefem.codes.nbr6118.materials import STEEL_DENSITY
from platefem.design.systems.forms import Form
from platefem.design.systems.grid import solve_grid, torsion_share
from platefem.design.systems.input import Conditions
from platefem.design.systems.section import FYD, Moments, RibSection, design_section, rib_of

UNIT_WEIGHT, GAMMA_F, POISSON = 25.0, 1.4, 0.2
_TWO_WAY_SHARE = 0.67  # of ρmin, table 19.1
_TOP_BARS_REACH = 0.25  # of the shorter span
_END_WEIGHT = 0.15  # of a clamped end in a span's inertia, as in ACI 435R (recalled)
# f = k √(g/δ): k is 0.195 to 0.203 for two-way panels, and 0.179 to 0.182 for strips.
_TWO_WAY_FREQUENCY, _STRIP_FREQUENCY, _GRAVITY = 0.195, 0.179, 9.81


class Movement(NamedTuple):
    """At the point that sinks most, in m and Hz."""

    elastic: float  # uncracked, under the quasi-permanent load
    immediate: float  # cracked
    long_term: float
    live: float
    frequency: float


@dataclass(frozen=True)
class Workings:
    """Sections are keyed "span x", "span y", "edge x" and "edge y", by the way their bars run."""

    weight: float
    load: float
    hahn: float
    sections: dict[str, RibSection]
    shears: dict[str, float]  # VSd on one rib, keyed by the section whose steel is in tension
    movement: Movement | None  # None unless every section could be designed


def work_out(
    form: Form,
    spans: tuple[float, float],
    given: Conditions,
    weight: float | None = None,
    d: float | None = None,
) -> Workings:
    rib, section, edges = rib_of(form), form.section, given.edges
    if weight is None:
        weight = section.weight(form.depth, UNIT_WEIGHT) if section else UNIT_WEIGHT * form.depth
    dead, (_, psi1, psi2) = weight + given.finishes, PSI[given.occupancy]
    whole = dead + given.live
    loads = Moments(whole, GAMMA_F * whole, dead + psi1 * given.live, dead + psi2 * given.live)

    # With unlike opposite edges, the largest values are not at the centre, where Bares reads them.
    method = "bares" if edges[::2] == edges[1::2] else "czerny"
    unit = panel(*spans, edges, 1, method, thickness=1, E=12, nu=POISSON)
    hahn = ribbed.hahn_coefficient(*spans) if section else 1.0
    sagging, hogging = (hahn * unit.mxx, hahn * unit.myy), [-unit.mxx_edge, -unit.myy_edge]
    flexibility = unit.deflection or 0.0
    if section and not section.ball:  # Hahn's coefficient speaks only of sagging moments
        grid = solve_grid(*spans, edges, torsion_share(section, form.depth, POISSON))
        hogging = [max(pair) for pair in zip(hogging, grid.hogging, strict=True)]
        flexibility = max(flexibility, grid.deflection)

    def designed(moment: float, hogs: bool, share: float = 1, least: float = 0) -> RibSection:
        moments = Moments(*(rib.spacing * moment * load for load in loads))
        return design_section(form, given, moments, hogs, share, least, d)

    one_way, main = is_one_way(max(spans) / min(spans)), int(sagging[1] > sagging[0] * (1 + 1e-9))
    first = designed(sagging[main], False, 1 if one_way else _TWO_WAY_SHARE)
    secondary = max(0.2 * first.steel.area if first.steel else 0, 0.9e-4)  # table 19.1
    second = designed(
        sagging[1 - main], False, *((0.5, secondary) if one_way else (_TWO_WAY_SHARE,))
    )
    sections = dict(
        zip(("span x", "span y"), (second, first) if main else (first, second), strict=True)
    )
    shears: dict[str, float] = {}
    for side, (kind, reaction) in enumerate(zip(edges, unit.reactions, strict=True)):
        place = f"{'edge' if kind == 'c' else 'span'} {'xy'[side // 2]}"
        shears[place] = rib.spacing * reaction * loads.ultimate
        if place not in sections:
            sections[place] = designed(hogging[side // 2], True)

    movement = None
    span, edge = first.steel, sections.get(f"edge {'xy'[main]}", first).steel
    if span and edge and all(own.steel for own in sections.values()):
        share = _END_WEIGHT * edges[2 * main : 2 * main + 2].count("c")
        lasting, rare = (
            min(middle, (1 - share) * middle + share * end)
            for middle, end in (
                (span.effective_inertia, edge.effective_inertia),
                (span.rare_inertia, edge.rare_inertia),
            )
        )
        sink = flexibility * rib.spacing / (flexure.KPA * given.concrete.modulus)
        immediate = sink * loads.quasi_permanent / lasting
        factor = _STRIP_FREQUENCY if one_way else _TWO_WAY_FREQUENCY
        movement = Movement(
            elastic=sink * loads.quasi_permanent / first.inertia,
            immediate=immediate,
            long_term=immediate * (1 + float(service.creep_factor(given.loaded_at))),
            live=sink * given.live / rare,
            frequency=factor * math.sqrt(_GRAVITY / immediate),
        )
    return Workings(weight, whole, hahn, sections, shears, movement)


def topping_mesh(form: Form, given: Conditions) -> float:
    """Each way, in m²/m: the minimum of a two-way slab as thick as the topping."""
    ratio = _TWO_WAY_SHARE * flexure.minimum_ratio(given.concrete, FYD)
    return ratio * rib_of(form).hf if form.section else 0.0


def steel_of(
    form: Form, spans: tuple[float, float], given: Conditions, work: Workings
) -> tuple[float, float]:
    """The bottom bars of both ways in m²/m, and all the steel in kg/m²."""
    spacing = rib_of(form).spacing
    areas = {place: own.steel.area / spacing for place, own in work.sections.items() if own.steel}
    bottom = areas["span x"] + areas["span y"]
    top = sum(
        areas[f"edge {'xy'[side // 2]}"] * _TOP_BARS_REACH * min(spans) / spans[side // 2]
        for side, kind in enumerate(given.edges)
        if kind == "c"
    )
    return bottom, STEEL_DENSITY * (bottom + top + 2 * topping_mesh(form, given))
