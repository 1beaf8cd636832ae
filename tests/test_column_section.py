"""The column section solver against structuralcodes and against closed forms."""

import math

import numpy as np
import pytest
from shapely import Point, box
from structuralcodes.geometry import SurfaceGeometry, add_reinforcement
from structuralcodes.materials.basic import GenericMaterial
from structuralcodes.materials.constitutive_laws import ElasticPlastic, ParabolaRectangle
from structuralcodes.sections import BeamSection

from platefem.codes.nbr6118.materials import Concrete
from platefem.codes.nbr6118.section import Layout, Shape, nearest_on_ellipse, resistance, surface

FYD = 500 / 1.15
SECTIONS = {
    "20x50 C25": (Layout(Shape(0.2, 0.5), 0.016, 0.04, 2, 4), 25),
    "30x30 C20, light": (Layout(Shape(0.3, 0.3), 0.0125, 0.04, 2, 2), 20),
    "70x14 C40": (Layout(Shape(0.7, 0.14), 0.0125, 0.035, 6, 2), 40),
    "40x60 C50, heavy": (Layout(Shape(0.4, 0.6), 0.032, 0.055, 3, 5), 50),
    "25x60 C70": (Layout(Shape(0.25, 0.6), 0.02, 0.045, 2, 5), 70),
    "40x40 C90": (Layout(Shape(0.4, 0.4), 0.02, 0.045, 3, 3), 90),
    "φ40 C30": (Layout(Shape(0.4, 0.4, True), 0.016, 0.045, 6), 30),
    "φ70 C90": (Layout(Shape(0.7, 0.7, True), 0.025, 0.05, 14), 90),
}
ANGLES = (0, 10, 35, 62, 90)


def strain_limits(fck):
    """εc2, εcu and n of clause 8.2.10.1."""
    if fck <= 50:
        return 0.002, 0.0035, 2.0
    drop = ((90 - fck) / 100) ** 4
    ultimate = (2.6 + 35 * drop) / 1000
    return min((2 + 0.085 * (fck - 50) ** 0.53) / 1000, ultimate), ultimate, 1.4 + 23.4 * drop


def other_solver(layout, fck):
    """In N and mm, with compression negative."""
    peak, ultimate, power = strain_limits(fck)
    stress = 0.85 * min(1, (40 / fck) ** (1 / 3)) * fck / 1.4
    concrete = GenericMaterial(2400, ParabolaRectangle(stress, -peak, -ultimate, power))
    steel = GenericMaterial(7850, ElasticPlastic(210_000, FYD, eps_su=0.01))
    a, b = 500 * layout.shape.bx, 500 * layout.shape.by
    outline = Point(0, 0).buffer(a, 128) if layout.shape.is_round else box(-a, -b, a, b)
    geometry = SurfaceGeometry(outline, concrete)
    for point in 1000 * layout.points:
        geometry = add_reinforcement(geometry, tuple(point), 1000 * layout.diameter, steel)
    return BeamSection(geometry, integrator="fiber", mesh_size=0.0005).section_calculator


def gap(own, n, moment):
    return float(resistance(own.contours(n), np.array(moment))) / abs(moment) - 1


def gaps(name):
    layout, fck = SECTIONS[name]
    own, other = surface(layout, Concrete(fck), FYD), other_solver(layout, fck)
    peak, ultimate, _ = strain_limits(fck)
    for turn in np.radians(ANGLES):
        for n in (0.6 * own.tension, *own.compression * np.array([0, 0.15, 0.35, 0.55])):
            found = other.calculate_bending_strength(theta=turn, n=-1000 * n, tol=1)
            yield gap(own, n, complex(found.m_y, found.m_z) / 1e6)
        # Its search knows no pivot at εc2, so it is given the planes of a section all compressed.
        bx, by = 1000 * layout.shape.bx, 1000 * layout.shape.by
        depth = bx if layout.shape.is_round else by * math.cos(turn) + bx * math.sin(turn)
        for low in (0, 0.33 * peak, 0.72 * peak):
            top = peak + (peak - low) * (ultimate - peak) / peak
            slope = (top - low) / depth
            plane = [-(top + low) / 2, slope * math.cos(turn), slope * math.sin(turn)]
            found = other.integrate_strain_profile(plane)
            yield gap(own, -found.n / 1000, complex(found.m_y, found.m_z) / 1e6)


@pytest.mark.parametrize("name", SECTIONS)
def test_the_resisting_moment_is_within_one_per_cent_of_structuralcodes(name):
    assert max(map(abs, gaps(name))) < 0.01


@pytest.mark.parametrize("is_round", [False, True])
def test_the_axial_limits(is_round):
    layout = Layout(Shape(0.4, 0.4, is_round), 0.02, 0.05, 6, 2)
    own = surface(layout, Concrete(30), FYD)
    squash = 0.85 * 30 / 1.4 * layout.shape.area + 420 * layout.area  # the steel is at 2 ‰
    assert own.compression == pytest.approx(1000 * squash, rel=1e-4)
    assert own.tension == pytest.approx(-1000 * FYD * layout.area)


def test_the_balanced_point_of_the_parabola_and_rectangle():
    layout = Layout(Shape(0.3, 0.5), 0.02, 0.04, 3, 2)
    x = 0.46 * 3.5 / (3.5 + FYD / 210)
    n = 17 / 21 * 850 * 30 / 1.4 * 0.3 * x
    moment = n * (0.25 - 99 / 238 * x) + 1000 * FYD * layout.area * 0.21
    assert abs(gap(surface(layout, Concrete(30), FYD), n, complex(moment))) < 0.005


def test_the_worst_point_of_an_ellipse_is_that_of_a_search():
    contour = surface(SECTIONS["20x50 C25"][0], Concrete(25), FYD).contours(1200.0)
    turns = np.linspace(0, math.pi / 2, 2000)
    ellipse = 60 * np.cos(turns) + 25j * np.sin(turns)
    worst = nearest_on_ellipse(contour, np.array(60 + 25j))
    searched = (abs(ellipse) / resistance(contour, ellipse)).max()
    assert abs(worst) / resistance(contour, worst) == pytest.approx(searched, rel=1e-4)
