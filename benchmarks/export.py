"""Write platefem's mesh, sections, restraints and nodal loads for the peers: MODEL MESH.npz."""

import sys
from typing import Any

import numpy as np

from benchmarks.block import COMPARED
from platefem import Model, load, mesh_model
from platefem.analysis.structure.definition import Structure
from platefem.analysis.structure.discretise import discretise
from platefem.analysis.system.assembly import Assembly

# platefem holds the idle twist of a beam over a void; the peers would find a singular matrix.
_LEAST_TORSION = 1e-6  # of the bending rigidity


def peer_arrays(model: Model) -> dict[str, Any]:
    structure = discretise(model, mesh_model(model))
    _require_plain(structure)
    mesh, holds = structure.mesh, structure.holds
    properties = [structure.properties[placement.part] for placement in mesh.placements]
    rigidity = np.vstack([own.bars.rigidity for own in properties])
    rigidity[:, 3] = np.maximum(rigidity[:, 3], _LEAST_TORSION * rigidity[:, 4])
    fixed = np.zeros((len(mesh.points), 6), int)
    fixed[holds.nodes, abs(holds.directions).argmax(1)] = 1
    support = np.full(len(mesh.points), -1)
    support[holds.nodes] = holds.support
    factors = [model.combinations[COMPARED].get(case, 0.0) for case in structure.cases]
    (material,) = model.materials
    roof = next(probe for probe in model.probes if probe.name == "roof")
    distances = np.linalg.norm(mesh.coordinates - [*roof.at, max(model.levels.values())], axis=1)
    if distances.min() > 1e-6:
        raise SystemExit("the roof probe is not on a node: use a mesh size that divides 3 m")
    placed = [(placement.level or "", placement.part) for placement in mesh.placements]
    return {
        "points": mesh.points,
        "cells": mesh.cells,
        "thickness": np.concatenate(
            [np.array([s.thickness for s in own.sections])[own.section] for own in properties]
        ),
        "material": [model.modulus(material), model.materials[material].nu],
        "bars": mesh.bars,
        "bar_z": np.vstack([own.bars.axes[:, 2] for own in properties]),
        "rigidity": rigidity,
        "fixed": fixed,
        "loads": (Assembly(structure).load_vectors() @ factors).reshape(-1, 6),
        "support_names": list(structure.supports),
        "node_support": support,
        "roof": distances.argmin(),
        "owners": [
            (owner.kind, owner.name, level) for level, part in placed for owner in part.owners
        ],
        "cell_owner": np.concatenate(
            [
                part.cell_owner + sum(len(before.owners) for _, before in placed[:index])
                for index, (_, part) in enumerate(placed)
            ]
        ),
    }


def _require_plain(structure: Structure) -> None:
    bars, holds = [own.bars for own in structure.properties.values()], structure.holds
    found = {
        "triangles": (structure.mesh.cells < 0).any(),
        "rigid ties": bool(structure.ties),
        "offsets": any(own.arms.any() for own in bars),
        "releases": any(np.isfinite(own.fixity).any() for own in bars),
        "springs": np.isfinite(holds.stiffness).any(),
        "skew supports": (abs(holds.directions).max(1) < 1).any(),
    }
    if lost := [name for name, present in found.items() if present]:
        raise SystemExit(f"the peers cannot be given this model's {', '.join(lost)}")


if __name__ == "__main__":
    np.savez(sys.argv[2], **peer_arrays(load(sys.argv[1])))
