"""What NBR 6118 asks of this model that no rule here checks, in the order of its chapters."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import shapely

from platefem.codes.nbr6118.anchorage import STOCK_LENGTH
from platefem.codes.nbr6118.combinations import may_skip_patterns
from platefem.codes.nbr6118.durability import greatest_water_cement
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.basis.global_sway import BUILDING
from platefem.design.checks import NotChecked
from platefem.model import Load, Model, Slab
from platefem.model.shapes import polygon_of

_Entries = Iterator[tuple[str, str]]  # a rule and a reason
_TALL = 50.0  # m: about where a concrete building's period passes the 1 s of NBR 6123
_ECCENTRICITY = 0.075


def not_covered(basis: Basis, bars: Sequence[BarGroup]) -> Iterator[NotChecked]:
    """Each once, for the whole building, and only where it applies."""
    model = basis.model
    entries = (
        *basis.left_out.items(),
        *_materials(basis, bars),
        *_actions(model),
        *_wind(model),
        *_patterns(model),
        *_service(model),
        *_details(model),
    )
    return (NotChecked(BUILDING, rule, reason) for rule, reason in entries)


def _materials(basis: Basis, bars: Sequence[BarGroup]) -> _Entries:
    ratio = greatest_water_cement(basis.exposure)
    yield "concrete mix", f"table 7.1 allows a water/cement ratio of at most {ratio:.2f}"
    if any(
        group.role == "main" or (group.longest or group.length) > STOCK_LENGTH for group in bars
    ):
        yield (
            "laps",
            "their length is allowed for, but not the share lapped at one section or their "
            "transverse steel (clause 9.5.2)",
        )
    yield "fire", "sizes and covers are not checked against NBR 15200"


def _actions(model: Model) -> _Entries:
    cases = model.cases.values()
    if not any(case.self_weight for case in cases):
        yield "self weight", "no case has self_weight = true, so the loads must include it"
    if model.slabs and not any(case.kind == "live" for case in cases):
        yield "live load", 'no case is of kind "live", and NBR 6120 sets one for every floor'
    yield (
        "temperature and shrinkage",
        "the forces from restraining them are left out (clauses 11.3.3.1 and 11.4.2.1)",
    )
    yield (
        "construction stages",
        "the structure is loaded whole and at full strength, with no props (clause 11.4.1.4)",
    )
    if len(model.levels) > 1:
        yield "exceptional actions", "earthquake (NBR 15421) and impact are left out (clause 11.5)"
        if model.slabs_at(model.floors[-1]):
            yield "ponding", "rain that gathers on a sagging roof is left out (clause 11.4.1.3)"
    if any(support.springs for support in model.supports) or model.columns or model.walls:
        yield (
            "foundations",
            "footings, piles, the soil's strength and its settlement are left to NBR 6122; a "
            "column in the ground needs 45 mm of cover",
        )
    if any(support.type or support.fix for support in model.supports):
        yield "supports", "what they stand for is taken as rigid, and is not designed"


def _wind(model: Model) -> _Entries:
    cases = [case for case in model.cases.values() if case.kind == "wind"]
    if not cases:
        if model.columns or model.walls:
            yield "wind", 'no case is of kind "wind", which clause 11.4.1.2 requires'
        return
    offsets: dict[float, list[float]] = {}
    for wind in (case.wind for case in cases if case.wind):
        offsets.setdefault(round(wind.direction, 3) % 360, []).append(wind.eccentricity)
    if not offsets or any(min(max(own), -min(own)) < _ECCENTRICITY for own in offsets.values()):
        yield (
            "wind eccentricity",
            "NBR 6123 moves the drag to each side by 0.075 of the facade, or 0.15 among "
            "neighbours; give each direction a case for each side",
        )
    rows = model.combinations.values()
    senses = {
        ((case.wind.direction % 360 if case.wind else name), row[name] > 0)
        for name, case in model.cases.items()
        for row in rows
        if case.kind == "wind" and row.get(name)
    }
    if len(senses) < 4:
        yield "wind directions", "the combinations have the wind from fewer than four sides"
    if model.bounds[1][2] - min(model.levels.values()) > _TALL:
        yield "dynamic wind", "NBR 6123 asks for gust response and comfort over a period of 1 s"


def _patterns(model: Model) -> _Entries:
    loads = [load for load in model.loads if model.cases[load.case].kind == "live"]
    is_on_edges = all(support.edge_of for support in model.supports)
    is_one_panel = len(model.members) == len(model.slabs) == 1 and is_on_edges
    is_one_span = len(model.members) == len(model.beams) == 1 and _ends_alone_are_held(model)
    if not loads or is_one_panel or is_one_span or not (model.slabs or model.beams):
        return
    advice = "give each bay a live case of its own (clause 14.6.6.3)"
    if len({load.case for load in loads}) > 1:
        advice = "only those that the live cases make up are covered (clause 14.6.6.3)"
    pairs = [
        pair
        for level in model.levels
        for slab in model.slabs_at(level)
        for pair in _live_and_total(model, slab, level)
        if not may_skip_patterns(*pair, model.design.edition)
    ]
    if pairs:
        live, total = max(pairs)
        size = f"a live load of {live:.3g} kN/m² in a total of {total:.3g}"
        yield "load patterns", f"{size} is too much to leave them out; {advice}"
    elif any(load.kind in ("line", "point") or not model.slabs for load in loads):
        yield (
            "load patterns",
            f"live line and point loads act only as their cases have them; {advice}",
        )


def _ends_alone_are_held(model: Model) -> bool:
    path = model.beams[0].path
    return all(each.at and each.at[:2] in (path[0], path[-1]) for each in model.supports)


def _live_and_total(model: Model, slab: Slab, level: str) -> list[tuple[float, float]]:
    """In kN/m², on each part of a slab that its area loads mark out."""
    region = slab.region()
    loads = [
        load
        for load in model.loads
        if load.kind == "area" and level in model.levels_of(load)
        if slab.name in (load.on or [slab.name]) and model.cases[load.case].kind != "wind"
    ]
    shapes = np.array([region, *(_shape(load, region) for load in loads)])
    faces = shapely.get_parts(shapely.polygonize([shapely.union_all(shapely.boundary(shapes))]))
    spots = shapely.point_on_surface(faces[shapely.area(faces) > 0.01])
    sizes = np.array([0, *(-load.intensity[2] + abs(load.pressure or 0) for load in loads)])
    is_live = np.array([False, *(model.cases[load.case].kind == "live" for load in loads)])
    acting = shapely.intersects(shapes, spots[shapely.intersects(region, spots), None])
    weight = slab.weight(model.materials[slab.material].unit_weight) * slab.modifiers.weight
    weight *= any(case.self_weight for case in model.cases.values())
    live, permanent = acting @ (abs(sizes) * is_live), acting @ (sizes * ~is_live) + weight
    return list(zip(live.tolist(), (live + permanent).tolist(), strict=True))


def _shape(load: Load, region: Any) -> Any:
    return shapely.Polygon(load.outline) if load.outline else region


def _service(model: Model) -> _Entries:
    permanent = (load for load in model.loads if model.cases[load.case].kind == "permanent")
    if (model.slabs or model.beams) and any(
        load.kind == "line" and load.intensity[2] < 0 for load in permanent
    ):
        yield (
            "deflection under masonry",
            "if the permanent line loads are walls, table 13.3 allows l/500 and 10 mm after "
            "they are built",
        )
    elif model.slabs:
        yield (
            "deflection under finishes",
            "table 13.3 has tighter limits for any masonry, partitions and ceilings",
        )
    uses = {
        case.occupancy or model.design.occupancy
        for case in model.cases.values()
        if case.kind == "live"
    }
    if "storage" in uses or model.design.floor_use in ("gym", "dance", "footbridge"):
        yield "fatigue", "vehicles, machines or rhythmic crowds may call for clause 23.5"


def _details(model: Model) -> _Entries:
    if any(slab.openings for slab in model.slabs):
        yield (
            "trimming of openings",
            "the bars round their edges and corners are not detailed (clauses 20.2 and 21.3)",
        )
    if any(_has_free_edge(model, level) for level in model.levels):
        yield "free edges", "the bars that close a slab's free edge are not detailed (clause 20.2)"
    if any(_has_indirect_support(model, level) for level in model.levels):
        yield (
            "suspension steel",
            "a beam meets another away from any column, and clause 18.3.6 hangs its load there",
        )
    if model.slabs and any(beam.align == "top" for beam in model.beams):
        yield "flange to web", "the steel that ties a flange to its web is left to clause 18.3.7"
    if model.beams and model.columns:
        yield "beam-column joints", "their struts and the bends of their bars are not checked"
    lowest = next(iter(model.levels))
    if any(column.sections or (column.from_ or lowest) != lowest for column in model.columns):
        yield (
            "local bearing",
            "a column starts on a floor or changes its section, where clause 21.2 applies",
        )


def _plan_supports(model: Model, level: str) -> list[Any]:
    """The columns, walls and supports under a floor, in plan."""
    found = [polygon_of(column.footprint) for column in model.columns_at(level)]
    found += [shapely.LineString(w.path).buffer(w.thickness / 2) for w in model.walls_at(level)]
    slabs = {slab.name: slab for slab in model.slabs}
    for support in (each for each in model.supports if level in model.levels_of(each)):
        if support.at:
            found.append(shapely.Point(support.at[:2]))
        elif support.path:
            found.append(shapely.LineString([point[:2] for point in support.path]))
        elif support.edge_of in slabs:
            found.append(polygon_of(slabs[support.edge_of].shape).boundary)
    return found


def _has_free_edge(model: Model, level: str) -> bool:
    slabs = [slab.region().buffer(model.tolerance) for slab in model.slabs_at(level)]
    if not slabs:
        return False
    beams = [shapely.LineString(beam.path).buffer(beam.b / 2) for beam in model.beams_at(level)]
    held = shapely.union_all(shapely.buffer([*beams, *_plan_supports(model, level)], 0.05))
    return bool(shapely.union_all(slabs).boundary.difference(held).length > 0.1)


def _has_indirect_support(model: Model, level: str) -> bool:
    """Whether two beams cross, or one ends along another, with nothing under them."""
    lines = np.array([shapely.LineString(beam.path) for beam in model.beams_at(level)], object)
    first, second = shapely.STRtree(lines).query(lines, "dwithin", model.tolerance)
    first, second = lines[first[first < second]], lines[second[first < second]]
    meetings = shapely.centroid(
        shapely.get_parts(first & shapely.buffer(second, 2 * model.tolerance))
    )
    plan_supports = shapely.GeometryCollection(_plan_supports(model, level))
    return not shapely.dwithin(meetings, plan_supports, 0.05).all()
