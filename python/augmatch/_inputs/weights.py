"""Weights as floats, without rounding any integer."""

import sys
from numbers import Integral, Number
from typing import Any

import numpy as np

from .._settings import Reading, Settings
from .graph import Weights, object_array

#: Every integer up to this is a float.
EXACT_INTEGERS = 2**53


def as_weights(values: Any, reading: Reading, settings: Settings) -> Weights:
    """Read a sequence, a column or an array of any shape. A masked weight is absent, and a missing one may be."""
    array = object_array(values) if isinstance(values, list | tuple) else np.asarray(values)
    weights = _floats(array)
    to_list = getattr(values, "to_list", None) or getattr(values, "to_pylist", None)
    if to_list and array.dtype.kind == "f" and np.isnan(weights).any() and not _are_short(weights[~np.isnan(weights)]):
        # A table's column of integers comes as floats if any is missing, which may have rounded it.
        weights = _floats(object_array(to_list()))
    if np.ma.is_masked(values):
        weights = np.where(values.mask, settings.absent, weights)
    if reading.skip_missing:
        return np.where(np.isnan(weights), settings.absent, weights)
    # The least of the weights is NaN if any is.
    if weights.size and np.isnan(weights.min()):
        place = ", ".join(map(str, np.argwhere(np.isnan(weights))[0]))
        raise ValueError(f"the weight at [{place}] is missing or NaN; pass skip_missing=True if that means no edge")
    return weights


def as_weight(value: Any) -> float:
    """Read a single weight."""
    return value if type(value) is float else float(_floats(object_array([value]))[0])


def _floats(array: Any) -> Weights:
    if array.dtype.kind == "O":
        array = without_missing(array, "weights")
    elif array.dtype.kind not in "biuf":
        raise TypeError(f"weights must be real numbers, not {array.dtype}")
    try:
        weights: Weights = array.astype(np.float64, copy=False)
    except OverflowError:
        raise ValueError("a weight is too large for a float") from None
    if array.dtype.kind in "iuO" and not _are_short(weights):
        for value in array[np.abs(weights) >= EXACT_INTEGERS]:
            if isinstance(value, Integral) and abs(int(value)) > EXACT_INTEGERS:
                raise ValueError(f"the weight {value} is beyond 2**53; convert it to a float if it may be rounded")
    return weights


def _are_short(weights: Weights) -> bool:
    """Whether it is sure that no integer was rounded to any of these."""
    return bool(-EXACT_INTEGERS < weights.min(initial=0) and weights.max(initial=0) < EXACT_INTEGERS)


def without_missing(array: Any, what: str) -> Any:
    """Check that the objects are numbers, since NumPy would parse strings, and put NaN for those that are missing."""
    missing: set[type] = {type(None)}
    if "pandas" in sys.modules:
        missing.add(type(sys.modules["pandas"].NA))
    types = set(map(type, array.flat))
    for kind in types - missing:
        if not issubclass(kind, Number | np.bool_) or issubclass(kind, complex | np.complexfloating):
            raise TypeError(f"{what} must be real numbers, not {kind.__name__}")
    if not types & missing:
        return array
    return object_array([np.nan if type(value) in missing else value for value in array.flat]).reshape(array.shape)
