"""`platefem run`."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, cast

import typer

from platefem.cli import options, sources
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import plain_errors, working_on
from platefem.errors import ModelError

if TYPE_CHECKING:
    from rich.console import RenderableType

    from platefem.analysis.results.records import Results
    from platefem.formats.sap2000.model import SapModel, SapResults
    from platefem.formats.sources import ModelSource


def run(
    path: options.ModelFile,
    as_json: options.Json = False,
    out: options.Out = None,
    method: options.Method = "fem",
    flange: options.Flange = None,
    reduced_torsion: options.ReducedTorsion = None,
    columns: options.Columns = None,
    mesh_size: options.MeshSize = None,
    divide: options.Divide = None,
    theory: options.Theory = None,
    cells: options.Cells = None,
    element: options.Element = None,
    p_delta: options.PDelta = None,
    modes: options.Modes = None,
    adapt: options.Adapt = None,
    max_unknowns: options.MaxUnknowns = None,
    envelope: options.EnvelopeName = None,
    result: options.ResultNames = None,
    level: options.LevelNames = None,
    everything: options.Everything = False,
    allow_geo: options.AllowGeo = False,
) -> None:
    """Analyse a model and report deflections, moments, shears and reactions."""
    with plain_errors():
        of_bars = {"flange": flange, "reduced_torsion": reduced_torsion, "columns": columns}
        by_bars = options.is_grillage(
            method, of_bars, theory=theory, cells=cells, element=element, adapt=adapt
        )
        sources.refuse_for_sap2000(path, adapt=adapt, max_unknowns=max_unknowns, level=level)
        target = None if adapt is None else options.fraction("--adapt", adapt)
        if target is None and max_unknowns is not None:
            raise ModelError("--max-unknowns is the budget of --adapt; give that too")
        source = sources.open_source(
            path,
            grillage=of_bars if by_bars else None,
            allow_geo=allow_geo,
            divide=divide,
            mesh_size=mesh_size,
            theory=theory,
            cells=cells,
            element=element,
            p_delta=p_delta,
            modes=modes,
        )
        model = sources.model_of(source)
        notes: list[str] = []
        with working_on(path, model), progress() as step:
            from platefem.formats.sources import ModelSource
            from platefem.model.combinations import unsearched_families

            is_searched = model and unsearched_families(model)  # so its names are known only later
            names = [] if is_searched else sources.result_names(source, result, envelope)
            levels = options.known_names(
                "--level", "level", level, [*model.levels] if model else []
            )
            adapted = None
            if target is None or model is None:
                results = source.analyse(progress=step)
            else:
                from platefem.convergence import adaptive

                budget = max_unknowns or adaptive.MAX_UNKNOWNS
                adapted = adaptive.adapt(model, target, budget, names, step)
                results = adapted.results
                if not adapted.met:
                    results.warnings.append(f"--adapt {adapt} was not met: {adapted.shortfall}")
            if is_searched and results.model:
                names = sources.result_names(ModelSource(results.model), result, envelope)
            step("finding extremes")
            if results:
                _ = results.member_extremes  # here, while progress still shows
            if out is not None:
                from platefem.cli.output import write_run

                notes = write_run(
                    results, out, names, levels, everything, step, named=envelope is None
                )
        warn(results.warnings)
        with working_on(path, model):
            if as_json:
                from platefem.formats.results.document import json_text, results_document

                document = results_document(results, names, levels)
                if adapted:
                    history = [mesh._asdict() for mesh in adapted.history]
                    document["adapt"] = {"target": target, "met": adapted.met, "history": history}
                write(json_text(document))
                for note in notes:
                    tell(note)
            else:
                meshes = [
                    f"Mesh {number}: {unknowns:,} unknowns, energy error {100 * error:.2f} %"
                    for number, (unknowns, error) in enumerate(
                        adapted.history if adapted else (), 1
                    )
                ]
                notes = [*meshes, *notes]
                blocks = _summary(source, results, names, levels, everything)
                show([*blocks, *(notes and ["", *notes])])
        if adapted and not adapted.met:
            raise typer.Exit(1)


def _summary(
    source: "ModelSource | SapModel",
    results: "Results",
    names: list[str],
    levels: list[str],
    everything: bool,
) -> "Iterator[RenderableType]":
    """By members, or by the labels and force names that a SAP2000 user knows."""
    if sources.model_of(source):
        from platefem.reporting.terminal.run import summary

        return summary(results, names, levels, everything)
    from platefem.reporting.terminal.sap2000 import sap_summary

    model = cast("SapModel", source)
    return sap_summary(model, cast("SapResults", results), model.divide, names, everything)
