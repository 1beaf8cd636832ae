"""No steel or verdict depends on the mesh. The long run is `benchmarks.design_steadiness`."""

import numpy as np
import pytest
from random_designs import CHANGES, changed, governing, moves, random_floor
from test_design_slabs import SHEAR, box, checks, designed, line, model, slab, steel_for

from platefem import Model, design_model
from platefem.design.basis.forces import design_basis
from platefem.design.slabs.meshed.shear_sections import shear_controls


@pytest.mark.parametrize(("seed", "changes"), [(2, CHANGES), (1, CHANGES)])
def test_a_random_floor_is_designed_alike_in_every_guise(seed, changes):
    tables = random_floor(seed)
    before = governing(tables)
    for change in changes:
        found = list(moves(before, governing(changed(tables, change, seed))))
        assert {"steel", "concrete"} <= {move.kind for move in found}
        assert [move for move in found if move.is_too_far] == [], change


def test_a_coarse_mesh_is_refined_and_the_output_says_so():
    basis = design_basis(model(size=2.5))
    assert basis.forces.mesh.size == 0.25
    assert any("2.5 m are too coarse" in line for line in basis.assumptions)


def test_a_mesh_that_is_kept_is_listed_as_not_checked():
    design = design_model(model(size=1, design={"refine": False}))
    assert design.basis.forces.mesh.size == 1
    assert "mesh error" in [each.rule for each in design.not_checked]


def cantilever(h=0.12, **changes):
    root = [line("W", [0, 0], [0, 4], "clamped")]
    return model(1.5, 4, h, 10, nu=0, supports=root, **changes)


@pytest.mark.parametrize("method", ["fem", "marcus"])
def test_the_bottom_bars_of_a_cantilever_carry_its_permanent_load(method):
    design = designed(cantilever(), method)
    expected = steel_for(10 * 1.5**2 / 2, 0.09)
    (check,) = checks(design, "bottom bars of a cantilever")
    assert check.demand == pytest.approx(expected, 0.01)
    assert check.holds
    assert design.probes["centre"].as_bottom_x == pytest.approx(expected, 0.01)
    before = designed(cantilever(design={"code": "NBR 6118:2014"}), method)
    assert not checks(before, "bottom bars of a cantilever")


def test_minimum_steel_of_a_thin_slab_is_that_of_the_cracking_moment_at_its_own_depth():
    outer, inner = designed(model(3, 3, h=0.10, q=1, size=0.5)).panels
    moment = 0.8 * 0.10**2 / 6 * 1.3 * 300 * 30 ** (2 / 3)
    assert outer.as_minimum == pytest.approx(0.67 * steel_for(moment, 0.07), 1e-6)
    assert inner.as_minimum == pytest.approx(0.67 * steel_for(moment, 0.06), 1e-6)


@pytest.mark.parametrize(("grade", "hooks"), [("CA-25", "hooked"), ("CA-50", "straight")])
def test_plain_bars_end_in_hooks(grade, hooks):
    supports = [line(name, [x, 0], [x, 3]) for name, x in zip("ABC", (0, 4, 8), strict=True)]
    design = designed(model(8, 3, q=8, supports=supports, design={"steel": grade}), "bares")
    assert {bars.shape for bars in design.bars if bars.role == "top x"} == {hooks}


@pytest.mark.parametrize("theory", ["thin", "thick"])
def test_shear_through_a_neck_is_its_load_over_its_width(theory):
    """Statics, whatever the corners of the neck and the layers along its free edges do."""
    outline = [[0, 0], [1, 0], [1, 0.9], [1.6, 0.9], [1.6, 0], [2.6, 0]]
    outline += [[x, 2 - y] for x, y in reversed(outline)]
    own = model(
        slabs=[slab(outline)],
        supports=[line("W", [0, 0], [0, 2], "clamped")],
        loads=[{"case": "q", "area": 3, "outline": box(1.6, 0, 2.6, 2)}],
        analysis={"theory": theory},
        probes=[],
    )
    basis = design_basis(own)
    plan, states = basis.floor_plans.at("floor"), basis.floor_plans.resultants("floor")
    controls = shear_controls(plan, 0, 0.11, True)
    shears = controls.shears(states[plan.panels[0].rows].swapaxes(0, 1))[0, :, 0]
    in_neck = abs(controls.points[:, 0] - 1.3) < 0.15
    assert in_neck.sum() > 5
    assert abs(shears[in_neck]) == pytest.approx(3 * 2 / 0.2, 0.02)


def test_one_way_shear_of_a_flat_slab_is_that_of_statics_on_each_of_its_bays():
    sides = box(-3, -3, 3, 9)
    supports = [line(f"M{i}", sides[i - 1], sides[i], "symmetry") for i in range(4)]
    supports += [{"name": f"P{y}", "at": [0, y], "type": "simple"} for y in (0, 6)]
    own = model(q=12, size=0.4, slabs=[slab(sides, 0.25)], supports=supports, probes=[])
    assert checks(designed(own), SHEAR)[0].demand == pytest.approx(12 * (3 - 0.21), 0.02)


def test_noise_along_a_support_leaves_the_strips_whole():
    tables = cantilever().model_dump(exclude_unset=True)
    shaken = np.array(box(0, 0, 1.5, 4)) + np.array([[1, 0], [0, 1], [1, 1], [-1, 0]]) * 1e-4
    own = Model(**tables | {"slabs": [slab(shaken.tolist(), 0.12)]})
    top = designed(own).supports[0]
    assert top.as_required == pytest.approx(steel_for(1.35 * 11.25, 0.09), 0.01)
