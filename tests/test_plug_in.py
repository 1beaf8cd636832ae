"""The selectable elements in whole models, and elements of one's own."""

import numpy as np
import pytest
import skfem
from skfem.helpers import dd, ddot

import platefem as pf
from platefem.convergence.study.ladder import ModelLadder
from platefem.convergence.study.true_error import true_errors
from platefem.elements.bilinear import Q4, Mitc4
from platefem.elements.flat_cells import FlatCells
from platefem.elements.kirchhoff import TRIANGLES, KirchhoffSpace
from platefem.elements.plate import PlateElement, plate_matrices
from platefem.elements.sections import ShellSection

SQUARE = [[0, 0], [4, 0], [4, 4], [0, 4]]
D = 3e7 * 0.1**3 / (12 * (1 - 0.3**2))
BOTH = pytest.mark.parametrize(("element", "size"), [("morley", 0.08), ("argyris", 0.4)])


def slab(outline=SQUARE, **keys):
    return {"name": "S", "outline": outline, "thickness": 0.1, "material": "c"} | keys


def edge(kind):
    return [{"name": "edge", "edge_of": "S", "type": kind}]


def plate(element, size=0.5, **tables):
    defaults = {
        "analysis": {"element": element, "mesh_size": size},
        "materials": {"c": {"E": 3e7, "nu": 0.3}},
        "slabs": [slab()],
        "supports": edge("simple"),
        "cases": {"q": {}},
        "loads": [{"case": "q", "area": 1}],
    }
    return pf.Model(**defaults | tables)


def close(element, value):
    return pytest.approx(value, rel=0.015 if element == "morley" else 0.001)


@pytest.mark.parametrize("name", TRIANGLES)
def test_the_triangles_are_those_of_scikit_fem(name):
    mesh = skfem.MeshTri.init_sqsymmetric()
    form = skfem.BilinearForm(lambda u, v, _: ddot(dd(u), dd(v)))
    theirs = form.assemble(skfem.Basis(mesh, TRIANGLES[name]())).toarray()
    space = KirchhoffSpace(name, mesh.p.T + 1000, mesh.oriented().t.T.astype(np.int64))
    ours = space.stiffness(np.tile(np.diag([1, 1, 0.5]), (mesh.nelements, 1, 1))).toarray()
    assert np.linalg.eigvalsh(ours) == pytest.approx(np.linalg.eigvalsh(theirs), abs=1e-6)


# Timoshenko and Woinowsky-Krieger's squares, with the digits of Taylor and Govindjee (2004).
@BOTH
def test_a_clamped_square_turned_in_plan(element, size):
    outline = [[0, 0], [3.2, 2.4], [0.8, 5.6], [-2.4, 3.2]]
    result = pf.analyse(plate(element, size, slabs=[slab(outline)], supports=edge("clamped")))["q"]
    centre, side = result.at([0.4, 2.8]), result.at([1.6, 1.2])
    assert centre["uz"] == close(element, -0.00126532 * 4**4 / D)
    assert centre["mxx"] == close(element, 0.0229051 * 16)
    assert side["mxx"] + side["myy"] == close(element, -1.3 * 0.0513338 * 16)
    assert result.reactions["edge"]["fz"] == pytest.approx(16)


@BOTH
def test_a_quarter_on_lines_of_symmetry(element, size):
    supports = [
        {"name": "edge", "path": [[0, 4], [0, 0], [4, 0]], "type": "simple"},
        {"name": "mirror", "path": [[0, 4], [4, 4], [4, 0]], "type": "symmetry"},
    ]
    loads = [{"case": "p", "point": 0.25, "at": [4, 4]}]
    cases = {"p": {}, "g": {"self_weight": True}}
    results = pf.analyse(plate(element, size, supports=supports, loads=loads, cases=cases))
    assert results["p"].at([4, 4])["uz"] == close(element, -0.0116008 * 64 / D)
    extremes = results["g"].extremes()["S"]["floor"]
    assert extremes["uz_min"] == close(element, -2.5 * 0.00406235 * 8**4 / D)
    assert extremes["mxx_max"] == close(element, 2.5 * 0.0478864 * 64)
    assert extremes["vx_max"] == pytest.approx(2.5 * 0.3377 * 8, rel=0.01)


@BOTH
def test_a_cantilever_on_two_levels_under_a_line_load(element, size):
    model = plate(
        element,
        2 * size,
        levels={"base": 0, "one": 3, "two": 6},
        materials={"c": {"E": 3e7, "nu": 0}},
        supports=[
            {"name": level, "path": [[0, 0], [0, 4]], "fix": ["uz", "ry"], "level": level}
            for level in ("one", "two")
        ],
        loads=[{"case": "q", "line": 2, "path": [[4, 0], [4, 4]], "levels": ["two"]}],
    )
    result = pf.analyse(model)["q"]
    tip, inside = result.at([4, 2], level="two"), result.at([1.03, 2.1], level="two")
    assert (tip["uz"], tip["ry"]) == close(element, (-2 * 64 / 3 / 2500, 2 * 16 / 2 / 2500))
    assert (inside["mxx"], inside["vx"]) == close(element, (-2 * 2.97, 2))
    assert result.at([4, 2], level="one")["uz"] == 0
    held = result.reactions["two"]
    assert (held["fz"], held["mx"], held["my"]) == pytest.approx((8, 0, -32), abs=1e-5)


@pytest.mark.parametrize("element", TRIANGLES)
def test_a_uniform_load_settles_a_winkler_bed_evenly(element):
    bed = [{"name": "soil", "under": "S", "springs": {"uz": 500}}]
    result = pf.analyse(plate(element, supports=bed))["q"]
    assert result.displacements[:, 2] == pytest.approx(-1 / 500)
    assert result.reactions["soil"]["fz"] == pytest.approx(16)


DISC = {"name": "S", "circle": {"centre": [0, 0], "radius": 2}, "thickness": 0.1, "material": "c"}
BEAM = {"name": "B", "path": [[0, 2], [4, 2]], "b": 0.2, "h": 0.4, "material": "c"}
THICKER = slab([[4, 0], [6, 0], [6, 4], [4, 4]], name="T", thickness=0.2)


def test_morley_escapes_the_paradox_of_the_polygon():
    result = pf.analyse(plate("morley", 0.08, slabs=[DISC]))["q"]
    assert result.at([0, 0])["uz"] == close("morley", -5.3 / 1.3 * 2**4 / (64 * D))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ({"beams": [BEAM]}, 'beam "B".*slabs on supports alone'),
        ({"slabs": [DISC]}, "curved support"),
        ({"slabs": [slab(), THICKER]}, "different stiffness"),
        ({"analysis": {"element": "morley", "modes": 2}}, "modes"),
        ({"analysis": {"element": "morley", "cells": "quad"}}, "is a triangle"),
        ({"loads": [{"case": "q", "moment": [1, 0, 0], "at": [2, 2]}]}, "vertical forces"),
        ({"supports": [{"name": "P", "at": [2, 2], "type": "clamped"}]}, "rotation at a point"),
        ({"supports": [{"name": "L", "path": [[2, 0], [2, 4]], "type": "clamped"}]}, "inside"),
        ({"supports": [{"name": "L", "path": [[0, 0], [0, 4]], "type": "simple"}]}, "mechanism"),
    ],
)
def test_what_cannot_be_honoured_is_refused(tables, message):
    with pytest.raises(pf.PlatefemError, match=message):
        pf.analyse(plate("argyris", **tables))


@pytest.mark.parametrize("element", [Mitc4, Q4])
@pytest.mark.parametrize("sides", [3, 4])
def test_the_linear_plates_have_three_rigid_modes(element, sides):
    corners = np.array([[[0, 0], [1.1, 0.1], [1.3, 0.9], [-0.2, 0.7]]])[:, :sides]
    section = ShellSection.solid(1e6, 0.25, 0.1, False)
    own = element(FlatCells(corners), np.array([section.bending]), np.array([section.shear]))
    assert np.linalg.matrix_rank(plate_matrices(own)[0][0], 1e-6) == 3 * sides - 3


def test_locking_and_triangles_are_warned_of():
    assert "locks" in pf.analyse(plate("q4")).warnings[0]
    assert not pf.analyse(plate("mitc4")).warnings
    triangles = plate("mitc4", analysis={"element": "mitc4", "cells": "tri"})
    assert "MITC3" in pf.analyse(triangles).warnings[0]


class NoShear(PlateElement):
    def shear_share(self):
        return np.zeros_like(self.cells.lengths)


def test_an_element_of_ones_own_is_used_on_every_mesh_and_then_forgotten():
    thick, thin = plate("dkmq"), plate("dkq")
    own = pf.analyse(thick, element=NoShear)["q"].displacements
    assert own == pytest.approx(pf.analyse(thin)["q"].displacements)
    assert own != pytest.approx(pf.analyse(thick)["q"].displacements)
    ladders = ModelLadder.of(thick, element=NoShear), ModelLadder.of(thin)
    found, expected = (ladder.coarser().solve(3, lambda step: None)["q"] for ladder in ladders)
    assert found.displacements == pytest.approx(expected.displacements)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"element": "q4"}, "subclass of PlateElement"),
        ({"element": Mitc4}, "needs theory"),
        ({"area_loads": {"Q": np.hypot}}, "unknown case"),
        ({"area_loads": {"q": lambda x, y: x * np.nan}}, "not finite"),
    ],
)
def test_bad_plug_ins_are_refused(keys, message):
    with pytest.raises(pf.ModelError, match=message):
        pf.analyse(plate("dkq"), **keys)


def test_an_exact_solution_needs_all_its_components():
    with pytest.raises(pf.ModelError, match="3 components"):
        true_errors(pf.analyse(plate("dkq"))["q"], np.hypot, lambda x, y: (x, y))


def test_the_jumps_of_argyris_vanish_on_a_cubic_and_not_under_a_point_load():
    clamp = [{"name": "root", "path": [[0, 0], [0, 4]], "type": "clamped"}]
    tables = {"materials": {"c": {"E": 3e7, "nu": 0}}, "supports": clamp}
    loads = {"line": 1, "path": [[4, 0], [4, 4]]}, {"point": 4, "at": [4, 2]}
    models = (plate("argyris", 1, loads=[{"case": "q"} | load], **tables) for load in loads)
    cubic, peaked = (abs(pf.analyse(m).fields.surfaces[0].side_gaps).max() for m in models)
    assert cubic < 1e-8 and peaked > 1e-3
