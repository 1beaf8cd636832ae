"""The source that a command's file and options describe, whatever the file's format."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from platefem.cli import options
from platefem.cli.failures import working_on
from platefem.errors import ModelError

if TYPE_CHECKING:
    from platefem.formats.sap2000.model import SapModel
    from platefem.formats.sources import ModelSource, Source
    from platefem.model import Model

_OWN_ELEMENTS = "its areas and their sections set the elements"
_NOT_FOR_SAP2000 = {
    "theory": _OWN_ELEMENTS,
    "cells": _OWN_ELEMENTS,
    "element": _OWN_ELEMENTS,
    "adapt": "its mesh is only subdivided; use `platefem converge` or --divide",
    "max_unknowns": "it is the budget of --adapt",
    "level": "it has no levels",
    "allow_geo": "it names no Gmsh script",
}


def open_source(
    path: Path,
    *,
    grillage: Mapping[str, object] | None = None,
    allow_geo: bool = False,
    divide: int | None = None,
    **analysis: Any,
) -> ModelSource | SapModel:
    """`grillage` holds that method's options, if it is the method."""
    if not options.is_sap2000(path):
        from platefem.formats.sources import ModelSource

        options.refuse_divide(divide)
        model = options.with_grillage(options.load_model(path, **analysis), grillage or {})
        return ModelSource(model, "fem" if grillage is None else "grillage", allow_geo)
    from platefem.formats.sap2000.model import read_sap2000

    options.refuse_grillage(grillage is not None)
    of_cells = {key: analysis.pop(key, None) for key in ("theory", "cells", "element")}
    refuse_for_sap2000(path, **of_cells, allow_geo=allow_geo)
    if analysis.get("mesh_size") is not None:
        analysis["mesh_size"] = options.cell_size(analysis["mesh_size"])
    with working_on(path):
        return read_sap2000(path).with_options(divide=divide, **analysis)


def refuse_for_sap2000(path: Path, **given: object) -> None:
    for key, value in given.items():
        if value and options.is_sap2000(path):
            option = f"--{key.replace('_', '-')}"
            raise ModelError(f"{option} does not apply to a SAP2000 model: {_NOT_FOR_SAP2000[key]}")


def model_of(source: Source) -> Model | None:
    from platefem.formats.sources import ModelSource

    return source.model if isinstance(source, ModelSource) else None


def result_names(source: Source, given: list[str] | None, envelope: str | None = None) -> list[str]:
    from platefem.formats.sources import chosen_results

    (typed,) = [None] if envelope is None else options.as_typed([envelope])
    return chosen_results(source, options.as_typed(given), typed)
