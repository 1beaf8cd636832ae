"""One panel by each method, against statics, printed tables and the other solvers."""

import csv
import json
import math
from itertools import product

import numpy as np
import pytest
from pytest import approx
from typer.testing import CliRunner

from platefem.classical.hand.slabs.areas import tributary_areas, tributary_polygons
from platefem.classical.tables.panel import METHODS, panel
from platefem.classical.tables.plate_series import ritz
from platefem.classical.tables.table import coefficient_table
from platefem.cli import app
from platefem.errors import MechanismError, ModelError
from platefem.validation.catalogue import bundled, read_problem
from platefem.validation.run import run_problem

TABLES = ("marcus", "bares", "czerny", "tepedino")
HELD = ["".join(letters) for letters in product("sc", repeat=4)]
STABLE = ["".join(e) for e in product("scf", repeat=4) if "c" in e or e.count("s") > 1]
UNIT = {"thickness": 0.01, "E": 1e6}  # E h³ = 1
PANEL = ("--lx", "4,69", "--ly", "484 cm", "--edges", "cscs", "--load", "6.17 kPa")


def command(*words):
    return CliRunner().invoke(app, ["panel", *words])


@pytest.mark.parametrize("method", ["bares", "navier", "fem"])
def test_timoshenko_table_8(method):
    found = panel(1, 2, "ssss", 1, method, nu=0.3, **UNIT)
    assert found.centre == approx((0.1017, 0.0464), rel=3e-3)
    assert found.deflection / (12 * 0.91) == approx(0.01013, rel=2e-3)


def test_timoshenko_clamped_square_and_free_edge():
    clamped, free = (panel(1, 1, edges, 1, nu=0.3, **UNIT) for edges in ("cccc", "sssf"))
    assert (clamped.mxx, clamped.mxx_edge) == approx((0.022905, -0.051334), rel=1e-3)
    assert (free.mxx, free.myy, free.free_edge_moments[3]) == approx((0.08, 0.039, 0.112), abs=5e-4)
    assert free.deflection / (12 * 0.91) == approx(0.01286, rel=1e-3)


@pytest.mark.parametrize(("edges", "ratio"), [("cscs", 1.8), ("ccss", 2), ("scsf", 1.3)])
def test_the_ritz_method_agrees_with_finite_elements(edges, ratio):
    table, fem = (panel(1, ratio, edges, 1, method, nu=0.15) for method in ("bares", "fem"))
    assert fem.centre == approx(table.centre, rel=3e-3)
    assert fem.free_edge_moments == approx(table.free_edge_moments, rel=5e-3)
    assert fem.edge_moments == approx(table.edge_moments, rel=min(fem.error, 5e-3))
    assert fem.error < 0.03


@pytest.mark.parametrize("edges", ["cccc", "cscs", "cccf", "cfcc", "sfcc"])
@pytest.mark.parametrize("nu", [0, 0.15])
def test_edge_moments_have_converged(edges, nu):
    used, finer = (ritz(2, edges, nu, fineness) for fineness in (1, 2))
    peaks = [(own.mxx[0, 1:-1].min(), own.myy[1:-1, 0].min()) for own in (used, finer)]
    assert peaks[0] == approx(peaks[1], rel=1e-3, abs=1e-5)


@pytest.mark.parametrize("method", TABLES)
@pytest.mark.parametrize("ly", [3, 4.2, 7])
def test_turning_and_mirroring(method, ly):
    for edges in HELD:
        own = panel(3, ly, edges, 5, method, **UNIT)
        turned = panel(ly, 3, edges[::-1], 5, method, **UNIT)
        assert (turned.myy, turned.mxx) == approx((own.mxx, own.myy))
        assert turned.edge_moments[::-1] == approx(own.edge_moments)
        assert turned.reactions[::-1] == approx(own.reactions)
        assert turned.deflection == approx(own.deflection)
        if ly < 6:
            assert [moment < 0 for moment in own.edge_moments] == [kind == "c" for kind in edges]


@pytest.mark.parametrize(
    ("edges", "ratio", "printed"),
    [
        ("csss", 0.58, {"mx": 93.08, "my": 39.03, "nx": 36.28}),
        ("csss", 0.8, {"mx": 44.65, "my": 34.35, "nx": 15.81}),
        ("ssss", 1.5, {"mx": 13.87, "my": 31.21}),
        ("ccss", 1.5, {"mx": 28.31, "my": 100.73, "nx": 12.47}),
        ("cccs", 1.5, {"mx": 29.71, "my": 77.69, "nx": 13.19, "ny": 39.56}),
        ("cccc", 1.5, {"mx": 32.04, "my": 72.10, "nx": 14.37, "ny": 32.33}),
    ],
)
def test_marcus_measures_by_the_more_clamped_span(edges, ratio, printed):
    found = panel(2, 2 * ratio, edges, 3, "marcus")
    assert {name: found.coefficients[name] for name in printed} == approx(printed, rel=1e-3)
    assert found.myy == approx(3 * 2**2 / printed["my"], rel=1e-3)


def test_marcus_deflection_is_that_of_the_strips():
    marcus, plate = (panel(1, 1, "ssss", 1, name, nu=0, **UNIT) for name in ("marcus", "navier"))
    assert marcus.deflection == approx(0.5 * 5 / 384 * 12)
    assert marcus.deflection / plate.deflection == approx(1.6, abs=0.01)
    assert "no twisting" in " ".join(marcus.notes)


@pytest.mark.parametrize("method", TABLES)
def test_strips_follow_statics(method):
    cantilever = panel(6, 1.5, "fffc", 4, method, **UNIT)
    assert cantilever.edge_moments == approx((0, 0, 0, -4 * 1.5**2 / 2))
    assert cantilever.reactions == approx((0, 0, 0, 6))
    assert cantilever.deflection == approx(4 * 1.5**4 / 8 * 12)
    assert panel(6, 1, "ssff", 4, method).mxx == approx(18)
    long = panel(9, 3, "cssc", 4, method, **UNIT)
    assert (long.myy, long.myy_edge) == approx((36 * 9 / 128, -36 / 8))
    assert long.deflection == approx(4 * 81 * 12 / 184.6, rel=1e-3)
    assert (long.mxx_edge < 0) == (method in ("bares", "czerny"))
    assert "One-way" in long.notes[0]


def test_areas_fill_the_panel_at_the_codes_angles():
    for edges, (lx, ly) in product(STABLE, ((3, 3), (2, 7), (5, 4))):
        areas = tributary_areas(lx, ly, edges)
        assert sum(areas) == approx(lx * ly)
        assert [area > 0 for area in areas] == [kind != "f" for kind in edges]
    assert tributary_areas(4, 6, "ssss") == approx((8, 8, 4, 4))
    assert tributary_areas(4, 6, "sssf") == approx((10, 10, 4, 0))
    slope = math.tan(math.radians(60))
    apex = max(tributary_polygons(9, 2, "csss")[0])
    assert np.array(apex) == approx((slope, 1))


@pytest.mark.parametrize("method", METHODS)
def test_mechanisms(method):
    for edges in ("ffff", "sfff", "fffs"):
        with pytest.raises(MechanismError):
            panel(3, 4, edges, 1, method)


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"lx": 0}, "lx: must be greater"),
        ({"ly": "4 kN"}, "ly: the unit"),
        ({"load": math.nan}, "load: nan"),
        ({"edges": "ssx"}, "four letters"),
        ({"nu": 0.5}, "nu: must"),
        ({"method": "barez"}, 'did you mean "bares"'),
        ({"method": "navier", "edges": "csss"}, "four simple"),
        ({"method": "marcus", "edges": "sssf"}, "no free edge"),
        ({"edges": "cfcf"}, "adjacent free"),
        ({"method": "fem", "ly": 400}, "limit"),
    ],
)
def test_refusals(changes, cause):
    with pytest.raises(ModelError, match=cause):
        panel(**{"lx": 3, "ly": 4, "edges": "ssss", "load": 1} | changes)


def test_command_gives_the_published_panel():
    done = command(
        *PANEL, "--method", "marcus", "--thickness", "10 cm", "--fck", "25 MPa", "--json"
    )
    found = json.loads(done.stdout)
    moments = [found[key] for key in ("mxx", "myy", "mxx_edge", "myy_edge")]
    assert moments == approx([3.87, 3.64, -8.98, -8.46], rel=5e-3)
    share = 4.84**4 / (4.69**4 + 4.84**4)
    assert found["deflection"] == approx(share * 6.17 * 4.69**4 / 192 / (24.15e6 * 0.1**3 / 12))


def test_command_sets_the_methods_side_by_side():
    found = json.loads(command(*PANEL, "--json").stdout)
    assert list(found["methods"]) == [*TABLES, "fem"] and list(found["left_out"]) == ["navier"]
    assert "marcus   bares  czerny  tepedino" in command(*PANEL, "--method", "all").stdout


def test_tables():
    rows = list(csv.DictReader(command("--table", "--nu", "0,3", "--csv").stdout.splitlines()))
    assert len(rows) == 9 * 21
    assert float(rows[0]["mu_x"]) == approx(4.79, abs=0.005) and rows[0]["mu'_x"] == ""
    ratios = [row["lambda"] for row in coefficient_table("sscs", "marcus", step=0.2).rows]
    assert ratios == approx([0.5, 0.7, 0.9, 1])
    assert "27.43" in command("--table", "--method", "marcus", "--edges", "ssss").stdout


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--lx", "3"), "give --ly, --edges, --load"),
        ((*PANEL, "--table"), "leave out --lx"),
        ((*PANEL, "--thickness", "0.1", "--fck", "25"), '"25 MPa"'),
        ((*PANEL, "--edges", "sfff"), "mechanism"),
        (("--table", "--step", "0"), "step"),
    ],
)
def test_command_refusals(words, cause):
    done = command(*words)
    assert (done.exit_code, done.stdout) == (2, "") and cause in done.stderr


def test_one_wrong_row_fails_a_column(tmp_path, monkeypatch):
    text = bundled()["table-marcus"].read_text(encoding="utf-8")
    path = tmp_path / "wrong.toml"
    path.write_text(text.replace("[1.37, 22.66]", "[1.37, 22.76]"), encoding="utf-8")
    monkeypatch.setattr("platefem.validation.catalogue.bundled_folder", lambda: tmp_path)
    (failure,) = run_problem(path).failures
    assert failure.check.name == "mx, worst of 100 rows, at ly = 1.37"
    path.write_text(text.replace('read = "coefficients/kx"', "reference = 1"), encoding="utf-8")
    with pytest.raises(ModelError, match="no other reference"):
        read_problem(path)
