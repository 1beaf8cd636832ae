"""From a storey's forces to what its section must resist: minimum moments and second order."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from platefem.arrays import Flags, Floats
from platefem.codes.nbr6118 import columns as rules
from platefem.codes.nbr6118.materials import Concrete
from platefem.codes.nbr6118.section import Moments, Shape, Surface, nearest_on_ellipse, resistance
from platefem.design.basis.forces import Basis
from platefem.design.columns.forces import StoreyForces
from platefem.design.columns.lengths import Span

MINIMUM = "minimum moments"
_RAMP, _RAMP_STEPS = 0.25, 100  # a share of the first-order moment
_STRAIGHT = 0.02  # a diagram further than this share of its peak from a line has transverse load


@dataclass(frozen=True, eq=False)
class Bending:
    """About one axis. The arrays have a value for each combination."""

    length: float  # effective
    slenderness: float
    limit: Floats  # λ1
    alpha: Floats
    first_order: Floats  # M1d,A, before the minimum
    total: Floats  # between the ends, with any second order
    minimum: Floats  # M1d,min, with any second order


@dataclass(frozen=True, eq=False)
class Demands:
    """(place, combination). With `has_ellipse`, the last place holds the semi-axes of one."""

    places: tuple[str, ...]
    combinations: tuple[str, ...]
    n: Floats
    m: Moments
    has_ellipse: bool
    sway_factors: Floats  # on the horizontal cases of each combination

    def against(self, surface: Surface, is_round: bool) -> tuple[Moments, Floats]:
        """The moments, with each ellipse's worst point, and the resistances in their directions."""
        contours, moments = surface.contours(self.n), self.m.copy()
        if is_round:  # nothing fixes which way its cage is turned
            if self.has_ellipse:
                x, y = moments[-1].real, moments[-1].imag
                moments[-1] = np.where(x >= y, x, 1j * y)
            return moments, abs(contours).min(-1)
        if self.has_ellipse:
            moments[-1] = nearest_on_ellipse(contours[-1], moments[-1])
        return moments, resistance(contours, moments)

    def reserve(self, surface: Surface, is_round: bool) -> float:
        """Not negative if every demand is resisted. It grows steadily with the steel."""
        axial = min(surface.compression - self.n.max(), self.n.min() - surface.tension)
        moments, resisted = self.against(surface, is_round)
        return float((resisted - abs(moments)).min() + 0.1 * min(axial, 0))


def bending(
    forces: StoreyForces,
    chain: Sequence[StoreyForces],
    axis: int,
    span: Span,
    shape: Shape,
    concrete: Concrete,
    method: str,
    is_plain: bool,
) -> Bending:
    """`chain` has the storeys of `span`. `is_plain` is for one held at both ends, both ways."""
    h, le, m = shape.depths[axis], span.length, forces.m[axis]
    slenderness = rules.slenderness(le, h, shape.is_round)
    n = np.maximum(np.max([each.n.max(0) for each in chain], axis=0), 1e-9)
    largest = np.max([abs(each.m[axis]).max(0) for each in chain], axis=0)
    minimum = rules.minimum_moment(n, h)
    line = m[0] + forces.heights[:, None] * (m[2] - m[0])
    is_straight: Flags = abs(m - line).max(0) <= _STRAIGHT * largest
    alpha = np.where(is_straight & is_plain, rules.alpha_b(m[0], m[2], minimum), 1.0)

    def amplified(first: Floats, alpha: Floats | float) -> Floats:
        if method == "stiffness" and not shape.is_round:
            return rules.moment_by_stiffness(n, first, le, h, alpha)
        nu = rules.relative_force(n, shape.area, concrete.fcd)
        return rules.moment_by_curvature(n, first, le, h, nu, alpha)

    limit = rules.limit_slenderness(n, largest, h, alpha)
    # Without second order, M1d,C of clause 15.8.3.3.5 stands for the moment between the ends.
    plain = np.maximum(rules.alpha_b(m[0], m[2]) * abs(m[[0, 2]]).max(0), abs(m[1]))
    plain = np.where(is_straight & is_plain, plain, abs(m).max(0))
    total = np.where(slenderness > limit, amplified(np.maximum(largest, minimum), alpha), plain)
    # The code's moment jumps where M1d,A passes M1d,min and where λ passes λ1. Each jump is
    # ramped on its safe side, so that a small change in the forces cannot move the steel far.
    nearness = np.linspace(1, 0, _RAMP_STEPS, endpoint=False)[:, None]
    scale = 1 - _RAMP * (1 - nearness)
    near_alpha = np.where(scale * largest <= minimum, 1.0, alpha)
    near_limit = rules.limit_slenderness(n, scale * largest, h, np.minimum(near_alpha / scale, 1))
    beyond = amplified(np.maximum(largest, minimum), near_alpha)
    total = total + (nearness * (beyond - total).clip(0) * (slenderness > near_limit)).max(0)
    is_slender = slenderness > rules.limit_slenderness(n, minimum, h)
    minimum = np.where(is_slender, amplified(minimum, 1.0), minimum)
    return Bending(le, slenderness, limit, alpha, largest, total, minimum)


def demands(forces: StoreyForces, x: Bending, y: Bending, basis: Basis) -> Demands:
    """Before 2014 each minimum moment acts in turn, with the other axis's own moment."""
    names, edition = basis.families["ultimate"], basis.edition
    own, most = abs(forces.m[0]) + 1j * abs(forces.m[1]), forces.n.max(0)
    rows = [
        ("foot", forces.n[0], own[0]),
        ("mid-height", forces.n[1], x.total + 1j * y.total),
        ("top", forces.n[2], own[2]),
    ]
    if forces.has_jump:
        rows += [("between floors", n, rows[1][2]) for n in (most, forces.n.min(0))]
    if edition >= 2014:
        rows.append((MINIMUM, most, x.minimum + 1j * y.minimum))
    else:
        rows.append((MINIMUM, most, x.minimum + 1j * own[1].imag))
        rows.append((MINIMUM, most, own[1].real + 1j * y.minimum))
    places, n, m = zip(*rows, strict=True)
    return Demands(places, names, np.array(n), np.array(m), edition >= 2014, basis.sway.factors)
