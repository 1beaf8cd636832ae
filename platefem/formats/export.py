"""Write a meshed model for another program: a SAP2000 text file or an OpenSeesPy script."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

from platefem.analysis.procedures.linear import Progress
from platefem.analysis.results.records import Results
from platefem.analysis.structure.discretise import discretise
from platefem.analysis.system.solution import checked, solve_cases
from platefem.analysis.system.stiffness import System
from platefem.errors import ModelError
from platefem.formats.export_source import Source
from platefem.formats.files.atomic import staged_file
from platefem.formats.opensees.script import opensees_script
from platefem.formats.sap2000.export.file import s2k_text
from platefem.meshing.build import mesh_model
from platefem.model import Model
from platefem.model.checks.cautions import cautions
from platefem.model.checks.plausibility import doubts
from platefem.model.combinations import unsearched_families

if TYPE_CHECKING:
    from platefem.formats.sap2000.model import SapModel

SUFFIXES = {"s2k": ".s2k", "opensees": ".py"}
_CARRIED_ELEMENTS = (None, "dkmq", "dkmt", "dkq", "dkt")


def export(
    model: Model | SapModel,
    path: str | os.PathLike[str],
    to: str | None = None,
    *,
    allow_geo: bool = False,
    divide: int = 1,
    progress: Progress = lambda step: None,
) -> list[str]:
    """Write the model's mesh to `path`, and return warnings of what the file does not carry.

    Args:
        model: A model, or a SAP2000 file as read.
        path: The file to write.
        to: "s2k" or "opensees"; by default it follows the suffix, .s2k or .py.
        allow_geo: Whether to run a .geo file, which is a script that can run commands.
        divide: Cuts each side of a SAP2000 model's elements into that many pieces.
        progress: Is told of each step as it starts.

    Examples:
        >>> warnings = pf.export(pf.load("examples/simple-panel.toml"), "panel.s2k")
    """
    path = Path(path)
    to = target_of(path, to)
    if to == "opensees" and not (model.cases if isinstance(model, Model) else model.cases.static):
        raise ModelError("the script solves static load cases, and the model has none")
    if isinstance(model, Model):
        if divide != 1:
            raise ModelError("divide is for a SAP2000 model; set this one's mesh_size")
        source = _solved(model, allow_geo, progress)
        progress("writing")
        text, notes = s2k_text(model, source, path.name) if to == "s2k" else opensees_script(source)
        notes += _not_carried(model, to)
    elif to == "s2k":
        raise ModelError("it is a SAP2000 model already; it can be exported to opensees")
    else:
        refuse_overwriting(model.path, path)
        results = model.analyse(divide, progress, modes=0)
        source = Source(System(results.solution.structure), results)
        text, notes = opensees_script(source, results.joint_nodes)
        notes += ["the script does not find the natural modes"] * bool(model.cases.modes)
    with staged_file(path) as file:
        file.write_bytes(text.encode(errors="backslashreplace"))
    return list(dict.fromkeys([*source.results.warnings, *notes]))


def target_of(path: Path | None, to: str | None) -> str:
    if to is None:
        suffix = path.suffix.lower() if path else ""
        to = {".s2k": "s2k", ".$2k": "s2k", ".py": "opensees"}.get(suffix)
        if to is None:
            raise ModelError("say what to export to, s2k or opensees, or name a .s2k or .py file")
    if to.lower() not in SUFFIXES:
        raise ModelError(f'cannot export to "{to}": expected s2k or opensees')
    return to.lower()


def refuse_overwriting(model: Path, path: Path) -> None:
    with suppress(OSError):  # one of them is not there
        if path.samefile(model):
            raise ModelError(f"{path} is the model itself: export to another file")


def _solved(model: Model, allow_geo: bool, progress: Progress) -> Source:
    """Solving refuses a mechanism, and finds the pins that other programs need."""
    progress("meshing")
    mesh = mesh_model(model, allow_geo=allow_geo)
    progress(f"checking {mesh.unknowns:,} unknowns")
    system = System(discretise(model if model.cases else model.replace(cases={"none": {}}), mesh))
    solution = solve_cases(system)
    warnings = [*doubts(model), *cautions(model), *mesh.warnings, *checked(solution)]
    return Source(system, Results(solution, model, warnings))


def _not_carried(model: Model, to: str) -> Iterator[str]:
    settings = model.analysis
    if unsearched_families(model):
        yield (
            "with over six live cases, the file has them all together or not at all, so its "
            "envelopes lack the worst of the rest"
        )
    if settings.p_delta:
        yield "P-Delta is not exported: the file gives first-order results"
    if settings.element not in _CARRIED_ELEMENTS:
        yield (
            f'element "{settings.element}" is not exported: the file has the same mesh, with the '
            f"other program's own {settings.plate_theory} shells"
        )
    if to == "opensees" and settings.modes:
        yield "the script does not find the natural modes"
