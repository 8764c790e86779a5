"""A pytest plugin that puts our functions under SciPy's and NetworkX's own tests, and records each test's calls."""

import functools
import json
import os

import networkx
import scipy.optimize
import scipy.sparse.csgraph

import augmatch
from augmatch._networkx import Backend

calls = []
tests = {}


def recorded(function):
    @functools.wraps(function)
    def call(*arguments, **keywords):
        calls.append(function.__name__)
        try:
            return function(*arguments, **keywords)
        except NotImplementedError:
            # NetworkX would now run its own code, and the test would pass without ours.
            calls.append("declined")
            raise

    return call


scipy.optimize.linear_sum_assignment = recorded(augmatch.linear_sum_assignment)
scipy.sparse.csgraph.min_weight_full_bipartite_matching = recorded(augmatch.min_weight_full_bipartite_matching)
for name in ("max_weight_matching", "min_weight_matching", "minimum_weight_full_matching"):
    setattr(Backend, name, staticmethod(recorded(getattr(Backend, name))))

if "NETWORKX_TEST_BACKEND" not in os.environ:
    networkx.max_weight_matching = recorded(augmatch.max_weight_matching)
    networkx.min_weight_matching = recorded(augmatch.min_weight_matching)


def pytest_runtest_logreport(report):
    if report.when == "call" or not report.passed:
        tests[report.nodeid] = {"outcome": report.outcome, "calls": sorted(set(calls))}
        calls.clear()


def pytest_sessionfinish():
    with open("calls.json", "w") as file:
        json.dump(tests, file)
