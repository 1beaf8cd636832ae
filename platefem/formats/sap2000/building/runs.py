"""Straight runs of segments that are alike."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from platefem.arrays import Flags, Floats, Ints, unit

DIGITS = 6  # of a coordinate in metres
_STRAIGHT = 1 - 1e-6


def is_backward(spans: Floats) -> Flags:
    """Forward is towards +x; square to that, towards +y; and upright, upward."""
    along = unit(spans)
    return np.asarray(along[np.arange(len(along)), (abs(along) > 0.0123).argmax(1)] < 0)


def straight_runs(
    points: Floats, pairs: Ints, keys: Floats | Flags, hinged: Flags | None = None
) -> list[Ints]:
    """The segments of each run in order. `pairs` run forward, and a run has one row of `keys`.

    A run stops at a `hinged` (segment, end).
    """
    count = len(pairs)
    if not count:
        return []
    kind = np.unique(keys.reshape(count, -1) + 0.0, axis=0, return_inverse=True)[1].ravel()
    along = unit(points[pairs[:, 1]] - points[pairs[:, 0]])
    starts, ends = (
        sparse.csr_array((np.ones(count), (np.arange(count), own)), (count, len(points)))
        for own in pairs.T
    )
    first, second = (ends @ starts.T).nonzero()
    joined = (kind[first] == kind[second]) & ((along[first] * along[second]).sum(1) > _STRAIGHT)
    if hinged is not None:
        joined &= ~(hinged[first, 1] | hinged[second, 0])
    graph = sparse.csr_array((np.ones(joined.sum()), (first[joined], second[joined])), (count,) * 2)
    run = connected_components(graph, directed=False)[1]
    heading = along[np.unique(run, return_index=True)[1]][run]
    order = np.lexsort(((points[pairs[:, 0]] * heading).sum(1), run))
    return np.split(order, np.flatnonzero(np.diff(run[order])) + 1)


def forward(points: Floats, pairs: Ints) -> Ints:
    turned = is_backward(points[pairs[:, 1]] - points[pairs[:, 0]])
    return np.where(turned[:, None], pairs[:, ::-1], pairs)


def tidy(points: Floats) -> list[list[float]]:
    rows: list[list[float]] = (np.round(points, DIGITS) + 0.0).tolist()
    return rows
