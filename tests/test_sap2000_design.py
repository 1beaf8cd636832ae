"""A SAP2000 file is designed as the model that stands for it."""

import json
from pathlib import Path

import pytest
from typer.testing import CliRunner

from platefem import Model, ModelError, analyse, design_model, read_sap2000
from platefem.cli import app
from platefem.formats.export import export
from platefem.formats.sap2000.building import convert
from platefem.formats.sap2000.building.convert import equivalent_model

PORTAL = (Path(__file__).parents[1] / "examples" / "portal-slab.s2k").read_text()
STRENGTH = "   Material=C30   Fc=30000   LtWtConc=No\n"
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
COMMON = {
    "materials": {"C": {"fck": "30 MPa"}},
    "analysis": {"mesh_size": 0.4},
    "cases": {"G": {"kind": "permanent", "self_weight": True}, "Q": {"kind": "live"}},
}
SLAB = {"name": "L", "outline": SQUARE, "thickness": 0.15, "material": "C"}


def portal(folder, *changes, **tables):
    text = PORTAL
    for old, new in changes:
        assert old in text
        text = text.replace(old, new)
    added = "".join(f'TABLE:  "{name}"\n   {rows}\n \n' for name, rows in tables.items())
    path = folder / "portal.s2k"
    path.write_text(text.replace("END TABLE DATA", added + "END TABLE DATA"))
    return read_sap2000(path)


def round_trip(folder, **keys):
    model = Model(**COMMON | keys)
    export(model, folder / "model.s2k", "s2k")
    return model, equivalent_model(read_sap2000(folder / "model.s2k"))


def columns(**keys):
    return [
        {"name": f"P{n}", "at": at, "bx": 0.25, "by": 0.4, "material": "C", **keys}
        for n, at in enumerate(SQUARE)
    ]


def test_the_portal_is_read_as_its_members(tmp_path):
    model = equivalent_model(portal(tmp_path)).model
    (slab,) = model.slabs
    assert (slab.region().area, slab.thickness, len(slab.outline)) == (24, 0.15, 4)
    assert {(beam.b, beam.h, beam.align) for beam in model.beams} == {(0.2, 0.5, "centroid")}
    assert len(model.beams) == 4
    assert [(column.bx, column.base) for column in model.columns] == [(0.3, "fixed")] * 4
    assert model.materials["C30"].fck == 30_000
    assert [case.kind for case in model.cases.values()] == ["permanent", "live"]
    assert dict(model.combinations["ULS"]) == {"DEAD": 1.35, "LIVE": 1.5}
    assert [load.area for load in model.loads] == [3]


def test_the_command_designs_a_file_with_a_given_strength(tmp_path):
    path = str(portal(tmp_path, (STRENGTH, "")).path)
    refused = CliRunner().invoke(app, ["design", path])
    assert refused.exit_code == 2
    assert 'material "C30": design needs its strength' in refused.stderr
    assert CliRunner().invoke(app, ["design", path, "--fck", "30"]).exit_code == 2
    done = CliRunner().invoke(app, ["design", path, "--fck", "35 MPa", "--json"])
    assert done.exit_code == 0
    document = json.loads(done.stdout)
    assert 'material "C30" takes the given fck of 35 MPa' in document["assumptions"]
    assert {"slab bending steel", "bending", "biaxial bending"} <= {
        check["rule"] for check in document["checks"]
    }


def test_an_exported_floor_gets_the_steel_of_its_model(tmp_path):
    beams = [
        {"name": f"V{n}", "path": [SQUARE[n - 1], at], "b": 0.2, "h": 0.45, "material": "C"}
        | {"align": "top", "torsion": 0.15}
        for n, at in enumerate(SQUARE)
    ]
    loads = [{"case": "Q", "area": 5}, {"case": "G", "line": 6, "path": SQUARE[:3]}]
    held = columns(below=3, above=3)
    model, _ = round_trip(tmp_path, slabs=[SLAB], beams=beams, columns=held, loads=loads)
    own, read = design_model(model), design_model(read_sap2000(tmp_path / "model.s2k"))
    for kind in ("slab", "beam", "column"):
        expected, found = (
            sum(bars.mass for _, bars in design.schedule.groups if bars.kind == kind)
            for design in (own, read)
        )
        assert found == pytest.approx(expected, rel=0.02)
    assert any("the model and the file differ by" in each for each in read.basis.assumptions)


BUILDINGS = {
    "storeys with a wall": {
        "levels": {"base": 0, "first": 3, "roof": 6},
        "analysis": {"mesh_size": 0.4, "diaphragms": True},
        "slabs": [SLAB | {"openings": [[[1, 1], [2, 1], [2, 2], [1, 2]]]}],
        "columns": columns(angle=30, base="pinned", sections=[{"from": "first", "by": 0.3}])[2:],
        "walls": [
            {"name": "W", "path": [[4, 0], [0, 0]], "thickness": 0.2, "material": "C"}
            | {"openings": [{"along": [1, 2], "height": 2}]}
        ],
        "loads": [
            {"case": "Q", "area": 4, "outline": [[2, 0], [4, 0], [4, 4], [2, 4]]},
            {"case": "Q", "force": [10, 5, 0], "at": [4, 2], "levels": ["roof"]},
            {"case": "G", "pressure": 1, "on": ["W"]},
        ],
    },
    "a thin panel on its edges": {
        "analysis": {"mesh_size": 0.4, "theory": "thin"},
        "slabs": [SLAB | {"modifiers": {"mxx": 0.5}}],
        "supports": [{"name": "edge", "edge_of": "L", "type": "simple"}],
        "loads": [{"case": "Q", "area": 4}],
    },
    "a skew panel": {
        "slabs": [SLAB | {"outline": [[0, 0], [4, 1], [3, 5], [-1, 4]]}],
        "supports": [{"name": "edge", "edge_of": "L", "type": "simple", "fix": ["ux", "uy"]}],
        "loads": [{"case": "Q", "area": 1e-6}],
    },
    "a clamped disc far from the origin": {
        "slabs": [SLAB | {"outline": None, "circle": {"centre": [1000, 500], "radius": 3}}],
        "supports": [{"name": "edge", "edge_of": "L", "type": "clamped"}],
        "loads": [{"case": "Q", "area": 4}],
    },
    "a hinged beam and a strut": {
        "levels": {"base": 0, "top": 3},
        "columns": columns(angle=110)[:2],
        "beams": [
            {"name": "V", "path": [[4, 0], [0, 0]], "b": 0.2, "h": 0.4, "material": "C"}
            | {"releases": ["start"], "modifiers": {"m": 0.4}}
        ],
        "frames": [
            {"name": "S", "path": [[2, 0, 3], [2, 3, 0]], "b": 0.1, "h": 0.2, "material": "C"}
            | {"angle": 25}
        ],
        "supports": [
            {"name": "foot", "at": [2, 3, 0], "fix": ["ux", "uy"], "springs": {"uz": 900}}
        ],
        "loads": [{"case": "Q", "line_force": [1, 3, -8], "path": [[1, 0], [4, 0]]}],
    },
}


@pytest.mark.parametrize("name", BUILDINGS)
def test_an_exported_structure_comes_back_whole(tmp_path, name):
    model, read = round_trip(tmp_path, **BUILDINGS[name])
    assert not read.warnings
    assert [own.noun for own in read.model.members] == [own.noun for own in model.members]
    expected, found = analyse(model), analyse(read.model)
    for case in model.cases:
        assert found[case].reaction == pytest.approx(expected[case].reaction, abs=1e-3)
        ours, theirs = (abs(own[case].displacements[:, :3]).max() for own in (found, expected))
        assert ours == pytest.approx(theirs, rel=0.03)


def test_a_scaled_weight_and_a_varying_load_keep_their_totals(tmp_path):
    row = "Frame=1 LoadPat=LIVE CoordSys=GLOBAL Dir=X RelDistA=0 RelDistB=1 FOverLA=0 FOverLB=8"
    sap = portal(tmp_path, ("SelfWtMult=1", "SelfWtMult=1.2"), **{"FRAME LOADS - DISTRIBUTED": row})
    results = analyse(equivalent_model(sap).model)
    weight = 25 * (24 * 0.15 + 20 * 0.1 + 12 * 0.09)
    assert results["DEAD"].applied[2] == pytest.approx(-1.2 * weight)
    assert results["LIVE"].applied == pytest.approx([12, 0, -72])


def test_springs_under_areas_become_a_bed(tmp_path):
    rows = "\n".join(f"Area={n} Type=Simple Stiffness=5000 Face=Bottom Dir=3" for n in range(1, 25))
    read = equivalent_model(portal(tmp_path, **{"AREA SPRING ASSIGNMENTS": rows}))
    (bed,) = read.model.supports
    assert (bed.under, bed.springs, read.warnings) == ("SLAB", {"uz": 5000}, ())


def test_an_exported_ribbed_slab_is_not_taken_for_a_solid_one(tmp_path):
    ribs = {"system": "waffle", "spacing": 0.6, "rib_width": 0.1, "topping": 0.05}
    model = round_trip(tmp_path, slabs=[SLAB | {"section": ribs}], columns=columns(below=3))[
        1
    ].model
    assert [model.materials[slab.material].fck for slab in model.slabs] == [None]


def test_a_membrane_slab_carries_the_load_that_went_to_its_frames(tmp_path):
    changes = [("Shell-Thick", "Membrane"), ("LOADS - UNIFORM", "LOADS - UNIFORM TO FRAME")]
    sap = portal(tmp_path, *changes, ("UnifLoad=3", 'UnifLoad=3 DistType="Two way"'))
    read = equivalent_model(sap)
    assert [load.area for load in read.model.loads] == [3]
    assert not read.model.slabs[0].modifiers.model_dump(exclude_defaults=True)
    assert sum("taken as whole shells" in each for each in read.assumptions) == 1
    assert sum("act on these areas instead" in each for each in read.assumptions) == 1


def test_what_is_not_designed_for_is_listed(tmp_path):
    heat = {"FRAME LOADS - TEMPERATURE": "Frame=5 LoadPat=LIVE Type=Temperature Temp=20"}
    quake = ("   Case=LIVE   Type", "   Case=RS   Type=LinRespSpec\n   Case=LIVE   Type")
    left_out = equivalent_model(portal(tmp_path, quake, **heat)).left_out
    assert left_out["imposed deformations"].endswith('"LIVE"')
    assert left_out["cases of the file"].endswith('"RS"')


@pytest.mark.parametrize(
    ("changes", "tables", "message"),
    [
        ([(STRENGTH, ""), ("Type=Concrete", "Type=Steel")], {}, "nothing to design"),
        ([("LtWtConc=No", "LtWtConc=Yes")], {}, "lightweight"),
        ([], {"FRAME RELEASE ASSIGNMENTS 1 - GENERAL": "Frame=5 V2I=Yes"}, 'frame "5".*shear'),
        (
            [],
            {
                "CONSTRAINT DEFINITIONS - EQUAL": "Name=E UZ=Yes",
                "JOINT CONSTRAINT ASSIGNMENTS": "Joint=4 Constraint=E\n Joint=18 Constraint=E",
            },
            'joints "4", "18": design takes no constraint',
        ),
    ],
)
def test_what_a_model_cannot_hold_is_refused(tmp_path, changes, tables, message):
    with pytest.raises(ModelError, match=message):
        equivalent_model(portal(tmp_path, *changes, **tables))


def test_a_model_unlike_its_file_is_warned_of_or_refused(tmp_path, monkeypatch):
    sap, solve = portal(tmp_path), convert.analyse

    def with_material(**keys):
        def solved(model):
            return solve(model.replace(materials={"C30": model.materials["C30"].replace(**keys)}))

        monkeypatch.setattr(convert, "analyse", solved)
        return equivalent_model(sap)

    (warning,) = with_material(E=30e6 / 1.1).warnings
    assert "10.0 % in displacements" in warning
    with pytest.raises(ModelError, match=r"100\.0 % in displacements, which is too much"):
        with_material(E=15e6)
    with pytest.raises(ModelError, match="in total reaction, which is too much"):
        with_material(unit_weight=24.5)
