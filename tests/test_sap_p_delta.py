"""P-Delta on SAP2000 files, against the beam-columns of Timoshenko and Gere, chapters 1 and 2."""

import json
from math import cos, pi, sin, sqrt, tan, tanh

import numpy as np
import pytest
from sap_builders import s2k
from test_sap_loads import (
    ALPHA,
    DISTRIBUTED,
    EA,
    EI,
    FIXED,
    NU,
    POINT,
    RELEASES,
    THICKNESS,
    WHOLE,
    E,
    beam,
    loaded,
    model,
    motion,
)
from typer.testing import CliRunner

from platefem import ModelError, read_sap2000
from platefem.cli import app

L, H = 4, 10
EULER = pi**2 * EI / L**2
HINGED = {RELEASES: [{"Frame": 1, "M3I": True, "M3J": True}]}
SLIDING = FIXED | {"U1": False}


def at_tip(**force):
    return loaded("JOINT LOADS - FORCE", {"Joint": 2, "CoordSys": "GLOBAL"} | force)


def solved(tmp_path, tables, **options):
    read = read_sap2000(s2k(tmp_path / "m.s2k", tables))
    return read.with_options(p_delta=True, **options).analyse()


def cantilever(push):
    return beam(end=(0, 0, L)) | at_tip(F1=H, F3=-push)


@pytest.mark.parametrize("share", [0.2, 0.8, -1])
def test_cantilever(tmp_path, share):
    push = share * EULER / 4
    k = sqrt(abs(push) / EI)
    arm = (tan if push > 0 else tanh)(k * L) / k
    results = solved(tmp_path, cantilever(push))
    assert motion(results, 2)[0] == pytest.approx(H * (arm - L) / push, rel=2e-4)
    assert results["P"].reactions["1"]["my"] == pytest.approx(-H * arm, rel=2e-4)
    assert abs(results["P"].beam("1")["m"]).max() == pytest.approx(H * arm, rel=2e-4)


def test_a_rigid_zone_leans_under_its_load(tmp_path):
    push, zone = EULER / 8, 1
    offsets = {"Frame": 1, "Type": "User", "LengthI": 0, "LengthJ": zone, "RigidFactor": 1}
    results = solved(
        tmp_path, cantilever(push) | {"FRAME OFFSET ALONG LENGTH ASSIGNMENTS": [offsets]}
    )
    # M'' = -k² M, with M' = -H at the base and M = -zone M' under the zone.
    k = sqrt(push / EI)
    s, c = sin(k * (L - zone)), cos(k * (L - zone))
    moment = H * (s / k + zone * c) / (c - zone * k * s)
    assert results["P"].reactions["1"]["my"] == pytest.approx(-moment, rel=2e-4)


def test_a_hinged_strut_bows_under_its_own_load(tmp_path):
    push, q = EULER / 2, 5
    load = loaded(DISTRIBUTED, WHOLE | {"Dir": "Gravity", "FOverLA": q, "FOverLB": q})
    diagram = solved(tmp_path, beam(SLIDING) | HINGED | at_tip(F1=-push) | load)["P"].beam("1")
    k = sqrt(push / EI)
    assert diagram["m"].max() == pytest.approx(q / k**2 * (1 / cos(k * L / 2) - 1), rel=3e-3)
    assert diagram["m"][[0, -1]] == pytest.approx([0, 0], abs=1e-8)


def test_heat_between_two_walls_compresses_a_strut(tmp_path):
    push = EULER / 2
    heat = {"Frame": 1, "Type": "Temperature", "Temp": push / (EA * ALPHA)}
    tables = beam(FIXED) | HINGED | loaded("FRAME LOADS - TEMPERATURE", heat)
    tables |= loaded(POINT, {"Frame": 1, "Dir": "Gravity", "RelDist": 0.5, "Force": H})
    diagram, k = solved(tmp_path, tables)["P"].beam("1"), sqrt(push / EI)
    assert diagram["n"] == pytest.approx(-push)
    assert diagram["m"].max() == pytest.approx(H / (2 * k) * tan(k * L / 2), rel=2e-4)


def test_a_strut_that_heat_has_curved(tmp_path):
    push, gradient = EULER / 2, 50
    heat = loaded(
        "FRAME LOADS - TEMPERATURE", {"Frame": 1, "Type": "Gradient2", "TempGrad2": gradient}
    )
    diagram = solved(tmp_path, beam(SLIDING) | HINGED | at_tip(F1=-push) | heat)["P"].beam("1")
    moment = EI * ALPHA * gradient * (1 / cos(sqrt(push / EI) * L / 2) - 1)
    assert abs(diagram["m"]).max() == pytest.approx(moment, rel=5e-3)


@pytest.mark.parametrize("kind", ["hinged strut", "own weight", "own weight, released"])
def test_buckling_between_the_joints_is_refused(tmp_path, kind):
    def tables(share):
        if kind == "hinged strut":
            return beam(SLIDING) | HINGED | at_tip(F1=-share * EULER)
        # Greenhill's column, free at the top or fixed there but for sliding down.
        q = share * (7.837 if kind == "own weight" else 74.63) * EI / L**3
        load = loaded(DISTRIBUTED, WHOLE | {"Dir": "Gravity", "FOverLA": q, "FOverLB": q})
        if kind == "own weight":
            return beam(end=(0, 0, L)) | load
        return beam(FIXED, end=(0, 0, L)) | load | {RELEASES: [{"Frame": 1, "PJ": True}]}

    assert solved(tmp_path, tables(0.95))["P"].imbalance < 1e-9
    with pytest.raises(ModelError, match=r'm\.s2k: "P": the structure buckles'):
        solved(tmp_path, tables(1.05))


def test_a_heated_plate_sags_as_navier_says(tmp_path):
    held = dict.fromkeys(("U1", "U2", "U3"), True)
    rigidity, q = E * THICKNESS**3 / (12 * (1 - NU**2)), 5
    m, n = np.meshgrid(np.arange(1, 40, 2), np.arange(1, 40, 2))
    wave = pi**2 * ((m / 6) ** 2 + (n / 4) ** 2)
    push = 0.4 * rigidity * wave[0, 0]
    terms = (
        16 * q / (pi**2 * m * n) * (-1) ** ((m + n) // 2 - 1) / (wave * (rigidity * wave - push))
    )
    heat = {"Type": "Temperature", "Temp": push * (1 - NU) / (E * THICKNESS * ALPHA)}
    grid = [(x, y, 0) for y in (0, 2, 4) for x in (0, 3, 6)]
    corners = {
        a: {"Joint1": a, "Joint2": a + 1, "Joint3": a + 4, "Joint4": a + 3} for a in (1, 2, 4, 5)
    }
    tables = model(grid, dict.fromkeys((1, 2, 3, 4, 6, 7, 8, 9), held)) | {
        "CONNECTIVITY - AREA": [{"Area": a} | joints for a, joints in corners.items()],
        "AREA SECTION ASSIGNMENTS": [{"Area": a, "Section": "T"} for a in corners],
    }
    tables |= loaded("AREA LOADS - TEMPERATURE", *(heat | {"Area": a} for a in corners))
    weight = {"Dir": "Gravity", "UnifLoad": q}
    tables |= loaded("AREA LOADS - UNIFORM", *(weight | {"Area": a} for a in corners))
    values = solved(tmp_path, tables, divide=8)["P"].at((3, 2, 0))
    assert values["uz"] == pytest.approx(-terms.sum(), rel=0.01)
    assert values["nxx"] == pytest.approx(-push)


def test_the_commands_take_it_for_combinations_and_leave_cases_and_modes_alone(tmp_path):
    push = EULER / 16
    combination = {"ComboName": "U", "ComboType": "Linear Add", "CaseName": "P", "ScaleFactor": 2}
    tables = beam(end=(0, 0, L), mass=2.5) | at_tip(F1=H, F3=-push)
    path = s2k(tmp_path / "m.s2k", tables | {"COMBINATION DEFINITIONS": [combination]})

    def document(*arguments):
        return json.loads(CliRunner().invoke(app, [*arguments, str(path), "--json"]).stdout)

    k = sqrt(2 * push / EI)
    sway = H * (tan(k * L) / k - L) / push
    run = document("run", "--p-delta", "--modes", "1")
    assert run["results"]["U"]["joints"]["2"]["ux"] == pytest.approx(sway, rel=2e-4)
    assert run["results"]["P"]["joints"]["2"]["ux"] == pytest.approx(H * L**3 / (3 * EI))
    plain = read_sap2000(path).with_options(modes=1)
    frequencies = plain.with_options(p_delta=True).analyse().modes.frequencies
    assert frequencies == pytest.approx(plain.analyse().modes.frequencies)
    study = document("converge", "--p-delta", "--only", "U/2/ux")
    assert study["quantities"]["U/2/ux"]["limit"] == pytest.approx(sway, rel=1e-5)
