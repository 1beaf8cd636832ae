"""Each stated value beside ours, the verdict on it, and the worst of each quantity."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from platefem.arrays import Floats
from platefem.display import Displayed
from platefem.verification.claims import Claims, Omission
from platefem.verification.limits import Limits

VERDICTS = ("differs", "too coarse", "undecided", "singular", "agrees")
_ELEMENT_SPREAD = 2.0  # another element's error on a mesh may be this many times ours
_FACTORS = (10, 100, 1e3, 1e6, 9.80665, 9.80665e-3, 4.448222, 4.448222e-3, 0.3048, 0.0254, 25.4, 12)
_FACTORS_BY_UNIT = {"rad": (1e3, 180 / np.pi), "Hz": (2 * np.pi,), "s": (2 * np.pi,)}


class Comparison(NamedTuple):
    """In kN, m and radians. `difference` is what rounding leaves, as a share of `reference`."""

    file: str
    table: str
    line: int
    result: str
    place: str
    quantity: str
    unit: str
    theirs: float
    ours: float
    rounding: float
    reference: float
    difference: float
    limit: float | None
    bound: float | None
    mesh_error: float | None  # the distance from their value to the limit, as a share likewise
    verdict: str
    passed: bool


@dataclass(frozen=True, eq=False)
class Group:
    """The comparisons of one quantity of one table, worst first."""

    table: str
    quantity: str
    unit: str
    comparisons: list[Comparison]
    hint: str

    @property
    def worst(self) -> Comparison:
        return self.comparisons[0]

    @property
    def failures(self) -> int:
        return sum(not own.passed for own in self.comparisons)

    @property
    def label(self) -> str:
        return f"{self.table} {self.quantity}".strip()


@dataclass(frozen=True, eq=False)
class Verification(Displayed):
    comparisons: list[Comparison]  # worst first
    omissions: list[Omission]
    tolerance: float
    unknowns: list[int]  # of each mesh solved
    warnings: list[str]
    has_all_limits: bool = False  # without `converge`, only plate shears that differ get one

    def __repr__(self) -> str:
        return f"<Verification of {len(self.comparisons)} values: {self.verdicts}>"

    @property
    def passed(self) -> bool:
        return all(own.passed for own in self.comparisons)

    @property
    def verdicts(self) -> dict[str, int]:
        counts = Counter(own.verdict for own in self.comparisons)
        return {verdict: counts[verdict] for verdict in VERDICTS if counts[verdict]}

    @cached_property
    def groups(self) -> list[Group]:
        """By quantity, worst first."""
        found: dict[tuple[str, str, str], list[Comparison]] = {}
        for own in self.comparisons:
            found.setdefault((own.table, own.quantity, own.unit), []).append(own)
        return [Group(*key, own, _hint(own, self.tolerance)) for key, own in found.items()]

    def document(self) -> dict[str, Any]:
        """What `--json` prints."""
        quantities = [
            {"table": own.table, "quantity": own.quantity, "unit": own.unit}
            | {"values": len(own.comparisons), "failures": own.failures, "hint": own.hint}
            | {"worst": own.worst._asdict()}
            for own in self.groups
        ]
        return {
            "passed": self.passed,
            "tolerance": self.tolerance,
            "compared": len(self.comparisons),
            "verdicts": self.verdicts,
            "unknowns": self.unknowns,
            "quantities": quantities,
            "not_compared": [own._asdict() for own in self.omissions],
            "comparisons": [own._asdict() for own in self.comparisons],
            "warnings": self.warnings,
        }


def severity(own: Comparison) -> tuple[bool, int, float, float]:
    """Sorts the worst first."""
    is_off_mesh = own.mesh_error is not None and own.verdict != "differs"
    share = own.mesh_error if is_off_mesh else own.difference
    gap = abs(own.theirs - own.ours) / own.reference
    return own.passed, VERDICTS.index(own.verdict), -(share or 0), -gap


def compared(
    claims: Claims, ours: Floats, reference: Floats, limits: Limits | None, tolerance: float
) -> Iterator[Comparison]:
    theirs, rounding, allowed = claims.values, claims.rounding, tolerance * reference
    gap = (abs(theirs - ours) - rounding).clip(0)
    unknown = np.full(ours.shape, np.nan)
    limit, bound, singular, finest = limits or (unknown, unknown, np.zeros(ours.shape, bool), ours)
    off, our_error = (abs(theirs - limit) - rounding).clip(0), abs(ours - limit)
    same, far = gap <= allowed, off > allowed + bound
    near = (off <= allowed) & (same | (bound <= allowed))
    # Two elements differ on a coarse mesh, by about as much as they are wrong.
    explained = same | (off <= _ELEMENT_SPREAD * our_error + bound)
    verdict = np.select(
        [singular, np.isnan(limit) & same, near, np.isnan(limit) | ~explained, far],
        ["singular", "agrees", "agrees", "differs", "too coarse"],
        "undecided",
    )
    passed = (verdict == "agrees") | (same & (verdict != "too coarse"))
    # At a corner no affordable mesh brings a shear's bound under the tolerance.
    is_shear = np.array([own.is_plate_shear for own in claims.quantities])
    passed |= is_shear & (verdict == "undecided") & (off <= allowed + abs(finest - limit))
    rows, columns = np.nonzero(~np.isnan(theirs))
    numbers = np.stack([theirs, ours, rounding, reference, gap / reference, limit, bound], -1)
    numbers = np.dstack([numbers, off / reference])[rows, columns] + 0.0
    for row, column, values, word, ok in zip(
        rows.tolist(),
        columns.tolist(),
        np.where(np.isnan(numbers), np.array(None), numbers).tolist(),
        verdict[rows, columns].tolist(),
        passed[rows, columns].tolist(),
        strict=True,
    ):
        where = claims.lines[row], claims.outcomes[row].label, claims.places[row]
        what = claims.quantities[column][:2]
        yield Comparison._make((claims.file, claims.table, *where, *what, *values, word, ok))


def _hint(comparisons: Sequence[Comparison], tolerance: float) -> str:
    """Whether a quantity that fails would agree with another sign or in another unit."""
    if comparisons[0].passed:
        return ""
    columns = [(own.theirs, own.ours, own.rounding, own.reference) for own in comparisons]
    theirs, ours, rounding, reference = np.array(columns).T
    sizes = _FACTORS_BY_UNIT.get(comparisons[0].unit, _FACTORS)
    factors = [-1, *(sign * size**p for size in sizes for p in (1, -1) for sign in (1, -1))]
    factor = min(factors, key=lambda own: float(np.linalg.norm(theirs - own * ours)))
    gaps = (abs(theirs - factor * ours) - rounding).clip(0) / abs(factor)
    if not (abs(theirs) > rounding).any() or not (abs(ours) > tolerance * reference).any():
        return ""
    if (gaps <= tolerance * reference).all():
        degree = "agrees"
    elif len(ours) > 3 and np.linalg.norm(gaps) < 0.2 * np.linalg.norm(ours):
        degree = "roughly agrees"
    else:
        return ""
    if factor == -1:
        return f"{degree} but for its sign"
    sign = " and its sign" * (factor < 0)
    return f"{degree} but for a factor of {abs(factor):.4g}{sign}: check the unit"
