"""The main way in."""

from typing import Unpack

from . import _native
from ._inputs import numbered
from ._progress import Progress, listener
from ._settings import Capacity, Metric, Parallel, Reading, ReadingKeywords, Settings
from ._solution import Solution


def solve(
    graph: object,
    *,
    epsilon: float | None = None,
    minimize: bool = False,
    max_cardinality: bool = False,
    perfect: bool = False,
    capacity: Capacity | None = None,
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
    >>> solve([("ann", "bo", 3), ("ann", "cy", 4), ("ann", "di", 5)], capacity={"ann": 2}).pairs
    [('ann', 'cy', 4.0), ('ann', 'di', 5.0)]

    Parameters
    ----------
    graph
        One of these. Edges that have no weights weigh 1, and ids may be any hashable objects.

        - Tuples ``(u, v, weight)``, or a dict ``{(u, v): weight}``.
        - A tuple of columns ``(u, v, weights)``.
        - A pandas, Polars or Arrow table, or a dict of columns, with an edge in each row.
        - A dense or SciPy sparse matrix of weights. Its ids are the numbers of its rows and columns. A contiguous array
          of float32 or float64 is read where it is, so no other thread may change it meanwhile.
        - A NetworkX graph.
        - With ``format="points"``, the points that `pair_points` takes, or a tuple of its two sets.
        - The path of a file in any format that the command reads, or a list of such paths.
    epsilon
        How far from the best the total may be, as a share. The default is 0.01 for the heaviest matching, and
        otherwise 0, which asks for the optimum. It is 0 for any dense matrix too. Graphs of up to 10,000 edges are
        always solved exactly.
    minimize
        Find the most pairs, and among those the cheapest.
    max_cardinality
        Find the most pairs, and among those the heaviest.
    perfect
        Match every vertex, or with two sides every vertex of the smaller one. With capacities, fill every vertex, or
        every one of the side with less capacity in all.
    capacity
        How many partners a vertex may have, from 0 to infinity. An edge is still used at most once. It is one of these,
        or a tuple of one for each of two sides.

        - A number for all vertices. The default is 1.
        - A mapping or a pandas series from ids to numbers. Any other id has 1.
        - A list or an array, in the order of a matrix's rows or columns, or of points. For edges, ids are its indices.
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
        "edges", "matrix" or "points", for an array or a data frame. For a file, the name of its format.
    skip_missing
        Whether a weight of None or NaN means no edge. Otherwise it is an error.
    weights, ids, separator, decimal, header, comments, no_quotes, encoding, points, id, sides
        For a file: as the command's options of the same names.
    metric, standardize, max_distance
        For points: as for `pair_points`.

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
    minimize = minimize or reading.get("format") == "points"
    settings = Settings(epsilon, minimize, max_cardinality, perfect, parallel, workers, seed, time_limit, capacity)
    source = numbered(graph, Reading.of(bipartite, reading), settings)
    with listener(progress) as on_round:
        found = _native.solve(source.native, settings, source.naming.name, on_round)
    return Solution(found, source, settings, bipartite, reading)


def pair_points(
    a: object,
    b: object = None,
    *,
    metric: Metric = "euclidean",
    standardize: bool = False,
    max_distance: float | None = None,
    epsilon: float | None = None,
    perfect: bool = False,
    capacity: Capacity | None = None,
    workers: int | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Progress = None,
) -> Solution:
    """Pair as many points as possible, at the least total distance. All pairs count, but none is ever listed.

    >>> import augmatch
    >>> augmatch.pair_points([[100, 0], [0, 0], [3, 4]]).pairs
    [(1, 2, 5.0)]
    >>> treated, controls = [0, 10], [9, 50, 2]
    >>> solution = augmatch.pair_points(treated, controls)
    >>> solution.pairs
    [(0, 2, 2.0), (1, 0, 1.0)]
    >>> augmatch.verify((treated, controls), solution, epsilon=0)
    <Finding: 2 pairs (the most possible), cost 3: proven the least possible>

    Parameters
    ----------
    a
        An array or a table with a row for each point and a column for each coordinate, or a number for each point.
        The ids are the labels of a pandas index, or else positions from 0.
    b
        A second set of points. Each pair then has one of `a` and one of `b`.
    metric
        "euclidean", "squared", "cosine", or "great-circle" for kilometres between latitudes and longitudes in degrees.
    standardize
        Divide each coordinate by its sample standard deviation over all points.
    max_distance
        Never pair points that are further apart.
    epsilon, perfect, capacity, workers, seed, time_limit, progress
        As for `solve`. By default the answer is the optimum.

    Raises
    ------
    NoPerfectMatching
        If `perfect` cannot be met.
    ValueError, TypeError
        If a coordinate is missing or is no number, or a keyword cannot be used.
    """
    settings = Settings(epsilon, True, False, perfect, "max", workers, seed, time_limit, capacity)
    reading = ReadingKeywords(format="points", metric=metric, standardize=standardize, max_distance=max_distance)
    # Only two sets may be a tuple.
    one_set = list(a) if isinstance(a, tuple) else a
    source = numbered(one_set if b is None else (a, b), Reading.of(None, reading), settings)
    with listener(progress) as on_round:
        found = _native.solve(source.native, settings, source.naming.name, on_round)
    return Solution(found, source, settings, None, reading)
