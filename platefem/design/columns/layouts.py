"""The bar layouts that a section allows, and the choice of one."""

import math
from collections.abc import Iterator, Sequence
from functools import lru_cache

from scipy.optimize import brentq

from platefem.codes.nbr6118 import columns as rules
from platefem.codes.nbr6118.materials import Concrete, bar_diameters
from platefem.codes.nbr6118.section import Layout, Shape, surface
from platefem.design.columns.demands import Demands

_SPARE = 1.10  # this much more steel is spent to have fewer bars


@lru_cache(maxsize=256)
def layouts(
    shape: Shape, cover: float, least_tie: float, steel: str = "CA-50"
) -> tuple[Layout, ...]:
    """Lightest first. All the bars lap at one section, side by side, within 8 %."""
    found = [
        layout
        for bar in bar_diameters(steel)
        if rules.LEAST_BAR <= bar <= rules.greatest_bar(shape.least) + 1e-9
        for layout in _of_bar(shape, bar, max(cover + tie_of(bar, least_tie, steel), bar) + bar / 2)
        if 2 * layout.area <= rules.GREATEST_STEEL * shape.area
    ]
    return tuple(sorted(found, key=lambda layout: layout.area))


def tie_of(bar: float, least_tie: float, steel: str) -> float:
    return max(rules.tie_diameter(bar, steel), least_tie)


def _of_bar(shape: Shape, bar: float, inset: float) -> Iterator[Layout]:
    closest, widest = 2 * bar + rules.least_bar_gap(bar), rules.greatest_bar_spacing(shape.least)
    x, y = shape.bx - 2 * inset, shape.by - 2 * inset
    if shape.is_round:
        rings = (Layout(shape, bar, inset, n) for n in range(6, int(math.pi * x / closest) + 1, 2))
        yield from (ring for ring in rings if closest <= ring.spacings[0] <= widest)
        return
    xs, ys = (range(max(math.ceil(s / widest), 1) + 1, int(s / closest) + 2) for s in (x, y))
    for total in range(xs.start + ys.start, xs.stop + ys.stop):
        if own := [Layout(shape, bar, inset, n, total - n) for n in xs if total - n in ys]:
            least = min(max(layout.spacings) for layout in own) + 1e-9
            evenest = (layout for layout in own if max(layout.spacings) <= least)
            yield from dict.fromkeys((*evenest, own[0], own[-1]))


def choose(
    allowed: Sequence[Layout], demands: Demands, concrete: Concrete, fyd: float, minimum: float
) -> Layout | None:
    """Of the layouts that pass within a tenth of the lightest, the one with the fewest bars.

    Of the same bars in other places the strongest is taken, whichever way the axes are drawn.
    """
    shape = allowed[0].shape
    # Thin bars in the corners are about the best place for steel, which spares most trials.
    counts = (24, 0) if shape.is_round else (2, 2)
    best = Layout(shape, rules.LEAST_BAR, min(each.inset for each in allowed), *counts)
    floor = required_steel(best, demands, concrete, fyd, 1.25 * allowed[-1].area, 0.02)
    if floor is None:
        return None
    chosen, most, strongest = None, math.inf, 0.0
    for layout in allowed:
        if layout.area > most:
            break
        is_rival = chosen and (layout.count, layout.diameter) == (chosen.count, chosen.diameter)
        has_fewer = not chosen or layout.count < chosen.count
        if layout.area < max(minimum, 0.8 * floor) or not (is_rival or has_fewer):
            continue
        reserve = demands.reserve(surface(layout, concrete, fyd), shape.is_round)
        if reserve >= (strongest if is_rival else 0):
            chosen, most, strongest = layout, min(most, _SPARE * layout.area), reserve
    return chosen


def fullest(allowed: Sequence[Layout], demands: Demands, concrete: Concrete, fyd: float) -> Layout:
    """Of the heaviest layouts, the one that comes nearest to passing."""
    return max(
        allowed[-8:],
        key=lambda each: demands.reserve(surface(each, concrete, fyd), each.shape.is_round),
    )


def required_steel(
    layout: Layout,
    demands: Demands,
    concrete: Concrete,
    fyd: float,
    most: float,
    tolerance: float = 1e-3,
) -> float | None:
    """The least area at the layout's places that resists the demands, if `most` does."""

    def reserve(area: float) -> float:
        return demands.reserve(surface(layout, concrete, fyd, area), layout.shape.is_round)

    if reserve(0.0) >= 0:
        return 0.0
    return (
        float(brentq(reserve, 0, most, xtol=1e-8, rtol=tolerance)) if reserve(most) >= 0 else None
    )
