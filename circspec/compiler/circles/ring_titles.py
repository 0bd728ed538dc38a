"""What each ring of a circle is called: its name, the size of its bins, and its letter."""

from pathlib import PurePath

from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle, CircleTrack
from circspec.data.value_titles import in_print
from circspec.guides.ring_names import AxisLabels, RingLabels, letter_for
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.layer import Layer
from circspec.style.legend.keys import ColorBar, literal
from circspec.tracks.base.track import Track


def ring_labels(circle: Circle, rings: list[Ring], links_radius: float, context: DrawContext) -> list[RingLabels]:
    """Returns the labels of each track. With `rings: letters`, those of the ideogram and of the links follow."""
    labels = [_of_track(circle, track, ring, context) for track, ring in zip(circle.tracks, rings, strict=True)]
    for at, track in enumerate(circle.tracks):
        if track.hosts and labels[at].axes and context.theme.conventions.default_guides:
            labels[at] = replace(labels[at], axes=_overlay_axes(circle, at, labels))
    if circle.ring_names == "letters":
        lettered = [at for at, track in enumerate(circle.tracks) if track.is_explained]
        outer = context.radius * float(context.axis.radii[0])
        under_links = max(links_radius - context.theme.font_size, 0)
        lettered += [len(labels)] if context.thickness > 0 else []
        lettered += [len(labels) + 1] if any(each.options.legend for each in circle.links) else []
        labels += [
            RingLabels(Ring(*edges), None, []) for edges in ((outer - context.thickness, outer), (under_links,) * 2)
        ]
    elif circle.spec.nesting is None:
        lettered = [at for at, track in enumerate(circle.tracks) if labels[at].in_legend and track.is_explained]
        lettered = lettered if any(labels[at].name for at in lettered) else []
    else:
        lettered = []
    for rank, at in enumerate(sorted(lettered, key=lambda at: -labels[at].ring.middle)):
        labels[at] = replace(labels[at], letter=letter_for(circle.first_letter + rank))
    return labels


def _of_track(circle: Circle, track: CircleTrack, ring: Ring, context: DrawContext) -> RingLabels:
    # Values stand before the track's own first sector, but all names before the circle's.
    has_numbers = track.has_value_axis and not track.layer.data.categories
    axes = track.options.axis_labels(track.layer, ring if has_numbers else ring.on(0), context)
    if circle.ring_names not in ("auto", "gap") or not track.counts_as_ring:
        return RingLabels(ring.on(0), None, axes)
    in_legend = circle.ring_names == "auto" and track.options.legend
    has_bar = in_legend and has_color_bar(track.layer)
    note = bin_note(track.layer) if context.theme.conventions.fitted_legend and not has_bar else None
    return RingLabels(ring.on(0), track.options.name, axes, note, in_legend=in_legend)


def _overlay_axes(circle: Circle, at: int, labels: list[RingLabels]) -> list[AxisLabels]:
    """An overlay repeats no axis of its ring. One that differs is left to the legend, if that can give it."""
    track, axes = circle.tracks[at], labels[at].axes
    if track.guides.value_axis is None:
        return axes
    under = [index for index, each in enumerate(circle.tracks[:at]) if each.ring == track.ring]
    is_asked_for = track.guides.value_axis.axis is not None
    is_repeat = any(
        track.has_axis_of(circle.tracks[index]) and labels[index].ring.inward == labels[at].ring.inward
        for index in under
    )
    if is_repeat and not is_asked_for:
        return []
    if not any(labels[index].axes for index in under):
        return axes
    in_legend = circle.ring_names != "gap" and track.options.legend and not track.scale.cells and axes[0].is_numeric
    return [replace(axis, is_second=True, required=is_asked_for or not in_legend) for axis in axes]


def bin_note(layer: Layer) -> str | None:
    """Returns the size of a layer's bins in words, unless its name or the title of a scale already gives it."""
    bins = layer.data.bins
    if bins is None:
        return None
    said = [layer.options.name, *(key.title for key in layer.style.keys if layer.options.legend)]
    return None if any(bins.is_given_in(text) for text in said if text) else bins.words


def has_color_bar(layer: Layer) -> bool:
    """The caption of a colour bar gives the size of its layer's bins."""
    return any(isinstance(key, ColorBar) for key in layer.style.keys)


def description(layer: Layer) -> str:
    """Returns a layer's name, or else what its values are, or else the name of its file."""
    if layer.options.name:
        return layer.options.name
    paths = [each.path for each in layer.data.inputs if each.path]
    file = PurePath(paths[0]).name if len(paths) == 1 else None
    has_values = isinstance(layer.options, Track) and layer.options.row_needs().fourth_column == "value"
    values = layer.data.value_name if has_values else None
    if values:
        return literal(in_print(values) + (f" ({file})" if file else ""))
    return literal(file or layer.options.kind.capitalize())
