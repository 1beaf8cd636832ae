"""What the mesh of a flat sheet has to follow."""

from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from platefem.arrays import Floats


class Rank(IntEnum):
    """When two features nearly meet, the later rank moves onto the earlier."""

    MESHED = 0  # edges of a mesh already made, which take no new node
    OUTLINE = 1
    MEMBER = 2
    COLUMN = 3
    SUPPORT = 4
    LOAD = 5


@dataclass(frozen=True, eq=False)
class Feature:
    """A point, a polyline, a ring (its first point repeated) or a circle about its one point."""

    points: Floats
    rank: Rank
    label: str = ""
    radius: float = 0.0
    is_seam: bool = False  # a member in another plane joins the sheet here

    @classmethod
    def ring(cls, corners: Floats, rank: Rank, label: str) -> "Feature":
        return cls(np.vstack([corners, corners[:1]]), rank, label)


@dataclass(frozen=True)
class Region:
    """An area to fill with cells."""

    outer: Feature
    holes: tuple[Feature, ...] = ()
