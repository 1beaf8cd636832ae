"""The bars of one layer in one place, and the checks that go with them."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from platefem.codes.nbr6118.flexure import clear_gaps, ductility_limit
from platefem.codes.nbr6118.slabs import DISTRIBUTION, largest_bar, least_thickness
from platefem.design.checks import Check
from platefem.design.slabs.records import CM2, LayerDesign
from platefem.design.slabs.section import SolidSection
from platefem.design.slabs.steel import LAYERS
from platefem.meshing.mesh import Owner

SHEAR = "slab shear without stirrups"
_AGGREGATE = 0.019


class Need(NamedTuple):
    """The worst that a place asks of a layer."""

    area: float  # m²/m
    moment: float
    combination: str
    usage: float  # of the moment at the limit of ductility
    usage_by: str
    usage_at: tuple[float, ...] = ()  # x and y
    axial: float = 0.0  # kN/m


class Sized(NamedTuple):
    design: LayerDesign
    section: SolidSection
    need: Need

    @property
    def area(self) -> float:
        """Provided, in m²/m."""
        return (self.design.as_provided or 0) / CM2

    @property
    def main(self) -> float:
        """The steel that distribution bars across it go by, in m²/m."""
        return max(self.design.as_required or 0, self.design.as_minimum) / CM2


def size_layer(
    member: Owner,
    place: str,
    section: SolidSection,
    layer: int,
    kind: str,
    need: Need,
    main: float = 0.0,
    strip: float | None = None,
    at_least: float = 0.0,
) -> Sized:
    least = max(section.minimum(layer, kind, main), at_least)
    # Bars that strength decides are main bars, whatever their direction.
    spaced_as = "one-way" if kind == DISTRIBUTION and need.area > least else kind
    bars = section.bars(layer, max(need.area, least), spaced_as) if need.usage <= 1 else None
    design = LayerDesign(
        member,
        place,
        LAYERS[layer],
        kind,
        need.moment,
        need.combination,
        float(section.depths[layer]),
        CM2 * need.area if bars else None,
        CM2 * least,
        CM2 * bars.area if bars else None,
        bars.diameter if bars else None,
        bars.spacing if bars else None,
        strip,
        need.axial,
    )
    return Sized(design, section, need)


def bottom_kinds(one_way: int | None, is_cantilever: bool) -> tuple[str, str]:
    """The rows of table 19.1 for the x and y bars. `one_way` is the axis that carries the load."""
    if is_cantilever:
        return DISTRIBUTION, DISTRIBUTION
    if one_way is None:
        return "two-way", "two-way"
    return (DISTRIBUTION, "one-way") if one_way else ("one-way", DISTRIBUTION)


def size_bottom(
    member: Owner,
    place: str,
    section: SolidSection,
    kinds: tuple[str, str],
    needs: list[Need],
    strip: float | None = None,
    at_least: Sequence[float] = (0.0, 0.0),
) -> list[Sized]:
    mains = [max(needs[i].area, section.minimum(i, kinds[i]), at_least[i]) for i in (1, 0)]
    return [
        size_layer(member, place, section, i, kinds[i], needs[i], mains[i], strip, at_least[i])
        for i in (0, 1)
    ]


def thickness_check(
    member: Owner, place: str, section: SolidSection, kind: str, factor: float
) -> Check:
    least = least_thickness(kind, section.concrete.edition)
    note = f"its forces are multiplied by γn = {factor:.3g}" * (factor > 1)
    row = ("least thickness", "13.2.4.1", least, section.h, "m", {"kind of slab": kind}, place)
    return Check(member, *row, note=note)


def layer_checks(layers: Iterable[Sized], peaks: Iterable[Sized] = ()) -> list[Check]:
    """The governing layer of each place; for the rules on bars, of each slab.

    `peaks` get no bars of their own, and are checked for ductility alone.
    """
    worst: dict[tuple[Owner, str, str], Check] = {}
    every = [check for sized in layers for check in _checks(sized)]
    for check in (*every, *(next(_checks(sized)) for sized in peaks)):
        key = check.member, check.rule, "" if check.unit == "mm" else check.place
        if key not in worst or check.utilisation > worst[key].utilisation:
            worst[key] = check
    return list(worst.values())


def _checks(sized: Sized) -> Iterator[Check]:
    design, section, need = sized
    member, place = design.member, design.place
    shared: dict[str, float | str] = {"layer": design.layer, "h [m]": section.h}
    inputs = shared | {"d [m]": design.depth, "fck [MPa]": section.concrete.fck}
    inputs |= {"strip [m]": design.strip} if design.strip else {}
    at = dict(zip(("x [m]", "y [m]"), need.usage_at, strict=False))
    limit = float(section.limits[LAYERS.index(design.layer)])
    yield Check(
        member,
        "slab bending within the ductility limit",
        "14.6.4.3",
        need.usage * limit,
        limit,
        "kN·m/m",
        inputs | at | {"greatest x/d": ductility_limit(section.concrete)},
        place,
        need.usage_by,
        "" if design.diameter else "the section cannot be designed: make the slab thicker",
    )
    if not (design.diameter and design.spacing and design.as_provided):
        return
    size, spacing = 1000 * design.diameter, 1000 * design.spacing
    is_least = design.as_minimum > (design.as_required or 0)
    yield Check(
        member,
        "slab minimum steel" if is_least else "slab bending steel",
        "19.3.3.2" if is_least else "17.2.2",
        CM2 * sized.main,
        design.as_provided,
        "cm²/m",
        inputs
        | {"Md [kN·m/m]": design.moment, "Nd [kN/m]": design.axial}
        | {"fyd [MPa]": section.fyd, "kind": design.kind},
        place,
        "" if is_least else design.combination,
        f"{size:g} mm at {spacing / 10:.3g} cm",
    )
    largest = 1000 * largest_bar(section.h)
    yield Check(member, "slab bar diameter", "20.1", size, largest, "mm", shared, place)
    closest = size + 1000 * clear_gaps(design.diameter, _AGGREGATE)[0]
    inputs = shared | {"bar [mm]": size, "aggregate [mm]": 1000 * _AGGREGATE}
    yield Check(member, "slab bar spacing", "18.3.2.2", closest, spacing, "mm", inputs, place)
