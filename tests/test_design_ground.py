"""A design does not pass on springs that pull, and lists the loads that miss the structure."""

import pytest
from pytest import approx
from test_column_bases import OBLONG, on_raft
from test_missed_loads import PLANT, floor
from test_spring_tension import across, footing

import platefem as pf

CASES = {"q": {"kind": "permanent"}, "crane": {"kind": "live"}}


def contact(design):
    (check,) = (check for check in design.checks if check.rule == "soil in contact")
    return check


@pytest.mark.parametrize("method", ["fem", "grillage"])
def test_a_footing_that_lifts_in_one_combination_fails(method):
    loads = across(1.5), across(3, 200, case="crane")
    design = pf.design_model(footing(*loads, cases=CASES), method)
    check = contact(design)
    assert not check.holds
    assert not design.passed
    # 600 + 1.4 × 400 kN and 840 kN·m: from -86.7 to 473.3 kPa, so 0.464 m of it pulls.
    assert design.basis.model.combinations[check.combination] == {"q": 1, "crane": 1.4}
    assert check.inputs["tension [kN]"] == approx(86.7 * 0.464, rel=0.1)


def test_a_case_that_lifts_it_only_alone_does_not():
    loads = across(1.5), across(3, 50, case="crane")
    assert contact(pf.design_model(footing(*loads, cases=CASES))).demand == 0


@pytest.mark.parametrize(("tip", "lifts"), [(100, True), (1, False)])
def test_by_hand_a_spring_fails_or_is_not_checked(tip, lifts):
    beam = {"name": "V", "path": [[0, 0], [6, 0]], "b": 0.2, "h": 0.6}
    springs = [{"name": f"S{x}", "at": [x, 0], "springs": {"uz": 1e5}} for x in (0, 4)]
    loads = {"point": tip, "at": [6, 0]}, {"line": 5, "on": ["V"]}
    design = pf.design_model(footing(*loads, slabs=[], beams=[beam], supports=springs), "bares")
    failed = [check.member.name for check in design.failures if check.rule == "soil in contact"]
    assert failed == ["S0"] * lifts
    assert ("S4", "soil in contact") in [(n.member.name, n.rule) for n in design.not_checked]


def test_a_column_that_bypasses_the_soil_is_a_condition():
    soil = {"name": "S", "under": "R", "springs": {"uz": 2e4}}
    column, load = {"name": "P", "at": [2, 2]} | OBLONG, {"point": 500, "at": [2, 2]}
    raft = on_raft([column], [load], supports=[soil], materials={"C": {"fck": "30 MPa"}})
    assert "base held rigidly" in [each.rule for each in pf.design_model(raft).conditions]


@pytest.mark.parametrize("method", ["fem", "bares"])
def test_a_missed_load_is_listed_as_not_checked(method):
    design = pf.design_model(floor(PLANT | {"area": 50}), method)
    (missed,) = (each for each in design.not_checked if each.member.name == "plant")
    assert missed.reason.startswith("75 kN of its 200 kN")
