"""The answer of any method for a unit load, a shorter span of 1 and a unit E h³."""

from dataclasses import dataclass, field, replace

from platefem.classical.layout.records import BySide

NO_MOMENTS: BySide = (0.0, 0.0, 0.0, 0.0)
# Where a clamped edge meets a free one, a thin plate's moments swing ever faster towards the
# corner. None is read nearer than this share of the shorter span.
CORNER_GAP = 0.01


@dataclass(frozen=True)
class Coefficients:
    """Moments over p l² and the deflection over p l⁴ / E h³, l being the shorter span."""

    mxx: float
    myy: float
    edge_moments: BySide
    deflection: float
    free_edge_moments: BySide = NO_MOMENTS  # sagging, along the edge
    centre: tuple[float, float] | None = None  # mxx and myy there, where the method knows them
    extras: dict[str, float] = field(default_factory=dict)
    notes: tuple[str, ...] = ()
    error: float | None = None

    def turned(self) -> "Coefficients":
        """With x and y exchanged; `extras` keep the author's axes."""
        return replace(
            self,
            mxx=self.myy,
            myy=self.mxx,
            edge_moments=_turned(self.edge_moments),
            free_edge_moments=_turned(self.free_edge_moments),
            centre=self.centre and (self.centre[1], self.centre[0]),
        )

    def noting(self, *notes: str) -> "Coefficients":
        return replace(self, notes=self.notes + notes)


def turned_edges(edges: str) -> str:
    return edges[2:] + edges[:2]


def clamped_free_corners(edges: str) -> list[tuple[int, int]]:
    """The two sides that meet at each."""
    return [(i, j) for i in (0, 1) for j in (2, 3) if {edges[i], edges[j]} == {"c", "f"}]


def by_side(values: list[float]) -> BySide:
    left, right, bottom, top = (float(value) + 0.0 for value in values)
    return left, right, bottom, top


def _turned(values: BySide) -> BySide:
    return values[2], values[3], values[0], values[1]
