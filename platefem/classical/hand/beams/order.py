"""Which beam carries which, where they meet with no column, wall or support."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from platefem.classical.hand.beams.fixity import BeamLoad, bar_of, restrained
from platefem.classical.hand.beams.lines import STRAIGHT, Line, Prop
from platefem.classical.hand.beams.supports import Hold

STIFFER = 4  # times as stiff as another, a beam is taken as its rigid support


class Link(NamedTuple):
    """`upper` rests on `lower`, or they share the load so as to deflect alike."""

    upper: Line
    upper_s: float
    lower: Line
    lower_s: float
    shared: bool
    reason: str


Joint = dict[Line, float]  # the station on each run that meets there


def link_lines(
    lines: Sequence[Line], holds: Sequence[Hold], rule: str, tolerance: float
) -> list[Link]:
    """Settle the stiffest joint first, since a beam that finds a support there grows stiffer."""
    joints = _joints(lines, holds, tolerance)
    stiffness = {line: _stiffness(line, joints, rule) for line in lines}
    links: list[Link] = []

    def rank(joint: Joint, line: Line) -> tuple[float, bool]:
        runs_through = 0 < joint[line] < line.length
        return float(f"{stiffness[line].get(joint[line], 0):.6g}"), runs_through

    while joints:
        joint = max(joints, key=lambda each: max(rank(each, line) for line in each))
        joints.remove(joint)
        lower, *others = sorted(joint, key=lambda line: rank(joint, line), reverse=True)
        name, firm = lower.piece_at(joint[lower]).beam.name, rank(joint, lower)[0]
        for upper in others:
            own, s = rank(joint, upper)[0], joint[upper]
            if any(abs(prop.s - s) <= tolerance for prop in upper.props):
                continue
            turn = np.dot(upper.piece_at(s).direction, lower.piece_at(joint[lower]).direction)
            shared = own > 0 and bool(firm < STIFFER * own or abs(turn) >= STRAIGHT)
            reason = "it cannot stand without it"
            if own:
                reason = f"their stiffnesses there are {own:.0f} and {firm:.0f} kN/m"
            links.append(Link(upper, s, lower, joint[lower], shared, reason))
            if not shared:
                upper.add(Prop(s, name))
                stiffness[upper] = _stiffness(upper, joints, rule)
    return [link for link in links if link.upper.is_stable]


def _joints(lines: Sequence[Line], holds: Sequence[Hold], tolerance: float) -> list[Joint]:
    axes, held = [line.axis for line in lines], [hold.shape for hold in holds]
    if not axes:
        return []
    points: list[Any] = []
    joints: list[Joint] = []
    for i, j in shapely.STRtree(axes).query(axes, "dwithin", tolerance).T.tolist():
        point = shapely.Point(shapely.shortest_line(axes[i], axes[j]).coords[0])
        if i >= j or (held and shapely.dwithin(held, point, tolerance).any()):
            continue
        known = np.flatnonzero(shapely.dwithin(np.array(points, object), point, 2 * tolerance))
        if not len(known):
            points.append(point)
            joints.append({})
        for line in (lines[i], lines[j]):
            joints[known[0] if len(known) else -1].setdefault(line, line.station(point, tolerance))
    return joints


def _stiffness(line: Line, joints: Sequence[Joint], rule: str) -> dict[float, float]:
    """The force for a unit deflection at each of its joints, on the supports found so far."""
    stations = [joint[line] for joint in joints if line in joint]
    if not (stations and line.is_stable):
        return {}
    bar = bar_of(line, [[BeamLoad(s, s, 1.0, "")] for s in stations])
    uz = restrained(line, bar, rule).uz
    return {s: 1 / max(-float(uz[bar.at(s), i]), 1e-15) for i, s in enumerate(stations)}


def load_path(lines: Sequence[Line], links: Sequence[Link]) -> tuple[list[Line], list[Line]]:
    """The runs, each before those that carry it; and those that carry one another in a ring."""
    rests = [(link.upper, link.lower) for link in links if not link.shared]
    ordered: list[Line] = []
    left = list(lines)
    while free := [b for b in left if not any(b is low and up in left for up, low in rests)]:
        ordered += free
        left = [line for line in left if line not in free]
    ring = left
    while last := [b for b in ring if not any(b is up and low in ring for up, low in rests)]:
        ring = [line for line in ring if line not in last]
    return [*ordered, *ring, *(line for line in left if line not in ring)], ring
