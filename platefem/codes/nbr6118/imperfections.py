"""The out of plumb of a whole building, by ABNT NBR 6118, clause 11.3.3.4.1."""

import math
from typing import Literal

Acting = Literal["wind", "both", "lean"]
_LEAST_LEAN, _GREATEST_LEAN, _NEGLIGIBLE = 1 / 300, 1 / 200, 0.3


def lean(height: float, columns: int, is_flat_slab: bool, is_alone: bool) -> float:
    """θa, in radians. Its floor binds only where it acts without the wind."""
    theta = min(1 / (100 * math.sqrt(height)), _GREATEST_LEAN)
    theta = max(theta, _LEAST_LEAN) if is_alone else theta
    return theta if is_flat_slab else theta * math.sqrt((1 + 1 / columns) / 2)


def acting(wind: float, leaning: float, edition: int) -> Acting:
    """From their moments at the base. That 2003 takes only the greater is recalled."""
    if edition < 2014:
        return "wind" if wind > leaning else "lean"
    if _NEGLIGIBLE * wind > leaning:
        return "wind"
    return "lean" if wind < _NEGLIGIBLE * leaning else "both"
