"""SciPy's and NetworkX's own installed tests, run on our functions."""

import json
import os
import pathlib
import subprocess
import sys

import pytest

GENERAL = "networkx.algorithms.tests.test_matching"
BIPARTITE = "networkx.algorithms.bipartite.tests.test_matching"
BACKEND = {"NETWORKX_TEST_BACKEND": "augmatch", "NETWORKX_FALLBACK_TO_NX": "True"}

# The arguments, the environment, how many tests there are, and how many of them call each of our functions.
# SciPy's two files share an iterator of cases, so each needs a process of its own.
SUITES = {
    "dense": (
        ["scipy.optimize.tests.test_linear_assignment"],
        {},
        22,
        {"linear_sum_assignment": 22, "min_weight_full_bipartite_matching": 1},
    ),
    "sparse": (
        ["scipy.sparse.csgraph.tests.test_matching", "-k", "min_weight or explicit_zero"],
        {},
        22,
        # The other is a test of maximum_bipartite_matching.
        {"min_weight_full_bipartite_matching": 21},
    ),
    "networkx": ([GENERAL], {}, 71, {"max_weight_matching": 24, "min_weight_matching": 25}),
    "backend": (
        [GENERAL, BIPARTITE],
        BACKEND,
        91,
        {"max_weight_matching": 21, "min_weight_matching": 22, "minimum_weight_full_matching": 8},
    ),
}


@pytest.mark.parametrize(("arguments", "variables", "count", "callers"), SUITES.values(), ids=SUITES)
def test_their_tests_pass_on_our_functions(tmp_path, arguments, variables, count, callers):
    environment = {**os.environ, **variables, "PYTHONPATH": str(pathlib.Path(__file__).parent)}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "swap", "--pyargs", *arguments]
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    tests = json.loads((tmp_path / "calls.json").read_text()).values()
    assert [test["outcome"] for test in tests] == ["passed"] * count
    calls = [name for test in tests for name in test["calls"]]
    assert {name: calls.count(name) for name in calls} == callers
