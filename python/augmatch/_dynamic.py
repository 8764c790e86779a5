"""The matching of a graph that changes."""

import itertools
import threading
import weakref
from collections.abc import Hashable
from typing import Any, NamedTuple, Unpack

from . import _native
from ._inputs import numbered
from ._inputs.ids import MISSING, is_missing
from ._inputs.weights import as_weight
from ._settings import Parallel, Reading, ReadingKeywords, Settings


class Vertex:
    """An id, with a number by which the compiled module can compare it. That keeps it alive while it has edges."""

    __slots__ = ("__weakref__", "id", "number")

    def __init__(self, id: Hashable, number: int) -> None:
        self.id = id
        self.number = number

    def __str__(self) -> str:
        return str(self.id)


class Changes(NamedTuple):
    """What a batch did to the matching. A pair whose weight changed is removed and added again."""

    removed: list[tuple[Any, Any, float]]
    added: list[tuple[Any, Any, float]]
    #: The total weight of all pairs now.
    weight: float
    #: No matching of the graph now weighs more than this.
    bound: float
    #: How many removals named an edge that was not there.
    absent: int


class Dynamic:
    """A graph that changes, and a matching that is proven within `epsilon` of the heaviest after every batch.

    `insert` and `remove` make up a batch, which takes effect at `commit`. Its cost follows the batch rather than the
    graph, and it moves few pairs. The arguments are as for `solve`. Its threads live as long as it does, so it cannot
    be pickled or used across a fork.

    >>> import augmatch
    >>> rides = augmatch.Dynamic([("ann", "bo", 3), ("bo", "cy", 4)])
    >>> rides.insert("cy", "di", 3)
    >>> changes = rides.commit()
    >>> changes.removed, changes.added
    ([('bo', 'cy', 4.0)], [('ann', 'bo', 3.0), ('cy', 'di', 3.0)])
    >>> rides.mate("di")
    'cy'
    """

    __module__ = "augmatch"

    def __init__(
        self,
        graph: object = (),
        *,
        epsilon: float | None = None,
        bipartite: bool | None = None,
        parallel: Parallel = "max",
        workers: int | None = None,
        seed: int = 0,
        **reading: Unpack[ReadingKeywords],
    ) -> None:
        settings = Settings(epsilon, parallel=parallel, workers=workers, seed=seed, needs_list=True)
        source = numbered(graph, Reading.of(bipartite, reading), settings)
        self._numbers = itertools.count()
        self._numbering = threading.RLock()
        self._rows: weakref.WeakValueDictionary[Hashable, Vertex] = weakref.WeakValueDictionary()
        self._columns = self._rows if source.naming.columns is None else weakref.WeakValueDictionary()
        rows, columns = source.naming.sides()
        vertices = [[self._vertex(id, False) for id in rows], [self._vertex(id, True) for id in columns]]
        self._native = _native.Dynamic(source.native, vertices, settings)

    def insert(self, u: Hashable, v: Hashable, weight: float = 1.0) -> None:
        """Add an edge, or set its weight, at the next commit. Its ends may be new. A weight of 0 or less removes it."""
        if is_missing(u) or is_missing(v):
            raise ValueError(MISSING)
        self._native.insert(self._vertex(u, False), self._vertex(v, True), as_weight(weight))

    def remove(self, u: Hashable, v: Hashable) -> None:
        """Remove an edge at the next commit. If it is not there, that is counted in `Changes.absent`."""
        self._native.remove(self._vertex(u, False), self._vertex(v, True))

    def commit(self) -> Changes:
        """Make the batch's changes and prove `epsilon` again. After Ctrl-C, the batch still takes effect."""
        removed, added, weight, bound, absent = self._native.commit()
        return Changes(_named(removed), _named(added), weight, bound, absent)

    def mate(self, id: Hashable, *, second: bool = False) -> Any:
        """Return the id that is matched with `id`, or None. With two sides, `second` says which `id` is on."""
        mate = self._native.mate(self._vertex(id, second), second)
        return None if mate is None else mate.id

    @property
    def pairs(self) -> list[tuple[Any, Any, float]]:
        """The matched edges as ``(u, v, weight)``. With two sides, `u` is from the first."""
        return _named(self._native.pairs())

    @property
    def weight(self) -> float:
        """The pairs' total weight."""
        return self._native.totals()[0]

    @property
    def bound(self) -> float:
        """No matching of the graph, as last committed, weighs more than this."""
        return self._native.totals()[1]

    @property
    def certificate(self) -> str:
        """The proof of `bound`, which `verify` can check against the graph as last committed."""
        return self._native.certificate()

    def __repr__(self) -> str:
        return f"<Dynamic: {self._native.verdict()}>"

    def _vertex(self, id: Hashable, is_second: bool) -> Vertex:
        with self._numbering:
            return (self._columns if is_second else self._rows).setdefault(id, Vertex(id, next(self._numbers)))


def _named(pairs: list[tuple[Vertex, Vertex, float]]) -> list[tuple[Any, Any, float]]:
    return [(u.id, v.id, weight) for u, v, weight in pairs]
