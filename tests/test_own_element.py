"""Plain scikit-fem elements and forms, against series solutions."""

import runpy
from pathlib import Path

import numpy as np
import pytest
import skfem
from plate_theory import navier
from skfem.helpers import dd, ddot, dot, eye, grad, mul, sym_grad, trace

import platefem as pf

E, NU = 3e7, 0.3
SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
TURNED = [[0, 0], [3.2, 2.4], [0.8, 5.6], [-2.4, 3.2]]
MIDDLE = ([[0.5], [0.5]], [1.0])
P2, Q1, Q2 = skfem.ElementTriP2(), skfem.ElementQuad1(), skfem.ElementQuad2()
MORLEY, ARGYRIS, BFS = skfem.ElementTriMorley(), skfem.ElementTriArgyris(), skfem.ElementQuadBFS()


def rigidity(thickness=0.1):
    return E * thickness**3 / (12 * (1 - NU**2))


def moments(curvature, p):
    return rigidity(p.thickness) * ((1 - NU) * curvature + NU * eye(trace(curvature), 2))


@skfem.BilinearForm
def kirchhoff(w, v, p):
    return ddot(moments(dd(w), p), dd(v))


@skfem.BilinearForm
def bending(w, theta, v, eta, p):
    return ddot(moments(sym_grad(theta), p), sym_grad(eta))


@skfem.BilinearForm
def shear(w, theta, v, eta, p):
    return dot(p.shear * (grad(w) - theta), grad(v) - eta)


@skfem.BilinearForm
def mindlin(*fields):
    return bending.form(*fields) + shear.form(*fields)


@skfem.BilinearForm
def rotations_first(beta, w, eta, v, p):
    return bending.form(w, beta, v, eta, p) + dot(p.shear * (grad(w) + beta), grad(v) + eta)


@skfem.BilinearForm
def about_the_axes(w, rx, ry, v, sx, sy, p):
    def strains(w, rx, ry):
        curvature = [-ry.grad[0], rx.grad[1], rx.grad[0] - ry.grad[1]]
        return np.array(curvature), grad(w) - np.array([-ry, rx])

    (kappa, gamma), (chi, delta) = strains(w, rx, ry), strains(v, sx, sy)
    return dot(chi, mul(p.bending, kappa)) + dot(delta, p.shear * gamma)


def with_rotations(element):
    return element * skfem.ElementVector(element)


def plate(size=0.5, outline=SQUARE, thickness=0.1, edge="simple", **tables):
    defaults = {
        "analysis": {"mesh_size": size},
        "materials": {"c": {"E": E, "nu": NU}},
        "slabs": [{"name": "S", "outline": outline, "thickness": thickness, "material": "c"}],
        "supports": [{"name": "edge", "edge_of": "S", "type": edge}],
        "cases": {"q": {}},
        "loads": [{"case": "q", "area": 1}],
        "probes": [{"name": "centre", "at": np.mean(outline, 0).tolist()}],
    }
    return pf.Model(**defaults | tables)


def thick_centre(thickness):
    """On hard simple supports, shear adds the Marcus moment over the shear stiffness."""
    thin = navier(4, 4)
    marcus = (thin["mxx"] + thin["myy"]) / (1 + NU)
    sag = thin["uz"] / rigidity(thickness) + marcus / (5 / 6 * E / (2 + 2 * NU) * thickness)
    return {"uz": -sag, "mxx": thin["mxx"]}


def test_the_example_converges_to_naviers_series(capsys):
    study = runpy.run_path(str(Path(__file__).parents[1] / "examples/own_element.py"))["study"]
    exact, uz, mxx = navier(4, 6), study["q/centre/uz"], study["q/centre/mxx"]
    assert uz.limit == pytest.approx(-5 * exact["uz"] / rigidity(), rel=1e-6)
    assert abs(mxx.limit - 5 * exact["mxx"]) < mxx.error < 0.003 * mxx.limit
    assert (uz.order, mxx.order) == pytest.approx((4, 2), abs=0.2)
    assert not any("patch" in warning for warning in study.warnings)
    assert "q/centre/uz" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("element", "form"),
    [(MORLEY, kirchhoff), (with_rotations(Q1), [(bending, 2), (shear, MIDDLE)])],
)
def test_the_bounds_of_a_study_hold_the_series(element, form):
    thickness = 0.1 if element is MORLEY else 0.4
    model = plate(1, thickness=thickness)
    study = pf.converge(model, element=element, form=form, only=["q/centre/uz", "q/centre/mxx"])
    exact = thick_centre(thickness)
    if element is MORLEY:
        exact["uz"] = -navier(4, 4)["uz"] / rigidity()
    for field, value in exact.items():
        found = study[f"q/centre/{field}"]
        assert abs(found.limit - value) < found.error < 0.02 * abs(value)
    assert study["q/centre/uz"].order == pytest.approx(2, abs=0.2)


@pytest.mark.parametrize(("name", "element"), [("morley", MORLEY), ("argyris", ARGYRIS)])
def test_scikit_fems_triangles_agree_with_the_built_in_ones_far_from_the_origin(name, element):
    outline = (np.array(TURNED) + 5000).tolist()
    supports = [
        {"name": "root", "path": outline[:2], "type": "clamped"},
        {"name": "side", "path": outline[1:3], "type": "simple"},
        {"name": "prop", "at": outline[3], "springs": {"uz": 300}},
    ]
    model = plate(outline=outline, supports=supports)
    own = pf.analyse(model, element=element, form=kirchhoff)
    built_in = pf.analyse(model.replace(analysis={"mesh_size": 0.5, "element": name}))["q"]
    assert own["q"].displacements == pytest.approx(built_in.displacements, abs=1e-9)
    assert own["q"].reactions["root"] == pytest.approx(built_in.reactions["root"], abs=1e-6)
    assert not any("patch" in warning for warning in own.warnings)


@pytest.mark.parametrize(
    ("element", "form"),
    [
        (with_rotations(P2), mindlin),
        (skfem.ElementTriP3() * skfem.ElementVector(P2), mindlin),
        (skfem.ElementVector(Q2) * Q2, rotations_first),
        (skfem.ElementComposite(Q2, Q2, Q2), about_the_axes),
    ],
)
def test_mindlins_rotations_may_follow_any_convention(element, form):
    result = pf.analyse(plate(0.25, TURNED, 0.6), element=element, form=form)["q"]
    centre, exact = result.at([0.4, 2.8]), thick_centre(0.6)
    assert centre["uz"] == pytest.approx(exact["uz"], rel=1e-3)
    assert centre["mxx"] == pytest.approx(exact["mxx"], rel=0.01)
    assert result.reactions["edge"]["fz"] == pytest.approx(16)


def test_a_thick_cantilever_is_timoshenkos_beam():
    model = plate(
        thickness=1,
        materials={"c": {"E": E, "nu": 0}},
        supports=[{"name": "root", "path": [[0, 0], [0, 4]], "fix": ["uz", "ry"]}],
        loads=[{"case": "q", "line": 2, "path": [[4, 0], [4, 4]]}],
    )
    cubic = skfem.ElementComposite(skfem.ElementTriP3(), P2, P2)
    result = pf.analyse(model, element=cubic, form=about_the_axes)["q"]
    inside, stiffness = result.at([1.03, 2.1]), E / 12

    def uz(x, y):
        return -2 * (x * x * (12 - x) / 6 / stiffness + x / (5 / 12 * E))

    errors = pf.true_errors(result, uz, lambda x, y: (2 * x - 8, 0, 0), lambda x, y: (2, 0))
    assert errors.l2 < 1e-8 and errors.energy < 1e-8
    assert (inside["mxx"], inside["vx"]) == pytest.approx((-2 * 2.97, 2))
    assert result.at([4, 2])["ry"] == pytest.approx(16 / stiffness)
    assert result.reactions["root"]["my"] == pytest.approx(-32)


# Timoshenko and Woinowsky-Krieger's square, with the digits of Taylor and Govindjee (2004).
def test_a_quarter_of_a_clamped_square():
    supports = [
        {"name": "edge", "path": [[0, 4], [0, 0], [4, 0]], "type": "clamped"},
        {"name": "mirror", "path": [[0, 4], [4, 4], [4, 0]], "type": "symmetry"},
    ]
    result = pf.analyse(plate(supports=supports), element=BFS, form=kirchhoff)["q"]
    assert result.at([4, 4])["uz"] == pytest.approx(-0.00126532 * 8**4 / rigidity(), rel=1e-4)


def test_an_element_that_needs_rectangles_is_warned_of_elsewhere():
    model = plate(outline=[[0, 0], [4, 0], [4.5, 4], [0.5, 4]])
    assert any("patch test" in w for w in pf.analyse(model, element=BFS, form=kirchhoff).warnings)


def test_mapped_elements_on_cells_that_are_no_parallelograms():
    model = plate(1, [[0, 0], [4, 0], [4, 4], [0, 4.3]], 0.4, "clamped")
    keys = {"only": ["q/centre/uz", "q/centre/mxx"], "max_unknowns": 10_000}
    own = pf.converge(model, element=with_rotations(Q2), form=mindlin, **keys)
    for key, built_in in pf.converge(model, **keys).items():
        bound = own[key].error + built_in.error
        assert abs(own[key].limit - built_in.limit) < bound < 0.03 * abs(built_in.limit)


def test_a_clamp_needs_slopes_to_hold():
    class Misnamed(skfem.ElementTriMorley):
        dofnames = ("u", "u")

    with pytest.raises(pf.ModelError, match=r'support "edge".*no slope'):
        pf.analyse(plate(1, edge="clamped"), element=Misnamed(), form=kirchhoff)


BEAM = {"name": "B", "path": [[0, 2], [4, 2]], "b": 0.2, "h": 0.4, "material": "c"}
WALL = {"name": "W", "path": [[0, 2], [4, 2]], "thickness": 0.2, "material": "c"}
DISC = {"name": "S", "circle": {"centre": [2, 2], "radius": 2}, "thickness": 0.1, "material": "c"}
UNIT = skfem.BilinearForm(lambda w, v, p: ddot(dd(w), dd(v)))
BEDDED = skfem.BilinearForm(lambda w, v, p: kirchhoff.form(w, v, p) + 100 * w * v)


@pytest.mark.parametrize(
    ("tables", "element", "form", "message"),
    [
        ({"beams": [BEAM]}, BFS, kirchhoff, 'beam "B": element "ElementQuadBFS"'),
        ({"walls": [WALL], "levels": {"a": 0, "b": 3}, "supports": []}, BFS, kirchhoff, 'wall "W"'),
        ({"slabs": [DISC]}, with_rotations(P2), mindlin, 'support "edge".*curved'),
        ({}, with_rotations(Q1), [(mindlin, "one")], "needs form="),
        ({"slabs": [DISC], "analysis": {"mesh_size": 0.3}}, BFS, kirchhoff, '"S" has some tri'),
        ({"analysis": {"cells": "quad"}}, MORLEY, kirchhoff, 'needs "tri"'),
        ({}, MORLEY, None, "needs form="),
        ({}, None, kirchhoff, "needs a scikit-fem element"),
        ({}, skfem.ElementTriMorley, kirchhoff, "instance"),
        ({}, skfem.ElementTetP1(), kirchhoff, "neither a triangle"),
        ({}, P2 * P2, mindlin, "two rotations"),
        ({}, P2, kirchhoff, "no second derivatives"),
        ({}, MORLEY, mindlin, "does not fit its form"),
        ({}, MORLEY, UNIT, "D66 = 1, 1, 0, 0.5 kN·m. is not the slab's"),
        ({}, MORLEY, BEDDED, "strains a rigid motion"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(tables, element, form, message):
    with pytest.raises(pf.ModelError, match=message):
        pf.converge(plate(1, **tables), element=element, form=form)
