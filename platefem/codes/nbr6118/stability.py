"""ABNT NBR 6118, design of concrete structures. Stresses are in MPa."""

import math

NON_SWAY_GAMMA_Z = 1.1
# Table 13.3: height over lateral movement, under wind in the frequent combination.
TOP_SWAY_RATIO, STOREY_DRIFT_RATIO = 1700, 850


def secant_modulus(fck: float, edition: int) -> float:
    """Ecs for granite or gneiss aggregate (clause 8.2.8).

    >>> secant_modulus(25, 2003), round(secant_modulus(25, 2014))
    (23800.0, 24150)
    """
    if edition == 2003:
        return 0.85 * 5600 * math.sqrt(fck)
    tangent = 5600 * math.sqrt(fck) if fck <= 50 else 21500 * math.cbrt(fck / 10 + 1.25)
    return min(0.8 + 0.2 * fck / 80, 1.0) * tangent


def alpha(height: float, weight: float, rigidity: float) -> float:
    """The instability parameter; `rigidity` is EI of the equivalent cantilever (15.5.2)."""
    return height * math.sqrt(weight / rigidity)


def alpha_limit(storeys: int, walls: bool, frames: bool) -> float:
    """The alpha below which a structure braced by walls, frames or both is non-sway (15.5.2)."""
    if storeys <= 3:
        return (2 + storeys) / 10
    return 0.6 if walls == frames else 0.7 if walls else 0.5


def gamma_z(overturning: float, added: float) -> float:
    """`added` sums vertical loads times first-order sway (15.5.3). Infinite if unstable."""
    return 1 / (1 - added / overturning) if added / overturning < 1 else math.inf
