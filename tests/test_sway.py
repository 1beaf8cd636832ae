"""Drift, alpha and gamma-z of a cantilever and of a shear frame, against hand values."""

import json
import math

import numpy as np
import pytest
from builders import E, G, box, model

import platefem as pf
from platefem.formats.results.document import json_text, results_document

Z = np.array([3.0, 6.0, 9.0, 12.0])
LEVELS = {"base": -2} | {f"F{i}": z - 2 for i, z in enumerate(Z, 1)}
EI, GA = E * 0.6**4 / 12, G * 0.36 * 5 / 6
# The deflections under 10 kN at every level.
LOW, HIGH = np.minimum.outer(Z, Z), np.maximum.outer(Z, Z)
BENDING = 10 * (LOW**2 * (3 * HIGH - LOW) / (6 * EI)).sum(1)
SWAY = BENDING + 10 * LOW.sum(1) / GA


def cantilever(weight=100, along=(0.6, -0.8), **analysis):
    return pf.analyse(
        model(
            levels=LEVELS,
            analysis=analysis,
            columns=[{"name": "P", "at": [0, 0], "bx": 0.6, "by": 0.6}],
            beams=[{"name": "stub", "path": [[-0.5, 0], [0.5, 0]], "b": 0.6, "h": 0.6}],
            cases={"q": {"kind": "permanent"}, "w": {"kind": "wind"}},
            loads=[
                {"point": weight, "at": [0, 0]},
                {"case": "w", "force": [10 * along[0], 10 * along[1], 0], "at": [0, 0]},
            ],
            combinations={"U": {"q": 1.4, "w": -0.84}},
        )
    )


def second_order_sway(push, weight):
    """At each level, by integrating M / EI and V / GA on the displaced shape until it settles."""
    z = np.linspace(0, 12, 2401)
    middles, above = (z[1:] + z[:-1]) / 2, Z[:, None] > (z[1:] + z[:-1]) / 2
    u = np.zeros_like(z)
    for _ in range(30):
        arms = np.interp(Z, z, u)[:, None] - np.interp(middles, z, u)
        moment = (above * (push * (Z[:, None] - middles) + weight * arms)).sum(0)
        shear = above.sum(0) * (push + weight * np.diff(u) / z[1])
        slope = (moment.cumsum() - moment / 2) * z[1] / EI + shear / GA
        u[1:] = slope.cumsum() * z[1]
    return np.interp(Z, z, u)


def gamma_z(weight):
    return 1 / (1 - 1.4 * weight * SWAY.sum() / (10 * Z.sum()))


def test_a_cantilever():
    sway = cantilever().sway
    assert list(sway) == ["w", "U"]
    wind = sway["w"]
    assert (wind.shear, wind.overturning, wind.top) == pytest.approx((40, 300, SWAY[-1]))
    assert [s.drift for s in wind.storeys.values()] == pytest.approx(np.diff(SWAY, prepend=0))
    assert [s.uy for s in wind.storeys.values()] == pytest.approx(-0.8 * SWAY)
    assert wind.alpha == pytest.approx(12 * math.sqrt(400 / (EI * BENDING[-1] / SWAY[-1])))
    assert (wind.alpha_limit, wind.gamma_z) == (0.5, None)
    assert sway["U"].gamma_z == pytest.approx(gamma_z(100))
    assert sway["U"].direction == pytest.approx(math.degrees(math.atan2(0.8, -0.6)))


def test_p_delta_amplifies_the_drift_and_leaves_gamma_z_alone():
    first, second = cantilever(500), cantilever(500, p_delta=True)
    assert second.sway["U"].gamma_z == pytest.approx(gamma_z(500))
    # Statics on the displaced shape gives the base moment.
    base = second["U"].reactions["P"]
    moved = sum(math.hypot(s.ux, s.uy) for s in second.sway["U"].storeys.values())
    added = moved - 0.84 * SWAY.sum()
    assert added == pytest.approx(second_order_sway(8.4, 700).sum() - 0.84 * SWAY.sum(), rel=0.005)
    assert math.hypot(base["mx"], base["my"]) == pytest.approx(0.84 * 300 + 700 * moved, rel=1e-4)
    assert [any("gamma-z" in w for w in own.warnings) for own in (first, second)] == [True, False]


def test_an_unbounded_gamma_z_is_reported_as_unstable():
    sway = json.loads(json_text(results_document(cantilever(5000))))["sway"]["U"]
    assert (sway["gamma_z"], sway["unstable"]) == (None, True)


@pytest.mark.parametrize("twist", [False, True])
def test_a_shear_frame_drifts_most_at_its_corners(twist):
    stiff = {"n": 1e5, "v": 1e5, "vh": 1e5, "t": 1e-6}
    load = {"line_force": [0, 10, 0], "path": [[4, 0], [4, 4]] if twist else [[2, 0], [2, 4]]}
    results = pf.analyse(
        model(
            levels=LEVELS,
            analysis={"mesh_size": 1},
            slabs=[
                {
                    "name": "L",
                    "outline": box(0, 0, 4, 4),
                    "thickness": 0.5,
                    "modifiers": {"bending": 1e4, "membrane": 1e3, "shear": 1e4},
                }
            ],
            columns=[
                {
                    "name": f"P{i}",
                    "at": at,
                    "bx": 0.3,
                    "by": 0.3,
                    "head": "point",
                    "modifiers": stiff,
                }
                for i, at in enumerate(box(0, 0, 4, 4))
            ],
            loads=[load],
        )
    )
    drifts = 40 * np.array([4, 3, 2, 1]) / (4 * E * 0.3**4 / 3**3)
    storeys = results.sway["q"].storeys.values()
    assert [s.uy for s in storeys] == pytest.approx(drifts.cumsum(), rel=2e-3)
    corner = math.hypot(1.5, 0.5) if twist else 1
    assert [s.drift for s in storeys] == pytest.approx(corner * drifts, rel=2e-3)
