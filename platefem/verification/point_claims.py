"""The values of a plain CSV, set against ours at the same points."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from platefem.analysis.recovery.diagrams import FORCES
from platefem.analysis.recovery.probes import Reading
from platefem.analysis.results.envelopes import REACTIONS
from platefem.analysis.results.records import Results
from platefem.arrays import Floats
from platefem.errors import ModelError
from platefem.formats.points_csv import FIELDS, Points, Stated
from platefem.formats.results.tables import unit_of
from platefem.model.shapes import show
from platefem.verification.claims import (
    Claims,
    Omissions,
    Outcome,
    Quantity,
    blended,
    outcome_of,
)
from platefem.verification.rounding import half_steps


class _Place(NamedTuple):
    support: str | None
    probe: str | None
    point: tuple[float, ...]
    on: str | None
    level: str | None

    def __str__(self) -> str:
        if self.support or self.probe:
            return f"support {self.support}" if self.support else f"probe {self.probe}"
        on, level = f" on {self.on}" * bool(self.on), f" at {self.level}" * bool(self.level)
        return (show(self.point) if self.point else "no point") + on + level


def point_claims(
    file: str,
    points: Points,
    results: Results,
    envelopes: dict[str, tuple[str, ...]],
    omissions: Omissions,
    warnings: list[str],
) -> Iterator[Claims]:
    """One table for each quantity and unit."""
    stated, unknown = points
    if unknown:
        warnings.append(f"{file}: these columns were not understood: {', '.join(unknown)}")
    readings: dict[_Place, Reading | str] = {}
    kept: dict[tuple[str, float], list[tuple[Stated, _Place, Outcome]]] = defaultdict(list)
    left: dict[tuple[str, int, str], None] = {}
    for own in stated:
        place, name = _place(own, results), own.names.get("result", "")
        try:
            item = name
            if not name and len(results) != 1:
                raise ModelError('the model has several results, so a "result" column is needed')
            step = own.names.get("step", "")
            outcome = outcome_of(name or next(iter(results)), step, results, envelopes)
            item = own.field
            if own.field not in FIELDS:
                raise ModelError(f"the quantity is none of {' '.join(FIELDS)}")
            if place not in readings:
                readings[place] = _attempt(results, place)
            item = f"line {own.line}"
            _require_field(readings[place], own.field)
        except ModelError as error:
            left[str(error), own.line, item] = None
        else:
            kept[own.field, own.factor].append((own, place, outcome))
    for reason, _, item in left:
        omissions.add(file, "", reason, [item])
    warnings += [
        f"{file}: {place}: {reading.remark}"
        for place, reading in readings.items()
        if isinstance(reading, Reading) and reading.remark
    ]
    known = {place: own for place, own in readings.items() if isinstance(own, Reading)}
    for (field, factor), rows in kept.items():
        yield _claims(file, field, factor, rows, results, known)


def _place(own: Stated, results: Results) -> _Place:
    names, point = own.names, own.point
    support, probe = names.get("support"), names.get("probe")
    if own.field in REACTIONS and not point:
        support = support or names.get("on")
    elif point:
        support, probe = support if own.field in REACTIONS else None, None
    heights = results.mesh.coordinates[:, 2] if results.model is None else None
    if len(point) == 2 and heights is not None and np.ptp(heights) < 1e-9:
        point = (*point, float(heights[0]))
    return _Place(support, probe, point, names.get("on"), names.get("level"))


def _attempt(results: Results, place: _Place) -> Reading | str:
    try:
        return _read(results, place)
    except ModelError as error:
        return str(error).replace(show(place.point), "the point") if place.point else str(error)


def _read(results: Results, place: _Place) -> Reading:
    if place.support:
        supports = list(results.solution.structure.supports)
        if place.support not in supports:
            raise ModelError(f'the model has no support "{place.support}"')
        return Reading(REACTIONS, results.solution.reactions[supports.index(place.support)])
    if place.probe:
        if place.probe not in results.readings:
            raise ModelError(f'the model has no probe "{place.probe}"')
        return results.readings[place.probe]
    if not place.point:
        raise ModelError("the row names no point, probe or support")
    return results.reader.read(np.array(place.point), place.on, place.level)


def _require_field(reading: Reading | str, field: str) -> None:
    if isinstance(reading, str):
        raise ModelError(reading)
    if field in reading.names:
        return
    if field in REACTIONS:
        raise ModelError(f'{field} is a reaction and needs a "support"; slab moments are mxx, myy')
    hint = '; name the beam, column or frame under "on"' * (field in FORCES)
    raise ModelError(f"there is no {field} there{hint}")


def _claims(
    file: str,
    field: str,
    factor: float,
    rows: list[tuple[Stated, _Place, Outcome]],
    first: Results,
    known: dict[_Place, Reading],
) -> Claims:
    stated, places, outcomes = zip(*rows, strict=True)
    number = {place: index for index, place in enumerate(dict.fromkeys(places))}

    def measure(results: Results) -> Floats:
        readings = [known[p] if results is first else _read(results, p) for p in number]
        states = np.array([own.values[[own.names.index(field)]] for own in readings])
        return blended(results, outcomes, states, [number[place] for place in places])

    printed = [own.printed for own in stated]
    points = {place: _position(first, known[place]) for place in number}
    return Claims(
        file,
        "",
        [own.line for own in stated],
        outcomes,
        [str(place) for place in places],
        [Quantity(field, unit_of(field).replace("kNm", "kN·m"), field)],
        factor * np.array(printed, float)[:, None],
        factor * half_steps(printed)[:, None],
        measure,
        np.array([points[place] for place in places]),
    )


def _position(results: Results, reading: Reading) -> Floats:
    if reading.place is None:
        return np.full(3, np.nan)
    placement, at = reading.place
    own = results.mesh.placements[placement]
    return np.asarray(at.weights[0] @ results.mesh.points[own.nodes[own.part.cells[at.cell[0]]]])
