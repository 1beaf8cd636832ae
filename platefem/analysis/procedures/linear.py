"""Mesh and analyse a model."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import skfem

from platefem.analysis.kirchhoff.solve import solve_kirchhoff
from platefem.analysis.kirchhoff.supports import require_plates_alone
from platefem.analysis.procedures.worst_combinations import with_worst_combinations
from platefem.analysis.results.records import Results
from platefem.analysis.results.sway import building_sway, sway_warnings
from platefem.analysis.structure.area_loads import AreaLoads
from platefem.analysis.structure.definition import Structure
from platefem.analysis.structure.discretise import discretise
from platefem.analysis.structure.element_choice import Plate, chosen_plate, element_warnings
from platefem.analysis.system.solution import Solution, checked, solve_cases
from platefem.analysis.system.stiffness import System
from platefem.elements.kirchhoff import TRIANGLES
from platefem.elements.own import Form, OwnElement
from platefem.elements.own_space import OwnSpace
from platefem.elements.plate import PlateElement
from platefem.errors import ModelError
from platefem.meshing.build import mesh_model
from platefem.meshing.mesh import Mesh
from platefem.meshing.space.facing import facing_warnings
from platefem.model import Model
from platefem.model.checks.cautions import cautions
from platefem.model.checks.plausibility import doubts

Progress = Callable[[str], None]


def analyse(
    model: Model,
    progress: Progress = lambda step: None,
    *,
    allow_geo: bool = False,
    element: type[PlateElement] | skfem.Element | None = None,
    form: Form | None = None,
    area_loads: AreaLoads | None = None,
) -> Results:
    """Solve every case and combination.

    Args:
        model: The structure and its loads.
        progress: Is told of each step as it starts.
        allow_geo: Whether to run a .geo file, which is a script that can run commands.
        element: A plate of one's own, in place of the model's: a subclass of `PlateElement`, or a
            scikit-fem element with its `form`. The latter is for slabs on supports alone. It has
            the deflection (Kirchhoff), or the deflection and two rotations (Mindlin).
        form: The `BilinearForm` of the plate's stiffness, or a list of (form, quadrature), where a
            quadrature is an order or (points, weights). A form can read `p.bending` (3 × 3, in
            kN·m), `p.thickness` (m) and, with rotations, `p.shear` (x and y, in kN/m).
        area_loads: By case, a downward load q(x, y) in kN/m² to add on every slab.

    Examples:
        >>> result = pf.analyse(pf.load("examples/simple-panel.toml"))["q"]
        >>> round(1000 * result.at([3, 2])["uz"], 1)  # in mm
        -4.4
    """
    require_cases(model)
    model, plate = chosen_plate(model, element, form)
    progress("meshing")
    return analyse_mesh(model, mesh_model(model, allow_geo=allow_geo), progress, plate, area_loads)


def require_cases(model: Model) -> None:
    if not isinstance(model, Model):
        raise TypeError("analyse takes a Model; a SAP2000 model has its own analyse method")
    if not (model.cases or model.analysis.modes):
        raise ModelError("the model has no load case: add a [cases.NAME] table")


def analyse_mesh(
    model: Model,
    mesh: Mesh,
    progress: Progress,
    element: Plate = None,
    area_loads: AreaLoads | None = None,
) -> Results:
    if isinstance(element, OwnElement) or (element is None and model.analysis.element in TRIANGLES):
        name = element.name if element else model.analysis.element
        require_plates_alone(model, name)
        progress(f"solving {len(mesh.cells):,} {name} {'cells' if element else 'triangles'}")
        structure = discretise(model, mesh, area_loads=area_loads)
        solution = solve_kirchhoff(model, structure, area_loads or {}, element)
        warnings = _doubts(model, mesh, area_loads)
        model, solution, remarks = with_worst_combinations(model, solution)
        warnings += [*remarks, *checked(solution), *_space_warnings(solution)]
        return Results(solution, model, list(dict.fromkeys(warnings)))
    progress(f"assembling and factorising {mesh.unknowns:,} unknowns")
    # The solver takes at least one case, so a model with modes alone gets an empty one.
    loaded = model if model.cases else model.replace(cases={"none": {}})
    structure = discretise(loaded, mesh, element, area_loads)
    return analyse_structure(model, structure, progress, area_loads=area_loads)


def _space_warnings(solution: Solution) -> Iterator[str]:
    space = solution.deflection.space if solution.deflection else None
    if space and space.is_smooth:
        yield (
            f'element "{space.name}": the energy error estimate understates its mesh error, '
            "because its moments hardly jump between cells; rely on a convergence study"
        )
    if isinstance(space, OwnSpace) and not space.passes_patch_test():
        yield (
            f'element "{space.name}" fails the patch test on this mesh, so it may converge to a '
            "wrong limit"
        )


def _doubts(model: Model, mesh: Mesh, area_loads: AreaLoads | None) -> list[str]:
    of_mesh = [*mesh.warnings, *facing_warnings(model, mesh)]
    return [*doubts(model, area_loads or ()), *cautions(model), *of_mesh]


def analyse_structure(
    model: Model,
    structure: Structure,
    progress: Progress,
    notes: Sequence[str] = (),
    area_loads: AreaLoads | None = None,
) -> Results:
    """Solve the structure that stands for a model. `notes` join its warnings."""
    settings, mesh = model.analysis, structure.mesh
    warnings = [*_doubts(model, mesh, area_loads), *notes]
    system = System(structure)
    progress("solving")
    model, first_order, remarks = with_worst_combinations(model, solve_cases(system))
    solution, system.structure = first_order, first_order.structure
    warnings += remarks
    modes = None
    if not model.cases:
        solution = replace(solution, weights={})
    elif settings.p_delta:
        from platefem.analysis.procedures.second_order import second_order

        progress("solving with P-Delta")
        solution = second_order(system, first_order)
    if settings.modes:
        from platefem.analysis.procedures.modes import natural_modes

        progress(f"finding {settings.modes} modes")
        modes = natural_modes(system, settings.modes, settings.mass)
    sway = building_sway(
        model, system.loads.reshape(first_order.motions.shape), first_order, solution
    )
    del system, first_order
    progress("recovering results")
    warnings += element_warnings(solution.structure.plate, mesh)
    warnings += [*(checked(solution) if model.cases else ()), *sway_warnings(model, sway)]
    return Results(solution, model, list(dict.fromkeys(warnings)), sway=sway, modes=modes)
