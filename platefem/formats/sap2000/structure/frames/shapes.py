"""The constants and the outline of a frame section, from its dimensions."""

import math
from typing import NamedTuple

import numpy as np

from platefem.formats.sap2000.tables.table import Table


class Shape(NamedTuple):
    constants: tuple[float, ...]  # Area, AS2, AS3, TorsConst, I22, I33
    centroid: tuple[float, float] = (0.0, 0.0)  # along 2 and 3, from the middle of the outline
    shear_centre: tuple[float, float] = (0.0, 0.0)  # likewise, by the theory of thin walls


def shape_of(row: Table) -> Shape | None:
    """Nothing for a shape whose dimensions do not settle its constants."""

    def size(key: str, default: float | None = None) -> float:
        value = float(row.numbers(key, default, length=1)[0])
        if value <= 0:
            raise row.error(0, f"{key} must be positive")
        return value

    kind = row.words("Shape", "general")[0]
    if kind in ("circle", "pipe"):
        outer = size("t3")
        inner = max(outer - 2 * size("tw"), 0) if kind == "pipe" else 0
        area, inertia = math.pi * (outer**2 - inner**2) / 4, math.pi * (outer**4 - inner**4) / 64
        shear = area * (0.5 if inner else 0.9)
        return Shape((area, shear, shear, 2 * inertia, inertia, inertia))
    if kind not in ("rectangular", "box/tube", "tube", "i/wide flange", "tee", "channel"):
        return None
    depth, width = size("t3"), size("t2")
    if kind == "rectangular":
        shear = 5 / 6 * depth * width
        return _of_plates([(depth, width, 0, 0)], shear, shear)
    flange, web = size("tf"), size("tw")
    rise = (depth - flange) / 2
    top = (flange, width, rise, 0.0)
    if kind == "tee":
        stem = (depth - flange, web, -flange / 2, 0)
        tee = _of_plates([top, stem], depth * web, 5 / 6 * width * flange)
        return tee._replace(shear_centre=(rise, 0.0))
    if kind == "i/wide flange":
        low, wide = size("tfb", flange), size("t2b", width)
        stem = (depth - flange - low, web, (low - flange) / 2, 0)
        plates = [top, stem, (low, wide, (low - depth) / 2, 0)]
        girder = _of_plates(plates, depth * web, 5 / 6 * (width * flange + wide * low))
        upper, lower = flange * width**3, low * wide**3
        height = (upper * rise + lower * (low - depth) / 2) / (upper + lower)
        return girder._replace(shear_centre=(height, 0.0))
    side = (width - web) / 2
    plates = [top, (flange, width, -rise, 0), (depth - 2 * flange, web, 0, side)]
    if kind == "channel":
        reach = width - web / 2
        behind = 3 * reach**2 * flange / (6 * reach * flange + 2 * rise * web)
        channel = _of_plates(plates, depth * web, 2 * width * flange)
        return channel._replace(shear_centre=(0.0, side + behind))
    bredt = 2 * (4 * rise * side) ** 2 / (2 * side / flange + 2 * rise / web)
    plates.append((depth - 2 * flange, web, 0, -side))
    return _of_plates(plates, 2 * depth * web, 2 * width * flange, bredt)


def _of_plates(
    plates: list[tuple[float, float, float, float]], as2: float, as3: float, torsion: float = 0
) -> Shape:
    """Each plate is its depth, its width, and the place of its middle along 2 and 3."""
    sizes, middles = np.hsplit(np.array(plates), 2)
    areas = sizes.prod(1)
    centroid = areas @ middles / areas.sum()
    i33, i22 = areas @ (sizes**2 / 12 + (middles - centroid) ** 2)
    short, long = np.sort(sizes).T
    own = long * short**3 * (1 / 3 - 0.21 * short / long * (1 - (short / long) ** 4 / 12))
    constants = (areas.sum(), as2, as3, torsion or own.sum(), i22, i33)
    return Shape(constants, (centroid[0], centroid[1]))
