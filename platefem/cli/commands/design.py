"""`platefem design`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from platefem.cli import options
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import plain_errors, working_on
from platefem.errors import ModelError

if TYPE_CHECKING:
    from platefem.design.basis.source import EquivalentModel

_Method = Annotated[
    str,
    typer.Option(
        metavar="NAME", help="Forces by fem, grillage, marcus, bares, czerny or tepedino."
    ),
]
_Members = Annotated[
    list[str] | None,
    typer.Option("--member", metavar="NAME", help="Every check of this member; repeatable."),
]
Fck = Annotated[
    str | None,
    typer.Option(metavar="STRENGTH", help='For the concrete of a SAP2000 file, such as "30 MPa".'),
]
Iterate = Annotated[
    bool, typer.Option("--iterate", help="Also crack the slabs cell by cell for their deflection.")
]


def load_source(
    path: Path, fck: str | None, given: dict[str, str | int | None]
) -> "EquivalentModel":
    """A model file, or the model that stands for a SAP2000 file, with options for its analysis."""
    from platefem.design.basis.source import EquivalentModel

    if not options.is_sap2000(path):
        if fck is not None:
            raise ModelError("--fck is for SAP2000 files; give fck in the model's [materials]")
        return EquivalentModel(options.load_model(path, **given))
    from platefem.formats.sap2000.building.convert import equivalent_model
    from platefem.formats.sap2000.model import read_sap2000

    if fck is not None and not any(letter.isalpha() for letter in fck):
        raise ModelError(f'--fck: give its unit, such as "30 MPa", not "{fck}"')
    with working_on(path), progress() as step:
        source = equivalent_model(read_sap2000(path), fck, step)
    chosen = {key: value for key, value in given.items() if value is not None}
    analysis = options.overridden(source.model.analysis, chosen)
    return replace(source, model=source.model.replace(analysis=analysis))


def design(
    path: options.ModelFile,
    method: _Method = "fem",
    member: _Members = None,
    level: options.LevelNames = None,
    everything: options.Everything = False,
    as_json: options.Json = False,
    out: options.Out = None,
    iterate: Iterate = False,
    mesh_size: options.MeshSize = None,
    theory: options.Theory = None,
    cells: options.Cells = None,
    element: options.Element = None,
    p_delta: options.PDelta = None,
    modes: options.Modes = None,
    flange: options.Flange = None,
    reduced_torsion: options.ReducedTorsion = None,
    columns: options.Columns = None,
    allow_geo: options.AllowGeo = False,
    fck: Fck = None,
) -> None:
    """Reinforce and check slabs, beams and columns by NBR 6118. Exit 1 if a check fails."""
    with plain_errors():
        from platefem.design.basis.forces import known_method
        from platefem.design.run import design_model
        from platefem.formats.results.design import Scope, design_document
        from platefem.formats.results.document import json_text
        from platefem.reporting.terminal.design import closing_lines, design_summary

        method = known_method(method)
        of_cells = {"theory": theory, "cells": cells, "element": element}
        of_mesh = {"mesh_size": mesh_size, "p_delta": p_delta, "modes": modes}
        of_bars = {"flange": flange, "reduced_torsion": reduced_torsion, "columns": columns}
        for given, methods in (
            (of_cells, ["fem"]),
            (of_mesh, ["fem", "grillage"]),
            (of_bars, ["grillage"]),
        ):
            for key, value in given.items():
                if value is not None and method not in methods:
                    flag = key.replace("_", "-")
                    raise ModelError(f"--{flag} is for --method {' or '.join(methods)}")
        source = load_source(path, fck, {**of_cells, **of_mesh})
        model = options.with_grillage(source.model, of_bars)
        source = replace(source, model=model)
        notes = []
        with working_on(path, model), progress() as step:
            scope = Scope(
                options.known_names("--level", "level", level, list(model.levels)),
                options.known_names("--member", "member", member, [m.name for m in model.members]),
            )
            scope.require_members(model)
            found = design_model(source, method, step, iterate=iterate, allow_geo=allow_geo)
            if out is not None:
                from platefem.reporting.design_files import write_design

                notes = write_design(found, out, scope, everything, step)
        warn(found.warnings)
        with working_on(path, model):
            if as_json:
                write(json_text(design_document(found, scope)))
                for note in [*notes, *closing_lines(found)]:
                    tell(note)
            else:
                show([*design_summary(found, scope, everything), *notes])
        if not found.passed:
            raise typer.Exit(1)
