"""Matrices, in which a cell is the weight of the edge between its row and its column."""

from dataclasses import replace
from typing import Any

import numpy as np

from .._errors import Note
from .._settings import Reading, Settings
from .graph import Naming, NumberedGraph, Weights, native_graph, native_matrix, object_array
from .weights import as_weights

#: The two cells of a symmetric matrix may differ by this share, as sums in another order do.
_ROUNDING = 1e-8

_HEADINGS = ("row", "column", "weight")


def from_dense(matrix: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    shape = matrix.shape
    if _may_be_one_set(shape, reading) and reading.bipartite is False:
        # The diagonal does not count, so it may hold anything.
        matrix = np.ma.masked_array(matrix, np.eye(shape[0], dtype=bool))
    cells = as_weights(matrix, reading, settings)
    is_symmetric = _may_be_one_set(shape, reading) and _agree(cells[:1], cells.T[:1]) and _agree(cells, cells.T)
    naming = _naming(shape, is_symmetric, reading)
    triangle = _triangle(cells) if _may_be_one_set(shape, reading) and not is_symmetric else None
    if naming.columns is None and triangle is not None:
        cells = triangle
    elif naming.columns is None and not is_symmetric:
        # A cell and its mirror image are parallel edges.
        rows, columns = np.indices(shape).reshape(2, -1)
        return NumberedGraph(native_graph(shape[0], None, rows, columns, cells.ravel()), naming)
    notes = _notes(naming, reading, cells.diagonal(), triangle is not None and not cells.diagonal().any())
    return NumberedGraph(native_matrix(cells, naming.columns is not None), naming, notes)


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
    return np.array_equal(cells, others) or np.allclose(cells, others, rtol=_ROUNDING, atol=0)


def _is_symmetric(matrix: Any, weights: Weights) -> bool:
    places = type(matrix)((np.arange(len(weights)), matrix.indices, matrix.indptr), shape=matrix.shape).tocsc()
    has_same_cells = np.array_equal(matrix.indptr, places.indptr) and np.array_equal(matrix.indices, places.indices)
    return has_same_cells and _agree(weights, weights[places.data])


def _triangle(cells: Weights) -> Weights | None:
    """The matrix or its transpose, if that has only zeros below its diagonal. They fill that half, and are no edges."""
    # The test of one column spares most matrices a copy.
    return next((half for half in (cells, cells.T) if not half[1:, 0].any() and not np.tril(half, -1).any()), None)


def _naming(shape: tuple[int, ...], is_symmetric: bool, reading: Reading) -> Naming:
    is_one_set = is_symmetric or reading.bipartite is False
    return Naming(np.arange(shape[0]), None if is_one_set else np.arange(shape[1]), headings=_HEADINGS)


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
