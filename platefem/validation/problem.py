"""A published problem and its checks, as one file describes them."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, StrictBool, model_validator

from platefem.model.item import Item, Name

Finite = Annotated[float, Field(allow_inf_nan=False, strict=True)]
# What an agreement is worth: a published figure from published data, or one of two weaker kinds.
Evidence = Literal["published", "fitted", "recomputed"]


@dataclass(frozen=True)
class Tolerance:
    amount: float
    relative: bool

    def around(self, expected: float) -> float:
        return self.amount * abs(expected) if self.relative else self.amount

    def admits(self, value: float, expected: float) -> bool:
        return abs(value - expected) <= self.around(expected)

    def __str__(self) -> str:
        return f"{100 * self.amount:g}%" if self.relative else f"±{self.amount:g}"


def _tolerance(given: Any) -> Tolerance:
    relative = isinstance(given, str) and given.strip().endswith("%")
    try:
        amount = float(given.strip()[:-1]) / 100 if relative else given
    except ValueError:
        amount = 0.0
    if type(amount) not in (int, float) or not 0 < amount < float("inf"):
        raise ValueError(f'expected a share such as "1%" or a positive number, got {given!r}')
    return Tolerance(amount, relative)


def _weighted(given: Any) -> Any:
    given = [given] if isinstance(given, str) else given
    if isinstance(given, list) and all(isinstance(path, str) for path in given):
        return dict.fromkeys(given, 1.0)
    return given


def _listed(given: Any) -> Any:
    return given if isinstance(given, list | tuple) else [given]


def _not_zero(value: float) -> float:
    if not value:
        raise ValueError("it cannot be zero")
    return value


Allowed = Annotated[Tolerance, BeforeValidator(_tolerance)]
Paths = Annotated[Mapping[str, Finite], BeforeValidator(_weighted), Field(min_length=1)]


class Column(Item):
    """A column of a printed table: each row is a value of one argument, and its reference."""

    noun: ClassVar[str] = "column"
    argument: Name
    rows: Annotated[tuple[tuple[Finite, Finite], ...], Field(min_length=1)]


class Pin(Item):
    """The value that a known disagreement must keep: one, or one for each row of a column.

    Without a `derivation` it is only a record of our own result.
    """

    noun: ClassVar[str] = "pin"
    values: Annotated[tuple[Finite, ...], BeforeValidator(_listed)] = Field(alias="value")
    tolerance: Allowed
    derivation: Name | None = None

    @property
    def value(self) -> float:
        (only,) = self.values
        return only

    def holds(self, value: float) -> bool:
        return self.tolerance.admits(value, self.value)


class Check(Item):
    """One figure. The problem's `defaults` fill in the keys that it leaves out."""

    noun: ClassVar[str] = "check"
    name: Name = Field(alias="label")
    read: Paths = Field(default_factory=lambda: {"": 1.0})
    reduce: Literal["sum", "mean", "max", "min", "largest"] | None = None
    scale: Annotated[Finite, AfterValidator(_not_zero)] = 1.0
    reference: Finite | None = None
    tolerance: Allowed | None = None
    disagrees: Name | None = None
    sap2000: Finite | None = None
    sap2000_tolerance: Allowed | None = None
    sap2000_disagrees: Name | None = None
    pin: Pin | None = None
    shown: Name | None = None
    evidence: Evidence = "published"
    note: str = ""
    method: Name = "fem"
    analysis: Mapping[str, Any] = Field(default_factory=dict)
    changes: Mapping[str, Any] = Field(default_factory=dict)
    call: Annotated[str, Field(pattern=r"^[\w.]+:[\w.]+$")] | None = None
    takes: str | None = None
    arguments: Mapping[str, Any] = Field(default_factory=dict)
    column: Column | None = None

    def rows(self) -> list["Check"]:
        """A check for each row of its column, named as it reads if it is the worst; else itself."""
        if self.column is None:
            return [self]
        argument, rows, pin = self.column.argument, self.column.rows, self.pin
        changes = (
            {
                "name": f"{self.name}, worst of {len(rows)} rows, at {argument} = {at:g}",
                "arguments": {**self.arguments, argument: at},
                "reference": reference,
                "pin": pin and pin.model_copy(update={"values": (pin.values[index],)}),
                "column": None,
            }
            for index, (at, reference) in enumerate(rows)
        )
        return [self.model_copy(update=change) for change in changes]

    @property
    def expected(self) -> float:
        """What `tolerance` is about: the reference, or SAP2000's value where there is no other."""
        value = self.sap2000 if self.reference is None else self.reference
        assert value is not None
        return value

    @property
    def is_disagreement(self) -> bool:
        return bool(self.disagrees or self.sap2000_disagrees)

    @model_validator(mode="after")
    def _can_fail(self) -> Self:
        if self.column:
            if not (self.call and self.tolerance) or self.given("reference", "sap2000", "shown"):
                raise ValueError("a column needs call and tolerance, and no other reference")
            if self.tolerance.relative and not all(value for _, value in self.column.rows):
                raise ValueError("a value of zero needs an absolute tolerance")
            return self
        if not self.given("reference", "sap2000"):
            raise ValueError("give reference, sap2000 or both")
        if self.shown and self.disagrees:
            raise ValueError("give shown or disagrees, not both")
        if not (self.shown or self.tolerance):
            raise ValueError("give a tolerance, or say in shown why there is none")
        if self.sap2000_tolerance and len(self.given("reference", "sap2000")) < 2:
            raise ValueError("sap2000_tolerance needs both reference and sap2000")
        if self.sap2000_disagrees and not self.sap2000_tolerance:
            raise ValueError("sap2000_disagrees needs sap2000_tolerance")
        pairs = (self.expected, self.tolerance), (self.sap2000, self.sap2000_tolerance)
        if any(value == 0 and allowed and allowed.relative for value, allowed in pairs):
            raise ValueError("a value of zero needs an absolute tolerance")
        if not self.call and (self.takes or self.arguments):
            raise ValueError("takes and arguments need a call")
        return self

    @model_validator(mode="after")
    def _pin_can_fail(self) -> Self:
        if self.pin is None:
            return self
        if not self.is_disagreement:
            raise ValueError("a pin needs disagrees or sap2000_disagrees")
        if len(self.pin.values) != (len(self.column.rows) if self.column else 1):
            raise ValueError("a pin has one value, or one for each row of its column")
        if self.pin.tolerance.relative and not all(self.pin.values):
            raise ValueError("a pin of zero needs an absolute tolerance")
        for row in self.rows():
            disputed = row.expected if row.disagrees else row.sap2000
            if row.pin and disputed is not None and row.pin.holds(disputed):
                raise ValueError(f"the pin is so wide that it admits {disputed:g} too")
        return self


class Problem(Item):
    """A model, or none where every check is a call, and the figures published for it."""

    title: Name
    group: Name
    source: Name
    note: str = ""
    slow: StrictBool = False
    model: str | Mapping[str, Any] | None = None
    checks: Annotated[tuple[Check, ...], Field(min_length=1)]

    @model_validator(mode="after")
    def _has_what_it_solves(self) -> Self:
        for check in self.checks:
            if self.model is None and (check.takes or not check.call):
                raise ValueError(f'the check "{check.name}" needs a model')
        return self
