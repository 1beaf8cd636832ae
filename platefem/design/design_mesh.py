"""The mesh that design needs, whatever the size that was asked for."""

from collections.abc import Iterator

from platefem.analysis.results import Results
from platefem.analysis.run import Progress, analyse, analyse_mesh
from platefem.meshing.budget import default_size
from platefem.meshing.build import mesh_model
from platefem.model import Model


def analyse_for_design(model: Model, progress: Progress, *, allow_geo: bool = False) -> Results:
    """On cells no coarser than the default, and graded to where the moments concentrate."""
    if not (model.design.refine and model.slabs):
        return analyse(model, progress, allow_geo=allow_geo)
    progress("meshing")
    default = default_size(model)
    size = min(model.analysis.mesh_size or default, default)
    sized = model.replace(analysis=model.analysis.replace(mesh_size=size))
    return analyse_mesh(model, mesh_model(sized, allow_geo=allow_geo, graded=True), progress)


def mesh_assumptions(model: Model, results: Results) -> Iterator[str]:
    asked, size = model.analysis.mesh_size, results.mesh.size
    if asked and size < asked and model.slabs:
        yield f"cells of {asked:g} m are too coarse for design, so those of {size:g} m are used"
