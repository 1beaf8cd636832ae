"""Storeys, columns, walls and diaphragms, against beam theory and statics."""

import numpy as np
import pytest
from builders import E, box, model
from pytest import approx
from scipy.spatial import KDTree

import platefem as pf
from platefem.meshing.mesh import cell_sides
from platefem.model.checks.cautions import cautions
from platefem.model.checks.missed_loads import missed_loads

G = E / 2  # Poisson's ratio is zero here, so that beam theory holds at a fixed base
WEIGHED = {"q": {"self_weight": True}}


def storeys(count, height=3.0):
    return {f"L{index}": index * height for index in range(count + 1)}


def building(count, size=0.5, height=3.0, analysis=None, **tables):
    analysis = {"mesh_size": size} | (analysis or {})
    return model(nu=0, levels=storeys(count, height), analysis=analysis, **tables)


def solve(*args, **tables):
    return pf.analyse(building(*args, **tables))["q"]


def wall(name, *path, **keys):
    return {"name": name, "path": path, "thickness": 0.2} | keys


def column(name, x, y, side=0.4, **keys):
    return {"name": name, "at": [x, y], "bx": side, "by": side} | keys


def beam(name, *path, **keys):
    return {"name": name, "path": path, "b": 0.2, "h": 0.6} | keys


def slab(*corners, **keys):
    return {"name": "S", "outline": box(*corners), "thickness": 0.15} | keys


def along_top(force, z, *path):
    length = np.linalg.norm(np.diff(path, axis=0), axis=1).sum()
    return {"path": [[*point, z] for point in path], "line_force": list(np.divide(force, length))}


def sway(force, height, inertia, shear_area):
    return force * height**3 / (3 * E * inertia) + force * height / (G * shear_area)


def unshared_nodes(mesh):
    """Nodes that lie on an edge or a bar without being one of its ends: cracks in the mesh."""
    edges = np.unique(np.sort(np.vstack([cell_sides(mesh.cells)[1], mesh.bars])), axis=0)
    start, end = mesh.points[edges].swapaxes(0, 1)
    lengths = np.linalg.norm(end - start, axis=1)
    near = KDTree(mesh.points).query_ball_point((start + end) / 2, lengths / 2 + 1e-4)
    edge, node = np.repeat(np.arange(len(edges)), list(map(len, near))), np.concatenate(near)
    off = np.linalg.norm(np.cross(mesh.points[node] - start[edge], (end - start)[edge]), axis=1)
    stray = (off < 1e-4 * lengths[edge]) & (edges[edge] != node[:, None]).all(1)
    return mesh.coordinates[np.unique(node[stray])].tolist()


@pytest.mark.parametrize("cells", ["quad", "tri"])
@pytest.mark.parametrize("angle", [0, 37])
def test_cantilever_wall_bends_and_shears(cells, angle):
    x = np.array([np.cos(np.radians(angle)), np.sin(np.radians(angle)), 0])
    path = [(0, 0), tuple(3 * x[:2])]
    load = along_top(100 * x, 9, *path)
    result = solve(3, 0.25, analysis={"cells": cells}, walls=[wall("W", *path)], loads=[load])
    top, middle = result.at([*1.5 * x[:2], 9]), result.at([*1.5 * x[:2], 4.5])
    assert [top["ux"], top["uy"]] @ x[:2] == approx(sway(100, 9, 0.45, 0.5), rel=0.015)
    assert middle["nxy"] == approx(1.5 * 100 / 3, rel=0.02)
    assert result.at([0, 0, 4.5])["nyy"] == approx(6 * 450 / 9, rel=0.02)
    held = result.reactions["W"]
    assert [held["mx"], held["my"]] == approx([900 * x[1], -900 * x[0]], abs=1e-6)
    assert result.extremes("wall")["W"]["L2"]["nyy_min"] == approx(-6 * 600 / 9, rel=0.02)


@pytest.mark.parametrize(
    ("paths", "inertia", "force"),
    [
        # A flange of 2 m at the end of a web of 2 m: the centroid is 0.5 m from it.
        ([[(0, 0), (2, 0)], [(0, -1), (0, 1)]], 0.2 * 8 / 12 + 2 * 0.4 * 0.25, 10),
        ([[(0, 0), (2, 0)], [(0, -1), (0, 0)], [(0, 1), (0, 0)]], 0.2 * 8 / 12 + 0.2, 10),
        # A flange that crosses the web 0.3 m from its end, between the grid lines of both.
        ([[(0, 0), (2, 0)], [(0.3, -1), (0.3, 1)]], 0.2 * 8 / 12 + 2 * 0.4 * 0.35**2, 10),
    ],
    ids=["tee", "three", "cross"],
)
def test_walls_that_meet_bend_as_one_section(paths, inertia, force):
    walls = [wall(f"W{index}", *path) for index, path in enumerate(paths)]
    result = solve(8, 0.4, walls=walls, loads=[along_top([force, 0, 0], 24, *paths[0])])
    inertia += 2 * 0.2**3 / 12
    assert result.at([1, 0, 24])["ux"] == approx(sway(force, 24, inertia, 0.4 / 1.2), rel=0.015)
    assert sum(held["fx"] for held in result.reactions.values()) == approx(-force)
    assert not unshared_nodes(result.results.mesh)


def test_angle_wall_bends_about_its_principal_axes():
    loads = [along_top([10, 0, 0], 24, (0, 0), (2, 0))]
    result = solve(8, 0.4, walls=[wall("W", (2, 0), (0, 0), (0, 2))], loads=loads)
    own, product = 1 / 3 + 2 * 0.2**3 / 12, -0.2
    bent = np.linalg.solve([[own, product], [product, own]], [10 * 24**3 / (3 * E), 0])
    top = result.at([0, 0, 24])
    assert [top["ux"], top["uy"]] == approx(bent, rel=0.015)


def test_closed_core_twists_as_bredt_says():
    ring = [(0, 0), (3, 0), (3, 3), (0, 3), (0, 0)]
    result = solve(
        4,
        walls=[wall("W", *ring)],
        slabs=[slab(0, 0, 3, 3)],
        analysis={"diaphragms": True},
        loads=[{"at": [1.5, 1.5], "moment": [0, 0, 100], "levels": ["L4"]}],
    )
    constant = 4 * 9**2 * 0.2 / 12 + 12 * 0.2**3 / 3
    assert result.at([1, 1])["rz"] == approx(100 * 12 / (G * constant), rel=0.01)
    assert result.at([1.5, 0, 4.5])["nxy"] == approx(100 / (2 * 9), rel=0.01)


def test_coupled_walls_follow_the_continuous_medium():
    """Rosman's solution under a top load (Stafford Smith and Coull, Tall Building Structures)."""
    door = {"along": [3, 5], "height": 2.6}
    piers = [along_top([50, 0, 0], 60, (x, 0), (x + 3, 0)) for x in (0, 5)]
    result = solve(20, 0.4, walls=[wall("W", (0, 0), (8, 0), openings=[door])], loads=piers)
    inertia, area, arm, lintel = 0.9, 0.6, 5, 0.2 * 0.4**3 / 12
    span = 2 + 0.4 / 2  # the lintel's ends yield as if it ran a quarter depth into each pier
    lintel /= 1 + 12 * E * lintel / (G * 0.08 / 1.2 * span**2)
    k2 = 1 + 2 * inertia / (area * arm**2)
    a = 60 * np.sqrt(k2 * 12 * lintel * arm**2 / (span**3 * 3 * inertia))
    factor = 1 - 3 / k2 * (1 / 3 + np.tanh(a) / a**3 - 1 / a**2)
    assert result.at([1.5, 0, 60])["ux"] == approx(100 * 60**3 / (3 * E * inertia) * factor, 0.05)


def test_openings_carry_no_weight_and_no_pressure():
    openings = [
        {"along": [1, 2], "height": 2.1},
        {"along": [3.3, 4.9], "height": 1.2, "sill": 1, "levels": ["L2"]},  # round the corner
        [[5.5, 2], [6.5, 2], [6, 4]],  # through a floor
    ]
    result = solve(
        2,
        walls=[wall("W", (0, 0), (4, 0), (4, 3), openings=openings)],
        slabs=[slab(0, 0, 4, 3)],
        cases=WEIGHED,
        loads=[{"on": ["W"], "pressure": 2}],
    )
    front, side = 24 - 4.2 - 0.7 * 1.2, 18 - 0.9 * 1.2 - 1
    assert result.reaction == approx([2 * side, -2 * front, 5 * (front + side) + 2 * 12 * 3.75])
    assert not unshared_nodes(result.results.mesh)


def test_wall_that_stops_below_the_top_carries_a_column():
    result = solve(
        3,
        walls=[wall("W", (0, 0), (3, 0), to="L2")],
        columns=[column("P", 1.3, 0, **{"from": "L2"})],
        loads=[{"at": [1.3, 0, 9], "force": [10, 0, -100]}],
    )
    assert list(result.reactions) == ["W"]
    assert result.reactions["W"]["my"] == approx(-90 + 100 * 0.2)
    assert list(result.extremes("wall")["W"]) == ["L1", "L2"]
    assert result.at([1.3, 0, 7], on="P")["n"] == approx(-100)


@pytest.mark.parametrize("floors", [False, True])
def test_columns_at_the_ends_of_a_wall_are_its_flanges(floors):
    result = solve(
        8,
        0.4,
        walls=[wall("W", (0, 0), (2, 0))],
        columns=[column("A", 0, 0), column("B", 2, 0)],
        beams=[beam("V", (0, 0), (2, 0), h=0.2)] * floors,
        loads=[along_top([10, 0, 0], 24, (0, 0), (2, 0))],
    )
    inertia = 0.2 * 8 / 12 + 2 * (0.16 + 0.4**4 / 12)
    assert result.at([1, 0, 24])["ux"] == approx(sway(10, 24, inertia, 0.4), rel=0.002)
    assert result.at([0, 0, 10.5], on="A")["n"] == approx(135 / inertia * 0.16, rel=1e-4)
    assert sum(held["fx"] for held in result.reactions.values()) == approx(-10)


def test_wall_under_a_beam_takes_its_load_evenly():
    path = [(0, 0), (4, 0)]
    result = solve(
        2, walls=[wall("W", *path)], beams=[beam("V", *path)], loads=[{"line": 30, "path": path}]
    )
    assert result.reactions["W"]["fz"] == approx(240)
    assert result.at([2, 0, 1.5])["nyy"] == approx(-60, rel=0.01)
    assert result.at([2, 0], on="V")["uz"] == approx(-90 * 3 / (E * 0.2), rel=0.01)


def test_column_sections_change_from_storey_to_storey():
    sections = [{"from": "L2", "diameter": 0.3}, {"from": "L1", "bx": 0.4}]
    result = solve(
        3,
        columns=[column("P", 0, 0, bx=0.6, by=0.3, sections=sections)],
        cases={"q": {}, "g": {"self_weight": True}},
        loads=[{"at": [0, 0], "force": [10, 0, -100], "levels": ["L3"]}],
    )
    areas = np.array([0.18, 0.12, np.pi * 0.15**2])
    inertias = np.array([0.3 * 0.6**3 / 12, 0.3 * 0.4**3 / 12, np.pi * 0.3**4 / 64])
    bending = (10 * -np.diff(np.array([9, 6, 3, 0]) ** 3) / (3 * E * inertias)).sum()
    top = result.at([0, 0, 9])
    assert top["uz"] == approx(-(300 / (E * areas)).sum())
    assert top["ux"] == approx(bending + (30 / (G * areas * [5 / 6, 5 / 6, 0.9])).sum(), rel=1e-4)
    assert result.results["g"].reaction[2] == approx(75 * areas.sum())
    assert abs(result.beam("P")["mh"]) == approx(10 * (9 - result.beam("P")["z"]), abs=1e-6)


def test_probe_in_plan_reads_a_column_or_a_wall_where_there_is_no_slab():
    tables = {
        "columns": [column("P", 9, 0)],
        "walls": [wall("W", (0, 5), (2, 5))],
        "loads": [{"at": [9, 0], "point": 100}, {"path": [(0, 5), (2, 5)], "line": 10}],
        "probes": [{"name": "p", "at": [9, 0], "level": "L1"}, {"name": "w", "at": [1, 5]}],
    }
    probes = solve(2, **tables).probes
    assert probes["p"]["uz"] == approx(-600 / (E * 0.16))
    assert probes["w"]["uz"] == approx(-90 / (E * 0.2))


def test_storey_of_a_column_can_be_chosen_at_a_floor():
    result = solve(2, columns=[column("P", 0, 0)], loads=[{"at": [0, 0], "point": 100}])
    assert [result.at([0, 0, 3], "P", level)["n"] for level in ("L1", "L2")] == approx([-200, -100])


@pytest.mark.parametrize("aside", [0, 0.1])
def test_transfer_beam_carries_a_column(aside):
    ends = [
        {"name": f"A{x}", "at": [x, 0], "level": "L1", "fix": ["ux", "uy", "uz", "rx"]}
        for x in (0, 6)
    ]
    result = solve(
        2,
        beams=[beam("V", (0, 0), (6, 0), levels=["L1"])],
        columns=[column("P", 2.2, aside, **{"from": "L1"})],
        supports=ends,
        loads=[{"at": [2.2, aside, 6], "point": 120}],
    )
    under = result.at([2.2, 0], on="V", level="L1")
    moment = 120 * 2.2 * 3.8 / 6
    assert under["m"] == approx(moment)
    assert under["uz"] == approx(-moment * (2.2 * 3.8 / (3 * E * 0.0036) + 1 / (G * 0.1)))
    assert result.reactions["A0"]["mx"] == approx(120 * aside * 3.8 / 6)
    assert "P" not in result.reactions


def test_transfer_slab_carries_a_column_and_a_wall():
    upper = {"from": "L1"}
    result = solve(
        2,
        slabs=[slab(0, 0, 6, 4, levels=["L1"])],
        columns=[column("P", 1.1, 1.3, **upper)],
        walls=[wall("W", (1.8, 1), (1.8, 3), **upper)],
        supports=[
            {"name": f"A{x}", "path": [[x, 0], [x, 4]], "level": "L1", "type": "simple-soft"}
            for x in (0, 6)
        ],
        loads=[{"at": [1.1, 1.3, 6], "point": 60}, along_top([0, 0, -30], 6, (1.8, 1), (1.8, 3))],
    )
    far = (60 * 1.1 + 30 * 1.8) / 6
    assert result.reactions["A6"]["fz"] == approx(far)
    assert result.cut([[4, 0], [4, 4]], level="L1")["m"] == approx(2 * far, rel=1e-4)


def test_diaphragm_shares_a_force_by_stiffness():
    places, sides = np.array([[0, 0], [6, 0], [6, 4], [0, 4]]), np.array([0.3, 0.3, 0.5, 0.4])
    limp = {"bending": 1e-6, "membrane": 1e-6}
    result = solve(
        1,
        1.0,
        analysis={"diaphragms": True},
        slabs=[slab(0, 0, 6, 4, modifiers=limp)],
        columns=[
            column(f"P{i}", *places[i], sides[i], head="point", modifiers={"t": 1e-9})
            for i in range(4)
        ],
        loads=[{"at": [3, 1], "force": [100, 0, 0]}],
    )
    k = 1 / sway(1, 3, sides**4 / 12, sides**2 / 1.2)
    centre = k @ places / k.sum()
    arms = places - centre
    twist = -100 * (1 - centre[1]) / (k @ (arms**2).sum(1))
    shears = k * (100 / k.sum() - twist * arms[:, 1])
    assert [-result.reactions[f"P{i}"]["fx"] for i in range(4)] == approx(shears, rel=1e-4)
    assert result.at([3, 2])["rz"] == approx(twist, rel=1e-4)


def test_load_on_a_wall_beside_the_slab_is_placed_in_space():
    tables = {"slabs": [slab(0, 0, 3, 3)], "walls": [wall("W", (0, 3), (0, 0), (6, 0))]}
    with pytest.raises(pf.ModelError, match="give the elevation"):
        building(2, **tables, loads=[{"path": [[1, 0], [6, 0]], "line": 10}])
    result = solve(2, **tables, loads=[{"path": [[1, 0, 3], [6, 0, 3]], "line": 10}])
    assert result.reaction[2] == approx(50)


def random_building(seed):
    """Tables for a turned building with a core, a transfer beam and a brace, and its weight."""
    rng = np.random.default_rng(seed)
    a, b, x, y, c, d = np.round(rng.uniform([7, 6, 1, 1, 2, 2], [9, 8, 2, 2, 3, 3]), 2)
    angle = rng.choice([0, rng.uniform(0, 90)])
    cos, sin = np.cos(np.radians(angle)), np.sin(np.radians(angle))

    def plan(*points):
        return (np.array(points) @ [[cos, sin], [-sin, cos]] + [100, -40]).tolist()

    door, sill, planted = np.round(rng.uniform([0.3, 0, 2], [0.9, 0.8, 5]), 2)
    core, corners = box(x, y, x + c, y + d), box(0, 0, a, b)
    opening = {"along": [door, door + 0.9], "height": 1.9, "sill": rng.choice([0, sill])}
    (foot, head), top = plan((a, 0), (a, b)), int(rng.integers(1, 4))
    tables = {
        "size": rng.uniform(0.6, 1),
        "analysis": {"cells": rng.choice(["quad", "tri"]), "diaphragms": bool(seed % 2)},
        "slabs": [slab(0, 0, 1, 1, outline=plan(*corners), openings=[plan(*core)])],
        "beams": [beam("V", *plan((0, 0), (a, 0))), beam("X", *plan((x + c, y + 1), (a, y + 1)))],
        "columns": [column(f"P{i}", *at, angle=angle) for i, at in enumerate(plan(*corners))]
        + [column("T", *plan((planted, 0))[0], angle=angle, **{"from": "L1"})],
        "walls": [
            wall("core", *plan(*core, core[0]), openings=[opening]),
            wall("fin", *plan((x + 1.3, y + d), (x + 1.3, b + 1)), to=f"L{top}"),
            wall("gable", *plan((0, b), (3, b))),
        ],
        "frames": [{"name": "brace", "path": [[*foot, 0], [*head, 6]], "b": 0.2, "h": 0.2}],
        "cases": WEIGHED,
        "loads": [{"area": 2}, {"at": plan((a, b / 3))[0], "force": [10, 5, 0]}],
    }
    walls = 9 * (2 * c + 2 * d + 3) - 3 * 0.9 * 1.9 + 3 * top * (b + 1 - y - d)
    bars = 0.12 * 3 * (2 * a - x - c) + 0.16 * (36 + 6) + 0.04 * np.hypot(b, 6)
    return tables, 3 * (a * b - c * d) * 5.75 + 5 * walls + 25 * bars


@pytest.mark.parametrize("seed", range(6))
def test_random_buildings_are_whole_and_in_equilibrium(seed):
    tables, weight = random_building(seed)
    result = solve(3, **tables)
    totals = [sum(held[key] for held in result.reactions.values()) for key in ("fx", "fy", "fz")]
    assert totals == approx([-30, -15, weight], rel=1e-6)
    assert result.imbalance < 1e-8
    assert not unshared_nodes(result.results.mesh)


@pytest.mark.parametrize("head", ["auto", "rigid"])
@pytest.mark.parametrize("floors", [False, True])
def test_wall_drawn_to_the_faces_of_columns_is_joined_to_them(floors, head):
    result = solve(
        8,
        0.4,
        walls=[wall("W", (0, 0), (2, 0))],
        columns=[column("A", -0.2, 0, head=head), column("B", 2.2, 0, head=head)],
        beams=[beam("V", (0, 0), (2, 0), h=0.2)] * floors,
        loads=[along_top([10, 0, 0], 24, (0, 0), (2, 0))],
    )
    inertia = 0.2 * 8 / 12 + 2 * (0.16 * 1.2**2 + 0.4**4 / 12)
    assert result.at([1, 0, 24])["ux"] == approx(sway(10, 24, inertia, 0.48), rel=0.015)
    assert result.at([-0.2, 0, 10.5], on="A")["n"] == approx(135 / inertia * 0.192, rel=0.02)
    assert result.imbalance < 1e-8


def test_column_stands_on_a_wall_beside_its_axis():
    result = solve(
        2,
        walls=[wall("W", (0, 0), (3, 0), to="L1")],
        columns=[column("P", 1.3, 0.05, **{"from": "L1"})],
        loads=[{"at": [1.3, 0.05, 6], "point": 100}],
    )
    assert [result.reactions["W"][key] for key in ("fz", "mx", "my")] == approx([100, 5, 20])


def test_walls_that_overlap_are_refused():
    walls = [wall("A", (0, 0), (4, 0), to="L1"), wall("B", (2, 0), (6, 0))]
    with pytest.raises(pf.ModelError, match='wall "B": it overlaps wall "A" for 2 m'):
        building(2, walls=walls)
    stacked = solve(2, walls=[walls[0], walls[1] | {"from": "L1"}], cases=WEIGHED)
    assert stacked.reaction[2] == approx(120)


CORNERS = [column(f"P{index}", *at) for index, at in enumerate(box(0, 0, 6, 4))]
BAR = {"name": "F", "b": 0.2, "h": 0.4}
SPRING = {"name": "K", "at": [0, 0], "springs": {"uz": 1e4}}
PATCH = {"name": "H", "outline": [(*at, 3) for at in box(1, 1, 3, 3)], "thickness": 0.1}
CROSS_WALL = [wall("W", (3, -1), (3, 1))]


def cautioned(**tables):
    built = building(2, **{"columns": CORNERS} | tables)
    return [*cautions(built), *(each.reason for each in missed_loads(built))]


@pytest.mark.parametrize(
    ("words", "tables", "mended"),
    [
        (
            'beam "V": it meets wall "W" at one node',
            {"walls": CROSS_WALL, "beams": [beam("V", (0, 0), (3, 0))]},
            {"beams": [beam("V", (0, 0), (3, 0), releases="end")]},
        ),
        (
            'set wall_joints = "rigid"',
            {"walls": [wall("W", (3, 0), (5, 0))], "beams": [beam("V", (0, 0), (3, 0))]},
            {"analysis": {"wall_joints": "rigid"}},
        ),
        (
            'frame "F": it meets wall "W" at one node',
            {"walls": CROSS_WALL, "frames": [BAR | {"path": [(0, 0, 2), (3, 0, 2)]}]},
            {"frames": [BAR | {"path": [(0, 0, 2), (3, 0, 2)], "releases": "end"}]},
        ),
        (
            'inside column "P0" but 0.1 m from its axis',
            {"frames": [BAR | {"path": [(0.1, 0, 2), (6, 0, 2)]}]},
            {"frames": [BAR | {"path": [(-0.1, 0, 2), (6, 0, 2)]}]},
        ),
        (
            'wall "X": it ends at (3.1, 0), 0.1 m from the axis of wall "W"',
            {"walls": [*CROSS_WALL, wall("X", (3.1, 0), (5, 0))]},
            {"walls": [*CROSS_WALL, wall("X", (3, 0), (5, 0))]},
        ),
        (
            "the slab stops short of its axis for 4 m",
            {"slabs": [slab(0, 0, 6, 4)], "walls": [wall("W", (1, -0.1), (5, -0.1))]},
            {"walls": [wall("W", (1, 0), (5, 0))]},
        ),
        (
            "it touches the slab but is not joined",
            {"slabs": [slab(0, 0, 6, 4)], "columns": [column("P", 3, -0.2)]},
            {"columns": [column("P", 3, -0.1)]},
        ),
        (
            'it stands on nothing at level "L1"',
            {
                "slabs": [slab(0, 0, 6, 4, levels=["L2"])],
                "columns": [column("P", 3, 2, **{"from": "L1"})],
            },
            {"slabs": [slab(0, 0, 6, 4)]},
        ),
        (
            'it overlaps slab "S" by 4 m²',
            {"slabs": [slab(0, 0, 6, 4)], "shells": [PATCH]},
            {"slabs": [slab(0, 0, 6, 4, openings=[box(1, 1, 3, 3)])]},
        ),
        (
            "is too stiff",
            {"analysis": {"diaphragms": True}, "beams": [beam("V", (0, 0), (6, 0), align="top")]},
            {"beams": [beam("V", (0, 0), (6, 0))]},
        ),
        (
            "ties 2 separate pieces",
            {
                "analysis": {"diaphragms": ["L1"]},
                "slabs": [slab(0, 0, 2, 4), slab(3, 0, 6, 4, name="T")],
            },
            {"beams": [beam("V", (0, 0), (6, 0))]},
        ),
        ("ties nothing", {"analysis": {"diaphragms": ["L1"]}}, {"slabs": [slab(0, 0, 6, 4)]}),
        (
            "bypasses the springs",
            {"supports": [SPRING]},
            {"columns": [column("P", 0, 0, base="free")]},
        ),
        (
            'shares its foot with wall "W"',
            {"walls": [wall("W", (0, 0), (3, 0))]},
            {"walls": [wall("W", (0.2, 0), (3, 0))]},
        ),
        (
            'beam "G" is at none of its levels',
            {
                "beams": [beam("G", (0, 0), (6, 0), levels=["L0"]), beam("V", (0, 0), (6, 0))],
                "loads": [{"on": ["G", "V"], "line": 1}],
            },
            {"loads": [{"on": ["G", "V"], "line": 1, "levels": ["L0", "L1"]}]},
        ),
    ],
)
def test_a_misleading_model_is_warned_of_until_it_is_mended(words, tables, mended):
    (warning,) = cautioned(**tables)
    assert words in warning
    assert not cautioned(**tables | mended)


@pytest.mark.parametrize("seed", range(4))
def test_walls_drawn_a_millimetre_apart_leave_no_crack(seed):
    rng = np.random.default_rng(seed)

    def sway_of(error):
        def rough(*path):
            return (path + rng.uniform(-error, error, (len(path), 2))).tolist()

        paths = [((0, 0), (6, 0)), ((0, 0), (0, 4)), ((3, 0), (3, 4)), ((1, 2), (5, 2))]
        result = solve(
            2,
            0.7,
            slabs=[slab(0, 0, 6, 4)] * (seed % 2),
            walls=[wall(f"W{index}", *rough(*path)) for index, path in enumerate(paths)],
            loads=[{"on": ["W1"], "pressure": 1}],
        )
        assert not KDTree(result.results.mesh.points).query_pairs(0.01)
        return result.extremes("wall")["W1"]["L2"]["ux_min"]

    assert sway_of(0.0017) == approx(sway_of(0), rel=0.01)


@pytest.mark.parametrize("size", [0.5, 0.25])
def test_beam_run_on_along_a_wall_is_built_into_it(size):
    result = solve(
        1,
        size,
        walls=[wall("W", (-3, 0), (0, 0))],
        beams=[beam("V", (-2, 0), (8, 0), h=0.3)],
        supports=[{"name": "A", "at": [8, 0], "level": "L1", "fix": ["uz"]}],
        loads=[{"path": [(0, 0), (8, 0)], "line": 10}],
    )
    # The wall yields: between a clamp at its edge and one a beam's depth inside. A hinge gives 40.
    assert 3 * 80 / 8 < result.reactions["A"]["fz"] < 3 * 83 / 8


@pytest.mark.parametrize("size", [0.5, 0.125])
def test_a_beam_ending_on_a_stiff_wall_is_clamped_on_any_mesh(size):
    given = model(
        levels={"base": 0, "F1": 3, "F2": 6},
        analysis={"mesh_size": size, "wall_joints": "rigid"},
        walls=[{"name": "W", "path": [(0, 0), (4, 0)], "thickness": 0.4}],
        beams=[{"name": "V", "path": [(4, 0), (12, 0)], "b": 0.1, "h": 0.3, "levels": ["F1"]}],
        supports=[{"name": "prop", "at": (12, 0), "fix": ["uy", "uz"], "level": "F1"}],
        loads=[{"line": 2, "on": ["V"], "levels": ["F1"]}],
    )
    moment = pf.analyse(given)["q"].beam("V")["m"][0]
    assert moment == pytest.approx(-2 * 8**2 / 8, rel=0.02)


def test_a_beam_that_grips_the_face_of_a_wall_keeps_its_end_moment_on_any_mesh():
    def end_moment(size):
        given = model(
            levels={"base": 0, "F1": 3, "F2": 6},
            analysis={"mesh_size": size, "wall_joints": "rigid", "theory": "thin"},
            walls=[{"name": "W", "path": [(0, -1), (0, 1)], "thickness": 0.6}],
            beams=[{"name": "V", "path": [(0, 0), (8, 0)], "b": 0.1, "h": 0.3, "levels": ["F1"]}],
            supports=[{"name": "prop", "at": (8, 0), "fix": ["ux", "uy", "uz"], "level": "F1"}],
            loads=[{"line": 2, "on": ["V"], "levels": ["F1"]}],
        )
        return pf.analyse(given)["q"].beam("V")["m"][0]

    assert [end_moment(0.5), end_moment(0.125)] == pytest.approx([-2 * 8**2 / 8] * 2, rel=0.01)


def test_a_turned_wall_base_tilts_the_wall_without_straining_it():
    given = model(
        levels={"base": 0, "F1": 3},
        analysis={"mesh_size": 0.5},
        walls=[{"name": "W", "path": [(0, 0), (4, 0)], "thickness": 0.2}],
        loads=[{"support": "W", "displacement": {"ry": 0.001}}],
    )
    result = pf.analyse(given)["q"]
    assert result.at((4, 0, 3))["ux"] == pytest.approx(0.003)
    assert result.at((4, 0, 3))["uz"] == pytest.approx(-0.002)
    assert result.reactions["W"]["my"] == pytest.approx(0, abs=1e-6)
