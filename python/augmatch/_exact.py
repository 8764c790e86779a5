"""The exact solves that the stand-ins for SciPy's and NetworkX's functions share."""

import numpy as np

from . import _native
from ._errors import NoPerfectMatching
from ._inputs.graph import Numbers, Weights
from ._settings import Settings

_CHEAPEST = Settings(0, minimize=True, perfect=True)
_HEAVIEST = Settings(0, max_cardinality=True, perfect=True)

#: Beyond this, a total of many weights could overflow.
_HUGE = 2.0**960


def optimum(graph: _native.Graph, settings: Settings) -> tuple[Numbers, Numbers]:
    """The ends of the best pairs, in the order of the first."""
    first, second, _ = _native.solve(graph, settings, None, None).pairs()
    return first, second


def assignment(graph: _native.Graph, maximize: bool, refusal: str) -> tuple[Numbers, Numbers]:
    """The best matching that covers the smaller side. If there is none, raise the ValueError that callers expect."""
    try:
        return optimum(graph, _HEAVIEST if maximize else _CHEAPEST)
    except NoPerfectMatching as reason:
        raise ValueError(refusal) from reason


def summable(weights: Weights) -> Weights:
    """Scale huge weights down by a power of two, which rounds nothing that could show in their total."""
    magnitudes = np.abs(weights)
    return weights * 2.0**-64 if ((magnitudes > _HUGE) & (magnitudes < np.inf)).any() else weights
