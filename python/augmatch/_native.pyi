"""The compiled module. Its source, in python/src/, documents each item."""

from collections.abc import Callable, Sequence
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from ._dynamic import Vertex
from ._settings import Reading, Settings

__all__ = ["VERSION", "Dynamic", "Graph", "Solution", "read", "solve", "verify"]

_Notes: TypeAlias = list[tuple[str, bool]]
_Ids: TypeAlias = list[int] | list[str]
_Pairs: TypeAlias = list[tuple[Vertex, Vertex, float]]

VERSION: str

@final
class Graph:
    @staticmethod
    def from_arrays(
        rows: int,
        columns: int | None,
        first: NDArray[np.int64],
        second: NDArray[np.int64],
        weights: NDArray[np.float64],
    ) -> Graph: ...
    @staticmethod
    def from_matrix(cells: NDArray[np.float64], bipartite: bool) -> Graph: ...

@final
class Solution:
    def pairs(self) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.float64]]: ...
    def totals(self) -> tuple[float, float, float, bool, bool]: ...
    def verdict(self) -> str: ...
    def notes(self) -> _Notes: ...
    def report(self, page: bool) -> str: ...
    def certificate(self, names: Sequence[list[str]]) -> str: ...

@final
class Dynamic:
    def __new__(cls, graph: Graph, vertices: Sequence[list[Vertex]], settings: Settings) -> Self: ...
    def insert(self, u: Vertex, v: Vertex, weight: float) -> None: ...
    def remove(self, u: Vertex, v: Vertex) -> None: ...
    def commit(self) -> tuple[_Pairs, _Pairs, float, float, int]: ...
    def pairs(self) -> _Pairs: ...
    def mate(self, vertex: Vertex, is_second: bool) -> Vertex | None: ...
    def totals(self) -> tuple[float, float]: ...
    def verdict(self) -> str: ...
    def certificate(self) -> str: ...

def read(paths: list[str], reading: Reading, settings: Settings) -> tuple[Graph, _Ids, _Ids | None, _Notes]: ...
def solve(
    graph: Graph,
    settings: Settings,
    name: Callable[[int, bool], str] | None,
    progress: Callable[[str, float, float, float], object] | None,
) -> Solution: ...
def verify(
    graph: Graph,
    names: Sequence[list[str]],
    pairs: list[tuple[str, str, float | None]],
    certificate: str | None,
    settings: Settings,
) -> tuple[int, float, float, bool, str]: ...
