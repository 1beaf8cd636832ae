"""How each result is named, scaled and printed in a picture."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from platefem.analysis.results.tables import Table
from platefem.arrays import Floats
from platefem.errors import ModelError
from platefem.model.item import suggestion

ROUND_OFF = 1e-7  # in the units shown; a field that stays below this is solver noise


class Quantity(NamedTuple):
    meaning: str
    unit: str
    scale: float = 1.0
    can_peak: bool = True  # whether it may grow without limit at a point as the mesh is refined

    def shown(self, values: Floats) -> Floats:
        scaled = values * self.scale
        return scaled if (abs(scaled) > ROUND_OFF).any() else scaled * 0 + 0


_MOTIONS = {
    **{f"u{axis}": Quantity(f"displacement along {axis}", "mm", 1e3, False) for axis in "xy"},
    "uz": Quantity("deflection, up positive", "mm", 1e3, False),
    **{f"r{axis}": Quantity(f"rotation about {axis}", "mrad", 1e3, False) for axis in "xyz"},
}
SLAB = {
    **_MOTIONS,
    **{axis: Quantity("coordinate", "m", can_peak=False) for axis in "xyz"},
    **{f"n{a}{a}": Quantity(f"force along {a}, tension positive", "kN/m") for a in "xy"},
    "nxy": Quantity("shear in the plane", "kN/m"),
    **{f"m{a}{a}": Quantity(f"bars along {a}, sagging positive", "kN·m/m") for a in "xy"},
    "mxy": Quantity("twisting moment", "kN·m/m"),
    **{f"v{a}": Quantity(f"shear on a section normal to {a}", "kN/m") for a in "xy"},
    "m1": Quantity("largest principal moment", "kN·m/m"),
    "m2": Quantity("smallest principal moment", "kN·m/m"),
    "m1_angle": Quantity("direction of m1 from x", "degrees", can_peak=False),
    **{
        f"m{axis}_{face}": Quantity(f"Wood-Armer, {face} bars along {axis}", "kN·m/m")
        for axis in "xy"
        for face in ("bottom", "top")
    },
}
SHELL = {
    **SLAB,
    "uz": Quantity("displacement along z", "mm", 1e3, False),
    **{f"m{a}{a}": Quantity(f"moment on bars along {a}", "kN·m/m") for a in "xy"},
}
WALL = {
    **SHELL,
    **{
        key: Quantity(meaning, unit)
        for a, way in (("x", "horizontal"), ("y", "vertical"))
        for key, meaning, unit in (
            (f"n{a}{a}", f"{way} force, tension positive", "kN/m"),
            (f"m{a}{a}", f"moment on {way} bars", "kN·m/m"),
            (f"v{a}", f"shear across the wall, {way} span", "kN/m"),
            (f"m{a}_bottom", f"Wood-Armer, {way} bars, far face", "kN·m/m"),
            (f"m{a}_top", f"Wood-Armer, {way} bars, near face", "kN·m/m"),
        )
    },
}
BAR = {
    **_MOTIONS,
    "m": Quantity("moment", "kN·m"),
    "m_tee": Quantity("moment of the T section", "kN·m"),
    "mh": Quantity("lateral moment", "kN·m"),
    "v": Quantity("shear", "kN"),
    "vh": Quantity("lateral shear", "kN"),
    "v_undeformed": Quantity("shear across the undeformed axis", "kN"),
    "vh_undeformed": Quantity("lateral shear across the undeformed axis", "kN"),
    "n": Quantity("axial force", "kN"),
    "t": Quantity("torsion", "kN·m"),
}


def slab_field(
    table: Table, field: str, quantities: Mapping[str, Quantity] = SLAB
) -> tuple[Quantity, Floats]:
    """A column of a slab's table, in the units of the pictures."""
    known = [name for name in table if name not in ("cells", "node", "s")]
    if field not in known:
        raise ModelError(f'unknown field "{field}"{suggestion(str(field), known)}')
    quantity = quantities.get(field, Quantity("", ""))
    return quantity, quantity.shown(np.asarray(table[field], float))


def number(value: float, among: float = 0.0) -> str:
    """Three digits or more, but none finer than the fourth of `among`, its largest neighbour."""
    largest = float(f"{max(abs(value), among / 10):.3g}")
    decimals = max(0, 2 - math.floor(math.log10(largest))) if largest else 0
    rounded = round(value, decimals)
    return f"{rounded:.{decimals}f}".replace("-", "−") if rounded else "0"


def centimetres(length: float) -> str:
    return f"{100 * length:.4g}"
