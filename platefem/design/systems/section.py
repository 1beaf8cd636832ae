"""One rib, or one metre of solid slab, at one place of a panel. In kN, m and MPa."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from platefem.codes.nbr6118 import flexure, service, shear
from platefem.codes.nbr6118.materials import BAR_DIAMETERS, STEEL_MODULUS, bar_area, design_yield
from platefem.design.systems.forms import Form
from platefem.design.systems.input import Conditions
from platefem.model.slab_sections import Cut, Rib

FYD = design_yield("CA-50")
_AGGREGATE, _SLAB_BAR, _RIB_BAR = 0.019, 0.0125, 0.008
_EXTRA = np.linspace(1, 2, 101)  # factors on the steel, tried against the crack width


class Moments(NamedTuple):
    """Magnitudes, on one rib."""

    characteristic: float
    ultimate: float
    frequent: float
    quasi_permanent: float


class Widths(NamedTuple):
    """Of a rib at the level of its bars, which lie in one layer."""

    needed: float
    available: float


@dataclass(frozen=True)
class Reinforced:
    """The steel, and what follows from it, in a section that the concrete can balance."""

    depth_ratio: float  # x/d
    needed: float
    minimum: float
    area: float  # the larger of the two, or more to close the cracks
    cracked_axis: float
    cracked_inertia: float
    effective_inertia: float  # Branson's, under the quasi-permanent moment
    rare_inertia: float  # and under the whole load
    widths: Widths | None  # None where the bars can spread
    stress: float  # under the frequent moment
    crack_width: float
    shear_resistance: float  # VRd1 of the web, less its hole
    strut_resistance: float


@dataclass(frozen=True)
class RibSection:
    moments: Moments
    bar: float
    d: float
    web: float
    kmd: float
    limit_moment: float
    concrete_area: float
    inertia: float
    fibre: float  # from the centroid to the face in tension
    cracking_moment: float
    minimum_moment: float
    steel: Reinforced | None  # None past the limit of ductility


def rib_of(form: Form) -> Rib:
    h = form.depth
    return form.section.rib(h) if form.section else Rib(1.0, 1.0, h, 1.0, h, 0.0, 0.0)


def design_section(
    form: Form,
    given: Conditions,
    moments: Moments,
    hogs: bool,
    least_share: float = 1.0,
    least_area: float = 0.0,
    d: float | None = None,
) -> RibSection:
    """With the thinnest bar that fits. A solid slab's minimum is `least_share` of ρmin."""
    if given.bar:
        bars = [given.bar]
    elif _is_in_rib(form, hogs):
        bars = [bar for bar in BAR_DIAMETERS if _RIB_BAR <= bar <= 0.025]
    else:
        bars = [max(bar for bar in BAR_DIAMETERS if bar <= min(_SLAB_BAR, form.depth / 8))]
    tried = []
    for bar in bars:
        own = _with_bar(form, given, moments, hogs, least_share, least_area, bar, d)
        widths = own.steel.widths if own.steel else None
        if widths is None or widths.needed <= widths.available:
            return own
        tried.append((widths.needed / widths.available, own))
    return min(tried, key=lambda pair: pair[0])[1]


def _is_in_rib(form: Form, hogs: bool) -> bool:
    return form.section is not None and not form.section.ball and not hogs


def _with_bar(
    form: Form,
    given: Conditions,
    moments: Moments,
    hogs: bool,
    least_share: float,
    least_area: float,
    bar: float,
    d: float | None,
) -> RibSection:
    rib, concrete, h = rib_of(form), given.concrete, form.depth
    d = d or max(h - given.cover - 1.5 * bar, bar)  # of the inner layer
    web, cut = form.soffit_width or rib.bw, _gross(form)
    flange, hf = (rib.bf, rib.bottom_flange if hogs else rib.hf)
    flange = flange if hf else web
    chord = 0.0
    if form.section and rib.hole:  # the compressed block may not enter the hole
        bottom, top = form.section.hole_levels(h)
        chord = bottom if hogs else h - top
    limit = flexure.ductility_limit(concrete)
    limit = min(limit, chord / (concrete.block_depth * d)) if chord else limit

    def bend(moment: float) -> flexure.Bending:
        return flexure.bending_steel(
            moment, web, d, concrete, FYD, flange=flange, flange_depth=hf, limit=limit
        )

    area, inertia = cut.area * rib.spacing, cut.inertia * rib.spacing
    fibre = h - cut.centroid if hogs else cut.centroid
    in_rib = _is_in_rib(form, hogs)
    shape = service.shape_factor(form.section is not None, in_rib, concrete.edition)
    cracking = float(service.cracking_moment(concrete.fctm, inertia, fibre, shape))
    least_moment = float(flexure.minimum_moment(inertia / fibre, concrete))
    if form.section:
        minimum = max(float(bend(least_moment).tension), flexure.LEAST_RATIO * area)
    else:
        minimum = max(least_share * flexure.minimum_ratio(concrete, FYD) * area, least_area)

    bending, steel = bend(moments.ultimate), None
    if bending.is_possible:
        areas, ratio = max(float(bending.tension), minimum) * _EXTRA, service.CRACK_MODULAR_RATIO
        cracked = service.cracked_section(web, d, areas, ratio, 0, 0, flange, hf)
        stresses = service.steel_stress(moments.frequent, d, cracked, ratio)
        pitches = (rib.bw if in_rib else rib.spacing) * bar_area(bar) / areas
        shares = bar_area(bar) / service.envelope_area(bar, pitches, h - d, h)
        cracks = service.crack_width(bar, stresses, concrete.fctm, shares)
        least = np.argmax(cracks <= service.crack_limit(given.exposure))
        bars, ratio = float(areas[least]), STEEL_MODULUS / concrete.modulus
        stage_two = service.cracked_section(web, d, bars, ratio, 0, 0, flange, hf)
        net = max(d - rib.hole, bar)
        effective, rare = service.branson_inertia(
            (moments.quasi_permanent, moments.characteristic), cracking, inertia, stage_two.inertia
        )
        steel = Reinforced(
            depth_ratio=float(bending.depth_ratio),
            needed=float(bending.tension),
            minimum=minimum,
            area=bars,
            cracked_axis=float(stage_two.axis),
            cracked_inertia=float(stage_two.inertia),
            effective_inertia=float(effective),
            rare_inertia=float(rare),
            widths=_widths(form, given.cover, bar, bars) if in_rib else None,
            stress=float(stresses[least]),
            crack_width=float(cracks[least]),
            shear_resistance=float(shear.slab_resistance(web, d, bars / (web * d), concrete))
            * (net / d),
            strut_resistance=float(shear.slab_strut_resistance(web, net, concrete)),
        )
    return RibSection(
        moments=moments,
        bar=bar,
        d=d,
        web=web,
        kmd=moments.ultimate / (flange * d**2 * flexure.KPA * concrete.fcd),
        limit_moment=float(bending.limit_moment),
        concrete_area=area,
        inertia=inertia,
        fibre=fibre,
        cracking_moment=cracking,
        minimum_moment=least_moment,
        steel=steel,
    )


def _gross(form: Form) -> Cut:
    """The weakest cut: through a hole or a ball."""
    rib, h = rib_of(form), form.depth
    if form.section and not (form.section.ball and form.square_voids):
        return form.section.cut(h)
    void = Cut.rectangle(-rib.gap / rib.spacing, rib.bottom_flange, h - rib.hf)
    return Cut.joined(Cut.rectangle(1, 0, h), void)


def _widths(form: Form, cover: float, bar: float, area: float) -> Widths:
    rib, gap = rib_of(form), flexure.clear_gaps(bar, _AGGREGATE)[0]
    least, count = form.soffit_width or rib.bw, math.ceil(area / bar_area(bar) - 1e-9)
    width = least + 2 * (rib.bw - least) * (cover + bar / 2) / (rib.h - rib.hf)
    return Widths(2 * cover + count * (bar + gap) - gap, width)
