"""NetworkX's graphs."""

from collections.abc import Hashable
from typing import Any, NamedTuple

import numpy as np

from .._errors import Note
from .._settings import Reading, Settings
from .graph import Naming, NumberedGraph, Numbers, native_graph, object_array
from .weights import as_weights


class Edges(NamedTuple):
    """A graph's edges without its loops. Their ends are places in `nodes`."""

    nodes: list[Any]
    first: Numbers
    second: Numbers
    weights: list[Any]

    @classmethod
    def of(cls, graph: Any, weight: Hashable) -> "Edges":
        """An edge without the attribute `weight` weighs 1."""
        places = {node: place for place, node in enumerate(graph)}
        first: list[int] = []
        second: list[int] = []
        weights = []
        for u, v, attributes in graph.edges(data=True):
            if places[u] != places[v]:
                first.append(places[u])
                second.append(places[v])
                weights.append(attributes.get(weight, 1))
        return cls(list(places), np.array(first, dtype=np.int64), np.array(second, dtype=np.int64), weights)

    def across(self, is_column: Any) -> tuple[Any, Numbers, Numbers]:
        """Whether each edge joins the two sides, and the row and the column of each that does."""
        places = np.where(is_column, np.cumsum(is_column), np.cumsum(~is_column)) - 1
        crosses = is_column[self.first] != is_column[self.second]
        first, second = self.first[crosses], self.second[crosses]
        is_reversed = is_column[first]
        return crosses, places[np.where(is_reversed, second, first)], places[np.where(is_reversed, first, second)]


def from_networkx(graph: Any, reading: Reading, settings: Settings) -> NumberedGraph:
    """Directions are ignored. With `bipartite`, the nodes' attribute of that name gives their sides."""
    reading.allow("a NetworkX graph", "weight")
    edges = Edges.of(graph, reading.weight)
    nodes = object_array(edges.nodes)
    weights = as_weights(edges.weights, reading, settings)
    notes = _unweighted(graph, reading.weight)
    if not reading.bipartite:
        return NumberedGraph(native_graph(len(nodes), None, edges.first, edges.second, weights), Naming(nodes), notes)
    sides = [side for _, side in graph.nodes(data="bipartite")]
    if not all(side in (0, 1) for side in sides):
        raise ValueError('bipartite=True needs the attribute "bipartite" on every node, with the value 0 or 1')
    is_column = np.array(sides, dtype=bool)
    crosses, rows, columns = edges.across(is_column)
    if not crosses.all():
        at = crosses.argmin()
        raise ValueError(f"{nodes[edges.first[at]]!r} and {nodes[edges.second[at]]!r} are joined, but on one side")
    naming = Naming(nodes[~is_column], nodes[is_column])
    return NumberedGraph(native_graph(len(naming.rows), len(naming.second_ids), rows, columns, weights), naming, notes)


def _unweighted(graph: Any, weight: Hashable) -> list[Note]:
    """A doubt if no edge has the attribute, unless it is the default and they have no others."""
    if weight is None or any(weight in attributes for _, _, attributes in graph.edges(data=True)):
        return []
    others = next((list(attributes) for _, _, attributes in graph.edges(data=True) if attributes), [])
    text = f"no edge has the attribute {weight!r}, so each weighs 1; pass weight=NAME, or weight=None to confirm"
    return [Note(text, True)] if others or weight != "weight" else []
