"""A SAP2000 model, read from its file and solved on its own mesh or on a subdivision of it."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from pathlib import Path

from platefem.analysis.procedures.linear import Progress
from platefem.analysis.procedures.modes import Modes, modes_of
from platefem.analysis.results.envelopes import Envelope
from platefem.analysis.results.records import Results
from platefem.analysis.structure.definition import Structure
from platefem.analysis.system.solution import Solution, checked, solve_cases
from platefem.analysis.system.stiffness import System
from platefem.display import Displayed, counted
from platefem.errors import ModelError
from platefem.formats.sap2000.ladder import SapLadder
from platefem.formats.sap2000.loads.cases import Cases, read_cases
from platefem.formats.sap2000.loads.patterns import unsupported_loads
from platefem.formats.sap2000.loads.static import case_loads, load_stations, with_point_loads_marked
from platefem.formats.sap2000.structure.masses import node_masses
from platefem.formats.sap2000.structure.meshing import meshed
from platefem.formats.sap2000.structure.objects import Meshed
from platefem.formats.sap2000.tables.reader import read_tables
from platefem.formats.sap2000.tables.registry import screen
from platefem.formats.sap2000.tables.table import Tables

UNLOADED = "no load"


class SapResults(Results):
    """Results that know the joints, frames and areas they belong to."""

    def __init__(
        self,
        solution: Solution,
        warnings: Sequence[str],
        meshed: Meshed,
        cases: Cases,
        modes: Modes | None,
        title: str = "",
    ) -> None:
        super().__init__(solution, None, warnings, modes=modes)
        self.meshed, self.cases, self.title = meshed, cases, title
        nodes = zip(meshed.joints.index, meshed.joint_node.tolist(), strict=True)
        self.joint_nodes = {label: node for label, node in nodes if node >= 0}
        self.left_out = cases.left_out
        self.envelopes = {name: Envelope(self, name, own) for name, own in cases.envelopes.items()}


@dataclass(frozen=True, eq=False)
class SapModel(Displayed):
    path: Path
    tables: Tables
    cases: Cases
    warnings: tuple[str, ...]

    def __repr__(self) -> str:
        return f'<SapModel "{self.path.name}": {counted(self.counts)}>'

    @property
    def counts(self) -> dict[str, int]:
        """How many joints, frames and areas the file defines."""
        joints, frames = self.tables["JOINT COORDINATES"], self.tables["CONNECTIVITY - FRAME"]
        areas = set(self.tables["CONNECTIVITY - AREA"].text("Area"))  # a polygon takes several rows
        return {"joint": len(joints), "frame": len(frames), "area": len(areas)}

    @property
    def left_out(self) -> Mapping[str, str]:
        """The cases and combinations that are not solved, each with the reason."""
        return self.cases.left_out

    def mesh(self, count: int = 1) -> Meshed:
        """The file's own mesh, with each side of its elements in `count` pieces."""
        with _naming(self.path):
            own = meshed(self.tables, load_stations(self.tables), count)
            return with_point_loads_marked(self.tables, own)

    def ladder(self, first: int = 1) -> SapLadder:
        """What `converge` climbs, from the mesh of `mesh(first)`."""
        return SapLadder(self, first)

    def analyse(
        self, count: int = 1, progress: Progress = lambda step: None, modes: int | None = None
    ) -> SapResults:
        """`modes` overrides the number that the file asks for."""
        cases, wanted = self.cases, self.cases.modes if modes is None else modes
        if not cases.static and not wanted:
            reasons = [f'"{name}": {why}' for name, why in list(self.left_out.items())[:3]]
            more = [f"and {len(self.left_out) - 3} more"] * (len(self.left_out) > 3)
            listed = f" ({'; '.join(reasons + more)})" if reasons else ""
            raise ModelError(f"{self.path}: it has no linear static or modal case to solve{listed}")
        progress("meshing")
        own = self.mesh(count)
        warnings = [*self.warnings, *own.warnings]
        with _naming(self.path):
            if not cases.static:
                cases = replace(cases, static={UNLOADED: {}})
                warnings.append(f'there is no linear static case; "{UNLOADED}" stands in for one')
            loads = case_loads(self.tables, own, cases)
        structure = Structure(
            mesh=own.mesh,
            properties={own.mesh.parts[0]: own.properties},
            supports=own.supports,
            holds=own.holds,
            ties=own.ties,
            cases=tuple(cases.static),
            loads=loads,
            combinations=cases.combinations,
        )
        progress(f"assembling and factorising {own.mesh.unknowns:,} unknowns")
        system = System(structure)
        solution, found = loads.completed(solve_cases(system)), None
        warnings += [*loads.warnings, *checked(solution)]
        if wanted:
            progress(f"finding {wanted} modes")
            try:
                found = modes_of(system, node_masses(self.tables, own), wanted)
            except ModelError as error:
                if modes or not self.cases.static:
                    raise ModelError(f"{self.path}: {error}") from None
                reason = str(error).removeprefix("modes: ")
                cases = replace(cases, modes=0, left_out={**cases.left_out, cases.modal: reason})
                warnings += cases.warnings
        return SapResults(
            solution, list(dict.fromkeys(warnings)), own, cases, found, self.path.name
        )


def read_sap2000(path: str | os.PathLike[str]) -> SapModel:
    """Read a .s2k, .$2k or .xlsx model. A `ModelError` names the file, the item and the cause."""
    path = Path(path)
    with _naming(path):
        tables = read_tables(path)
        screening = screen(tables)
        cases = read_cases(tables, {**unsupported_loads(tables), **screening.patterns})
    return SapModel(path, tables, cases, (*tables.warnings, *screening.warnings, *cases.warnings))


@contextmanager
def _naming(path: Path) -> Iterator[None]:
    try:
        yield
    except ModelError as error:
        raise type(error)(f"{path}: {error}") from None
