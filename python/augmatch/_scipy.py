"""Stand-ins for SciPy's assignment functions. They do not import SciPy."""

import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import NoPerfectMatching
from ._exact import assignment, summable
from ._inputs import is_sparse
from ._inputs.graph import Numbers, native_graph
from ._inputs.matrices import canonical, cells_of


def linear_sum_assignment(cost_matrix: ArrayLike, maximize: bool = False) -> tuple[Numbers, Numbers]:
    """Assign rows to columns at the least total cost, as `scipy.optimize.linear_sum_assignment` does.

    Return the rows in order and their columns. Every vertex of the smaller side is assigned. A cost of infinity, or
    of minus infinity with `maximize`, forbids a pair. Among equally good answers, SciPy may choose another. A
    contiguous array of float32 or float64 is read where it is, and any other matrix is converted once.

    >>> from augmatch import linear_sum_assignment
    >>> linear_sum_assignment([[4, 1, 3], [2, 0, 5], [3, 2, 2]])
    (array([0, 1, 2]), array([1, 0, 2]))

    Raises
    ------
    ValueError
        If it is not a matrix, has NaN or the other infinity, or allows no such assignment.
    TypeError
        If it is an array of other things than real numbers.
    """
    try:
        # A small matrix takes microseconds, so nothing is looked at here unless it has to be.
        return _native.assign(cost_matrix, bool(maximize)) or _assigned(_costs(cost_matrix), bool(maximize))
    except NoPerfectMatching as reason:
        raise ValueError("cost matrix is infeasible") from reason
    except ValueError:
        costs = _costs(cost_matrix)
    # A cell is at fault, or else the total has overflowed.
    if not (costs.max() < np.inf if maximize else costs.min() > -np.inf):
        raise ValueError("matrix contains invalid numeric entries")
    return assignment(_native.Graph.from_matrix(summable(costs), True), bool(maximize), "cost matrix is infeasible")


def _costs(matrix: ArrayLike) -> NDArray[Any]:
    """A copy of any matrix as floats."""
    costs = np.asarray(matrix) if isinstance(matrix, np.ndarray) else np.array(matrix, dtype=np.float64)
    if costs.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {costs.ndim} array")
    return costs.astype(np.float64, order="K", casting="safe", copy=isinstance(matrix, np.ndarray))


def _assigned(costs: NDArray[Any], maximize: bool) -> tuple[Numbers, Numbers]:
    found = _native.assign(costs, maximize)
    assert found, "a fresh array of floats can be borrowed"
    return found


def min_weight_full_bipartite_matching(biadjacency: Any, maximize: bool = False) -> tuple[Numbers, Numbers]:
    """Assign rows to columns along stored cells, as `scipy.sparse.csgraph.min_weight_full_bipartite_matching` does.

    Return the rows in order and their columns. Every vertex of the smaller side is assigned. As in SciPy, a stored
    zero is dropped with a warning; `solve` keeps it. Among equally good answers, SciPy may choose another.

    >>> from scipy.sparse import csr_array
    >>> from augmatch import min_weight_full_bipartite_matching
    >>> min_weight_full_bipartite_matching(csr_array([[3, 1, 0], [0, 2, 9]]))
    (array([0, 1]), array([0, 1]))

    Raises
    ------
    ValueError
        If there is no such assignment.
    TypeError
        If it is not a sparse matrix in CSR, CSC or COO format.
    """
    if not is_sparse(biadjacency):
        raise TypeError("graph must be sparse")
    if biadjacency.format not in ("csr", "csc", "coo"):
        raise TypeError("graph must be in CSC, CSR, or COO format.")
    if biadjacency.ndim != 2:
        raise ValueError(f"expected a matrix (2-D array), got a {biadjacency.ndim} array")
    if biadjacency.dtype.kind not in "biufc":
        raise ValueError(f"expected a matrix containing numerical entries, got {biadjacency.dtype}")
    matrix = canonical(biadjacency.astype(np.float64, copy=False))
    rows, columns = cells_of(matrix)
    weights = matrix.data
    if not weights.all():
        warnings.warn("explicit zero weights are removed before matching", stacklevel=2)
        weights = np.where(weights == 0, -np.inf if maximize else np.inf, weights)
    graph = native_graph(matrix.shape[0], matrix.shape[1], rows, columns, summable(weights))
    return assignment(graph, bool(maximize), "no full matching exists")
