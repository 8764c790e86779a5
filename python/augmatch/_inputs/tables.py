"""Tables with an edge in each row, and pandas' matrices with labels."""

import re
import sys
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from .._errors import Note
from .._settings import Reading, Settings
from .edges import from_columns
from .graph import Ids, Library, NumberedGraph
from .ids import Column
from .matrices import from_labelled

_WEIGHT_NAME = re.compile(r"weight|score|cost|distance", re.IGNORECASE)
_COST_NAME = re.compile(r"(^|[\W_])(cost|distance|dist|penalty)s?($|[\W_])", re.IGNORECASE)
_ADVICE = "pass columns=(first, second, weight)"


class Table(NamedTuple):
    names: list[Any]
    #: Gives the column at a position.
    column: Callable[[int], Any]
    library: Library = "pandas"
    #: The table itself, if its rows have labels.
    frame: Any = None


def as_table(table: Any) -> Table | None:
    pandas, polars, arrow = map(sys.modules.get, ("pandas", "polars", "pyarrow"))
    if pandas and isinstance(table, pandas.DataFrame):
        return Table(list(table.columns), lambda at: table.iloc[:, at], "pandas", table)
    if polars and isinstance(table, polars.LazyFrame):
        return as_table(table.collect())
    if polars and isinstance(table, polars.DataFrame):
        return Table(table.columns, table.to_series, "polars")
    if arrow and isinstance(table, arrow.Table | arrow.RecordBatch):
        return Table(table.schema.names, table.column, "pyarrow")
    if isinstance(table, np.ndarray) and (fields := table.dtype.names):
        return Table(list(fields), lambda at: table[fields[at]])
    if isinstance(table, Mapping) and table and all(isinstance(name, str) for name in table):
        columns = list(table.values())
        if not any(isinstance(column, Mapping | str) for column in columns):
            return Table(list(table), columns.__getitem__)
    return None


def from_table(table: Table, reading: Reading, settings: Settings) -> NumberedGraph:
    if reading.format == "matrix":
        reading.allow("a matrix", "format")
        if table.frame is None:
            raise TypeError('format="matrix" needs an array, or a pandas data frame, whose index labels the rows')
        return from_labelled(table.frame, reading, settings)
    reading.allow("a table", "columns", "format")
    chosen = _guess(table, reading) if reading.columns is None else [_find(table, name) for name in reading.columns]
    if len(set(chosen)) < len(chosen):
        raise ValueError("columns names one column twice")
    first, second = (Column.of(table.column(at)) for at in chosen[:2])
    for column, at in zip((first, second), chosen, strict=False):
        if reading.columns is None and _has_fractions(column.values):
            raise ValueError(f"the column {table.names[at]!r} has fractions, so it may not hold ids; {_ADVICE}")
    graph = from_columns(first, second, table.column(chosen[2]) if chosen[2:] else None, reading, settings)
    names = [table.names[at] for at in chosen]
    graph.naming.headings = (names[0], names[1], [*names, "weight"][2])
    graph.naming.library = table.library
    if names[2:] and _COST_NAME.search(str(names[2])) and not settings.minimize:
        graph.notes.append(Note(f"{names[2]!r} is being maximised; for the least total, pass minimize=True", True))
    return graph


def _find(table: Table, name: Any) -> int:
    """The position of a column that is given by its name, or else by its position."""
    if name in table.names:
        return table.names.index(name)
    if isinstance(name, int) and 0 <= name < len(table.names):
        return name
    raise ValueError(f"there is no column {name!r}; the columns are {_listed(table)}")


def _guess(table: Table, reading: Reading) -> list[int]:
    """The columns of an edge, where there can be little doubt of them."""
    if all(name in table.names for name in ("source", "target", "weight")):
        return [table.names.index(name) for name in ("source", "target", "weight")]
    has_labels = table.frame is not None and table.frame.index.dtype.kind not in "iu" and len(table.frame) > 0
    may_be_matrix = has_labels and reading.format is None and all(kind.kind in "biuf" for kind in table.frame.dtypes)
    named = [at for at, name in enumerate(table.names) if _WEIGHT_NAME.fullmatch(str(name))]
    if not may_be_matrix and len(table.names) == 2 and not named:
        return [0, 1]
    if not may_be_matrix and len(table.names) == 3 and len(named) <= 1:
        return sorted(range(3), key=named.__contains__)
    matrix = "" if table.frame is None else ', or format="matrix" if each cell is a weight'
    raise ValueError(f"cannot tell which of the columns {_listed(table)} hold the edges; {_ADVICE}{matrix}")


def _has_fractions(values: Ids) -> bool:
    if values.dtype.kind == "O" and float in set(map(type, values)):
        values = np.array([value for value in values if isinstance(value, float)])
    return values.dtype.kind == "f" and bool((np.floor(values) < values).any())


def _listed(table: Table) -> str:
    return ", ".join(map(repr, table.names[:12])) + (" and more" if table.names[12:] else "")
