"""Matrices, in which a cell is the weight of the edge between its row and its column."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._errors import Note
from .._settings import Reading, Settings
from .graph import Naming, NumberedGraph, Weights, borrowable, native_graph, object_array
from .weights import as_weights

#: The two cells of a symmetric matrix may differ by this share, as sums in another order do.
_ROUNDING = 1e-8

_BLOCK_ROWS = 32

_HEADINGS = ("row", "column", "weight")


def from_dense(matrix: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    """Borrow a matrix. Beside one that is already of floats, this takes memory for only a few of its rows."""
    shape = matrix.shape
    may_be_one_set = _may_be_one_set(shape, reading)
    cells = _cells(matrix, reading, settings)
    is_symmetric = may_be_one_set and all(_agree(cells[rows], cells.T[rows]) for rows in _blocks(cells))
    naming = _naming(shape, is_symmetric, reading)
    is_two_sided = naming.columns is not None
    triangle = _triangle(cells) if may_be_one_set and not is_symmetric else None
    notes = _notes(naming, reading, cells.diagonal(), triangle is not None and not cells.diagonal().any())
    if triangle is not None and not is_two_sided:
        cells = np.where(np.tri(shape[0], dtype=bool), settings.absent, triangle)
    # Otherwise a cell and its mirror image are parallel edges, of which a borrowed matrix keeps the better.
    are_added = settings.parallel == "sum" and not is_two_sided and not is_symmetric and triangle is None
    if not are_added and not settings.needs_list:
        return NumberedGraph(_native.Graph.from_matrix(borrowable(cells), is_two_sided), naming, notes)
    first, second = np.indices(shape).reshape(2, -1)
    if not is_two_sided:
        counts = first < second if is_symmetric else first != second
        first, second = first[counts], second[counts]
    graph = native_graph(shape[0], shape[1] if is_two_sided else None, first, second, cells[first, second])
    return NumberedGraph(graph, naming, notes)


def _cells(matrix: Any, reading: Reading, settings: Settings) -> NDArray[Any]:
    """The weights, which are the matrix itself if it has only floats and none is missing."""
    # The diagonal of one set does not count, so it may hold anything.
    skips_diagonal = reading.bipartite is False
    if matrix.dtype in (np.float32, np.float64) and not np.ma.is_masked(matrix):
        cells = np.asarray(matrix)
        # The least of the cells is NaN if any is.
        if not np.isnan(cells.min(initial=0)):
            return cells
        missing = sum(np.isnan(cells[rows]).sum() for rows in _blocks(cells))
        if skips_diagonal and missing == np.isnan(cells.diagonal()).sum():
            return cells
    if skips_diagonal:
        matrix = np.ma.masked_array(matrix, np.eye(len(matrix), dtype=bool))
    return as_weights(matrix, reading, settings)


def _blocks(cells: NDArray[Any]) -> Iterator[slice]:
    """Runs of rows, for tests that would otherwise make arrays of the matrix's size."""
    return (slice(start, start + _BLOCK_ROWS) for start in range(0, len(cells), _BLOCK_ROWS))


def from_sparse(matrix: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    """Every stored cell is an edge, and repeated ones are added up, as SciPy does."""
    reading.allow("a sparse matrix")
    if matrix.ndim != 2:
        raise ValueError(f"a matrix has 2 dimensions, not {matrix.ndim}")
    matrix = canonical(matrix)
    rows, columns = cells_of(matrix)
    weights = as_weights(matrix.data, reading, settings)
    is_symmetric = _may_be_one_set(matrix.shape, reading) and _is_symmetric(matrix, weights)
    is_triangular = (rows < columns).all() or (rows > columns).all()
    diagonal = weights[rows == columns]
    if is_symmetric:
        above = rows < columns
        rows, columns, weights = rows[above], columns[above], weights[above]
    width = None if is_symmetric or reading.bipartite is False else matrix.shape[1]
    # This refuses a shape that is too large before an id is made for each vertex.
    graph = native_graph(matrix.shape[0], width, rows, columns, weights)
    naming = _naming(matrix.shape, is_symmetric, reading)
    return NumberedGraph(graph, naming, _notes(naming, reading, diagonal, bool(is_triangular)))


def from_labelled(frame: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    """Read a pandas data frame. Its rows and columns are one set if they have the same labels."""
    if not frame.index.is_unique or not frame.columns.is_unique:
        raise ValueError("a matrix must not have two rows or two columns with the same label")
    have_same_labels = set(frame.index) == set(frame.columns)
    if reading.bipartite is False and not have_same_labels:
        raise ValueError("bipartite=False needs the same labels on the rows and the columns")
    if not have_same_labels:
        reading = replace(reading, bipartite=True)
    elif not reading.bipartite:
        frame = frame.reindex(columns=frame.index)
        # Labels that only count say nothing about the sets.
        if list(frame.index) != list(range(len(frame))):
            reading = replace(reading, bipartite=False)
    graph = from_dense(frame.to_numpy(), reading, settings)
    graph.naming.rows = object_array(frame.index.tolist())
    if graph.naming.columns is not None:
        graph.naming.columns = object_array(frame.columns.tolist())
    return graph


def canonical(matrix: Any) -> Any:
    """The same sparse matrix as CSR, with each cell once and in order. The caller's matrix is left as it is."""
    matrix = matrix.tocsr()
    if not matrix.has_canonical_format:
        matrix = matrix.copy()
        matrix.sum_duplicates()
    return matrix


def cells_of(matrix: Any) -> tuple[Any, Any]:
    """The row and the column of each cell that a CSR matrix stores."""
    return np.repeat(np.arange(matrix.shape[0]), np.diff(matrix.indptr)), matrix.indices


def _may_be_one_set(shape: tuple[int, ...], reading: Reading) -> bool:
    if reading.bipartite is False and shape[0] != shape[1]:
        raise ValueError(f"bipartite=False needs a square matrix, not one of {shape[0]} by {shape[1]}")
    return shape[0] == shape[1] and not reading.bipartite


def _agree(cells: Weights, others: Weights) -> bool:
    return np.array_equal(cells, others) or np.allclose(cells, others, rtol=_ROUNDING, atol=0, equal_nan=True)


def _is_symmetric(matrix: Any, weights: Weights) -> bool:
    places = type(matrix)((np.arange(len(weights)), matrix.indices, matrix.indptr), shape=matrix.shape).tocsc()
    has_same_cells = np.array_equal(matrix.indptr, places.indptr) and np.array_equal(matrix.indices, places.indices)
    return has_same_cells and _agree(weights, weights[places.data])


def _triangle(cells: Weights) -> Weights | None:
    """The matrix or its transpose, if that has only zeros below its diagonal. They fill that half, and are no edges."""
    return next((half for half in (cells, cells.T) if not any(row[:at].any() for at, row in enumerate(half))), None)


def _naming(shape: tuple[int, ...], is_symmetric: bool, reading: Reading) -> Naming:
    is_one_set = is_symmetric or reading.bipartite is False
    return Naming(np.arange(shape[0]), None if is_one_set else np.arange(shape[1]), headings=_HEADINGS, is_ordered=True)


def _notes(naming: Naming, reading: Reading, diagonal: Weights, is_triangular: bool) -> list[Note]:
    """Say how a square matrix was taken, if nobody said. That is a doubt if it looks like the other kind."""
    if reading.bipartite is not None or len(naming.rows) != len(naming.second_ids):
        return []
    if naming.columns is None:
        text = "the matrix is symmetric, so its rows and columns are one set and its diagonal is skipped"
        has_loops = bool((np.isfinite(diagonal) & (diagonal != 0)).any())
        return [Note(f"{text}; pass bipartite=True if they are two, or bipartite=False to confirm", has_loops)]
    text = "the matrix is not symmetric, so its rows and columns are two sets"
    return [Note(f"{text}; pass bipartite=False if they are one, or bipartite=True to confirm", is_triangular)]
