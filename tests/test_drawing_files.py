"""`platefem import`: files as they are saved, limits, and what it writes."""

import json
import math
import tomllib
from pathlib import Path

import pytest
from drawing_builders import Sheet, area, framed
from drawing_example import example
from pytest import approx
from typer.testing import CliRunner

import platefem
from platefem.cli import app
from platefem.errors import ModelError
from platefem.formats.drawing import read_drawing
from platefem.formats.drawing.cad import source

EXAMPLE = Path(__file__).parents[1] / "examples" / "plan.dxf"


def run(*arguments):
    return CliRunner().invoke(app, ["import", *map(str, arguments)])


def test_the_example_is_what_its_script_draws(tmp_path):
    example().saveas(tmp_path / "plan.dxf")
    assert read_drawing(tmp_path / "plan.dxf").text == read_drawing(EXAMPLE).text


def test_the_command_writes_a_model_that_solves_and_never_replaces_one(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result = run(EXAMPLE, "--live", "2,5", "--fck", "25", "--json")
    assert result.exit_code == 0, result.output
    assert json.loads(result.stdout)["slabs"] == ["L1", "L2", "L3", "L4", "L5"]
    assert Path("plan.png").read_bytes().startswith(b"\x89PNG")
    model = platefem.load("plan.toml")
    assert model.materials["C25"].fck == 25e3
    floor = 9.5 * 8 - 2.5 * 3.5 - 0.7**2 + 5 * 1.4 - 0.8**2 * (1 - math.pi / 4)
    assert platefem.analyse(model)["live"].reaction[2] == approx(2.5 * floor, rel=1e-4)

    Path("plan.toml").write_text("mine")
    refused = run(EXAMPLE)
    assert (refused.exit_code, Path("plan.toml").read_text()) == (2, "mine")
    assert "--force" in refused.stderr
    assert "Read 5 slabs, 7 beams, 9 columns" in run(EXAMPLE, "--force").stdout
    assert "VOIDS: 2 lines, 1 outline" in run(EXAMPLE, "--list").stdout


def test_the_commented_loads_work_once_uncommented():
    text = read_drawing(EXAMPLE, storeys=3).text
    for start in ("[[loads]]", "case =", "area ="):
        text = text.replace(f"\n# {start}", f"\n{start}")
    model = platefem.Model(**tomllib.loads(text))
    assert [(load.case, load.area) for load in model.loads] == [("dead", 1), ("live", 2)]
    assert list(model.levels.values()) == [0, 3, 6, 9]


@pytest.mark.parametrize(
    ("version", "form", "change"),
    [
        ("R12", "asc", bytes),
        ("R12", "bin", bytes),
        ("R2018", "bin", bytes),
        ("R2000", "asc", lambda data: data.replace(b"\n", b"\r\n")),
        ("R2000", "asc", lambda data: data.replace(b"\n", b"  \n")),
        ("R2018", "asc", lambda data: b"\xef\xbb\xbf" + data),
        ("R2018", "asc", lambda data: data.decode().encode("utf-16")),
        ("R2000", "asc", lambda data: data.decode("cp1252").encode("utf-16")),
        ("R2000", "asc", lambda data: data.decode("cp1252").encode()),
        ("R2018", "asc", lambda data: data.decode().encode("cp1252")),
    ],
)
def test_versions_and_encodings(tmp_path, version, form, change):
    sheet = framed(layers=("Vigas-Térreo", "PILARES"), version=version)
    path = sheet.save(tmp_path / "fôrma.dxf", fmt=form)
    path.write_bytes(change(path.read_bytes()))
    plan = read_drawing(path)
    assert plan.layers["beams"] == ["Vigas-Térreo"]
    assert area(plan.model) == approx(63)


def test_names_stay_text(tmp_path):
    sheet = framed(layers=("VIGAS [[x]] $a^$", "PILARES"))
    sheet.text('V8 "$\\a$', 2, 1)
    path = sheet.save(tmp_path / "a'b $^$ [x].dxf")
    assert run(path, "--out", tmp_path / "out").exit_code == 0
    assert platefem.load(tmp_path / "out" / f"{path.stem}.toml").title == path.stem


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda data: b"", "empty"),
        (lambda data: b"AC1032\0\0\0" + data, "DWG"),
        (lambda data: b"%PDF-1.7\n", "not a DXF"),
        (lambda data: data[: len(data) // 2], "cut short"),
        (lambda data: data.replace(b"\n 10\n", b"\nten\n"), "damaged"),
        (lambda data: b"AutoCAD Binary DXF\r\n\x1a\0" + data[:99], "damaged"),
    ],
)
def test_bad_files_are_named(tmp_path, change, message):
    (path := tmp_path / "x.dxf").write_bytes(change(EXAMPLE.read_bytes()))
    with pytest.raises(ModelError, match=rf"x\.dxf: .*{message}"):
        read_drawing(path)


def test_limits(tmp_path, monkeypatch):
    sheet = Sheet()
    blocks = [sheet.document.blocks.new(f"b{n}") for n in range(12)]
    for number, block in enumerate(blocks[:-1]):
        for _ in range(10):
            block.add_blockref(f"b{number + 1}", (0, 0))
    sheet.space.add_blockref("b0", (0, 0))
    with pytest.raises(ModelError, match="limit of 300,000 entities"):
        sheet.read(tmp_path)
    blocks[-1].add_blockref("b0", (0, 0))
    with pytest.raises(ModelError, match="contains itself"):
        sheet.read(tmp_path)
    monkeypatch.setattr(source, "SIZE_LIMIT", 1000)
    with pytest.raises(ModelError, match="larger than the limit"):
        read_drawing(EXAMPLE)


@pytest.mark.parametrize(
    "option", [("--window", "1,2"), ("--units", "yd"), ("--thickness", "12"), ("--beam-size", "9")]
)
def test_bad_options_are_named_and_write_nothing(tmp_path, option):
    result = run(EXAMPLE, "--out", tmp_path, *option)
    assert result.exit_code == 2
    assert option[0] in result.stderr
    assert not list(tmp_path.iterdir())
