"""One rectangular panel under a uniform load, by the methods of the hand tables."""

from dataclasses import dataclass

from platefem.classical.hand.slabs.areas import edge_reactions
from platefem.classical.layout.records import BySide
from platefem.classical.tables.coefficients import NO_MOMENTS, by_side, turned_edges
from platefem.classical.tables.input import edge_letters, number, poisson, positive
from platefem.classical.tables.methods import CONVENTIONS, solve
from platefem.classical.tables.symbols import reaction_symbols, symbols, takes_long_span_as_x
from platefem.display import Displayed
from platefem.errors import ModelError
from platefem.model.item import suggestion

METHODS = tuple(CONVENTIONS)
TURNED = "The coefficients take this panel's ly as their first span."


@dataclass(frozen=True)
class Panel(Displayed):
    """In kN and m. mxx spans lx, hogging is negative, and sides are left, right, bottom, top."""

    method: str
    lx: float
    ly: float
    edges: str
    load: float
    mxx: float
    myy: float
    mxx_edge: float  # the larger of left and right
    myy_edge: float
    edge_moments: BySide
    reactions: BySide  # per metre, by the code's areas
    deflection: float | None  # downward and elastic; None without thickness and E
    nu: float
    coefficients: dict[str, float]  # in the author's symbols and axes
    notes: tuple[str, ...]
    free_edge_moments: BySide = NO_MOMENTS  # the largest sagging along each free edge
    centre: tuple[float, float] | None = None  # mxx and myy there; None for strips
    error: float | None = None  # of fem, as a share of the largest moment

    def __repr__(self) -> str:
        moments = f"mxx {self.mxx:.4g}, myy {self.myy:.4g} kNm/m"
        return f"<Panel {self.lx:g} x {self.ly:g} m, {self.edges}, by {self.method}: {moments}>"


def panel(
    lx: float | str,
    ly: float | str,
    edges: str,
    load: float | str,
    method: str = "bares",
    *,
    thickness: float | str | None = None,
    E: float | str | None = None,
    nu: float | str | None = None,
) -> Panel:
    """Find the moments, reactions and deflection of a rectangular panel on rigid supports.

    Args:
        lx: The span from left to right, m.
        ly: The span from bottom to top, m.
        edges: Left, right, bottom and top: s simple, c clamped or f free.
        load: Uniform, kN/m².
        method: "marcus", "bares", "czerny", "tepedino", "navier" or "fem".
        thickness: In m; needed, with `E`, for the deflection.
        E: Young's modulus, kN/m².
        nu: Replaces the author's own Poisson's ratio.

    Examples:
        >>> round(pf.panel(1, 1, "ssss", 1, "navier", nu=0.3).mxx, 4)
        0.0479
    """
    lx, ly, edges = positive("lx", lx, "m"), positive("ly", ly, "m"), edge_letters(edges)
    load, method = number("load", load, "kN/m^2"), method_name(method)
    thickness = None if thickness is None else positive("thickness", thickness, "m")
    modulus = None if E is None else positive("E", E, "kN/m^2")
    nu, notes = _poisson(method, nu)

    short, turn = min(lx, ly), lx > ly
    ratio, upright = round(max(lx, ly) / short, 12), turned_edges(edges) if turn else edges
    unit = solve(method, ratio, upright, nu)
    own, scale = unit.turned() if turn else unit, load * short**2

    long_as_x = takes_long_span_as_x(method, upright)
    coefficients = symbols(method, unit, ratio, long_as_x)
    if method == "tepedino":
        b, seen = (1 / ratio, turned_edges(upright)) if long_as_x else (ratio, upright)
        coefficients |= reaction_symbols(seen, edge_reactions(1, b, seen, 1))
    if turn != long_as_x:
        notes.append(TURNED)

    deflection = None
    if thickness and modulus:
        deflection = own.deflection * load * short**4 / (modulus * thickness**3)
        if method == "marcus" and unit.extras:
            notes.append(
                "The deflection is that of the crossing strips, with no twisting: above a plate's, "
                "by 60 % on a simply supported square."
            )
        if thickness > short / 10:
            notes.append("The slab is thicker than a tenth of its span; shear strain is left out.")
    hogging = by_side([scale * moment for moment in own.edge_moments])
    return Panel(
        method=method,
        lx=lx,
        ly=ly,
        edges=edges,
        load=load,
        mxx=scale * own.mxx + 0.0,
        myy=scale * own.myy + 0.0,
        mxx_edge=max(hogging[:2], key=abs),
        myy_edge=max(hogging[2:], key=abs),
        edge_moments=hogging,
        reactions=edge_reactions(lx, ly, edges, load),
        deflection=deflection,
        nu=nu,
        coefficients=coefficients,
        notes=(*own.notes, *notes),
        free_edge_moments=by_side([scale * moment for moment in own.free_edge_moments]),
        centre=own.centre and (scale * own.centre[0], scale * own.centre[1]),
        error=own.error,
    )


def compare_methods(
    lx: float | str, ly: float | str, edges: str, load: float | str, **section: float | str | None
) -> tuple[list[Panel], dict[str, str]]:
    """The panel by each method that applies, and why each other one does not."""
    panels, refused = [], {}
    for method in METHODS:
        try:
            panels.append(panel(lx, ly, edges, load, method, **section))
        except ModelError as error:
            refused[method] = str(error)
    if not panels:
        raise ModelError(refused["fem"])  # it treats the most, so its cause is the real one
    return panels, refused


def method_name(method: str) -> str:
    name = str(method).strip().lower()
    if name not in METHODS:
        raise ModelError(f'method: unknown method "{method}"{suggestion(name, METHODS)}')
    return name


def _poisson(method: str, given: float | str | None) -> tuple[float, list[str]]:
    author, own = CONVENTIONS[method].author, CONVENTIONS[method].nu
    nu = own if given is None else poisson(given)
    if nu == own or method in ("navier", "fem"):
        return nu, []
    if method == "marcus":
        return own, [f"Marcus's strips have no Poisson's ratio, so {nu:g} is not used."]
    return nu, [f"Poisson's ratio is {nu:g}, where {author}'s tables have {own:g}."]
