"""The stiffness, arms and releases of the bars between a frame's cuts."""

import numpy as np

from platefem.arrays import Flags, Floats
from platefem.elements.frame import Bars
from platefem.formats.sap2000.structure.frames.geometry import Members, released_planes
from platefem.formats.sap2000.structure.frames.mesh import Cuts

_STIFF = 1e4  # stands for rigid, where an end offset is so in one plane only


def frame_bars(members: Members, cuts: Cuts, points: Floats, own: Flags) -> tuple[Bars, Floats]:
    """The bars, and the mass, weight and expansion of each. `own` cuts join nothing else."""
    frames, both = members.frames, cuts.starts[:, None] + np.arange(2)
    frame, t = cuts.frame[cuts.starts], cuts.t[both]
    span = t * frames.lengths[frame, None]
    lengths, middles = span[:, 1] - span[:, 0], span.mean(1)
    faces, section_ends = members.faces, members.section_ends
    values = members.sections.at_start[frame]
    for varying in members.sections.varying.tolist():
        bars = slice(*np.searchsorted(frame, [varying, varying + 1]))
        start, end = section_ends[varying]
        fractions = (middles[bars] - start) / (end - start)
        values[bars] = members.sections.along(varying, end - start, fractions)
    rigidity = values[:, [0, 2, 1, 3, 5, 4]]
    rigidity[:, 1:3] = np.where(rigidity[:, 1:3] > 0, rigidity[:, 1:3], np.inf)

    # A rigid zone still stretches and twists; the bar beside it takes that flexibility.
    every, stretched = np.arange(len(frames.index)), lengths.copy()
    stretched[np.searchsorted(frame, every)] += members.rigid[:, 0]
    stretched[np.searchsorted(frame, every, "right") - 1] += members.rigid[:, 1]
    rigidity[:, [0, 3]] *= (lengths / stretched)[:, None]

    in_offset = (middles[:, None] - faces[frame]) * [1, -1] < 0
    stiff = (in_offset[..., None] & released_planes(members.fixity)[frame]).any(1)
    rigidity[:, [1, 2, 5, 4]] *= np.where(np.tile(stiff, 2), _STIFF, 1)
    clear, fixity = np.flatnonzero(~in_offset.any(1)), np.full((len(frame), 2, 6), np.inf)
    for end in (0, 1):
        released = np.flatnonzero(np.isfinite(members.fixity[:, end]).any(1))
        at_face = clear[np.searchsorted(frame[clear], released + end) - end]
        fixity[at_face, end] = members.fixity[released, end]
    # Released at both ends, the nodes between would spin or slide together.
    alone = np.bincount(cuts.frame, ~own, len(every)) == 2
    for motion in (0, 3):
        slack = (alone & (members.fixity[..., motion] == 0).all(1))[frame]
        rigidity[slack, motion], fixity[slack, :, motion] = 0, np.inf

    start, end = members.ends[frame].swapaxes(0, 1)
    arms = start[:, None] + t[..., None] * (end - start)[:, None] - points[cuts.node[both]]
    arms[abs(arms) < 1e-13 * abs(points).max()] = 0
    axes = frames.axes[frame][:, [0, 2, 1]] * np.array([1, -1, 1])[:, None]
    return Bars(lengths, axes, arms, rigidity, fixity.reshape(-1, 12)), values[:, 6:]
