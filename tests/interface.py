"""What a program can see of platefem: names, commands, file keys and JSON keys.

At a release, `python tests/interface.py > tests/released_interface.json` records it.
"""

import inspect
import json
import pkgutil
import re
import shlex
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

from typer.main import get_command
from typer.testing import CliRunner

import platefem
from platefem.cli import app
from platefem.model.item import Item

DOCUMENTED = (
    "classical.layout.floor_layout",
    "classical.panel_table.coefficient_table",
    "classical.rules.Rules",
    "design.checks.Check",
    "design.checks.NotChecked",
    "elements.bilinear.Q4",
    "model.combinations.code_combinations",
    "reporting.explorer.explorer_html",
    "reporting.sheets.sheet",
)
BUILT_BY_USERS = ("Rules", "Q4", "PlateElement")  # besides the tables of a model

# Names are in capitals, which tells them from our own keys.
FLOOR = """
analysis = { mesh_size = 1 }
materials.C = { fck = "30 MPa" }
cases = { G = { kind = "permanent", self_weight = true }, Q = { kind = "live" } }
loads = [{ case = "Q", area = 2 }]
slabs = [
  { name = "L", outline = [[0, 0], [4, 0], [4, 4], [0, 4]], thickness = 0.16, material = "C" },
]
probes = [{ name = "A", at = [2, 2] }]
"""
COLUMNS = ",".join(
    f'{{ name = "P{x}{y}", at = [{x}, {y}], bx = 0.3, by = 0.3, below = 3, material = "C" }}'
    for x in (0, 4)
    for y in (0, 4)
)
BEAMS = ",".join(
    f'{{ name = "V{n}", path = {path}, b = 0.2, h = 0.4, material = "C" }}'
    for n, path in enumerate(
        ([[0, 0], [4, 0]], [[4, 0], [4, 4]], [[0, 4], [4, 4]], [[0, 0], [0, 4]])
    )
)
MODELS = {
    "flat": f"{FLOOR}columns = [{COLUMNS}]",
    "beams": f"{FLOOR}columns = [{COLUMNS}]\nbeams = [{BEAMS}]",
    "building": FLOOR.replace("size = 1", "size = 1, modes = 1")
    .replace("Q = {", 'W.wind = { v0 = 30, direction = "+x", category = "IV", ca = 1.2 }, Q = {')
    .replace("at = [2, 2]", 'at = [2, 2], level = "F2"')
    + """levels = { F0 = 0, F1 = 3, F2 = 6 }
combinations = { U = { G = 1.4, Q = 1.4, W = 0.84 }, U2 = { G = 1.4, W = 1.4 } }
envelopes = { E = ["U", "U2"] }
walls = [{ name = "W", path = [[0, 0], [0, 4]], thickness = 0.2, material = "C" }]
beams = [{ name = "V", path = [[4, 0], [4, 4]], b = 0.2, h = 0.4, material = "C" }]
columns = [
  { name = "P1", at = [4, 0], bx = 0.3, by = 0.3, material = "C" },
  { name = "P2", at = [4, 4], bx = 0.3, by = 0.3, material = "C" },
]""",
}
COMMANDS = (
    "run {building}",
    "run {flat} --adapt 50%",
    "run {examples}/portal-slab.s2k",
    "mesh {beams}",
    "design {beams}",
    "design {flat}",
    "hand {beams}",
    "compare {beams} --mesh-size 1",
    "converge {flat} --max-unknowns 3000",
    "sweep {flat} --mesh-size 2,1 --workers 1",
    "verify {examples}/simple-panel.toml {examples}/simple-panel.csv",
    "import {examples}/plan.dxf --out {folder}/plan.toml",
    "panel --lx 4 --ly 5 --edges cscs --load 6",
    "systems 5",
    "validate table-czerny",
    "validate table-czerny --list",
)


def parameters(function):
    """As in a signature, without annotations, and with `=` alone for a default."""
    found, kinds = [], inspect.Parameter
    for own in inspect.signature(function).parameters.values():
        if own.kind == kinds.KEYWORD_ONLY and not any(word[0] == "*" for word in found):
            found.append("*")
        stars = {kinds.VAR_POSITIONAL: "*", kinds.VAR_KEYWORD: "**"}.get(own.kind, "")
        found.append(stars + own.name + "=" * (own.default is not own.empty))
    return " ".join(found)


def attributes(cls):
    ours = [base for base in cls.__mro__ if base.__module__.startswith("platefem")]
    names = {name for base in ours for name in (*vars(base), *inspect.get_annotations(base))}
    for base in ours:
        if hasattr(start := vars(base).get("__init__"), "__code__"):
            source = "" if "<" in start.__code__.co_filename else inspect.getsource(start)
            names |= set(re.findall(r"self\.(\w+)(?=[\w., ]*(?::[^=\n]+)? = )", source))
    return sorted(name for name in names if name[0] != "_" and name != "model_config")


def resolve(name):
    return pkgutil.resolve_name(f"platefem.{name}") if "." in name else getattr(platefem, name)


def python_names():
    """The attributes of each class, and the parameters of each function and method."""
    classes, functions = {}, {}
    for name in (*platefem.__all__, *DOCUMENTED):
        found = resolve(name)
        if not inspect.isclass(found):
            functions[name] = parameters(found)
            continue
        classes[name] = " ".join(attributes(found))
        if found.__name__ in BUILT_BY_USERS:
            functions[name] = parameters(found)
        for key in attributes(found):
            is_shared = hasattr(Item, key) and issubclass(found, Item) and name != "Model"
            method = getattr(found, key, None)
            if inspect.isroutine(method) and callable(method) and not is_shared:
                functions[f"{name}.{key}"] = parameters(method)
        if issubclass(found, Item):
            fields = found.model_fields.items()
            functions[name] = " ".join(["*", *(k + "=" * (not f.is_required()) for k, f in fields)])
    return classes, functions


def commands():
    program = get_command(app)
    return {
        name: " ".join(word for own in command.params for word in own.opts + own.secondary_opts)
        for name, command in {"platefem": program, **program.commands}.items()
    }


def model_keys():
    """The keys of each table, and the keywords of each key, from the schema."""
    found = defaultdict(set)

    def walk(schema, path):
        found[path] |= {*schema.get("properties", ())}
        found[path] |= {str(word).replace(" ", "_") for word in schema.get("enum", ())}
        for key, inner in schema.get("properties", {}).items():
            walk(inner, f"{path}/{key}")
        for key in ("items", "additionalProperties", "anyOf", "oneOf", "allOf"):
            inner = schema.get(key)
            for each in inner if isinstance(inner, list) else [inner]:
                if isinstance(each, dict):
                    walk(each, path)

    walk(json.loads(CliRunner().invoke(app, ["schema"]).stdout), "")
    return _joined(found)


def json_keys(command, folder):
    """The keys at each path, where `*` is any item or name; and the paths that hold no item."""
    places = {name: folder / f"{name}.toml" for name in MODELS}
    for name, path in places.items():
        path.write_text(MODELS[name], encoding="utf-8")
    examples = Path(platefem.__file__).parents[1] / "examples"
    words = [w.format(folder=folder, examples=examples, **places) for w in shlex.split(command)]
    run = CliRunner().invoke(app, [*words, "--json"])
    assert run.stdout, run.stderr or repr(run.exception)
    found, empty, filled = defaultdict(set), set(), set()

    def walk(value, path):
        if isinstance(value, list):
            (filled if value else empty).add(path)
            for item in value:
                walk(item, f"{path}/*")
        for key, inner in value.items() if isinstance(value, dict) else ():
            is_ours = re.fullmatch(r"[a-z][a-z0-9_]*", key)
            found[path] |= {key} if is_ours else set()
            if not path.endswith("/singular"):  # which values are singular is a result, not a key
                walk(inner, f"{path}/{key if is_ours else '*'}")

    walk(json.loads(run.stdout), "")
    return _joined(found), empty - filled


def _joined(found):
    return {path: " ".join(sorted(words)) for path, words in found.items() if words}


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        documents = {command: json_keys(command, Path(scratch))[0] for command in COMMANDS}
    record = dict(zip(("classes", "functions"), python_names(), strict=True))
    record |= {"commands": commands(), "model": model_keys(), "json": documents}
    sys.stdout.write(json.dumps(record, indent=1) + "\n")
