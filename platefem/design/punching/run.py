"""Punching of slabs that rest on columns, or carry columns and concentrated loads."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, partial
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from platefem.arrays import Floats
from platefem.codes.nbr6118.punching import LONGEST_SIDES, crushing_stress
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Condition, Finding, NotChecked
from platefem.design.punching.contours import AT_FACE, Perimeter, Surroundings
from platefem.design.punching.joints import RULE, Joint, column_joints, support_joints
from platefem.design.punching.level import Level
from platefem.design.punching.loads import FloorLoads
from platefem.design.punching.patches import load_joints
from platefem.design.punching.steel import collapse_steel, ring_extent, ring_steel
from platefem.design.punching.steps import Steps, Way
from platefem.design.punching.unsized import unsized
from platefem.design.punching.walls import wall_joints
from platefem.design.punching.zone import Demand, OutOfReachError, Zone
from platefem.design.slabs.steel import SlabSteel
from platefem.meshing.mesh import Owner
from platefem.model import Model
from platefem.model.storeys import column_pieces

_Zones = Callable[[Joint], Zone]


@dataclass(frozen=True, eq=False)
class Contour:
    """The parts of a critical contour that count, as polylines of x and y."""

    member: Owner
    name: str  # C, C' or C''
    position: str  # interior, edge, corner, re-entrant corner or strip
    lines: tuple[Floats, ...]
    length: float


@dataclass(frozen=True, eq=False)
class Punching:
    findings: tuple[Finding, ...]
    bars: tuple[BarGroup, ...]
    contours: tuple[Contour, ...]


_Item = Finding | BarGroup | Contour


def check_punching(basis: Basis, steel: Sequence[SlabSteel]) -> Punching:
    model, pieces = basis.model, list(column_pieces(basis.model))
    by_slab = {(each.member.name, each.member.level): each for each in steel}
    known: dict[Any, Surroundings] = {}
    items: list[_Item] = []
    for level in (Level(model, name) for name in model.levels if model.slabs_at(name)):
        loads = FloorLoads(basis, level)
        zones = cache(partial(Zone, basis, level, steel=by_slab, known=known))
        found = [*column_joints(loads, pieces), *support_joints(loads), *wall_joints(loads)]
        items += [each for each in found if isinstance(each, NotChecked)]
        items += _check_level(loads, [each for each in found if isinstance(each, Joint)], zones)
        items += unsized(basis, level)
    return Punching(
        tuple(item for item in items if isinstance(item, Finding)),
        tuple(item for item in items if isinstance(item, BarGroup)),
        tuple(item for item in items if isinstance(item, Contour)),
    )


def _check_level(loads: FloorLoads, joints: list[Joint], zones: _Zones) -> Iterator[_Item]:
    level, steps = loads.level, Steps(loads, joints)
    braces = _braces(level.model, level.name)
    if joints and braces is None:
        reason = "the slabs may help to carry the horizontal loads; set slabs_brace in [design]"
        slab = Owner("slab", level.slabs[level.under(joints[0].area)[0]].name, level.name)
        yield NotChecked(slab, "punching steel of a bracing slab", reason)
    reaches = np.zeros(len(joints))
    for index, joint in enumerate(joints):
        ways = steps.ways(joint)
        yield from _check_joint(ways, zones, bool(braces), joints)
        with suppress(OutOfReachError):
            reaches[index] = 2 * zones(ways[-1][0]).d
    for joint in (*_groups(joints, reaches), *load_joints(loads, joints)):
        yield from _check_joint(steps.ways(joint), zones, False, joints)


def _braces(model: Model, level: str) -> bool | None:
    """Whether the building's stability relies on the slab; None where the model does not tell."""
    if model.design.slabs_brace is not None:
        return model.design.slabs_brace
    is_pushed = any(case.kind == "wind" for case in model.cases.values())
    if not is_pushed and not any(any(load.intensity[:2]) for load in model.loads):
        return False
    return None if model.walls_at(level) or model.beams_at(level) or model.frames else True


def _groups(joints: list[Joint], reaches: Floats) -> Iterator[Joint]:
    """Columns whose contours C' overlap may punch as one: each such pair, and each whole chain."""
    areas = np.array([joint.area for joint in joints], object)
    close = shapely.distance(areas[:, None], areas) < reaches[:, None] + reaches
    count, chain = connected_components(close) if joints else (0, [])
    groups = [tuple(pair) for pair in np.argwhere(np.triu(close, 1))]
    groups += [tuple(np.flatnonzero(chain == each)) for each in range(count)]
    for group in dict.fromkeys(group for group in groups if len(group) > 1):
        first, *others = (joints[i] for i in group)
        place = "together with " + ", ".join(other.member.name for other in others)
        yield first.over(shapely.union_all(areas[list(group)]).convex_hull, place, *others)


def _check_joint(
    ways: list[Way], zones: _Zones, braces: bool, supports: list[Joint]
) -> Iterator[_Item]:
    crushes = False
    for joint in _best(ways, zones, _at_face) if ways[0][0].has_face else ():
        with suppress(OutOfReachError):  # C' gives the reason
            zone = zones(joint)
            crushing, perimeter = _at_face(zone), zone.demands(AT_FACE)[0].perimeter
            crushes |= not crushing.holds
            if not crushing.holds or zone.is_solid(zone.demands(2 * zone.d)[0].perimeter):
                yield from (crushing, _contour(zone, "C", perimeter))
    for joint in _best(ways, zones, _without_steel):
        try:
            yield from _check_contour(zones(joint), crushes, braces and not joint.place, supports)
        except OutOfReachError as error:
            yield NotChecked(joint.member, RULE, f"{joint.place}: {error}".removeprefix(": "))


def _best(ways: list[Way], zones: _Zones, check: Callable[[Zone], Check]) -> Way:
    """The way whose worst check is the least; of those within a percent of it, the first."""

    def worst(way: Way) -> float:
        try:
            return max(check(zones(joint)).utilisation for joint in way)
        except OutOfReachError:
            return math.inf

    used = [worst(way) for way in ways] if len(ways) > 1 else [0.0]
    enough = max(min(1.01 * min(used), 1), min(used))  # a way that fails never beats one that holds
    return next(way for way, own in zip(ways, used, strict=True) if own <= enough)


def _at_face(zone: Zone) -> Check:
    demands = zone.demands(AT_FACE)
    limits = [np.full(len(zone.force), crushing_stress(zone.concrete))] * len(demands)
    return zone.check("punching at C", "19.5.3.1", demands, limits, with_ratio=False)


def _without_steel(zone: Zone) -> Check:
    demands = zone.demands(2 * zone.d)
    return zone.check("punching at C'", "19.5.3.2", demands, [zone.plain] * len(demands))


def _check_contour(
    zone: Zone, crushes: bool, braces: bool, supports: list[Joint]
) -> Iterator[_Item]:
    joint, reach = zone.joint, 2 * zone.d
    perimeter = zone.demands(reach)[0].perimeter
    yield _contour(zone, "C'", perimeter)
    if not zone.is_solid(perimeter):
        yield _lacks_solid(zone, perimeter, "C'")
        return
    if joint.is_load and not joint.has_face:
        yield from _bearing(zone, perimeter)
        if joint.on_topping:  # no steel fits there, so its size decides everything
            return
    sides = max(term.sides for terms in perimeter.checks for term in terms)
    if sides > LONGEST_SIDES + 1e-2 and not joint.place:
        reason = f"its sides are as {sides:.3g} to 1, beyond table 19.2: K is extrapolated, "
        yield NotChecked(joint.member, RULE, reason + "and shear may gather at its ends")
    plain = _without_steel(zone)
    if (plain.holds and not braces) or crushes or joint.on_topping:
        yield plain  # no steel helps a face that crushes, and none fits in a topping
    else:
        try:
            rings, outer = ring_extent(zone)
        except OutOfReachError as error:
            yield plain
            raise OutOfReachError(f"no punching steel is designed: beyond it, {error}") from None
        reach = rings.last + 2 * zone.d
        yield from ring_steel(zone, rings, braces)
        yield _contour(zone, "C''", outer[0].perimeter)
        yield from _check_beyond(zone, outer, rings.count, supports)
    if not joint.place and joint.force.max() > 1e-6:
        yield from collapse_steel(zone, reach)


def _bearing(zone: Zone, contour: Perimeter) -> Iterator[Finding]:
    """A point load has no face to check, but the least face that it needs is known."""
    joint, force = zone.joint, round(float(zone.force.max()), 3)
    rule = RULE if joint.on_topping else "punching at C"
    yield NotChecked(joint.member, rule, f"{joint.place}: {force:.4g} kN has no size")
    around = force / (1000 * zone.d * crushing_stress(zone.concrete))
    if joint.on_topping:
        around = max(around, contour.length * (_without_steel(zone).utilisation - 1))
    if around:
        needed = f"a bearing with at least {math.ceil(100 * around)} cm of perimeter on the slab"
        yield Condition(joint.member, "bearing of a point load", f"{joint.place}: {needed}")


def _check_beyond(
    zone: Zone, demands: list[Demand], rings: int, supports: list[Joint]
) -> Iterator[Finding]:
    """C'' may lie in a ribbed slab, or round another support."""
    joint, perimeter = zone.joint, demands[0].perimeter
    enclosed = zone.in_plan(perimeter.enclosed)
    others = [
        j for j in supports if not j.area.intersects(joint.area) and j.area.intersects(enclosed)
    ]
    rule, limits = "punching at C''", [zone.plain] * len(demands)
    check = zone.check(rule, "19.5.3.4", demands, limits, {"rings": rings})
    is_solid = zone.is_solid(perimeter)
    if is_solid or not check.holds:
        yield check
    if not is_solid:
        yield _lacks_solid(zone, perimeter, "C''")
    if others:
        reason = f"the contour reaches {others[0].member.label}, whose load is not counted"
        yield NotChecked(joint.member, rule, reason)


def _lacks_solid(zone: Zone, perimeter: Perimeter, name: str) -> Finding:
    """Round a column it fails. Round anything else, the ribs are checked in shear."""
    joint, enclosed = zone.joint, zone.in_plan(perimeter.enclosed) & zone.level.slab
    side = 2 * abs(shapely.get_coordinates(enclosed) - joint.centre).max()
    why = f"contour {name} is not inside a solid zone, which must be at least {side:.2f} m wide"
    if joint.place:
        return NotChecked(joint.member, RULE, f"{joint.place}: {why}")
    inside = (enclosed | joint.area).area
    sizes, inputs = (inside, inside - zone.hollow_area(perimeter)), {"d [m]": zone.d}
    return Check(joint.member, f"solid zone to {name}", "19.5.2", *sizes, "m²", inputs, note=why)


def _contour(zone: Zone, name: str, perimeter: Perimeter) -> Contour:
    parts = shapely.get_parts(shapely.line_merge(zone.in_plan(perimeter.effective)))
    lines = tuple(shapely.get_coordinates(part) for part in parts)
    return Contour(zone.joint.member, name, perimeter.position, lines, perimeter.length)
