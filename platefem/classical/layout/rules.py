"""The choices that an engineer makes in a hand calculation."""

from dataclasses import dataclass
from typing import Literal, get_args

from platefem.errors import ModelError
from platefem.model.item import suggestion

Spans = Literal["effective", "axis"]
Compatibility = Literal["mean-or-80", "larger", "none"]


@dataclass(frozen=True)
class Rules:
    method: str = "czerny"  # of each panel
    spans: Spans = "effective"
    compatibility: Compatibility = "mean-or-80"
    span_correction: bool = True
    thickness_step: float = 0.02  # a neighbour thinner by more than this does not clamp
    opening_ratio: float = 0.1  # the largest opening that is ignored, over the shorter span
    point_share: float = 0.1  # the most of a panel's load that may be concentrated, yet smeared
    end_fixity: bool = True  # of beams on their end columns
    fixed_end: str = "beam"  # the moment that it scales: of the whole beam, or of the end "span"

    def __post_init__(self) -> None:
        if self.fixed_end not in ("beam", "span"):
            raise ModelError(f'fixed_end: expected "beam" or "span", got "{self.fixed_end}"')
        for key, known in (("spans", get_args(Spans)), ("compatibility", get_args(Compatibility))):
            if (given := getattr(self, key)) not in known:
                raise ModelError(f'{key}: unknown rule "{given}"{suggestion(str(given), known)}')
        for key in ("thickness_step", "opening_ratio", "point_share"):
            if not getattr(self, key) >= 0:
                raise ModelError(f"{key}: must be zero or more, got {getattr(self, key)}")
