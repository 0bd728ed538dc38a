"""Makes the panels' keys to their rings fit for one legend."""

from collections.abc import Hashable
from itertools import groupby

from circspec.common.records import replace
from circspec.compiler.page import Page, PanelSpec
from circspec.diagnostics import listing
from circspec.style.legend.keys import LegendKey, RingKey, RingRow, literal

_MOST_DETAILS = 8  # under one ring's name

OwnedKey = tuple[int, RingKey]  # with the index of its panel


def page_keys(page: Page, by_panel: list[list[LegendKey]]) -> list[LegendKey]:
    """Panels with the same rings get one key to them. If the rings differ, each key names its panels."""
    if len(by_panel) == 1:
        return by_panel[0]
    alike: dict[Hashable, list[OwnedKey]] = {}
    others: list[LegendKey] = []
    for panel, keys in enumerate(by_panel):
        for key in keys:
            if isinstance(key, RingKey):
                words = key.title, tuple(row.entry.label for row in key.rows)
                alike.setdefault(words, []).append((panel, key))
            else:
                others.append(key)
    return [*(key for same in alike.values() for key in _as_one(same, page.panels)), *others]


def _as_one(same: list[OwnedKey], panels: list[PanelSpec]) -> list[RingKey]:
    """Gives the keys equal words. Each keeps its colours, for the legend to gather."""
    title, owners = same[0][1].title, [at for at, _ in same]
    if len(same) < len(panels):
        title = f"{title or 'Rings, from the outside'} ({_named(owners, panels)})"
    rings = list(zip(*(key.rows for _, key in same), strict=True))
    # A small circle may have no room for the letters that a larger one shows.
    letters = [next((row.letter for row in rows if row.letter), None) for rows in rings]
    details = [_detail(owners, rows, panels) for rows in rings]

    def reworded(key: RingKey) -> RingKey:
        rows = zip(letters, key.rows, details, strict=True)
        return RingKey(tuple(RingRow(letter, replace(row.entry, detail=own)) for letter, row, own in rows), title)

    return [reworded(key) for _, key in same]


def _detail(owners: list[int], rows: tuple[RingRow, ...], panels: list[PanelSpec]) -> str:
    """Returns the range and the bins of one ring, with a line for each panel if they differ."""
    by_detail: dict[str, list[int]] = {}
    for owner, row in zip(owners, rows, strict=True):
        by_detail.setdefault(row.entry.detail, []).append(owner)
    if len(by_detail) == 1:
        return rows[0].entry.detail
    lines = [f"{_named(own, panels)}: {detail}" for detail, own in by_detail.items() if detail]
    return "\n".join(lines) if len(lines) <= _MOST_DETAILS else "the scale differs from panel to panel"


def _named(indexes: list[int], panels: list[PanelSpec]) -> str:
    """Lists panels by their letters, with runs as `C–F`, or else by their titles or ids."""
    if panels[0].letter is None:
        return listing(panels[at].title or literal(panels[at].id or "") for at in indexes)
    runs = (
        [panels[at].letter for _, at in run] for _, run in groupby(enumerate(indexes), lambda pair: pair[1] - pair[0])
    )
    return ", ".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else f"{run[0]}" for run in runs)
