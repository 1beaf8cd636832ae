"""A grid of ribs that resists twisting less than a plate, by finite differences.

w,xxxx + 2 H w,xxyy + w,yyyy = p / D, where H is 1 in a plate and 0 in a grid with no torsion.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import spsolve

from platefem.arrays import Floats
from platefem.elements.ribbed_plate import equivalent_plate
from platefem.model.slab_sections import SlabSection

_DIVISIONS = 48  # along each span
_LONGEST = 3  # ratio of the spans; a longer panel only stretches its middle


class Grid(NamedTuple):
    """Under a unit load, with a unit D."""

    deflection: float
    hogging: tuple[float, float]  # the largest along x and along y, as magnitudes


def torsion_share(section: SlabSection, h: float, nu: float) -> float:
    """H of the plate that stands for the section in a model."""
    plate = equivalent_plate(section, h, nu)
    return plate.nu + (1 - plate.nu) * plate.factors[5] / plate.factors[3]


@lru_cache(256)
def solve_grid(lx: float, ly: float, edges: str, torsion: float) -> Grid:
    """Extrapolated from two grids, whose errors fall with the square of the step."""
    coarse, fine = (_solve(lx, ly, edges, torsion, n) for n in (_DIVISIONS // 2, _DIVISIONS))
    deflection, along_x, along_y = ((4 * fine - coarse) / 3).tolist()
    return Grid(deflection, (along_x, along_y))


def _solve(lx: float, ly: float, edges: str, torsion: float, divisions: int) -> Floats:
    dx, dy = (min(span, _LONGEST * min(lx, ly)) / divisions for span in (lx, ly))
    size = divisions - 1
    second = np.eye(size, k=1) + np.eye(size, k=-1) - 2 * np.eye(size)
    along_x, along_y = (second @ second for _ in "xy")
    for fourth, ends in ((along_x, edges[:2]), (along_y, edges[2:])):
        fourth[0, 0] += 2 * (ends[0] == "c")
        fourth[-1, -1] += 2 * (ends[1] == "c")
    terms = (
        (along_x / dx**4, np.eye(size)),
        (np.eye(size), along_y / dy**4),
        (2 * torsion * second / dx**2, second / dy**2),
    )
    matrix = sum(sparse.kron(sparse.csr_array(a), sparse.csr_array(b), "csc") for a, b in terms)
    w = spsolve(matrix, np.ones(size**2), "MMD_AT_PLUS_A").reshape(size, size)
    beside = zip((w[0], w[-1], w[:, 0], w[:, -1]), edges, (dx, dx, dy, dy), strict=True)
    peaks = [float(2 * row.max() / step**2) * (kind == "c") for row, kind, step in beside]
    return np.array([w.max(), max(peaks[:2]), max(peaks[2:])])
