"""What the forces on a run of spans ask of each face, station by station."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from platefem.arrays import Flags, Floats
from platefem.codes.nbr6118 import anchorage, shear, torsion
from platefem.codes.nbr6118.flexure import KPA, Bending, Numbers
from platefem.codes.nbr6118.materials import FYK
from platefem.design.beams.forces import Actions
from platefem.design.beams.section import Web
from platefem.design.beams.spans import Span

BOTTOM, TOP = 0, 1
FACES = ("bottom", "top")
_SLIGHT_TORSION = 0.05  # of TRd2: below it the corner bars take all the torsion steel
_SIDEWAYS_ARM = 0.85  # of the sideways effective depth


class Demands:
    """Arrays run over the stations of the run; pairs are for the bottom and the top."""

    def __init__(self, web: Web, spans: Sequence[Span], actions: Actions) -> None:
        self.web, self.spans, self.actions = web, spans, actions
        own = self.own = (actions.s > spans[0].left.s) & (actions.s < spans[-1].right.s)
        self.s = actions.s[own]
        self.m, self.n = actions.m[own], actions.n[own]
        self.v, self.t, self.vh, self.mh = (
            abs(force[own]) for force in (actions.v, actions.t, actions.vh, actions.mh)
        )
        self.span_of = np.searchsorted([span.right.s for span in spans[:-1]], self.s)
        self.clear = np.any([span.clear(self.s) for span in spans], axis=0)
        self.flange, self.flange_depth = np.array([span[3:5] for span in spans])[self.span_of].T
        self.moments = _envelope(self.m)
        self.frequent = _envelope(actions.frequent.m[own])
        self.torsion_capacity = torsion.torsion_strut_resistance(web.tube, web.concrete, web.angle)
        self.side_steel = np.zeros(len(spans))  # for torsion, on each side
        self.added = self._added()

    def _added(self) -> Floats:
        """The steel at each face for torsion, axial tension and sideways bending."""
        web, tube = self.web, self.web.tube
        torque = self.t * self.clear[:, None]
        around = torsion.torsion_steel(torque, tube, web.fyd, web.angle)[1]
        least = torsion.minimum_torsion_bars(tube, web.concrete, FYK[web.grade])
        on_face = (tube.perimeter / 2 - (web.h - web.b)) / 2 / tube.perimeter
        slight = _SLIGHT_TORSION * self.torsion_capacity
        # The faces keep what they took of a slight torque, so their steel grows without a step.
        in_corners = torsion.torsion_steel(np.minimum(torque, slight), tube, web.fyd, web.angle)[1]
        for index in range(len(self.spans)):
            own = self.span_of == index
            share = torque[own].max() / slight
            around[own] = np.maximum(around[own], least * min(share, 1))
            self.side_steel[index] = around[own].max() * (0.5 - on_face) * (share > 1)
        around = np.maximum(around * on_face, in_corners / 2)
        pull = self.n.clip(0) / 2 + self.mh / (_SIDEWAYS_ARM * (web.b - web.corner))
        return np.asarray((around + pull / (KPA * web.fyd)).max(1))

    def bending(self, face: int, d: Numbers, far: Numbers, at: Any = slice(None)) -> Bending:
        flange = self.flange[at] * (face == BOTTOM)
        return self.web.bending(self.moments[face][at], d, far, flange, self.flange_depth[at])

    def shifts(self, d: Floats) -> Floats:
        """al of each span, at each of its stations."""
        web, spans = self.web, range(len(self.spans))
        v = np.array([self.v[self.clear & (self.span_of == index)].max() for index in spans])
        d = np.array([d[self.span_of == index].max() for index in spans])
        rule = web.shear_model, web.angle
        share = shear.concrete_share(v, web.b, d, web.concrete, *rule)
        return anchorage.tension_shift(v, share, d, web.concrete.edition, *rule)[self.span_of]

    def shifted(self, steel: Floats, shift: Floats) -> Floats:
        """The greatest value within `shift` of each station, in its own span."""
        s, moved = self.s, steel.copy()
        for index in range(len(self.spans)):
            own: Flags = self.span_of == index
            at, values, reach = s[own], steel[own], shift[own][0]
            within = np.where(abs(at[:, None] - at) <= reach, values, 0).max(1)
            edges = [np.interp(at + side * reach, at, values) for side in (-1, 1)]
            moved[own] = np.maximum.reduce([within, *edges])
        return moved

    def combination(self, face: int, station: int) -> str:
        row = self.m[station]
        return self.actions.names[int(row.argmin() if face == TOP else row.argmax())]


def _envelope(m: Floats) -> tuple[Floats, Floats]:
    return m.max(1, initial=0), (-m).max(1, initial=0)
