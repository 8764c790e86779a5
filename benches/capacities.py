#!/usr/bin/env python3
"""Solve with capacities beside NetworKit's b-Suitor and OR-Tools' min cost flow. `benches/run capacities` installs them.

    benches/run capacities               all parts
    benches/run capacities reviewers     or `graphs`, or `places`
"""

import tempfile
from functools import partial
from pathlib import Path
from statistics import median

import networkit
import numpy as np
from common import generate, heading, parser, row, solve
from numpy.typing import NDArray
from ortools.graph.python.min_cost_flow import SimpleMinCostFlow
from peer import networkit_graph, timed
from scipy.spatial.distance import cdist

import augmatch

CAPACITY = 3


def graphs(vertices: int, repeats: int) -> None:
    heading(["graph", "proven 1 %", "b-Suitor", "its share of our weight", "augmatch ÷ b-Suitor"])
    for family in ("random", "geometric", "power-law"):
        with tempfile.TemporaryDirectory() as scratch:
            file = generate(Path(scratch), family, vertices)
            report = solve(file, "--capacity", CAPACITY, "-w", 2, repeats=repeats)
            graph = networkit_graph(str(file))
        matchers = [networkit.matching.BSuitorMatcher(graph, CAPACITY) for _ in range(repeats)]
        theirs = median(timed(matcher.run)[1] for matcher in matchers)
        weight = matchers[0].getBMatching().weight()
        # b-Suitor finds at least half of the optimum.
        if report["gap"] > 0.01 or not report["weight"] / 2 <= weight <= report["upper_bound"]:
            raise SystemExit(f"{family}: b-Suitor has {weight}, and we {report['weight']} of {report['upper_bound']}")
        ours = report["seconds"]["solve"]
        row([family, f"{ours:.2f}", f"{theirs:.2f}", f"{100 * weight / report['weight']:.1f} %", f"{ours / theirs:.1f}"])


def flow(scores: NDArray[np.int64], each: int, most: int) -> tuple[int, float]:
    """OR-Tools' best total of integer scores, and the seconds from its graph being in memory to the answer."""
    papers, reviewers = scores.shape
    sink = papers + reviewers
    first, second = np.indices(scores.shape, dtype=np.int32).reshape(2, -1)
    solver = SimpleMinCostFlow()
    solver.add_arcs_with_capacity_and_unit_cost(first, papers + second, np.ones(scores.size, int), -scores.ravel())
    for reviewer in range(papers, sink):
        solver.add_arc_with_capacity_and_unit_cost(reviewer, sink, most, 0)
    for paper in range(papers):
        solver.set_node_supply(paper, each)
    solver.set_node_supply(sink, -each * papers)
    status, seconds = timed(solver.solve)
    if status != solver.OPTIMAL:
        raise SystemExit(f"OR-Tools ended with {status}")
    return -solver.optimal_cost(), seconds


def beside_flow(name: str, shares: NDArray[np.float64], capacity: tuple[int, int], repeats: int) -> None:
    # OR-Tools takes integers only.
    scores = np.rint(shares * 1e6)
    assign = partial(augmatch.solve, scores, bipartite=True, perfect=True, capacity=capacity, workers=2)
    runs = [timed(assign) for _ in range(repeats)]
    ours = median(seconds for _, seconds in runs)
    best, theirs = flow(scores.astype(np.int64), *capacity)
    if any(solution.weight != best for solution, _ in runs):
        raise SystemExit(f"{name}: the total is {runs[0][0].weight}, and that of OR-Tools {best}")
    row([name, f"{ours:.2f}", f"{theirs:.2f}", f"{theirs / ours:.1f}"])


def reviewers(count: int, repeats: int) -> None:
    heading(["scores", "augmatch", "OR-Tools", "OR-Tools ÷ augmatch"])
    random = np.random.default_rng(1)
    topics = random.dirichlet(np.full(25, 0.2), size=(2, count))
    topics /= np.linalg.norm(topics, axis=2, keepdims=True)
    for family, shares in [("uniform", random.random((count, count))), ("shared topics", topics[0] @ topics[1].T)]:
        beside_flow(family, shares, (3, 6), repeats)


def places(repeats: int) -> None:
    """People, who crowd into a corner, go to the nearest of a few places that together have just room for them."""
    heading(["people × places", "augmatch", "OR-Tools", "OR-Tools ÷ augmatch"])
    random = np.random.default_rng(1)
    for people, count in [(2_000, 10), (20_000, 20), (100_000, 100)]:
        distances = cdist(random.random((people, 2)) ** 2, random.random((count, 2)))
        beside_flow(f"{people:,} × {count}", -distances, (1, people // count), repeats)


def main() -> None:
    flags = parser(__doc__)
    flags.add_argument("part", nargs="?", choices=["graphs", "reviewers", "places"])
    flags.add_argument("--vertices", type=int, default=200_000)
    flags.add_argument("--papers", type=int, default=5000)
    flags.add_argument("--repeats", type=int, default=3)
    args = flags.parse_args()
    if args.part in (None, "graphs"):
        graphs(args.vertices, args.repeats)
    if args.part in (None, "reviewers"):
        reviewers(args.papers, args.repeats)
    if args.part in (None, "places"):
        places(args.repeats)


if __name__ == "__main__":
    main()
