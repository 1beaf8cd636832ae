"""The title page: whether the design passes, and everything that qualifies that."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from platefem.design.basis.forces import listed
from platefem.design.run import Reinforcement
from platefem.reporting import design_verdict
from platefem.reporting.report.blocks import Table, Tone, Words
from platefem.reporting.report.sections.building import drift_checks
from platefem.reporting.report.subject import Subject


class Verdict(NamedTuple):
    text: str
    tone: Tone
    details: Sequence[str] = ()
    fails: bool = False  # whether the command then exits with 1


def verdicts(subject: Subject) -> Iterator[Verdict]:
    """They are of the whole model, whatever part of it is reported."""
    if subject.design:
        yield from design_verdicts(subject.design)
    if subject.study is not None and subject.request.tolerance and subject.study.unmet:
        text = f"FAILED: the tolerance of {100 * subject.study.tolerance:g} % is not met."
        yield Verdict(text, "bad", fails=True)
    if subject.adaptation and not subject.adaptation.met:
        yield Verdict("FAILED: the target for the mesh error is not met.", "bad", fails=True)
    exceeded = [check.case for check in drift_checks(subject) if not check.holds]
    if exceeded and not subject.design:  # a design checks the drift itself
        yield Verdict(f"The drift under {listed(exceeded)} exceeds the limit of NBR 6118.", "bad")
    if subject.warnings:
        text = f"Warnings: {len(subject.warnings)}. Read them before using these results."
        yield Verdict(text, "warn", design_verdict.first_warnings(subject.warnings))
    if subject.unfactored_note:
        yield Verdict(subject.unfactored_note, "warn")
    if subject.design:
        states = design_verdict.limit_states(subject.design)
        yield Verdict("Limit states of the combinations", "note", states)
    else:
        yield Verdict("This is an analysis only: no member was designed.", "note")


def design_verdicts(design: Reinforcement) -> Iterator[Verdict]:
    text = f"{design_verdict.outcome(design, 'design checks')}."
    tone: Tone = "good" if design.passed else "bad"
    yield Verdict(text, tone, design_verdict.failed_rules(design), not design.passed)
    if design.conditions:
        text = f"Conditions that the checks depend on: {len(design.conditions):,}."
        yield Verdict(text, "warn", design_verdict.condition_rules(design))
    if design.not_checked or design.unreinforced:
        bare = len({(member.kind, member.name) for member in design.unreinforced})
        text = f"Items not checked: {len(design.not_checked):,}."
        text += f" Members without bars: {bare:,}." * bool(bare)
        yield Verdict(text, "warn", [*filter(None, [design_verdict.unchecked_rules(design)])])


def verdict_sheet(subject: Subject) -> Table:
    """The title page again, for a reader who has only the workbook."""
    rows = [
        row
        for each in verdicts(subject)
        for row in ((Words(each.text), ""), *(("", Words(detail)) for detail in each.details))
    ]
    return Table("Verdict", ("Verdict", "Remarks"), rows, ())
