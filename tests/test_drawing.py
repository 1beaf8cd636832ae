"""What is read from a plan is what was drawn."""

import math

import numpy as np
import pytest
import shapely
from drawing_builders import Sheet, area, framed, length, named
from pytest import approx

import platefem
from platefem.errors import ModelError
from platefem.formats.drawing import read_drawing
from platefem.model.checks.cautions import cautions


def assert_framed(model):
    assert {b.name: (b.b, b.h, length(b)) for b in model.beams} == {
        f"V{n}": approx((0.14, 0.35 + 0.05 * n, 9 if n < 4 else 7), abs=1e-3) for n in range(1, 7)
    }
    assert {s.name: (s.thickness, s.region().area) for s in model.slabs} == {
        f"L{n}": approx((0.09 + 0.01 * n, size), abs=5e-3)
        for n, size in enumerate((20, 16, 15, 12), 1)
    }
    assert [len(slab.outline) for slab in model.slabs] == [4] * 4
    columns = named(model.columns)
    assert list(columns) == [f"P{n}" for n in range(1, 10)]
    assert all(sorted((c.bx, c.by)) == approx([0.3, 0.4]) for c in model.columns)
    assert math.dist(columns["P1"].at, columns["P6"].at) == approx(math.hypot(9, 4), abs=1e-3)
    assert not list(cautions(model))


def said(notes, words):
    return any(words in note for note in notes)


@pytest.mark.parametrize("style", ["faces", "axes", "spans", "whole", "faces and axes"])
@pytest.mark.parametrize("turn", [0, 33])
def test_every_way_of_drawing_beams_gives_one_floor(tmp_path, style, turn):
    plan = read_drawing(framed(style).save(tmp_path / "a.dxf", turn=turn))
    assert_framed(plan.model)
    assert not plan.left_out


@pytest.mark.parametrize(
    ("unit", "header"), [(0.001, 4), (0.001, 0), (0.01, 4), (1, 1), (0.5, 0), (0.075, 4)]
)
def test_labels_give_the_scale_whatever_the_header_says(tmp_path, unit, header):
    plan = read_drawing(framed().save(tmp_path / "a.dxf", unit, header, turn=-110))
    assert plan.scale == approx(unit)
    assert_framed(plan.model)


@pytest.mark.parametrize(("unit", "header"), [(1, 0), (1, 4), (0.01, 6), (0.001, 1), (0.0254, 1)])
def test_sizes_give_the_unit_without_labels(tmp_path, unit, header):
    sheet = Sheet()
    sheet.box("SLAB", 0, 0, 12, 8)
    sheet.corners(1, 1, 11, 7)
    plan = read_drawing(sheet.save(tmp_path / "a.dxf", unit, header))
    assert area(plan.model) == approx(96)
    assert said(plan.assumed, "The drawing is in") == (unit != 0.0254)


def test_given_units_win_but_a_disagreement_is_said(tmp_path):
    path = framed().save(tmp_path / "a.dxf", 0.5, 0)
    assert_framed(read_drawing(path, scale="1:50").model)
    assert said(read_drawing(path, units="m").assumed, "the labels suggest 0.5 m")


@pytest.mark.parametrize("style", ["faces", "axes"])
def test_gaps_duplicates_and_a_survey_origin(tmp_path, style):
    sheet = framed(style, jitter=0.03)
    plan = read_drawing(sheet.save(tmp_path / "a.dxf", 0.001, 4, 17, (333_000, 7_394_000)))
    assert_framed(plan.model)
    at = np.add(named(plan.model.columns)["P1"].at, plan.origin)
    assert at == approx([333_000, 7_394_000], abs=1e-3, rel=0)


@pytest.mark.parametrize(
    ("layers", "reason"),
    [
        (("7", "8"), "Beams that are not joined to the floor"),
        (("0", "0"), "Pairs of lines with no label, unlike any labelled beam"),
    ],
)
def test_labels_find_layers_whose_names_say_nothing(tmp_path, layers, reason):
    sheet = framed(layers=layers)
    sheet.box("frame", -5, -5, 30, 20)
    sheet.box(layers[0], 20, 0, 24, 0.2)  # a detail
    plan = read_drawing(sheet.save(tmp_path / "a.dxf", 0.5, 0))
    assert_framed(plan.model)
    assert said(plan.left_out, f"{reason}: 1, at (22.00, 0.10)")


def test_a_free_edge_on_an_unknown_layer_is_not_a_dimension_line(tmp_path):
    sheet = framed()
    sheet.line("3", (9.07, 0), (10.5, 0), (10.5, 7), (9.07, 7))
    for ends in (((9, 1), (12, 1)), ((9, 6), (12, 6)), ((10.2, -2), (10.2, 9))):
        sheet.line("2", *ends)
    sheet.text("L5 h=15", 9.3, 3)
    balcony = named(sheet.read(tmp_path).model.slabs)["L5"]
    assert (balcony.region().area, balcony.thickness) == approx((1.5 * 7, 0.15), abs=1e-3)


def test_crosses_and_words_mark_voids(tmp_path):
    sheet = framed()
    for text in sheet.space.query("TEXT"):
        if text.dxf.text in ("L3", "h=12", "L4", "h=13"):
            sheet.space.delete_entity(text)
    for x0, y0, x1, y1 in ((5.07, 4.07, 8.93, 6.93), (1, 1, 2, 1.5)):
        sheet.line("0", (x0, y0), (x1, y1))
        sheet.line("0", (x0, y1), (x1, y0))
    sheet.box("0", 1, 1, 2, 1.5)
    sheet.text("VAZIO", 2, 5.5)
    sheet.line("0", (6, 1), (7, 1))  # span arrows cross too, but frame nothing
    sheet.line("0", (6.5, 0.5), (6.5, 1.5))
    slabs = sheet.read(tmp_path).model.slabs
    assert {s.name: s.region().area for s in slabs} == approx({"L1": 19.5, "L2": 16})


@pytest.mark.parametrize("inset", [0.07, 0, -0.07])
def test_outlines_at_either_face_go_to_the_axes(tmp_path, inset):
    sheet = framed()
    sheet.box("LAJES", inset, inset, 9 - inset, 7 - inset)
    assert_framed(read_drawing(sheet.save(tmp_path / "a.dxf", turn=20)).model)


def test_sizes_in_layer_names_and_a_floor_with_no_support(tmp_path):
    sheet = Sheet()
    sheet.box("LAJE_12CM", 0, 0, 4, 3)
    sheet.box("VIGA 20x45", 4, 0, 4.2, 3)
    sheet.box("Slab-150mm", 4.2, 0, 7, 3)
    plan = sheet.read(tmp_path)
    found = [(slab.thickness, slab.region().area) for slab in plan.model.slabs]
    assert found == [approx((0.12, 12.3)), approx((0.15, 8.7))]
    assert said(plan.assumed, "NO COLUMN OR WALL")
    weight = 25 * (0.12 * 12.3 + 0.15 * 8.7 + 0.2 * 0.45 * 3)
    assert platefem.analyse(plan.model)["dead"].reaction[2] == approx(weight)


def test_slabs_from_loose_lines_hatches_and_arcs(tmp_path):
    sheet = Sheet()
    for ends in (((0, 0), (5.98, 0)), ((6, 4), (0.02, 4)), ((0, 4.01), (0, 0.03))):
        sheet.line("SLAB", *ends)
    sheet.space.add_arc((6, 2), 2, -90, 90, dxfattribs={"layer": "SLAB"})
    sheet.space.add_circle((3, 2), 0.5, dxfattribs={"layer": "SLAB"})
    hatch = sheet.space.add_hatch(dxfattribs={"layer": "SLAB"})
    hatch.paths.add_polyline_path([(-4, 0), (0, 0), (0, 4), (-4, 4)])
    hatch.paths.add_polyline_path([(-3, 1), (-2, 1), (-2, 2), (-3, 2)], flags=0)
    sheet.corners(-3.5, 0.5, 5.5, 3.5)
    areas = sorted(slab.region().area for slab in sheet.read(tmp_path).model.slabs)
    assert areas == approx([15, 24 + 2 * math.pi - math.pi / 4], rel=1e-3)


def test_columns_of_every_kind(tmp_path):
    sheet, on = Sheet(), {"layer": "S-COLS"}
    sheet.box("S-SLAB", -10, -1, 12, 9)
    sheet.space.add_circle((-1, 1), 0.2, dxfattribs=on | {"extrusion": (0, 0, -1)})
    sheet.space.add_solid([(3, 0), (3.4, 0), (3, 0.2)], dxfattribs=on)
    sheet.space.add_solid([(3.4, 0), (3.4, 0.2), (3, 0.2)], dxfattribs=on)
    sheet.space.add_point((5, 5), dxfattribs=on)
    sheet.space.add_lwpolyline([(7, 0), (7, 0.6)], dxfattribs=on | {"const_width": 0.2})
    inner, outer = (sheet.document.blocks.new(name) for name in ("unit", "pair"))
    inner.add_lwpolyline([(0, 0), (1, 0), (1, 1), (0, 1)], close=True)
    outer.add_blockref("unit", (1, 0), dxfattribs={"xscale": 0.25, "yscale": 0.1})
    mirrored = {"xscale": -2, "yscale": 2, "rotation": 30}
    reference = sheet.space.add_blockref("pair", (0, 6), dxfattribs=on | mirrored)
    reference.add_attrib("NAME", "C77", (-2, 5.3), dxfattribs={"height": 0.1})
    columns = sheet.read(tmp_path, column_size="25x35").model.columns
    c, s = math.cos(math.pi / 6), 0.5
    found = sorted((*p.at, p.bx or p.diameter, p.by or 0, p.angle) for p in columns)
    expected = [
        (-2.25 * c - 0.1 * s, 6 - 2.25 * s + 0.1 * c, 0.5, 0.2, 30),
        (1, 1, 0.4, 0, 0),
        (3.2, 0.1, 0.4, 0.2, 0),
        (5, 5, 0.25, 0.35, 0),
        (7, 0.3, 0.2, 0.6, 0),
    ]
    assert np.array(found) == approx(np.array(expected), abs=1e-3)
    assert named(columns)["C77"].angle == approx(30)


def test_walls_keep_their_corners_and_carry_the_floor(tmp_path):
    sheet = Sheet()
    sheet.box("SLAB", -1, -1, 9, 5)
    channel = shapely.LineString([(2, 0), (0, 0), (0, 4), (2, 4)])
    core = shapely.box(5, 1, 8, 3).exterior
    for axis in (channel, core):
        for ring in shapely.get_rings(axis.buffer(0.1, cap_style="flat", join_style="mitre")):
            sheet.line("SHEAR WALLS", *ring.coords)
    model = read_drawing(sheet.save(tmp_path / "a.dxf", turn=25), height=2.8, live=2).model
    walls = sorted((length(wall), wall.thickness) for wall in model.walls)
    assert walls == [approx((8, 0.2), abs=1e-3), approx((10, 0.2), abs=1e-3)]
    results = platefem.analyse(model)
    assert results["dead"].reaction[2] == approx(25 * (60 * 0.2 + 18 * 0.2 * 2.8), rel=1e-4)
    assert results["live"].reaction[2] == approx(120, rel=1e-4)


def test_a_curved_beam_closes_a_bay(tmp_path):
    sheet = Sheet()
    for radius in (2.9, 3.1):
        sheet.space.add_arc((0, 0), radius, 3, 177, dxfattribs={"layer": "BEAM"})
    sheet.box("BEAM", -2.85, -0.1, 2.85, 0.1)
    for x in (-3, 3):
        sheet.column(x, 0)
    model = sheet.read(tmp_path).model
    assert sorted(map(length, model.beams)) == approx([6, 3 * math.pi], rel=5e-3)
    assert area(model) == approx(4.5 * math.pi, rel=5e-3)


def test_a_line_of_beams_is_cut_where_its_labels_change(tmp_path):
    sheet = Sheet()
    sheet.box("BEAMS", 0, -0.1, 12, 0.1)
    for x, words in ((0, "B1 (200x500)"), (4, "200x600"), (8, "B2 200 x 400")):
        sheet.column(x, 0)
        sheet.text(words, x + 1, 0.2)
    sheet.column(12, 0.1, 0.2, 0.4)
    plan = sheet.read(tmp_path)
    assert {b.name: (b.h, b.path[0][0], b.path[1][0]) for b in plan.model.beams} == {
        "B1": approx((0.5, 0, 4)),
        "B1 (2)": approx((0.6, 4, 8)),
        "B2": approx((0.4, 8, 12)),
    }
    assert said(plan.assumed, "rigid arm: C4 (10 cm)")


def test_mtext_and_labels_in_inches(tmp_path):
    sheet = Sheet()
    sheet.box("S-BEAM", 0, -0.1524, 6, 0.1524)
    sheet.box("S-SLAB", 0, 0, 6, 3)
    sheet.corners(0, 0, 6, 3)
    for words, at in ((r"{\fArial|b1;B7}\P12x24", (2, 0.6)), ('8" SLAB', (3, 2))):
        sheet.space.add_mtext(words, dxfattribs={"insert": at, "char_height": 0.12})
    model = read_drawing(sheet.save(tmp_path / "a.dxf", 0.0254, 1)).model
    assert [(b.name, b.b, b.h) for b in model.beams] == [("B7", approx(0.3048), approx(0.6096))]
    assert model.slabs[0].thickness == approx(0.2032)


def test_contradictions_are_said(tmp_path):
    sheet = framed()
    for text in sheet.space.query("TEXT"):
        text.dxf.text = text.dxf.text.replace("V2 14/", "V2 19/")
    sheet.text("V9 14/40", 20, 20)
    sheet.line("VIGAS", (1, 1), (3, 1))
    sheet.text("h=2.80", 1, 3)
    plan = sheet.read(tmp_path)
    assert said(plan.left_out, 'too large for a member: "h=2.80"')
    assert said(plan.assumed, "Drawn 14 cm wide but labelled 19 cm")
    assert said(plan.left_out, '"V9 14/40"')
    assert said(plan.left_out, "no second face and no label: 1, at (2.00, 1.00)")


def test_window_frozen_layers_and_mapping(tmp_path):
    sheet = Sheet()
    for x in (0, 20):
        sheet.box("a", x, 0, x + 6 + x / 10, 4)
        sheet.corners(x + 0.5, 0.5, x + 5.5, 3.5)
    sheet.box("OPENINGS", 21, 1, 22, 2)
    sheet.document.layers.add("OPENINGS").freeze()
    path = sheet.save(tmp_path / "a.dxf")
    with pytest.raises(ModelError, match=r"(?s)a: 2 outlines within 0,0,28,4.*--slabs LAYER"):
        read_drawing(path)
    with pytest.raises(ModelError, match='nothing is drawn on a layer "b"'):
        read_drawing(path, slabs="b")
    both = read_drawing(path, slabs="A")
    assert area(both.model) == approx(56)
    assert said(both.assumed, "--window")
    assert said(both.left_out, "OPENINGS")
    one = read_drawing(path, slabs="a", openings="open*", window="15,-5,35,10").model
    assert (area(one), len(one.columns)) == (approx(31), 4)


def test_a_flat_slab_with_everything_on_one_layer(tmp_path):
    sheet = Sheet()
    sheet.box("0", -10, -10, 40, 30)  # the sheet's frame
    sheet.box("0", 0, 0, 12, 8)
    sheet.box("0", 5, 3, 7, 5)
    for x, y in ((1, 1), (11, 1), (11, 7), (1, 7)):
        sheet.column(x, y, layer="0")
    model = read_drawing(sheet.save(tmp_path / "a.dxf", 0.001, 0)).model
    assert (area(model), len(model.columns)) == (approx(92), 4)


def test_a_narrow_shaft_is_not_one_thick_wall(tmp_path):
    sheet = Sheet()
    sheet.box("SLAB", -3, -3, 5, 5)
    sheet.box("CORE", 0, 0, 1.4, 2.4)
    sheet.box("CORE", 0.2, 0.2, 1.2, 2.2)
    (wall,) = sheet.read(tmp_path).model.walls
    assert (length(wall), wall.thickness) == approx((6.8, 0.2))


def test_a_column_size_is_not_taken_for_a_beam(tmp_path):
    sheet = Sheet()
    sheet.box("BEAMS", 0, -0.1, 6, 0.1)
    for x in (0, 6):
        sheet.column(x, 0, 0.2, 0.3)
    sheet.text("20x30", 0.15, 0.2)
    assert sheet.read(tmp_path, beam_size="20x65").model.beams[0].h == approx(0.65)


@pytest.mark.parametrize("miss", [0.02, -0.02])
@pytest.mark.parametrize("ends", [(0, 4), (1, 3.5), (-1, 5)])
def test_outlines_that_nearly_meet_are_continuous(tmp_path, miss, ends):
    sheet = Sheet()
    sheet.box("SLAB", 0, 0, 5, 4)
    sheet.box("SLAB", 5 + miss, ends[0], 9, ends[1])
    sheet.corners(1, 1.5, 8, 3)
    plan = read_drawing(sheet.save(tmp_path / "a.dxf", turn=12))
    first, second = (slab.region() for slab in plan.model.slabs)
    shared = first.exterior & second.buffer(0.001)
    assert shared.length == approx(min(4, ends[1] - ends[0]), abs=0.06)
    assert said(plan.assumed, "moved to meet a neighbour")
