"""Stirrups for shear and torsion, and the check on the struts."""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from platefem.arrays import Flags, Floats
from platefem.codes.nbr6118 import shear, torsion
from platefem.codes.nbr6118.flexure import KPA, Numbers
from platefem.codes.nbr6118.materials import FYK, bar_area
from platefem.design.beams.demands import Demands
from platefem.design.beams.spans import Span

CLOSEST, COMFORTABLE = 0.05, 0.08  # spacings that let a vibrator pass
_MIDDLE = 0.2  # of a span, either side of its centre
_SLIGHT_TENSION = 0.1  # of fctm over the section: less leaves the concrete's share alone


class Stretch(NamedTuple):
    span: Span
    start: float
    end: float
    spacing: float
    legs: int
    at: Flags


class Stirrups:
    """Arrays are (station, combination) or (station); areas count every leg, in m²/m."""

    def __init__(
        self, demands: Demands, depths: Sequence[Floats], ties: Numbers = math.inf
    ) -> None:
        self.demands, web, v = demands, demands.web, demands.v
        concrete, rule = web.concrete, (web.shear_model, web.angle)
        d = self.d = np.where(demands.m >= 0, depths[0][:, None], depths[1][:, None])
        self.struts = shear.strut_resistance(web.b, d, concrete, web.angle)
        is_pulled = (demands.n * web.h / 6 > abs(demands.m)) & (
            demands.n > _SLIGHT_TENSION * KPA * concrete.fctm * web.b * web.h
        )
        self.share = shear.concrete_share(v, web.b, d, concrete, *rule) * ~is_pulled
        self.for_shear = (v - self.share).clip(0) / shear.stirrup_share(1.0, d, web.fyd, web.angle)
        self.for_torsion = torsion.torsion_steel(demands.t, web.tube, web.fyd, web.angle)[0]
        across = web.b - web.corner
        self.sideways = shear.shear_steel(demands.vh, web.h, across, concrete, web.fyd, *rule)
        self.crushing = (
            v / self.struts
            + demands.t / demands.torsion_capacity
            + demands.vh / shear.strut_resistance(web.h, across, concrete, web.angle)
        )
        self.least = float(shear.minimum_stirrups(web.b, concrete, min(FYK[web.grade], 500)))
        self.widest = np.minimum(shear.stirrup_spacing_limit(v, self.struts, d).min(1), ties)
        apart = shear.leg_spacing_limit(v, self.struts, d).min(1)
        self.legs = np.full(len(d), 2)
        for span in demands.spans:
            gaps = (web.b - 2 * web.cover - web.stirrup) / apart[span.clear(demands.s)].min()
            self.legs[span.holds(demands.s)] = 2 * math.ceil((gaps + 1) / 2)
        # Only the outer legs resist torsion, and inner ones are of the same size and spacing.
        legs = self.legs[:, None]
        self.needs = np.maximum(self.for_shear, self.sideways * legs / 2) + legs * self.for_torsion
        self.required = np.maximum(self.needs.max(1), self.least) * demands.clear
        allowed = self.legs * bar_area(web.stirrup) / np.maximum(self.required, self.least)
        self.allowed = np.floor(100 * np.minimum(allowed, self.widest) + 1e-9) / 100
        self.is_crowded = bool((allowed[demands.clear] < COMFORTABLE).any())
        self.stretches = [each for span in demands.spans for each in self._stretches(span)]
        self.provided = np.zeros(len(d))
        for each in self.stretches:
            self.provided[each.at] = each.legs * bar_area(web.stirrup) / each.spacing

    def _stretches(self, span: Span) -> Iterator[Stretch]:
        """Closer toward each end, as far as the spacing of the middle does not serve."""
        s, own = self.demands.s, span.clear(self.demands.s)
        offset = (s - (span.left.s + span.right.s) / 2) / span.length
        middle = own & (abs(offset) <= _MIDDLE)
        tight = own & (self.allowed < self.allowed[middle if middle.any() else own].min())
        marks = [span.left.end, span.right.start]
        if (left := np.flatnonzero(tight & (offset < 0))).size:
            marks.append(s[left[-1] + 1] + 1e-3)
        if (right := np.flatnonzero(tight & (offset > 0))).size:
            marks.append(s[right[0] - 1] - 1e-3)
        marks = sorted({min(max(float(mark), marks[0]), marks[1]) for mark in marks})
        part = np.searchsorted(marks[1:-1], s)
        for index, (start, end) in enumerate(pairwise(marks)):
            at = own & (part == index)
            spacing = max(float(self.allowed[at if at.any() else own].min()), CLOSEST)
            yield Stretch(span, start, end, spacing, int(self.legs[own][0]), at)
