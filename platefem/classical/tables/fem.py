"""One panel by thin-plate finite elements, on two meshes so as to estimate the error."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from platefem.analysis.procedures.linear import analyse
from platefem.classical.tables.coefficients import (
    CORNER_GAP,
    Coefficients,
    by_side,
    clamped_free_corners,
)
from platefem.model import Model

_CELLS = 1600  # of the finer mesh, unless that leaves too few across a long panel
_FEWEST_ACROSS = 24
_THICKNESS = 0.01
_LEAST_ERROR = 0.005  # two meshes can agree by chance; this is their usual gap from the Ritz method


def finite_elements(ratio: float, edges: str, nu: float) -> Coefficients:
    across = max(_FEWEST_ACROSS, 4 * math.ceil(math.sqrt(_CELLS / ratio) / 4))
    coarse, fine = (_solved(ratio, edges, nu, count) for count in (across // 2, across))
    before, after = (
        np.array([own.mxx, own.myy, *own.edge_moments, *own.free_edge_moments])
        for own in (coarse, fine)
    )
    error = max(float(abs(after - before).max() / abs(after).max()), _LEAST_ERROR)
    return replace(fine, error=error).noting(
        f"Thin plate, {across} cells across the shorter span. From half as many, no moment moved "
        f"by more than {100 * error:.1f} % of the largest."
    )


def _solved(ratio: float, edges: str, nu: float, across: int) -> Coefficients:
    corners = [(0, 0), (1, 0), (1, ratio), (0, ratio)]
    sides = [(corners[a], corners[b]) for a, b in ((0, 3), (1, 2), (0, 1), (3, 2))]
    kinds = {"s": "simple", "c": "clamped"}
    tables: dict[str, Any] = {
        "analysis": {"theory": "thin", "mesh_size": 1 / across},
        "materials": {"m": {"E": _THICKNESS**-3, "nu": nu}},
        "slabs": [{"name": "panel", "outline": corners, "thickness": _THICKNESS, "material": "m"}],
        "supports": [
            {"name": f"edge {side}", "path": sides[side], "type": kinds[kind]}
            for side, kind in enumerate(edges)
            if kind != "f"
        ],
        # The edge moment has a narrow peak where a clamped edge meets a free one.
        "refinements": [
            {"at": (i, (j - 2) * ratio), "size": 0.15 / across, "radius": 0.08}
            for i, j in clamped_free_corners(edges)
        ],
        "cases": {"p": {}},
        "loads": [{"case": "p", "area": 1}],
    }
    result = analyse(Model(**tables))["p"]
    nodes, centre = result.slab("panel"), result.at((0.5, ratio / 2))
    x, y, mxx, myy = (nodes[key] for key in ("x", "y", "mxx", "myy"))
    distances = np.array([x, 1 - x, y, ratio - y])
    read = np.ones(len(x), bool)
    for i, j in clamped_free_corners(edges):
        read &= np.hypot(distances[i], distances[j]) > CORNER_GAP
    on, normal, tangent = read & (distances < 1e-9), (mxx, mxx, myy, myy), (myy, myy, mxx, mxx)
    hogging = [normal[i][on[i]].min() if kind == "c" else 0 for i, kind in enumerate(edges)]
    free = [tangent[i][on[i]].max(initial=0) if kind == "f" else 0 for i, kind in enumerate(edges)]
    return Coefficients(
        float(mxx[read].max(initial=0)),
        float(myy[read].max(initial=0)),
        by_side(hogging),
        float(-nodes["uz"].min()),
        by_side(free),
        (centre["mxx"], centre["myy"]),
    )
