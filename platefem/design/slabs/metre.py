"""Design a metre of solid slab for a given moment, without a model."""

import numpy as np

from platefem.codes.nbr6118.materials import Concrete
from platefem.design.slabs.checks import Need, size_layer
from platefem.design.slabs.records import LayerDesign
from platefem.design.slabs.section import SolidSection
from platefem.errors import ModelError
from platefem.meshing.mesh import Owner


def design_metre(
    moment: float,
    thickness: float,
    cover: float,
    fck: float,
    *,
    bar: float = 0.010,
    steel: str = "CA-50",
    edition: int = 2023,
) -> LayerDesign:
    """The outer layer of a two-way slab. `moment` is a design one, negative when hogging."""
    section = SolidSection(thickness, cover, Concrete(fck, edition), steel, bar)
    if not section.concrete.is_in_range:
        raise ModelError(f"fck = {fck:g} MPa is outside the code's range")
    if not section.depths.min() > 0:
        raise ModelError("the cover and the bars leave the slab no depth")
    layer, kind = (2, "hogging") if moment < 0 else (0, "two-way")
    area = float(section.steel(np.full(4, abs(moment)))[layer])
    need = Need(area, abs(moment), "", abs(moment) / float(section.limits[layer]), "")
    return size_layer(Owner("slab", ""), "", section, layer, kind, need).design
