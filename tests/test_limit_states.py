"""A combination's limit state: stated, placed by an envelope, or told by its factors."""

import pickle

import jsonschema
import pytest

import platefem as pf
from platefem.design.basis.forces import design_basis
from platefem.formats.model.schema import model_schema

FACTORED, PLAIN = {"g": 1.4, "q": 1.4}, {"g": 1, "q": 1}
TABLES = {
    "analysis": {"theory": "thin", "mesh_size": 1.5},
    "materials": {"C": {"fck": "30 MPa"}},
    "slabs": [
        {
            "name": "L",
            "outline": [[0, 0], [6, 0], [6, 6], [0, 6]],
            "thickness": 0.18,
            "material": "C",
        }
    ],
    "supports": [{"name": "S", "edge_of": "L", "type": "simple"}],
    "cases": {"g": {"kind": "permanent", "self_weight": True}, "q": {"kind": "live"}},
    "loads": [{"case": "q", "area": 2}],
}


def model(**changes):
    return pf.Model(**TABLES | changes | {"design": {"refine": False} | changes.get("design", {})})


@pytest.mark.parametrize(
    ("name", "row", "envelope", "families"),
    [
        ("service yard", FACTORED, None, ("ultimate",)),
        ("ELS", FACTORED, "SLS", ("ultimate",)),
        ("frequent", FACTORED, None, ("ultimate",)),
        ("uplift", {"g": 1, "q": -1.4}, "service yard", ("ultimate",)),
        ("ultimo andar", PLAIN, "ultimos", ()),
        ("A", PLAIN | {"limit_state": "Ultimate"}, None, ("ultimate",)),
        ("ULS", FACTORED | {"limit_state": "quasi permanent"}, None, ("quasi-permanent",)),
        ("A", FACTORED | {"limit_state": "service"}, None, ()),
        ("A", FACTORED, "Rare", ("rare",)),
        ("A", FACTORED, "service", ()),
        ("A", PLAIN | {"limit_state": "rare"}, "ultimate", ("ultimate", "rare")),
        ("frequent", PLAIN, None, ("frequent",)),
        ("ELU 2", PLAIN, None, ("ultimate",)),
    ],
)
def test_each_combination_is_classed(name, row, envelope, families):
    envelopes = {envelope: [name]} if envelope else {}
    basis = design_basis(model(combinations={name: row}, envelopes=envelopes))
    assert basis.classing[name].families == families
    assert tuple(key for key, names in basis.families.items() if name in names) == families
    assert basis.classing.keys() == basis.model.combinations.keys()
    if not families:
        assert FACTORED in [basis.model.combinations[own] for own in basis.families["ultimate"]]
        assert any("not used" in each and name in each for each in basis.assumptions)


def test_a_factored_combination_joins_the_generated_ones():
    basis = design_basis(model(combinations={"crane": {"q": 3}}, design={"combinations": True}))
    assert {"crane", "ULS1"} <= {*basis.families["ultimate"]}
    assert basis.classing["crane"].reason == "it has a factor over 1"


@pytest.mark.parametrize("suffix", ["toml", "json"])
def test_the_limit_state_is_kept_apart_from_the_factors_and_saved(tmp_path, suffix):
    given = model(combinations={"A": PLAIN | {"limit_state": "rare"}})
    pf.save(given, tmp_path / f"model.{suffix}")
    copies = pf.load(tmp_path / f"model.{suffix}"), pickle.loads(pickle.dumps(given))
    for copy in (*copies, given.replace(title="")):
        assert copy.combinations["A"] == PLAIN
        assert copy.combinations["A"].limit_state == "rare"
        assert copy == given
    assert given != model(combinations={"A": PLAIN})


@pytest.mark.parametrize("factor", [1.4, "1,4"])
def test_a_case_may_be_named_like_the_key(factor):
    given = model(cases={"limit_state": {}}, loads=[], combinations={"A": {"limit_state": factor}})
    assert given.combinations["A"] == {"limit_state": 1.4}


def test_an_unknown_limit_state_is_refused_by_the_reader_and_the_schema():
    def tables(state):
        return TABLES | {"combinations": {"A": PLAIN | {"limit_state": state}}}

    with pytest.raises(pf.ModelError, match='A: unknown limit_state "ultimat"; did you mean'):
        pf.Model(**tables("ultimat"))
    validator = jsonschema.Draft7Validator(model_schema())
    assert [validator.is_valid(tables(each)) for each in ("rare", 1.4, "ultimat")] == [1, 1, 0]
