"""The design of every storey of every column."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import shapely

from platefem.codes.nbr6118 import anchorage
from platefem.codes.nbr6118 import columns as rules
from platefem.codes.nbr6118.materials import Concrete
from platefem.codes.nbr6118.section import Layout, Shape
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.columns import checks
from platefem.design.columns.bars import Shear, Ties, bar_groups, hooks, lap
from platefem.design.columns.demands import Bending, Demands, bending, demands
from platefem.design.columns.forces import StoreyForces, omissions, shape_of, storey_forces
from platefem.design.columns.layouts import choose, fullest, layouts, required_steel
from platefem.design.columns.lengths import Span, spans
from platefem.meshing.mesh import Owner
from platefem.model.shapes import polygon_of
from platefem.model.storeys import ColumnPiece, column_pieces


@dataclass(frozen=True, eq=False)
class ColumnDesign:
    """One storey, under `level`. `layout` is None where it failed or was not checked."""

    name: str
    level: str
    shape: Shape
    angle: float
    height: float
    concrete: Concrete | None
    fyd: float
    findings: tuple[Finding, ...] = ()
    bending: tuple[Bending, Bending] | None = None  # about the section's x and y
    demands: Demands | None = None
    layout: Layout | None = None
    fullest: Layout | None = None  # where none passes, the heaviest allowed that does best
    required: float | None = None  # cm² at the layout's places, and at least the minimum
    ties: Ties | None = None
    lap: float | None = None
    bars: tuple[BarGroup, ...] = ()

    @property
    def owner(self) -> Owner:
        return Owner("column", self.name, self.level)

    @property
    def provided(self) -> float | None:
        """In cm²."""
        return 1e4 * self.layout.area if self.layout else None

    @property
    def governing(self) -> Check | None:
        """The most used check of the section's strength."""
        own = [f for f in self.findings if isinstance(f, Check) and f.clause != "17.4.2.2"]
        return max((f for f in own if f.combination), key=lambda f: f.utilisation, default=None)

    def with_findings(self, *findings: Finding) -> "ColumnDesign":
        return replace(self, findings=(*self.findings, *findings))

    def not_checked(self, rule: str, reason: str) -> "ColumnDesign":
        return self.with_findings(NotChecked(self.owner, rule, reason))


@dataclass(frozen=True, eq=False)
class ColumnDesigns:
    columns: tuple[ColumnDesign, ...]
    findings: tuple[Finding, ...]
    bars: tuple[BarGroup, ...]


def design_columns(basis: Basis) -> ColumnDesigns:
    model, every = basis.model, list(column_pieces(basis.model))
    pieces = [piece for piece in every if not piece.is_weightless]
    forces: list[StoreyForces | str] = ["the model has no ultimate combination"] * len(pieces)
    general: list[Finding] = []
    if pieces and basis.families["ultimate"]:
        forces, left_out = storey_forces(basis, pieces), list(omissions(basis))
        general += [
            NotChecked(Owner("column", c.name), *each) for c in model.columns for each in left_out
        ]
    columns = tuple(
        _storey(basis, piece, forces, index, free)
        for index, (piece, free) in enumerate(zip(pieces, spans(model, pieces), strict=True))
    )
    reason = "it only restrains the floor, and carries the storey above, which is not in the model"
    general += [
        NotChecked(Owner("column", p.column.name, p.storey), "piece above the floor", reason)
        for p in every
        if p.is_weightless
    ]
    findings = (*(finding for column in columns for finding in column.findings), *general)
    return ColumnDesigns(columns, findings, tuple(bar for column in columns for bar in column.bars))


def _storey(
    basis: Basis,
    piece: ColumnPiece,
    every: list[StoreyForces | str],
    index: int,
    free: tuple[Span, Span],
) -> ColumnDesign:
    column, shape, forces = piece.column, shape_of(piece.column), every[index]
    concrete, height = basis.concrete(column.material), piece.top - piece.bottom
    design = ColumnDesign(
        column.name, piece.storey, shape, column.angle, height, concrete, basis.fyd
    )

    def left_out(reason: str) -> ColumnDesign:
        is_tie = not isinstance(forces, str) and forces.n.max() <= 1e-6 < -forces.n.min()
        failed = () if is_tie else checks.beyond_any_method(design.owner, shape, free)
        return design.with_findings(*failed).not_checked("column", reason)

    if concrete is None:
        return left_out(f'"{column.material}" has no fck in the code\'s range')
    design = design.with_findings(*checks.size_checks(design.owner, shape, basis.edition))
    if shape.least < rules.least_side(basis.edition) - 1e-9:
        return design
    if (ratio := max(shape.depths) / shape.least) > rules.WALL_RATIO + 1e-9:
        return left_out(f"a side ratio of {ratio:.3g}, over 5, makes it a wall")
    if isinstance(forces, str):
        return left_out(forces)
    chains = [[each for i in span.pieces if not isinstance(each := every[i], str)] for span in free]
    if any(len(chain) < len(span.pieces) for chain, span in zip(chains, free, strict=True)):
        return left_out("another storey of its free length has no forces")

    is_plain = all(len(span.pieces) == 1 and not span.is_cantilever for span in free)
    method = basis.model.design.column_method
    x, y = (
        bending(forces, chains[axis], axis, free[axis], shape, concrete, method, is_plain)
        for axis in (0, 1)
    )
    design = design.with_findings(*_cautions(basis, design.owner, piece, forces))
    is_too_slender = False
    if abs(forces.n).max() <= 1e-6:
        design = design.with_findings(*checks.beyond_any_method(design.owner, shape, free))
        is_too_slender = max(x.slenderness, y.slenderness) > rules.GREATEST_SLENDERNESS
    elif forces.n.max() > 1e-6:
        design = design.with_findings(*checks.slenderness_checks(design.owner, x, y))
        is_too_slender = max(x.slenderness, y.slenderness) > rules.APPROXIMATE_SLENDERNESS
    if is_too_slender:  # what fails to first order fails by any method, and must say so
        x, y = (_first_order(each, forces, axis, shape) for axis, each in enumerate((x, y)))
    is_top = piece.upper == basis.model.levels_spanned(column)[-1] and not column.above
    asked = replace(design, bending=(x, y), demands=demands(forces, x, y, basis))
    reinforced = _reinforced(basis, asked, forces, is_top)
    return design if is_too_slender and reinforced.layout else reinforced


def _first_order(own: Bending, forces: StoreyForces, axis: int, shape: Shape) -> Bending:
    minimum = rules.minimum_moment(forces.n.max(0), shape.depths[axis])
    return replace(own, total=abs(forces.m[axis, 1]), minimum=minimum)


def _cautions(
    basis: Basis, owner: Owner, piece: ColumnPiece, forces: StoreyForces
) -> Iterator[NotChecked]:
    if piece.contacts or forces.has_jump:
        reason = "a wall or frame joins it between floors; it is designed for its own share alone"
        yield NotChecked(owner, "joint action", reason)
    if piece.column.head == "point" and basis.method == "fem" and _meets_slab_alone(basis, piece):
        reason = 'a slab holds a point less firmly on each finer mesh; use head = "auto"'
        yield NotChecked(owner, "moments at a point head", reason)
    if forces.n.min() < -1e-6:
        reason = (
            "it is in net tension, where clause 9.5.2 may forbid laps, and cracks are unchecked"
        )
        yield NotChecked(owner, "splices and cracks of a tie", reason)


def _meets_slab_alone(basis: Basis, piece: ColumnPiece) -> bool:
    model, head = basis.model, polygon_of(piece.column.footprint)
    beams = shapely.MultiLineString([beam.path for beam in model.beams_at(piece.storey)])
    slabs = (slab.region() for slab in model.slabs_at(piece.storey))
    return not beams.intersects(head) and any(head.intersects(slab) for slab in slabs)


def _reinforced(
    basis: Basis, design: ColumnDesign, forces: StoreyForces, is_top: bool
) -> ColumnDesign:
    owner, shape, fyd, cover = design.owner, design.shape, design.fyd, basis.cover(False)
    concrete, asked, axes = design.concrete, design.demands, design.bending
    assert concrete and asked and axes
    shear = Shear(basis, shape, concrete, forces)
    steel = basis.model.design.steel
    if not (allowed := layouts(shape, cover, shear.least_tie, steel)):
        return design.with_findings(checks.room_check(owner, shape, cover, shear.least_tie))
    minimum = rules.minimum_steel(float(forces.n.max()), shape.area, fyd)
    layout = choose(allowed, asked, concrete, fyd, minimum)
    shown = layout or fullest(allowed, asked, concrete, fyd)
    note = f"{checks.NO_STEEL}: this is with {checks.describe(shown)}, about the most that fits"
    ties = shear.ties(shown)
    in_shear = shear.check(owner, ties)
    design = design.with_findings(
        *checks.strength_checks(owner, shown, concrete, fyd, asked, axes, note),
        *checks.steel_checks(owner, shown, minimum, note),
        in_shear if in_shear.holds else replace(in_shear, note=checks.NO_STEEL),
    )
    if layout is None or not in_shear.holds:
        return replace(design, fullest=shown)
    needed = max(required_steel(layout, asked, concrete, fyd, layout.area) or 0.0, minimum)
    used = needed / layout.area
    length = design.height + (splice := lap(basis, layout, concrete, forces, used))
    if is_top:
        basic = anchorage.basic_length(layout.diameter, concrete, steel)
        length += float(anchorage.required_length(layout.diameter, basic, used))
    hooked = hooks(layout, forces, steel)
    bars = tuple(bar_groups(owner, layout, ties, design.height, length, hooked, basis))
    return replace(design, layout=layout, required=1e4 * needed, ties=ties, lap=splice, bars=bars)
