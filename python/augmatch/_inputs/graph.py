"""What every kind of input becomes."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from .. import _native
from .._errors import Note
from .waiting import interruptibly

Ids = NDArray[Any]
Numbers = NDArray[np.int64]
Weights = NDArray[np.float64]
Library = Literal["pandas", "polars", "pyarrow"]


@dataclass
class Naming:
    """How the input called its vertices and its columns, so that results can do the same."""

    #: The id of each vertex, or of each on the first side.
    rows: Ids
    #: The id of each vertex on the second side, if there is one.
    columns: Ids | None = None
    #: In a graph of one side whose ids each keep to one column: whether each is in the second.
    is_second: NDArray[np.bool_] | None = None
    headings: tuple[Any, Any, Any] = ("first", "second", "weight")
    library: Library = "pandas"
    #: Whether the input has the vertices in an order, as a matrix has its rows.
    is_ordered: bool = False

    @property
    def second_ids(self) -> Ids:
        """The ids that the second ends of edges refer to."""
        return self.rows if self.columns is None else self.columns

    def sides(self) -> list[list[Any]]:
        """The ids of the first side and of the second, which may be empty."""
        return [objects(self.rows), [] if self.columns is None else objects(self.columns)]

    def printed(self) -> list[list[str]]:
        """The names that a certificate uses."""
        return [list(map(str, side)) for side in self.sides()]

    def name(self, number: int, is_column: bool) -> str:
        """What a message calls a vertex."""
        return repr(objects((self.second_ids if is_column else self.rows)[number : number + 1])[0])


@dataclass
class NumberedGraph:
    native: _native.Graph
    naming: Naming
    notes: list[Note] = field(default_factory=list)


def objects(ids: Ids) -> list[Any]:
    # `tolist` would turn times in nanoseconds into integers.
    return list(ids) if ids.dtype.kind in "mM" else list(ids.tolist())


def object_array(items: Any) -> Ids:
    # `np.array` would unpack ids that are tuples.
    return np.fromiter(items, dtype=object, count=len(items))


def native_graph(rows: int, columns: int | None, first: Ids, second: Ids, weights: Weights) -> _native.Graph:
    """The graph of edges between numbered vertices. Arrays that the compiled module can read are not copied."""
    ends = plain(first, np.int64), plain(second, np.int64)
    weights = plain(weights, np.float64)
    return interruptibly(len(weights), lambda: _native.Graph.from_arrays(rows, columns, *ends, weights))


def borrowable(cells: NDArray[Any]) -> NDArray[Any]:
    """A matrix of numbers as the compiled module can borrow it. It is copied only if it is not so already."""
    dtype = np.float32 if cells.dtype == np.float32 else np.float64
    return np.require(cells, dtype, ["F" if cells.flags.f_contiguous else "C", "ALIGNED", "ENSUREARRAY"])


def plain(array: NDArray[Any], dtype: type) -> NDArray[Any]:
    return np.require(array, dtype, ["C_CONTIGUOUS", "ALIGNED", "ENSUREARRAY"])
