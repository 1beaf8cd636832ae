"""Frames and flat shells in space, modifiers, settlements and pressure, against theory."""

import numpy as np
import pytest
from builders import E, box, model
from pytest import approx

import platefem as pf

G = E / 2  # Poisson's ratio is zero here, so that a strip of shell is a beam
RIGID = {"A": 1e3, "Iy": 1e-3, "Iz": 1e-3, "J": 2e-3}  # bends and twists, but no more
EI = E * 1e-3


def solve(size=0.25, theory="thin", **tables):
    return pf.analyse(model(nu=0, analysis={"mesh_size": size, "theory": theory}, **tables))["q"]


def frame(name, *path, **keys):
    return {"name": name, "path": path} | (keys if "b" in keys else {"section": RIGID} | keys)


def shell(name, *outline, **keys):
    return {"name": name, "outline": outline, "thickness": 0.1} | keys


def clamp(name, *points):
    place = {"at": points[0]} if len(points) == 1 else {"path": points}
    return {"name": name, "type": "clamped"} | place


def motion(values):
    return np.array([values[key] for key in ("ux", "uy", "uz")])


def test_portal_frame_sways():
    result = solve(
        frames=[frame("F", (0, 0, 0), (0, 0, 4), (6, 0, 4), (6, 0, 0))],
        supports=[clamp("A", (0, 0, 0)), clamp("B", (6, 0, 0))],
        loads=[{"at": [0, 0, 4], "force": [10, 0, 0]}],
    )
    k = 4 / 6
    assert result.at([3, 0, 4])["ux"] == approx(640 / (12 * EI) * (3 * k + 2) / (6 * k + 1), 1e-5)
    assert result.reactions["A"]["my"] == approx(-20 * (3 * k + 1) / (6 * k + 1), rel=1e-5)


def test_cranked_cantilever_bends_and_twists():
    result = solve(
        frames=[frame("A", (0, 0, 2), (3, 0, 2)), frame("B", (3, 2, 2), (3, 0, 2))],
        supports=[clamp("S", (0, 0, 2))],
        loads=[{"at": [3, 2, 2], "point": 10}],
    )
    assert result.at([3, 2, 2])["uz"] == approx(-10 * (35 / (3 * EI) + 12 / (G * 2e-3)), rel=1e-6)
    assert abs(result.at([1, 0, 2])["t"]) == approx(20)
    assert result.extremes("frame")["A"][""]["m_min"] == approx(-30)


@pytest.mark.parametrize("angle", [0, 90])
def test_raking_cantilever_under_its_own_weight(angle):
    tip = np.array([2.0, 3, 6])
    result = solve(
        frames=[frame("F", (0, 0, 0), tip.tolist(), b=0.2, h=0.5, angle=angle)],
        supports=[clamp("S", (0, 0, 0))],
        cases={"q": {"self_weight": True}},
    )
    along = -2.5 * 6 / 7 * tip / 7
    across = [0, 0, -2.5] - along
    inertia = 0.1 * (0.2 if angle else 0.5) ** 2 / 12
    bent = across * (7**4 / (8 * E * inertia) + 49 / (2 * G * 0.1 / 1.2))
    assert motion(result.at(tip)) == approx(bent + along * 49 / (2 * E * 0.1))


def test_frames_that_cross_share_a_load():
    ends = [(0, 0, 1), (4, 0, 1), (2, -3, 1), (2, 3, 1)]
    result = solve(
        frames=[frame("X", *ends[:2]), frame("Y", *ends[2:])],
        supports=[clamp(f"S{index}", end) for index, end in enumerate(ends)],
        loads=[{"on": ["X"], "line": 10}],
    )
    shared = 10 * 4**4 / 384 / ((4**3 + 6**3) / 192)
    assert result.reactions["S2"]["fz"] == approx(shared / 2)


def test_hinged_tripod_carries_only_axial_forces():
    feet = [(3 * np.cos(a), 3 * np.sin(a), 0) for a in np.radians([10, 130, 250])]
    hinges = {"start": ["m", "mh"], "end": ["m", "mh", "t"]}
    result = solve(
        frames=[
            frame(f"F{i}", foot, (0, 0, 4), b=0.1, h=0.1, releases=hinges)
            for i, foot in enumerate(feet)
        ],
        supports=[clamp(f"S{i}", foot) for i, foot in enumerate(feet)],
        loads=[{"at": [0, 0, 4], "point": 120}],
    )
    assert result.beam("F1")["n"] == approx(-50)
    assert result.at([0, 0, 4])["uz"] == approx(-50 * 5 / (E * 0.01) * 5 / 4)


@pytest.mark.parametrize("carrier", ["beams", "slabs"])
def test_strut_props_a_floor_between_its_grid_lines(carrier):
    members = {
        "beams": {"name": "V", "path": [[0, 0], [4, 0]], "b": 0.2, "h": 0.4},
        "slabs": {"name": "L", "outline": box(0, -0.4, 4, 0.4), "thickness": 0.2},
    }
    hinged = {"start": ["m", "mh"], "end": ["m", "mh"]}
    result = solve(
        **{carrier: [members[carrier]]},
        frames=[frame("F", (3.1, 0, -2), (3.1, 0, 0), releases=hinged)],
        supports=[
            clamp("S", (3.1, 0, -2)),
            {"name": "A", "at": [0, 0], "fix": ["ux", "uy", "uz", "rx", "rz"]},
        ],
        loads=[{"at": [2, 0], "point": 31}],
    )
    assert result.beam("F")["n"] == approx(-20, rel=1e-5)


@pytest.mark.parametrize("slope", [0, 30, 90])
def test_cantilever_shell_under_pressure_in_any_plane(slope):
    x = np.array([0.6, 0.8, 0])
    y = np.cos(np.radians(slope)) * np.array([-0.8, 0.6, 0]) + [0, 0, np.sin(np.radians(slope))]
    corners = [(1 + u * x + v * y).tolist() for u, v in box(0, 0, 1, 3)]
    result = solve(
        0.125,
        shells=[shell("S", *corners)],
        supports=[clamp("A", *corners[:2])],
        loads=[{"on": ["S"], "pressure": 2}],
    )
    tip = -2 * 3**4 / (8 * E * 0.1**3 / 12) * np.cross(x, y)
    assert motion(result.at(1 + x / 2 + 3 * y)) == approx(tip, rel=0.002, abs=1e-9)
    middle = result.at(1 + x / 2 + 1.5 * y)
    assert middle["mxx"] + middle["myy"] == approx(-2 * 1.5**2 / 2, rel=0.01)


def test_folded_plate_spans_as_a_beam():
    left, ridge, right = (-1, 0), (0, 1), (1, 0)

    def plate(name, a, b):
        return shell(name, (0, *a), (20, *a), (20, *b), (0, *b))

    ends = [
        {"name": f"A{x}", "path": [(x, *p) for p in (left, ridge, right)], "fix": ["uy", "uz"]}
        for x in (0, 20)
    ]
    result = solve(
        shells=[plate("L", left, ridge), plate("R", right, ridge)],
        supports=ends,
        loads=[{"path": [(0, *ridge), (20, *ridge)], "line": 5}],
    )
    inertia = 2 * 0.1 * 2**0.5 * (1 + 0.1**2 / 2) / 12
    bent = 5 * 5 * 20**4 / (384 * E * inertia) + 5 * 400 / (8 * G * 0.1 * 2**0.5 / 1.2)
    assert result.at([10, *ridge])["uz"] == approx(-bent, rel=0.002)
    assert result.at([10, *left])["nxx"] == approx(250 * 0.5 / inertia * 0.1, rel=0.002)


def test_stair_between_two_floors_spans_with_its_landings():
    def landing(name, x, level):
        return {"name": name, "outline": box(x, 0, x + 1, 1.2), "thickness": 0.1, "levels": [level]}

    result = solve(
        levels={"ground": 0, "first": 3},
        slabs=[landing("low", 0, "ground"), landing("high", 5, "first")],
        shells=[shell("flight", (1, 0, 0), (5, 0, 3), (5, 1.2, 3), (1, 1.2, 0))],
        supports=[
            {"name": "A", "path": [[0, 0], [0, 1.2]], "type": "simple"},
            {"name": "B", "path": [[6, 0], [6, 1.2]], "type": "simple", "level": "first"},
        ],
        cases={"q": {"self_weight": True}},
    )
    end = 2.5 * 3.5
    assert result.reactions["B"]["fz"] == approx(1.2 * end)
    assert result.at([3, 0.6, 1.5])["myy"] == approx(3 * end - 2.5 * 2.5 - 6.25, rel=0.005)
    assert result.at([5, 0.6], on="high")["mxx"] == approx(end - 1.25, rel=0.005)


def test_square_tank_under_pressure_is_a_closed_ring():
    ring = [(0, 0), (4, 0), (4, 4), (0, 4), (0, 0)]
    result = solve(
        0.2,
        levels={"base": 0, "top": 1},
        walls=[{"name": "W", "path": ring, "thickness": 0.2, "base": "free"}],
        supports=[{"name": "A", "path": ring, "fix": ["uz"]}],
        loads=[{"on": ["W"], "pressure": -12}],  # the normal is to the right of the path: outward
    )
    middle = result.at([2, 0, 0.5])
    assert middle["nxx"] == approx(12 * 2, rel=0.005)
    assert middle["mxx"] == approx(-12 * 16 / 24, rel=1e-4)
    assert result.extremes("wall")["W"]["top"]["mxx_max"] == approx(12 * 16 / 12, rel=1e-4)


@pytest.mark.parametrize(
    ("modifiers", "stretch", "bend"),
    [
        ({"nyy": 0.5, "mxx": 0.1}, 2, 1),
        ({"nxx": 0.1, "myy": 0.25}, 1, 4),
        ({"membrane": 0.5, "bending": 0.5, "myy": 0.5}, 2, 4),
    ],
)
@pytest.mark.parametrize("kind", ["walls", "shells"])
def test_modifiers_of_an_upright_surface_have_x_level_and_y_climbing(
    kind, modifiers, stretch, bend
):
    members = {
        "walls": {"name": "W", "path": [(0, 0), (0, 1)], "thickness": 0.1, "base": "free"},
        "shells": shell("W", (0, 0, 0), (0, 0, 3), (0, 1, 3), (0, 1, 0)),
    }
    top = solve(
        levels={"base": 0, "top": 3},
        **{kind: [members[kind] | {"modifiers": modifiers}]},
        supports=[clamp("A", (0, 0, 0), (0, 1, 0))],
        loads=[{"path": [(0, 0, 3), (0, 1, 3)], "line_force": [1, 0, 100]}],
    ).at([0, 0.5, 3])
    assert top["uz"] == approx(stretch * 300 / (E * 0.1), rel=0.005)
    assert top["ux"] == approx(bend * 27 / (3 * E * 0.1**3 / 12), rel=1e-4)


@pytest.mark.parametrize("key", ["n", "v", "vh", "t", "m", "mh"])
def test_each_bar_modifier_softens_one_action(key):
    tip = solve(
        frames=[frame("F", (0, 0, 1), (2, 0, 1), b=0.3, h=0.3, modifiers={key: 0.5})],
        supports=[clamp("A", (0, 0, 1))],
        loads=[{"at": [2, 0, 1], "force": [1, 1, 1], "moment": [1, 0, 0]}],
    ).at([2, 0, 1])
    soft = dict.fromkeys(["n", "v", "vh", "t", "m", "mh"], 1) | {key: 2}
    bending, shear = 8 / (3 * E * 0.3**4 / 12), 2 / (G * 0.075)
    assert tip["ux"] == approx(soft["n"] * 2 / (E * 0.09))
    assert tip["uy"] == approx(soft["mh"] * bending + soft["vh"] * shear)
    assert tip["uz"] == approx(soft["m"] * bending + soft["v"] * shear)
    assert tip["rx"] == approx(soft["t"] * 2 / (G * 0.1406 * 0.3**4), rel=1e-3)


def test_settlement_of_a_propped_beam_combines_like_any_case():
    results = pf.analyse(
        model(
            frames=[frame("F", (0, 0, 1), (5, 0, 1))],
            supports=[clamp("A", (0, 0, 1)), {"name": "B", "at": [5, 0, 1], "fix": ["uz"]}],
            cases={"q": {}, "s": {}},
            loads=[
                {"on": ["F"], "line": 8},
                {"case": "s", "support": "B", "displacement": {"uz": "-10 mm"}},
            ],
            combinations={"both": {"q": 1, "s": 2}},
        )
    )
    pull = 3 * EI * 0.01 / 125
    assert results["s"].at([0, 0, 1])["m"] == approx(-5 * pull)
    assert results["q"].at([5, 0, 1])["uz"] == approx(0, abs=1e-15)
    assert results["both"].at([5, 0, 1])["uz"] == approx(-0.02)
    assert results["both"].reactions["B"]["fz"] == approx(3 * 40 / 8 - 2 * pull)
