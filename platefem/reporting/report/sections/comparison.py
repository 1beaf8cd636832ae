"""The hand tables and the grillage beside finite elements."""

from collections import defaultdict
from collections.abc import Iterator
from functools import partial

from matplotlib.figure import Figure

from platefem.classical.compare import comparison as compare
from platefem.reporting.plots.studies.comparison import comparison_charts
from platefem.reporting.report.blocks import (
    Blocks,
    Bullets,
    Cell,
    Head,
    Named,
    Paragraph,
    Picture,
    Row,
    Table,
    Value,
    Words,
)
from platefem.reporting.report.sections.forces import shown_unit
from platefem.reporting.report.subject import Subject
from platefem.reporting.terminal.comparison import most_different, widest_gaps

_MOST_ITEMS, _MOST_EXPLAINED = 6, 4
_KINDS = {
    "panel": (
        "Comparison: panels",
        "Moments are in each panel's axes. On a mesh, an edge moment is the worst over the middle "
        "half of the edge. Deflection includes that of the beams and "
        "columns, which the tables take "
        "as zero; relative deflection does not.",
    ),
    "beam": (
        "Comparison: beams",
        "The largest values in each span; moments of a downstand beam are those of the T section. "
        "On a mesh the slab carries some of the shear: do not design for the beam's shear alone.",
    ),
    "column": ("Comparison: columns", "Compression at the foot of the storey under this level."),
    "support": ("Comparison: supports", "Vertical reactions."),
}
_MARKS = "Marks: ! on the unsafe side, ? rough or incomplete."
_CHARTS = {
    "slab-moments": "Slab moments by each method.",
    "beam-forces": "Beam forces by each method.",
    "column-loads": "Column loads by each method.",
}


def comparison(subject: Subject) -> Blocks:
    if (found := subject.comparison) is None:
        return
    yield Paragraph(
        f'Under "{found.result}"{subject.at(found.level)}. A method is on the unsafe side where it '
        f"falls short of the finite elements by more than {100 * found.threshold:g} %."
    )
    tally = [
        (Words(m), sum(m in r.values for r in found.rows), sum(m in r.unsafe for r in found.rows))
        for m in found.methods
    ]
    yield Table("Values on the unsafe side", ("Method", "Values", "Unsafe side"), tally)
    for kind, (title, note) in _KINDS.items():
        if rows := [row for row in found.rows if row.key.kind == kind]:
            most = _MOST_ITEMS * (1 if kind in ("panel", "beam") else 3)
            kept = {row.key for row in most_different(found, rows, most)}
            yield Table(
                title,
                _heads(found),
                [_side_by_side(found, row) for row in rows],
                [index for index, row in enumerate(rows) if row.key in kept],
                note=f"{note} {_MARKS}",
            )
    for stem, figure in comparison_charts(found):
        if stem in _CHARTS:
            yield Picture(_CHARTS[stem], partial(_drawn, figure))
    yield from _steps(found)
    alike = defaultdict(list)
    for item, methods in found.untreated.items():
        alike[item.kind, ", ".join(methods), item.reason].append(item.name)
    left: list[Row] = [
        (Words(kind), _members(kind, names), Words(methods), Words(reason))
        for (kind, methods, reason), names in alike.items()
    ]
    left += [(None, None, Words(method), Words(why)) for method, why in found.refused.items()]
    yield Table("Not treated", ("Type", "Members", "Method", "Reason"), left)


def _members(kind: str, names: list[str]) -> str:
    """A load may be known by its origin, as in 'from slab "L1"', which is translated."""
    return (Named if kind == "load" else str)(", ".join(names))


def _drawn(figure: Figure) -> Figure:
    return figure


def _heads(found: compare.Comparison) -> list[Head | str]:
    values = [Head(name, decimals=2) for name in ("fem", "finer mesh", *found.methods)]
    shares = [Head(f"Δ {method}", "%", on_page=False) for method in found.methods]
    flags = [Head(name, on_page=False) for name in ("Unsafe side", "Rough or incomplete")]
    return ["Item", "Quantity", "Unit", *values, *shares, *flags]


def _names(row: compare.Row) -> Row:
    return Named(row.key.item), Words(row.key.quantity), shown_unit(row.key.unit)[0]


def _side_by_side(found: compare.Comparison, row: compare.Row) -> Row:
    scale = shown_unit(row.key.unit)[1]
    values = {"fem": row.fem, "finer": row.finer} | {m: row.values.get(m) for m in found.methods}
    marks = {m: "!" * (m in row.unsafe) + "?" * (m in row.doubtful) for m in values}

    def methods(names: tuple[str, ...]) -> Cell:
        return Words("all" if len(names) == len(found.methods) > 1 else ", ".join(names))

    return (
        *_names(row),
        *(None if v is None else Value(scale * float(v), mark=marks[m]) for m, v in values.items()),
        *map(row.differences.get, found.methods),
        methods(row.unsafe),
        methods(row.doubtful),
    )


def _steps(found: compare.Comparison) -> Iterator[Table | Bullets]:
    if not (explanation := found.explanation):
        return
    widest = {
        r.key for kind in ("panel", "beam") for r in widest_gaps(found, kind, _MOST_EXPLAINED)
    }
    explained = [row for row in found.rows if row.key in explanation.steps]
    effects = list(dict.fromkeys(e for row in explained for e in explanation.steps[row.key]))
    rows = [
        (*_names(row), *(None if value is None else scale * float(value) for value in values))
        for row in explained
        for scale, steps in [(shown_unit(row.key.unit)[1], explanation.steps[row.key])]
        for values in [(row.values[explanation.method], *map(steps.get, effects), row.fem)]
    ]
    numbered = [Head(f"({number})", decimals=2) for number in range(1, len(effects) + 1)]
    ends = [Head(name, decimals=2) for name in (explanation.method, "fem")]
    yield Table(
        "The gap, effect by effect",
        ("Item", "Quantity", "Unit", ends[0], *numbered, ends[1]),
        rows,
        [index for index, row in enumerate(explained) if row.key in widest],
        note="The steps add up exactly, but their shares depend on their order.",
    )
    key = [(f"({number})", Words(effect)) for number, effect in enumerate(effects, 1)]
    yield Table("Effects", ("Step", "Effect"), key)
    if explanation.notes:
        yield Bullets(explanation.notes)
