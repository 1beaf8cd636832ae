"""Warnings about values that are legal but more likely a slip of units or of typing."""

from collections.abc import Collection, Iterator
from itertools import combinations, pairwise

import shapely

from platefem.model.checks.missed_loads import missed_loads
from platefem.model.item import Item
from platefem.model.model import Model
from platefem.model.shapes import polygon_of, show


def doubts(model: Model, loaded: Collection[str] = ()) -> list[str]:
    """`loaded` names the cases that get a load from outside the model."""
    cases = _cases(model, {*loaded, *(load.case for load in model.loads)})
    return [
        *_materials(model),
        *_sizes(model),
        *_ribs(model),
        *_loads(model),
        *cases,
        *_overlaps(model),
    ]


def _materials(model: Model) -> Iterator[str]:
    for name, material in model.materials.items():
        for key, low, high in (("E", 1e6, 1e9), ("fck", 5e3, 2e5)):
            value = getattr(material, key)
            if value is not None and not low <= value <= high:
                meant = "GPa" if key == "E" and value < 1e3 else "MPa" if value < low else "Pa"
                yield (
                    f'material "{name}": {key} = {value:g} kN/m² ({value / 1e3:g} MPa) is '
                    f'implausible; bare numbers are in kN/m², so write "{value:g} {meant}" '
                    "if that was meant"
                )
        if material.unit_weight > 120 or 0 < material.unit_weight < 3:
            yield f'material "{name}": unit_weight = {material.unit_weight:g} kN/m³ is implausible'
        if material.nu < 0:
            yield f'material "{name}": nu = {material.nu:g} is negative'


def _sizes(model: Model) -> Iterator[str]:
    ranges: list[tuple[Item, tuple[str, ...], float, float]] = []
    ranges += [(slab, ("thickness",), 0.002, 3) for slab in model.slabs]
    ranges += [(beam, ("b", "h"), 0.02, 5) for beam in model.beams]
    ranges += [(column, ("bx", "by", "diameter"), 0.02, 8) for column in model.columns]
    ranges += [(column, ("below", "above"), 0.1, 50) for column in model.columns]
    for item, keys, low, high in ranges:
        for key in item.given(*keys):
            value = getattr(item, key)
            if not low <= value <= high:
                hint = f'; write "{value:g} cm" if that was meant' if value > high else ""
                yield f"{item.label}: {key} = {value:g} m is implausible{hint}"
    if model.extent > 500:
        yield f"the plan is {model.extent:.0f} m across; bare coordinates are in metres"


def _ribs(model: Model) -> Iterator[str]:
    for slab in model.slabs:
        if not (section := slab.section):
            continue
        if section.spacing > 3:
            yield (
                f"{slab.label}: spacing = {section.spacing:g} m is implausible; "
                f'write "{section.spacing:g} cm" if that was meant'
            )
        elif section.spacing > slab.region().area ** 0.5 / 5:
            yield f"{slab.label}: it is under five ribs wide, too few to act as a uniform plate"
        if section.filler > model.materials[slab.material].unit_weight:
            yield f"{slab.label}: filler = {section.filler:g} kN/m³ is heavier than its concrete"
        if section.form_weight > 5:
            yield f"{slab.label}: form_weight = {section.form_weight:g} kN/m² is implausible"
        sides = pairwise((*slab.outline, slab.outline[0])) if slab.outline else ()
        along = [min(abs(a[0] - b[0]), abs(a[1] - b[1])) < model.tolerance for a, b in sides]
        if along and not any(along) and not section.ball:
            yield f"{slab.label}: its ribs run along x and y, which none of its edges does"
        if slab.solid_at_columns and not any(
            slab.replace(solid_zones=()).solid_outlines(model.columns_at(level))
            for level in model.levels_of(slab)
        ):
            yield f"{slab.label}: it has solid_at_columns, but no column reaches it"


def _cases(model: Model, loaded: Collection[str]) -> Iterator[str]:
    for name, case in model.cases.items():
        if name not in loaded and not (case.self_weight or case.wind):
            yield f'case "{name}": it has no load'
        if case.wind and not 20 <= case.wind.v0 <= 70:
            yield f'case "{name}": v0 = {case.wind.v0:g} m/s is implausible'
        if case.wind and not 0.4 <= case.wind.ca <= 2.5:
            yield f'case "{name}": ca = {case.wind.ca:g} is implausible'
        occupancy = case.occupancy or model.design.occupancy
        if model.design.combinations and case.kind == "live" and not occupancy:
            yield f'case "{name}": it has no occupancy, so is combined as "residential"'


def _loads(model: Model) -> Iterator[str]:
    for index, load in enumerate(model.loads):
        label = model.load_label(index)
        if abs(load.area or 0) >= 500:
            yield f"{label}: area = {load.area:g} kN/m² is implausible"
    for index, reason in missed_loads(model):
        yield f"{model.load_label(index)}: {reason}"


def _overlaps(model: Model) -> Iterator[str]:
    for slab in model.slabs:
        whole = polygon_of(slab.shape).buffer(model.tolerance)
        for number, opening in enumerate(slab.openings, 1):
            if not whole.covers(polygon_of(opening)):
                yield f"{slab.label}: opening {number} reaches outside the slab"
    axes = [shapely.LineString(beam.path) for beam in model.beams]
    for (first, a), (second, b) in combinations(zip(model.beams, axes, strict=True), 2):
        if a.dwithin(b, model.tolerance) and {*model.levels_of(first)} & {*model.levels_of(second)}:
            shared = a & b.buffer(model.tolerance)
            if shared.length > 40 * model.tolerance:
                yield (
                    f"{second.label}: it runs along {first.label} for {shared.length:.2f} m around "
                    f"{show(shared.centroid.coords[0])}, and both count"
                )
