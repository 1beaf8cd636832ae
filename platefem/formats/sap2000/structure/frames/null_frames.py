"""Frames with no section. They have no bars, and hand their loads to the nodes that lie on them."""

import numpy as np

from platefem.arrays import Flags, Floats
from platefem.formats.sap2000.structure.frames.geometry import Members
from platefem.formats.sap2000.structure.frames.mesh import Cuts
from platefem.formats.sap2000.structure.objects import NullSpans


def null_spans(members: Members, cuts: Cuts, points: Floats, is_held: Flags) -> NullSpans:
    """The stretches between those of the `cuts` whose nodes are part of the structure."""
    cuts = cuts[members.sections.is_null[cuts.frame] & is_held[cuts.node]]
    frame, t = cuts.frame[cuts.starts], cuts.t[cuts.starts[:, None] + np.arange(2)]
    start, end = members.ends[frame].swapaxes(0, 1)
    arms = start[:, None] + t[..., None] * (end - start)[:, None] - points[cuts.pairs]
    return NullSpans(frame, cuts.pairs, t * members.frames.lengths[frame, None], arms)
