"""Ribbed slabs by ABNT NBR 6118, and the textbook rules that go with them. Lengths are in m."""

from typing import Literal

LEAST_RIB_WIDTH = 0.05  # clause 13.2.4.2
CLOSE_SPACING, WIDEST_SPACING = 0.65, 1.10  # clause 13.2.4.2, from axis to axis
RIB_STIRRUP_SPACING = 0.20  # clause 20.1
# Of a solid slab's resistance: the BubbleDeck design guide, after tests at TU Darmstadt (recalled).
VOIDED_SHEAR_SHARE = 0.6
LEAST_AROUND_BALL = 1 / 9  # of its diameter: the proportion of the makers' ranges (recalled)
_ROUNDING = 1e-9


def least_topping(gap: float, edition: int = 2023) -> float:
    """Clause 13.2.4.2, with no pipes in it. The 3 cm of 2003 is recalled."""
    return max(gap / 15, 0.03 if edition == 2003 else 0.04)


def needs_topping_check(spacing: float) -> bool:
    """Clause 13.2.4.2."""
    return spacing > CLOSE_SPACING + _ROUNDING


def shear_rules(spacing: float, rib_width: float) -> Literal["slab", "beam"]:
    """Whose rules a rib's shear follows, clause 13.2.4.2."""
    is_stout = spacing <= 0.90 + _ROUNDING and rib_width > 0.12 + _ROUNDING
    return "slab" if is_stout or not needs_topping_check(spacing) else "beam"


def hahn_coefficient(lx: float, ly: float) -> float:
    """On a solid plate's sagging moments, for a slab that has little torsional stiffness."""
    ratio = lx / ly
    return 1 / (1 - 5 / 6 * ratio**2 / (1 + ratio**4))


def topping_moment(load: float, gap: float, is_two_way: bool) -> float:
    """Per metre, on simple supports: a strip, or a square plate with ν = 0.2 (Timoshenko)."""
    return load * gap**2 * (0.0442 if is_two_way else 0.125)


def least_solid_topping(edition: int = 2023) -> float:
    """Past the widest spacing the topping is a floor slab, clauses 13.2.4.2 and 13.2.4.1."""
    return 0.07 if edition == 2003 else 0.08
