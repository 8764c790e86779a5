"""Points, every pair of which is an edge that costs their distance."""

from typing import Any

import numpy as np

from .. import _native
from .._settings import Reading
from .graph import Ids, Naming, NumberedGraph, Weights, object_array, plain
from .tables import Table, as_table
from .waiting import interruptibly
from .weights import without_missing


def from_points(points: Any, reading: Reading) -> NumberedGraph:
    """Read one set of points, or a tuple of two."""
    reading.allow("points", "format", "metric", "standardize", "max_distance")
    sets = points if isinstance(points, tuple) else (points,)
    if isinstance(points, tuple) and len(sets) != 2:
        raise ValueError(f"a tuple holds two sets of points, and not {len(sets)}; give one set as a list or an array")
    if reading.bipartite not in (None, len(sets) == 2):
        raise ValueError("points have two sides just when they are a tuple of two sets, whatever bipartite= says")
    tables = [as_table(side) for side in sets]
    arrays = [_coordinates(side, table, tables[0]) for side, table in zip(sets, tables, strict=True)]
    filled = [array for array in arrays if len(array)] or [np.empty((0, 2))]
    if filled[0].shape[1] != filled[-1].shape[1]:
        raise ValueError(f"the two sets have points of {filled[0].shape[1]} and of {filled[1].shape[1]} coordinates")
    joined = plain(np.concatenate(filled), np.float64)
    first_column = len(arrays[0]) if len(sets) == 2 else None
    graph = interruptibly(joined.size, lambda: _native.Graph.from_points(joined, first_column, reading))
    rows, *columns = map(_ids, sets, arrays)
    naming = Naming(rows, columns[0] if columns else None, headings=("first", "second", "distance"), is_ordered=True)
    naming.library = tables[0].library if tables[0] else "pandas"
    return NumberedGraph(graph, naming)


def _coordinates(points: Any, table: Table | None, first_table: Table | None) -> Weights:
    """A row for each point. The columns of a second table are put in the order of the first's."""
    if table and table.names:
        order: Any = range(len(table.names))
        if first_table and first_table.names != table.names:
            if set(first_table.names) != set(table.names):
                raise ValueError(f"the two tables have other columns: {first_table.names} and {table.names}")
            order = map(table.names.index, first_table.names)
        return np.column_stack([_numbers(table.column(at), f"the column {table.names[at]!r}") for at in order])
    array = _numbers(points, "coordinates")
    if array.ndim not in (1, 2) or array.ndim == 2 and len(array) and not array.shape[1]:
        raise ValueError(f"points are rows of one or more coordinates, and not of the shape {array.shape}")
    return array if array.ndim == 2 else array[:, None]


def _numbers(values: Any, what: str) -> Weights:
    """A missing value becomes NaN, which the library refuses by its row."""
    array = np.asarray(values)
    if array.dtype.kind == "O":
        array = without_missing(array, what)
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"{what} must be real numbers, not {array.dtype}")
    floats = array.astype(np.float64, copy=False)
    return np.where(values.mask, np.nan, floats) if isinstance(values, np.ma.MaskedArray) else floats


def _ids(points: Any, coordinates: Weights) -> Ids:
    """The labels of pandas' index, or else positions."""
    index = getattr(points, "index", None)
    if not hasattr(index, "is_unique") or index is None:
        return np.arange(len(coordinates))
    if not index.is_unique:
        raise ValueError("two points have the same label in the index; drop it with reset_index(drop=True)")
    return index.to_numpy() if index.dtype.kind in "iu" else object_array(index.tolist())
