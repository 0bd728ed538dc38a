"""Runs a pass over all layers, and collects their errors."""

from collections.abc import Callable, Iterable
from typing import TypeVar

from circspec.common.threads import threaded_map
from circspec.diagnostics import CircspecError, Diagnostic, Log

T = TypeVar("T")
U = TypeVar("U")


class Errors:
    """Collects the errors of many items, so that one layer's error does not hide the next one's."""

    def __init__(self, log: Log) -> None:
        self._log = log
        self._found: list[Diagnostic] = []

    def map(self, step: Callable[[T], U], items: Iterable[T], is_large: bool = False) -> list[U]:
        """Returns the results of the step, for the items on which it does not fail.

        Large items are worked on in threads. The messages are in the order of the items either way.
        """

        def attempt(item: T) -> tuple[U | CircspecError, list[Diagnostic]]:
            with self._log.held() as said:
                try:
                    return step(item), said
                except CircspecError as fault:
                    return fault, said

        results = []
        for result, said in threaded_map(attempt, items, is_large):
            for diagnostic in said:
                self._log.add(diagnostic)
            if isinstance(result, CircspecError):
                self._found += result.diagnostics
            else:
                results.append(result)
        return results

    def raise_any(self) -> None:
        if self._found:
            raise CircspecError(*dict.fromkeys(self._found))
