"""The width of the cracks in slabs (clause 17.3.3.2)."""

from collections.abc import Iterator

import numpy as np

from platefem.codes.nbr6118 import service
from platefem.codes.nbr6118.anchorage import surface_factor
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.service.deflection import place_of
from platefem.design.service.floors import ServiceSlab
from platefem.design.slabs.steel import LAYERS

CRACKS = "crack width"
_CLAUSE = "13.4.2, 17.3.3.2"


def crack_checks(basis: Basis, slab: ServiceSlab) -> Iterator[Finding]:
    """The widest crack on each face. A crack that the rare combination opens stays."""
    own, member, frequent = slab.sections, slab.member, slab.with_twist["frequent"]
    moments, names = frequent.max(2), basis.families["frequent"]
    severest = np.maximum(moments, slab.with_twist["rare"].max(2))
    is_cracked = (severest > own.first_crack) & own.spans
    bond = surface_factor(basis.model.design.steel, basis.edition)
    stress = own.stress * moments.clip(0)
    widths = service.crack_width(own.diameter, stress, own.fctm, own.steel_ratio, bond)
    limit = 1000 * service.crack_limit(basis.exposure)
    is_unknown = is_cracked & (~own.is_designed | (own.crack_steel <= 0))
    for face, layers in (("bottom", np.arange(4) < 2), ("top", np.arange(4) >= 2)):
        for row, _ in np.argwhere(is_unknown & layers)[:1]:
            where = place_of(f"its {face} cracks", slab.points[row])
            yield NotChecked(member, CRACKS, f"{where}, where its bending steel falls short")
        known = is_cracked & ~is_unknown & layers
        if (is_unknown & layers).any() and not known.any():
            continue
        closest = np.where(own.spans & layers, severest / own.first_crack, -np.inf)
        ranked = np.where(known, widths, -1) if known.any() else closest
        at = row, layer = np.unravel_index(ranked.argmax(), ranked.shape)
        inputs: dict[str, float | str] = {
            "layer": LAYERS[layer],
            "M [kN·m/m]": float(moments[at]),
            "M rare [kN·m/m]": float(severest[at]),
            "Mr [kN·m/m]": float(own.first_crack[at]),
        }
        if known.any():
            inputs |= {
                "As [cm²/m]": 1e4 * float(own.crack_steel[at]),
                "φ [mm]": 1000 * float(own.diameter[at]),
                "d [m]": float(own.depth[at]),
                "σs [MPa]": float(stress[at]),
                "ρr": float(own.steel_ratio[at]),
                "η1": bond,
            }
        width, name = 1000 * float(widths[at] * known[at]), names[frequent[at].argmax()]
        note = "" if known.any() else "it does not crack under the rare combination"
        where = place_of(face, slab.points[row])
        yield Check(member, CRACKS, _CLAUSE, width, limit, "mm", inputs, where, name, note)
