"""Resultants on the cells of one placement, for every solved state at once."""

from functools import cached_property

import numpy as np

from platefem.analysis.recovery.patches import Sites
from platefem.analysis.system.assembly import AssembledPart
from platefem.arrays import Floats, Ints, Sparse

_BATCH = 128  # cells, so that their gathered matrices stay in the processor's cache
_PAIRS = ((0, 0), (1, 1), (0, 1))
_SPACE_PAIRS = (*_PAIRS, (2, 2), (0, 2), (1, 2))


def _to_space(axes: Floats) -> Floats:
    """From xx, yy, xy in `axes` to the six components of the same tensor in global axes."""
    x, y = axes[:, 0], axes[:, 1]
    rows = [
        [x[:, i] * x[:, j], y[:, i] * y[:, j], x[:, i] * y[:, j] + y[:, i] * x[:, j]]
        for i, j in _SPACE_PAIRS
    ]
    return np.moveaxis(np.array(rows), -1, 0)


def _from_space(axes: Floats) -> Floats:
    twice_mixed = np.array([1, 1, 2, 1, 2, 2])
    return np.asarray(_to_space(axes).mT * twice_mixed * np.array([1, 1, 0.5])[:, None])


def _applied(matrix: Sparse, values: Floats) -> Floats:
    result: Floats = (matrix @ values.reshape(len(values), -1)).reshape(-1, *values.shape[1:])
    return result


def _shears(slopes: Floats) -> Floats:
    """By equilibrium, the divergence of the moments."""
    return slopes[:, 0, [3, 5]] + slopes[:, 1, [5, 4]]


class SurfaceFields:
    """Arrays are (cell or site, component, state), with components in the order of RESULTANTS."""

    def __init__(
        self, assembled: AssembledPart, sites: Sites, motions: Floats, extra: Floats | None = None
    ) -> None:
        """`extra` holds each cell's forces and moments beyond the elastic ones."""
        self.extra = extra
        self.batches, self.sites, self.motions = assembled.batches, sites, motions

    @cached_property
    def means(self) -> Floats:
        return np.concatenate([self._mean_tensors, _shears(self._cell_slopes)], axis=1)

    def corners(self) -> Floats:
        """Each cell's own values at its corners, (cell, corner, component, state)."""
        shears = np.repeat(_shears(self._cell_slopes)[:, None], 4, axis=1)
        return np.concatenate([self.corner_tensors(), shears], axis=2)

    def corner_tensors(self) -> Floats:
        corners = np.zeros((len(self.sites.cells), 4, 6, self.motions.shape[-1]))
        for batch in self.batches:
            sides = batch.nodes.shape[1]
            values = self._evaluate(batch.corner, batch.kind, batch.nodes)
            corners[batch.cells, :sides] = values.reshape(len(values), sides, 6, -1)
            if self.extra is not None:
                corners[batch.cells, :sides] += self.extra[batch.cells, None]
        return corners

    @cached_property
    def _mean_tensors(self) -> Floats:
        means = np.zeros((len(self.sites.cells), 6, self.motions.shape[-1]))
        for batch in self.batches:
            means[batch.cells] = self._evaluate(batch.mean, batch.kind, batch.nodes)
        return means if self.extra is None else means + self.extra

    def _evaluate(self, matrices: Floats, kind: Ints, nodes: Ints) -> Floats:
        values = np.empty((len(kind), matrices.shape[1], self.motions.shape[-1]))
        for start in range(0, len(kind), _BATCH):
            motions = self.motions[nodes[start : start + _BATCH]]
            motions = motions.reshape(len(motions), -1, motions.shape[-1])
            own = matrices if len(matrices) == 1 else matrices[kind[start : start + _BATCH]]
            np.matmul(own, motions, out=values[start : start + _BATCH])
        return values

    @cached_property
    def recovered(self) -> Floats:
        return self.near(slice(None))[0]

    def near(self, chosen: Ints | slice) -> tuple[Floats, Floats]:
        """At some sites: all resultants, and the slopes (site, direction, ...) of the first six."""
        fit = self.sites.fit
        slopes = np.stack([self._fitted(m, chosen) for m in (fit.along_x, fit.along_y)], axis=1)
        unfit = np.flatnonzero(fit.unfit[chosen])
        if len(unfit):
            touching = self.sites.touching[chosen][unfit]
            slopes[unfit] = _applied(touching / touching.sum(1)[:, None], self._cell_slopes)
        return np.concatenate([self._values(chosen), _shears(slopes)], axis=1), slopes

    def at_corners(self, values: Floats, cells: Ints | slice = slice(None)) -> Floats:
        """Forces and moments at the sites, as (cell, corner, 6, state) in each cell's own axes."""
        sites = self.sites
        if sites.is_flat:
            return values[sites.cells[cells]]
        used, row = np.unique(sites.cells[cells], return_inverse=True)
        in_space = _to_space(sites.axes[used])[:, None] @ values[used].reshape(len(used), 2, 3, -1)
        turned = _from_space(sites.cell_axes[cells])[:, None, None] @ in_space[row.reshape(-1, 4)]
        return turned.reshape(len(turned), 4, 6, -1)

    def _values(self, chosen: Ints | slice) -> Floats:
        fit = self.sites.fit
        values, unfit = self._fitted(fit.value, chosen), np.flatnonzero(fit.unfit[chosen])
        if len(unfit):
            corners = self.corner_tensors().reshape(-1, 6, self.motions.shape[-1])
            values[unfit] = _applied(self.sites.average[chosen][unfit], corners)
        return values

    @cached_property
    def _cell_slopes(self) -> Floats:
        """From the values at each cell's corners.

        A discrete Kirchhoff cell has no sound shear of its own: its rotations are too simple to
        hold the slope of the twisting moment.
        """
        corners = self.at_corners(self._values(slice(None)))
        slopes: Floats = np.einsum("cdk,ckis->cdis", self.sites.corner_slopes, corners)
        return slopes

    @cached_property
    def _mixable(self) -> Floats:
        """Mean forces and moments; on a curved surface, in global axes."""
        tensors = self._mean_tensors.reshape(len(self._mean_tensors), 2, 3, -1)
        return tensors if self.sites.is_flat else _to_space(self.sites.cell_axes)[:, None] @ tensors

    def _fitted(self, matrix: Sparse, chosen: Ints | slice) -> Floats:
        fitted = _applied(matrix if isinstance(chosen, slice) else matrix[chosen], self._mixable)
        if not self.sites.is_flat:
            fitted = _from_space(self.sites.axes[chosen])[:, None] @ fitted
        return fitted.reshape(len(fitted), 6, self.motions.shape[-1])
