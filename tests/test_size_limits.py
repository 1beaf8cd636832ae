"""A model past a limit is refused, with the item and the cause, before any meshing."""

import itertools
import json

import numpy as np
import pytest
from typer.testing import CliRunner

from platefem import Load, Model, Slab, analyse
from platefem.cli import app
from platefem.errors import ModelError
from platefem.meshing.build import mesh_model

SQUARE = [[0, 0], [10, 0], [10, 10], [0, 10]]
SLAB = {"name": "S", "outline": SQUARE, "thickness": 0.2, "material": "C"}
LOAD = {"case": "G", "point": 1, "at": [5, 5]}
BASE = {
    "analysis": {"mesh_size": 2},
    "materials": {"C": {"fck": "30 MPa"}},
    "slabs": [SLAB],
    "supports": [{"name": "E", "edge_of": "S", "type": "simple"}],
    "cases": {"G": {}},
}


def ring(count):
    angles = np.linspace(0, 2 * np.pi, count, endpoint=False)
    return 5 + 4 * np.column_stack([np.cos(angles), np.sin(angles)])


@pytest.mark.parametrize(
    ("key", "limit"),
    [
        *itertools.product(["loads", "frames", "combinations", "materials"], [10_000]),
        *itertools.product(["beams", "supports", "probes"], [5000]),
        *itertools.product(["slabs", "columns", "walls", "shells"], [2000]),
        ("cases", 1000),
        ("refinements", 1000),
        ("levels", 300),
    ],
)
def test_every_list_of_a_model(key, limit):
    items = dict.fromkeys(map(str, range(limit + 1)), 0)
    with pytest.raises(ModelError, match=f"{key}: {limit + 1:,} items .* limit of {limit:,}"):
        Model(**BASE | {key: items if key in ("cases", "levels") else list(items)})


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"outline": ring(100_000)}, "outline: 100,000 points are more than the limit of 5,000"),
        ({"outline": itertools.repeat((0, 0))}, "outline: 5,001 or more points"),
        ({"openings": [SQUARE] * 1001}, "openings: 1,001 items"),
        ({"openings": [SQUARE, ring(5001).tolist()]}, "openings, item 2: 5,001 points"),
    ],
)
def test_the_lists_of_a_slab(keys, message):
    with pytest.raises(ModelError, match=f'slab "S": {message}'):
        Slab(**SLAB | keys)


def test_a_path_names_its_load():
    load = {"case": "G", "line": 1, "path": ring(5001).tolist()}
    with pytest.raises(ModelError, match="load 2: path: 5,001 points"):
        Model(**BASE, loads=[LOAD, load])


def test_lists_that_are_too_much_only_together():
    with pytest.raises(ModelError, match="51,004 points in its members and loads"):
        Model(**BASE, loads=[Load(case="G", line=1, path=ring(1000).tolist())] * 51)
    with pytest.raises(ModelError, match="on all its levels are more than the limit of 500,000"):
        Model(**BASE, levels={str(k): k for k in range(100)}, loads=[LOAD] * 5000)
    wall = {"name": "W", "path": ring(400).tolist(), "from": "9", "to": "89"}
    with pytest.raises(ModelError, match="31,920 storeys of columns and wall sides"):
        Model(**BASE, levels={str(k): k for k in range(100)}, walls=[wall])


def test_lines_that_cross_too_often():
    places = np.linspace(1, 9, 101).tolist()
    paths = [path for t in places for path in ([(t, 0.5), (t, 9.5)], [(0.5, t), (9.5, t)])]
    model = Model(**BASE, loads=[{"case": "G", "line": 1, "path": path} for path in paths])
    with pytest.raises(ModelError, match="10,201 crossings"):
        mesh_model(model)


def test_many_loads_at_one_point_all_arrive():
    results = analyse(Model(**BASE, loads=[LOAD] * 2000))
    assert results.solution.reactions[:, 2].sum() == pytest.approx(2000)


@pytest.mark.parametrize("command", ["run", "design", "mesh", "hand", "converge"])
def test_commands_name_the_file(tmp_path, command):
    (tmp_path / "m.json").write_text(json.dumps(BASE | {"loads": [LOAD] * 10_001}))
    result = CliRunner().invoke(app, [command, str(tmp_path / "m.json")])
    assert result.exit_code == 2
    assert "m.json: loads: 10,001 items" in " ".join(result.stderr.split())
