"""Tables in the text form that SAP2000 writes, and names that it can take."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

import numpy as np

Value = str | float | np.floating | np.integer | np.bool_ | None

_WIDTH = 240
_LONGEST_NAME = 60
_KEYWORDS = ("all", "none", "default", "zero", "global", "local")


class Writer:
    def __init__(self) -> None:
        self.tables: dict[str, list[str]] = {}

    def add(self, table: str, **fields: Value) -> None:
        """One record. A field of None is left out."""
        lines = [""]
        for key, value in fields.items():
            if value is not None:
                pair = f"   {key}={_text(value)}"
                if lines[-1] and len(lines[-1]) + len(pair) + 2 > _WIDTH:
                    lines[-1:] = [lines[-1] + " _", "     "]
                lines[-1] += pair
        self.tables.setdefault(table, []).extend(lines)

    def text(self, file_name: str) -> str:
        lines = [f"File {plain_text(file_name)} was saved on m/d/yy at h:mm:ss", " "]
        for name, records in self.tables.items():
            lines += [f'TABLE:  "{name}"', *records, " "]
        return "\r\n".join([*lines, "END TABLE DATA", ""])


def keyed(keys: str, values: Iterable[Value]) -> Mapping[str, Value]:
    return dict(zip(keys.split(), values, strict=True))


def _text(value: Value) -> str:
    if isinstance(value, str):
        return _quoted(value)
    if isinstance(value, bool | np.bool_):
        return "Yes" if value else "No"
    return repr(float(value or 0)).removesuffix(".0").upper()


@lru_cache(1024)
def _quoted(text: str) -> str:
    return text if re.fullmatch(r"[A-Za-z0-9][\w./#+-]*(?<!_)", text, re.ASCII) else f'"{text}"'


def plain_text(text: str) -> str:
    """The format has no escapes: a quote or a line break would end the value."""
    printable = "".join(letter if letter.isprintable() else " " for letter in text)
    return " ".join(printable.replace('"', "'").split())


class Names:
    """One kind of name. SAP2000 ignores letter case, and gives some words a meaning."""

    def __init__(self) -> None:
        self._taken = set(_KEYWORDS)
        self._copies: dict[str, int] = {}

    def new(self, wanted: str) -> str:
        name = base = plain_text(wanted)[:_LONGEST_NAME].strip() or "unnamed"
        while name.casefold() in self._taken:
            self._copies[base] = self._copies.get(base, 1) + 1
            name = f"{base}-{self._copies[base]}"
        self._taken.add(name.casefold())
        return name
