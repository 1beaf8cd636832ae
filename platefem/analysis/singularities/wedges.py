"""The wedges that edges, supports, beams, walls and rigid heads cut out around each node."""

from dataclasses import dataclass

import numpy as np

from platefem.analysis.recovery.patches import Sites
from platefem.analysis.singularities.williams import CLAMPED, FREE
from platefem.analysis.structure.definition import Properties
from platefem.arrays import Flags, Floats, Ints, components, edge_keys, norm, unit
from platefem.meshing.files.topology import twins
from platefem.meshing.mesh import cell_sides

EDGE, SUPPORT_LINE, BEAM, WALL, HEAD = range(5)  # what bounds a wedge; an EDGE may be supported
CURVE, _ROUND_HEAD = 16, 31  # degrees; a polygon that turns by less stands for a curve


@dataclass(frozen=True, eq=False)
class Wedges:
    """A row for each site between two bounding sides; pairs of columns are those sides."""

    site: Ints
    degrees: Floats
    bound: Ints
    thin: Ints  # the conditions on a thin plate's deflection
    thick: Ints  # on a thick plate's rotations
    plane: Ints  # on the motions in the plane
    along: Floats  # the direction of the first side
    own_degrees: Floats  # of the site alone; a wedge may have several
    at_steps: Ints  # other sites, where a change of section turns or ends


def find_wedges(sites: Sites, properties: Properties, held: Floats, joined: Ints) -> Wedges:
    """`held` projects on the restrained motions of each `sites.rim` end, (side, 2, 6, 6).

    `joined` has the keys of the sides that another part's cells share.
    """
    part, nodes, cells = sites.part, sites.node[sites.rim], sites.rim_cell
    keys, normal = edge_keys(nodes), sites.cell_axes[cells, 2]
    along = unit(part.points[nodes[:, 1]] - part.points[nodes[:, 0]])
    across = np.cross(along, normal)

    def holds(direction: Floats, start: int) -> Flags:
        block = held[:, :, start : start + 3, start : start + 3]
        return np.asarray(np.einsum("ki,keij,kj->ke", direction, block, direction).min(1) > 0.8)

    lifts, tilts = holds(normal, 0), holds(along, 3)
    conditions = np.array([lifts, holds(across, 3), holds(along, 0)], int)
    conditions += 2 * np.array([tilts, tilts, holds(across, 0)])
    pairs = twins(keys)
    folded = pairs[abs(normal[pairs].prod(1).sum(1)) < np.cos(np.radians(CURVE))]
    bound = np.where(sites.rim_is_edge, EDGE, np.where(conditions.any(0), SUPPORT_LINE, -1))
    bound[np.isin(keys, edge_keys(part.bars)) & ~lifts] = BEAM
    bound[np.isin(keys, np.append(joined, keys[folded])) & (conditions[0] != CLAMPED)] = WALL
    bound[np.isin(keys, keys[~part.flexible[cells]])] = HEAD
    conditions[:, bound >= BEAM] = CLAMPED
    conditions[:2, (bound == SUPPORT_LINE) & lifts] = CLAMPED

    # A line load or a change of section does not bound a wedge.
    plain = pairs[(bound[pairs] < 0).all(1)]
    ends, others = sites.rim[plain[:, 0]], sites.rim[plain[:, 1]]
    opposed = sites.node[ends[:, :1]] != sites.node[others[:, :1]]
    others = np.where(opposed, others[:, ::-1], others)
    fan = components(len(sites.node), np.column_stack([ends.ravel(), others.ravel()]))
    angles = _angles(sites)
    stepped = sites.rim[plain[np.diff(properties.section[cells[plain]])[:, 0] != 0]].ravel()

    bounding = np.flatnonzero((bound >= 0) & part.flexible[cells])
    at, side = fan[sites.rim[bounding]].ravel(), np.repeat(bounding, 2)
    site = np.flatnonzero(np.bincount(at, minlength=len(fan))[fan] == 2)
    order = np.argsort(at, kind="stable")
    two: Ints = side[order][np.searchsorted(at[order], fan[site])[:, None] + np.arange(2)]
    degrees = np.bincount(fan, angles).astype(float)[fan[site]]
    slight = np.where((bound[two] == HEAD).all(1), _ROUND_HEAD, CURVE)
    degrees = np.where(abs(degrees - 180) < slight, 180, np.round(degrees, 1))
    degrees = np.where(abs(degrees - 90) < 1, 90, degrees)
    thin, thick, plane = conditions[:, two]
    # A support that does not hold the slab in its plane is no boundary to it there.
    plane[((bound[two] == SUPPORT_LINE) & (plane == FREE)).any(1)] = -1
    at_steps = np.unique(stepped[abs(angles[stepped] - 180) > CURVE])
    first = along[two[:, 0]]
    return Wedges(site, degrees, bound[two], thin, thick, plane, first, angles[site], at_steps)


def _angles(sites: Sites) -> Floats:
    """In degrees, of each site on a rim."""
    cells = np.unique(sites.touching[np.unique(sites.rim)].indices)
    corners, nodes = cell_sides(sites.part.cells[cells])
    spans = sites.part.points[nodes[:, 1]] - sites.part.points[nodes[:, 0]]
    leaving = np.zeros((4 * len(cells), 3))
    leaving[corners[:, 0]] = spans
    onward = leaving[corners[:, 1]]
    angles = np.arctan2(norm(np.cross(spans, onward)), -(spans * onward).sum(1))
    at = sites.cells[cells].ravel()[corners[:, 1]]
    return np.degrees(np.bincount(at, angles, len(sites.node)))
