"""Seeded comparisons of the stand-ins and the backend with SciPy's and NetworkX's own functions."""

import fractions
import os
import subprocess
import sys
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.optimize
import scipy.sparse as sp

import augmatch

DTYPES = ["?", "i1", "u1", ">i2", "u4", "i8", "u8", "f2", "f4", ">f8", "f8"]


def outcome(function, *arguments, **keywords):
    """The result, or else the type and the text of the error."""
    try:
        return function(*arguments, **keywords), None
    except (ValueError, TypeError, nx.NetworkXException) as error:
        return None, (type(error), str(error))


def assert_same_assignment(ours, theirs, costs):
    assert ours[1] == theirs[1]
    if theirs[0] is not None:
        rows, columns = ours[0]
        assert rows.dtype == columns.dtype == np.int64
        assert (np.diff(rows) > 0).all() and len(set(columns)) == len(rows) == len(theirs[0][0])
        assert costs[rows, columns].sum() == pytest.approx(costs[theirs[0]].sum(), rel=1e-11, abs=1e-11)


def strided(random, array):
    """The same values in another layout."""
    match random.integers(5):
        case 0:
            return np.asfortranarray(array)
        case 1:
            return np.repeat(array[::-1], 2, axis=1)[::-1, ::2]
        case 2:
            # It is read-only too.
            return np.frombuffer(b"\0" + array.tobytes(), array.dtype, offset=1).reshape(array.shape)
        case 3 if len(array):
            return array.tolist()
    return array


@pytest.mark.parametrize("dtype", DTYPES)
def test_dense_assignment(dtype):
    random = np.random.default_rng(DTYPES.index(dtype))
    for case in range(100):
        shape = random.integers(0, 9, size=2) if case else (130, 110)
        maximize = bool(random.integers(2))
        costs = random.integers(0 if "u" in dtype else -100, 100, shape) // random.choice([1, 40])
        costs = (costs * random.random(shape) if "f" in dtype else costs).astype(dtype)
        if "f" in dtype:
            costs[random.random(shape) < random.choice([0, 0.6])] = -np.inf if maximize else np.inf
        matrix = strided(random, costs)
        ours = outcome(augmatch.linear_sum_assignment, matrix, maximize)
        theirs = outcome(scipy.optimize.linear_sum_assignment, matrix, maximize)
        assert_same_assignment(ours, theirs, costs.astype(float))


@pytest.mark.parametrize(
    "costs",
    [3, [], [[]], [[1], [1, 2]], [[None, 1]], [[1j]], [[2**70, 1]], [[np.inf]], [[1, -np.inf]], [[np.nan]]]
    + [np.eye(2, dtype=dtype) for dtype in (complex, object, str, np.longdouble)]
    + [np.ones((2, 2, 2)), np.ones((4, 2)), pd.DataFrame([[2, 1]], dtype=object), np.ma.masked_equal([[1, 2]], 1)]
    + [[[8e307, 7e307, 8e307], [7e307, 8e307, 8e307], [8e307, 8e307, 1]], [[1e300, 1, 2], [1e300, 2, 4]]],
    ids=lambda costs: type(costs).__name__,
)
def test_odd_dense_input(costs):
    ours = outcome(augmatch.linear_sum_assignment, costs)
    np.testing.assert_equal(ours, outcome(scipy.optimize.linear_sum_assignment, costs))


@pytest.mark.parametrize("dtype", ["?", "i1", "u2", "i8", "f4", "f8"])
@pytest.mark.parametrize("layout", [sp.csr_array, sp.csc_matrix, sp.coo_array])
def test_sparse_assignment(dtype, layout):
    random = np.random.default_rng(3)
    for case in range(60):
        shape = random.integers(0, 9, size=2) if case else (400, 500)
        maximize = bool(random.integers(2))
        costs = random.integers(1, 50, shape) * (1 if "u" in dtype else random.choice([-1, 1], shape))
        costs = (costs * (random.random(shape) < (0.5 if case else 0.06))).astype(dtype)
        matrix = layout(costs)
        ours = outcome(augmatch.min_weight_full_bipartite_matching, matrix, maximize)
        theirs = outcome(sp.csgraph.min_weight_full_bipartite_matching, matrix, maximize)
        assert_same_assignment(ours, theirs, np.where(costs == 0, np.nan, costs.astype(float)))


@pytest.mark.parametrize(
    "matrix",
    [
        np.eye(2),
        sp.eye_array(2),
        sp.csr_array([[np.inf, 2], [3, 1]]),
        sp.csr_array(([1, 0, 5], [0, 1, 2], [0, 3])),
        sp.coo_array(([1, -1, 5], ([0, 0, 0], [0, 0, 1]))),
        sp.coo_array((np.array([100, 100, 5], "i1"), ([0, 0, 0], [0, 0, 1]))),
    ],
)
def test_odd_sparse_input(matrix):
    def observe(function):
        with warnings.catch_warnings(record=True, action="always") as caught:
            return outcome(function, matrix), [(warning.category, str(warning.message)) for warning in caught]

    ours = observe(augmatch.min_weight_full_bipartite_matching)
    np.testing.assert_equal(ours, observe(sp.csgraph.min_weight_full_bipartite_matching))


WEIGHTS = {
    "ties": lambda random: int(random.integers(-2, 4)),
    "none above zero": lambda random: int(random.integers(-1, 1)),
    "wide": lambda random: int(random.integers(-(2**53), 2**53)),
    "floats": lambda random: float(random.normal()),
    "numpy": lambda random: random.choice([np.int32, np.float32, np.float64])(random.integers(9)),
}


def weighted(graph, random, draw):
    for _, _, attributes in graph.edges(data=True):
        if random.random() < 0.95:
            attributes["w"] = draw(random)
    return nx.relabel_nodes(graph, {0: "zero", 1: (1, 1), 2: frozenset()})


def total(graph, pairs):
    exact = sum(fractions.Fraction(float(graph[u][v].get("w", 1))) for u, v in pairs)
    return exact if exact.denominator == 1 else pytest.approx(float(exact), rel=1e-11)


@pytest.mark.parametrize("draw", WEIGHTS.values(), ids=WEIGHTS)
@pytest.mark.parametrize(
    ("name", "keywords"),
    [("max_weight_matching", {}), ("max_weight_matching", {"maxcardinality": True}), ("min_weight_matching", {})],
)
def test_general_matching(name, keywords, draw):
    random = np.random.default_rng(4)
    for seed in range(60):
        graph = nx.gnp_random_graph(int(random.integers(14)), random.random(), seed=seed)
        graph.add_edges_from([(3, 3)] * (seed % 2))
        graph = weighted(graph, random, draw)
        ours = getattr(augmatch, name)(graph, weight="w", **keywords)
        theirs = getattr(nx, name)(graph, weight="w", backend="networkx", **keywords)
        assert ours == getattr(nx, name)(graph, weight="w", backend="augmatch", **keywords)
        assert type(ours) is set and nx.is_matching(graph, ours)
        assert total(graph, ours) == total(graph, theirs)
        if keywords or name == "min_weight_matching" or total(graph, theirs) == 0:
            assert len(ours) == len(theirs)


@pytest.mark.parametrize("draw", [WEIGHTS["ties"], WEIGHTS["floats"], lambda random: random.choice([1, 2, np.inf])])
def test_full_matching(draw):
    random = np.random.default_rng(5)
    for seed in range(150):
        graph = nx.gnp_random_graph(5, 0.6, seed=seed)
        if seed % 5:
            graph = nx.bipartite.random_graph(*random.integers(6, size=2).tolist(), 0.6, seed=seed)
        graph = weighted(graph, random, draw)
        top = [node for node, side in graph.nodes(data="bipartite") if not side][: 9 if seed % 5 else 2]
        arguments = (graph, top if seed % 3 else None, "w")
        ours, error = outcome(nx.bipartite.minimum_weight_full_matching, *arguments, backend="augmatch")
        theirs, expected = outcome(nx.bipartite.minimum_weight_full_matching, *arguments, backend="networkx")
        assert error == expected
        if theirs is not None:
            assert len(ours) == len(theirs) and all(ours[v] == u for u, v in ours.items())
            assert total(graph, ours.items()) == total(graph, theirs.items())


@pytest.mark.parametrize("middle", [2**54 + 1, fractions.Fraction(2**55 + 1, 2)])
def test_what_floats_cannot_hold_is_left_to_networkx(middle):
    graph = nx.Graph([(1, 2, {"weight": 2**53}), (2, 3, {"weight": middle}), (3, 4, {"weight": 2**53})])
    with pytest.raises(NotImplementedError):
        nx.max_weight_matching(graph, backend="augmatch")
    for name in ("max_weight_matching", "min_weight_matching"):
        assert getattr(augmatch, name)(graph) == getattr(nx, name)(graph, backend="networkx")


@pytest.mark.parametrize("kind", [nx.DiGraph, nx.MultiGraph])
@pytest.mark.parametrize("name", ["max_weight_matching", "min_weight_matching"])
def test_other_kinds_of_graph_raise_networkxs_error(kind, name):
    with pytest.raises(nx.NetworkXNotImplemented):
        getattr(augmatch, name)(kind([(1, 2)]))


UNCHANGED_SCRIPT = """
import logging, sys
import networkx as nx
assert "augmatch" not in sys.modules and "numpy" not in sys.modules
logging.basicConfig(level=logging.DEBUG)
G = nx.path_graph(3)
for heavy in [(0, 1), (1, 2), (0, 1)]:
    G.edges[heavy]["weight"] = G.size("weight")
    assert nx.utils.edges_equal(nx.max_weight_matching(G), [heavy])
G[1][2]["weight"] = 2**80
assert nx.utils.edges_equal(nx.max_weight_matching(G), [(1, 2)])
"""


def test_an_unchanged_script_uses_the_backend_and_never_a_stale_graph():
    environment = {**os.environ, "NETWORKX_BACKEND_PRIORITY": "augmatch"}
    command = [sys.executable, "-W", "error", "-c", UNCHANGED_SCRIPT]
    done = subprocess.run(command, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    assert done.stderr.count("Using backend 'augmatch' for call to 'max_weight_matching'") == 4
    assert done.stderr.count("Backend 'augmatch' raised") == 1
