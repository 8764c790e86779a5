"""Stand-ins for NetworkX's matching functions, and the backend that offers them to NetworkX itself."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from ._exact import assignment, optimum, summable
from ._inputs.graph import Weights, native_graph
from ._inputs.networks import Edges
from ._inputs.weights import EXACT_INTEGERS
from ._settings import Settings

_INTEGERS = (int, np.integer, np.bool_)
_FLOATS = (float, np.float32, np.float16)


class Declined(NotImplementedError):
    """The answer could differ from NetworkX's, which takes this exception as a reason to run its own code."""


def max_weight_matching(G: Any, maxcardinality: bool = False, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    """Find the heaviest matching, as `networkx.max_weight_matching` does.

    With `maxcardinality` it is the heaviest of those with the most pairs. An edge without the attribute `weight`
    weighs 1. Weights that floats cannot hold, such as fractions and integers beyond 2**53, are left to NetworkX.

    >>> import networkx as nx
    >>> from augmatch import max_weight_matching
    >>> G = nx.Graph([(1, 2, {"weight": 2}), (2, 3, {"weight": 5}), (3, 4, {"weight": 2})])
    >>> max_weight_matching(G)
    {(2, 3)}
    >>> sorted(max_weight_matching(G, maxcardinality=True))
    [(1, 2), (3, 4)]

    Raises
    ------
    networkx.NetworkXNotImplemented
        For a directed graph or a multigraph.
    """
    try:
        return _heaviest(G, maxcardinality, weight)
    except Declined:
        from networkx.algorithms import matching

        return set(matching.max_weight_matching(G, maxcardinality, weight, backend="networkx"))


def min_weight_matching(G: Any, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
    """Find the lightest of the matchings with the most pairs, as `networkx.min_weight_matching` does.

    The rest is as for `max_weight_matching`.

    >>> import networkx as nx
    >>> from augmatch import min_weight_matching
    >>> min_weight_matching(nx.Graph([(1, 2, {"weight": 2}), (2, 3, {"weight": 5})]))
    {(1, 2)}
    """
    try:
        return _lightest(G, weight)
    except Declined:
        from networkx.algorithms import matching

        return set(matching.min_weight_matching(G, weight, backend="networkx"))


class Backend:
    """What NetworkX loads as the backend "augmatch"."""

    @staticmethod
    def convert_from_nx(graph: Any, *_: object, **__: object) -> Any:
        # NetworkX would keep a converted graph after `G[u][v]["weight"] = x`, so each call reads the graph itself.
        return graph

    @staticmethod
    def convert_to_nx(result: Any, **_: object) -> Any:
        return result

    @staticmethod
    def max_weight_matching(G: Any, maxcardinality: bool = False, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
        return _heaviest(_uncached(G), maxcardinality, weight)

    @staticmethod
    def min_weight_matching(G: Any, weight: Hashable = "weight") -> set[tuple[Any, Any]]:
        return _lightest(_uncached(G), weight)

    @staticmethod
    def minimum_weight_full_matching(
        G: Any, top_nodes: Iterable[Any] | None = None, weight: Hashable = "weight"
    ) -> dict[Any, Any]:
        return _full(_uncached(G), top_nodes, weight)


def _uncached(graph: Any) -> Any:
    """Take the graph out of its own cache, or the next call would warn of a stale copy that does not exist."""
    cache = getattr(graph, "__networkx_cache__", None) or {}
    cache.get("backends", {}).pop("augmatch", None)
    return graph


def _edges(graph: Any, weight: Hashable, *, allow_infinity: bool = False) -> tuple[Edges, Weights]:
    """The edges with their weights as floats, unless that would change any."""
    if graph.is_directed() or graph.is_multigraph():
        raise Declined("the graph is directed or a multigraph")
    edges = Edges.of(graph, weight)
    types = set(map(type, edges.weights))
    if not all(issubclass(kind, _INTEGERS + _FLOATS) for kind in types):
        raise Declined("a weight is neither an integer nor a float")
    if any(issubclass(kind, _INTEGERS) for kind in types) and any(map(_is_too_long, edges.weights)):
        raise Declined("a weight is an integer beyond 2**53")
    weights = np.array(edges.weights, dtype=np.float64)
    if not (weights > -np.inf if allow_infinity else np.isfinite(weights)).all():
        raise Declined("a weight is not finite")
    return edges, summable(weights)


def _is_too_long(weight: Any) -> bool:
    return isinstance(weight, _INTEGERS) and abs(int(weight)) > EXACT_INTEGERS


def _heaviest(graph: Any, maxcardinality: bool, weight: Hashable) -> set[tuple[Any, Any]]:
    edges, weights = _edges(graph, weight)
    if not maxcardinality and not (weights > 0).any():
        # Where no edge adds weight, NetworkX matches as many as it can of those that weigh nothing.
        return _pairs(edges, np.where(weights == 0, 0, -np.inf), Settings(0, max_cardinality=True))
    return _pairs(edges, weights, Settings(0, max_cardinality=bool(maxcardinality)))


def _lightest(graph: Any, weight: Hashable) -> set[tuple[Any, Any]]:
    return _pairs(*_edges(graph, weight), Settings(0, minimize=True))


def _pairs(edges: Edges, weights: Weights, settings: Settings) -> set[tuple[Any, Any]]:
    first, second = optimum(native_graph(len(edges.nodes), None, edges.first, edges.second, weights), settings)
    return {(edges.nodes[u], edges.nodes[v]) for u, v in zip(first.tolist(), second.tolist(), strict=True)}


def _full(graph: Any, top_nodes: Iterable[Any] | None, weight: Hashable) -> dict[Any, Any]:
    import networkx

    # This may decline, so it comes before `top_nodes`, which could be an iterator, is used up.
    edges, weights = _edges(graph, weight, allow_infinity=True)
    top, _ = networkx.bipartite.sets(graph, top_nodes)
    if not top:
        raise networkx.NetworkXError("row_order is empty list")
    rows = [node for node in edges.nodes if node in top]
    columns = [node for node in edges.nodes if node not in top]
    crosses, first, second = edges.across(np.array([node not in top for node in edges.nodes], dtype=bool))
    # A top node that is not in the graph is a row without edges.
    sides = native_graph(len(top), len(columns), first, second, weights[crosses])
    first, second = assignment(sides, False, "cost matrix is infeasible")
    mates = {rows[u]: columns[v] for u, v in zip(first.tolist(), second.tolist(), strict=True)}
    return mates | {v: u for u, v in mates.items()}
