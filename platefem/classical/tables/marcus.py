"""Beam strips: one alone, and Marcus's two that cross at the centre of a panel."""

from typing import NamedTuple

from platefem.classical.tables.coefficients import Coefficients, by_side


class Strip(NamedTuple):
    """Under a unit load on a unit span."""

    sagging: float
    hogging: float
    middle: float  # deflection times E I
    lowest: float


_PEAK = (1 + 33**0.5) / 16  # where a propped cantilever sags most, from its simple end
_STRIPS = {
    "ss": Strip(1 / 8, 0, 5 / 384, 5 / 384),
    "cs": Strip(9 / 128, 1 / 8, 2 / 384, (_PEAK - 3 * _PEAK**3 + 2 * _PEAK**4) / 48),
    "cc": Strip(1 / 24, 1 / 12, 1 / 384, 1 / 384),
    "cf": Strip(0, 1 / 2, 17 / 384, 1 / 8),
}


def one_way(ends: str, span: float = 1.0) -> Coefficients:
    """A strip along x between the left and right edges."""
    strip = _strip(ends)
    hogging = [-strip.hogging * span**2 * (end == "c") for end in ends]
    return Coefficients(
        strip.sagging * span**2, 0.0, by_side([*hogging, 0, 0]), 12 * strip.lowest * span**4
    )


def marcus(ratio: float, edges: str) -> Coefficients:
    """For lx = 1 and ly = `ratio`. The strips share the load so as to deflect alike."""
    x, y = _strip(edges[:2]), _strip(edges[2:])
    kx = y.middle * ratio**4 / (x.middle + y.middle * ratio**4)
    ky = 1 - kx
    relief_x = 1 - 20 / 3 * kx * x.sagging / ratio**2
    relief_y = 1 - 20 / 3 * ky * y.sagging * ratio**2
    hogging = [kx * x.hogging] * 2 + [ky * y.hogging * ratio**2] * 2
    return Coefficients(
        kx * x.sagging * relief_x,
        ky * y.sagging * relief_y * ratio**2,
        by_side([-moment * (kind == "c") for moment, kind in zip(hogging, edges, strict=True)]),
        12 * kx * x.middle,
        extras={"kx": kx, "ky": ky, "nu_x": relief_x, "nu_y": relief_y},
    )


def _strip(ends: str) -> Strip:
    return _STRIPS["".join(sorted(ends))]
