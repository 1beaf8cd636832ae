"""The hand procedure's beams and columns, against closed forms and Trajano's beam V6."""

import json
from pathlib import Path

import numpy as np
import pytest
from typer.testing import CliRunner

from platefem import Model, ModelError, analyse, load
from platefem.classical.hand.procedure import by_hand
from platefem.cli import app

approx = pytest.approx
EXAMPLES = Path(__file__).parents[1] / "examples"
EI = 3e7 * 0.2 * 0.5**3 / 12


def beam(name, *path, **keys):
    return {"name": name, "path": path, "b": 0.2, "h": 0.5, "material": "C"} | keys


def column(name, at, **keys):
    return {"name": name, "at": at, "bx": 0.3, "by": 0.3, "material": "C"} | keys


def pins(*points):
    return [{"name": f"S{i}", "at": at, "type": "simple"} for i, at in enumerate(points)]


def model_of(beams, loads=None, **keys):
    loads = loads or [{"line": 10, "on": [b["name"] for b in beams]}]
    keys = {"materials": {"C": {"E": 3e7}}, "cases": {"q": {}}} | keys
    return Model(beams=beams, loads=[{"case": "q"} | each for each in loads], **keys)


def solved(*arguments, rules=None, **keys):
    return by_hand(model_of(*arguments, **keys), **(rules or {}))["q"]


def named(result):
    return {(each.kind, each.name) for each in result.untreated}


def test_two_spans_have_the_closed_form_peaks():
    result = solved([beam("V", (0, 0), (12, 0))], supports=pins((0, 0), (6, 0), (12, 0)))
    (found,) = result.beams
    assert (found.m.max(), found.m.min()) == approx((9 / 128 * 360, -45))
    assert -found.uz.min() == approx(10 * 6**4 / 184.6 / EI, rel=1e-3)
    assert found.v[found.s == 6] == approx([-37.5, 37.5])
    assert result.reactions == approx({"S0": 22.5, "S1": 75, "S2": 22.5})


def test_beams_end_to_end_are_continuous_whichever_way_they_run():
    beams = [beam("A", (0, 0), (6, 0)), beam("B", (12, 0), (6, 0), b=0.6)]
    a, b = solved(beams, [{"line": 10, "on": "A"}], supports=pins((0, 0), (6, 0), (12, 0))).beams
    assert a.spans[0].m_end == b.spans[0].m_end == approx(-45 * 3 / 4)
    assert (b.s[0], b.m[0], b.v[0]) == approx((0, 0, -45 * 3 / 4 / 6), abs=1e-9)


def test_a_hinge_passes_shear_alone():
    beams = [beam("A", (0, 0), (8, 0)), beam("B", (8, 0), (12, 0), releases="start")]
    a, b = solved(beams, supports=pins((0, 0), (6, 0), (12, 0))).beams
    assert (a.m.min(), b.m.max()) == approx((-20 * 2 - 20, 20))


def test_a_span_moment_is_not_below_that_with_fixed_supports():
    supports = pins((0, 0), (6, 0), (10, 0), (16, 0))
    (found,) = solved([beam("V", (0, 0), (16, 0))], supports=supports).beams
    support = -10 * (6**3 + 4**3) / 4 / (2 * (6 + 4) + 4)  # by the three moments
    assert found.m[(found.s > 6) & (found.s < 10)].max() == approx(support + 10 * 4**2 / 8)
    assert found.spans[1].m_span == approx(10 * 4**2 / 24)


@pytest.mark.parametrize(("width", "moment"), [(0.7, -10 * (216 + 27) / 72), (0.8, -45)])
def test_a_wide_inner_column_takes_the_fixed_end_moment(width, moment):
    keys = {"supports": pins((0, 0), (9, 0)), "columns": [column("P", (6, 0), bx=width, below=3)]}
    (found,) = solved([beam("V", (0, 0), (9, 0))], **keys).beams
    assert found.spans[0].m_end == approx(moment)


@pytest.mark.parametrize(
    ("rules", "moment"),
    [({}, -61.2), ({"fixed_end": "span"}, -0.765 * 25.32 * 3), ({"end_fixity": False}, 0)],
)
def test_trajanos_v6_takes_its_end_moment_from_the_columns(rules, moment):
    columns = [column(f"P{x}", (x, 0), by=0.65, below=3, above=3) for x in (0, 6, 12, 18)]
    loads = [{"line": 25.32, "on": "V6"}, {"line": -4.32, "path": [(6, 0), (12, 0)]}]
    result = solved([beam("V6", (0, 0), (18, 0), h=0.6)], loads, columns=columns, rules=rules)
    assert result.beams[0].spans[0].m_start == approx(moment, rel=4e-3, abs=1e-9)
    assert result.columns[0].top == approx((0, -moment / 2), rel=4e-3, abs=1e-9)


def test_de_paolis_beams_carry_his_slabs():
    floor = by_hand(load(EXAMPLES / "de-paoli.toml"), "tepedino", spans="axis", end_fixity=False)
    beams = {found.name: found for found in floor["service"].beams}
    moments = (beams["V1"].m.max(), beams["V5"].m.min(), beams["V6"].m.max())
    assert moments == approx((220.54, -54.66, 201.98), rel=0.01)
    assert [name for _, name, _ in beams["V5"].supports] == ["V3", "P4", "V1"]


@pytest.mark.parametrize("tip", [(2, 0), (0, 2), (-1.2, 1.6)])
def test_a_cantilever_bends_its_column_as_in_the_frame(tip):
    model = model_of([beam("V", (0, 0), tip)], columns=[column("P", (0, 0), below=3)])
    result, frame = by_hand(model)["q"], analyse(model)["q"].reactions["P"]
    assert result.beams[0].m.min() == approx(-20)
    assert result.columns[0].top == approx((-frame["mx"], -frame["my"]), abs=1e-6)
    assert named(result) == {("column", "P")}  # it sways, so the foot takes more than half


def test_a_secondary_beam_rests_on_its_girders():
    beams = [beam("A", (0, 0), (6, 0)), beam("B", (0, 4), (6, 4)), beam("C", (2, 0), (2, 4))]
    supports = pins((0, 0), (6, 0), (0, 4), (6, 4))
    a, _, c = solved(beams, [{"line": 10, "on": "C"}], supports=supports).beams
    assert (c.m.max(), a.m.max()) == approx((20, 20 * 2 * 4 / 6))


def test_crossing_beams_of_like_stiffness_share_a_load():
    beams = [beam("A", (-3, 0), (3, 0)), beam("B", (0, -3), (0, 3), b=0.4)]
    supports = pins((-3, 0), (3, 0), (0, -3), (0, 3))
    result = solved(beams, [{"point": 60, "at": (0, 0)}], supports=supports)
    assert list(result.reactions.values()) == approx([10, 10, 20, 20])


def test_beams_that_carry_one_another_are_solved_together():
    paths = [((-2, 0), (2, 0)), ((2, -2), (2, 2)), ((4, 2), (0, 2)), ((0, 4), (0, 0))]
    beams = [beam(f"V{i}", *path) for i, path in enumerate(paths)]
    result = solved(beams, supports=pins(*(path[0] for path in paths)))
    assert [found.m.max() for found in result.beams] == approx([20 + 40] * 4)
    assert any(step.what == "ring" for step in result.steps)


def test_a_bend_over_a_support_is_a_hinge_and_a_free_one_is_named():
    bent = [beam("V", (0, 0), (6, 0), (6, 4))]
    (found,) = solved(bent, supports=pins((0, 0), (6, 0), (6, 4))).beams
    assert [span.m_span for span in found.spans] == approx([45, 20])
    result = solved(bent, columns=[column("P", (0, 0), below=3)])
    assert not result.beams and named(result) == {("beam", "V"), ("column", "P")}
    assert (result.applied, result.unplaced) == approx((100, 40))


def test_a_beam_along_a_wall_loads_it_directly_and_is_built_in_where_it_leaves():
    wall = {"name": "W", "path": [(0, 0), (3, 0)], "thickness": 0.2, "material": "C"}
    keys = {"levels": {"G": 0, "F": 3}, "walls": [wall], "rules": {"end_fixity": False}}
    result = solved([beam("V", (0, 0), (7, 0))], columns=[column("P", (7, 0))], **keys)
    assert result.reactions == approx({"P": 15, "W": 30 + 25})
    assert result.beams[0].m.min() == approx(-20)


def test_a_column_standing_on_a_beam_brings_down_the_floor_above():
    beams = [beam("T", (0, 0), (8, 0), levels="F1"), beam("R", (0, 0), (2, 0), levels="F2")]
    columns = [column("A", (0, 0)), column("B", (8, 0), to="F1")]
    columns.append(column("C", (2, 0), **{"from": "F1"}))
    keys = {"levels": {"G": 0, "F1": 3, "F2": 6}, "cases": {"q": {"self_weight": True}}}
    loads = [{"line": 10, "on": "R", "levels": "F2"}]
    result = solved(beams, loads, columns=columns, rules={"end_fixity": False}, **keys)
    upper = 12.5 + 6.75
    lower = {"A": upper + 10 + 0.75 * upper + 6.75, "B": 10 + 0.25 * upper + 6.75}
    assert result.reactions == approx(lower)
    assert not result.untreated


@pytest.mark.parametrize("name", ["office-floor", "tower"])
def test_the_load_is_that_of_the_finite_elements(name):
    model = load(EXAMPLES / f"{name}.toml")
    cases = {key: case for key, case in model.cases.items() if case.self_weight}
    ((key, result),) = ((key, by_hand(model)[key]) for key in cases)
    coarse = model.replace(analysis=type(model.analysis)(mesh_size=3))
    assert sum(result.reactions.values()) == approx(-analyse(coarse)[key].applied[2], rel=1e-4)


def test_what_is_left_out_is_named():
    loads = [{"force": (5, 0, -8), "at": (3, 0), "name": "push"}]
    loads.append({"moment": (0, 2, 0), "at": (2, 0), "name": "twist"})
    hand = by_hand(model_of([beam("V", (0, 0), (6, 0))], loads, supports=pins((0, 0), (6, 0))))
    assert named(hand["q"]) == {("load", "push"), ("load", "twist")}
    assert "horizontal" in hand.warnings[0] and hand["q"].beams[0].m.max() == approx(12)


def test_a_flat_slab_casts_doubt_on_the_storeys_below():
    square = [(0, 0), (5, 0), (5, 5), (0, 5)]
    slab = {"name": "L", "outline": square, "thickness": 0.2, "material": "C", "levels": "F2"}
    columns = [column(f"P{i}", at) for i, at in enumerate(square)]
    loads = [{"area": 4, "levels": "F2"}]
    result = solved([], loads, slabs=[slab], columns=columns, levels={"G": 0, "F1": 3, "F2": 6})
    assert ("column", "P0", "F1") in [each[:3] for each in result.untreated]
    assert sum(result.reactions.values()) + result.unplaced == approx(100)


def test_an_unknown_rule_is_refused():
    with pytest.raises(ModelError, match="end_fixity"):
        by_hand(load(EXAMPLES / "de-paoli.toml"), end_fixty=False)


def test_the_command_shows_steps_and_writes_files(tmp_path):
    command = ["hand", str(EXAMPLES / "trajano-floor.toml"), "--result", "service"]
    steps = CliRunner().invoke(app, [*command, "--member", "V6"]).stdout
    assert "fixity at P17" in steps and "= 0.765" in steps and 'beam "V9"' not in steps
    run = CliRunner().invoke(app, [*command, "--json", "--out", str(tmp_path)])
    result = json.loads(run.stdout)["results"]["service"]
    assert np.sum(list(result["reactions"].values())) == approx(result["applied"])
    written = {path.name for path in tmp_path.iterdir()}
    assert {"hand-beams.csv", "hand-service.png", "hand-service-steps.txt"} <= written
    for wrong in (["--member", "V66"], ["--method", "czerni"], ["--spans", "clear"]):
        assert CliRunner().invoke(app, [*command, *wrong]).exit_code == 2
