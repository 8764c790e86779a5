"""Turns each kind of input into a graph of numbered vertices and the ids that the numbers stand for."""

import itertools
import os
import sys
import warnings
from collections.abc import Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np

from .._errors import InputWarning
from .._settings import Reading, Settings
from .capacities import set_capacities
from .edges import from_columns, from_edges
from .files import from_files
from .graph import NumberedGraph
from .ids import Column
from .matrices import from_dense, from_sparse
from .networks import from_networkx
from .points import from_points
from .tables import as_table, from_table

_PATHS = (str, bytes, os.PathLike)


def numbered(graph: object, reading: Reading, settings: Settings) -> NumberedGraph:
    """Read any input, and warn the caller of the public function of any doubt."""
    result = _read(graph, reading, settings)
    if settings.capacity is not None:
        set_capacities(result, settings.capacity)
    for note in result.notes:
        if note.is_doubt:
            warnings.warn(note.text, InputWarning, stacklevel=3)
    return result


def is_sparse(graph: object) -> bool:
    # An object of an optional library can exist only if the library has been imported, so none is imported here.
    return "scipy.sparse" in sys.modules and bool(sys.modules["scipy.sparse"].issparse(graph))


def are_columns(items: object) -> bool:
    """Whether it is a tuple of two or three lists or arrays. A tuple of tuples holds edges."""
    if not isinstance(items, tuple) or len(items) not in (2, 3):
        return False
    return all(isinstance(item, list | range) or hasattr(item, "__array__") for item in items)


def _read(graph: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    if isinstance(graph, _PATHS):
        return from_files([graph], reading, settings)
    if reading.format == "points":
        return from_points(graph, reading)
    if "networkx" in sys.modules and isinstance(graph, sys.modules["networkx"].Graph):
        return from_networkx(graph, reading, settings)
    if is_sparse(graph):
        return from_sparse(graph, reading, settings)
    if table := as_table(graph):
        return from_table(table, reading, settings)
    if isinstance(graph, np.ndarray) and (graph.ndim != 1 or graph.dtype.kind != "O"):
        return _from_grid(graph, reading, settings)
    if are_columns(graph):
        reading.allow("columns")
        return from_columns(Column.of(graph[0]), Column.of(graph[1]), [*graph, None][2], reading, settings)
    if isinstance(graph, Mapping):
        return from_edges(_weighted_keys(graph), reading, settings)
    if not isinstance(graph, Iterable):
        raise TypeError(f"cannot read a graph from {type(graph).__name__!r}; see help(augmatch.solve)")
    items = graph if isinstance(graph, list) else list(graph)
    if items and all(isinstance(item, os.PathLike) or isinstance(item, _PATHS) and items is graph for item in items):
        return from_files(items, reading, settings)
    if reading.format == "matrix" or reading.format is None and _are_rows_of_numbers(items):
        return _from_grid(items, reading, settings)
    return from_edges(items, reading, settings)


def _weighted_keys(weights: Mapping[Any, Any]) -> list[Any]:
    if not all(isinstance(key, tuple) and len(key) == 2 for key in weights):
        raise TypeError("a mapping must give the weight of each pair (u, v), or the column of each name")
    return [(*pair, weight) for pair, weight in weights.items()]


def _are_rows_of_numbers(items: list[Any]) -> bool:
    """Whether these could be the rows of a matrix. Tuples are always edges."""
    if not items or not all(isinstance(item, list | np.ndarray) for item in items):
        return False
    return all(issubclass(kind, Real | None) for kind in set(map(type, itertools.chain.from_iterable(items))))


def _from_grid(grid: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    """Read a two-dimensional array or a list of rows, which is a matrix unless it could be a list of edges."""
    # As objects, the integers in a list are not rounded to the floats beside them.
    cells = grid if isinstance(grid, np.ndarray) else np.array(grid, dtype=object)
    if cells.ndim != 2:
        raise ValueError(f"a matrix or an array of edges has rows of one length, and not the shape {cells.shape}")
    rows, width = cells.shape
    could_be_edges = reading.format is None and width in (2, 3) and rows > 0
    if reading.format == "edges" or could_be_edges and any(isinstance(cell, str | bytes) for cell in cells[0, :2]):
        return _from_array_of_edges(cells, reading, settings)
    if could_be_edges and (rows > width or cells is not grid) and _are_whole(cells[:, :2]):
        raise ValueError('these rows could be edges or a matrix; pass format="edges" or format="matrix"')
    reading.allow("a matrix", "format")
    return from_dense(cells, reading, settings)


def _are_whole(cells: Any) -> bool:
    try:
        values = cells.real.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        return False
    return bool((np.isfinite(values) & (values == np.floor(values))).all())


def _from_array_of_edges(edges: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    reading.allow("edges", "format")
    if edges.shape[1] not in (2, 3):
        raise ValueError(f"an array of edges has 2 or 3 columns, not {edges.shape[1]}")
    first, second, *weights = (edges.A if isinstance(edges, np.matrix) else edges).T
    return from_columns(Column.of(first), Column.of(second), [*weights, None][0], reading, settings)
