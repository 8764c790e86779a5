"""The package's own exceptions and warning. Every other fault is a ValueError, a TypeError or an OSError."""

from typing import NamedTuple


class NoPerfectMatching(ValueError):
    """No matching covers every vertex that must be covered. The message says why."""

    __module__ = "augmatch"


class Refuted(ValueError):
    """A matching or its certificate does not hold what was claimed of it."""

    __module__ = "augmatch"


class InputWarning(UserWarning):
    """The input may have been meant otherwise than it was read."""

    __module__ = "augmatch"


class Note(NamedTuple):
    """A remark on how the input was read. One that puts the result in doubt is also a warning."""

    text: str
    is_doubt: bool
