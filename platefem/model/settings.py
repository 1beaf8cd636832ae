"""The tables that steer the analysis and say what to report."""

from collections.abc import Mapping
from typing import Annotated, ClassVar, Literal

from pydantic import Discriminator, Field, StrictBool, Tag

from platefem.model.item import ANY_CASE, ONE_OR_MANY, Item, Name, Names, spelt_as
from platefem.model.shapes import AnyPoint
from platefem.model.units import Angle, Factor, Number, Size

Theory = Literal["thick", "thin"]
Cells = Literal["quad", "tri"]
Element = Literal["dkmq", "dkmt", "dkq", "dkt", "mitc4", "q4", "morley", "argyris"]
Code = Literal["NBR 6118:2023", "NBR 6118:2014", "NBR 6118:2003"]
Steel = Literal["CA-25", "CA-50", "CA-60"]
Exposure = Literal["I", "II", "III", "IV", 1, 2, 3, 4]
ShearModel = Literal["I", "II", 1, 2]
Occupancy = Annotated[Literal["residential", "office", "storage"], ANY_CASE]
FloorUse = Annotated[Literal["office", "gym", "dance", "fixed seats", "footbridge"], ANY_CASE]
Family = Annotated[Literal["ultimate", "rare", "frequent", "quasi-permanent"], ANY_CASE]
Families = Annotated[
    Annotated[StrictBool, Tag("<all>")] | Annotated[tuple[Family, ...], ONE_OR_MANY, Tag("<some>")],
    Discriminator(lambda value: "<some>" if isinstance(value, str | list | tuple) else "<all>"),
]

_ELEMENTS: dict[str, tuple[Theory, Cells]] = {
    "dkmq": ("thick", "quad"),
    "dkmt": ("thick", "tri"),
    "dkq": ("thin", "quad"),
    "dkt": ("thin", "tri"),
    "mitc4": ("thick", "quad"),
    "q4": ("thick", "quad"),
    "morley": ("thin", "tri"),
    "argyris": ("thin", "tri"),
}


class Analysis(Item):
    """Plate theory, mesh and the kinds of analysis."""

    noun: ClassVar[str] = "[analysis]"
    theory: Annotated[Theory, ANY_CASE] = "thick"
    mesh_size: Size | None = None
    cells: Annotated[Cells, ANY_CASE] | None = None
    element: Annotated[Element, ANY_CASE] | None = None
    wall_joints: Annotated[Literal["node", "rigid"], ANY_CASE] = "node"
    diaphragms: StrictBool | Names = False
    p_delta: StrictBool = False
    modes: Annotated[int, Field(ge=0, strict=True)] = 0
    mass: Annotated[Mapping[Name, Factor], Field(min_length=1)] | None = None

    @property
    def plate_theory(self) -> Theory:
        """The theory in force: a named element brings its own."""
        return _ELEMENTS[self.element][0] if self.element else self.theory

    @property
    def cell_shape(self) -> Cells:
        return self.cells or (_ELEMENTS[self.element][1] if self.element else "quad")


class Design(Item):
    """The design code. Its edition also sets the modulus of a material given by `fck`."""

    noun: ClassVar[str] = "[design]"
    code: Annotated[Code, spelt_as(Code)] = "NBR 6118:2023"
    steel: Annotated[Steel, spelt_as(Steel)] = "CA-50"
    exposure: Annotated[Exposure, spelt_as(Exposure)] | None = None
    cover: Size | None = None
    beam_cover: Size | None = None
    strict_cover_control: StrictBool = False
    slab_bar: Size | None = None
    beam_bar: Size | None = None
    shear_model: Annotated[ShearModel, spelt_as(ShearModel)] | None = None
    strut_angle: Annotated[Angle, Field(ge=30, le=45)] | None = None
    aggregate: Size = 0.019
    strip: Size | None = None
    refine: StrictBool = True
    column_method: Annotated[Literal["curvature", "stiffness"], ANY_CASE] = "curvature"
    punching_steel: Annotated[Literal["studs", "stirrups"], ANY_CASE] = "studs"
    slabs_brace: StrictBool | None = None
    loaded_at: Annotated[Number, Field(gt=0)] = 1.0  # the age in months, for creep
    floor_use: FloorUse | None = None
    combinations: Families = False
    occupancy: Occupancy | None = None
    out_of_plumb: StrictBool = True

    @property
    def edition(self) -> int:
        return int(self.code[-4:])


class Probe(Item):
    """A point at which results are reported."""

    noun: ClassVar[str] = "probe"
    name: Name
    at: AnyPoint
    level: Name | None = None
    on: Name | None = None
