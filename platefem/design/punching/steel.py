"""Rings of studs or stirrups round a joint, and bottom bars against progressive collapse."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
import shapely

from platefem.arrays import Floats
from platefem.codes.nbr6118 import punching as code
from platefem.codes.nbr6118.anchorage import basic_length, hook_length, stirrup_hook_length
from platefem.codes.nbr6118.materials import bar_area, bar_diameters, is_plain, stirrup_diameters
from platefem.design.bars import BarGroup, Plan
from platefem.design.checks import Check, Condition
from platefem.design.punching.zone import Demand, Zone

_FEWEST_RINGS, _MOST_RINGS = 3, 12  # the least of three is recalled
_THINNEST_STUD = 0.006
_LEAST_PITCH = 0.05  # between the legs of the first ring
_COLUMN_INSET = 0.05  # from a column's face to the clear space between its own bars
_Item = Check | Condition | BarGroup


@dataclass(frozen=True)
class Rings:
    """Upright legs on radial lines. Only `counted` of the `lines` face the effective contour."""

    count: int
    first: float
    spacing: float
    lines: int = 0
    counted: int = 0
    diameter: float = 0.0

    @property
    def last(self) -> float:
        return self.first + (self.count - 1) * self.spacing


def ring_extent(zone: Zone) -> tuple[Rings, list[Demand]]:
    """As many rings as C'' needs, with the stress there."""
    first, spacing = (
        math.floor(200 * limit * zone.d + 1e-9) / 200 or limit * zone.d
        for limit in (code.FIRST_RING, code.RING_SPACING)
    )
    for count in range(_FEWEST_RINGS, _MOST_RINGS + 1):
        rings = Rings(count, first, spacing)
        demands = zone.demands(rings.last + 2 * zone.d)
        if all((demand.stress <= zone.plain).all() for demand in demands):
            break
    return rings, demands


def ring_steel(zone: Zone, rings: Rings, braces: bool) -> Iterator[_Item]:
    """The thinnest legs that do on the fewest lines; failing that, more lines of the thickest."""
    design, d, demands = zone.basis.model.design, zone.d, zone.demands(2 * zone.d)
    is_stud = design.punching_steel == "studs"
    fywd = code.steel_stress(zone.thickness, zone.basis.fyd, is_stud)
    concrete = code.reinforced_stress(zone.plain, 0, 1, d)
    short = max(1000 * d * p.length * (stress - concrete).max() for p, stress in demands)
    least = code.BRACING_SHARE * zone.force.max() if braces else 0.0
    needed = max(short, least) / code.ring_force(d, rings.spacing, 1, fywd)

    inner, outer = (zone.demands(at)[0].perimeter.whole for at in (rings.first, rings.last))
    share = min(p.length / p.whole.length for p, _ in demands)
    fewest = math.ceil(outer.length / (code.LINE_SPACING * d)) + (not outer.is_closed)
    most = max(fewest, int(inner.length / _LEAST_PITCH))
    thickest = 0.020 if is_stud else zone.thickness / 20  # h/20 is recalled
    stocked = (bar_diameters if is_stud else stirrup_diameters)(design.steel)
    stocked = tuple(size for size in stocked if size >= _THINNEST_STUD or not is_stud)
    sizes = [size for size in stocked if size <= max(thickest, stocked[0])]
    options = [(lines, size) for lines in range(fewest, most + 1) for size in sizes]
    counted = {lines: int(lines * share + 1e-6) for lines, _ in options}
    enough = [(n, size) for n, size in options if counted[n] * bar_area(size) >= needed]
    lines, size = (enough or options[-1:])[0]
    area = counted[lines] * bar_area(size)
    carried = code.ring_force(d, rings.spacing, area, fywd)

    inputs = {"Asw [cm²]": 1e4 * area, "sr [m]": rings.spacing, "fywd [MPa]": fywd}
    note = (
        f"{rings.count} rings of {lines} {design.punching_steel} of {1000 * size:g} mm"
        if enough
        else f"cannot be designed: not even {lines} legs of {1000 * size:g} mm a ring would do"
    )
    capacities = [code.reinforced_stress(zone.plain, carried, p.length, d) for p, _ in demands]
    check = zone.check("punching at C'", "19.5.3.3", demands, capacities, inputs, note)
    yield check
    if braces and carried:
        worst = int(zone.force.argmax())
        yield replace(
            check,
            rule="punching steel of a bracing slab",
            clause="19.5.3.5",
            demand=float(least),
            capacity=carried,
            unit="kN",
            inputs={"FSd [kN]": float(zone.force[worst]), **inputs},
            combination=zone.basis.families["ultimate"][worst],
        )
    if enough:
        layout = f"{note}, the first {100 * (zone.joint.gap + rings.first):.3g} cm from the face"
        layout += f" and the others every {100 * rings.spacing:g} cm"
        where = f"{zone.joint.place}: " if zone.joint.place else ""
        yield Condition(zone.joint.member, "punching steel", where + layout)
        height = zone.thickness - 2 * zone.basis.cover(True)
        yield BarGroup(
            zone.joint.member,
            "punching",
            size,
            rings.count * lines,
            height + (0 if is_stud else 2 * stirrup_hook_length(size, design.steel)),
            rings.spacing,
            "stud" if is_stud else "hooked",
            f"{zone.joint.place} {rings.count} rings of {lines}, the first "
            f"{100 * (zone.joint.gap + rings.first):.3g} cm from the face".strip(),
        )


def collapse_steel(zone: Zone, beyond: float) -> Iterator[_Item]:
    """Bars through the column that carry the slab alone, anchored `beyond` its faces."""
    joint, basis, around = zone.joint, zone.basis, zone.around
    worst = int(joint.force.argmax())
    needed = code.collapse_area(float(joint.force[worst]), basis.fyd, basis.edition)
    angle = joint.angle
    if angle is None:
        edge = zone.demands(2 * zone.d)[0].perimeter.checks[0][0]
        angle = math.atan2(edge.axis[1], edge.axis[0])
    axes = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
    halves = np.array([around.width(axis) / 2 for axis in axes])
    room = 2 * halves[::-1] * (1 if joint.angle is not None else 0.85) - 2 * _COLUMN_INSET
    grade, runs = basis.model.design.steel, [[_run(zone, s * a) for s in (-1, 1)] for a in axes]
    # A face counts where the slab runs on beyond it as far as contour C'.
    is_crossed = np.array(runs) >= halves[:, None] + 2 * zone.d
    faces = is_crossed.sum(1)
    if not faces.any():
        return
    for size in [s for s in bar_diameters(grade) if 0.010 <= s <= max(zone.thickness / 8, 0.010)]:
        gap = max(size, 0.02)
        fit = np.maximum((room + gap) // (size + gap), 2)
        crossings = math.ceil(needed / bar_area(size))
        counts = np.maximum(np.ceil(fit * crossings / (fit @ faces) - 1e-9), 2)
        if fits := bool((counts <= fit).all()):
            break
    counts = counts if fits else fit
    yield Check(
        joint.member,
        "progressive collapse",
        "19.5.4",
        1e4 * needed,
        1e4 * float(counts @ faces) * bar_area(size),
        "cm²",
        {"FSd [kN]": float(joint.force[worst]), "fyd [MPa]": basis.fyd, "faces": int(faces.sum())},
        combination=basis.families["ultimate"][worst],
        note="" if fits else "cannot be designed: the bars do not fit through the column",
    )
    if fits:
        bars = " + ".join(f"{count:g}" for count in counts[faces > 0])
        layout = f"{bars} bottom bars of {1000 * size:g} mm through the column"
        layout += ", anchored beyond the outermost contour"
        yield Condition(joint.member, "bars against progressive collapse", layout)
    anchorage = float(basic_length(size, zone.concrete, grade))
    for index in np.flatnonzero(faces) if fits else ():
        wanted = halves[index] + beyond + anchorage
        ends = np.minimum(wanted, np.maximum(runs[index], halves[index]) - basis.cover(True))
        hooks = 2 if is_plain(grade) else int((ends < wanted).sum())
        yield BarGroup(
            joint.member,
            "collapse",
            size,
            int(counts[index]),
            float(ends.sum()) + hooks * hook_length(size, grade),
            shape="hooked" if hooks else "straight",
            place="bottom, through the column",
            line=(
                _plan(joint.centre - ends[0] * axes[index]),
                _plan(joint.centre + ends[1] * axes[index]),
            ),
        )


def _run(zone: Zone, direction: Floats) -> float:
    """How far concrete runs on from the centre."""
    around = zone.around
    ray = shapely.LineString([(0, 0), 100 * direction])
    outside = ray - (around.slab | around.area).buffer(1e-6)
    return 100.0 if outside.is_empty else float(outside.distance(shapely.Point(0, 0)))


def _plan(point: Floats) -> Plan:
    return float(point[0]), float(point[1])
