"""The structure as it was described."""

from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from pathlib import Path

import shapely

from platefem.model import Beam, Column, Frame, Model, Shell, Slab, Support, Wall
from platefem.model.model import Member
from platefem.model.shapes import show
from platefem.reporting.plots.results.plan import plot_plan
from platefem.reporting.plots.results.views import plot_structure
from platefem.reporting.report.blocks import Blocks, Cell, Head, Picture, Row, Table, Words
from platefem.reporting.report.subject import Subject


def describe(subject: Subject) -> Blocks:
    model, mesh = subject.model, subject.results.mesh
    if is_spatial(subject):
        yield Picture("Structure and mesh.", partial(plot_structure, model, mesh=mesh))
    by_bars = subject.results.method == "grillage"
    for level in subject.drawn_floors:
        plan = partial(plot_plan, model, mesh, level, bars=by_bars)
        yield Picture(f"Plan{subject.at(level)}.", plan)
    if len(model.levels) > 1:
        yield Table("Levels", ("Level", Head("Elevation", "m", 2)), list(model.levels.items()))
    heads = [Head("fck", "MPa", -4), Head("E", "MPa", 0), Head("ν", "", -3)]
    rows = [
        (name, own.fck and own.fck / 1000, model.modulus(name) / 1000, own.nu, own.unit_weight)
        for name, own in model.materials.items()
    ]
    yield Table("Materials", ("Material", *heads, Head("Unit weight", "kN/m³", -4)), rows)
    yield from _members(model)
    rows_held = [
        (
            s.name,
            _place(s),
            _level(model, s),
            Words(s.type or ""),
            " ".join(s.fix or ()),
            _springs(s),
        )
        for s in model.supports
    ]
    note = "Springs are in kN, m and rad: for a point, a metre or a square metre."
    yield Table(
        "Supports",
        ("Support", "Place", "Level", "Type", "Restraints", "Springs"),
        rows_held,
        note=note * any(support.springs for support in model.supports),
    )


def is_spatial(subject: Subject) -> bool:
    results = subject.results
    floors = sum(placement.level is not None for placement in results.mesh.placements)
    return floors != 1 or any(m.kind in ("wall", "frame", "shell") for m in results.fields.members)


def levels_text(model: Model, levels: Sequence[str]) -> str:
    """A run of levels by its ends."""
    order = list(model.levels)
    own = [level for level in order if level in levels]
    if len(order) == 1 or not own:
        return ""
    is_run = order.index(own[-1]) - order.index(own[0]) == len(own) - 1
    return f"{own[0]} … {own[-1]}" if is_run and len(own) > 2 else ", ".join(own)


def points_text(points: Iterable[Sequence[float]]) -> Words:
    return Words(" ".join(map(show, points)))


def _members(model: Model) -> Iterator[Table]:
    def cm(name: str) -> Head:
        return Head(name, "cm", -4)

    def rest(member: Member) -> Row:
        return member.material, Words("; ".join(_remarks(member)))

    def on(member: Slab | Beam) -> str:
        return levels_text(model, model.levels_of(member))

    last, length = ("Material", "Remarks"), Head("Length", "m", 2)
    yield Table(
        "Slabs",
        ("Slab", "Levels", cm("h"), Head("Area", "m²", 2), *last),
        [(s.name, on(s), 100 * s.thickness, float(s.region().area), *rest(s)) for s in model.slabs],
    )
    yield Table(
        "Beams",
        ("Beam", "Levels", cm("b"), cm("h"), length, *last),
        [(b.name, on(b), 100 * b.b, 100 * b.h, _length(b), *rest(b)) for b in model.beams],
    )
    sizes = (cm("bx"), cm("by"), cm("Ø"), Head("Angle", "°", -4))
    yield Table(
        "Columns",
        ("Column", "Levels", Head("x", "m", 2), Head("y", "m", 2), *sizes, "Base", *last),
        [
            (c.name, levels, *c.at, *_cm(c.bx, c.by, c.diameter), c.angle or None, base, *rest(c))
            for column in model.columns
            for c, levels, base in _lifts(model, column)
        ],
    )
    yield Table(
        "Walls",
        ("Wall", "Levels", cm("Thickness"), length, "Base", *last),
        [
            (w.name, levels, 100 * w.thickness, w.length, Words(f"{w.base} base"), *rest(w))
            for w in model.walls
            for levels in [levels_text(model, model.levels_spanned(w))]
        ],
    )
    yield Table(
        "Frames",
        ("Frame", "Place", cm("b"), cm("h"), cm("Ø"), *last),
        [(f.name, _source(f), *_cm(f.b, f.h, f.diameter), *rest(f)) for f in model.frames],
    )
    yield Table(
        "Shells",
        ("Shell", "Place", cm("Thickness"), *last),
        [(s.name, _source(s), 100 * s.thickness, *rest(s)) for s in model.shells],
    )


def _cm(*sizes: float | None) -> list[float | None]:
    return [size and 100 * size for size in sizes]


def _length(beam: Beam) -> float:
    return float(shapely.LineString(beam.path).length)


def _lifts(model: Model, column: Column) -> Iterator[tuple[Column, str, Words]]:
    """Each stretch of one section."""
    spanned, changes = model.levels_spanned(column), {own.from_ for own in column.sections}
    starts = [0, *(i for i, level in enumerate(spanned[:-1]) if i and level in changes)]
    for start, end in zip(starts, [*starts[1:], len(spanned) - 1], strict=True):
        is_founded = start == 0 and spanned[0] == next(iter(model.levels))
        yield (
            model.column_under(column, spanned[end]),
            levels_text(model, spanned[start : end + 1]),
            Words(f"{column.base} base" * is_founded),
        )


def _remarks(member: Member) -> Iterator[str]:
    if isinstance(member, Slab) and (section := member.section):
        along = f" along {section.direction}" if section.direction else ""
        yield f"{section.system}{along} at {100 * section.spacing:g} cm"
        for key in ("rib_width", "topping", "ball", "hole"):
            if size := getattr(section, key):
                yield f"{key.replace('_', ' ')} {100 * size:g} cm"
        if member.solid_at_columns or member.solid_zones:
            yield "with solid zones"
    if isinstance(member, Slab | Wall | Shell) and member.openings:
        yield f"openings: {len(member.openings)}"
    if isinstance(member, Beam) and member.align == "top":
        yield "flush with the top of the slab"
    if isinstance(member, Beam | Frame):
        if member.torsion != 1:
            yield f"torsion × {member.torsion:g}"
        for end in ("start", "end"):
            if released := getattr(member.releases, end):
                yield f"{', '.join(released)} released at the {end}"
    if isinstance(member, Frame) and member.section:
        given = member.section.model_dump(exclude_none=True)
        yield from (f"{k} = {v:g} {'m²' if k[0] == 'A' else 'm⁴'}" for k, v in given.items())
    if isinstance(member, Column):
        yield from (f"{v:g} m {k}" for k in ("below", "above") if (v := getattr(member, k)))
        if member.head != "auto":
            yield f"{member.head} head"
    for key, factor in member.modifiers.model_dump().items():
        if factor != 1:
            yield f"{key} × {factor:g}"


def _source(member: Frame | Shell) -> Cell:
    if member.mesh:
        return Path(member.mesh).name + f": {member.group}" * bool(member.group)
    return points_text((member.path if isinstance(member, Frame) else member.outline) or ())


def _place(support: Support) -> Cell:
    if support.at or support.path:
        return points_text([support.at] if support.at else support.path or ())
    if support.group:
        return Words(f'group "{support.group}"')
    return Words(f'edge of "{support.edge_of}"' if support.edge_of else f'under "{support.under}"')


def _level(model: Model, support: Support) -> str:
    is_in_space = support.group or len(support.at or (support.path or [()])[0]) == 3
    return "" if is_in_space else levels_text(model, model.levels_of(support))


def _springs(support: Support) -> Words:
    return Words("; ".join(f"{dof} = {k:g}" for dof, k in (support.springs or {}).items()))
