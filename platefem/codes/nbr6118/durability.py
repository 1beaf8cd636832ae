"""Concrete and cover against the exposure class, 1 to 4: ABNT NBR 6118, tables 7.1 and 7.2."""

from platefem.codes.nbr6118.materials import nominal_cover

_LEAST_FCK = (20.0, 25.0, 30.0, 40.0)  # MPa, for reinforced concrete
_WATER_CEMENT = (0.65, 0.60, 0.55, 0.45)
_ON_GROUND = (0.030, 0.030, 0.040, 0.050)
_RELIEF, _CLASS_STEP = 0.005, 5.0
STONE_OVER_COVER = 1.2  # clause 7.4.7.6, recalled


def least_fck(exposure: int) -> float:
    return _LEAST_FCK[exposure - 1]


def greatest_water_cement(exposure: int) -> float:
    return _WATER_CEMENT[exposure - 1]


def table_cover(exposure: int, is_slab: bool, is_on_ground: bool, edition: int) -> float:
    """With a tolerance of 10 mm. The table has had a row for the ground since 2014."""
    if is_on_ground and edition >= 2014:
        return _ON_GROUND[exposure - 1]
    return nominal_cover(exposure, is_slab)


def cover_relief(exposure: int, fck: float, is_controlled: bool, edition: int) -> float:
    """5 mm for strict control on site (clause 7.4.7.4), and from 2014 for a higher class."""
    is_stronger = edition >= 2014 and fck >= least_fck(exposure) + _CLASS_STEP - 1e-9
    return _RELIEF * (is_controlled + is_stronger)
