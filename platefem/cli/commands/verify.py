"""`platefem verify`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from platefem.cli import options
from platefem.cli.console import progress, show, tell, warn, write
from platefem.cli.failures import plain_errors, working_on

if TYPE_CHECKING:
    from platefem.verification.comparison import Verification

PAST_TOLERANCE = 1

ModelFile = Annotated[
    Path, typer.Argument(metavar="MODEL", help="A SAP2000 file or a model file.", readable=False)
]
ResultFiles = Annotated[
    list[Path],
    typer.Argument(
        metavar="RESULTS...",
        help="SAP2000's result tables (text, CSV, Excel), or a CSV of points and values.",
        readable=False,
    ),
]
Tolerance = Annotated[
    str, typer.Option(metavar="SHARE", help="The difference allowed, such as 2% or 0.02.")
]
Converge = Annotated[
    bool,
    typer.Option("--converge", help="Also solve on finer meshes, and compare with the limits."),
]
MaxUnknowns = Annotated[
    int | None, typer.Option(metavar="N", min=1, help="The finest mesh allowed to --converge.")
]


def verify(
    path: ModelFile,
    results: ResultFiles,
    tolerance: Tolerance = "1%",
    converge: Converge = False,
    as_json: options.Json = False,
    out: options.Out = None,
    max_unknowns: MaxUnknowns = None,
    everything: options.Everything = False,
    allow_geo: options.AllowGeo = False,
) -> None:
    """Compare another program's results with ours. Exit status 1 if they differ."""
    with plain_errors():
        share, is_sap2000 = options.fraction("--tolerance", tolerance), options.is_sap2000(path)
        with progress() as step:
            from platefem.convergence.study.run import MAX_UNKNOWNS
            from platefem.formats.results.document import json_text
            from platefem.formats.sap2000.model import read_sap2000
            from platefem.reporting.terminal.verification import verification_summary
            from platefem.verification import run

            with working_on(path):
                model = read_sap2000(path) if is_sap2000 else options.load_model(path)
            found = run.verify(
                model,
                results,
                share,
                converge,
                max_unknowns=max_unknowns or MAX_UNKNOWNS,
                progress=step,
                allow_geo=allow_geo,
            )
            if out is not None:
                step("writing")
                _write(found, out)
        warn(found.warnings)
        if as_json:
            write(json_text(found.document()))
        else:
            show(verification_summary(found, everything))
        if out is not None:
            tell(f"Wrote comparisons.csv, verification.json and parity.png to {out}")
        if not found.passed:
            raise typer.Exit(PAST_TOLERANCE)


def _write(found: Verification, folder: Path) -> None:
    from platefem.formats.files.atomic import staged_folder
    from platefem.formats.results.document import json_text
    from platefem.formats.results.studies import csv_bytes
    from platefem.reporting.plots.studies.parity import plot_parity

    document, figure = found.document(), plot_parity(found)
    with staged_folder(folder) as stage:
        (stage / "comparisons.csv").write_bytes(csv_bytes(document["comparisons"]))
        (stage / "verification.json").write_text(json_text(document), encoding="utf-8")
        figure.savefig(stage / "parity.png", dpi=figure.dpi)
