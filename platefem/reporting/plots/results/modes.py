"""Mode shapes."""

import numpy as np
from matplotlib.figure import Figure

from platefem.analysis.recovery.diagrams import BarFields
from platefem.analysis.results.records import Results
from platefem.errors import ModelError
from platefem.model.supports import DOFS
from platefem.reporting.plots.canvas.quantities import number as rounded
from platefem.reporting.plots.results.sap_views import eye_for
from platefem.reporting.plots.results.views import Shape, plot_shape


def plot_mode(
    results: Results, number: int, field: str = "u", *, view: tuple[float, float] | None = None
) -> Figure:
    """The shape of a natural mode, counted from 1."""
    modes = results.modes
    if modes is None:
        raise ModelError('there are no modes to draw: give "modes" in [analysis]')
    if number not in range(1, len(modes.frequencies) + 1):
        raise ModelError(f"there is no mode {number}: they run from 1 to {len(modes.frequencies)}")
    index = int(number) - 1
    motions, frequency = modes.shapes[:, :, index], float(modes.frequencies[index])
    bars = [
        BarFields(own.part, own.bars, motions[p.nodes, :, None], 0 * own.loads[..., :1])
        for p, own in zip(results.mesh.placements, results.fields.bars, strict=True)
    ]
    period = f", period {rounded(1 / frequency)} s" if frequency > 0 else ""
    shares = zip(DOFS, modes.participation[index], strict=True)
    return plot_shape(
        Shape(results, motions, bars, np.ones(1)),
        f"Mode {number}: {rounded(frequency)} Hz{period}",
        field,
        "",
        None,
        view or (eye_for(results.mesh, motions) if results.joint_nodes else None),
        f"Participating mass: {', '.join(f'{dof} {share:.0%}' for dof, share in shares)}.",
    )
