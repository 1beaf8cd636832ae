"""What `run`, `mesh` and `converge` do with a SAP2000 file."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING

from platefem.cli import options
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import working_on
from platefem.errors import ModelError

if TYPE_CHECKING:
    from platefem.formats.sap2000.model import SapModel

_OWN_ELEMENTS = "its areas and their sections set the elements"
_REFUSALS = {
    "theory": _OWN_ELEMENTS,
    "cells": _OWN_ELEMENTS,
    "element": _OWN_ELEMENTS,
    "p_delta": "only its linear cases are solved",
    "adapt": "its mesh is only subdivided; use `platefem converge` or --divide",
    "max_unknowns": "it is the budget of --adapt",
    "level": "it has no levels",
    "allow_geo": "it names no Gmsh script",
}


def refuse(**given: object) -> None:
    for key, value in given.items():
        if value:
            option = f"--{key.replace('_', '-')}"
            raise ModelError(f"{option} does not apply to a SAP2000 model: {_REFUSALS[key]}")


def read(path: Path, divide: int | None, mesh_size: str | None) -> tuple[SapModel, int]:
    """The model, and the number of pieces for each side of its elements."""
    from platefem.convergence.study.ladder import fits_memory, unknowns_of
    from platefem.formats.sap2000.model import read_sap2000

    if divide and mesh_size is not None:
        raise ModelError("--divide and --mesh-size both set the subdivision; give one")
    size = None if mesh_size is None else options.cell_size(mesh_size)
    with working_on(path):
        model, count = read_sap2000(path), divide or 1
        if size or count > 1:
            mesh = model.mesh().mesh
            count = max(1, math.ceil(min(mesh.size / size, 1e9) - 1e-6)) if size else count
            if count > 1e6 or not fits_memory(mesh, count):
                raise ModelError(
                    f"dividing by {count:,} gives about {unknowns_of(mesh, min(count, 10**9)):.2g} "
                    "unknowns, too many for this machine's memory"
                )
    return model, count


def result_names(model: SapModel, given: list[str] | None) -> list[str]:
    """The static cases and combinations, once those `given` are known not to be unsolved."""
    for name in given or ():
        if name in model.left_out:
            raise ModelError(f'--result: "{name}" is left out: {model.left_out[name]}')
        if name in model.cases.envelopes:
            members = ", ".join(model.cases.envelopes[name])
            raise ModelError(f'--result: "{name}" is an envelope of {members}')
    return [*model.cases.static, *model.cases.combinations]


def run_sap(
    model: SapModel,
    count: int,
    as_json: bool,
    out: Path | None,
    modes: int | None,
    envelope: str | None,
    result: list[str] | None,
    everything: bool,
) -> None:
    from platefem.formats.results.document import json_text, results_document

    if modes is not None and modes < 0:
        raise ModelError(f"--modes: expected 0 or more, got {modes}")
    with working_on(model.path), progress() as step:
        if envelope is not None:
            if envelope in model.left_out:
                raise ModelError(
                    f'--envelope: "{envelope}" is left out: {model.left_out[envelope]}'
                )
            envelopes = model.cases.envelopes
            (envelope,) = options.known_names("--envelope", "envelope", [envelope], [*envelopes])
            result = [*envelopes[envelope], *(result or ())]
        known = result_names(model, result)
        names = options.known_names("--result", "case or combination", result, known)
        results, notes = model.analyse(count, step, modes), []
        step("finding extremes")
        if results:
            _ = results.singular_extremes  # here, while progress still shows
        if out is not None:
            from platefem.cli.output import write_run

            notes = write_run(results, out, names, [], everything, step, named=envelope is None)
    warn(results.warnings)
    with working_on(model.path):
        if as_json:
            write(json_text(results_document(results, names)))
            for note in notes:
                tell(note)
        else:
            from platefem.reporting.terminal.sap2000 import sap_summary

            blocks = sap_summary(model, results, count, names, everything)
            show([*blocks, *(notes and ["", *notes])])


def mesh_sap(model: SapModel, count: int, as_json: bool, out: Path | None) -> None:
    from platefem.cli.mesh_report import mesh_document, mesh_lines
    from platefem.formats.results.document import json_text
    from platefem.reporting.terminal.sap2000 import contents

    notes = []
    with working_on(model.path), progress() as step:
        step("meshing")
        meshed = model.mesh(count)
        if out is not None:
            from platefem.formats.files.atomic import staged_folder
            from platefem.formats.results.vtu import write_mesh
            from platefem.reporting.plots.results.pictures import save_picture
            from platefem.reporting.plots.results.sap_views import plot_objects

            with staged_folder(out) as stage:
                write_mesh(meshed.mesh, stage / "mesh.vtu")
                save_picture(plot_objects(meshed, model.path.name), stage / "structure.png")
            notes.append(f"Wrote mesh.vtu, structure.png to {out}")
    warnings = list(dict.fromkeys([*model.warnings, *model.cases.warnings, *meshed.warnings]))
    objects = {key: len(getattr(meshed, key).index) for key in ("joints", "frames", "areas")}
    document = mesh_document(meshed.mesh, warnings) | objects
    warn(warnings)
    if as_json:
        write(json_text(document))
        for note in notes:
            tell(note)
    else:
        show([contents(model, meshed), *mesh_lines(document), *notes])
