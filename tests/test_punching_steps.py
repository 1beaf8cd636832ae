"""Joints near a change of thickness, on statically determinate slabs."""

import pytest
from pytest import approx
from test_design_punching import C1, C2, D, at_column, box, check, edge, interior, mpa, slab

from platefem.design.checks import Check

FLOOR = slab(box(-C1 / 2, -2, 1, 2))
ON_FLOOR = {"case": "q", "area": 25, "on": ["L"]}


def balcony(thickness):
    return slab(box(-1.3, -2, -C1 / 2, 2), name="B", thickness=thickness)


def greatest(found, rule):
    return max(f.demand for f in found.findings if isinstance(f, Check) and f.rule == rule)


@pytest.mark.parametrize("thickness", [0.08, 0.1])
def test_a_thin_balcony_leaves_an_edge_column_as_it_was(thickness):
    found = at_column(slabs=[FLOOR, balcony(thickness)], loads=[ON_FLOOR])
    u, e, wp1, _ = edge()
    assert check(found).demand == mpa(130 / u + 0.7 * max(130 * (0.35 - e), 0) / wp1)
    alone = at_column(slabs=[FLOOR], loads=[ON_FLOOR])
    assert greatest(found, "punching at C") == approx(greatest(alone, "punching at C"))


def test_a_thin_slab_that_brings_the_load_sets_the_depth():
    slabs = [slab(box(-C1 / 2, -2, 2, 2)), balcony(0.4)]
    found = at_column(slabs=slabs, loads=[ON_FLOOR | {"area": 10}])
    assert check(found).inputs["d [m]"] == approx(D)


def test_a_loaded_thin_balcony_is_checked_at_its_own_depth():
    loads = [ON_FLOOR, {"case": "q", "area": 10, "on": ["B"]}]
    thin = check(at_column(slabs=[FLOOR, balcony(0.1)], loads=loads), place="in the 10 cm slab")
    # Its 40 kN cross the column's face, and 2d of the thick slab to each side of it.
    assert thin.demand >= 40 / (C2 + 4 * D) / 0.06 / 1000


@pytest.mark.parametrize("gap", [0.3, 0.53])
def test_the_stress_falls_steadily_as_a_drop_panel_grows(gap):
    drop = box(-C1 / 2 - gap, -C2 / 2 - gap, C1 / 2 + gap, C2 / 2 + gap)
    slabs = [slab(openings=[drop]), slab(drop, name="drop", thickness=0.3)]
    found = at_column(slabs=slabs, loads=[{"case": "q", "area": 4}])
    outside = 256 / (interior(D)[0] + 8 * gap) / D / 1000
    assert greatest(found, "punching at C'") == approx(outside, rel=1e-3)


def test_a_thin_slab_beyond_the_contour_is_checked_too():
    band = box(-4, -0.75, 4, 0.75)
    slabs = [
        slab(band, thickness=0.3),
        *(slab(box(y0=y, y1=y + 3.25), name=str(y), thickness=0.1) for y in (-4, 0.75)),
    ]
    found = at_column(slabs=slabs, loads=[{"case": "q", "area": 4}])
    depths = {round(f.inputs["d [m]"], 6) for f in found.findings if f.rule == "punching at C'"}
    assert depths == {0.26, 0.06}
