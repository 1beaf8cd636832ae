"""The size against which a difference is measured."""

import numpy as np

from platefem.analysis.recovery.diagrams import FORCES, value_of
from platefem.analysis.results.envelopes import REACTIONS
from platefem.analysis.results.records import Results
from platefem.arrays import Floats
from platefem.elements.shell import RESULTANTS
from platefem.formats.results.tables import unit_of
from platefem.model.supports import DOFS
from platefem.verification.claims import Claims, rows_by_outcome

SMALL = 0.1  # a value under this share of the largest of its quantity is judged against that share
_MINOR = 0.01  # and that largest is at least this share of the largest of its kind
_UNREACHED = 1e-4  # of the load, for forces that it does not reach at all


class Scales:
    """The largest value of each field anywhere in the model, whichever rows were exported."""

    def __init__(self, results: Results) -> None:
        self.results, self._found = results, dict[tuple[tuple[str, ...], str], Floats]()

    def references(self, claims: Claims, ours: Floats) -> Floats:
        """For each (row, quantity): our value, or a floor where that is small."""
        floors = np.zeros_like(ours)
        for outcome, rows in rows_by_outcome(claims.outcomes).items():
            for column, quantity in enumerate(claims.quantities if outcome.members else ()):
                largest = [self._largest(quantity.field, name) for name in outcome.members]
                own, of_kind = np.max(largest, axis=0)
                if quantity.is_total:
                    own = np.nanmax(abs(ours[rows, column]), initial=0)
                floors[rows, column] = SMALL * max(own, _MINOR * of_kind)
        return np.asarray(np.maximum(abs(ours), floors).clip(1e-15))

    def _largest(self, field: str, name: str) -> tuple[float, float]:
        """Of the field, and of its kind: forces beside forces, moments beside moments."""
        field, solution = field.partition("_")[0], self.results.solution
        family = next(own for own in (DOFS, RESULTANTS, FORCES, REACTIONS) if field in own)
        weights = solution.weights[name]
        if (family, name) not in self._found:
            peaks = [abs(own @ weights).max(0, initial=0) for own in self._states(family)]
            self._found[family, name] = np.max(peaks, axis=0)
        peaks_of = self._found[family, name]
        alike = np.array([unit_of(own) == unit_of(field) for own in family])
        # Rotations and moments come second in a family, a power of length from the first kind.
        lever = 1 / solution.reach if family is DOFS else solution.reach
        is_first = bool(alike[0])
        borrowed = _MINOR * peaks_of[~alike].max() * (1 / lever if is_first else lever)
        load = 0.0 if family is DOFS else _UNREACHED * float(solution.load_size @ abs(weights))
        load *= (1 if is_first else lever) / (solution.reach if family is RESULTANTS else 1)
        return peaks_of[family.index(field)], max(peaks_of[alike].max(), borrowed, load)

    def _states(self, family: tuple[str, ...]) -> list[Floats]:
        solution, fields = self.results.solution, self.results.fields
        nothing = np.zeros((0, len(family), solution.motions.shape[-1]))
        if family is DOFS:
            return [solution.motions]
        if family is REACTIONS:
            return [solution.reactions]
        if family is RESULTANTS:  # means, which a singular point inflates least
            return [nothing, *(own.means for own in fields.surfaces if len(own.sites.cells))]
        cubics = [own.raw_cubics for own in fields.bars if len(own.part.bars)]
        return [nothing, *(value_of(own, np.array(t)) for own in cubics for t in (0, 0.5, 1))]
