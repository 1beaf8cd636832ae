"""The plane of symmetry through each edge of a line on a shell in space.

A curved line lies in the plane. Through a straight line the plane is vertical, as at the ridge of
a roof; where the shell is vertical too, the plane is square to the shell.
"""

import numpy as np

from platefem.arrays import Floats, Ints, components, edge_keys, norm, unit
from platefem.meshing.files.topology import twins
from platefem.meshing.mesh import cell_sides, closed_corners, vector_areas

_UP = np.array([0.0, 0.0, 1.0])
_SAME_PLANE = np.cos(np.radians(16))


def mirror_normals(points: Floats, cells: Ints, edges: Ints) -> tuple[Ints, Floats]:
    """Nodes and normals: one where the line runs on in a plane, and two where planes meet."""
    tangents = unit(points[edges[:, 1]] - points[edges[:, 0]])
    across = _across(points, cells, edges, tangents)
    level = np.cross(_UP, tangents)
    upright = abs((level * across).sum(1)) < 0.1 * np.maximum(norm(level), 0.1)
    normals = np.where((upright & across.any(1))[:, None], across, level)

    joints = twins(edges.ravel())
    bends = np.cross(*tangents[joints.T // 2])
    cuts = abs(np.einsum("jki,ji->jk", across[joints // 2], bends)).min(1) > 0.5 * norm(bends)
    bent = cuts & (norm(bends) > 1e-3)
    normals[joints[bent] // 2] = bends[bent, None]

    keep = np.repeat(norm(normals) > 1e-6, 2)
    normals = np.repeat(normals / np.maximum(norm(normals), 1e-300)[:, None], 2, axis=0)
    cosines = (normals[joints[:, 0]] * normals[joints[:, 1]]).sum(1)
    smooth = abs(cosines) > _SAME_PLANE
    first, second = joints[smooth].T
    normals[first] += np.sign(cosines[smooth, None]) * normals[second]
    keep[second] = False
    # Rounded coordinates must not tilt the plane: with another support, it would hold too much.
    normals = unit(normals[keep])
    return edges.ravel()[keep], unit(np.where(abs(normals) < 1e-4, 0, normals))


def _across(points: Floats, cells: Ints, edges: Ints, tangents: Floats) -> Floats:
    """The direction in the surface that is square to each edge; zero beside no cell."""
    corners, sides = cell_sides(cells)
    keys, first = np.unique(edge_keys(sides), return_index=True)
    beside = np.isin(edge_keys(edges), keys)
    cell = corners[first[np.searchsorted(keys, edge_keys(edges[beside]))], 0] // 4
    facets, nodes = unit(vector_areas(points, cells)), closed_corners(cells)
    own, at_nodes = facets[cell], np.zeros_like(points)
    np.add.at(at_nodes, cells[cells >= 0], facets[np.nonzero(cells >= 0)[0]])
    # A facet leans from the true surface at its edge as much as it does at its far corners.
    far = (nodes[cell, :, None] != edges[beside, None]).all(2)
    inner = (at_nodes[nodes[cell]] * far[..., None]).sum(1)
    inner /= np.maximum(norm(inner), 1e-300)[:, None]
    is_smooth = (inner * own).sum(1, keepdims=True) > np.cos(np.radians(20))
    true = np.where(is_smooth, 2 * (inner * own).sum(1, keepdims=True) * own - inner, own)
    found = unit(np.cross(true, tangents[beside]))
    inward = points[nodes[cell]].mean(1) - points[edges[beside, 0]]
    across, lean = np.zeros_like(tangents), np.zeros(len(edges))
    across[beside] = found * np.sign((found * inward).sum(1, keepdims=True))
    lean[beside] = norm(true - own)
    return _evened(edges, tangents, across, lean)


def _evened(edges: Ints, tangents: Floats, across: Floats, lean: Floats) -> Floats:
    """One direction for each straight run: a global axis, if the facets lean enough to hide one."""
    joints = twins(edges.ravel()) // 2
    straight = norm(np.cross(*tangents[joints.T])) < 1e-4
    run = components(len(edges), joints[straight & (across[joints].prod(1).sum(1) > _SAME_PLANE)])
    sums = np.zeros_like(across)
    np.add.at(sums, run, across)
    across = sums[run] / np.maximum(norm(sums[run]), 1e-300)[:, None]
    axes, lean = np.round(across), (np.bincount(run, lean) / np.bincount(run))[run]
    on_axis = (abs(axes).sum(1) == 1) & (norm(across - axes) < 1.5 * lean)
    on_axis &= abs((axes * tangents).sum(1)) < 1e-4
    return np.where(on_axis[:, None], axes, across)
