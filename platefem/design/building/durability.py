"""Cover and concrete class against the exposure (clause 7.4)."""

from collections.abc import Iterable, Iterator

from platefem.codes.nbr6118 import durability as rules
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import EXPOSURES, Basis
from platefem.design.basis.global_sway import BUILDING
from platefem.design.checks import Check, Condition, Finding
from platefem.meshing.mesh import Owner
from platefem.model import Beam, Column, Slab

_LINKS = ("stirrup", "tie")


def check_durability(
    basis: Basis, members: Iterable[tuple[Owner, Slab | Beam | Column]], bars: Iterable[BarGroup]
) -> Iterator[Finding]:
    """With no exposure given, only what fails in every class fails; the rest is a condition."""
    design, groups = basis.model.design, dict[Owner, list[BarGroup]]()
    for group in bars:
        groups.setdefault(group.member, []).append(group)
    exposure, covers = basis.exposure if design.exposure else 1, []
    for owner, member in members:
        if not (fck := (basis.model.materials[member.material].fck or 0) / 1000):
            continue
        cover = basis.cover(isinstance(member, Slab), member)
        covers.append(cover)
        yield from _against_exposure(basis, owner, member, fck, cover, exposure)
        yield from _against_bars(owner, groups.get(owner, []), cover)
        assumed = _against_exposure(basis, owner, member, fck, cover, basis.exposure)
        if not design.exposure and not all(check.holds for check in assumed):
            needed = (
                "its cover or its concrete is too little for class II, so it must be in class I"
            )
            yield Condition(Owner(owner.kind, owner.name), "exposure class", needed)
    if design.strict_cover_control:
        needed = "the drawings demand, and the site keeps, a tolerance of 5 mm on the cover"
        yield Condition(BUILDING, "control of cover", needed)
    if covers and design.aggregate > (stone := rules.STONE_OVER_COVER * min(covers)) + 1e-9:
        needed = f"no stone is larger than {1000 * stone:g} mm, which is 1.2 times the cover"
        yield Condition(BUILDING, "size of the aggregate", needed)


def _against_exposure(
    basis: Basis,
    owner: Owner,
    member: Slab | Beam | Column,
    fck: float,
    cover: float,
    exposure: int,
) -> Iterator[Check]:
    is_on_ground, design = basis.is_on_ground(member), basis.model.design
    table = rules.table_cover(exposure, isinstance(member, Slab), is_on_ground, basis.edition)
    relief = rules.cover_relief(exposure, fck, design.strict_cover_control, basis.edition)
    inputs: dict[str, float | str] = {"exposure": EXPOSURES[exposure - 1]}
    sizes = round(1000 * (table - relief), 6), round(1000 * cover, 6)
    working = inputs | {"table [mm]": 1000 * table, "reduction [mm]": 1000 * relief}
    place = "against the ground" if is_on_ground else ""
    yield Check(owner, "cover for the exposure", "7.4.7.2", *sizes, "mm", working, place)
    if exposure > 1:  # the least class of all is checked by itself
        least = rules.least_fck(exposure)
        yield Check(owner, "concrete class for the exposure", "7.4.2", least, fck, "MPa", inputs)


def _against_bars(owner: Owner, groups: list[BarGroup], cover: float) -> Iterator[Check]:
    """A beam's bars lie inside its stirrups. Slabs and columns set theirs deep enough."""
    main = [group.diameter for group in groups if group.role not in _LINKS]
    if owner.kind == "beam" and main:
        link = min((group.diameter for group in groups if group.role in _LINKS), default=0.0)
        sizes = 1000 * max(main), 1000 * (cover + link)
        yield Check(owner, "cover for the bar's diameter", "7.4.7.5", *sizes, "mm")
