"""Loads that the design leaves out because they fall on nothing."""

from collections.abc import Iterator

from platefem.analysis.results.records import Results
from platefem.design.basis.forces import Basis
from platefem.design.checks import NotChecked
from platefem.meshing.mesh import Owner
from platefem.model.checks.missed_loads import load_name, missed_loads


def loads_off_the_structure(basis: Basis) -> Iterator[NotChecked]:
    """The hand methods list these themselves, among what they leave untreated."""
    model = basis.model
    for index, reason in missed_loads(model) if isinstance(basis.forces, Results) else ():
        yield NotChecked(Owner("load", load_name(model, index)), "load off the structure", reason)
