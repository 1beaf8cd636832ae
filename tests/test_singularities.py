"""Singular points against Williams's wedge solutions and the point-load solutions of plates."""

import numpy as np
import pytest
from builders import NU, box, model, rectangle

import platefem as pf
from platefem.analysis.results.records import Results
from platefem.analysis.singularities.marks import singular_extremes, singular_probes
from platefem.analysis.singularities.williams import CLAMPED, FREE, GUIDED, SIMPLE, exponent
from platefem.convergence.study.quantities import Row
from platefem.convergence.study.singular import stand_ins, study_warnings, suspicions

L_SHAPE = [[0, 0], [4, 0], [4, 2], [2, 2], [2, 4], [0, 4]]
COLUMN = {"name": "P", "at": [2, 2], "bx": 0.5, "by": 0.5, "below": 3}


def square(theory="thin", mesh_size=0.25, support="simple", **tables):
    return rectangle(4, 4, 0.2, support, theory=theory, mesh_size=mesh_size) | tables


def outlined(outline, **settings):
    return square(**settings) | {"slabs": [{"name": "L", "outline": outline, "thickness": 0.2}]}


def analysed(tables, at=None):
    return pf.analyse(model(**tables | ({"probes": [{"name": "p", "at": at}]} if at else {})))


def at_probe(tables, at, result="q"):
    return singular_probes(analysed(tables, at)).get("p", {}).get(result, {})


def extremes(results):
    found = singular_extremes(results).values()
    return {field: cause for own in found for field, cause in own.get("q", {}).items()}


def with_support(tables, **support):
    return tables | {"supports": [*tables["supports"], {"name": "S", "type": "simple"} | support]}


@pytest.mark.parametrize(
    ("first", "second", "kirchhoff", "critical"),
    [
        (SIMPLE, SIMPLE, True, 90),
        (SIMPLE, FREE, True, 90),
        (SIMPLE, GUIDED, True, 45),
        (CLAMPED, SIMPLE, True, 128.7),  # tan 2α = 2α
        (CLAMPED, FREE, True, 95.3),
        (CLAMPED, CLAMPED, True, 180),
        (FREE, FREE, True, 180),
        (CLAMPED, FREE, False, np.degrees(np.arcsin((1 + NU) ** -0.5))),
        (FREE, FREE, False, 180),
    ],
)
def test_critical_angles(first, second, kirchhoff, critical):
    below, above = (exponent(critical + d, first, second, NU, kirchhoff) for d in (-1, 1))
    assert above < 1 < below


def test_known_exponents():
    assert exponent(270, FREE, FREE, NU, False) == pytest.approx(0.5445, abs=1e-4)
    assert exponent(270, CLAMPED, CLAMPED, NU, True) == pytest.approx(0.5445, abs=1e-4)
    assert exponent(360, FREE, FREE, NU, False) == pytest.approx(0.5)
    assert exponent(150, SIMPLE, SIMPLE, NU, True) == pytest.approx(180 / 150 - 1)


@pytest.mark.parametrize("theory", ["thin", "thick"])
@pytest.mark.parametrize("support", ["simple", "clamped"])
@pytest.mark.parametrize("shape", ["square", "circle", "polygon"])
def test_smooth_plates_have_no_singular_quantity(theory, support, shape):
    tables, turns = square(theory, 0.5, support), np.linspace(0, 2 * np.pi, 37)[:-1]
    if shape == "circle":
        tables["slabs"] = [
            {"name": "L", "circle": {"centre": [2, 0], "radius": 2}, "thickness": 0.2}
        ]
    if shape == "polygon":
        ring = np.column_stack([2 + 2 * np.cos(turns), 2 * np.sin(turns)])
        tables["slabs"][0]["outline"] = ring.tolist()
    results = analysed(tables, [4, 0])
    assert not singular_extremes(results)
    assert not singular_probes(results)
    assert not study_warnings(results)


@pytest.mark.parametrize("support", [{}, {"type": None, "springs": {"uz": 1e6}}])
def test_only_the_hogging_side_grows_at_a_point_support(support):
    found = extremes(analysed(with_support(square(), at=[2, 2], **support)))
    assert set(found) == {"mxx_min", "myy_min", "vx_min", "vx_max", "vy_min", "vy_max"}
    assert set(found.values()) == {"point support"}


def test_a_point_load_counts_where_its_case_does():
    tables = square(
        cases={"q": {}, "P": {}},
        loads=[{"area": 10}, {"case": "P", "point": 50, "at": [2, 2]}],
        combinations={"both": {"q": 1, "P": 1.5}, "without": {"q": 1.4}},
    )
    results = analysed(tables, [2, 2])
    bending = {"mxx": "point load", "myy": "point load"}
    assert singular_probes(results) == {"p": {"P": bending, "both": bending}}
    (found,) = singular_extremes(Results(results.solution, None, [])).values()
    assert set(found) == {"P", "both"}
    assert found["P"]["mxx_max"] == "point load"


def test_motions_under_point_actions():
    force, couple = [{"point": 50, "at": [1, 2]}], [{"moment": [0, 10, 0], "at": [1, 2]}]
    assert "uz" not in at_probe(square("thin", loads=force), [1, 2])
    assert "uz" in at_probe(square("thick", loads=force), [1, 2])
    assert at_probe(square(loads=couple), [1, 2])["ry"] == "point moment"
    assert {"mxx_min", "mxx_max"} <= set(extremes(analysed(square(loads=couple))))


def test_a_probe_beside_a_point_is_only_doubted():
    results = analysed(with_support(square(), at=[2, 2]), [2.1, 2])
    certain, possible, _ = suspicions(results, [Row("probe", "p", "mxx"), Row("probe", "p", "uz")])
    assert not certain.any()
    assert possible.ravel().tolist() == [True, False]


def test_a_plate_on_its_four_corners_has_finite_moments():
    supports = [{"name": str(at), "at": at, "type": "simple"} for at in box(0, 0, 4, 4)]
    assert not any(f.startswith("m") for f in extremes(analysed(square(supports=supports))))


HOLED = [{"name": "L", "outline": box(0, 0, 4, 4), "openings": [box(1, 1, 2, 2)], "thickness": 0.2}]
BEAM = {"name": "B", "b": 0.2, "h": 0.5}
STOREY = {
    "levels": {"base": 0, "top": 3},
    "walls": [{"name": "W", "path": [[1, 2], [3, 2]], "thickness": 0.2}],
}


@pytest.mark.parametrize(
    ("tables", "at", "cause"),
    [
        (outlined(L_SHAPE), [2, 2], "re-entrant corner"),
        (outlined(L_SHAPE, theory="thick", support="clamped"), [2, 2], "re-entrant corner"),
        (square(slabs=HOLED), [2, 2], "re-entrant corner"),
        (outlined([[0, 0], [4, 0], [6, 2], [2, 2]]), [4, 0], "obtuse simply supported corner"),
        (with_support(square(), path=[[0, 2], [2, 2]]), [2, 2], "end of a line support"),
        (
            with_support(square(), path=[[0, 0], [2, 0]], type="clamped"),
            [2, 0],
            "change of support along an edge",
        ),
        (square(beams=[BEAM | {"path": [[0, 2], [2, 2]]}]), [2, 2], "end of a beam"),
        (square(supports=[], **STOREY), [3, 2], "end of a wall"),
        (square(columns=[COLUMN]), [2.25, 2.25], "corner of a rigid column head"),
        (square(columns=[COLUMN | {"head": "point"}]), [2, 2], "column joined at one node"),
    ],
)
def test_each_kind_is_named_and_grows(tables, at, cause):
    coarse, middle, fine = (
        analysed(tables | {"analysis": tables["analysis"] | {"mesh_size": size}}, at)
        for size in (0.5, 0.25, 0.125)
    )
    assert singular_probes(coarse)["p"]["q"]["mxx"] == cause
    assert singular_probes(fine)["p"]["q"]["mxx"] == cause
    values = [results["q"].probes["p"]["mxx"] for results in (coarse, middle, fine)]
    assert (np.diff(np.abs(values)) > 0).all()


def test_a_round_head_and_the_middle_of_a_face_are_regular():
    assert not at_probe(square(columns=[COLUMN]), [2.25, 2])
    round_column = {"name": "P", "at": [2, 2], "diameter": 0.5, "below": 3}
    assert not singular_extremes(analysed(square(columns=[round_column])))


def test_symmetry_edges_mirror_the_angle():
    def quarter(outline, **tables):
        a, b, c = outline[1], outline[0], outline[-1]
        supports = [
            {"name": "mirror", "path": [a, b, c], "type": "symmetry"},
            {"name": "edge", "path": outline[1:], "type": "simple"},
        ]
        return outlined(outline) | {"supports": supports} | tables

    assert not at_probe(quarter(box(0, 0, 2, 2)), [2, 0])
    rhombus = quarter([[0, 0], [4, 0], [0, 2]])
    assert at_probe(rhombus, [0, 2])["myy"] == "obtuse simply supported corner"
    assert "mxx" not in at_probe(rhombus, [4, 0])
    loaded = quarter(box(0, 0, 2, 2), loads=[{"point": 10, "at": [0, 0]}])
    assert at_probe(loaded, [0, 0])["mxx"] == "point load"


def test_wall_base_corners():
    tables = STOREY | {"loads": [{"line_force": [10, 0, 0], "path": [[1, 2], [3, 2]]}]}
    found = extremes(analysed(square(supports=[], **tables)))
    assert found["nyy_min"] == found["nyy_max"] == "corner between a fixed and a free edge"


def test_the_strip_mean_under_a_point_load_is_naviers():
    tables = square(loads=[{"point": 100, "at": [2, 2]}], probes=[{"name": "p", "at": [2, 2]}])
    study = pf.converge(model(**tables), max_unknowns=40000)
    m, n = np.meshgrid(np.arange(1, 4000, 2), np.arange(1, 400, 2))
    terms = (m**2 + NU * n**2) / (m**2 + n**2) ** 2 * np.sinc(n * 0.8 / 8)
    tail = np.sinc(n[:, 0] * 0.8 / 8).sum() / 8000  # the sum of 1/m² beyond the last m
    exact = 400 / np.pi**2 * (terms.sum() + tail)
    assert study["q/p/mxx"].instead == ("q/p/mxx over 0.8 m",)
    for key in ("q/p/mxx over 0.8 m", "q/L/mxx_max over 0.8 m"):
        assert abs(study[key].limit - exact) <= study[key].error < 0.05 * exact


def test_the_face_mean_of_a_cantilever_is_that_of_statics():
    tables = outlined(box(1.75, 1.75, 4.25, 2.25), supports=[], columns=[COLUMN], mesh_size=0.125)
    results, row = analysed(tables, [2.25, 2.25]), Row("probe", "p", "mxx")
    offered = stand_ins([results], [(row, "q")])[row, "q"]
    assert offered["q/p/mxx at the face of P"] == pytest.approx([-10 * 2**2 / 2], rel=1e-4)


@pytest.mark.parametrize("theory", ["thin", "thick"])
def test_under_a_beam_the_shear_grows_and_the_moments_settle(theory):
    tables = rectangle(0.25, 0.25, 0.12) | {
        "beams": [BEAM | {"path": [[0, 0.125], [0.25, 0.125]]}],
        "loads": [{"point": 100, "at": [0.125, 0.125]}],
    }
    meshes = [
        analysed(tables | {"analysis": {"theory": theory, "mesh_size": 0.25 / n}}, [0.125, 0.125])
        for n in (8, 16, 32)
    ]
    assert singular_probes(meshes[0]) == {"p": {"q": {"vy": "point load"}}}
    shears, moments = (np.diff([m["q"].probes["p"][f] for m in meshes]) for f in ("vy", "myy"))
    assert shears[1] / shears[0] > 0.9
    assert moments[1] / moments[0] < 0.7


def test_opposite_a_beam_ending_on_a_beam_the_moment_grows_unless_it_is_hinged():
    """A torque at a point kinks the beam's rotation, and |y| on an edge has a log r slope."""
    main = BEAM | {"name": "main", "path": [[1, 0], [1, 4]]}
    side = BEAM | {"path": [[1, 2], [4, 2]]}
    tables = square("thick") | {
        "slabs": [
            {"name": name, "outline": box(x0, 0, x1, 4), "thickness": 0.2}
            for name, x0, x1 in (("L", 0, 1), ("M", 1, 4))
        ],
        "supports": [{"name": "edge", "path": [*box(0, 0, 4, 4), [0, 0]], "type": "simple"}],
        "beams": [main, side],
        "probes": [{"name": "p", "at": [1, 2], "on": "L"}],
    }
    meshes = [
        analysed(tables | {"refinements": [{"at": [1, 2], "size": size}]})
        for size in (0.04, 0.01, 0.0025)
    ]
    steps = np.diff([mesh["q"].probes["p"]["mxx"] for mesh in meshes])
    assert steps[1] / steps[0] > 0.7  # 1 for a logarithm, 0.25 at first order
    assert singular_probes(meshes[0])["p"]["q"]["mxx"] == "beam ending on a beam"
    assert singular_probes(analysed(tables | {"beams": [main, side | {"releases": "start"}]})) == {}


def test_a_column_may_twist_its_beam():
    tables = square("thick", beams=[BEAM | {"path": [[2, 0], [2, 4]]}], columns=[COLUMN])
    certain, possible, _ = suspicions(analysed(tables, [2, 2]), [Row("probe", "p", "mxx")])
    assert (certain[0, 0], possible[0, 0]) == (False, True)


def test_a_short_coarse_ladder_tells_the_peak_from_the_bay():
    points = [[x, y] for x in (0, 6, 12) for y in (0, 5, 10)]
    tables = outlined(box(-0.5, -0.5, 12.5, 10.5), mesh_size=1.5) | {
        "supports": [{"name": str(at), "at": at, "type": "simple"} for at in points],
        "probes": [{"name": "bay", "at": [3, 2.5]}, {"name": "peak", "at": [6, 5]}],
    }
    study = pf.converge(model(**tables), max_unknowns=8000)
    assert len(study.meshes) == 3
    assert study["q/peak/mxx"].verdict == "singular"
    assert "singular" not in {study[f"q/bay/{field}"].verdict for field in ("uz", "mxx", "myy")}


def test_warnings_about_the_whole_structure():
    assert not study_warnings(analysed(with_support(square("thin"), at=[2, 2])))
    (sinking,) = study_warnings(analysed(with_support(square("thick"), at=[2, 2])))
    assert "sinks without limit" in sinking
    (fading,) = study_warnings(analysed(square(columns=[COLUMN | {"head": "point"}])))
    assert "loses its fixity" in fading
    assert not study_warnings(analysed(square("thick", columns=[COLUMN])))
