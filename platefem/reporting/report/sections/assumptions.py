"""What the calculation takes for granted, and how to read its signs."""

from collections.abc import Iterable, Iterator

from platefem.design.basis.forces import listed
from platefem.reporting.report.blocks import Blocks, Bullets, Heading, Table, Words
from platefem.reporting.report.subject import Subject

_THEORIES = {
    "thick": "Plates follow Reissner-Mindlin theory, with shear deformation.",
    "thin": "Plates follow Kirchhoff theory, without shear deformation.",
}
_EVERYWHERE = (
    ("ux, uy, uz", "mm", "Displacements along the global axes. z is up, so a sag is negative."),
    ("fx, fy, fz", "kN", "Global forces. A reaction is what the support exerts on the structure."),
    ("mx, my, mz", "kN·m", "Global moments, by the right-hand rule."),
)
_ON_SURFACES = (
    (
        "mxx, myy",
        "kN·m/m",
        "Moments that stress the bars along x and along y; sagging is positive.",
    ),
    ("mxy", "kN·m/m", "Twisting moment, D (1 − ν) ∂²uz/∂x∂y."),
    ("vx, vy", "kN/m", "Shears: vx = ∂mxx/∂x + ∂mxy/∂y."),
    ("nxx, nyy, nxy", "kN/m", "Forces in the plane; tension is positive."),
)
_ON_BARS = (
    ("n", "kN", "Axial force; tension is positive."),
    ("m, v", "kN·m, kN", "Bending moment, positive when sagging, and shear v = dm/ds."),
    ("mh, vh", "kN·m, kN", "The same sideways; positive stretches the local −y side."),
    ("t", "kN·m", "Torsion."),
)
_TEE = ("m_tee", "kN·m", "Moment of the whole T section; n and m are those of the rectangle alone.")


def assumptions(subject: Subject, of_source: Iterable[str]) -> Blocks:
    yield Bullets([*_of_any_source(subject), *of_source])
    yield Heading("Sign conventions")
    model = subject.results.model
    kinds = {member.kind for member in subject.results.fields.members}
    rows = [
        *_EVERYWHERE,
        *_ON_SURFACES * bool(kinds & {"slab", "wall", "shell"}),
        *_ON_BARS * bool(kinds & {"beam", "column", "frame"}),
        *[_TEE] * any(beam.align == "top" for beam in (model.beams if model else ())),
    ]
    note = (
        "On a wall or shell the axes are local: x is horizontal, y climbs, and a positive "
        "moment stretches the face opposite the normal."
    )
    yield Table(
        "Symbols and signs",
        ("Symbol", "Unit", "Meaning"),
        [(symbol, unit, Words(meaning)) for symbol, unit, meaning in rows],
        note=note * bool(model and kinds & {"wall", "shell"}),
    )


def of_model(subject: Subject) -> Blocks:
    return assumptions(subject, _of_members(subject))


def _of_any_source(subject: Subject) -> Iterator[str]:
    yield (
        "Materials are linear and elastic. Sections are uncracked, but for "
        "the factors in the tables of members."
    )
    yield (
        "Displacements are immediate, under each result's factored "
        "loads, without creep or shrinkage."
    )
    if not subject.source.p_delta:
        yield "The analysis is of first order."
    elif subject.combinations:
        yield "Combinations include second-order effects (P-Delta); cases alone do not."
    else:
        yield "Cases include second-order effects (P-Delta)."


def _of_members(subject: Subject) -> Iterator[str]:
    model, results = subject.model, subject.results
    settings = model.analysis
    if subject.sway_factors:
        yield (
            "As in the design, the ultimate results have their horizontal cases times 0.95 γz. "
            "The tables of stability, convergence and comparison leave that factor out."
        )
    if results.method != "fem":
        yield "Slabs are replaced by a grillage of bars."
    elif len(results.mesh.cells):
        yield _THEORIES[settings.plate_theory]
        if settings.element:
            yield f'The plate element is "{settings.element}".'
        yield (
            "Moments are smoothed between cells, but never across a "
            "beam, a wall or a change of section."
        )
    if any(slab.section for slab in model.slabs):
        yield "Ribbed and voided slabs act as uniform plates of equivalent stiffness."
    if model.beams or model.columns or model.frames:
        yield "Bars follow Timoshenko theory, with Saint-Venant torsion."
    if model.beams and results.method == "fem":
        yield (
            "A beam's axis lies in the slab's mid-plane, unless it is "
            "flush with the top of the slab."
        )
    if model.columns and model.slabs and results.method == "fem":
        yield (
            "Unless its row says otherwise, a column has a rigid head where it meets "
            "no beam, and joins at a point elsewhere."
        )
    if settings.diaphragms is True:
        yield "Every floor is a rigid diaphragm."
    elif settings.diaphragms:
        yield f"These floors are rigid diaphragms: {listed(settings.diaphragms, 99)}."
    if len(model.floors) > 1:
        yield "All storeys are loaded at once; the sequence of construction is not modelled."
    if any(case.self_weight for case in model.cases.values()):
        yield "Self-weight is that of each member's full section, so overlaps count twice."
    if any(material.E is None for material in model.materials.values()):
        yield f"Where only fck is given, E is the secant modulus of {model.design.code}."
