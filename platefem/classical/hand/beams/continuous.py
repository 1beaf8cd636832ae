"""A straight Euler-Bernoulli beam on rigid supports, integrated exactly from station to station.

Loads are positive downward. Each column of the load arrays is a loading of its own.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from platefem.arrays import Floats, Ints


class Diagrams(NamedTuple):
    """A row for each station. `v` and `m` are those just after it."""

    v: Floats
    m: Floats
    slope: Floats
    uz: Floats
    forces: Floats  # upward: the jump in v
    couples: Floats  # the jump in m


@dataclass(frozen=True, eq=False)
class Bar:
    s: Floats
    stiffness: Floats  # EI between the stations
    spread: Floats  # load per metre between the stations
    points: Floats  # load at the stations
    supports: Ints  # stations that do not move

    def at(self, station: float) -> int:
        return int(np.abs(self.s - station).argmin())

    def solve(self, clamped: Sequence[int] = (), couples: Floats | None = None) -> Diagrams:
        """With no rotation at the `clamped` stations, and with any known `couples`."""
        held, props, loadings = list(clamped), len(self.supports), self.points.shape[1]
        count = props + len(held) + 2  # the reactions, then the slope and deflection at the start
        forces, jumps = np.zeros((2, len(self.s), count + loadings))
        forces[self.supports, np.arange(props)] = 1
        jumps[held, props + np.arange(len(held))] = 1
        forces[:, count:] = -self.points
        if couples is not None:
            jumps[:, count:] = couples
        spread = np.pad(self.spread, ((0, 0), (count, 0)))
        start = np.eye(2, count + loadings, count - 2)
        reference = self.stiffness.max()
        v, m, slope, uz = _integrated(
            self.s, self.stiffness / reference, spread, forces, jumps, start
        )
        rows = np.vstack([uz[self.supports], slope[held], v[-1], m[-1]])
        mix = np.vstack([np.linalg.solve(rows[:, :count], -rows[:, count:]), np.eye(loadings)])
        motions = (slope @ mix / reference, uz @ mix / reference)
        return Diagrams(v @ mix, m @ mix, *motions, forces @ mix, jumps @ mix)


def _integrated(
    s: Floats, stiffness: Floats, q: Floats, forces: Floats, couples: Floats, start: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    def summed(steps: Floats) -> Floats:
        return np.vstack([np.zeros(steps.shape[1]), steps.cumsum(0)])

    h, ei = np.diff(s)[:, None], stiffness[:, None]
    v = forces.cumsum(0) - summed(q * h)
    m = couples.cumsum(0) + summed(v[:-1] * h - q * h**2 / 2)
    slope = start[0] + summed((m[:-1] * h + v[:-1] * h**2 / 2 - q * h**3 / 6) / ei)
    bent = (m[:-1] * h**2 / 2 + v[:-1] * h**3 / 6 - q * h**4 / 24) / ei
    return v, m, slope, start[1] + summed(slope[:-1] * h + bent)


def peaks(bar: Bar, found: Diagrams) -> Floats:
    """The stations where the shear of the first loading passes through zero."""
    before, after = found.v[:-1, 0], (found.v - found.forces)[1:, 0]
    crosses = (before * after < 0) & (bar.spread[:, 0] != 0)
    stations: Floats = bar.s[:-1][crosses] + before[crosses] / bar.spread[crosses, 0]
    return stations


def largest_moment(bar: Bar, found: Diagrams, first: int, last: int) -> float:
    """The largest moment of the first loading between two stations, wherever it lies."""
    v, m, q = found.v[first:last, 0], found.m[first:last, 0], bar.spread[first:last, 0]
    h = np.diff(bar.s[first : last + 1])
    x = np.clip(np.divide(v, q, out=np.zeros_like(v), where=q > 0), 0, h)
    return float(np.max([m + v * at - q * at**2 / 2 for at in (x, h)]))
