"""A beam is designed at physical sections, wherever the nodes of the mesh fall."""

import pytest
from pytest import approx
from test_design_beams import beam, checks, columns, designed, floor, model_of, section


@pytest.mark.parametrize("size", [0.07, 0.33, 1.0])
def test_the_design_shear_is_that_at_the_face(size):
    ends = (0, 0), (5, 0)
    model = model_of(
        [beam("V", *ends)],
        [{"line": 40, "on": "V"}],
        columns=columns(*ends, size=0.38),
        analysis={"mesh_size": size},
    )
    assert checks(designed(model), "shear strut")[0].demand == approx(56 * (2.5 - 0.19))


@pytest.mark.parametrize("short", [-3e-4, 3e-4])
def test_an_end_that_the_mesh_moves_keeps_its_moment(short):
    ends = (0, 0), (4 - short, 0)
    model = model_of(
        [beam("V", *ends), beam("W", (4, -0.5), (4, 0.5))],
        [{"line": 30, "on": "V"}],
        supports=[
            {"name": "A", "at": (0, 0), "type": "clamped"},
            {"name": "B", "at": (4, 0), "type": "clamped"},
        ],
    )
    assert section(designed(model), "over B", "top").moment == approx(-42 * 16 / 12, rel=1e-3)


def test_halving_the_mesh_moves_no_steel_and_no_strut():
    coarse, fine = (designed(floor(mesh_size=size)) for size in (0.25, 0.125))
    for rule in ("bending", "stirrups", "shear strut", "ductility"):
        for name in ("X0", "X1"):
            before, after = (
                max(check.demand for check in checks(design, rule) if check.member.name == name)
                for design in (coarse, fine)
            )
            assert after == approx(before, rel=0.03)
