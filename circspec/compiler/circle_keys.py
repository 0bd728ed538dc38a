"""The legend keys of one circle."""

from circspec.common.ranges import tick_text
from circspec.common.records import replace
from circspec.compiler.circle import CircleTrack
from circspec.compiler.circle_layout import CircleLayout
from circspec.guides.ring_labels import DrawnRingLabels, draw_ring_labels
from circspec.layout.collisions import TextPlacer
from circspec.layout.ring import Ring
from circspec.lower.layer import Layer
from circspec.style.legend_keys import LegendEntry, LegendKey, RingKey, Swatches
from circspec.tracks.base.layer_type import LayerType

_MOST_ROW_NAMES = 12


def legend_keys(layout: CircleLayout, labels: list[DrawnRingLabels] | None = None) -> list[LegendKey]:
    """Returns the ring key, then each layer's keys. A layer with no ring of its own is named beside a swatch.

    Without the `labels` that were drawn, it finds which would have room, so a legend can be measured beforehand.
    """
    if labels is None:
        context = replace(layout.context, placer=TextPlacer())
        labels = [draw_ring_labels(own, layout.ring_labels, context) for own in layout.ring_labels]
    circle = layout.circle
    ring_key = _ring_key(layout, labels)
    keys: list[LegendKey] = [ring_key] if ring_key.entries else []
    layers: list[tuple[LayerType, Layer, bool]] = [
        (each.options, each.layer, each.has_own_ring) for each in circle.tracks
    ]
    layers += [(each.options, each.layer, False) for each in circle.links]
    for options, layer, has_ring in layers:
        if not options.legend:
            continue
        keys += layer.style.keys
        if options.name and not has_ring and all(key.title != options.name for key in layer.style.keys):
            entry = LegendEntry(options.name, layer.style.color, mark=options.style_traits().legend_mark)
            keys.append(Swatches(None, (entry,)))
    return keys


def _ring_key(layout: CircleLayout, labels: list[DrawnRingLabels]) -> RingKey:
    """Returns the key for the rings whose names, or series names, did not fit on the circle."""
    # A reader does not count a track of labels as a ring.
    rings = [
        (track, ring, drawn)
        for (track, ring), drawn in zip(layout.tracks, labels, strict=True)
        if track.has_own_ring and (track.options.name or not track.is_labels)
    ]
    entries = []
    for rank, (track, ring, drawn) in enumerate(sorted(rings, key=lambda each: -each[1].middle)):
        options = track.options
        if options.legend and not drawn.named and (options.name or drawn.rows_unnamed):
            detail = _detail(track, ring, drawn)
            entries.append((rank, LegendEntry(options.name or "", track.layer.style.color, detail=detail)))
    return RingKey(tuple(entries))


def _detail(track: CircleTrack, ring: Ring, drawn: DrawnRingLabels) -> str:
    """Returns text that replaces the axis: the range of values, or the series names from the outside inward."""
    if track.has_value_axis and not ring.scale.cells and not drawn.batches:
        return f"{tick_text(ring.scale.whole.low)} to {tick_text(ring.scale.whole.high)}"
    if not drawn.rows_unnamed:
        return ""
    series = track.layer.data.series
    names = series if ring.inward else series[::-1]
    return ", ".join(names[:_MOST_ROW_NAMES]) + (" …" if len(names) > _MOST_ROW_NAMES else "")
