"""Lets Ctrl-C through while compiled code works on a huge array."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")

#: Sorting so many numbers takes about a tenth of a second.
_MANY = 1 << 20


def interruptibly(size: int, job: Callable[[], T]) -> T:
    """Run a `job` on `size` items. Python cannot raise inside compiled code, so a long job gets its own thread."""
    if size < _MANY:
        return job()
    pool = ThreadPoolExecutor(1)
    result = pool.submit(job)
    pool.shutdown(wait=False)
    return result.result()
