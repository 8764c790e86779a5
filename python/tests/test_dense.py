"""Dense matrices, which are borrowed, and points, whose pairs are never listed."""

import gc
import subprocess
import sys
import tracemalloc
import weakref

import numpy as np
import pandas as pd
import polars as pl
import pytest
import scipy.optimize
from scipy.spatial.distance import cdist

from augmatch import Dynamic, NoPerfectMatching, Refuted, linear_sum_assignment, pair_points, solve, verify

LAYOUTS = {
    "rows": np.ascontiguousarray,
    "columns": np.asfortranarray,
    "single": lambda cells: cells.astype(np.float32),
    "single columns": lambda cells: cells.astype(np.float32, order="F"),
    "strided": lambda cells: np.repeat(cells, 2, axis=1)[:, ::2],
    "reversed": lambda cells: cells[::-1].copy()[::-1],
    "swapped bytes": lambda cells: cells.astype(">f8"),
    "unaligned": lambda cells: np.frombuffer(b"\0" + cells.tobytes(), offset=1).reshape(cells.shape),
    "integers": lambda cells: cells.astype(np.int32),
}


def listed(cells, is_two_sided=True):
    rows, columns = np.indices(cells.shape).reshape(2, -1) if is_two_sided else np.triu_indices(len(cells), 1)
    return rows, columns, cells[rows, columns]


@pytest.mark.parametrize("layout", LAYOUTS.values(), ids=LAYOUTS)
@pytest.mark.parametrize("shape", [(7, 12), (150, 90), (520, 530)])
def test_any_layout_gives_scipys_total(layout, shape):
    cells = np.random.default_rng(shape).integers(-500, 500, shape).astype(float)
    matrix = layout(cells)
    for maximize in (False, True):
        best = cells[scipy.optimize.linear_sum_assignment(cells, maximize)].sum()
        assert cells[linear_sum_assignment(matrix, maximize)].sum() == best
        solution = solve(matrix, minimize=not maximize, perfect=True)
        assert solution.weight == verify(matrix, solution, epsilon=0).weight == best


@pytest.mark.parametrize("seed", range(200))
def test_small_matrices_with_ties_and_penalties_give_scipys_total(seed):
    random = np.random.default_rng(seed)
    shape = random.integers(1, 40, 2)
    scores = random.random(shape) * (random.random(shape) < 0.1)
    cells = [1 - scores, -scores, np.where(scores > 0, scores, 1e5), random.normal(size=shape)][seed % 4]
    rows, columns = linear_sum_assignment(cells)
    assert len(set(rows)) == len(set(columns)) == min(shape)
    assert cells[rows, columns].sum() == pytest.approx(cells[scipy.optimize.linear_sum_assignment(cells)].sum(), 1e-12)


def test_integers_near_the_limit_of_floats_are_not_rounded():
    for seed in range(50):
        random = np.random.default_rng(seed)
        small = random.integers(4, size=(8, 8))
        # A constant on a row changes no assignment's rank.
        large = small + random.choice([-(2**53), 2**53 - 4], size=(8, 1))
        assert small[linear_sum_assignment(large)].sum() == small[scipy.optimize.linear_sum_assignment(small)].sum()


@pytest.mark.parametrize("size", [3, 600])
def test_scipys_promises_hold_at_any_size(size):
    assert np.array_equal(linear_sum_assignment(np.ones((size, size + 1))), [np.arange(size)] * 2)
    cells = np.random.default_rng(size).random((size, size))
    assert np.array_equal(linear_sum_assignment(cells * 1.7e308), linear_sum_assignment(cells))
    cells[1] = np.inf
    with pytest.raises(ValueError, match="infeasible"):
        linear_sum_assignment(cells)
    for bad in (np.nan, -np.inf):
        cells[-1, -1] = bad
        with pytest.raises(ValueError, match="invalid numeric"):
            linear_sum_assignment(cells)


@pytest.mark.parametrize("layout", list(LAYOUTS)[:4])
def test_a_matrix_is_neither_copied_nor_kept(layout):
    points = np.random.default_rng(0).random((1500, 2))
    matrix = LAYOUTS[layout](cdist(points, points))
    tracemalloc.start()
    try:
        linear_sum_assignment(matrix)
        solution = solve(matrix, minimize=True)
        np.fill_diagonal(matrix, np.nan)
        verify(matrix, solution, bipartite=False, epsilon=0)
        peak = tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()
    assert peak < matrix.size
    reference = weakref.ref(matrix)
    del matrix
    gc.collect()
    assert reference() is None


def test_a_matrix_outlives_a_solve_that_is_interrupted():
    script = """
import augmatch, numpy as np
def interrupt(state):
    raise KeyboardInterrupt
try:
    augmatch.solve(np.outer(np.arange(3000.0), np.arange(3001.0)), minimize=True, progress=interrupt)
except KeyboardInterrupt:
    print(augmatch.solve(np.eye(700, 701)).weight)
"""
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, timeout=120, check=True)
    assert (done.stdout, done.stderr) == (b"700.0\n", b"")


def test_labels_name_a_matrix_in_errors_and_certificates():
    costs = pd.DataFrame([[1, np.inf], [2, np.inf]], index=["ann", "bo"], columns=["x", "y"])
    with pytest.raises(NoPerfectMatching, match="'ann', 'bo'"):
        solve(costs, format="matrix", minimize=True, perfect=True)
    assert verify(costs, solve(costs, format="matrix", minimize=True), epsilon=0).weight == 1


def test_solvers_that_need_a_list_get_one():
    calls = np.array([[9.0, 2, 0], [2.5, 9, 3], [0, 1, 9]])
    assert solve(calls, bipartite=False).pairs == Dynamic(calls, bipartite=False).pairs == [(1, 2, 3)]
    assert solve(calls, bipartite=False, parallel="sum").pairs == [(0, 1, 4.5)]
    assert Dynamic(calls, bipartite=True).weight == 27
    with pytest.raises(ValueError, match="points"):
        Dynamic([[0, 0], [1, 1]], format="points")


@pytest.mark.parametrize("seed", range(36))
def test_points_agree_with_scipy_and_with_their_edges(seed):
    random = np.random.default_rng(seed)
    metric, theirs = [("euclidean", "euclidean"), ("squared", "sqeuclidean"), ("cosine", "cosine")][seed % 3]
    dimensions = random.choice([2, 3, 20])
    a, b = (random.normal(size=(count, dimensions)) * np.arange(1, dimensions + 1) for count in random.integers(2, 200, 2))
    keywords = {"metric": metric, "standardize": seed % 2 == 1}

    scale = np.concatenate([a, b]).std(axis=0, ddof=1) if seed % 2 else 1
    cells = cdist(a / scale, b / scale, theirs)
    between = pair_points(a, b, **keywords)
    assert between.weight == pytest.approx(cells[scipy.optimize.linear_sum_assignment(cells)].sum(), 1e-9)
    assert verify((a, b), between, epsilon=0).pairs == min(cells.shape)

    scale = a.std(axis=0, ddof=1) if seed % 2 else 1
    cells = cdist(a / scale, a / scale, theirs)
    limit = 1.001 * np.quantile(cells, 0.03) if seed % 4 < 2 else None
    within = pair_points(a, max_distance=limit, **keywords)
    edges = solve(listed(np.where(cells <= (np.inf if limit is None else limit), cells, np.inf), False), minimize=True)
    assert (len(within), within.weight) == (len(edges), pytest.approx(edges.weight, 1e-9))
    assert verify(a, within, epsilon=0).pairs == len(edges)


def test_a_claim_about_points_can_fail():
    points = [0, 1, 10, 11]
    assert verify(points, [(0, 1), (2, 3)], format="points", epsilon=0).weight == 2
    with pytest.raises(Refuted):
        verify(points, [(0, 2), (1, 3)], format="points", epsilon=0.1)
    with pytest.raises(Refuted):
        verify([0, 1, 1.1, 12], pair_points(points), epsilon=0)


def test_tables_give_their_labels_and_their_columns_by_name():
    treated = pd.DataFrame({"age": [30, 60], "pay": [1.0, 9.0]}, index=["ann", "bo"])
    controls = pd.DataFrame({"pay": [9.0, 1.0], "age": [61, 32]}, index=[7, 5])
    solution = pair_points(treated, controls)
    assert solution.pairs == [("ann", 5, 2), ("bo", 7, 1)]
    assert verify((treated, controls), solution, epsilon=0).weight == 3
    assert pair_points(treated["age"]).pairs == [("ann", "bo", 30)]
    assert pair_points(pl.DataFrame({"x": [0, 9, 1]})).to_frame().rows() == [(0, 2, 1)]
    assert pair_points(((0, 0), (3, 4))).pairs == [(0, 1, 5)]
    assert pair_points([]).pairs == pair_points([], [[1, 2, 3]]).pairs == pair_points([5]).pairs == []
    assert pair_points([[0, 0], [0, 90]], metric="great-circle").weight == pytest.approx(6371.0088 * np.pi / 2)


def test_files_of_points(tmp_path):
    people = tmp_path / "people.csv"
    people.write_text("name,treated,age\nann,yes,30\nbo,no,50\ncy,no,33\n")
    solution = solve(people, points=["age"], id="name", sides=1, metric="squared")
    assert solution.pairs == [("ann", "cy", 9)] and verify(people, solution, epsilon=0).weight == 9
    cities = tmp_path / "cities.tsp"
    cities.write_text("NAME: a\nTYPE: TSP\nDIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 1 1\nEOF\n")
    assert solve(cities).pairs == [(1, 2, 1)] and verify(cities, solve(cities), epsilon=0).weight == 1


@pytest.mark.parametrize(
    ("sets", "keywords", "error", "words"),
    [
        ([[[0, 0], [1, None]]], {}, ValueError, "point 1"),
        ([[1, 2], np.ma.masked_equal([3, 4], 4)], {}, ValueError, "point 1 of the second set"),
        ([[[0, 0]], [[1, 2, 3]]], {}, ValueError, "of 2 and of 3 coordinates"),
        ([["1", "2"]], {}, TypeError, "real numbers"),
        ([pd.DataFrame({"name": ["ann"], "age": [3]})], {}, TypeError, "'name'"),
        ([pd.DataFrame({"x": [1]}), pd.DataFrame({"y": [1]})], {}, ValueError, "other columns"),
        ([pd.Series([1, 2], index=[0, 0])], {}, ValueError, "same label"),
        ([np.zeros((2, 2, 2))], {}, ValueError, "shape"),
        ([np.zeros((2, 0))], {}, ValueError, "shape"),
        ([[1, 2]], {"metric": "manhattan"}, ValueError, "great-circle"),
        ([[1, 2]], {"metric": "great-circle"}, ValueError, "latitude"),
        ([[1, 2]], {"max_distance": -1}, ValueError, "max_distance"),
        ([[1, 2, 3]], {"perfect": True}, NoPerfectMatching, "odd"),
    ],
)
def test_bad_points_are_refused(sets, keywords, error, words):
    with pytest.raises(error, match=words):
        pair_points(*sets, **keywords)
