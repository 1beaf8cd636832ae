"""Files as people save and type them give the same model, or a message that says what to type."""

import json
import re
import struct
import tomllib
import unicodedata
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

import platefem
from platefem.cli import app
from platefem.errors import ModelError
from platefem.formats.model import file as model_file
from platefem.formats.sap2000.tables import reader, workbook
from platefem.meshing.files import mesh_file
from platefem.model import Analysis
from platefem.model.units import quantity

MODEL = """\
title = "at = [1,5, 2]"  # nor is at = [1,5, 2] here a point
[materials.C30]
fck = "30 MPa"
[[slabs]]
name = "Laje térrea"
outline = [[0,0], [4,0], [4,4], [0,4]]
thickness = 0.12
material = "C30"
[[supports]]
name = "borda"
edge_of = "Laje térrea"
type = "clamped"
[cases."ação"]
[[loads]]
case = "ação"
area = 5
[[probes]]
name = "meio"
at = [2, 2]
"""
MSH = """\
$MeshFormat\n2.2 0 8\n$EndMeshFormat
$PhysicalNames\n1\n2 1 "térrea"\n$EndPhysicalNames
$Nodes\n4\n1 0 0 0\n2 1.5 0 0\n3 1.5 2 0\n4 0 2 0\n$EndNodes
$Elements\n2\n1 2 2 1 1 1 2 3\n2 2 2 1 1 1 3 4\n$EndElements
"""
MSH4 = """\
$MeshFormat\n4.1 0 8\n$EndMeshFormat
$Nodes\n1 3 1 3\n2 1 0 3\n1\n2\n3\n0 0 0\n1 0 0\n0 1 0\n$EndNodes
$Elements\n1 1 1 1\n2 1 2 1\n1 1 2 3\n$EndElements
"""
GEO = """\
// laje térrea
Point(1) = {0, 0, 0}; Point(2) = {1.5, 0, 0}; Point(3) = {0, 2, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 1};
Curve Loop(1) = {1, 2, 3}; Plane Surface(1) = {1};
Physical Surface("térrea") = {1};
"""
SHELL = """\
[materials.C30]
fck = "30 MPa"
[[shells]]
name = "S"
mesh = "{}"
thickness = 0.1
material = "C30"
[[supports]]
name = "A"
at = [0, 0, 0]
type = "clamped"
[cases.dead]
self_weight = true
"""
SAVED = {
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace("\n", "\r\n").encode("utf-16"),
    "unmarked utf-16": lambda text: text.encode("utf-16-le"),
    "windows": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
    "cr": lambda text: text.replace("\n", "\r").encode(),
    "nfd": lambda text: unicodedata.normalize("NFD", text).encode(),
}
each_form = pytest.mark.parametrize("saved", SAVED.values(), ids=SAVED)


def written(path, content):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return path


def read_mesh(path, allow_geo=False):
    return mesh_file.read_mesh_file(path, Analysis(mesh_size=1), allow_geo)


@each_form
@pytest.mark.parametrize("suffix", ["TOML", "Json"])
def test_a_model_however_it_is_saved(tmp_path, saved, suffix):
    tables = tomllib.loads(MODEL)
    text = MODEL if suffix == "TOML" else json.dumps(tables, indent=1, ensure_ascii=False)
    model = platefem.load(written(tmp_path / f"laje térrea.{suffix}", saved(text)))
    assert model == platefem.Model(**tables)
    assert (model.slabs[0].name, list(model.cases)) == ("Laje térrea", ["ação"])


@each_form
@pytest.mark.parametrize(("name", "text"), [("é m.MSH", MSH), ("é m.GEO", GEO)], ids=["msh", "geo"])
def test_a_gmsh_file_however_it_is_saved(tmp_path, saved, name, text):
    mesh = read_mesh(written(tmp_path / name, saved(text)), allow_geo=True)
    assert [group.name for group in mesh.groups] == ["térrea"]
    assert mesh.points.max(axis=0).tolist() == [1.5, 2, 0]


def test_a_script_that_includes_another_is_run_in_its_folder(tmp_path):
    written(tmp_path / "part.geo", GEO)
    script = '// peça\nInclude "part.geo";\n'
    for form in ("bom", "windows"):
        mesh = read_mesh(written(tmp_path / "all.geo", SAVED[form](script)), allow_geo=True)
        assert mesh.points.max(axis=0).tolist() == [1.5, 2, 0]
    with pytest.raises(ModelError, match="save it as UTF-8"):
        read_mesh(written(tmp_path / "all.geo", script.encode("utf-16")), allow_geo=True)


@each_form
def test_results_however_they_are_saved(saved):
    text = "Obra 12\n\nJoint;Output Case;Step Type;U3\nText;Text;Text;mm\n1;ação;Max;-1,25\n"
    table = reader.parse_tables(saved(text))["JOINT DISPLACEMENTS"]
    assert (table.text("OutputCase"), table.text("StepType")) == (["ação"], ["Max"])
    assert table.numbers("U3", length=1) == pytest.approx([-0.00125])


@pytest.mark.parametrize("on_disk", [unicodedata.normalize("NFD", "peça.msh"), "PEÇA.MSH"])
def test_a_mesh_is_found_as_another_system_spells_it(tmp_path, on_disk):
    (tmp_path / "Malhas").mkdir()
    written(tmp_path / "Malhas" / on_disk, MSH)
    model = platefem.load(written(tmp_path / "m.toml", SHELL.format(r"malhas\\peça.msh")))
    assert Path(model.shells[0].mesh).read_text("utf-8") == MSH


@pytest.mark.parametrize(
    ("key", "typed", "meant"),
    [
        ("code", "nbr 6118:2014", "NBR 6118:2014"),
        ("code", "NBR6118-2003", "NBR 6118:2003"),
        ("steel", "ca60", "CA-60"),
        ("exposure", "iii", "III"),
        ("exposure", "3", 3),
        ("shear_model", "ii", "II"),
    ],
)
def test_design_keywords_in_any_case(key, typed, meant):
    model = platefem.Model(**tomllib.loads(MODEL), design={key: typed})
    assert getattr(model.design, key) == meant


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("14 CM", "m", 0.14),
        ("200 Mm", "m", 0.2),
        ("30 MPA", "kN/m^2", 30e3),
        ("30 mPa", "kN/m^2", 30e3),
        ("2,5 KN/M2", "kN/m^2", 2.5),
        ("1 TF", "kN", 9.80665),
        ("2 MN", "kN", 2000),
    ],
)
def test_units_in_any_case(typed, unit, value):
    assert quantity(typed, unit) == pytest.approx(value)


@pytest.mark.parametrize(
    ("clean", "typed", "advice"),
    [
        ("0.12", "0,12", "write thickness = 0.12"),
        ("0.12", ".12", "write thickness = 0.12"),
        ("0.12", "12 cm", 'write thickness = "12 cm"'),
        ("area = 5", 'area = "1.234,5"', "as 1234.5"),
        ("area = 5", "area = 1.234,5", "write area = 1234.5"),
        ("area = 5", "area = 1,500", "1.500 (or 1500, if it marks thousands)"),
        ('type = "clamped"', "springs = { rx = 1, uz = 50,5 }", "write uz = 50.5"),
        ('type = "clamped"', "springs = { uz = 1, UZ = 2 }", "uz is given twice"),
        ("[2, 2]", "[1,5, 2,5]", "line 19: at: a comma in [1,5, 2,5] may be a decimal mark"),
        ("[2, 2]", "[1,5, 2]", "write [1.5, 2], or [1, 5, 2] if"),
        ("[2, 2]", "[3, 2,0]", "write [3, 2.0], or [3, 2, 0] if"),
        ("[2, 2]", "[1,5; 2,5]", "write [1.5, 2.5]"),
        ("[2, 2]", "[1,05, 2]", "write [1.05, 2]"),
        ("[4,4], ", "\n[4,5, 4], ", "line 7: outline: a comma in [4,5, 4]"),
        ("area = 5", "at = [1, 1]\nforce = [0, 0, -2,5]", "write [0, 0, -2.5]"),
        ("[[probes]]", "[design]\nexposure = true\n[[probes]]", "exposure: must be"),
        ("[[probes]]", '[cases."ac\u0327a\u0303o"]\n[[probes]]', "twice"),
    ],
)
def test_the_message_says_what_to_type(tmp_path, clean, typed, advice):
    with pytest.raises(ModelError, match=re.escape(advice)):
        platefem.load(written(tmp_path / "m.toml", MODEL.replace(clean, typed)))


@pytest.mark.parametrize(
    ("clean", "typed", "advice"),
    [("0.12", "0,12", 'write "thickness": 0.12'), ("[2, 2]", "[1,5, 2]", "write [1.5, 2]")],
)
def test_decimal_commas_in_json(tmp_path, clean, typed, advice):
    text = json.dumps(tomllib.loads(MODEL)).replace(clean, typed)
    with pytest.raises(ModelError, match=re.escape(advice)):
        platefem.load(written(tmp_path / "m.json", text))


@pytest.mark.parametrize("typed", ["[1,2,0]", "[1, 2, 0]", "[1.0,2.0, 0]", "[1,2]", "[ 1,2 ]"])
def test_a_point_with_one_reading_is_taken(tmp_path, typed):
    model = platefem.load(written(tmp_path / "m.toml", MODEL.replace("[2, 2]", typed)))
    assert model.probes[0].at[:2] == (1, 2)


def test_options_with_a_decimal_comma_and_capitals(tmp_path):
    path = str(written(tmp_path / "m.toml", MODEL))
    typed = ["--mesh-size", "0,5", "--theory", "THIN", "--cells", "Quad", "--json"]
    found = json.loads(CliRunner().invoke(app, ["run", path, *typed]).stdout)
    assert found["unknowns"] == 6 * 9 * 9


HUGE = 200_000_000


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (MSH.replace("$Nodes\n4", f"$Nodes\n{HUGE}"), "announces 200,000,000"),
        (MSH4.replace("1 3 1 3", f"1 {HUGE} 1 {HUGE}"), "announces 200,000,000"),
        (MSH4.replace("2 1 0 3", f"2 1 0 {HUGE}"), "announces 200,000,000"),
        (
            b"$MeshFormat\n4.1 1 8\n\1\0\0\0\n$EndMeshFormat\n$Nodes\n"
            + struct.pack("<4Q", 1, HUGE, 1, HUGE)
            + b"\n$EndNodes\n$Elements\n$EndElements\n",
            "announces 200,000,000",
        ),
        (MSH.replace("$Elements\n2", "$Elements\n1"), "1 more than it announces"),
        (MSH4.replace("1 1 2 3\n", "1 1 2 3\n2 3 2 1\n"), "1 more than it announces"),
        (MSH.replace("4 0 2 0", "4 0 2 0,5"), "write 0.5 for 0,5"),
    ],
    ids=range(7),
)
def test_a_mesh_that_gmsh_would_misread(tmp_path, content, cause):
    with pytest.raises(ModelError, match=cause):
        read_mesh(written(tmp_path / "m.msh", content))


def stated_limit(row):
    page = (Path(__file__).parents[1] / "docs" / "files.md").read_text("utf-8")
    return int(re.search(rf"^\| {re.escape(row)}.*\| (\d+) MB \|$", page, re.MULTILINE)[1])


@pytest.mark.parametrize(
    ("row", "name", "read"),
    [
        ("Model", "m.toml", model_file.load),
        ("SAP2000 file", "m.s2k", reader.read_tables),
        ("`.msh`", "m.msh", read_mesh),
        ("`.geo`", "m.geo", lambda path: read_mesh(path, allow_geo=True)),
    ],
)
def test_a_file_over_its_stated_limit(tmp_path, row, name, read):
    with (tmp_path / name).open("wb") as file:
        file.truncate(stated_limit(row) * 2**20 + 1)
    with pytest.raises(ModelError, match=f"larger than the limit of {stated_limit(row)} MB"):
        read(tmp_path / name)


def test_a_small_workbook_that_unpacks_to_a_huge_one(tmp_path):
    limit = stated_limit("Workbook")
    with zipfile.ZipFile(tmp_path / "m.xlsx", "w") as archive:
        archive.writestr("xl/workbook.xml", "")
        archive.infolist()[0].file_size = limit * 2**20 + 1
    with pytest.raises(ModelError, match=f"unpacks to more than the limit of {limit} MB"):
        workbook.workbook_tables((tmp_path / "m.xlsx").read_bytes())


@pytest.fixture
def marking(tmp_path):
    """A line of script that leaves a file, and that file."""
    marker = tmp_path / "ran"
    return f'Printf("ran") > "{marker.as_posix()}";\n', marker


@pytest.mark.parametrize(
    "command",
    [
        "run",
        "mesh",
        "converge",
        "design",
        "export --to s2k",
        "sweep --mesh-size 1,2 --workers 0",
    ],
)
def test_no_command_runs_a_script_unasked(tmp_path, marking, command):
    written(tmp_path / "s.geo", marking[0] + GEO)
    path = written(tmp_path / "m.toml", SHELL.format("s.geo"))
    done = CliRunner().invoke(app, [*command.split(), str(path)])
    assert "--allow-geo" in done.stderr
    assert not marking[1].exists()


def test_a_script_runs_only_under_its_own_name_and_when_allowed(tmp_path, marking):
    line, marker = marking
    for name in ("m.msh.opt", "m.opt", "m.geo.opt"):
        written(tmp_path / name, line)
    with pytest.raises(ModelError, match="not a Gmsh mesh"):
        read_mesh(written(tmp_path / "m.msh", line + GEO), allow_geo=True)
    assert len(read_mesh(written(tmp_path / "m.msh", MSH + line)).cells) == 2
    read_mesh(written(tmp_path / "m.geo", GEO), allow_geo=True)
    written(tmp_path / "m.geo", line + GEO)
    model = platefem.load(written(tmp_path / "m.toml", SHELL.format("m.geo")))
    with pytest.raises(ModelError, match="allow_geo=True"):
        platefem.analyse(model)
    assert not marker.exists()
    platefem.mesh_model(model, allow_geo=True)
    assert marker.exists()


def test_a_decimal_comma_in_a_list_of_sizes_is_refused():
    done = CliRunner().invoke(app, ["sweep", "any.toml", "--mesh-size", "0.5,0,25"])
    assert done.exit_code == 2
    assert "write 0.25" in done.output


def test_hand_rules_take_any_letter_case_and_units():
    floor = str(Path(__file__).parents[1] / "examples/de-paoli.toml")
    typed = ["--spans", "AXIS", "--fixed-end", "Span", "--thickness-step", "1,5 cm", "--json"]
    rules = json.loads(CliRunner().invoke(app, ["hand", floor, *typed]).stdout)["rules"]
    assert (rules["spans"], rules["fixed_end"]) == ("axis", "span")
    assert rules["thickness_step"] == pytest.approx(0.015)
