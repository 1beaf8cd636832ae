"""The slab round one joint: its depth, concrete, steel and contours."""

import math
from collections.abc import Mapping
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.affinity import translate

from platefem.arrays import Floats
from platefem.codes.nbr6118.punching import LEAST_RATIO, STEEL_REACH, plain_stress
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check
from platefem.design.punching.contours import Perimeter, Surroundings
from platefem.design.punching.joints import Joint
from platefem.design.punching.level import Level
from platefem.design.slabs.steel import SlabSteel
from platefem.model import Slab

_NO_BARS = "the bars are not known, so ρ is the least"
_NOMINAL_BAR = 0.0125
_SAMPLES = (np.arange(40) + 0.5) / 40 - 0.5


class OutOfReachError(Exception):
    """Why the rules cannot be applied to a joint."""


class Demand(NamedTuple):
    """τSd in each combination, on one contour."""

    perimeter: Perimeter
    stress: Floats


def nominal_depth(basis: Basis, slab: Slab, is_topping: bool = False) -> float:
    """d where no bars were chosen. A topping has one mesh, which may lie at mid-depth."""
    if is_topping and slab.section:
        return slab.section.rib(slab.thickness).hf / 2
    bar = basis.model.design.slab_bar or _NOMINAL_BAR
    return max(slab.thickness - basis.cover(True, slab) - bar, slab.thickness / 2)


@lru_cache(maxsize=8)
def _tree(steel: SlabSteel) -> KDTree:
    return KDTree(steel.points, balanced_tree=False)


class Zone:
    """The depth is that of `joint.thickness`; of the concretes within C', the weakest counts."""

    def __init__(
        self,
        basis: Basis,
        level: Level,
        joint: Joint,
        steel: Mapping[tuple[str, str], SlabSteel],
        known: dict[Any, Surroundings],
    ) -> None:
        """`known` shares the contours among like storeys."""
        self.basis, self.joint, self.known, self._steel = basis, joint, known, steel
        self.level = level = level.no_thinner_than(joint.least)
        # A combination without this force needs no bars on the other face.
        greatest = joint.force[abs(joint.force).argmax()]
        self.is_down = joint.force + 1e-9 * greatest >= 0
        self.force, self.lean = abs(joint.force), np.where(self.is_down, 1, -1) * joint.lean
        self.thickness = joint.thickness
        near = level.under(joint.area.buffer(joint.gap + 2 * self.thickness))
        near.sort(key=lambda index: level.regions[index].distance(joint.area))
        self.slabs = [i for i in near if level.thicknesses[i] == self.thickness]
        self.has_bars = not joint.on_topping and not (
            joint.is_load and any(self._key(index) not in steel for index in self.slabs)
        )
        self.d = min(map(self._depth, self.slabs))
        within = level.under(joint.area.buffer(joint.gap + 2 * self.d))
        counted = {self.slabs[0], *(i for i in within if level.thicknesses[i] >= self.thickness)}
        concretes = [basis.concrete(level.slabs[i].material) for i in counted]
        if None in concretes:
            raise OutOfReachError("the slab's material has no fck within the code's range")
        self.concrete = min(filter(None, concretes), key=lambda concrete: concrete.fck)

    def _key(self, index: int) -> tuple[str, str]:
        return self.level.slabs[index].name, self.level.name

    def _steel_of(self, index: int) -> SlabSteel:
        if self._key(index) not in self._steel:
            label = self.level.slabs[index].label
            raise OutOfReachError(f"the bending steel of {label} was not designed")
        return self._steel[self._key(index)]

    def _depth(self, index: int) -> float:
        """The mean of the two layers on the face in tension."""
        if not self.has_bars:
            return nominal_depth(self.basis, self.level.slabs[index], self.joint.on_topping)
        bottom, top = self._steel_of(index).depths.reshape(2, 2).mean(1)
        return float(np.where(self.is_down, top, bottom).min())

    @cached_property
    def around(self) -> Surroundings:
        joint, level = self.joint, self.level
        key = (*(slab.name for slab in level.slabs), joint.area.wkb, joint.angle, self.d)
        key += (joint.is_load, shapely.to_wkb(joint.backing))
        if key not in self.known:
            slab, holes = level.slab, level.holes
            if joint.backing:
                near = self.basis.model.tolerance / 5  # a support may lie a hair beyond the edge
                slab = (slab | joint.backing.buffer(near, join_style="mitre")).simplify(near / 2)
                holes = [hole for hole in holes if not slab.covers(hole)]
            area, slab, *holes = (
                translate(shape, *-joint.centre) for shape in (joint.area, slab, *holes)
            )
            self.known[key] = Surroundings(area, joint.angle, slab, holes, self.d, joint.is_load)
        return self.known[key]

    def in_plan(self, shape: Any) -> Any:
        return translate(shape, *self.joint.centre)

    def is_solid(self, perimeter: Perimeter) -> bool:
        return self.joint.on_topping or self.hollow_area(perimeter) < 1e-6

    def hollow_area(self, perimeter: Perimeter) -> float:
        """Of the ribbed or voided slab between the loaded area and the contour."""
        enclosed, model = self.in_plan(perimeter.enclosed) - self.joint.area, self.basis.model
        if self.joint.is_load:
            enclosed |= self.joint.area
        return sum(
            float((enclosed & (region - slab.solid_region(model.columns_at(self.level.name)))).area)
            for slab, region in zip(self.level.slabs, self.level.regions, strict=True)
            if slab.section
        )

    def demands(self, offset: float) -> list[Demand]:
        found = self.around.perimeters(self.joint.gap + offset)
        if not found:
            raise OutOfReachError("free edges and openings leave no contour round it")
        return [Demand(each, each.stress(self.force, self.lean, self.d)) for each in found]

    @cached_property
    def ratio(self) -> Floats:
        """ρ of the face in tension, in each combination."""
        if not self.has_bars:
            return np.full(len(self.force), LEAST_RATIO)
        angle = math.radians(self._steel_of(self.slabs[0]).angle)
        x, y = np.array([[math.cos(angle), math.sin(angle)], [-math.sin(angle), math.cos(angle)]])
        bottom, top = np.sqrt(self._ratios(x, y)[::2] * self._ratios(y, x)[1::2])
        ratio = np.where(self.is_down, top, bottom)
        if not ratio.min() > 0:
            raise OutOfReachError("the face in tension lacks designed bars in one direction")
        return np.asarray(ratio)

    def _ratios(self, along: Floats, across: Floats) -> Floats:
        """Of each layer, on cuts along two faces and 3d beyond; the poorer cut counts."""
        around, level, gap, cuts = self.around, self.level, self.joint.gap, []
        width = around.width(across) + 2 * (gap + STEEL_REACH * self.d)
        middle = (around.corners @ across).max() - around.width(across) / 2
        for face in (around.corners @ along).min() - gap, (around.corners @ along).max() + gap:
            points = self.joint.centre + face * along + np.outer(middle + width * _SAMPLES, across)
            found = []
            for index in level.under(shapely.multipoints(points)):
                if level.thicknesses[index] < self.thickness or self._key(index) not in self._steel:
                    continue
                own, near = self._steel_of(index), self.basis.model.tolerance
                on_it = shapely.dwithin(level.regions[index], shapely.points(points), near)
                nearest = _tree(own).query(points[on_it])[1]
                assured = own.provided if own.assured is None else own.assured
                ratios = assured[nearest] / own.depths
                if self.joint.place:  # away from a column, the slab sags where it has no top bars
                    has_top = ratios[..., 2:] > 0
                    ratios[..., 2:] = np.where(has_top, ratios[..., 2:], ratios[..., :2])
                found.append(ratios)
            if found:
                cuts.append(np.vstack(found).mean(0))
        return np.asarray(np.min(cuts, axis=0)) if cuts else np.full(4, LEAST_RATIO)

    @cached_property
    def plain(self) -> Floats:
        """τRd1 in each combination."""
        return plain_stress(self.concrete, self.d, self.ratio)

    def check(
        self,
        rule: str,
        clause: str,
        demands: list[Demand],
        capacities: list[Floats],
        inputs: Mapping[str, float] | None = None,
        note: str = "",
        with_ratio: bool = True,
    ) -> Check:
        """For the contour and the combination that govern."""
        used = np.array([d.stress / c for d, c in zip(demands, capacities, strict=True)])
        which, worst = np.unravel_index(used.argmax(), used.shape)
        perimeter, stress = demands[which]
        lean = self.lean[:, worst]
        terms = max(
            perimeter.checks, key=lambda ts: sum(t.flow(self.force, self.lean)[worst] for t in ts)
        )
        given: dict[str, float | str] = {
            "position": perimeter.position,
            "face in tension": "top" if self.is_down[worst] else "bottom",
            "FSd [kN]": float(self.force[worst]),
            "d [m]": self.d,
            "fck [MPa]": self.concrete.fck,
            "u [m]": perimeter.length,
        }
        for number, term in enumerate(terms, 1):
            given |= term.described(number, lean)
        if with_ratio:
            given["ρ"] = float(self.ratio[worst])
        remarks = note, self.joint.note, _NO_BARS * (with_ratio and not self.has_bars)
        return Check(
            self.joint.member,
            rule,
            clause,
            float(stress[worst]),
            float(capacities[which][worst]),
            "MPa",
            {**given, **(inputs or {})},
            self.joint.place,
            self.basis.families["ultimate"][worst],
            "; ".join(filter(None, remarks)),
        )
