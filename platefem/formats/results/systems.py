"""A comparison of floor systems as a JSON document and as CSV tables."""

from dataclasses import asdict
from pathlib import Path
from typing import Any, NamedTuple

from platefem.design.checks import Check
from platefem.design.systems.run import NOT_CHECKED, Choice, SystemComparison, Trial
from platefem.formats.results.document import FORMAT, json_text
from platefem.formats.results.studies import csv_bytes


class Quantity(NamedTuple):
    """As people read it: `factor` times the value in kN and m."""

    label: str
    unit: str
    factor: float
    places: int


QUANTITIES = {
    "depth": Quantity("depth", "cm", 100, 1),
    "concrete": Quantity("concrete", "m³/m²", 1, 3),
    "steel": Quantity("steel", "kg/m²", 1, 1),
    "bottom_steel": Quantity("bottom bars", "cm²/m", 1e4, 2),
    "formwork": Quantity("formwork", "m²/m²", 1, 2),
    "weight": Quantity("weight", "kN/m²", 1, 2),
    "deflection": Quantity("deflection", "mm", 1000, 1),
}


def value_of(choice: Choice, key: str) -> float | None:
    if not choice.slab:
        return None
    return choice.depth if key == "depth" else float(getattr(choice.slab, key))


def shown_value(choice: Choice, key: str) -> float | None:
    value = value_of(choice, key)
    return None if value is None else round(QUANTITIES[key].factor * value, 6)


def systems_document(comparison: SystemComparison) -> dict[str, Any]:
    given = asdict(comparison.conditions)
    concrete = given.pop("concrete")
    return {
        "format": FORMAT,
        "conditions": given | concrete,
        "passes": comparison.passes,
        "panels": [
            {"lx": lx, "ly": ly, "systems": {name: _choice(own) for name, own in each.items()}}
            for (lx, ly), each in comparison.panels.items()
        ],
        "not_checked": list(NOT_CHECKED),
        "warnings": comparison.conditions.cautions,
    }


def write_system_tables(comparison: SystemComparison, folder: Path) -> None:
    summary, checks = [], []
    for own in comparison.choices:
        head = {"lx [m]": own.lx, "ly [m]": own.ly, "system": own.system}
        values = {f"{q.label} [{q.unit}]": shown_value(own, key) for key, q in QUANTITIES.items()}
        form = own.slab.form.name if own.slab else "none passes"
        summary.append(head | {"form": form, **values, "governed by": governed_by(own)})
        for trial in filter(None, (own.slab, own.nearest)):
            named = head | {"form": trial.form.name, "chosen": trial is own.slab}
            checks += [named | _check(check) for check in trial.checks]
    (folder / "systems.csv").write_bytes(csv_bytes(summary))
    (folder / "systems-checks.csv").write_bytes(csv_bytes(checks))
    (folder / "systems.json").write_text(json_text(systems_document(comparison)), encoding="utf-8")


def governed_by(choice: Choice) -> str:
    return choice.governing.rule if choice.governing else "shallowest form"


def _choice(choice: Choice) -> dict[str, Any]:
    slab, nearest = choice.slab, choice.nearest
    section = slab.form.section if slab else None
    return {
        "passes": slab is not None,
        "form": slab.form.name if slab else None,
        "section": section.model_dump(exclude_defaults=True) if section else None,
        **{key: value_of(choice, key) for key in QUANTITIES},
        "governed_by": governed_by(choice),
        "nearest": _rejected(nearest) if nearest else None,
        "checks": [_check(check) for check in slab.checks] if slab else [],
        "rejected": [_rejected(trial) for trial in choice.rejected],
    }


def _rejected(trial: Trial) -> dict[str, Any]:
    return {"form": trial.form.name, "depth": trial.form.depth, "fails": _check(trial.worst)}


def _check(check: Check) -> dict[str, Any]:
    keys = ("rule", "clause", "place", "combination", "demand", "capacity", "unit", "utilisation")
    return {key: getattr(check, key) for key in (*keys, "holds", "inputs", "note")}
