"""The checks of NBR 6118, the steel and the quantities. What fails comes first."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import partial

from platefem.design.basis.forces import listed
from platefem.design.checks import Check
from platefem.design.quantities import KINDS
from platefem.design.run import Reinforcement
from platefem.formats.results.design import Scope, beam_owner
from platefem.meshing.mesh import Owner
from platefem.reporting.design_verdict import classed_alike, has_name, state_of
from platefem.reporting.plots.design.beam_steel import plot_beam_steel
from platefem.reporting.plots.design.interaction import plot_interaction
from platefem.reporting.plots.design.steel_maps import plot_steel_maps
from platefem.reporting.report.blocks import (
    Blocks,
    Bullets,
    Head,
    Heading,
    Named,
    Paragraph,
    Picture,
    Row,
    Table,
    Words,
)
from platefem.reporting.report.sections.loads import combinations
from platefem.reporting.report.sections.model import levels_text
from platefem.reporting.report.sections.steel import owner_cells, steel_tables
from platefem.reporting.report.sections.verdict import design_verdicts
from platefem.reporting.report.subject import Subject

_MOST_FAILURES, _DRAWN_MEMBERS = 40, 2
_HEADS = (
    Head("Type", on_page=False),
    "Member",
    "Level",
    "Check",
    "Clause",
    "Place",
    "Combination",
    Head("Demand", decimals=-4),
    Head("Capacity", decimals=-4),
    "Unit",
)


def design(subject: Subject) -> Blocks:
    if (found := subject.design) is None:
        return
    yield from (Paragraph(verdict.text, verdict.tone) for verdict in design_verdicts(found))
    # Failures are listed for the whole model, so that --level cannot hide one.
    if failures := found.failures:
        kept = dict.fromkeys([*_first_of_each_rule(failures), *range(len(failures))])
        shown = sorted(list(kept)[: max(_MOST_FAILURES, len(_first_of_each_rule(failures)))])
        yield _checks(subject, "Failed checks", failures, shown)
        yield from _remarks([failures[index] for index in _first_of_each_rule(failures)])
    yield _conditions(subject, found)
    yield _not_checked(subject, found)
    yield Heading("Basis of the design")
    yield from _basis(subject, found)
    yield Heading("Checks")
    scope = Scope(subject.levels)
    checks = sorted(
        (check for check in found.checks if scope.has(check.member)),
        key=lambda check: (check.member.kind, check.rule, -check.utilisation),
    )
    table = _checks(
        subject, "The most used check of each rule", checks, _first_of_each_rule(checks)
    )
    yield replace(table, sheet="Checks")
    yield from _remarks([c for i in _first_of_each_rule(checks) if (c := checks[i]).holds])
    yield Heading("Reinforcement")
    yield from _pictures(subject, found, scope)
    yield from steel_tables(subject, found, scope)


def _label(member: Owner) -> str:
    return member.label if member.kind in KINDS else member.kind


def _remarks(checks: Sequence[Check]) -> Iterator[Bullets]:
    if remarks := [f"{_label(c.member)}: {c.rule}: {c.note}" for c in checks if c.note]:
        yield Bullets(remarks)


def _first_of_each_rule(checks: Sequence[Check]) -> list[int]:
    first: dict[tuple[str, str], int] = {}
    for index, check in enumerate(checks):
        first.setdefault((check.member.kind, check.rule), index)
    return list(first.values())


def _checks(subject: Subject, title: str, checks: Sequence[Check], shown: list[int]) -> Table:
    rows: list[Row] = [
        (
            Words(check.member.kind),
            *owner_cells(subject, check.member),
            Words(check.rule),
            Words(check.clause) if check.clause[:1].isalpha() else check.clause,
            Named(check.place),
            check.combination,
            float(check.demand),
            float(check.capacity),
            Words(check.unit),
            float(check.utilisation),
            Words("holds" if check.holds else "FAILS"),
            Words(check.note),
        )
        for check in checks
    ]
    failed = frozenset(index for index, check in enumerate(checks) if not check.holds)
    ratio = Head("Ratio", decimals=3 if failed else 2)
    heads = (
        *_HEADS,
        ratio,
        Head("Verdict", on_page=bool(failed) and len(failed) < len(rows)),
        Head("Remarks", on_page=False),
    )
    return Table(title, heads, rows, shown, failed)


def _conditions(subject: Subject, found: Reinforcement) -> Table:
    rows = _grouped(subject, ((c.member, c.rule, c.requirement) for c in found.conditions))
    return Table("Conditions", ("Type", "Members", "Levels", "Condition", "Requirement"), rows)


def _not_checked(subject: Subject, found: Reinforcement) -> Table:
    rows = _grouped(subject, found.not_checked)
    heads = ("Type", "Members", "Levels", "Check", "Reason")
    return Table("Not checked", heads, rows, range(len(rows)))


def _grouped(subject: Subject, findings: Iterable[tuple[Owner, str, str]]) -> list[Row]:
    """A row for the members that share a rule and its text on the same levels."""
    levels: dict[tuple[str, str, str], dict[str, list[str]]] = defaultdict(
        lambda: defaultdict(list)
    )
    for member, rule, text in findings:
        levels[member.kind, rule, text][member.name * has_name(member)].append(member.level)
    names = defaultdict(list)
    for (kind, rule, text), by_name in levels.items():
        for name, own in by_name.items():
            names[kind, levels_text(subject.model, own), rule, text].append(name)
    rows: list[Row] = [
        (Words(kind), ", ".join(filter(None, own)), where, Words(rule), Words(text))
        for (kind, where, rule, text), own in names.items()
    ]
    order = {key: index for index, key in enumerate(dict.fromkeys(row[3] for row in rows))}
    return sorted(rows, key=lambda row: order[row[3]])


def _basis(subject: Subject, found: Reinforcement) -> Blocks:
    basis, model = found.basis, found.basis.model
    covers = [f"{1000 * basis.cover(is_slab):g} mm" for is_slab in (True, False)]
    exposure = ("I", "II", "III", "IV")[basis.exposure - 1]
    yield Bullets(
        [
            f"{model.design.code}, steel {model.design.steel}, exposure class {exposure}.",
            f"The cover is {covers[0]} in slabs and {covers[1]} in beams and columns.",
            *basis.assumptions,
        ]
    )
    families = [
        (Words(state_of(classing)), ", ".join(names), Words(classing.reason))
        for classing, names in classed_alike(found).items()
    ]
    yield Table("Families of combinations", ("Family", "Results", "Reason"), families)
    yield replace(next(combinations(subject)), title="Design combinations", shown=())


def _pictures(
    subject: Subject, found: Reinforcement, scope: Scope
) -> Iterator[Picture | Paragraph]:
    mapped = {steel.member.level for steel in found.slabs.steel if len(steel.cells)}
    for level in (level for level in subject.drawn_floors if level in mapped):
        caption = f"Steel required in the slabs{subject.at(level)}."
        yield Picture(caption, partial(plot_steel_maps, found, level))
    need: dict[Owner, tuple[float, float]] = defaultdict(lambda: (0.0, 0.0))
    for _, bars in found.schedule.groups:
        need[bars.member] = (0.0, need[bars.member][1] + bars.mass)
    for check in reversed(found.failures):
        need[check.member] = (check.utilisation, 0.0)
    beams = {
        beam_owner(beam): partial(plot_beam_steel, beam, found.basis.model)
        for beam in found.beams.beams
        if beam.is_designed
    }
    columns = {
        column.owner: partial(plot_interaction, column)
        for column in found.columns.columns
        if column.demands and (column.layout or column.fullest)
    }
    for plots in (beams, columns):
        owners = sorted(filter(scope.has, plots), key=need.__getitem__, reverse=True)
        for owner in owners[: subject.most(_DRAWN_MEMBERS)]:
            yield Picture(
                f"Steel of {owner.label}{subject.at(owner.level)}.", plots[owner], is_half=True
            )
    if max(len(beams), len(columns)) > subject.most(_DRAWN_MEMBERS):
        yield Paragraph(
            "The beams and columns drawn are the failed and the most "
            "reinforced. For the others use "
            "--all; for plans of the bars use platefem design --out.",
            "note",
        )
    if found.quantities.left_out:
        yield Paragraph(f"Not measured: {listed(found.quantities.left_out)}.", "note")
