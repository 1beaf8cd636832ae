"""The parts of the manual that are made from the code.

A page asks for one with a line such as `<!-- generated: model keys -->`.
"""

import inspect
import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import typer

import platefem
from platefem.cli import app
from platefem.formats.model.schema import model_schema
from platefem.formats.sap2000.tables.catalogue import RULES
from platefem.model.item import Item

Schema = dict[str, Any]


def with_reference(markdown: str) -> str:
    parts = {
        "model keys": model_keys,
        "commands": commands,
        "python api": python_api,
        "sap2000 tables": sap2000_tables,
    }

    def generate(marker: re.Match[str]) -> str:
        name, *arguments = marker[1].split(", ")
        return "\n\n".join(parts[name](*arguments))

    return re.sub(r"^<!-- generated: (.+) -->$", generate, markdown, flags=re.MULTILINE)


def model_keys() -> Iterator[str]:
    yield from _key_tables("", model_schema(), {})


def commands() -> Iterator[str]:
    for name, command in typer.main.get_command(app).commands.items():
        arguments = [p for p in command.params if p.param_type_name == "argument"]
        yield f"## {name}"
        yield _plain(command.help)
        yield f"`{' '.join(['platefem', name, *map(_usage, arguments)])} [OPTIONS]`"
        rows = [(f"`{_usage(p)}`", _plain(p.help or ""), _default(p)) for p in command.params]
        yield _table(("Argument or option", "Meaning", "Default"), rows)


def python_api() -> Iterator[str]:
    groups: dict[str, list[str]] = {
        title: [] for title in ("Functions", "Pictures", "Model classes", "Other classes", "Errors")
    }
    for name in platefem.__all__:
        groups[_api_group(name)].append(name)
    for title, names in groups.items():
        yield f"## {title}"
        for name in names:
            yield f"::: {getattr(platefem, name).__module__}.{name}"


def sap2000_tables(status: str) -> Iterator[str]:
    rows = [
        (subject, ", ".join(f"`{name}`" for name in names))
        for rule_status, subject, names, *_ in RULES
        if rule_status == status
    ]
    yield _table(("Subject", "Tables"), rows)


def _api_group(name: str) -> str:
    public = getattr(platefem, name)
    if not inspect.isclass(public):
        return "Pictures" if name.startswith("plot_") else "Functions"
    if issubclass(public, Exception):
        return "Errors"
    return "Model classes" if issubclass(public, Item) else "Other classes"


def _key_tables(path: str, table: Schema, listed: dict[str, str]) -> Iterator[str]:
    """`listed` has the path of each table already written, so that a repeated one is a link."""
    yield f"{'###' if '.' in path else '##'} {path or 'Top level'}"
    content = json.dumps(table["properties"])
    if content in listed:
        yield f"As [`{listed[content]}`](#{listed[content].replace('.', '')})."
        return
    listed[content] = path
    rows = [_key_row(key, value) for key, value in table["properties"].items()]
    yield _table(("Key", "Meaning", "Unit", "Default"), rows)
    for key, value in table["properties"].items():
        if inner := _inner_table(value):
            yield from _key_tables(f"{path}.{key}".lstrip("."), inner, listed)


def _key_row(key: str, value: Schema) -> tuple[str, ...]:
    pattern = r"(.*?)(?: Unit: (\S+)\.)? (?:Required|Default: (.*))\."
    described = re.fullmatch(pattern, value["description"])
    assert described, value["description"]
    meaning, unit, default = described.groups()
    meaning = _plain(meaning)
    if keywords := dict.fromkeys(_keywords(value)):
        meaning += f" Values: {', '.join(f'`{json.dumps(word)}`' for word in keywords)}."
    for form in _forms(value):
        if "minimum" in form and "maximum" in form and not keywords:
            meaning += f" From {form['minimum']:g} to {form['maximum']:g}."
    return f"`{key}`", meaning, unit or "", _plain(default or "required")


def _forms(value: Schema) -> Iterator[Schema]:
    """The value itself, its alternatives, and the entries of a list or a table of names."""
    yield value
    for form in (*value.get("anyOf", ()), value.get("items"), value.get("additionalProperties")):
        if isinstance(form, dict):
            yield from _forms(form)


def _inner_table(value: Schema) -> Schema | None:
    return next((form for form in _forms(value) if "properties" in form), None)


def _keywords(value: Schema) -> list[str]:
    return [word for form in _forms(value) for word in form.get("enum", ()) if word is not None]


def _usage(parameter: Any) -> str:
    if parameter.param_type_name == "argument":
        return str(parameter.metavar or parameter.name.upper())
    flags = " / ".join(parameter.opts + parameter.secondary_opts)
    return flags if parameter.is_flag else f"{flags} {parameter.metavar or 'VALUE'}"


def _default(parameter: Any) -> str:
    if parameter.required:
        return "required"
    return f"`{parameter.default}`" if parameter.default else ""


def _plain(text: str) -> str:
    return re.sub(r"([*|\[\]])", r"\\\1", " ".join(text.split())).replace("<", "&lt;")


def _table(head: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in (head, ["---"] * len(head), *rows))
