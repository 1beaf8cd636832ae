"""The checks on the steel chosen for a run of spans, each at its worst station."""

from collections.abc import Iterator

import numpy as np

from platefem.arrays import Floats
from platefem.codes.nbr6118 import flexure, service
from platefem.codes.nbr6118.flexure import KPA
from platefem.design.beams.bars import MainSteel, Zone
from platefem.design.beams.demands import BOTTOM, FACES
from platefem.design.beams.schedule import CM2
from platefem.design.beams.section import as_table
from platefem.design.beams.spans import Span
from platefem.design.beams.stirrups import Stirrups
from platefem.design.checks import Check, Finding, NotChecked
from platefem.meshing.mesh import Owner

TOO_SMALL = "the section cannot be designed: make it larger"
_COMPATIBILITY = "; if equilibrium does not need this torsion, give the beam torsion = 0.15 or 0"
_LIKE_A_COLUMN = 0.1  # of Ac fcd
_LIKE_A_COLUMN_SIDEWAYS = 0.5  # of the sideways moment at the limit of ductility

Inputs = dict[str, float | str]


def peak_of(steel: MainSteel, zone: Zone) -> int:
    at = np.flatnonzero(zone.at)
    return int(at[steel.demands.moments[zone.face][at].argmax()])


def zone_checks(owner: Owner, steel: MainSteel, zone: Zone) -> Iterator[Check]:
    demands, web, face, bars = steel.demands, steel.web, zone.face, zone.bars
    place, peak, bending = f"{zone.place}, {FACES[face]}", peak_of(steel, zone), steel.bending[face]
    if not (zone.least or steel.required[face][zone.at].max() > 1e-9):
        return
    moment, name = float(demands.moments[face][peak]), demands.combination(face, peak)
    flange = float(demands.flange[peak]) * (face == BOTTOM)
    inputs: Inputs = {
        "Md [kN·m]": moment,
        "bw [m]": web.b,
        **({"bf [m]": flange, "hf [m]": float(demands.flange_depth[peak])} if flange else {}),
        "d [m]": float(steel.d[face][peak]),
        "bars": str(bars),
    }
    if not bending.is_possible[zone.at].all():
        most = float(bending.limit_moment[peak])
        yield Check(
            owner, "bending", "17.2.2", moment, most, "kN·m", inputs, place, name, TOO_SMALL
        )
        return
    at = np.flatnonzero(zone.at)
    ratios = steel.required[face][at] / steel.provided[face][at]
    # The ends of bars are set to just cover the diagram, so only a shortfall there is news.
    worst = int(
        at[ratios.argmax() if ratios.max() > 1 + 1e-9 else steel.required[face][at].argmax()]
    )
    sizes = CM2 * float(steel.required[face][worst]), CM2 * float(steel.provided[face][worst])
    details = inputs | {
        "s [m]": float(steel.s[worst]),
        "for torsion, n and mh [cm²]": CM2 * float(demands.added[worst]),
        "as compression steel [cm²]": CM2 * float(steel.compression[face][worst]),
    }
    note = f"the bars do not fit, so {TOO_SMALL}" * (sizes[0] > sizes[1] * (1 + 1e-9))
    yield Check(owner, "bending", "17.2.2", *sizes, "cm²", details, place, name, note)
    if not zone.least:
        return
    sizes = CM2 * zone.least, CM2 * bars.area
    yield Check(owner, "minimum steel", "17.3.5.2.1", *sizes, "cm²", {"bars": str(bars)}, place)
    pushed = float(bending.compression[peak])
    if pushed <= steel.provided[1 - face][peak] * (1 + 1e-9):  # or else that face has failed
        sizes = float(bending.depth_ratio[peak]), flexure.ductility_limit(web.concrete)
        details = inputs | {"As' [cm²]": CM2 * pushed}
        yield Check(owner, "ductility", "14.6.4.3", *sizes, "x/d", details, place, name)
    total = max(bars.area, float(bending.tension[peak]))
    total += max(pushed, *(z.bars.area for z in steel.zones if z.face != face and z.at[peak]), 0)
    sizes = CM2 * total, CM2 * flexure.GREATEST_RATIO * web.gross_area(zone.span)
    note = TOO_SMALL * (sizes[0] > sizes[1])
    yield Check(owner, "maximum steel", "17.3.5.2.4", *sizes, "cm²", inputs, place, name, note)
    if demands.actions.frequent.names:
        yield _crack_check(owner, steel, zone, place)


def _crack_check(owner: Owner, steel: MainSteel, zone: Zone, place: str) -> Check:
    demands, web, frequent = steel.demands, steel.web, steel.demands.actions.frequent
    moments = frequent.m[demands.own][zone.at] * (1 if zone.face == BOTTOM else -1)
    moment, name = max(float(moments.max()), 0), frequent.names[int(moments.max(0).argmax())]
    flange = zone.span.flange * (zone.face == BOTTOM)
    found = web.cracking(as_table([zone.bars]), moment, flange, zone.span.flange_depth)
    width, stress, share = (float(each[0]) for each in found)
    inputs: Inputs = {"M [kN·m]": moment, "σs [MPa]": stress, "ρr": share, "bars": str(zone.bars)}
    sizes = 1000 * width, 1000 * service.crack_limit(web.exposure)
    return Check(owner, "crack width", "17.3.3.2", *sizes, "mm", inputs, place, name)


def shear_checks(owner: Owner, links: Stirrups, span: Span) -> Iterator[Check]:
    demands, web = links.demands, links.demands.web
    at, names = np.flatnonzero(span.clear(demands.s)), demands.actions.names
    clause = "17.4.2.2" if web.shear_model == 1 else "17.4.2.3"

    def worst(values: Floats) -> tuple[tuple[int, int], Inputs, str]:
        row, column = divmod(int(values[at].argmax()), values.shape[1])
        where = int(at[row]), column
        inputs: Inputs = {
            "s [m]": float(demands.s[where[0]]),
            "VSd [kN]": float(demands.v[where]),
            "TSd [kN·m]": float(demands.t[where]),
            "bw [m]": web.b,
            "d [m]": float(links.d[where]),
            "θ [°]": web.angle,
        }
        return where, inputs, names[column]

    where, inputs, name = worst(demands.v / links.struts)
    sizes = float(demands.v[where]), float(links.struts[where])
    note = TOO_SMALL * (sizes[0] > sizes[1])
    yield Check(owner, "shear strut", clause, *sizes, "kN", inputs, span.place, name, note)
    if max(demands.t[at].max(), demands.vh[at].max()) > 1e-3:
        where, inputs, name = worst(links.crushing)
        inputs |= {"VRd2 [kN]": float(links.struts[where]), "TRd2 [kN·m]": demands.torsion_capacity}
        inputs |= {"he [m]": web.tube.wall, "sideways shear [kN]": float(demands.vh[where])}
        ratio = float(links.crushing[where])
        note = (TOO_SMALL + _COMPATIBILITY) * (ratio > 1)
        rule = "shear and torsion strut"
        yield Check(owner, rule, "17.7.2", ratio, 1.0, "", inputs, span.place, name, note)
    if links.crushing[at].max() > 1:
        return
    # Each stretch is spaced to just cover its need, so only a shortfall is news away from the peak.
    ratios = links.needs / np.maximum(links.provided, 1e-12)[:, None]
    where, inputs, name = worst(ratios if ratios[at].max() > 1 + 1e-9 else links.needs)
    inputs |= {
        "Vc [kN]": float(links.share[where]),
        "for torsion, each leg [cm²/m]": CM2 * float(links.for_torsion[where]),
    }
    sizes = CM2 * max(float(links.needs[where]), links.least), CM2 * float(links.provided[where[0]])
    note = TOO_SMALL * (sizes[0] > sizes[1])
    yield Check(owner, "stirrups", clause, *sizes, "cm²/m", inputs, span.place, name, note)
    sizes = CM2 * links.least, CM2 * float(links.provided[at].min())
    yield Check(
        owner, "minimum stirrups", "17.4.1.1.1", *sizes, "cm²/m", {"bw [m]": web.b}, span.place
    )
    pairs = [
        (100 * each.spacing, 100 * float(links.widest[each.at].min()))
        for each in links.stretches
        if each.span is span and each.at.any()
    ]
    sizes = max(pairs, key=lambda pair: pair[0] / pair[1])
    yield Check(
        owner, "stirrup spacing", "18.3.3.2", *sizes, "cm", {"d [m]": inputs["d [m]"]}, span.place
    )


def out_of_range(owner: Owner, steel: MainSteel, span: Span) -> Iterator[Finding]:
    demands, web, at = steel.demands, steel.web, span.clear(steel.s)
    length = span.length * (2 if span.is_cantilever else 1)
    is_continuous = len(demands.spans) > 1 and not span.is_cantilever
    if length < (3 if is_continuous else 2) * web.h and not span.is_spliced:
        reason = (
            f"{span.place} is a deep beam or a corbel, and its steel is only that of a slender one"
        )
        yield NotChecked(owner, "strut and tie", reason)
    push = float(-demands.n[at].min())
    if push > _LIKE_A_COLUMN * KPA * web.concrete.fcd * web.b * web.h:
        reason = f"{span.place} carries {push:.0f} kN, over 0.1 Ac fcd: check it as a column"
        yield NotChecked(owner, "axial compression", reason)
    sideways = float(demands.mh[at].max())
    most = flexure.limit_moment(web.h, web.b - web.corner, web.concrete)
    if sideways > _LIKE_A_COLUMN_SIDEWAYS * most:
        reason = f"{span.place} bends sideways by {sideways:.1f} kN·m: check it as a column"
        yield NotChecked(owner, "biaxial bending", reason)
