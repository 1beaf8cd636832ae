"""SAP2000's text form: TABLE lines, each followed by records of Key=Value pairs."""

import re
from collections.abc import Iterator

from platefem.errors import ModelError
from platefem.formats.sap2000.tables.table import Table, check_size

_TITLE = re.compile(r"TABLE\s*:(.*)", re.IGNORECASE)
_KEY = r'[^\s="]++'
# SAP2000 leaves a quote inside a value as it is, so only one before the next key closes it.
_CLOSE = rf'"(?=\s++{_KEY}\s*+=|\s*+$)'
# An atomic group, because Python before 3.11.5 mismatches a possessive repeat of a group.
_PAIR = re.compile(
    rf'({_KEY})\s*+=(?:\s*+"((?>(?:[^"]++|(?!{_CLOSE})(?<!=)")*)){_CLOSE}'
    rf"|(?=\s++{_KEY}\s*+=|\s*+$)|\s*+([^\s\"]\S*+))|(\S.*)",
    re.ASCII,
)


def title_in(text: str) -> str | None:
    """The name in a title such as `TABLE:  Joint Coordinates`, in capitals."""
    found = _TITLE.match(text)
    return " ".join(found[1].replace('"', " ").upper().split()) if found else None


class _Records:
    """The rows of one table, gathered by column."""

    def __init__(self, name: str) -> None:
        self.name = name
        self.lines: list[int] = []
        self.columns: dict[str, list[str]] = {}

    def error(self, line: int, cause: str) -> ModelError:
        return ModelError(f'table "{self.name}", line {line}: {cause}')

    def add(self, line: int, record: str) -> None:
        row, columns = len(self.lines), self.columns
        for key, quoted, plain, stray in _PAIR.findall(record):
            if stray:
                unclosed = re.match(rf'{_KEY}\s*=\s*"', stray)
                cause = "a quote is not closed in" if unclosed else "expected Key=Value, got"
                raise self.error(line, f"{cause} {stray[:40]!r}")
            column = columns.get(key.lower())
            if column is None:
                check_size(self.name, line, row, len(columns) + 1)
                column = columns[key.lower()] = []
            if len(column) != row:
                if len(column) > row:
                    raise self.error(line, f"{key[:40]} is given twice in one row")
                column += [""] * (row - len(column))
            column.append(plain or quoted)
        self.lines.append(line)
        check_size(self.name, line, row, len(columns))

    def check_belongs(self, line: int, record: str) -> None:
        """Rows that have lost their TABLE line must not vanish into the table above."""
        key, equals, _ = record.partition("=")
        if equals and self.lines and key.strip().lower() not in self.columns:
            raise self.error(line, "the row is not one of this table: a TABLE line is missing")

    def table(self) -> Table:
        for column in self.columns.values():
            column += [""] * (len(self.lines) - len(column))
        return Table(self.name, self.columns, self.lines)


def text_tables(text: str) -> Iterator[Table]:
    """In the file's order. Its end must be marked, since nothing else shows that it is whole."""
    records: _Records | None = None
    pieces: list[str] = []
    ended, first, last = False, 0, 0
    for number, line in enumerate(text.split("\n"), 1):
        line = line.strip(" \t\f\ufeff")
        name = title_in(line) if line[0:1] in "Tt" else None
        closing = line[:3].upper() == "END" and line.upper().split() == ["END", "TABLE", "DATA"]
        if records and pieces and (name is not None or closing):
            raise records.error(last, "the row ends in _, but no line continues it")
        if not line or (line[0] in "$;" and not pieces):
            continue
        after_gap, last = number > last + 1, number
        if name is not None or closing:
            if records:
                yield records.table()
            if name == "":
                raise ModelError(f"line {number}: the table has no name")
            records, ended = _Records(name) if name else None, closing
        elif records:
            if not pieces:
                first = number
                if after_gap:
                    records.check_belongs(number, line)
            if line.endswith((" _", "\t_")):
                pieces.append(line[:-2])
            elif pieces:
                records.add(first, " ".join([*pieces, line]))
                pieces.clear()
            else:
                records.add(number, line)
        elif re.match(rf"{_KEY}=", line):
            where = "after END TABLE DATA" if ended else "before the first TABLE line"
            raise ModelError(f"line {number}: a row stands {where}")
    if records:
        raise records.error(last, "the file is cut short: END TABLE DATA is missing")
