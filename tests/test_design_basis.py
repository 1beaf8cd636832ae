"""The combinations that a design starts from, its checks, its schedule and its quantities."""

import math

import pytest

from platefem import Model, ModelError
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import design_basis, with_combinations
from platefem.design.checks import Check
from platefem.design.quantities import take_off
from platefem.design.schedule import bar_schedule
from platefem.meshing.mesh import Owner

CORNERS = [(0, 0), (6, 0), (6, 4), (0, 4)]
SLAB = {"name": "L", "outline": CORNERS, "thickness": 0.12, "material": "C"}
CASES = {"G": {"kind": "permanent", "self_weight": True}, "Q": {"kind": "live"}}
OWNER = Owner("slab", "L", "floor")


def model(**changes):
    parts = {
        "materials": {"C": {"fck": "25 MPa"}},
        "slabs": [SLAB],
        "cases": CASES,
        "loads": [{"case": "Q", "area": 2}],
    }
    return Model(**parts | changes)


def ultimate(**changes):
    written, families, assumptions = with_combinations(model(**changes))
    return {n: dict(written.combinations[n]) for n in families["ultimate"]}, " ".join(assumptions)


def measured(given, groups=()):
    return take_off(given, bar_schedule(given, groups))


def test_combinations_are_generated_when_the_file_has_none():
    rows, assumed = ultimate()
    assert {"G": 1.4, "Q": 1.4} in rows.values()
    assert "generated" in assumed


def test_an_unfactored_combination_is_not_taken_as_ultimate():
    rows, _ = ultimate(combinations={"total": {"G": 1, "Q": 1}})
    assert "total" not in rows
    assert {"G": 1.4, "Q": 1.4} in rows.values()


def test_factored_combinations_are_ultimate_whatever_their_names():
    rows, assumed = ultimate(combinations={"A": {"G": 1.35, "Q": 1.5}, "B": {"G": 1, "Q": 0.3}})
    assert rows == {"A": {"G": 1.35, "Q": 1.5}}
    assert "no limit_state given: A" in assumed


def test_an_envelope_adds_to_the_ultimate_combinations():
    combinations = {"A": {"G": 1.4}, "B": {"G": 1, "Q": 1}}
    rows, _ = ultimate(combinations=combinations, envelopes={"Ultimate": ["B"]})
    assert list(rows) == ["A", "B"]  # A is factored, and placed nowhere else


def test_a_generated_name_never_replaces_a_written_one():
    name = next(iter(with_combinations(model())[1]["rare"]))
    written, families, _ = with_combinations(model(combinations={name: {"G": 0.5}}))
    assert dict(written.combinations[name]) == {"G": 0.5}
    assert name not in families["rare"]


def test_design_needs_fck():
    with pytest.raises(ModelError, match='material "C": design needs its fck'):
        design_basis(model(materials={"C": {"E": "25 GPa"}}))


@pytest.mark.parametrize(
    ("demand", "capacity"), [(math.nan, 1), (1, 0), (1, math.inf), (1, 5e-324)]
)
def test_a_check_has_a_finite_utilisation(demand, capacity):
    with pytest.raises(ArithmeticError):
        Check(OWNER, "rule", "1", demand, capacity, "")


def test_equal_bars_share_a_mark_and_weigh_their_volume():
    groups = [BarGroup(OWNER, "bottom x", 0.01, *each) for each in ((3, 2.001), (4, 2.01), (1, 5))]
    schedule = bar_schedule(model(), groups)
    assert [(line.bars, line.length) for line in schedule.lines] == [(7, 2.01), (1, 5)]
    assert schedule.mass == pytest.approx((7 * 2.01 + 5) * math.pi / 4 * 0.01**2 * 7850)


def test_joints_are_counted_once():
    beam = {"name": "V", "path": [*CORNERS, (0, 0)], "b": 0.2, "h": 0.5, "material": "C"}
    columns = [
        {"name": f"P{n}", "at": at, "bx": 0.2, "by": 0.2, "below": 3, "above": 3, "material": "C"}
        for n, at in enumerate(CORNERS)
    ]
    found = measured(model(beams=[beam], columns=columns))
    run = 2 * (5.8 + 3.8)
    for kind, concrete, formwork in (
        ("slab", 5.8 * 3.8 * 0.12, 5.8 * 3.8),
        ("beam", run * 0.2 * 0.5, run * (0.5 + 0.2 + 0.38)),
        ("column", 4 * 0.04 * 3, 4 * (0.8 * 3 - 2 * 0.2 * 0.5)),
    ):
        assert found.total(kind)[2:4] == pytest.approx((concrete, formwork), rel=1e-4)


def test_an_opening_trades_soffit_for_edges():
    hole = [(1, 1), (3, 1), (3, 2), (1, 2)]
    found = measured(model(slabs=[SLAB | {"openings": [hole]}])).total()
    assert found[2:4] == pytest.approx((22 * 0.12, 22 + (20 + 6) * 0.12), rel=1e-4)


def test_a_waffle_slab_is_measured_without_its_voids():
    section = {"system": "waffle", "spacing": 0.5, "rib_width": 0.1, "topping": 0.05}
    found = measured(model(slabs=[SLAB | {"thickness": 0.25, "section": section}])).total()
    voids = 24 / 0.5**2
    assert found.concrete == pytest.approx(24 * 0.25 - voids * 0.4 * 0.4 * 0.2)
    assert found.formwork == pytest.approx(24 + 20 * 0.25 + voids * 4 * 0.4 * 0.2, rel=1e-4)


def test_punching_steel_counts_in_the_slab():
    studs = BarGroup(Owner("support", "S", "floor"), "punching", 0.01, 10, 0.1, shape="stud")
    assert measured(model(), [studs]).total("slab").steel == pytest.approx(studs.mass)
