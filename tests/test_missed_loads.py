"""Whatever part of a load falls on nothing is named, with its size."""

import pytest
from builders import box, model
from pytest import approx

import platefem as pf

SLAB = {"name": "L", "outline": box(0, 0, 6, 6), "thickness": 0.2}
HOLED = SLAB | {"openings": [box(3, 2, 4.5, 3.5)]}
PLANT = {"name": "plant", "outline": box(2, 2, 4, 4)}
DIAMOND = [[3, 1.5], [4, 2.5], [3, 3.5], [2, 2.5]]


def floor(*loads, **tables):
    defaults = {
        "analysis": {"mesh_size": 0.5},
        "materials": {"C": {"fck": "30 MPa"}},
        "slabs": [HOLED],
        "supports": [{"name": "S", "edge_of": "L", "type": "simple"}],
    }
    return model(**defaults | tables, loads=loads)


def storeys(*loads, **tables):
    corners = enumerate(box(0, 0, 6, 6))
    columns = [{"name": f"P{i}", "at": at, "bx": 0.3, "by": 0.3} for i, at in corners]
    levels = {"ground": 0, "first": 3, "second": 6, "roof": 9}
    return floor(*loads, levels=levels, columns=columns, supports=[], **tables)


def said(results):
    return " ".join(results.warnings)


@pytest.mark.parametrize("method", [pf.analyse, pf.grillage, pf.by_hand])
@pytest.mark.parametrize("size", [{"area": 50}, {"pressure": 50}, {"area_force": [0, 0, -50]}])
def test_a_patch_over_an_opening(method, size):
    assert 'load "plant": 75 kN of its 200 kN miss' in said(method(floor(PLANT | size)))


@pytest.mark.parametrize("method", [pf.analyse, pf.grillage])
@pytest.mark.parametrize("key", ["area", "pressure"])
def test_what_is_applied_and_what_is_missed_make_up_the_load(method, key):
    results = method(floor({key: 40, "outline": DIAMOND}))
    assert 'load 1 (case "q"): 35 kN of its 80 kN miss' in said(results)
    assert results["q"].applied[2] == approx(-45)


def test_a_patch_over_an_edge_with_morley_triangles():
    patch = {"area": 10, "outline": box(5, 0, 7, 1)}
    results = pf.analyse(floor(patch, analysis={"mesh_size": 0.5, "element": "morley"}))
    assert "10 kN of its 20 kN miss" in said(results)


def test_a_patch_that_lies_on_the_slab_says_nothing():
    loads = {"area": 5}, {"area": 5, "outline": box(-0.001, 0, 3, 6)}
    assert "miss" not in said(pf.analyse(floor(*loads)))


def test_each_level_counts_with_its_own_slabs():
    slabs = [SLAB | {"levels": ["first"]}, HOLED | {"name": "H", "levels": ["second", "roof"]}]
    (warning,) = pf.analyse(storeys(PLANT | {"area": 50}, slabs=slabs)).warnings
    assert "75 kN of its 200 kN" in warning
    assert warning.endswith('each of the levels "second", "roof", so 150 kN in all')


@pytest.mark.parametrize(
    ("load", "words"),
    [
        (PLANT | {"area": 50}, "200 kN of its 200 kN miss"),
        ({"area": 5, "levels": ["ground", "first"]}, 'level "ground", so all of its 5 kN/m²'),
        ({"area": 5, "on": ["L"], "levels": ["first", "second"]}, 'at level "second", so all'),
        ({"area": 5, "on": ["L", "R"], "levels": ["first"]}, "it would take 180 kN"),
        ({"line": 2, "on": ["P0"], "levels": ["ground", "first"]}, "all of its 2 kN/m is"),
    ],
)
def test_a_level_with_nothing_to_carry_the_load(load, words):
    slabs = [SLAB | {"levels": ["first"]}, SLAB | {"name": "R", "levels": ["roof"]}]
    assert words in said(pf.analyse(storeys(load, slabs=slabs)))


@pytest.mark.parametrize(
    ("load", "amount"),
    [
        ({"line": 10, "path": [[1, 3], [5, 3]]}, "15 kN"),
        ({"line_moment": [4, 0, 0], "path": [[1, 3], [7, 3]]}, "10 kN·m"),
        ({"force": [30, 0, -40], "at": [4, 3]}, "50 kN"),
        ({"area": 10, "outline": box(3.2, 2.2, 4.2, 3.2)}, "10 kN"),
    ],
)
def test_a_refusal_gives_the_amount(load, amount):
    with pytest.raises(
        pf.ModelError, match=f'load "plant".*off the structure.*with {amount} on it'
    ):
        floor(load | {"name": "plant"})


def test_the_grillage_keeps_a_skew_line_load_on_a_wall_alone():
    wall = {"name": "W", "path": [[1, 1], [4, 5]], "thickness": 0.2}
    tables = {"slabs": [SLAB | {"levels": ["first"]}], "walls": [wall]}
    load = {"line": 2, "path": wall["path"], "levels": ["first", "roof"]}
    assert pf.grillage(storeys(load, **tables))["q"].applied[2] == approx(-20)
