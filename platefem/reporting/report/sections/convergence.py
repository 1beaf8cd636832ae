"""The study on finer and finer meshes."""

from collections import Counter
from functools import partial

from platefem.convergence.study.run import Study
from platefem.formats.results.studies import key_parts
from platefem.reporting.plots.studies.convergence import plot_convergence
from platefem.reporting.report.blocks import (
    Blocks,
    Head,
    Named,
    Paragraph,
    Picture,
    Row,
    Table,
    Words,
)
from platefem.reporting.report.sections.forces import shown_unit
from platefem.reporting.report.subject import Subject
from platefem.reporting.terminal.study import notable

_PLOTS, _PLOTS_OF_ALL, _MOST_UNMET = 2, 12, 12


def convergence(subject: Subject) -> Blocks:
    if (study := subject.study) is None:
        return
    yield Paragraph(
        "The model is solved on finer and finer meshes, and each value is extrapolated to its "
        "limit. The bound is on the distance from that limit to the exact value."
    )
    meshes = [(i, float(r.mesh.size), int(r.unknowns)) for i, r in enumerate(study.meshes, 1)]
    yield Table("Meshes", ("Mesh", Head("Mesh size", "m", -4), "Unknowns"), meshes)
    counts = Counter(own.verdict for own in study.values())
    tally = [(Words(verdict), count) for verdict, count in counts.most_common()]
    note = f"At a tolerance of {100 * study.tolerance:g} %."
    yield Table("Verdicts", ("Verdict", "Count"), tally, note=note)

    keys = notable(study, named=bool(subject.request.results))
    unmet = study.unmet if subject.request.tolerance else []
    worst = sorted(unmet, key=lambda key: -(study[key].error or 0) / (study[key].scale or 1))
    wanted = {*keys, *worst[:_MOST_UNMET], *(other for key in keys for other in study[key].instead)}
    names = ("Result", "Item", "Quantity", "Unit")
    first, finest, limit = (Head(name, "", -5) for name in ("First mesh", "Finest", "Limit"))
    finite = [key for key, own in study.items() if own.limit is not None]
    yield Table(
        "Limits and bounds",
        (*names, first, finest, limit, Head("± bound", "", -2), Head("Order", "", 1), "Verdict"),
        [
            (
                *_row(subject, study, key),
                scale * own.limit,
                scale * own.error,
                own.order,
                Words(own.verdict),
            )
            for key in finite
            for own in [study[key]]
            for scale in [shown_unit(own.unit)[1]]
            if own.limit is not None and own.error is not None
        ],
        [index for index, key in enumerate(finite) if key in wanted],
        frozenset(index for index, key in enumerate(finite) if key in set(worst[:_MOST_UNMET])),
    )
    singular = [key for key, own in study.items() if own.limit is None]
    cause = "it does not settle as the mesh is refined"
    yield Table(
        "Values with no limit",
        (*names, first, finest, "Cause"),
        [(*_row(subject, study, key), Words(study[key].cause or cause)) for key in singular],
        [index for index, key in enumerate(singular) if key in wanted] or range(len(singular))[:3],
        note="Do not design for these. Where there is a value to use "
        "instead, it is in the table of limits.",
    )

    def rank(key: str) -> tuple[bool, bool, float]:
        own = study[key]
        return own.limit is None, own.source == "reaction", -abs(own.values[-1]) / (own.scale or 1)

    plotted = [key for key in sorted(keys, key=rank) if study[key].limit is not None]
    for key in plotted[: _PLOTS_OF_ALL if subject.request.everything else _PLOTS]:
        yield Picture(f'Convergence of "{key}".', partial(plot_convergence, study, key))


def _row(subject: Subject, study: Study, key: str) -> Row:
    own, (result, item, field) = study[key], key_parts(study, key)
    if len(levels := subject.all_levels) == 1:
        item = item.removesuffix(f"@{levels[0]}")
    unit, scale = shown_unit(own.unit)
    quantity = Words(field.replace("_min", " min").replace("_max", " max"))
    return result, Named(item), quantity, unit, scale * own.values[0], scale * own.values[-1]
