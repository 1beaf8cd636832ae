"""Telling members from everything else on a layer that holds both."""

import shapely

from platefem.formats.drawing.cad.labels import Label
from platefem.formats.drawing.cad.shapes import grown, union
from platefem.formats.drawing.cad.sketch import Notes, Stroke, place
from platefem.formats.drawing.members.parts import Post, shapes_of


def best_drawn(strokes: list[Stroke], labels: list[Label], gap: float) -> list[Stroke]:
    """Crossing lines enclose small shapes by chance, so outlines come first if there are enough."""
    names = [label.baseline for label in labels if label.kind == "column"]
    small = [s for s in strokes if s.line.length < 6 and s.polygon(gap) is not None]
    served = shapely.dwithin(names, union(stroke.line for stroke in small), 1.0)
    return small if names and served.all() else strokes


def unlike_the_labelled(posts: list[Post]) -> list[Post]:
    """On a layer that holds everything, a small outline may be a shaft or a symbol."""
    known = [post.shape.area for post in posts if post.name]
    if 2 * len(known) <= len(posts):
        return []
    return [post for post in posts if all(abs(post.shape.area / a - 1) > 0.05 for a in known)]


def outlines_alone(
    strokes: list[Stroke], posts: list[Post], gap: float, notes: Notes
) -> tuple[list[Stroke], list[Stroke]]:
    """The outlines of slabs and those of walls, on a layer that holds grid lines and all."""
    columns = grown(union(shapes_of(posts)), gap)
    slabs, walls, lines = [], [], []
    for stroke in (stroke for stroke in strokes if not columns.covers(stroke.line)):
        if (shape := stroke.polygon(gap)) is None:
            lines.append(stroke.line)
        elif grown(shape, -0.25).is_empty and shape.length > 3:
            walls.append(stroke)
        else:
            slabs.append(stroke)
    notes.leave("Open lines on the layer of the slab", lines)
    notes.assume("Slender outlines are walls (--walls)", (place(wall.line) for wall in walls))
    return slabs, walls
