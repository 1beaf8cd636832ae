"""Values at the corners of an area, carried to the nodes of its cells."""

from collections.abc import Iterator

import numpy as np

from platefem.arrays import Floats, Ints, cross2, norm
from platefem.formats.sap2000.loads.sheet import matches
from platefem.formats.sap2000.structure.objects import Meshed
from platefem.meshing.mesh import closed_corners


def cells_of(meshed: Meshed, area: Ints) -> Iterator[tuple[Ints, Ints, Ints, Floats]]:
    """For each cell of `area`: its index in `area`, the cell, the area's joints, and their weights
    at the cell's four nodes. Areas with as many corners come together.
    """
    counts = np.array([len(meshed.areas.joints[own]) for own in area], np.int64)
    cells = closed_corners(meshed.mesh.parts[0].cells)
    for count in np.unique(counts):
        alike = np.flatnonzero(counts == count)
        row, cell = matches(area[alike], meshed.cell_area)
        joints = np.array([meshed.areas.joints[own] for own in area[alike]])[row]
        corners = meshed.joints.points[joints] - meshed.mesh.origin
        arms = corners[:, None] - meshed.mesh.points[cells[cell], None]
        plane = meshed.areas.axes[area[alike][row], None, :2]
        yield alike[row], cell, joints, _mean_value_weights(arms @ plane.mT)


def _mean_value_weights(arms: Floats) -> Floats:
    """Floater's coordinates, from a point's arms (..., corner, 2): linear along every edge."""
    after = np.roll(arms, -1, -2)
    near, far, sine, cosine = norm(arms), norm(after), cross2(arms, after), (arms * after).sum(-1)
    sides = norm(after - arms)
    on_edge = (abs(sine) <= 1e-7 * sides**2) & (cosine <= 1e-7 * sides**2)
    with np.errstate(all="ignore"):
        tangents = sine / (near * far + cosine)
        inside = (tangents + np.roll(tangents, 1, -1)) / near
    along = on_edge * far / sides + np.roll(on_edge * near / sides, 1, -1)
    weights = np.where(on_edge.any(-1, keepdims=True), along, inside)
    return np.asarray(weights / weights.sum(-1, keepdims=True))
