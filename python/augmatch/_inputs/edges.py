"""Lists of edges, as rows or as columns."""

from operator import itemgetter
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._settings import Reading, Settings
from .graph import Naming, NumberedGraph, Numbers, native_graph
from .ids import Column, number
from .weights import as_weights

#: So many edges are enough to show that the columns of most graphs share ids.
_SAMPLE = 1 << 13


def from_edges(edges: list[Any], reading: Reading, settings: Settings) -> NumberedGraph:
    reading.allow("edges", "format")
    are_sequences = all(issubclass(kind, tuple | list | np.ndarray | np.void) for kind in set(map(type, edges)))
    lengths = set(map(len, edges)) if are_sequences else {0}
    if not lengths <= {2} and lengths != {3}:
        raise TypeError("every edge must be a tuple (u, v, weight), or every edge a tuple (u, v)")
    first, second = (Column.of(list(map(itemgetter(end), edges))) for end in (0, 1))
    weights = list(map(itemgetter(2), edges)) if lengths == {3} else None
    return from_columns(first, second, weights, reading, settings)


def from_columns(first: Column, second: Column, values: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    """Every edge weighs 1 if there are no `values`."""
    weights = np.ones(first.length()) if values is None else as_weights(values, reading, settings)
    if weights.ndim != 1:
        raise ValueError(f"a column of weights has 1 dimension, not {weights.ndim}")
    if not first.length() == second.length() == len(weights):
        raise ValueError(f"the columns differ in length: {first.length()}, {second.length()} and {len(weights)}")
    if reading.bipartite:
        rows, [u] = number(first)
        columns, [v] = number(second)
        return NumberedGraph(native_graph(len(rows), len(columns), u, v, weights), Naming(rows, columns))
    ids, [u, v] = number(first, second)
    naming = Naming(ids, is_second=_second_column(len(ids), u, v))
    return NumberedGraph(native_graph(len(ids), None, u, v, weights), naming)


def _second_column(count: int, first: Numbers, second: Numbers) -> NDArray[np.bool_] | None:
    """Whether each vertex is in the second column, unless some vertex is in both."""
    is_second = np.zeros(count, dtype=bool)
    for edges in (slice(_SAMPLE), slice(None)):
        is_second[second[edges]] = True
        if is_second[first[edges]].any():
            return None
    return is_second
