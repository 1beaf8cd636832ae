"""The files of a run, on a one-way slab and a beam whose forces follow from statics."""

import csv

import meshio
import numpy as np
import pytest

from platefem import Model, PlatefemError, analyse
from platefem.formats.files.atomic import file_stems
from platefem.formats.results.document import write_results

SLAB = '=SUM(A1), "100%" <ç>'
EAST, SPAN, LOAD = 500_000.125, 4, 10


@pytest.fixture(scope="module", params=["quad", "tri"])
def results(request):
    def at(x, y):
        return [EAST + x, y]

    outline = [at(0, 0), at(SPAN, 0), at(SPAN, 1), at(0, 1)]
    path = [at(0, 3), at(SPAN, 3)]
    model = Model(
        analysis={"mesh_size": 0.125, "cells": request.param},
        materials={"C": {"E": 3e7, "nu": 0}},
        slabs=[{"name": SLAB, "outline": outline, "thickness": 0.15, "material": "C"}],
        beams=[{"name": "V", "path": path, "b": 0.2, "h": 0.4, "material": "C"}],
        supports=[
            {"name": "left", "path": [at(0, 0), at(0, 1)], "type": "simple"},
            {"name": "right", "path": [at(SPAN, 0), at(SPAN, 1)], "type": "simple"},
            {"name": "A", "at": path[0], "fix": ["ux", "uy", "uz", "rx"]},
            {"name": "B", "at": path[1], "fix": ["uy", "uz"]},
        ],
        cases={"../q": {}},
        loads=[{"case": "../q", "area": LOAD}, {"case": "../q", "point": 8, "at": at(2, 3)}],
        probes=[{"name": "slab", "at": at(2, 0.5)}, {"name": "beam", "at": at(1, 3)}],
    )
    return analyse(model)


@pytest.fixture(scope="module")
def folder(results, tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    assert write_results(results, folder) == sorted(folder.iterdir())
    return folder


def read(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def column(rows, header):
    return np.array([float(row[header]) for row in rows])


def parabola(x):
    return LOAD * (x - EAST) * (SPAN - (x - EAST)) / 2


def test_the_surface_vtu_holds_recovered_and_raw_moments(folder):
    mesh = meshio.read(folder / "q-surfaces.vtu")
    exact = parabola(mesh.points[:, 0])
    assert mesh.point_data["mxx"] == pytest.approx(exact, abs=0.2)
    tensors = np.array([mesh.point_data[key] for key in ("mxx", "mxy", "mxy", "myy")])
    largest = np.linalg.eigvalsh(tensors.T.reshape(-1, 2, 2))[:, 1]
    assert mesh.point_data["m1"] == pytest.approx(largest, abs=1e-9)
    assert mesh.point_data["displacement"][:, 2] == pytest.approx(mesh.point_data["uz"])
    for block, raw in zip(mesh.cells, mesh.cell_data["mxx_raw"], strict=True):
        assert raw == pytest.approx(exact[block.data].mean(1), abs=0.2)


def test_the_bar_vtu_keeps_the_jump_in_shear(folder):
    mesh = meshio.read(folder / "q-bars.vtu")
    ends = mesh.cells_dict["line"]
    x = mesh.points[ends, 0] - EAST
    assert np.diff(x).sum() == pytest.approx(SPAN)
    shear = np.where(x.mean(1, keepdims=True) < 2, [4, 4], [-4, -4])
    assert mesh.point_data["v"][ends] == pytest.approx(shear)
    (number,) = set(mesh.cell_data["member"][0].tolist())
    assert read(folder / "members.csv")[number]["name"] == "V"


def test_tables_carry_units_and_survey_digits(folder):
    reactions = read(folder / "reactions.csv")
    forces = {row["support"]: float(row["fz [kN]"]) for row in reactions}
    assert forces == pytest.approx({"left": 20, "right": 20, "A": 4, "B": 4})
    nodes = read(folder / "q-slab-nodes.csv")
    assert column(nodes, "x [m]").min() == EAST
    assert column(nodes, "mxx [kNm/m]") == pytest.approx(parabola(column(nodes, "x [m]")), abs=0.2)
    beam = read(folder / "q-beam-diagrams.csv")
    assert column(beam, "m [kNm]") == pytest.approx(
        8 - 4 * abs(column(beam, "s [m]") - 2), abs=1e-5
    )


def test_a_field_that_a_probe_lacks_is_blank(folder):
    slab, beam = read(folder / "probes.csv")
    assert (slab["m [kNm]"], beam["mxx [kNm/m]"]) == ("", "")
    assert float(beam["m [kNm]"]) == pytest.approx(4)


def test_a_name_is_never_a_formula(folder):
    assert read(folder / "slab-extremes.csv")[0]["slab"] == f"'{SLAB}"


def test_a_file_in_the_way_is_refused(results, tmp_path):
    (tmp_path / "out").write_text("mine")
    with pytest.raises(PlatefemError, match="it is a file"):
        write_results(results, tmp_path / "out")
    assert (tmp_path / "out").read_text() == "mine"


def test_file_names_are_distinct_whatever_the_case():
    assert list(file_stems(["a/b", "A b", "..", "1.4G"]).values()) == [
        "a_b",
        "A_b_2",
        "unnamed",
        "1_4G",
    ]
