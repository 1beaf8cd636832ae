"""Global second order in the design forces: what is accounted for, and what is left out."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from platefem.analysis.results.records import Results
from platefem.arrays import Flags, Floats
from platefem.classical.hand.procedure import HandResults
from platefem.codes.nbr6118 import columns as rules
from platefem.codes.nbr6118.stability import NON_SWAY_GAMMA_Z
from platefem.design.checks import Check
from platefem.meshing.mesh import Owner
from platefem.model import BarModifiers, Model

BUILDING = Owner("building", "whole")
_RULE = "global second order"


class GlobalSway:
    """Of the ultimate combinations `names`. `factors` is 0.95 γz where that is allowed, else 1."""

    def __init__(self, model: Model, forces: Results | HandResults, names: Sequence[str]) -> None:
        self.model, self.names = model, names
        sway = forces.sway if isinstance(forces, Results) else {}
        self.gammas = np.array([(sway[n].gamma_z or 0.0) if n in sway else 0.0 for n in names])
        self.worst = float(self.gammas.max(initial=0))
        self.obstacle = _obstacle(model, forces, names) if isinstance(forces, Results) else ""
        is_allowed = (self.gammas > NON_SWAY_GAMMA_Z) & (self.gammas <= rules.AMPLIFIED_GAMMA_Z)
        self.factors: Floats = np.where(
            is_allowed & (not self.obstacle), rules.sway_factor(self.gammas), 1.0
        )

    def amplified(self, results: Results, weights: Floats) -> Floats:
        """`weights` is (state, ultimate combination)."""
        return weights * np.where(_pushes(results)[:, None], self.factors, 1)

    def assumptions(self) -> Iterator[str]:
        if (most := self.factors.max(initial=1)) > 1:
            yield (
                "where γz is over 1.1, every member is designed with the horizontal cases "
                f"times 0.95 γz, which is at most {most:.3f}"
            )

    def checks(self) -> Iterator[Check]:
        """First-order forces, amplified or not, are no basis for a design beyond γz = 1.3."""
        if self.worst <= NON_SWAY_GAMMA_Z or self.model.analysis.p_delta:
            return
        if not (self.model.slabs or self.model.beams):  # le = 2l covers the sway of a lone post
            return
        limit, name = rules.AMPLIFIED_GAMMA_Z, self.names[int(self.gammas.argmax())]
        sizes, note = (self.worst, limit), "the forces leave it out: stiffen, or set p_delta = true"
        if self.worst <= limit:
            if self.obstacle:
                return
            note = ""
        elif not math.isfinite(self.worst):
            sizes = 1.0, 1 - 1 / limit
            note = "γz is unbounded, so this is ΔM/M1, which is 1 or more: stiffen the building"
        yield Check(BUILDING, _RULE, "15.7.2", *sizes, "", {}, "", name, note)

    def omissions(self) -> Iterator[tuple[str, str]]:
        """As a rule and a reason."""
        if not (worst := self.worst):
            reason = "γz is unknown: that needs storeys, and wind or out-of-plumb in a combination"
            yield _RULE, reason
            return
        size = f"{worst:.3f}" if math.isfinite(worst) else "unbounded"
        if worst > NON_SWAY_GAMMA_Z and not self.model.analysis.p_delta:
            why = "over 1.3" if worst > rules.AMPLIFIED_GAMMA_Z else self.obstacle
            if why:
                advice = "so the forces of every member leave it out; set p_delta = true"
                yield _RULE, f"γz is {size}, {why}, {advice}"
        # ΔM / M1 grows at most as much as the flexibility of any member.
        softening = _softening(self.model)
        if softening > 1 + 1e-9 and softening * (1 - 1 / worst) > 1 - 1 / NON_SWAY_GAMMA_Z:
            reason = (
                f"γz is {size} as modelled, and may be well over that when cracked (clause "
                "15.7.3); set bending modifiers of 0.3 on slabs, 0.4 on beams and 0.8 on columns "
                "and walls"
            )
            yield f"{_RULE} with cracked stiffness", reason


def _pushes(results: Results) -> Flags:
    solution = results.solution
    return np.asarray(np.hypot(*solution.applied[:2]) > 1e-9 * solution.load_size)


def _obstacle(model: Model, results: Results, names: Sequence[str]) -> str:
    """Why the horizontal cases may not be amplified, if so."""
    if model.analysis.p_delta:
        return "with P-Delta"
    if len(model.levels) - 1 < rules.GAMMA_Z_STOREYS:
        return "with under four storeys"
    weighs = abs(results.solution.applied[2]) > 1e-9 * results.solution.load_size
    is_used = np.any([results[name].weights for name in names], axis=0)
    if (weighs & _pushes(results) & is_used).any():
        return "with horizontal and vertical loads in one case"
    return ""


def _softening(model: Model) -> float:
    """The most by which a member is stiffer in bending than clause 15.7.3 allows."""

    def ratios() -> Iterator[float]:
        for member in model.members:
            own = member.modifiers
            factor = own.m if isinstance(own, BarModifiers) else max(own.mxx, own.myy)
            if member.noun in rules.CRACKED_STIFFNESS:
                yield own.bending * factor / rules.CRACKED_STIFFNESS[member.noun]

    return max(ratios(), default=1.0)
