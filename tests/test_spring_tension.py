"""Springs that pull, against the linear pressure under a rigid footing."""

import pytest
from builders import box, model
from pytest import approx

import platefem as pf
from platefem.analysis.results.spring_tension import spring_tension

SOIL = {"name": "S", "under": "F", "springs": {"uz": 20000}}


def across(x, load=300, **keys):
    return {"line": load, "path": [[x, 0], [x, 2]]} | keys


def footing(*loads, **tables):
    """3 m long, so the middle third ends at x = 2."""
    defaults = {
        "analysis": {"mesh_size": 0.25},
        "materials": {"C": {"fck": "30 MPa"}},
        "slabs": [{"name": "F", "outline": box(0, 0, 3, 2), "thickness": 1.5}],
        "supports": [SOIL],
    }
    return model(**defaults | tables, loads=loads)


def pulls(results):
    return [warning for warning in results.warnings if "springs pull" in warning]


@pytest.mark.parametrize(
    ("method", "element"),
    [(pf.analyse, None), (pf.analyse, "morley"), (pf.analyse, "argyris"), (pf.grillage, None)],
)
def test_the_tension_under_a_heel(method, element):
    # 600 kN at e = 1 m: the pressure runs from 300 kPa to -100, which it is under for 0.75 m.
    results = method(footing(across(2.5), analysis={"mesh_size": 0.125, "element": element}))
    ((found,),) = spring_tension(results.solution, results.solution.weights)
    assert (found.pull, found.push, found.ratio) == approx((75, 675, 100 / (750 / 6)), rel=0.02)
    assert found.lifted == approx(0.25, abs=0.125 / 3)
    (warning,) = pulls(results)
    assert warning.startswith('support "S": the springs pull on the structure in "q", with 7')


@pytest.mark.parametrize("size", [0.25, 0.125])
@pytest.mark.parametrize(("x", "lifts"), [(1.5, False), (2, False), (2.025, True)])
def test_it_starts_at_the_middle_third(size, x, lifts):
    assert bool(pulls(pf.analyse(footing(across(x), analysis={"mesh_size": size})))) == lifts


@pytest.mark.parametrize(("wind", "lifts"), [(50, False), (200, True)])
def test_a_case_counts_only_in_its_combinations(wind, lifts):
    loads = across(1.5), across(0, -wind / 2, case="w"), across(3, wind / 2, case="w")
    tables = {"cases": {"q": {}, "w": {"kind": "wind"}}}
    combined = pulls(pf.analyse(footing(*loads, **tables, combinations={"c": {"q": 1, "w": 1}})))
    assert ['"c"' in warning and '"w"' not in warning for warning in combined] == [True] * lifts
    assert '"w"' in pulls(pf.analyse(footing(*loads, **tables)))[0]


@pytest.mark.parametrize("place", ["at", "path"])
def test_point_and_line_springs_behind_an_overhang(place):
    lines = {"A": [[0, 0], [0, 2]], "B": [[2, 0], [2, 2]]}
    supports = [
        {"name": name, "springs": {"uz": 1e5, "rx": 1e5}, place: [ends[0][0], 1]}
        | ({"path": ends} if place == "path" else {})
        for name, ends in lines.items()
    ]
    (warning,) = pulls(pf.analyse(footing(across(3, 100), supports=supports)))
    assert warning.startswith('support "A"')
    assert "with 100.0 kN against 0.0 kN" in warning


def test_a_spring_that_carries_nothing_does_not_pull():
    ends = [{"name": str(x), "path": [[x, 0], [x, 2]], "springs": {"uz": 1e5}} for x in (0, 3)]
    assert not pulls(pf.analyse(footing(across(3), supports=ends)))


def test_springs_in_a_sap2000_file(tmp_path):
    pf.export(footing(across(2.5)), tmp_path / "footing.s2k")
    assert len(pulls(pf.read_sap2000(tmp_path / "footing.s2k").analyse())) == 1
