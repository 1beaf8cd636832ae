"""The mesh that design needs, whatever the size that was asked for."""

from platefem.analysis.procedures.linear import Progress, analyse_mesh
from platefem.analysis.results.records import Results
from platefem.meshing.build import mesh_model
from platefem.meshing.sizes.budget import default_size
from platefem.model import Model
from platefem.model.checks.plan_joints import beam_ends_on_walls


def with_design_mesh(model: Model) -> tuple[Model, list[str]]:
    """The model on cells no coarser than the default, and what was changed."""
    settings, said = model.analysis, list[str]()
    if not (model.design.refine and model.slabs):
        return model, said
    if (asked := settings.mesh_size) and asked > (default := default_size(model)):
        settings = settings.replace(mesh_size=default)
        said.append(f"cells of {asked:g} m are too coarse for design, so it uses {default:g} m")
    ends = (end for level in model.levels for end in beam_ends_on_walls(model, level))
    if settings.wall_joints == "node" and any(ends):
        settings = settings.replace(wall_joints="rigid")
        said.append(
            "beams that end on a wall grip it over their depth, "
            "since a joint at one node would depend on the mesh"
        )
    return model.replace(analysis=settings), said


def analyse_for_design(model: Model, progress: Progress, *, allow_geo: bool = False) -> Results:
    progress("meshing")
    mesh = mesh_model(model, allow_geo=allow_geo, graded=model.design.refine)
    return analyse_mesh(model, mesh, progress)
