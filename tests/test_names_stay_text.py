"""A name is never a formula, markup, a drawing code, a path or Python, whatever writes it."""

import ast
import csv
import json
import os
import re
import subprocess
import sys
from xml.etree import ElementTree

import pytest
from ezdxf.tools.text import plain_text
from typer.testing import CliRunner

from platefem.cli import app
from platefem.formats.results.dxf_plan import literal
from platefem.formats.sap2000.tables.reader import read_tables

# Matplotlib fails on $\x$ and Rich on [/red] if either reads them as markup.
SLAB, SUPPORT, PROBE = r"=1+1 $\x$ <b>", "-P1 [/red] %%c \\P", "@\"a\", 'b'"
CASE = r"../../ação $\x$"
MODEL = {
    "title": '$\\x$ [/red] """\nimport os',
    "analysis": {"mesh_size": 1},
    "materials": {"C30": {"fck": "30 MPa"}},
    "slabs": [
        {
            "name": SLAB,
            "outline": [[0, 0], [4, 0], [4, 4], [0, 4]],
            "thickness": 0.12,
            "material": "C30",
        }
    ],
    "supports": [{"name": SUPPORT, "edge_of": SLAB, "type": "simple"}],
    "cases": {CASE: {}},
    "loads": [{"case": CASE, "area": 5}],
    "probes": [{"name": PROBE, "at": [2, 2]}],
}


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    path = tmp_path_factory.mktemp("names") / "model.json"
    path.write_text(json.dumps(MODEL))
    return path


def command(*words):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code == 0, done.stderr
    return done.stdout


def test_the_terminal_tables_and_pictures_of_a_run(model, tmp_path):
    out = tmp_path / "a" / "b" / "out"
    shown = command("run", model, "--out", out)
    assert all(name in shown for name in (SLAB, SUPPORT, PROBE, CASE))
    files = [path for path in tmp_path.rglob("*") if path.is_file()]
    assert {path.parent for path in files} == {out}
    assert {path.suffix for path in files} == {".csv", ".json", ".png", ".vtu"}
    cells = {
        cell
        for path in out.glob("*.csv")
        for row in csv.reader(path.read_text("utf-8-sig").splitlines())
        for cell in row
    }
    assert {f"'{SLAB}", f"'{SUPPORT}", f"'{PROBE}", CASE} <= cells
    assert not [c for c in cells if re.match("[=+@-]", c) and not re.fullmatch(r"[-+\d.e]+", c)]
    found = json.loads((out / "results.json").read_text("utf-8"))["results"][CASE]
    assert (list(found["reactions"]), list(found["probes"])) == ([SUPPORT], [PROBE])
    for path in out.glob("*.vtu"):
        assert not ElementTree.parse(path).findall(".//b")


def test_an_opensees_script_holds_names_as_strings(model, tmp_path):
    command("export", model, "--to", "opensees", "--out", tmp_path / "model.py")
    tree = ast.parse((tmp_path / "model.py").read_bytes())
    values = {n.targets[0].id: n.value for n in tree.body if isinstance(n, ast.Assign)}
    assert ast.literal_eval(values["CASES"]) == [CASE]
    assert list(ast.literal_eval(values["PROBES"])) == [PROBE]
    assert list(ast.literal_eval(values["SUPPORTS"])) == [SUPPORT]


def test_a_sap2000_file_holds_names_as_values(model, tmp_path):
    command("export", model, "--to", "s2k", "--out", tmp_path / "model.s2k")
    tables = read_tables(tmp_path / "model.s2k")
    assert tables["LOAD PATTERN DEFINITIONS"].text("LoadPat") == [CASE]


@pytest.mark.parametrize("name", ["%%c10", r"a\Pb", "50%", "=1+1", "{x}"])
def test_a_drawing_shows_a_name_as_typed(name):
    # In a TEXT entity %%% stands for one percent sign.
    assert "".join(plain_text(part) + "%" for part in literal(name).split("%%%"))[:-1] == name


def test_accents_in_a_c_locale(model, tmp_path):
    locale = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    words = ["-m", "platefem", "run", model, "--result", CASE, "--out", tmp_path]
    done = subprocess.run([sys.executable, *words], env=os.environ | locale, capture_output=True)
    assert done.returncode == 0, done.stderr
    (nodes,) = tmp_path.glob("*-slab-nodes.csv")
    assert nodes.name in ("acao_x-slab-nodes.csv", "ação_x-slab-nodes.csv")
    assert CASE in (tmp_path / "reactions.csv").read_text("utf-8-sig")
