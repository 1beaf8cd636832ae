"""The steel of a lone rectangular section, as a design chart gives it."""

import numpy as np

from platefem.codes.nbr6118.materials import Concrete, design_yield
from platefem.codes.nbr6118.section import Layout, Shape
from platefem.design.columns.demands import Demands
from platefem.design.columns.layouts import required_steel
from platefem.errors import ModelError


def steel_ratio(
    bx: float,
    by: float,
    inset: float,
    bars: tuple[int, int],
    fck: float,
    n: float,
    mx: float,
    my: float = 0.0,
    edition: int = 2023,
) -> float:
    """ω = As fyd / (Ac fcd) of CA-50, with `bars` on each face along x and along y."""
    shape, concrete, fyd = Shape(bx, by), Concrete(fck, edition), design_yield("CA-50")
    moment = np.array([[complex(abs(mx), abs(my))]])
    asked = Demands(("section",), ("",), np.array([[n]]), moment, False, np.ones(1))
    area = required_steel(Layout(shape, 0.0, inset, *bars), asked, concrete, fyd, shape.area / 10)
    if area is None:
        raise ModelError("the section cannot be designed: 10 % of steel is not enough")
    return area * fyd / (shape.area * concrete.fcd)
