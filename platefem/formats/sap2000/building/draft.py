"""A model in the making: members placed by elevation, before levels and names are settled."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from platefem.arrays import Floats, Ints
from platefem.model.combinations import unused_name

NEAR = 0.002  # m


@dataclass(eq=False)
class Draft:
    """One member, with the bars or cells of the file's mesh that it stands for."""

    noun: str
    section: str
    label: str  # of its first frame or area
    keys: dict[str, Any]  # those of its table in a model file
    items: Ints
    elevations: tuple[float, ...] = ()  # of the levels that it needs
    nodes: Ints = field(default_factory=lambda: np.zeros(0, np.int64))  # a bar's, in order
    name: str = ""


class Levels:
    def __init__(self, elevations: list[float]) -> None:
        ordered = np.unique(np.round(elevations, 6)) + 0.0
        self.heights: Floats = ordered[np.diff(ordered, prepend=-np.inf) > NEAR]
        self.table = {f"{z:+.2f}": z for z in self.heights.tolist()}

    def at(self, elevation: float) -> str:
        return list(self.table)[int(abs(self.heights - elevation).argmin())]


def name_members(drafts: list[Draft]) -> None:
    """After the section, and the first frame or area where several members share the section.

    Slabs or beams that repeat on several levels get one name, and so become one member.
    """
    first: dict[str, Draft] = {}
    twins = [
        first.setdefault(repr((own.noun, own.section, own.keys, _place(own))), own)
        for own in drafts
    ]
    shared, taken = Counter(own.section for own in first.values()), set[str]()
    for own in first.values():
        wanted = own.section if shared[own.section] == 1 else f"{own.section} {own.label}"
        own.name = unused_name(wanted, taken)
        taken.add(own.name)
    for own, twin in zip(drafts, twins, strict=True):
        own.name = twin.name


def _place(draft: Draft) -> int | None:
    return None if draft.noun in ("slab", "beam") else id(draft)
