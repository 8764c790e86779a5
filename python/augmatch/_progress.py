"""Progress, for a callback or for tqdm."""

import contextlib
import importlib
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple, Protocol


class Round(NamedTuple):
    """The state of a solve after one round."""

    #: "price", "augment" or "close".
    stage: str
    #: The total of the best matching so far.
    weight: float
    #: The bound on the optimum that is proven so far.
    bound: float
    gap: float


class Bar(Protocol):
    """What is used of a tqdm bar."""

    def update(self) -> object: ...

    def set_postfix_str(self, s: str, refresh: bool) -> object: ...


Progress = bool | Bar | Callable[[Round], object] | None


@contextlib.contextmanager
def listener(progress: Any) -> Iterator[Callable[[str, float, float, float], object] | None]:
    """Give the function that the compiled module is to call after each round."""
    if progress is None or progress is False:
        yield None
    elif progress is True:
        with _tqdm()(desc="augmatch", unit=" rounds") as bar, listener(bar) as advance:
            yield advance
    elif hasattr(progress, "set_postfix_str"):
        yield lambda *state: _advance(progress, Round(*state))
    elif callable(progress):
        yield lambda *state: progress(Round(*state))
    else:
        raise TypeError("progress must be True, a tqdm bar, or a function that takes an augmatch.Round")


def _tqdm() -> Any:
    try:
        return importlib.import_module("tqdm.auto").tqdm
    except ImportError:
        raise ImportError("progress=True needs tqdm; install it, or pass a function as progress") from None


def _advance(bar: Bar, state: Round) -> None:
    bar.set_postfix_str(f"{state.stage}, gap {state.gap:.3%}", refresh=False)
    bar.update()
