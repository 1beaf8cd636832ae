"""The outcome of a run as rows of text, as a JSON document and as a Markdown page."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Any

from platefem.validation.problem import Check, Tolerance
from platefem.validation.run import Outcome, Verdict, agreements, disagreements, pin_kind, tally

_INTRODUCTION = """\
# Validation

Published problems, solved again. `platefem validate --markdown docs/validation.md` writes this page
from the files in [validation/](../validation/README.md), and the tests run every one of them.

The difference is ours less the reference, or less SAP2000's value where there is no other. Every
SAP2000 value is second-hand, from the source named with it.

| Result | Meaning |
|---|---|
| pass | It agrees with a published figure, from the published data. |
| pass, fitted | It agrees, but an input that the source omits or misprints was chosen to match. |
| pass, recomputed | It agrees with a reference that we worked out from theory, or corrected. |
| disagrees | It differs for a stated reason, and fails if it leaves the value it is pinned to. |
| shown only | It is compared but not judged. |

A derived pin follows from the reason. A recorded pin is only our own result: it catches a change,
and is no evidence that the result is right.
"""
_WORDS = {"pass": "pass", "disagrees": "disagrees", "shown": "shown only", "fail": "FAIL"}
_PINS = {
    "derived": "pinned to a derived value",
    "recorded": "pinned to our own result",
    "unpinned": "not pinned",
}
_COUNTS = ("Pass", "Pass, fitted", "Pass, recomputed", "Disagrees", "Shown", "Fail")


def summary(outcomes: Sequence[Outcome]) -> str:
    counts, passed = tally(outcomes), agreements(outcomes)
    pins = ", ".join(f"{n} {_PINS[kind]}" for kind, n in disagreements(outcomes).items() if n)
    return (
        f"Problems: {len(outcomes)}. Checks: {sum(counts.values())}.\n"
        f"Passed: {passed['published']} as published, {passed['fitted']} with fitted inputs, "
        f"{passed['recomputed']} against recomputed references.\n"
        f"Known disagreements: {counts['disagrees']}{f' ({pins})' if pins else ''}.\n"
        f"Shown only: {counts['shown']}. Failed: {counts['fail']}."
    )


def rows(outcome: Outcome) -> tuple[list[list[str]], list[str]]:
    """The table under its heading, without empty columns, and its numbered remarks."""
    remarks = list(dict.fromkeys(filter(None, map(_remark, outcome.verdicts))))
    cells = [_cells(verdict, remarks) for verdict in outcome.verdicts]
    used = [heading for heading in cells[0] if any(row[heading] for row in cells)]
    table = [used, *([row[heading] for heading in used] for row in cells)]
    return table, [f"({number}) {remark}" for number, remark in enumerate(remarks, 1)]


def _remark(verdict: Verdict) -> str:
    return " ".join(filter(None, (verdict.remark, _basis(verdict.check))))


def _basis(check: Check) -> str:
    if not check.is_disagreement:
        return ""
    if check.pin is None:
        return "It has no pin, so any other value would be accepted too."
    return f"Pin: {check.pin.derivation or 'only a record of our own result.'}"


def _pin(check: Check) -> str:
    return f"{check.pin.value:.7g} ({check.pin.tolerance})" if check.pin else ""


def _cells(verdict: Verdict, remarks: list[str]) -> dict[str, str]:
    check, value = verdict.check, verdict.value
    beside = ""
    if check.reference is not None and check.sap2000 is not None:
        beside = _difference(value, check.sap2000, check.sap2000_tolerance)
        beside += f" (of {check.sap2000_tolerance})" if check.sap2000_tolerance else ""
    mark = f" ({remarks.index(remark) + 1})" if (remark := _remark(verdict)) else ""
    if verdict.status == "pass" and check.evidence != "published":
        mark = f", {check.evidence}{mark}"
    return {
        "Quantity": check.name,
        "Reference": "" if check.reference is None else f"{check.reference:.7g}",
        "Ours": "none" if value is None else f"{value:.5g}",
        "SAP2000": "" if check.sap2000 is None else f"{check.sap2000:.7g}",
        "Difference": _difference(value, check.expected, check.tolerance),
        "Tolerance": "" if check.shown else str(check.tolerance),
        "From SAP2000": beside,
        "Pin": _pin(check),
        "Result": _WORDS[verdict.status] + mark,
    }


def _difference(value: float | None, expected: float, allowed: Tolerance | None) -> str:
    if value is None:
        return ""
    if not expected or (allowed and not allowed.relative):
        return f"{value - expected:+.2g}"
    digits = 4 if allowed and allowed.amount < 1e-3 else 2
    return f"{100 * (value / expected - 1):+z.{digits}f}%"


def document(outcomes: Sequence[Outcome]) -> dict[str, Any]:
    problems = [
        {"name": outcome.name}
        | outcome.problem.model_dump(include={"title", "group", "source", "note"})
        | {"passed": not outcome.failures, "checks": [_record(each) for each in outcome.verdicts]}
        for outcome in outcomes
    ]
    counts = tally(outcomes)
    return {
        "format": 1,
        "passed": not counts["fail"],
        "counts": counts,
        "agreements": agreements(outcomes),
        "disagreements": disagreements(outcomes),
        "problems": problems,
    }


def _record(verdict: Verdict) -> dict[str, Any]:
    check, value = verdict.check, verdict.value
    allowed, beside = None if check.shown else check.tolerance, check.sap2000_tolerance
    pin = check.pin and {
        "value": check.pin.value,
        "tolerance": check.pin.tolerance.around(check.pin.value),
        "kind": pin_kind(check),
        "derivation": check.pin.derivation,
    }
    return {
        "label": check.name,
        "reference": check.reference,
        "value": value,
        "sap2000": check.sap2000,
        "difference": None if value is None else value - check.expected,
        "tolerance": allowed.around(check.expected) if allowed else None,
        "sap2000_tolerance": beside.around(check.sap2000 or 0) if beside else None,
        "status": verdict.status,
        "remark": verdict.remark,
        "evidence": check.evidence,
        "pin": pin,
    }


def markdown(outcomes: Sequence[Outcome]) -> str:
    return "\n".join(_page(outcomes)).rstrip() + "\n"


def _page(outcomes: Sequence[Outcome]) -> Iterator[str]:
    groups = {name: list(some) for name, some in groupby(outcomes, lambda each: each.problem.group)}
    yield from (_INTRODUCTION, summary(outcomes), "")
    counts = [[name, len(some), *_counts(some)] for name, some in groups.items()]
    yield from _table([["Group", "Problems", *_COUNTS], *counts])
    known = [row for outcome in outcomes for row in _known(outcome)]
    if known:
        yield from ("## Known disagreements", "")
        yield from _table([["Problem", "Quantity", "Pin", "Reason"], *known])
    for name, some in groups.items():
        yield from (f"## {_text(name[0].upper() + name[1:])}", "")
        for outcome in some:
            problem, (table, remarks) = outcome.problem, rows(outcome)
            yield from (f"### {_text(problem.title)}", "")
            code = outcome.name.replace("`", "'")
            yield from (f"`{code}`. Source: {_text(problem.source)}", "")
            yield from (_text(problem.note), "") if problem.note else ()
            yield from _table(table)
            for remark in remarks:
                yield from (_text(remark), "")


def _counts(outcomes: Sequence[Outcome]) -> list[int]:
    others = [count for status, count in tally(outcomes).items() if status != "pass"]
    return [*agreements(outcomes).values(), *others]


def _known(outcome: Outcome) -> Iterator[list[str]]:
    """A row for each run of disagreements with one reason."""
    known = (verdict for verdict in outcome.verdicts if verdict.status == "disagrees")
    for reason, same in groupby(known, _remark):
        checks = [verdict.check for verdict in same]
        names, pins = (check.name for check in checks), filter(None, map(_pin, checks))
        yield [outcome.name, "; ".join(names), "; ".join(pins), reason]


def _table(table: Sequence[Sequence[object]]) -> Iterator[str]:
    lines = ["| " + " | ".join(_text(str(cell)) for cell in row) + " |" for row in table]
    yield from (lines[0], "|---" * len(table[0]) + "|", *lines[1:], "")


def _text(words: str) -> str:
    return re.sub(r"([\\`*_\[\]<>|&$#])", r"\\\1", " ".join(words.split()))
