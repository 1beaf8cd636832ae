"""Bar charts of a comparison of floor systems."""

from collections.abc import Iterator, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch

from platefem.design.systems.forms import SYSTEMS
from platefem.design.systems.run import SystemComparison
from platefem.formats.results.systems import QUANTITIES, shown_value
from platefem.reporting.plots.canvas.sheets import (
    GREY,
    INK,
    RED,
    Margins,
    add_footnote,
    add_heading,
    sheet,
)
from platefem.reporting.terminal.systems import conditions_line

_COLOURS = {"solid": GREY, "waffle": "#2f7fb8", "bubbledeck": "#e3a72f", "holedeck": "#4aa584"}
_TITLES = {
    "depth": "Least depth",
    "concrete": "Concrete",
    "steel": "Steel",
    "formwork": "Formwork",
    "weight": "Self-weight",
    "deflection": "Long-term deflection",
}
_MOST_LABELLED = 32  # bars


def system_charts(comparison: SystemComparison) -> Iterator[tuple[str, Figure]]:
    """All the quantities on one sheet, then each alone, with a stem for its file."""
    yield "systems", plot_systems(comparison)
    for key in _TITLES:
        yield f"systems-{key}", plot_systems(comparison, [key])


def plot_systems(comparison: SystemComparison, keys: Sequence[str] = tuple(_TITLES)) -> Figure:
    across, margins = min(len(keys), 2), Margins(0.6, 0.2, 0.7, 0.35)
    size = (4.8, 1.9) if across > 1 else (7.5, 3.4)
    figure, panels = sheet(-(-len(keys) // across), across, size, margins, footer=0.35)
    for axes, key in zip(panels, keys, strict=False):
        _bars(axes, comparison, key)
    add_heading(figure, "Floor systems compared", None, None)
    names = dict.fromkeys(own.system for own in comparison.choices)
    handles = [Patch(color=_COLOURS[name], label=SYSTEMS[name]) for name in names]
    figure.legend(handles=handles, loc="upper right", ncols=4, frameon=False, fontsize=8.5)
    missing = " A red × marks a system with no passing depth."
    has_gaps = not all(own.slab for own in comparison.choices)
    add_footnote(figure, f"{conditions_line(comparison.conditions)}.{missing * has_gaps}")
    return figure


def _bars(axes: Axes, comparison: SystemComparison, key: str) -> None:
    panels, quantity = comparison.panels, QUANTITIES[key]
    count = len(comparison.choices)
    for at, each in enumerate(panels.values()):
        width = 0.8 / len(each)
        for i, own in enumerate(each.values()):
            x, value = at - 0.4 + (i + 0.5) * width, shown_value(own, key)
            if value is None:
                axes.text(x, 0, "×", color=RED, ha="center", va="bottom", size=10)
                continue
            bars = axes.bar(x, value, 0.92 * width, color=_COLOURS[own.system])
            if count <= _MOST_LABELLED:
                label, turn = f"{value:.{quantity.places}f}", 90 * (count > 12)
                axes.bar_label(bars, [label], padding=2, size=7, color=INK, rotation=turn)
    shown = np.arange(0, len(panels), -(-len(panels) // 20))
    labels = [f"{lx:g} × {ly:g}" for lx, ly in np.array(list(panels))[shown]]
    axes.set_xticks(shown, labels, rotation=35 * (len(panels) > 7))
    axes.set_xlabel("panel (m)", size=7.5, color=GREY)
    axes.margins(y=0.22)
    axes.set(xlim=(-0.6, len(panels) - 0.4), ylim=(0, None), axisbelow=True)
    axes.grid(axis="y", color="#e3e6e9")
    axes.set_title(f"{_TITLES[key]} ({quantity.unit})", loc="left", size=9.5, color=INK)
