"""The names of the load patterns."""

from platefem.formats.sap2000.structure.joints import labelled
from platefem.formats.sap2000.tables.table import Tables


def pattern_index(tables: Tables) -> dict[str, int]:
    return labelled(tables["LOAD PATTERN DEFINITIONS"], "LoadPat")
