"""Exact shears pass `verify` at the corners of thin plates and of their cells; wrong ones fail."""

import pytest
from sap_builders import s2k
from test_verify import NU, PRESSURE, SHELL, THICKNESS, E, navier, plate, row

from platefem import Model, verify

BUDGET = {"max_unknowns": 8000}


def sap_shears(folder, factor, degrees=0):
    model, points, areas = plate(folder, 4, degrees)
    exact = {joint: navier(*points[joint][:2], degrees)[1][3:] for joint in areas["A0_0"]}
    rows = [
        row(SHELL[3:], [factor * v for v in own], Area="A0_0", AreaElem=1, Joint=joint)
        for joint, own in exact.items()
    ]
    return model, s2k(folder / "out.s2k", {"ELEMENT FORCES - AREA SHELLS": rows})


@pytest.mark.parametrize(("converge", "degrees"), [(False, 0), (True, 30)])
def test_naviers_shears_pass_in_the_corner_cell(tmp_path, converge, degrees):
    found = verify(*sap_shears(tmp_path, 1, degrees), converge=converge, **BUDGET)
    assert (found.passed, len(found.comparisons)) == (True, 8)
    assert any("pass by their limits" in own for own in found.warnings) != converge


@pytest.mark.parametrize("factor", [-1, 1.15])
def test_wrong_shears_still_fail(tmp_path, factor):
    found = verify(*sap_shears(tmp_path, factor), **BUDGET)
    assert [own.passed for own in found.comparisons if abs(own.theirs) > 1] == [False] * 4


def test_without_room_to_refine_a_shear_fails_with_the_reason(tmp_path):
    found = verify(*sap_shears(tmp_path, 1), max_unknowns=500)
    assert not found.passed
    assert "through the mesh alone" in found.warnings[0]


@pytest.mark.parametrize("cells", ["quad", "tri"])
def test_the_corner_of_a_simply_supported_slab_has_no_shear(tmp_path, cells):
    outline = [(0, 0), (4, 0), (4, 6), (0, 6)]
    model = Model(
        analysis={"theory": "thin", "cells": cells, "mesh_size": 0.5},
        materials={"C": {"E": E, "nu": NU}},
        slabs=[{"name": "S", "outline": outline, "thickness": THICKNESS, "material": "C"}],
        supports=[{"name": "E", "edge_of": "S", "type": "simple"}],
        cases={"A": {}},
        loads=[{"case": "A", "area": PRESSURE}],
    )
    rows = [f"{x},{y},0.0000,0.0000" for x, y in outline] + ["0,0,-4.0000,"]
    (tmp_path / "v.csv").write_text("\n".join(["x,y,vx,vy", *rows]))
    found = verify(model, tmp_path / "v.csv", max_unknowns=13_000)
    assert [own.theirs for own in found.comparisons if not own.passed] == [-4], found.comparisons
