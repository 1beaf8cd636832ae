"""A whole table of coefficients, for any Poisson's ratio."""

from dataclasses import dataclass

from platefem.classical.tables.input import edge_letters, number
from platefem.classical.tables.panel import method_name, panel
from platefem.classical.tables.symbols import takes_long_span_as_x
from platefem.errors import ModelError

# In the order of the printed tables: 1, 2A, 2B, 3, 4A, 4B, 5A, 5B, 6.
NINE_CASES = ("ssss", "sscs", "csss", "cscs", "sscc", "ccss", "cscc", "cccs", "cccc")


@dataclass(frozen=True)
class CoefficientTable:
    method: str
    edges: str  # left and right bound the shorter span
    nu: float
    rows: tuple[dict[str, float], ...]


def coefficient_table(
    edges: str, method: str = "bares", *, nu: float | str | None = None, step: float | str = 0.05
) -> CoefficientTable:
    """Ratios from 1 to 2, or from 0.5 to 1 where the author measures by the longer span."""
    edges, method, step = edge_letters(edges), method_name(method), number("step", step, "")
    if not 0.001 <= step <= 0.5:
        raise ModelError(f"step: must lie between 0.001 and 0.5, got {step:g}")
    first, last = (0.5, 1.0) if takes_long_span_as_x(method, edges) else (1.0, 2.0)
    count = int((last - first) / step + 1e-9)
    ratios = dict.fromkeys([*(round(first + i * step, 9) for i in range(count + 1)), last])
    panels = [panel(min(r, 1), max(r, 1), edges, 1, method, nu=nu) for r in ratios]
    return CoefficientTable(method, edges, panels[0].nu, tuple(p.coefficients for p in panels))
