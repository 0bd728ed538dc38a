"""Says once what several panels have to say."""

import re
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace

from circspec.compiler.page import Page
from circspec.diagnostics import Diagnostic, Log, counted, listing


@contextmanager
def panel_logs(page: Page, log: Log) -> Iterator[list[Log]]:
    """Gives the log of each circle's panel, and afterwards gathers their messages in `log`."""
    if len(page.panels) == 1:
        yield [log] * len(page.circles)
        return
    logs = [Log() for _ in page.panels]
    log.activity = f"processing the rows of {len(logs)} panels"
    try:
        yield [logs[circle.panel] for circle in page.circles]
    finally:
        for diagnostic in said_once(page, [own.diagnostics for own in logs]):
            log.add(diagnostic)


def said_once(page: Page, by_panel: list[list[Diagnostic]]) -> list[Diagnostic]:
    """Gathers the messages of different panels that differ only in their numbers, and names their panels."""
    if len(by_panel) == 1:
        return by_panel[0]
    kinds: dict[tuple[object, ...], dict[str, Diagnostic]] = {}
    for panel, own in zip(page.panels, by_panel, strict=True):
        seen: Counter[tuple[object, ...]] = Counter()
        for each in dict.fromkeys(own):
            kind = _kind(each)
            seen[kind] += 1
            kinds.setdefault((kind, seen[kind]), {})[panel.id or ""] = each
    return [_gathered(alike, len(by_panel)) for alike in kinds.values()]


def _kind(diagnostic: Diagnostic) -> tuple[object, ...]:
    place = diagnostic.place
    # A place in a spec has a column. In a data file, each panel may first meet a fault on another line.
    where = place if place is None or place.column else place.file
    words = re.sub(r"\d[\d,.]*( [kMG]?bp?\b)?|s\b|; the first", "", diagnostic.message)
    return diagnostic.severity, diagnostic.code, where, words


def _gathered(alike: dict[str, Diagnostic], panel_count: int) -> Diagnostic:
    (name, first), *others = alike.items()
    if all(each == first for _, each in others):
        if len(alike) == panel_count:
            return first
        where = f"in panel{'s' if others else ''} {listing(alike)}"
    else:
        where = f"in panel {name}, and likewise in {counted(len(others), 'other')}: {listing(dict(others))}"
    return replace(first, message=f"{first.message} ({where})")
