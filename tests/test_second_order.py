"""P-Delta against the closed forms in Timoshenko and Gere's Theory of Elastic Stability."""

import numpy as np
import pytest
from builders import E, box, model, rigidity
from pytest import approx

import platefem as pf
from platefem.analysis.procedures.second_order import second_order
from platefem.analysis.structure.discretise import discretise
from platefem.analysis.system.solution import checked, solve_cases
from platefem.analysis.system.stiffness import System

L, INERTIA = 4.0, 2e-4
SLENDER = {"A": 0.05, "Iy": INERTIA, "Iz": INERTIA, "J": INERTIA}
EULER = np.pi**2 * E * INERTIA / L**2


def p_delta(given, condense=True):
    system = System(discretise(given, pf.mesh_model(given)), condense)
    solution = second_order(system, solve_cases(system))
    return pf.Results(solution, given, list(checked(solution)))


def cantilever(thrust, **tables):
    return model(
        frames=[{"name": "F", "path": [[0, 0, 0], [0, 0, L]], "section": SLENDER}],
        supports=[{"name": "foot", "at": [0, 0, 0], "type": "clamped"}],
        loads=[{"force": [1, 0, -thrust], "at": [0, 0, L]}],
        **tables,
    )


@pytest.mark.parametrize("share", [0.2, 0.8, -1.0])
def test_cantilever_beam_column(share):
    thrust = share * EULER / 4
    k = np.sqrt(complex(thrust / (E * INERTIA)))
    results = p_delta(cantilever(thrust))
    result = results["q"]
    assert result.at([0, 0, L])["ux"] == approx(((np.tan(k * L) / k - L) / thrust).real, rel=2e-4)
    assert result.reactions["foot"]["my"] == approx(-(np.tan(k * L) / k).real, rel=2e-4)
    assert result.reactions["foot"]["fx"] == approx(-1)
    halfway = (np.sin(k * L / 2) / (k * np.cos(k * L))).real
    assert abs(result.at([0, 0, L / 2])["mh"]) == approx(halfway, rel=2e-4)
    assert results.warnings == []


def test_pinned_beam_column_under_a_uniform_load():
    thrust, path = 0.5 * EULER, [[0, 0, 0], [L, 0, 0]]
    given = model(
        analysis={"mesh_size": 0.25},
        frames=[{"name": "F", "path": path, "section": SLENDER}],
        supports=[
            {"name": "A", "at": path[0], "fix": ["ux", "uy", "uz", "rx"]},
            {"name": "B", "at": path[1], "fix": ["uy", "uz"]},
        ],
        loads=[{"line": 3, "path": path}, {"force": [-thrust, 0, 0], "at": path[1]}],
    )
    u = L / 2 * np.sqrt(thrust / (E * INERTIA))
    expected = 3 * L**2 / 8 * 2 * (1 - np.cos(u)) / (u**2 * np.cos(u))
    assert p_delta(given)["q"].at([L / 2, 0, 0])["m"] == approx(expected, rel=1e-5)


def test_a_load_past_buckling_is_refused_by_name():
    with pytest.raises(pf.ModelError, match=r'"q".*buckles'):
        p_delta(cantilever(1.02 * EULER / 4))


def test_combinations_are_not_superposed_and_cases_stay_linear():
    thrust = 0.3 * EULER / 4
    results = p_delta(cantilever(thrust, combinations={"twice": {"q": 2}}))
    k = np.sqrt(2 * thrust / (E * INERTIA))
    assert results["q"].reactions["foot"]["my"] == approx(-L)
    assert results["twice"].reactions["foot"]["my"] == approx(-2 * np.tan(k * L) / k, rel=1e-4)


def test_a_compressed_plate_deflects_more():
    a, t = 4, 0.1
    thrust = 0.5 * 4 * np.pi**2 * rigidity(t) / a**2
    given = model(
        analysis={"theory": "thin", "mesh_size": a / 32},
        slabs=[{"name": "L", "outline": box(0, 0, a, a), "thickness": t}],
        supports=[{"name": "edge", "edge_of": "L", "type": "simple"}],
        loads=[
            {"area": 1},
            {"line_force": [thrust, 0, 0], "path": [[0, 0], [0, a]]},
            {"line_force": [-thrust, 0, 0], "path": [[a, 0], [a, a]]},
        ],
    )
    m, n = np.meshgrid(np.arange(1, 60, 2), np.arange(1, 60, 2))
    stiffness = rigidity(t) * (np.pi / a) ** 4 * (m**2 + n**2) ** 2 - thrust * (m * np.pi / a) ** 2
    expected = -(16 / (np.pi**2 * m * n) * (-1) ** ((m + n) // 2 - 1) / stiffness).sum()
    assert p_delta(given)["q"].at([a / 2, a / 2])["uz"] == approx(expected, rel=5e-3)


def test_a_wall_sways_in_its_own_plane_like_a_column():
    height, width, t = 20, 1, 0.2
    bending = E * t * width**3 / 12
    thrust = 0.002 * np.pi**2 * bending / (4 * height**2)
    top = [[0, 0, height], [width, 0, height]]
    given = model(
        levels={"base": 0, "top": height},
        analysis={"mesh_size": 0.25},
        walls=[{"name": "W", "path": [[0, 0], [width, 0]], "thickness": t}],
        loads=[{"line_force": [1, 0, -thrust], "path": top}],
    )
    k = np.sqrt(thrust / bending)
    moment = -p_delta(given)["q"].reactions["W"]["my"]
    assert moment - height == approx(np.tan(k * height) / k - height, rel=1e-3)
