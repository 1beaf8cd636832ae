"""`platefem converge`, on a simply supported plate whose answer is Navier's."""

import csv
import json

import pytest
from builders import model, navier, rectangle
from typer.testing import CliRunner

import platefem as pf
from platefem.cli import app
from platefem.convergence.study.run import Estimate
from platefem.reporting.plots.studies.convergence import plot_convergence
from platefem.reporting.terminal.study import limit_and_bound

PROBE = "=[b]$x^$"
SMALL = ("--max-unknowns", 3000)


def plate(**changes):
    tables = rectangle(theory="thin", mesh_size=1) | {"probes": [{"name": PROBE, "at": [2, 3]}]}
    return model(**tables | {"combinations": {"U[1]": {"q": 2}}} | changes)


@pytest.fixture
def converge(tmp_path):
    def invoke(*options, **changes):
        pf.save(plate(**changes), tmp_path / "plate.toml")
        return CliRunner().invoke(app, ["converge", *map(str, (tmp_path / "plate.toml", *options))])

    return invoke


def test_json_bounds_cover_navier(converge):
    done = converge("--json", "--tolerance", "2%", "--only", "*/mxx", "--result", "U[1]")
    document = json.loads(done.stdout)
    assert (done.exit_code, document["met"], document["tolerance"]) == (0, True, 0.02)
    ((key, own),) = document["quantities"].items()
    assert (key, own["verdict"], own["unit"]) == (f"U[1]/{PROBE}/mxx", "converged", "kN·m/m")
    assert abs(own["limit"] - 2 * navier(2, 3)["mxx"]) <= own["error"]
    assert len(own["values"]) == len(own["sizes"]) == len(document["unknowns"])


def test_a_spent_budget_exits_with_1_and_still_reports(converge):
    done = converge("--json", "--tolerance", "0.00001", *SMALL)
    assert (done.exit_code, json.loads(done.stdout)["met"]) == (1, False)
    assert "budget of 3,000 unknowns" in done.stderr


def test_the_table_leaves_out_zeros_unless_asked(converge):
    short, whole = converge(*SMALL).stdout, converge(*SMALL, "--all").stdout
    assert f"U[1]/{PROBE}/mxx" in short
    assert f"U[1]/{PROBE}/ux" not in short
    assert f"U[1]/{PROBE}/ux" in whole


def test_the_moment_under_a_point_load_is_listed_as_singular(converge):
    done = converge("--only", "q/*/mxx", *SMALL, loads=[{"point": 10, "at": [2, 3]}])
    assert f"q/{PROBE}/mxx: " in done.stdout.partition("Singular")[2]


def test_files(converge, tmp_path):
    done = converge(*SMALL, "--only", "q/*/uz", "--out", tmp_path / "out", "--json")
    assert (tmp_path / "out/convergence.json").read_text() == done.stdout
    with (tmp_path / "out/convergence.csv").open(encoding="utf-8-sig") as file:
        (row,) = csv.DictReader(file)
    assert row["item"] == f"'{PROBE}"
    assert abs(float(row["limit"]) - navier(2, 3)["uz"]) <= float(row["error"])
    assert len(list((tmp_path / "out").glob("*.png"))) == 1


def test_the_plot_shows_values_and_errors():
    study, key = pf.converge(plate(), max_unknowns=3000), f"q/{PROBE}/mxx"
    drawn = [axes.lines[0] for axes in plot_convergence(study, key).axes]
    assert tuple(drawn[0].get_ydata()) == study[key].values
    assert list(drawn[3].get_xdata()) == [results.unknowns for results in study.meshes]
    with pytest.raises(pf.ModelError, match="did you mean"):
        plot_convergence(study, key + "x")


@pytest.mark.parametrize(
    ("limit", "error", "unit", "shown"),
    [(12.3456, 0.123, "kN", ("12.35", "0.13")), (-0.0038118, 6.75e-5, "m", ("-3.812", "0.068"))],
)
def test_the_printed_bound_is_rounded_outward(limit, error, unit, shown):
    own = Estimate((), (), 2.0, limit, error, "converged", unit, abs(limit), "probe")
    assert limit_and_bound(own) == shown


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--tolerance", "soon"), "--tolerance"),
        (("--only", "q/nowhere/mxx"), "no quantity matches"),
        (("--result", "w"), "--result"),
        (("--max-unknowns", 10), "budget"),
    ],
)
def test_bad_options(converge, options, cause):
    done = converge(*options)
    assert (done.exit_code, done.stdout) == (2, "")
    assert cause in done.stderr
