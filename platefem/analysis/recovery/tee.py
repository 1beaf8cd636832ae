"""The moment that a downstand beam and its flange carry together."""

import numpy as np
import shapely

from platefem.analysis.recovery.diagrams import spread_jumps
from platefem.analysis.recovery.fields import Fields, Member
from platefem.arrays import Floats, Ints
from platefem.meshing.mesh import Part, no_rows
from platefem.model import Beam

Flanges = dict[tuple[Part, str, bytes], tuple[Ints, Ints, Floats]]


class Tee:
    """m + n e, about the slab's mid-plane, plus the slab's own moment over the flange.

    The beam's tension is balanced by compression in the slab, however far that spreads, so the
    width of the flange only decides how much of the slab's own bending is counted.
    """

    def __init__(self, fields: Fields, member: Member, beam: Beam, known: Flanges) -> None:
        """`known` keeps the flanges for the other levels at which the floor repeats."""
        part = self.part = fields.part(member.placement)
        self.bars, bars = member.items, fields.bars[member.placement]
        self.stations = part.stations[self.bars].mean(1)
        along = bars.bars.axes[self.bars]
        wanted = beam.flange / 2 if beam.flange else beam.b / 2 + 0.1 * self._spans(fields, member)
        wanted = np.broadcast_to(wanted, len(self.bars))
        if (key := (part, member.name, wanted.tobytes())) not in known:
            known[key] = self._flange_cells(fields, member, along[:, 1], wanted)
        # The cells' mean moments are in equilibrium with the bars, even beside a rigid head.
        bar, cell, width = known[key]
        c, s = along[bar, 0, :2].T
        shares = np.column_stack([c * c, s * s, 2 * c * s]) * width[:, None]
        means = np.zeros((len(self.bars), fields.solution.motions.shape[-1]))
        if len(cell):
            moments = fields.surfaces[member.placement].means[cell, 3:6]
            np.add.at(means, bar, np.einsum("pi,pis->ps", shares, moments))
        ends = np.repeat(means[:, None, None], 2, axis=1)
        ends += spread_jumps(ends, bars.bars.lengths[self.bars], bars.runs_on[self.bars])
        self.flange_moments = ends[:, :, 0]

    def moment(self, bar: Ints, fraction: Floats, forces: Floats) -> Floats:
        """(point, state), from the bar's own `forces` at those points."""
        start, end = self.flange_moments[np.searchsorted(self.bars, bar)].swapaxes(0, 1)
        flange = start + fraction[:, None] * (end - start)
        total: Floats = forces[:, 2] - forces[:, 0] * self.part.arms[bar, 0, 2:] + flange
        return total

    def _flange_cells(
        self, fields: Fields, member: Member, across: Floats, wanted: Floats
    ) -> tuple[Ints, Ints, Floats]:
        """Rows of a bar, a cell in its flange, and their common area over the bar's length."""
        part = self.part
        if not len(part.cells):
            return no_rows(), no_rows(), np.zeros(0)
        ends = part.points[part.bars[self.bars]]
        left, right = (
            ends
            + (side * self._outstands(fields, member, ends.mean(1), side, wanted)[:, None])[:, None]
            for side in (across, -across)
        )
        strips = shapely.polygons(np.hstack([left, right[:, ::-1]])[..., :2])
        strips[shapely.area(strips) < 1e-12] = None
        finder = fields.finders[part]
        bar, cell = finder.tree.query(strips)
        cells = shapely.polygons(finder.corners[cell, :, :2])
        areas = shapely.area(shapely.intersection(strips[bar], cells))
        return (
            bar,
            cell,
            areas * part.flexible[cell] / np.ptp(part.stations[self.bars[bar]], axis=1),
        )

    def _spans(self, fields: Fields, member: Member) -> Floats:
        """For each bar, the distance between the supports, columns or walls on either side."""
        *floors, last = fields.mesh.placements
        held = [
            fields.solution.structure.holds.nodes,
            last.nodes if last.level is None else no_rows(),
        ]
        nodes = (*floors, last)[member.placement].nodes[self.part.bars[member.items]]
        stations = self.part.stations[member.items]
        stops = np.union1d(stations[np.isin(nodes, np.concatenate(held))], [0, stations.max()])
        spans: Floats = np.diff(stops)[np.searchsorted(stops, self.stations) - 1]
        return spans

    def _outstands(
        self, fields: Fields, member: Member, middles: Floats, across: Floats, wanted: Floats
    ) -> Floats:
        """The flange on one side stops at the slab's edge, and halfway to the next beam."""
        part, sites = self.part, fields.sites[self.part]
        starts = middles + 1e-6 * across
        rays = shapely.linestrings(
            np.stack([starts, middles + 2 * wanted[:, None] * across], 1)[..., :2]
        )
        widths = wanted * (
            fields.finders[part].find(starts, np.ones(len(part.cells), bool), 1e-7).cell >= 0
        )
        edges = sites.node[sites.rim[sites.rim_is_edge]]
        for share, ends in ((1.0, edges), (0.5, part.bars)):
            lines = shapely.linestrings(part.points[ends, :2])
            ray, line = shapely.STRtree(lines).query(rays, predicate="intersects")
            hits = shapely.intersection(rays[ray], lines[line])
            np.minimum.at(
                widths, ray, share * shapely.distance(shapely.points(middles[ray, :2]), hits)
            )
        return widths
