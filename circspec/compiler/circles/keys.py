"""The legend keys of one circle."""

import math
from collections.abc import Sequence

import numpy as np
import polars as pl

from circspec.common.ranges import tick_text
from circspec.common.records import replace
from circspec.compiler.circles.circle import CircleTrack
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.circles.ring_titles import bin_note, description, has_color_bar
from circspec.guides.ideogram import draw_ideogram, reversal_marks
from circspec.guides.ring_labels import DrawnRingLabels, draw_ring_labels
from circspec.ir import SHAPES
from circspec.layout.collisions import TextPlacer
from circspec.layout.ring import Ring
from circspec.layout.value_ranges import ValueScale
from circspec.lower.layer import Layer
from circspec.style.legend.keys import (
    ColorBar,
    KeySource,
    LegendEntry,
    LegendKey,
    RingKey,
    RingRow,
    ScaleKey,
    Swatches,
    literal,
)
from circspec.style.legend.samples import Shading, color_sample, commonest, shared_shading
from circspec.style.properties import STYLE
from circspec.tracks.base.layer_type import LayerType

_MOST_ROWS = 100  # of one ring, in the legend
_MOST_ROW_NAMES = 12
_SHORT_DETAIL = 20  # letters; after a longer one, the size of the bins starts a new line
_MOST_IN_A_LINE = 6  # of the names of a ring's rows; more get a line each


def legend_keys(layout: CircleLayout, labels: list[DrawnRingLabels] | None = None) -> list[LegendKey]:
    """Returns the ring key, then each layer's keys. A layer with no ring of its own is named beside a swatch.

    Without the `labels` that were drawn, it finds which would have room, so a legend can be measured beforehand.
    """
    circle = layout.circle
    if circle.ring_names == "gap":
        return []
    if labels is None:
        labels = draw_ring_labels(layout.ring_labels, layout.naming(), replace(layout.context, placer=TextPlacer()))
    is_fitted = circle.theme.conventions.fitted_legend or circle.ring_names == "letters"
    named = [each.layer for each in circle.tracks if each.is_explained and each.options.name]
    shading = shared_shading({layer.id: layer.style.keys for layer in named} if is_fitted else {})
    rows = _ring_rows(layout, labels, shading) if is_fitted else _numbered_rows(layout, labels)
    panels = (circle.panel_name,) if circle.panel_name and is_fitted else ()
    title = "Rings of the inner circle" if circle.spec.nesting and is_fitted else None
    keys: list[LegendKey] = [RingKey(tuple(rows), title)] if rows else []

    keys += _sector_keys(layout)
    letters = _letters(layout, labels)
    spans = {each.layer.id: _overlay_range(at, layout, labels) for at, each in enumerate(circle.tracks) if is_fitted}
    layers: list[tuple[LayerType, Layer, bool]] = [
        (each.options, each.layer, each.has_own_ring) for each in circle.tracks
    ]
    layers += [(each.options, each.layer, False) for each in circle.links]
    for options, layer, has_ring in layers:
        if not options.legend:
            continue
        for key in filter(None, (shading.shown_for(layer.id, key) for key in layer.style.keys)):
            if _is_in_ring_key(key, layer, rows):
                continue
            source = replace(key.source, panels=panels, note=bin_note(layer) if isinstance(key, ColorBar) else None)
            if layer.id not in shading.ranges:
                source = _owned(source, layer, letters.get(layer.id), layout)
            keys.append(replace(key, source=source))
        is_named = any(key.title == options.name for key in layer.style.keys)
        if not has_ring and layer.id not in letters:
            note = bin_note(layer) if is_fitted and not _repeats_bins(layer, layout) else None
            span = spans.get(layer.id, "")
            if note or span or (options.name and not is_named):
                entry = _entry(layer, detail=span) if is_fitted else LegendEntry(options.name or "", layer.style.color)
                keys.append(Swatches(None, (replace(entry, mark=options.style_traits().legend_mark),)))
    return keys


def _sector_keys(layout: CircleLayout) -> list[LegendKey]:
    """Explains the colours of the sectors, the mark on those that untangling has reversed, and a draft's axis."""
    theme = layout.circle.theme
    keys: list[LegendKey] = [theme.sectors.key] if theme.sectors.key else []
    if entries := layout.group_names.legend_entries:
        keys.append(
            Swatches("Other groups" if len(entries) < len(layout.group_names.words) else "Groups", tuple(entries))
        )
    if len(reversal_marks(layout.context)):
        entry = LegendEntry("Reversed", theme.palette.ink, shape=SHAPES.index("triangle"), mark="glyph")
        keys.append(Swatches(None, (entry,)))
    if layout.ticks.runs_unasked:
        keys.append(Swatches(None, (LegendEntry("Positions run on across contigs", theme.palette.muted, mark="line"),)))
    return keys


def _letters(layout: CircleLayout, labels: list[DrawnRingLabels]) -> dict[str, str]:
    """Returns the letter of each layer that has one, by its id. An overlay has the letter of its ring."""
    circle = layout.circle
    found = {track.layer.id: labels[track.ring].letter for track in circle.tracks}
    if circle.ring_names == "letters":
        found |= {each.layer.id: labels[-1].letter for each in circle.links}
    return {layer_id: letter for layer_id, letter in found.items() if letter}


def _owned(source: KeySource, layer: Layer, letter: str | None, layout: CircleLayout) -> KeySource:
    """Adds the words by which a reader finds a key's layer."""
    owner = letter or layer.options.name
    rank = None
    for own in (ring for track, ring in layout.tracks if track.layer is layer):
        rank = 1 + sum(track.counts_as_ring and ring.middle > own.middle for track, ring in layout.tracks)
    kind = "Ring" if rank else "Links"
    return replace(source, owners=(owner,) if owner else (), owner_kind=kind, is_lettered=bool(letter), rank=rank)


def _repeats_bins(layer: Layer, layout: CircleLayout) -> bool:
    """Whether an overlay has the bins of the ring that it lies on."""
    tracks = layout.circle.tracks
    hosts = [
        tracks[at] for track in tracks if track.layer is layer and track.hosts for at in (track.ring, *track.hosts)
    ]
    return any(host.layer.data.bins == layer.data.bins for host in hosts)


def _entry(layer: Layer, others: Sequence[Layer] = (), detail: str = "") -> LegendEntry:
    """Returns a layer's name and bins beside a sample of its colours, and of those of `others` in its ring."""
    drawn = [each for each in (layer, *others) if STYLE + "color" in each.data.rows.columns]
    colors, is_ramp = color_sample([(each.data.rows, each.style.keys) for each in drawn])
    label, note = description(layer), bin_note(layer)
    if note and layer.data.bins and not has_color_bar(layer) and not layer.data.bins.is_given_in(label):
        separator = " " if note.startswith("per") else ", " if len(detail) <= _SHORT_DETAIL else "\n"
        detail = separator.join(filter(None, [detail, note]))
    dash = layer.style.dash
    return LegendEntry(label, detail=detail, colors=colors, is_ramp=is_ramp, dash=dash, mark="line" if dash else "box")


def _ring_rows(layout: CircleLayout, labels: list[DrawnRingLabels], shading: Shading) -> list[RingRow]:
    """Returns the key to the rings, if any of them needs it."""
    circle = layout.circle
    found: list[tuple[float, RingRow]] = []
    listed = _listed_rings(layout, labels, shading)
    for at, ((track, ring), drawn) in enumerate(zip(layout.tracks, labels, strict=False)):
        layer = track.layer
        over = [index for index, each in enumerate(circle.tracks) if each.hosts and each.ring == at]
        if at in listed:
            own = [each for each in (circle.tracks[index] for index in over) if len(each.hosts) == 1]
            series = _series_names(track, ring) if drawn.rows_unnamed else ()
            is_listed = len(series) > _MOST_IN_A_LINE
            detail = shading.ranges.get(layer.id) or ("" if is_listed else _detail(track, ring, drawn))
            entry = _entry(layer, [each.layer for each in own if not each.is_labels and not each.options.name], detail)
            entries = _in_own_colors([entry, *_series_entries(series if is_listed else ())], layer)
            found += [(ring.on(0).middle, RingRow(drawn.letter, each)) for each in entries]
        for index in over if drawn.letter else ():
            each, span = circle.tracks[index], _overlay_range(index, layout, labels)
            if each.options.legend and (
                each.options.name or span or each.layer.data.bins not in (None, layer.data.bins)
            ):
                found.append((ring.on(0).middle, RingRow(drawn.letter, _marked(each.options, each.layer, span))))
    if circle.ring_names == "letters":
        ideogram, links = labels[-2].letter, labels[-1].letter
        if ideogram:
            found.append((layout.ring_labels[-2].ring.middle, RingRow(ideogram, _ideogram_entry(layout))))
        explained = [each for each in circle.links if each.options.legend]
        found += [(layout.links_radius, RingRow(links, _marked(each.options, each.layer))) for each in explained]
    return [row for _, row in sorted(found, key=lambda pair: -pair[0])]


def _listed_rings(layout: CircleLayout, labels: list[DrawnRingLabels], shading: Shading) -> set[int]:
    """A key is needed for letters, and for what the gap had no room for.

    A reader counts its rows from the outside, so it then has every ring down to the last one that has words.
    """

    def needs_key(track: CircleTrack, drawn: DrawnRingLabels) -> bool:
        is_unnamed = not drawn.named and (track.options.name or drawn.rows_unnamed)
        is_unnoted = not drawn.noted and not has_color_bar(track.layer) and bin_note(track.layer)
        return bool(drawn.letter or is_unnamed or is_unnoted or track.layer.id in shading.ranges)

    tracks = layout.circle.tracks
    middles = {at: ring.on(0).middle for at, (track, ring) in enumerate(layout.tracks) if track.is_explained}
    needing = [at for at in middles if needs_key(tracks[at], labels[at])]
    if not needing:
        return set()
    last = min(middle for at, middle in middles.items() if at in needing or tracks[at].options.name)
    return {at for at, middle in middles.items() if middle >= last}


def _overlay_range(at: int, layout: CircleLayout, labels: list[DrawnRingLabels]) -> str:
    """Returns an overlay's range in words, if it has an axis of its own that the gap does not show."""
    track, axes = layout.circle.tracks[at], layout.ring_labels[at].axes
    if not (track.hosts and track.has_value_axis and axes and axes[0].is_numeric) or track.scale.cells:
        return ""
    kind = "" if track.scale.whole.kind == "linear" else f", {track.scale.whole.kind} scale"
    return _range_words(track.scale) + kind if axes[0].is_second or not labels[at].batches else ""


def _marked(options: LayerType, layer: Layer, detail: str = "") -> LegendEntry:
    return replace(_entry(layer, detail=detail), mark=options.style_traits().legend_mark)


def _ideogram_entry(layout: CircleLayout) -> LegendEntry:
    selection = layout.circle.selection
    origin, names = selection.assembly.origin, [sector.name for sector in selection.sectors]
    if origin.built_in or all(name.lower().startswith("chr") for name in names):
        label = "Chromosome"
    else:
        label = "Sequence" if origin.reads_as_bases(selection.end.max()) else "Sector"
    spec, colorful = layout.circle.spec, layout.circle.is_colorful
    bodies = draw_ideogram(spec.ideograms, spec.node / "ideograms", colorful, layout.context)
    fills = np.concatenate([np.atleast_1d(batch.style.fill) for batch in bodies if len(batch)])
    label = literal(f"{label} {names[0]}") if len(names) == 1 else f"{label}s"
    return LegendEntry(label, colors=tuple(commonest(pl.Series(fills))))


def _numbered_rows(layout: CircleLayout, labels: list[DrawnRingLabels]) -> list[RingRow]:
    """Returns the plain key of `theme: circos`, which counts the rings from the outside."""
    rings = [(*pair, drawn) for pair, drawn in zip(layout.tracks, labels, strict=True) if pair[0].counts_as_ring]
    rows = []
    for rank, (track, ring, drawn) in enumerate(sorted(rings, key=lambda each: -each[1].middle)):
        options, color = track.options, track.layer.style.color
        if options.legend and not drawn.named and (options.name or drawn.rows_unnamed):
            entry = LegendEntry(options.name or "", color, detail=_detail(track, ring, drawn))
            rows.append(RingRow(str(rank + 1), entry))
    return rows


def _series_names(track: CircleTrack, ring: Ring) -> tuple[str, ...]:
    """Returns them from the outside inward."""
    data = track.layer.data
    inside_out = data.categories[::-1] or data.series
    return inside_out if ring.inward else inside_out[::-1]


def _series_entries(names: tuple[str, ...]) -> list[LegendEntry]:
    """Returns a line for each of a ring's many rows. They go under the ring's own entry, which has the colours."""
    shown = names if len(names) <= _MOST_ROWS else names[: _MOST_ROWS - 1]
    more = [LegendEntry("", detail=f"and {len(names) - len(shown):,} more")] if len(shown) < len(names) else []
    return [*(LegendEntry(name, from_data=True) for name in shown), *more]


def _is_in_ring_key(key: ScaleKey, layer: Layer, rows: list[RingRow]) -> bool:
    """Whether it only gives the colours of the layer's categories, and the key to the rings lists those."""
    if not isinstance(key, Swatches) or not layer.data.categories:
        return False
    listed = {(entry.label, entry.color) for _, entry in rows if entry.from_data}
    has_one_look = len({replace(entry, label="", color=None) for entry in key.entries}) == 1
    return has_one_look and all((entry.label, entry.color) in listed for entry in key.entries)


def _in_own_colors(entries: list[LegendEntry], layer: Layer) -> list[LegendEntry]:
    """Gives the line of a category the colour of its marks, if they all have one."""
    names, color = layer.data.categories, pl.col(STYLE + "color")
    if not names:
        return entries
    own = layer.data.rows.group_by("value").agg(color.first(), one=color.n_unique() == 1).filter("one")
    colors = {names[-1 - int(value)]: rgba for value, rgba, _ in own.iter_rows()}
    return [
        replace(each, color=colors.get(each.label), colors=(), mark="glyph") if each.from_data else each
        for each in entries
    ]


def _detail(track: CircleTrack, ring: Ring, drawn: DrawnRingLabels) -> str:
    """Returns text that replaces the axis: the range of values, or the series names from the outside inward."""
    if track.has_value_axis and not track.layer.data.categories and not ring.scale.cells and not drawn.batches:
        return _range_words(ring.scale)
    if not drawn.rows_unnamed:
        return ""
    names = _series_names(track, ring)
    return ", ".join(names[:_MOST_ROW_NAMES]) + (" …" if len(names) > _MOST_ROW_NAMES else "")


def _range_words(scale: ValueScale) -> str:
    """A reader takes the baseline for zero, so another one is given too."""
    low, high = scale.whole.low, scale.whole.high

    def text(value: float) -> str:
        is_rounded = scale.whole.kind == "linear" and high > low  # a range that fits the data has too many digits
        return tick_text(round(value, 2 - math.floor(math.log10(high - low))) if is_rounded else value)

    baseline = text(scale.baseline) if scale.baseline and low < scale.baseline < high else "0"
    return f"{text(low)} to {text(high)}" + ("" if baseline == "0" else f" around {baseline}")
