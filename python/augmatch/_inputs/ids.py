"""Numbers the ids in columns. They are sorted if they can be, so that the order of the edges cannot matter."""

import contextlib
import itertools
import sys
from collections import defaultdict
from typing import Any, NamedTuple

import numpy as np

from .graph import Ids, Numbers, object_array, objects
from .waiting import interruptibly

#: Python looks for Ctrl-C between blocks of so many objects.
_BLOCK = 1 << 18

#: Integers are numbered through a table if that needs at most so many entries for each of them.
_TABLE_ENTRIES = 8

MISSING = "an id is missing (None, NaN or null); drop those edges first"


class Column(NamedTuple):
    """A column of ids, which is `values[codes]` if it has codes."""

    values: Ids
    codes: Ids | None = None

    def length(self) -> int:
        return len(self.values if self.codes is None else self.codes)

    @classmethod
    def of(cls, column: Any) -> "Column":
        """Read a sequence, an array or a table's column. Its own library finds the distinct strings fastest."""
        if isinstance(column, list | tuple):
            return cls(object_array(column))
        if _is_instance(column, "pandas", "Series", "Index"):
            return _of_pandas(column)
        if _is_instance(column, "polars", "Series"):
            return _of_polars(column)
        if _is_instance(column, "pyarrow", "Array", "ChunkedArray"):
            return _of_arrow(column)
        if np.ma.is_masked(column):
            raise ValueError(MISSING)
        values = np.asarray(column)
        if values.ndim != 1:
            raise ValueError(f"a column of ids has 1 dimension, not {values.ndim}")
        return cls(values)


def _is_instance(column: object, library: str, *types: str) -> bool:
    return library in sys.modules and isinstance(column, tuple(getattr(sys.modules[library], name) for name in types))


def _of_pandas(column: Any) -> Column:
    if column.isna().any():
        raise ValueError(MISSING)
    if column.dtype.kind in "iufb":
        return Column(column.to_numpy())
    codes, distinct = column.factorize()
    return Column(object_array(distinct.tolist()), codes)


def _of_polars(column: Any) -> Column:
    polars = sys.modules["polars"]
    if column.null_count():
        raise ValueError(MISSING)
    if column.dtype.is_float() or column.dtype.is_integer() and "128" not in str(column.dtype):
        return Column(column.to_numpy())
    if column.dtype not in (polars.String, polars.Categorical, polars.Enum):
        return Column(object_array(column.to_list()))
    strings = column.cast(polars.String)
    distinct = strings.unique(maintain_order=True)
    return Column(object_array(distinct.to_list()), strings.cast(polars.Enum(distinct)).to_physical().to_numpy())


def _of_arrow(column: Any) -> Column:
    arrow = sys.modules["pyarrow"]
    if arrow.types.is_dictionary(column.type):
        # Its dictionary may hold ids that no edge has.
        column = column.cast(column.type.value_type)
    if column.null_count:
        raise ValueError(MISSING)
    if arrow.types.is_integer(column.type) or arrow.types.is_floating(column.type):
        return Column(np.asarray(column))
    encoded = column.dictionary_encode()
    if isinstance(encoded, arrow.ChunkedArray):
        encoded = encoded.combine_chunks()
    return Column(object_array(encoded.dictionary.to_pylist()), np.asarray(encoded.indices))


def number(*columns: Column) -> tuple[Ids, list[Numbers]]:
    """Return the distinct ids of the columns, and each column as places among those."""
    values = [column.values for column in columns]
    kinds = {array.dtype.kind for array in values}
    if kinds <= set("iu") and np.result_type(*values).kind in "iu":
        ids, places = _number_integers(values)
    elif len(kinds) == 1 and kinds <= set("fbmM"):
        ids, places = _number_by_sorting(values)
    else:
        ids, places = _number_objects(values)
    if _has_missing(ids):
        raise ValueError(MISSING)
    return ids, [at if column.codes is None else at[column.codes] for column, at in zip(columns, places, strict=True)]


def _has_missing(ids: Ids) -> bool:
    if ids.dtype.kind == "O":
        return not set(map(type, ids)) <= {str, int} and any(map(is_missing, ids))
    return ids.dtype.kind in "fmM" and bool(np.isnan(ids).any())


def is_missing(id: object) -> bool:
    return id is None or (isinstance(id, float | np.floating) and bool(np.isnan(id)))


def _number_integers(columns: list[Ids]) -> tuple[Ids, list[Numbers]]:
    """Takes linear time if the integers are small, and copies nothing if they are all of 0, 1, 2 and so on."""
    count = sum(map(len, columns))
    if count == 0 or min(int(column.min()) for column in columns) < 0:
        return _number_by_sorting(columns)
    end = max(int(column.max()) for column in columns) + 1
    if end > _TABLE_ENTRIES * count:
        return _number_by_sorting(columns)
    indices = [column.astype(np.int64, copy=False) for column in columns]
    is_used = np.zeros(end, dtype=bool)
    for column in indices:
        is_used[column] = True
    ids = np.flatnonzero(is_used).astype(np.result_type(*columns))
    if len(ids) == end:
        return ids, indices
    places = np.cumsum(is_used, dtype=np.int64) - 1
    return ids, [places.take(column) for column in indices]


def _number_by_sorting(columns: list[Ids]) -> tuple[Ids, list[Numbers]]:
    values = np.concatenate(columns)
    ids, places = interruptibly(len(values), lambda: np.unique(values, return_inverse=True))
    return ids, np.split(places, np.cumsum([len(column) for column in columns[:-1]], dtype=int))


def _number_objects(columns: list[Ids]) -> tuple[Ids, list[Numbers]]:
    """Compares ids as the keys of a dict, and keeps the first object that stood for each."""
    arrivals: defaultdict[Any, int] = defaultdict(itertools.count().__next__)
    numbered = [np.empty(len(column), dtype=np.int64) for column in columns]
    for column, numbers in zip(columns, numbered, strict=True):
        for start in range(0, len(column), _BLOCK):
            block = objects(column[start : start + _BLOCK])
            numbers[start : start + _BLOCK] = np.fromiter(map(arrivals.__getitem__, block), np.int64, len(block))
    ids = list(arrivals)
    order = list(range(len(ids)))
    # Ids that cannot be compared stay in the order of their arrival.
    with contextlib.suppress(TypeError):
        order = sorted(order, key=ids.__getitem__)
    places = np.empty(len(ids), dtype=np.int64)
    places[order] = np.arange(len(ids))
    return object_array(ids)[order], [places[numbers] for numbers in numbered]
