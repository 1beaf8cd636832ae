"""Cell sizes for members on beds of springs, whose reaction the mesh lumps at its nodes."""

import math
from collections.abc import Collection, Iterator, Sequence
from itertools import pairwise, product

import numpy as np
import shapely

from platefem.arrays import Floats, norm, unit
from platefem.meshing.space.sites import space_paths
from platefem.meshing.space.skeleton import Skeleton, distance_to
from platefem.model import Beam, Column, Frame, Model, Support
from platefem.model.refinements import Refinement
from platefem.model.supports import DOFS

# Lumping errs in the moments by about (size / characteristic length)² / 4.
_BAR_SHARE, _PLATE_SHARE = 1 / 12, 1 / 6
_FEWEST_BARS, _MOST_BARS, _MOST_CELLS = 32, 1000, 12_000
_FINEST_BESIDE_SLABS = 0.25  # of the mesh size


def characteristic_length(springs: Floats, rigidity: Floats) -> Floats:
    """The shortest distance over which a bar's response to a load dies away by 1/e.

    The last axes hold springs per metre on the six local motions, and EA, GAy, GAz, GJ, EIy, EIz.
    """
    stiff = np.where(rigidity > 0, rigidity, np.inf)
    bending = (springs[..., 1:3] / (4 * stiff[..., [5, 4]])) ** 0.25
    rate = np.maximum(bending.max(-1), np.sqrt(springs / stiff).max(-1))
    return np.asarray(1 / np.maximum(rate, 1e-12))


def plate_length(spring: Floats | float, rigidity: Floats | float) -> Floats:
    """The same for a plate under a line load: √2 times its radius of relative stiffness."""
    return np.asarray((4 * rigidity / spring) ** 0.25)


def raft_size(model: Model) -> float:
    """The cell that slabs on springs need, as far as a default mesh can afford it."""
    sizes, slabs = [math.inf], {slab.name: slab for slab in model.slabs}
    for support in model.supports:
        slab, spring = slabs.get(support.under or ""), (support.springs or {}).get("uz")
        if slab and spring:
            modulus, nu = model.modulus(slab.material), model.materials[slab.material].nu
            inertia = slab.cut.inertia * min(slab.modifiers.factors[3:5])
            sizes.append(
                _PLATE_SHARE * float(plate_length(spring, modulus * inertia / (1 - nu**2)))
            )
    if len(sizes) == 1:
        return math.inf
    area = max(sum(s.region().area for s in model.slabs_at(level)) for level in model.levels)
    return max(min(sizes), math.sqrt(area / _MOST_CELLS))


def bed_refinements(model: Model, floors: Collection[str], size: float) -> Iterator[Refinement]:
    """For beams on line springs. Beside a slab, a size that the user gives is kept."""
    for support, level in product(_line_springs(model), floors):
        if (bed := _in_plan(model, support, level)) is None:
            continue
        band = bed.buffer(model.tolerance)
        for beam in model.beams_at(level):
            for line in shapely.get_parts(shapely.LineString(beam.path) & band):
                if line.length < 10 * model.tolerance:
                    continue
                points = np.pad(shapely.get_coordinates(line), ((0, 0), (0, 1)))
                wanted = _bar_size(model, support, beam, np.diff(points, axis=0), bed.length)
                if any(s.region().dwithin(line, model.tolerance) for s in model.slabs_at(level)):
                    wanted = model.analysis.mesh_size or max(wanted, _FINEST_BESIDE_SLABS * size)
                if wanted < size:
                    path = tuple(map(tuple, points[:, :2].tolist()))
                    yield Refinement(path=path, size=wanted, levels=(level,))


def add_bed_nodes(
    skeleton: Skeleton,
    model: Model,
    floors: Collection[str],
    members: Sequence[tuple[Column | Frame, Floats]],
    origin: Floats,
    size: float,
) -> None:
    """Nodes along the frames and columns on line springs, but where a surface has meshed them."""
    sides = [
        (support, start - origin, end - origin, float(norm(np.diff(path, axis=0)).sum()))
        for support in _line_springs(model)
        for path in space_paths(model, support, floors)
        for start, end in pairwise(path)
    ]
    axes = [(member, *side) for member, path in members for side in pairwise(path)]
    if not (sides and axes):
        return
    ends = np.array([side for _, *side in axes])
    for support, start, end, length in sides:
        known = np.vstack([start, skeleton.between(start, end), end])
        for a, b in pairwise(known):
            gaps = np.maximum(*(distance_to(p, ends[:, 0], ends[:, 1]) for p in (a, b)))
            if gaps.min() <= 2 * model.tolerance and not skeleton.has_edge(a, b):
                wanted = _bar_size(model, support, axes[gaps.argmin()][0], (b - a)[None], length)
                step = max(min(wanted, size), _finest(model, 0))
                skeleton.add(np.linspace(a, b, math.ceil(norm(b - a) / step - 1e-6) + 1)[1:-1])


def _line_springs(model: Model) -> list[Support]:
    return [s for s in model.supports if (s.path or s.edge_of) and any((s.springs or {}).values())]


def _in_plan(model: Model, support: Support, level: str) -> shapely.Geometry | None:
    """The line of a support, if it lies in the floor of this level."""
    if support.path and len(support.path[0]) == 3:
        rises = np.array(support.path)[:, 2] - model.levels[level]
        is_level = abs(rises).max() <= model.tolerance
        return shapely.force_2d(shapely.LineString(support.path)) if is_level else None
    if level not in model.levels_of(support):
        return None
    if support.path:
        return shapely.LineString(support.path)
    return next((s.region().boundary for s in model.slabs if s.name == support.edge_of), None)


def _finest(model: Model, length: float) -> float:
    return max(length / _MOST_BARS, 4 * model.tolerance)


def _bar_size(
    model: Model, support: Support, member: Beam | Column | Frame, sides: Floats, length: float
) -> float:
    """Springs across a member are taken to act about its weaker axis, but `uz` under a beam."""
    given = np.array([(support.springs or {}).get(dof, 0.0) for dof in DOFS]).reshape(2, 3)
    along = unit(sides) ** 2
    axial, across = (along @ given.T).max(0), ((1 - along)[:, None] * given).max(0)
    sideways, upright = across[:, :2].max(1), across[:, 2]
    rigidity = _rigidity(model, member)
    if not isinstance(member, Beam):
        sideways = upright = across.max(1)
    springs = np.array([axial[0], sideways[0], upright[0], axial[1], sideways[1], upright[1]])
    wanted = _BAR_SHARE * float(characteristic_length(springs, rigidity))
    return max(min(wanted, length / _FEWEST_BARS), _finest(model, length))


def _rigidity(model: Model, member: Beam | Column | Frame) -> Floats:
    """Rough, and on the low side: enough to choose a size."""
    if isinstance(member, Frame) and (given := member.section):
        area, shear = given.A, min(given.Ay or math.inf, given.Az or math.inf)
        twist, inertias = given.J, (given.Iy, given.Iz)
    else:
        diameter = None if isinstance(member, Beam) else member.diameter
        sides = (member.bx, member.by) if isinstance(member, Column) else (member.b, member.h)
        b, h = (0.87 * diameter if diameter else side or 0.0 for side in sides)
        area, shear, inertias = b * h, b * h / 1.2, (b * h**3 / 12, h * b**3 / 12)
        twist = 1.7 * min(inertias) * (member.torsion if isinstance(member, Beam) else 1)
    shape = np.array([area, shear / 2.4, shear / 2.4, twist / 2.4, *inertias])
    return np.asarray(model.modulus(member.material) * shape * member.modifiers.factors)
