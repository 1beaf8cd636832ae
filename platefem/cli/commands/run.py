"""`platefem run`."""

from typing import TYPE_CHECKING

import typer

from platefem.cli import options, sap
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import plain_errors, working_on
from platefem.errors import ModelError

if TYPE_CHECKING:
    from platefem.model import Model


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
        if options.is_sap2000(path):
            options.refuse_grillage(by_bars)
            sap.refuse(theory=theory, cells=cells, element=element, p_delta=p_delta, adapt=adapt)
            sap.refuse(max_unknowns=max_unknowns, level=level, allow_geo=allow_geo)
            read = sap.read(path, divide, mesh_size)
            sap.run_sap(*read, as_json, out, modes, envelope, result, everything)
            return
        options.refuse_divide(divide)
        target = None if adapt is None else options.fraction("--adapt", adapt)
        if target is None and max_unknowns is not None:
            raise ModelError("--max-unknowns is the budget of --adapt; give that too")
        model = options.load_model(
            path,
            mesh_size=mesh_size,
            theory=theory,
            cells=cells,
            element=element,
            p_delta=p_delta,
            modes=modes,
        )
        model = options.with_grillage(model, of_bars)
        notes: list[str] = []
        with working_on(path, model), progress() as step:
            from platefem.model.combinations import unsearched_families

            is_searched = bool(unsearched_families(model))  # so its names are known only later
            names = [] if is_searched else _chosen(model, result, envelope)
            levels = options.known_names("--level", "level", level, list(model.levels))
            adapted = None
            if by_bars:
                from platefem.classical.grillage.solve import grillage

                results = grillage(model, step, allow_geo=allow_geo)
            elif target is None:
                from platefem.analysis.procedures.linear import analyse

                results = analyse(model, step, allow_geo=allow_geo)
            else:
                from platefem.convergence import adaptive

                budget = max_unknowns or adaptive.MAX_UNKNOWNS
                adapted = adaptive.adapt(model, target, budget, names, step)
                results = adapted.results
                if not adapted.met:
                    results.warnings.append(f"--adapt {adapt} was not met: {adapted.shortfall}")
            if is_searched:
                names = _chosen(results.model or model, result, envelope)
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
                from platefem.reporting.terminal.run import summary

                meshes = [
                    f"Mesh {number}: {unknowns:,} unknowns, energy error {100 * error:.2f} %"
                    for number, (unknowns, error) in enumerate(
                        adapted.history if adapted else (), 1
                    )
                ]
                notes = [*meshes, *notes]
                show([*summary(results, names, levels, everything), *(notes and ["", *notes])])
        if adapted and not adapted.met:
            raise typer.Exit(1)


def _chosen(model: "Model", result: list[str] | None, envelope: str | None) -> list[str]:
    if envelope is not None:
        envelopes = model.all_envelopes
        (envelope,) = options.known_names("--envelope", "envelope", [envelope], [*envelopes])
        result = [*envelopes[envelope], *(result or ())]
    known = [*model.cases, *model.all_combinations]
    return options.known_names("--result", "case or combination", result, known)
