"""Export to SAP2000's text form and back, and the `export` command."""

from pathlib import Path

import numpy as np
import pytest
from export_models import OTHERS, PLATE, SAME_ELEMENTS, SIMPLE, building, frame, plate
from typer.testing import CliRunner

import platefem as pf
from platefem.cli import app
from platefem.formats.export import export
from platefem.formats.sap2000.model import read_sap2000
from platefem.formats.sap2000.tables.reader import read_tables

EXAMPLES = Path(__file__).parents[1] / "examples"


def round_trip_error(model, path):
    """The worst difference in a motion or in a reaction, over the largest of its kind."""
    export(model, path, allow_geo=True)
    ours, back = pf.analyse(model, allow_geo=True), read_sap2000(path).analyse()
    mesh, joints, worst = ours.mesh, back.meshed.joints.index, 0.0
    nodes = back.meshed.joint_node[[joints[str(n + 1)] for n in range(len(mesh.points))]]
    holds = ours.solution.structure.holds
    # Supports that share a joint have one reaction there, so they are compared as one.
    touches = np.zeros((len(ours.solution.reactions), len(mesh.points)), bool)
    touches[holds.support, holds.nodes] = True
    together = np.linalg.matrix_power(touches @ touches.T, len(touches))
    centres = np.array([*ours.solution.structure.supports.values()]) + mesh.origin
    points = np.array([*back.solution.structure.supports.values()]) + back.mesh.origin
    gaps = np.linalg.norm(points[:, None] - mesh.coordinates[holds.nodes], axis=2)
    theirs_in = together[:, holds.support[gaps.argmin(1)]]
    assert len(ours) == len(back)
    for own, other in zip(
        ours.solution.weights.values(), back.solution.weights.values(), strict=True
    ):
        reactions = (
            together @ _about(centres - mesh.origin, ours.solution.reactions @ own),
            theirs_in @ _about(points - mesh.origin, back.solution.reactions @ other),
        )
        for a, b in (ours.solution.motions @ own, back.solution.motions[nodes] @ other), reactions:
            worst = max(worst, abs(a - b).max() / abs(a).max())
    return worst


def _about(arms, forces):
    return np.hstack([forces[:, :3], forces[:, 3:] + np.cross(arms, forces[:, :3])])


def exported(model, folder):
    export(model, folder / "model.s2k")
    return read_tables(folder / "model.s2k")


@pytest.mark.parametrize("name", SAME_ELEMENTS | OTHERS)
def test_round_trip(tmp_path, name):
    assert round_trip_error((SAME_ELEMENTS | OTHERS)[name](), tmp_path / "model.s2k") < 1e-6


@pytest.mark.parametrize("name", ["office-floor", "barrel-vault"])
def test_round_trip_of_an_example(tmp_path, name):
    model = pf.load(EXAMPLES / f"{name}.toml")
    model = model.replace(analysis=model.analysis.replace(mesh_size=2.0))
    assert round_trip_error(model, tmp_path / "model.s2k") < 1e-6


@pytest.mark.parametrize("mass", [None, {"g": 1, "q": 0.3}])
def test_modes_come_back(tmp_path, mass):
    # Beside a hinge, platefem and SAP2000 share a bar's load between its ends differently.
    model = building(modes=3, mass=mass)
    model = model.replace(beams=[model.beams[0].replace(releases={})])
    export(model, tmp_path / "model.s2k")
    back = read_sap2000(tmp_path / "model.s2k").analyse().modes.frequencies
    assert back == pytest.approx(pf.analyse(model).modes.frequencies, rel=1e-6)


def test_sections_are_those_that_were_drawn(tmp_path):
    sections = exported(frame(), tmp_path)["FRAME SECTION PROPERTIES 01 - GENERAL"]
    row = {name: index for index, name in enumerate(sections.text("SectionName"))}
    shapes = dict(zip(row, sections.text("Shape"), strict=True))
    assert shapes == {
        "post": "Rectangular",
        "down": "Rectangular",
        "rafter": "General",
        "tie": "Circle",
    }
    keys = ("t3", "t2", "I33", "AMod", "A2Mod", "A3Mod", "I3Mod", "I2Mod", "WMod")
    down = [sections.numbers(key, 0)[row["down"]] for key in keys]
    assert down == pytest.approx([0.4, 0.3, 0.0016, 0.9, 0.5, 0.3, 0.7, 0.4, 1.2])


def test_loads_are_written_as_an_engineer_would_give_them(tmp_path):
    tables = exported(plate(envelopes={"worst": ["U", "q"]}), tmp_path)
    patterns, loads = tables["LOAD PATTERN DEFINITIONS"], tables["AREA LOADS - UNIFORM"]
    assert patterns.text("DesignType") == ["Live", "Dead"]
    assert patterns.text("SelfWtMult") == ["0", "1"]
    assert {*zip(*map(loads.text, ("LoadPat", "Dir", "UnifLoad")), strict=True)} == {
        ("q", "Gravity", "3")
    }
    assert not len(tables["JOINT LOADS - FORCE"])
    assert tables["COMBINATION DEFINITIONS"].text("ComboType", "") == [
        "Linear Add",
        "",
        "Envelope",
        "",
    ]
    assert {*tables["GROUPS 1 - DEFINITIONS"].text("GroupName")} == {"L", "edge support", "PINS"}
    lines = (tmp_path / "model.s2k").read_bytes().split(b"\r\n")
    assert max(map(len, lines)) <= 240
    assert not any(b"\n" in line for line in lines)


def test_names_stay_text_and_apart(tmp_path):
    names = ['a" SelfWtMult="9', "ends _", "x=1", "Ação", "dead", "DEAD", "None", "b\u2028c", "1,5"]
    model = plate(
        PLATE | {"name": "None"}, [SIMPLE | {"edge_of": "None"}], title='"\nEND TABLE DATA'
    ).replace(
        cases={name: {} for name in names},
        combinations={},
        loads=[{"case": name, "area": size} for size, name in enumerate(names, 1)],
    )
    warnings = export(model, tmp_path / "model.s2k")
    back = read_sap2000(tmp_path / "model.s2k").analyse()
    assert list(back)[1:5] == names[1:5]
    assert [result.reaction[2] for result in back.values()] == pytest.approx(12 * np.arange(1, 10))
    assert sum("to suit SAP2000" in warning for warning in warnings) == 4


@pytest.mark.parametrize("suffix", [".s2k", ".py"])
def test_what_is_not_carried_is_said(tmp_path, suffix):
    warnings = " ".join(export(building(p_delta=True, element="mitc4"), tmp_path / f"a{suffix}"))
    assert "P-Delta is not exported" in warnings
    assert 'element "mitc4" is not exported' in warnings


def test_a_mechanism_leaves_no_file(tmp_path):
    with pytest.raises(pf.MechanismError):
        export(plate(supports=[{"name": "A", "at": [0, 0], "fix": ["uz"]}]), tmp_path / "a.s2k")
    assert not list(tmp_path.iterdir())


def run(*words):
    return CliRunner().invoke(app, ["export", *map(str, words)], catch_exceptions=False)


def test_the_command(tmp_path):
    pf.save(plate(), path := tmp_path / "floor.toml")
    assert run(path, "--to", "s2k", "--mesh-size", "50 cm").exit_code == 0
    assert len(read_tables(tmp_path / "floor.s2k")["CONNECTIVITY - AREA"]) == 48
    assert run(tmp_path / "floor.s2k", "--to", "opensees").exit_code == 0
    assert "ShellDKGQ" in (tmp_path / "floor.py").read_text()
    before = {file: file.read_bytes() for file in tmp_path.iterdir()}
    for words, cause in (
        ((path,), "say what to export to"),
        ((path, "--to", "etabs"), "expected s2k or opensees"),
        ((path, "--to", "s2k"), "name it with --out"),
        ((path, "--to", "s2k", "--out", path), "is the model itself"),
        ((tmp_path / "floor.s2k", "--out", tmp_path / "b.s2k"), "a SAP2000 model already"),
    ):
        refused = run(*words)
        assert refused.exit_code == 2
        assert cause in refused.stderr
    assert before == {file: file.read_bytes() for file in tmp_path.iterdir()}
