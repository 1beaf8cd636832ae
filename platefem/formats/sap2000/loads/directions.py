"""The directions in which loads act."""

import numpy as np

from platefem.arrays import Flags, Floats, Ints
from platefem.formats.sap2000.structure.joints import system_of
from platefem.formats.sap2000.tables.table import Table, Tables


def load_axes(tables: Tables, table: Table, local: Floats) -> Floats:
    """The axes that each row's CoordSys names, given the `local` ones of its object."""
    named = np.array(table.text("CoordSys", ""), str) != ""
    axes = np.tile(np.eye(3), (len(table), 1, 1))
    axes[named] = system_of(tables, table[named], local[named])[1]
    return axes


def load_directions(tables: Tables, table: Table, local: Floats) -> tuple[Floats, Flags]:
    """The unit vector of each row's Dir, and whether the load is per projected length or area."""
    axes = load_axes(tables, table, local)
    directions, projected = np.zeros((len(table), 3)), np.zeros(len(table), bool)
    for row, text in enumerate(table.text("Dir")):
        word, _, rest = text.lower().partition(" ")
        projected[row] = rest in ("proj", "projected")
        if word not in (*"123xyz", "gravity", "grav") or (rest and not projected[row]):
            raise table.error(row, f'Dir: expected 1, 2, 3, X, Y, Z or Gravity, got "{text}"')
        if word.isdigit():
            directions[row] = local[row, int(word) - 1]
        else:
            directions[row] = axes[row, "xyz".index(word)] if len(word) == 1 else (0, 0, -1)
    return directions, projected


def gravity_multipliers(tables: Tables, table: Table, local: Floats) -> Floats:
    factors = np.column_stack([table.numbers(f"Multiplier{axis}", 0) for axis in "XYZ"])
    return np.asarray(np.einsum("ri,rij->rj", factors, load_axes(tables, table, local)))


def choice(table: Table, key: str, words: tuple[str, ...], default: str | None = None) -> Ints:
    """Which of `words` each row has."""
    known = {word.lower().replace(" ", ""): index for index, word in enumerate(words)}
    texts = table.text(key, default)
    found = [known.get(text.lower().replace(" ", "").replace("-", ""), -1) for text in texts]
    if -1 in found:
        row = found.index(-1)
        raise table.error(row, f'{key}: expected {" or ".join(words)}, got "{texts[row]}"')
    return np.array(found, np.int64)
