#!/usr/bin/env python3
"""Run a Python library's matcher on a file of "u v weight" lines, with vertices numbered from 1.

    benches/peer.py suitor|rustworkx|networkx|assignment FILE

Like lemon.cpp, it prints the weight, and the seconds from the graph being in memory to the answer.
"""

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any, TypeVar

T = TypeVar("T")


def timed(work: Callable[[], T]) -> tuple[T, float]:
    started = time.perf_counter()
    return work(), time.perf_counter() - started


def edges(file: str) -> Iterator[tuple[int, int, float]]:
    with open(file) as lines:
        for u, v, weight in map(str.split, lines):
            yield int(u) - 1, int(v) - 1, float(weight)


def networkit_graph(file: str) -> Any:
    import networkit
    import numpy

    table = numpy.loadtxt(file, ndmin=2)
    u, v = (table[:, column].astype(numpy.uint64) - 1 for column in (0, 1))
    return networkit.GraphFromCoo((table[:, 2].copy(), (u, v)), n=int(table[:, :2].max()), weighted=True)


def suitor(file: str) -> tuple[float, float]:
    import networkit

    graph = networkit_graph(file)
    # The default assumes that each vertex's edges are sorted by weight, and does badly when they are not.
    matcher = networkit.matching.SuitorMatcher(graph, sortSuitor=False)
    _, seconds = timed(matcher.run)
    return matcher.getMatching().weight(graph), seconds


def rustworkx(file: str) -> tuple[float, float]:
    import rustworkx

    graph = rustworkx.PyGraph()
    graph.extend_from_weighted_edge_list(list(edges(file)))
    # It takes integers only.
    scale = 2**40 / max(graph.edges())
    pairs, seconds = timed(lambda: rustworkx.max_weight_matching(graph, weight_fn=lambda w: round(w * scale)))
    return sum(graph.get_edge_data(u, v) for u, v in pairs), seconds


def networkx(file: str) -> tuple[float, float]:
    import networkx

    graph = networkx.Graph()
    graph.add_weighted_edges_from(edges(file))
    pairs, seconds = timed(lambda: networkx.max_weight_matching(graph))
    return sum(graph[u][v]["weight"] for u, v in pairs), seconds


def assignment(file: str) -> tuple[float, float]:
    """The least total of integer costs, where every first id is less than every second."""
    import numpy
    from ortools.graph.python.linear_sum_assignment import SimpleLinearSumAssignment

    rows, columns, costs = numpy.loadtxt(file, dtype=numpy.int64, unpack=True)
    solver = SimpleLinearSumAssignment()
    solver.add_arcs_with_cost(rows - rows.min(), columns - columns.min(), costs)
    status, seconds = timed(solver.solve)
    if status != solver.OPTIMAL:
        raise SystemExit(f"OR-Tools ended with {status}")
    return solver.optimal_cost(), seconds


if __name__ == "__main__":
    peers = {"suitor": suitor, "rustworkx": rustworkx, "networkx": networkx, "assignment": assignment}
    print(*peers[sys.argv[1]](sys.argv[2]))
