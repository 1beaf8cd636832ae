"""Options of SAP2000's frames and constraints that change the result, against beam theory."""

# ruff: noqa: C408
import math

import numpy as np
import pytest
from sap_builders import s2k
from test_sap_structure import (
    EULER,
    FORCES,
    I22,
    I33,
    INSERTION,
    RESTRAINTS,
    SECTIONS,
    SQUARE,
    A,
    E,
    L,
    cantilever,
    force,
    held,
    model,
)

from platefem.errors import ModelError, PlatefemError
from platefem.formats.sap2000.model import read_sap2000
from platefem.formats.sap2000.structure.masses import node_masses
from platefem.formats.sap2000.tables.catalogue import RULES
from platefem.formats.sap2000.tables.fields import is_known_field

ASSIGNED, AXES = "FRAME SECTION ASSIGNMENTS", "FRAME LOCAL AXES ASSIGNMENTS 1 - TYPICAL"
TIP = L**3 / (3 * E * I33)  # of a cantilever under a unit force


@pytest.fixture
def solve(tmp_path):
    return lambda tables, count=1: read_sap2000(s2k(tmp_path / "m.s2k", tables)).analyse(count)


def motion(results, joint):
    return results.solution.motions[results.joint_nodes[str(joint)], :, 0]


def reaction(results, joint):
    supports = list(results.solution.structure.supports)
    return results.solution.reactions[supports.index(str(joint)), :, 0]


def is_warned(results, text):
    return any(text in warning for warning in results.warnings)


@pytest.mark.parametrize(("semi_rigid", "shares"), [(True, [1, 0]), (False, [0.5, 0.5])])
def test_a_semi_rigid_diaphragm_ties_nothing(solve, semi_rigid, shares):
    results = solve(
        model([(0, 0, 0), (0, 0, L), (5, 0, 0), (5, 0, L)], [(1, 2), (3, 4)])
        | {
            RESTRAINTS: held(1, 3),
            FORCES: force(2, F1=1),
            "CONSTRAINT DEFINITIONS - DIAPHRAGM": [dict(Name="D", SemiRigid=semi_rigid)],
            "JOINT CONSTRAINT ASSIGNMENTS": [dict(Joint=k, Constraint="D") for k in (2, 4)],
        }
    )
    assert [motion(results, k)[0] / TIP for k in (2, 4)] == pytest.approx(shares, abs=1e-9)
    assert is_warned(results, "semi-rigid") == semi_rigid


def centroid_of(results):
    """Along y and z, from the turn of the tip under a unit push along -x, with axis 2 upward."""
    _, _, _, _, ry, rz = motion(results, 2)
    return -rz * E * I22 / L, ry * E * I33 / L


@pytest.mark.parametrize("angle", [0, 90, -30])
@pytest.mark.parametrize("point", range(1, 12))
def test_every_cardinal_point_at_any_angle(solve, point, angle):
    """Left is -3, by the reactions of CSI's Example 1-011. The section is 0.5 by 0.2."""
    along_2 = [0.25, 0, -0.25, 0][(point - 1) // 3]
    along_3 = [0.1, 0, -0.1][(point - 1) % 3] * (point < 10)
    tables = {INSERTION: [dict(Frame=1, CardinalPt=point)], AXES: [dict(Frame=1, Angle=angle)]}
    results = solve(cantilever(F1=-1) | tables)
    c, s = math.cos(math.radians(angle)), math.sin(math.radians(angle))
    second, third = np.array([0, -s, c]), np.array([0, -c, -s])
    turn = (along_3 / I22 * second - along_2 / I33 * third) * L / E
    assert motion(results, 2)[3:] == pytest.approx(turn, abs=1e-12)
    assert results.warnings == []


TEE = dict(Shape="Tee", t3=0.5, t2=0.4, tf=0.1, tw=0.1)  # its centroid is 0.175 under its top
CHANNEL = dict(Shape="Channel", t3=0.31, t2=0.105, tf=0.01, tw=0.01)


@pytest.mark.parametrize(
    ("shape", "insertion", "axes", "y", "z", "warning"),
    [
        (TEE, dict(CardinalPt=8), {}, 0, -0.175, None),
        (TEE, dict(CardinalPt=5, Mirror3=True), {}, 0, -0.075, None),
        (TEE, dict(CardinalPt=5), dict(MirrorAbt3=True), 0, -0.075, None),
        (TEE, dict(CardinalPt=8, Mirror3=True), {}, 0, -0.325, "mirrored"),
        (TEE, dict(CardinalPt=11), {}, 0, -0.125, "shear centre"),
        # 3b² / (6b + h) = 1/30 behind the web, and the centroid 0.01995 before it.
        (CHANNEL, dict(CardinalPt=11), {}, 1 / 30 + 0.01995, 0, "side of axis 3"),
        (CHANNEL, dict(CardinalPt=11, Mirror2=True), {}, -1 / 30 - 0.01995, 0, "shear centre"),
        (dict(CGOffset2=0.05, CGOffset3=0), dict(CardinalPt=2), {}, 0, 0.3, None),
    ],
)
def test_cardinal_points_of_unsymmetric_sections(solve, shape, insertion, axes, y, z, warning):
    tables = {SECTIONS: [EULER | shape], INSERTION: [dict(Frame=1) | insertion]}
    results = solve(cantilever(F1=-1) | tables | {AXES: [dict(Frame=1, Angle=0) | axes]})
    assert centroid_of(results) == pytest.approx((y, z), abs=1e-6)
    assert is_warned(results, warning) if warning else not results.warnings


def test_a_cardinal_point_needs_the_size_of_its_section(solve):
    tables = {SECTIONS: [EULER | dict(t3=0)], INSERTION: [dict(Frame=1, CardinalPt=8)]}
    with pytest.raises(ModelError, match="cannot be placed"):
        solve(cantilever(F1=-1) | tables)


def tapered(stations, rows):
    """The depth halves from one end of the section to the other."""
    points, count = [(x, 0, 0) for x in stations], len(stations)
    segment = dict(SectionName="V", StartSect="D", EndSect="S", VarLength=1)
    return model(points, [(k, k + 1) for k in range(1, count)]) | {
        RESTRAINTS: held(1),
        FORCES: force(count, F3=1),
        SECTIONS: [EULER, EULER | dict(SectionName="D", I33=8 * I33, t3=1.0)],
        "FRAME SECTION PROPERTIES 05 - NONPRISMATIC": [
            segment | dict(EI33Var="Cubic", EI22Var="Linear")
        ],
        ASSIGNED: [
            dict(Frame=k, AnalSect="V", NPSectType="Advanced", NPSectLen=whole, NPSectRD=before)
            for k, (whole, before) in enumerate(rows, 1)
        ],
    }


@pytest.mark.parametrize(
    ("stations", "rows", "share"),
    [
        ([0, L], [(L, 0)], math.log(2) - 5 / 8),
        ([0, L], [(0, 0)], math.log(2) - 5 / 8),
        ([0, 1, 3, L], [(L, 0), (L, 0.25), (L, 0.75)], math.log(2) - 5 / 8),
        # The integral of u² / (1 + u/2)³ over the shallower half.
        ([0, L], [(2 * L, 0.5)], 8 * (math.log(1.5) - 7 / 18)),
    ],
)
def test_a_nonprismatic_section_over_several_frames_or_beyond_one(solve, stations, rows, share):
    tip = motion(solve(tapered(stations, rows)), len(stations))[2]
    assert tip == pytest.approx(share * L**3 / (E * I33), rel=3e-4)


def test_a_cardinal_point_follows_the_part_of_the_taper_that_a_frame_has(tmp_path):
    tables = tapered([0, L], [(2 * L, 0.5)]) | {INSERTION: [dict(Frame=1, CardinalPt=8)]}
    arms = read_sap2000(s2k(tmp_path / "m.s2k", tables)).mesh().properties.bars.arms
    assert (arms[0, 0, 2], arms[-1, 1, 2]) == pytest.approx((-0.375, -0.25))


def test_a_section_that_ends_before_its_frame_is_refused(solve):
    with pytest.raises(ModelError, match="the section ends before its frame"):
        solve(tapered([0, L], [(L, 0.5)]))


def with_null_frame(support=None):
    """Frame 1 has no section, and runs 3 m from joint 3 to the tip of the cantilever."""
    return model([(0, 0, 0), (L, 0, 0), (L, 3, 0)], [(3, 2), (1, 2)]) | {
        RESTRAINTS: held(1) + (held(3) if support is None else support),
        ASSIGNED: [dict(Frame=1, AnalSect="None"), dict(Frame=2, AnalSect="S")],
    }


DOWN = dict(Frame=1, LoadPat="P", Dir="Gravity")
RISING = {"FRAME LOADS - DISTRIBUTED": [DOWN | dict(RelDistA=0, RelDistB=1, FOverLA=0, FOverLB=6)]}
WARM = [dict(Frame=1, LoadPat="P", Type="Temperature", Temp=50)]


@pytest.mark.parametrize("support", [None, held(3, U3=True)])
@pytest.mark.parametrize("count", [1, 3])
@pytest.mark.parametrize(
    ("loads", "at_tip", "at_support"),
    [
        ({FORCES: force(2, F3=-16), "FRAME LOADS - TEMPERATURE": WARM}, 16, 0),
        (RISING, 6, 3),
        ({"FRAME LOADS - POINT": [DOWN | dict(RelDist=0.25, Force=8)]}, 2, 6),
    ],
)
def test_a_frame_with_no_section_only_hands_on_its_load(
    solve, loads, at_tip, at_support, count, support
):
    results = solve(with_null_frame(support) | loads, count)
    assert motion(results, 2)[2] == pytest.approx(-at_tip * TIP)
    assert reaction(results, 3)[2] == pytest.approx(at_support)
    assert is_warned(results, "lever rule") == bool(at_support)


@pytest.mark.parametrize(
    ("support", "cause"), [([], 'frame "1": it has no section'), (held(3, U1=True), "along z")]
)
def test_a_load_that_nothing_carries_is_refused(solve, support, cause):
    with pytest.raises(PlatefemError, match=cause):
        solve(with_null_frame(support) | RISING)


def test_a_frame_with_no_section_has_only_its_added_mass(tmp_path):
    tables = with_null_frame() | {"FRAME ADDED MASS ASSIGNMENTS": [dict(Frame=1, MassPerLen=2)]}
    tables["LOAD PATTERN DEFINITIONS"] = [dict(LoadPat="P", SelfWtMult=1)]
    results = (sap := read_sap2000(s2k(tmp_path / "m.s2k", tables))).analyse()
    assert results.solution.reactions[:, 2].sum() == pytest.approx(25 * A * L)
    assert node_masses(sap.tables, results.meshed)[:, 2].sum() == pytest.approx(6)


def test_a_frame_with_no_section_loads_and_holds_the_shell_under_it(solve):
    """A plate on a line of springs along each of two edges, loaded along those edges alone."""
    load = dict(RelDistA=0, RelDistB=1, FOverLA=5, FOverLB=5)
    results = solve(
        model(SQUARE, [(1, 2), (4, 3)], [(1, 2, 3, 4)])
        | {
            RESTRAINTS: held(1, 2, U1=True, U2=True),
            ASSIGNED: [dict(Frame=k, AnalSect="None") for k in (1, 2)],
            "AREA AUTO MESH ASSIGNMENTS": [dict(Area=1, MeshType="Number", Number1=3, Number2=2)],
            "FRAME SPRING ASSIGNMENTS": [dict(Frame=k, Stiffness=1000, Dir=2) for k in (1, 2)],
            "FRAME LOADS - DISTRIBUTED": [DOWN | load | dict(Frame=k) for k in (1, 2)],
        },
        2,
    )
    assert results.solution.motions[:, 2, 0] == pytest.approx(-5 / 1000)


@pytest.mark.parametrize("table", ["AREA LOADS - UNIFORM", "AREA LOADS - UNIFORM TO FRAME"])
def test_an_area_with_no_section_loads_supports_that_nothing_else_touches(solve, table):
    load = dict(Area=1, LoadPat="P", Dir="Gravity", UnifLoad=2, DistType="Two way")
    results = solve(
        model([*SQUARE, (-L, 0, 0)], [(5, 1), (1, 2), (2, 3), (3, 4), (4, 1)], [(1, 2, 3, 4)])
        | {
            RESTRAINTS: held(2, 3, 4, 5),
            ASSIGNED: [dict(Frame=k, AnalSect="None" if k > 1 else "S") for k in range(1, 6)],
            "AREA SECTION ASSIGNMENTS": [dict(Area=1, Section="None")],
            table: [load],
        }
    )
    assert [reaction(results, k)[2] for k in (2, 3, 4, 5)] == pytest.approx([L * L / 2] * 4)


@pytest.mark.parametrize(
    "table", ["AREA DESIGN PROCEDURES", "AREA OUTPUT OPTIONS", "FRAME DISPLAY OPTIONS"]
)
def test_a_table_of_design_output_or_display_changes_nothing(solve, table):
    results = solve(cantilever(F3=1) | {table: [dict(Area=1, DesignProc="From Material")]})
    assert (motion(results, 2)[2], results.warnings) == (pytest.approx(TIP), [])


@pytest.mark.parametrize(
    ("table", "row", "key"),
    [
        (SECTIONS, EULER | dict(I33Mod=0), "i33mod"),
        (ASSIGNED, dict(Frame=1, AnalSect="S", Cracked=True), "cracked"),
        (INSERTION, dict(Frame=1, CardinalPt=8, StiffTransform="Never"), "stifftransform"),
        (RESTRAINTS, held(1)[0] | dict(CoordSys="SKEW"), "coordsys"),
        ("CONSTRAINT DEFINITIONS - DIAPHRAGM", dict(Name="D", Rigid=False), "rigid"),
    ],
)
def test_an_unknown_field_is_named(solve, table, row, key):
    assert is_warned(solve(cantilever(F3=1) | {table: [row]}), f'the field "{key}" is unknown')


def test_every_supported_table_lists_its_fields():
    names = {name for rule in RULES if rule.status == "supported" for name in rule.names}
    assert [name for name in names if is_known_field(name, "odd")] == ["PROGRAM CONTROL"]
