"""Wind by NBR 6123: the storey forces, and how they enter the structure."""

import numpy as np
import pytest
from builders import box, model

import platefem as pf
from platefem.analysis.structure.discretise import discretise
from platefem.analysis.structure.wind import storey_forces
from platefem.codes.nbr6123 import s2, size_class

WIND = {"v0": 35, "direction": "x", "category": "V", "ca": 1.3}
# Trajano (UFRJ, 2009), table 12: CYPECAD's forces at 3, 6, ... 45 m, 803.4 kN in all.
TABLE_12 = [30.032, 37.489, 42.683, 46.799, 50.263, 53.283, 55.977, 58.421]
TABLE_12 += [60.665, 62.745, 64.688, 66.515, 68.240, 69.878, 35.719]
Q = 0.613e-3 * (35 * 0.73 * 0.98) ** 2  # category V, class B, up to 10 m


def block(heights=(0, 3, 6), outline=None, slabs=None, **wind):
    return model(
        levels={f"F{i}": z for i, z in enumerate(heights)},
        analysis={"mesh_size": 3},
        slabs=slabs or [{"name": "L", "outline": outline or box(0, 0, 18, 30), "thickness": 0.2}],
        columns=[
            {"name": f"P{i}", "at": at, "bx": 0.5, "by": 0.5, "head": "point"}
            for i, at in enumerate(box(0, 0, 6, 6))
        ],
        cases={"q": {"wind": WIND | wind}},
    )


def forces(building):
    return [s.force for s in storey_forces(building, pf.mesh_model(building))["q"].values()]


def test_s2_matches_the_table_of_the_code():
    found = [s2(z, "V", "B") for z in (2, 10, 20, 30, 50)]
    assert found == pytest.approx([0.72, 0.72, 0.80, 0.85, 0.93], abs=0.005)
    assert [size_class(size) for size in (20, 21, 50, 51)] == list("ABBC")


def test_trajanos_forces_differ_by_one_constant_factor():
    """The table does not hold S2 constant near the ground, and implies Ca = 1.276, not 1.3."""
    found = np.array(forces(block(range(-3, 46, 3), ground=0, z_min=0)))[1:]
    assert found / found.sum() * 803.4 == pytest.approx(TABLE_12, abs=0.002)
    assert found[9] == pytest.approx(1.3 * Q * 3**0.32 * 90)
    assert found.sum() == pytest.approx(803.4, rel=0.02)


def test_ground_parapet_and_width_set_the_areas():
    found = forces(block((-3, 0, 4, 7), ground=0, parapet=1, width=40))
    assert found == pytest.approx(1.3 * Q * 40 * np.array([2, 3.5, 2.5]))


def test_a_podium_takes_half_a_storey_of_the_tower_over_it():
    slabs = [
        {"name": "podium", "outline": box(0, 0, 6, 30), "thickness": 0.2, "levels": ["F1"]},
        {"name": "tower", "outline": box(0, 0, 6, 6), "thickness": 0.2, "levels": ["F2"]},
    ]
    assert forces(block(slabs=slabs)) == pytest.approx(1.3 * Q * 1.5 * np.array([36, 6]))


@pytest.mark.parametrize(
    ("direction", "along", "arm"), [("x", (1, 0), -15 - 3), ("-y", (0, -1), -12 - 2.4)]
)
def test_the_resultant_stands_on_the_facade_not_on_the_centroid(direction, along, arm):
    ell = [[0, 0], [24, 0], [24, 6], [6, 6], [6, 30], [0, 30]]
    building = block((0, 3), ell, direction=direction, eccentricity=0.1)
    mesh = pf.mesh_model(building)
    nodal = discretise(building, mesh).loads.nodal[..., 0]
    (total,) = forces(building)
    assert nodal.sum(0)[:3] == pytest.approx([total * along[0], total * along[1], 0], abs=1e-9)
    assert np.cross(mesh.coordinates, nodal[:, :3]).sum(0)[2] == pytest.approx(total * arm)
    assert abs(nodal).max() < 0.15 * total


def test_the_foundations_take_the_wind():
    results = pf.analyse(block(v0="126 km/h"))
    assert results["q"].reaction == pytest.approx([-1.3 * Q * 30 * 4.5, 0, 0], abs=1e-5)
    assert results.model.cases["q"].kind == "wind"
    assert results.warnings == []


def test_a_buried_building_is_refused():
    with pytest.raises(pf.ModelError, match=r'case "q".*no facade'):
        pf.analyse(block(ground=10))


def test_wind_survives_saving(tmp_path):
    building = block(**{"class": "C"})
    pf.save(building, tmp_path / "block.toml")
    assert pf.load(tmp_path / "block.toml").cases == building.cases
