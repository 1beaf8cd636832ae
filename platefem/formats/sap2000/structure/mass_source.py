"""What the masses of a SAP2000 model come from."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from platefem.formats.sap2000.loads.directions import choice
from platefem.formats.sap2000.loads.names import pattern_index
from platefem.formats.sap2000.tables.table import Tables


class MassSource(NamedTuple):
    elements: bool = True
    added: bool = True
    patterns: Mapping[str, float] = {}


def mass_source(tables: Tables) -> MassSource:
    """The default one."""
    if len(table := tables["MASS SOURCE"]):
        names = np.array(table.text("MassSource", ""), str)
        table = table[names == names[table.flags("IsDefault").argmax()]]
        elements, added, loads = (table.flags(key).any() for key in ("Elements", "Masses", "Loads"))
    elif len(table := tables["MASSES 1 - MASS SOURCE"]):
        kinds = ("Elements", "Loads", "All", "Elements and Loads")
        kind = choice(table[np.array([0])], "MassFrom", kinds)[0]
        elements, added, loads = kind != 1, kind != 1, kind != 0
    else:
        return MassSource()
    table = table[np.array([bool(name and loads) for name in table.text("LoadPat", "")], bool)]
    table.lookup("LoadPat", pattern_index(tables), "load pattern")
    patterns: dict[str, float] = {}
    for name, factor in zip(table.text("LoadPat"), table.numbers("Multiplier"), strict=True):
        patterns[name] = patterns.get(name, 0.0) + float(factor)
    return MassSource(bool(elements), bool(added), {n: f for n, f in patterns.items() if f})
