"""The keywords of a call, in the two groups that the compiled module reads."""

import operator
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, fields
from numbers import Real
from typing import Any, Literal, TypedDict

from numpy.typing import ArrayLike

Parallel = Literal["max", "sum"]
Metric = Literal["euclidean", "squared", "cosine", "great-circle"]
SideCapacity = int | Mapping[Any, int] | ArrayLike
Capacity = SideCapacity | tuple[SideCapacity, SideCapacity]


def _settle_flags(keywords: object, *names: str) -> None:
    """Make these attributes of a frozen object into bools. A word such as "no" is refused, since it is true."""
    for name in names:
        value = getattr(keywords, name)
        if value not in (True, False):
            raise TypeError(f"{name} must be True or False, not {value!r}")
        object.__setattr__(keywords, name, bool(value))


@dataclass(frozen=True)
class Settings:
    """What is asked of a solve or a check."""

    epsilon: float | None = None
    minimize: bool = False
    max_cardinality: bool = False
    perfect: bool = False
    parallel: Parallel = "max"
    workers: int | None = None
    seed: int = 0
    time_limit: float | None = None
    capacity: Capacity | None = None
    #: Whether the cells of a dense matrix must be listed as edges.
    needs_list: bool = False

    def __post_init__(self) -> None:
        # The library checks the rest. These would not fit its types.
        _settle_flags(self, "minimize", "max_cardinality", "perfect")
        for name, value in (("epsilon", self.epsilon), ("time_limit", self.time_limit)):
            if not isinstance(value, int | float | Real | None):
                raise TypeError(f"{name} must be a number, not {value!r}")
        if self.parallel not in ("max", "sum"):
            raise ValueError(f'parallel must be "max" or "sum", not {self.parallel!r}')
        if self.workers is not None and not 1 <= operator.index(self.workers) < 2**32:
            raise ValueError(f"workers must be a count of threads, or None for all cores, not {self.workers}")
        if not 0 <= operator.index(self.seed) < 2**64:
            raise ValueError(f"seed must be from 0 to under 2**64, not {self.seed}")
        if self.time_limit is not None and not self.time_limit >= 0:
            raise ValueError(f"time_limit must be 0 or more seconds, not {self.time_limit}")

    @property
    def absent(self) -> float:
        """The weight that stands for no edge."""
        return float("inf") if self.minimize else float("-inf")


class ReadingKeywords(TypedDict, total=False):
    """The keywords that say how to read a graph. `solve` describes them."""

    columns: Sequence[Hashable] | None
    weight: Hashable
    format: str | None
    skip_missing: bool
    weights: Literal["value", "abs", "unit"] | None
    ids: Literal["text", "numbers"] | None
    separator: Literal["space", "tab", "comma", "semicolon", "bar"] | None
    decimal: Literal["point", "comma"] | None
    header: bool | None
    comments: str | None
    no_quotes: bool
    encoding: str | None
    points: Sequence[str | int] | None
    id: str | int | None
    sides: str | int | None
    metric: Metric | None
    standardize: bool
    max_distance: float | None


@dataclass(frozen=True)
class Reading:
    """How to read a graph."""

    bipartite: bool | None = None
    columns: Sequence[Hashable] | None = None
    weight: Hashable = "weight"
    format: str | None = None
    skip_missing: bool = False
    weights: str | None = None
    ids: str | None = None
    separator: str | None = None
    decimal: str | None = None
    header: bool | None = None
    comments: str | None = None
    no_quotes: bool = False
    encoding: str | None = None
    points: Sequence[str | int] | None = None
    id: str | int | None = None
    sides: str | int | None = None
    metric: str | None = None
    standardize: bool = False
    max_distance: float | None = None

    @classmethod
    def of(cls, bipartite: bool | None, keywords: ReadingKeywords) -> "Reading":
        for name in keywords.keys() - ReadingKeywords.__annotations__.keys():
            raise TypeError(f"unexpected keyword argument {name!r}")
        return cls(bipartite, **keywords)

    def __post_init__(self) -> None:
        given = (name for name in ("bipartite", "header") if getattr(self, name) is not None)
        _settle_flags(self, "skip_missing", "no_quotes", "standardize", *given)
        if not isinstance(self.max_distance, int | float | Real | None):
            raise TypeError(f"max_distance must be a number, not {self.max_distance!r}")
        if self.columns is not None and (isinstance(self.columns, str) or len(self.columns) not in (2, 3)):
            raise ValueError('columns must name two columns of ids and perhaps one of weights, as ("a", "b", "score")')

    def allow(self, kind: str, *names: str) -> None:
        """Refuse every keyword but these, since it would have no effect on this kind of input."""
        for field in fields(self):
            value = getattr(self, field.name)
            is_default = value is None if field.default is None else value == field.default
            if not is_default and field.name not in ("bipartite", "skip_missing", *names):
                advice = "; name its columns with columns=(first, second, weight)" if kind == "a table" else ""
                raise TypeError(f"{field.name}= does not apply to {kind}{advice}")
        if kind != "a file" and self.format not in (None, "edges", "matrix", "points"):
            raise ValueError(f'format must be "edges", "matrix" or "points" for {kind}, not {self.format!r}')
