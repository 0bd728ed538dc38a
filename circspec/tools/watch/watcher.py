"""Rebuilds a spec when it or a file that it needs changes."""

import time
from collections.abc import Callable, Iterator
from pathlib import Path

from circspec.compiler.build import Build
from circspec.inputs.files import TableCache, file_state

# Polling, because the network file systems of clusters send no events. A spec has few files.
_INTERVAL = 0.015  # seconds


def builds(start: Callable[[TableCache], Build]) -> Iterator[Build]:
    """Yields a build to run, and another after each change. Only the files that changed are read again."""
    cache: TableCache = {}
    states: dict[Path, object] = {}
    while True:
        before = {path: file_state(path) for path in states}
        began = time.time_ns()
        build = start(cache)
        yield build
        for key in [key for key in cache if key[1] != file_state(key[0])]:
            del cache[key]
        # A change during the build counts too.
        states = {
            path: before[path] if path in before else _state_before(path, began)
            for path in (*build.files.used, *build.files.sought)
        }
        while all(file_state(path) == state for path, state in states.items()):
            time.sleep(_INTERVAL)
        _settle(list(states))


def _state_before(path: Path, moment: int) -> object:
    state = file_state(path)
    return "changed" if state and moment < state[0] <= time.time_ns() else state


def _settle(paths: list[Path]) -> None:
    """Waits until the files stop changing, because an editor saves in several steps."""
    last = None
    while last != (last := [file_state(path) for path in paths]):
        time.sleep(_INTERVAL / 2)
