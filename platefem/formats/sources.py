"""Where a structure comes from. The commands and the report ask no more of it than `Source`."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from types import MappingProxyType
from typing import TYPE_CHECKING, Protocol

from platefem.analysis.procedures import linear
from platefem.analysis.procedures.linear import Progress
from platefem.analysis.results.records import Results
from platefem.convergence.study.ladder import Ladder, MethodLadder, ModelLadder
from platefem.errors import ModelError
from platefem.model import Model
from platefem.model.checks.references import require_known

if TYPE_CHECKING:
    from platefem.design.basis.source import EquivalentModel


class Source(Protocol):
    """A model file or a SAP2000 file, with the options that say how it is solved."""

    @property
    def title(self) -> str: ...

    @property
    def p_delta(self) -> bool: ...

    @property
    def result_names(self) -> list[str]:
        """The load cases, then the combinations."""

    @property
    def envelopes(self) -> Mapping[str, Sequence[str]]: ...

    @property
    def left_out(self) -> Mapping[str, str]:
        """What it defines and we do not solve, each with the reason."""

    def analyse(self, *, progress: Progress) -> Results: ...

    def ladder(self) -> Ladder:
        """The same on finer and finer meshes."""


@dataclass(frozen=True)
class ModelSource:
    model: Model
    method: str = "fem"
    allow_geo: bool = False
    origin: "EquivalentModel | None" = None  # how it differs from a file that it stands for

    @property
    def title(self) -> str:
        return self.model.title

    @property
    def p_delta(self) -> bool:
        return self.model.analysis.p_delta

    @property
    def result_names(self) -> list[str]:
        return [*self.model.cases, *self.model.all_combinations]

    @property
    def envelopes(self) -> Mapping[str, Sequence[str]]:
        return self.model.all_envelopes

    @property
    def left_out(self) -> Mapping[str, str]:
        return MappingProxyType({})

    def analyse(self, *, progress: Progress) -> Results:
        if self.method == "fem":
            return linear.analyse(self.model, progress, allow_geo=self.allow_geo)
        from platefem.classical.grillage.solve import grillage

        return grillage(self.model, progress, allow_geo=self.allow_geo)

    def ladder(self) -> Ladder:
        if not self.model.cases:
            raise ModelError("the model has no load case: add a [cases.NAME] table")
        if self.method == "fem":
            return ModelLadder.of(self.model, self.allow_geo)
        from platefem.classical.grillage.solve import grillage_mesh, solve_grillage

        mesher = partial(grillage_mesh, allow_geo=self.allow_geo)
        return MethodLadder.of(self.model, mesher, solve_grillage)


def chosen_results(source: Source, names: Sequence[str], envelope: str | None = None) -> list[str]:
    """The results of `--envelope` and `--result`, once each."""
    for option, name in [("--envelope", envelope), *(("--result", name) for name in names)]:
        if name is not None and name in source.left_out:
            raise ModelError(f'{option}: "{name}" is left out: {source.left_out[name]}')
    for name in names:
        if name in source.envelopes and name not in source.result_names:
            members = ", ".join(source.envelopes[name])
            raise ModelError(f'--result: "{name}" is an envelope of {members}')
    if envelope is not None:
        require_known("--envelope", "envelope", [envelope], list(source.envelopes))
        names = [*source.envelopes[envelope], *names]
    require_known("--result", "case or combination", list(names), source.result_names)
    return list(dict.fromkeys(names))
