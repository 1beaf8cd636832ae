"""The pictures of a SAP2000 model's results: a few of the whole, not one for each element."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from matplotlib.figure import Figure

from platefem.analysis.recovery.fields import Member
from platefem.analysis.results.records import Result
from platefem.formats.files.atomic import file_stems
from platefem.formats.sap2000.model import SapResults
from platefem.reporting.plots.results.diagrams import plot_beams
from platefem.reporting.plots.results.error_map import plot_error_on
from platefem.reporting.plots.results.pictures import most_loaded, save_picture
from platefem.reporting.plots.results.sap_views import (
    eye_for,
    frame_forces,
    level_areas,
    plot_frame_forces,
    plot_objects,
)
from platefem.reporting.plots.results.shells import plot_shells
from platefem.reporting.plots.results.views import plot_structure

_WHOLE = ("nxx", "nyy", "nxy", "mxx", "myy", "mxy")
_FLOOR = ("uz", "mxx", "myy", "mxy")
_FRAMES = 4


def write_sap_pictures(
    results: SapResults, folder: Path, names: Iterable[str], everything: bool
) -> list[str]:
    """Write structure.png and RESULT-SHEET.png, and say what was left out."""
    save_picture(plot_objects(results.meshed, results.title), folder / "structure.png")
    stems, floors = file_stems(results), level_areas(results)
    drawn = list(floors) if everything or len(floors) < 3 else [min(floors), max(floors)]
    for name in (name for name in names if results.solution.load_size @ abs(results[name].weights)):
        for kind, figure in _sheets(results[name], {z: floors[z] for z in drawn}):
            save_picture(figure, folder / f"{stems[name]}-{kind}.png")
    note = f"Floor maps cover the lowest and the top of {len(floors)}; for the others use --all"
    return [note] * (len(drawn) < len(floors))


def _sheets(result: Result, floors: dict[float, list[Member]]) -> Iterator[tuple[str, Figure]]:
    results = result.results
    yield "deformed", plot_structure(result, view=eye_for(results.mesh, result.displacements))
    if areas := [member for member in results.fields.members if member.kind == "shell"]:
        title = f"{result.name}: forces and moments on the areas"
        yield "areas", plot_shells(result, areas, _WHOLE, title, raw=False)
        yield "areas-error", plot_error_on(result, areas)
    for height, members in floors.items():
        title = f"{result.name}: the floor at z = {height:g} m"
        figure = plot_shells(result, members, _FLOOR, title, raw=False, view=(-90, 90))
        yield f"floor.z{height:g}", figure
    if len(results.mesh.bars):
        for field in frame_forces(result):
            yield f"frames.{field}", plot_frame_forces(result, field)
        names, count = most_loaded(result, "frame", _FRAMES), len(result.extremes("frame"))
        note = f"Of {count:,} frames, those with the most n, m or mh." * (count > _FRAMES)
        yield "frames", plot_beams(result, names, None, note)
