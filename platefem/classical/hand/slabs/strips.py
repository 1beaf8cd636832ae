"""One-way slabs and cantilevers by statics: the worst strip one metre wide."""

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
import shapely

from platefem.arrays import Floats
from platefem.classical.hand.floor_loads import SlabLoad
from platefem.classical.layout.panels import FloorPanel
from platefem.classical.layout.records import Plan

_SLICES = 24  # of a patch that is not a rectangle in the panel's axes
# Which of deflection, slope, moment and shear are zero at an end.
_ZERO = {"c": [0, 1], "s": [0, 2], "f": [2, 3]}


class Strip(NamedTuple):
    span: float  # the moment between the supports
    ends: Plan
    deflection: float
    carried: Plan  # the whole force on each support
    widths: tuple[float, ...]  # over which each load is spread
    own_ends: tuple[float, ...]  # the larger end moment that each load gives its strips


def worst_strip(panel: FloorPanel, axis: int, uniform: float, loads: Sequence[SlabLoad]) -> Strip:
    """`axis` is 0 for a span along x. `carried` is of `loads` alone."""
    box, own = panel.bay.rectangle, panel.bay.own
    span, breadth = panel.spans[axis], box.size[1 - axis]
    ends, inset = panel.edges[2 * axis : 2 * axis + 2], panel.sides[2 * axis].inset
    shapes = [box.local(load.shape) for load in loads]
    shapes = [shapely.transform(s, lambda xy: xy[:, [axis, 1 - axis]] - (inset, 0)) for s in shapes]
    marks = shapely.get_coordinates(shapes)[:, 0].clip(0, span)
    x = np.unique(np.concatenate([np.linspace(0, span, 241), marks, (marks - 1e-9).clip(0)]))

    base = _solved(ends, x, uniform * span * _pushed(x, 0, span))
    responses, windows, carried = [], [], np.zeros(2)
    for load, shape in zip(loads, shapes, strict=True):
        mx, my = np.array(load.moment) @ box.turn
        couple, terms = (-mx if axis else my) * load.size, np.zeros((4, len(x)))
        for low, high, share in _slices(shape, span):
            terms += share * (load.total * _pushed(x, low, high) + couple * _turned(x, low, high))
        response = _solved(ends, x, terms)
        far = -response[3, -1]
        carried += load.total - far, far
        responses.append(response)
        windows.append(_window(shape, ends, span))

    y = np.union1d(np.linspace(0, breadth, 101), [shape.centroid.y for shape in shapes])
    shares = np.reshape([_shared(y, *window, breadth) for window in windows], (-1, len(y)))
    strips = base + np.einsum("ly,lqx->yqx", shares, np.reshape(responses, (-1, *base.shape)))
    sag = _largest(strips[:, 0])
    sense = math.copysign(1, sag)
    near, far = (
        _largest(strips[:, 2, at]) if kind == "c" else 0.0
        for kind, at in zip(ends, (0, -1), strict=True)
    )
    widths = tuple((1 / shares.max(1)).tolist())
    return Strip(
        span=sense * max(float((sense * strips[:, 2]).max().round(12)), 0.0) + 0.0,
        ends=(near, far),
        deflection=sag * 12 / (own.modulus * own.slab.thickness**3),
        carried=(float(carried[0]), float(carried[1])),
        widths=widths,
        own_ends=tuple(_largest(r[2, [0, -1]]) / w for r, w in zip(responses, widths, strict=True)),
    )


def _largest(values: Floats) -> float:
    return float(values.flat[abs(values).argmax()])


def _window(shape: Any, ends: str, span: float) -> tuple[float, float, float]:
    """Where a load lies across the span, and the width over which each part of it spreads."""
    _, low, _, high = shape.bounds
    arm = {"cf": shape.centroid.x, "fc": span - shape.centroid.x}.get(ends)
    return low, max(high, low + 1e-7), 2 / 3 * span if arm is None else 2 * max(arm, span / 20)


def _shared(y: Floats, low: float, high: float, width: float, breadth: float) -> Floats:
    """The share of a load on each strip. What spreads past a side is folded back."""
    folds = math.ceil(width / breadth) + 1
    shifts = 2 * breadth * np.arange(-folds, folds + 1)[:, None]
    images = np.concatenate([shifts + y, shifts - y])
    within = np.minimum(images + width / 2, high) - np.maximum(images - width / 2, low)
    return np.asarray(within.clip(0).sum(0) / (high - low) / width)


def _slices(shape: Any, span: float) -> Iterator[tuple[float, float, float]]:
    """From where to where each share of a load lies. What is over a support stays there."""
    x0, y0, x1, y1 = shape.bounds
    if x1 - x0 < 1e-3 * span:
        at = min(max((x0 + x1) / 2, 0.0), span)
        yield at, at, 1.0
        return
    is_even = not shape.area or shape.area > (1 - 1e-9) * shape.envelope.area
    cuts = np.linspace(x0, x1, 2 if is_even else _SLICES + 1)
    cuts = np.unique(np.concatenate([cuts, np.clip([0, span], x0, x1)]))
    sizes = np.diff(cuts)
    if not is_even:
        sizes = shapely.area(shapely.box(cuts[:-1], y0, cuts[1:], y1) & shapely.make_valid(shape))
    cuts = cuts.clip(0, span)
    yield from zip(cuts[:-1], cuts[1:], sizes / sizes.sum(), strict=True)


def _bracket(x: Floats, low: float, high: float, power: int) -> Floats:
    """Macaulay's bracket over its factorial, averaged over the loaded length."""
    if power < 0:
        return np.zeros_like(x)
    if high - low < 1e-6:
        # The first station stands before a load on the support, so that the support takes it.
        passed = (x >= low) & (x > 0)
        return np.asarray(passed * (x - low) ** power / math.factorial(power))
    swept = (x - low).clip(0) ** (power + 1) - (x - high).clip(0) ** (power + 1)
    return np.asarray(swept / math.factorial(power + 1) / (high - low))


def _pushed(x: Floats, low: float, high: float) -> Floats:
    """EI w, EI w', M and V past a unit downward force."""
    return np.array([_bracket(x, low, high, 3 - n) * sign for n, sign in enumerate((1, 1, -1, -1))])


def _turned(x: Floats, low: float, high: float) -> Floats:
    """The same past a unit couple that lowers the far end."""
    return np.array([_bracket(x, low, high, 2 - n) * sign for n, sign in enumerate((-1, -1, 1, 1))])


def _solved(ends: str, x: Floats, terms: Floats) -> Floats:
    """Add the state at the near end that satisfies both ends."""
    one, zero = np.ones_like(x), np.zeros_like(x)
    spread = np.array(
        [
            [one, x, -(x**2) / 2, -(x**3) / 6],
            [zero, one, -x, -(x**2) / 2],
            [zero, zero, one, x],
            [zero, zero, zero, one],
        ]
    )
    unknown, known = [n for n in range(4) if n not in _ZERO[ends[0]]], _ZERO[ends[1]]
    start = np.linalg.solve(spread[known][:, unknown, -1], -terms[known, -1])
    return np.asarray(terms + np.einsum("ijk,j->ik", spread[:, unknown], start))
