"""Thin rectangular plates under a unit load, with D = 1 and with no finite element."""

from typing import NamedTuple

import numpy as np
from numpy.polynomial import Legendre
from numpy.polynomial.legendre import leggauss
from scipy.linalg import null_space


class EdgeBeams(NamedTuple):
    """E I and G J, over D, of the two beams along x and of the two along y."""

    along_x: tuple[float, float]
    along_y: tuple[float, float]


def ritz(edges, nu=0.3, terms=24, spans=(1, 1), beams=None):
    """`edges` are left, right, bottom and top. With `beams`, the corners are held."""
    points, weights = leggauss(terms + 6)
    points, weights, u = (points + 1) / 2, weights / 2, Legendre([0, 1], domain=[0, 1])

    def shapes(ends, span):
        held = (1 + u) ** "fsc".index(ends[0]) * (1 - u) ** "fsc".index(ends[1])
        series = [Legendre.basis(degree, domain=[0, 1]) * held for degree in range(terms)]
        upper = np.linalg.qr(np.array([each(points) * weights**0.5 for each in series]).T)[1]
        return lambda share, order: np.linalg.solve(
            upper.T, [f.deriv(order)(share) / span**order for f in series]
        )

    (lx, ly), x, y = spans, shapes(edges[:2], spans[0]), shapes(edges[2:], spans[1])

    def along(shape, span, i, j):
        return span * shape(points, i) * weights @ shape(points, j).T

    def energy(i, j, k, m):
        return np.kron(along(x, lx, i, j), along(y, ly, k, m))

    stiffness = energy(2, 2, 0, 0) + energy(0, 0, 2, 2) + 2 * (1 - nu) * energy(1, 1, 1, 1)
    stiffness += nu * (energy(2, 0, 0, 2) + energy(0, 2, 2, 0))
    load = lx * ly * np.kron(x(points, 0) @ weights, y(points, 0) @ weights)
    free, ends = np.eye(terms**2), np.array([0.0, 1.0])
    if beams:
        for slope, (first, second) in enumerate(zip(*beams, strict=True)):
            order, at_x, at_y = 2 - slope, x(ends, slope), y(ends, slope)
            stiffness += first * np.kron(along(x, lx, order, order), at_y @ at_y.T)
            stiffness += second * np.kron(at_x @ at_x.T, along(y, ly, order, order))
        free = null_space(np.kron(x(ends, 0), y(ends, 0)).T)
    amplitudes = free @ np.linalg.solve(free.T @ stiffness @ free, free.T @ load)
    amplitudes = amplitudes.reshape(terms, terms)

    def values(a, b):
        orders = (0, 0), (2, 0), (0, 2)
        w, wxx, wyy = (x(a / lx, i).T @ amplitudes @ y(b / ly, j) for i, j in orders)
        return {"uz": w, "mxx": -wxx - nu * wyy, "myy": -wyy - nu * wxx, "kxx": -wxx, "kyy": -wyy}

    return values


def navier(lx, ly, nu=0.3, torsion=1.0):
    """At the centre, simply supported. `torsion` is H of w,xxxx + 2 H w,xxyy + w,yyyy."""
    m, n = np.meshgrid(*2 * [np.arange(1, 200, 2)])
    a, b = (m * np.pi / lx) ** 2, (n * np.pi / ly) ** 2
    w = 16 * (-1.0) ** ((m + n) // 2 - 1) / (np.pi**2 * m * n * (a**2 + 2 * torsion * a * b + b**2))
    return {"uz": w.sum(), "mxx": (w * (a + nu * b)).sum(), "myy": (w * (b + nu * a)).sum()}
