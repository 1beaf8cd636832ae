"""Members on springs at the default mesh, against Hetényi's solutions."""

import math

import numpy as np
import pytest
from pytest import approx

from platefem import Model, analyse

E, B, H = 3e7, 0.4, 0.5
EI = E * B * H**3 / 12
SLENDER = {"material": "C", "modifiers": {"v": 1e4, "vh": 1e4}}


def solved(**tables):
    loads = [{"case": "g"} | load for load in tables.pop("loads")]
    return analyse(Model(materials={"C": {"E": E}}, cases={"g": {}}, loads=loads, **tables))


def too_coarse(results):
    return [warning for warning in results.warnings if "characteristic length" in warning]


def on_soil(k, loads, kind="beams", end=(30, 0), **tables):
    path = [(0, 0, 0), (*end, 0)] if kind == "frames" else [(0, 0), end]
    member = {"name": "V", "path": path, "b": B, "h": H} | SLENDER
    soil = {"name": "soil", "path": path, "springs": {"uz": k}}
    twist = {"name": "end", "at": path[0], "springs": {"rx": 1e-1, "ry": 1e-1}}
    return solved(**{kind: [member]}, supports=[soil, twist], loads=loads, **tables)


@pytest.mark.parametrize("kind", ["beams", "frames"])
@pytest.mark.parametrize("k", [8e3, 4e4, 4e6])
def test_a_load_on_a_long_beam(kind, k):
    at = (9, 12, 0)[: 3 if kind == "frames" else 2]
    results = on_soil(k, [{"point": 100, "at": at}], kind, end=(18, 24))
    table, rate = results["g"].beam("V"), (k / (4 * EI)) ** 0.25
    x = rate * abs(table["s"] - 15)
    peak = 100 / (4 * rate)
    near = x < 2
    assert table["m"][near] == approx(
        (peak * np.exp(-x) * (np.cos(x) - np.sin(x)))[near], abs=3e-3 * peak
    )
    assert abs(table["v"][near]) == approx(abs(50 * np.exp(-x) * np.cos(x))[near], abs=0.15)
    assert not too_coarse(results)


def test_a_load_at_the_end():
    table, rate = on_soil(4e4, [{"point": 100, "at": (0, 0)}])["g"].beam("V"), (1e4 / EI) ** 0.25
    assert table["m"].min() == approx(-0.3224 * 100 / rate, rel=5e-3)
    assert (table["v"][0], table["v"][-1]) == approx((-100, 0), abs=1e-3)


def test_a_uniform_load_bends_nothing():
    table = on_soil(4e4, [{"line": 50, "on": "V"}])["g"].beam("V")
    assert table["uz"] == approx(-50 / 4e4, rel=2e-3)
    assert abs(table["m"]).max() < 0.15
    assert abs(table["v"]).max() < 0.1


@pytest.mark.parametrize("kind", ["frames", "columns"])
def test_a_pile_pushed_sideways_and_down(kind):
    path, k = [(0, 0, 0), (0, 0, 20)], 2e4
    pile = {"name": "P", "diameter": 0.5} | SLENDER
    pile |= {"path": path} if kind == "frames" else {"at": (0, 0), "base": "free"}
    soil = {"name": "soil", "path": path, "springs": {"ux": k, "uy": k, "uz": k, "rz": 10}}
    results = solved(
        **{kind: [pile]},
        levels={"tip": 0, "head": 20},
        supports=[soil],
        loads=[{"force": (0, 50, -400), "at": path[1]}],
    )
    table, rate = results["g"].beam("P"), (k / (4 * E * math.pi * 0.5**4 / 64)) ** 0.25
    assert np.hypot(table["m"], table["mh"]).max() == approx(0.3224 * 50 / rate, rel=5e-3)
    assert np.hypot(table["v"], table["vh"]).max() == approx(50)
    axial = math.sqrt(k / (E * math.pi * 0.25**2))
    assert table["n"] == approx(-400 * np.sinh(axial * table["s"]) / math.sinh(20 * axial), abs=0.1)


def test_bars_are_refined_whatever_the_mesh_size():
    results = on_soil(4e4, [{"point": 100, "at": (15, 0)}], analysis={"mesh_size": 3})
    assert results["g"].beam("V")["m"].max() == approx(25 / (1e4 / EI) ** 0.25, rel=3e-3)


def strip_on_soil(**analysis):
    outline = [(0, 0), (24, 0), (24, 6), (0, 6)]
    return analyse(
        Model(
            materials={"C": {"E": E, "nu": 0}},
            slabs=[{"name": "L", "outline": outline, "thickness": 0.25, "material": "C"}],
            supports=[{"name": "soil", "under": "L", "springs": {"uz": 5e4}}],
            cases={"g": {}},
            loads=[{"case": "g", "line": 100, "path": [(12, 0), (12, 6)]}],
            analysis={"theory": "thin"} | analysis,
        )
    )


def test_a_wall_on_a_raft():
    results, rate = strip_on_soil(), (5e4 / (4 * E * 0.25**3 / 12)) ** 0.25
    assert results["g"].at((12, 3))["mxx"] == approx(25 / rate, rel=0.015)
    assert not too_coarse(results)


def test_a_mesh_too_coarse_for_the_soil_is_named():
    (warning,) = too_coarse(strip_on_soil(mesh_size=1))
    assert 'support "soil"' in warning
    assert "characteristic length of 1.3 m" in warning
