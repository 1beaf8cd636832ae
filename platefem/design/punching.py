"""Punching of slabs that rest on columns, or carry them, with no beam between."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from scipy.sparse.csgraph import connected_components

from platefem.arrays import Floats
from platefem.codes.punching import LONGEST_SIDES, crushing_stress
from platefem.design.bars import BarGroup
from platefem.design.basis import Basis
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.punching_contours import AT_FACE, Perimeter, Surroundings
from platefem.design.punching_joints import RULE, Joint, Level, column_joints, support_joints
from platefem.design.punching_steel import collapse_steel, ring_extent, ring_steel
from platefem.design.punching_unsized import unsized
from platefem.design.punching_zone import OutOfReachError, Zone
from platefem.design.slab_steel import SlabSteel
from platefem.meshing.mesh import Owner
from platefem.model import Model
from platefem.model.storeys import column_pieces

_Zones = Callable[[Joint, float], Zone]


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

        def zones(joint: Joint, reach: float, level: Level = level) -> Zone:
            return Zone(basis, level, joint, by_slab, known, reach)

        found = [*column_joints(basis, level, pieces), *support_joints(basis, level)]
        items += [each for each in found if isinstance(each, NotChecked)]
        items += _check_level(level, [each for each in found if isinstance(each, Joint)], zones)
        items += unsized(basis, level)
    return Punching(
        tuple(item for item in items if isinstance(item, Finding)),
        tuple(item for item in items if isinstance(item, BarGroup)),
        tuple(item for item in items if isinstance(item, Contour)),
    )


def _check_level(level: Level, joints: list[Joint], zones: _Zones) -> Iterator[_Item]:
    braces = _braces(level.model, level.name)
    if joints and braces is None:
        reason = "the slabs may help to carry the horizontal loads; set slabs_brace in [design]"
        slab = Owner("slab", level.slabs[level.under(joints[0].area)[0]].name, level.name)
        yield NotChecked(slab, "punching steel of a bracing slab", reason)

    def checked(joint: Joint) -> Iterator[_Item]:
        try:
            yield from _check_joint(joint, zones, bool(braces) and not joint.place, joints)
        except OutOfReachError as error:
            yield NotChecked(joint.member, RULE, f"{joint.place}: {error}".removeprefix(": "))

    reaches = np.zeros(len(joints))
    for index, joint in enumerate(joints):
        yield from checked(joint)
        try:
            reaches[index] = 2 * zones(joint, 2).d
        except OutOfReachError:
            continue
    for joint in (*_groups(joints, reaches), *_drop_panels(level, joints)):
        yield from checked(joint)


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


def _drop_panels(level: Level, joints: list[Joint]) -> Iterator[Joint]:
    """A thicker patch under one column is itself a loaded area for the slab around it."""
    thicknesses = np.array([slab.thickness for slab in level.slabs])
    for step in np.unique(thicknesses)[1:]:
        thick = shapely.union_all(shapely.buffer(level.regions[thicknesses >= step], 1e-6))
        for patch in shapely.get_parts(thick):
            on_it = [joint for joint in joints if patch.intersects(joint.area)]
            if len(on_it) != 1 or level.line_at(patch) or level.beam_arms(patch):
                continue
            if (thicknesses[level.under(patch)] < step).any():
                hull = patch.convex_hull.simplify(1e-5)
                yield on_it[0].over(hull, f"round the {100 * step:g} cm drop panel")


def _check_joint(joint: Joint, zones: _Zones, braces: bool, all_: list[Joint]) -> Iterator[_Item]:
    zone = zones(joint, 2)
    demands, reach = zone.demands(2 * zone.d), 2 * zone.d
    is_solid = zone.is_solid(demands[0].perimeter)
    if not joint.place:
        face = zones(joint, AT_FACE)
        at_face = face.demands(AT_FACE)
        limits = [np.full(len(face.force), crushing_stress(face.concrete))] * len(at_face)
        crushing = face.check("punching at C", "19.5.3.1", at_face, limits, with_ratio=False)
        if is_solid or not crushing.holds:
            yield from (crushing, _contour(face, "C", at_face[0].perimeter))
    yield _contour(zone, "C'", demands[0].perimeter)
    if not is_solid:
        yield _lacks_solid(zone, demands[0].perimeter, "C'")
        return
    sides = max(term.sides for terms in demands[0].perimeter.checks for term in terms)
    if sides > LONGEST_SIDES + 1e-6 and not joint.place:
        reason = f"its sides are as {sides:.3g} to 1, beyond table 19.2: K is extrapolated, "
        yield NotChecked(joint.member, RULE, reason + "and shear may gather at its ends")
    plain = zone.check("punching at C'", "19.5.3.2", demands, [zone.plain] * len(demands))
    if (plain.holds and not braces) or not (joint.place or crushing.holds):
        yield plain  # no steel helps a face that crushes
    else:
        try:
            rings, outer = ring_extent(zone)
        except OutOfReachError as error:
            yield plain
            raise OutOfReachError(f"no punching steel is designed: beyond it, {error}") from None
        reach = rings.last + 2 * zone.d
        yield from ring_steel(zone, rings, braces)
        yield _contour(zone, "C''", outer[0].perimeter)
        yield from _check_beyond(zone, zones, reach, rings.count, all_)
    if not joint.place and joint.force.max() > 1e-6:
        yield from collapse_steel(zone, reach)


def _check_beyond(
    zone: Zone, zones: _Zones, offset: float, rings: int, joints: list[Joint]
) -> Iterator[Finding]:
    """C'' may lie in a thinner slab than C', in a ribbed one, or round another support."""
    joint, outer = zone.joint, zones(zone.joint, offset / zone.d)
    demands = outer.demands(offset - 2 * (zone.d - outer.d))
    enclosed = outer.in_plan(demands[0].perimeter.enclosed)
    others = [
        j for j in joints if not j.area.intersects(joint.area) and j.area.intersects(enclosed)
    ]
    rule, limits = "punching at C''", [outer.plain] * len(demands)
    check = outer.check(rule, "19.5.3.4", demands, limits, {"rings": rings})
    is_solid = outer.is_solid(demands[0].perimeter)
    if is_solid or not check.holds:
        yield check
    if not is_solid:
        yield _lacks_solid(outer, demands[0].perimeter, "C''")
    if others:
        reason = f"the contour reaches {others[0].member.label}, whose load is not counted"
        yield NotChecked(joint.member, rule, reason)


def _lacks_solid(zone: Zone, perimeter: Perimeter, name: str) -> Finding:
    """Round a group or a drop panel the ribs are checked in shear; round a column, it fails."""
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
