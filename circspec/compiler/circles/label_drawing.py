"""Draws the labels of a ring, and later their leaders, in the group of the track that each belongs to."""

from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Ints
from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle
from circspec.compiler.circles.label_rings import LabelRing
from circspec.data.ledger import RowCounts
from circspec.ir import Batch
from circspec.lower.context import DrawContext
from circspec.lower.feature_labels import OnFeatures, contrasting
from circspec.lower.label_set import LabelSet, count_undrawn
from circspec.lower.layer import Drawing
from circspec.lower.leaders import leaders
from circspec.lower.text import PlacedText, UnplacedText, around, corners

_FLAT = 0.1  # font sizes: a label whose ends would leave its arc by less is straight, and so stays one text


class DrawnLabels(Struct, frozen=True):
    """The text of a ring's labels."""

    ring: LabelRing
    texts: list[list[Batch]]  # by track
    drawn: list[Ints]  # by placement, the labels that had room
    marks: list[list[Ints]]  # by track, the marks of those and of the labels on features


def draw_texts(ring: LabelRing, context: DrawContext) -> DrawnLabels:
    found = DrawnLabels(ring, [[] for _ in ring.tracks], [], [[] for _ in ring.tracks])
    if ring.on_features is not None:
        _draw_on_features(ring.on_features, found, context)
    for placement in ring.placements:
        labels = placement.labels
        parts = [(track, each) for track, own, words in _words(ring, labels) for each in placement.texts(words, own)]
        admitted = _admit([each for _, each in parts], labels, context)
        for (track, _), each in zip(parts, admitted, strict=True):
            found.texts[track].append(each.texts)
            found.marks[track].append(labels.mark[each.owner])
        found.drawn.append(np.unique(np.concatenate([np.zeros(0, np.int64), *(each.owner for each in admitted)])))
    return found


def _words(ring: LabelRing, labels: LabelSet) -> Iterator[tuple[int, Ints, UnplacedText]]:
    """Yields the labels of each track and weight: the track, their indexes, and their styled text."""
    for track, source in enumerate(ring.tracks):
        for bold in (False, True):
            if len(own := np.flatnonzero((labels.track == track) & (labels.bold == bold))):
                marks = source.marks.take(labels.mark[own])
                words = UnplacedText(labels.text[own], labels.size[own], marks.text_style(), bold)
                yield track, own, words.slanted(marks.style("italic"))


def _admit(parts: list[PlacedText], labels: LabelSet, context: DrawContext) -> list[PlacedText]:
    """Keeps the texts that have room on the page. Those with the highest priority are tried first."""
    if not parts:
        return []
    owner = np.concatenate([each.owner for each in parts])
    order = np.lexsort((owner, -labels.priority[owner]))
    kept = np.zeros(len(owner), bool)
    kept[order] = context.placer.admit(np.concatenate([corners(each.texts) for each in parts])[order], owner[order])
    by_part = np.split(kept, np.cumsum([len(each.owner) for each in parts])[:-1])
    return [PlacedText(each.texts.take(own), each.owner[own]) for each, own in zip(parts, by_part, strict=True)]


def _draw_on_features(placed: OnFeatures, found: DrawnLabels, context: DrawContext) -> None:
    labels = placed.labels
    for track, own, words in _words(found.ring, labels):
        colors = contrasting(placed.fill[own], context.theme.palette.background)
        words = replace(words, style=replace(words.style, fill=colors))
        is_flat = words.widths**2 / (8 * placed.radius[own]) < _FLAT * words.size
        for facing, kept in (("tangential", is_flat), ("bent", ~is_flat)):
            if kept.any():
                text = around(words.take(kept), labels.angle[own[kept]], placed.radius[own[kept]], facing, 0)
                # Their features keep them apart. Off a page that cannot grow, they are cut with their features.
                found.texts[track].append(text.admitted(context.placer, force=True).texts)
        found.marks[track].append(labels.mark[own])


def draw_leaders(drawn: DrawnLabels, circle: Circle, context: DrawContext) -> dict[int, Drawing]:
    """Returns each track's whole drawing, by its index. Leaders avoid the text that has been placed by now."""
    ring = drawn.ring
    lines: list[list[Batch]] = [[] for _ in ring.tracks]
    for placement, own in zip(ring.placements, drawn.drawn, strict=True):
        labels = placement.labels
        for found in leaders(placement, own, context.placer):
            for track in np.unique(labels.track[found.label]).tolist():
                index = np.flatnonzero(labels.track[found.label] == track)
                style = ring.tracks[track].marks.take(labels.mark[found.label[index]]).stroked("stroke")
                lines[track].append(found.batch(index, style))
    return {
        at: Drawing([*lines[track], *drawn.texts[track]], _counts(drawn, track, circle))
        for track, at in enumerate(ring.members)
    }


def _counts(drawn: DrawnLabels, track: int, circle: Circle) -> RowCounts:
    """A repeat counts as drawn, and as merged, if the label that stands for it is drawn."""
    ring = drawn.ring
    marks = [np.concatenate([np.zeros(0, np.int64), *own]) for own in drawn.marks]
    is_merged = np.zeros(len(ring.repeats), bool)
    for other, own in enumerate(marks):
        is_merged |= (ring.repeats.track == track) & (ring.first.track == other) & np.isin(ring.first.mark, own)
    rows = ring.tracks[track].marks.row[np.append(marks[track], ring.repeats.mark[is_merged])]
    return count_undrawn(circle.tracks[ring.members[track]].layer, rows) + RowCounts(merged=int(is_merged.sum()))
