"""A thin rectangular plate under a uniform load, solved without finite elements.

The shorter span lies along x and is 1, as are the load and the flexural rigidity.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.interpolate import BSpline
from scipy.linalg import solveh_banded

from platefem.arrays import Floats
from platefem.classical.tables.coefficients import CORNER_GAP

_DEGREE = 5
_HELD = {"f": 0, "s": 1, "c": 2}  # splines left out at an end
_SAMPLES = 8  # to a knot span


class Plate(NamedTuple):
    """Values on a grid [x, y] whose middle row and column are the centre lines.

    The second and the last but one lie CORNER_GAP from the edges.
    """

    w: Floats
    mxx: Floats
    myy: Floats


class _Basis(NamedTuple):
    values: Floats  # [point, function]
    curvatures: Floats
    integrals: Floats
    # Integrals of products of derivatives, as [offset of the second function, first function].
    bands: dict[tuple[int, int], Floats]


def ritz(ratio: float, edges: str, nu: float, fineness: int = 1) -> Plate:
    """The Ritz method with products of quintic splines, whose knots crowd towards the edges."""
    first = CORNER_GAP / 8 if "f" in edges and "c" in edges else 0.04
    x, y = _basis(1.0, edges[:2], first, fineness), _basis(ratio, edges[2:], first, fineness)
    nx, ny = len(x.integrals), len(y.integrals)
    terms = (
        (1, (2, 2), (0, 0)),
        (1, (0, 0), (2, 2)),
        (nu, (2, 0), (0, 2)),
        (nu, (0, 2), (2, 0)),
        (2 * (1 - nu), (1, 1), (1, 1)),
    )
    across = np.array([factor * x.bands[key] for factor, key, _ in terms])
    along = np.array([y.bands[key][_DEGREE:] for _, _, key in terms])
    products = np.einsum("tbj,tai->baji", along, across).reshape(-1, nx * ny)
    offsets = np.add.outer(nx * np.arange(_DEGREE + 1), np.arange(-_DEGREE, _DEGREE + 1)).ravel()
    lower = np.zeros((offsets.max() + 1, nx * ny))
    for offset, diagonal in zip(offsets[_DEGREE:], products[_DEGREE:], strict=True):
        lower[offset] += diagonal
    load = np.outer(y.integrals, x.integrals).ravel()
    weights = solveh_banded(lower, load, lower=True, check_finite=False).reshape(ny, nx).T
    wxx, wyy = x.curvatures @ weights @ y.values.T, x.values @ weights @ y.curvatures.T
    return Plate(x.values @ weights @ y.values.T, -wxx - nu * wyy, -wyy - nu * wxx)


def navier(ratio: float, nu: float) -> tuple[float, float, float]:
    """w, mxx and myy at the centre of a simply supported plate, by the double sine series."""
    m, n = np.arange(1.0, 200, 2)[:, None], np.arange(1.0, 200 * ratio, 2)
    a, b = (np.pi * m) ** 2, (np.pi * n / ratio) ** 2
    terms = 16 / np.pi**2 * (2 - m % 4) * (2 - n % 4) / (m * n * (a + b) ** 2)
    xx, yy = float((terms * a).sum()), float((terms * b).sum())
    return float(terms.sum()), xx + nu * yy, yy + nu * xx


@lru_cache(maxsize=64)
def _basis(length: float, ends: str, first: float, fineness: int) -> _Basis:
    half = [0.0, first]
    while half[-1] < length / 2:
        half.append(half[-1] + min(half[-1], max(0.12, 0.3 * half[-1])))
    near = np.array(half) * length / 2 / half[-1]
    breaks = _divided(np.concatenate([near, length - near[-2::-1]]), fineness)
    knots = np.pad(breaks, _DEGREE, mode="edge")
    count = len(knots) - _DEGREE - 1
    splines = BSpline(knots, np.eye(count)[:, _HELD[ends[0]] : count - _HELD[ends[1]]], _DEGREE)

    points, weights = np.polynomial.legendre.leggauss(_DEGREE + 1)
    radii = np.diff(breaks)[:, None] / 2
    points, weights = (breaks[:-1, None] + radii * (1 + points)).ravel(), (radii * weights).ravel()
    derivatives = [splines(points, order) for order in range(3)]
    bands = {
        (i, j): _bands(derivatives[i].T * weights @ derivatives[j])
        for i, j in ((0, 0), (1, 1), (2, 2), (0, 2), (2, 0))
    }
    samples = _divided(breaks, _SAMPLES)
    inner = samples[abs(samples - length / 2) < length / 2 - CORNER_GAP - 1e-9]
    samples = np.concatenate([[0, CORNER_GAP], inner, [length - CORNER_GAP, length]])
    return _Basis(splines(samples), splines(samples, 2), weights @ derivatives[0], bands)


def _divided(breaks: Floats, parts: int) -> Floats:
    steps = np.arange(len(breaks))
    return np.asarray(np.interp(np.arange(steps[-1] * parts + 1) / parts, steps, breaks))


def _bands(matrix: Floats) -> Floats:
    size = len(matrix)
    padded = np.zeros((size, size + 2 * _DEGREE))
    padded[:, _DEGREE:-_DEGREE] = matrix
    rows = np.arange(size)
    return np.asarray(padded[rows, rows + np.arange(2 * _DEGREE + 1)[:, None]])
