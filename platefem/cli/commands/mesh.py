"""`platefem mesh`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from platefem.cli import options, sources
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import plain_errors, working_on

if TYPE_CHECKING:
    from platefem.formats.sap2000.model import SapModel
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
        from platefem.cli.mesh_report import mesh_document, mesh_lines
        from platefem.formats.results.document import json_text
        from platefem.formats.sources import ModelSource

        sources.refuse_for_sap2000(path, level=level)
        source = sources.open_source(
            path, allow_geo=allow_geo, divide=divide, mesh_size=mesh_size, cells=cells
        )
        with working_on(path, sources.model_of(source)), progress() as step:
            step("meshing")
            if isinstance(source, ModelSource):
                meshed = _of_model(source.model, allow_geo, out, level)
            else:
                meshed = _of_sap2000(source, out)
        document = mesh_document(meshed.mesh, meshed.warnings) | meshed.counts
        warn(meshed.warnings)
        if as_json:
            write(json_text(document))
            for note in meshed.notes:
                tell(note)
        else:
            show([*meshed.heading, *mesh_lines(document), *meshed.notes])


class _Meshed(NamedTuple):
    mesh: Mesh
    warnings: list[str]
    notes: list[str]
    counts: dict[str, int]
    heading: list[str]


def _of_model(model: Model, allow_geo: bool, out: Path | None, level: list[str] | None) -> _Meshed:
    from platefem.meshing.build import mesh_model
    from platefem.model.checks.plausibility import doubts

    levels = options.known_names("--level", "level", level, list(model.levels))
    built = mesh_model(model, allow_geo=allow_geo)
    notes = [] if out is None else _write(model, built, out, levels)
    return _Meshed(built, [*doubts(model), *built.warnings], notes, {}, [])


def _of_sap2000(model: SapModel, out: Path | None) -> _Meshed:
    from platefem.reporting.terminal.sap2000 import contents

    meshed, notes = model.mesh(), []
    if out is not None:
        from platefem.formats.files.atomic import staged_folder
        from platefem.formats.results.vtu import write_mesh
        from platefem.reporting.plots.results.pictures import save_picture
        from platefem.reporting.plots.results.sap_views import plot_objects

        with staged_folder(out) as stage:
            write_mesh(meshed.mesh, stage / "mesh.vtu")
            save_picture(plot_objects(meshed, model.title), stage / "structure.png")
        notes.append(f"Wrote mesh.vtu, structure.png to {out}")
    warnings = list(dict.fromkeys([*model.warnings, *meshed.warnings]))
    counts = {key: len(getattr(meshed, key).index) for key in ("joints", "frames", "areas")}
    return _Meshed(meshed.mesh, warnings, notes, counts, [contents(model, meshed)])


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
