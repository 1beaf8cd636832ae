"""Restraints, those that added nodes inherit, and the degrees of freedom that are switched off."""

import numpy as np

from platefem.analysis.structure.definition import UNNAMED, Restraints
from platefem.arrays import Flags, Floats, Ints
from platefem.formats.sap2000.structure.joints import refuse
from platefem.formats.sap2000.structure.nodes import Nodes
from platefem.formats.sap2000.structure.objects import Joints
from platefem.formats.sap2000.tables.table import Tables

MOTIONS = ("U1", "U2", "U3", "R1", "R2", "R3")
GLOBAL_MOTIONS = ("UX", "UY", "UZ", "RX", "RY", "RZ")
_ALIKE = 0.86  # two restraints less than about 44° apart count as one that curves


def six_axes(axes: Floats) -> Floats:
    """The directions of the three translations and the three rotations, as rows."""
    directions = np.zeros((len(axes), 6, 6))
    directions[:, :3, :3] = directions[:, 3:, 3:] = axes
    return directions


class JointRestraints:
    """The `support` of each hold is the joint that its reaction is credited to."""

    def __init__(self, tables: Tables, joints: Joints, nodes: Nodes) -> None:
        table = tables["JOINT RESTRAINT ASSIGNMENTS"]
        flags = np.zeros((len(joints.index), 6), bool)
        given = np.column_stack([table.flags(key) for key in MOTIONS])
        np.logical_or.at(flags, table.lookup("Joint", joints.index, "joint"), given)
        joint, motion = np.nonzero(flags)
        directions = six_axes(joints.axes[joint])[np.arange(len(joint)), motion]
        groups = [Restraints(joint, directions, joint, np.full(len(joint), np.inf))]
        # Projectors onto the translations and the rotations that are held.
        self._held = np.zeros((len(nodes), 2, 3, 3))
        self._held[: len(flags)] = _projectors(joints.axes[:, None], flags.reshape(-1, 2, 3))
        support = np.arange(len(nodes))
        for added in nodes.generations:
            added = added[nodes.inherits[added]]
            added = added[(self.counts[nodes.parents[added]] > 0).any(1)]
            parents, weights = nodes.parents[added], nodes.weights[added]
            support[added] = support[parents[np.arange(len(added)), weights.argmax(1)]]
            even = (weights > 0) / (weights > 0).sum(1, keepdims=True)
            mean, blend = np.einsum("wnk,nkhij->wnhij", [even, weights], self._held[parents])
            shared, vectors = np.linalg.eigvalsh(mean) > _ALIKE, np.linalg.eigh(blend)[1].mT
            self._held[added] = _projectors(vectors, shared)
            groups.append(_along(added, vectors, shared, support[added]))
        self.holds = Restraints.joined(groups)

    @property
    def counts(self) -> Ints:
        """How many motions of each node are held."""
        return np.asarray(np.einsum("nhii->n", self._held).round(), np.int64)

    def switched_off(self, inactive: Flags) -> Restraints:
        """Holds on the `inactive` (node, 6) motions, but not twice on what a restraint holds."""
        is_free = self.counts == 0
        node, motion = np.nonzero(inactive & is_free[:, None])
        held = np.flatnonzero(inactive.any(1) & ~is_free)
        off = inactive[held].reshape(-1, 2, 3, 1) * np.eye(3)
        values, vectors = np.linalg.eigh(self._held[held] + off)
        values, vectors = np.linalg.eigh(off - _projectors(vectors.mT, values > 2 - 1e-12))
        rest = _along(held, vectors.mT, values > 0.5, np.full(len(held), UNNAMED))
        return Restraints.joined([Restraints.of(node, np.eye(6)[motion], UNNAMED), rest])


def _projectors(rows: Floats, chosen: Flags) -> Floats:
    return np.asarray(rows.mT @ (rows * chosen[..., None]))


def _along(nodes: Ints, rows: Floats, chosen: Flags, support: Ints) -> Restraints:
    node, half, which = np.nonzero(chosen)
    directions = np.zeros((len(node), 2, 3))
    directions[np.arange(len(node)), half] = rows[node, half, which]
    return Restraints(
        nodes[node], directions.reshape(-1, 6), support[node], np.full(len(node), np.inf)
    )


def inactive_motions(tables: Tables) -> Flags:
    table = tables["ACTIVE DEGREES OF FREEDOM"]
    active = np.column_stack([table.flags(key, True) for key in GLOBAL_MOTIONS])
    refuse(table, ~active.any(1), "no degree of freedom is active")
    return np.asarray(~active.all(0))


def inactive_inside(inactive: Flags, axes: Floats, offsets: Floats) -> Flags:
    """What may be held inside each frame without changing it.

    SAP2000 holds only the joints. Where a frame lies in a plane of symmetry, the motions in the
    plane and those out of it are independent, and either set can be held all along it.
    """
    held = np.zeros((len(axes), 6), bool)
    for normal in range(3):
        flat = (abs(axes[:, 1:, normal]).max(1) > 1 - 1e-12) & (
            abs(offsets[..., normal]).max(1) < 1e-9
        )
        outward = np.append(np.arange(3) == normal, np.arange(3) != normal)
        for motions in (outward, ~outward):
            if inactive[motions].all():
                held[flat] |= motions
    return held
