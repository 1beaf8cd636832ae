"""Places where the mesh is to be finer."""

from typing import Annotated, ClassVar, Self

from pydantic import Field, model_validator

from platefem.model.item import Item, Name, Names
from platefem.model.shapes import AnyPath, AnyPoint, Outline
from platefem.model.units import Length, Size


class Refinement(Item):
    """Cells of `size` within `radius` of a point, a path, an area or some members.

    Attributes:
        size: The length of a cell's side, in m.
        radius: How far from the place that size holds, in m.

    Examples:
        >>> pf.Refinement(around=["P1"], size="10 cm", radius=1).size
        0.1
    """

    noun: ClassVar[str] = "refinement"
    name: Name | None = Field(default=None, description="Its name in messages.")
    at: AnyPoint | None = Field(
        default=None,
        description="A point, in plan or in space. Give one of at, path, outline and around.",
    )
    path: AnyPath | None = Field(default=None, description="A line of points, in plan or in space.")
    outline: Outline | None = Field(default=None, description="An area in plan: [[x, y], ...].")
    around: Names | None = Field(default=None, description="The names of members or supports.")
    size: Size = Field(description="The cell size there.")
    radius: Annotated[Length, Field(ge=0)] = Field(
        default=0.0, description="How far from the place that size holds."
    )
    levels: Names | None = Field(
        default=None,
        description="The levels of a place in plan, or the storeys of a wall. Default: all.",
    )

    @property
    def is_in_space(self) -> bool:
        return len(self.at or (self.path or [()])[0]) == 3

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        self.require_one("at", "path", "outline", "around")
        for key in ("around", "levels"):
            if getattr(self, key) == ():
                raise ValueError(f'"{key}" lists nothing')
        if self.levels and self.is_in_space:
            raise ValueError('"levels" is for a place in plan; this one has three coordinates')
        return self
