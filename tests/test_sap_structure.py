"""SAP2000's joints, frames and areas against beam and plate theory."""

# ruff: noqa: C408
import math

import numpy as np
import pytest
from sap_builders import s2k

from platefem.errors import ModelError
from platefem.formats.sap2000.model import read_sap2000
from platefem.formats.sap2000.structure.meshing import meshed
from platefem.formats.sap2000.tables.reader import read_tables
from platefem.meshing.files.topology import free_sides

E, NU, G = 3e7, 0.25, 1.2e7
A, J, I33, I22, AS2, AS3 = 0.1, 1e-3, 2e-3, 5e-4, 0.08, 0.06
L, T = 4.0, 0.1
D = E * T**3 / 12 / (1 - NU**2)
SIX = ("U1", "U2", "U3", "R1", "R2", "R3")
FIXED = dict.fromkeys(SIX, True)
SECTIONS, MATERIALS = (
    "FRAME SECTION PROPERTIES 01 - GENERAL",
    "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES",
)
RESTRAINTS, FORCES = "JOINT RESTRAINT ASSIGNMENTS", "JOINT LOADS - FORCE"
RELEASES, OFFSETS = "FRAME RELEASE ASSIGNMENTS 1 - GENERAL", "FRAME OFFSET ALONG LENGTH ASSIGNMENTS"
AUTOMESH, INSERTION = "AREA AUTO MESH ASSIGNMENTS", "FRAME INSERTION POINT ASSIGNMENTS"
EULER = dict(SectionName="S", Material="M", Shape="General", t3=0.5, t2=0.2, Area=A)
EULER |= dict(TorsConst=J, I33=I33, I22=I22, AS2=0, AS3=0)
SHELL = dict(Section="P", Material="M", AreaType="Shell", Type="Shell-Thin", Thickness=T)
SQUARE = [(0, 0, 0), (L, 0, 0), (L, L, 0), (0, L, 0)]


def model(points, frames=(), areas=()):
    """Joints, frames and areas are numbered from 1."""
    return {
        "JOINT COORDINATES": [
            dict(Joint=k, XorR=x, Y=y, Z=z) for k, (x, y, z) in enumerate(points, 1)
        ],
        "CONNECTIVITY - FRAME": [
            dict(Frame=k, JointI=i, JointJ=j) for k, (i, j) in enumerate(frames, 1)
        ],
        "CONNECTIVITY - AREA": [
            dict(Area=k) | {f"Joint{n}": j for n, j in enumerate(ring[at : at + 4], 1)}
            for k, ring in enumerate(areas, 1)
            for at in range(0, len(ring), 4)
        ],
        "FRAME SECTION ASSIGNMENTS": [dict(Frame=k + 1, AnalSect="S") for k in range(len(frames))],
        "AREA SECTION ASSIGNMENTS": [dict(Area=k + 1, Section="P") for k in range(len(areas))],
        "MATERIAL PROPERTIES 01 - GENERAL": [dict(Material="M")],
        MATERIALS: [dict(Material="M", E1=E, G12=G, U12=NU, UnitWeight=25)],
        SECTIONS: [EULER],
        "AREA SECTION PROPERTIES": [SHELL],
        "LOAD PATTERN DEFINITIONS": [dict(LoadPat="P", SelfWtMult=0)],
        "LOAD CASE DEFINITIONS": [dict(Case="P", Type="LinStatic")],
        "CASE - STATIC 1 - LOAD ASSIGNMENTS": [
            dict(Case="P", LoadType="Load pattern", LoadName="P", LoadSF=1)
        ],
    }


def held(*joints, **flags):
    return [dict(Joint=joint, **(flags or FIXED)) for joint in joints]


def force(joint, **components):
    return [dict(Joint=joint, LoadPat="P", CoordSys="GLOBAL", **components)]


def cantilever(**load):
    return model([(0, 0, 0), (L, 0, 0)], [(1, 2)]) | {RESTRAINTS: held(1), FORCES: force(2, **load)}


def pressed(*areas):
    rows = [dict(Area=a, LoadPat="P", CoordSys="GLOBAL", Dir="Gravity", UnifLoad=1) for a in areas]
    return {"AREA LOADS - UNIFORM": rows}


def divided(area, n1, n2, **more):
    return dict(Area=area, MeshType="Number of Elements", Number1=n1, Number2=n2, **more)


@pytest.fixture
def solve(tmp_path):
    return lambda tables, count=1: read_sap2000(s2k(tmp_path / "m.s2k", tables)).analyse(count)


@pytest.fixture
def mesh(tmp_path):
    return lambda tables, count=1: meshed(read_tables(s2k(tmp_path / "m.s2k", tables)), {}, count)


def motion(results, joint):
    return results.solution.motions[results.meshed.joint_node[joint - 1], :, 0]


def sag(results):
    return -results.solution.motions[:, 2, 0].min()


@pytest.mark.parametrize("count", [1, 3])
def test_each_constant_acts_about_its_own_axis(solve, count):
    tables = cantilever(F1=1, F2=1, F3=1, M1=1) | {
        SECTIONS: [EULER | dict(AS2=AS2, AS3=AS3, I3Mod=0.5)],
        "FRAME PROPERTY MODIFIERS": [dict(Frame=1, I33Mod=0.5, AS3Mod=2)],
    }
    sideways, up = L**3 / 3 / E / I22 + L / G / AS3 / 2, 4 * L**3 / 3 / E / I33 + L / G / AS2
    assert motion(solve(tables, count), 2)[:4] == pytest.approx(
        [L / E / A, sideways, up, L / G / J]
    )


def test_frame_axes(mesh):
    tables = model([(0, 0, 0), (0, 0, 3), (0, 4, 0)], [(1, 2), (1, 3)])
    tables["FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL"] = [dict(Frame=2, Angle=90)]
    expected = [[(0, 0, 1), (1, 0, 0), (0, 1, 0)], [(0, 1, 0), (1, 0, 0), (0, 0, -1)]]
    assert mesh(tables).frames.axes == pytest.approx(np.array(expected))


def test_coordinate_systems(mesh):
    tables = cantilever() | {"COORDINATE SYSTEMS": [dict(Name="C", X=10, AboutZ=90)]}
    tables["JOINT COORDINATES"] = [
        dict(Joint=1, CoordSys="C", CoordType="Cylindrical", XorR=2, T=90, Z=1),
        dict(Joint=2, CoordType="Spherical", XorR=2, T=90, P=60),
    ]
    assert mesh(tables).joints.points == pytest.approx(np.array([(8, 0, 1), (0, 3**0.5, 1)]))


@pytest.mark.parametrize("count", [1, 16])
def test_rigid_zones_still_stretch_and_twist(solve, count):
    tables = cantilever(F1=1, F3=1, M1=1)
    tables[OFFSETS] = [dict(Frame=1, Type="User", LengthI=0.8, LengthJ=0.4, RigidFactor=0.5)]
    expected = [L / E / A, 0, (3.6**3 - 0.2**3) / 3 / E / I33, L / G / J]
    assert motion(solve(tables, count), 2)[:4] == pytest.approx(expected)


def test_a_partial_release_sits_at_the_face_of_a_rigid_offset(solve):
    tables = cantilever(F2=1, F3=1) | {
        OFFSETS: [dict(Frame=1, Type="User", LengthI=0.5, LengthJ=0, RigidFactor=0)],
        RELEASES: [dict(Frame=1, M3I=True)],
        "FRAME RELEASE ASSIGNMENTS 2 - PARTIAL FIXITY": [dict(Frame=1, M3I=1e4)],
    }
    expected = [L**3 / 3 / E / I22, 3.5**3 / 3 / E / I33 + 3.5**2 / 1e4]
    assert motion(solve(tables, 3), 2)[1:3] == pytest.approx(expected, rel=1e-4)


def test_a_divided_truss_bar_with_torsion_released_twice(solve):
    ends = {key + end: True for key in ("T", "M2", "M3") for end in "IJ"}
    tables = cantilever(F1=1) | {RELEASES: [dict(Frame=1, **ends)]}
    tables[RESTRAINTS] += held(2, U2=True, U3=True)
    assert motion(solve(tables, 3), 2)[0] == pytest.approx(L / E / A)


def test_automatic_offsets_reach_the_faces(mesh):
    tables = model([(0, 0, 0), (0, 0, 3), (L, 0, 3)], [(1, 2), (2, 3)]) | {
        OFFSETS: [dict(Frame=k, Type="Automatic", RigidFactor=1) for k in (1, 2)],
        INSERTION: [dict(Frame=2, CardinalPt="8 (top center)", Transform=False)],
    }
    assert mesh(tables).frames.end_offsets == pytest.approx(np.array([(0, 0.5), (0.25, 0)]))


@pytest.mark.parametrize(("transform", "below"), [(True, 0.25 - 0.1), (False, 0)])
def test_insertion_point(solve, transform, below):
    row = dict(Frame=1, CardinalPt="8 (top center)", CoordSys="Local", Transform=transform)
    tables = cantilever(F1=1) | {INSERTION: [row | dict(JtOffsetYI=0.1, JtOffsetYJ=0.1)]}
    expected = [L / E / A + below**2 * L / E / I33, 0, -below * L**2 / 2 / E / I33]
    assert motion(solve(tables, 2), 2)[:3] == pytest.approx(expected)


def test_a_tapered_frame_from_its_dimensions(solve):
    shape = dict(Material="M", Shape="Rectangular", t2=0.2, A2Mod=0)
    varying = dict(SectionName="S", StartSect="a", EndSect="b", LengthType="Variable", VarLength=1)
    tables = cantilever(F3=1) | {
        SECTIONS: [dict(SectionName=n, t3=t3, **shape) for n, t3 in (("a", 0.6), ("b", 0.3))],
        "FRAME SECTION PROPERTIES 05 - NONPRISMATIC": [
            varying | dict(EI33Var="Cubic", EI22Var="Linear")
        ],
    }
    exact = L**3 / (E * 0.2 * 0.3**3 / 12) * (math.log(2) - 5 / 8)
    assert motion(solve(tables), 2)[2] == pytest.approx(exact, rel=2e-4)


def test_materials_by_override_and_temperature(solve):
    tables = cantilever(F1=1) | {
        MATERIALS: [dict(Material="H", Temp=t, E1=e, U12=NU) for t, e in ((100, E), (0, 3 * E))],
        "FRAME SECTION ASSIGNMENTS": [dict(Frame=1, AnalSect="S", MatProp="H")],
        "FRAME MATERIAL TEMPERATURES": [dict(Frame=1, Temp=50)],
    }
    assert motion(solve(tables), 2)[0] == pytest.approx(L / 2 / E / A)


@pytest.mark.parametrize("count", [1, 4])
def test_inactive_rotations_hold_the_joints_only(solve, count):
    active = dict(UX=False, UY=False, UZ=True, RX=False, RY=False, RZ=False)
    results = solve(cantilever(F3=1) | {"ACTIVE DEGREES OF FREEDOM": [active]}, count)
    assert motion(results, 2)[2] == pytest.approx(L**3 / 12 / E / I33)
    assert results.solution.reactions[0, [2, 4], 0] == pytest.approx([-1, L / 2])


def test_crossing_frames_share_a_node_when_asked(solve):
    points = [(-2, 0, 0), (2, 0, 0), (0, -2, 0), (0, 2, 0)]
    load = dict(Frame=1, LoadPat="P", CoordSys="GLOBAL", Dir="Gravity", RelDist=0.5, Force=1)
    tables = model(points, [(1, 2), (3, 4)]) | {
        RESTRAINTS: held(1, 2, 3, 4),
        "FRAME LOADS - POINT": [load],
    }
    alone = L**3 / 192 / E / I33
    assert sag(solve(tables)) == pytest.approx(alone)
    tables["FRAME AUTO MESH ASSIGNMENTS"] = [dict(Frame=1, AutoMesh=True, AtFrames=True)]
    assert sag(solve(tables)) == pytest.approx(alone / 2)


def test_coupled_springs_in_joint_axes(mesh):
    holds = mesh(
        model([(0, 0, 0), (L, 0, 0)], [(1, 2)])
        | {
            "JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL": [dict(Joint=1, AngleA=90)],
            "JOINT SPRING ASSIGNMENTS 2 - COUPLED": [dict(Joint=1, U1=9, U1R3=2, R3=5)],
        }
    ).holds
    expected = np.zeros((6, 6))
    expected[np.ix_([1, 5], [1, 5])] = [[9, 2], [2, 5]]
    assert holds.directions.T * holds.stiffness @ holds.directions == pytest.approx(expected)


def test_a_beam_on_springs_tends_to_hetenyi(solve):
    tables = model([(0, 0, 0), (40, 0, 0)], [(1, 2)]) | {
        "FRAME SPRING ASSIGNMENTS": [dict(Frame=1, Stiffness=1e4, Dir=axis) for axis in (2, 3)],
        FORCES: force(1, F3=-1),
    }
    assert sag(solve(tables, 400)) == pytest.approx(2 * (1e4 / 4 / E / I33) ** 0.25 / 1e4, rel=2e-3)


@pytest.mark.parametrize(
    ("kind", "definition", "second"),
    [
        ("DIAPHRAGM", dict(Axis="Z"), 3),
        ("DIAPHRAGM", dict(Axis="X", CoordSys="TIPPED"), 3),
        ("DIAPHRAGM", dict(Axis="Z"), 4),
        ("EQUAL", dict(UX=True), 4),
        ("ROD", dict(Axis="Auto"), 3),
    ],
)
def test_tied_columns_share_a_push(solve, kind, definition, second):
    results = solve(
        model([(0, 0, 0), (0, 0, 3), (L, 0, 0), (L, 0, second)], [(1, 2), (3, 4)])
        | {
            "COORDINATE SYSTEMS": [dict(Name="TIPPED", AboutZ=30, AboutY=90)],
            f"CONSTRAINT DEFINITIONS - {kind}": [dict(Name="C", **definition)],
            "JOINT CONSTRAINT ASSIGNMENTS": [dict(Joint=j, Constraint="C") for j in (2, 4)],
            RESTRAINTS: held(1, 3),
            FORCES: force(2, F1=1),
        }
    )
    assert motion(results, 4)[0] == pytest.approx(1 / (3 * E * I33 * (3**-3 + second**-3)))


def test_a_multilevel_diaphragm_is_one_for_each_level(mesh):
    points = [(x, 0, z) for z in (3, 6) for x in (0, L)]
    tables = model(points, [(1, 3), (2, 4)]) | {
        "CONSTRAINT DEFINITIONS - DIAPHRAGM": [dict(Name="C", Axis="Z", MultiLevel=True)],
        "JOINT CONSTRAINT ASSIGNMENTS": [dict(Joint=j, Constraint="C") for j in range(1, 5)],
    }
    assert [tie.nodes.tolist() for tie in mesh(tables).ties] == [[0, 1], [2, 3]]


@pytest.mark.parametrize(
    ("row", "count", "kind"),
    [
        (divided(1, 16, 16), 1, "Shell-Thin"),
        (divided(1, 4, 2), 6, "Plate-Thin"),
        (dict(Area=1, MeshType="Maximum Size", Max1=2, Max2=1, SubMeshSize=0.25), 1, "Shell-Thin"),
        (dict(Area=1, MeshType="General", GenMaxSize=0.5), 3, "Shell-Thin"),
    ],
)
def test_supported_edges_give_naviers_plate(solve, row, count, kind):
    far = [(x + 5e5, y + 7e6, z) for x, y, z in SQUARE]
    tables = model(far, areas=[(1, 2, 3, 4)]) | pressed(1)
    tables[AUTOMESH] = [row | dict(SuppEdge=True, SubMesh="SubMeshSize" in row)]
    tables["AREA SECTION PROPERTIES"] = [SHELL | dict(Type=kind, Thickness=1, BendThick=T)]
    results = solve(tables | {RESTRAINTS: held(1, 2, 3, 4, U1=True, U2=True, U3=True)}, count)
    assert sag(results) == pytest.approx(0.00406235 * L**4 / D, rel=5e-3)
    assert results.solution.reactions[:, 2].sum() == pytest.approx(L**2)


def test_restraints_follow_a_curving_edge(mesh):
    tables = model(SQUARE, areas=[(1, 2, 3, 4)]) | {
        "JOINT LOCAL AXES ASSIGNMENTS 1 - TYPICAL": [dict(Joint=2, AngleA=20)],
        RESTRAINTS: held(1, 2, U1=True),
    }
    x, y = mesh(tables, 2).holds.directions[:, :2].T
    assert sorted(np.degrees(np.arctan(y / x))) == pytest.approx([0, 10, 20])


@pytest.mark.parametrize(("angle", "modulus"), [(0, E), (90, E / 4)])
def test_an_orthotropic_membrane(solve, angle, modulus):
    tables = model(SQUARE, areas=[(1, 2, 3, 4)]) | {
        MATERIALS: [dict(Material="M", E1=E, E2=E / 4, G12=G, U12=0.1)],
        "AREA SECTION PROPERTIES": [SHELL | dict(Type="Membrane", MatAngle=angle)],
        RESTRAINTS: held(1, U1=True, U2=True, U3=True) + held(2, 3, U3=True),
        FORCES: force(2, F1=0.5) + force(3, F1=0.5),
    }
    tables[RESTRAINTS] += held(4, U1=True, U3=True)
    assert motion(solve(tables), 3)[:2] == pytest.approx([1 / modulus / T, -0.4 / E / T])


def test_a_polygon_on_springs_settles_evenly(solve):
    outline = [(0, 0, 0), (4, 0, 0), (4, 2, 0), (2, 2, 0), (2, 4, 0), (0, 4, 0)]
    tables = model(outline, areas=[(1, 2, 3, 4, 5, 6)]) | pressed(1)
    results = solve(tables | {"AREA SPRING ASSIGNMENTS": [dict(Area=1, Stiffness=50, Dir=3)]}, 3)
    assert results.solution.motions[:, 2, 0] == pytest.approx(-1 / 50)
    assert results.solution.reactions[:, 2].sum() == pytest.approx(12)
    assert any("not SAP2000's" in warning for warning in results.warnings)


@pytest.mark.parametrize("count", [1, 2])
def test_neighbours_and_frames_share_nodes_but_twin_joints_do_not(mesh, count):
    points = [*SQUARE, (2 * L, 0, 0), (2 * L, L, 0), SQUARE[1], SQUARE[2]]
    rows, n = {AUTOMESH: [divided(1, 3, 3), divided(2, 3, 3)]}, 3 * count
    own = mesh(model(points, [(3, 2)], [(1, 2, 3, 4), (2, 5, 6, 3)]) | rows, count)
    assert len(own.mesh.points) == (2 * n + 1) * (n + 1)
    assert own.mesh.parts[0].backed.tolist() == [True] * n
    assert own.mesh.size == pytest.approx(L / n)
    slit = mesh(model(points, areas=[(1, 2, 3, 4), (7, 5, 6, 8)]) | rows, count)
    assert len(slit.mesh.points) == 2 * (n + 1) ** 2


def test_hanging_nodes_are_warned_of_and_points_on_edges_mend_them(mesh):
    points = [*SQUARE, (L, 1, 0), (6, 0, 0), (6, 1, 0)]
    tables = model(points, areas=[(1, 2, 3, 4), (2, 6, 7, 5)])
    assert "(4, 1, 0)" in mesh(tables).warnings[0]
    mended = mesh(tables | {AUTOMESH: [dict(Area=1, MeshType="Points On Edges")]})
    assert (mended.warnings, len(free_sides(mended.mesh.cells))) == ((), 8)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({SECTIONS: [EULER | dict(I23=1e-4)]}, "product of inertia"),
        ({SECTIONS: [EULER | dict(Material="X")]}, 'line .*no material "X"'),
        ({"FRAME SECTION ASSIGNMENTS": []}, "no row in"),
        ({OFFSETS: [dict(Frame=1, LengthI=3, LengthJ=1)]}, "no clear length"),
        ({"FRAME LOCAL AXES ASSIGNMENTS 2 - ADVANCED": [dict(Frame=1)]}, "advanced"),
        ({"JOINT SPRING ASSIGNMENTS 2 - COUPLED": [dict(Joint=1, U1=1, U1U2=2, U2=1)]}, "negative"),
        ({"AREA SECTION PROPERTIES": [SHELL | dict(Type="Shell-Layered")]}, "Shell-Layered"),
        ({"AREA OVERWRITES - THICKNESS": [dict(Area=1, Thick1=0.3)]}, "overwrites"),
        ({AUTOMESH: [divided(1, 10**6, 10**6)]}, "GB of memory"),
    ],
)
def test_refusals(mesh, change, message):
    with pytest.raises(ModelError, match=message):
        mesh(model(SQUARE, [(1, 2)], [(1, 2, 3, 4)]) | change)
