"""Sweeps of a thin plate, whose deflection goes as q / (E t³)."""

import csv
import io
import json
import subprocess
import sys
import time

import numpy as np
import psutil
import pytest
from builders import model, navier, rectangle
from typer.testing import CliRunner

import platefem as pf
from platefem.cli import app
from platefem.convergence.sweep import pools as sweep_pools
from platefem.convergence.sweep.points import variants
from platefem.convergence.sweep.run import sweep
from platefem.convergence.sweep.values import parse_values

TABLES = rectangle(theory="thin", mesh_size=0.5) | {"probes": [{"name": "c", "at": [2, 3]}]}
PLATE = model(**TABLES)
LOADS = {"loads.0.area": [10, 20, 30]}


def deflections(swept):
    return [row["value"] for row in swept.rows if (row["item"], row["field"]) == ("c", "uz")]


def exact(*factors):
    return pytest.approx(navier(2, 3)["uz"] * np.array(factors), rel=0.01)


@pytest.fixture
def file(tmp_path):
    pf.save(PLATE, tmp_path / "plate.toml")
    return str(tmp_path / "plate.toml")


@pytest.mark.parametrize(
    ("text", "values"),
    [
        ("0.1:0.3:0.1,1", [0.1, 0.2, 0.3, 1]),
        ("20:10:-5 cm", ["20 cm", "15 cm", "10 cm"]),
        ("1,5 m;2,5 m", ["1,5 m", "2,5 m"]),
        ("[0,0],[1,0]", [[0, 0], [1, 0]]),
        ("true, NBR 6118:2014", [True, "NBR 6118:2014"]),
    ],
)
def test_values(text, values):
    assert parse_values(text) == values


@pytest.mark.parametrize(
    ("vary", "cause"),
    [
        ({"slabs.L.thicknes": [1]}, 'did you mean "thickness"'),
        ({"slabs.*.thicknes": [1]}, 'did you mean "thickness"'),
        ({"loads.1.area": [1]}, 'loads has no "1"'),
        ({"slabs.L.thickness": [1], "slabs.*.thickness": [2]}, "the same value"),
        ({"slabs.L.thickness": ["1 kN"]}, "does not convert"),
        ({"slabs.L.thickness": "10,12 cm"}, "only the last"),
        ({"slabs.L.thickness": "1:2:0"}, "does not lead"),
        ({"slabs.L.thickness": "1:2"}, "FIRST:LAST:STEP"),
        ({"slabs.L.thickness": "1:2:1e-9"}, "more than"),
        ({"slabs.L.thickness": []}, "at least one"),
    ],
)
def test_refused_before_anything_runs(vary, cause, tmp_path):
    with pytest.raises(pf.ModelError, match=cause):
        sweep(PLATE, vary, journal=tmp_path / "journal")
    assert not list(tmp_path.iterdir())


def test_paths_reach_defaults_dotted_names_and_only_the_loads_of_their_kind():
    loads = [{"area": 1, "name": "a.b"}, {"point": 2, "at": [1, 1]}]
    vary = {"loads.*.area": [5], "loads.a.b.on": ["L"], "slabs.L.modifiers.membrane": [0.5]}
    (variant,) = variants(model(**TABLES | {"loads": loads}), vary)
    changed = pf.Model(**json.loads(variant.tables))
    assert [(load.area, load.on) for load in changed.loads] == [(5, ("L",)), (None, None)]
    assert changed.slabs[0].modifiers.membrane == 0.5


def test_command_gives_a_tidy_table_and_records_failures(file):
    options = ["--vary", "slabs.*.thickness=10 cm,20 cm,-1 cm", "--element", "dkq", "--csv"]
    options += ["--mesh-size", "0.5,0.25", "--only", "q/c/uz", "--workers", "2"]
    done = CliRunner().invoke(app, ["sweep", file, *options])
    rows = list(csv.DictReader(io.StringIO(done.stdout)))
    assert done.exit_code == 1
    assert [float(row["slabs.*.thickness"]) for row in rows[:4]] == [0.1, 0.1, 0.2, 0.2]
    assert [float(row["value"]) for row in rows[:4]] == exact(1, 1, 1 / 8, 1 / 8)
    assert [row["status"] for row in rows] == ["ok"] * 4 + ["failed"] * 2
    assert "greater than 0" in rows[-1]["message"]


def test_an_unstable_point_is_recorded():
    supports = [[{"name": "pin", "at": [0, 0], "type": "simple"}], PLATE.supports]
    swept = sweep(PLATE, {"supports": supports}, workers=0)
    assert [point.number for point in swept.failed] == [1]
    assert deflections(swept) == exact(1)


def test_a_dead_worker_fails_one_point_and_resuming_tries_it_again(monkeypatch, tmp_path):
    start, started = sweep_pools._start, []

    def first_is_killed():
        started.append(start())
        if len(started) == 1:
            started[0].kill()
        return started[-1]

    monkeypatch.setattr(sweep_pools, "_start", first_is_killed)
    swept = sweep(PLATE, LOADS, workers=1, journal=tmp_path / "journal")
    assert "worker died" in swept.points[0].error
    assert deflections(swept) == exact(2, 3)
    assert all(process.poll() is not None for process in started)
    again = sweep(PLATE, LOADS, workers=0, journal=tmp_path / "journal")
    assert (again.resumed, deflections(again)) == (2, exact(1, 2, 3))


def test_a_killed_sweep_resumes_and_leaves_no_worker(file, tmp_path):
    options = ["sweep", file, "--vary", "loads.0.area=10:200:10", "--out", str(tmp_path), "--json"]
    journal = tmp_path / "sweep-journal.jsonl"
    with subprocess.Popen([sys.executable, "-m", "platefem", *options, "--workers", "1"]) as first:
        while not (journal.exists() and journal.read_bytes().count(b"\n") > 2):
            assert first.poll() is None
            time.sleep(0.005)
        (worker,) = psutil.Process(first.pid).children()
        first.kill()
    kept = journal.read_bytes().count(b"\n") - 1
    journal.write_bytes(journal.read_bytes() + b'{"point": "ab')
    done = CliRunner().invoke(app, [*options, "--workers", "0", "--only", "q/c/uz"])
    document = json.loads(done.stdout)
    assert 2 <= document["resumed"] == kept < 20
    assert [row["value"] for row in document["rows"]] == exact(*range(1, 21))
    assert len([json.loads(line) for line in journal.read_text().splitlines()]) == 21
    assert not worker.is_running() or worker.status() == psutil.STATUS_ZOMBIE


def test_a_journal_is_trusted_only_for_its_model_and_version(tmp_path, monkeypatch):
    keys = {"workers": 0, "journal": tmp_path / "journal"}
    sweep(PLATE, LOADS, **keys)
    text = keys["journal"].read_text()
    keys["journal"].write_text(text.replace('"uz", -', '"uz", ', 1))
    mended = sweep(PLATE, LOADS, **keys)
    assert (mended.resumed, deflections(mended)) == (2, exact(1, 2, 3))
    other = model(nu=0.2, **TABLES)
    with pytest.raises(pf.PlatefemError, match="another state of the model"):
        sweep(other, LOADS, **keys)
    assert sweep(other, LOADS, restart=True, **keys).resumed == 0
    monkeypatch.setattr(pf, "__version__", "99")
    with pytest.raises(pf.PlatefemError, match="another version"):
        sweep(other, LOADS, **keys)
    keys["journal"].write_text("my notes")
    with pytest.raises(pf.PlatefemError, match="not the journal"):
        sweep(PLATE, LOADS, restart=True, **keys)


def test_on_a_dask_cluster():
    distributed = pytest.importorskip("distributed")
    with distributed.LocalCluster(
        n_workers=1, threads_per_worker=2, host="127.0.0.1", dashboard_address="127.0.0.1:0"
    ) as cluster:
        vary = LOADS | {"analysis.mesh_size": [0.5, 1e-5]}
        swept = sweep(PLATE, vary, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks == 6
    assert deflections(swept) == exact(1, 2, 3)
    assert [point.number for point in swept.failed] == [2, 4, 6]
