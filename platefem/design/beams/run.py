"""Design every beam, span by span and over its supports."""

from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np

from platefem.classical.hand.beams.supports import holds_at
from platefem.codes.nbr6118 import flexure, service
from platefem.codes.nbr6118.materials import diameter_range, stirrup_diameters
from platefem.design.bars import BarGroup
from platefem.design.basis.forces import Basis
from platefem.design.beams.bars import MainSteel, Zone
from platefem.design.beams.checks import TOO_SMALL, out_of_range, peak_of, shear_checks, zone_checks
from platefem.design.beams.deflection import live_sag, long_term_sag
from platefem.design.beams.demands import BOTTOM, FACES, TOP, Demands
from platefem.design.beams.forces import Actions, beam_actions
from platefem.design.beams.lateral import lateral_findings
from platefem.design.beams.schedule import CM2, Detailing
from platefem.design.beams.section import Web
from platefem.design.beams.spans import Setting, Span
from platefem.design.beams.stirrups import Stirrups
from platefem.design.checks import Check, Finding, NotChecked
from platefem.errors import ModelError
from platefem.meshing.mesh import Owner
from platefem.model import Beam
from platefem.model.storeys import column_pieces

_WHOLE = "beam design"


@dataclass(frozen=True)
class BeamSection:
    """The steel at one face of a span or over a support. kN·m, m and cm²."""

    place: str
    face: str
    s: float  # where the moment peaks
    moment: float
    flange: float  # the width in compression
    d: float
    depth_ratio: float  # x/d
    required: float  # with the least steel, and that for torsion and axial force
    compression: float  # what this moment needs at the other face
    provided: float
    bars: str


@dataclass(frozen=True)
class BeamSpanDesign:
    """kN, kN·m and m; `stirrups_required` in cm²/m."""

    place: str
    start: float
    end: float
    left: str
    right: str
    shear: float
    torsion: float
    stirrups_required: float
    stirrups: str
    side_bars: str
    deflection: float | None  # long-term


@dataclass(frozen=True)
class SteelDiagram:
    """Along one run of spans, in cm² and cm²/m. What is required includes the tension shift."""

    s: tuple[float, ...]
    bottom_required: tuple[float, ...]
    bottom_provided: tuple[float, ...]
    top_required: tuple[float, ...]
    top_provided: tuple[float, ...]
    stirrups_required: tuple[float, ...]
    stirrups_provided: tuple[float, ...]
    # face, first and last station, and a label
    pieces: tuple[tuple[str, float, float, str], ...]


@dataclass(frozen=True)
class BeamDesign:
    """One that is not `is_designed` has a failed strength check, and no bars in the schedule."""

    name: str
    level: str
    b: float
    h: float
    is_designed: bool
    sections: tuple[BeamSection, ...]
    spans: tuple[BeamSpanDesign, ...]
    diagrams: tuple[SteelDiagram, ...] = field(repr=False)


@dataclass(frozen=True)
class BeamDesigns:
    beams: tuple[BeamDesign, ...]
    findings: tuple[Finding, ...]
    bars: tuple[BarGroup, ...]


def design_beams(basis: Basis) -> BeamDesigns:
    model, pieces = basis.model, list(column_pieces(basis.model))
    if model.design.shear_model in ("I", 1) and model.design.strut_angle not in (None, 45):
        raise ModelError('[design] strut_angle: model I has struts at 45°; use shear_model = "II"')
    thinnest, thickest = diameter_range(grade := model.design.steel)
    if model.beams and (bar := model.design.beam_bar) and not thinnest <= round(bar, 6) <= thickest:
        raise ModelError(
            f"[design] beam_bar: {grade} is made from {1000 * thinnest:g} to {1000 * thickest:g} "
            f"mm, and not in {1000 * bar:g} mm"
        )
    holds = {level: holds_at(model, level, pieces) for level in model.levels}
    plans = {
        level: (
            tuple((hold.kind, hold.name, hold.shape.wkb) for hold in holds[level]),
            tuple(beam.name for beam in model.beams_at(level)),
            tuple(slab.name for slab in model.slabs_at(level)),
        )
        for level in model.levels
    }
    settings = {
        plan: {beam.name: Setting(model, beam, at, holds[at]) for beam in model.beams_at(at)}
        for plan, at in {plan: level for level, plan in plans.items()}.items()
    }
    designs = []
    for beam, level, actions in beam_actions(basis):
        owner, floor = Owner("beam", beam.name, level), settings[plans[level]]
        designs.append(_design(basis, owner, floor[beam.name], actions))
        if basis.concrete(beam.material):
            designs.append(BeamDesigns((), tuple(lateral_findings(owner, floor)), ()))
    return BeamDesigns(
        tuple(beam for each in designs for beam in each.beams),
        tuple(finding for each in designs for finding in each.findings),
        tuple(bars for each in designs for bars in each.bars),
    )


def _design(basis: Basis, owner: Owner, setting: Setting, actions: Actions | str) -> BeamDesigns:
    beam = setting.beam

    def left_out(reason: str) -> BeamDesigns:
        return BeamDesigns((), (NotChecked(owner, _WHOLE, reason),), ())

    if not (webs := _webs(basis, beam)):
        return left_out(f'material "{beam.material}" has no fck within the range of the code')
    if isinstance(actions, str):
        return left_out(actions)
    if not (runs := setting.runs(actions)):
        return left_out("it has no span: a wall or a support carries its whole length")
    faces = [face for run in runs for span in run for face in (span.left.end, span.right.start)]
    actions = actions.with_stations(faces)
    sizes = 100 * flexure.LEAST_BEAM_WIDTH, 100 * beam.b
    findings: list[Finding] = [Check(owner, "least width", "13.2.2", *sizes, "cm")]
    if not (fitting := [web for web in webs if web.options]):
        return BeamDesigns((), (*findings, _no_room(owner, webs[0])), ())
    bars: list[BarGroup] = []
    sections: list[BeamSection] = []
    spans, diagrams = [], []
    for run in runs:
        steel, links = _reinforce(fitting, run, actions)
        detailing = Detailing(owner, setting, steel, links)
        for zone in steel.zones:
            findings += zone_checks(owner, steel, zone)
        for span in run:
            sag, *live = _deflections(basis, owner, setting, steel, span)
            findings += [*shear_checks(owner, links, span), sag, *live]
            findings += out_of_range(owner, steel, span)
            spans.append(_span_record(links, span, detailing.sides.get(span, ""), sag))
        findings += detailing.findings
        bars += detailing.bars
        sections += [_section_record(steel, zone) for zone in steel.zones]
        diagrams.append(_diagram(steel, links))
    is_designed = not any(isinstance(f, Check) and TOO_SMALL in f.note for f in findings)
    if not is_designed:
        findings = [f for f in findings if _needs_no_bars(f)]
        reason = "the section is too small, so the beam has no bars to check or to list"
        findings.append(NotChecked(owner, "service and bar schedule", reason))
        bars, sections, spans, diagrams = [], [], [], []
    sections.sort(key=lambda section: section.s)
    records = tuple(sections), tuple(spans), tuple(diagrams)
    design = BeamDesign(beam.name, owner.level, beam.b, beam.h, is_designed, *records)
    return BeamDesigns((design,), tuple(findings), tuple(bars))


def _needs_no_bars(finding: Finding) -> bool:
    if not isinstance(finding, Check):
        return True
    return TOO_SMALL in finding.note or finding.rule in ("least width", "shear strut")


def _webs(basis: Basis, beam: Beam) -> list[Web]:
    """The section with each size of stirrup that it may have, the thinnest first."""
    concrete, design = basis.concrete(beam.material), basis.model.design
    if concrete is None:
        return []
    is_second = design.shear_model in ("II", 2) or design.strut_angle not in (None, 45)
    rule = (2, design.strut_angle or 30.0) if is_second else (1, 45.0)
    sizes = stirrup_diameters(design.steel)
    stiffness = basis.model.modulus(beam.material) / flexure.KPA, beam.modifiers.factors[4]
    cover = basis.cover(False, beam)
    materials = design.aggregate, concrete, design.steel, basis.exposure
    return [
        Web(beam.b, beam.h, cover, size, *materials, *rule, design.beam_bar, *stiffness)
        for size in sizes
        if size <= beam.b / 10 or size == sizes[0]
    ]


def _no_room(owner: Owner, web: Web) -> Check:
    size = web.bar or 0.008
    across, upward = flexure.clear_gaps(size, web.aggregate)
    solid = 2 * (web.cover + web.stirrup + size)
    pairs = (solid + across, web.b), (solid + upward, web.h), (size, web.cover + web.stirrup)
    needed, room = max(pairs, key=lambda pair: pair[0] / pair[1])
    inputs = {"cover [cm]": 100 * web.cover, "φ [mm]": 1000 * size}
    sizes = 100 * needed, 100 * room
    return Check(owner, "room for the bars", "18.3.2.2", *sizes, "cm", inputs, note=TOO_SMALL)


def _reinforce(webs: list[Web], run: list[Span], actions: Actions) -> tuple[MainSteel, Stirrups]:
    """With the thinnest stirrups that are not crowded; their size moves the main bars."""
    for web in webs:
        demands = Demands(web, run, actions)
        deepest = np.full(len(demands.s), web.h - web.table[3].min())
        if web is not webs[-1] and Stirrups(demands, [deepest, deepest]).is_crowded:
            continue
        steel = MainSteel(demands)
        links = Stirrups(demands, steel.d, steel.tie_spacing())
        if not links.is_crowded:
            break
    return steel, links


def _deflections(
    basis: Basis, owner: Owner, setting: Setting, steel: MainSteel, span: Span
) -> list[Finding]:
    """The total, then that of the live load if there is any."""
    rule = "beam deflection"
    if not steel.demands.actions.lasting.names:
        return [NotChecked(owner, rule, "there is no quasi-permanent combination")]
    if span.is_spliced or not (span.left.carries or span.right.carries):
        reason = f"{span.place} does not run from a support; draw a whole span as one beam"
        return [NotChecked(owner, rule, reason)]
    if not setting.is_straight(span):
        reason = f"{span.place} is curved or bent, so its deflection depends on cracking in torsion"
        return [NotChecked(owner, rule, reason)]
    model, beam = basis.model, setting.beam
    is_tee = {"fem": beam.align == "top", "grillage": model.grillage.has_flange(beam)}
    flange = span.elastic_flange * is_tee.get(basis.method, False)
    inertia = float(service.gross_section(beam.b, beam.h, flange, span.flange_depth).inertia)
    analysed = model.modulus(beam.material) * inertia * beam.modifiers.factors[4]
    sags = {rule: long_term_sag(steel, span, analysed, model.design.loaded_at)}
    if basis.live_cases and basis.families["rare"]:
        sags["beam live-load deflection"] = live_sag(steel, span, analysed)
    clause = "13.3, 17.3.2.1"
    return [
        Check(owner, name, clause, 1000 * total, 1000 * limit, "mm", inputs, span.place, by, note)
        for name, (total, limit, by, inputs, note) in sags.items()
    ]


def _section_record(steel: MainSteel, zone: Zone) -> BeamSection:
    face, peak, demands = zone.face, peak_of(steel, zone), steel.demands
    bending = steel.bending[face]
    return BeamSection(
        zone.place,
        FACES[face],
        round(float(steel.s[peak]), 4),
        float(demands.moments[face][peak]) * (1 if face == BOTTOM else -1) + 0.0,
        max(float(demands.flange[peak]) * (face == BOTTOM), steel.web.b),
        float(steel.d[face][peak]),
        float(bending.depth_ratio[peak]),
        CM2 * max(float(steel.required[face][zone.at].max()), zone.least),
        CM2 * float(bending.compression[peak]),
        CM2 * zone.bars.area,
        str(zone.bars),
    )


def _stirrup_labels(links: Stirrups) -> Iterator[tuple[Span, float, float, str]]:
    for each in links.stretches:
        legs = f" ({each.legs} legs)" * (each.legs > 2)
        size = 1000 * links.demands.web.stirrup
        yield each.span, each.start, each.end, f"φ{size:g} at {100 * each.spacing:.0f}{legs}"


def _span_record(links: Stirrups, span: Span, sides: str, sag: Finding) -> BeamSpanDesign:
    demands, at = links.demands, span.clear(links.demands.s)
    return BeamSpanDesign(
        span.place,
        span.left.s,
        span.right.s,
        span.left.name,
        span.right.name,
        float(demands.v[at].max()),
        float(demands.t[at].max()),
        CM2 * float(links.required[at].max()),
        ", ".join(label for own, *_, label in _stirrup_labels(links) if own is span),
        sides,
        sag.demand / 1000 if isinstance(sag, Check) else None,
    )


def _diagram(steel: MainSteel, links: Stirrups) -> SteelDiagram:
    curves = [each[face] for face in (BOTTOM, TOP) for each in (steel.required, steel.provided)]
    rows = [steel.s, *(CM2 * curve for curve in (*curves, links.required, links.provided))]
    s, a, b, c, d, e, f = (tuple(row.round(4).tolist()) for row in rows)
    pieces = [
        (FACES[p.zone.face], p.start, p.end, f"{p.number} φ{1000 * p.zone.bars.diameter:g}")
        for p in steel.pieces
    ]
    pieces += [("stirrups", start, end, label) for _, start, end, label in _stirrup_labels(links)]
    return SteelDiagram(s, a, b, c, d, e, f, tuple(pieces))
