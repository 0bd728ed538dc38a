"""Shows on one line of a terminal what a slow build is doing. Nothing is written if stderr is not a terminal."""

import shutil
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import cycle

from circspec.diagnostics import Log, printable

_QUIET_START = 1.0  # seconds
_CLEAR = "\r\x1b[K"


class Progress:
    """The progress line of `total` jobs. A background thread draws it."""

    def __init__(self, total: int) -> None:
        self._total, self._done = total, 0
        self._running: dict[str, Log] = {}
        self._lock, self._stopped = threading.Lock(), threading.Event()
        self._shown = False

    def __enter__(self) -> "Progress":
        if sys.stderr.isatty():
            threading.Thread(target=self._display, daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        with self.cleared():
            self._stopped.set()

    @contextmanager
    def following(self, name: str, log: Log) -> Iterator[None]:
        with self._lock:
            self._running[name] = log
        try:
            yield
        finally:
            with self._lock:
                self._running.pop(name, None)
                self._done += 1

    @contextmanager
    def cleared(self) -> Iterator[None]:
        """Hides the progress line while something else is printed."""
        with self._lock:
            if self._shown:
                sys.stderr.write(_CLEAR)
                sys.stderr.flush()
                self._shown = False
            yield

    def _display(self) -> None:
        began, spinner = time.monotonic(), cycle("|/-\\")
        self._stopped.wait(_QUIET_START)
        while not self._stopped.wait(0.1):
            with self._lock:
                if self._running and not self._stopped.is_set():
                    name, log = next(iter(self._running.items()))
                    count = f"[{self._done}/{self._total}] " if self._total > 1 else ""
                    line = f"{next(spinner)} {time.monotonic() - began:.0f} s {count}{name}: {log.activity}"
                    sys.stderr.write(_CLEAR + printable(line)[: shutil.get_terminal_size().columns - 1])
                    sys.stderr.flush()
                    self._shown = True
