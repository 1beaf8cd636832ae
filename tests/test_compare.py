"""`platefem compare`: its readings, flags and explanation, against plate and beam theory."""

import csv
import json

import numpy as np
import pytest
from builders import NU, E, box, model, navier, rectangle, rigidity
from typer.testing import CliRunner

import platefem as pf
from platefem.classical.compare import choices as compare_choices
from platefem.classical.compare import effects
from platefem.classical.compare.comparison import compare
from platefem.classical.tables.methods import CONVENTIONS
from platefem.cli import app
from platefem.errors import ModelError

NAME = "=[b]$x^$"


def steps(comparison, item, quantity):
    return comparison.explanation.steps[comparison.row(item, quantity).key]


def after(comparison, item, quantity, effect):
    own = steps(comparison, item, quantity)
    start = comparison.row(item, quantity).values[comparison.explanation.method]
    return start + sum(list(own.values())[: list(own).index(effect) + 1])


def on_beams(bays=1, a=4, b=4, columns=None, size=0.25, theory="thin", **beam):
    """A row of panels, on columns or else on points."""
    paths = [[[0, y], [bays * a, y]] for y in (0, b)]
    paths += [[[i * a, 0], [i * a, b]] for i in range(bays + 1)]
    corners = [[i * a, y] for i in range(bays + 1) for y in (0, b)]
    plan_support = {"fix": ["uz"]} if columns is None else {"bx": 0.3, "by": 0.3} | columns
    return {
        "analysis": {"theory": theory, "mesh_size": size},
        "slabs": [
            {"name": f"L{i}", "outline": box(i * a, 0, i * a + a, b), "thickness": 0.1}
            for i in range(bays)
        ],
        "beams": [
            {"name": f"V{i}", "path": path, "b": 0.2, "h": 0.4} | beam
            for i, path in enumerate(paths)
        ],
        "supports" if columns is None else "columns": [
            {"name": f"P{i}", "at": at} | plan_support for i, at in enumerate(corners)
        ],
        "loads": [{"area": 10}],
    }


@pytest.fixture(scope="module")
def floor():
    tables = on_beams(2, b=5, columns={"below": 3, "above": 3}, theory="thick", align="top")
    tables["loads"].append({"line": 6, "path": [[2, 0], [2, 5]]})
    return compare(model(**tables), explain="bares")


@pytest.fixture(scope="module")
def plate():
    return compare(model(**rectangle(theory="thin", mesh_size=0.2)), ["czerny"])


def test_a_lone_plate_reads_as_navier(plate):
    exact = navier(2, 3)
    assert plate.row("L", "mxx").fem == pytest.approx(exact["mxx"], rel=0.005)
    for quantity in ("deflection", "relative deflection"):
        assert plate.row("L", quantity).fem == pytest.approx(-exact["uz"], rel=0.005)


def test_the_first_stage_is_plate_theory_with_the_tables_poisson_ratio(plate):
    exact = navier(2, 3)
    bare = (exact["mxx"] - NU * exact["myy"]) / (1 - NU**2)
    assert after(plate, "L", "mxx", effects.TABLE) == pytest.approx(bare, rel=0.005)
    sag = -exact["uz"] / (1 - NU**2)
    assert after(plate, "L", "deflection", effects.TABLE) == pytest.approx(sag, rel=0.005)
    assert steps(plate, "L", "mxx")[effects.POISSON] == pytest.approx(exact["mxx"] - bare, rel=0.01)


def test_effects_that_a_plate_lacks_give_no_step(plate):
    for own in plate.explanation.steps.values():
        assert len(own) == 9
        absent = [own[effect] for effect in own if effect not in (effects.TABLE, effects.POISSON)]
        assert absent == pytest.approx([0] * 7, abs=1e-8)


def test_a_clamped_square_matches_timoshenko():
    found = compare(model(**rectangle(4, 4, support="clamped", theory="thin", mesh_size=0.2)))
    assert found.row("L", "edge top").fem == pytest.approx(-0.0513 * 160, rel=0.01)
    assert after(found, "L", "edge left", effects.TABLE) == pytest.approx(-0.0513 * 160, rel=0.01)


def test_beam_flexibility_matches_a_plate_on_elastic_beams(monkeypatch):
    """Timoshenko and Woinowsky-Krieger: E I = a D and nu = 0.25, against rigid beams."""
    monkeypatch.setitem(CONVENTIONS, "bares", CONVENTIONS["bares"]._replace(nu=0.25))
    stiffness = rigidity(0.1, 0.25)
    depth = (12 * 4 * stiffness / (E * 0.2)) ** (1 / 3)
    found = compare(model(0.25, **on_beams(size=0.2, h=depth, torsion=0)), ["bares"])
    sag, moment = steps(found, "L0", "deflection"), steps(found, "L0", "mxx")
    expected = (0.008734 - 0.004062) * 10 * 4**4 / stiffness
    assert sag[effects.FLEXIBILITY] == pytest.approx(expected, rel=0.01)
    assert moment[effects.FLEXIBILITY] == pytest.approx((0.0601 - 0.0460) * 160, rel=0.02)
    for effect in (effects.CONTINUITY, effects.TORSION, effects.COLUMNS, effects.POISSON):
        assert moment[effect] == pytest.approx(0, abs=1e-8)
    assert found.row("P0", "load").fem == pytest.approx(40)


def test_equal_bays_clamp_each_other_so_continuity_adds_nothing():
    found = compare(model(**on_beams(2, size=0.5)), ["bares"])
    for quantity in ("mxx", "edge right", "deflection"):
        assert steps(found, "L0", quantity)[effects.CONTINUITY] == pytest.approx(0, abs=1e-8)


def test_steps_add_up_and_each_effect_acts_as_it_should(floor):
    for row in floor.rows:
        if row.key.kind != "column":
            total = row.values["bares"] + sum(floor.explanation.steps[row.key].values())
            assert total == pytest.approx(row.fem, abs=1e-10)
    own = steps(floor, "L0", "deflection")
    assert min(own[effects.LOADS], own[effects.FLEXIBILITY], own[effects.SHEAR]) > 1e-5
    assert max(own[effects.TORSION], own[effects.POISSON]) < -1e-5
    assert steps(floor, "L1", "mxx")[effects.LOADS] == pytest.approx(0, abs=1e-8)
    assert steps(floor, "V0 span 1", "hogging start")[effects.COLUMNS] < -5


def test_every_method_carries_the_whole_load_to_the_columns(floor):
    columns = [row for row in floor.rows if row.key.kind == "column"]
    assert sum(row.fem for row in columns) == pytest.approx(430)
    assert len(floor.methods) == 5
    for method in floor.methods:
        assert sum(row.values[method] for row in columns) == pytest.approx(430)


def test_hogging_that_the_tables_take_as_zero_is_flagged(floor):
    row = floor.row("L0", "edge left")
    assert (row.values["bares"], row.differences["bares"]) == (0, -100)
    assert row.fem < -1
    assert "bares" in row.unsafe
    for row in floor.rows:
        assert all(abs(row.values[method]) < 0.9 * abs(row.fem) for method in row.unsafe)


def test_a_downstand_beam_is_read_as_a_tee(floor):
    bar = floor.fem.beam("V3")
    assert floor.row("V3", "sagging").fem == bar["m_tee"].max() > 1.5 * bar["m"].max()


def test_beam_spans_match_the_three_moment_equation():
    tables = {
        "analysis": {"mesh_size": 0.5},
        "beams": [{"name": "V", "path": [[0, 0], [16, 0]], "b": 0.2, "h": 0.2}],
        "supports": [{"name": f"S{x}", "at": [x, 0], "fix": ["uz"]} for x in (0, 8, 16)],
        "loads": [{"line": 1, "on": ["V"]}],
    }
    found = compare(model(**tables), ["bares"])
    exact = {"sagging": 4.5, "hogging start": -8, "shear": 5, "deflection": 8**4 / 184.6 / 4000}
    for quantity, value in exact.items():
        row = found.row("V span 2", quantity)
        assert [row.fem, row.values["bares"]] == pytest.approx([value] * 2, rel=0.01)


def test_an_edge_moment_is_not_the_peak_at_a_column():
    def edge(size):
        tables = on_beams(a=2, columns={"below": 3}, size=size)
        tables["columns"].append({"name": "mid", "at": [0, 2], "bx": 0.5, "by": 0.5, "below": 3})
        found = compare(model(**tables), ["bares"], explain=False)
        return found.row("L0", "edge left").fem, found.fem.at([0, 2], "L0")["mxx"]

    (coarse, lower_peak), (fine, peak) = edge(0.125), edge(0.0625)
    assert fine == pytest.approx(coarse, rel=0.02)
    assert peak < 1.1 * lower_peak < fine < 0


def test_a_model_with_nothing_to_compare_is_refused():
    tables = rectangle(mesh_size=1)
    tables["slabs"][0]["outline"] = [[0, 0], [4, 0], [0, 4]]
    with pytest.raises(ModelError, match='"L"'):
        compare(model(**tables))


def test_a_turned_panel_is_read_in_its_own_axes():
    tables = rectangle(theory="thin", mesh_size=0.2)
    cos, sin = np.cos(0.5), np.sin(0.5)
    tables["slabs"][0]["outline"] = (box(0, 0, 4, 6) @ np.array([[cos, sin], [-sin, cos]])).tolist()
    found = compare(model(**tables), ["bares"])
    assert found.row("L", "mxx").fem == pytest.approx(navier(2, 3)["mxx"], rel=0.01)
    assert steps(found, "L", "mxx")[effects.CONTINUITY] == pytest.approx(0, abs=1e-6)


def test_a_balcony_held_by_torsion_alone_joins_steps():
    tables = on_beams(a=1.5, columns={"below": 3}, size=0.5)
    tables |= {"beams": tables["beams"][2:3], "columns": tables["columns"][:2]}
    found = compare(model(**tables))
    assert found.explanation.notes
    assert sum(row.fem for row in found.rows if row.key.kind == "column") == pytest.approx(60)


def test_an_untreated_panel_is_named_and_the_rest_is_compared():
    tables = on_beams(size=0.5)
    tables["slabs"].append({"name": "T", "outline": [[4, 0], [6, 2], [4, 4]], "thickness": 0.1})
    tables["beams"].append({"name": "VT", "path": [[4, 0], [6, 2], [4, 4]], "b": 0.2, "h": 0.4})
    tables["supports"].append({"name": "tip", "at": [6, 2], "fix": ["uz"]})
    found = compare(model(**tables), ["bares"])
    assert "T" in {item.name for item in found.untreated}
    assert {row.key.item for row in found.rows if row.key.kind == "panel"} == {"L0"}


def test_the_default_result_is_the_heaviest_without_wind():
    tables = rectangle(mesh_size=1) | {"cases": {"q": {}, "p": {}, "w": {"kind": "wind"}}}
    tables["loads"] += [{"case": "p", "area": 2}, {"case": "w", "area": 9}]
    summed = compare(model(**tables), ["bares"], explain=False)
    assert (summed.result, summed.fem.applied[2]) == ("q + p", pytest.approx(-12 * 24))
    tables["combinations"] = {"A": {"q": 1}, "B": {"q": 1.4}, "C": {"q": 2, "w": 1}}
    assert compare(model(**tables), ["bares"], explain=False).result == "B"


def test_a_building_is_compared_on_a_typical_floor():
    levels = {"base": 0, "F1": 3, "F2": 6, "F3": 9}
    building = model(**on_beams(columns={}, size=0.5), levels=levels)
    assert compare_choices.typical_level(building) == "F2"
    found = compare(building, ["bares"])
    row = found.row("P0", "load")
    assert [row.fem, row.values["bares"]] == pytest.approx([80, 80])
    assert steps(found, "L0", "mxx")[effects.CONTINUITY] == pytest.approx(0, abs=1e-8)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"methods": ["baers"]}, 'did you mean "bares"'),
        ({"methods": ["fem"]}, "name at least one"),
        ({"explain": "grillage"}, 'unknown table "grillage"'),
        ({"level": "roof"}, 'unknown floor "roof"'),
        ({"result": "ULS"}, 'unknown case or combination "ULS"'),
        ({"threshold": 10}, "between 0 and 1"),
    ],
)
def test_bad_requests_are_named(given, message):
    with pytest.raises(ModelError, match=message):
        compare(model(**rectangle()), **given)


def test_the_command_prints_and_writes(tmp_path):
    tables = on_beams(columns={"below": 3}, size=0.5)
    tables["slabs"][0]["name"] = NAME
    pf.save(model(**tables), tmp_path / "floor.toml")

    def invoke(*options):
        return CliRunner().invoke(app, ["compare", *map(str, (tmp_path / "floor.toml", *options))])

    done = invoke("--out", tmp_path / "out", "--method", "czerny,grillage")
    assert (done.exit_code, NAME in done.stdout, "this order" in done.stdout) == (0, True, True)
    assert len(list((tmp_path / "out").glob("*.png"))) == 6
    with (tmp_path / "out" / "comparison.csv").open(encoding="utf-8-sig") as file:
        first = next(csv.DictReader(file))
    document = json.loads(invoke("--json", "--no-explain").stdout)
    assert (first["item"], document["explained"]) == (f"'{NAME}", None)
    assert float(first["czerny"]) == document["rows"][0]["values"]["czerny"]
    assert invoke("--threshold", "many").exit_code == 2
