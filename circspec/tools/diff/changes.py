"""Classifies the change of each mark, and sums up the changes for each layer."""

import json
from collections import Counter

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Ints
from circspec.tools.diff.matching import Matching

KINDS = ("added", "removed", "moved", "restyled", "reworded", "restacked")
_EXAMPLES = 5
_SIZE_NAMES = {"text": "font-size", "circle": "radius"}


class LayerChange(Struct, frozen=True):
    """The changes in one layer, as counts of marks. A mark that is both moved and restyled counts as each."""

    id: str
    status: str  # added, removed or changed
    added: int
    removed: int
    moved: int
    restyled: int
    reworded: int  # texts that say something else
    restacked: int  # drawn in another order, among marks that they overlap
    distance: float  # the furthest move in px, of marks that kept their number of points
    styles: tuple[tuple[str, str, str], ...]  # the commonest changes of appearance: property, old value, new value
    texts: tuple[tuple[str | None, str | None], ...]  # old and new; None for a text that was added or removed


def classify_marks(matching: Matching) -> pl.DataFrame:
    """Returns the marks with a column for each of `KINDS`. A pair's change is set on both of its marks."""
    marks, (old, new) = matching.marks, matching.pairs()

    def differs(*columns: str) -> Bools:
        key = matching.key(*columns)
        return key[old] != key[new]

    def on_both(values: np.ndarray) -> np.ndarray:
        column = np.zeros(marks.height, values.dtype)
        column[old] = column[new] = values
        return column

    moved = ~matching.in_place(old, new)
    restyled = differs("appearance", "tooltip", "url") | ~matching.same_size(old, new)
    is_old, alone = np.arange(marks.height) < matching.split, (matching.partner < 0) & ~matching.ignored
    return marks.with_columns(
        old=is_old,
        partner=matching.partner,
        added=alone & ~is_old,
        removed=alone & is_old,
        moved=on_both(moved),
        restyled=on_both(restyled),
        reworded=on_both(differs("text")),
        restacked=on_both(_restacked(matching, old, new, ~moved & ~restyled)),
        distance=on_both(matching.distance(old, new) * (moved & ~differs("count"))),
    )


def _restacked(matching: Matching, old: Ints, new: Ints, steady: Bools) -> Bools:
    """Finds marks whose drawing order changed visibly.

    The order is visible only where marks of different appearance overlap: marks with the same centre, and links, which
    cross.
    """
    restacked = np.zeros(len(old), bool)
    if (np.diff(new[steady]) > 0).all():
        return restacked
    cell = (
        pl.when(pl.col("layer").str.contains("links-"))
        .then(np.inf)
        .otherwise(pl.max_horizontal(pl.col("size").max().over("layer", "kind"), 0.25))
    )
    spots = matching.marks.select("layer", "part", (pl.col("x", "y") / cell + 0.5).floor())[old[steady]]
    spot, appearance = spots.hash_rows().to_numpy(), matching.key("appearance")[old[steady]]
    before, after = (np.lexsort((order[steady], spot)) for order in (old, new))
    restacked[np.flatnonzero(steady)[after]] = appearance[before] != appearance[after]
    return restacked


def by_layer(marks: pl.DataFrame, old_layers: tuple[str, ...], new_layers: tuple[str, ...]) -> list[LayerChange]:
    changed = marks.filter(pl.any_horizontal(KINDS) & (pl.col("removed") | ~pl.col("old")))
    parts = changed.partition_by("layer", as_dict=True)
    changes = []
    for layer in dict.fromkeys([*new_layers, *old_layers]):
        status = "added" if layer not in old_layers else "removed" if layer not in new_layers else "changed"
        own = parts.get((layer,), changed.clear())
        if own.height or status != "changed":
            counts = {kind: int(own[kind].sum()) for kind in KINDS}
            distance = round(own["distance"].to_numpy().max(initial=0).item(), 2)
            styles, texts = _styles(own.filter("restyled"), marks), _texts(own.filter(kind="text"), marks)
            changes.append(LayerChange(layer, status, **counts, distance=distance, styles=styles, texts=texts))
    return changes


def _styles(restyled: pl.DataFrame, marks: pl.DataFrame) -> tuple[tuple[str, str, str], ...]:
    columns = ["kind", "appearance", "size", "width", "tooltip", "url"]
    before = marks.select(pl.col(columns).name.prefix("old "))[restyled["partner"]]
    both = before.hstack(restyled.select(columns)).group_by(pl.all(), maintain_order=True).len()
    tally: Counter[tuple[str, str, str]] = Counter()
    for *values, count in both.sort("len", descending=True, maintain_order=True).head(1000).iter_rows():
        was, now = _properties(*values[: len(columns)]), _properties(*values[len(columns) :])
        # When a fill or stroke is added or removed, its other properties are not listed as changes.
        names = [
            name for name in was | now if (name in was and name in now) or not name.startswith(("fill-", "stroke-"))
        ]
        for name in names:
            if was.get(name) != now.get(name):
                tally[name, was.get(name) or "none", now.get(name) or "none"] += count
    return tuple(change for change, _ in tally.most_common(_EXAMPLES))


def _properties(kind: str, appearance: str, size: float, width: float, tooltip: str, url: str) -> dict[str, str]:
    sizes = {_SIZE_NAMES.get(kind, "size"): size, "stroke-width": width}
    return (
        json.loads(appearance)
        | {name: f"{px:.4g}" for name, px in sizes.items() if px}
        | {"tooltip": tooltip, "url": url}
    )


def _texts(texts: pl.DataFrame, marks: pl.DataFrame) -> tuple[tuple[str | None, str | None], ...]:
    reworded = texts.filter("reworded")
    return (
        *zip(marks["text"].gather(reworded["partner"]), reworded["text"], strict=True),
        *((text, None) for text in texts.filter("removed")["text"]),
        *((None, text) for text in texts.filter("added")["text"]),
    )
