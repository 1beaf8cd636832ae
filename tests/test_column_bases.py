"""A column's base is held on its axis, whatever floor its foot lies in."""

import pytest
from builders import box, model
from pytest import approx

import platefem as pf

RAFT = {"name": "R", "outline": box(0, 0, 4, 4), "thickness": 0.5, "levels": ["raft"]}
OBLONG = {"bx": 0.4, "by": 0.6}


def on_raft(columns, loads, **tables):
    defaults = {"levels": {"raft": 0, "top": 3}, "analysis": {"mesh_size": 0.5}, "slabs": [RAFT]}
    return model(**defaults | tables, columns=columns, loads=loads)


@pytest.mark.parametrize("method", [pf.analyse, pf.grillage])
@pytest.mark.parametrize("section", [OBLONG, OBLONG | {"angle": 30}, {"diameter": 0.5}])
@pytest.mark.parametrize("at", [[2, 2], [0, 0]])
def test_a_fixed_base_gives_its_moments_about_the_axis(method, section, at):
    loads = [{"force": [10, 0, -1000], "at": at}]
    reaction = method(on_raft([{"name": "P", "at": at} | section], loads))["q"].reactions["P"]
    assert list(reaction.values()) == approx([-10, 0, 1000, 0, -30, 0], abs=1e-5)


def test_a_base_beside_a_ground_beam():
    beam = {"name": "G", "path": [[0, 2.2], [4, 2.2]], "b": 0.2, "h": 0.4, "levels": ["raft"]}
    column, load = {"name": "P", "at": [2, 2]} | OBLONG, {"point": 1000, "at": [2, 2]}
    result = pf.analyse(on_raft([column], [load], slabs=[], beams=[beam]))["q"]
    assert result.reactions["P"]["mx"] == approx(0, abs=1e-5)


def pinned(loads):
    places = [[1, 1], [3, 1], [1, 3]]
    columns = [
        {"name": f"P{i}", "at": at, "base": "pinned"} | OBLONG for i, at in enumerate(places)
    ]
    return on_raft(columns, loads)


def test_pinned_bases_take_the_reactions_of_statics():
    loads = [{"point": 100, "at": [1.5, 2], "levels": ["raft"]}, {"point": 1000, "at": [3, 1]}]
    reactions = pf.analyse(pinned(loads))["q"].reactions
    for reaction, fz in zip(reactions.values(), [25, 1025, 50], strict=True):
        assert list(reaction.values()) == approx([0, 0, fz, 0, 0, 0], abs=1e-5)


def test_a_pinned_base_settles_on_its_axis_and_imposes_no_turn():
    result = pf.analyse(pinned([{"support": "P1", "displacement": {"uz": -0.01}}]))["q"]
    assert result.at([3, 1], level="raft")["uz"] == approx(-0.01)
    assert result.at([2, 3], level="raft")["uz"] == approx(-0.005)
    with pytest.raises(pf.ModelError, match="does not hold rx"):
        pf.analyse(pinned([{"support": "P1", "displacement": {"rx": 0.01}}]))


def test_a_fixed_base_turns_about_its_axis():
    turn = [{"support": "P", "displacement": {"ry": 0.001}}]
    result = pf.analyse(on_raft([{"name": "P", "at": [2, 2]} | OBLONG], turn))["q"]
    assert result.at([4, 2], level="raft")["uz"] == approx(-0.002)


def test_a_spring_under_a_rigid_head_acts_where_it_is_given():
    spring = {"name": "pile", "at": [2.1, 2], "springs": {"uz": 1e5, "rx": 1e5, "ry": 1e5}}
    column = {"name": "P", "at": [2, 2], "base": "free"} | OBLONG
    result = pf.analyse(on_raft([column], [{"point": 1000, "at": [2, 2]}], supports=[spring]))["q"]
    assert list(result.reactions["pile"].values()) == approx([0, 0, 1000, 0, 100, 0], abs=1e-5)


@pytest.mark.parametrize(
    ("support", "effect"),
    [
        ({"under": "R", "springs": {"uz": 2e4}}, "bypasses the springs"),
        ({"at": [0.1, 2.2], "springs": {"uz": 2e4}}, "bypasses the springs"),
        ({"edge_of": "R", "type": "simple"}, "shares the reaction"),
        ({"under": "R", "fix": ["uz"]}, "shares the reaction"),
    ],
)
def test_a_support_that_meets_a_held_foot_is_warned_of(support, effect):
    column, load = {"name": "P", "at": [0.15, 2]} | OBLONG, {"point": 10, "at": [0.15, 2]}
    results = pf.analyse(on_raft([column], [load], supports=[{"name": "S"} | support]))
    assert f'column "P": its own fixed base {effect} of support "S"' in " ".join(results.warnings)
