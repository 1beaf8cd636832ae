"""Entities and blocks, flattened into strokes and texts in world coordinates."""

import math
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
import shapely
from ezdxf import path as paths
from ezdxf.document import Drawing
from ezdxf.lldxf.encoding import decode_dxf_unicode
from ezdxf.math import Matrix44, Vec3

from platefem.arrays import Floats
from platefem.errors import ModelError
from platefem.formats.drawing.cad.sketch import Stroke, Text

ENTITY_LIMIT, DEPTH_LIMIT = 300_000, 32
_CURVES = {"ARC", "CIRCLE", "ELLIPSE", "SPLINE", "LWPOLYLINE", "POLYLINE"}
_FILLS = {"SOLID", "TRACE", "3DFACE"}
_ANNOTATIONS = {"DIMENSION", "ARC_DIMENSION", "LEADER", "ATTDEF", "VIEWPORT", "XLINE", "RAY"}
_STEP = math.radians(7.5)  # of the chords that stand for a curve
_LETTER = 0.85  # width over height


class Contents:
    """What the model space holds. `hidden` names the frozen and switched-off layers."""

    def __init__(self, document: Drawing) -> None:
        self.strokes: list[Stroke] = []
        self.texts: list[Text] = []
        self.unread: Counter[str] = Counter()
        self._names = {layer.dxf.name.casefold(): layer.dxf.name for layer in document.layers}
        self.hidden = {
            self._layer(layer.dxf.name)
            for layer in document.layers
            if layer.is_off() or layer.is_frozen()
        }
        self._frozen = {self._layer(each.dxf.name) for each in document.layers if each.is_frozen()}
        space: Any = document.modelspace()
        if not _drawn_in(space):
            space = max([space, *document.layouts], key=_drawn_in)
        self.layout = "" if space.is_modelspace else _readable(space.name)
        _count(space, {}, ())
        self._add_all(space, Matrix44(), ())

    def _layer(self, name: str) -> str:
        return _readable(self._names.setdefault(name.casefold(), name))

    def _add_all(self, entities: Iterable[Any], matrix: Matrix44, block: tuple[str, ...]) -> None:
        for entity in entities:
            try:
                if not entity.dxf.get("invisible", 0):
                    self._add(entity, matrix, block)
            except MemoryError:
                raise
            except Exception:  # ezdxf has many ways to refuse a degenerate entity
                self.unread[f"damaged {entity.dxftype()}"] += 1

    def _add(self, entity: Any, matrix: Matrix44, block: tuple[str, ...]) -> None:
        kind, layer = entity.dxftype(), self._layer(entity.dxf.layer)
        # A block lends its layer to what is on layer 0, and is frozen as a whole.
        if block and (layer == "0" or block[0] in self._frozen):
            layer = block[0]
        if kind == "INSERT":
            self._add_block(entity, matrix, layer)
        elif kind in ("LINE", "POINT"):
            dxf = entity.dxf
            ends = (dxf.start, dxf.end) if kind == "LINE" else (dxf.location,) * 2
            points = _plan(matrix.transform_vertices(ends))
            self.strokes.append(Stroke(layer, [points], block=block))
        elif kind in _CURVES | _FILLS:
            width = _width(entity) * matrix.ux.magnitude
            if pieces := _pieces(paths.make_path(entity).transform(matrix)):
                self.strokes.append(Stroke(layer, pieces, kind in _FILLS, width, block))
        elif kind in ("HATCH", "MPOLYGON"):
            loops = [_pieces(loop.transform(matrix)) for loop in paths.from_hatch(entity)]
            self._add_hatch([Stroke(layer, loop, True, block=block) for loop in loops if loop])
        elif kind in ("TEXT", "ATTRIB", "MTEXT"):
            self.texts += _lines_of(entity, matrix, layer)
        elif kind in ("MLINE", "MULTILEADER", "MLEADER"):
            parts = entity.virtual_entities()
            wanted = ("LINE", "ARC") if kind == "MLINE" else ("MTEXT",)
            self._add_all((p for p in parts if p.dxftype() in wanted), matrix, (layer, ""))
        elif kind not in _ANNOTATIONS:
            self.unread[kind] += 1

    def _add_block(self, insert: Any, matrix: Matrix44, layer: str) -> None:
        content, block = insert.block(), (layer, _readable(insert.dxf.name))
        if content is None or content.block.is_xref:
            self.unread[f'external or missing block "{block[1]}"'] += 1
            return
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            self._add_all(content, copy.matrix44() @ matrix, block)
            self._add_all(copy.attribs, matrix, block)

    def _add_hatch(self, loops: list[Stroke]) -> None:
        shapes = np.array([loop.polygon(math.inf) for loop in loops], object)
        for loop, shape in zip(loops, shapes, strict=True):
            loop.hole = bool(shapely.contains_properly(shapes, shape).sum() % 2)
        self.strokes += loops


def _drawn_in(space: Any) -> int:
    return sum(
        entity.dxftype() not in {"TEXT", "MTEXT", "POINT", *_ANNOTATIONS} for entity in space
    )


def _count(entities: Iterable[Any], known: dict[str, int], within: tuple[str, ...]) -> int:
    """How many entities the blocks would expand to, found without expanding them."""
    total = 0
    for entity in entities:
        if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
            if block.name in within:
                raise ModelError(f'block "{block.name}" contains itself')
            if len(within) >= DEPTH_LIMIT:
                raise ModelError(f"its blocks are nested more than {DEPTH_LIMIT} deep")
            if block.name not in known:
                known[block.name] = _count(block, known, (*within, block.name))
            total += (known[block.name] + 1) * max(entity.mcount, 1)
        else:
            total += 1
        if total > ENTITY_LIMIT:
            raise ModelError(
                f"with its blocks it has more than the limit of {ENTITY_LIMIT:,} entities; "
                "save the structural plan alone"
            )
    return total


def _readable(text: str) -> str:
    return decode_dxf_unicode(text).encode(errors="replace").decode()


def _plan(vertices: Iterable[Vec3]) -> Floats:
    points = np.array([(vertex.x, vertex.y) for vertex in vertices])
    if not (abs(points) < 1e13).all():
        raise ValueError("not a coordinate")
    return points


def _width(entity: Any) -> float:
    if entity.dxftype() == "LWPOLYLINE":
        widths = [width for pair in entity.get_points("se")[:-1] for width in pair]
        return float(entity.dxf.const_width or min(widths, default=0))
    return float(entity.dxf.default_start_width) if entity.dxftype() == "POLYLINE" else 0.0


def _pieces(path: paths.Path) -> list[Floats]:
    pieces: list[Floats] = []
    start, curving = path.start, False
    for command in path.commands():
        if command.end.isclose(start, rel_tol=1e-14):
            continue
        if len(command) == 1:
            pieces.append(_plan([start, command.end]))
        else:
            points = _chords(_plan([start, *command[1:], command.end]))
            pieces.append(np.vstack([pieces.pop(), points[1:]]) if curving else points)
        start, curving = command.end, len(command) > 1
    return pieces


def _chords(controls: Floats) -> Floats:
    """Points along a Bézier curve."""
    legs = np.diff(controls, axis=0) @ [1, 1j]
    turn = abs(np.angle(legs[1:] * legs[:-1].conj())).sum()
    t = np.linspace(0, 1, max(2, math.ceil(turn / _STEP - 0.01)) + 1)[:, None]
    n = len(legs)
    terms = [math.comb(n, k) * t**k * (1 - t) ** (n - k) * controls[k] for k in range(n + 1)]
    return np.asarray(np.sum(terms, axis=0))


def _lines_of(entity: Any, matrix: Matrix44, layer: str) -> Iterator[Text]:
    dxf, plain = entity.dxf, _readable(entity.plain_text())
    lines = [line.strip() for line in re.sub("%%[cC]", "Ø", plain).splitlines()]
    if entity.dxftype() == "MTEXT":
        height, anchor, axes = dxf.char_height, dxf.insert, entity.ucs()
        along, up = axes.ux, axes.uy
        row, column = divmod(dxf.attachment_point - 1, 3)
        ahead, rise = (1 - column) / 2, row / 2 * (1.67 * len(lines) - 0.67) - 0.5
    else:
        ocs, height = entity.ocs(), dxf.height
        _, first, second = entity.get_placement()
        anchor = ocs.to_wcs(first if second is None else first.lerp(second))
        along, up = (ocs.to_wcs(Vec3.from_deg_angle(dxf.rotation + turn)) for turn in (0, 90))
        ahead = {0: 0.5, 2: -0.5}.get(dxf.halign, 0.0)
        rise = 0.0 if dxf.halign == 4 else {2: 0.0, 3: -0.5}.get(dxf.valign, 0.5)
    way = matrix.transform_direction(along)
    mirrored = way.cross(matrix.transform_direction(up)).z < 0
    for number, line in enumerate(lines):
        if line:
            length = _LETTER * height * len(line)
            middle = anchor + along * (ahead * length) + up * ((rise - 1.67 * number) * height)
            (at,) = _plan([matrix.transform(middle)])
            size = way.magnitude
            yield Text(layer, line, at, way.angle, height * size, length * size, mirrored)
