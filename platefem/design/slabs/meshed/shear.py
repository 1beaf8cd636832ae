"""One-way shear in a meshed panel, and the compression in its plane."""

from collections.abc import Iterator, Sequence

import numpy as np

from platefem.arrays import Floats
from platefem.codes.nbr6118.flexure import KPA
from platefem.codes.nbr6118.shear import slab_resistance, strut_efficiency
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.slabs.checks import SHEAR
from platefem.design.slabs.meshed.shear_sections import Controls
from platefem.design.slabs.meshed.top import PanelSteel

_AXIAL_SHARE = 0.15  # of σcp in VRd1
_CRACKED_STRUT = 0.60  # of αv2 fcd, fcd2 of clause 22.3.2 (recalled)


def check_shear(
    own: PanelSteel, controls: Controls, forces: Floats, names: Sequence[str]
) -> Finding:
    """`forces` are RESULTANTS (resultant, point, combination). The principal shear is checked."""
    section, place = own.section, own.panel.name
    if not len(controls.points):
        return NotChecked(own.member, SHEAR, f"all of {place} lies within d of its supports")
    vx, vy = controls.shears(forces)
    squared = vx**2 + vy**2 + 1e-300
    xx, xy = vx**2 / squared, 2 * vx * vy / squared
    shear, (x, y) = np.sqrt(squared), controls.means

    def normal(tensor: Floats) -> Floats:
        return np.asarray(xx * (x @ tensor[0]) + (1 - xx) * (y @ tensor[1]) + xy * (x @ tensor[2]))

    moment = normal(forces[3:6])
    # Where the moment is small beside V d either face may be in tension, so the weaker counts.
    certainty = np.minimum(2 * abs(moment) / (shear * section.depths.min()), 1)

    def in_tension(along_x: Floats, along_y: Floats) -> Floats:
        """From (place, face)."""
        bottom, top = (xx * along_x[:, [i]] + (1 - xx) * along_y[:, [i]] for i in (0, 1))
        weaker = np.minimum(bottom, top)
        return np.asarray(weaker + certainty * (np.where(moment >= 0, bottom, top) - weaker))

    ratios, depths = own.assured / section.depths, section.depths[None]
    d = in_tension(depths[:, ::2], depths[:, 1::2])
    ratio = in_tension(x @ ratios[:, ::2], y @ ratios[:, 1::2])
    capacity = slab_resistance(1.0, d, ratio, section.concrete)
    tension = np.zeros_like(squared)
    if forces[:3].any():
        tension = normal(forces[:3]).clip(0)
    # Tension lowers VRd1. It stands with the demand, so that the capacity stays positive.
    demand = shear + _AXIAL_SHARE * tension / section.h * d
    at = np.unravel_index((demand / capacity).argmax(), demand.shape)
    inputs = {
        "VSd [kN/m]": shear[at],
        "d [m]": d[at],
        "ρ1": ratio[at],
        "tension [MPa]": tension[at] / section.h / KPA,
        "fck [MPa]": section.concrete.fck,
        "strip [m]": own.panel.strip,
        "x [m]": controls.points[at[0], 0],
        "y [m]": controls.points[at[0], 1],
    }
    return Check(
        own.member,
        SHEAR,
        "19.4.1",
        float(demand[at]),
        float(capacity[at]),
        "kN/m",
        {key: float(value) for key, value in inputs.items()},
        place,
        names[at[1]],
    )


def check_membrane(own: PanelSteel, forces: Floats, names: Sequence[str]) -> Iterator[Check]:
    """The principal compression, where the slab has forces in its plane."""
    if not forces[:3].any():
        return
    section, (x, y) = own.section, own.panel.means.wide
    xx, yy, xy = x @ forces[0], y @ forces[1], (x @ forces[2] + y @ forces[2]) / 2
    centre, radius = (xx + yy) / 2, np.sqrt((xx - yy) ** 2 / 4 + xy**2)
    stress = (radius - centre) / section.h / KPA
    at = np.unravel_index(stress.argmax(), stress.shape)
    yield Check(
        own.member,
        "compression in the slab's plane",
        "22.3.2",
        max(float(stress[at]), 0.0),
        _CRACKED_STRUT * strut_efficiency(section.concrete) * section.concrete.fcd,
        "MPa",
        {
            "h [m]": section.h,
            "greatest tension [kN/m]": max(float((centre + radius).max()), 0.0),
            "strip [m]": own.panel.strip,
        },
        own.panel.name,
        names[at[1]],
        "tension in the plane is included in the steel",
    )
