"""The long-term and live-load deflections of a span, with Branson's inertia (clause 17.3.2.1)."""

from typing import NamedTuple

import numpy as np
from scipy.integrate import cumulative_trapezoid

from platefem.arrays import Floats
from platefem.codes.nbr6118 import service
from platefem.codes.nbr6118.flexure import KPA
from platefem.codes.nbr6118.materials import STEEL_MODULUS, is_plain
from platefem.design.beams.bars import MainSteel
from platefem.design.beams.demands import BOTTOM, TOP
from platefem.design.beams.forces import Service
from platefem.design.beams.spans import Span
from platefem.design.check_loads import live_load_alone


class Sag(NamedTuple):
    total: float
    limit: float
    combination: str
    inputs: dict[str, float | str]
    note: str = ""


class _Stiffness(NamedTuple):
    """The arrays have a value for each combination."""

    bending: Floats  # EI
    compression: float  # ρ'
    inputs: dict[str, Floats]

    def described(self, index: int) -> dict[str, float | str]:
        return {key: float(values[index]) for key, values in self.inputs.items()}


def long_term_sag(steel: MainSteel, span: Span, analysed: float, loaded_at: float) -> Sag:
    """From the line between the supports. `analysed` is the EI that the analysis gave the span."""
    lasting = steel.demands.actions.lasting
    shape = _shape(steel, span, lasting, analysed)
    stiffness = _stiffness(steel, span, lasting, shape)
    immediate = abs(shape).max(0) / stiffness.bending
    worst, creep = int(immediate.argmax()), service.creep_factor(loaded_at, stiffness.compression)
    inputs = stiffness.described(worst) | {
        "immediate [mm]": 1000 * float(immediate[worst]),
        "t0 [months]": float(loaded_at),
        "αf": float(creep),
    }
    total, limit = float(immediate[worst] * (1 + creep)), _length(span) / service.TOTAL_RATIO
    return Sag(total, limit, lasting.names[worst], inputs)


def live_sag(steel: MainSteel, span: Span, analysed: float) -> Sag:
    """With the rare combination's stiffness. Each live case acts only where it adds."""
    rare, live = steel.demands.actions.rare, steel.demands.actions.live
    stiffness = _stiffness(steel, span, rare, _shape(steel, span, rare, analysed))
    shape, softest = _shape(steel, span, live, analysed), int(stiffness.bending.argmin())
    either_way = np.vstack([shape, -shape])
    adding = either_way[either_way.clip(0).sum(1).argmax()]
    bent = adding.clip(0).sum()
    total, limit = float(bent / stiffness.bending[softest]), _length(span) / service.LIVE_RATIO
    name, loads, note = live_load_alone(live.names, adding, rare.names[softest])
    return Sag(total, limit, name, stiffness.described(softest) | loads, note)


def _length(span: Span) -> float:
    return span.length * (2 if span.is_cantilever else 1)


def _shape(steel: MainSteel, span: Span, loads: Service, analysed: float) -> Floats:
    """EI times the displacement, upward, as (station, combination)."""
    demands, at = steel.demands, span.holds(steel.demands.s)
    if span.is_cantilever:  # it also turns with whatever holds it, which only the analysis knows
        uz = loads.uz[demands.own][at]
        return np.asarray((uz - uz[0 if span.left.carries else -1]) * analysed)
    return _from_chord(demands.s[at], loads.m[demands.own][at])


def _stiffness(steel: MainSteel, span: Span, loads: Service, shape: Floats) -> _Stiffness:
    web, concrete = steel.web, steel.web.concrete
    at = np.flatnonzero(span.holds(steel.demands.s))
    m = loads.m[steel.demands.own][at]
    if span.is_cantilever:
        face = TOP if -m.min() >= m.max() else BOTTOM
    else:
        face = BOTTOM if -shape.min() >= shape.max() else TOP
    moments = m if face == BOTTOM else -m
    acting, station = moments.max(0).clip(0), at[moments.max(1).argmax()]
    axis, gross = service.gross_section(web.b, web.h, span.elastic_flange, span.flange_depth)
    alpha = service.shape_factor(bool(span.flange), face == BOTTOM, concrete.edition)
    fibre = web.h - axis if face == BOTTOM else axis
    cracking = service.cracking_moment(concrete.fctm, gross, fibre, alpha)
    cracking = cracking / (2 if is_plain(web.grade) else 1)
    d, pushed = steel.d[face][station], steel.provided[1 - face][station]
    cracked = service.cracked_section(
        web.b,
        d,
        steel.provided[face][station],
        STEEL_MODULUS / web.modulus,
        pushed,
        steel.insets[1 - face][station],
        span.elastic_flange * (face == BOTTOM),
        span.flange_depth,
    ).inertia
    # A modifier usually stands for cracking, so it bounds the inertia and is not applied twice.
    inertia = np.minimum(
        service.branson_inertia(acting, cracking, gross, cracked), web.inertia_factor * gross
    )
    inputs = {
        "l [m]": _length(span),
        "E [MPa]": web.modulus,
        "Ma [kN·m]": acting,
        "Mr [kN·m]": cracking,
        "Ic [cm⁴]": 1e8 * gross,
        "III [cm⁴]": 1e8 * cracked,
        "Ieq [cm⁴]": 1e8 * inertia,
    }
    each = {key: np.broadcast_to(value, acting.shape) for key, value in inputs.items()}
    return _Stiffness(KPA * web.modulus * inertia, float(pushed / (web.b * d)), each)


def _from_chord(s: Floats, m: Floats) -> Floats:
    """EI times the displacement, upward, that the moments give, linear between stations."""
    slope = cumulative_trapezoid(m, s, axis=0, initial=0)
    shape = cumulative_trapezoid(slope, s, axis=0, initial=0)
    shape[1:] -= np.cumsum(np.diff(m, axis=0) * np.diff(s)[:, None] ** 2 / 12, axis=0)
    return np.asarray(shape - np.outer((s - s[0]) / (s[-1] - s[0]), shape[-1]))
