"""Design every member of a model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

from platefem.analysis.procedures.linear import Progress
from platefem.analysis.results.records import Results
from platefem.classical.hand.limits import warnings_of
from platefem.codes.nbr6118.materials import LEAST_FCK
from platefem.design.basis.forces import Basis, design_basis
from platefem.design.basis.source import Describable, EquivalentModel, described
from platefem.design.beams.run import BeamDesigns, design_beams
from platefem.design.building.coverage import not_covered
from platefem.design.building.durability import check_durability
from platefem.design.building.ground import check_ground
from platefem.design.building.missed_loads import loads_off_the_structure
from platefem.design.checks import Check, Condition, Finding, NotChecked
from platefem.design.columns.run import ColumnDesigns, design_columns
from platefem.design.punching.run import Punching, check_punching
from platefem.design.quantities import KINDS, Quantities, take_off
from platefem.design.schedule import Schedule, bar_schedule
from platefem.design.service.run import Service, check_service
from platefem.design.slabs.run import SlabDesigns, design_slabs
from platefem.display import Displayed
from platefem.meshing.mesh import Owner
from platefem.model import Beam, Column, Frame, Model, Shell, Slab, Wall
from platefem.model.storeys import column_pieces

WHOLE_DESIGN = "design"  # the rule of a member that no rule reached


@dataclass(frozen=True, eq=False)
class Reinforcement(Displayed):
    """The steel of a structure, and everything that was and was not checked."""

    basis: Basis
    slabs: SlabDesigns
    beams: BeamDesigns
    columns: ColumnDesigns
    punching: Punching
    service: Service
    source_warnings: tuple[str, ...] = ()

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        parts = (self.slabs, self.punching, self.beams, self.columns, self.service)
        found = [finding for part in parts for finding in part.findings]
        found += [*self.basis.sway.checks(), *_weak_concrete(self.basis.model)]
        found += [*check_ground(self.basis), *loads_off_the_structure(self.basis)]
        found += [*_unreached(self.basis, found), *_left_out_loads(self.basis)]
        bars = [group for _, group in self.schedule.groups]
        found += check_durability(self.basis, _members(self.basis.model).items(), bars)
        return (*found, *not_covered(self.basis, bars))

    @cached_property
    def checks(self) -> tuple[Check, ...]:
        return tuple(each for each in self.findings if isinstance(each, Check))

    @cached_property
    def not_checked(self) -> tuple[NotChecked, ...]:
        return tuple(dict.fromkeys(each for each in self.findings if isinstance(each, NotChecked)))

    @cached_property
    def conditions(self) -> tuple[Condition, ...]:
        """What a pass depends on."""
        return tuple(dict.fromkeys(each for each in self.findings if isinstance(each, Condition)))

    @property
    def failures(self) -> list[Check]:
        """The worst first."""
        return sorted((c for c in self.checks if not c.holds), key=lambda c: -c.utilisation)

    @property
    def is_empty(self) -> bool:
        """No member was checked under load; rules on sizes alone are no design."""
        return not any(c.combination for c in self.checks if c.member.kind in KINDS)

    @property
    def passed(self) -> bool:
        """Something was designed, and every check holds. It says nothing of `not_checked`."""
        return not self.is_empty and not self.failures

    @cached_property
    def schedule(self) -> Schedule:
        parts = (self.slabs, self.punching, self.beams, self.columns)
        return bar_schedule(self.basis.model, (bars for part in parts for bars in part.bars))

    @cached_property
    def unreinforced(self) -> tuple[Owner, ...]:
        """The slabs, beams, storeys of columns and walls that got no bars of their own."""
        groups = (bars for _, bars in self.schedule.groups)
        served = {bars.member for bars in groups if bars.kind == bars.member.kind}
        walls = (Owner("wall", wall.name) for wall in self.basis.model.walls)
        return (*(each for each in _members(self.basis.model) if each not in served), *walls)

    @cached_property
    def quantities(self) -> Quantities:
        return take_off(self.basis.model, self.schedule)

    @cached_property
    def warnings(self) -> list[str]:
        """Those of the source and of the analysis."""
        forces, own = self.basis.forces, self.source_warnings
        if isinstance(forces, Results):
            return list(dict.fromkeys([*own, *forces.warnings]))
        ultimate = {name: forces[name] for name in self.basis.families["ultimate"]}
        return [*own, *warnings_of(ultimate)]

    def __repr__(self) -> str:
        counts = f"{len(self.failures)} failed, {len(self.not_checked)} not checked"
        return f"<Reinforcement: {len(self.checks)} checks, {counts}>"


def design_model(
    model: Model | EquivalentModel | Describable,
    method: str = "fem",
    progress: Progress = lambda step: None,
    *,
    iterate: bool = False,
    allow_geo: bool = False,
) -> Reinforcement:
    """Solve by `method` and design. With `iterate`, slabs deflect as they crack cell by cell."""
    source = described(model, progress)
    basis = design_basis(source.model, method, progress, allow_geo=allow_geo)
    basis = replace(
        basis,
        assumptions=(*source.assumptions, *basis.assumptions),
        left_out={**source.left_out, **basis.left_out},
    )
    progress("designing slabs")
    slabs = design_slabs(basis)
    progress("checking punching")
    punching = check_punching(basis, slabs.steel)
    progress("designing beams")
    beams = design_beams(basis)
    progress("designing columns")
    columns = design_columns(basis)
    progress("checking serviceability")
    service = check_service(basis, slabs.steel, iterate)
    return Reinforcement(basis, slabs, beams, columns, punching, service, source.warnings)


def _members(model: Model) -> dict[Owner, Slab | Beam | Column]:
    flat: tuple[Slab | Beam, ...] = (*model.slabs, *model.beams)
    members: dict[Owner, Slab | Beam | Column] = {
        Owner(member.noun, member.name, level): member
        for member in flat
        for level in model.levels_of(member)
    }
    pieces = (piece for piece in column_pieces(model) if piece.upper)
    return members | {Owner("column", p.column.name, p.upper or ""): p.column for p in pieces}


def _weak_concrete(model: Model) -> Iterator[Check]:
    """Reinforced concrete starts at C20, so a weaker member is wrong and not merely unchecked."""
    for owner, member in _members(model).items():
        fck = (model.materials[member.material].fck or 0) / 1000
        if 0 < fck < LEAST_FCK - 1e-9:
            yield Check(owner, "least concrete class", "8.2.1", LEAST_FCK, fck, "MPa")


def _unreached(basis: Basis, found: list[Finding]) -> Iterator[NotChecked]:
    """Every member is named somewhere, whatever the rules for its kind made of it."""
    model, named = basis.model, {finding.member for finding in found}
    for owner in _members(model):
        if owner not in named:
            yield NotChecked(owner, WHOLE_DESIGN, "no rule reached it")
    others: tuple[Wall | Frame | Shell, ...] = (*model.walls, *model.frames, *model.shells)
    for other in others:
        reason = f"{other.noun}s are analysed, but not designed"
        yield NotChecked(Owner(other.noun, other.name), WHOLE_DESIGN, reason)


def _left_out_loads(basis: Basis) -> Iterator[NotChecked]:
    model, names = basis.model, basis.families["ultimate"]
    rows = [model.combinations.get(name, {name: 1.0}) for name in names]
    for case in model.cases:
        if not any(row.get(case) for row in rows):
            yield NotChecked(Owner("case", case), "strength", "it is in no ultimate combination")
    if not isinstance(basis.forces, Results):
        for name in names:
            for kind, member, level, reason in basis.forces[name].untreated:
                yield NotChecked(Owner(kind, member, level), "forces by hand", reason)
