"""Weighted matching and assignment in large graphs, with a proof of how good the answer is.

>>> import augmatch
>>> solution = augmatch.solve([("ann", "bo", 3), ("bo", "cy", 4), ("cy", "di", 3)])
>>> solution.pairs
[('ann', 'bo', 3.0), ('cy', 'di', 3.0)]

`solve` takes edges, arrays, matrices, tables, NetworkX graphs and files, and `pair_points` takes coordinates.
`verify` checks an answer, and `Dynamic` follows a changing graph. The other functions stand in for those of the same
names in SciPy and NetworkX.
"""

from ._dynamic import Changes, Dynamic
from ._errors import InputWarning, NoPerfectMatching, Refuted
from ._native import VERSION as _VERSION
from ._networkx import max_weight_matching, min_weight_matching
from ._progress import Round
from ._scipy import linear_sum_assignment, min_weight_full_bipartite_matching
from ._solution import Solution
from ._solve import pair_points, solve
from ._verify import Finding, verify

__version__ = _VERSION

__all__ = [
    "Changes",
    "Dynamic",
    "Finding",
    "InputWarning",
    "NoPerfectMatching",
    "Refuted",
    "Round",
    "Solution",
    "linear_sum_assignment",
    "max_weight_matching",
    "min_weight_full_bipartite_matching",
    "min_weight_matching",
    "pair_points",
    "solve",
    "verify",
]
