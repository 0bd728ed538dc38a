"""A track's `label` on the feature that it names, and where the leaders of the others meet their features."""

from typing import Any

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.ir import Columns, Rgba
from circspec.layout.label_detours import polar_bounds
from circspec.layout.label_repeats import first_of_repeats
from circspec.lower.context import DrawContext, arc_px, degrees
from circspec.lower.label_set import LabelSet
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.style.colors import needs_white
from circspec.style.metrics import text_width

_ROOMY = 1.55  # font sizes: the thickness of a feature that suits a label
_TALLEST = 0.26  # of the radius: the most that a ring grows to hold labels
_MARGIN = 1.0  # px between a label and the ends of its feature, or a leader
_MOST_TRIED = 2000  # labels: among more, each leader starts at its feature's middle
_TRIES = (0.5, 0.4, 0.6, 0.3, 0.7, 0.2, 0.8, 0.12, 0.88)  # fractions of a feature where its leader may start


class Features(Struct, frozen=True):
    """The shapes of a track's rows. A row may have several, such as its exons."""

    marks: Marks
    r0: Floats
    r1: Floats
    head: Floats | float = 0.0  # the degrees of an arrowhead: positive at the clockwise end
    holds_text: bool = True
    hidden: Marks | None = None  # those that have no room in the ring

    def rows_without_label(self) -> Ints:
        """Returns the hidden rows, apart from those whose label also stands for a row that is drawn."""
        if not self.hidden:
            return np.zeros(0, np.int64)
        both = self.marks, self.hidden
        row, sector = np.concatenate([each.row for each in both]), np.concatenate([each.sector for each in both])
        low, high = np.sort(np.hstack([[each.at_start, each.at_end] for each in both]), axis=0)
        text = self.marks.rows["label"].rank("dense").fill_null(0).to_numpy().astype(np.int64)[row]
        first = first_of_repeats(text, sector, low, high)
        return np.setdiff1d(row, row[np.isin(first, first[: len(self.marks)])])


class FeatureBoxes(Columns, frozen=True):
    """The features of all the labelled tracks, in the order in which they are drawn."""

    label: Ints  # the index of each shape's label, or -1
    low: Floats
    high: Floats
    r0: Floats
    r1: Floats
    head: Floats
    holds_text: Bools
    fill: Rgba
    unwanted: tuple[int, ...]  # the labels whose features are not drawn

    @classmethod
    def of(cls, tracks: list[tuple[Features, Ints]]) -> "FeatureBoxes":
        """Each track comes with the index of the label of each of its rows."""
        parts = []
        for features, label_of_row in tracks:
            marks = features.marks
            low, high = np.sort([marks.at_start, marks.at_end], axis=0)
            rest = features.r0, features.r1, features.head, features.holds_text, np.uint32(marks.paint("color"))
            parts.append(np.broadcast_arrays(label_of_row[marks.row], low, high, *rest))
        unwanted = tuple(at for own, label_of_row in tracks for at in label_of_row[own.rows_without_label()].tolist())
        columns: list[Any] = [np.concatenate(column) for column in zip(*parts, strict=True)]
        columns.append(unwanted)
        return cls(*columns)

    @property
    def middle(self) -> Floats:
        return (self.r0 + self.r1) / 2


class OnFeatures(Struct, frozen=True):
    """The labels that lie on their features, each with its own font size, and the colour behind it."""

    labels: LabelSet  # `angle` is the text's middle
    radius: Floats
    fill: Rgba


def height_for_labels(layer: Layer, context: DrawContext, lanes: float) -> float:
    """Returns the height at which this many lanes hold labels, or 0 if no label would fit or the ring grow too tall."""
    theme = context.theme
    height = lanes * _ROOMY * theme.label_font
    if theme.conventions.plain_labels or height > _TALLEST * context.radius:
        return 0.0
    marks = layer.spans(context.axis)
    room = arc_px(np.abs(marks.at_end - marks.at_start), context.radius) / theme.label_font
    long = np.flatnonzero(room > 2)
    pairs = zip(marks.rows["label"].gather(marks.row[long]), room[long].tolist(), strict=True)
    return height if any(text and text_width(text) + 1 < own for text, own in pairs) else 0.0


def with_leader_starts(labels: LabelSet, shapes: FeatureBoxes, text: Floats) -> LabelSet:
    """Starts each leader at the outer edge of its feature, if possible where nothing lies further out.

    `text` has the corners of the texts that leaders must pass.
    """
    angle, start = labels.angle.copy(), labels.start.copy()
    own = shapes.take(shapes.label >= 0)
    if len(shapes.label) <= _MOST_TRIED:
        text_low, text_high, *_ = polar_bounds(text, 1)
        for at in np.unique(own.label[own.high > own.low]).tolist():
            over = shapes.take((shapes.r0 >= own.r1[own.label == at].max() - 1e-6) & (shapes.label != at))
            tries = labels.low[at] + (labels.high[at] - labels.low[at]) * np.array(_TRIES)
            crossed = _holds(over.low, over.high, tries[:, None]).sum(axis=1)
            met = _holds(text_low - 0.2, text_high + 0.2, tries[:, None]).any(axis=1)
            angle[at] = tries[(2 * crossed + met).argmin()]
    # In an intron, the leader ends on the line through the gene.
    start[own.label] = own.middle
    at_angle = angle[own.label]
    to_tip = np.mod(np.where(own.head > 0, own.high - at_angle, at_angle - own.low) + 1e-9, 360)
    taper = np.minimum(np.divide(to_tip, np.abs(own.head), out=np.ones(len(to_tip)), where=own.head != 0), 1)
    met = _holds(own.low, own.high, at_angle)
    np.maximum.at(start, own.label[met], (own.middle + taper * (own.r1 - own.r0) / 2)[met])
    return replace(labels, angle=angle, foot=angle, start=start)


def _holds(low: Floats, high: Floats, angle: Floats) -> Bools:
    return np.mod(angle - low + 1e-9, 360) <= high - low + 2e-9


def on_features(labels: LabelSet, shapes: FeatureBoxes, smallest_font: float) -> tuple[OnFeatures, Bools]:
    """Returns the labels that fit on their features, and which of the `labels` need no leader.

    A label keeps clear of the leaders that pass over its feature, and of the features that are drawn over it.
    """
    words = labels.words()
    widths, heights = words.bent_widths / labels.size, words.heights / labels.size
    least = np.minimum(smallest_font, labels.size)
    # Text may reach a little into an arrowhead.
    low, high = shapes.low - 0.7 * np.minimum(shapes.head, 0), shapes.high - 0.7 * np.maximum(shapes.head, 0)
    label, length = shapes.label, arc_px(high - low, shapes.middle)
    tallest = np.minimum((shapes.r1 - shapes.r0 - 0.6) / heights[label], labels.size[label])
    fits = (label >= 0) & shapes.holds_text & (tallest >= least[label]) & (length > widths[label] * least[label])
    candidates = np.flatnonzero(fits)[np.argsort(-length[fits], kind="stable")]

    def place(shape: int, leaders: LabelSet) -> tuple[float, float] | None:
        at, radius = label[shape], shapes.middle[shape]
        reach = heights[at] * tallest[shape] / 2
        covers = (shapes.r0 < radius + reach) & (shapes.r1 > radius - reach) & (shapes.label != at)
        covers[:shape] = False
        crossing = leaders.angle[leaders.start < radius + reach]
        blocked = np.append(shapes.low[covers], crossing), np.append(shapes.high[covers], crossing)
        first, last = _longest_gap(low[shape], high[shape], *blocked)
        # Letters are spaced for their side nearer the centre.
        inner = max(radius - reach, 1)
        size = min(tallest[shape], (arc_px(min(last - first, 180), inner) - 2 * _MARGIN) / (widths[at] + 0.3))
        if size < least[at]:
            return None
        half = degrees((widths[at] + 0.3) * size / 2 + _MARGIN, inner)
        return float(np.clip((low[shape] + high[shape]) / 2, first + half, last - half)), np.floor(size * 10) / 10

    # A label that does not fit gets a leader, which may take the room of another.
    is_on = np.isin(np.arange(len(labels)), label[candidates])
    is_unwanted = np.isin(np.arange(len(labels)), shapes.unwanted)
    while True:
        found: dict[int, tuple[float, ...]] = {}
        leaders = labels.take(~is_on & ~is_unwanted)
        for shape in candidates.tolist():
            if is_on[label[shape]] and label[shape] not in found and (spot := place(shape, leaders)):
                found[label[shape]] = shape, *spot
        if len(found) == is_on.sum():
            break
        is_on = np.isin(np.arange(len(labels)), list(found))
    index, angle, size = np.array([found[at] for at in sorted(found)]).reshape(-1, 3).T
    own = shapes.take(index.astype(np.int64))
    size = np.maximum(size, least[is_on])
    return OnFeatures(replace(labels.take(is_on), angle=angle, size=size), own.middle, own.fill), is_on | is_unwanted


def _longest_gap(low: float, high: float, starts: Floats, ends: Floats) -> tuple[float, float]:
    """Returns the longest part of an interval that none of the others covers, whichever turn they are on."""
    shift = np.floor((starts - low) / 360) * 360
    starts, ends = (np.concatenate([edges - shift, edges - shift - 360]) for edges in (starts, ends))
    order = np.argsort(starts)
    firsts = np.clip(np.append(low, np.maximum.accumulate(ends[order])), low, high)
    lasts = np.clip(np.append(starts[order], high), low, high)
    best = (lasts - firsts).argmax()
    return float(firsts[best]), float(lasts[best])


def contrasting(fill: Rgba, background: int) -> Rgba:
    """Returns white or near black, whichever stands out more from each fill on the background."""
    return np.where(needs_white(fill, background), 0xFFFFFFFF, 0x111111FF).astype(np.uint32)
