"""Shear under P-Delta, against the beam-column solutions of Timoshenko and Gere."""

import math

import numpy as np
import pytest
from pytest import approx

from platefem import Model, analyse

EI, LENGTH, PUSH = 3e7 * 0.3**4 / 12, 5, 15


def mast(direction, axial, p_delta=True):
    top = (0, 0, LENGTH)
    frame = {"name": "F", "path": [(0, 0, 0), top], "b": 0.3, "h": 0.3, "material": "C"}
    return analyse(
        Model(
            materials={"C": {"E": 3e7}},
            frames=[frame | {"modifiers": {"v": 1e5, "vh": 1e5}}],
            supports=[{"name": "S", "at": (0, 0, 0), "type": "clamped"}],
            cases={"g": {}},
            loads=[{"case": "g", "force": (*(PUSH * np.array(direction)), axial), "at": top}],
            probes=[{"name": "top", "at": top}],
            analysis={"p_delta": p_delta, "mesh_size": LENGTH},
        )
    )["g"]


@pytest.mark.parametrize("axial", [-800, 800])
@pytest.mark.parametrize(("direction", "v", "m"), [((0, 1), "v", "m"), ((-1, 0), "vh", "mh")])
def test_shear_is_the_slope_of_the_moment(direction, v, m, axial):
    result = mast(direction, axial)
    table, k = result.beam("F"), math.sqrt(abs(axial) / EI)
    cos, sin = (np.cos, np.sin) if axial < 0 else (np.cosh, np.sinh)
    force, rest = table[f"{v}_undeformed"], k * (LENGTH - table["s"])
    assert abs(force) == approx(PUSH)
    assert table[v] == approx(force * cos(rest) / cos(k * LENGTH), rel=1e-3)
    assert table[m] == approx(-force * sin(rest) / (k * cos(k * LENGTH)), abs=0.02)
    assert result.probes["top"][v] == approx(table[v][-1])
    assert result.probes["top"][f"{v}_undeformed"] == approx(force[-1])
    (extremes,) = result.extremes("frame")["F"].values()
    assert extremes[f"{v}_undeformed_max"] == approx(force.max())


def test_a_first_order_analysis_has_one_shear():
    assert "v_undeformed" not in mast((0, 1), -800, p_delta=False).probes["top"]
