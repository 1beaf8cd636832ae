"""`platefem design`, as a user runs it."""

import csv
import json
import math

import ezdxf
import numpy as np
import pytest
from PIL import Image
from typer.testing import CliRunner

from platefem.cli import app
from platefem.formats.results.dxf_plan import literal

CORNERS = [(0, 0), (4, 0), (4, 4), (0, 4)]
AWKWARD = "=1+$x^$ [b]%%d ç/"


def strip(load=10, **changes):
    """A slab that spans 4 m one way, with no Poisson effect."""
    return {
        "format": 1,
        "analysis": {"mesh_size": 0.25},
        "design": {"cover": 0.025, "slab_bar": 0.01},
        "materials": {"C": {"fck": "25 MPa", "nu": 0}},
        "slabs": [{"name": "L", "outline": CORNERS, "thickness": 0.18, "material": "C"}],
        "supports": [{"name": f"S{x}", "path": [(x, 0), (x, 4)], "type": "simple"} for x in (0, 4)],
        "cases": {"G": {"kind": "permanent"}},
        "loads": [{"case": "G", "area": load}],
        "probes": [{"name": "centre", "at": (2, 2)}],
    } | changes


def frame(name="L", **changes):
    ends = zip(CORNERS, [*CORNERS[1:], CORNERS[0]], strict=True)
    return (
        strip(
            7,
            analysis={"mesh_size": 0.5},
            supports=[],
            slabs=[{"name": name, "outline": CORNERS, "thickness": 0.12, "material": "C"}],
            beams=[
                {"name": f"V{n}", "path": path, "b": 0.2, "h": 0.5, "material": "C"}
                for n, path in enumerate(ends)
            ],
            columns=[
                {"name": f"P{n}", "at": at, "bx": 0.3, "by": 0.3, "material": "C"}
                for n, at in enumerate(CORNERS)
            ],
            levels={"ground": 0, "first": 3},
        )
        | changes
    )


def design(folder, model, *words):
    path = folder / "model.json"
    path.write_text(json.dumps(model))
    return CliRunner().invoke(app, ["design", str(path), *map(str, words)], catch_exceptions=False)


def table(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("design")
    model = frame(AWKWARD, title=AWKWARD)
    model["beams"][0]["name"], model["columns"][0]["name"] = f"V{AWKWARD}", f"P{AWKWARD}"
    run = design(folder, model, "--json", "--out", folder / "out")
    assert run.exit_code == 0
    return json.loads(run.stdout), folder / "out"


def test_the_steel_of_a_strip_is_that_of_the_stress_block(tmp_path):
    run = design(tmp_path, strip(), "--json")
    moment, d, stress = 1.4 * 10 * 4**2 / 8, 0.18 - 0.025 - 0.005, 0.85 * 25e3 / 1.4
    block = d - math.sqrt(d**2 - 2 * moment / stress)
    steel = json.loads(run.stdout)["probes"]["centre"]
    assert steel["as_bottom_x"] == pytest.approx(1e4 * stress * block / (500e3 / 1.15), rel=0.01)
    assert steel["as_top_x"] == 0
    assert run.exit_code == 0
    assert [path.name for path in tmp_path.iterdir()] == ["model.json"]


def test_an_overloaded_slab_fails_with_finite_numbers(tmp_path):
    run = design(tmp_path, strip(200), "--json", "--out", tmp_path / "out")
    found = json.loads(run.stdout, parse_constant=pytest.fail)
    failed = [check for check in found["checks"] if check["utilisation"] > 1]
    assert (run.exit_code, found["passed"], found["failed"]) == (1, False, len(failed))
    (bending,) = (check for check in failed if "cannot be designed" in check["note"])
    block = 0.8 * 0.45 * 0.15  # at the greatest x/d
    assert (bending["demand"], bending["capacity"]) == pytest.approx(
        (1.4 * 200 * 4**2 / 8, 0.85 * 25e3 / 1.4 * block * (0.15 - block / 2)), rel=0.005
    )
    assert found["probes"]["centre"]["as_bottom_x"] is None
    plan = ezdxf.readfile(tmp_path / "out/plan-bottom.dxf").modelspace()
    assert [text.dxf.text for text in plan.query('TEXT[layer=="FAILED"]')] == ["L FAILS"]


def test_the_summary_puts_failures_first(tmp_path):
    text = design(tmp_path, strip(200)).stdout
    places = [text.index(f"\n{part}") for part in ("Failed", "Assumed", "Quantities", "FAILED")]
    assert places == sorted(places)


@pytest.mark.parametrize("method", ["fem", "grillage", "marcus"])
def test_every_member_is_designed_by_each_method(tmp_path, method):
    found = json.loads(design(tmp_path, frame(), "--method", method, "--json").stdout)
    loaded = {c["member"] for c in found["checks"] if c["combination"] and c["kind"] != "floor"}
    assert loaded == {"L", *(f"{letter}{n}" for letter in "VP" for n in range(4))}
    assert (found["method"], found["passed"], found["unreinforced"]) == (method, True, [])
    forces = [c["demand"] for c in found["checks"] if c["rule"] == "axial compression"]
    assert forces == pytest.approx([1.4 * 7 * 4**2 / 4] * 4, rel=0.01)
    # The slab between the beams and less the columns' corners, the beams, and the columns.
    volume = 0.12 * (3.8**2 - 4 * 0.05**2) + 4 * 3.7 * 0.2 * 0.5 + 4 * 3 * 0.3**2
    assert found["quantities"]["concrete"] == pytest.approx(volume, rel=1e-5)
    for check in found["checks"]:
        assert check["clause"]
        assert check["utilisation"] == pytest.approx(check["demand"] / check["capacity"])


@pytest.mark.parametrize("load", [2, 16])
def test_the_deflections_of_a_strip_are_those_of_virtual_work(tmp_path, load):
    model = strip(load, analysis={"mesh_size": 0.125, "theory": "thin"})
    found = json.loads(design(tmp_path, model, "--iterate", "--json").stdout)
    (panel,), bars = found["deflections"], found["panels"][0]
    modulus, gross = (0.8 + 0.2 * 25 / 80) * 5.6e6 * 25**0.5, 0.18**3 / 12
    cracking = 1.5 * 300 * 25 ** (2 / 3) * 0.18**2 / 6  # 20.8 kN·m/m, against 4 and 32
    steel, d = 210e6 / modulus * 1e-4 * bars["as_provided"], 0.18 - 0.025 - 0.005
    axis = math.sqrt(steel**2 + 2 * steel * d) - steel
    cracked = axis**3 / 3 + steel * (d - axis) ** 2

    def branson(moment, power):
        share = np.minimum(cracking / moment, 1) ** power
        return share * gross + (1 - share) * cracked

    x = (np.arange(2000) + 0.5) / 1000  # over half of the span
    moments, creep = load * x * (4 - x) / 2, 2 - 0.68 * 0.996
    work = (1 + creep) * 2 * moments * x / modulus
    # The third power is for a whole span, and the fourth for each of its sections.
    assert panel["total"] == pytest.approx(np.mean(work / branson(2 * load, 3)), rel=0.005)
    assert panel["iterated"] == pytest.approx(np.mean(work / branson(moments, 4)), rel=0.005)


def test_a_narrow_report_does_not_hide_a_failure(tmp_path):
    model = frame(loads=[{"case": "G", "area": 7}, {"case": "G", "point": 9e3, "at": (0, 0)}])
    run = design(tmp_path, model, "--member", "V2")
    assert run.exit_code == 1
    failed = json.loads(design(tmp_path, model, "--json").stdout)["checks"]
    failed = [check["member"] for check in failed if not check["holds"]]
    assert "P0" in failed and "V2" not in failed
    assert f"{len(failed)} of the failures lie outside the chosen" in run.stdout
    assert run.stdout.splitlines()[-1].startswith(f"FAILED: {len(failed)} of ")
    assert ("\nbeam V2" in run.stdout, "\nbeam V1" in run.stdout) == (True, False)


def test_a_design_of_nothing_does_not_pass(tmp_path):
    run = design(tmp_path, frame(beams=[]), "--method", "bares")
    assert run.exit_code == 1
    assert "no member could be checked under load" in run.stdout


def test_a_case_left_out_of_the_combinations_is_reported(tmp_path):
    model = strip(combinations={"ULS": {"G": 1.4}})
    model["cases"]["Q"] = {"kind": "live"}
    model["loads"].append({"case": "Q", "area": 2})
    gaps = json.loads(design(tmp_path, model, "--json").stdout)["not_checked"]
    assert [gap["member"] for gap in gaps if gap["kind"] == "case"] == ["Q"]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (("--method", "markus"), "marcus"),
        (("--method", "bares", "--mesh-size", "1"), "--mesh-size is for"),
        (("--method", "grillage", "--theory", "thin"), "--theory is for"),
        (("--member", "V9"), "V9"),
        (("--level", "roof"), "roof"),
        (("--level", "ground", "--member", "V1"), "is not on level ground"),
    ],
)
def test_bad_options_are_named(tmp_path, words, cause):
    run = design(tmp_path, frame(), *words)
    assert (run.exit_code, run.stdout) == (2, "")
    assert cause in run.stderr


def test_the_tables_agree_with_the_document(written):
    found, folder = written
    assert json.loads((folder / "design.json").read_text()) == found
    checks = table(folder / "checks.csv")
    assert [float(row["utilisation"]) for row in checks] == pytest.approx(
        [check["utilisation"] for check in found["checks"]]
    )
    assert f"'{AWKWARD}" in {row["member"] for row in checks}
    for name in ("schedule", "bars"):
        volume = sum(
            int(r["bars"]) * float(r["length [m]"]) * (float(r["diameter [mm]"]) / 2000) ** 2
            for r in table(folder / f"{name}.csv")
        )
        assert 7850 * math.pi * volume == pytest.approx(found["quantities"]["steel"])


def test_the_drawings_hold_every_slab_bar(written):
    labels = []
    for face in ("BOTTOM", "TOP"):
        drawing = ezdxf.readfile(written[1] / f"plan.first-{face.lower()}.dxf")
        audit, space = drawing.audit(), drawing.modelspace()
        assert (audit.errors, audit.fixes, drawing.units) == ([], [], ezdxf.units.M)
        texts = space.query(f'TEXT[layer=="STEEL-{face}-TEXT"]')
        assert len(texts) == len(space.query(f'LINE[layer=="STEEL-{face}"]'))
        labels += [tuple(text.dxf.text.split()[:2]) for text in texts]
    bars = [row for row in table(written[1] / "bars.csv") if row["kind"] == "slab"]
    assert len(bars) >= 2
    assert sorted(labels) == sorted((row["bars"], row["mark"]) for row in bars)


def test_each_kind_of_picture_is_drawn(written):
    pictures = list(written[1].glob("*.png"))
    kinds = [path.name.split(".")[0].split("-")[0] for path in pictures]
    assert sorted(kinds) == ["beam"] * 4 + ["column"] * 4 + ["plan"] * 2 + ["steel"]
    for path in pictures:
        with Image.open(path) as image:
            assert len(image.getcolors(2**24)) > 100


def test_names_are_not_read_as_dxf_codes():
    assert literal("a%%d ^J \\U+0041\n%<x") == "a%%%%%%d ^ J \\U+005CU+0041 %%%<x"
