"""Each element against Navier's one-term solution, which is exact in both theories."""

import numpy as np
import pytest

import platefem as pf
from platefem.convergence.study.ladder import ModelLadder
from platefem.convergence.study.true_error import true_errors

A, B, E, NU = 4.0, 3.0, 3e7, 0.3
P, Q = np.pi / A, np.pi / B


def navier(element, thickness, counts, turn=0.0, shift=(0.0, 0.0)):
    """The errors (mesh, 2) of a simply supported rectangle under a sinusoidal load."""
    c, s = np.cos(turn), np.sin(turn)
    rotation = np.array([[c, -s], [s, c]])
    outline = np.array([[0, 0], [A, 0], [A, B], [0, B]]) @ rotation.T + shift
    model = pf.Model(
        analysis={"element": element, "mesh_size": 1.0},
        materials={"c": {"E": E, "nu": NU}},
        slabs=[{"name": "S", "outline": outline.tolist(), "thickness": thickness, "material": "c"}],
        supports=[{"name": "edge", "edge_of": "S", "type": "simple"}],
        cases={"q": {}},
    )
    k2 = P**2 + Q**2
    compliance = 12 * (1 - NU**2) / (E * thickness**3 * k2**2)
    if model.analysis.plate_theory == "thick":
        compliance += 2 * (1 + NU) / (5 / 6 * E * thickness * k2)

    def waves(x, y):
        x, y = x - shift[0], y - shift[1]
        u, v = P * (c * x + s * y), Q * (c * y - s * x)
        return np.sin(u), np.sin(v), np.cos(u), np.cos(v)

    def load(x, y):
        return np.prod(waves(x, y)[:2], axis=0)

    def moments(x, y):
        xx, yy = (load(x, y) * (a**2 + NU * b**2) / k2**2 for a, b in ((P, Q), (Q, P)))
        xy = -(1 - NU) * P * Q * np.prod(waves(x, y)[2:], axis=0) / k2**2
        turned = np.einsum("ia,jb,ab...->ij...", rotation, rotation, np.array([[xx, xy], [xy, yy]]))
        return turned[0, 0], turned[1, 1], turned[0, 1]

    def shears(x, y):
        su, sv, cu, cv = waves(x, y)
        return np.tensordot(rotation, [P * cu * sv / k2, Q * su * cv / k2], 1)

    ladder = ModelLadder.of(model, area_loads={"q": load})
    results = [ladder.solve(count, lambda step: None)["q"] for count in counts]
    found = [
        true_errors(r, lambda x, y: -compliance * load(x, y), moments, shears) for r in results
    ]
    # The energy norm squared is the work of the load.
    assert found[-1].l2_norm == pytest.approx(compliance * np.sqrt(A * B) / 2)
    assert found[-1].energy_norm ** 2 == pytest.approx(compliance * A * B / 4)
    return np.array([(own.l2, own.energy) for own in found])


RATES = [
    ("dkq", 0.1, 2, 1),
    ("dkt", 0.1, 2, 1),
    ("dkmq", 0.004, 2, 1),
    ("dkmq", 0.8, 2, 1),
    ("dkmt", 0.004, 2, 1),
    ("dkmt", 0.8, 2, 1),
    ("mitc4", 0.004, 2, 1),
    ("mitc4", 0.8, 2, 1),
    ("q4", 0.8, 2, 1),
    ("morley", 0.1, 2, 1),
    ("argyris", 0.1, 6, 4),
]


@pytest.mark.parametrize(("element", "thickness", "l2", "energy"), RATES)
def test_each_element_shows_its_theoretical_rate(element, thickness, l2, energy):
    coarse, fine = navier(element, thickness, (2, 4) if element == "argyris" else (4, 8))
    assert np.log2(coarse / fine) == pytest.approx([l2, energy], rel=0.08)


@pytest.mark.parametrize(("element", "l2", "energy"), [("morley", 2, 1), ("argyris", 6, 4)])
def test_rates_hold_on_a_skew_slab_far_from_the_origin(element, l2, energy):
    coarse, fine = navier(element, 0.1, (2, 4), turn=0.5, shift=(3000.0, -700.0))
    assert np.log2(coarse / fine) == pytest.approx([l2, energy], rel=0.08)


def test_q4_locks_when_thin_and_mitc4_does_not():
    assert navier("q4", 0.004, (4, 8)).min() > 0.95
    assert navier("mitc4", 0.004, (8,))[0, 0] < 0.01
