"""What `compare` reads on the published floors."""

from pathlib import Path

import numpy as np
import pytest

import platefem as pf
from platefem.classical.compare.places import beam_spans, panel_places
from platefem.classical.compare.readings import Key, hand_values
from platefem.classical.hand.procedure import by_hand

EXAMPLES = Path(__file__).parents[1] / "examples"


def test_a_span_has_at_least_its_moment_with_the_inner_support_fixed():
    model = pf.load(EXAMPLES / "de-paoli.toml")
    hand = by_hand(model)["service"]
    values = hand_values(model, hand, "floor", beam_spans(model, "floor", hand))
    load = 2 + 5.46 + 15.96 + 7.04  # its weight, a wall, and De Paoli's two reactions
    propped = 9 * load * 3.7**2 / 128
    assert values[Key("beam", "V5 span 1", "sagging")] == pytest.approx(propped, rel=0.005)


def test_an_edge_is_read_clear_of_a_beam_that_ends_on_it():
    model = pf.load(EXAMPLES / "trajano-floor.toml")
    panels = {panel.name: panel for panel in by_hand(model)["service"].panels}
    edges = panel_places(model, panels["L8"]).edges
    assert np.abs(edges["right"][:, 1] - 15).min() == pytest.approx(0.75)  # V4 ends at y = 15
    assert np.abs(edges["left"][:, 1] - 15).min() == pytest.approx(0)


def test_a_moment_that_fades_on_a_finer_mesh_is_not_flagged():
    model = pf.load(EXAMPLES / "trajano-floor.toml")
    row = pf.compare(model, ["bares"], explain=False).row("L8", "edge right")
    # The edge is on a beam with no torsional stiffness, so it takes no moment.
    assert row.finer == pytest.approx(0, abs=0.5)
    assert row.unsafe == ()
