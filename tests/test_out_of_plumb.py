"""The out of plumb of clause 11.3.3.4.1, against the statics of the storey forces."""

import math

import numpy as np
import pytest

import platefem as pf
from platefem.design.basis.forces import design_basis

CORNERS = np.array([[0, 0], [5, 0], [5, 4], [0, 4]])
MOMENT = 20 * 10 * (3 + 6 + 9 + 12)  # of 10 kN/m² on four floors, times their heights
FRAMES = math.sqrt((1 + 1 / 4) / 2)
ALONE, JOINED = FRAMES / 300, FRAMES / (100 * math.sqrt(12))


def building(wind=0, turn=0, has_beams=True, **changes):
    cos, sin = math.cos(math.radians(turn)), math.sin(math.radians(turn))
    corners = (CORNERS @ [[cos, sin], [-sin, cos]]).tolist()
    beam = {"b": 0.2, "h": 0.5, "material": "C"}
    tables = {
        "levels": {f"F{i}": 3 * i for i in range(5)},
        "analysis": {"mesh_size": 2.5},
        "materials": {"C": {"fck": "30 MPa"}},
        "slabs": [{"name": "L", "outline": corners, "thickness": 0.2, "material": "C"}],
        "beams": [{"name": "V", "path": [*corners, corners[0]]} | beam] * has_beams,
        "columns": [
            {"name": f"P{i}", "at": at, "diameter": 0.4, "material": "C"}
            for i, at in enumerate(corners)
        ],
        "cases": {"g": {"kind": "permanent"}, "w": {"kind": "wind"}},
        "loads": [{"case": "g", "area": 10}, {"case": "w", "area_force": [wind / 600, 0, 0]}],
        "combinations": {"U": {"g": 1.4, "w": 1.4 * bool(wind)}},
    }
    return pf.Model(**tables | changes | {"design": {"refine": False} | changes.get("design", {})})


def overturning(basis):
    """By the direction of each ultimate combination's horizontal load."""
    sway = (
        basis.forces.sway[name] for name in basis.families["ultimate"] if name in basis.forces.sway
    )
    found = {}
    for each in sway:
        found[round(each.direction)] = max(found.get(round(each.direction), 0), each.overturning)
    return found


@pytest.mark.parametrize(
    ("changes", "lean"), [({}, ALONE), ({"turn": 30}, ALONE), ({"has_beams": False}, 1 / 300)]
)
def test_without_wind_the_building_leans_to_each_side(changes, lean):
    basis = design_basis(building(**changes))
    sides = [changes.get("turn", 0) + 90 * quarter for quarter in range(4)]
    assert overturning(basis) == pytest.approx(dict.fromkeys(sides, 1.4 * lean * MOMENT), rel=1e-4)
    assert any(f"1/{1 / lean:.0f}" in line for line in basis.assumptions)
    assert not {*basis.families["rare"]} & {name for name in basis.forces.sway if "+" in name}


@pytest.mark.parametrize(
    ("wind", "expected", "words"),
    [
        (50, 50, "the wind acts alone"),
        (40, 40 + JOINED * MOMENT, "the two are added"),
        (3, ALONE * MOMENT, "the out of plumb acts alone"),
    ],
)
def test_the_lean_is_compared_with_the_wind(wind, expected, words):
    basis = design_basis(building(wind))
    found = overturning(basis)
    assert found[0] == pytest.approx(1.4 * expected, rel=1e-4)
    assert found[180] == pytest.approx(1.4 * ALONE * MOMENT, rel=1e-4)
    assert any(words in line for line in basis.assumptions)


def test_the_edition_of_2003_takes_only_the_greater():
    basis = design_basis(building(40, design={"code": "NBR 6118:2003"}))
    assert overturning(basis)[0] == pytest.approx(1.4 * 40)


def test_the_combinations_found_among_many_live_cases_lean_too():
    live = {f"q{i}": {"kind": "live"} for i in range(7)}
    loads = [{"case": f"q{i}", "point": 5, "at": [1 + i / 2, 2], "levels": "F4"} for i in range(7)]
    cases, loads = {"g": {"kind": "permanent"}} | live, [{"case": "g", "area": 10}, *loads]
    basis = design_basis(building(cases=cases, loads=loads, combinations={}))
    assert overturning(basis)[90] == pytest.approx(1.4 * ALONE * (MOMENT + 35 * 12), rel=1e-4)
    assert any("-" in name and name.endswith("+x") for name in basis.families["ultimate"])
    assert any("searched for" in warning for warning in basis.forces.warnings)


def test_where_it_cannot_be_applied_it_is_said():
    afloat = building(
        columns=[],
        supports=[
            {"name": f"S{i}", "edge_of": "L", "type": "simple", "level": f"F{i}"}
            for i in range(1, 5)
        ],
    )
    for basis in (
        design_basis(building(), "marcus"),
        design_basis(building(design={"out_of_plumb": False})),
        design_basis(afloat),
    ):
        assert "out of plumb" in basis.left_out
        assert basis.families["ultimate"] == ("U",)
