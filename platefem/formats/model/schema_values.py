"""JSON Schema for single values, in the forms that the reader takes.

Patterns keep to what the regular expressions of JavaScript, Rust and Python share.
"""

import re
from collections.abc import Iterable, Sequence
from typing import Any

Schema = dict[str, Any]

_DIGITS = r"(\d+([.,]\d*)?|[.,]\d+)([eE][+−-]?\d+)?"
_PUNCTUATION = r"[\s:_-]"
_UNIT = r"(\s*[^\d\s.,+−-].*)?"


def quantity(unit: str, signed: bool = True) -> Schema:
    """A number, or text such as "12 cm". Whether the unit suits is left to the reader."""
    sign = "[+−-]?" if signed else r"\+?"
    return {"type": ["number", "string"], "pattern": rf"^\s*{sign}{_DIGITS}{unit and _UNIT}\s*$"}


def any_case_pattern(words: Iterable[str], loose: bool = False) -> str:
    """With `loose`, punctuation does not count either: "ca50" is "CA-50"."""

    def letter(c: str) -> str:
        return f"[{c.lower()}{c.upper()}]" if c.isalpha() else "[+]" if c == "+" else c

    gap = f"{_PUNCTUATION}*" if loose else ""
    forms = (gap.join(map(letter, re.sub(_PUNCTUATION, "", w) if loose else w)) for w in words)
    return rf"^\s*({'|'.join(forms)}){gap}\s*$"


def keyword(choices: Sequence[str | int], loose: bool = False, also: Sequence[str] = ()) -> Schema:
    """Editors offer the enum; the pattern takes the other spellings."""
    pattern = any_case_pattern([*map(str, choices), *also], loose)
    schema = {"type": ["string"], "anyOf": [{"enum": list(choices)}, {"pattern": pattern}]}
    if numbers := [choice for choice in choices if isinstance(choice, int)]:
        return either(
            schema, {"type": ["integer"], "minimum": min(numbers), "maximum": max(numbers)}
        )
    return schema


def list_of(item: Schema) -> Schema:
    return {"type": ["array"], "items": item}


def either(*forms: Schema) -> Schema:
    """Forms of distinct types, as one schema: an editor then names the fault, not "no form fits".

    That holds because each rule here applies to one type only and lets the others through.
    """
    merged: Schema = {"type": []}
    for form in forms:
        assert merged.keys() & form.keys() == {"type"} and not {*merged["type"]} & {*form["type"]}
        merged |= form | {"type": merged["type"] + form["type"]}
    return merged
