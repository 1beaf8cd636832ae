"""The values of a sweep as they are typed: lists and ranges, with units."""

import json
import re
from decimal import Decimal
from typing import Any

from platefem.errors import ModelError

MAX_POINTS = 100_000
_QUANTITY = re.compile(r"([+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d{1,2})?)\s*([^\d\s.].*|)")


def parse_values(text: str) -> list[Any]:
    """Read "0.1,0.2", "10 cm,12 cm", "10:20:5 cm", "[0,0],[1,0]" or "1,5 m;2,5 m"."""
    words = _split(text, ";" if ";" in text else ",")
    if not all(words):
        raise ModelError("a value is missing")
    units = [match[2] for word in words if (match := _QUANTITY.fullmatch(word))]
    if ";" not in text and ":" not in text and len(units) > 1 and units[-1] and not any(units[:-1]):
        raise ModelError(
            f'only the last of "{text}" has a unit: give each value its own, '
            "or part the values with semicolons"
        )
    return [value for word in words for value in _range(word) or [_value(word)]]


def _split(text: str, separator: str) -> list[str]:
    words, depth, quoted = [""], 0, False
    for letter in text.strip().removesuffix(";"):
        quoted ^= letter == '"'
        depth += 0 if quoted else (letter in "[{") - (letter in "]}")
        if letter == separator and not depth and not quoted:
            words.append("")
        else:
            words[-1] += letter
    if depth or quoted:
        raise ModelError("a bracket or a quote is not closed")
    return [word.strip() for word in words]


def _value(word: str) -> Any:
    try:
        value = json.loads(word)
        json.dumps(value, allow_nan=False)
    except (ValueError, RecursionError):
        return word
    return value


def _range(word: str) -> list[Any]:
    parts = [_QUANTITY.fullmatch(part.strip()) for part in word.split(":")]
    matches = [part for part in parts if part]
    if len(parts) < 2 or len(matches) < len(parts):
        return []
    units = {match[2] for match in matches} - {""}
    if len(matches) != 3 or len(units) > 1:
        raise ModelError(f'write the range "{word}" as FIRST:LAST:STEP, in one unit')
    # Decimals, so that 0.1:0.3:0.1 ends on 0.3.
    first, last, step = (Decimal(match[1]) for match in matches)
    if not step or (last - first) / step < 0:
        raise ModelError(f'the step of "{word}" does not lead from {first} to {last}')
    if (count := int((last - first) / step) + 1) > MAX_POINTS:
        raise ModelError(f'the range "{word}" has more than {MAX_POINTS:,} values')
    if count == 1 and first != last:
        raise ModelError(f'the step of "{word}" is longer than the range: write FIRST:LAST:STEP')
    unit = "".join(units)
    return [_value(f"{first + i * step:f} {unit}".strip()) for i in range(count)]
