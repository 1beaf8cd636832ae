"""SAP2000's tables as rows of cells: a title, a row of keys, a row of units, then the data."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from platefem.errors import ModelError
from platefem.formats.sap2000.tables.table import Table, Units, check_size
from platefem.formats.sap2000.tables.text_tables import title_in
from platefem.formats.sap2000.tables.units import temperature_in, unit_factor

Row = tuple[int, list[str]]  # its line and its cells

# A table with no title is the first of these that it fits: it has all of some keys, and one of
# some others.
_SIGNATURES = (
    ("PROGRAM CONTROL", "programname", "currunits"),
    ("OBJECTS AND ELEMENTS - JOINTS", "jointelem jointobject", "globalx"),
    ("ELEMENT JOINT FORCES - FRAMES", "frame joint outputcase", "f1 f2 f3 m1 m2 m3"),
    ("ELEMENT JOINT FORCES - AREAS", "area joint outputcase", "f1 f2 f3 m1 m2 m3"),
    ("ELEMENT JOINT FORCES - LINKS", "link joint outputcase", "f1 f2 f3 m1 m2 m3"),
    ("ELEMENT FORCES - FRAMES", "frame outputcase", "p v2 v3 t m2 m3"),
    ("ELEMENT FORCES - AREA SHELLS", "area outputcase", "f11 f22 f12 m11 m22 m12 v13 v23"),
    ("JOINT DISPLACEMENTS", "joint outputcase", "u1 u2 u3 r1 r2 r3"),
    ("JOINT REACTIONS", "joint outputcase", "f1 f2 f3 m1 m2 m3"),
    ("BASE REACTIONS", "outputcase", "globalfx globalfy globalfz globalmx globalmy globalmz"),
    ("MODAL PARTICIPATING MASS RATIOS", "outputcase", "sumux sumuy sumuz"),
    ("MODAL PERIODS AND FREQUENCIES", "outputcase", "period frequency"),
    ("UNTITLED RESULTS", "outputcase", "outputcase"),
)
_TELLING_KEYS = frozenset(("outputcase", "currunits", "jointelem"))
_NO_UNIT = ("", "-", "text", "yes/no")
_TEMPERATURE_ALONE = re.compile(r"(1/)?°?[CF]", re.IGNORECASE)
_KEY_AND_UNIT = re.compile(r"(\w+)\s*[(\[]([^()\[\]]*)[)\]]")


def _key(cell: str) -> str:
    """A heading such as "Output Case" is the key OutputCase."""
    return cell.lower().replace(" ", "")


def _key_and_unit(cell: str) -> tuple[str, str]:
    found = _KEY_AND_UNIT.fullmatch(cell)
    return (_key(found[1]), found[2].strip()) if found else (_key(cell), "")


def inferred_name(cells: Sequence[str]) -> str | None:
    """The table that a row of keys opens, or None if it is no such row."""
    if _TELLING_KEYS.isdisjoint(map(_key, cells)):
        return None
    keys = {_key_and_unit(cell)[0] for cell in cells}
    for name, every, some in _SIGNATURES:
        if keys.issuperset(every.split()) and keys.intersection(some.split()):
            return name
    return None


def grid_tables(rows: Iterable[Row], ragged: bool) -> Iterator[Table]:
    """`ragged` allows notes beside a table, and rows that stop early."""
    name: str | None = None
    block: list[Row] = []
    keyed = False
    for line, cells in rows:
        first = next((cell for cell in cells if cell), None)
        if first is None or first.upper() == "END TABLE DATA":
            continue
        title = title_in(first)
        # The first row of several cells below a title holds its keys.
        inferred = inferred_name(cells) if not title and (keyed or name is None) else None
        if inferred and block and cells == block[0][1]:
            inferred = name
        if title or inferred:
            if name:
                yield _table(name, block, ragged)
            name, block, keyed = title or inferred, [], False
        if name and not title:
            if not keyed and sum(map(bool, cells)) > 1:
                block, keyed = [], True
            block.append((line, cells))
    if name:
        yield _table(name, block, ragged)


def _is_units(cells: Sequence[str]) -> bool:
    """Labels such as F1 and M2 read as units, so a label column must be marked as having none."""
    words = [cell.strip("()[]").lower() for cell in cells]
    if any(re.fullmatch(r"[-+.,\de]*\d", word) for word in words):
        return False
    if {"yes/no", "unitless"}.intersection(words):
        return True
    return words[0] in _NO_UNIT and (
        set(words).issubset(_NO_UNIT) or any(unit_factor(word) for word in words)
    )


def _table(name: str, block: list[Row], ragged: bool) -> Table:
    if not block:
        return Table(name)
    (top, head), *rows = block
    place = f'table "{name}", line'
    keys, units = map(list, zip(*map(_key_and_unit, head), strict=True))
    check_size(name, top, len(rows), len(keys))
    first = next(filter(None, keys))
    if not first[0].isalpha() or first in _NO_UNIT:
        raise ModelError(f"{place} {top}: the row of field names is missing")
    if rows and _is_units(rows[0][1]):
        for column, cell in enumerate(rows.pop(0)[1][: len(keys)]):
            units[column] = cell.strip("()[]") or units[column]
    width = max(column for column, key in enumerate(keys) if key) + 1
    for line, cells in rows:
        if not ragged and (len(cells) < width or any(cells[width:])):
            raise ModelError(f"{place} {line}: expected {width} values, got {len(cells)}")
        cells += [""] * (width - len(cells))
    rows = [row for row in rows if any(key and c for key, c in zip(keys, row[1], strict=False))]
    columns: dict[str, list[str]] = {}
    factors, temperature = {}, math.nan
    for column, (key, unit) in enumerate(zip(keys, units, strict=True)):
        if key in columns:
            raise ModelError(f"{place} {top}: two columns are named {head[column]}")
        if key:
            columns[key] = [cells[column] for _, cells in rows]
            temperature = temperature_in(unit) or temperature
            if unit.lower() not in _NO_UNIT and not _TEMPERATURE_ALONE.fullmatch(unit):
                factors[key] = unit_factor(unit, key) or math.nan
    lines = [line for line, _ in rows]
    return Table(name, columns, lines, Units(math.nan, math.nan, temperature), factors)
