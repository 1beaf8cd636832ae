"""A short account of a run: a few results one by one, or the worst of many."""

from collections import Counter
from collections.abc import Iterator, Sequence

from rich.console import RenderableType
from rich.table import Table
from rich.text import Text

from platefem.analysis.results.envelopes import REACTIONS
from platefem.analysis.results.records import Result, Results
from platefem.formats.results.tables import extremes_at, probes_at, singular_at, unit_of
from platefem.reporting.terminal.building import building_summary

_FEW_RESULTS, _MOST_ROWS, _SHORT_NAME = 2, 30, 8
_MOST_ROWS_OF_A_BUILDING = 6
# A field with no _min or _max is shown where it is largest in size. The first ranks the rows.
_SURFACE = ("nxx", "nyy", "nxy", "mxx", "myy")
_MEMBERS = {
    "slab": ("uz", "mxx_max", "mxx_min", "myy_max", "myy_min"),
    "wall": _SURFACE,
    "shell": ("uz", *_SURFACE),
    "beam": ("uz", "m_max", "m_min", "m_tee_max", "m_tee_min", "v", "t"),
    "column": ("n_min", "n_max", "m", "mh"),
    "frame": ("n_min", "n_max", "uz", "m", "mh", "v", "t"),
}
_PROBES = {"mxx": ("uz", "mxx", "myy", "mxy", "vx", "vy"), "m": ("uz", "n", "v", "m", "m_tee", "t")}

Source = tuple[str, str]  # a result and a level
Rows = dict[str, dict[Source, dict[str, float]]]
Singular = set[tuple[str, Source, str]]  # a row, the source of a value and its field

_SINGULAR = (
    "* At a singular point, this value grows as the mesh is refined; "
    "`platefem converge` gives what to use instead"
)


def design_results(results: Results) -> list[str]:
    """The combinations, and any case that is in none of them."""
    combinations = results.solution.structure.combinations
    combined = {case for factors in combinations.values() for case in factors}
    return [name for name in results if name not in combined]


def summary(
    results: Results,
    names: Sequence[str] = (),
    levels: Sequence[str] = (),
    everything: bool = False,
) -> Iterator[RenderableType]:
    """Blocks for a Rich console. `everything` gives each result its own tables, with every row."""
    model = results.model
    if model and model.title:
        yield Text("".join(c if c.isprintable() else " " for c in model.title), "bold")
    theory = f", {model.analysis.plate_theory} plates" if model else ""
    analogy, size = results.solution.structure.analogy, f"{results.mesh.size:g} m"
    method = (
        f"bar spacing {size}, {analogy.description}" if analogy else f"mesh size {size}{theory}"
    )
    yield Text(f"{results.unknowns:,} unknowns, {method}")
    if model and model.analysis.p_delta and results:
        second = "Combinations" if results.solution.structure.combinations else "Cases"
        yield Text(f"{second} include P-Delta")
    chosen = list(names or results)
    several_floors = sum(p.level is not None for p in results.mesh.placements) > 1
    most = _MOST_ROWS_OF_A_BUILDING if several_floors and not levels else _MOST_ROWS
    if everything or len(chosen) <= _FEW_RESULTS:
        groups = [[name] for name in chosen]
    else:
        groups = [list(names) or design_results(results)]
    starred: list[str] = []
    for group in groups:
        listed = ", ".join(group) if len(group) <= 6 else f"{len(group)} results"
        yield Text(f"\nWorst of {listed}" if group[1:] else f"\nResult {listed}", "bold underline")
        yield from _tables(
            [results[name] for name in group], levels, None if everything else most, starred
        )
    if starred:
        yield Text(f"\n{_SINGULAR}")
    yield from building_summary(results, names, levels, everything)
    if not chosen:
        return
    yield from _equilibrium([results[name] for name in chosen], everything)
    if analogy:
        yield Text(f"For the error of the spacing use `platefem converge --method {analogy.name}`")
    elif any(len(part.cells) for part in results.mesh.parts):
        yield _mesh_error([results[name] for name in chosen])
    if len(groups) < len(chosen):
        yield Text("\nFor one case or combination use --result NAME; for each of them, --all")
    if results.envelopes and not names:
        yield Text("For the tables of one envelope use --envelope NAME")
    if not levels and several_floors:
        yield Text("For one level use --level NAME")


def _mesh_error(group: list[Result]) -> Text:
    worst = max(group, key=lambda result: result.energy_error)
    where = f" in {worst.name}, the worst result" if group[1:] else ""
    return Text(f"Mesh error: about {100 * worst.energy_error:.1f} % in the energy norm{where}")


def _tables(
    group: list[Result], levels: Sequence[str], most: int | None, starred: list[str]
) -> Iterator[RenderableType]:
    """The rows that show a singular value are added to `starred`."""
    causes = {result.name: singular_at(result, levels) for result in group}
    for kind, fields in _MEMBERS.items():
        rows: Rows = {}
        for result in group:
            for name, by_level in extremes_at(result, kind, levels).items():
                for level, values in by_level.items():
                    rows.setdefault(name, {})[result.name, level] = values
        singular = {
            (name, (source, level), field)
            for source, found in causes.items()
            for name, by_level in found.get(f"{kind}s", {}).items()
            for level, own in by_level.items()
            for field in own
        }
        yield from _table(kind.capitalize(), rows, fields, most, singular, starred)
    reactions: Rows = {}
    probes: dict[str, Rows] = {key: {} for key in _PROBES}
    for result in group:
        for name, values in result.reactions.items():
            ends = dict.fromkeys(("fz_max", "fz_min"), values["fz"])
            reactions.setdefault(name, {})[result.name, ""] = values | ends
        for name, values in probes_at(result, levels).items():
            probes["mxx" if "mxx" in values else "m"].setdefault(name, {})[result.name, ""] = values
    vertical = ("fz_max", "fz_min") if group[1:] else ("fz",)
    yield from _table(
        "Reaction", reactions, (*vertical, *REACTIONS[:2], *REACTIONS[3:]), most, set(), starred
    )
    singular = {
        (name, (source, ""), field)
        for source, found in causes.items()
        for name, own in found["probes"].items()
        for field in own
    }
    for key, fields in _PROBES.items():
        yield from _table("Probe", probes[key], fields, most and _MOST_ROWS, singular, starred)


def _worst(found: dict[Source, dict[str, float]], field: str) -> tuple[float, Source, str] | None:
    keys = (field, f"{field}_min", f"{field}_max")
    pairs = [(row[key], source, key) for source, row in found.items() for key in keys if key in row]
    if field.endswith(("_min", "_max")):
        sign = 1 if field.endswith("_max") else -1
        return max(pairs, key=lambda pair: sign * pair[0], default=None)
    return max(pairs, key=lambda pair: abs(pair[0]), default=None)


def _table(
    title: str,
    rows: Rows,
    fields: Sequence[str],
    most: int | None,
    singular: Singular,
    starred: list[str],
) -> Iterator[RenderableType]:
    worst = {
        name: {field: pair for field in fields if (pair := _worst(found, field))}
        for name, found in rows.items()
    }
    if not worst:
        return
    size = {name: abs(next(iter(row.values()))[0]) for name, row in worst.items()}
    kept = set(sorted(worst, key=lambda name: -size[name])[:most])
    worst = {name: row for name, row in worst.items() if name in kept}
    shown = {
        field: _formatted(field, found)
        for field in fields
        if (found := {name: row[field][0] for name, row in worst.items() if field in row})
    }
    # A value that rounds to zero is governed by nothing.
    governing = {
        (name, field): worst[name][field][1]
        for field, texts in shown.items()
        for name, text in texts.items()
        if float(text)
    }
    tags, legend = _tags([s for found in rows.values() for s in found], [*governing.values()])

    table = Table(box=None, pad_edge=False, header_style="bold")
    table.add_column(Text(f"\n{title}\n"))
    columns = []
    for field, texts in shown.items():
        marks = {name: tags.get(governing.get((name, field), ("", "")), "") for name in texts}
        stars = [n for n in texts if float(texts[n]) and (n, *worst[n][field][1:]) in singular]
        starred += stars
        unit = _unit(field)[0]
        width = max(map(len, (field, unit, *texts.values())))
        table.add_column(Text(f"\n{field:>{width}}\n{unit:>{width}}"))
        columns.append(
            {
                n: Text.assemble(text.rjust(width), "*" * (n in stars), (marks[n], "dim"))
                for n, text in texts.items()
            }
        )
    for name in worst:
        table.add_row(Text(name), *(cells.get(name, Text()) for cells in columns))
    yield table
    if legend:
        yield Text(legend, "dim")
    if hidden := len(rows) - len(worst):
        yield Text(f"and {hidden} more with smaller {fields[0]}; --all lists them", "dim")


def _unit(field: str) -> tuple[str, float]:
    return ("mm", 1000) if unit_of(field) == "m" else (unit_of(field), 1)


def _formatted(field: str, values: dict[str, float]) -> dict[str, str]:
    """At least three digits of a column's largest value, unless that is mere rounding."""
    scale = _unit(field)[1]
    largest = scale * max(map(abs, values.values()))
    decimals = 1 if largest >= 100 else 2 if largest >= 1 or largest < 5e-5 else 3 + (largest < 0.1)
    return {name: f"{scale * value:z.{decimals}f}" for name, value in values.items()}


def _tags(sources: list[Source], governing: list[Source]) -> tuple[dict[Source, str], str]:
    """What to write beside a value to say where it comes from, and the legend to that."""
    varies = [len(set(part)) > 1 for part in zip(*sources, strict=True)]
    if not (any(varies) and governing):
        return {}, ""
    labels = {
        source: " @ ".join(part for part, shown in zip(source, varies, strict=True) if shown)
        for source, _ in Counter(governing).most_common()
    }
    usual = labels.pop(next(iter(labels)))
    legend = f"From {usual}" + (" unless marked" if labels else "")
    if all(len(label) <= _SHORT_NAME for label in labels.values()):
        return {source: f" {label}" for source, label in labels.items()}, legend
    entries = [f"({number}) {label}" for number, label in enumerate(labels.values(), 1)]
    lines = ["  ".join(entries[i : i + 4]) for i in range(0, len(entries), 4)]
    return {s: f" ({number})" for number, s in enumerate(labels, 1)}, "\n".join([legend, *lines])


def _equilibrium(group: list[Result], whole: bool) -> Iterator[RenderableType]:
    worst = max(group, key=lambda result: result.imbalance)
    if whole or len(group) <= 8:
        table = Table(box=None, pad_edge=False, header_style="bold")
        table.add_column("\nTotal\n")
        totals = [[*result.applied, *result.reaction] for result in group]
        labels = [f"{side} f{axis}" for side in ("load", "reaction") for axis in "xyz"]
        shown = [i for i in range(6) if i % 3 == 2 or any(abs(t[i % 3]) > 5e-3 for t in totals)]
        for i in shown:
            table.add_column(f"\n{labels[i]}\nkN", justify="right")
        for result, total in zip(group, totals, strict=True):
            table.add_row(Text(result.name), *(f"{total[i]:z.2f}" for i in shown))
        yield table
    yield Text(f"\nEquilibrium: forces and moments balance to {worst.imbalance:.0e} of the load")
