"""A plain CSV of points and values, from any program or a hand calculation."""

import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from typing import NamedTuple

from platefem.analysis.recovery.diagrams import FORCES, UNDEFORMED
from platefem.analysis.results.envelopes import REACTIONS
from platefem.elements.shell import RESULTANTS
from platefem.errors import ModelError
from platefem.formats.results.tables import unit_of
from platefem.model.supports import DOFS
from platefem.model.units import quantity

FIELDS = (*DOFS, *RESULTANTS, *FORCES, *UNDEFORMED, "m_tee", *REACTIONS)
_SYNONYMS = {
    "result": "case loadcase combination combo",
    "step": "steptype",
    "level": "storey story floor",
    "on": "member slab wall shell beam column frame",
    "quantity": "field",
    "unit": "units",
}
_KEYS = {word: key for key, words in _SYNONYMS.items() for word in (key, *words.split())}
_KEYS |= {key: key for key in ("x", "y", "z", "support", "probe", "value", *FIELDS)}
_HEADERS = [
    re.compile(p) for p in (r"([^\[(]*)[\[(](.*)[\])]", r"(\S+)\s+(\S+)", r"(\w+)_([mc]?m)")
]
_NUMBER = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)(e[+-]?\d+)?", re.IGNORECASE | re.ASCII)
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_BLANKS = ("", "-", "--", "n/a", "na", "#n/a", "nan", "null", "none")
_LOOK_AHEAD = 50  # lines of titles


class Stated(NamedTuple):
    """One value. The point is in metres; `printed` times `factor` is in kN, m and radians."""

    line: int
    names: dict[str, str]  # result, step, level, on, support and probe, where given
    point: tuple[float, ...]
    field: str
    printed: str
    factor: float  # zero if the field is none of FIELDS


class Points(NamedTuple):
    stated: list[Stated]
    unknown: list[str]  # the headers of the columns that were not understood


def read_points(text: str) -> Points:
    rows = _rows(unicodedata.normalize("NFC", text))
    _, header = next(rows)
    columns: dict[str, tuple[int, str]] = {}
    for index, title in enumerate(header):
        key, unit = _column(title)
        if key in columns:
            raise ModelError(f'the columns "{header[columns[key][0]]}" and "{title}" are the same')
        if key:
            columns[key] = index, unit
    width = max(index for index, title in enumerate(header) if title) + 1
    found: list[Stated] = []
    numbers = []
    for line, cells in rows:
        if cells == header or not any(cells) or cells[0].startswith("#"):
            continue
        try:
            if any(cells[len(header) :]):
                raise ValueError(f"it has more than the {width} cells of the header")
            cells += [""] * (width - len(cells))
            row = {key: (cells[index], unit) for key, (index, unit) in columns.items()}
            if not found and _is_units_row(row):
                columns = {k: (i, cells[i].strip("[]()-") or u) for k, (i, u) in columns.items()}
                continue
            found += _stated(line, row)
            numbers += [
                (line, row[key][0]) for key in ("x", "y", "z", "value", *FIELDS) if key in row
            ]
        except ValueError as error:
            raise ModelError(f"line {line}: {error}") from None
    _require_one_decimal_mark(numbers)
    return Points(found, [title for title in header if title and not _column(title)[0]])


def _rows(text: str) -> Iterator[tuple[int, list[str]]]:
    """From the header on, which is the first line that names both a place and a value."""
    lines = text.split("\n", _LOOK_AHEAD)
    for start, line in enumerate(lines[:_LOOK_AHEAD]):
        for separator in ";\t,|":
            keys = {_column(cell.strip('" '))[0] for cell in line.split(separator)}
            has_place = {"x", "y"} <= keys or keys & {"support", "probe"}
            if has_place and ({"quantity", "value"} <= keys or keys & {*FIELDS}):
                rest = io.StringIO("\n".join(lines[start:]))
                reader = csv.reader(rest, delimiter=separator, skipinitialspace=True, strict=False)
                try:
                    for cells in reader:
                        yield start + reader.line_num, [cell.strip() for cell in cells]
                except csv.Error as error:
                    raise ModelError(f"line {start + reader.line_num}: {error}") from None
                return
    raise ModelError(
        'it has neither a "TABLE:" of SAP2000 nor a header such as "result,x,y,uz [mm],mxx" or '
        '"result,x,y,quantity,value"'
    )


def _column(title: str) -> tuple[str, str]:
    """The key of a header such as "Uz (mm)", empty if it is unknown, and its unit."""
    title = title.strip()
    if key := _KEYS.get(title.lower()) or _KEYS.get(re.sub(r"[\s_]", "", title.lower())):
        return key, ""
    for form in _HEADERS:
        if match := form.fullmatch(title):
            key = _KEYS.get(match[1].strip().lower(), "")
            return key, match[2].strip()
    return "", ""


def _is_units_row(row: dict[str, tuple[str, str]]) -> bool:
    """Whether the numeric columns hold units, as some programs put under the header."""
    texts = {key: text.strip("[]()-") for key, (text, _) in row.items() if unit_of(key)}
    try:
        return bool([_factor(key, text) for key, text in texts.items() if text])
    except ValueError:
        return False


def _stated(line: int, row: dict[str, tuple[str, str]]) -> Iterator[Stated]:
    texts = {key: text for key, (text, _) in row.items()}
    names = {
        key: re.sub(r"^'(?=[=+@-])", "", texts[key])  # as our own tables guard a name
        for key in ("result", "step", "level", "on", "support", "probe")
        if texts.get(key)
    }
    given = [key for key in "xyz" if texts.get(key, "").lower() not in _BLANKS]
    if given and given[:2] != ["x", "y"]:
        raise ValueError("a point needs both x and y")
    point = tuple(float(_number(key, texts[key])) * _factor(key, row[key][1]) for key in given)
    values = [(key, *row[key]) for key in FIELDS if key in row]
    if "quantity" in row and "value" in row:
        field, unit = _column(texts["quantity"])
        unit = texts.get("unit") or unit or row["value"][1]
        values.append((field if field in FIELDS else texts["quantity"], texts["value"], unit))
    for field, text, unit in values:
        if text.lower() not in _BLANKS:
            factor = _factor(field, unit) if field in FIELDS else 0
            yield Stated(line, names, point, field, _number(field, text), factor)


def _number(key: str, text: str) -> str:
    plain = text.replace("\N{MINUS SIGN}", "-")
    if not _NUMBER.fullmatch(plain) or abs(float(plain.replace(",", "."))) > 1e30:
        raise ValueError(f'{key}: expected a number with no unit or thousands mark, got "{text}"')
    return plain.replace(",", ".")


def _factor(field: str, unit: str) -> float:
    own = unit_of(field).replace("kNm", "kN*m")
    try:
        return quantity(f"1 {re.sub(r'(?i)^kn', 'kN', unit)}", own)
    except ValueError as error:
        try:
            return quantity(f"1 {unit.lower().replace('kn', 'kN')}", own)
        except ValueError:
            raise ValueError(f"{field}: {error}") from None


def _require_one_decimal_mark(numbers: list[tuple[int, str]]) -> None:
    """Where both marks occur, one of them may be grouping thousands."""
    marked = [[entry for entry in numbers if mark in entry[1]] for mark in ".,"]
    for own in marked if all(marked) else ():
        if all(_GROUPED.fullmatch(text) for _, text in own):
            raise ModelError(
                f'line {own[0][0]}: "{own[0][1]}" could hold thousands or decimals; use one '
                "decimal mark in the file, and no thousands mark"
            )
