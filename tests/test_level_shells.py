"""A level shell has the global axes, whichever way its corners run."""

import numpy as np
import pytest
from builders import model
from pytest import approx

import platefem as pf

CORNERS = [[0, 0], [4, 0], [4, 1], [0, 1]]


def strip(shell, load, rise=0.0, **analysis):
    """A simple span of 4 m."""
    ends = [[[x, 0, rise * x], [x, 1, rise * x]] for x in (0, 4)]
    return pf.analyse(
        model(
            nu=0,
            analysis={"theory": "thin"} | analysis,
            shells=[{"name": "S", "thickness": 0.2} | shell],
            supports=[{"name": str(end), "path": end, "type": "simple"} for end in ends],
            loads=[load],
        )
    )


def drawn(order, rise=0.0):
    return {"outline": [[x, y, rise * x] for x, y in CORNERS[::order]]}


def from_file(folder, is_clockwise):
    x, y = np.indices((17, 5)).reshape(2, -1) / 4
    first = [5 * i + j + 1 for i in range(16) for j in range(4)]
    cells = [[n, n + 5, n + 6, n + 1][:: -1 if is_clockwise(n) else 1] for n in first]
    lines = ["$MeshFormat", "2.2 0 8", "$EndMeshFormat", "$Nodes", len(x)]
    lines += [f"{n} {a} {b} 0" for n, (a, b) in enumerate(zip(x, y, strict=True), 1)]
    lines += ["$EndNodes", "$Elements", len(cells)]
    lines += [f"{n} 3 2 1 1 {' '.join(map(str, cell))}" for n, cell in enumerate(cells, 1)]
    (folder / "strip.msh").write_text("\n".join(map(str, [*lines, "$EndElements", ""])))
    return {"mesh": str(folder / "strip.msh")}


def assert_sags(result):
    assert result.at([2, 0.5, 0])["mxx"] == approx(20, rel=0.01)
    assert result.at([1, 0.5, 0])["vx"] == approx(10, rel=0.02)
    (extremes,) = result.extremes("shell")["S"].values()
    assert extremes["mxx_max"] == approx(20, rel=0.02)


@pytest.mark.parametrize("cells", ["quad", "tri"])
@pytest.mark.parametrize("order", [1, -1])
def test_an_outline_either_way_round(order, cells):
    results = strip(drawn(order), {"area": 10}, mesh_size=0.2, cells=cells)
    assert_sags(results["q"])
    assert results.warnings == []


@pytest.mark.parametrize("is_clockwise", [lambda n: True, lambda n: n % 3, lambda n: n % 3 == 0])
def test_a_mesh_file_of_any_winding(tmp_path, is_clockwise):
    assert_sags(strip(from_file(tmp_path, is_clockwise), {"area": 10})["q"])


@pytest.mark.parametrize("order", [1, -1])
def test_a_pressure_follows_the_corners_and_says_so(order):
    results = strip(drawn(order), {"pressure": 10}, mesh_size=0.25)
    assert results["q"].applied == approx([0, 0, -40 * order])
    assert results["q"].at([2, 0.5, 0])["mxx"] == approx(20 * order, rel=0.01)
    assert any("pushes it up" in warning for warning in results.warnings) == (order < 0)


@pytest.mark.parametrize("order", [1, -1])
def test_a_sloping_shell_keeps_its_normal_and_warns_if_that_points_down(order):
    results = strip(drawn(order, 0.02), {"area": 10}, 0.02, mesh_size=0.25)
    assert results["q"].at([2, 0.5, 0.04])["myy"] == approx(20 * order, rel=0.01)
    assert any("normal points down" in warning for warning in results.warnings) == (order < 0)


def test_the_sap2000_file_of_a_clockwise_shell_has_its_pressure_on_the_areas(tmp_path):
    pf.export(strip(drawn(-1), {"pressure": 10}, mesh_size=0.5).model, tmp_path / "strip.s2k")
    assert pf.read_sap2000(tmp_path / "strip.s2k").analyse()["q"].applied == approx([0, 0, 40])
    assert "JOINT LOADS - FORCE" not in (tmp_path / "strip.s2k").read_text()
