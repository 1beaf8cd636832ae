"""Cuts against statics."""

import numpy as np
import pytest
import shapely
from pytest import approx

import platefem as pf
from platefem.analysis.cuts.resultant import CutWarning

pytestmark = pytest.mark.filterwarnings("error::platefem.analysis.cuts.resultant.CutWarning")
SQUARE = [(-3, -3), (3, -3), (3, 3), (-3, 3)]
PATCH = [(0.6, -2), (2.2, -2), (2.2, -0.7), (0.6, -0.7)]
LINE, POINT = [(-1, 2.5), (2.5, 1.2)], (1.3, 0.4)
LOADS = [
    {"area": 10},
    {"area": 4, "outline": PATCH},
    {"line": 7, "path": LINE},
    {"point": 50, "at": POINT},
]
CUTS = [
    [(0.2, -3), (0.2, 3)],
    [(0.5, -3), (0.5, 0), (0.5, 3)],
    [(0.6, -4), (0.6, 4)],
    [(1.29, -3), (1.29, 3)],
    [(1.31, -3), (1.31, 3)],
    [(-1, -3), (3, 3)],
    [(3, -1), (-3, 2.9)],
]


def solve(loads=LOADS, head="point", analysis=None, **tables):
    tables = {
        "materials": {"C": {"fck": "30 MPa"}},
        "slabs": [{"name": "L", "outline": SQUARE, "thickness": 0.25, "material": "C"}],
        "columns": [
            {"name": "P", "at": (0, 0), "bx": 0.4, "by": 0.4, "material": "C", "head": head}
            | ({} if "levels" in tables else {"below": 3})
        ],
        "cases": {"g": {}},
        "loads": [{"case": "g"} | load for load in loads],
    } | tables
    return pf.analyse(pf.Model(analysis={"mesh_size": 1} | (analysis or {}), **tables))


def statics(path, area=10):
    """v and m of LOADS on the cantilever to the right of a straight path."""
    start, end = np.array([path[0], path[-1]], float)
    along = (end - start) / np.linalg.norm(end - start)
    normal = np.array([along[1], -along[0]])
    a, b = start - 20 * along, start + 20 * along
    right = shapely.Polygon([a, b, b + 20 * normal, a + 20 * normal])
    slab, patch = (right & shapely.Polygon(outline) for outline in (SQUARE, PATCH))
    line, point = right & shapely.LineString(LINE), right & shapely.Point(POINT)
    parts = [
        (area * slab.area, slab),
        (4 * patch.area, patch),
        (7 * line.length, line),
        (50, point),
    ]
    parts = [(f, (shape.centroid.coords[0] - start) @ normal) for f, shape in parts if shape]
    return sum(f for f, _ in parts), -sum(f * arm for f, arm in parts)


def check(result, cuts=CUTS, factor=1, area=10, **where):
    for path in cuts:
        cut = result.cut(path, **where)
        expected = factor * np.array(statics(path, area))
        assert (cut["v"], cut["m"]) == approx(tuple(expected), rel=1e-5), path


@pytest.mark.parametrize("head", ["point", "rigid"])
@pytest.mark.parametrize("theory", ["thin", "thick"])
@pytest.mark.parametrize("shape", ["quad", "tri"])
def test_a_cut_from_edge_to_edge_matches_statics_on_a_coarse_mesh(head, theory, shape):
    result = solve(head=head, analysis={"theory": theory, "cells": shape})["g"]
    check(result, [*CUTS, [(0.1, -3), (0.1, 3)], [(-2.8, -3), (3, 2.9)], [(-0.1, 3), (-0.1, -3)]])
    forth, back = result.cut([(0.1, -3), (0.1, 3)]), result.cut([(0.1, 3), (0.1, -3)])
    assert (back["v"], back["m"], back["length"]) == approx((-forth["v"], forth["m"], 6), rel=1e-5)


@pytest.mark.parametrize("element", ["morley", "argyris"])
def test_kirchhoff_triangles_match_statics(element):
    posts = [(0, 0), (-2, -2.5), (-2.5, 0)]
    supports = [{"name": f"S{i}", "at": at, "fix": ["uz"]} for i, at in enumerate(posts)]
    analysis = {"element": element, "theory": "thin"}
    check(solve(analysis=analysis, columns=[], supports=supports)["g"], CUTS[:6])


def test_a_wall_end_just_behind_the_cut():
    wall = {"name": "W", "thickness": 0.2, "material": "C"}
    walls = [wall | {"path": [(-2, -1), (-2, 0), (0.1, 0)]}]
    check(solve(columns=[], walls=walls, levels={"base": 0, "L1": 3})["g"], CUTS[:6])


def test_each_repeated_floor_has_its_own_loads_and_weight_in_a_p_delta_combination():
    slab = {"name": "L", "outline": SQUARE, "thickness": 0.25, "material": "C"}
    results = solve(
        [load | {"levels": ["L1"]} for load in LOADS],
        "rigid",
        {"p_delta": True},
        levels={"base": 0, "L1": 3, "L2": 6},
        slabs=[slab | {"levels": ["L1", "L2"]}],
        cases={"g": {"self_weight": True}},
        combinations={"U": {"g": 1.4}},
    )
    check(results["U"], factor=1.4, area=16.25, level="L1")
    assert results["U"].cut([(0.4, -3), (0.4, 3)], level="L2")["v"] == approx(
        1.4 * 6.25 * 6 * 2.6, rel=1e-5
    )


def test_the_normal_force_balances_a_pull():
    result = solve([{"force": [30, 8, 0], "at": POINT}], analysis={"cells": "tri"})["g"]
    assert result.cut([(1.2, -3), (1.2, 3)])["n"] == approx(30)
    assert result.cut([(1.4, -3), (1.4, 3)])["n"] == approx(0, abs=1e-6)


@pytest.mark.parametrize("head", ["point", "rigid"])
@pytest.mark.parametrize("half", [0.2, 0.55])
def test_a_loop_round_a_column_carries_the_load_outside_it(head, half):
    loop = half * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1), (-1, -1)])
    with pytest.warns(CutWarning, match="its n, m and t"):
        cut = solve(LOADS[:1], head)["g"].cut(loop)
    assert cut["v"] == approx(10 * (36 - 4 * half**2), rel=1e-5)


@pytest.mark.parametrize("x", [0, 0.9, 1.5])
def test_beside_beams_the_slab_has_only_its_share(x):
    beam = {"b": 0.2, "h": 0.6, "material": "C"}
    result = solve(
        LOADS[:1],
        analysis={"mesh_size": 0.25},
        columns=[],
        beams=[beam | {"name": f"V{y}", "path": [(-3, y), (3, y)]} for y in (-3, 3)],
        supports=[
            {"name": f"S{x}", "path": [(x, -3), (x, 3)], "type": "simple-soft"} for x in (-3, 3)
        ],
    )["g"]
    cut, bar = result.cut([(x, -3), (x, 3)]), result.at((x, 3), on="V3")
    assert cut["m"] + 2 * bar["m"] == approx(30 * (9 - x * x), rel=0.002)
    assert cut["v"] + 2 * bar["v"] == approx(-60 * x, abs=0.2)


@pytest.mark.parametrize("x", [0, 1, 1.1, 1.2])
def test_the_reactions_of_a_line_support_are_spread_along_it(x):
    edges = [{"name": "S", "path": [*SQUARE, SQUARE[0]], "type": "simple"}]
    analysis = {"mesh_size": 0.25, "theory": "thin"}
    cut = solve(LOADS[:1], analysis=analysis, columns=[], supports=edges)["g"].cut(
        [(x, -3), (x, 3)]
    )
    # Navier's series, with ν = 0.2; v includes the edge forces that stand for the twisting moment.
    i, j = np.meshgrid(*[np.arange(1, 400, 2) * np.pi / 6] * 2)
    w = 16 * 10 / 36 / (i * j * (i**2 + j**2) ** 2) * 2 / j
    assert cut["m"] == approx((w * (i**2 + 0.2 * j**2) * np.sin(i * (x + 3))).sum(), rel=0.005)
    v = (w * i * (i**2 + 0.2 * j**2) * np.cos(i * (x + 3))).sum()
    assert cut["v"] == approx(v, rel=0.01, abs=1e-3)


def test_a_partial_cut_warns_only_near_a_concentrated_force():
    result = solve(LOADS[:1], analysis={"mesh_size": 0.25})["g"]
    with pytest.warns(CutWarning, match=r"at \(0, 0\), so its n, v, m and t") as caught:
        result.cut([(0.5, -1), (0.5, 1)])
    assert caught[0].filename == __file__
    assert result.cut([(1.5, 0), (1.5, 3)])["m"] == approx(-30 * 1.5**2 / 2, rel=0.01)
