"""The pins whose derivation is more than arithmetic, worked out again without platefem's solver."""

import numpy as np
import pytest
from plate_theory import EdgeBeams, navier, ritz
from scipy.optimize import brentq

from platefem.design.systems.grid import torsion_share
from platefem.model.slab_sections import SlabSection
from platefem.validation.catalogue import bundled, read_problem

DIGITS = 5e-4  # the pins have four


def pinned(problem):
    checks = read_problem(bundled()[problem]).checks
    return {row.name: row for check in checks if check.pin for row in check.rows()}


def pins(problem):
    return [check.pin.value for check in pinned(problem).values()]


def mazzilli(length, long_beam, short_beam):
    """Under 10 kN/m², on beams with no shear strain."""
    modulus, rigidity = 30e6, 30e6 * 0.1**3 / 12 / 0.96

    def beam(b, h):
        torsion = h * b**3 * (1 / 3 - 0.21 * b / h * (1 - (b / h) ** 4 / 12))  # Roark
        return modulus * b * h**3 / 12 / rigidity, modulus / 2.4 * torsion / rigidity

    beams = EdgeBeams(beam(*long_beam), beam(*short_beam))
    exact = ritz("ffff", 0.2, 20, (length, 5), beams)
    centre, v1, v2 = exact(length / 2, 2.5), exact(length / 2, 0), exact(0, 2.5)
    return {
        "V1": 10 * beams.along_x[0] * v1["kxx"],
        "V2": 10 * beams.along_y[0] * v2["kyy"],
        "mxx": 10 * centre["mxx"],
        "myy": 10 * centre["myy"],
        "slab cm": 1000 * centre["uz"] / rigidity,
        "V2 cm": 1000 * v2["uz"] / rigidity,
    }


def test_mazzillis_floors_by_the_ritz_method():
    second, third = mazzilli(10, (0.12, 0.5), (0.22, 0.5)), mazzilli(5, (0.12, 0.5), (0.12, 0.5))
    shear_strain = 100 * second["V2"] / (5 / 6 * 12.5e6 * 0.22 * 0.5)
    expected = [second["V1"], second["myy"], second["V2 cm"] + shear_strain]
    assert pins("floor-mazzilli-2") == pytest.approx(expected, rel=DIGITS)
    shear_strain = 100 * third["V1"] / (5 / 6 * 12.5e6 * 0.12 * 0.5)
    expected = [third["mxx"], third["slab cm"] + shear_strain]
    assert pins("floor-mazzilli-3") == pytest.approx(expected, rel=DIGITS)


def test_bares_coefficients_by_the_ritz_method():
    for check in pinned("table-bares").values():
        edges, ly = check.arguments["edges"], check.arguments["ly"]
        centre = ritz(edges, 0.15, 16, (1, ly))(0.5, ly / 2)
        moment = centre["mxx" if "coefficients/mu_x" in check.read else "myy"]
        assert check.pin.value == pytest.approx(100 * moment, rel=DIGITS), check.name


def test_czernys_peak_by_the_ritz_method():
    everywhere = ritz("cscs", 0, 16)(*2 * [np.linspace(0, 1, 201)])
    assert pins("plate-czerny") == pytest.approx([100 * everywhere["mxx"].max()], rel=DIGITS)


def test_the_corner_panel_at_its_true_ratio():
    exact = ritz("cscs", 0.15, 20, (4.69, 4.84))
    span = 6.17 * exact(4.69 / 2, 4.84 / 2)["mxx"]
    edge = 6.17 * exact(0, np.linspace(0, 4.84, 201))["mxx"].min()
    expected = [span, edge, 1.4 * 0.8 * edge, 1.4 * (span - 0.2 * edge / 2)]
    assert pins("hand-floor-araujo-silva") == pytest.approx(expected, rel=DIGITS)


def steel_ratio(bx, by, inset, bars, n, mx, **_):
    """ω by strips of the parabola and rectangle, for C30 and CA-50 bent about one axis."""
    fcd, fyd, (across, rows) = 30e3 / 1.4, 500e3 / 1.15, bars
    strips, levels = (np.arange(2000) + 0.5) / 2000 * by, np.linspace(inset, by - inset, rows)
    counts = np.array([across, *[2] * (rows - 2), across])

    def resisted(axis, omega):
        curvature = 0.0035 / axis if axis <= by else 0.002 / (axis - 3 * by / 7)
        strain = (curvature * (axis - strips)).clip(0, 0.002)
        concrete = 0.85 * (1 - (1 - strain / 0.002) ** 2) / len(strips)
        steel = (210e6 * curvature * (axis - levels) / fyd).clip(-1, 1) * omega * counts
        forces = bx * by * fcd * np.concatenate([concrete, steel / counts.sum()])
        return forces.sum(), forces @ (by / 2 - np.concatenate([strips, levels]))

    def spare_moment(omega):
        if resisted(1e3, omega)[0] < n:
            return -mx
        axis = brentq(lambda axis: resisted(axis, omega)[0] - n, 0.3 * by, 1e3)
        return resisted(axis, omega)[1] - mx

    return brentq(spare_moment, 0, 1)


def test_column_steel_by_strips():
    _, *reinforced = pinned("design-columns-trajano-charts").values()
    expected = [steel_ratio(**check.arguments) for check in reinforced]
    assert [check.pin.value for check in reinforced] == pytest.approx(expected, rel=DIGITS)


def test_the_solid_sheet_at_its_true_ratio():
    moment = (25 * 0.22 + 3.9) * navier(7.5, 10, 0.2)["mxx"]
    assert pins("design-sheets-solid")[0] == pytest.approx(moment, rel=DIGITS)


@pytest.mark.parametrize(
    ("system", "side", "moment", "cracking", "gross", "cracked"),
    [  # as the sheets print them, in kN·m and cm⁴ a rib, or from the T where they do not
        ("waffle", 5, 7.58, 1.89, 9446, 2730),
        ("waffle", 7.5, 18.94, 3.24, 17974, 7740),
        ("waffle", 10, 41.38, 4.73, 25396, 15800),
        ("holedeck", 10, 48.84, 15.2, 126964, 15900),
        ("bubbledeck", 10, 17.48, 9.56, 43002, 9450),
    ],
)
def test_ribbed_deflections_by_branson_and_navier(system, side, moment, cracking, gross, cracked):
    check = pinned(f"design-sheets-{system}")[f"{side} × {side}, long-term deflection, cm"]
    section, weight = SlabSection(**check.arguments["section"]), check.arguments["weight"]
    lasting = weight + 1.4 + 0.4 * 2.5
    uncracked = (cracking / (moment * lasting / (weight + 3.9))) ** 3
    inertia = 1e-8 * (uncracked * gross + (1 - uncracked) * cracked) / section.spacing
    if section.ball:
        flexibility = (1 - 0.2**2) * navier(side, side)["uz"]
    else:
        torsion = torsion_share(section, check.arguments["depth"], 0.2)
        flexibility = navier(side, side, torsion=torsion)["uz"]
    creep = 2 - 0.68 * 0.996
    deflection = (1 + creep) * lasting * flexibility / (24.15e6 * inertia)
    assert check.pin.value == pytest.approx(100 * deflection, rel=DIGITS)
