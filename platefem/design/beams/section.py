"""A beam's section: the ways that bars fit in it, and what each way can carry."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import NamedTuple

import numpy as np

from platefem.arrays import Floats
from platefem.codes.nbr6118 import anchorage, flexure, service, torsion
from platefem.codes.nbr6118.flexure import Bending, Numbers
from platefem.codes.nbr6118.materials import (
    STEEL_MODULUS,
    Concrete,
    bar_area,
    bar_diameters,
    design_yield,
)
from platefem.design.beams.spans import Span

_THINNEST, _MOST_LAYERS = 0.008, 4
_WIDEST_GAP = 0.30  # between the bars of a wide beam
_COMPACT = 0.1  # of h, from the outer layer to the centroid of the bars: clause 17.2.4.1


class Bars(NamedTuple):
    """Equal bars at one face, filling the outer layer first."""

    diameter: float
    number: int
    per_layer: int
    inset: float  # from the face to their centroid
    outer: float  # and to the outer layer
    inner: float

    @property
    def area(self) -> float:
        return self.number * bar_area(self.diameter)

    @property
    def layers(self) -> int:
        return math.ceil(self.number / self.per_layer)

    def __str__(self) -> str:
        layers = f" in {self.layers} layers" * (self.layers > 1)
        return f"{self.number} φ{1000 * self.diameter:g}{layers}"


@dataclass(frozen=True)
class Web:
    b: float
    h: float
    cover: float
    stirrup: float
    aggregate: float
    concrete: Concrete
    grade: str
    exposure: int
    shear_model: int = 1
    angle: float = 45.0
    bar: float | None = None  # the only diameter allowed for the main bars
    given_modulus: float | None = None  # MPa
    inertia_factor: float = 1.0

    @property
    def modulus(self) -> float:
        return self.given_modulus or self.concrete.modulus

    @property
    def fyd(self) -> float:
        return design_yield(self.grade)

    @property
    def corner(self) -> float:
        """From a face to the axis of a corner bar, before that bar is chosen."""
        return self.cover + self.stirrup + (self.bar or 0.02) / 2

    @cached_property
    def tube(self) -> torsion.Tube:
        return torsion.equivalent_tube(self.b, self.h, self.corner)

    @property
    def options(self) -> tuple[Bars, ...]:
        """The lightest first, with a small price on many bars and on layers."""
        return _options(self)[0]

    @property
    def table(self) -> Floats:
        """The fields of `options`, then their areas, as (field, option)."""
        return _options(self)[1]

    def bond_length(self, diameter: float, is_top: bool) -> float:
        good = anchorage.has_good_bond(self.h - self.corner if is_top else self.corner, self.h)
        return float(anchorage.basic_length(diameter, self.concrete, self.grade, good))

    def end_length(self, diameter: float, is_top: bool) -> float:
        """The least room for a hooked bar in an end support. A top bar's leg makes up its lb."""
        if is_top:
            return anchorage.least_support_length(diameter, self.grade)
        return anchorage.end_support_length(diameter, self.bond_length(diameter, False), self.grade)

    def bending(
        self, moment: Numbers, d: Numbers, far: Numbers, flange: Numbers, flange_depth: Numbers
    ) -> Bending:
        """`far` is the depth of the compression steel."""
        return flexure.bending_steel(
            moment,
            self.b,
            d,
            self.concrete,
            self.fyd,
            flange=flange,
            flange_depth=flange_depth,
            d_compression=far,
        )

    def gross_area(self, span: Span) -> float:
        return self.b * self.h + max(span.flange - self.b, 0) * span.flange_depth

    def least_steel(self, span: Span, is_top: bool) -> Floats:
        """Clause 17.3.5.2.1, for each of `options` at its own effective depth."""
        concrete, area, d = self.concrete, self.gross_area(span), self.h - self.table[3]
        if not span.flange:
            return _least_in_rectangle(self)
        if concrete.edition == 2003:
            shape = "flange in tension" if is_top else "flange compressed"
            return np.full(len(d), flexure.minimum_ratio(concrete, self.fyd, shape) * area)
        axis, inertia = service.gross_section(self.b, self.h, span.flange, span.flange_depth)
        moment = flexure.minimum_moment(inertia / (axis if is_top else self.h - axis), concrete)
        flange = 0.0 if is_top else span.flange
        steel = self.bending(moment, d, self.corner, flange, span.flange_depth)
        return np.maximum(flexure.LEAST_RATIO * area, steel.tension)

    def cracking(
        self, table: Floats, moment: float, flange: float, flange_depth: float
    ) -> tuple[Floats, Floats, Floats]:
        """wk, σs in the outer layer, and ρr, for the columns of a `table`."""
        diameter, number, per_layer, inset, outer, inner, area = table
        ratio, d = max(service.CRACK_MODULAR_RATIO, STEEL_MODULUS / self.modulus), self.h - inset
        section = service.cracked_section(self.b, d, area, ratio, 0, 0, flange, flange_depth)
        stress = service.steel_stress(moment, self.h - outer, section, ratio)
        across, reach = np.minimum(number, per_layer), 7.5 * diameter
        pitch = (self.b - 2 * outer) / (across - 1)
        width = 2 * np.minimum(outer, reach) + (across - 1) * np.minimum(pitch, 2 * reach)
        share = area / (width * np.minimum(inner + reach, self.h))
        bond = anchorage.surface_factor(self.grade, self.concrete.edition)
        return service.crack_width(diameter, stress, self.concrete.fctm, share, bond), stress, share


def as_table(options: list[Bars]) -> Floats:
    return np.array([(*bars, bars.area) for bars in options]).reshape(-1, 7).T


@lru_cache(maxsize=256)
def _least_in_rectangle(web: Web) -> Floats:
    depths = (web.h - web.table[3]).tolist()
    return np.array([flexure.minimum_steel(web.b, web.h, d, web.concrete, web.fyd) for d in depths])


@lru_cache(maxsize=256)
def _options(web: Web) -> tuple[tuple[Bars, ...], Floats]:
    sizes = (
        [web.bar] if web.bar else [size for size in bar_diameters(web.grade) if size >= _THINNEST]
    )
    room, options = web.b - 2 * (web.cover + web.stirrup), []
    for size in sizes:
        across, upward = flexure.clear_gaps(size, web.aggregate)
        per_layer = int((room + across) / (size + across) + 1e-9)
        outer = web.cover + web.stirrup + size / 2
        if per_layer < 2 or size > web.cover + web.stirrup:
            continue
        for number in range(
            max(2, 1 + math.ceil(room / _WIDEST_GAP)), _MOST_LAYERS * per_layer + 1
        ):
            heights = np.arange(number) // per_layer * (size + upward)
            inset, inner = outer + float(heights.mean()), outer + float(heights[-1])
            if inset - outer <= _COMPACT * web.h and 2 * inner + size + upward <= web.h:
                options.append(Bars(size, number, per_layer, inset, outer, inner))
    options.sort(
        key=lambda o: o.area * (1 + 0.06 * o.number / max(1, web.b / 0.2) + 0.1 * o.layers)
    )
    return tuple(options), as_table(options)
