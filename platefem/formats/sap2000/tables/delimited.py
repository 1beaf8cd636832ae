"""SAP2000's tables saved as CSV, or pasted with tabs."""

import csv
import io
import re
from collections.abc import Iterator

from platefem.errors import ModelError
from platefem.formats.sap2000.tables.grids import Row, grid_tables
from platefem.formats.sap2000.tables.table import Table

_SAMPLE = 20_000  # characters
_BETWEEN_KEYS = re.compile(r'[\w)\]]"? *+([\t;,|]) *+"?[A-Za-z]')


def delimited_tables(text: str) -> Iterator[Table]:
    return grid_tables(_rows(text), ragged=False)


def _delimiter(text: str) -> str:
    """The one that parts the most words. Numbers do not count, as they may hold commas."""
    return max("\t;,|", key=_BETWEEN_KEYS.findall(text[:_SAMPLE]).count)


def _rows(text: str) -> Iterator[Row]:
    reader = csv.reader(
        io.StringIO(text), delimiter=_delimiter(text), skipinitialspace=True, strict=True
    )
    line = 1
    try:
        for cells in reader:
            yield line, [cell.strip() for cell in cells]
            line = reader.line_num + 1
    except csv.Error as error:
        raise ModelError(f"line {line}: a quote is misplaced or not closed ({error})") from None
