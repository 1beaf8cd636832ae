import numpy as np
import pytest
from builders import E, box, rectangle, solve
from pytest import approx
from test_beams import beam, span

import platefem as pf


def test_sliding_in_plan_is_removed_without_restraining_any_strain():
    pulls = [
        {"line_force": [s * 100, 0, 0], "path": [[x, 0], [x, 6]]} for s, x in ((-1, 0), (1, 4))
    ]
    result = solve(**rectangle(mesh_size=0.5) | {"loads": pulls})
    assert result.slab()["nxx"] == approx(100)
    assert result.at([4, 3])["ux"] == approx(2 * 100 / (E * 0.1))
    assert result.reaction == approx([0, 0, 0], abs=1e-8)


def test_a_load_that_pushes_a_sliding_slab_is_a_mechanism():
    with pytest.raises(pf.MechanismError, match=r'slab "L".*move along y.*case "q" pushes'):
        solve(**rectangle() | {"loads": [{"force": [0, 0.01, -100], "at": [2, 3]}]})


def test_a_slab_hinged_on_one_edge_is_named_with_the_place_and_direction():
    hinge = [{"name": "S", "path": [[0, 0], [0, 6]], "type": "simple"}]
    with pytest.raises(pf.MechanismError, match=r'slab "L".*at \(4, .*move along z'):
        solve(**rectangle() | {"supports": hinge})


def test_a_slab_that_touches_nothing_is_named():
    tables = rectangle()
    tables["slabs"].append({"name": "island", "outline": box(5, 0, 7, 2), "thickness": 0.1})
    with pytest.raises(pf.MechanismError, match='slab "island"'):
        solve(**tables)


@pytest.mark.parametrize("size", [2, 0.5, 0.05])
@pytest.mark.parametrize("direction", [(1, 0), (0.6, 0.8)])
def test_a_hinge_in_a_simple_span_is_a_mechanism_even_with_no_load_on_it(size, direction):
    a, b, c = (np.outer([0, 2, 6], direction)).tolist()
    with pytest.raises(pf.MechanismError, match=r'beam "V\d".*move along z'):
        solve(
            analysis={"mesh_size": size},
            beams=[beam([a, b], "V1", releases="end"), beam([b, c], "V2")],
            supports=[{"name": str(p), "at": p, "fix": ["ux", "uy", "uz"]} for p in (a, c)],
            loads=[{"point": 1, "at": a}],
        )


def test_a_cantilever_hinged_to_a_slab_is_a_mechanism():
    with pytest.raises(pf.MechanismError, match=r'beam "V".*\(6, 3, 0\).*move along z'):
        solve(**rectangle() | {"beams": [beam([[4, 3], [6, 3]], releases="start")]})


def test_a_bent_beam_needs_its_torsion():
    with pytest.raises(pf.MechanismError, match='beam "V"'):
        solve(
            beams=[beam([[0, 0], [3, 0], [3, 2]], torsion=0)],
            supports=[{"name": "A", "at": [0, 0], "type": "clamped"}],
            loads=[{"point": 10, "at": [3, 2]}],
        )


@pytest.mark.parametrize(
    "load",
    [{"moment": [1, 0, 0], "at": [3, 0]}, {"line_moment": [1, 0, 0], "path": [[0, 0], [6, 0]]}],
)
@pytest.mark.parametrize("keys", [{"torsion": 0}, {"releases": {"start": "t", "end": "t"}}])
def test_a_torque_on_a_beam_that_cannot_carry_it_is_not_lost(load, keys):
    with pytest.raises(pf.MechanismError, match='beam "V"'):
        solve(**span(("clamped", "clamped"), **keys) | {"loads": [load]})


def test_a_very_slender_cantilever_is_no_mechanism():
    tables = rectangle(10, 0.2, 0.001, mesh_size=0.05, theory="thin")
    tables["supports"] = [{"name": "root", "path": [[0, 0], [0, 0.2]], "type": "clamped"}]
    exact = -10 * 10**4 / (8 * E * 0.001**3 / 12)
    assert solve(**tables, nu=0).at([10, 0.1])["uz"] == approx(exact, rel=1e-3)


def test_supports_that_share_a_node_share_its_reaction():
    sides = zip(box(0, 0, 4, 4), [*box(0, 0, 4, 4)[1:], [0, 0]], strict=True)
    supports = [{"name": f"S{i}", "path": side, "type": "simple"} for i, side in enumerate(sides)]
    result = solve(**rectangle(4, 4) | {"supports": supports})
    assert [reaction["fz"] for reaction in result.reactions.values()] == approx([40] * 4)


def test_the_equilibrium_check_catches_a_wrong_solution(monkeypatch):
    from platefem.analysis.system import solution

    right = solution.static_motions
    monkeypatch.setattr(solution, "static_motions", lambda *given: 1.001 * right(*given))
    with pytest.raises(pf.AccuracyError, match='"q" is out of equilibrium'):
        solve(**rectangle())
