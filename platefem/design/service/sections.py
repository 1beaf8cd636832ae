"""A metre of slab, whole and cracked, for each of its four layers of steel."""

from collections.abc import Sequence
from dataclasses import dataclass, fields

import numpy as np

from platefem.arrays import Flags, Floats, Ints
from platefem.codes.nbr6118 import service
from platefem.codes.nbr6118.materials import STEEL_MODULUS, is_plain
from platefem.design.basis.forces import Basis
from platefem.design.slabs.steel import SlabSteel
from platefem.elements.ribbed_plate import equivalent_plate
from platefem.model import Slab

_OPPOSITE = [2, 3, 0, 1]
_NO_WEB = 1e-4  # m/m, where a hole cuts through the web


@dataclass(frozen=True, eq=False)
class Sections:
    """Every array is (place, layer), per metre of width."""

    cracking: Floats  # Mr for deflection
    first_crack: Floats  # the same with fctk,inf
    gross: Floats
    cracked: Floats
    creep: Floats  # αf
    steel: Floats
    crack_steel: Floats  # what of it the width of cracks relies on
    diameter: Floats
    depth: Floats
    stress: Floats  # in the steel for a unit moment in stage II, with αe = 15
    steel_ratio: Floats  # ρr
    fctm: Floats
    is_designed: Flags  # false where no bars could be chosen for the moment
    spans: Flags  # false across one-way ribs, where the topping is not checked

    def __getitem__(self, rows: Ints) -> "Sections":
        return Sections(*(getattr(self, field.name)[rows] for field in fields(self)))

    @classmethod
    def joined(cls, parts: Sequence["Sections"]) -> "Sections":
        return cls(*(np.vstack([getattr(p, field.name) for p in parts]) for field in fields(cls)))


def slab_sections(basis: Basis, slab: Slab, steel: SlabSteel, is_solid: Flags) -> Sections:
    concrete, design, h = basis.concrete(slab.material), basis.model.design, slab.thickness
    assert concrete
    shapes = np.where(is_solid[:, None, None], _solid(h), _voided(basis, slab))
    gross, modulus, web, flange, flange_depth, pulled, spans = np.moveaxis(shapes, 1, 0)
    area, depth = np.nan_to_num(steel.provided), np.broadcast_to(steel.depths, gross.shape)

    def stage_two(ratio: float, bars: Floats) -> service.Section:
        return service.cracked_section(web, depth, bars, ratio, 0, 0, flange, flange_depth)

    stiff = stage_two(1000 * STEEL_MODULUS / basis.model.modulus(slab.material), area)
    sure = area if steel.assured is None else steel.assured
    soft = stage_two(service.CRACK_MODULAR_RATIO, sure)
    # Where there is no steel these come out as zero, and the callers look at `steel`.
    soft = soft._replace(inertia=np.where(sure > 0, soft.inertia, np.inf))
    diameter = np.where(area > 0, steel.diameters, 1.0)
    bar = np.pi * diameter**2 / 4
    around = service.envelope_area(diameter, pulled * bar / sure.clip(1e-12), h - depth, h)
    cracking = 1000 * concrete.fctm * modulus
    # Ribs share their steel over a spacing, so only a solid slab must have it at every point.
    is_short = (area < 0.999 * np.ma.filled(steel.required, 0)) & (slab.section is None)
    return Sections(
        cracking=cracking / 2 if is_plain(design.steel) else cracking,
        first_crack=0.7 * cracking,
        gross=gross,
        cracked=stiff.inertia,
        creep=service.creep_factor(design.loaded_at, area[:, _OPPOSITE] / (flange * depth)),
        steel=area,
        crack_steel=sure,
        diameter=diameter,
        depth=depth,
        stress=service.steel_stress(1.0, depth, soft, service.CRACK_MODULAR_RATIO),
        steel_ratio=bar / around,
        fctm=np.full(gross.shape, concrete.fctm),
        is_designed=(np.asarray(steel.feasible) <= 1) & ~is_short,
        spans=spans > 0,
    )


def _solid(h: float) -> Floats:
    """For each layer: Ic, α Ic / yt, the web, the compressed flange and its depth, the width
    that the bars lie in, and whether the slab spans that way."""
    return np.tile([h**3 / 12, service.RECTANGLE * h**2 / 6, 1, 1, 0, 1, 1], (4, 1)).T


def _voided(basis: Basis, slab: Slab) -> Floats:
    section, h, cut = slab.section, slab.thickness, slab.cut
    if not section:
        return _solid(h)
    rib = section.rib(h)
    share = rib.bw / rib.spacing
    web = _NO_WEB if rib.hole else share
    hogging = service.shape_factor(True, False, basis.edition)
    sagging = hogging if section.ball else service.TEE
    under = section.hole_levels(h)[0] if rib.hole else rib.bottom_flange
    soffit = 1.0 if section.ball else share
    gross = [cut.inertia] * 2
    if basis.method in ("fem", "grillage"):  # the inertia that the analysis used
        plate = equivalent_plate(section, h, basis.model.materials[slab.material].nu)
        gross = [factor * h**3 / 12 for factor in plate.factors[3:5]]
    faces = (
        (sagging * cut.inertia / cut.centroid, web, 1.0, rib.hf, soffit),
        (hogging * cut.inertia / (h - cut.centroid), web, soffit, under, 1.0),
    )
    ways = [(inertia, way in section.directions) for inertia, way in zip(gross, "xy", strict=True)]
    return np.array([(inertia, *face, spans) for face in faces for inertia, spans in ways]).T
