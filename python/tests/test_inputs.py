"""Every kind of input gives the same answer, with the ids that went in, or a clear refusal."""

import datetime
import decimal
import pathlib

import networkx as nx
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import scipy.sparse as sp

from augmatch import InputWarning, NoPerfectMatching, solve, verify

U, V, W = ["a", "b", "c"], ["b", "c", "d"], [3, 4, 3]
EDGES = list(zip(U, V, W, strict=True))
COLUMNS = {"u": U, "v": V, "w": W}
BEST = [("a", "b", 3), ("c", "d", 3)]
DATA = pathlib.Path(__file__).parents[2] / "data"

PATHS = {
    "triples": EDGES,
    "lists": [list(edge) for edge in EDGES],
    "dict": {(u, v): w for u, v, w in EDGES},
    "columns of lists": (U, V, W),
    "columns of arrays": (np.array(U), np.array(V, dtype=object), np.array(W, dtype=">i2")),
    "columns of series": (pd.Series(U), pl.Series(V), pa.array(W)),
    "array of objects": np.array(EDGES, dtype=object),
    "records": np.array(EDGES, dtype=[("u", "U1"), ("v", "U1"), ("w", "f4")]),
    "dict of columns": COLUMNS,
    "pandas": pd.DataFrame(COLUMNS, index=[7, 7, 2]),
    "pandas, nullable": pd.DataFrame(COLUMNS).convert_dtypes(),
    "pandas, categories": pd.DataFrame(COLUMNS).astype({"u": pd.CategoricalDtype(list("zcba")), "v": "category"}),
    "pandas, weight first": pd.DataFrame({"Score": W, "u": U, "v": V}),
    "pandas, more columns": pd.DataFrame({"note": U, "target": V, "weight": W, "source": U}),
    "polars": pl.DataFrame(COLUMNS),
    "polars, lazy categories": pl.LazyFrame(COLUMNS).cast({"u": pl.Categorical, "v": pl.Enum(list("zdcb"))}),
    "arrow, in chunks": pa.concat_tables([pa.table(COLUMNS)[:1], pa.table(COLUMNS)[1:]]),
    "arrow, dictionary": pa.record_batch({**COLUMNS, "u": pa.array(["z", *U]).dictionary_encode()[1:]}),
    "arrow, decimals": pa.table({**COLUMNS, "w": [decimal.Decimal(w) for w in W]}),
    "networkx": nx.Graph([(u, v, {"weight": w}) for u, v, w in EDGES]),
    "networkx, directed": nx.MultiDiGraph([(u, v, {"weight": w}) for u, v, w in [*EDGES, ("b", "a", 1)]]),
}


@pytest.mark.parametrize("graph", PATHS.values(), ids=PATHS)
def test_each_kind_of_input_is_the_same_graph(graph):
    solution = solve(graph)
    assert solution.pairs == BEST
    assert verify(graph, solution, epsilon=0).weight == 6
    assert solve(graph, perfect=True).pairs == BEST


@pytest.mark.parametrize(
    "graph",
    [[], (), {}, ([], [], []), np.empty((0, 0)), np.empty((3, 0)), np.empty((0, 3)), sp.csr_array((2, 3)), nx.Graph()]
    + [(np.arange(0), np.arange(0)), pd.DataFrame(COLUMNS)[:0], pl.DataFrame(COLUMNS)[:0], pa.table(COLUMNS)[:0]],
    ids=lambda graph: type(graph).__name__,
)
@pytest.mark.parametrize("minimize", [False, True])
def test_an_empty_graph_has_no_pairs(graph, minimize):
    solution = solve(graph, minimize=minimize)
    assert (solution.pairs, solution.weight, solution.proven, len(solution.to_frame())) == ([], 0, True, 0)


def test_ids_come_back_as_the_objects_that_went_in():
    ids = [object(), (1, "x"), frozenset([2]), 3, "3", datetime.date(2020, 1, 2)]
    solution = solve((ids[at], ids[at + 1], 1) for at in range(5))
    assert {id(end) for pair in solution for end in pair[:2]} == set(map(id, ids))


@pytest.mark.parametrize(
    "ids",
    [
        np.array([1, 2, 3, 4], dtype="u1"),
        np.array([-128, 0, 5, 127], dtype="i1"),
        np.array([3, 2**40, 2**63, 2**64 - 1], dtype="u8"),
        np.array([0.5, 1, 2, 1e300]),
        np.array([b"a", b"b", b"c", b"d"]),
        np.arange(4).astype("datetime64[ns]"),
    ],
    ids=lambda ids: str(ids.dtype),
)
def test_arrays_of_ids_keep_their_values_and_have_no_other_vertices(ids):
    solution = solve((ids[:-1], ids[1:]), perfect=True)
    assert solution.pairs == [(ids[0], ids[1], 1), (ids[2], ids[3], 1)]


def test_signed_and_unsigned_ids_are_not_rounded_together():
    graph = (np.array([2**62, 2**62 + 1]), np.array([2**62 + 2, 2**62 + 3], dtype="u8"))
    assert solve(graph).pairs == [(2**62, 2**62 + 2, 1), (2**62 + 1, 2**62 + 3, 1)]


@pytest.mark.parametrize("table", [pd.DataFrame, pl.DataFrame, pa.table])
def test_a_table_comes_back_in_its_library_with_its_names_and_its_order(table):
    days = [datetime.date(2020, 1, day) for day in (1, 2, 1)]
    offers = table({"city": U, "rider": ["y", "y", "z"], "day": days, "score": [5, 4, 3]})
    expected = table({"rider": ["y", "z"], "day": days[1:], "score": [4.0, 3.0]})
    assert solve(offers, columns=("rider", "day", "score")).to_frame().equals(expected)
    assert solve(offers, columns=(1, 2, 3), bipartite=True).to_frame().equals(expected)
    assert verify(offers, expected, columns=(1, 2, 3), epsilon=0).weight == 7


def test_columns_that_share_no_id_keep_their_order():
    assert solve([("zed", "car", 2), ("ann", "van", 1)]).pairs == [("ann", "van", 1), ("zed", "car", 2)]


def test_two_sides_may_use_the_same_ids():
    assert solve([(1, 1, 4), (1, 2, 5), (2, 2, 4.5)], bipartite=True).pairs == [(1, 1, 4), (2, 2, 4.5)]
    graph = nx.Graph([("x", 1), ("x", 2), (2, "y")])
    nx.set_node_attributes(graph, {1: 0, 2: 0, "x": 1, "y": 1}, "bipartite")
    assert solve(graph, bipartite=True).pairs == [(1, "x", 1), (2, "y", 1)]


def test_repeated_pairs_follow_the_rule():
    edges = [(1, 2, 2), (2, 1, 2.5), (2, 3, 3)]
    assert solve(edges).pairs == [(2, 3, 3)]
    assert solve(edges, parallel="sum").pairs == [(1, 2, 4.5)]
    assert solve(edges, minimize=True).pairs == [(1, 2, 2)]


@pytest.mark.parametrize("matrix", [np.array, np.asfortranarray, sp.csr_array, sp.coo_matrix, sp.lil_array])
def test_a_matrix_is_one_set_if_it_is_symmetric(matrix):
    path = np.diag([3.0, 4, 3], 1)
    assert solve(matrix(path + path.T), parallel="sum").pairs == [(0, 1, 3), (2, 3, 3)]
    nearly = solve(matrix(path + path.T * (1 + 1e-12)))
    assert [pair[:2] for pair in nearly] == [(0, 1), (2, 3)] and 6 <= nearly.weight <= 6 * (1 + 2e-12)
    assert solve(matrix(path + path.T), bipartite=True).weight == 12
    assert solve(matrix(path.T), bipartite=False).weight == 6
    assert solve(matrix(path[:3])).weight == 10
    with pytest.warns(InputWarning, match="bipartite=False"):
        assert solve(matrix(path)).weight == 10
    with pytest.warns(InputWarning, match="bipartite=True"):
        assert solve(matrix(path + path.T + 9 * np.eye(4))).weight == 6


def test_the_empty_half_of_a_triangle_holds_no_edges():
    costs = np.array([[0, 5, 1, 0], [0, 0, 7, 2], [0, 0, 0, 5], [0, 0, 0, 0]])
    for half in (costs, costs.T):
        assert solve(half, bipartite=False, minimize=True).pairs == [(0, 2, 1), (1, 3, 2)]
    assert solve(np.array([[0, 5], [2, 0]]), bipartite=False, minimize=True).pairs == [(0, 1, 2)]


def test_absent_cells():
    costs = np.array([[0, 1.5], [2, 9]])
    assert solve(costs, minimize=True).weight == 3.5
    for absent in (np.where(costs == 2, np.inf, costs), np.ma.masked_equal(costs, 2)):
        assert solve(absent, minimize=True).pairs == [(0, 0, 0), (1, 1, 9)]
    for minimize in (False, True):
        assert solve(np.where(costs == 2, np.nan, costs), minimize=minimize, skip_missing=True).weight == 9
    assert solve([(1, 2, None), (2, 3, 1)], skip_missing=True).pairs == [(2, 3, 1)]


def test_sparse_cells_add_up_and_the_matrix_is_left_alone():
    matrix = sp.csr_array(([4, 1, 4, 0], [1, 0, 1, 2], [0, 3, 4]), shape=(2, 3))
    assert solve(matrix, max_cardinality=True).pairs == [(0, 1, 8), (1, 2, 0)]
    assert matrix.data.tolist() == [4, 1, 4, 0]


def test_a_data_frame_can_be_a_matrix_with_labels():
    costs = pd.DataFrame([[4, 1], [2, 9]], index=["ann", "bo"], columns=["x", "y"])
    assert solve(costs, format="matrix", minimize=True).pairs == [("ann", "y", 1), ("bo", "x", 2)]
    players = pd.DataFrame([[5, 0, np.nan], [np.nan, 1, 5], [1, np.nan, 0]], index=U, columns=["b", "c", "a"])
    assert solve(players, format="matrix").pairs == [("a", "b", 5)]


def test_rows_of_numbers_are_read_as_they_are_said_to_be():
    rows = [[0, 1, 3], [1, 2, 4], [2, 3, 3], [3, 4, 0]]
    for graph in (rows, np.array(rows)):
        assert solve(graph, format="edges").pairs == [(0, 1, 3), (2, 3, 3)]
        assert solve(graph, format="matrix").weight == 10
        with pytest.raises(ValueError, match='format="edges" or format="matrix"'):
            solve(graph)


def test_lists_with_other_ids_than_numbers_are_edges():
    assert solve([[1, 2, 3], ["a", 2, 5]]).pairs == [("a", 2, 5)]


def test_files(tmp_path):
    file = tmp_path / "offers.csv"
    file.write_text("day,rider,car,score\n1,-1,x,5\n1,-1,y,4\n1,2,x,3\n")
    assert solve(file, columns=(1, "car", 3), bipartite=True).pairs == [(2, "x", 3), (-1, "y", 4)]
    assert solve([str(file), file], columns=(1, 2, 3), parallel="sum").weight == 14
    solution = solve(str(DATA / "hep-th.mtx"))
    assert solution.gap <= 0.01 and type(solution.pairs[0][0]) is int and solution.notes
    assert verify(DATA / "hep-th.mtx", solution, epsilon=0.01).pairs == len(solution)
    with pytest.raises(FileNotFoundError):
        solve(tmp_path / "absent.csv")


def test_the_readers_advice_is_in_keywords_that_work(tmp_path):
    file = tmp_path / "prices.csv"
    file.write_text("a;b;1.250\n")
    with pytest.raises(ValueError, match='prices.csv.*pass decimal="point" or decimal="comma"'):
        solve(file)
    assert solve(file, decimal="comma").weight == 1250
    with pytest.raises(ValueError, match='decimal must be one of .*"point"'):
        solve(file, decimal=",")


def test_doubts_are_warnings_at_the_callers_line(tmp_path):
    table = pd.DataFrame({"u": U, "v": V, "cost": W})
    table.to_csv(tmp_path / "costs.csv", index=False)
    for graph in (table, tmp_path / "costs.csv"):
        with pytest.warns(InputWarning, match="minimize=True") as caught:
            solve(graph)
        assert [warning.filename for warning in caught] == [__file__]
    with pytest.warns(InputWarning, match="no edge has the attribute 'weight'"):
        solve(nx.Graph([(1, 2, {"score": 3})]))


def test_no_perfect_matching_names_the_callers_ids():
    with pytest.raises(NoPerfectMatching, match="'ann'.*'bo'.*'car'"):
        solve([("ann", "car"), ("bo", "car"), ("cy", "van"), ("cy", "bus")], bipartite=True, perfect=True)
    graph = nx.path_graph(2)
    graph.add_nodes_from(["lone", "other"])
    with pytest.raises(NoPerfectMatching):
        solve(graph, perfect=True)


@pytest.mark.parametrize(
    ("graph", "keywords", "error", "text"),
    [
        (3, {}, TypeError, "cannot read a graph from 'int'"),
        ([1, 2], {}, TypeError, "every edge"),
        ([(1, 2), (2, 3, 4)], {}, TypeError, "every edge"),
        ({1: {2: 3}}, {}, TypeError, "a mapping"),
        ([([], 2, 3)], {}, TypeError, "unhashable"),
        ([(1, 2, "3")], {}, TypeError, "real numbers, not str"),
        ([(1, 2, 1j)], {}, TypeError, "real numbers"),
        ([(1, 2, 0.5), (2, 3, 2**53 + 1)], {}, ValueError, r"beyond 2\*\*53"),
        ((np.arange(1), np.ones(1), np.array([-(2**63)])), {}, ValueError, r"beyond 2\*\*53"),
        ([[2**53 + 1, 0.5, 1, 1]], {}, ValueError, r"beyond 2\*\*53"),
        (pl.DataFrame({**COLUMNS, "w": [2**53 + 1, None, 1]}), {"skip_missing": True}, ValueError, "beyond"),
        (sp.csr_array((3, 2**40)), {}, ValueError, "limit"),
        (np.arange(6), {}, ValueError, "shape"),
        ([[1, 2, 3, 4], [1]], {}, ValueError, "rows of one length"),
        (np.ones((5, 4)), {"format": "edges"}, ValueError, "2 or 3 columns"),
        (DATA / "hep-th.mtx", {"header": "no"}, TypeError, "True or False"),
        (DATA / "hep-th.mtx", {"columns": (0, -1)}, ValueError, "positions from 0"),
        ([(1, 2, 10**400)], {}, ValueError, "too large"),
        ([(1, 2, 1), (2, 3, np.nan)], {}, ValueError, r"\[1\].*skip_missing=True"),
        ([(1, 2, np.inf)], {}, ValueError, "inf"),
        ([(1, None, 1)], {}, ValueError, "id is missing"),
        ((np.array([np.nan]), np.ones(1)), {}, ValueError, "id is missing"),
        (pd.DataFrame({"u": ["a", None], "v": ["b", "c"]}), {}, ValueError, "id is missing"),
        (pl.DataFrame({"u": [1, None], "v": [2, 3]}), {}, ValueError, "id is missing"),
        (pa.table({"u": [1, None], "v": [2, 3]}), {}, ValueError, "id is missing"),
        (([1, 2], [3], [1, 1]), {}, ValueError, "differ in length"),
        ({**COLUMNS, "x": W}, {}, ValueError, "pass columns="),
        ({"p": [0.5], "u": [1], "v": [2]}, {}, ValueError, "has fractions"),
        (pd.DataFrame(np.eye(3), index=U), {}, ValueError, 'format="matrix"'),
        (COLUMNS, {"columns": ("u", "x")}, ValueError, "no column 'x'"),
        (COLUMNS, {"columns": "uv"}, ValueError, "columns must"),
        (COLUMNS, {"weight": "w"}, TypeError, "columns="),
        (np.ones((2, 5)), {"bipartite": False}, ValueError, "square"),
        (nx.path_graph(2), {"bipartite": True}, ValueError, "attribute"),
        (EDGES, {"separator": "tab"}, TypeError, "does not apply"),
        (EDGES, {"maximize": True}, TypeError, "unexpected keyword argument 'maximize'"),
        (EDGES, {"epsilon": 1}, ValueError, "epsilon"),
        (EDGES, {"epsilon": "0"}, TypeError, "epsilon"),
        (EDGES, {"workers": -1}, ValueError, "workers"),
        (EDGES, {"workers": 1000}, ValueError, "workers"),
        (EDGES, {"seed": -1}, ValueError, "seed"),
        (EDGES, {"time_limit": np.nan}, ValueError, "time_limit"),
        (EDGES, {"parallel": "min"}, ValueError, "parallel"),
        (EDGES, {"minimize": "no"}, TypeError, "minimize"),
        (EDGES, {"progress": 3}, TypeError, "progress"),
    ],
)
def test_bad_input_is_refused_in_pythons_words(graph, keywords, error, text):
    with pytest.raises(error, match=text) as caught:
        solve(graph, **keywords)
    assert "--" not in str(caught.value) and "`" not in str(caught.value)
