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
    for name in names:
        # This raises the OSError that Python's own functions would.
        os.stat(name)
    if reading.columns is not None:
        if not all(isinstance(name, str) or isinstance(name, int) and 0 <= name < 2**32 for name in reading.columns):
            raise ValueError(f"columns must hold names, or positions from 0, not {reading.columns!r}")
        reading = replace(reading, columns=list(reading.columns))
    graph, rows, columns, notes = _native.read(names, reading, settings)
    if columns is not None and reading.bipartite is False:
        raise ValueError(f"{names[0]} holds a graph with two sides, so bipartite=False does not apply")
    naming = Naming(_array(rows), None if columns is None else _array(columns))
    return NumberedGraph(graph, naming, [Note(*note) for note in notes])


def _array(ids: list[int] | list[str]) -> Ids:
    return object_array(ids) if ids and isinstance(ids[0], str) else np.array(ids, dtype=np.int64)
