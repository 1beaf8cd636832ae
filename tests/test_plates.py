import numpy as np
import pytest
from builders import NU, E, G, box, model, navier, rectangle, rigidity, solve
from pytest import approx

import platefem as pf
from platefem.analysis.recovery.derived import principal, wood_armer

CELLS = ["quad", "tri"]


@pytest.mark.parametrize("cells", CELLS)
@pytest.mark.parametrize("slenderness", [5, 10, 100, 1000, 10000])
def test_no_locking(cells, slenderness):
    t = 4 / slenderness
    found = solve(**rectangle(4, 4, t, cells=cells, mesh_size=0.25)).at([2, 2])
    exact = navier(2, 2, 4, 4, t, thick=True)
    assert found["uz"] == approx(exact["uz"], rel=0.006)
    assert found["mxx"] == approx(exact["mxx"], rel=0.01)


@pytest.mark.parametrize("cells", CELLS)
@pytest.mark.parametrize(("theory", "t"), [("thin", 0.1), ("thick", 0.8)])
def test_deflections_and_moments_converge_at_second_order(cells, theory, t):
    points = [(1, 1.5), (2, 3), (1, 3), (3, 1.5), (0.5, 0.5)]
    exact = [navier(*point, t=t, thick=theory == "thick") for point in points]
    errors = []
    for size in (0.25, 0.125):
        result = solve(**rectangle(t=t, cells=cells, theory=theory, mesh_size=size))
        gaps = [
            [result.at(p)[k] - e[k] for k in ("uz", "mxx", "myy", "mxy")]
            for p, e in zip(points, exact, strict=True)
        ]
        errors.append([np.linalg.norm(part) for part in np.split(np.array(gaps), [1], axis=1)])
    assert np.log2(np.divide(*errors)).min() > 1.75


@pytest.mark.parametrize("cells", CELLS)
def test_every_field_between_nodes_follows_navier(cells):
    found = solve(**rectangle(cells=cells, theory="thin", mesh_size=0.125)).at([0.93, 1.31])
    for key, value in navier(0.93, 1.31).items():
        assert found[key] == approx(value, rel=0.01), key


def test_shear_at_a_support_follows_navier():
    found = solve(**rectangle(theory="thin", mesh_size=0.125)).at([0, 3])
    assert found["vx"] == approx(0.424 * 10 * 4, rel=0.01)  # Timoshenko, table 8, b/a = 1.5


def test_raw_moments_scatter_about_the_recovered_ones():
    result = solve(**rectangle(theory="thin", mesh_size=0.25))
    raw, smooth = result.slab("L", raw=True), result.slab("L")
    assert len(raw["mxx"]) == 4 * 16 * 24
    assert len(smooth["mxx"]) == 17 * 25
    assert raw["mxx"].max() == approx(navier(2, 3)["mxx"], rel=0.01)
    assert smooth["mxx"].max() == approx(navier(2, 3)["mxx"], rel=0.01)
    assert raw["vx"].max() == approx(navier(0.125, 2.875)["vx"], rel=0.02)


@pytest.mark.parametrize("theory", ["thin", "thick"])
@pytest.mark.parametrize("drawn", ["circle", "polygon"])
def test_a_simply_supported_circle_is_not_clamped(drawn, theory):
    turns = np.linspace(0, 2 * np.pi, 72, endpoint=False)
    shape = {"outline": (3 * np.column_stack([np.cos(turns), np.sin(turns)])).tolist()}
    if drawn == "circle":
        shape = {"circle": {"centre": [0, 0], "radius": 3}}
    tables = rectangle(theory=theory, mesh_size=0.125)
    centre = solve(**tables | {"slabs": [{"name": "L", "thickness": 0.1} | shape]}).at([0, 0])
    assert centre["uz"] == approx(-(5 + NU) / (1 + NU) * 810 / (64 * rigidity(0.1)), rel=0.005)
    assert centre["mxx"] == approx((3 + NU) * 90 / 16, rel=0.005)


def test_a_turned_quarter_with_symmetry_supports_equals_the_whole():
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    a, b, c, d = (np.array(box(0, 0, 2, 3)) @ turn).tolist()
    quarter = solve(
        analysis={"mesh_size": 0.25},
        slabs=[{"name": "L", "outline": [a, b, c, d], "thickness": 0.1}],
        supports=[
            {"name": "edge", "path": [d, a, b], "type": "simple"},
            {"name": "mirror", "path": [b, c, d], "type": "symmetry"},
        ],
        loads=[{"area": 10}],
    )
    assert quarter.at(c)["uz"] == approx(solve(**rectangle(mesh_size=0.25)).at([2, 3])["uz"])
    assert quarter.reactions["edge"]["fz"] == approx(60)
    assert quarter.reactions["mirror"]["fz"] == approx(0, abs=1e-9)


def test_a_slab_on_a_bed_settles_evenly_and_the_springs_push_up():
    bed = [{"name": "soil", "under": "L", "springs": {"uz": "20 MN/m3"}}]
    result = solve(**rectangle() | {"supports": bed})
    assert result.displacements[:, 2] == approx(-10 / 20000)
    assert result.reactions["soil"]["fz"] == approx(240)


def test_a_point_load_on_a_bed_follows_hertz():
    tables = rectangle(12, 12, 0.15, theory="thin", mesh_size=0.2)
    tables["supports"] = [{"name": "soil", "under": "L", "springs": {"uz": 30000}}]
    tables["loads"] = [{"point": 100, "at": [6, 6]}]
    exact = -100 / (8 * np.sqrt(30000 * rigidity(0.15)))
    assert solve(**tables).at([6, 6])["uz"] == approx(exact, rel=0.01)


def one_way(**changes):
    """A 6 m span, 2 m wide, that bends as a beam."""
    supports = [{"name": f"S{x}", "path": [[x, 0], [x, 2]], "type": "simple"} for x in (0, 6)]
    return rectangle(6, 2, 0.2, mesh_size=0.125) | {"supports": supports} | changes


def test_line_springs_are_per_metre():
    tables = one_way(nu=0)
    tables["supports"][1] = {"name": "S6", "path": [[6, 0], [6, 2]], "springs": {"uz": 5000}}
    result = solve(**tables)
    assert result.at([6, 1])["uz"] == approx(-30 / 5000)
    assert result.reactions["S6"]["fz"] == approx(60)


@pytest.mark.parametrize("theory", ["thin", "thick"])
@pytest.mark.parametrize("x", [1.5, 1.43])
def test_a_cut_carries_what_statics_demands_even_under_torsion(theory, x):
    loads = [{"area": 10}, {"point": 30, "at": [4, 0]}]
    tables = one_way(loads=loads, analysis={"theory": theory, "mesh_size": 0.1})
    cut = solve(**tables).cut([[x, -1], [x, 3]])
    assert cut["length"] == approx(2)
    assert cut["m"] == approx(70 * x - 10 * x * x, rel=0.003)
    assert cut["v"] == approx(70 - 20 * x, rel=1e-4)


def test_values_along_a_line_follow_the_parabola_and_stop_at_the_edge():
    line = solve(**one_way(nu=0)).along([[0, 0.7], [7, 0.7]], count=71)
    on = line["x"] < 6.01
    assert line["mxx"][on] == approx((5 * line["x"] * (6 - line["x"]))[on], abs=0.04)
    assert line["vx"][on] == approx((30 - 10 * line["x"])[on], abs=0.02)
    assert np.isnan(line["mxx"][~on]).all()


def test_shear_is_not_averaged_across_a_line_load():
    result = solve(**one_way(nu=0, loads=[{"line": 12, "path": [[2, 0], [2, 2]]}]))
    assert result.at([1.99, 1])["vx"] == approx(8, rel=1e-4)
    assert result.at([2.01, 1])["vx"] == approx(-4, rel=1e-4)
    assert result.at([2, 1])["mxx"] == approx(16, rel=1e-4)


def test_moments_are_not_averaged_across_a_change_of_thickness():
    slabs = [
        {"name": "thick", "outline": box(0, 0, 6, 1), "thickness": 0.2},
        {"name": "thin", "outline": box(0, 1, 6, 2), "thickness": 0.1},
    ]
    probes = [{"name": "joint", "at": [3, 1]}]
    tables = one_way(
        nu=0, slabs=slabs, probes=probes, analysis={"theory": "thin", "mesh_size": 0.25}
    )
    results = pf.analyse(model(**tables))
    thick, thin = (results["q"].at([3, 1], on=name)["mxx"] for name in ("thick", "thin"))
    assert thick / thin == approx(8, rel=0.005)
    assert '"on" picks the side' in results.warnings[0]


@pytest.mark.parametrize(("cells", "tolerance"), [("quad", 0.002), ("tri", 0.02)])
def test_a_slab_bends_in_its_own_plane(cells, tolerance):
    tables = rectangle(10, 1, 0.2, cells=cells, mesh_size=0.125)
    tables["supports"] = [{"name": "root", "path": [[0, 0], [0, 1]], "type": "clamped"}]
    tables["loads"] = [{"line_force": [0, 10, 0], "path": [[10, 0], [10, 1]]}]
    result = solve(**tables, nu=0)
    exact = 10 * 1000 / (3 * E * 0.2 / 12) + 10 * 10 / (5 / 6 * E / 2 * 0.2)
    assert result.at([10, 0.5])["uy"] == approx(exact, rel=tolerance)
    assert result.reactions["root"]["mz"] == approx(-100)


def test_a_rigid_head_keeps_its_fixity_as_the_mesh_is_refined():
    def turn(head, size):
        column = {"name": "P", "at": [2, 2], "bx": 0.5, "by": 0.5, "below": 3, "head": head}
        tables = rectangle(4, 4, 0.2, mesh_size=size) | {"columns": [column]}
        result = solve(**tables | {"loads": [{"force": [0, 100, 0], "at": [2, 2]}]})
        return result.at([2, 2])["rx"]

    assert turn("auto", 0.0625) / turn("auto", 0.125) == approx(1, abs=0.02)
    assert turn("point", 0.0625) / turn("point", 0.125) > 1.04


def test_a_probe_in_a_rigid_head_reads_the_face_and_says_so():
    column = {"name": "P", "at": [2, 2], "bx": 0.5, "by": 0.5, "below": 3}
    tables = rectangle(4, 4, 0.2, mesh_size=0.125) | {"columns": [column], "supports": []}
    results = pf.analyse(model(**tables, probes=[{"name": "head", "at": [1.9, 2]}]))
    assert results["q"].probes["head"]["mxx"] == approx(
        results["q"].at([1.7499, 2])["mxx"], rel=1e-3
    )
    assert "rigid column head" in results.warnings[0]
    cut = results["q"].cut([[1, 0], [1, 4]])
    assert cut["m"] == approx(-10 * 4 / 2, rel=1e-4)
    shortening = 160 * 3 / (E * 0.25)
    assert results["q"].probes["head"]["uz"] == approx(-shortening, rel=1e-6)


def test_a_thick_clamped_circle_follows_the_closed_form():
    tables = rectangle(support="clamped", mesh_size=0.15)
    tables["slabs"] = [{"name": "L", "circle": {"centre": [0, 0], "radius": 3}, "thickness": 0.6}]
    result = solve(**tables)
    exact = 810 / (64 * rigidity(0.6)) + 90 / (4 * 5 / 6 * G * 0.6)
    assert result.at([0, 0])["uz"] == approx(-exact, rel=0.003)
    assert result.at([3 * 0.6, 3 * 0.8])["uz"] == approx(0, abs=1e-12)
    assert result.reactions["edge"]["fz"] == approx(90 * np.pi, rel=1e-9)


def test_wood_armer_moments_are_the_least_that_cover_every_direction():
    mxx, myy, mxy = np.random.default_rng(1).normal(size=(3, 300, 1))
    angle = np.linspace(0, np.pi, 4001)
    c2, s2 = np.cos(angle) ** 2, np.sin(angle) ** 2
    acting = mxx * c2 + myy * s2 + mxy * np.sin(2 * angle)
    design = wood_armer(mxx, myy, mxy)
    for face, sign in (("bottom", 1), ("top", -1)):
        x, y = sign * design[f"mx_{face}"], sign * design[f"my_{face}"]
        spare = (x * c2 + y * s2 - sign * acting).min(1)
        assert spare.min() > -1e-12
        assert spare[(x + y)[:, 0] > 0] == approx(0, abs=1e-5)
    assert principal(mxx, myy, mxy)["m1"][:, 0] == approx(acting.max(1), abs=1e-5)


def test_triangles_give_sound_moments_and_shears_into_the_corners():
    tables = one_way(nu=0, analysis={"cells": "tri", "theory": "thin", "mesh_size": 0.125})
    slab = solve(**tables).slab()
    assert slab["m1"] == approx(5 * slab["x"] * (6 - slab["x"]), abs=0.01 * 45)
    assert slab["vx"] == approx(30 - 10 * slab["x"], abs=0.05 * 30)


@pytest.mark.parametrize("cells", CELLS)
@pytest.mark.parametrize("size", [0.5, 0.35])
def test_a_narrow_overhang_beside_a_wall_has_the_small_moments_of_statics(cells, size):
    """Its nodes must not take their slope from the far side of the wall, round its end."""
    wall, edge = [[6, 1.5], [6, 6.5]], [[0, 0], [0, 8]]
    result = solve(
        analysis={"mesh_size": size, "cells": cells},
        slabs=[{"name": "L", "outline": [[0, 0], [6.27, 0], [6.22, 8], [0, 8]], "thickness": 0.2}],
        supports=[
            {"name": "wall", "path": wall, "type": "clamped"},
            {"name": "edge", "path": edge, "type": "simple"},
        ],
        loads=[{"area": 10}],
    )
    slab = result.slab()
    free_edge = (slab["x"] > 6.2) & (abs(slab["y"] - 4) < 2.1)
    span_moment = 9 / 128 * 10 * 6**2
    assert free_edge.sum() > 5
    assert abs(slab["mxx"][free_edge]).max() < 0.25 * span_moment  # zero on a fine mesh
    # On the span's side, the hogging moment grows towards the singular ends of the wall.
    span_side = [result.at([5.999, y])["mxx"] for y in (4, 2.1, 5.9)]
    assert max(span_side[1:]) < span_side[0] < 0
