"""Merges the keys of all layers, circles and panels, so that the legend says each thing once."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable
from itertools import groupby
from typing import TypeVar

from circspec.common.records import replace
from circspec.style.legend.keys import (
    MOST_STRIPES,
    ColorBar,
    KeySource,
    LegendEntry,
    LegendKey,
    RingKey,
    RingRow,
    ScaleKey,
    Swatches,
)

_MOST_OWNERS = 3  # that are named with a key
_MOST_LETTERS = 26
_MIXED_OUTLINE = 0x808080FF
_T = TypeVar("_T")


def merged_keys(keys: list[LegendKey]) -> list[LegendKey]:
    """Returns the ring keys, then each scale once, then the rules, and last all untitled swatches in one block."""
    rings = [_ring_key(same) for same in _alike([key for key in keys if isinstance(key, RingKey)], _ring_words)]
    others = [key for key in keys if not isinstance(key, RingKey)]
    scales = [_scale(same) for same in _alike([key for key in others if not key.source.is_rules], _content)]
    blocks = [*scales, *_rules([key for key in others if isinstance(key, Swatches) and key.source.is_rules])]
    loose = [entry for key in blocks if isinstance(key, Swatches) and not key.title for entry in key.entries]
    titled = [key for key in blocks if key.title or isinstance(key, ColorBar)]
    last = Swatches(None, tuple(_entry(same) for same in _alike(loose, _rule_meaning)))
    return [*rings, *(key for key in (*_captioned(titled), last) if isinstance(key, ColorBar) or key.entries)]


def distinct_keys(keys: list[LegendKey]) -> list[LegendKey]:
    """Merges only keys that are equal, and all untitled swatches. That is the convention of `theme: circos`."""
    keys = [key if isinstance(key, RingKey) else replace(key, source=KeySource()) for key in keys]
    loose = dict.fromkeys(entry for key in keys if isinstance(key, Swatches) and not key.title for entry in key.entries)
    titled = [key for key in dict.fromkeys(keys) if key.title or not isinstance(key, Swatches)]
    return [key for key in (*titled, Swatches(None, tuple(loose))) if not isinstance(key, Swatches) or key.entries]


def _alike(items: Iterable[_T], identity: Callable[[_T], Hashable]) -> list[list[_T]]:
    groups: dict[Hashable, list[_T]] = {}
    for item in items:
        groups.setdefault(identity(item), []).append(item)
    return list(groups.values())


def _meaning(entry: LegendEntry) -> Hashable:
    """What an entry says, without what it only takes from its layer."""
    color = None if entry.has_layer_color else entry.color
    return replace(entry, mark="box", color=color, colors=(), is_ramp=False, has_layer_color=False)


def _rule_meaning(entry: LegendEntry) -> Hashable:
    """Layers that share a rule may each have an outline of their own colour."""
    return _meaning(replace(entry, stroke=None))


def _entry(same: list[LegendEntry]) -> LegendEntry:
    first = same[0]
    colors = first.colors
    if not first.is_ramp:
        colors = tuple(dict.fromkeys(color for each in same for color in each.colors))[:MOST_STRIPES]
    first = first if all(each.stroke == first.stroke for each in same) else replace(first, stroke=_MIXED_OUTLINE)
    return replace(first, color=first.color if all(each.color == first.color for each in same) else None, colors=colors)


def _content(key: ScaleKey) -> Hashable:
    if isinstance(key, ColorBar):
        return key.source.field, key.source.note, replace(key, title=None, source=KeySource())
    return key.source.field, tuple(map(_meaning, key.entries))


def _scale(same: list[ScaleKey]) -> ScaleKey:
    first = same[0]
    owners = tuple(dict.fromkeys(owner for key in same for owner in key.source.owners))
    titles = [key.title for key in same]
    title = first.title if len(set(titles)) == 1 else first.source.field or _joined(titles)
    kinds = {key.source.owner_kind for key in same}
    source = replace(first.source, owners=owners, owner_kind=kinds.pop() if len(kinds) == 1 else "Layer")
    source = replace(source, panels=tuple(dict.fromkeys(panel for key in same for panel in key.source.panels)))
    source = replace(source, rank=source.rank if len({key.source.rank for key in same}) == 1 else None)
    if isinstance(first, ColorBar):
        return replace(first, title=title, source=source)
    columns = zip(*(key.entries for key in same if isinstance(key, Swatches)), strict=True)
    return replace(first, title=title, source=source, entries=tuple(_entry(list(own)) for own in columns))


def _rules(keys: list[Swatches]) -> list[Swatches]:
    """Lists each rule once, under the names of the layers that have it."""
    uses = _alike([(key.title, entry) for key in keys for entry in key.entries], lambda use: _rule_meaning(use[1]))
    titled = [(_joined([title for title, _ in same]), _entry([entry for _, entry in same])) for same in uses]
    return [Swatches(same[0][0], tuple(entry for _, entry in same)) for same in _alike(titled, lambda use: use[0])]


def _joined(titles: list[str | None]) -> str | None:
    distinct = list(dict.fromkeys(titles))
    return None if None in distinct or len(distinct) > _MOST_OWNERS else ", ".join(filter(None, distinct))


def _captioned(keys: list[ScaleKey]) -> list[ScaleKey]:
    """Says which layers and panels a key belongs to, where its title leaves that in doubt."""
    ramps = Counter(key.colors for key in keys if isinstance(key, ColorBar))
    titles = Counter(title for title, _ in {(key.title, key.source.owners) for key in keys})
    panels = {panel for key in keys for panel in key.source.panels}
    found = []
    for key in keys:
        source, is_bar = key.source, isinstance(key, ColorBar)
        owners = source.owners if source.owners != (key.title,) else ()
        lines = [source.note] if source.note else []
        # Even the only bar gives a letter, or a name that says what its values are.
        is_worth_it = is_bar and (source.is_value or source.is_lettered) and len(owners) == 1
        if owners and (is_worth_it or titles[key.title] > 1 or (is_bar and ramps.total() > 1)):
            lines.append(_named(source.owner_kind, owners, "" if source.is_lettered else ":"))
        elif not source.owners and source.rank and isinstance(key, ColorBar) and ramps[key.colors] > 1:
            lines.append(f"Ring {source.rank} from the outside")
        if 0 < len(source.panels) < len(panels):
            lines.append(_named("Panel", source.panels))
        found.append(replace(key, caption="\n".join(lines)))
    return found


def _named(kind: str, names: tuple[str, ...], colon: str = "") -> str:
    most = _MOST_OWNERS if colon else _MOST_LETTERS
    shown = names if len(names) <= most else names[: most - 1]
    more = f" and {len(names) - len(shown):,} more" if len(shown) < len(names) else ""
    plural = "s" if len(names) > 1 and not kind.endswith("s") else ""
    return f"{kind}{plural}{colon} {', '.join(shown)}{more}"


def _ring_words(key: RingKey) -> Hashable:
    return key.title, tuple((row.letter, row.entry.label) for row in key.rows)


def _ring_key(same: list[RingKey]) -> RingKey:
    """Merges the keys of panels that have the same rings, and then neighbouring rings that have the same name."""
    rings = zip(*(key.rows for key in same), strict=True)
    rows = [RingRow(own[0].letter, _entry([row.entry for row in own])) for own in rings]
    merged = []
    for _, neighbours in groupby(rows, lambda row: (_meaning(row.entry), row.entry.is_ramp and row.entry.colors)):
        run = list(neighbours)
        first, last = run[0].letter, run[-1].letter
        merged.append(RingRow(first if first == last else f"{first}–{last}", _entry([row.entry for row in run])))
    return replace(same[0], rows=tuple(merged))
