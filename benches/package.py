#!/usr/bin/env python3
"""Time whole calls of the Python package, conversion included, beside the solve alone and beside SciPy and NetworkX.

    pip install . -r python/requirements.txt
    python benches/package.py [inputs] [networkx] [scipy] [interrupt]

Each answer is checked against the peer's.
"""

import os
import signal
import statistics
import threading
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import scipy.sparse
from common import heading, parser, row
from peer import timed

import augmatch

VERTICES = 200_000
REPEATS = 7


def median_time(work: Callable[[], Any]) -> tuple[Any, float]:
    runs = [timed(work) for _ in range(REPEATS)]
    return runs[0][0], statistics.median(seconds for _, seconds in runs)


def random_edges(vertices: int, edges: int) -> tuple[Any, Any, Any]:
    random = np.random.default_rng(0)
    first, second = random.integers(vertices, size=(2, edges))
    return first, second, random.integers(1, 10**6, edges)


def inputs() -> None:
    u, v, weights = random_edges(VERTICES, 1_600_000)
    names = np.array([f"user{number}" for number in range(VERTICES)], dtype=object)
    named = {"u": names[u].tolist(), "v": names[v].tolist(), "weight": weights}
    matrix = scipy.sparse.csr_array((weights, (u, v)), shape=(VERTICES, VERTICES))
    graphs = {
        "NumPy columns": (u, v, weights),
        "pandas, integer ids": pd.DataFrame({"u": u, "v": v, "weight": weights}),
        "SciPy CSR, two sides": matrix,
        "pandas, string ids": pd.DataFrame(named),
        "Polars, string ids": pl.DataFrame(named),
        "a list of tuples": list(zip(u.tolist(), v.tolist(), weights.tolist(), strict=True)),
    }
    heading(["1.6 million edges as", "whole call, s", "loading, s", "solve, s", "whole / solve", "whole / both"])
    for name, graph in graphs.items():
        runs = [timed(partial(augmatch.solve, graph)) for _ in range(REPEATS)]
        whole = statistics.median(seconds for _, seconds in runs)
        load = statistics.median(solution.report["seconds"]["read"] for solution, _ in runs)
        solve = statistics.median(solution.report["seconds"]["solve"] for solution, _ in runs)
        ratios = [f"{whole / part:.2f}" for part in (solve, load + solve)]
        row([name, *(f"{seconds:.3f}" for seconds in (whole, load, solve)), *ratios])


def compare(name: str, ours: Callable[[], Any], theirs: Callable[[], Any], total: Callable[[Any], float]) -> None:
    our_answer, our_seconds = median_time(ours)
    their_answer, their_seconds = timed(theirs)
    if total(our_answer) != total(their_answer):
        raise SystemExit(f"{name}: the totals differ")
    row([name, f"{their_seconds:.3g}", f"{our_seconds:.3g}", f"{their_seconds / our_seconds:,.1f}"])


def networkx() -> None:
    mesh = nx.convert_node_labels_to_integers(nx.triangular_lattice_graph(39, 98))
    heading(["`max_weight_matching`, 2,000 vertices", "NetworkX, s", "the backend, s", "times as fast"])
    for name, graph in {"mesh": mesh, "random, 8,000 edges": nx.gnm_random_graph(2000, 8000, seed=0)}.items():
        weights = np.random.default_rng(0).integers(1, 10**6, graph.size()).tolist()
        nx.set_edge_attributes(graph, dict(zip(graph.edges, weights, strict=True)), "weight")
        ours, theirs = (partial(nx.max_weight_matching, graph, backend=name) for name in ("augmatch", "networkx"))
        compare(name, ours, theirs, partial(pairs_total, graph))


def pairs_total(graph: Any, pairs: set[tuple[int, int]]) -> float:
    return float(sum(graph[u][v]["weight"] for u, v in pairs))


def sparse_assignment() -> None:
    side = VERTICES // 2
    rows, columns, costs = random_edges(side, 11 * side)
    # These edges make sure of a full matching.
    rows[:side] = np.arange(side)
    columns[:side] = np.random.default_rng(1).permutation(side)
    matrix = scipy.sparse.csr_array((costs, (rows, columns)), shape=(side, side))
    heading(["`min_weight_full_bipartite_matching`", "SciPy, s", "augmatch, s", "times as fast"])
    ours = partial(augmatch.min_weight_full_bipartite_matching, matrix)
    theirs = partial(scipy.sparse.csgraph.min_weight_full_bipartite_matching, matrix)
    compare("200,000 vertices, 1.1 million random costs", ours, theirs, lambda cells: matrix[cells].sum())


def interrupt() -> None:
    graph = random_edges(2_000_000, 16_000_000)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    heading(["Ctrl-C in an exact solve of 16 million edges, after s", "raised s later"])
    for delay in (0.05, 0.2, 0.4, 1, 3):
        threading.Timer(delay, os.kill, [os.getpid(), signal.SIGINT]).start()
        started = time.perf_counter()
        try:
            augmatch.solve(graph, epsilon=0)
        except KeyboardInterrupt:
            row([delay, f"{time.perf_counter() - started - delay:.3f}"])


def main() -> None:
    parts = {"inputs": inputs, "networkx": networkx, "scipy": sparse_assignment, "interrupt": interrupt}
    arguments = parser(__doc__)
    arguments.add_argument("parts", nargs="*", help="the default is all")
    for name in arguments.parse_args().parts or parts:
        if name not in parts:
            arguments.error(f"there is no part {name}")
        parts[name]()


if __name__ == "__main__":
    main()
