"""The standard forms of each floor system, in m."""

from dataclasses import dataclass
from functools import cache

from platefem.model.slab_sections import SlabSection

SYSTEMS = {"solid": "Solid", "waffle": "Waffle", "bubbledeck": "BubbleDeck", "holedeck": "Holedeck"}

# From the makers' catalogues of 2020. In cm: the module, the mould's height,
# and the rib's width at the soffit and on average.
_ATEX_600 = ((60, 15, 6, 7.9), (60, 18, 8, 10.3))
_ATEX_700 = (
    (70, 18, 12, 13.1),
    (70, 21, 12, 13.5),
    (70, 26, 12, 14.2),
    (70, 30, 12, 15.0),
    (70, 35, 12, 16.0),
    (70, 40, 12, 17.1),
)
_HO30 = ((80, 30, 15, 19.6), (85, 30, 20, 24.7))
_HO30_HOLE = {"hole": 0.165, "hole_length": 0.34}
_TOPPINGS, _BALLS, _SKINS, _BALL_GAP = (5, 7.5, 10), (18, 22.5, 27, 31.5, 36), (4, 5, 6), 5


@dataclass(frozen=True)
class Form:
    """A tapered rib has its mean width in `section`, and its least in `soffit_width`."""

    name: str
    depth: float
    section: SlabSection | None = None
    soffit_width: float | None = None
    square_voids: bool = False  # balls taken as boxes in the gross section, as by hand

    @property
    def system(self) -> str:
        return self.section.system if self.section else "solid"

    @property
    def concrete(self) -> float:
        return self.section.concrete_volume(self.depth) if self.section else self.depth


@cache
def standard_forms(system: str) -> tuple[Form, ...]:
    """From the shallowest; at equal depths, from the lightest."""
    if system == "solid":
        forms = [Form(f"{depth} cm", depth / 100) for depth in range(7, 61)]
    elif system == "bubbledeck":
        forms = [_with_balls(ball, skin) for ball in _BALLS for skin in _SKINS]
    elif system == "waffle":
        forms = [_moulded(system, 5, *mould) for mould in _ATEX_600]
        forms += [_moulded(system, top, *mould) for mould in _ATEX_700 for top in _TOPPINGS]
    else:
        forms = [_moulded(system, top, *mould) for mould in _HO30 for top in _TOPPINGS]
    return tuple(sorted(forms, key=lambda form: (form.depth, form.concrete)))


def _with_balls(ball: float, skin: float) -> Form:
    section = SlabSection(system="bubbledeck", spacing=(ball + _BALL_GAP) / 100, ball=ball / 100)
    return Form(f"ball {ball:g} + 2 × {skin:g}", (ball + 2 * skin) / 100, section)


def _moulded(
    system: str, topping: float, module: float, height: float, least: float, mean: float
) -> Form:
    sizes = {"spacing": module / 100, "rib_width": mean / 100, "topping": topping / 100}
    maker, holes = ("Ho30/", _HO30_HOLE) if system == "holedeck" else ("Atex ", {})
    section = SlabSection.model_validate({"system": system, **sizes, **holes})
    name = f"{maker}{10 * module:g}, {height:g} + {topping:g}"
    return Form(name, (height + topping) / 100, section, least / 100)
