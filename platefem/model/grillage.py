"""The options of the grillage analogy."""

from typing import Annotated, ClassVar, Literal

from pydantic import Field, StrictBool

from platefem.model.item import ANY_CASE, Item
from platefem.model.members import Beam
from platefem.model.units import Number


class Grillage(Item):
    """How `--method grillage` idealises a floor. Finite elements ignore it.

    Examples:
        >>> pf.Grillage(columns="springs").aspect
        1.0
    """

    noun: ClassVar[str] = "[grillage]"
    flange: StrictBool | None = Field(
        default=None,
        description='Whether beams have an effective flange. Default: those with align = "top" do.',
    )
    reduced_torsion: StrictBool = Field(
        default=False, description="Take G = 0.15 E in slabs and beams."
    )
    columns: Annotated[Literal["members", "springs", "points"], ANY_CASE] = Field(
        default="members",
        description="Columns as members, as springs (4 E I / l) or as vertical point supports.",
    )
    aspect: Annotated[Number, Field(ge=0.1, le=10)] = Field(
        default=1.0, description="The spacing of the bars along x, over the mesh size."
    )

    def has_flange(self, beam: Beam) -> bool:
        """Unless told, those beams have one that are flush with the top of the slab."""
        return beam.align == "top" if self.flange is None else self.flange
