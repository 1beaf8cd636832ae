"""A short account of a run of a SAP2000 model, by the labels of its joints, frames and areas."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from rich.console import RenderableType
from rich.text import Text

from platefem.analysis.results.envelopes import REACTIONS
from platefem.analysis.results.records import Result
from platefem.arrays import Floats, norm
from platefem.convergence.study.quantities import Row, field_scales
from platefem.formats.sap2000.model import SapModel, SapResults
from platefem.formats.sap2000.structure.objects import Meshed
from platefem.model.supports import DOFS
from platefem.reporting.terminal.building import mode_table
from platefem.reporting.terminal.run import design_results
from platefem.reporting.terminal.study import digits, plain_table, printable, shown_unit

Blocks = Iterator[RenderableType]

_FEW_RESULTS, _MOST_ROWS = 3, 20
_NOISE = 1e-6  # of the largest value of its kind
_IN_SAP = {
    "frame": {"n": "P", "v": "-V2", "vh": "V3", "t": "T", "m": "M3", "mh": "-M2", "uz": ""},
    "area": {"nxx": "F11", "nyy": "F22", "nxy": "F12", "mxx": "M11", "myy": "M22", "mxy": "M12"}
    | {"vx": "-V13", "vy": "-V23", "uz": ""},
}


class _Series(NamedTuple):
    """One field of every joint, support, frame or area. Arrays are (item, result)."""

    noun: str
    field: str
    labels: Sequence[str]
    least: Floats
    greatest: Floats


def contents(model: SapModel, meshed: Meshed) -> str:
    objects = {
        "joint": meshed.joints.index,
        "frame": meshed.frames.index,
        "area": meshed.areas.index,
    }
    counts = [f"{len(o):,} {noun}{'s' * (len(o) != 1)}" for noun, o in objects.items()]
    units = [
        f"; the file is in {u}" for u in model.tables["PROGRAM CONTROL"].text("CurrUnits", "") if u
    ]
    return printable(", ".join(counts) + "".join(units[:1]))


def sap_summary(
    model: SapModel,
    results: SapResults,
    count: int = 1,
    names: Sequence[str] = (),
    everything: bool = False,
) -> Blocks:
    """Blocks for a Rich console. `everything` gives each result its own table."""
    yield Text(printable(results.title), "bold")
    yield Text(contents(model, results.meshed))
    mesh = "the file's own mesh" + f" divided by {count}" * (count > 1)
    yield Text(f"{results.unknowns:,} unknowns on {mesh}. Joints and reactions are in global axes.")
    if model.p_delta and model.cases.static:
        yield Text(f"{'Combinations' if model.cases.combinations else 'Cases'} include P-Delta")
    if results.left_out:
        yield Text("\nLeft out", "bold underline")
        rows = [list(pair) for pair in results.left_out.items()]
        yield from _capped(["Case or combination", "Because"], rows, {0, 1}, everything)
    if chosen := list(names or results) * bool(model.cases.static):
        yield Text("\nResults", "bold underline")
        yield from _overview([results[name] for name in chosen], everything)
        yield from _extremes(results, chosen, bool(names), everything)
    yield from mode_table(results, everything)
    if len(chosen) > _FEW_RESULTS and not everything:
        yield Text("\nFor one case or combination use --result NAME; for each of them, --all")
    if results.envelopes and not names:
        listed = printable(", ".join(results.envelopes))
        yield Text(f"For the table of an envelope ({listed}) use --envelope NAME")


def _capped(headers: list[str], rows: list[list[str]], left: set[int], whole: bool) -> Blocks:
    yield plain_table(headers, rows if whole else rows[:_MOST_ROWS], left)
    if not whole and len(rows) > _MOST_ROWS:
        yield Text(f"and {len(rows) - _MOST_ROWS} more; --all lists them", "dim")


def _overview(group: list[Result], whole: bool) -> Blocks:
    results, rows = group[0].results, []
    labels, motions = list(results.joint_nodes), results.joint_motions[:, :3]
    has_cells = bool(len(results.mesh.cells))
    for result in group:
        moves = norm(motions @ result.weights)
        noise = _NOISE * float(results.solution.load_size @ abs(result.weights))
        rows.append(
            [
                result.name,
                digits(1000 * moves.max()),
                labels[moves.argmax()] if moves.any() else "",
                *(digits(force * (abs(force) > noise), 5) for force in result.reaction),
                *[f"{100 * result.energy_error:.1f}"] * has_cells,
            ]
        )
    headers = ["\nResult", "largest move\nmm", "\nat joint"]
    headers += [f"reaction f{axis}\nkN" for axis in "xyz"] + ["mesh error\n%"] * has_cells
    yield from _capped(headers, rows, {0, 2}, whole)
    worst = max(result.imbalance for result in group)
    yield Text(f"Equilibrium: forces and moments balance to {worst:.0e} of the load")


def _series(results: SapResults) -> Iterator[_Series]:
    solution = results.solution
    weights = np.column_stack(list(solution.weights.values()))
    for noun, fields, labels, states in (
        ("joint", DOFS, results.joint_nodes, results.joint_motions),
        ("reaction", REACTIONS, solution.structure.supports, solution.reactions),
    ):
        for field, values in zip(fields, (states @ weights).swapaxes(0, 1), strict=True):
            if labels:
                yield _Series(noun, field, list(labels), values, values)
    for noun, kind in (("frame", "frame"), ("area", "shell")):
        if found := {m.name: e for m, e in results.member_extremes.items() if m.kind == kind}:
            names, values = (
                next(iter(found.values())).names,
                np.array([e.values for e in found.values()]),
            )
            for field in _IN_SAP[noun]:
                ends = (values[:, names.index(f"{field}_{end}")] for end in ("min", "max"))
                yield _Series(noun, field, list(found), *ends)


def _extremes(results: SapResults, chosen: list[str], named: bool, everything: bool) -> Blocks:
    series, order = list(_series(results)), list(results)
    kinds = [Row(own.noun, "", own.field) for own in series]
    sizes = np.array([np.maximum(-own.least.min(0), own.greatest.max(0)) for own in series])
    noise = _NOISE * field_scales(kinds, sizes, results)
    groups = [[name] for name in chosen]
    if len(chosen) > _FEW_RESULTS and not everything:
        groups = [chosen if named else design_results(results)]
    causes: set[str] = set()
    for group in groups:
        listed = printable(", ".join(group)) if len(group) <= 6 else f"{len(group)} results"
        yield Text(f"\nWorst of {listed}" if group[1:] else f"\nResult {listed}", "bold underline")
        columns, rows = [order.index(name) for name in group], []
        for own, kind, floor in zip(series, kinds, noise[:, columns], strict=True):
            unit, factor = shown_unit(kind.unit)
            row = [own.noun, own.field, _IN_SAP.get(own.noun, {}).get(own.field, ""), unit]
            for end, sign, every in (("min", -1, own.least), ("max", 1, own.greatest)):
                values = every[:, columns] * (abs(every[:, columns]) > floor)
                item, column = np.unravel_index((sign * values).argmax(), values.shape)
                label, name, value = own.labels[item], group[column], values[item, column]
                cause = _cause(results[name], own, label, end) if value else ""
                causes.add(cause)
                place = label + f" in {name}" * (len(group) > 1)
                row += [digits(factor * value) + ("*" if cause else " "), place * bool(value)]
            if row[5] or row[7]:
                rows.append(row)
        headers = ["Of", "", "SAP2000", "unit", "min ", "at", "max ", "at"]
        yield plain_table(headers, rows, {0, 1, 2, 3, 5, 7}) if rows else Text("Nothing is loaded")
    if listed := "; ".join(sorted(causes - {""})):
        yield Text(f"\n* Singular ({listed}): it grows as the mesh is refined.")
        yield Text("  `platefem converge` gives what to use instead.")


def _cause(result: Result, series: _Series, label: str, end: str) -> str:
    if series.noun == "joint":
        return result.singular_joints.get(label, {}).get(series.field, "")
    if series.noun == "area":
        for member, found in result.results.singular_extremes.items():
            if member.name == label:
                return found.get(result.name, {}).get(f"{series.field}_{end}", "")
    return ""
