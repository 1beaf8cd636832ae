"""Loads, and short walls, as loaded areas. The forces are given, so stresses follow by hand."""

import math

import pytest
from pytest import approx
from test_design_punching import PI, PLAIN, D, box, interior, model, mpa, punch, reasons, slab

from platefem.design.basis.forces import design_basis
from platefem.design.checks import Check, Condition
from platefem.design.punching.run import check_punching

RIM = {"name": "S", "edge_of": "L", "type": "simple"}
SOIL = {"name": "S", "under": "L", "springs": {"uz": 2e4}}


def pad(force, x=0.0, y=0.0, a=0.2, b=0.2, case="q"):
    outline = box(x - a / 2, y - b / 2, x + a / 2, y + b / 2)
    return {"case": case, "area": force / a / b, "outline": outline}


def under(*loads, **keys):
    return punch(**{"columns": [], "supports": [RIM], "loads": list(loads)} | keys)


def worst(found, rule="punching at C'"):
    checks = [f for f in found.findings if isinstance(f, Check) and f.rule == rule]
    return max(checks, key=lambda check: check.demand)


@pytest.mark.parametrize("method", ["fem", "grillage"])
def test_a_patch_is_checked_with_the_bottom_steel(method):
    found = under(pad(200), method=method)
    assert worst(found, "punching at C").demand == mpa(200 / 0.8)
    assert worst(found).demand == mpa(200 / interior(D, 0.2, 0.2)[0])
    assert worst(found).capacity == approx(PLAIN * 0.5 ** (1 / 3))


def test_a_hand_method_checks_a_patch_too():
    built = model(columns=[], supports=[RIM], loads=[pad(900)])
    crushing = worst(check_punching(design_basis(built, "marcus"), []), "punching at C")
    assert crushing.demand == mpa(900 / 0.8, 0.2 - 0.025 - 0.0125)
    assert not crushing.holds


def test_uplift_uses_the_top_steel():
    assert worst(under(pad(-200))).capacity == approx(PLAIN)


def test_a_supported_edge_is_no_free_edge():
    ends = [{"name": str(y), "path": [(-4, y), (4, y)], "type": "simple"} for y in (-4, 4)]
    assert worst(under(pad(80, x=-3.9), supports=ends)).demand == mpa(80 / (0.4 + 2 * PI * D))
    assert worst(under(pad(80, y=-3.85), supports=ends)).demand == mpa(80 / (0.8 + 4 * PI * D))


def test_an_opening_shades_the_contour_of_a_patch():
    found = under(pad(150), slabs=[slab(openings=[box(-0.1, 0.8, 0.1, 1.2)])])
    assert worst(found).demand == mpa(150 / (0.8 + 4 * PI * D - 0.2 * (0.1 + 2 * D) / 0.8))


def test_patches_of_two_cases_punch_together():
    found = under(
        pad(100, -0.15),
        pad(100, 0.15, case="p"),
        cases={"q": {"kind": "permanent"}, "p": {"kind": "live"}},
        combinations={"ULS": {"q": 1, "p": 1}, "ULS dead": {"q": 1.2}},
    )
    assert worst(found).demand == mpa(200 / interior(D, 0.5, 0.2)[0])


def test_many_light_loads_add_up():
    points = [(0.05 * i, 0.05 * j) for i in range(5) for j in range(5)]
    found = under(*({"case": "q", "point": 8, "at": at} for at in points))
    assert worst(found).demand == mpa(200 / interior(D, 0.2, 0.2)[0])


def test_each_lobe_of_a_patch_may_punch_alone():
    half = [(-2, 0.2), (-1.6, 0.2), (-1.6, 0.01), (1.6, 0.01), (1.6, 0.2), (2, 0.2)]
    outline = half + [(-x, -y) for x, y in half]
    found = under({"case": "q", "area": 1000, "outline": outline})
    assert worst(found).demand == mpa(160 / interior(D, 0.4, 0.4)[0])


def test_a_short_line_load():
    found = under({"case": "q", "line": 400, "path": [(0, 0), (0.3, 0.4)]})
    assert worst(found).demand == approx(200 / (1 + 4 * PI * D) / D / 1000, rel=4e-3)


def test_a_point_load_is_checked_as_a_point_and_needs_a_bearing():
    found = under({"case": "q", "point": 150, "at": (0, 0)})
    assert worst(found).demand == mpa(150 / (4 * PI * D))
    assert "150 kN has no size" in reasons(found, "L")
    (bearing,) = (f for f in found.findings if isinstance(f, Condition))
    assert f"at least {math.ceil(100 * 150 / D / 5091)} cm" in bearing.requirement


def test_a_load_on_a_beam_or_a_light_one_gets_no_check():
    beam = {"name": "V", "path": [(-4, 0), (4, 0)], "b": 0.3, "h": 0.6, "material": "C30"}
    assert not under(pad(300), pad(2, 2, 2), beams=[beam]).findings


def test_a_load_between_ribs_punches_the_topping():
    section = {"system": "waffle", "spacing": 0.6, "rib_width": 0.1, "topping": 0.05}
    check = worst(under(pad(30), slabs=[slab(section=section)]))
    assert check.demand == mpa(30 / interior(0.025, 0.2, 0.2)[0], 0.025)
    assert not check.holds


def test_the_soil_under_a_patch_takes_its_part():
    """The raft is so stiff that the pressure is even, and the patch covers a sixteenth of it."""
    stiff = slab(modifiers={"bending": 1e4, "shear": 1e4})
    found = under(pad(1600, a=2, b=2), slabs=[stiff], supports=[SOIL])
    assert worst(found).inputs["FSd [kN]"] == approx(1500, rel=1e-3)


@pytest.mark.parametrize("method", ["fem", "grillage"])
@pytest.mark.parametrize("stands", [True, False])
def test_a_short_wall_punches_as_a_column(method, stands):
    wall = {"name": "W", "path": [(-0.5, 0), (0.5, 0)], "thickness": 0.2, "material": "C30"}
    on_top = {"case": "q", "line": 300, "path": [(-0.5, 0, 3), (0.5, 0, 3)]}
    keys = {"levels": {"0": 0, "1": 3}, "cases": {"q": {"self_weight": True}}, "method": method}
    if stands:
        keys |= {"slabs": [slab(levels=["0"])], "walls": [wall | {"base": "free"}]}
        found, force = under(on_top, **keys), 300 + 0.2 * 3 * 25
    else:
        found, force = under(on_top, supports=[], walls=[wall], **keys), 64 * 0.2 * 25
    assert worst(found).member.name == "W"
    assert worst(found).demand == mpa(force / interior(D, 1, 0.2)[0])


def test_a_point_load_on_a_topping_is_told_the_bearing_that_it_needs():
    section = {"system": "waffle", "spacing": 0.6, "rib_width": 0.1, "topping": 0.05}
    found = under({"case": "q", "point": 10, "at": (0, 0)}, slabs=[slab(section=section)])
    (bearing,) = (f for f in found.findings if isinstance(f, Condition))
    around = 10 / 0.025 / (1000 * PLAIN * 0.1 ** (1 / 3)) - 4 * PI * 0.025
    assert f"at least {math.ceil(100 * around)} cm" in bearing.requirement


def test_a_parapet_along_a_whole_cantilever_has_a_straight_contour():
    root = {"name": "S", "path": [(0, 0), (0, 4)], "type": "clamped"}
    parapet = {"case": "q", "line": 30, "path": [(1.5, 0), (1.5, 4)]}
    found = under(parapet, slabs=[slab(box(0, 0, 1.5, 4))], supports=[root])
    assert worst(found).demand == mpa(120 / (4 - 1.5 * D))  # reduced at one corner


def test_a_load_on_a_whole_panel_is_no_patch():
    assert not under({"case": "q", "area": 40, "outline": box()}).findings
