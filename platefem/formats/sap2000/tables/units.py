"""SAP2000's names of units, as factors to kN, m and degrees Celsius."""

import math
import re

from platefem.formats.sap2000.tables.table import Units

_KILOGRAM_FORCE, _POUND_FORCE = 9.80665e-3, 4.4482216152605e-3
FORCES = {
    "n": 1e-3,
    "kn": 1.0,
    "mn": 1e3,
    "kgf": _KILOGRAM_FORCE,
    "tonf": 1e3 * _KILOGRAM_FORCE,
    "ton": 1e3 * _KILOGRAM_FORCE,
    "lb": _POUND_FORCE,
    "kip": 1e3 * _POUND_FORCE,
}
LENGTHS = {"micron": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0, "in": 0.0254, "ft": 0.3048}
TEMPERATURES = {"c": 1.0, "f": 5 / 9}
_NEUTRAL = ("1", "s", "sec", "cyc", "rad", "radians", "unitless")
_FACTORS = FORCES | LENGTHS | dict.fromkeys([*_NEUTRAL, *TEMPERATURES], 1.0)
_TERM = re.compile(r"(1|[a-z]+)\^?([1-9]?)")
_POWERS = str.maketrans("²³⁴", "234", "°")
_ROTATIONS = ("r1", "r2", "r3", "rx", "ry", "rz")


def unit_system(text: str) -> Units | None:
    """From text such as "KN, m, C"."""
    match re.split(r"[\s,;_-]+", text.strip().lower()):
        case [force, length, *rest] if force in FORCES and length in LENGTHS:
            # Without a temperature, SAP2000 pairs Fahrenheit with inches and feet.
            temperature = "".join(rest) or ("f" if length in ("in", "ft") else "c")
            if temperature in TEMPERATURES:
                return Units(FORCES[force], LENGTHS[length], TEMPERATURES[temperature])
    return None


def temperature_in(unit: str) -> float | None:
    terms = re.split(r"[-/]", unit.lower().replace("°", ""))
    return next((TEMPERATURES[term] for term in terms if term in TEMPERATURES), None)


def unit_factor(text: str, key: str = "") -> float | None:
    """From text such as "Tonf-s2/m4". Temperatures are left as they are.

    Rotations become radians and other angles degrees, as in SAP2000's text form.
    """
    if text.lower() in ("deg", "degrees"):
        return math.pi / 180 if key in _ROTATIONS else 1.0
    if text.lower() in ("rad", "radians") and re.search("angle|about|degrees|^t$", key):
        return 180 / math.pi
    factor = 1.0
    for position, product in enumerate(text.lower().translate(_POWERS).split("/", 3)):
        for term in re.split(r"[-*·.]", product, maxsplit=3):
            found = _TERM.fullmatch(term.strip())
            if not found or found[1] not in _FACTORS:
                return None
            factor *= _FACTORS[found[1]] ** (int(found[2] or 1) * (-1 if position else 1))
    return factor
