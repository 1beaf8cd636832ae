"""Punching on random floors does not feel a tenth of a millimetre, a mirror or a shift."""

import numpy as np
import pytest
from pytest import approx
from test_design_punching import box, steel

import platefem as pf
from platefem.design.basis.forces import design_basis
from platefem.design.checks import Check
from platefem.design.punching.run import check_punching


def floor(seed, noise=0.0, flip=1, shift=0.0, size=0.8):
    """Sizes are round, so that edges, steps and openings often lie right at a column's face."""
    rng, jitter = np.random.default_rng(seed), np.random.default_rng(seed + 1)

    def pick(*options):
        return options[rng.integers(len(options))]

    def moved(points):
        points = np.array(points) * (flip, 1) + shift
        return (points + jitter.uniform(-noise, noise, points.shape)).tolist()

    span, half, h = pick(4, 5), pick(0.15, 0.2, 0.25), pick(0.2, 0.24)
    low, far = -half - pick(0, 0, 0, -half, 0.1, 0.4), 2 * span + half
    step, skew = span + pick(0, half, -half, 0.6, 1.5), pick(0, 0, 0.5, 1)
    start, opening = span - pick(half, 1, 1.5), span + half + pick(0, 0.2, 0.8)
    hole = box(opening, span - pick(half, 0.5), opening + 0.6, span + pick(0, half))
    slabs = {
        "front": (box(-half, low, far, step), h),
        "back": ([(-half, step), (far, step), (far, far + skew), (-half, far)], pick(h, 0.18)),
        "balcony": (box(start, low - 1.2, span + pick(0, half, 1.5), low), pick(0.12, h, 0.3)),
    }
    has_hole, sizes = step > span + half, pick({"bx": 2 * half, "by": 2 * half}, {"diameter": 0.4})
    pad = np.array(box(0, 0, 0.3, 0.2)) + pick((-half, 2), (2, low), (2, step - 0.2), (2, 2))
    return pf.Model(
        analysis={"mesh_size": size},
        materials={"C": {"fck": "30 MPa"}},
        slabs=[
            {"name": name, "outline": moved(outline), "thickness": thickness, "material": "C"}
            | {"openings": [moved(hole)] * (name == "front" and has_hole)}
            for name, (outline, thickness) in slabs.items()
        ],
        columns=[
            {"name": f"P{i}{j}", "at": moved([span * i, span * j]), "material": "C", "below": 3}
            | sizes
            for i in range(3)
            for j in range(3)
        ],
        cases={"g": {"kind": "permanent", "self_weight": True}},
        loads=[{"case": "g", "area": 3}, {"case": "g", "area": 700, "outline": moved(pad)}],
    )


def utilisations(model):
    """The worst on each member's concrete alone, given even bars."""
    bars = [steel(slab, "floor", (0.005, 0.005, 0.02, 0.02), 0) for slab in model.slabs]
    worst = {}
    for each in check_punching(design_basis(model), bars).findings:
        if isinstance(each, Check) and each.clause in ("19.5.3.1", "19.5.3.2"):
            key = each.member.name, each.rule
            worst[key] = max(worst.get(key, 0), each.utilisation)
    return worst


@pytest.mark.parametrize("seed", [7, 21])
def test_noise_a_mirror_and_a_shift_change_nothing(seed):
    changed = floor(seed, noise=1e-4, flip=-1, shift=31.7)
    assert utilisations(changed) == approx(utilisations(floor(seed)), rel=0.03)
