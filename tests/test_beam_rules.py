"""The modulus, lateral instability, minimum steel and detailing of beams, by hand."""

import math

import pytest
from pytest import approx
from test_design_beams import (
    FCTM,
    beam,
    checks,
    columns,
    designed,
    failed,
    floor,
    model_of,
    pins,
    section,
    simple,
)

from platefem.codes.nbr6118 import anchorage, flexure
from platefem.codes.nbr6118.materials import Concrete
from platefem.design.checks import Condition
from platefem.errors import ModelError

METHODS = ["fem", "grillage", "bares"]
INERTIA = 0.2 * 0.5**3 / 12


def immediate(model, method="fem"):
    return checks(designed(model, method), "beam deflection")[0].inputs["immediate [mm]"]


@pytest.mark.parametrize("method", METHODS)
def test_deflection_uses_the_modulus_of_the_material(method):
    materials = {"c": {"fck": "25 MPa", "E": "15 GPa"}}
    span = simple(2).replace(materials=materials)
    assert immediate(span, method) == approx(5 * 2 * 6**4 / (384 * 15e3 * INERTIA), rel=2e-3)
    path, held = ((0, 0), (4, 0)), [{"name": "S", "at": (0, 0), "type": "clamped"}]
    arm = model_of([beam("V", *path)], [{"line": 2, "on": "V"}], supports=held, materials=materials)
    sheared = 2 * 16 / 2 / (15e3 / 2.4 * 0.1 / 1.2) * (method == "fem")
    assert immediate(arm, method) == approx(2 * 4**4 / (8 * 15e3 * INERTIA) + sheared, rel=2e-3)


def test_the_cracked_inertia_uses_it_too():
    model = simple(design={"beam_bar": "20 mm"})
    design = designed(model.replace(materials={"c": {"fck": "25 MPa", "E": "15 GPa"}}))
    bottom, top, d, inset = 14 * 3e-4 * math.pi, 14 * 2e-4 * math.pi, 0.4537, 0.0463
    both = bottom + top
    x = (math.sqrt(both**2 + 0.4 * (bottom * d + top * inset)) - both) / 0.2
    cracked = 0.2 * x**3 / 3 + bottom * (d - x) ** 2 + top * (x - inset) ** 2
    assert checks(design, "beam deflection")[0].inputs["III [cm⁴]"] == approx(1e8 * cracked)


def test_a_modifier_bounds_the_inertia_and_a_softer_slab_narrows_the_flange():
    assert immediate(simple(2, modifiers={"bending": 0.5})) == approx(2 * immediate(simple(2)))
    model = floor()
    model = model.replace(
        materials={**model.materials, "soft": {"fck": "25 MPa", "E": "12075 MPa"}},
        slabs=[model.slabs[0].replace(material="soft")],
    )
    design = designed(model)
    wings = (section(design).flange - 0.2) / 2 * 0.12
    gross = INERTIA + wings * 0.12**2 / 12 + 0.1 * wings / (0.1 + wings) * 0.19**2
    assert checks(design, "beam deflection")[0].inputs["Ic [cm⁴]"] == approx(1e8 * gross)


def unrestrained(beams, method="fem", **tables):
    """l0 of the first beam, or None where it is restrained all along."""
    design = designed(model_of(beams, [{"line": 2, "on": beams[0]["name"]}], **tables), method)
    found = checks(design, "lateral instability, length")
    return next((c.demand / 2 for c in found if c.member.name == beams[0]["name"]), None)


@pytest.mark.parametrize("method", METHODS)
def test_a_slender_beam_fails_both_lateral_limits(method):
    ends = (0, 0), (10, 0)
    slender = [beam("V", *ends, b=0.12, h=1)]
    design = designed(model_of(slender, [{"line": 10, "on": "V"}], supports=pins(*ends)), method)
    assert checks(design, "lateral instability, length")[0].utilisation == approx(20 / 12)
    assert checks(design, "lateral instability, depth")[0].utilisation == approx(40 / 12)


def test_what_restrains_a_beam_sideways():
    main, held = beam("V", (0, 0), (10, 0)), columns((0, 0), (10, 0))
    assert unrestrained([main], columns=held) == approx(10)
    assert unrestrained([main], columns=columns((0, 0), (6, 0))) == approx(8)  # twice the overhang
    cross = beam("C", (4, 0), (4, 3))
    assert unrestrained([main, cross], columns=held) == approx(10)  # a stub
    assert unrestrained([main, cross], columns=columns((0, 0), (10, 0), (4, 3))) == approx(6)
    thirds = [beam("A", (7, 0), (3, 0)), beam("B", (0, 0), (3, 0)), beam("C", (10, 0), (7, 0))]
    assert unrestrained(thirds, columns=held) == approx(10)
    assert unrestrained(thirds[::-1], columns=held) == approx(10)
    for end, expected in ((10, None), (4, approx(5.9, abs=0.01))):
        outline = [(0, 0), (end, 0), (end, 1), (0, 1)]
        slab = {"name": "L", "outline": outline, "thickness": 0.1, "material": "c"}
        assert unrestrained([main], columns=held, slabs=[slab]) == expected


def test_the_soil_under_a_beam_restrains_it_on_a_condition():
    soil = [{"name": "soil", "path": [(0, 0), (12, 0)], "springs": {"uz": 4e4}}]
    held = [*soil, {"name": "end", "at": (0, 0), "fix": ["rx"]}]
    model = model_of([beam("V", (0, 0), (12, 0))], [{"point": 100, "at": (6, 0)}], supports=held)
    design = designed(model)
    assert not checks(design, "lateral instability, length")
    (condition,) = (each for each in design.findings if isinstance(each, Condition))
    assert 'support "soil"' in condition.requirement
    assert design.beams[0].spans[0].shear == approx(70, rel=1e-3)


@pytest.mark.parametrize(("fck", "share", "ratio"), [(25, 0.65, 0.163), (35, 0.7, 0.188)])
def test_minimum_steel_grows_as_the_bars_sink(fck, share, ratio):
    found = flexure.minimum_steel(1, 1, share, Concrete(fck), 500 / 1.15)
    assert 100 * found == approx(ratio, abs=5e-4)


@pytest.mark.parametrize(("h", "grade", "fyk"), [(0.16, "CA-50", 500), (0.5, "CA-25", 250)])
def test_minimum_steel_carries_the_least_moment(h, grade, fyk):
    design = designed(simple(0.1, h=h, design={"steel": grade}))
    d, moment = section(design).d, 0.8 * 0.2 * h**2 / 6 * 1300 * FCTM
    block = d - math.sqrt(d * d - 2 * moment / (0.2 * 0.85 * 25_000 / 1.4))
    needed = 10 * moment / (fyk / 1.15 * (d - block / 2))
    if grade == "CA-50":
        assert d < 0.8 * h
        needed = max(needed, 15 * 0.2 * h)
    assert checks(design, "minimum steel")[0].demand == approx(needed)


def on_columns(size, **design):
    ends = (0, 0), (5, 0)
    held = columns(*ends, size=size)
    loads = [{"line": 20, "on": "V"}]
    return designed(model_of([beam("V", *ends)], loads, columns=held, design=design))


def test_an_end_support_needs_lb_min():
    design = on_columns(0.2, beam_bar="16 mm")
    hook = next(c for c in checks(design, "room for a hook") if c.place.startswith("bottom"))
    assert (hook.demand, hook.capacity) == approx((0.3 * 37.67 * 1.6, 17), rel=1e-3)
    assert "room for a hook" not in failed(on_columns(0.2))  # thinner bars fit


def test_bars_follow_the_grade():
    wire = on_columns(0.4, steel="CA-60").bars
    assert {round(1e4 * g.diameter) for g in wire} <= {50, 60, 70, 80, 95, 100}
    plain = on_columns(0.4, steel="CA-25").bars
    assert {g.shape for g in plain} == {"hooked", "closed"}
    with pytest.raises(ModelError, match="beam_bar: CA-60"):
        on_columns(0.4, steel="CA-60", beam_bar="16 mm")


def test_hooks_follow_the_grade():
    lengths = [anchorage.hook_length(0.01, grade) for grade in ("CA-25", "CA-50", "CA-60")]
    arcs = 2.5 * math.pi + 2 - 3, 1.5 * math.pi + 8 - 3.5, 1.75 * math.pi + 8 - 4
    assert lengths == approx([0.01 * arc for arc in arcs])
    straight, arc = 2 * (0.09 + 0.39) + 2 * 0.05, 0.02 * math.radians(3 * 90 + 2 * 135)
    assert anchorage.hoop_length(0.14, 0.44, 0.01, "CA-50") == approx(straight + arc)
