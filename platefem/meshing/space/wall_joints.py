"""A beam that ends on a wall may grip it over the beam's whole depth.

Through one node, its end moment would fade to nothing as the mesh is refined.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Floats
from platefem.meshing.space.skeleton import Skeleton, distance_to
from platefem.model import Model
from platefem.model.checks.plan_joints import beam_ends_on_walls


@dataclass(frozen=True)
class WallJoint:
    node: Floats  # on the floor
    depth: Floats  # the lowest and the highest point

    def links(self, skeleton: Skeleton) -> Floats:
        near = skeleton.points[distance_to(skeleton.points, *self.depth) <= skeleton.tolerance]
        return np.stack([np.broadcast_to(skeleton.snapped(self.node), near.shape), near], axis=1)


def wall_joints(model: Model, origin: Floats) -> Iterator[WallJoint]:
    for level, z in model.levels.items() if model.analysis.wall_joints == "rigid" else ():
        slab = max((slab.thickness for slab in model.slabs_at(level)), default=0)
        for beam, wall, at in beam_ends_on_walls(model, level):
            top = z + (slab if beam.align == "top" else beam.h) / 2
            spanned = [model.levels[name] for name in model.levels_spanned(wall)]
            heights = np.clip([top - beam.h, top], spanned[0], spanned[-1])
            if np.ptp(heights) > 2 * model.tolerance:
                depth = np.array([(*at, height) for height in heights])
                yield WallJoint(np.array([*at, z]) - origin, depth - origin)
