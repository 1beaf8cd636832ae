"""One rib's width of slab in bending, and the bars that fit in it. Areas are per rib, in m²."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from platefem.codes.nbr6118 import flexure
from platefem.codes.nbr6118.flexure import Numbers
from platefem.codes.nbr6118.materials import Concrete, bar_area, bar_diameters
from platefem.codes.nbr6118.slabs import minimum_steel
from platefem.model.slab_sections import Rib, SlabSection

_AGGREGATE = 0.019
_WIDEST_PITCH, _CLOSEST_PITCH = 0.20, 0.075  # clause 20.1, and room for a vibrator
_THINNEST_IN_RIB, _THINNEST_SPREAD = 0.008, 0.0063


class Bars(NamedTuple):
    number: int
    diameter: float

    @property
    def area(self) -> float:
        return self.number * bar_area(self.diameter)

    @property
    def width(self) -> float:
        """Side by side, with the least gaps between them."""
        gap = flexure.clear_gaps(self.diameter, _AGGREGATE)[0]
        return self.number * (self.diameter + gap) - gap


@dataclass(frozen=True)
class RibSection:
    section: SlabSection
    h: float
    concrete: Concrete
    fyd: float
    cover: float
    stirrup: float = 0.0  # its diameter, where the ribs have any
    grade: str = "CA-50"

    @cached_property
    def rib(self) -> Rib:
        return self.section.rib(self.h)

    def bending(self, moment: Numbers, d: float, hogs: bool) -> flexure.Bending:
        """A T in sagging and the web alone in hogging; between balls, an I in both."""
        rib, limit = self.rib, flexure.ductility_limit(self.concrete)
        if rib.hole:  # the compressed block may not enter the hole
            bottom, top = self.section.hole_levels(self.h)
            limit = min(limit, (bottom if hogs else self.h - top) / (self.concrete.block_depth * d))
        hf = rib.bottom_flange if hogs else rib.hf
        flange = rib.bf if hf else 0.0
        return flexure.bending_steel(
            moment, rib.bw, d, self.concrete, self.fyd, flange=flange, flange_depth=hf, limit=limit
        )

    def rectangle(self, moment: Numbers, d: float) -> flexure.Bending:
        """A solid zone, or the topping across one-way ribs."""
        return flexure.bending_steel(moment, self.rib.spacing, d, self.concrete, self.fyd)

    def minimum(self, d: float, hogs: bool) -> float:
        """Clause 17.3.5.2.1 on the gross section."""
        cut, spacing = self.section.cut(self.h), self.rib.spacing
        area = cut.area * spacing
        if self.concrete.edition == 2003:
            flange = "flange in tension" if hogs else "flange compressed"
            shape = "rectangle" if self.section.ball else flange
            return flexure.minimum_ratio(self.concrete, self.fyd, shape) * area
        fibre = self.h - cut.centroid if hogs else cut.centroid
        moment = float(flexure.minimum_moment(cut.inertia * spacing / fibre, self.concrete))
        found = self.bending(moment, d, hogs)
        scale = max(moment / float(found.limit_moment), 1.0)
        return max(float(found.tension) * scale, flexure.LEAST_RATIO * area)

    def solid_minimum(self, thickness: float, hogs: bool, d: float = 0.0) -> float:
        """Table 19.1, for a two-way slab."""
        kind = "hogging" if hogs else "two-way"
        return minimum_steel(kind, thickness, self.concrete, self.fyd, d=d) * self.rib.spacing

    def room(self, is_in_rib: bool) -> float:
        """The width that a layer's bars may take."""
        return self.rib.bw - 2 * (self.cover + self.stirrup) if is_in_rib else self.rib.spacing

    def bars(self, area: float, is_in_rib: bool, thickness: float) -> Bars:
        """The lightest single layer that fits, or else the narrowest, which fails its check."""
        thinnest = _THINNEST_IN_RIB if is_in_rib else _THINNEST_SPREAD
        sizes = bar_diameters(self.grade)
        thinnest = min(size for size in sizes if size >= thinnest or thickness < self.h)
        thickest = max(min(thickness / 8, self.cover + self.stirrup), thinnest) + 1e-9
        pitch = min(_WIDEST_PITCH, 2 * thickness)
        fewest = 1 if is_in_rib else math.ceil(self.rib.spacing / pitch - 1e-9)
        options = [
            Bars(max(math.ceil(area / bar_area(size) - 1e-9), fewest), size)
            for size in sizes
            if thinnest <= size <= thickest
        ]
        fit = [bars for bars in options if bars.width <= self.room(is_in_rib) + 1e-9]
        if not is_in_rib:
            fit = [bars for bars in fit if self.rib.spacing / bars.number >= _CLOSEST_PITCH]
        if fit:
            return min(fit, key=lambda bars: (bars.area, bars.number))
        return min(options, key=lambda bars: bars.width)
