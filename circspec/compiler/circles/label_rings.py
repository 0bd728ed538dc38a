"""Places the labels of neighbouring tracks together, in one ring."""

from collections.abc import Callable

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle
from circspec.compiler.circles.radius_groups import radius_groups
from circspec.layout.label_detours import detours
from circspec.layout.label_fan import LabelArea
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.feature_labels import FeatureBoxes, OnFeatures, on_features, with_leader_starts
from circspec.lower.label_placement import LEVEL, Placement, has_room_for_level, place_in_fan, place_labels
from circspec.lower.label_set import FEATURE_ROW, LabelSet, TrackLabels, label_area, usual_depth


class LabelRing(Struct, frozen=True):
    """The labels of some tracks that share a ring."""

    members: list[int]  # the tracks, by their index in the circle
    tracks: list[TrackLabels]
    labels: LabelSet  # those that get leaders
    repeats: LabelSet  # those that another stands for
    first: LabelSet  # that other, for each of the repeats
    level: bool = False  # labels with no facing of their own are level
    on_features: OnFeatures | None = None
    placements: tuple[Placement, ...] = ()  # several if sectors have their own radii

    @property
    def has_level(self) -> bool:
        return len(self.labels) > 0 and (self.level or bool((self.labels.facing == LEVEL).any()))


class Within(Struct, frozen=True):
    """What the leaders of the outermost labels start from and pass."""

    rings: list[Ring]
    reach: float  # the radius that holds all marks
    ticks: Callable[[], Floats]  # the corners of the tick labels
    names: Callable[[Floats], Floats]  # those of the sector names, which move aside for leaders at these angles


def sharing_rings(circle: Circle, stacked: list[int]) -> list[list[int]]:
    """Splits tracks, in the order of their stack, into rings. Neighbours share one if their labels may move."""

    def is_free(at: int) -> bool:
        track = circle.tracks[at]
        return track.traits.has_leaders and not track.is_placed_exactly and track.options.height is None

    rings: list[list[int]] = []
    for at in stacked:
        shares = rings and is_free(at) and is_free(last := rings[-1][-1]) and not circle.theme.conventions.plain_labels
        if shares and _same_way(circle, at, last):
            rings[-1].append(at)
        else:
            rings.append([at])
    return rings


def _same_way(circle: Circle, first: int, second: int) -> bool:
    usual = "out" if circle.tracks[first].options.side == "outside" else "in"
    return (circle.tracks[first].traits.orientation or usual) == (circle.tracks[second].traits.orientation or usual)


def gather(circle: Circle, members: list[int], context: DrawContext, within: Within | None = None) -> LabelRing:
    """Lists the labels without repeats. A ring beyond all marks is told what lies `within` it."""
    own = [circle.tracks[at] for at in members]
    tracks = [track.options.labels(track.layer, context) for track in own]
    everything = LabelSet.of(tracks)
    if circle.theme.conventions.plain_labels:
        none = everything.take(np.zeros(0, np.int64))
        return LabelRing(members, tracks, everything.in_order(), none, none)
    first = everything.first_of_repeats()
    is_first = first == np.arange(len(first))
    labels = everything.take(is_first)
    ring = LabelRing(members, tracks, labels, everything.take(~is_first), everything.take(first[~is_first]))
    if within is None or not len(labels):
        return replace(ring, labels=labels.in_order())

    if (shapes := _shapes(circle, ring, within.rings, context)) is not None:
        labels = with_leader_starts(labels, shapes, within.ticks())
        placed, is_on = on_features(labels, shapes, context.theme.small_font)
        ring, labels = replace(ring, on_features=placed), labels.take(~is_on)
    suits_level = context.axis.closed or any(
        track.labelled is not None or each.facing == LEVEL for track, each in zip(own, tracks, strict=True)
    )
    is_automatic = any(each.facing is None for each in tracks) and all(each.facing in (None, LEVEL) for each in tracks)
    page = circle.page_room
    level = suits_level and is_automatic and page is not None and has_room_for_level(labels, page)
    ring = replace(ring, labels=(labels := labels.in_order()), level=level)
    if ring.has_level:
        # A label goes on the side of a tick label where its leader passes.
        start = np.where(np.isnan(labels.start), within.reach, labels.start)
        if passed := detours(
            labels.foot, start, np.inf, 1, np.concatenate([within.ticks(), within.names(labels.foot)])
        ):
            ring = replace(ring, labels=replace(labels, angle=passed[-1].angle))
    return ring


def _shapes(circle: Circle, ring: LabelRing, rings: list[Ring], context: DrawContext) -> FeatureBoxes | None:
    """Returns the features of the tracks whose `label` is in this ring."""
    found = []
    for index, (at, own) in enumerate(zip(ring.members, ring.tracks, strict=True)):
        if (labelled := circle.tracks[at].labelled) is None:
            continue
        host, mine = circle.tracks[labelled], np.flatnonzero(ring.labels.track == index)
        label_of_row: Ints = np.full(host.layer.data.rows.height, -1)
        label_of_row[own.marks.column(FEATURE_ROW)[ring.labels.mark[mine]]] = mine
        layer = replace(host.layer, data=host.layer.data.with_rows(host.layer.data.rows.with_row_index(FEATURE_ROW)))
        for part in radius_groups(replace(host, layer=layer), rings[labelled], context):
            rows = part.layer.data.rows
            if rows.height and (features := host.options.features(part.layer, part.ring, part.context)):
                found.append((features, label_of_row[rows[FEATURE_ROW].to_numpy()]))
    return FeatureBoxes.of(found) if found else None


def preferred_depth(circle: Circle, ring: LabelRing, context: DrawContext, edge: float, outside: bool) -> float:
    """Returns the px that the labels want, in a ring that starts at the radius `edge`."""
    if not len(ring.labels):
        return 0.0
    return _placed(circle, ring, ring.labels, _free_area(circle, ring, context, edge, outside), outside).depth() + 0.01


def _free_area(circle: Circle, ring: LabelRing, context: DrawContext, edge: float, outside: bool) -> LabelArea:
    depth = usual_depth(context, edge, outside, len(ring.members))
    return label_area(context, edge, 1 if outside else -1, depth, _is_named(circle, ring))


def _is_named(circle: Circle, ring: LabelRing) -> bool:
    return any(circle.tracks[at].options.name for at in ring.members)


def _placed(circle: Circle, ring: LabelRing, labels: LabelSet, room: LabelArea, grows: bool) -> Placement:
    tiers = sum(track.tiers for track in ring.tracks)
    if circle.theme.conventions.plain_labels:
        return place_in_fan(labels, room, tiers)
    return place_labels(labels, room, tiers, ring.level, circle.page_room, grows)


def place_outside(circle: Circle, ring: LabelRing, context: DrawContext, edge: float) -> LabelRing:
    """Places the labels of a ring that starts at the radius `edge`, and is as high as they need."""
    room = _free_area(circle, ring, context, edge, True)
    return replace(ring, placements=(_placed(circle, ring, ring.labels, room, True),))


def place_in(circle: Circle, ring: LabelRing, band: Ring, context: DrawContext) -> LabelRing:
    """Places the labels between the radii of `band`."""
    factors = context.axis.radii[ring.labels.sector]
    placements = []
    for factor in np.unique(factors).tolist():
        labels = ring.labels.take(factors == factor)
        own, side = band.on(int(labels.sector[0])), -1 if band.inward else 1
        own_context = replace(context, radius=context.radius * factor)
        room = label_area(own_context, float(own.at(0.0)), side, own.height, _is_named(circle, ring))
        placements.append(_placed(circle, ring, labels, room, False))
    return replace(ring, placements=tuple(placements))


def with_reaches(ring: LabelRing, band: Ring) -> LabelRing:
    """Starts the leaders that have no feature of their own at what the ring points at."""
    placements = []
    for placement in ring.placements:
        labels = placement.labels
        sectors, index = np.unique(labels.sector, return_inverse=True)
        reach = np.array([band.on(sector).reach or placement.room.edge for sector in sectors.tolist()])[index]
        start = np.where(np.isnan(labels.start), reach, labels.start)
        placements.append(replace(placement, labels=replace(labels, start=start)))
    return replace(ring, placements=tuple(placements))
