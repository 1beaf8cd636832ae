"""Factorise each distinct floor once, and condense it onto the unknowns it shares.

Ordered with its interface b after its interior i, a floor's matrix (plus any shift σ on the
interface, which makes it regular) has the Schur complement S + σ as the product of the last blocks
of its factors. One solve with the same factors then condenses a load, and a second one recovers
the interior.
"""

import hashlib
import os
import weakref
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from platefem.analysis.system.assembly import spread, sum_of
from platefem.analysis.system.factorisation import Factor, factorise, superlu
from platefem.arrays import Flags, Floats, Ints, Sparse

_CORES = min(os.cpu_count() or 1, 4)
_COLUMNS_AT_ONCE = 16  # more right-hand sides than this fall out of the processor's cache


@dataclass(frozen=True, eq=False)
class Block:
    """The stiffness of one placement, and the free unknowns that its motions depend on."""

    stiffness: Sparse
    springs: Sparse
    basis: Sparse
    unknowns: Ints

    @classmethod
    def of(cls, stiffness: Sparse, springs: Sparse, rows: Sparse) -> "Block":
        used = np.zeros(rows.shape[1], bool)
        used[rows.indices] = True
        unknowns = np.flatnonzero(used)
        columns = (np.cumsum(used, dtype=np.int32) - 1)[rows.indices]
        basis = sparse.csr_array((rows.data, columns, rows.indptr), (rows.shape[0], len(unknowns)))
        return cls(stiffness, springs, basis, unknowns)

    def reduced(self, extra: Sparse | None = None) -> Sparse:
        matrix = self.stiffness + self.springs if self.springs.nnz else self.stiffness
        matrix = matrix if extra is None else matrix + extra
        size = self.basis.shape[0]
        if self.basis.shape[1] == self.basis.nnz == size and (self.basis.data == 1).all():
            return spread(matrix, self.basis.indices, size)
        return self.basis.T.tocsr() @ matrix @ self.basis


def _digest(*arrays: Any) -> bytes:
    digest = hashlib.sha256()
    for array in arrays:
        for values in (
            (array.data, array.indices, array.indptr) if sparse.issparse(array) else [array]
        ):
            digest.update(np.ascontiguousarray(values).data)
    return digest.digest()


@dataclass(eq=False)
class _Floor:
    """One factorisation, and the unknowns of each floor that uses it."""

    block: Block
    shared: Flags
    uses: list[Ints] = field(default_factory=list)
    factors: list[Any] = field(default_factory=list)  # one, until it is released

    def factorise(self) -> None:
        matrix, count = self.block.reduced(), int(self.shared.sum())
        order = _interface_last(matrix, self.block.basis, self.shared)
        self.inner = len(order) - count
        diagonal = matrix.diagonal()
        shift = np.where(diagonal > 0, diagonal, diagonal.max()) * self.shared
        shifted = (matrix + sparse.diags_array(shift)).tocsr()[order][:, order]
        factor: Any = superlu(shifted, "NATURAL")
        self.factors.append(factor)
        places = factor.perm_c[self.inner :]
        last = factor.U[:, places].tocsr()[places]
        for copy in (factor.L, factor.U):  # SciPy would keep them as long as the factor
            copy.data = copy.indices = np.zeros(0)
        self.shifted_schur = (last.T @ sparse.diags_array(1 / last.diagonal()) @ last).toarray()
        self.schur = self.shifted_schur - np.diag(shift[order[self.inner :]])
        self.unknowns = np.column_stack(self.uses)[order]

    def solve(self, rhs: Floats) -> Floats:
        """`rhs` is (unknown, floor, case)."""
        columns = np.ascontiguousarray(rhs.reshape(len(rhs), -1).T)
        # Floors often carry the same load, or none: solve once for each distinct one.
        alike: dict[bytes, list[int]] = {}
        for index in np.flatnonzero(columns.any(1)).tolist():
            alike.setdefault(columns[index].tobytes(), []).append(index)
        groups = list(alike.values())
        size = min(_COLUMNS_AT_ONCE, len(groups) // _CORES + 1)

        def solve_batch(start: int) -> None:
            batch = groups[start : start + size]
            solved = self.factors[0].solve(columns[[group[0] for group in batch]].T)
            for group, column in zip(batch, solved.T, strict=True):
                columns[group] = column

        with ThreadPoolExecutor(_CORES) as threads:
            list(threads.map(solve_batch, range(0, len(groups), size)))
        return columns.T.reshape(rhs.shape)


def _interface_last(matrix: Sparse, basis: Sparse, shared: Flags) -> Ints:
    """Minimum degree on the graph of the nodes, far smaller than that of the unknowns."""
    by_column = basis.tocsc()
    node = by_column.indices[by_column.indptr[:-1]] // 6
    inner = np.flatnonzero(~shared)
    gather = sparse.csr_array(
        (np.ones(len(inner)), (inner, node[inner])), (len(node), node.max() + 1)
    )
    graph = gather.T.tocsr() @ abs(matrix) @ gather
    graph.data[:] = -1
    graph = graph + sparse.diags_array(np.diff(graph.indptr) + 2.0)
    ordered: Any = superlu(graph)
    # Bending and stretching are often uncoupled; kept apart, each has dense supernodes.
    piece = connected_components(matrix, directed=False)[1]
    return np.lexsort((ordered.perm_c[node], piece, shared))


def _release(threads: list[ThreadPoolExecutor], floors: list[_Floor]) -> None:
    with suppress(RuntimeError):  # the interpreter may be shutting down
        for thread, floor in zip(cycle(threads), floors):
            thread.submit(floor.factors.clear)
    for thread in threads:
        thread.shutdown(wait=False)


class Condensed:
    """Solves with the floors condensed onto everything else."""

    def __init__(self, floors: Sequence[Block], rest: Block, size: int) -> None:
        self.size, self.rest = size, rest
        uses = np.bincount(np.concatenate([block.unknowns for block in floors]), minlength=size)
        is_shared = uses != 1
        is_shared[rest.unknowns] = True
        self.interface, self.position = np.flatnonzero(is_shared), np.cumsum(is_shared) - 1
        distinct: dict[bytes, _Floor] = {}
        digests = {id(b.stiffness): b.stiffness for b in floors}
        digests = {key: np.frombuffer(_digest(matrix), np.uint8) for key, matrix in digests.items()}
        for block in floors:
            shared = is_shared[block.unknowns]
            key = _digest(digests[id(block.stiffness)], block.springs, block.basis, shared)
            distinct.setdefault(key, _Floor(block, shared)).uses.append(block.unknowns)
        self.floors = list(distinct.values())
        # SciPy leaks a factor that is freed on another thread than the one that made it.
        self._threads = [ThreadPoolExecutor(1) for _ in self.floors[:_CORES]]
        weakref.finalize(self, _release, self._threads, self.floors).atexit = False
        self._map(_Floor.factorise)
        count = len(self.interface)
        self._condensed = [
            spread(sparse.csr_array(floor.schur), self.position[unknowns], count)
            for floor in self.floors
            for unknowns in floor.unknowns[floor.inner :].T
        ]
        self._top = self.interface_factor()

    def interface_factor(self, extra: Sparse | None = None) -> Factor:
        """With `extra` added to the stiffness of what is not a floor."""
        rest = spread(
            self.rest.reduced(extra), self.position[self.rest.unknowns], len(self.interface)
        )
        return factorise(sum_of([rest, *self._condensed]))

    def _map(self, function: Any, *arguments: Any) -> list[Any]:
        jobs = zip(cycle(self._threads), self.floors, *arguments)
        return [job.result() for job in [thread.submit(function, *own) for thread, *own in jobs]]

    def solve(self, rhs: Floats, /) -> Floats:
        def condense(floor: _Floor) -> Floats:
            own = rhs[floor.unknowns]
            own[floor.inner :] = 0
            return np.tensordot(floor.shifted_schur, floor.solve(own)[floor.inner :], 1)

        def recover(floor: _Floor, passed: Floats) -> None:
            own, at = rhs[floor.unknowns], floor.unknowns[floor.inner :]
            own[floor.inner :] = np.tensordot(floor.shifted_schur, result[at], 1) - passed
            result[floor.unknowns[: floor.inner]] = floor.solve(own)[: floor.inner]

        loads, passed = rhs[self.interface], self._map(condense)
        for floor, forces in zip(self.floors, passed, strict=True):
            np.add.at(loads, self.position[floor.unknowns[floor.inner :]], forces)
        result = np.empty_like(rhs)
        result[self.interface] = self._top.solve(loads)
        self._map(recover, passed)
        return result
