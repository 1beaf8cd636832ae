"""A design must not pass beyond the code's limits on sway, slenderness, solid zones and sag."""

import math

import pytest
from pytest import approx

from platefem import Model, design_model

CORNERS = [(0, 0), (5, 0), (5, 4), (0, 4)]
WAFFLE = {"system": "waffle", "spacing": 0.6, "rib_width": 0.1, "topping": 0.05}
CASES = {"g": {"kind": "permanent"}, "q": {"kind": "live"}}
MATERIALS = {"C": {"fck": "25 MPa"}, "weak": {"fck": "15 MPa"}}


def checks(design, rule):
    return [check for check in design.checks if check.rule == rule]


def failed(design):
    return {check.rule for check in design.failures}


def flat_slab(slab=None, column=None, overhang=2, **tables):
    low, x, y = -overhang, 5 + overhang, 4 + overhang
    outline = [(low, low), (x, low), (x, y), (low, y)]
    size = {"bx": 0.3, "by": 0.4, "material": "C", "below": 3} | (column or {})
    return Model(
        materials=MATERIALS,
        analysis={"mesh_size": 1.0},
        slabs=[
            {"name": "L", "outline": outline, "thickness": 0.25, "material": "C"} | (slab or {})
        ],
        columns=[{"name": f"P{i}", "at": at} | size for i, at in enumerate(CORNERS)],
        cases={"g": CASES["g"]},
        loads=[{"case": "g", "area": 2}],
        **tables,
    )


def tower(load, wind=1.4):
    def cracked(factor):
        return {"material": "C", "modifiers": {"bending": factor}}

    column = {"bx": 0.25, "by": 0.4} | cracked(0.8)
    return Model(
        levels={f"F{i}": 3 * i for i in range(7)},
        analysis={"mesh_size": 2.0},
        materials=MATERIALS,
        slabs=[{"name": "L", "outline": CORNERS, "thickness": 0.12} | cracked(0.3)],
        beams=[
            {"name": f"V{i}", "path": [CORNERS[i - 1], at], "b": 0.2, "h": 0.6} | cracked(0.4)
            for i, at in enumerate(CORNERS)
        ],
        columns=[{"name": f"P{i}", "at": at} | column for i, at in enumerate(CORNERS)],
        cases={"g": CASES["g"], "w": {"kind": "wind"}},
        loads=[{"case": "g", "area": load}, {"case": "w", "force": [15, 0, 0], "at": [0, 2]}],
        combinations={"ULS": {"g": 1.4, "w": wind}},
    )


def test_beams_and_slabs_take_the_amplified_wind():
    plumb = {"out_of_plumb": False}  # which would take the wind's factor too
    design = design_model(tower(35).replace(design=plumb))
    gamma = design.basis.forces.sway["ULS"].gamma_z
    assert 1.1 < gamma < 1.3
    assert any("0.95 γz" in line for line in design.basis.assumptions)
    # Ten times the stiffness has the same first-order forces, and no amplification of its own.
    stiff = {"C": {"fck": "25 MPa", "E": "241.5 GPa"}}
    by_statics = design_model(tower(35, 1.4 * 0.95 * gamma).replace(materials=stiff, design=plumb))
    assert by_statics.basis.forces.sway["ULS"].gamma_z < 1.1
    for rule in ("shear strut", "slab bending within the ductility limit"):
        found, expected = ([c.demand for c in checks(d, rule)] for d in (design, by_statics))
        assert found and found == approx(expected, rel=1e-6)


@pytest.mark.parametrize("load", [100, 500])
def test_first_order_forces_fail_beyond_a_gamma_z_of_1_3(load):
    assert "global second order" in failed(design_model(tower(load)))


def test_a_waffle_slab_with_no_solid_zone_fails():
    design = design_model(flat_slab({"section": WAFFLE}))
    zone = checks(design, "solid zone to C'")[0]
    reach = 2 * zone.inputs["d [m]"]
    assert zone.demand == approx(0.12 + 1.4 * reach + math.pi * reach**2, rel=2e-3)
    assert zone.capacity == approx(0.12)
    assert not design.passed


def test_the_solid_zone_asked_for_reaches_a_free_edge_that_the_contour_runs_to():
    def designed(side):
        return design_model(flat_slab({"section": WAFFLE, "solid_at_columns": side}, overhang=1))

    assert "at least 2.00 m wide" in checks(designed(1.6), "solid zone to C'")[0].note
    assert not checks(designed(2.0), "solid zone to C'")


@pytest.mark.parametrize(
    ("column", "method"), [({}, "fem"), ({}, "grillage"), ({}, "bares"), ({"by": 1.2}, "fem")]
)
def test_a_slenderness_over_200_fails_even_where_the_column_is_not_designed(column, method):
    model = flat_slab(column={"bx": 0.2, "below": 14} | column, grillage={"columns": "points"})
    slenderness = checks(design_model(model, method), "slenderness")[0]
    assert slenderness.demand == approx(math.sqrt(12) * 14 / 0.2)
    assert not slenderness.holds


def test_columns_under_c20_fail_beside_a_sound_slab():
    design = design_model(flat_slab(column={"material": "weak"}))
    assert failed(design) == {"least concrete class"}


def test_the_piece_above_a_lone_floor_is_named():
    rules = {each.rule for each in design_model(flat_slab(column={"above": 3})).not_checked}
    assert "piece above the floor" in rules and "column" not in rules


@pytest.mark.parametrize("method", ["fem", "grillage", "bares"])
def test_the_live_load_deflection_of_a_beam(method):
    path, size = [(0, 0), (6, 0)], {"b": 0.2, "h": 0.5, "material": "C"}
    model = Model(
        materials=MATERIALS,
        beams=[{"name": "V", "path": path} | size],
        supports=[{"name": f"S{x}", "at": (x, 0), "fix": ["uz", "uy", "rx"]} for x in (0, 6)],
        cases=CASES | {"lift": {"kind": "live"}},
        loads=[
            {"case": case, "line": line, "path": path}
            for case, line in (("g", 15), ("q", 5), ("lift", -2))
        ],
    )
    (live,) = checks(design_model(model, method), "beam live-load deflection")
    gross, cracked = 0.2 * 0.5**3 / 12, 1e-8 * live.inputs["III [cm⁴]"]
    share = (1.5 * 300 * 25 ** (2 / 3) * gross / 0.25 / (20 * 6**2 / 8)) ** 3
    stiffness = 24.15e6 * (share * gross + (1 - share) * cracked)
    error = 4e-3 if method == "bares" else 2e-3  # a hand diagram is a polygon inside the parabola
    assert live.demand == approx(1000 * 5 * 5 * 6**4 / 384 / stiffness, rel=error)
    assert live.capacity == approx(6000 / 350)
