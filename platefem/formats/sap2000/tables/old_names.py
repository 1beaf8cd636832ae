"""Tables and fields of versions 8 to 11, under today's names."""

import re
from collections.abc import Mapping
from dataclasses import replace

from platefem.formats.sap2000.tables.table import Table

_MATERIALS = "MATERIAL PROPERTIES 01 - GENERAL"
_MECHANICAL = "MATERIAL PROPERTIES 02 - BASIC MECHANICAL PROPERTIES"
_MASSES = {"u1": "mass1", "u2": "mass2", "u3": "mass3", "r1": "mmi1", "r2": "mmi2", "r3": "mmi3"}


def modern(table: Table) -> list[Table]:
    name = re.sub(r"^((?:MATERIAL|FRAME SECTION) PROPERTIES) (\d) ", r"\1 0\2 ", table.name)
    # Load patterns were called load cases, and load cases analysis cases.
    if name == "LOAD CASE DEFINITIONS" and "LoadCase" in table and "Case" not in table:
        name = "LOAD PATTERN DEFINITIONS"
    elif name == "ANALYSIS CASE DEFINITIONS":
        name = "LOAD CASE DEFINITIONS"
    table = replace(table, name=name)
    if re.match(r"LOAD PATTERN|AUTO (SEISMIC|WIND|WAVE)|MASSES|\w+ LOADS - |FRAME FIRE", name):
        table = _renamed(table, {"loadcase": "loadpat"})
    elif name.startswith("CASE - ") and "LoadType" in table:
        kinds = table.text("LoadType", "")
        kinds = ["Load pattern" if kind.lower() == "load case" else kind for kind in kinds]
        table = replace(table, columns={**table.columns, "loadtype": kinds})
    elif name == "JOINT ADDED MASS ASSIGNMENTS":
        table = _renamed(table, _MASSES)
    elif name == _MATERIALS and "E" in table:
        return _split_materials(table)
    return [table]


def _renamed(table: Table, names: Mapping[str, str]) -> Table:
    names = {old: new for old, new in names.items() if new not in table}
    return replace(
        table,
        columns={names.get(key, key): values for key, values in table.columns.items()},
        factors={names.get(key, key): factor for key, factor in table.factors.items()},
    )


def _split_materials(table: Table) -> list[Table]:
    """One table held E, U and A, and its Type was the symmetry."""
    for row, symmetry in enumerate(table.words("Type", "isotropic")):
        if symmetry != "isotropic":
            raise table.error(row, f"{symmetry} materials need a file of version 11 or later")
    moduli = replace(table, factors={"e": 1.0}).numbers("E").tolist()
    shear = []
    for row, (modulus, ratio) in enumerate(zip(moduli, table.numbers("U").tolist(), strict=True)):
        if ratio <= -1:
            raise table.error(row, "U must be more than -1")
        shear.append(repr(modulus / (2 + 2 * ratio)))
    table = _renamed(table, {"type": "symtype", "e": "e1", "u": "u12", "a": "a1"})
    factors = {"g12": table.factors["e1"]} if "e1" in table.factors else {}
    columns = {**table.columns, "g12": shear}
    return [
        table,
        Table(_MECHANICAL, columns, table.lines, table.units, {**table.factors, **factors}),
    ]
