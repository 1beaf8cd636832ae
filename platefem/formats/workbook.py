"""Tables as one Excel workbook, in which numbers are numbers and names stay text."""

import io
import math
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple
from xml.sax.saxutils import escape
from zipfile import ZIP_DEFLATED, ZipFile

import numpy as np
from numpy.typing import NDArray
from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from platefem.errors import ModelError
from platefem.formats.files.atomic import staged_file

Columns = Mapping[str, Sequence[Any] | NDArray[Any]]

# Excel's limits. The rows are those below the header.
MAX_ROWS, MAX_COLUMNS, MAX_TEXT, MAX_TITLE = 1_048_575, 16_384, 32_767, 31
_ROWS_AT_ONCE = 10_000
_WIDEST = 60
_NOT_XML = r"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
# Excel spells a character that XML forbids as _x001B_, so that spelling is itself escaped.
_ESCAPED = re.compile(rf"[{_NOT_XML}]|_(?=x[0-9A-Fa-f]{{4}}_)")
_NOT_IN_TITLE = re.compile(rf"[\\/?*:\[\]\s{_NOT_XML}]+|_(?=x[0-9A-Fa-f]{{4}}_)")


class Sheet(NamedTuple):
    """Columns of one length, by header. None and NaN leave a cell empty."""

    title: str
    columns: Columns


class _Column(NamedTuple):
    header: str
    values: list[Any]  # each None, bool, int, a finite float or str
    number_format: str
    width: float


def write_workbook(
    path: str | os.PathLike[str], sheets: Iterable[tuple[str, Columns]] | Mapping[str, Columns]
) -> list[str]:
    """Write the sheets and return their titles, which are changed where Excel demands it.

    A table with more rows than a sheet holds continues on the next: "Nodes", "Nodes (2)".
    """
    pages = list(_pages(sheets.items() if isinstance(sheets, Mapping) else sheets)) or [("", [])]
    titles = _legal_titles(title for title, _ in pages)
    book = Workbook(write_only=True)
    book.properties.creator = "platefem"
    rows = {}
    for number, (title, (_, columns)) in enumerate(zip(titles, pages, strict=True), 1):
        rows[f"xl/worksheets/sheet{number}.xml"] = _add_sheet(book, title, columns)
    book.save(skeleton := io.BytesIO())
    # openpyxl lays the book out. It is several times slower at rows, so they are added here.
    with (
        staged_file(Path(path)) as staged,
        ZipFile(skeleton) as source,
        ZipFile(staged, "w", ZIP_DEFLATED, compresslevel=3) as target,
    ):
        for name in source.namelist():
            content = source.read(name)
            with target.open(name, "w") as file:
                if name in rows:
                    head, tail = re.split(rb"<sheetData ?/>|<sheetData></sheetData>", content)
                    file.write(head + b"<sheetData>")
                    file.writelines(text.encode() for text in rows[name])
                    content = b"</sheetData>" + tail
                file.write(content)
    return titles


def _pages(sheets: Iterable[tuple[str, Columns]]) -> Iterator[tuple[str, list[_Column]]]:
    for title, given in sheets:
        lengths = sorted({len(values) for values in given.values()}) or [0]
        if len(lengths) > 1:
            raise ModelError(f'sheet "{title}": its columns differ in length: {lengths}')
        if len(given) > MAX_COLUMNS:
            raise ModelError(f'sheet "{title}": Excel holds at most {MAX_COLUMNS:,} columns')
        columns = [_column(title, header, values) for header, values in given.items()]
        for start in range(0, lengths[0] or 1, MAX_ROWS):
            yield title, [c._replace(values=c.values[start : start + MAX_ROWS]) for c in columns]


def _column(title: str, header: str, given: Sequence[Any] | NDArray[Any]) -> _Column:
    values = [_plain(v) for v in (given.tolist() if isinstance(given, np.ndarray) else given)]
    longest = max((len(v) for v in values if isinstance(v, str)), default=0)
    if max(longest, len(header)) > MAX_TEXT:
        raise ModelError(
            f'sheet "{title}", column "{header[:40]}": '
            f"an Excel cell holds at most {MAX_TEXT:,} characters"
        )
    numbers = [v for v in values if type(v) in (int, float)]
    peak = max(map(abs, numbers), default=0)
    if not peak or all(type(v) is int for v in numbers):
        decimals = 0
    else:  # four figures of the largest value; the cell keeps them all
        decimals = max(2, 3 - math.floor(math.log10(peak)))
    if decimals > 8 or peak >= 1e12:
        number_format, digits = "0.000E+00", 10
    else:
        number_format, digits = f"{0:.{decimals}f}", len(f"-{peak:.{decimals}f}")
    width = max(8, digits + 2, longest * 1.1 + 2, len(header) * 1.1 + 4)  # 4: the filter's button
    return _Column(header, values, number_format, min(width, _WIDEST))


def _plain(value: Any) -> Any:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float):
        if math.isfinite(value):
            return value + 0.0  # turns -0 into 0
        return None if math.isnan(value) else "∞" if value > 0 else "-∞"
    return value if value is None or type(value) in (bool, int) else str(value)


def _legal_titles(wanted: Iterable[str]) -> list[str]:
    titles, taken = [], {"history"}  # Excel keeps that one for itself
    for text in wanted:
        base = _NOT_IN_TITLE.sub(" ", unicodedata.normalize("NFC", text)).strip(" '") or "Sheet"
        title, copies = _shortened(base, MAX_TITLE), 1
        while title.casefold() in taken:
            copies += 1
            title = f"{_shortened(base, MAX_TITLE - len(f' ({copies})'))} ({copies})"
        titles.append(title)
        taken.add(title.casefold())
    return titles


def _shortened(text: str, length: int) -> str:
    """Excel counts UTF-16 units, of which an emoji has two."""
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip(" '")


def _add_sheet(book: Workbook, title: str, columns: list[_Column]) -> Iterator[str]:
    """Add a sheet with no rows, and return those as XML."""
    sheet = book.create_sheet(title)
    if not columns:
        return iter(())

    def style(**properties: Any) -> int:
        cell = WriteOnlyCell(sheet)
        for name, value in properties.items():
            setattr(cell, name, value)
        return cell.style_id

    for index, column in enumerate(columns, 1):
        sheet.column_dimensions[get_column_letter(index)].width = column.width
    sheet.freeze_panes = "A2"
    sheet.print_title_rows = "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(columns))}{len(columns[0].values) + 1}"
    header = style(
        number_format="@",
        font=Font(name="Calibri", size=11, bold=True, color="FFFFFFFF"),
        fill=PatternFill("solid", fgColor="FF1F3A5F"),
        alignment=Alignment(horizontal="center", vertical="center", wrap_text=True),
    )
    # The text format keeps "007" or "=1+1" as it is even when the cell is edited.
    text = style(number_format="@")
    return _rows(columns, header, text, [style(number_format=c.number_format) for c in columns])


def _rows(columns: list[_Column], header: int, text: int, numbers: list[int]) -> Iterator[str]:
    letters = [get_column_letter(index + 1) for index in range(len(columns))]
    headers = (_cell(f"{a}1", c.header, header, 0) for a, c in zip(letters, columns, strict=True))
    yield f'<row r="1">{"".join(headers)}</row>'
    for start in range(0, len(columns[0].values), _ROWS_AT_ONCE):
        cells = [
            [
                _cell(f"{letter}{row}", value, text, number)
                for row, value in enumerate(column.values[start : start + _ROWS_AT_ONCE], start + 2)
            ]
            for letter, column, number in zip(letters, columns, numbers, strict=True)
        ]
        rows = enumerate(zip(*cells, strict=True), start + 2)
        yield "".join(f'<row r="{row}">{"".join(own)}</row>' for row, own in rows)


def _cell(place: str, value: Any, text_style: int, number_style: int) -> str:
    if value is None:
        return ""
    if isinstance(value, str):
        text = escape(_ESCAPED.sub(lambda found: f"_x{ord(found[0]):04X}_", value))
        content = f'<is><t xml:space="preserve">{text}</t></is>'
        return f'<c r="{place}" s="{text_style}" t="inlineStr">{content}</c>'
    if isinstance(value, bool):
        return f'<c r="{place}" t="b"><v>{value:d}</v></c>'
    return f'<c r="{place}" s="{number_style}"><v>{value!r}</v></c>'
