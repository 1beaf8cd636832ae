"""Run problems, and judge each value against what was published."""

import math
import multiprocessing
import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor, as_completed
from concurrent.futures.process import BrokenProcessPool
from dataclasses import dataclass
from pathlib import Path
from typing import Literal, get_args

from platefem.errors import ModelError, PlatefemError
from platefem.validation.catalogue import is_bundled, read_problem
from platefem.validation.problem import Check, Evidence, Problem, Tolerance

Status = Literal["pass", "disagrees", "shown", "fail"]
STATUSES: tuple[Status, ...] = ("pass", "disagrees", "shown", "fail")
_PROBLEMS_PER_PROCESS = 8  # fewer do not repay the imports


@dataclass(frozen=True)
class Verdict:
    check: Check
    value: float | None
    status: Status
    remark: str = ""


@dataclass(frozen=True)
class Outcome:
    name: str
    problem: Problem
    verdicts: tuple[Verdict, ...]

    @property
    def failures(self) -> list[Verdict]:
        return [verdict for verdict in self.verdicts if verdict.status == "fail"]


def tally(outcomes: Sequence[Outcome]) -> dict[str, int]:
    counts = Counter(verdict.status for outcome in outcomes for verdict in outcome.verdicts)
    return {status: counts[status] for status in STATUSES}


def agreements(outcomes: Sequence[Outcome]) -> dict[str, int]:
    """The passes, by what each was compared with."""
    counts = Counter(check.evidence for check in _checks(outcomes, "pass"))
    return {kind: counts[kind] for kind in get_args(Evidence)}


def disagreements(outcomes: Sequence[Outcome]) -> dict[str, int]:
    """The known disagreements, by what each is pinned to."""
    counts = Counter(map(pin_kind, _checks(outcomes, "disagrees")))
    return {kind: counts[kind] for kind in ("derived", "recorded", "unpinned")}


def pin_kind(check: Check) -> str:
    if check.pin is None:
        return "unpinned"
    return "derived" if check.pin.derivation else "recorded"


def _checks(outcomes: Sequence[Outcome], status: Status) -> list[Check]:
    return [each.check for own in outcomes for each in own.verdicts if each.status == status]


def judge(check: Check, value: float) -> Verdict:
    if not math.isfinite(value):
        return Verdict(check, None, "fail", "The value is not a finite number.")
    findings: list[tuple[Status, str]] = []
    if check.shown:
        findings.append(("shown", check.shown))
    elif check.tolerance:
        against = "SAP2000" if check.reference is None else "the reference"
        findings.append(_compare(value, check.expected, check.tolerance, check.disagrees, against))
    if check.sap2000_tolerance and check.sap2000 is not None:
        allowed, reason = check.sap2000_tolerance, check.sap2000_disagrees
        findings.append(_compare(value, check.sap2000, allowed, reason, "SAP2000"))
    if (pin := check.pin) and not pin.holds(value):
        findings.append(("fail", f"It is not within {pin.tolerance} of its pin, {pin.value:g}."))
    status = max((status for status, _ in findings), key=STATUSES.index)
    remarks = [*(remark for _, remark in findings), check.note]
    return Verdict(check, value, status, " ".join(filter(None, remarks)))


def _compare(
    value: float, expected: float, allowed: Tolerance, reason: str | None, against: str
) -> tuple[Status, str]:
    agrees = allowed.admits(value, expected)
    if reason and agrees:
        return "fail", f"It is listed as a disagreement, but is within {allowed} of {against}."
    if reason:
        return "disagrees", reason
    return ("pass", "") if agrees else ("fail", f"It is not within {allowed} of {against}.")


def _badness(verdict: Verdict) -> tuple[int, float]:
    check, value = verdict.check, verdict.value
    rank = STATUSES.index(verdict.status)
    if value is None or check.tolerance is None:
        return rank, math.inf
    return rank, abs(value - check.expected) / check.tolerance.around(check.expected)


def run_problem(path: Path) -> Outcome:
    """A bundled problem that cannot be solved has failed; a user's own is bad input."""
    from platefem.validation.values import Solver

    problem = read_problem(path)
    solver, verdicts = Solver(path, problem), []
    for check in problem.checks:
        rows = check.rows()
        try:
            verdicts.append(max((judge(row, solver.value(row)) for row in rows), key=_badness))
        except PlatefemError as error:
            if not is_bundled(path):
                raise ModelError(f'{path}: check "{check.name}": {error}') from None
            verdicts.append(Verdict(rows[0], None, "fail", str(error)))
    return Outcome(path.stem, problem, tuple(verdicts))


def run_problems(
    problems: Mapping[Path, Problem],
    progress: Callable[[str], None] = lambda step: None,
    jobs: int | None = None,
) -> list[Outcome]:
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    workers = min(jobs or min(cores or 1, len(problems) // _PROBLEMS_PER_PROCESS), len(problems))
    if workers < 2:
        outcomes = []
        for number, path in enumerate(problems, 1):
            progress(f"problem {number} of {len(problems)}: {path.stem}")
            outcomes.append(run_problem(path))
        return outcomes
    # Neither Gmsh nor the progress thread survives a fork.
    pool = ProcessPoolExecutor(workers, multiprocessing.get_context("spawn"))
    try:
        slow_first = sorted(problems, key=lambda path: not problems[path].slow)
        futures = {path: pool.submit(run_problem, path) for path in slow_first}
        for number, future in enumerate(as_completed(futures.values()), 1):
            progress(f"solved {number} of {len(problems)}: {future.result().name}")
        return [futures[path].result() for path in problems]
    except BrokenProcessPool:
        raise PlatefemError("a process was killed, perhaps for memory: try --jobs 1") from None
    finally:
        pool.shutdown(cancel_futures=True)
