"""Samples of the colours that a layer really has, and one scale for rings that differ only in hue."""

from collections.abc import Mapping, Sequence

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.records import replace
from circspec.formats.table import WEIGHT
from circspec.ir import NO_COLOR
from circspec.style.colors import blend, faded, lightness
from circspec.style.legend.keys import MOST_STRIPES, ColorBar, ScaleKey
from circspec.style.properties import STYLE

_RAMP_STEPS = 12
_FEWEST_HUES = 3  # rings with the same range: fewer keep a scale each
_FEWEST_RANGES = 6  # rings with different ranges
_WOBBLE = 6.0  # of 255: the lightness of a ramp may turn back by this much


def color_sample(layers: list[tuple[pl.DataFrame, Sequence[ScaleKey]]]) -> tuple[tuple[int, ...], bool]:
    """Returns the colours of the layers in one ring, given their painted rows and keys, and whether they are a ramp."""
    samples = [_sample(rows, keys) for rows, keys in layers]
    if samples and samples[0][1]:
        return samples[0]
    return tuple(dict.fromkeys(color for colors, _ in samples for color in colors))[:MOST_STRIPES], False


def _sample(rows: pl.DataFrame, keys: Sequence[ScaleKey]) -> tuple[tuple[int, ...], bool]:
    if WEIGHT in rows.columns and "value" in rows.columns and rows["value"].has_nulls():
        # A line keeps rows that it does not draw, so that it breaks at them.
        rows = rows.select(pl.col("^" + STYLE + ".*$").filter(pl.col("value").is_not_null() | (pl.col(WEIGHT) > 0)))
    if rows.is_empty():
        return (), False
    least, most = (float(extreme(rows[STYLE + "opacity"].to_numpy())) for extreme in (np.min, np.max))
    own = [key for key in keys if key.source.colors_all_rows]
    if own and isinstance(own[0], ColorBar):
        return tuple(faded(blend(own[0].colors, np.linspace(0, 1, _RAMP_STEPS)), most).tolist()), True
    colors = commonest(rows[STYLE + "color"])
    if not colors and STYLE + "stroke" in rows.columns:
        colors = commonest(rows[STYLE + "stroke"])
    if len(colors) == 1 and least < most:
        return tuple(faded(np.full(_RAMP_STEPS, colors[0]), np.linspace(least, most, _RAMP_STEPS)).tolist()), True
    listed = [entry.color for key in keys if not isinstance(key, ColorBar) for entry in key.entries]
    colors.sort(key=lambda color: listed.index(color) if color in listed else len(listed))
    return tuple(faded(np.array(colors, np.uint32), most).tolist()), False


def commonest(column: pl.Series) -> list[int]:
    """Returns the colours that most rows have, in the order of their first rows."""
    column = column.drop_nulls()
    colors, counts = column.unique(maintain_order=True).to_numpy(), column.unique_counts().to_numpy()
    seen = np.flatnonzero(colors != NO_COLOR)
    kept = seen[np.argsort(-counts[seen].astype(np.int64), kind="stable")[:MOST_STRIPES]]
    return [int(color) for color in colors[np.sort(kept)]]


class Shading(Struct, frozen=True):
    """The rings that shade one field, each in its own colours. Their rows in the ring key show those colours."""

    ranges: dict[str, str]  # by layer id: its own range in words, or nothing if all have the same
    scales: dict[str, ScaleKey | None]  # by layer id: the grey scale that stands for its own

    def shown_for(self, layer_id: str, key: ScaleKey) -> ScaleKey | None:
        return self.scales.get(layer_id, key) if key.source.colors_all_rows else key


def shared_shading(keys: Mapping[str, Sequence[ScaleKey]]) -> Shading:
    """Finds the many rings whose colour scales differ only in hue or in range. `keys` are by layer id."""
    families: dict[object, dict[str, ScaleKey]] = {}
    for layer_id, own in keys.items():
        for key in (key for key in own if key.source.colors_all_rows):
            steps = None if isinstance(key, ColorBar) else tuple(entry.label for entry in key.entries)
            families.setdefault((key.source.field, steps), {})[layer_id] = key
    shading = Shading({}, {})
    for family in families.values():
        members = list(family.values())
        bars = [key for key in members if isinstance(key, ColorBar)]
        grey = _in_grey(members)
        if len({bar.ticks for bar in bars}) > 1:
            if len(bars) >= _FEWEST_RANGES:
                shading.ranges.update({at: " to ".join(bar.ends) for at, bar in zip(family, bars, strict=True)})
                ends = ((0.0, "low"), (1.0, "high"))
                shading.scales.update(dict.fromkeys(family, grey and ColorBar(grey.title, _colors(grey), ends)))
        elif grey and len({_colors(key) for key in members}) >= _FEWEST_HUES:
            shading.ranges.update(dict.fromkeys(family, ""))
            shading.scales.update(dict.fromkeys(family, grey))
    return shading


def _colors(key: ScaleKey) -> tuple[int, ...]:
    return key.colors if isinstance(key, ColorBar) else tuple(entry.color or NO_COLOR for entry in key.entries)


def _in_grey(keys: list[ScaleKey]) -> ScaleKey | None:
    """Returns a scale with the mean lightness of these, if they all get darker or all get lighter."""
    first = keys[0]
    fractions = np.linspace(0, 1, len(_colors(first)))
    if len(fractions) < 2:
        return None
    colors = np.array([blend(_colors(key), fractions) for key in keys])
    light, alpha = lightness(colors), colors & 0xFF
    on_white = 255 - (255 - light) * alpha / 255
    change = np.diff(on_white) * np.sign(on_white[0, -1] - on_white[0, 0])
    if change.min() < -_WOBBLE or change.sum(axis=1).min() < 5 * _WOBBLE:
        return None
    greys = [round(grey) * 0x01010100 + round(own) for grey, own in zip(light.mean(0), alpha.mean(0), strict=True)]
    first = replace(first, title=first.source.field)
    if isinstance(first, ColorBar):
        return replace(first, colors=tuple(greys))
    return replace(first, entries=tuple(replace(e, color=grey) for e, grey in zip(first.entries, greys, strict=True)))
