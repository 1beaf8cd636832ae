"""A column's ties, its shear check and its lines in the bar schedule."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Floats
from platefem.codes.nbr6118 import anchorage, shear
from platefem.codes.nbr6118 import columns as rules
from platefem.codes.nbr6118.materials import Concrete, bar_area, is_plain, stirrup_diameters
from platefem.codes.nbr6118.section import Layout, Shape
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check
from platefem.design.columns.forces import StoreyForces
from platefem.design.columns.layouts import tie_of
from platefem.meshing.mesh import Owner

_CLOSEST = 0.07  # between ties, before a thicker one is taken
_LARGEST_INSET = 0.0285  # beyond the cover: the thickest tie and half the thickest bar


@dataclass(frozen=True)
class Ties:
    diameter: float
    spacing: float
    cross: tuple[int, int]  # the cross ties of each set that join the faces along x, and along y


class Shear:
    """Model I on two legs, with no gain from compression and no Vc under tension.

    A circle counts as the square inside it.
    """

    def __init__(self, basis: Basis, shape: Shape, concrete: Concrete, forces: StoreyForces):
        depths = np.reshape(shape.depths, (2, 1, 1))
        self.width: Floats = depths[::-1] * (math.sqrt(0.5) if shape.is_round else 1)
        inside = np.maximum(depths - basis.cover(False) - _LARGEST_INSET, depths / 2)
        self.d: Floats = np.minimum(inside, self.width) if shape.is_round else inside
        self.basis, self.v, self.fck = basis, abs(forces.v), concrete.fck
        self.struts = shear.strut_resistance(self.width, self.d, concrete) + 0 * self.v
        self.share = shear.concrete_share(self.v, self.width, self.d, concrete) * (forces.n > -1e-6)
        steel = (self.v - self.share) / shear.stirrup_share(1.0, self.d, basis.fyd)
        self.steel = max(float(steel.max()), 1e-12)
        sizes = stirrup_diameters(basis.model.design.steel)
        self.least_tie = next((t for t in sizes if self._spacing(t) >= _CLOSEST), sizes[-1])

    def _spacing(self, tie: float) -> float:
        return 2 * bar_area(tie) / self.steel

    def ties(self, layout: Layout) -> Ties:
        grade = self.basis.model.design.steel
        tie = tie_of(layout.diameter, self.least_tie, grade)
        widest = rules.tie_spacing(layout.shape.least, layout.diameter, grade, self.fck)
        if self.steel > 1e-12:  # the ties work as stirrups
            widest = min(widest, shear.stirrup_spacing_limit(self.v, self.struts, self.d).min())
        spacing = math.floor(100 * max(min(widest, self._spacing(tie)), 0.05) + 1e-6) / 100
        faces = zip((layout.along_x, layout.along_y), layout.spacings, strict=True)
        x, y = (0 if layout.shape.is_round else rules.unguarded_bars(*f, tie) for f in faces)
        return Ties(tie, spacing, (x, y))

    def check(self, owner: Owner, ties: Ties) -> Check:
        steel = 2 * bar_area(ties.diameter) / ties.spacing
        tension = self.share + shear.stirrup_share(steel, self.d, self.basis.fyd)
        capacity = np.minimum(self.struts, tension)
        at = np.unravel_index((self.v / capacity).argmax(), capacity.shape)
        inputs = {
            "bw [m]": self.width[at[0]].item(),
            "d [m]": self.d[at[0]].item(),
            "VRd2 [kN]": float(self.struts[at]),
            "Vc [kN]": float(self.share[at]),
            "Asw/s [cm²/m]": 1e4 * steel,
        }
        sizes, place = (float(self.v[at]), float(capacity[at])), f"along {'yx'[at[0]]}"
        name = self.basis.families["ultimate"][at[2]]
        return Check(owner, "column shear", "17.4.2.2", *sizes, "kN", inputs, place, name)


def is_decompressed(shape: Shape, forces: StoreyForces, station: int) -> bool:
    """Whether any combination puts part of the gross section in tension."""
    x, y = abs(forces.m[:, station])
    kern = 8 * np.hypot(x, y) / shape.bx if shape.is_round else 6 * (x / shape.by + y / shape.bx)
    return bool((kern > forces.n[station] + 1e-6).any())


def hooks(layout: Layout, forces: StoreyForces, steel: str) -> int:
    """Plain bars end in a hook where they may be in tension, and never in compression alone."""
    return is_plain(steel) * sum(is_decompressed(layout.shape, forces, end) for end in (0, 2))


def lap(
    basis: Basis, layout: Layout, concrete: Concrete, forces: StoreyForces, used: float
) -> float:
    """At the foot: a tension lap if any combination decompresses the gross section there."""
    basic = anchorage.basic_length(layout.diameter, concrete, basis.model.design.steel)
    is_pulled = is_decompressed(layout.shape, forces, 0)
    rule = anchorage.lap_length if is_pulled else anchorage.compression_lap_length
    return math.ceil(100 * float(rule(layout.diameter, basic, used)) - 1e-6) / 100


def bar_groups(
    owner: Owner,
    layout: Layout,
    ties: Ties,
    height: float,
    length: float,
    hooked: int,
    basis: Basis,
) -> Iterator[BarGroup]:
    """`length` is that of a main bar without its `hooked` ends. The ties run through the floor."""
    shape, sets = layout.shape, math.ceil(height / ties.spacing - 1e-6)
    cover, steel = basis.cover(False), basis.model.design.steel
    length += hooked * anchorage.hook_length(layout.diameter, steel)
    form = "hooked" if hooked else "straight"
    yield BarGroup(owner, "main", layout.diameter, layout.count, length, shape=form)
    x, y = shape.bx - 2 * cover, shape.by - 2 * cover
    ends = 2 * anchorage.stirrup_hook_length(ties.diameter, steel)
    hoop = (
        math.pi * x + ends if shape.is_round else anchorage.hoop_length(x, y, ties.diameter, steel)
    )
    yield BarGroup(owner, "tie", ties.diameter, sets, hoop, ties.spacing, "closed")
    for count, across in zip(ties.cross, (y, x), strict=True):
        if count:
            sizes = (ties.diameter, sets * count, across + ends, ties.spacing)
            yield BarGroup(owner, "cross tie", *sizes, "hooked")
