"""The points at which the frames are cut, and the bars between them."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from platefem.analysis.structure.definition import Tie
from platefem.arrays import Flags, Floats, Ints, norm
from platefem.formats.sap2000.structure.areas.subdivision import Subdivision
from platefem.formats.sap2000.structure.frames.geometry import Members
from platefem.formats.sap2000.structure.joints import refuse
from platefem.formats.sap2000.structure.nodes import Nodes, require_room, within
from platefem.formats.sap2000.structure.objects import Frames
from platefem.formats.sap2000.tables.table import Tables

_TAPER_PIECES = 64


@dataclass(frozen=True, eq=False)
class Cuts:
    """Points of the frames, ends included, sorted by frame and along it."""

    frame: Ints
    t: Floats  # as a fraction of the length
    node: Ints  # -1 where the frame alone needs one
    is_mesh: Flags  # whether it is part of the mesh, or only marks a load or a section

    def __getitem__(self, chosen: Ints | Flags) -> "Cuts":
        return Cuts(*(values[chosen] for values in vars(self).values()))

    @property
    def starts(self) -> Ints:
        """The cuts at which a bar starts."""
        return np.flatnonzero(self.frame[:-1] == self.frame[1:])

    @property
    def pairs(self) -> Ints:
        return np.column_stack([self.node[self.starts], self.node[self.starts + 1]])

    def plus(
        self, frame: Ints, t: Floats, gap: Floats, node: Ints | int = -1, is_mesh: bool = False
    ) -> "Cuts":
        """With more cuts, but none within its frame's `gap` of another."""
        more = Cuts(frame, t, np.broadcast_to(node, len(t)), np.full(len(t), is_mesh))
        more = more[(t > 0) & (t < 1)]
        more = more[np.lexsort((more.t, more.frame))]
        old, new, least = 2 * self.frame + self.t, 2 * more.frame + more.t, gap[more.frame]
        after = np.searchsorted(old, new).clip(1, len(old) - 1)
        clear = np.minimum(new - old[after - 1], old[after] - new) > least
        more, new, least = more[clear], new[clear], least[clear]
        more = more[np.diff(new, prepend=-1) > least]
        both = Cuts(*map(np.append, vars(self).values(), vars(more).values()))
        return both[np.lexsort((both.t, both.frame))]


def file_cuts(tables: Tables, frames: Frames, nodes: Nodes) -> Cuts:
    """SAP2000's own elements. A frame with no row is divided at the joints on it."""
    table, count = tables["FRAME AUTO MESH ASSIGNMENTS"], len(frames.index)
    own, meshed = table.lookup("Frame", frames.index, "frame"), table.flags("AutoMesh", True)
    at_joints, at_frames, pieces = np.ones(count, bool), np.zeros(count, bool), np.ones(count)
    at_joints[own] = meshed & table.flags("AtJoints", True)
    at_frames[own] = meshed & table.flags("AtFrames")
    least, longest = table.numbers("NumSegments", 0), table.numbers("MaxLength", 0, length=1)
    refuse(table, (least < 0) | (longest < 0), "NumSegments and MaxLength cannot be negative")
    by_length = np.ceil(frames.lengths[own] / np.where(longest > 0, longest, np.inf) - 1e-6)
    pieces[own] = np.where(meshed, np.maximum(least, by_length).clip(1), 1)
    require_room(pieces.sum() / 4, "Divide the frames into fewer segments")

    ends = np.repeat(np.arange(count), 2), np.tile([0.0, 1.0], count), frames.joints.ravel()
    cuts, gap = Cuts(*ends, np.ones(2 * count, bool)), nodes.tolerance / frames.lengths

    def with_nodes(cuts: Cuts, frame: Ints, t: Floats) -> Cuts:
        cuts = cuts.plus(frame, t, gap, is_mesh=True)
        if (new := cuts.node < 0).any():
            weights = np.column_stack([1 - cuts.t[new], cuts.t[new]])
            cuts.node[new] = nodes.merge(frames.joints[cuts.frame[new]], weights, False)
        return cuts

    cuts = with_nodes(cuts, *_crossings(nodes, frames.joints, np.flatnonzero(at_frames)))
    chosen = np.flatnonzero(at_joints)
    line, node, t = nodes.on_segments(frames.joints[chosen])
    cuts = cuts.plus(chosen[line], t, gap, node, is_mesh=True)
    frame = np.repeat(np.arange(count), pieces.astype(np.int64))
    step = np.arange(len(frame)) - np.searchsorted(frame, frame)
    return with_nodes(cuts, frame, step / np.floor(pieces[frame]))


def _crossings(nodes: Nodes, pairs: Ints, chosen: Ints) -> tuple[Ints, Floats]:
    start, span = nodes.points[pairs[:, 0]], np.diff(nodes.points[pairs], axis=1)[:, 0]
    if not len(chosen):
        return chosen, np.zeros(0)
    # Two frames that cross have their middles within the longer one's length.
    a, b = within(start + span / 2, start + span / 2, norm(span) + nodes.tolerance)
    a, b = np.append(a, b), np.append(b, a)
    normal = np.cross(span[a], span[b])
    apt = np.isin(a, chosen) & (norm(normal) > 1e-6 * norm(span[a]) * norm(span[b]))
    a, b, normal = a[apt], b[apt], normal[apt]
    between = start[b] - start[a]
    t, u = ((np.cross(between, span[k]) * normal).sum(1) / norm(normal) ** 2 for k in (b, a))
    apart = t[:, None] * span[a] - between - u.clip(0, 1)[:, None] * span[b]
    meet = norm(apart) < nodes.tolerance
    return a[meet], t[meet]


def subdivided(cuts: Cuts, subdivision: Subdivision, frame_count: int) -> Cuts:
    starts, steps = cuts.starts, np.arange(1, subdivision.count) / subdivision.count
    t = cuts.t[starts, None] + np.diff(cuts.t)[starts, None] * steps
    frame, node = np.repeat(cuts.frame[starts], len(steps)), subdivision.along(cuts.pairs)
    return cuts.plus(frame, t.ravel(), np.zeros(frame_count), node.ravel(), is_mesh=True)


def flexible_cuts(
    cuts: Cuts, members: Members, stations: Mapping[str, Floats]
) -> tuple[Cuts, list[Tie]]:
    """From one rigid zone to the other, with the nodes inside those zones tied to the ends."""
    frames = members.frames
    every, lengths = np.arange(len(frames.index)), frames.lengths[:, None]
    # Without shear strain, a very short bar is so stiff that rounding would spoil the solution.
    gap = np.where((members.sections.at_start[:, 1:3] > 0).all(1), 1e-6, 2e-4)
    faces = members.faces / lengths
    released = np.isfinite(members.fixity).any(2)
    cuts = cuts.plus(np.nonzero(released)[0], faces[released], gap)
    loaded = [label for label in stations if label in frames.index]
    frame = np.repeat([frames.index[k] for k in loaded], [len(stations[k]) for k in loaded])
    cuts = cuts.plus(frame.astype(np.int64), np.concatenate([[], *map(stations.get, loaded)]), gap)
    for pieces, least in ((1, gap), (_TAPER_PIECES, np.full(len(gap), 2e-3))):
        cuts = cuts.plus(*_taper_cuts(members, pieces), least)

    zones = [0, 1] + members.rigid * [1, -1] / lengths
    is_end = (cuts.t == 0) | (cuts.t == 1)
    margin = gap[cuts.frame, None] * (members.rigid[cuts.frame] > 0)
    inside = (cuts.t[:, None] - zones[cuts.frame]) * [1, -1] <= margin
    inside &= ~is_end[:, None]
    cut, end = np.nonzero(inside & (cuts.node >= 0)[:, None])
    pairs = np.column_stack([frames.joints[cuts.frame[cut], end], cuts.node[cut]])
    t = cuts.t.copy()
    t[is_end] = zones[every].ravel()
    return Cuts(cuts.frame, t, cuts.node, cuts.is_mesh)[inside.sum(1) == 0], list(map(Tie, pairs))


def _taper_cuts(members: Members, pieces: int) -> tuple[Ints, Floats]:
    sections, frames, places = members.sections, [np.zeros(0, np.int64)], [np.zeros(0)]
    ends = members.section_ends / members.frames.lengths[:, None]
    for frame in sections.varying.tolist():
        start, end = ends[frame]
        stops = sections.stops(frame, (end - start) * members.frames.lengths[frame])
        for segment, a, b in zip(
            sections.kinds[sections.kind[frame]], stops, stops[1:], strict=False
        ):
            count = 1 if segment.start is segment.end else pieces
            places.append(start + (end - start) * np.linspace(a, b, count + 1))
            frames.append(np.full(count + 1, frame))
    return np.concatenate(frames), np.concatenate(places)
