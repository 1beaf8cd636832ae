"""The checks of one storey of a column."""

from collections.abc import Iterator

import numpy as np

from platefem.codes.nbr6118 import columns as rules
from platefem.codes.nbr6118.materials import Concrete
from platefem.codes.nbr6118.section import Layout, Shape, surface
from platefem.design.checks import Check, Finding, NotChecked
from platefem.design.columns.demands import MINIMUM, Bending, Demands
from platefem.design.columns.lengths import Span
from platefem.meshing.mesh import Owner

NO_STEEL = "the section cannot be designed"


def describe(layout: Layout) -> str:
    return f"{layout.count} φ{1000 * layout.diameter:g}"


def size_checks(owner: Owner, shape: Shape, edition: int) -> Iterator[Check]:
    least, side = 100 * rules.least_side(edition), 100 * shape.least
    inputs, note = {"γn": rules.gamma_n(shape.least)}, NO_STEEL if side < least - 1e-9 else ""
    yield Check(owner, "least side", "13.2.3", least, side, "cm", inputs, note=note)
    sides = {"bx [m]": shape.bx, "by [m]": shape.by}
    yield Check(
        owner, "least area", "13.2.3", 1e4 * rules.LEAST_AREA, 1e4 * shape.area, "cm²", sides
    )


def slenderness_checks(owner: Owner, x: Bending, y: Bending) -> Iterator[Finding]:
    own, axis = (x, "x") if x.slenderness >= y.slenderness else (y, "y")
    value, limit = own.slenderness, rules.GREATEST_SLENDERNESS
    inputs, note = {"le [m]": own.length}, NO_STEEL if value > limit else ""
    yield Check(owner, "slenderness", "15.8.1", value, limit, "", inputs, f"about {axis}", "", note)
    if rules.APPROXIMATE_SLENDERNESS < value <= limit:
        reason = (
            f"λ is {value:.1f} about {axis} (le = {own.length:.2f} m); over 90 it needs creep and "
            "a more exact method, so no steel is given"
        )
        yield NotChecked(owner, "local second order", reason)
        rule, limit = "slenderness for the approximate methods", rules.APPROXIMATE_SLENDERNESS
        note = "stiffen or brace the column, or design it by the general method"
        yield Check(owner, rule, "15.8.3.3", value, limit, "", inputs, f"about {axis}", "", note)


def beyond_any_method(owner: Owner, shape: Shape, free: tuple[Span, Span]) -> Iterator[Check]:
    """The limit on λ needs no forces, so it also fails a column that cannot be checked further."""
    values = [
        rules.slenderness(span.length, h, shape.is_round)
        for span, h in zip(free, shape.depths, strict=True)
    ]
    axis, limit = int(np.argmax(values)), rules.GREATEST_SLENDERNESS
    if values[axis] > limit:
        inputs, where = {"le [m]": free[axis].length}, (f"about {'xy'[axis]}", "", NO_STEEL)
        yield Check(owner, "slenderness", "15.8.1", values[axis], limit, "", inputs, *where)


def strength_checks(
    owner: Owner,
    layout: Layout,
    concrete: Concrete,
    fyd: float,
    demands: Demands,
    axes: tuple[Bending, Bending],
    note: str = "",
) -> Iterator[Check]:
    """Bending is checked wherever the axial force alone is resisted."""
    own, n, names = surface(layout, concrete, fyd), demands.n, demands.combinations
    section: dict[str, float | str] = {
        "bars": describe(layout),
        "As [cm²]": 1e4 * layout.area,
        "fck [MPa]": concrete.fck,
        "γn": rules.gamma_n(layout.shape.least),
    }
    for rule, sign, capacity in (
        ("compression", 1, own.compression),
        ("tension", -1, -own.tension),
    ):
        row, case = np.unravel_index((sign * n).argmax(), n.shape)
        if (force := sign * float(n[row, case])) > 1e-6:
            where = demands.places[row], names[case], note if force > capacity else ""
            yield Check(owner, f"axial {rule}", "17.2.2", force, capacity, "kN", section, *where)

    moments, resisted = demands.against(own, layout.shape.is_round)
    is_inside = (own.tension < n) & (n < own.compression) & (resisted > 0)
    used = np.where(is_inside, abs(moments) / np.maximum(resisted, 1e-300), -1)
    for place in dict.fromkeys(demands.places):
        here = np.where((np.array(demands.places) == place)[:, None], used, -1)
        at = np.unravel_index(here.argmax(), n.shape)
        if here[at] < 0:
            continue
        case, moment = at[1], complex(moments[at])
        inputs = section | {"Nd [kN]": float(n[at])}
        inputs |= {"Mxd [kN·m]": moment.real, "Myd [kN·m]": moment.imag}
        if demands.sway_factors[case] > 1:
            inputs["0.95 γz"] = float(demands.sway_factors[case])
        for axis, each in zip("xy", axes, strict=True):
            if place not in ("foot", "top"):
                inputs |= {f"le,{axis} [m]": each.length, f"λ{axis}": each.slenderness}
            if place not in ("foot", "top", MINIMUM):
                inputs |= {
                    f"λ1,{axis}": float(each.limit[case]),
                    f"αb,{axis}": float(each.alpha[case]),
                    f"M1d,A,{axis} [kN·m]": float(each.first_order[case]),
                }
        clause = {MINIMUM: "11.3.3.4.3", "foot": "17.2.2", "top": "17.2.2"}.get(place, "15.8.3")
        sizes = abs(moment), float(resisted[at])
        where = place, names[case], note if here[at] > 1 else ""
        yield Check(owner, "biaxial bending", clause, *sizes, "kN·m", inputs, *where)


def steel_checks(owner: Owner, layout: Layout, minimum: float, note: str = "") -> Iterator[Check]:
    area, gross = 1e4 * layout.area, 1e4 * layout.shape.area
    inputs: dict[str, float | str] = {"bars": describe(layout), "Ac [cm²]": gross}
    note = note if minimum > layout.area else ""
    yield Check(owner, "minimum steel", "17.3.5.3.1", 1e4 * minimum, area, "cm²", inputs, note=note)
    most = rules.GREATEST_STEEL * gross
    yield Check(owner, "maximum steel", "17.3.5.3.2", 2 * area, most, "cm²", inputs, "at the lap")


def room_check(owner: Owner, shape: Shape, cover: float, tie: float) -> Check:
    """Fails for a section that takes no layout: the width that its thinnest bars need."""
    bar = rules.LEAST_BAR
    pitch = 2 * bar + rules.least_bar_gap(bar)
    width = 2 * (cover + tie) + bar + pitch * (2 if shape.is_round else 1)
    sizes, inputs = (100 * width, 100 * shape.least), {"cover [m]": cover}
    return Check(owner, "room for bars", "18.4.2", *sizes, "cm", inputs, note=NO_STEEL)
