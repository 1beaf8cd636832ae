"""Round contour levels and their colours."""

from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.ticker import MaxNLocator

from platefem.arrays import Floats


class Bands(NamedTuple):
    levels: Floats
    colours: Floats  # one for each band
    clipped_below: bool
    clipped_above: bool


def choose_bands(values: Floats, can_peak: bool) -> Bands:
    """Red below zero and blue above it, equally dark at equal sizes. Zero is always a level."""
    low, high = float(values.min()), float(values.max())
    if can_peak:
        low, high = max(low, -_bulk(-values)), min(high, _bulk(values))
    # A sliver of the other sign would take a whole band, and show as speckle.
    sliver = 1e-6 * (high - low)
    low, high = (0 if abs(end) < sliver else end for end in (low, high))
    if high <= low:
        low, high = float(values.min()), float(values.max())
    levels = np.asarray(MaxNLocator(17, steps=[1, 2, 2.5, 5, 10]).tick_values(low, high))
    middles = (levels[1:] + levels[:-1]) / 2
    sizes = abs(middles)
    floor = sizes.min() if levels[0] * levels[-1] > 0 else 0
    depth = 0.05 + 0.35 * ((sizes - floor) / (sizes.max() - floor or 1)) ** 0.85
    colours = colormaps["RdBu"](0.5 + np.sign(middles) * depth)
    below, above = values.min() < levels[0] - sliver, values.max() > levels[-1] + sliver
    return Bands(levels, colours, bool(below), bool(above))


def _bulk(values: Floats) -> float:
    """The largest positive value, or where a few tower over the rest, the top of the rest."""
    positive = values[values > 1e-6 * abs(values).max()]
    if not len(positive):
        return 0.0
    usual, peak = float(np.quantile(positive, 0.97)), float(positive.max())
    return 1.15 * usual if peak > 1.6 * usual and peak > 0.3 * abs(values).max() else peak
