"""The grillage analogy, against beam theory, Navier's series and the plate that it tends to."""

import json
from pathlib import Path

import meshio
import numpy as np
import pytest
from typer.testing import CliRunner

from platefem.analysis.procedures.linear import analyse
from platefem.classical.grillage.solve import grillage, grillage_mesh, solve_grillage
from platefem.cli import app
from platefem.convergence.study.ladder import MethodLadder
from platefem.convergence.study.run import climb
from platefem.errors import ModelError
from platefem.model import Model

E, H, Q = 3e7, 0.1, 10
D = E * H**3 / 12
BOX = [[0, 0], [6, 0], [6, 4], [0, 4]]


def slab(outline=BOX, name="L", **keys):
    return {"name": name, "outline": outline, "thickness": H, "material": "m"} | keys


def tables(size=0.25, nu=0.0, **keys):
    return {
        "analysis": {"mesh_size": size, "theory": "thin"},
        "materials": {"m": {"E": E, "nu": nu}},
        "slabs": [slab()],
        "supports": [{"name": "edge", "edge_of": "L", "type": "simple"}],
        "cases": {"q": {}},
        "loads": [{"case": "q", "area": Q}],
    } | keys


def floor(*given, **keys):
    return Model(**tables(*given, **keys))


def beam(name, path, **keys):
    return {"name": name, "path": path, "b": 0.2, "h": 0.5, "material": "m"} | keys


def columns(**keys):
    section = {"bx": 0.3, "by": 0.3} if "diameter" not in keys else {}
    return [
        {"name": f"P{i}", "at": at, "material": "m"} | section | keys for i, at in enumerate(BOX)
    ]


def navier(x, y, twisting=1.0):
    """Huber's plate with Dx = Dy = D and H = `twisting` D, and no Poisson coupling."""
    m, n = np.meshgrid(*[np.arange(1, 800, 2)] * 2)
    a, b = m * np.pi / 6, n * np.pi / 4
    w = 16 * Q / (np.pi**2 * m * n) / (a**4 + 2 * twisting * a**2 * b**2 + b**4)
    sx, sy, cx, cy = np.sin(a * x), np.sin(b * y), np.cos(a * x), np.cos(b * y)
    terms = {
        "uz": -sx * sy / D,
        "mxx": a**2 * sx * sy,
        "myy": b**2 * sx * sy,
        "mxy": -twisting * a * b * cx * cy,
        "vx": a * (a**2 + twisting * b**2) * cx * sy,
        "vy": b * (b**2 + twisting * a**2) * sx * cy,
    }
    return {key: (w * term).sum() for key, term in terms.items()}


@pytest.mark.parametrize(
    ("nu", "reduced", "twisting"), [(0, False, 1), (0.2, False, 1 / 1.2), (0.2, True, 0.3)]
)
def test_it_tends_to_naviers_plate(nu, reduced, twisting):
    result = grillage(floor(0.125, nu, grillage={"reduced_torsion": reduced}))["q"]
    found = result.at([1.5, 1])
    for key, value in navier(1.5, 1, twisting).items():
        assert found[key] == pytest.approx(value, rel=0.01), key
    assert result.at([3, 0])["vy"] == pytest.approx(navier(3, 0, twisting)["vy"], rel=0.01)


def test_a_study_extrapolates_to_navier():
    model = floor(1, probes=[{"name": "c", "at": [3, 2]}])
    ladder = MethodLadder.of(model, grillage_mesh, solve_grillage)
    study = climb(ladder, None, ["q/*c/*"], 20_000, lambda step: None)
    for field in ("uz", "mxx", "myy"):
        (own,) = (own for key, own in study.items() if key.endswith(f"c/{field}"))
        assert own.limit == pytest.approx(navier(3, 2)[field], rel=0.002)


def test_uneven_strips_of_two_thicknesses_bend_as_a_beam():
    """A cantilever under an end load, whose bars are exact."""
    root, tip = [[0, 0], [1.3, 0], [1.3, 4], [0, 4]], [[1.3, 0], [3, 0], [3, 4], [1.3, 4]]
    model = floor(
        0.7,
        slabs=[slab(root, thickness=2 * H), slab(tip, "T", modifiers={"mxx": 0.5})],
        supports=[{"name": "root", "path": [[0, 0], [0, 0.05], [0, 4]], "type": "clamped"}],
        loads=[{"case": "q", "path": [[3, 0], [3, 4]], "line": 2}],
    )
    result = grillage(model)["q"]
    sag = 2 / 3 * ((27 - 1.7**3) / (8 * D) + 1.7**3 / (0.5 * D))
    assert result.at([3, 1])["uz"] == pytest.approx(-sag)
    table = result.slab()
    assert table["mxx"] == pytest.approx(-2 * (3 - table["x"]), abs=1e-6)
    assert table["vx"] == pytest.approx(2)
    cut = result.cut([[1, 0], [1, 4]])
    assert (cut["m"], cut["v"]) == pytest.approx((-16, 8))


def test_a_turned_floor_gives_the_turned_results():
    turn = np.array([[0.8, 0.6], [-0.6, 0.8]])
    own = grillage(floor(0.5))["q"].at([1.5, 1])
    turned = floor(0.5, slabs=[slab((np.array(BOX) @ turn + 100).tolist())])
    found = grillage(turned)["q"].at(np.array([1.5, 1]) @ turn + 100)
    moments = turn.T @ [[own["mxx"], own["mxy"]], [own["mxy"], own["myy"]]] @ turn
    expected = [own["uz"], *moments.ravel()[[0, 3, 1]], *([own["vx"], own["vy"]] @ turn)]
    keys = ("uz", "mxx", "myy", "mxy", "vx", "vy")
    assert [found[key] for key in keys] == pytest.approx(expected, rel=1e-4)


def test_an_opening_free_edges_springs_and_skew_loads_tend_to_the_plate():
    model = floor(
        0.125,
        slabs=[slab(openings=[[[4, 1.1], [5, 1.1], [5, 2], [4, 2]]])],
        supports=[
            {"name": "a", "path": [[0, 0], [0, 4]], "type": "clamped"},
            {"name": "b", "path": [[6, 0], [6, 4]], "springs": {"uz": 1e4}},
        ],
        loads=[
            {"case": "q", "path": [[0.5, 0.5], [2, 3.5]], "line": 9},
            {"case": "q", "outline": [[3, 0], [6, 0], [6, 3]], "area": 8},
            {"case": "q", "at": [2.2, 0.93], "point": 15},
        ],
    )
    bars, plate = grillage(model)["q"], analyse(model)["q"]
    assert bars.applied == pytest.approx(plate.applied)
    assert bars.reactions["a"]["my"] == pytest.approx(plate.reactions["a"]["my"], rel=0.005)
    for point in ([3, 3], [3, 4]):
        for key in ("uz", "mxx"):
            assert bars.at(point)[key] == pytest.approx(plate.at(point)[key], rel=0.02)
    across = [[3, 0], [3, 4]]
    assert bars.cut(across)["v"] == pytest.approx(plate.cut(across)["v"], rel=0.02)


def test_an_inner_beam_takes_a_flange_on_each_side():
    """With a slab too limp to carry anything, a point load bends the T section alone."""
    model = floor(
        0.5,
        slabs=[slab(modifiers={"bending": 1e-7})],
        beams=[beam("V", [[0, 2], [6, 2]], align="top")],
        loads=[{"case": "q", "at": [3, 2], "point": 10}],
    )
    web, flange = 0.2 * 0.5, 2 * 0.6 * H
    inertia = web * 0.5**2 / 12 + web * flange / (web + flange) * 0.2**2
    found = grillage(model)["q"].at([3, 2], "V")
    assert (found["uz"], found["m"]) == pytest.approx((-10 * 6**3 / (48 * E * inertia), 15), 1e-4)
    assert found["m_tee"] == pytest.approx(15, 1e-4)


def test_a_beams_torsion_factor_counts():
    def twist(torsion):
        model = floor(
            slabs=[],
            beams=[beam("V", [[0, 0], [2, 0]], torsion=torsion)],
            supports=[{"name": "a", "at": [0, 0], "type": "clamped"}],
            loads=[{"case": "q", "at": [2, 0], "moment": [1, 0, 0]}],
        )
        return grillage(model)["q"].at([2, 0])["rx"]

    assert twist(0.25) == pytest.approx(2 / (0.25 * E / 2 * 0.3 * 0.1**3 / 0.29))


def disc(size, held="simple", openings=(), **keys):
    shape = {"circle": {"centre": [0, 0], "radius": 3}, "openings": openings}
    edge = {"name": "edge", "edge_of": "L", "type": held}
    return floor(size, slabs=[slab(None, **shape)], supports=[edge], **keys)


@pytest.mark.parametrize(("held", "sag", "moment"), [("simple", 5, 3), ("clamped", 1, 1)])
def test_a_circle_tends_to_the_plate(held, sag, moment):
    result = grillage(disc(0.25, held))["q"]
    assert result.at([0, 0])["uz"] == pytest.approx(-sag * Q * 3**4 / (64 * D), rel=0.005)
    assert result.at([0, 0])["mxx"] == pytest.approx(moment * Q * 9 / 16, rel=0.01)
    assert result.at([1.5, 0])["vx"] == pytest.approx(-Q * 1.5 / 2, rel=0.01)
    table = result.slab()
    exact = Q * (9 * moment - 3 * table["x"] ** 2 - table["y"] ** 2) / 16
    assert table["mxx"] == pytest.approx(exact, abs=0.03 * Q * 9 / 8)


def test_a_study_of_a_circle_leaves_its_first_polygon():
    ladder = MethodLadder.of(disc(1.0), grillage_mesh, solve_grillage)
    finest = ladder.solve(8, lambda step: None)["q"].at([0, 0])["uz"]
    assert finest == pytest.approx(-5 * Q * 3**4 / (64 * D), rel=0.002)


def test_an_equilateral_triangle_tends_to_woinowsky_kriegers_plate():
    found = grillage(floor(0.125, slabs=[slab([[-1, -(3**0.5)], [2, 0], [-1, 3**0.5]])]))["q"]
    assert found.at([0, 0])["uz"] == pytest.approx(-Q * 3**4 / (972 * D), rel=0.005)
    assert found.at([0, 0])["myy"] == pytest.approx(Q * 3**2 / 54, rel=0.005)


def test_a_rhombus_of_sixty_degrees_tends_to_morleys_plate():
    height = 2 * 3**0.5
    found = grillage(floor(0.125, slabs=[slab([[0, 0], [4, 0], [6, height], [2, height]])]))["q"]
    assert found.at([3, height / 2])["uz"] == pytest.approx(-0.00256 * Q * 4**4 / D, rel=0.015)


@pytest.mark.parametrize("reduced", [False, True])
def test_trimmed_cells_carry_a_uniform_moment_exactly(reduced):
    """A skew line and a round slab, let into a cantilever under an end moment."""
    circle = {"centre": [4.1, 2.2], "radius": 1.05}
    model = floor(
        0.5,
        grillage={"reduced_torsion": reduced},
        slabs=[
            slab([[0, 0], [1.1, 0], [2.3, 4], [0, 4]]),
            slab([[1.1, 0], [6, 0], [6, 4], [2.3, 4]], "M", openings=[circle]),
            slab(None, "N", circle=circle),
        ],
        supports=[{"name": "root", "path": [[0, 0], [0, 4]], "type": "clamped"}],
        loads=[
            {"case": "q", "at": [6, y], "moment": [0, 1 if y % 4 else 0.5, 0]}
            for y in np.linspace(0, 4, 21).tolist()
        ],
    )
    table = grillage(model)["q"].slab()
    assert table["mxx"] == pytest.approx(-5, abs=1e-6)
    assert table["uz"] == pytest.approx(-5 * table["x"] ** 2 / (2 * D), abs=1e-8)


def test_loads_on_a_round_slab_keep_their_total_and_centroid():
    loads = [{"case": "q", "area": Q}, {"case": "q", "path": [[0, 0], [-1.8, 2.4]], "line": 2}]
    model = disc(0.7, "clamped", [{"centre": [1.2, 0.5], "radius": 0.8}], loads=loads)
    results = grillage(model)
    forces = -results.solution.structure.loads.nodal[:, 2, 0]
    hole = Q * np.pi * 0.8**2
    assert forces.sum() == pytest.approx(Q * np.pi * 9 - hole + 6)
    moments = 6 * np.array([-0.9, 1.2]) - hole * np.array([1.2, 0.5])
    assert forces @ results.mesh.coordinates[:, :2] == pytest.approx(moments)
    assert results["q"].reaction[2] == pytest.approx(forces.sum())


def test_a_skew_beam_carries_the_load_along_it():
    model = floor(
        0.5,
        slabs=[slab([[0, 0], [8, 0], [8, 6], [0, 6]], modifiers={"bending": 1e-7})],
        beams=[beam("V", [[0, 0], [8, 6]])],
        supports=[{"name": "edge", "edge_of": "L", "type": "simple-soft"}],
        loads=[{"case": "q", "path": [[0, 0], [8, 6]], "line": 2}],
    )
    found = grillage(model)["q"].at([4, 3], "V")
    sag = 5 * 2 * 10**4 / (384 * E * 0.2 * 0.5**3 / 12)
    assert (found["uz"], found["m"]) == pytest.approx((-sag, 25), rel=1e-3)


def test_a_skew_support_and_opening_tend_to_the_plate():
    model = floor(
        0.125,
        slabs=[slab(openings=[[[4, 1], [5, 1.4], [4.4, 2.5]]])],
        supports=[
            {"name": "edge", "edge_of": "L", "type": "simple"},
            {"name": "inner", "path": [[2, 0], [3.1, 4]], "type": "simple"},
        ],
    )
    bars, plate = grillage(model)["q"], analyse(model)["q"]
    for key in ("uz", "mxx", "myy"):
        assert bars.at([1.2, 2])[key] == pytest.approx(plate.at([1.2, 2])[key], rel=0.02)
    assert bars.at([5, 2.5])["uz"] == pytest.approx(plate.at([5, 2.5])["uz"], rel=0.02)


@pytest.mark.parametrize("miss", [1e-9, 1e-5, 2e-3, 0.02])
def test_an_edge_that_grazes_the_nodes_leaves_no_sliver(miss):
    def solved(by):
        return grillage(floor(0.5, slabs=[slab([[0, 0], [6, 0], [6, 2 + by], [4, 4], [0, 4]])]))

    results = solved(miss)
    assert results.mesh.parts[0].corner_areas.sum(1).min() > 0.5**2 / 20
    assert results["q"].at([3, 2])["uz"] == pytest.approx(solved(0)["q"].at([3, 2])["uz"], rel=0.01)


def test_a_thin_wedge_of_slab_is_warned_of():
    assert not any("too thin" in text for text in grillage(disc(0.5)).warnings)
    outline = [[0, 0], [6, 0], [6, 4], [5.7, 4.03], [5.4, 4], [0, 4]]
    results = grillage(floor(1, slabs=[slab(outline)], beams=[beam("V", [[0, 4], [6, 4]])]))
    assert any("4.01) is a strip too thin" in text for text in results.warnings)


def building(**keys):
    return floor(
        0.25,
        levels={"ground": 0, "one": 3, "two": 6},
        supports=[],
        columns=columns(),
        walls=[{"name": "W", "path": [[2, 4], [4, 4]], "thickness": 0.2, "material": "m"}],
        loads=[{"case": "q", "area": Q}, {"case": "q", "at": [0, 2], "force": [50, 0, 0]}],
        **keys,
    )


def test_a_building_keeps_its_columns_walls_and_membranes():
    bars, plate = grillage(building())["q"], analyse(building())["q"]
    assert bars.reactions["W"]["fx"] == pytest.approx(plate.reactions["W"]["fx"], rel=0.005)
    assert bars.reactions["P0"]["fz"] == pytest.approx(plate.reactions["P0"]["fz"], rel=0.005)
    for key in ("ux", "uz"):
        assert bars.at([3, 2])[key] == pytest.approx(plate.at([3, 2])[key], rel=0.025)


def test_a_round_head_is_the_square_of_its_area():
    side = 0.2 * np.sqrt(np.pi)
    results = grillage(floor(0.5, supports=[], columns=columns(diameter=0.4, below=3)))
    part = results.mesh.parts[0]
    assert part.corner_areas[part.head_cells].sum() == pytest.approx(4 * (side / 2) ** 2)
    assert any("P0, P1, P2, P3" in warning for warning in results.warnings)


def test_point_columns_take_no_moment():
    model = floor(0.5, supports=[], columns=columns(below=3), grillage={"columns": "points"})
    result = grillage(model)["q"]
    assert result.reactions["P0"] == pytest.approx(
        {"fx": 0, "fy": 0, "fz": 60, "mx": 0, "my": 0, "mz": 0}, abs=1e-6
    )
    assert result.cut([[3, 0], [3, 4]])["m"] == pytest.approx(Q * 4 * 6**2 / 8, rel=0.01)


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (
            floor(slabs=[slab([[0, 0], [4, 3], [1, 7], [-3, 4]], modifiers={"mxx": 0.5})]),
            'slab "L".*modifiers',
        ),
        (building(grillage={"columns": "springs"}), "single floor"),
        (building(grillage={"columns": "points"}), 'horizontal loads of case "q"'),
    ],
)
def test_what_bars_cannot_stand_for_is_refused(model, message):
    with pytest.raises(ModelError, match=message):
        grillage(model)


@pytest.fixture
def command(tmp_path: Path):
    path = tmp_path / "floor.json"
    path.write_text(json.dumps(tables(1, grillage={"reduced_torsion": True})))
    return lambda name, *options: CliRunner().invoke(app, [name, str(path), *options])


def test_the_method_is_named_and_has_no_energy_error(command, tmp_path):
    text = command("run", "--method", "grillage", "--out", str(tmp_path / "out")).stdout
    assert "grillage analogy, G = 0.15 E" in text
    assert "energy" not in text
    assert {path.name for path in (tmp_path / "out").glob("*.png")} >= {"plan.png"}
    assert not list((tmp_path / "out").glob("*error*"))
    assert "energy_error" not in meshio.read(tmp_path / "out/q-surfaces.vtu").cell_data
    document = json.loads(command("run", "--method", "grillage", "--full-torsion", "--json").stdout)
    assert (document["method"], document["method_description"]) == ("grillage", "grillage analogy")
    assert document["results"]["q"]["energy_error"] is None
    study = command("converge", "--method", "grillage", "--max-unknowns", "3000", "--json")
    assert json.loads(study.stdout)["method"] == "grillage"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        (["--method", "marcus"], "platefem hand"),
        (["--method", "grilage"], "grillage"),
        (["--flange"], "--flange is for --method grillage"),
        (["--method", "grillage", "--theory", "thick"], "--theory is for --method fem"),
        (["--method", "grillage", "--columns", "none"], "--columns"),
    ],
)
def test_bad_options(command, options, message):
    for name in ("run", "converge"):
        done = command(name, *options)
        assert done.exit_code == 2
        assert message in done.stderr
