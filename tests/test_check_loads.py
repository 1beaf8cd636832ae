"""A check cites the result that gives its demand, or none."""

import pytest

import platefem

E, SPAN = 0.875 * 5.6e6 * 30**0.5, 4  # the secant modulus of C30
PLAN = [(0, 0), (SPAN, 0), (SPAN, 2), (0, 2)]
LINE = [(0, 0), (SPAN, 0)]
LIVE = {"kind": "live"}


def strip(live, **changes):
    """It spans one way, and is loaded too lightly to crack."""
    keys = {
        "analysis": {"mesh_size": 0.25, "theory": "thin"},
        "materials": {"C": {"fck": "30 MPa", "nu": 0}},
        "slabs": [{"name": "L", "outline": PLAN, "thickness": 0.2, "material": "C"}],
        "supports": [
            {"name": f"S{x}", "path": [(x, 0), (x, 2)], "type": "simple"} for x in (0, SPAN)
        ],
        "cases": {"G": {"kind": "permanent"}} | dict.fromkeys(live, LIVE),
        "loads": [{"case": case, "area": load} for case, load in ({"G": 2} | live).items()],
    }
    return platefem.Model(**keys | changes)


def beam(live):
    return strip(
        live,
        slabs=[],
        beams=[{"name": "V", "path": LINE, "b": 0.2, "h": 0.5, "material": "C"}],
        supports=[{"name": f"S{x}", "at": (x, 0), "fix": ["uz", "rx"]} for x in (0, SPAN)],
        loads=[{"case": c, "line": load, "path": LINE} for c, load in ({"G": 2} | live).items()],
    )


def checks(model, rule):
    return [check for check in platefem.design_model(model).checks if check.rule.endswith(rule)]


@pytest.mark.parametrize("build", [strip, beam])
@pytest.mark.parametrize(
    ("live", "cited", "acting"),
    [
        ({"Q": 2}, "Q", "Q"),
        ({"Q": 2, "uplift": -1}, "Q", "Q"),
        ({"Q": 1, "uplift": -2}, "uplift", "uplift"),
        ({"Q": 1, "R": 1, "uplift": -1}, "", "Q, R"),
    ],
)
def test_a_live_load_deflection_cites_the_live_cases_that_give_it(build, live, cited, acting):
    (check,) = checks(build(live), "live-load deflection")
    assert (check.combination, check.inputs["live cases"]) == (cited, acting)
    assert check.inputs["stiffness under"].startswith("RARE")
    inertia = 0.2**3 / 12 if build is strip else 0.2 * 0.5**3 / 12
    assert check.demand == pytest.approx(1000 * 5 * 2 * SPAN**4 / (384 * E * inertia), rel=0.01)


def test_minimum_steel_comes_from_no_combination():
    assert {check.combination for check in checks(strip({}), "slab minimum steel")} == {""}


def test_the_mass_of_the_analysis_is_no_combination():
    model = strip({}, analysis={"mesh_size": 0.5, "mass": {"G": 1}}, design={"occupancy": "office"})
    (check,) = checks(model, "floor frequency")
    assert (check.combination, check.note) == ("", "with the mass of [analysis] mass")


def test_drift_is_that_of_the_wind_alone():
    post = {"name": "P", "at": (0, 0), "bx": 0.6, "by": 0.6, "material": "C"}
    model = strip(
        {},
        levels={"ground": 0, "top": 3},
        columns=[post],
        slabs=[
            {
                "name": "L",
                "circle": {"centre": (0, 0), "radius": 1},
                "thickness": 0.2,
                "material": "C",
            }
        ],
        supports=[],
        cases={"G": {"kind": "permanent"}, "W": {"kind": "wind"}},
        loads=[{"case": "G", "area": 2}, {"case": "W", "force": (10, 0, 0), "at": (0, 0)}],
    )
    found = checks(model, "drift")
    assert [(check.combination, check.note) for check in found] == [("", "under 0.3 × W alone")] * 2
