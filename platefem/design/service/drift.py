"""Sway under the wind of the frequent combination (table 13.3)."""

import math
from collections.abc import Iterator

from platefem.analysis.results.records import Results
from platefem.codes.nbr6118.combinations import PSI
from platefem.codes.nbr6118.service import DRIFT_RATIO, STOREY_DRIFT_RATIO
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Finding, NotChecked
from platefem.meshing.mesh import Owner

DRIFT, STOREY_DRIFT = "lateral drift", "storey drift"
_BUILDING = Owner("building", "whole")


def drift_checks(basis: Basis) -> Iterator[Finding]:
    model, results = basis.model, basis.forces
    winds = _frequent_winds(basis)
    if not winds:
        if len(model.floors) > 1:
            yield NotChecked(_BUILDING, DRIFT, 'there is no case of kind "wind"')
        return
    if not isinstance(results, Results):
        yield NotChecked(_BUILDING, DRIFT, "the hand procedure gives no sway")
        return
    if len(model.levels) < 2:
        yield NotChecked(_BUILDING, DRIFT, "the model has no storeys: give it [levels]")
        return
    for case in dict.fromkeys(case for row in winds.values() for case in row):
        if case not in results.sway:
            yield NotChecked(_BUILDING, DRIFT, f'case "{case}" has no net horizontal load')
    moved = {
        name: pushing
        for name, row in winds.items()
        if (pushing := [(f, results.sway[c].storeys) for c, f in row.items() if c in results.sway])
    }
    if not moved:
        return
    levels = next(iter(moved.values()))[0][1]
    top = [level for level in levels if level in model.floors][-1]
    height = model.levels[top] - min(model.levels.values())
    sway, name = max(
        (math.hypot(sum(f * s[top].ux for f, s in own), sum(f * s[top].uy for f, s in own)), name)
        for name, own in moved.items()
    )
    yield _limited(_BUILDING, DRIFT, sway, height, DRIFT_RATIO, winds[name], top)
    for level, storey in levels.items():
        drift, name = max(
            (sum(abs(f) * s[level].drift for f, s in own), name) for name, own in moved.items()
        )
        member, ratio = Owner("storey", level, level), STOREY_DRIFT_RATIO
        yield _limited(member, STOREY_DRIFT, drift, storey.height, ratio, winds[name], level)


def _frequent_winds(basis: Basis) -> dict[str, dict[str, float]]:
    """The wind's part of each frequent combination. A wind that is in none acts with its ψ1."""
    model = basis.model
    cases = [name for name, case in model.cases.items() if case.kind == "wind"]
    found: dict[str, dict[str, float]] = {}
    for name in basis.families["frequent"]:
        factors = model.combinations.get(name, {name: 1.0})
        row = {case: factors[case] for case in cases if factors.get(case)}
        if row and row not in found.values():
            found[name] = row
    missing = [case for case in cases if not any(case in row for row in found.values())]
    return found | {f"{PSI['wind'][1]} × {case}": {case: PSI["wind"][1]} for case in missing}


def _limited(
    member: Owner,
    rule: str,
    motion: float,
    height: float,
    ratio: int,
    wind: dict[str, float],
    level: str,
) -> Check:
    """It cites no combination: the sway under gravity is no part of it."""
    acting = " + ".join(f"{factor:g} × {case}" for case, factor in wind.items())
    inputs: dict[str, float | str] = {"H [m]": height, "limit": f"H/{ratio}", "wind": acting}
    limit, note = 1000 * height / ratio, f"under {acting} alone"
    return Check(member, rule, "13.3", 1000 * motion, limit, "mm", inputs, level, note=note)
