"""What every member's design starts from: the combinations, the materials and the forces."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from platefem.analysis.results import Results
from platefem.analysis.run import Progress, analyse
from platefem.arrays import Floats
from platefem.classical.grillage import grillage
from platefem.classical.hand import HandResults, by_hand
from platefem.codes.materials import Concrete, design_yield, nominal_cover
from platefem.design.global_sway import GlobalSway
from platefem.design.limit_states import FACTORED, NAMED, Classing, classify, families_of
from platefem.errors import ModelError
from platefem.model import Model
from platefem.model.combinations import code_combinations
from platefem.model.item import suggestion

METHODS = ("fem", "grillage", "marcus", "bares", "czerny", "tepedino")
_Factors = Mapping[str, Mapping[str, float]]
_EXPOSURES = ("I", "II", "III", "IV")


@dataclass(frozen=True, eq=False)
class Basis:
    """`families` names the results that are "ultimate", "rare", "frequent", "quasi-permanent"."""

    model: Model  # with every combination written out
    method: str  # "fem", "grillage" or a table's name
    forces: Results | HandResults
    families: Mapping[str, tuple[str, ...]]
    assumptions: tuple[str, ...]
    classing: Mapping[str, Classing] = field(default_factory=dict)  # of every combination

    @property
    def edition(self) -> int:
        return self.model.design.edition

    @property
    def fyd(self) -> float:
        """In MPa."""
        return design_yield(self.model.design.steel)

    @property
    def exposure(self) -> int:
        given = self.model.design.exposure or "II"
        return given if isinstance(given, int) else 1 + _EXPOSURES.index(given)

    @property
    def live_cases(self) -> tuple[str, ...]:
        return tuple(name for name, case in self.model.cases.items() if case.kind == "live")

    def concrete(self, material: str) -> Concrete | None:
        """None where the material has no fck, or one outside the code's range."""
        fck = self.model.materials[material].fck
        concrete = Concrete(fck / 1000, self.edition) if fck else None
        return concrete if concrete and concrete.is_in_range else None

    def cover(self, is_slab: bool) -> float:
        return self.model.design.cover or nominal_cover(self.exposure, is_slab)

    @cached_property
    def sway(self) -> GlobalSway:
        return GlobalSway(self.model, self.forces, self.families["ultimate"])

    def weights(self, family: str) -> Floats:
        """(state, combination), which blends the solved states of `forces`, with any 0.95 γz."""
        assert isinstance(self.forces, Results)
        columns = [self.forces[name].weights for name in self.families[family]]
        states = len(next(iter(self.forces.solution.weights.values())))
        weights = np.column_stack(columns) if columns else np.zeros((states, 0))
        return self.sway.amplified(self.forces, weights) if family == "ultimate" else weights


def design_basis(
    model: Model,
    method: str = "fem",
    progress: Progress = lambda step: None,
    *,
    allow_geo: bool = False,
) -> Basis:
    method = known_method(method)
    if not model.cases:
        raise ModelError("the model has no load case: add a [cases.NAME] table")
    used = {member.material for member in model.members}
    if used and not any(model.materials[name].fck for name in used):
        raise ModelError(f'material "{min(used)}": design needs its fck, such as fck = "30 MPa"')
    given = classify(_with_kinds(model))
    model, families, assumptions = with_combinations(model)
    if not model.design.exposure:
        assumptions.append("[design] gives no exposure, so class II (urban) is assumed")
    forces: Results | HandResults
    if method in ("fem", "grillage"):
        solve = analyse if method == "fem" else grillage
        forces = solve(model, progress, allow_geo=allow_geo)
    else:
        forces = by_hand(model, method)
    basis = Basis(model, method, forces, families, (), classify(model) | given)
    return replace(basis, assumptions=(*assumptions, *basis.sway.assumptions()))


def known_method(method: str) -> str:
    if method.lower() not in METHODS:
        raise ModelError(f'unknown method "{method}"{suggestion(method, METHODS)}')
    return method.lower()


def with_combinations(model: Model) -> tuple[Model, dict[str, tuple[str, ...]], list[str]]:
    """The model with all four families written out, their names, and what was assumed."""
    unknown = [name for name, case in model.cases.items() if case.kind is None]
    assumptions = [f'case "{name}" has no kind, so it is taken as permanent' for name in unknown]
    model = _with_kinds(model)
    written, classing = dict(model.all_combinations), classify(model)
    generated = _generated(model, [key for key, own in families_of(classing).items() if not own])
    for rows in generated.values():
        written |= {_unused(name, {*written, *model.cases}): row for name, row in rows.items()}
    assumptions += _classed(classing)
    if generated:
        assumptions.append(f"the {listed([*generated])} combinations are generated from the cases")
    live = [case for case in model.cases.values() if case.kind == "live" and not case.occupancy]
    if live and not model.design.occupancy and (generated or model.design.combinations):
        assumptions.append("[design] gives no occupancy, so live loads combine as residential")
    design = model.design.replace(combinations=False)
    model = model.replace(combinations=written, design=design)
    families = families_of(classify(model))
    envelopes = {**model.envelopes, **{key: own for key, own in families.items() if own}}
    return model.replace(envelopes=envelopes), families, assumptions


def _with_kinds(model: Model) -> Model:
    cases = {
        name: case.replace(kind=case.kind or "permanent") for name, case in model.cases.items()
    }
    return model.replace(cases=cases)


def _classed(classing: Mapping[str, Classing]) -> Iterator[str]:
    """What became of the combinations that do not say for themselves."""
    guessed = [name for name, own in classing.items() if own.reason in (FACTORED, NAMED)]
    if own := [name for name in guessed if "ultimate" in classing[name].families]:
        yield f"taken as ultimate, with no limit_state given: {listed(own)}"
    if unused := [name for name, own in classing.items() if not own.families]:
        yield f"not used in design, for want of a limit_state that it checks: {listed(unused)}"


def listed(names: Sequence[str], most: int = 6) -> str:
    shown = names if len(names) <= most else [*names[: most - 1], f"{len(names) - most + 1} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def _generated(model: Model, families: Sequence[str]) -> Mapping[str, _Factors]:
    try:
        return code_combinations(model, families) if families else {}
    except ModelError as error:
        names = listed([f'"{family}"' for family in families])
        raise ModelError(f"{error}, in envelopes named {names}") from None


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "'"
    return name
