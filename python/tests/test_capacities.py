"""Several partners for a vertex."""

import itertools
import pickle
from collections import Counter

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import linprog
from scipy.sparse import eye, kron
from scipy.spatial.distance import cdist

from augmatch import InputWarning, NoPerfectMatching, Refuted, pair_points, solve, verify

STAR = [("hub", "a", 1), ("hub", "b", 2), ("hub", "c", 3)]


def allowed(edges, capacities):
    """Every set of edges that overfills no vertex, as its size and its weight."""
    for size in range(len(edges) + 1):
        for chosen in itertools.combinations(edges, size):
            if all(count <= capacities[v] for v, count in Counter(v for edge in chosen for v in edge[:2]).items()):
                yield size, sum(edge[2] for edge in chosen)


@pytest.mark.parametrize("seed", range(60))
def test_general_graphs_agree_with_brute_force(seed):
    random = np.random.default_rng(seed)
    ends = random.permutation(list(itertools.combinations(range(6), 2)))[:10].tolist()
    edges = [(u, v, int(random.integers(-3, 12))) for u, v in ends]
    capacities = random.integers(4, size=6) if seed % 4 else np.full(6, 2)
    present = {v: int(capacities[v]) for v in set(itertools.chain(*ends))}
    capacity = [2, capacities, present, pd.Series(present)][seed % 4]
    options = list(allowed(edges, capacities))
    for keywords, rank in [
        ({}, lambda option: option[1]),
        ({"max_cardinality": True}, lambda option: option),
        ({"minimize": True}, lambda option: (option[0], -option[1])),
    ]:
        matrix = np.full((6, 6), np.inf if "minimize" in keywords else -np.inf)
        for u, v, weight in edges:
            matrix[u, v] = matrix[v, u] = weight
        for graph in (edges, matrix):
            solution = solve(graph, capacity=capacity, **keywords)
            assert rank((len(solution), solution.weight)) == max(map(rank, options))
            assert verify(graph, solution, epsilon=0).weight == solution.weight


def least_cost(costs, rows, columns):
    """The optimum of the linear program that fills every row. Its corners are whole."""
    height, width = costs.shape
    by_row, by_column = kron(eye(height), np.ones((1, width))), kron(np.ones((1, height)), eye(width))
    return linprog(costs.ravel(), by_column, columns, by_row, rows, bounds=(0, 1)).fun


@pytest.mark.parametrize("seed", range(12))
def test_two_sides_agree_with_a_linear_program(seed):
    random = np.random.default_rng(seed)
    height, width = (12, 30) if seed % 3 else (90, 150)
    a, b = random.random((height, 2)), random.random((width, 2))
    rows, columns = random.integers(4, size=height), random.integers(1, 5, size=width)
    if seed % 2:
        rows = np.full(height, 2)
    capacity = (2 if seed % 2 else rows, columns.tolist())
    costs = cdist(a, b)
    best = least_cost(costs, rows, columns)
    edges = (*np.indices(costs.shape).reshape(2, -1), costs.ravel())
    keywords = {"capacity": capacity, "perfect": True}
    for graph, solution in [
        ((a, b), pair_points(a, b, **keywords)),
        *((graph, solve(graph, bipartite=True, minimize=True, **keywords)) for graph in (costs, costs.T.copy().T, edges)),
    ]:
        first, second, _ = solution.to_arrays()
        assert solution.weight == pytest.approx(best, 1e-9) == costs[first, second].sum()
        assert np.array_equal(np.bincount(first, minlength=height), rows)
        assert (np.bincount(second, minlength=width) <= columns).all()
        assert verify(graph, solution, epsilon=0).pairs == rows.sum() == len(set(solution.pairs))


def test_a_solution_keeps_every_pair_and_its_capacities():
    solution = pickle.loads(pickle.dumps(solve(STAR, capacity={"hub": 2})))
    assert solution.to_frame().values.tolist() == [["hub", "b", 2], ["hub", "c", 3]]
    assert verify(STAR, solution, epsilon=0).pairs == verify(STAR, solution.pairs, capacity=2, epsilon=0).pairs == 2
    for capacity in (1, 3):
        with pytest.raises(Refuted):
            verify(STAR, solution, capacity=capacity, epsilon=0)
    assert [solve(STAR, capacity=count).weight for count in (0, 2.0, 10**30, np.inf)] == [0, 5, 6, 6]
    with pytest.raises(NoPerfectMatching, match="'hub'"):
        solve(STAR, capacity={"hub": 5}, perfect=True)


def test_ids_of_files_and_labels_have_capacities(tmp_path):
    file = tmp_path / "star.txt"
    file.write_text("a hub 1\nb hub 2\nc hub 3\n")
    assert solve(file, bipartite=True, capacity=({"c": 0}, {"hub": 2})).weight == 3
    scores = pd.DataFrame([[3, 2, 1.5], [1, 1, 1]], index=["bo", "ann"], columns=list("xyz"))
    for capacity in ({"bo": 2}, ([2, 1], 1)):
        assert solve(scores, format="matrix", capacity=capacity).weight == 6


def test_an_id_that_may_be_a_mistake_is_a_warning():
    with pytest.warns(InputWarning, match="'hbu', which is not in the graph") as caught:
        assert solve(STAR, capacity={"hbu": 2}).weight == 3
    with pytest.warns(InputWarning, match="on both sides") as more:
        assert len(pair_points([0, 1], [0, 1], capacity={0: 2})) == 3
    assert caught[0].filename == more[0].filename == __file__


@pytest.mark.parametrize(
    ("graph", "capacity", "error", "words"),
    [
        *((STAR, bad, ValueError, "whole number") for bad in (-1, 1.5, np.nan, {"hub": -2}, {"hub": None})),
        (np.ones((2, 4)), (1, [1, 1, 0.5, 1]), ValueError, "whole number"),
        (STAR, "2", TypeError, "capacity must be"),
        (STAR, (1, 2), ValueError, "bipartite=True"),
        (STAR, [1, 1, 1, 1], ValueError, "mapping"),
        (STAR, pd.Series([1, 2], index=["hub", "hub"]), ValueError, "two capacities"),
        ([(0, 5, 1)], [1, 1], ValueError, "positions"),
        (np.ones((2, 4)), [3, 6], ValueError, "two sides"),
        (np.ones((2, 4)), (1, [1, 1]), ValueError, "2 capacities for 4"),
        (np.ones((2, 4)), (1, np.ones((4, 1))), ValueError, "1 dimension"),
    ],
)
def test_bad_capacities_are_refused(graph, capacity, error, words):
    with pytest.raises(error, match=words):
        solve(graph, capacity=capacity)
