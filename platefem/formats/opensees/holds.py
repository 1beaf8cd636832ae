"""Ties and supports. Stiff springs stand for chained ties and for skew restraints."""

from collections import Counter
from typing import Any, NamedTuple

import numpy as np

from platefem.analysis.structure.definition import Tie
from platefem.arrays import Ints, components, unit
from platefem.elements.shell import surface_axes
from platefem.formats.export_source import Source, action_point, is_mixed
from platefem.formats.opensees.domain import ALL_DOFS, STIFF, Domain
from platefem.meshing.mesh import chain_edges, no_rows


class HoldTables(NamedTuple):
    fixed: dict[int, list[int]]
    settlements: list[Any]
    reactions: list[Any]


def _is_body(tie: Tie) -> bool:
    return tie.is_balanced and len(tie.dofs) == 6


def _stiff(source: Source, nodes: Ints) -> float:
    """Less stiff beside a member that is itself made rigid, or rounding would swamp the rest."""
    own = source.diagonal[nodes] if source.diagonal[nodes].any() else source.diagonal
    stiffest = float(own.max()) or 1.0
    softest = float(own[:, :3][own[:, :3] > 0].min(initial=stiffest))
    return float(np.clip(100 * STIFF * softest, 1e3 * stiffest, STIFF * stiffest))


def add_bodies(source: Source, domain: Domain) -> None:
    """Call it first. Rigid bodies that share a node are one."""
    whole = [tie.nodes for tie in source.structure.ties if _is_body(tie)]
    pairs = np.vstack([no_rows(2), *map(chain_edges, whole)])
    body, leaders = components(len(source.mesh.points), pairs), dict[int, int]()
    for node in np.unique(pairs).tolist():
        if (leader := leaders.setdefault(body[node], node)) != node:
            domain.link(leader + 1, node + 1)


def add_partial_ties(source: Source, domain: Domain) -> None:
    """Call it after the bars, whose hinges are ties too."""
    ties = [t for t in source.structure.ties if not _is_body(t) and len(t.nodes)]
    uses = Counter(node for tie in domain.ties for node in tie[1:3])
    uses.update(node + 1 for tie in ties for node in tie.nodes.tolist())
    uses.update((source.holds.nodes[is_mixed(source.holds.directions)] + 1).tolist())
    points = source.mesh.points
    for tie in ties:
        nodes, dofs = (tie.nodes + 1).tolist(), tuple(sorted(int(dof) + 1 for dof in tie.dofs))
        if not tie.rigid or dofs == (1, 2, 6):  # then any node may lead
            nodes.sort(key=domain.roots.__contains__)
        leader, *followers = nodes
        stiffness = dict.fromkeys(dofs, _stiff(source, tie.nodes))
        axes = np.eye(3) if tie.axes is None else tie.axes
        levers = axes.T @ (axes * np.isin(range(3), tie.levers)[:, None]) * tie.rigid
        for node in followers:
            span = points[node - 1] - points[leader - 1]
            arm = levers @ span
            alone = uses[node] == 1 and leader not in domain.roots and tie.axes is None
            if alone and not arm.any():
                domain.ties.append(("equal", leader, node, dofs))
            elif alone and dofs == (1, 2, 6) and span[2] == 0 and (arm == span).all():
                domain.ties.append(("diaphragm", leader, node, dofs))
            else:
                domain.spring((domain.on_arm(leader, arm), node), axes, stiffness)


def hold_tables(source: Source, domain: Domain) -> HoldTables:
    """Call it last: a restraint on a tied node is a stiff spring, whose force is its reaction."""
    holds, structure, tables = source.holds, source.structure, HoldTables({}, [], [])
    rigid, names = np.isinf(holds.stiffness), list(structure.supports)
    dofs = abs(holds.directions).argmax(1)
    skew = (abs(holds.directions) > 1e-9).sum(1) > 1
    tied = np.array([tie[1:3] for tie in domain.ties], np.int64) - 1
    plain = rigid & ~np.isin(holds.nodes, np.append(tied, holds.nodes[rigid & skew]))
    sharing = Counter((6 * holds.nodes + dofs)[plain].tolist())
    stiff, mixed = _stiff(source, holds.nodes[rigid & ~plain]), is_mixed(holds.directions)
    settled = {}
    for index, direction in enumerate(holds.directions):
        node, dof = int(holds.nodes[index]) + 1, int(dofs[index])
        if plain[index]:
            tables.fixed[node] = sorted({*tables.fixed.get(node, ()), dof + 1})
            reaction: tuple[Any, ...] = (node, dof + 1, 1 / sharing[6 * node - 6 + dof])
            motion = np.eye(6)[dof] * direction[dof]
        else:
            turns = not mixed[index] and dof >= 3
            along = direction[3:] if turns else direction[:3]
            if mixed[index]:
                node = domain.on_arm(node, action_point(direction)[0])
            ground, square = domain.beside(node), float(along @ along)
            stiffness = (stiff if rigid[index] else float(holds.stiffness[index])) * square
            axes = np.roll(surface_axes(unit(along)[None])[0], 1, axis=0)
            domain.spring((ground, node), axes, {4 if turns else 1: stiffness})
            node, reaction = ground, (ground, None, 1.0)
            tables.fixed[ground] = list(ALL_DOFS)
            motion = np.pad(along / square, (3, 0) if turns else (0, 3))
        if holds.support[index] >= 0:
            tables.reactions.append((names[holds.support[index]], *reaction))
        moved = np.outer(source.settlements[index], motion)
        for case, axis in np.argwhere(moved).tolist():
            settled[structure.cases[case], node, axis + 1] = float(moved[case, axis])
    tables.settlements.extend((*key, value) for key, value in settled.items())
    return tables
