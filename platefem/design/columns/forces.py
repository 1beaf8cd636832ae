"""The concurrent forces along each storey of a column, in its section's own axes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from platefem.analysis.results.records import Results
from platefem.arrays import Floats
from platefem.classical.hand.floor_loads import split_loads
from platefem.classical.hand.procedure import HandResults
from platefem.classical.hand.takedown import own_weight
from platefem.codes.nbr6118.columns import gamma_n
from platefem.codes.nbr6118.section import Shape
from platefem.design.basis.forces import Basis
from platefem.model import Column
from platefem.model.storeys import ColumnPiece


@dataclass(frozen=True, eq=False)
class StoreyForces:
    """Times γn. The stations are the foot, mid-height, the top, then both sides of inner nodes.

    The first axis of `m` and `v` is bending about x, then about y. A moment that keeps its sign
    bends the column in single curvature.
    """

    heights: Floats  # (station), as fractions
    n: Floats  # (station, combination), positive in compression
    m: Floats  # (2, station, combination)
    v: Floats

    @property
    def has_jump(self) -> bool:
        """Whether something hands it axial force between the floors."""
        return bool((abs(self.n[3::2] - self.n[4::2]) > 1e-3 * abs(self.n).max() + 1e-6).any())


def shape_of(column: Column) -> Shape:
    size = column.diameter or 0.0
    return Shape(column.bx or size, column.by or size, bool(size))


def storey_forces(basis: Basis, pieces: Sequence[ColumnPiece]) -> list[StoreyForces | str]:
    """For each piece its forces, or the reason why the method gives none that can be trusted."""
    if isinstance(basis.forces, HandResults):
        return list(_by_hand(basis, basis.forces, pieces))
    if basis.method == "grillage" and basis.model.grillage.columns == "points":
        reason = 'a grillage on point supports gives it no moments; use columns = "members"'
        return [reason] * len(pieces)
    return list(_from_bars(basis, basis.forces, pieces))


def omissions(basis: Basis) -> Iterator[tuple[str, str]]:
    """What the forces of every column leave out, as a rule and a reason."""
    model, names = basis.model, basis.families["ultimate"]
    if len(model.levels) == 1:
        reason = "the model has one level, so that load is only what it applies to the column"
        yield "load from the floors above", reason
    if isinstance(basis.forces, HandResults):
        left = {
            f'{each.kind} "{each.name}": {each.reason}': None
            for name in names
            for each in basis.forces[name].untreated
            if each.kind in ("case", "load")
        }
        if left:
            yield "loads left out by hand", "the steel does not cover " + "; ".join(left)
    yield from basis.sway.omissions()


def _factored(piece: ColumnPiece, heights: Floats, n: Floats, m: Floats, v: Floats) -> StoreyForces:
    factor = gamma_n(shape_of(piece.column).least)
    return StoreyForces(heights, factor * n, factor * m, factor * v)


def _from_bars(
    basis: Basis, results: Results, pieces: Sequence[ColumnPiece]
) -> Iterator[StoreyForces]:
    fields, weights = results.fields, basis.weights("ultimate")
    members = {(m.name, m.level): m for m in fields.members if m.kind == "column"}
    for piece in pieces:
        member = members[piece.column.name, piece.storey]
        bars, own = fields.bars[member.placement], member.items
        ends = bars.part.stations[own]
        ends = (ends - ends.min()) / np.ptp(ends)
        middle = int(np.searchsorted(ends[:, 1], 0.5))
        index = np.r_[0, middle, len(own) - 1, np.repeat(np.arange(len(own)), 2)[1:-1]]
        along = np.r_[0, (0.5 - ends[middle, 0]) / np.ptp(ends[middle]), 1, [1, 0] * (len(own) - 1)]
        n, v, m, _, vh, mh = (bars.forces(own[index], along, raw=True) @ weights).swapaxes(0, 1)
        heights = ends[index, 0] + along * np.ptp(ends[index], axis=1)
        yield _factored(piece, heights, -n, np.stack([m, mh]), np.stack([v, vh]))


def _by_hand(
    basis: Basis, hand: HandResults, pieces: Sequence[ColumnPiece]
) -> Iterator[StoreyForces | str]:
    model, names = basis.model, basis.families["ultimate"]
    found = [{(c.name, c.level): c for c in hand[name].columns} for name in names]
    self_weight = np.array([split_loads(model, hand.factors[name]).self_weight for name in names])
    doubts: dict[str, list[tuple[float, str]]] = {}
    for each in dict.fromkeys(each for name in names for each in hand[name].untreated):
        if each.kind == "column":
            doubts.setdefault(each.name, []).append(
                (model.levels.get(each.level, math.inf), each.reason)
            )
    heights = np.array([0, 0.5, 1])
    for piece in pieces:
        column, length = piece.column, piece.top - piece.bottom
        if reasons := [why for z, why in doubts.get(column.name, ()) if z >= piece.top]:
            yield f"by hand, {reasons[0]}"
            continue
        rows = [each[column.name, piece.storey] for each in found]
        weight = self_weight * own_weight(model, column, 1, [shape_of(column).area, length])[0]
        n = np.array([row.load for row in rows]) - heights[:, None] * weight
        cos, sin = math.cos(math.radians(column.angle)), math.sin(math.radians(column.angle))
        turn = np.array([[cos, sin], [-sin, cos]])
        # Both are moments put on the column, so the one inside it at the foot is the opposite.
        top = turn @ np.array([row.top for row in rows]).T
        foot = -turn @ np.array([row.bottom for row in rows]).T
        change = (top - foot)[:, None]
        m = foot[:, None] + heights[:, None] * change
        yield _factored(piece, heights, n, m, np.broadcast_to(change / length, m.shape))
