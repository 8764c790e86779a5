"""The main way in."""

from typing import Unpack

from . import _native
from ._inputs import numbered
from ._progress import Progress, listener
from ._settings import Parallel, Reading, ReadingKeywords, Settings
from ._solution import Solution


def solve(
    graph: object,
    *,
    epsilon: float | None = None,
    minimize: bool = False,
    max_cardinality: bool = False,
    perfect: bool = False,
    bipartite: bool | None = None,
    parallel: Parallel = "max",
    workers: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = None,
    **reading: Unpack[ReadingKeywords],
) -> Solution:
    """Find a matching that is proven to be within `epsilon` of the best. By default the best is the heaviest.

    >>> import numpy as np
    >>> from augmatch import solve
    >>> solve([("ann", "bo", 3), ("bo", "cy", 4), ("cy", "di", 3)])
    <Solution: 2 pairs, weight 6: proven the best possible>
    >>> solve(np.array([[4, 1, 3], [2, 0, 5], [3, 2, 2]]), minimize=True).pairs
    [(0, 1, 1.0), (1, 0, 2.0), (2, 2, 2.0)]

    Parameters
    ----------
    graph
        One of these. Edges that have no weights weigh 1, and ids may be any hashable objects.

        - Tuples ``(u, v, weight)``, or a dict ``{(u, v): weight}``.
        - A tuple of columns ``(u, v, weights)``.
        - A pandas, Polars or Arrow table, or a dict of columns, with an edge in each row.
        - A dense or SciPy sparse matrix of weights. Its ids are the numbers of its rows and columns.
        - A NetworkX graph.
        - The path of a file in any format that the command reads, or a list of such paths.
    epsilon
        How far from the best the total may be, as a share. The default is 0.01 for the heaviest matching, and
        otherwise 0, which asks for the optimum. Graphs of up to 10,000 edges are always solved exactly.
    minimize
        Find the most pairs, and among those the cheapest.
    max_cardinality
        Find the most pairs, and among those the heaviest.
    perfect
        Match every vertex, or with two sides every vertex of the smaller one.
    bipartite
        Whether the first and second ids name different sets. By default only a matrix that is not symmetric has two.
        The sides of a NetworkX graph are its nodes' attribute "bipartite".
    parallel
        What a pair weighs that is listed more than once: its best listing ("max"), or their "sum".
    workers
        How many threads to use. The default is all cores, and the answer does not depend on it.
    seed
        Varies which of the good matchings is found.
    time_limit
        Seconds of solving, after which the round under way is the last. `Solution.proven` may then be false.
    progress
        True for a tqdm bar, a bar of your own, or a function that takes a `Round`. It runs on the calling thread.
    columns
        For a table or a file: the two columns of ids and perhaps that of the weights, by name or by position from 0.
    weight
        For a NetworkX graph: the edges' attribute, or None to weigh each as 1.
    format
        "edges" or "matrix", for an array or a data frame that could be either. For a file, the name of its format.
    skip_missing
        Whether a weight of None or NaN means no edge. Otherwise it is an error.
    weights, ids, separator, decimal, header, comments, no_quotes, encoding
        For a file: as the command's options of the same names.

    Raises
    ------
    NoPerfectMatching
        If `perfect` cannot be met. It is a ValueError, and names the vertices that are the cause.
    ValueError, TypeError, OSError
        If the input or a keyword cannot be used.

    Warns
    -----
    InputWarning
        If the input may have been meant otherwise than it was read.
    """
    settings = Settings(epsilon, minimize, max_cardinality, perfect, parallel, workers, seed, time_limit)
    source = numbered(graph, Reading.of(bipartite, reading), settings)
    with listener(progress) as on_round:
        found = _native.solve(source.native, settings, source.naming.name, on_round)
    return Solution(found, source, settings, bipartite, reading)
