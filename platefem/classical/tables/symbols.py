"""A panel's coefficients as each author prints them."""

from platefem.classical.tables.coefficients import Coefficients

FORMULAS = {
    "marcus": "M = p lx²/m and X = -p lx²/n; kx is the share of the load that spans lx, and nu_x "
    "and nu_y are the reliefs by twisting; w = alpha p lx⁴/(100 E h³). lx has more clamped ends, "
    "or else is the shorter span.",
    "bares": "M = mu p lx²/100, a prime marking a clamped edge and b a free one; "
    "w = alpha p lx⁴/(100 E h³). lx is the shorter span.",
    "czerny": "M = p lx²/m, e marking a clamped edge and r a free one; w = f p lx⁴/(E h³). "
    "lx is the shorter span.",
    "tepedino": "M = p a²/m and X = -p a²/n; w = f1 p a⁴/(E h³); R = r p a on an edge of length a "
    "or b, with one prime if simple and two if clamped. a has more clamped ends, or else is the "
    "shorter span.",
}
FORMULAS["navier"] = FORMULAS["fem"] = FORMULAS["bares"]

# Span and edge moment in x, the same in y, then along a free edge in x and in y.
_MOMENTS = {
    "marcus": ("mx", "nx", "my", "ny", "mx_free", "my_free"),
    "czerny": ("mx", "mxe", "my", "mye", "mxr", "myr"),
    "tepedino": ("ma", "na", "mb", "nb", "ma_free", "mb_free"),
}
_PER_CENT = ("mu_x", "mu'_x", "mu_y", "mu'_y", "mu_xb", "mu_yb")


def takes_long_span_as_x(method: str, edges: str) -> bool:
    """For edges whose left and right bound the shorter span."""
    return method in ("marcus", "tepedino") and edges[2:].count("c") > edges[:2].count("c")


def symbols(method: str, unit: Coefficients, ratio: float, turn: bool) -> dict[str, float]:
    """`turn` refers them to the longer span. A moment that the panel lacks has no coefficient."""
    own, span = (unit.turned(), ratio) if turn else (unit, 1.0)
    hogging, free = own.edge_moments, own.free_edge_moments
    moments = (own.mxx, -min(hogging[:2]), own.myy, -min(hogging[2:]), max(free[2:]), max(free[:2]))
    found = {"b/a" if method == "tepedino" else "lambda": ratio / span**2}
    for name, moment in zip(_MOMENTS.get(method, _PER_CENT), moments, strict=True):
        if moment:
            found[name] = span**2 / moment if method in _MOMENTS else 100 * moment
    name, scale = {"czerny": ("f", 1), "tepedino": ("f1", 1)}.get(method, ("alpha", 100))
    found[name] = scale * own.deflection / span**4
    exchange = str.maketrans("xy", "yx") if turn else {}
    return found | dict(sorted((key.translate(exchange), v) for key, v in own.extras.items()))


def reaction_symbols(edges: str, reactions: tuple[float, ...]) -> dict[str, float]:
    """Tepedino's, from reactions over p a with a along x."""
    primes = {"s": "'", "c": "''"}
    named = zip("bbaa", edges, reactions, strict=True)
    return dict(sorted((f"r{primes[kind]}{side}", r) for side, kind, r in named if kind != "f"))
