"""The energy-norm estimate against exact errors, and the meshes that it steers."""

import json

import meshio
import numpy as np
import pytest
from builders import NU, box, model, rectangle, rigidity, solve
from typer.testing import CliRunner

import platefem as pf
from platefem.analysis.results.records import Results
from platefem.cli import app
from platefem.convergence.adaptive import adapt
from platefem.formats.results.document import write_results
from platefem.reporting.plots.results.contours import plot_field

L_SHAPE = [[0, 0], [8, 0], [8, 4], [4, 4], [4, 8], [0, 8]]


def l_slab(size):
    tables = rectangle(support="clamped", theory="thin", mesh_size=size)
    return model(**tables | {"slabs": [{"name": "L", "outline": L_SHAPE, "thickness": 0.15}]})


def navier_moments(x, y, a=4, b=6, q=10):
    m, n = (k.ravel() for k in np.meshgrid(np.arange(1, 80, 2), np.arange(1, 80, 2)))
    p, r = m * np.pi / a, n * np.pi / b
    term = 16 * q / (np.pi**2 * m * n * (p**2 + r**2) ** 2)
    sines = term * np.sin(np.outer(x, p)) * np.sin(np.outer(y, r))
    cosines = term * np.cos(np.outer(x, p)) * np.cos(np.outer(y, r))
    return sines @ (p**2 + NU * r**2), sines @ (r**2 + NU * p**2), -(1 - NU) * cosines @ (p * r)


def true_error(result):
    """By Gauss's rule on rectangles, and the rule of the mid-sides on triangles."""
    table = result.slab(raw=True)
    cells = table["cells"][:, : 3 + (table["cells"][0, 3] >= 0)]
    if cells.shape[1] == 4:
        near, far = (1 + 3**-0.5) / 2, (1 - 3**-0.5) / 2
        rule = [np.roll([near**2, near * far, far**2, near * far], k) for k in range(4)]
    else:
        rule = (1 - np.eye(3)) / 2
    keys = ("x", "y", "mxx", "myy", "mxy")
    x, y, *own = ((table[key][cells] @ np.transpose(rule)).ravel() for key in keys)
    exact = np.array(navier_moments(x, y))
    compliance = np.linalg.inv(rigidity(0.1) * np.array([[1, NU, 0], [NU, 1, 0], [0, 0, 0.35]]))
    error, whole = (np.sum(m * (compliance @ m)) for m in (exact - own, exact))
    return np.sqrt(error / whole)


@pytest.mark.parametrize("cells", ["quad", "tri"])
def test_the_estimate_is_close_to_the_true_error(cells):
    for size in (0.5, 0.25):
        result = solve(**rectangle(theory="thin", cells=cells, mesh_size=size))
        # The range of effectivity that is usually asked of an estimator.
        assert 0.8 < result.energy_error / true_error(result) < 1.2


def test_a_combination_has_the_error_of_its_loads_applied_together():
    tables = rectangle(mesh_size=0.5) | {
        "cases": {"q": {}, "p": {}, "both": {}, "none": {}},
        "combinations": {"sum": {"q": 1, "p": -2}},
        "loads": [
            {"area": 10},
            {"case": "p", "point": 20, "at": [1, 2]},
            {"case": "both", "area": 10},
            {"case": "both", "point": -40, "at": [1, 2]},
        ],
    }
    results = pf.analyse(model(**tables))
    assert results["sum"].energy_error == pytest.approx(results["both"].energy_error)
    assert np.linalg.norm(results["sum"].cell_errors) == pytest.approx(results["sum"].energy_error)
    assert results["none"].energy_error == 0
    bare = Results(results.solution, None, [])
    assert bare["sum"].energy_error == pytest.approx(results["sum"].energy_error)
    assert plot_field(bare["sum"], "error").axes


def test_there_is_no_error_without_cells_or_without_strain():
    beam = solve(
        beams=[{"name": "B", "path": [[0, 0], [4, 0]], "b": 0.2, "h": 0.4}],
        supports=[{"name": "A", "at": [0, 0], "type": "clamped"}],
        loads=[{"point": 1, "at": [4, 0]}],
    )
    assert (beam.energy_error, len(beam.cell_errors)) == (0, 0)
    bed = {"supports": [{"name": "soil", "under": "L", "springs": {"uz": 1e4}}]}
    assert solve(**rectangle(mesh_size=0.5) | bed).energy_error == 0


def test_files_carry_the_estimate(tmp_path):
    results = pf.analyse(l_slab(0.5))
    write_results(results, tmp_path)
    figure = json.loads((tmp_path / "results.json").read_text())["results"]["q"]["energy_error"]
    grid = meshio.read(tmp_path / "q-surfaces.vtu")
    (errors,) = grid.cell_data["energy_error"]
    assert np.linalg.norm(errors) == pytest.approx(figure)
    worst = grid.points[grid.cells[0].data[errors.argmax()], :2]
    assert np.isclose(worst, 4).all(1).any()  # it touches the re-entrant corner


def test_adaptive_meshing_needs_under_a_third_of_the_unknowns_of_uniform_refinement():
    adapted = adapt(l_slab(0.5), 0.02)
    assert adapted.met
    assert adapted.results["q"].energy_error <= 0.02
    uniform = pf.analyse(l_slab(4 / np.ceil(np.sqrt(adapted.results.unknowns / 6))))
    assert uniform.unknowns >= 3 * adapted.results.unknowns
    assert uniform["q"].energy_error > 0.02


@pytest.mark.parametrize(
    ("options", "status"),
    [("10%", 0), ("0.01 --max-unknowns 3000", 1), ("2", 2), ("nan", 2), ("tight", 2)],
)
def test_the_command_says_whether_the_target_was_met(tmp_path, options, status):
    path = tmp_path / "l.json"
    tables = {
        "analysis": {"mesh_size": 0.5},
        "materials": {"C": {"E": 3e7}},
        "slabs": [{"name": "L", "outline": box(0, 0, 4, 4), "thickness": 0.1, "material": "C"}],
        "supports": [{"name": "edge", "edge_of": "L", "type": "clamped"}],
        "cases": {"q": {"self_weight": True}},
    }
    path.write_text(json.dumps(tables))
    run = CliRunner().invoke(app, ["run", str(path), "--json", "--adapt", *options.split()])
    assert run.exit_code == status
    if status == 2:
        assert "--adapt" in run.stderr
        return
    document = json.loads(run.stdout)
    assert document["adapt"]["met"] == (status == 0)
    assert (
        document["unknowns"] <= 3000 if status else document["results"]["q"]["energy_error"] < 0.1
    )
