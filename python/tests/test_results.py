"""Solutions, their checks, and changing graphs."""

import gc
import html
import pickle
import weakref

import networkx as nx
import numpy as np
import pytest

from augmatch import Dynamic, Refuted, solve, verify

EDGES = [("<a>", "b", 3), ("b", "c", 4), ("c", "d\te", 3)]


@pytest.mark.parametrize("goal", [{}, {"minimize": True}, {"max_cardinality": True}], ids=str)
def test_the_bound_holds_and_the_certificate_proves_it(large, goal):
    solution = solve(large, epsilon=0.01, **goal)
    best = solve(large, epsilon=0, **goal)
    assert min(solution.weight, solution.bound) <= best.weight <= max(solution.weight, solution.bound)
    assert solution.proven and solution.gap <= 0.01 and best.gap == 0
    assert solution.to_arrays()[2].sum() == solution.weight == solution.report["weight"]
    finding = verify(large, solution, epsilon=0.01)
    assert (finding.pairs, finding.weight, finding.bound) == (len(solution), solution.weight, solution.bound)


def test_neither_the_workers_nor_the_order_of_the_edges_matter(large):
    backwards = list(zip(*(column[::-1].tolist() for column in large), strict=True))
    assert solve(large, workers=1).pairs == solve(backwards, workers=3).pairs != solve(large, seed=1).pairs


def test_a_time_limit_gives_the_best_so_far(large):
    solution = solve(large, epsilon=0, time_limit=0)
    assert solution.stopped and not solution.proven and "stopped early" in repr(solution)
    assert verify(large, solution).bound >= solve(large, epsilon=0).weight
    assert solve(large, time_limit=float("inf")).proven


def test_the_notebook_view_has_the_plot_and_escapes_ids(large):
    view = solve(EDGES)._repr_html_()
    assert "&lt;a&gt;" in view and "<a>" not in view
    solution = solve(large)
    assert html.escape(solution.to_html()) in solution._repr_html_()
    assert "Closing in" in solution.to_html() and "<svg" in solution.to_html() and "\n" not in repr(solution)


def test_a_solution_can_be_pickled():
    solution = solve(EDGES, minimize=True)
    copy = pickle.loads(pickle.dumps(pickle.loads(pickle.dumps(solution))))
    assert (copy.pairs, repr(copy), copy._repr_html_()) == (solution.pairs, repr(solution), solution._repr_html_())
    assert verify(EDGES, copy, epsilon=0).bound == 6


def test_verify_takes_other_tools_matchings(tmp_path):
    (tmp_path / "proof.txt").write_text(solve(EDGES).certificate)
    for matching in ({("b", "<a>"), ("c", "d\te")}, {"<a>": "b", "b": "<a>", "d\te": "c"}):
        for certificate in (None, tmp_path / "proof.txt", str(tmp_path / "proof.txt")):
            assert verify(EDGES, matching, certificate=certificate, epsilon=0).weight == 6
    assert verify(EDGES, solve(EDGES).to_arrays(), epsilon=0).weight == 6
    assert verify([(1, "x", 2)], {"x": 1.0, 1: "x"}, bipartite=True).pairs == 1
    assert verify(np.array([[0, 1.5], [2, 0]]), {0: 1, 1: 0}).weight == 3.5


@pytest.mark.parametrize(
    ("pairs", "claim", "text"),
    [
        ([("<a>", "b"), ("b", "c")], {}, "matched twice"),
        ([("<a>", "c")], {}, "edge"),
        ([("nobody", "c")], {}, "nobody"),
        ([("b", "c", 5)], {}, "5"),
        ([("b", "c")], {"epsilon": 0.1}, "not proven"),
        ([("b", "c")], {"perfect": True}, "match"),
        ([("b", "c")], {"certificate": solve(EDGES[:1]).certificate}, "cover"),
    ],
)
def test_a_false_claim_is_refuted(pairs, claim, text):
    with pytest.raises(Refuted, match=text):
        verify(EDGES, pairs, **claim)


def test_ids_that_print_alike_cannot_share_a_price():
    edges = [(1, "a", 1), ("1", "b", 1)]
    with pytest.raises(ValueError, match="both print as"):
        verify(edges, solve(edges))


def test_a_changing_graph_stays_optimal():
    random = np.random.default_rng(2)
    graph = nx.Graph()
    dynamic = Dynamic(epsilon=0, workers=2)
    pairs = set()
    for _ in range(30):
        for u, v, weight in random.integers([0, 12, -5], [12, 20, 20], size=(6, 3)).tolist():
            u, v = (u, v) if weight % 2 else (u, (u + v) % 20)
            if weight > 0:
                graph.add_edge(u, v, weight=weight)
                dynamic.insert(u, v, weight)
            else:
                graph.remove_edges_from([(u, v)])
                dynamic.remove(u, v)
        changes = dynamic.commit()
        pairs = pairs - set(changes.removed) | set(changes.added)
        assert pairs == set(dynamic.pairs) and all(dynamic.mate(v) == u for u, v, _ in pairs)
        best = sum(graph[u][v]["weight"] for u, v in nx.max_weight_matching(graph))
        assert changes.weight == dynamic.weight == dynamic.bound == best
        assert verify(graph, dynamic.pairs, certificate=dynamic.certificate, epsilon=0).weight == best


def test_a_changing_graph_with_two_sides():
    dynamic = Dynamic([(1, 1, 4)], bipartite=True)
    dynamic.insert(2, 1, 5)
    dynamic.remove(7, 7)
    assert dynamic.commit().absent == 1
    assert (dynamic.mate(1), dynamic.mate(1, second=True), dynamic.pairs) == (None, 2, [(2, 1, 5)])
    assert repr(dynamic) == "<Dynamic: 1 pair, weight 5: proven the best possible>"
    for edge in [(1, 2, float("nan")), (1, None, 1), (1, 2, 2**53 + 1)]:
        with pytest.raises(ValueError):
            dynamic.insert(*edge)


def test_a_changing_graph_lets_go_of_ids_that_have_no_edges():
    class Rider:
        pass

    rider = Rider()
    watch = weakref.ref(rider)
    dynamic = Dynamic([(rider, "car", 1)])
    dynamic.remove(rider, "car")
    del rider
    assert dynamic.commit().removed == [(watch(), "car", 1)]
    assert dynamic.pairs == []
    gc.collect()
    assert watch() is None
