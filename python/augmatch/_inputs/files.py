"""Files, which the library reads."""

import os
from dataclasses import replace
from typing import Any

import numpy as np

from .. import _native
from .._errors import Note
from .._settings import Reading, Settings
from .graph import Ids, Naming, NumberedGraph, object_array


def from_files(paths: list[Any], reading: Reading, settings: Settings) -> NumberedGraph:
    if reading.weight != "weight":
        raise TypeError("weight= does not apply to a file; name its columns with columns=(first, second, weight)")
    names = [os.fsdecode(path) for path in paths]
    for path in names:
        # This raises the OSError that Python's own functions would.
        os.stat(path)
    if reading.points is None and (reading.id is not None or reading.sides is not None):
        raise TypeError("id= and sides= apply only with points=")
    for keyword, chosen in (("columns", reading.columns), ("points", reading.points)):
        if chosen is not None and (isinstance(chosen, str) or not all(map(_is_column, chosen))):
            raise ValueError(f"{keyword} must hold names, or positions from 0, not {chosen!r}")
    for keyword, name in (("id", reading.id), ("sides", reading.sides)):
        if name is not None and not _is_column(name):
            raise ValueError(f"{keyword} must be a name, or a position from 0, not {name!r}")
    reading = replace(reading, columns=_listed(reading.columns), points=_listed(reading.points))
    graph, rows, columns, notes = _native.read(names, reading, settings)
    if columns is not None and reading.bipartite is False:
        raise ValueError(f"{names[0]} holds a graph with two sides, so bipartite=False does not apply")
    naming = Naming(_array(rows), None if columns is None else _array(columns))
    return NumberedGraph(graph, naming, [Note(*note) for note in notes])


def _is_column(name: object) -> bool:
    return isinstance(name, str) or isinstance(name, int) and 0 <= name < 2**32


def _listed(names: Any) -> Any:
    return None if names is None else list(names)


def _array(ids: list[int] | list[str]) -> Ids:
    return object_array(ids) if ids and isinstance(ids[0], str) else np.array(ids, dtype=np.int64)
