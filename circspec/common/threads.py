"""Runs a step on several large items at once. Polars and NumPy let go of the GIL, so threads are enough."""

from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

T = TypeVar("T")
U = TypeVar("U")

_MANY_ROWS = 10_000  # with fewer, threads mostly wait for each other
_MOST_ROWS = 2_000_000
_THREADS = 2  # each holds the working memory of one item


def are_large(row_counts: Iterable[int]) -> bool:
    """Whether items with these numbers of rows are done sooner in threads, at little cost in memory."""
    large = [count for count in row_counts if count >= _MANY_ROWS]
    return len(large) > 1 and max(large) <= _MOST_ROWS


def threaded_map(step: Callable[[T], U], items: Iterable[T], is_large: bool) -> list[U]:
    """Returns the results in the order of the items. If steps fail, the first in that order raises."""
    if not is_large:
        return [step(item) for item in items]
    pool = ThreadPoolExecutor(_THREADS)
    try:
        return list(pool.map(step, items))
    finally:
        # After a Ctrl-C, the steps that have not begun never do.
        pool.shutdown(wait=False, cancel_futures=True)
