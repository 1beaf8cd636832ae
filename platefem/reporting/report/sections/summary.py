"""The summary, the warnings, and the record of the run."""

from collections.abc import Iterator

from platefem import __version__
from platefem.design.basis.forces import listed
from platefem.formats.sources import ModelSource
from platefem.reporting.report.blocks import (
    Blocks,
    Bullets,
    Head,
    Heading,
    Paragraph,
    Row,
    Table,
    Words,
)
from platefem.reporting.report.record import Fingerprint
from platefem.reporting.report.sections.forces import headlines
from platefem.reporting.report.sections.verdict import verdict_sheet
from platefem.reporting.report.subject import Subject


def summary(subject: Subject) -> Blocks:
    results = subject.results
    analogy = results.solution.structure.analogy
    facts = (
        ("Bar spacing" if analogy else "Mesh size", float(results.mesh.size), "m"),
        ("Unknowns", int(results.unknowns), ""),
        ("Load cases", len(subject.cases), ""),
        ("Combinations", len(subject.combinations), ""),
        *_figures(subject),
    )
    rows = [(Words(label), value, unit) for label, value, unit in facts]
    yield verdict_sheet(subject)
    yield Paragraph(f"Method: {analogy.description if analogy else 'finite elements'}.")
    if subject.design:
        yield Paragraph("The mesh, the combinations and the results are those of the design.")
    if isinstance(subject.source, ModelSource) and subject.source.origin:
        yield Paragraph(
            "This report is of the slabs, beams and columns that stand for the file's areas and "
            "frames. The assumptions of the design say how the two differ."
        )
    yield Table("The analysis", ("Item", Head("Value", decimals=-3), "Unit"), rows)
    yield from headlines(subject)
    if omitted := list(_left_out(subject)):
        yield Heading("What this report leaves out")
        yield Bullets(omitted)


def _figures(subject: Subject) -> Iterator[tuple[str, float, str]]:
    results = subject.results
    if subject.listed:
        worst = max(result.imbalance for result in subject.listed)
        yield "Largest imbalance, as a fraction of the load", float(worst), ""
        if results.method == "fem" and len(results.mesh.cells):
            error = max(result.energy_error for result in subject.listed)
            yield "Largest estimated mesh error", 100 * error, "%"
    if results.modes is not None:
        yield "Lowest natural frequency", float(results.modes.frequencies[0]), "Hz"


def _left_out(subject: Subject) -> Iterator[str]:
    if unsolved := list(subject.results.left_out):
        yield f"These cases and combinations are not solved: {listed(unsolved, 12)}."
    if subject.names and len(subject.listed) < len(subject.results):
        yield f"Only these results were asked for: {listed(subject.names, 12)}."
    if subject.levels:
        yield f"Only these levels were asked for: {listed(subject.levels, 12)}."
    if others := len(subject.listed) - len(subject.drawn):
        names = listed([result.name for result in subject.drawn], 12)
        yield (
            f"Pictures cover {names}. For the other results ({others}) use --result NAME or --all."
        )
    if others := len(subject.floors) - len(subject.drawn_floors):
        names = listed(subject.drawn_floors)
        yield f"Pictures cover {names}. For the other levels ({others}) use --level NAME or --all."
    if subject.drawn[1:] and subject.floors and not subject.is_chosen:
        name, where = subject.drawn[1].name, ", on the lowest floor" * (len(subject.floors) > 1)
        yield f'"{name}" has only its main pictures{where}; --result gives the rest.'
    if not subject.request.everything:
        yield "Long tables show their governing rows; the workbook report.xlsx has every row."


def warnings(subject: Subject) -> Blocks:
    if subject.warnings:
        yield Bullets(subject.warnings)
        yield Table("Warnings", ["Warning"], [[Words(text)] for text in subject.warnings], ())
    else:
        yield Paragraph("The analysis gave no warning.")


def record(subject: Subject, inputs: list[Fingerprint]) -> Blocks:
    rows: list[Row] = [
        (Words("Version"), f"platefem {__version__}"),
        (Words("Options"), subject.request.as_options()),
    ]
    for index, (path, sha256) in enumerate(inputs):
        name = (
            path.name if path else Words("built in Python; the hash is that of its keys and values")
        )
        rows += [(Words("Mesh file" if index else "Model file"), name), ("SHA-256", sha256)]
    yield Table("Program and input", ("Item", "Value"), rows)
