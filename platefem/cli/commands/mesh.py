"""`platefem mesh`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from platefem.cli import options, sap
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import plain_errors, working_on

if TYPE_CHECKING:
    from platefem.meshing.mesh import Mesh
    from platefem.model import Model


def mesh(
    path: options.ModelFile,
    as_json: options.Json = False,
    out: options.Out = None,
    mesh_size: options.MeshSize = None,
    divide: options.Divide = None,
    cells: options.Cells = None,
    level: options.LevelNames = None,
    allow_geo: options.AllowGeo = False,
) -> None:
    """Mesh a model without solving it, and report the size and quality of the mesh."""
    with plain_errors():
        if options.is_sap2000(path):
            sap.refuse(cells=cells, level=level, allow_geo=allow_geo)
            sap.mesh_sap(*sap.read(path, divide, mesh_size), as_json, out)
            return
        options.refuse_divide(divide)

        from platefem.cli.mesh_report import mesh_document, mesh_lines
        from platefem.formats.results.document import json_text
        from platefem.meshing.build import mesh_model
        from platefem.model.checks.plausibility import doubts

        model = options.load_model(path, mesh_size=mesh_size, cells=cells)
        with working_on(path, model), progress() as step:
            levels = options.known_names("--level", "level", level, list(model.levels))
            step("meshing")
            built = mesh_model(model, allow_geo=allow_geo)
            notes = [] if out is None else _write(model, built, out, levels)
        document = mesh_document(built, [*doubts(model), *built.warnings])
        warn(document["warnings"])
        if as_json:
            write(json_text(document))
            for note in notes:
                tell(note)
        else:
            show([*mesh_lines(document), *notes])


def _write(model: Model, built: Mesh, folder: Path, levels: list[str]) -> list[str]:
    from platefem.formats.files.atomic import staged_folder
    from platefem.formats.results.vtu import write_mesh
    from platefem.reporting.plots.results.pictures import write_mesh_pictures

    floors = {p.level: p.part for p in built.placements if p.level is not None}
    one_of_each = list({part: level for level, part in floors.items()}.values())
    drawn = [level for level in levels if level in floors] if levels else one_of_each
    with staged_folder(folder) as stage:
        write_mesh(built, stage / "mesh.vtu")
        write_mesh_pictures(model, built, stage, drawn)
        notes = [f"Wrote {', '.join(sorted(path.name for path in stage.iterdir()))} to {folder}"]
    if not levels and len(drawn) < len(floors):
        notes.append("Levels with the same mesh are drawn once; for another use --level NAME")
    return notes
