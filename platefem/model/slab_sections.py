"""The geometry of ribbed and voided slabs. `h` is always the slab's whole thickness."""

import math
from typing import Annotated, ClassVar, Literal, NamedTuple, Self

from pydantic import Field, model_validator

from platefem.model.item import ANY_CASE, Item
from platefem.model.units import Pressure, Size, UnitWeight

System = Literal["waffle", "ribbed", "bubbledeck", "holedeck"]

_RIBS = ("rib_width", "topping")
_NEEDED = {
    "waffle": _RIBS,
    "ribbed": (*_RIBS, "direction"),
    "bubbledeck": ("ball",),
    "holedeck": (*_RIBS, "hole"),
}
_OF_HOLES = ("hole_length", "under_hole")


class Rib(NamedTuple):
    """One rib with its share of the topping, as design takes it: rectangles only."""

    bw: float
    bf: float
    hf: float
    spacing: float
    h: float
    bottom_flange: float  # the concrete under a ball; 0 in a T
    hole: float  # the height of the hole through the web; 0 without one

    @property
    def gap(self) -> float:
        return self.spacing - self.bw


class Cut(NamedTuple):
    """The uncracked concrete of a vertical cut, per metre of width."""

    area: float
    centroid: float  # above the soffit
    inertia: float

    @classmethod
    def rectangle(cls, share: float, bottom: float, top: float) -> "Cut":
        depth = top - bottom
        return cls(share * depth, (bottom + top) / 2, share * depth**3 / 12)

    @classmethod
    def joined(cls, *parts: "Cut") -> "Cut":
        """A void is a part with negative area and inertia."""
        area = sum(part.area for part in parts)
        centroid = sum(part.area * part.centroid for part in parts) / area
        inertia = sum(p.inertia + p.area * (p.centroid - centroid) ** 2 for p in parts)
        return cls(area, centroid, inertia)


class SlabSection(Item):
    """Ribs or balls on a square grid along x and y.

    Attributes:
        spacing: Of the ribs or balls, from axis to axis, in m.
        rib_width: The mean width of a rib, in m.
        topping: The depth of concrete over the voids, in m.
        ball: The diameter of a ball, in m.
        filler: The unit weight of what fills the voids, in kN/m³.
        form_weight: The weight of forms that stay in, in kN/m².

    Examples:
        >>> pf.SlabSection(system="waffle", spacing=0.6, rib_width=0.1, topping="5 cm").topping
        0.05
    """

    noun: ClassVar[str] = "section"
    system: Annotated[System, ANY_CASE] = Field(
        description='The kind of slab; "ribbed" spans one way.'
    )
    spacing: Size = Field(description="Of the ribs or balls, from axis to axis.")
    rib_width: Size | None = Field(
        default=None, description="The mean width of a rib. For all but bubbledeck."
    )
    topping: Size | None = Field(
        default=None, description="The depth of concrete over the voids. For all but bubbledeck."
    )
    direction: Annotated[Literal["x", "y"], ANY_CASE] | None = Field(
        default=None, description="For ribbed: the way the ribs run."
    )
    ball: Size | None = Field(default=None, description="For bubbledeck: the diameter of a ball.")
    hole: Size | None = Field(
        default=None,
        description="For holedeck: the height of the elliptical hole through each rib.",
    )
    hole_length: Size | None = Field(
        default=None, description="For holedeck: the length of the hole. Default: its height."
    )
    under_hole: Size | None = Field(
        default=None,
        description="For holedeck: the concrete under the hole. Default: it is centred in the web.",
    )
    filler: UnitWeight = Field(default=0.0, description="The unit weight of what fills the voids.")
    form_weight: Annotated[Pressure, Field(ge=0)] = Field(
        default=0.0, description="The weight of forms that stay in."
    )

    @model_validator(mode="after")
    def _has_its_keys(self) -> Self:
        needed = _NEEDED[self.system]
        given = self.given(*_RIBS, "direction", "ball", "hole", *_OF_HOLES)
        if missing := [key for key in needed if key not in given]:
            raise ValueError(f"a {self.system} slab needs {' and '.join(missing)}")
        allowed = (*needed, *(_OF_HOLES if self.hole else ()))
        if extra := [key for key in given if key not in allowed]:
            raise ValueError(f"a {self.system} slab takes no {extra[0]}")
        for key in self.given("rib_width", "ball"):
            if getattr(self, key) >= self.spacing:
                raise ValueError(f"{key} must be less than spacing, which runs from axis to axis")
        if self.hole and (self.hole_length or self.hole) > self.spacing - self._web + 1e-9:
            raise ValueError("the hole is longer than the clear gap between ribs")
        return self

    def require_fit(self, h: float) -> None:
        for key in self.given("topping", "ball"):
            if getattr(self, key) >= h:
                raise ValueError(f"section: {key} must be less than thickness, the whole depth")
        if self.hole:
            bottom, top = self.hole_levels(h)
            if bottom < 1e-9 or top > h - (self.topping or 0) + 1e-9:
                raise ValueError("section: the hole does not fit in the rib under the topping")

    @property
    def _web(self) -> float:
        return self.rib_width or self.spacing - (self.ball or 0)

    @property
    def directions(self) -> tuple[str, ...]:
        """Those along which ribs run."""
        return (self.direction,) if self.direction else ("x", "y")

    def rib(self, h: float) -> Rib:
        """Between balls, the web and the flanges are taken where they are thinnest."""
        skin = (h - self.ball) / 2 if self.ball else 0.0
        hf = self.topping or skin
        return Rib(self._web, self.spacing, hf, self.spacing, h, skin, self.hole or 0.0)

    def hole_levels(self, h: float) -> tuple[float, float]:
        """The bottom and the top of the hole, above the soffit."""
        hole = self.hole or 0.0
        bottom = self.under_hole or (h - (self.topping or 0) - hole) / 2
        return bottom, bottom + hole

    def void_volume(self, h: float) -> float:
        """In m³/m²."""
        if self.ball:
            return math.pi * self.ball**3 / 6 / self.spacing**2
        rib = self.rib(h)
        holes = 2 * rib.bw * math.pi / 4 * rib.hole * (self.hole_length or rib.hole)
        return (h - rib.hf) * (rib.gap / rib.spacing) ** len(self.directions) + holes / rib.bf**2

    def concrete_volume(self, h: float) -> float:
        """In m³/m²."""
        return h - self.void_volume(h)

    def weight(self, h: float, unit_weight: float) -> float:
        """Concrete, filler and lost forms, in kN/m²."""
        filler = self.filler * self.void_volume(h) + self.form_weight
        return unit_weight * self.concrete_volume(h) + filler

    def formwork(self, h: float) -> float:
        """The concrete surface cast against forms, in m²/m². Balls stay in and do not count."""
        if self.ball:
            return 1.0
        rib = self.rib(h)
        perimeter = 2 * rib.spacing if self.direction else 4 * rib.gap
        a, b = rib.hole / 2, (self.hole_length or rib.hole) / 2
        lining = math.pi * (3 * (a + b) - math.sqrt((3 * a + b) * (a + 3 * b))) * rib.bw
        holes = 2 * (lining - 2 * math.pi * a * b)
        return 1 + (perimeter * (h - rib.hf) + holes) / rib.spacing**2

    def cut(self, h: float, offset: float = 0.0) -> Cut:
        """Across the ribs, `offset` from the middle of a ball or hole: 0 is the weakest cut."""
        if self.ball:
            squared = max(self.ball**2 / 4 - offset**2, 0) / self.spacing
            void = Cut(-math.pi * squared, h / 2, -math.pi * squared**2 * self.spacing / 4)
            return Cut.joined(Cut.rectangle(1, 0, h), void)
        rib = self.rib(h)
        share, web = rib.bw / rib.spacing, h - rib.hf
        parts = [Cut.rectangle(1, web, h), Cut.rectangle(share, 0, web)]
        if self.hole:
            middle, half = sum(self.hole_levels(h)) / 2, self.hole_height(offset) / 2
            parts.append(Cut.rectangle(-share, middle - half, middle + half))
        return Cut.joined(*parts)

    def hole_height(self, offset: float) -> float:
        """The hole is an ellipse."""
        if not self.hole:
            return 0.0
        return self.hole * math.sqrt(
            max(1 - (2 * offset / (self.hole_length or self.hole)) ** 2, 0)
        )
