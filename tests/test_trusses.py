"""Hinged joints: a turn that nothing resists and nothing loads is no mechanism."""

import numpy as np
import pytest
from builders import E, model, solve
from pytest import approx
from scipy.spatial.transform import Rotation

import platefem as pf

HINGE, BALL = ["m", "mh"], ["m", "mh", "t"]
RELEASES = [(HINGE, HINGE), (HINGE, BALL), (BALL, HINGE), (BALL, BALL)]
AREA = 0.01
XYZ = ["ux", "uy", "uz"]


def bars(joints, pairs, releases=((HINGE, BALL),), **keys):
    """The bars take the releases in turn."""
    return [
        {
            "name": f"{a}-{b}",
            "path": [list(joints[a]), list(joints[b])],
            "b": 0.1,
            "h": 0.1,
            "releases": dict(zip(("start", "end"), releases[i % len(releases)], strict=True)),
        }
        | keys
        for i, (a, b) in enumerate(pairs)
    ]


def held(joints, fixes):
    return [{"name": f"S{i}", "at": list(joints[i]), "fix": fix} for i, fix in fixes.items()]


def triangle(releases=((HINGE, BALL),), **keys):
    joints = [(0, 0, 0), (4, 0, 0), (2, 0, 2)]
    return {
        "frames": bars(joints, [(0, 1), (0, 2), (2, 1)], releases, **keys),
        "supports": held(joints, {0: XYZ, 1: ["uy", "uz"], 2: ["uy"]}),
        "loads": [{"point": 10, "at": [2, 0, 2]}],
    }


@pytest.mark.parametrize("releases", RELEASES)
@pytest.mark.parametrize("torsion", [1, 1e-7, 0])
def test_a_hinged_triangle_follows_statics_and_virtual_work(releases, torsion):
    result = solve(**triangle([releases], torsion=torsion))
    assert result.beam("0-1")["n"] == approx(5)
    assert result.beam("0-2")["n"] == approx(-(50**0.5))
    assert result.at([2, 0, 2])["uz"] == approx(-(25 * 4 + 2 * 50 * 8**0.5) / (10 * E * AREA))


@pytest.mark.parametrize("releases", [*([each] for each in RELEASES), RELEASES])
def test_a_skew_tripod_on_ball_joints(releases):
    turn = Rotation.from_rotvec([0.3, -0.5, 0.9])
    feet = [(3 * np.cos(a), 3 * np.sin(a), 0) for a in np.radians([10, 130, 250])]
    joints = turn.apply([*feet, (0, 0, 4)]).tolist()
    result = solve(
        frames=bars(joints, [(0, 3), (1, 3), (2, 3)], releases),
        supports=held(joints, dict.fromkeys(range(3), XYZ)),
        loads=[{"at": joints[3], "force": turn.apply([0, 0, -120]).tolist()}],
    )
    assert result.beam("1-3")["n"] == approx(-50)


@pytest.mark.parametrize("releases", [[(HINGE, HINGE)], [(HINGE, HINGE), *RELEASES]])
def test_a_long_warren_girder(releases):
    count = 20
    joints = [(i, 0, 1.5 * (i % 2)) for i in range(2 * count + 1)]
    pairs = [(i, j) for i in range(2 * count) for j in (i + 1, i + 2) if j <= 2 * count]
    fixes = {i: ["uy"] for i in range(len(joints))} | {0: XYZ, 2 * count: ["uy", "uz"]}
    result = solve(
        analysis={"mesh_size": 1},
        frames=bars(joints, pairs, releases),
        supports=held(joints, fixes),
        loads=[{"point": 30, "at": joints[count]}],
    )
    assert result.beam("19-21")["n"] == approx(-30 * 40 / 4 / 1.5)


def test_a_skew_hinged_bar_bends_under_its_load_without_twisting():
    joints = [(0, 0, 0), (3, 4, 0), (3, 0, 0)]
    result = solve(
        frames=bars(joints, [(0, 1), (1, 2)], [(HINGE, HINGE)]),
        supports=held(joints, dict.fromkeys(range(3), XYZ)),
        loads=[{"line": 2, "on": ["0-1"]}],
    )
    assert result.at([1.5, 2, 0])["m"] == approx(2 * 25 / 8)
    quarter = result.at([0.75, 1, 0])
    assert 0.6 * quarter["rx"] + 0.8 * quarter["ry"] == approx(0, abs=1e-12)


@pytest.mark.parametrize("align", ["centroid", "top"])
def test_a_beam_on_ball_joints_between_pinned_ends(align):
    ends = {"start": BALL, "end": BALL}
    path = [[0, 0], [3, 4]]
    result = solve(
        beams=[{"name": "V", "path": path, "b": 0.2, "h": 0.4, "releases": ends, "align": align}],
        supports=[{"name": str(at), "at": at, "type": "clamped"} for at in path],
        loads=[{"line": 8, "on": ["V"]}],
    )
    assert result.at([1.5, 2])["m"] == approx(25)


@pytest.mark.parametrize("releases", RELEASES)
@pytest.mark.parametrize(("moment", "axis"), [([1, 0, 0], "x"), ([0, 1, 0], "y"), ([0, 0, 1], "z")])
def test_a_moment_on_a_hinged_joint_is_a_mechanism(releases, moment, axis):
    tables = triangle([releases])
    tables["loads"].append({"moment": moment, "at": [2, 0, 2]})
    with pytest.raises(pf.MechanismError, match=rf'\(2, 0, 2\).*turn about {axis}.*"q" pushes'):
        solve(**tables)


def test_a_torque_that_the_bars_can_carry_is_carried():
    tables = triangle([(HINGE, HINGE), (BALL, BALL), (BALL, BALL)])
    tables["supports"][0]["fix"] = [*XYZ, "rx"]
    tables["loads"].append({"moment": [3, 0, 0], "at": [4, 0, 0]})
    assert solve(**tables).reactions["S0"]["mx"] == approx(-3)


def test_a_truss_that_lacks_a_diagonal_is_still_a_mechanism():
    joints = [(0, 0, 0), (4, 0, 0), (4, 0, 3), (0, 0, 3)]
    with pytest.raises(pf.MechanismError, match="move along x"):
        solve(
            frames=bars(joints, [(0, 1), (1, 2), (2, 3), (3, 0)]),
            supports=held(joints, {0: XYZ, 1: XYZ, 2: ["uy"], 3: ["uy"]}),
            loads=[{"point": 10, "at": joints[2]}],
        )


def test_p_delta_and_modes_of_a_truss():
    slender = triangle(b=0.03, h=0.03) | {"loads": [{"point": 0.5, "at": [2, 0, 2]}]}
    results = pf.analyse(model(**slender, analysis={"p_delta": True, "modes": 1, "mesh_size": 0.2}))
    assert results["q"].beam("0-1")["n"] == approx(0.25, rel=1e-3)
    # The tie, as a simple span of 4 m.
    exact = np.pi / (2 * 4**2) * np.sqrt(E * 0.03**2 / 12 / (25 / 9.80665))
    assert results.modes.frequencies[0] == approx(exact, rel=2e-3)


def test_a_truss_written_for_sap2000_reads_back(tmp_path):
    pf.export(model(**triangle([(HINGE, HINGE)])), tmp_path / "truss.s2k")
    result = pf.read_sap2000(tmp_path / "truss.s2k").analyse(count=2)["q"]
    lowest = min(joint["uz"] for joint in result.joints.values())
    assert lowest == approx(-(25 * 4 + 2 * 50 * 8**0.5) / (10 * E * AREA))
