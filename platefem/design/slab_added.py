"""Short bars added where a local peak needs more than the bars that run through it."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree

from platefem.arrays import Flags, components
from platefem.codes.anchorage import SLAB_SHIFT
from platefem.design.bars import BarGroup
from platefem.design.slab_bars import Placer, anchorage
from platefem.design.slab_checks import Sized, size_layer
from platefem.design.slab_records import CM2
from platefem.design.slab_top import PanelSteel
from platefem.meshing.mesh import closed_corners


def added_bars(
    own: PanelSteel, layer: int, placer: Placer, names: Sequence[str]
) -> Iterator[tuple[Sized, list[BarGroup]]]:
    """Each record's `as_provided` counts the added bars with those already there."""
    panel, section, axis = own.panel, own.section, layer % 2
    lack = own.demands.areas[:, layer] - own.provided[:, layer]
    for patch in patches(own, (lack > 1e-12) & (own.demands.usage[:, layer] <= 1)):
        point = int(np.where(patch, lack, 0).argmax())
        need = own.demands.worst(layer, names, own.where, np.arange(len(lack)) == point)
        place = "added in {} at ({:.2f}, {:.2f})".format(panel.name, *panel.points[point] + 0.0)
        kind = "hogging" if layer >= 2 else "two-way"
        there = own.provided[point, layer]
        sized = size_layer(own.member, place, section, layer, kind, need, 0.0, panel.strip)
        bars = section.bars(layer, max(lack[point], section.minimum(layer, kind) - there), kind)
        design = replace(
            sized.design,
            as_provided=CM2 * float(there + bars.area),
            diameter=bars.diameter,
            spacing=bars.spacing,
        )
        own.provided[patch, layer] += bars.area
        own.diameters[patch, layer] = own.diameters[patch, layer].clip(bars.diameter)
        corners = panel.surroundings[patch].reshape(-1, 2)
        box = np.array([corners.min(0), corners.max(0)])
        box[:, axis] += np.array([-1, 1]) * (SLAB_SHIFT * design.depth + anchorage(design, section))
        is_anchored = placer.concrete.holds(axis, box[:, axis], panel.points[[point] * 2, 1 - axis])
        bearing = None if is_anchored.all() else 0.0
        yield sized._replace(design=design), placer.top(design, section, box, bearing)


def patches(own: PanelSteel, is_short: Flags) -> Iterator[Flags]:
    """Points that share a cell, or lie within a strip's width, share their bars."""
    if not is_short.any():
        return
    short, corners = np.flatnonzero(is_short), closed_corners(own.panel.cells)
    sides = np.stack([corners, np.roll(corners, 1, 1)], 2).reshape(-1, 2)
    near = KDTree(own.panel.points[short]).query_pairs(own.panel.strip, output_type="ndarray")
    labels = components(len(is_short), np.vstack([sides[is_short[sides].all(1)], short[near]]))
    for label in np.unique(labels[short]):
        yield labels == label
