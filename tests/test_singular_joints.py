"""Corners that are re-entrant only once the walls and slabs that meet there are taken together."""

import pytest

import platefem as pf
from platefem.analysis.singularities.kinds import CERTAIN, FIELDS
from platefem.analysis.singularities.marks import survey

CORE = [(0, 0), (3, 0), (3, 2), (0, 2), (0, 0)]
DOOR = {"along": (1, 2), "height": 2.2}
NOTCH = "joint at a re-entrant corner"


def wall(path, name="W", **keys):
    return {"name": name, "path": path, "thickness": 0.2, "material": "C"} | keys


def slab(x0, y0, x1, y1, **keys):
    outline = [(x0, y0), (x1, y0), (x1, y1), (x0, y1)]
    return {"name": "L", "outline": outline, "thickness": 0.15, "material": "C"} | keys


def solved(size=0.5, cells="quad", **keys):
    given = {
        "levels": {"0": 0, "1": 3, "2": 6},
        "materials": {"C": {"fck": "30 MPa"}},
        "cases": {"g": {"self_weight": True}},
        "analysis": {"mesh_size": size, "cells": cells},
    }
    return pf.analyse(pf.Model(**given | keys))


def unbounded_in_walls(results):
    """Where nyy has no limit, above the foundation."""
    found = set()
    for placement, points in zip(results.mesh.placements, survey(results).points, strict=True):
        nodes = placement.nodes[results.fields.sites[placement.part].node[points.site]]
        nodes = nodes[points.grades[:, FIELDS.index("nyy"), 0] == CERTAIN]
        if placement.level is None:
            found |= {tuple(at) for at in results.mesh.coordinates[nodes].round(6).tolist()}
    return {at for at in found if at[2] > 0}


@pytest.mark.parametrize("slabs", [[], [slab(0, 0, 3, 2)], [slab(-1, -1, 4, 3)]])
@pytest.mark.parametrize("cells", ["quad", "tri"])
def test_sills_and_lintels_are_singular_with_or_without_a_slab(slabs, cells):
    results = solved(cells=cells, walls=[wall(CORE, openings=[DOOR])], slabs=slabs)
    corners = {(x, 0, z) for x in (1, 2) for z in (2.2, 3, 5.2)}
    assert {at for at in unbounded_in_walls(results) if at[0] in (1, 2)} == corners


def test_a_wall_end_is_singular_unless_the_slab_ends_with_it():
    short = solved(walls=[wall([(0, 0), (2, 0)])], slabs=[slab(0, -1, 3, 1)])
    assert unbounded_in_walls(short) == {(2, 0, 3), (2, 0, 6)}


def test_a_wall_that_is_set_back_makes_a_notch():
    walls = [wall([(0, 0), (3, 0)], to="1"), wall([(1, 0), (3, 0)], "U", **{"from": "1"})]
    results = solved(walls=walls, slabs=[slab(0, 0, 3, 1, levels=["1"])])
    assert unbounded_in_walls(results) == {(1, 0, 3)}


def test_the_growing_peak_at_a_sill_is_marked():
    keys = {
        "walls": [wall([(0, 0), (6, 0)], openings=[DOOR, DOOR | {"along": (4, 5)}])],
        "slabs": [slab(0, 0, 6, 0.5)],
        "loads": [{"case": "g", "line": 300, "path": [(0, 0), (6, 0)], "levels": ["2"]}],
    }
    coarse, fine = (solved(size, **keys)["g"] for size in (0.5, 0.25))
    peaks = [each.extremes("wall")["W"]["2"]["nyy_min"] for each in (coarse, fine)]
    assert peaks[1] < 1.1 * peaks[0] < 0
    assert [each.singular("wall")["W"]["2"]["nyy_min"] for each in (coarse, fine)] == [NOTCH] * 2


def test_a_peak_that_recovery_moves_down_the_jamb_is_marked_but_not_the_lintel_s_middle():
    load = {"case": "g", "line": 200, "path": [(0, 0, 6), (3, 0, 6)]}
    result = solved(0.125, walls=[wall([(0, 0), (3, 0)], openings=[DOOR])], loads=[load])["g"]
    marked = result.singular("wall")["W"]["2"]
    assert marked["nyy_min"] == "re-entrant corner"
    assert "nxx_max" not in marked
