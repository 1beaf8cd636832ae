"""How fields behave at the tip of a wedge, by Williams's (1952) characteristic equations.

Moments and membrane forces go as r^(λ - 1), and a thin plate's shears as r^(λ - 2).
"""

from functools import cache

import numpy as np

FREE, SIMPLE, GUIDED, CLAMPED = range(4)  # SIMPLE and GUIDED are the odd and the even mirror

_STARTS = (np.arange(0.03, 2.6, 0.08)[:, None] + [0.01j, 0.3j, 0.8j]).ravel()


@cache
def exponent(degrees: float, first: int, second: int, nu: float, kirchhoff: bool) -> float:
    """The least real part of a λ that is no whole number; infinite if there is none below 2.5.

    Without `kirchhoff` it is that of plane stress, which a thick plate's rotations obey too.
    """
    angle, sides = np.radians(degrees), {first, second}
    k = (1 - nu) / (3 + nu) if kirchhoff else (1 + nu) / (3 - nu)
    factors = {CLAMPED: 1.0, FREE: -k} if kirchhoff else {CLAMPED: -k, FREE: 1.0}
    solid = [factors[side] for side in (first, second) if side in factors]
    # Each equation is: wave(2 λ angle) = a + b λ + c λ².
    a = b = c = 0.0
    if not solid:
        a = np.cos(2 * angle) * (1 if first == second else -1)
    elif len(solid) == 1:
        b = solid[0] * np.sin(2 * angle) * (1 if SIMPLE in sides else -1)
    elif first == second:
        a, c = 1, -2 * (solid[0] * np.sin(angle)) ** 2
    else:
        a, c = 1 - (1 + k) ** 2 / (2 * k), 2 * k * np.sin(angle) ** 2
    phase, roots = np.pi / 2 * (len(solid) == 1), _STARTS
    with np.errstate(all="ignore"):
        for _ in range(40):
            turn = 2 * angle * roots - phase
            miss = np.cos(turn) - a - b * roots - c * roots**2
            roots = roots + miss / (2 * angle * np.sin(turn) + b + 2 * c * roots)
        found = (abs(miss) < 1e-9) & (abs(roots - np.round(roots.real)) > 1e-3)
        found &= (roots.real > 0) & (roots.real < 2.5)
    return float(roots.real[found].min(initial=np.inf))
