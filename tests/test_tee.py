"""The moment of a T section whose flange is the whole slab, against statics."""

import pytest
from pytest import approx

from platefem import Model, analyse


@pytest.mark.parametrize("head", ["rigid", "point"])
@pytest.mark.parametrize("analysis", [{}, {"cells": "tri"}, {"theory": "thin"}])
def test_a_double_cantilever_up_to_the_column(head, analysis):
    outline = [(-3, -0.8), (3, -0.8), (3, 0.8), (-3, 0.8)]
    beam = {"name": "V", "path": [(-3, 0), (3, 0)], "b": 0.2, "h": 0.4, "material": "c"}
    column = {"name": "P", "at": (0, 0), "bx": 0.5, "by": 0.5, "material": "c", "below": 3}
    model = Model(
        materials={"c": {"E": 3e7}},
        slabs=[{"name": "L", "outline": outline, "thickness": 0.15, "material": "c"}],
        beams=[beam | {"align": "top", "flange": 1.6}],
        columns=[column | {"head": head}],
        cases={"g": {}},
        loads=[{"case": "g", "area": 10}],
        analysis={"mesh_size": 0.25} | analysis,
    )
    table = analyse(model)["g"].beam("V")
    statics = -16 * (3 - abs(table["s"] - 3)) ** 2 / 2
    assert table["m_tee"] == approx(statics, abs=0.01 * abs(statics).max())
