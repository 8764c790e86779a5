"""Describes the backend to NetworkX, which imports this whenever it starts. So it stands apart from the package."""

_DECLINES = "Exact. It declines weights that floats cannot hold, such as fractions and integers beyond 2**53."


def backend_info() -> dict[str, object]:
    functions = ("max_weight_matching", "min_weight_matching", "minimum_weight_full_matching")
    return {
        "backend_name": "augmatch",
        "project": "augmatch",
        "package": "augmatch",
        "short_summary": "Fast weighted matching.",
        "functions": {name: {"additional_docs": _DECLINES} for name in functions},
    }
