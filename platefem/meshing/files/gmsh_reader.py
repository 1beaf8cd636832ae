"""Reads one Gmsh file into NumPy arrays. It runs as a process of its own.

A damaged file can crash Gmsh, and a script can print, exit or change any option.
It imports nothing from the package, so that it starts quickly.
"""

import json
import sys
from pathlib import Path
from typing import Any

import numpy as np

_CELLS_ACROSS = 30  # at least, when a script is given no size
_WIDTH = (1, 2, 4)  # nodes in a row, by dimension


def _run_script(gmsh: Any, path: str, size: float | None, quads: bool, most: float) -> bool:
    """Mesh a script, unless that might give more than `most` cells."""
    if size:
        gmsh.parser.setNumber("mesh_size", [size])
    gmsh.parser.parse(path)  # unlike `open`, this leaves NAME.opt alone
    gmsh.model.occ.synchronize()
    gmsh.model.geo.synchronize()
    if not gmsh.model.getEntities():
        return True
    options: dict[str, float]
    options = {"Mesh.ElementOrder": 1, "Mesh.RecombineAll": int(quads), "General.NumThreads": 1}
    if size:
        boxes = [gmsh.model.getBoundingBox(*entity) for entity in gmsh.model.getEntities()]
        sides = np.sort(np.ptp(np.reshape(boxes, (-1, 2, 3)), axis=1)) / size
        is_surface = [dimension == 2 for dimension, _ in gmsh.model.getEntities()]
        if sides[:, 2] @ (1 + is_surface * np.hypot(sides[:, 0], sides[:, 1])) > most:
            return False
        options["Mesh.MeshSizeMax"] = size
        if b"mesh_size" not in Path(path).read_bytes():
            options |= {"Mesh.MeshSizeFromPoints": 0, "Mesh.MeshSizeMin": 0}
            options["Mesh.MeshSizeFactor"] = 1
    elif gmsh.option.getNumber("Mesh.MeshSizeMax") > 1e20:
        sides = np.ptp(np.reshape(gmsh.model.getBoundingBox(-1, -1), (2, 3)), axis=0)
        options["Mesh.MeshSizeMax"] = np.linalg.norm(sides) / _CELLS_ACROSS
    for name, value in options.items():
        gmsh.option.setNumber(name, value)
    gmsh.model.mesh.generate(2)
    return True


def _corners(gmsh: Any, dimension: int, entities: list[int], tags: Any) -> Any:
    """Gmsh lists the corners first, whatever the order of the element. `tags` is sorted."""
    rows = [np.zeros((0, _WIDTH[dimension]), np.int64)]
    for entity in entities:
        kinds, _, nodes = gmsh.model.mesh.getElements(dimension, entity)
        for kind, own in zip(kinds, nodes, strict=True):
            _, _, _, count, _, corners = gmsh.model.mesh.getElementProperties(kind)
            found = np.searchsorted(tags, own.reshape(-1, count)[:, : max(corners, 1)])
            spare = _WIDTH[dimension] - found.shape[1]
            rows.append(np.pad(found, ((0, 0), (0, spare)), constant_values=-1))
    return np.vstack(rows)


def _read(gmsh: Any, request: dict[str, Any], arrays: dict[str, Any]) -> dict[str, Any]:
    # Format 2 gives each element its group, which Gmsh would spread over the element's entity.
    by_element = request.get("version") == 2
    if "version" in request:
        gmsh.option.setNumber("Mesh.SwitchElementTags", int(by_element))
        gmsh.merge(request["path"])
    elif not _run_script(gmsh, **request):
        return {"too_fine": True}
    tags, points, _ = gmsh.model.mesh.getNodes(returnParametricCoord=False)
    tags, first = np.unique(tags, return_index=True)
    arrays |= {"points": points.reshape(-1, 3)[first], "cells": _corners(gmsh, 2, [-1], tags)}
    groups: list[tuple[int, int, str]] = []
    for dimension, tag in (
        gmsh.model.getEntities if by_element else gmsh.model.getPhysicalGroups
    )():
        if dimension == 3 or (by_element and not tag):
            continue
        own = [tag] if by_element else gmsh.model.getEntitiesForPhysicalGroup(dimension, tag)
        arrays[f"group{len(groups)}"] = _corners(gmsh, dimension, list(own), tags)
        groups.append((dimension, abs(tag), gmsh.model.getPhysicalName(dimension, abs(tag))))
    solid = (
        gmsh.model.mesh.getElementTypes(3) if "version" in request else gmsh.model.getEntities(3)
    )
    return {"groups": groups, "has_volumes": len(solid) > 0}


def main(folder: Path) -> None:
    import gmsh

    gmsh.initialize([], readConfigFiles=False)
    gmsh.option.setNumber("General.Terminal", 0)
    gmsh.option.setNumber("General.AbortOnError", 2)
    arrays: dict[str, Any] = {}
    try:
        answer = _read(gmsh, json.loads((folder / "request.json").read_text()), arrays)
    except Exception as error:  # Gmsh raises nothing narrower
        answer = {"error": str(error)}
    np.savez(folder / "arrays.npz", **arrays)
    (folder / "answer.json").write_text(json.dumps(answer))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
