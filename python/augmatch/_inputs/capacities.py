"""How many partners each vertex may have."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._errors import Note
from .graph import Ids, Naming, NumberedGraph, object_array, objects
from .weights import without_missing

Counts = NDArray[np.uint32]

#: No vertex has so many edges.
_UNLIMITED = 2**32 - 1


def set_capacities(graph: NumberedGraph, capacity: Any) -> None:
    """Give the vertices the `capacity` that `solve` describes, and note any id that may be a mistake."""
    naming = graph.naming
    sides = [naming.rows] if naming.columns is None else [naming.rows, naming.columns]
    if isinstance(capacity, tuple):
        if len(capacity) != 2 or len(sides) != 2:
            advice = "pass bipartite=True if there are two, or else a list with a capacity for each vertex"
            raise ValueError(f"a tuple has a capacity for each of two sides; {advice}")
        groups = [(own, [ids]) for own, ids in zip(capacity, sides, strict=True)]
    else:
        groups = [(capacity, sides)]
    counts: list[Counts] = []
    for own, group in groups:
        if isinstance(own, Mapping) or hasattr(own, "index") and hasattr(own, "items"):
            counts += _by_id(list(own.items()), group, graph.notes)
        elif np.ndim(own) == 0:
            counts += [_counts(own)] * len(group)
        elif len(group) == 1:
            counts.append(_by_position(_counts(own), group[0], naming))
        else:
            raise ValueError("the graph has two sides, so pass capacity=(first, second) with an array for either")
    usual = [1 if side.ndim else int(side) for side in (counts[0], counts[-1])]
    each = [np.broadcast_to(side, len(ids)) for side, ids in zip(counts, sides, strict=True)]
    graph.native.set_capacities(usual, np.concatenate(each) if any(side.ndim for side in counts) else None)


def _counts(values: Any) -> Counts:
    array = object_array(values) if isinstance(values, list) else np.asarray(values)
    if array.dtype.kind == "O":
        array = without_missing(array, "capacities")
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"a capacity must be a number, a mapping from ids or an array, not {values!r}")
    floats = np.where(np.ma.getmask(values), np.nan, array.astype(np.float64))
    is_whole = (floats >= 0) & (floats == np.floor(floats))
    if not is_whole.all():
        raise ValueError(f"a capacity must be a whole number from 0, not {floats[~is_whole][0]}")
    return np.asarray(np.minimum(floats, _UNLIMITED)).astype(np.uint32)


def _by_id(items: list[tuple[Any, Any]], sides: list[Ids], notes: list[Note]) -> list[Counts]:
    """An id that is not listed has the capacity 1."""
    listed: dict[Any, int] = {}
    for (id, _), count in zip(items, _counts([value for _, value in items]).tolist(), strict=True):
        # A pandas series may repeat a label.
        if listed.setdefault(id, count) != count:
            raise ValueError(f"{id!r} has two capacities, {listed[id]} and {count}")
    ids = [objects(side) for side in sides]
    known = [set(side) for side in ids]
    places = {id: sum(id in side for side in known) for id in listed}
    doubts = {0: "not in the graph", 2: "on both sides; pass capacity=(first, second) to tell them apart"}
    for count, doubt in doubts.items():
        if odd := [id for id in listed if places[id] == count]:
            others = f" and {len(odd) - 1:,} more, which are" if odd[1:] else ", which is"
            notes.append(Note(f"capacity names {odd[0]!r}{others} {doubt}", True))
    return [np.array([listed.get(id, 1) for id in side], dtype=np.uint32) for side in ids]


def _by_position(counts: Counts, ids: Ids, naming: Naming) -> Counts:
    if counts.ndim != 1:
        raise ValueError(f"an array of capacities has 1 dimension, not {counts.ndim}")
    if naming.is_ordered:
        if len(counts) != len(ids):
            raise ValueError(f"there are {len(counts):,} capacities for {len(ids):,} vertices")
        return counts
    if not all(isinstance(id, int | np.integer) and 0 <= id < len(counts) for id in objects(ids)):
        raise ValueError(f"the ids are not all positions among the {len(counts):,} capacities; pass a mapping from ids")
    return counts[ids.astype(np.int64)]
