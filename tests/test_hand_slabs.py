"""The slabs of a floor by hand, against statics and published calculations."""

import math
from pathlib import Path

import pytest
from pytest import approx

import platefem
from platefem.classical.hand.floor_loads import split_loads
from platefem.classical.hand.slabs.floor import slab_stage
from platefem.classical.layout.panels import floor_layout
from platefem.classical.layout.rules import Rules
from platefem.errors import ModelError
from platefem.model import Model

EXAMPLES = Path(__file__).parents[1] / "examples"
AXES = Rules(method="marcus", spans="axis")
E, H = 30e6, 0.1


def box(x0, y0, x1, y1):
    return [[x0, y0], [x1, y0], [x1, y1], [x0, y1]]


def slab(name, outline, **keys):
    return {"name": name, "outline": outline, "thickness": H, "material": "C"} | keys


def frame(xs, ys):
    """Beams 20 cm wide on every grid line, and a column at each crossing."""
    paths = [[[x, ys[0]], [x, ys[-1]]] for x in xs] + [[[xs[0], y], [xs[-1], y]] for y in ys]
    beam, column = {"b": 0.2, "h": 0.5}, {"bx": 0.2, "by": 0.2, "below": 3}
    places = [[x, y] for x in xs for y in ys]
    return {
        "beams": [
            {"name": f"V{i}", "path": p, "material": "C"} | beam for i, p in enumerate(paths)
        ],
        "columns": [
            {"name": f"P{i}", "at": p, "material": "C"} | column for i, p in enumerate(places)
        ],
    }


def line(name, path, kind="simple"):
    return {"name": name, "path": path, "type": kind}


def floor(slabs, loads=({"area": 10},), **keys):
    loads = [{"case": "q"} | load for load in loads]
    return Model(materials={"C": {"E": E}}, cases={"q": {}}, slabs=slabs, loads=loads, **keys)


def worked(model, rules=AXES):
    stage = slab_stage(model, {"q": 1}, rules)
    return {panel.name: panel for panel in stage.panels}, stage


def on_edges(stage):
    return sum(edge.load * math.dist(edge.start, edge.end) for edge in stage.edge_loads)


def turned(item, degrees):
    """Every point of a model's tables turned about the origin, and moved far from it."""
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    if isinstance(item, dict):
        angle = {"angle": degrees} if "bx" in item else {}
        return {key: turned(value, degrees) for key, value in item.items()} | angle
    if not isinstance(item, list):
        return item
    if isinstance(item[0], int | float):
        return [
            round(500 + cos * item[0] - sin * item[1], 3),
            round(sin * item[0] + cos * item[1], 3),
        ]
    return [turned(value, degrees) for value in item]


def test_de_paoli():
    model = platefem.load(EXAMPLES / "de-paoli.toml")
    stage = slab_stage(model, {"dead": 1, "live": 1}, Rules("tepedino", "axis"))
    l1, l2, l3, l4 = stage.panels
    assert [panel.edges for panel in stage.panels] == ["sccs", "csss", "cfff", "scsc"]
    assert (l1.load, l2.load) == approx((8.08, 7.24), abs=0.005)
    assert l1.reactions == approx((5.64, 10.59, 10.54, 4.37), rel=0.003)
    assert l2.reactions == approx((15.96, 8.29, 4.56, 5.70), rel=0.003)
    assert l3.reactions == approx((12.14, 0, 0, 0))
    assert l4.reactions == approx((4.06, 7.04, 4.37, 7.55), rel=0.003)
    assert l1.isolated + l2.isolated == approx((2.96, 3.41, 7.13, 2.12), rel=0.01)
    assert l1.edge_moments == approx((0, -11.82, -7.41, 0), rel=0.005)
    assert l2.edge_moments == approx((-11.82, -11.40, 0, 0), rel=0.005)
    assert l3.edge_moments == approx((-11.40, 0, 0, 0), abs=0.01)
    assert not stage.untreated
    assert any("L3 is a cantilever" in step.working for step in stage.steps)


def test_araujo_and_silva():
    model = platefem.load(EXAMPLES / "araujo-silva.toml")
    stage = slab_stage(model, dict.fromkeys(model.cases, 1.4), AXES)
    l4 = next(panel for panel in stage.panels if panel.name == "L4")
    assert (l4.mxx, l4.myy) == approx((6.6752, 5.6173), rel=0.005)
    assert l4.edge_moments == approx((-10.0576, 0, -10.8015, 0), rel=0.005)


def test_effective_spans_are_those_of_araujo_and_silva():
    grid = frame([0, 4.78], [0, 4.93])
    grid["beams"] = [beam | {"b": 0.15} for beam in grid["beams"]]
    (panel,) = floor_layout(floor([slab("L", box(0, 0, 4.78, 4.93))], **grid), "floor").panels
    assert panel.spans == approx((4.69, 4.84))


@pytest.mark.parametrize(
    ("rules", "hogging", "span"),
    [
        ({}, 0.8 * 31.25, 9 / 128 * 250 + 0.1 * 31.25),
        ({"span_correction": False}, 0.8 * 31.25, 9 / 128 * 250),
        ({"compatibility": "larger"}, 31.25, 9 / 128 * 250),
    ],
)
def test_two_strips_are_made_compatible(rules, hogging, span):
    supports = [line(f"S{x}", [[x, 0], [x, 2]]) for x in (0, 5, 8)]
    panels, _ = worked(floor([slab("L", box(0, 0, 8, 2))], supports=supports), Rules(**rules))
    long, short = panels["L.1"], panels["L.2"]
    assert (long.edge_moments[1], short.edge_moments[0]) == approx((-hogging, -hogging))
    assert (long.mxx, short.mxx) == approx((span, 9 / 128 * 90), rel=1e-4)
    assert long.reactions == approx((3 / 8 * 50, 5 / 8 * 50, 0, 0))


@pytest.mark.parametrize(("depth", "edge"), [(4, "c"), (3.9, "s")])
def test_two_thirds_rule(depth, edge):
    slabs = [slab("A", box(0, 0, 4, 6)), slab("B", box(4, 0, 8, depth))]
    supports = [{"name": name, "edge_of": name, "type": "simple"} for name in "AB"]
    panels, stage = worked(floor(slabs, supports=supports))
    assert (panels["A"].edges, panels["B"].edges) == (f"s{edge}ss", "csss")
    assert panels["A"].edge_moments[1] == panels["B"].edge_moments[0]
    # Marcus with one edge clamped: the strip across it takes 5 λ⁴ / (2 + 5 λ⁴) of the load.
    a, b = (-10 * 4**2 / 8 * 5 * ratio**4 / (2 + 5 * ratio**4) for ratio in (6 / 4, depth / 4))
    compatible = min((a + b) / 2, 0.8 * a) if edge == "c" else b
    assert panels["A"].edge_moments[1] == approx(compatible)
    assert on_edges(stage) == approx(10 * (24 + 4 * depth))


@pytest.mark.parametrize(("thickness", "edges"), [(0.12, "scss"), (0.15, "ssss")])
def test_a_thinner_neighbour_does_not_clamp(thickness, edges):
    slabs = [slab("A", box(0, 0, 4, 4), thickness=thickness), slab("B", box(4, 0, 8, 4))]
    panels, _ = worked(floor(slabs, **frame([0, 4, 8], [0, 4])))
    assert (panels["A"].edges, panels["B"].edges) == (edges, "csss")


@pytest.mark.parametrize("degrees", [0, 17, -30, 44])
@pytest.mark.parametrize("ledge", [0, 0.1])
def test_a_turned_floor_with_a_balcony_and_a_void(degrees, ledge):
    low, top = -ledge, 4 + ledge
    outline = [[low, low], [0, low], [0, -1.5], [5, -1.5], [5, low], [7, low], [12 + ledge, low]]
    outline += [[12 + ledge, top], [low, top]]
    void = box(9 + ledge, ledge, 12 - ledge, 4 - ledge)
    tables = {"slabs": [slab("L", outline, openings=[void])]} | frame([0, 5, 9, 12], [0, 4])
    model = floor(**turned(tables, degrees))
    panels, stage = worked(model)
    by_span = {(round(p.lx, 2), round(p.ly, 2)): p for p in panels.values()}
    assert {span: p.edges for span, p in by_span.items()} == {
        (5, 1.5): "fffc",
        (5, 4): "scss",
        (4, 4): "csss",
    }
    assert by_span[5, 4].edge_moments[2] == approx(-10 * 1.5**2 / 2, rel=0.005)
    assert by_span[4, 4].isolated == approx((160 / 29.93, 160 / 36.75), rel=0.005)
    assert by_span[4, 4].angle == approx(degrees, abs=0.05)
    carried = on_edges(stage) + sum(head.load for head in stage.head_loads)
    assert carried == approx(10 * model.slabs[0].region().area, rel=1e-12)
    assert not stage.untreated


def test_beams_drawn_to_the_faces_of_columns_and_slabs_drawn_in_halves():
    grid = frame([0, 4, 8], [0, 4])
    paths = [[[x, 0.1], [x, 3.9]] for x in (0, 4, 8)]
    paths += [[[x + 0.1, y], [x + 3.9, y]] for x in (0, 4) for y in (0, 4)]
    grid["beams"] = [grid["beams"][0] | {"name": f"V{i}", "path": p} for i, p in enumerate(paths)]
    panels, stage = worked(floor([slab("A", box(0, 0, 6, 4)), slab("B", box(6, 0, 8, 4))], **grid))
    assert {name: p.edges for name, p in panels.items()} == {"A": "scss", "A+B": "csss"}
    assert panels["A+B"].isolated[0] == approx(160 / 29.93, rel=1e-3)
    assert on_edges(stage) == approx(320)


@pytest.mark.parametrize(("dx", "dy"), [(1, 0), (-1, 0), (0, 1), (0, -1)])
def test_cantilever_with_a_tip_load_and_moment(dx, dy):
    root = [[0, 0], [3 * abs(dy), 3 * abs(dx)]]
    tip = [[x + 2 * dx, y + 2 * dy] for x, y in root]
    loads = [{"area": 4}, {"line": 3, "path": tip}, {"line_moment": [-dy, dx, 0], "path": tip}]
    model = floor([slab("L", root + tip[::-1])], loads, supports=[line("S", root, "clamped")])
    (panel,) = worked(model)[1].panels
    assert min(panel.edge_moments) == approx(-(4 * 2 + 3 * 2 + 1))
    assert max(panel.reactions) == approx(11)
    assert panel.deflection == approx((4 * 16 / 8 + 3 * 8 / 3 + 4 / 2) * 12 / (E * H**3))


def test_a_parapet_drawn_in_pieces_is_one_parapet():
    parapet = {"line": 3, "path": [[2, 0], [2, 0.5], [2, 3], [2, 7]]}
    supports = [line("S", [[0, 0], [0, 7]], "clamped")]
    panels, _ = worked(floor([slab("L", box(0, 0, 2, 7))], [parapet], supports=supports))
    assert panels["L"].edge_moments[0] == approx(-6)


def test_walls_on_a_one_way_slab_stay_in_place():
    supports = [line(f"S{x}", [[x, 0], [x, 8]]) for x in (0, 3)]
    across, along = {"line": 6, "path": [[1, 0], [1, 8]]}, {"line": 6, "path": [[0, 4], [3, 4]]}
    (panel,) = worked(floor([slab("L", box(0, 0, 3, 8))], [across], supports=supports))[1].panels
    assert (panel.mxx, *panel.reactions) == approx((6 * 1 * 2 / 3, 4, 2, 0, 0))
    (panel,) = worked(floor([slab("L", box(0, 0, 3, 8))], [along], supports=supports))[1].panels
    assert panel.mxx == approx(6 / 2 * 9 / 8)
    model = floor([slab("L", box(0, 0, 3, 8))], [{"area": 2}, along], **frame([0, 3], [0, 8]))
    assert worked(model)[0]["L"].mxx == approx((2 + 6 / 2) * 9 / 8)


def test_each_load_is_counted_once():
    loads = [
        {"area": 10},
        {"area": 2, "outline": box(3, 1, 6, 3)},
        {"line": 3, "path": [[0, 2], [4, 2], [4, 4], [8, 2]]},
        {"line": 1, "on": "V0"},
        {"point": 7, "at": [4, 0]},
        {"point": 5, "at": [2, 4, 0]},
        {"point": 4, "at": [2, 2]},
    ]
    model = floor([slab("L", box(0, 0, 8, 4))], loads, **frame([0, 4, 8], [0, 4]))
    direct = split_loads(model, {"q": 2}).direct
    assert [(load.name, load.total) for load in direct] == [
        ("V1", 12),
        ("V0", 8),
        ("P2", 14),
        ("V4", 10),
    ]
    expected = 320 + 12 + 3 * (4 + math.hypot(4, 2)) + 4
    assert on_edges(slab_stage(model, {"q": 2})) == approx(2 * expected, rel=1e-12)


def test_a_wall_on_a_dividing_line_goes_half_each_way():
    wall = {"line": 6, "path": [[2, 2], [4, 2]]}
    model = floor([slab("L", box(0, 0, 6, 4))], [{"area": 6}, wall], **frame([0, 6], [0, 4]))
    assert worked(model)[0]["L"].reactions == approx((6, 6, 8 + 1, 8 + 1))


ROUND = [{"name": "S", "edge_of": "L", "type": "simple"}]
SQUARE = box(0, 0, 4, 4)
SIDES = [line("A", [[0, 0], [0, 4]]), line("B", [[4, 0], [4, 4]])]
RIB = {"name": "V", "path": [[1, 2], [3, 2]], "b": 0.2, "h": 0.4, "material": "C"}


@pytest.mark.parametrize(
    ("own", "keys", "reason"),
    [
        ({"outline": [[0, 0], [4, 0], [4, 4], [1, 4]]}, {}, "not a rectangle"),
        ({"openings": [box(1, 1, 2, 2)]}, {}, "an opening of 1 m"),
        ({"modifiers": {"mxx": 0.5}}, {}, "orthotropic"),
        ({}, {"supports": [*SIDES, line("C", [[0, 0], [2, 0]])]}, "only partly supported"),
        ({}, {"supports": [*ROUND, line("C", [[2, 0], [2, 2]])]}, "ends inside it"),
        ({}, {"supports": [*SIDES, line("C", [[0, 0], [4, 0]], "symmetry")]}, "from turning"),
        ({}, {"supports": SIDES[:1]}, "cantilever from a simple support"),
        ({}, {"beams": [RIB]}, "has no support"),
        ({}, {"loads": [{"area": 10}, {"area": 30, "outline": box(1, 1, 3, 3)}]}, "at midspan"),
        ({}, {"loads": [{"area": 10}, {"point": 50, "at": [2, 2]}]}, "too much to smear"),
    ],
)
def test_what_no_table_treats_is_named_and_still_carried(own, keys, reason):
    model = floor([slab("L", SQUARE) | own], **{"supports": ROUND} | keys)
    panels, stage = worked(model)
    assert not panels
    assert any(u.kind == "panel" and reason in u.reason for u in stage.untreated)
    extra = sum(load.point or 4 * load.area * bool(load.outline) for load in model.loads)
    assert on_edges(stage) == approx(10 * model.slabs[0].region().area + extra)


def test_a_flat_slab_loads_its_columns_by_their_areas():
    columns = frame([0, 4, 8], [0, 4, 8])["columns"]
    _, stage = worked(floor([slab("L", box(0, 0, 8, 8))], columns=columns))
    assert [head.load for head in stage.head_loads] == approx([40, 80, 40, 80, 160, 80, 40, 80, 40])
    assert "rests only on column" in stage.untreated[0].reason


def test_springs_leave_the_load_unplaced():
    soil = {"name": "soil", "under": "L", "springs": {"uz": 1e4}}
    _, stage = worked(floor([slab("L", SQUARE)], supports=[*ROUND, soil]))
    assert (stage.unplaced, stage.edge_loads) == (approx(160), ())
    assert {(u.kind, u.name) for u in stage.untreated} == {("panel", "L"), ("support", "S")}


def test_a_cantilever_with_no_slab_behind_twists_its_beam():
    _, stage = worked(floor([slab("L", box(4, 0, 5, 4))], **frame([0, 4], [0, 4])))
    assert [(u.name, "twists" in u.reason) for u in stage.untreated] == [("V1", True)]


def test_other_actions_are_named():
    loads = [{"force": [5, 0, -1], "at": [2, 2]}, {"displacement": {"uz": -0.01}, "support": "S"}]
    _, stage = worked(floor([slab("L", SQUARE)], [{"area": 10}, *loads], supports=ROUND))
    assert [u.reason.split()[0] for u in stage.untreated] == ["horizontal", "settlements"]
    assert on_edges(stage) == approx(161)


def test_identical_floors_share_a_layout():
    model = platefem.load(EXAMPLES / "tower.toml")
    assert floor_layout(model, model.floors[1]) is floor_layout(model, model.floors[2])


def test_bad_choices_are_refused():
    model = floor([slab("L", SQUARE)], supports=ROUND)
    with pytest.raises(ModelError, match='unknown case "g"'):
        slab_stage(model, {"g": 1})
    with pytest.raises(ModelError, match="unknown method"):
        slab_stage(model, {"q": 1}, Rules(method="cerny"))
    with pytest.raises(ModelError, match="spans: unknown rule"):
        Rules(spans="clear")
