"""Cases, loads, combinations and envelopes."""

from collections.abc import Iterator

from platefem.model import Load
from platefem.model.supports import DOFS
from platefem.reporting.design_verdict import written_out
from platefem.reporting.report.blocks import Blocks, Cell, Head, Row, Table, Words
from platefem.reporting.report.sections.model import levels_text, points_text
from platefem.reporting.report.subject import Subject

_MOST_FACTOR_COLUMNS = 10
_PER = {"area": "/m²", "line": "/m", "point": ""}


def loads(subject: Subject) -> Blocks:
    model = subject.model
    if not model.cases:
        return
    totals = [Head(f"Σ f{axis}", "kN", 2) for axis in "xyz"]
    cases = [
        (
            name,
            Words(case.kind or ""),
            Words(case.occupancy or ""),
            Words("yes" if case.self_weight else "no"),
            *subject.results[name].applied.tolist(),
        )
        for name, case in model.cases.items()
    ]
    yield Table("Load cases", ("Case", "Type", "Occupancy", "Self-weight", *totals), cases)
    yield Table(
        "Loads",
        ("Case", "Name", "Levels", "Place", "Direction", Head("Value", decimals=-5), "Unit"),
        [
            (load.case, load.name, levels_text(model, model.levels_of(load)), _place(load), *size)
            for load in model.loads
            for size in _sizes(load)
        ],
    )
    yield from combinations(subject)
    yield envelopes(subject)


def envelopes(subject: Subject) -> Table:
    rows = [
        (subject.envelope_cell(name), ", ".join(members))
        for name, members in subject.source.envelopes.items()
    ]
    return Table("Envelopes", ("Envelope", "Results"), rows)


def combinations(subject: Subject) -> Iterator[Table]:
    """The first has a column for each case, or where they are too many, a row for each factor."""
    cases, factors = subject.cases, subject.combinations
    sway, whole = Head("0.95 γz", decimals=3), range(len(factors))
    if len(cases) <= _MOST_FACTOR_COLUMNS:
        heads = [Head(case, decimals=-4, is_name=True) for case in cases]
        rows: list[Row] = [
            (name, *map(own.get, cases), subject.sway_factors.get(name))
            for name, own in factors.items()
        ]
        yield Table("Combinations", ("Combination", *heads, sway), rows, whole)
        return
    rows = [(name, *pair) for name in factors for pair in factors[name].items()]
    yield Table("Combinations", ("Combination", "Case", Head("Factor", decimals=-4)), rows, ())
    rows = [
        (name, Words(written_out(own)), subject.sway_factors.get(name))
        for name, own in factors.items()
    ]
    yield Table("Combinations written out", ("Combination", "Loads", sway), rows, whole)


def _place(load: Load) -> Cell:
    if load.support or load.group:
        return load.support or Words(f'group "{load.group}"')
    on = ", ".join(load.on or ())
    if points := [load.at] if load.at else load.path or load.outline:
        return Words(f'on "{on}": ' * bool(on) + points_text(points))
    return on or Words("all slabs")


def _sizes(load: Load) -> Iterator[Row]:
    if load.displacement is not None:
        for dof in (dof for dof in DOFS if dof in load.displacement):
            yield dof, 1000 * load.displacement[dof], "mm" if dof[0] == "u" else "mrad"
        return
    per = _PER[load.kind]
    if (downward := getattr(load, load.kind)) is not None:
        yield Words("downward"), downward, f"kN{per}"
    if load.pressure is not None:
        yield Words("normal pressure"), load.pressure, "kN/m²"
    force = load.force or load.line_force or load.area_force
    for letter, unit, vector in (
        ("f", "kN", force),
        ("m", "kN·m", load.moment or load.line_moment),
    ):
        for axis, value in zip("xyz", vector or (), strict=False):
            if value:
                yield letter + axis, value, unit + per
