"""Tables as one Excel workbook, in which numbers are numbers and names stay text."""

import math
import os
import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError

from platefem.errors import ModelError
from platefem.formats.files.atomic import staged_file

Columns = Mapping[str, Sequence[Any] | NDArray[Any]]

# Excel's limits. The rows are those below the header.
MAX_ROWS, MAX_COLUMNS, MAX_TEXT, MAX_TITLE = 1_048_575, 16_384, 32_767, 31
_WIDEST = 60
_NOT_XML = r"\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff"
_SURROGATE = re.compile(r"[\ud800-\udfff]")
_NOT_IN_TITLE = re.compile(rf"[\\/?*:\[\]\s{_NOT_XML}]+|_(?=x[0-9A-Fa-f]{{4}}_)")
# The text format keeps "007" or "=1+1" as it is even when the cell is edited.
_TEXT = {"num_format": "@"}
_HEADER = _TEXT | {
    "bold": True,
    "font_color": "#FFFFFF",
    "bg_color": "#1F3A5F",
    "align": "center",
    "valign": "vcenter",
    "text_wrap": True,
}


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
    with staged_file(Path(path)) as staged, TemporaryDirectory(dir=staged.parent) as scratch:
        # Constant memory keeps a scratch file open for each sheet, and macOS allows 256.
        options = {"constant_memory": len(pages) < 100, "tmpdir": scratch, "use_zip64": True}
        try:
            with Workbook(staged, options) as book:
                book.set_properties({"author": "platefem"})
                for title, (_, columns) in zip(titles, pages, strict=True):
                    _add_sheet(book, title, columns)
        except FileCreateError as error:
            raise error.args[0] from None  # the OSError, which names the cause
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
    longest = max((_length(v) for v in values if isinstance(v, str)), default=0)
    if max(longest, _length(header)) > MAX_TEXT:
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


def _length(text: str) -> int:
    """Excel counts UTF-16 units, of which an emoji has two."""
    return len(text.encode("utf-16-le", "replace")) // 2


def _shortened(text: str, length: int) -> str:
    return text.encode("utf-16-le")[: 2 * length].decode("utf-16-le", "ignore").rstrip(" '")


def _add_sheet(book: Any, title: str, columns: list[_Column]) -> None:
    sheet = book.add_worksheet(title)
    if not columns:
        return
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, len(columns[0].values), len(columns) - 1)
    header, text = book.add_format(_HEADER), book.add_format(_TEXT)
    numbers = [book.add_format({"num_format": column.number_format}) for column in columns]
    for index, column in enumerate(columns):
        sheet.set_column(index, index, column.width)
        _write_text(sheet, 0, index, column.header, header)
    # Each type has its own call, since `write` would take "=1+1" for a formula.
    for row, values in enumerate(zip(*(column.values for column in columns), strict=True), 1):
        for index, value in enumerate(values):
            if isinstance(value, str):
                _write_text(sheet, row, index, value, text)
            elif isinstance(value, bool):
                sheet.write_boolean(row, index, value)
            elif value is not None:
                sheet.write_number(row, index, value, numbers[index])


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    text = _SURROGATE.sub("\ufffd", text)  # half of a character, which no file can hold
    if text.startswith("<r>") and text.endswith("</r>"):
        # Older releases of XlsxWriter copy such a string into the file as markup.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    else:
        sheet.write_string(row, column, text, style)
