"""The loads of SAP2000 files, against statics and beam theory."""

import numpy as np
import pytest
from sap_builders import s2k

from platefem.errors import ModelError
from platefem.formats.sap2000.loads.static import load_stations
from platefem.formats.sap2000.model import read_sap2000

E, NU, ALPHA, THICKNESS = 3e7, 0.2, 1e-5, 0.2
EA, EI = E * 0.1, E * 1e-3
PINNED = dict.fromkeys(("U1", "U2", "U3"), True)
FIXED = PINNED | dict.fromkeys(("R1", "R2", "R3"), True)
DISTRIBUTED, POINT = "FRAME LOADS - DISTRIBUTED", "FRAME LOADS - POINT"
RELEASES = "FRAME RELEASE ASSIGNMENTS 1 - GENERAL"
RECTANGLE = [(0, 0, 0), (6, 0, 0), (6, 4, 0), (0, 4, 0)]
WHOLE = {"Frame": 1, "RelDistA": 0, "RelDistB": 1}


def model(points, restraints, frames=(), area=0, section="T", mass=0):
    """`area` is the number of corners of an area on the first joints."""
    material = {"UnitWeight": 25, "UnitMass": mass, "E1": E, "G12": E / 2.4, "U12": NU, "A1": ALPHA}
    shape = {"Area": 0.1, "TorsConst": 1e-3, "I33": 1e-3, "I22": 1e-3, "AS2": 0, "AS3": 0}
    shell = {"AreaType": "Shell", "Type": "Shell-Thin", "Thickness": THICKNESS}
    corners = [
        {"Area": 1} | {f"Joint{k % 4 + 1}": k + 1 for k in range(first, min(first + 4, area))}
        for first in range(0, area, 4)
    ]
    return {
        "JOINT COORDINATES": [
            {"Joint": k, "XorR": x, "Y": y, "Z": z} for k, (x, y, z) in enumerate(points, 1)
        ],
        "JOINT RESTRAINT ASSIGNMENTS": [{"Joint": k} | own for k, own in restraints.items()],
        "MATERIAL PROPERTIES 01 - GENERAL": [{"Material": "C", "SymType": "Isotropic"}],
        "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES": [{"Material": "C"} | material],
        "FRAME SECTION PROPERTIES 01 - GENERAL": [
            {"SectionName": "S", "Material": "C", "Shape": "General"} | shape
        ],
        "CONNECTIVITY - FRAME": [
            {"Frame": k, "JointI": i, "JointJ": j} for k, (i, j) in enumerate(frames, 1)
        ],
        "FRAME SECTION ASSIGNMENTS": [
            {"Frame": k + 1, "AnalSect": "S"} for k in range(len(frames))
        ],
        "AREA SECTION PROPERTIES": [
            {"Section": "T", "Material": "C", "BendThick": THICKNESS} | shell
        ],
        "CONNECTIVITY - AREA": corners,
        "AREA SECTION ASSIGNMENTS": [{"Area": 1, "Section": section}] * bool(area),
        "LOAD PATTERN DEFINITIONS": [{"LoadPat": "P", "SelfWtMult": 0}],
    }


def beam(far=None, end=(4, 0, 0), mass=0):
    return model([(0, 0, 0), end], {1: FIXED} | ({2: far} if far else {}), [(1, 2)], mass=mass)


def plate(restraints, points=RECTANGLE):
    return model(points, restraints, area=len(points))


def loaded(name, *rows):
    return {name: [{"LoadPat": "P"} | row for row in rows]}


def solved(tmp_path, tables, count=1, units="KN, m, C"):
    return read_sap2000(s2k(tmp_path / "m.s2k", tables, units)).analyse(count)


def motion(results, joint):
    return results["P"].displacements[results.joint_nodes[str(joint)]]


def resultant(results):
    """Of the loads, about the global origin."""
    force, moment = results.solution.applied[:, 0].reshape(2, 3)
    return np.append(force, moment + np.cross(results.mesh.origin, force))


def test_joint_forces_add_in_their_own_axes(tmp_path):
    tables = beam() | {
        "COORDINATE SYSTEMS": [{"Name": "T", "Type": "Cartesian", "AboutZ": 180}],
        "JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL": [{"Joint": 2, "AngleA": 90}],
    }
    rows = [
        {"Joint": 2, "CoordSys": c, "F1": f} for c, f in (("GLOBAL", 5), ("Local", 2), ("T", 1))
    ]
    results = solved(tmp_path, tables | loaded("JOINT LOADS - FORCE", *rows))
    assert results["P"].applied == pytest.approx([4, 2, 0])


@pytest.mark.parametrize(
    ("kind", "direction", "expected"),
    [
        ("Force", "Gravity", [0, 0, -5, 0, 10, 0]),
        ("Force", "Gravity Projected", [0, 0, -4, 0, 8, 0]),
        ("Force", "X Proj", [3, 0, 0, 0, 4.5, 0]),
        ("Force", "2", [-3, 0, 4, 0, -12.5, 0]),
        ("Force", "3", [0, -5, 0, 7.5, 0, -10]),
        ("Moment", "1", [0, 0, 0, 4, 0, 3]),
        ("Moment", "Z Proj", [0, 0, 0, 0, 0, 3]),
    ],
)
def test_directions_on_a_sloping_frame(tmp_path, kind, direction, expected):
    sizes = {f"{kind[0]}OverL{end}": 1 for end in "AB"}
    row = WHOLE | sizes | {"Type": kind, "Dir": direction}
    results = solved(tmp_path, beam(end=(4, 0, 3)) | loaded(DISTRIBUTED, row))
    assert resultant(results) == pytest.approx(expected, abs=1e-9)


def test_a_triangular_load_on_part_of_a_cantilever(tmp_path):
    row = {"Frame": 1, "Dir": "Z", "DistType": "AbsDist", "AbsDistA": 0, "AbsDistB": 3}
    results = solved(tmp_path, beam() | loaded(DISTRIBUTED, row | {"FOverLA": 7, "FOverLB": 0}))
    assert motion(results, 2)[2] == pytest.approx(7 * 3**3 * (5 * 4 - 3) / (120 * EI))


def test_loads_in_a_rigid_zone_go_to_the_joint(tmp_path):
    offsets = [{"Frame": 1, "Type": "User", "LengthI": 1, "LengthJ": 0, "RigidFactor": 1}]
    tables = beam() | {
        "FRAME OFFSET ALONG LENGTH ASSIGNMENTS": offsets,
        "LOAD PATTERN DEFINITIONS": [{"LoadPat": "P", "SelfWtMult": 2}],
    }
    row = {"Frame": 1, "Dir": "Gravity", "RelDist": 0.125, "Force": 10}
    results = solved(tmp_path, tables | loaded(POINT, row))
    assert resultant(results) == pytest.approx([0, 0, -30, 0, 45, 0])
    assert motion(results, 2)[2] == pytest.approx(-5 * 3**4 / (8 * EI))


def test_a_moment_beside_a_hinge_acts_on_the_frame(tmp_path):
    row = {"Frame": 1, "Type": "Moment", "Dir": "3", "RelDist": 1, "Moment": 8}
    tables = beam(FIXED) | {RELEASES: [{"Frame": 1, "M3J": True}]} | loaded(POINT, row)
    result = solved(tmp_path, tables)["P"]
    assert result.beam("1")["m"][[0, -1]] == pytest.approx([-4, 8])
    assert result.reactions["2"]["my"] == pytest.approx(0, abs=1e-9)
    assert result.at([2, 0, 0])["uz"] == pytest.approx(-8 * 4**2 / (32 * EI))


def test_a_point_load_acts_on_the_axis_of_an_offset_frame(tmp_path):
    offsets = {"CardinalPt": "10 (centroid)", "Transform": True, "CoordSys": "Global"}
    tables = beam() | {
        "FRAME INSERTION POINT ASSIGNMENTS": [
            {"Frame": 1, "JtOffsetZI": -0.5, "JtOffsetZJ": -0.5} | offsets
        ]
    }
    results = solved(
        tmp_path, tables | loaded(POINT, {"Frame": 1, "Dir": "X", "RelDist": 0.5, "Force": 6})
    )
    assert resultant(results) == pytest.approx([6, 0, 0, 0, -3, 0])
    assert motion(results, 2)[[0, 2]] == pytest.approx([6 * 2 / EA, 0])


@pytest.mark.parametrize("count", [1, 3])
def test_a_warm_top_on_a_propped_frame(tmp_path, count):
    rows = [
        {"Frame": 1, "Type": "Temperature", "Temp": 10},
        {"Frame": 1, "Type": "Gradient2", "TempGrad2": 50},
    ]
    tables = beam(FIXED) | {RELEASES: [{"Frame": 1, "M3J": True}]}
    result = solved(tmp_path, tables | loaded("FRAME LOADS - TEMPERATURE", *rows), count)["P"]
    diagram = result.beam("1")
    assert diagram["n"] == pytest.approx(-EA * ALPHA * 10)
    assert diagram["m"][[0, -1]] == pytest.approx([1.5 * EI * ALPHA * 50, 0], abs=1e-9)
    assert result.at([2, 0, 0])["uz"] == pytest.approx(ALPHA * 50 * 4**2 / 32)


@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("TEMPERATURE", {"Type": "Gradient3", "TempGrad3": 100}, [0, 8e-3, 0]),
        ("STRAIN", {"Component": "Curvature3", "Curvature": 1e-3}, [0, 0, 8e-3]),
        ("STRAIN", {"Component": "Strain11", "Strain": 1e-3}, [4e-3, 0, 0]),
        ("DEFORMATION", {"U1": 1e-3}, [1e-3, 0, 0]),
    ],
)
def test_a_cantilever_strains_freely(tmp_path, name, row, expected):
    results = solved(tmp_path, beam() | loaded(f"FRAME LOADS - {name}", {"Frame": 1} | row))
    assert motion(results, 2)[:3] == pytest.approx(expected)
    assert abs(results.fields.bars[0].raw_ends).max() < 1e-9


@pytest.mark.parametrize("points", [RECTANGLE, RECTANGLE[:3]])
def test_temperatures_on_a_free_and_on_a_held_plate(tmp_path, points):
    heat = loaded(
        "AREA LOADS - TEMPERATURE",
        {"Area": 1, "Type": "Temperature", "Temp": 10},
        {"Area": 1, "Type": "Gradient", "TempGrad3": 50},
    )
    free = solved(tmp_path, plate({1: FIXED}, points) | heat, 2)
    assert motion(free, 3)[:3] == pytest.approx(ALPHA * np.array([60, 40, -50 * 52 / 2]))
    assert abs(free.fields.surfaces[0].corners()).max() < 1e-6
    held = solved(tmp_path, plate(dict.fromkeys(range(1, len(points) + 1), FIXED), points) | heat)
    values, stress = held["P"].at([4, 1, 0]), E * ALPHA / (1 - NU)
    assert values["nxx"] == pytest.approx(-stress * 10 * THICKNESS)
    assert values["myy"] == pytest.approx(stress * 50 * THICKNESS**3 / 12)


def test_a_settlement_bends_a_frame_and_a_free_direction_is_reported(tmp_path):
    moved = loaded("JOINT LOADS - GROUND DISPLACEMENT", {"Joint": 2, "U1": 1, "U3": -0.01})
    results = solved(tmp_path, beam({"U3": True}) | moved)
    assert results["P"].reactions["1"]["fz"] == pytest.approx(3 * EI * 0.01 / 4**3)
    assert motion(results, 2)[0] == pytest.approx(0)
    assert any('displaces joint "2"' in warning for warning in results.warnings)


def test_the_ground_moves_a_spring(tmp_path):
    tables = beam() | {"JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED": [{"Joint": 2, "U3": 3 * EI / 64}]}
    moved = loaded("JOINT LOADS - GROUND DISPLACEMENT", {"Joint": 2, "U3": 0.01})
    assert motion(solved(tmp_path, tables | moved), 2)[2] == pytest.approx(0.005)


def test_inherited_restraints_follow_a_ground_displacement(tmp_path):
    moved = loaded("JOINT LOADS - GROUND DISPLACEMENT", *({"Joint": k, "U3": 0.06} for k in (2, 3)))
    results = solved(tmp_path, plate(dict.fromkeys(range(1, 5), PINNED)) | moved, 3)
    expected = 0.01 * results.mesh.coordinates[:, 0]
    assert results["P"].displacements[:, 2] == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize(
    ("name", "row", "expected"),
    [
        ("UNIFORM", {"Dir": "Gravity", "UnifLoad": 1}, [0, 0, -30, -60, 90, 0]),
        ("UNIFORM", {"Dir": "Gravity Proj", "UnifLoad": 1}, [0, 0, -24, -48, 72, 0]),
        ("GRAVITY", {"MultiplierX": 0.2}, [30, 0, 0, 0, 45, -60]),
        ("SURFACE PRESSURE", {"Face": "Bottom", "Pressure": 1}, [0, -18, 24, 75, -72, -54]),
        ("SURFACE PRESSURE", {"Face": "2", "Pressure": 1}, [-1, 0, 0, 0, -1.5, 2]),
        (
            "SURFACE PRESSURE",
            {"Face": "Top", "Pressure": 2, "JtPattern": "H"},
            [0, 18, -24, -75, 96, 72],
        ),
    ],
)
def test_loads_on_a_sloping_area(tmp_path, name, row, expected, count):
    tables = plate({1: FIXED, 2: FIXED}, [(0, 0, 0), (6, 0, 0), (6, 4, 3), (0, 4, 3)])
    tables["JOINT PATTERN ASSIGNMENTS"] = [{"Joint": k, "Pattern": "H", "Value": 1} for k in (2, 3)]
    results = solved(tmp_path, tables | loaded(f"AREA LOADS - {name}", {"Area": 1} | row), count)
    assert resultant(results) == pytest.approx(expected, abs=1e-9)


RING = [(1, 2), (2, 3), (3, 4), (4, 1)]
ELL = [(0, 0, 0), (6, 0, 0), (6, 2, 0), (3, 2, 0), (3, 4, 0), (0, 4, 0)]


def floor(frames, spanning, points=RECTANGLE, corners=4):
    tables = model(points, dict.fromkeys(range(1, len(points) + 1), FIXED), frames, corners, "None")
    row = {"Area": 1, "Dir": "Gravity", "UnifLoad": 1, "DistType": spanning}
    return tables | loaded("AREA LOADS - UNIFORM TO FRAME", row)


def frame_totals(results):
    per_bar = (
        -results.solution.bar_loads[0][:, :, 2, 0].mean(1) * results.meshed.properties.bars.lengths
    )
    return np.bincount(results.meshed.bar_frame, per_bar)


def test_two_way_loads_are_trapezoids_and_triangles(tmp_path):
    sap = read_sap2000(s2k(tmp_path / "m.s2k", floor(RING, "Two way")))
    assert load_stations(sap.tables)["1"] == pytest.approx([1 / 3, 2 / 3])
    results = sap.analyse()
    assert frame_totals(results) == pytest.approx([8, 4, 8, 4])
    assert results["P"].beam("2")["m"][0] == pytest.approx(-5 * 2 * 4**2 / 96)


@pytest.mark.parametrize(
    ("spanning", "totals"),
    [("One way", [0, 0, 8, 0, 0, 4, 12]), ("Two way", [1, 4, 4, 4, 1, 3, 7])],
)
def test_an_inner_beam_divides_the_area(tmp_path, spanning, totals):
    frames = [(1, 5), (5, 2), (2, 3), (3, 6), (6, 4), (4, 1), (5, 6)]
    results = solved(tmp_path, floor(frames, spanning, [*RECTANGLE, (2, 0, 0), (2, 4, 0)]))
    assert frame_totals(results) == pytest.approx(totals)


def test_an_edge_with_no_frame_loads_its_joints(tmp_path):
    results = solved(tmp_path, floor(RING[:3], "Two way"))
    assert frame_totals(results) == pytest.approx([8, 4, 8])
    assert resultant(results) == pytest.approx([0, 0, -24, -48, 72, 0])
    assert any("no frame" in warning for warning in results.warnings)


def test_a_triangle_loads_each_side_by_its_length(tmp_path):
    points = [(0, 0, 0), (4, 0, 0), (4, 3, 0)]  # the inscribed circle has a radius of one
    results = solved(tmp_path, floor([(1, 2), (2, 3), (3, 1)], "Two way", points, 3))
    assert frame_totals(results) == pytest.approx([2, 1.5, 2.5])


def test_an_l_shaped_panel_spans_one_way_only(tmp_path):
    ring = [(k + 1, (k + 1) % 6 + 1) for k in range(6)]
    results = solved(tmp_path, floor(ring, "One way", ELL, 6))
    assert frame_totals(results) == pytest.approx([0, 6, 0, 3, 0, 9])
    sap = read_sap2000(s2k(tmp_path / "m.s2k", floor(ring, "Two way", ELL, 6)))
    assert "not convex" in sap.left_out["P"]


def test_an_area_with_no_section_loads_its_corners(tmp_path):
    tables = floor([(k + 1, (k + 1) % 6 + 1) for k in range(6)], "One way", ELL, 6)
    tables["AREA LOADS - UNIFORM"] = tables.pop("AREA LOADS - UNIFORM TO FRAME")
    assert resultant(solved(tmp_path, tables)) == pytest.approx([0, 0, -18, -30, 45, 0])


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"Dir": "Up"}, "Dir: expected"),
        ({"RelDist": 1.5}, "beyond an end"),
        ({"Type": "Moment"}, "Moment is missing"),
        ({"LoadPat": "Q"}, 'no load pattern "Q"'),
        ({"CoordSys": "Q"}, "no coordinate system"),
    ],
)
def test_a_broken_load_names_its_line(tmp_path, change, cause):
    row = {"Frame": 1, "Dir": "Z", "RelDist": 0.5, "Force": 1} | change
    with pytest.raises(ModelError, match=rf'm\.s2k: table "{POINT}", line \d+: .*{cause}'):
        solved(tmp_path, beam() | loaded(POINT, row))


def test_a_point_load_keeps_its_jump_on_a_frame_along_a_shell(tmp_path):
    tables = model(RECTANGLE, {1: FIXED, 3: FIXED}, [(1, 2)], 4)
    tables["AREA SECTION PROPERTIES"][0]["BendThick"] = 1e-3  # so that the frame takes it all
    row = {"Frame": 1, "Dir": "Gravity", "RelDist": 0.5, "Force": 10}
    diagram = solved(tmp_path, tables | loaded(POINT, row), 8)["P"].beam("1")
    assert np.diff(diagram["v"][np.isclose(diagram["s"], 3)]) == pytest.approx([-10], rel=1e-3)
