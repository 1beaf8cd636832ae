"""The sections in their order. One that has nothing to say is left out."""

from platefem.formats.sap2000.model import SapModel
from platefem.reporting.report.blocks import Section
from platefem.reporting.report.record import Fingerprint
from platefem.reporting.report.sections import (
    accuracy,
    assumptions,
    building,
    comparison,
    convergence,
    design,
    drawings,
    forces,
    loads,
    model,
    sap2000,
    summary,
)
from platefem.reporting.report.subject import Subject

_SECTIONS = (
    ("summary", "Summary", summary.summary),
    ("warnings", "Warnings", summary.warnings),
    ("model", "Model", model.describe),
    ("assumptions", "Assumptions and sign conventions", assumptions.of_model),
    ("loads", "Loads and combinations", loads.loads),
    ("wind", "Wind", building.wind),
    ("equilibrium", "Equilibrium", accuracy.equilibrium),
    ("maps", "Contour maps", drawings.maps),
    ("diagrams", "Beam and column diagrams", drawings.diagrams),
    ("probes", "Probes", forces.probes),
    ("joints", "Joint displacements", forces.joints),
    ("reactions", "Reactions", forces.reactions),
    ("drift", "Drift and stability", building.sway),
    ("modes", "Natural modes", building.modes),
    ("mesh-error", "Mesh error", accuracy.mesh_error),
    ("convergence", "Convergence", convergence.convergence),
    ("comparison", "Comparison of methods", comparison.comparison),
    ("design", "Design", design.design),
)
# Only the description of the input depends on where it came from.
_OF_SAP2000 = {"model": sap2000.describe, "assumptions": sap2000.assumed, "loads": sap2000.loads}


def sections_of(subject: Subject, inputs: list[Fingerprint]) -> list[Section]:
    own = _OF_SAP2000 if isinstance(subject.source, SapModel) else {}
    sections = [
        Section(key, title, list(own.get(key, write)(subject))) for key, title, write in _SECTIONS
    ]
    sections.append(Section("record", "Record", list(summary.record(subject, inputs))))
    return [section for section in sections if section.blocks]
