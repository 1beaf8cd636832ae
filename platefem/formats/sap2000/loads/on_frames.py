"""Weight, distributed loads and point loads on frames."""

import numpy as np

from platefem.arrays import Flags, Floats, Ints, norm
from platefem.formats.sap2000.loads.directions import choice, gravity_multipliers, load_directions
from platefem.formats.sap2000.loads.sheet import Sheet, matches
from platefem.formats.sap2000.tables.table import Table

DISTRIBUTED, POINT = "FRAME LOADS - DISTRIBUTED", "FRAME LOADS - POINT"
_ROUNDING = 1e-3  # of a frame's length, by which a load may lie beyond its end


def fractions(table: Table, lengths: Floats, suffixes: tuple[str, ...]) -> Floats:
    """Where each row's load acts along its frame, (row, suffix)."""
    absolute = choice(table, "DistType", ("RelDist", "AbsDist"), "RelDist") == 1
    found = np.zeros((len(table), len(suffixes)))
    for index, suffix in enumerate(suffixes):
        found[~absolute, index] = table[~absolute].numbers(f"RelDist{suffix}")
        distances = table[absolute].numbers(f"AbsDist{suffix}", length=1)
        found[absolute, index] = distances / lengths[absolute]
    for row in np.flatnonzero((abs(found - 0.5) > 0.5 + _ROUNDING).any(1))[:1].tolist():
        raise table.error(row, "the load lies beyond an end of its frame")
    return found.clip(0, 1)


def add_frame_weights(sheet: Sheet) -> None:
    table, column = sheet.rows("FRAME LOADS - GRAVITY")
    frames, pieces = sheet.meshed.frames, sheet.pieces
    frame = table.lookup("Frame", frames.index, "frame")
    factors = np.zeros((len(frames.index), len(sheet.patterns), 6))
    factors[..., 2] = -sheet.self_weight
    given = gravity_multipliers(sheet.tables, table, frames.axes[frame])
    np.add.at(factors[..., :3], (frame, column), given)
    piece, column = np.nonzero(factors[pieces.frame].any(2))
    weights = sheet.meshed.properties.bar_weight[pieces.bar[piece], None]
    loads = np.repeat((weights * factors[pieces.frame[piece], column])[:, None], 2, axis=1)
    sheet.on_pieces(piece, column, pieces.span[piece], loads)


def add_distributed_loads(sheet: Sheet) -> None:
    table, column = sheet.rows(DISTRIBUTED)
    frame, is_moment, directions = _actions(sheet, table)
    lengths = sheet.meshed.frames.lengths[frame]
    span = fractions(table, lengths, ("A", "B")) * lengths[:, None]
    sizes = np.column_stack(
        [_sizes(table, is_moment, f"FOverL{end}", f"MOverL{end}", -1) for end in "AB"]
    )
    backward = span[:, 0] > span[:, 1]
    span[backward], sizes[backward] = span[backward, ::-1], sizes[backward, ::-1]
    sheet.on_frames(frame, column, span, sizes[..., None] * directions[:, None])


def add_point_loads(sheet: Sheet) -> None:
    table, column = sheet.rows(POINT)
    frame, is_moment, directions = _actions(sheet, table)
    lengths = sheet.meshed.frames.lengths[frame]
    at = fractions(table, lengths, ("",))[:, 0] * lengths
    loads = _sizes(table, is_moment, "Force", "Moment", 0)[:, None] * directions
    is_null = sheet.is_null[frame]
    sheet.on_null_frames(frame[is_null], column[is_null], at[is_null], loads[is_null])
    # A load at a node goes to the piece on the side of midspan, within any release.
    inward = at + 1e-9 * np.where(at > lengths / 2, -lengths, lengths)
    row, piece = matches(frame, sheet.pieces.frame)
    outside = abs(inward[row] - inward[row].clip(*sheet.pieces.span[piece].T))
    order = np.lexsort((outside, row))
    piece = piece[order[np.unique(row[order], return_index=True)[1]]]
    sheet.at_points(piece, column[~is_null], at[~is_null], loads[~is_null])


def _sizes(table: Table, is_moment: Flags, force: str, moment: str, length: int) -> Floats:
    sizes = np.zeros(len(table))
    sizes[~is_moment] = table[~is_moment].numbers(force, force=1, length=length)
    sizes[is_moment] = table[is_moment].numbers(moment, force=1, length=length + 1)
    return sizes


def _actions(sheet: Sheet, table: Table) -> tuple[Ints, Flags, Floats]:
    """The frame of each row, whether it is a moment, and its six components for a size of one."""
    frame = sheet.frames_of(table)
    axes = sheet.meshed.frames.axes[frame]
    is_moment = choice(table, "Type", ("Force", "Moment"), "Force") == 1
    directions, projected = load_directions(sheet.tables, table, axes)
    sine, cosine = norm(np.cross(axes[:, 0], directions)), abs((axes[:, 0] * directions).sum(1))
    directions *= np.where(projected, np.where(is_moment, cosine, sine), 1)[:, None]
    kinds = is_moment[:, None]
    return frame, is_moment, np.hstack([directions * ~kinds, directions * kinds])
