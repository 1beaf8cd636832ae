"""Serviceability by ABNT NBR 6118. Stresses are in MPa, lengths in m and forces in kN.

Every argument may be an array, and arrays broadcast.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from platefem.arrays import Floats
from platefem.codes.nbr6118.materials import STEEL_MODULUS

RECTANGLE, TEE, INVERTED_TEE = 1.5, 1.2, 1.3  # α of clause 17.3.1
CRACK_MODULAR_RATIO = 15.0  # αe of clause 17.3.3.2
TOTAL_RATIO, LIVE_RATIO, MASONRY_RATIO, MASONRY_MOST = 250, 350, 500, 0.010  # table 13.3
MASONRY_ROTATION = 0.0017  # until 2014, recalled
DRIFT_RATIO, STOREY_DRIFT_RATIO = 1700, 850
FREQUENCY_MARGIN = 1.2
CRITICAL_FREQUENCIES = {  # table 23.1, in Hz
    "gym": 8.0,
    "dance": 7.0,
    "footbridge": 4.5,
    "office": 4.0,
    "fixed seats": 3.5,
}


class Section(NamedTuple):
    """`axis` is the depth of the neutral axis below the compressed face."""

    axis: Floats
    inertia: Floats


def _floats(*values: ArrayLike) -> list[Floats]:
    return [np.asarray(value, dtype=float) for value in values]


def gross_section(
    width: ArrayLike,
    height: ArrayLike,
    flange_width: ArrayLike = 0.0,
    flange_depth: ArrayLike = 0.0,
) -> Section:
    """A rectangle or a T without its steel. The axis is measured from the flange's face."""
    b, h, bf, hf = _floats(width, height, flange_width, flange_depth)
    web, wings = b * h, np.maximum(bf - b, 0) * hf
    axis = (web * h + wings * hf) / (2 * (web + wings))
    inertia = web * (h**2 / 12 + (h / 2 - axis) ** 2) + wings * (hf**2 / 12 + (axis - hf / 2) ** 2)
    return Section(axis, inertia)


def shape_factor(is_tee: bool, is_flange_compressed: bool = True, edition: int = 2023) -> float:
    """α of clause 17.3.1. That 2003 lacks the 1.3 is recalled."""
    if not is_tee:
        return RECTANGLE
    return TEE if is_flange_compressed or edition == 2003 else INVERTED_TEE


def cracking_moment(
    fct: ArrayLike, inertia: ArrayLike, fibre: ArrayLike, shape: ArrayLike = RECTANGLE
) -> Floats:
    """Clause 17.3.1. `fibre` runs from the centroid to the face in tension; fct is fctm here."""
    stress, gross, yt, alpha = _floats(fct, inertia, fibre, shape)
    return 1000 * alpha * stress * gross / yt


def cracked_section(
    width: ArrayLike,
    depth: ArrayLike,
    steel: ArrayLike,
    modular_ratio: ArrayLike,
    compression_steel: ArrayLike = 0.0,
    compression_depth: ArrayLike = 0.0,
    flange_width: ArrayLike = 0.0,
    flange_depth: ArrayLike = 0.0,
) -> Section:
    """Stage II of a rectangle, or of a T whose flange is compressed (recalled)."""
    b, d, ratio, top = _floats(width, depth, modular_ratio, compression_depth)
    pulled, pushed, bf, hf = _floats(steel, compression_steel, flange_width, flange_depth)
    pulled, pushed, wings = ratio * pulled, ratio * pushed, np.maximum(bf - b, 0)
    area, moment = pulled + pushed, pulled * d + pushed * top

    def root(breadth: Floats, linear: Floats, constant: Floats) -> Floats:
        return (np.sqrt(linear**2 + 2 * breadth * constant) - linear) / breadth

    in_flange = root(b + wings, area, moment)
    in_web = root(b, area + wings * hf, moment + wings * hf**2 / 2)
    x = np.where(in_flange <= hf, in_flange, in_web)
    concrete = ((b + wings) * x**3 - wings * np.maximum(x - hf, 0) ** 3) / 3
    return Section(x, concrete + pulled * (d - x) ** 2 + pushed * (x - top) ** 2)


def branson_inertia(
    moment: ArrayLike,
    cracking: ArrayLike,
    gross: ArrayLike,
    cracked: ArrayLike,
    power: float = 3,
) -> Floats:
    """Clause 17.3.2.1.1, never above `gross`. Branson's power is 4 for a single section."""
    acting, mr, whole, stage_two = _floats(moment, cracking, gross, cracked)
    share = (mr / np.maximum(np.abs(acting), mr)) ** power
    return np.minimum(share * whole + (1 - share) * stage_two, whole)


def time_function(months: ArrayLike) -> Floats:
    """ξ of clause 17.3.2.1.2."""
    (t,) = _floats(months)
    early = np.minimum(t, 70)
    return np.where(t > 70, 2.0, np.minimum(0.68 * 0.996**early * early**0.32, 2.0))


def creep_factor(
    loaded_at: ArrayLike, compression_ratio: ArrayLike = 0.0, months: ArrayLike = np.inf
) -> Floats:
    """αf of clause 17.3.2.1.2, ages in months: the total deflection is 1 + αf times the first."""
    (ratio,) = _floats(compression_ratio)
    return (time_function(months) - time_function(loaded_at)) / (1 + 50 * ratio)


def steel_stress(
    moment: ArrayLike, depth: ArrayLike, section: Section, modular_ratio: ArrayLike
) -> Floats:
    """In stage II, with the ratio that gave `section`."""
    acting, d, ratio = _floats(moment, depth, modular_ratio)
    return ratio * np.abs(acting) * (d - section.axis) / section.inertia / 1000


def crack_width(
    diameter: ArrayLike, stress: ArrayLike, fctm: ArrayLike, ratio: ArrayLike, bond: float = 2.25
) -> Floats:
    """wk of clause 17.3.3.2, in m. `ratio` is As/Acr and `bond` is η1."""
    return np.minimum(*crack_widths(diameter, stress, fctm, ratio, bond))


def crack_widths(
    diameter: ArrayLike, stress: ArrayLike, fctm: ArrayLike, ratio: ArrayLike, bond: float = 2.25
) -> tuple[Floats, Floats]:
    """The two estimates of which wk is the less."""
    phi, sigma, fct, rho = _floats(diameter, stress, fctm, ratio)
    slip = phi / (12.5 * bond) * sigma / STEEL_MODULUS
    return slip * 3 * sigma / fct, slip * (4 / rho + 45)


def envelope_area(
    diameter: ArrayLike, spacing: ArrayLike, edge_distance: ArrayLike, height: ArrayLike
) -> Floats:
    """Acr of one bar in a row: the concrete within 7.5 φ of its axis (clause 17.3.3.2)."""
    phi, gap, edge, h = _floats(diameter, spacing, edge_distance, height)
    reach = 7.5 * phi
    depth = np.minimum(edge, reach) + np.minimum(h - edge, reach)
    return np.asarray(np.minimum(gap, 2 * reach) * depth)


def crack_limit(exposure: int) -> float:
    """Table 13.4, in m, for the classes 1 to 4."""
    return (0.0004, 0.0003, 0.0003, 0.0002)[exposure - 1]


def masonry_limit(span: float) -> float:
    """Table 13.3, for what follows the building of the wall."""
    return min(span / MASONRY_RATIO, MASONRY_MOST)


def least_frequency(use: str | None, edition: int = 2023) -> float | None:
    """Clause 23.3, in Hz; None where it sets no limit. 2003's 3.4 Hz is recalled."""
    if use not in CRITICAL_FREQUENCIES:
        return 3.0 if edition >= 2023 else None
    is_older = use == "fixed seats" and edition == 2003
    return FREQUENCY_MARGIN * (3.4 if is_older else CRITICAL_FREQUENCIES[use])
