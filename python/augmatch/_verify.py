"""The check of a matching, from this or any other tool."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._errors import Refuted
from ._inputs import are_columns, numbered
from ._inputs.graph import Naming, objects
from ._inputs.ids import Column
from ._inputs.tables import as_table
from ._settings import Capacity, Parallel, Reading, ReadingKeywords, Settings
from ._solution import Solution


@dataclass(frozen=True, repr=False)
class Finding:
    """What holds of a valid matching: its number of pairs, their total, and the proven bound on the optimum."""

    pairs: int
    weight: float
    bound: float
    _verdict: str = field(compare=False)

    def __repr__(self) -> str:
        return f"<Finding: {self._verdict}>"


def verify(
    graph: object,
    matching: Solution | Iterable[Any],
    *,
    certificate: str | os.PathLike[str] | None = None,
    epsilon: float | None = None,
    minimize: bool | None = None,
    max_cardinality: bool | None = None,
    perfect: bool | None = None,
    capacity: Capacity | None = None,
    bipartite: bool | None = None,
    parallel: Parallel | None = None,
    workers: int | None = None,
    **reading: Unpack[ReadingKeywords],
) -> Finding:
    """Check that `matching` is a matching of `graph`, and find how good it is.

    A certificate is checked in exact arithmetic, without the solver. Without one, the solver is run for a bound.

    >>> import augmatch
    >>> edges = [("ann", "bo", 3), ("bo", "cy", 4), ("cy", "di", 3)]
    >>> augmatch.verify(edges, augmatch.solve(edges), epsilon=0)
    <Finding: 2 pairs, weight 6: proven the best possible>
    >>> augmatch.verify(edges, [("bo", "cy")]).bound
    6.0

    Parameters
    ----------
    graph
        Anything that `solve` takes. For a `Solution` of `pair_points`, its points or a tuple of its two sets.
    matching
        A `Solution`, tuples ``(u, v)`` or ``(u, v, weight)``, a table or a tuple of columns of those, or a dict of
        mates. A `Solution` brings its certificate, and its solve's keywords other than `epsilon` are the defaults.
    certificate
        The text of a certificate, or the path of one. It names ids as `str` does, so no two may print alike.
    epsilon
        The gap that is claimed. If there is none, any valid matching passes.
    minimize, max_cardinality, perfect, capacity, bipartite, parallel, workers, **reading
        As for `solve`.

    Raises
    ------
    Refuted
        If the pairs are no matching of the graph, the certificate is wrong, or `epsilon` is not proven.
    """
    solved = Settings()
    if isinstance(matching, Solution):
        solved = matching._settings
        certificate = matching.certificate if certificate is None else certificate
        bipartite = matching._bipartite if bipartite is None else bipartite
        reading = {**matching._reading, **reading}
    settings = Settings(
        epsilon,
        (solved.minimize or reading.get("format") == "points") if minimize is None else minimize,
        solved.max_cardinality if max_cardinality is None else max_cardinality,
        solved.perfect if perfect is None else perfect,
        parallel or solved.parallel,
        workers,
        capacity=solved.capacity if capacity is None else capacity,
    )
    source = numbered(graph, Reading.of(bipartite, reading), settings)
    pairs = _printed(_listed(matching, source.naming), source.naming)
    names = source.naming.printed()
    count, weight, bound, is_proven, verdict = _native.verify(source.native, names, pairs, _text(certificate), settings)
    if not is_proven:
        raise Refuted(f"the claim is not proven: {verdict}")
    return Finding(count, weight, bound, verdict)


def _text(certificate: str | os.PathLike[str] | None) -> str | None:
    if certificate is None or (isinstance(certificate, str) and "\n" in certificate):
        return certificate
    return Path(certificate).read_bytes().decode()


def _listed(matching: Any, naming: Naming) -> list[Any]:
    if not isinstance(matching, Mapping) and (table := as_table(matching)):
        matching = tuple(map(table.column, range(len(table.names))))
    if are_columns(matching):
        columns = map(Column.of, matching)
        cells = [objects(values if codes is None else values[codes]) for values, codes in columns]
        return list(zip(*cells, strict=True))
    if not isinstance(matching, Mapping):
        return list(matching)
    # A dict of mates may give each pair from both ends. With two sides, the one that starts at a row is kept.
    rows = set(objects(naming.rows))
    columns_only = set(objects(naming.second_ids)) - rows
    pairs: dict[tuple[Any, Any], None] = {}
    for u, v in matching.items():
        if u in columns_only or (naming.columns is None and (v, u) in pairs):
            u, v = v, u
        pairs[u, v] = None
    return list(pairs)


def _printed(pairs: list[Any], naming: Naming) -> list[tuple[str, str, float | None]]:
    """Name each id as the graph does, since equal ids such as 2 and 2.0 may print differently."""
    rows = {id: str(id) for id in objects(naming.rows)}
    columns = rows if naming.columns is None else {id: str(id) for id in objects(naming.columns)}
    printed = []
    for pair in pairs:
        if isinstance(pair, str) or not hasattr(pair, "__len__") or len(pair) not in (2, 3):
            raise TypeError(f"a pair must be (u, v) or (u, v, weight), not {pair!r}")
        u, v, *weight = pair
        if u not in rows and v in rows and u in columns:
            u, v = v, u
        printed.append((rows.get(u, str(u)), columns.get(v, str(v)), float(weight[0]) if weight else None))
    return printed
