"""Ribbed and voided slabs: the equivalent plate, what reads it, and the design of the ribs."""

import math
from pathlib import Path

import numpy as np
import pytest
import skfem
from builders import E, box, model, navier
from ribbed_models import Waffle, deflection, solid_deflection
from skfem.models import laplace, unit_load
from test_export import round_trip_error

import platefem as pf
from platefem.design.basis.forces import design_basis
from platefem.design.checks import Check
from platefem.design.ribs.run import RibDemand, design_ribs
from platefem.design.slabs.run import design_slabs
from platefem.elements.ribbed_plate import _web_torsion
from platefem.meshing.mesh import Owner
from platefem.model.slab_sections import SlabSection

WAFFLE = {"system": "waffle", "spacing": 0.6, "rib_width": 0.12, "topping": 0.05}
ONE_WAY = WAFFLE | {"system": "ribbed", "direction": "x"}
BALLS = {"system": "bubbledeck", "spacing": 0.25, "ball": 0.225}
HOLES = WAFFLE | {"system": "holedeck", "hole": 0.1}
VOIDS = 0.25 * 0.8**2  # of WAFFLE, 30 cm deep
# The T of one rib: 0.03 m² of topping and 0.03 m² of web, their centres 0.15 m apart.
RIB_INERTIA = 0.6 * 0.05**3 / 12 + 0.12 * 0.25**3 / 12 + 0.015 * 0.15**2
USUAL = [
    Waffle(13, 13, 0.6, 0.10, 0.05, 0.25),
    Waffle(11, 15, 0.8, 0.125, 0.05, 0.35),
    Waffle(13, 13, 0.5, 0.08, 0.04, 0.24),
]
STOCKY = Waffle(13, 13, 0.65, 0.15, 0.08, 0.23)


def panel(section=WAFFLE, a=6, b=6, slab=None, **tables):
    own = {"name": "L", "outline": box(0, 0, a, b), "thickness": 0.3, "section": section}
    defaults = {
        "analysis": {"mesh_size": 0.6},
        "slabs": [own | (slab or {})],
        "supports": [{"name": "edge", "edge_of": "L", "type": "simple"}],
        "loads": [{"area": 10}],
    }
    return model(nu=0.2, **defaults | tables)


def weighed(**analysis):
    zone = {"solid_zones": [box(1.2, 1.2, 3, 2.4)]}
    return panel(slab=zone, cases={"q": {"self_weight": True}}, loads=[], analysis=analysis)


@pytest.mark.parametrize(
    ("waffle", "bearing"),
    [
        *((waffle, bearing) for waffle in USUAL for bearing in ("simple", "beams", "columns")),
        (STOCKY, "simple"),
        (STOCKY, "beams"),
    ],
)
def test_the_plate_deflects_as_the_slab_modelled_rib_by_rib(waffle, bearing):
    plate, ribs = (deflection(waffle, bearing, by_ribs) for by_ribs in (False, True))
    assert plate == pytest.approx(ribs, rel=0.05)


def test_stocky_ribs_on_columns_differ_by_less_than_what_the_beams_count_twice():
    """Beams of the whole depth overlap the topping."""

    def inertia(top):
        flange, web = 0.65 * 0.08, 0.15 * (0.23 - top)
        own = (flange * 0.08**2 + web * (0.23 - top) ** 2) / 12
        return own + flange * web / (flange + web) * ((0.23 + top) / 2 - 0.04) ** 2

    plate, ribs = (deflection(STOCKY, "columns", by_ribs) for by_ribs in (False, True))
    assert 1 < plate / ribs < inertia(0) / inertia(0.08)


def test_the_plate_is_no_stiffer_than_the_solid_body():
    waffle = Waffle(9, 9, 0.6, 0.10, 0.05, 0.25)
    assert 1 < deflection(waffle, "simple", False) / solid_deflection(waffle) < 1.15


@pytest.mark.parametrize("waffle", [*USUAL, STOCKY])
def test_a_rib_adds_the_torsion_of_prandtls_membrane(waffle):
    s, web, hf, h = waffle[2:]
    mesh = skfem.MeshQuad.init_tensor(
        np.union1d(np.linspace(0, web / 2, 7), np.linspace(web / 2, s / 2, 15)),
        np.union1d(np.linspace(0, h - hf, 13), np.linspace(h - hf, h, 7)),
    )
    x, z = mesh.p[:, mesh.t].mean(1)
    mesh = mesh.restrict(np.flatnonzero((x < web / 2) | (z > h - hf)))
    basis = skfem.Basis(mesh, skfem.ElementQuad2())
    faces = mesh.facets_satisfying(lambda p: abs(p[0] - s / 4) < s / 4 - 1e-9, boundaries_only=True)
    load = unit_load.assemble(basis)
    stress = skfem.solve(
        *skfem.condense(laplace.assemble(basis), 2 * load, D=basis.get_dofs(faces))
    )
    added = 4 * load @ stress - s * hf**3 / 3
    assert _web_torsion(SlabSection(**waffle.section), h, 0) == pytest.approx(added, rel=0.03)


@pytest.mark.parametrize("direction", "xy")
@pytest.mark.parametrize("solve", [pf.analyse, pf.grillage])
def test_one_way_ribs_are_tee_beams(direction, solve):
    ends = [[[at, 0], [at, 6]] if direction == "x" else [[0, at], [6, at]] for at in (0, 6)]
    supports = [{"name": f"S{i}", "path": end, "type": "simple"} for i, end in enumerate(ends)]
    analysis = {"mesh_size": 0.3, "theory": "thin"}
    slab = panel(ONE_WAY | {"direction": direction}, supports=supports, analysis=analysis)
    found = solve(slab)["q"].at([3, 3])
    assert -found["uz"] == pytest.approx(5 * 6 * 6**4 / (384 * E * RIB_INERTIA), rel=0.02)
    assert found[f"m{direction * 2}"] == pytest.approx(45, rel=0.01)


@pytest.mark.parametrize("element", ["dkmq", "dkt", "morley"])
def test_weight_counts_voids_and_solid_zones(element):
    whole = 25 * (36 * 0.3 - (36 - 1.8 * 1.2) * VOIDS)
    result = pf.analyse(weighed(element=element, mesh_size=1.0))["q"]
    assert result.reaction[2] == pytest.approx(whole)


def test_the_grillage_and_the_hand_method_weigh_the_same():
    slab, whole = weighed(mesh_size=0.6), 25 * (36 * 0.3 - (36 - 1.8 * 1.2) * VOIDS)
    assert pf.grillage(slab)["q"].reaction[2] == pytest.approx(whole)
    assert pf.by_hand(slab, "bares")["q"].applied == pytest.approx(whole)


def test_the_frequency_follows_the_ribs_mass_and_stiffness():
    supports = [{"name": f"S{x}", "path": [[x, 0], [x, 1.2]], "type": "simple"} for x in (0, 9)]
    analysis = {"mesh_size": 0.3, "theory": "thin", "modes": 1}
    cases = {"q": {"self_weight": True, "kind": "permanent"}}
    supports[0] = {"name": "S0", "path": [[0, 0], [0, 1.2]], "fix": ["ux", "uy", "uz", "rx", "rz"]}
    slab = panel(ONE_WAY, 9, 1.2, supports=supports, analysis=analysis, cases=cases, loads=[])
    expected = math.pi / (2 * 81) * math.sqrt(E * RIB_INERTIA / (25 * 0.06 / 9.80665))
    assert pf.analyse(slab).modes.frequencies[0] == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("section", [WAFFLE, ONE_WAY, BALLS, HOLES])
def test_a_section_survives_saving_and_export(section, tmp_path):
    slab = panel(
        section, slab={"solid_zones": [box(1.2, 1.2, 3, 2.4)]}, analysis={"mesh_size": 1.5}
    )
    slab = slab.replace(cases={"q": {"self_weight": True}})
    pf.save(slab, tmp_path / "model.toml")
    assert pf.load(tmp_path / "model.toml").slabs == slab.slabs
    assert round_trip_error(slab, tmp_path / "model.s2k") < 1e-6


def test_hahns_coefficient_raises_the_span_moments_by_hand():
    found = pf.by_hand(panel(), "navier")["q"].panels[0]
    solid = pf.by_hand(panel(None), "navier")["q"].panels[0]
    assert found.mxx / solid.mxx == pytest.approx(12 / 7)
    # A grid with no torsion at all carries 0.0772 q a² (Timoshenko, for H = 0).
    assert found.mxx == pytest.approx(12 / 7 * 0.0442 * 360, rel=1e-3)
    assert found.mxx == pytest.approx(0.0772 * 360, rel=0.02)
    by_elements = pf.analyse(panel())["q"].at([3, 3])["mxx"]
    assert navier(3, 3, 6, 6)["mxx"] < by_elements < found.mxx


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"topping": 0.3}, "topping must be less than thickness"),
        ({"rib_width": 0.6}, "rib_width must be less than spacing"),
        ({"ball": 0.2}, "takes no ball"),
        ({"system": "ribbed"}, "needs direction"),
        ({"system": "holedeck", "hole": 0.26}, "does not fit"),
    ],
)
def test_an_impossible_section_is_refused(change, said):
    with pytest.raises(pf.ModelError, match=said):
        panel(WAFFLE | change)


def designed(section=WAFFLE, moments=(0, 0, 0, 0), shear=0.0, slab=None):
    """Under even forces per metre. C25, CA-50 and 25 mm of cover."""
    own = panel(section, slab=slab, materials={"C": {"fck": 25e3}})
    basis = design_basis(own, "bares")
    points, cells = np.array(box(0, 0, 6, 6), float), np.array([[0, 1, 2, 3]])
    demand = RibDemand(points, cells, np.tile(moments, (4, 1)) * 1.0, np.full((4, 2), [shear, 0]))
    found = design_ribs(basis, own.slabs[0], Owner("slab", "L", "floor"), demand)
    return found, {each.rule: each for each in found.findings}


def steel_of_rectangle(moment, width, d):
    block = d * (1 - math.sqrt(1 - 2 * moment / (0.85 * 25e3 / 1.4 * width * d**2)))
    return moment / (500e3 / 1.15 * (d - block / 2))


def test_a_rib_sags_as_a_tee_and_hogs_as_its_web():
    found, checks = designed(moments=(40, 0, 40, 0))
    steel = found.steel
    for layer, width in ((0, 0.6), (2, 0.12)):
        needed = steel_of_rectangle(24, width, steel.depths[layer])
        assert 0.6 * steel.required[0, layer] == pytest.approx(needed)
        assert steel.depths[layer] <= 0.275 - steel.diameters[0, layer] / 2 + 1e-12
    assert (steel.provided >= steel.required).all()
    limit = 0.2509 * 0.12 * steel.depths[2] ** 2 * 25e3 / 1.4
    assert checks["rib in hogging along x"].capacity == pytest.approx(limit, rel=1e-3)
    (bars,) = (group for group in found.bars if group.role == "bottom x")
    assert (bars.count, bars.diameter, bars.spacing) == (20, 0.0125, 0.6)  # 2.1 cm² in ten ribs
    assert 6 < bars.length < 6.4
    assert {each.holds for each in found.findings} == {True}


def test_a_web_that_cannot_hog_fails_and_a_solid_zone_mends_it():
    found, checks = designed(moments=(0, 0, 100, 0))
    assert not checks["rib in hogging along x"].holds
    assert found.steel.required.mask[:, 2].all()
    assert "top x" not in {group.role for group in found.bars}
    found, checks = designed(moments=(0, 0, 100, 0), slab={"solid_zones": [box(0, 0, 6, 6)]})
    assert checks["solid zone in hogging along x"].holds
    assert found.steel.required[0, 2] == pytest.approx(
        steel_of_rectangle(100, 1, found.steel.depths[2])
    )


def test_bars_that_do_not_fit_in_a_rib_fail():
    assert not designed(WAFFLE | {"rib_width": 0.08}, (110, 0, 0, 0))[1][
        "room for bottom x bars"
    ].holds


def test_shear_follows_the_slab_rules_until_stirrups_are_needed():
    found, checks = designed(moments=(40, 0, 0, 0), shear=30)
    d, area = found.steel.depths[0], 0.6 * found.steel.provided[0, 0]
    stress = 0.25 * 0.15 * 25 ** (2 / 3) * (1.6 - d) * (1.2 + 40 * area / (0.12 * d))
    check = checks["rib shear along x"]
    assert (check.demand, check.capacity) == pytest.approx((18, 1000 * stress * 0.12 * d))
    assert "stirrup" not in {group.role for group in found.bars}
    found, checks = designed(moments=(40, 0, 0, 0), shear=100)
    assert checks["rib shear with stirrups along x"].holds
    assert "stirrup" in {group.role for group in found.bars}
    assert not designed(shear=300)[1]["rib struts along x"].holds


@pytest.mark.parametrize(
    ("spacing", "web", "is_beam"), [(0.8, 0.12, 1), (0.8, 0.14, 0), (1, 0.14, 1)]
)
def test_wide_ribs_have_stirrups_and_a_checked_topping(spacing, web, is_beam):
    found, checks = designed(WAFFLE | {"spacing": spacing, "rib_width": web}, shear=5)
    assert any(g.role == "stirrup" and g.spacing <= 0.2 for g in found.bars) == is_beam
    assert checks["topping in bending"].demand == pytest.approx(0.0442 * 14 * (spacing - web) ** 2)


def test_voids_and_holes_lower_the_shear_resistance():
    def resistance(section, rule, **more):
        return designed(section, (40, 0, 0, 0), 10, **more)[1][f"{rule} along x"]

    solid = resistance(BALLS, "shear in a solid zone", slab={"solid_zones": [box(0, 0, 6, 6)]})
    assert resistance(BALLS, "shear between balls").capacity == pytest.approx(0.6 * solid.capacity)
    holed, whole = resistance(HOLES, "rib shear at a hole"), resistance(WAFFLE, "rib shear")
    assert holed.capacity / whole.capacity == pytest.approx(1 - 0.1 / whole.inputs["d [m]"])


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"topping": 0.035}, "topping thickness"),
        ({"spacing": 1.0}, "topping thickness"),
        ({"rib_width": 0.045}, "rib width"),
        ({"spacing": 1.2, "topping": 0.09}, "rib spacing"),
    ],
)
def test_limits_on_the_geometry(change, rule):
    assert not designed(WAFFLE | change)[1][rule].holds


def test_the_example_is_designed_from_its_analysis():
    found = design_slabs(
        design_basis(pf.load(Path(__file__).parents[1] / "examples/waffle-slab.toml"))
    )
    checks = {each.rule: each for each in found.findings if isinstance(each, Check)}
    assert checks["rib in hogging along x"].combination
    assert {check.holds for check in checks.values()} == {True}
    assert (found.steel[0].provided >= found.steel[0].required).all()


@pytest.mark.parametrize("method", ["fem", "grillage", "marcus"])
def test_every_method_gives_one_way_ribs_the_steel_of_statics(method):
    supports = [{"name": f"S{x}", "path": [[x, 0], [x, 6]], "type": "simple"} for x in (0, 6)]
    slab = panel(ONE_WAY, supports=supports, materials={"C": {"fck": 25e3, "nu": 0}})
    (steel,) = design_slabs(design_basis(slab, method)).steel
    needed = steel_of_rectangle(1.4 * 45, 1, steel.depths[0])
    assert steel.required[:, 0].max() == pytest.approx(needed, rel=0.01)


def test_one_way_ribs_held_on_four_edges_ask_little_of_their_topping():
    found = design_slabs(design_basis(panel(ONE_WAY, materials={"C": {"fck": 25e3}})))
    assert [each.rule for each in found.findings if not each.holds] == []


def test_the_mesh_of_a_triangular_topping_gives_its_range_of_lengths():
    found, _ = designed(slab={"outline": [[0, 0], [6, 0], [0, 6]]})
    mesh = next(group for group in found.bars if group.role == "topping x")
    assert mesh.length == pytest.approx(3)
    assert mesh.shortest < mesh.spacing < 6 - mesh.spacing < mesh.longest
