"""From strokes and labels, in metres, to a connected floor in which everything has a size."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable
from itertools import count
from statistics import median
from typing import Any

import shapely

from platefem.formats.drawing.cad.labels import Label, of_layer, section_unit
from platefem.formats.drawing.cad.layers import Layers
from platefem.formats.drawing.cad.shapes import HAIR, groups_of, grown, polygons, union
from platefem.formats.drawing.cad.sketch import Notes, Stroke, cm, place, some
from platefem.formats.drawing.members.columns import find_columns, label_columns
from platefem.formats.drawing.members.faces import (
    along_edges,
    among,
    band_widths,
    find_strips,
    outline_stroke,
)
from platefem.formats.drawing.members.joints import chained, connect, rejoin
from platefem.formats.drawing.members.mixed import best_drawn, outlines_alone, unlike_the_labelled
from platefem.formats.drawing.members.parts import DrawnSlab, Floor, Part, Post, Strip, shapes_of
from platefem.formats.drawing.members.slabs import SlabFinder
from platefem.formats.drawing.members.spans import label_beams, label_walls, owners, resize
from platefem.formats.drawing.options import ImportOptions


def find_floor(
    strokes: list[Stroke],
    labels: list[Label],
    layers: Layers,
    inches: bool,
    options: ImportOptions,
    notes: Notes,
) -> Floor:
    gap, own = options.gap, {role: layers.strokes(role, strokes) for role in layers.roles}
    sizes = {layer: of_layer(layer) for layer in {stroke.layer for stroke in strokes}}
    for size in sizes.values():
        size.convert(section_unit([size], inches), inches)

    elsewhere = {layer for role in own if role != "columns" for layer in layers.roles[role]}
    mixed = bool(elsewhere & set(layers.roles["columns"]))
    shared = mixed or "columns" in layers.guessed
    if mixed:
        own["columns"] = best_drawn(own["columns"], labels, gap)
    posts, cores = find_columns(own["columns"], shared, [] if mixed else labels, gap, notes)
    label_columns(posts, labels, strokes)
    if shared or sum(bool(post.name) for post in posts) > len(posts) / 2:
        # Sections are often drawn on the plan, and filled as columns are.
        odd = [post for post in posts if post.assumed and not post.name]
        notes.leave("Irregular shapes with no column's label", (post.shape for post in odd))
        posts = [post for post in posts if post not in odd]
    if mixed:
        odd = unlike_the_labelled(posts)
        notes.leave("Shapes with no label, unlike any labelled column", shapes_of(odd))
        posts = [post for post in posts if post not in odd]
        symbols = grown(union(shapes_of(odd)), HAIR)
        own["beams"] = [stroke for stroke in own["beams"] if not symbols.covers(stroke.line)]
    if layers.by_shape and "walls" not in layers.told:
        own["slabs"], slender = outlines_alone(own["slabs"], posts, gap, notes)
        own["walls"] += slender
    notes.assume("Long columns that are not rectangles are walls", map(place, cores))
    own["walls"] += [outline_stroke(ring, "") for core in cores for ring in shapely.get_rings(core)]
    footprints = grown(union(post.shape for post in posts), HAIR)
    shapely.prepare(footprints)
    for role in ("beams", "slabs"):
        own[role] = [stroke for stroke in own[role] if not footprints.covers(stroke.line)]

    beams, walls, lone = _strips(
        own, posts, [label for label in labels if not label.used], sizes, mixed, options, notes
    )
    _size_frame(beams, walls, posts, options)
    finder = SlabFinder(beams + walls, posts, labels, gap, notes)
    taken = layers.taken - {layer for role in layers.guessed for layer in layers.roles[role]}
    others = [s for s in strokes if s.layer not in taken and not footprints.covers(s.line)]
    thickness = {layer: size.thickness for layer, size in sizes.items()}
    slabs = finder.find(own["slabs"], own["openings"], others, strokes, thickness)
    explained = union(finder.explained)
    lone = [line for line in lone if (line - explained).length > 0.5]
    notes.leave("Lines on beam or wall layers with no second face and no label", lone)
    layers.roles["free edges"] = sorted(set(finder.edge_layers))
    floor = Floor(slabs, beams, posts, walls)
    _keep_what_stands(floor, bool(layers.guessed), notes)
    _name(floor, notes)
    _size_slabs(floor, [label for label in labels if not label.used], options)
    _report(floor, labels, notes)
    return floor


def _strips(
    own: dict[str, list[Stroke]],
    posts: list[Post],
    labels: list[Label],
    sizes: dict[str, Label],
    mixed: bool,
    options: ImportOptions,
    notes: Notes,
) -> tuple[list[Strip], list[Strip], list[Any]]:
    """The beams, the walls, and the lines on their layers that are neither."""
    on_beams = [label for label in labels if label.on_beam]
    written = [*on_beams, *(sizes[layer] for layer in {stroke.layer for stroke in own["beams"]})]
    widths = sorted({label.section[0] for label in written if label.section})
    bands = band_widths(own["beams"], posts, options.gap)
    notes.assume("Lines on both sides of a row of columns are one band beam", map(cm, bands))
    beams, single = find_strips("beam", own["beams"], widths + bands, options.gap)
    if edge_beams := along_edges(single, own["slabs"], options.gap):
        notes.assume("The slab's edge is a beam's outer face", (place(b.axis) for b in edge_beams))
        beams += edge_beams
        covered = grown(union(shapes_of(edge_beams)), options.gap)
        single = [line for line in single if (line.axis - covered).length > 0.5]
    walls, single_walls = find_strips("wall", own["walls"], [], options.gap)
    strips = rejoin(beams + walls, posts, options.gap)
    named = owners(strips + single, [label for label in on_beams if label.name])
    if mixed and widths:  # dimension lines run side by side too
        usual = [*widths, *(strip.width for strip in strips if strip in named)]
        odd = [s for s in strips if s.kind == "beam" and s.width and not among(s.width, usual)]
        notes.leave("Pairs of lines with no label, unlike any labelled beam", shapes_of(odd))
        strips = [strip for strip in strips if strip not in odd]
    strips += [line for line in single if line in named]
    solid = grown(union(shapes_of(strips, posts)), options.gap)
    lone = [line.axis for line in single + single_walls if (line.axis - solid).length > 0.5]

    connect(strips, posts, options.gap)
    strips = [strip for strip in strips if strip.axis.length > 2 * options.gap]
    beams, walls = ([s for s in strips if s.kind == kind] for kind in ("beam", "wall"))
    walls = chained(walls, 150)
    label_walls(walls, labels)
    beams = label_beams(chained(beams, 20), walls, posts, labels)
    for strip in beams + walls:
        size = sizes.get(strip.layer)
        if size and strip.kind == "wall":
            strip.width = strip.width or size.thickness
        elif size and not strip.depth and len(size.section) == 2:
            resize(strip, size.section)
    return beams, walls, lone


def _keep_what_stands(floor: Floor, guessed: bool, notes: Notes) -> None:
    """Details, legends and stray pieces would make the model a mechanism."""
    members = floor.members
    shapes = [m.axis if isinstance(m, Strip) else m.shape for m in members]
    groups = [[members[i] for i in group] for group in groups_of(shapes, 2 * HAIR)]
    plan_supports: set[Part] = {*floor.columns, *floor.walls}
    decks = [group for group in groups if not plan_supports.issuperset(group)]
    if guessed:
        decks = [group for group in decks if any(member.name for member in group)]
    standing = [group for group in decks if not plan_supports.isdisjoint(group)]
    largest = max((_area(group) for group in standing), default=0)
    # A labelled or large part with nothing under it is a floor, not a detail.
    afloat = [
        group
        for group in decks
        if group not in standing
        and (not standing or (_area(group) > largest / 4 and set(group) & set(floor.slabs)))
    ]
    kept = {member for group in standing + afloat for member in group}
    for group in afloat:
        _support(floor, group, notes)
    floor.parts = [union(shapes_of(group)) for group in standing + afloat]
    whole = union(member.shape for member in kept)
    names = {member.name for member in kept}
    for member in plan_supports - kept:
        if member.name and member.name not in names and member.shape.dwithin(whole, 15):
            member.assumed.append("Touches no slab or beam, so carries only its own weight")
            kept.add(member)
    for kind in ("slabs", "beams", "columns", "walls"):
        lost = [member for member in getattr(floor, kind) if member not in kept]
        named = some(member.name for member in lost if member.name)
        what = f"{kind.capitalize()} that are not joined to the floor" + f" ({named})" * bool(named)
        notes.leave(what, (member.shape for member in lost))
        setattr(floor, kind, [member for member in getattr(floor, kind) if member in kept])


def _area(members: Iterable[Part]) -> float:
    return float(sum(member.shape.area for member in members))


def _support(floor: Floor, group: list[Part], notes: Notes) -> None:
    slabs = [grown(member.shape, HAIR) for member in group if isinstance(member, DrawnSlab)]
    rings = [part.exterior for part in polygons(grown(union(slabs), -HAIR).simplify(HAIR))]
    tips = {
        tuple(member.points[end].round(3))
        for member in group
        if isinstance(member, Strip) and not slabs
        for end in (0, -1)
    }
    floor.supports += [*rings, *map(shapely.Point, sorted(tips))]
    where = place(union(member.shape for member in group))
    notes.assumed.append(
        f"NO COLUMN OR WALL holds the floor at {where}, so it is simply supported "
        f"{'all round its outer edge' if slabs else 'at the ends of its beams'}: "
        "put the real supports in [[supports]], or name the layer with --columns"
    )


def _name(floor: Floor, notes: Notes) -> None:
    """Number what has no label from the top left, and tell apart what shares one."""
    taken = {member.name for member in floor.members}
    seen, repeated = Counter[str](), []
    portuguese = any(name[:1] in ("V", "P", "L") for name in taken)
    letters = ("L", "V", "P", "PAR") if portuguese else ("S", "B", "C", "W")
    groups: list[list[Any]] = [floor.slabs, floor.beams, floor.columns, floor.walls]
    for group, letter in zip(groups, letters, strict=True):
        group.sort(key=lambda m: (-round(m.shape.centroid.y), round(m.shape.centroid.x, 2)))
        fresh = (f"{letter}{n}" for n in count(1) if f"{letter}{n}" not in taken)
        some_named = any(member.name for member in group)
        for member in sorted(group, key=lambda m: bool(m.name and getattr(m, "continues", 0))):
            if not member.name:
                member.name = next(fresh)
                member.assumed += ["No label, so named here"] * some_named
            seen[member.name] += 1
            if seen[member.name] > 1:
                member.name += f" ({seen[member.name]})"
                repeated.append(member.name)
        group.sort(key=lambda m: _in_order(m.name))
    notes.assume("Numbered apart, as they share a label", repeated)


def _in_order(name: str) -> list[str]:
    return [part.zfill(6) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


def _why(what: str, given: object, flag: str) -> str:
    return f"{what}, " + (f"from --{flag}" if given else f"a guess (--{flag})")


def _size_slabs(floor: Floor, spare: list[Label], options: ImportOptions) -> None:
    noted = {label.thickness for label in spare if label.thickness and not label.kind}
    labelled = [slab.thickness for slab in floor.slabs if slab.thickness]
    usual = median(labelled) if labelled else 0.12 if floor.beams else 0.2
    for slab in (slab for slab in floor.slabs if not slab.thickness):
        if len(noted) == 1 and not (options.thickness or labelled):
            (slab.thickness,) = noted
            for label in spare:
                label.used = label.thickness in noted
            slab.assumed.append(f"Slab thickness {cm(*noted)}, from a text outside the slab")
        else:
            slab.thickness = options.thickness or usual
            what = f"Slab thickness {cm(slab.thickness)}"
            slab.assumed.append(_why(what, options.thickness, "thickness"))


def _size_frame(
    beams: list[Strip], walls: list[Strip], posts: list[Post], options: ImportOptions
) -> None:
    width, depth = options.beam_size or (0.2, 0.5)
    for beam in (beam for beam in beams if not beam.depth):
        what = f"Beam depth {cm(depth)}" if beam.width else f"Beam section {cm(width, depth)}"
        beam.width_guessed = not (beam.width or options.beam_size)
        beam.width, beam.depth = beam.width or width, depth
        beam.assumed.append(_why(what, options.beam_size, "beam-size"))
    for wall in (wall for wall in walls if not wall.width):
        wall.width = options.wall_thickness or 0.2
        what = f"Wall thickness {cm(wall.width)}"
        wall.assumed.append(_why(what, options.wall_thickness, "wall-thickness"))
    for post in (post for post in posts if not post.section):
        post.section = options.column_size or (0.3, 0.3)
        what = f"Column section {cm(*post.section)}"
        post.assumed.append(_why(what, options.column_size, "column-size"))


def _share(shape: Any, cover: Any) -> float:
    return float((shape & cover).area / shape.area)


def _report(floor: Floor, labels: list[Label], notes: Notes) -> None:
    reasons = defaultdict(list)
    for member in floor.members:
        for reason in member.assumed:
            reasons[reason].append(member.name)
    for reason, names in reasons.items():
        notes.assume(reason, names)
    if floor.beams:
        notes.assumed.append(
            "Beams are flush with the top of the slabs, and all slabs are solid, continuous and "
            "at one level; slabs and beams run to the axes of what carries them"
        )
    if floor.walls:
        notes.assumed.append("Walls are of concrete and carry the floor (--walls none if not)")
    axes = [beam.axis for beam in floor.beams]
    eccentric = []
    for post in floor.columns:
        met = [axis for axis in axes if axis.dwithin(post.shape, HAIR)]
        if (arm := shapely.distance(met, shapely.Point(post.at)).max(initial=0)) > 0.01:
            eccentric.append(f"{post.name} ({cm(round(arm, 3))})")
    notes.assume("Columns off a beam's axis stay as drawn, joined by a rigid arm", eccentric)
    long = (p.name for p in floor.columns if max(p.section) > max(1.5, 5 * min(p.section)))
    notes.assume("As long as walls, but modelled as columns (--walls takes their layer)", long)
    deck = union(shapes_of(floor.slabs))
    notes.assume(
        "The slab stops at the axis of a wide edge beam, so add the load on its outer half",
        (b.name for b in floor.beams if b.width > 0.5 and 0.3 < _share(b.shape, deck) < 0.7),
    )
    held = union(shapes_of(floor.columns, floor.walls)) | union(floor.supports)
    free = [
        beam.name
        for beam in floor.beams
        for tip in shapely.points(beam.points[[0, -1]])
        if not held.dwithin(tip, 2 * HAIR) and shapely.dwithin(axes, tip, 2 * HAIR).sum() < 2
    ]
    notes.assume("Beams with an end on no column, wall or beam", free)
    if spare := [label for label in labels if not label.used]:
        texts = (f'"{label.source.text}" at {place(label.point)}' for label in spare)
        notes.left_out.append(f"Labels that match no member, or contradict another: {some(texts)}")
        notes.marks += [label.point for label in spare]
