"""Sparse factorisation of a symmetric positive definite matrix."""

import os
import weakref
from contextlib import suppress
from importlib.util import find_spec
from typing import Any, Protocol

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from platefem.arrays import Floats, Sparse
from platefem.errors import PlatefemError

_WORTH_LOADING_PARDISO = 100_000  # unknowns; MKL takes most of a second to start


class Factor(Protocol):
    def solve(self, rhs: Floats, /) -> Floats: ...


def superlu(matrix: Sparse, ordering: str = "MMD_AT_PLUS_A") -> Factor:
    """Factorise without pivoting. The factor of a singular matrix magnifies its null space."""
    options = {"permc_spec": ordering, "diag_pivot_thresh": 0, "options": {"SymmetricMode": True}}
    matrix = sparse.csr_array(matrix).T  # by symmetry, the same matrix stored by columns
    factor: Factor
    try:
        factor = splu(matrix, **options)
    except RuntimeError:
        diagonal = matrix.diagonal()
        nudge = sparse.diags_array(1e-15 * (diagonal + (diagonal == 0) * 1e-6 * diagonal.max()))
        factor = splu((matrix + nudge).tocsc(), **options)
    return factor


class Pardiso:
    """Intel's parallel Cholesky factorisation. Raises ArithmeticError if the matrix has none."""

    def __init__(self, matrix: Sparse) -> None:
        from pypardiso.pardiso_wrapper import PyPardisoError, PyPardisoSolver

        self._upper = sparse.csr_matrix(sparse.triu(matrix, format="csr"))
        self._solver = PyPardisoSolver(mtype=2, size_limit_storage=np.inf)
        weakref.finalize(self, self._solver.free_memory, everything=True)
        try:
            self._solver.factorize(self._upper)
        except (PyPardisoError, ValueError) as error:
            raise ArithmeticError(str(error)) from None

    def solve(self, rhs: Floats, /) -> Floats:
        return np.reshape(self._solver.solve(self._upper, rhs), rhs.shape)


def is_definite(factor: Any) -> bool:
    """By Sylvester's law, a matrix has as many negative eigenvalues as negative pivots."""
    return isinstance(factor, Pardiso) or bool((factor.U.diagonal() > 0).all())


def factorise(matrix: Sparse) -> Factor:
    """With PARDISO if it is installed and the matrix is large; PLATEFEM_SOLVER overrides that."""
    asked = os.environ.get("PLATEFEM_SOLVER", "").lower()
    if asked not in ("", "superlu", "pardiso"):
        raise PlatefemError(f'PLATEFEM_SOLVER is "{asked}"; it must be superlu or pardiso')
    if asked == "pardiso" and not find_spec("pypardiso"):
        raise PlatefemError('PARDISO is not installed. Run: pip install "platefem[pardiso]"')
    is_large = matrix.shape[0] >= _WORTH_LOADING_PARDISO
    if asked == "pardiso" or (not asked and is_large and find_spec("pypardiso")):
        # SuperLU gets through a singular matrix, and then shows which motion is free.
        with suppress(ArithmeticError, ImportError):
            return Pardiso(matrix)
    return superlu(matrix)
