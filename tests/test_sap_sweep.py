"""Sweeps of SAP2000 files, against the deflections of cantilevers and plates."""

import json

import pytest
from sap_builders import s2k
from test_sap_loads import DISTRIBUTED, EI, FIXED, WHOLE, E, beam, loaded, plate
from typer.testing import CliRunner

from platefem import ModelError, read_sap2000, sweep
from platefem.cli import app

SECTIONS = "FRAME SECTION PROPERTIES 01 - GENERAL"
MATERIALS = "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
CANTILEVER = beam() | loaded(DISTRIBUTED, WHOLE | {"Dir": "Gravity", "FOverLA": 5, "FOverLB": 5})
SLAB = plate({1: FIXED, 4: FIXED}) | loaded(
    "AREA LOADS - UNIFORM", {"Area": 1, "Dir": "Gravity", "UnifLoad": 5}
)


def sags(tmp_path, tables, vary):
    model = read_sap2000(s2k(tmp_path / "m.s2k", tables))
    return [-p.values[0].value for p in sweep(model, vary, only=["P/2/uz"], workers=0).points]


def test_a_load_in_every_field_that_matches(tmp_path):
    found = sags(tmp_path, CANTILEVER, {"frame loads - distributed.LoadPat:P.FOverL?": "2:6:4"})
    assert found == pytest.approx([q * 4**4 / (8 * EI) for q in (2, 6)])


def test_the_constants_of_a_section_follow_its_depth_and_g_follows_e(tmp_path):
    section = CANTILEVER[SECTIONS][0] | {"Shape": "Rectangular", "t3": 0.5, "t2": 0.2}
    vary = {f"{SECTIONS}.S.t3": [0.4, 0.6], f"{MATERIALS}.*.E1": [E / 2]}
    bending, shear = (5 * 4**4 / (8 * E / 2 * 0.2 / 12), 5 * 4**2 / (2 * E / 4.8 * 0.2 * 5 / 6))
    found = sags(tmp_path, CANTILEVER | {SECTIONS: [section]}, vary)
    assert found == pytest.approx([bending / h**3 + shear / h for h in (0.4, 0.6)])


def test_the_bending_thickness_follows_the_thickness(tmp_path):
    thin, thick = sags(tmp_path, SLAB, {"AREA SECTION PROPERTIES.T.Thickness": [0.1, 0.2]})
    assert thin / thick == pytest.approx(8)


def test_the_command_divides_in_a_worker_and_resumes(tmp_path):
    path = s2k(tmp_path / "m.s2k", SLAB)
    arguments = ["sweep", str(path), "--workers", "1", "--out", str(tmp_path / "out")]
    done = CliRunner().invoke(app, [*arguments, "--divide", "1,3", "--json"])
    assert {row["unknowns"] for row in json.loads(done.stdout)["rows"]} == {6 * 4, 6 * 16}
    done = CliRunner().invoke(app, [*arguments, "--divide", "3"])
    assert "1 of them from the journal" in done.stdout
    swept = sweep(read_sap2000(path), {"analysis.mesh_size": ["250 cm"]}, workers=0)
    assert (swept.points[0].unknowns, *swept.points[0].settings.values()) == (6 * 9, 2.5)


def test_a_field_that_nothing_reads_is_named_and_decimal_commas_are_kept(tmp_path):
    material = CANTILEVER[MATERIALS][0] | {"UnitWeight": "2,549"}
    tables = CANTILEVER | {
        SECTIONS: [CANTILEVER[SECTIONS][0] | {"S33": 1}],
        MATERIALS: [material, material | {"Material": "C", "Temp": 100}],
    }
    vary = {f"{SECTIONS}.S.S33": [1, 2], f"{SECTIONS}.S.I33": [1e-3, 2e-3]}
    vary[f"{MATERIALS}.Temp:100.UnitWeight"] = [2.5]
    swept = sweep(read_sap2000(s2k(tmp_path / "m.s2k", tables)), vary, workers=0)
    assert not swept.failed
    (idle,) = (text for text in swept.points[0].warnings if "changes no result" in text)
    assert "S.S33" in idle


@pytest.mark.parametrize(
    ("path", "words"),
    [
        ("slabs.L1.thickness", 'reads no table "SLABS"'),
        (f"{SECTIONS}.X.I33", 'no row has "X" as its sectionname'),
        (f"{SECTIONS}.S.I34", 'no field "I34"'),
        (f"{SECTIONS}.S.t3", "t3 does not settle the section"),
        (f"{SECTIONS}.I33", "write TABLE.ROW.FIELD"),
        ("analysis.theory", "has only divide"),
    ],
)
def test_a_path_that_would_change_nothing_is_refused(tmp_path, path, words):
    with pytest.raises(ModelError, match=words):
        sags(tmp_path, CANTILEVER | {SECTIONS: [CANTILEVER[SECTIONS][0] | {"t3": 1}]}, {path: [2]})
