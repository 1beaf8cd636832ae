"""The bending steel and the one-way shear of slabs, from the forces of any method."""

from collections.abc import Iterator

from platefem.analysis.results.records import Results
from platefem.classical.hand.procedure import HandResults
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.slabs.hand.floor import design_by_hand
from platefem.design.slabs.meshed.floor import MeshedSlabs
from platefem.design.slabs.records import LayerDesign, ProbeSteel, SlabDesigns
from platefem.design.slabs.section import SolidSection
from platefem.meshing.mesh import Owner
from platefem.model import Slab

__all__ = ["LayerDesign", "ProbeSteel", "SlabDesigns", "design_slabs"]

_RULE = "slab design"


def design_slabs(basis: Basis) -> SlabDesigns:
    """Four layers of steel in every slab, each for its own worst ultimate combination."""
    model, sections, findings = basis.model, {}, list[Finding]()
    for slab in model.slabs:
        section = None
        if concrete := basis.concrete(slab.material):
            cover, design = basis.cover(True, slab), model.design
            section = SolidSection(slab.thickness, cover, concrete, design.steel, design.slab_bar)
        members = [Owner("slab", slab.name, level) for level in model.levels_of(slab)]
        obstacles = [each for own in members for each in _obstacles(basis, slab, own, section)]
        findings += obstacles
        if section and not obstacles:
            sections[slab.name] = section
    parts = [SlabDesigns(findings=tuple(findings))]
    if sections and isinstance(basis.forces, Results):
        parts += MeshedSlabs(basis, basis.forces, sections).floors()
        parts.append(SlabDesigns(findings=tuple(_in_diaphragms(basis, list(sections)))))
    elif sections and isinstance(basis.forces, HandResults):
        parts += design_by_hand(basis, basis.forces, sections)
    return SlabDesigns.joined(parts)


def _in_diaphragms(basis: Basis, names: list[str]) -> Iterator[NotChecked]:
    model, rigid = basis.model, basis.model.analysis.diaphragms
    for slab in model.slabs:
        for level in model.levels_of(slab) if rigid and slab.name in names else ():
            if isinstance(rigid, bool) or level in rigid:
                reason = "a rigid diaphragm carries them, so the analysis does not find them"
                member = Owner("slab", slab.name, level)
                yield NotChecked(member, "forces in the slab's plane", reason)


def _obstacles(
    basis: Basis, slab: Slab, member: Owner, section: SolidSection | None
) -> Iterator[Finding]:
    if section is None:
        yield NotChecked(member, _RULE, "its material has no fck within the code's range")
    elif not basis.families["ultimate"]:
        yield NotChecked(member, _RULE, "there is no ultimate combination")
    elif section.depths.min() <= 0:
        bar, note = float(section.diameters[0]), "the section cannot be designed: no depth is left"
        inputs = {"cover [m]": section.cover, "bar [m]": bar}
        needed = max(section.cover, bar) + 2 * bar
        yield Check(member, "room for the bars", "7.4.7", needed, section.h, "m", inputs, note=note)
