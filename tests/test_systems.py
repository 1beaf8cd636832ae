import csv
import json
import math

import pytest
from typer.testing import CliRunner

from platefem import Model, analyse
from platefem.cli import app
from platefem.design.systems.forms import standard_forms
from platefem.design.systems.grid import solve_grid
from platefem.design.systems.run import check_system, compare_systems
from platefem.errors import ModelError

WAFFLE = {"system": "waffle", "spacing": 0.6, "rib_width": 0.1, "topping": 0.05}


def run(*words):
    return CliRunner().invoke(app, ["systems", *map(str, words)])


def failed(trial):
    return {check.rule for check in trial.checks if not check.holds}


def test_a_grid_with_full_torsion_is_timoshenkos_plate():
    assert solve_grid(1, 2, "ssss", 1).deflection == pytest.approx(0.01013, rel=2e-3)
    clamped = solve_grid(1, 2, "cccc", 1)
    assert clamped.hogging == pytest.approx((0.0829, 0.0571), rel=0.01)
    assert solve_grid(1, 1, "sscs", 1).hogging == pytest.approx((0, 0.084), rel=0.01)


def test_a_grid_without_torsion_follows_its_sine_series():
    odd = range(1, 40, 2)
    terms = ((-1) ** ((m + n) // 2 - 1) / (m * n * (m**4 + n**4)) for m in odd for n in odd)
    exact = 16 / math.pi**6 * sum(terms)
    assert solve_grid(1, 1, "ssss", 0).deflection == pytest.approx(exact, rel=2e-3)


def test_a_waffle_panel_sinks_as_its_finite_element_model():
    outline = [[0, 0], [7, 0], [7, 9], [0, 9]]
    model = Model(
        analysis={"mesh_size": 0.35},
        materials={"c": {"E": 24150e3, "nu": 0.2}},
        slabs=[
            {"name": "s", "outline": outline, "thickness": 0.25, "material": "c", "section": WAFFLE}
        ],
        supports=[{"name": "e", "edge_of": "s", "type": "simple"}],
        cases={"q": {}},
        loads=[{"case": "q", "area": 1}],
    )
    sink = -analyse(model)["q"].displacements[:, 2].min()
    work = check_system("7x9", 0.25, WAFFLE, live=0).workings
    assert work.movement.elastic / work.load == pytest.approx(sink, rel=0.01)


def test_an_uncracked_square_has_the_frequency_of_theory():
    work = check_system(5, 0.2, live=0, finishes=0).workings
    rigidity, mass = 24150e3 * 0.2**3 / (12 * 0.96), 5 / 9.81
    exact = math.pi / 25 * math.sqrt(rigidity / mass)
    assert 0.97 * exact < work.movement.frequency <= exact
    sink = 0.00406235 * 5 * 5**4 / rigidity
    assert work.movement.frequency == pytest.approx(0.195 * math.sqrt(9.81 / sink), rel=1e-3)


def test_each_depth_is_the_least_that_passes():
    for own in compare_systems([(6, 7)]).choices:
        assert own.slab.passes
        tried = [trial.form for trial in own.rejected if not trial.passes]
        assert [*tried, own.slab.form] == list(standard_forms(own.system)[: len(tried) + 1])
        assert own.governing is None or own.governing.utilisation > 1
    solid = compare_systems("6x7", "solid").choices[0]
    assert solid.governing.rule in failed(check_system("6x7", solid.depth - 0.01))


@pytest.mark.parametrize("span", [(5, 7), (4, 11)])
def test_turning_the_panel_changes_nothing(span):
    one = compare_systems(span, ["solid", "waffle"], edges="cssc")
    other = compare_systems(span[::-1], ["solid", "waffle"], edges="sccs")
    for a, b in zip(one.choices, other.choices, strict=True):
        assert a.depth == b.depth
        assert (a.slab.steel, a.slab.deflection) == pytest.approx((b.slab.steel, b.slab.deflection))


def test_a_long_panel_is_a_strip_with_secondary_steel():
    sections = check_system("4x12", 0.14).workings.sections
    assert sections["span x"].moments.characteristic == pytest.approx(7.4 * 4**2 / 8)
    assert sections["span y"].steel.minimum == pytest.approx(0.2 * sections["span x"].steel.area)


@pytest.mark.parametrize(
    ("rule", "span", "depth", "section", "given"),
    [
        ("least thickness", 2, 0.07, None, {}),
        ("bar size", 3, 0.1, None, {"bar": "16 mm"}),
        ("shear without stirrups", 3, 0.3, WAFFLE, {"live": 30}),
        ("bars in the rib's width", 7, 0.3, WAFFLE, {"bar": "8 mm"}),
        ("least topping", 4, 0.3, WAFFLE | {"topping": 0.03}, {}),
        ("least rib width", 4, 0.3, WAFFLE | {"rib_width": 0.04}, {}),
        ("topping in bending", 4, 0.4, WAFFLE | {"spacing": 0.9}, {"live": 20}),
        ("spacing without stirrups", 4, 0.3, WAFFLE | {"spacing": 0.8}, {}),
        ("live-load deflection", 6, 0.14, None, {"live": 8}),
        ("frequency", 14, 0.39, None, {}),
    ],
)
def test_each_rule_can_fail(rule, span, depth, section, given):
    assert rule in failed(check_system(span, depth, section, **given))


def test_steel_is_added_to_close_cracks():
    given = {"exposure": "IV", "fck": 40, "bar": "25 mm", "occupancy": "storage"}
    trial = check_system(9, 0.4, WAFFLE | {"rib_width": 0.15}, **given)
    steel = trial.workings.sections["span x"].steel
    assert steel.area > 1.05 * max(steel.needed, steel.minimum)
    assert 0.95 * 0.0002 < steel.crack_width <= 0.0002


def test_a_section_that_cannot_be_designed_has_no_steel_or_deflection():
    trial = check_system(10, 0.1)
    assert failed(trial) == {"bending, x/d"}
    assert (trial.steel, trial.deflection) == (None, None)


@pytest.mark.parametrize("span", ["5x7,5", "500x750 cm", "500 cm × 7.5 m", (5, 7.5), [[5, 7.5]]])
def test_spans_as_people_write_them(span):
    assert list(compare_systems(span, "solid").panels) == [pytest.approx((5, 7.5))]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ([], "at least one span"),
        (["5x"], "two lengths"),
        (["500x600"], "lx: must be from 1 to 50 m"),
        (["nan"], "lx"),
        (["--lx", 5], "both --lx and --ly"),
        ([5, "--live", -1], "live"),
        ([5, "--edges", "sssf"], "four supported edges"),
        ([5, "--system", "wafle"], "waffle"),
        ([5, "--fck", 60, "--code", 2003], "outside the range"),
        ([5, "--cover", 25], "cover"),
    ],
)
def test_bad_input_is_named(words, cause):
    result = run(*words)
    assert result.exit_code == 2
    assert cause in result.output


def test_no_passing_depth_is_said_and_is_exit_1():
    result = run(16, "--system", "holedeck")
    assert result.exit_code == 1
    assert "no depth passes" in result.stdout
    with pytest.raises(ModelError, match="ball must be less than thickness"):
        check_system(5, 0.15, {"system": "bubbledeck", "spacing": 0.23, "ball": 0.18})


def test_json_and_files_agree(tmp_path):
    result = run(5, 10, "--system", "solid", "--system", "holedeck", "--json", "--out", tmp_path)
    assert result.exit_code == 0
    document = json.loads(result.stdout)
    assert document == json.loads((tmp_path / "systems.json").read_text())
    with (tmp_path / "systems.csv").open(encoding="utf-8-sig") as file:
        rows = list(csv.DictReader(file))
    solid = document["panels"][0]["systems"]["solid"]
    assert float(rows[0]["depth [cm]"]) == pytest.approx(100 * solid["depth"])
    assert solid["weight"] == pytest.approx(25 * solid["depth"])
    assert (rows[3]["form"], rows[3]["depth [cm]"]) == ("none passes", "")
    assert len(list(tmp_path.glob("*.png"))) == 7
