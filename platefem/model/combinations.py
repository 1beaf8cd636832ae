"""A combination with its limit state, and those that NBR 6118 asks of a model's cases."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Annotated, Any

from pydantic import PlainSerializer, WrapValidator

from platefem.codes.combinations import combine
from platefem.errors import ModelError
from platefem.model.item import Name, suggestion
from platefem.model.units import Number

if TYPE_CHECKING:
    from platefem.model.model import Model

FAMILIES = {"ultimate": "ULS", "rare": "RARE", "frequent": "FREQ", "quasi-permanent": "QP"}
LIMIT_STATES = (*FAMILIES, "service")
STATE_KEY = "limit_state"
_MOST_LIVE_CASES = 6  # each doubles the number of combinations


class Combination(dict[str, float]):
    """The factor on each case. The limit state, where it is stated, is kept apart from them."""

    def __init__(
        self,
        factors: Mapping[str, float],
        limit_state: str | None = None,
        is_generated: bool = False,
    ) -> None:
        super().__init__(factors)
        self.limit_state, self.is_generated = limit_state, is_generated

    def __eq__(self, other: object) -> bool:
        is_alike = not isinstance(other, Combination) or other.limit_state == self.limit_state
        return is_alike and super().__eq__(other) is True

    def __ne__(self, other: object) -> bool:
        return not self == other


def _read(table: Any, factors: Callable[[Any], Mapping[str, float]]) -> Combination:
    """A number under the key is a factor, since a case may have that name."""
    word = table.get(STATE_KEY) if isinstance(table, Mapping) else None
    if isinstance(word, str) and word.strip()[:1].isalpha():
        state = "-".join(word.lower().replace("_", " ").split())
        state = "ultimate" if state in ("uls", "elu") else state
        if state not in LIMIT_STATES:
            raise ValueError(f'unknown {STATE_KEY} "{word}"{suggestion(word, LIMIT_STATES)}')
        return Combination(factors({key: table[key] for key in table if key != STATE_KEY}), state)
    if isinstance(table, Combination):
        return Combination(factors(table), table.limit_state, table.is_generated)
    return Combination(factors(table))


def _written(row: Mapping[str, float]) -> dict[str, float | str]:
    state = row.limit_state if isinstance(row, Combination) else None
    return {STATE_KEY: state, **row} if state else {**row}


Factors = Annotated[Mapping[Name, Number], WrapValidator(_read), PlainSerializer(_written)]


def code_combinations(
    model: Model, families: Iterable[str] = tuple(FAMILIES)
) -> dict[str, dict[str, dict[str, float]]]:
    """The factors on the cases, by family and then by the name of the combination."""
    permanent, variable = [], {}
    for name, case in model.cases.items():
        if case.kind is None:
            raise ModelError(
                f'case "{name}": give its kind (permanent, live or wind) to generate combinations'
            )
        if case.kind == "permanent":
            permanent.append(name)
        else:
            occupancy = case.occupancy or model.design.occupancy or "residential"
            variable[name] = "wind" if case.kind == "wind" else occupancy
    if (live := sum(action != "wind" for action in variable.values())) > _MOST_LIVE_CASES:
        raise ModelError(
            f"combinations are generated for up to {_MOST_LIVE_CASES} live cases, not {live}; "
            "merge some, or write the combinations out"
        )
    return {
        family: {
            f"{FAMILIES[family]}{number}": Combination(row, family, is_generated=True)
            for number, row in enumerate(rows, 1)
        }
        for family in families
        if (rows := combine(family, permanent, variable))
    }


def check_generated_names(model: Model) -> None:
    for family, rows in model.generated.items():
        taken = [f'envelope "{family}"'] * (family in model.envelopes)
        taken += [f'case "{name}"' for name in model.cases if name in rows]
        taken += [f'combination "{name}"' for name in model.combinations if name in rows]
        if taken:
            raise ModelError(f"{taken[0]}: [design] combinations generates that name; rename it")
