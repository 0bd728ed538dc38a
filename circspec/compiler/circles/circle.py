"""One circle's styled layers, with their value scales fitted."""

from collections.abc import Mapping
from typing import Any, Literal

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Ints, has_row
from circspec.common.columns import kept, repeated, with_columns
from circspec.common.grouping import connected
from circspec.common.records import replace
from circspec.common.threads import are_large, threaded_map
from circspec.compiler.circles.label_layer import label_layer
from circspec.compiler.page import CircleSpec, LayerSpec, Page
from circspec.compiler.sectors import CircleSectors
from circspec.compiler.value_sharing import value_layers
from circspec.data.gaps import without_gaps
from circspec.data.ledger import COPIES, RowCounts
from circspec.diagnostics import Log
from circspec.formats.table import WEIGHT
from circspec.genome.selection import Selection
from circspec.guides.cells import CellGuides
from circspec.guides.ideogram import ideogram_thickness
from circspec.layout.axis import Axis
from circspec.layout.ring_stack import RingTraits
from circspec.layout.value_ranges import ScaleMember, ValueScale, clamped_rows, fit_value_scales
from circspec.lower.label_placement import PageRoom
from circspec.lower.layer import Layer
from circspec.spec.option_types import as_list
from circspec.spec.track_options import CellOptions
from circspec.style.cascade import OFF_SCALE
from circspec.style.theme import Theme
from circspec.tracks.base.track import Track
from circspec.tracks.links import Links

# The fraction of the radius that automatic tracks leave free, for each kind of content in the middle.
_HOLES = {"circle": 0.62, "links": 0.45, "text": 0.36, "nothing": 0.3}
_NO_ROWS = np.zeros(0, np.int64)


class CircleTrack(Struct, frozen=True):
    """A track, with everything about it that does not depend on the circle's radius."""

    options: Track
    layer: Layer
    traits: RingTraits
    hosts: list[int]  # if it is an overlay, the tracks in whose rings it is drawn
    ring: int  # the track that owns its ring: itself, or the last one under it
    guides: CellGuides
    scale: ValueScale
    counts: RowCounts  # the count of clamped values
    labelled: int | None = None  # the track whose `label` this one draws

    @property
    def has_own_ring(self) -> bool:
        return self.options.overlay is False

    @property
    def has_value_axis(self) -> bool:
        return self.guides.value_axis is not None

    def has_axis_of(self, other: "CircleTrack") -> bool:
        """Whether both have value axes with the same ranges and categories."""
        first, second = ((each.scale.whole, each.scale.cells, each.layer.data.categories) for each in (self, other))
        return self.has_value_axis and other.has_value_axis and first == second

    @property
    def is_labels(self) -> bool:
        return self.traits.role == "labels"

    @property
    def counts_as_ring(self) -> bool:
        return _counts_as_ring(self.options)

    @property
    def is_explained(self) -> bool:
        """Whether it is a ring that the legend may name."""
        return self.options.legend and self.counts_as_ring

    @property
    def is_placed_exactly(self) -> bool:
        return (self.options.r0, self.options.r1) != (None, None)


class CircleLinks(Struct, frozen=True):
    """A layer of links with its options."""

    options: Links
    layer: Layer
    counts: RowCounts  # the count of clamped values


class Circle(Struct, frozen=True):
    """One circle, ready to be laid out."""

    spec: CircleSpec
    selection: Selection
    theme: Theme
    tracks: list[CircleTrack]
    links: list[CircleLinks]
    hole: float  # the fraction of the radius that tracks should leave free
    ring_names: Literal["auto", "key", "letters", "gap"]  # the legend's `rings`, or `gap` if there is no legend
    name_in_center: bool  # the one sector's name goes in the middle
    first_letter: int = 0  # how many letters the circle around it has used
    panel_name: str | None = None  # if the page has several panels
    legend_room: float = 0  # the radius in px that tracks must leave free for a legend
    # On a page of several panels: the sets of tracks that have one range, by their index, until the panels share them.
    value_groups: list[dict[int, ScaleMember]] = []
    page_room: PageRoom | None = None  # None for a circle inside another
    under_links: int | None = None  # the track of the tree that the links lie over

    @property
    def is_colorful(self) -> bool:
        """Whether marks have the colours of their sectors, so that the ideogram must show them."""
        return any(layer.style.uses_sector_colors for layer in self.layers)

    @property
    def layers(self) -> list[Layer]:
        return [each.layer for each in self.tracks] + [each.layer for each in self.links]


def make_circle(
    page: Page, index: int, sectors: CircleSectors, layers: list[tuple[LayerSpec, Layer]], log: Log
) -> Circle:
    spec, axis = page.circles[index], sectors.axis
    own = [(each, layer) for each, layer in layers if each.circle == index]
    labelled = [at for at, (each, _) in enumerate(own) if each.options.row_needs().label]
    own += [label_layer(*own[at], sectors.theme, log) for at in labelled]
    partners = {each.spec.id: each.partner for each in value_layers(page)}
    tracks, groups = _with_scales(
        [(each.options, layer) for each, layer in own if isinstance(each.options, Track)], partners, axis
    )
    for at, host in enumerate(labelled, len(tracks) - len(labelled)):
        tracks[at] = replace(tracks[at], labelled=host)
    links = [
        CircleLinks(each.options, layer, _count_clamped(layer))
        for each, layer in own
        if isinstance(each.options, Links)
    ]
    # Links that follow a tree lie over it.
    is_routed = bool(links) and all(each.options.route == "tree" for each in links)
    tree = next((at for at, each in enumerate(tracks) if is_routed and each.options.row_needs().draws == "tree"), None)
    filled_by = "circle" if page.holds_a_circle(index) else "links" if links and tree is None else None
    # Beside labels, the name of a lone sequence would take a ring of its own.
    is_alone = axis.closed or spec.part is not None or (bool(labelled) and _is_one_sequence(axis, sectors.theme))
    name_in_center = is_alone and spec.ideograms.labels is True and not filled_by
    hole = _HOLES[filled_by or ("text" if page.panels[spec.panel].center or name_in_center else "nothing")]
    ring_names: Literal["auto", "key", "letters", "gap"] = page.legend.rings if page.legend else "gap"
    first_letter = _letters_used(page, spec.nesting.parent, axis) if spec.nesting else 0
    circle = Circle(spec, axis.selection, sectors.theme, tracks, links, hole, ring_names, name_in_center, first_letter)
    circle, panel = replace(circle, under_links=tree), page.panels[spec.panel]
    if spec.nesting is None:
        circle = replace(circle, page_room=PageRoom.of(page.figure_of(panel), page.limits.width < np.inf))
    name = panel.letter or panel.title or panel.id
    return replace(circle, value_groups=groups, panel_name=name) if len(page.panels) > 1 else circle


def _counts_as_ring(track: Track) -> bool:
    """A reader does not count a track of labels as a ring."""
    return track.overlay is False and bool(track.name or track.ring_traits().role != "labels")


def _is_one_sequence(axis: Axis, theme: Theme) -> bool:
    selection = axis.selection
    is_whole = len(selection.seq) == 1 and selection.shows_whole_sequences and axis.span == 360
    return is_whole and selection.assembly.origin.counts_bases and theme.conventions.eases_crowding


def _letters_used(page: Page, index: int, axis: Axis) -> int:
    """Returns the number of letters that `rings: letters` gives a circle's ideogram, rings and links."""
    own = [each.options for each in page.layers if each.circle == index and each.options.legend]
    has_ideogram = ideogram_thickness(page.circles[index].ideograms, axis.selection.assembly.origin, 100) > 0
    rings = sum(isinstance(each, Track) and _counts_as_ring(each) for each in own)
    return has_ideogram + rings + any(isinstance(each, Links) for each in own)


def _with_scales(
    tracks: list[tuple[Track, Layer]], partners: Mapping[str, str | None], axis: Axis
) -> tuple[list[CircleTrack], list[dict[int, ScaleMember]]]:
    ids = [layer.id for _, layer in tracks]
    hosts = [_hosts(options, at, ids) for at, (options, _) in enumerate(tracks)]
    cells = [_cells(options, layer) for options, layer in tracks]
    is_large = are_large(layer.data.rows.height for _, layer in tracks)
    value_axes = threaded_map(lambda track: track[0].value_axis(track[1], axis), tracks, is_large)
    members = {
        at: ScaleMember(values, tracks[at][1].selection.active_sectors.tolist(), cells[at])
        for at, values in enumerate(value_axes)
        if values
    }
    # A list of categories fixes its range.
    ties = ([own.id] if own.data.categories else [own.id, partners.get(own.id) or own.id] for _, own in tracks)
    scales: dict[int, ValueScale] = {}
    groups = [{at: members[at] for at in group} for group in connected(ties) if group[0] in members]
    range_owners: dict[int, str] = {}
    for group in groups:
        limited = [at for at, each in group.items() if (each.axis.options.min, each.axis.options.max) != (None, None)]
        range_owners |= {at: ids[limited[0]] for at in group if limited and at != limited[0]}
        scales |= zip(group, fit_value_scales(list(group.values())), strict=True)

    found: list[CircleTrack] = []
    for at, (options, layer) in enumerate(tracks):
        guides, clamped = CellGuides(options, cells[at], categories=len(layer.data.categories)), _NO_ROWS
        if at in members:
            values = members[at].axis
            marks_baseline = values.options.baseline is not None and not values.from_baseline
            guides = replace(guides, value_axis=values.options, baseline=marks_baseline)
            clamped = clamped_rows(values, scales[at])
        scale, counts = scales.get(at, ValueScale()), _count_clamped(layer, clamped, range_owners.get(at))
        ring = found[hosts[at][0]].ring if hosts[at] else at
        found.append(CircleTrack(options, layer, options.ring_traits(), hosts[at], ring, guides, scale, counts))
    return found, groups


def _hosts(options: Track, at: int, ids: list[str]) -> list[int]:
    if isinstance(options.overlay, bool):
        return [at - 1] if options.overlay else []
    return [index for index, own in enumerate(ids) if own in as_list(options.overlay)]


def _cells(options: Track, layer: Layer) -> list[tuple[list[int], CellOptions]]:
    cells = options.cells or {}
    return [(layer.selection.find(key, layer.node / "cells" / key), cell) for key, cell in cells.items()]


def _count_clamped(layer: Layer, clamped: Ints = _NO_ROWS, range_owner: str | None = None) -> RowCounts:
    """`clamped` has the rows that are beyond a value axis. Those beyond the scales of styles are added.

    `range_owner` is the id of another track that specifies the range.
    """
    if OFF_SCALE in layer.data.rows.columns:
        clamped = np.append(clamped, np.flatnonzero(layer.data.rows[OFF_SCALE].to_numpy()))
    if not len(clamped):
        return RowCounts()

    def explain(row: dict[str, Any]) -> tuple[str, str | None]:
        if any(cell in (np.inf, -np.inf) for cell in row.values() if isinstance(cell, float)):
            return "an infinite value is drawn at the end of the range", None
        if row.get(OFF_SCALE):
            hint = "to widen the range, set the scale's 'domain', or a heat map's 'min' and 'max'"
            return "its value is beyond the range of its scale, and is drawn like the end of that range", hint
        value = "this mark" if row.get("value") is None else f"{row['value']:.6g}"
        whose = f" of '{range_owner}', whose range it shares" if range_owner else ""
        return f"{value} is outside the track's range", f"widen 'min' and 'max'{whose}, or set 'overflow: true'"

    rows = kept(layer.data.rows, has_row(clamped, layer.data.rows.height))
    rows = without_gaps(rows)
    copies = rows.get_column(COPIES, default=repeated(1, pl.Int64, rows.height))
    counted_once = with_columns(rows, copies.alias(WEIGHT))
    notes = layer.data.ledger.messages(counted_once, "clamped", "clamped", explain, "note")
    return RowCounts(clamped=int(copies.sum()), diagnostics=notes)
