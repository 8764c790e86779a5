"""What a solve gives back."""

import html
import importlib
import json
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np

from . import _native
from ._inputs.graph import Ids, Library, NumberedGraph, Weights, objects
from ._settings import ReadingKeywords, Settings


class Solution:
    """A matching, and how close to the best it is proven to be. Iterating over it gives its `pairs`.

    >>> import augmatch
    >>> solution = augmatch.solve([(1, 2, 3), (2, 3, 4), (3, 4, 3)])
    >>> solution.weight, solution.bound, solution.gap, solution.proven
    (6.0, 6.0, 0.0, True)
    >>> {u: v for u, v, weight in solution}
    {1: 2, 3: 4}

    Attributes
    ----------
    weight
        The pairs' total weight or cost.
    bound
        No matching that was asked for is heavier than this, or with `minimize`, cheaper.
    gap
        The share by which `weight` may fall short of the best.
    proven
        Whether the gap is within `epsilon`. It is, unless the run was `stopped`.
    stopped
        Whether the time limit ended the run.
    notes
        What was detected and skipped in the input.
    """

    __module__ = "augmatch"

    def __init__(
        self,
        found: _native.Solution,
        graph: NumberedGraph,
        settings: Settings,
        bipartite: bool | None,
        reading: ReadingKeywords,
    ) -> None:
        self._found = found
        self._naming = graph.naming
        # `verify` reads the graph and judges the pairs as the solve did.
        self._settings = settings
        self._bipartite = bipartite
        self._reading = reading
        self._first, self._second, self._weights = found.pairs()
        self._verdict = found.verdict()
        self.weight, self.bound, self.gap, self.proven, self.stopped = found.totals()
        self.notes: list[str] = list(dict.fromkeys(text for text, _ in [*graph.notes, *found.notes()]))

    @cached_property
    def pairs(self) -> list[tuple[Any, Any, float]]:
        """The matched edges as ``(u, v, weight)``, with the ids that went in.

        With two sides, or if no id was in both columns of the input, `u` is from the first. With capacities, an
        id may be in several pairs.
        """
        first, second, weights = self.to_arrays()
        return list(zip(objects(first), objects(second), weights.tolist(), strict=True))

    def to_arrays(self) -> tuple[Ids, Ids, Weights]:
        """Return the `pairs` as three arrays: the first ids, the second ids and the weights.

        >>> import augmatch, numpy as np
        >>> augmatch.solve((np.array([1, 2, 3]), np.array([2, 3, 4]), np.array([3, 4, 3]))).to_arrays()
        (array([1, 3]), array([2, 4]), array([3., 3.]))
        """
        first, second = self._first, self._second
        if self._naming.is_second is not None:
            is_reversed = self._naming.is_second[first]
            first, second = np.where(is_reversed, second, first), np.where(is_reversed, first, second)
        order = np.argsort(first, kind="stable")
        return self._naming.rows[first[order]], self._naming.second_ids[second[order]], self._weights[order]

    def to_frame(self, library: Library | None = None) -> Any:
        """Return the `pairs` as a table of "pandas", "polars" or "pyarrow".

        If a table went in, its library is the default and its columns give the names. Otherwise pandas is the default.

        >>> import augmatch, pandas as pd
        >>> offers = pd.DataFrame({"rider": ["ann", "ann", "bo"], "car": ["x", "y", "x"], "score": [5, 4, 3]})
        >>> augmatch.solve(offers, bipartite=True).to_frame()
          rider car  score
        0   ann   y    4.0
        1    bo   x    3.0
        """
        library = library or self._naming.library
        if library not in ("pandas", "polars", "pyarrow"):
            raise ValueError(f'library must be "pandas", "polars" or "pyarrow", not {library!r}')
        module = importlib.import_module(library)
        names = self._naming.headings if library == "pandas" else tuple(map(str, self._naming.headings))
        if len(set(names)) < 3:
            names = ("first", "second", "weight")
        # From a list, each library finds its own type for objects such as strings and dates.
        arrays = [array.tolist() if array.dtype.kind == "O" else array for array in self.to_arrays()]
        columns = dict(zip(names, arrays, strict=True))
        return module.table(columns) if library == "pyarrow" else module.DataFrame(columns)

    @cached_property
    def certificate(self) -> str:
        """The proof of `bound`, as the text that `verify` and the command check. It names each id as `str` does."""
        return self._found.certificate(self._naming.printed())

    @cached_property
    def report(self) -> dict[str, Any]:
        """What the run did and what it cost, with the keys of the command's JSON report."""
        return {**json.loads(self._found.report(False)), "notes": self.notes}

    @cached_property
    def _page(self) -> str:
        return self._found.report(True)

    def to_html(self) -> str:
        """Return the report as a page with charts, which a notebook shows by itself."""
        return self._page

    def _repr_html_(self) -> str:
        rows = "".join(
            "<tr>" + "".join(f"<td>{html.escape(str(cell))}</td>" for cell in pair) + "</tr>"
            for pair in zip(*(objects(array[:5]) for array in self.to_arrays()), strict=True)
        )
        heading = "".join(f"<th>{html.escape(str(name))}</th>" for name in self._naming.headings)
        more = f"<p>and {len(self) - 5:,} more pairs</p>" if len(self) > 5 else ""
        # The frame keeps the page's styles out of the notebook's.
        page = f'<iframe sandbox srcdoc="{html.escape(self._page)}" style="width: 100%; height: 32rem; border: 0">'
        return f"<p>{html.escape(self._verdict)}</p><table><tr>{heading}</tr>{rows}</table>{more}{page}</iframe>"

    def __repr__(self) -> str:
        return f"<Solution: {self._verdict}{'; stopped early' if self.stopped else ''}>"

    def __len__(self) -> int:
        return len(self._weights)

    def __iter__(self) -> Iterator[tuple[Any, Any, float]]:
        return iter(self.pairs)

    def __getstate__(self) -> dict[str, Any]:
        # The compiled solution cannot be pickled, so all that it would be asked for goes in its place.
        state = {**vars(self), "certificate": self.certificate, "report": self.report, "_page": self._page}
        state.pop("_found", None)
        return state
