"""Lays out one circle at a given radius."""

from collections.abc import Callable
from functools import cache, partial

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle, CircleTrack
from circspec.compiler.circles.label_rings import (
    LabelRing,
    Within,
    gather,
    place_in,
    place_outside,
    preferred_depth,
    sharing_rings,
    with_reaches,
)
from circspec.compiler.circles.ring_titles import ring_labels
from circspec.compiler.circles.rings import Edges, ring_margins, rings_on_all_radii
from circspec.guides.group_names import GroupNames, make_group_names
from circspec.guides.ideogram import ideogram_thickness
from circspec.guides.ring_names import Naming, RingLabels, gaps_wanted, name_rings
from circspec.guides.sector_names import SectorNames, make_names
from circspec.guides.ticks import TickSets, make_tick_sets
from circspec.ir import Box
from circspec.layout.axis import make_axis
from circspec.layout.collisions import TextPlacer
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingRequest, stack_inward, stack_outward
from circspec.lower.context import DrawContext
from circspec.spec.option_types import has_unit, pixels
from circspec.spec.style import radius_pixels
from circspec.tracks.base.track import Track

_NAME_GAP = 4.0  # px
_ROOMY_RINGS = 10  # more than this have narrower margins
_LEAST_BESIDE_LEVEL = 0.56  # of the room: level labels shrink a circle no further, unless the page's width is fixed
_LINK_GAP = 0.008  # of the radius, between the ideogram and links that start at it

Gaps = tuple[float, float]  # the degrees kept for ring labels before the first sector, and before the others


class CircleLayout(Struct, frozen=True):
    """A circle with its final angles and radii."""

    circle: Circle
    context: DrawContext
    rings: list[Ring]  # one for each track
    ring_labels: list[RingLabels]
    ticks: TickSets
    names: SectorNames
    names_radius: float
    group_names: GroupNames
    groups_radius: float
    inner: float  # the radius that is left free
    outer: float  # the radius that holds everything
    label_rings: list[LabelRing]  # those of the tracks whose labels have leaders

    @property
    def tracks(self) -> list[tuple[CircleTrack, Ring]]:
        return list(zip(self.circle.tracks, self.rings, strict=True))

    @property
    def links_radius(self) -> float:
        """The default radius of the ends of links."""
        if self.circle.under_links is not None:
            return self.rings[self.circle.under_links].r1
        return max(min(self.inner, self.context.radius * (1 - _LINK_GAP) - self.context.thickness), 0)

    def wanted_gaps(self) -> Gaps:
        return gaps_wanted(self.ring_labels, self.context.theme, self.circle.ring_names == "letters")

    def naming(self) -> Naming:
        context = self.context
        return name_rings(self.ring_labels, context.axis.opening, context.theme, self.circle.ring_names == "letters")

    @property
    def has_columns(self) -> bool:
        """Whether level labels are stacked outside the circle."""
        return any(each.columns and each.room.side > 0 for ring in self.label_rings for each in ring.placements)

    def box(self, level: bool = True) -> Box:
        """Returns the box that holds everything, with or without the columns of `level` labels."""
        context = self.context
        placements = [each for ring in self.label_rings for each in ring.placements]
        lift = max(float(context.axis.radii.max()) - 1, 0) * context.radius
        if not self.has_columns and (len(self.group_names.words) or (context.axis.radii != 1).any()):
            return Box.square(self.outer)
        names = self.names_radius + self.names.depth() if len(self.names.words) else 0.0
        groups = self.groups_radius + self.group_names.depth() if len(self.group_names.words) else 0.0
        box = Box.square(max(context.radius + self.ticks.depth() + lift, names + lift, groups))
        for track, ring in self.tracks:
            if ring.r1 > context.radius and not track.traits.has_leaders:
                is_known = track.layer.data.rows.height > 0 and not ring.moved
                own = track.options.bounds(track.layer, ring, context) if is_known else Box.square(ring.outermost)
                box = box.union(own)
        for placement in placements:
            for in_columns in (False, True)[: 1 + level]:
                box = box.union(Box.around(*placement.corners(in_columns).T))
        return box

    def half_side(self) -> float:
        """Returns half the side of the square that the circle is fitted to.

        Columns of level labels make the page taller instead, and wider too if they would leave only a small circle.
        """
        box, page = self.box(level=False), self.circle.page_room
        half = max(box.width, box.height) / 2
        if not self.has_columns:
            return half
        most = np.inf if page and page.has_fixed_width else self.context.radius / _LEAST_BESIDE_LEVEL
        return max(half, min(self.box().width / 2, most))


def lay_out_circle(circle: Circle, radius: float, gaps: Gaps = (0, 0)) -> CircleLayout:
    options, node, tracks = circle.spec.ideograms, circle.spec.node / "ideograms", circle.tracks
    thickness = ideogram_thickness(options, circle.selection.assembly.origin, radius)
    axis = make_axis(circle.selection, options, node, *gaps, radius)
    context = DrawContext(axis, radius, circle.theme, TextPlacer(), thickness)
    ticks = make_tick_sets(options, node / "ticks", context)
    own = [at for at, track in enumerate(tracks) if track.has_own_ring]
    outside = [at for at in own if _is_outside(tracks[at].options, radius)]
    inside = [at for at in own if at not in outside]
    stack = _Stack(circle, context, outside)
    inner = stack.inward(inside, radius - thickness, ticks)

    # Sector names go outside the last ring of data, and labels that point at it go outside them.
    under_names, over_names = _split_at_names(tracks, outside)
    edge, marks_edge = radius + ticks.depth(), radius
    for members in sharing_rings(circle, under_names):
        edge = stack.outward(members, stack.gathered(members), edge, marks_edge)
        marks_edge = max(marks_edge, stack.edges[members[0]][1])
    names_radius = edge + _NAME_GAP * circle.theme.unit
    names = make_names(False if circle.name_in_center else options.labels, node / "labels", names_radius, context)
    if names.options.radius is not None:
        names_radius = radius_pixels(names.options.radius, radius)
    if len(names.words):
        edge = max(edge, names_radius + names.depth())
    groups, groups_radius = make_group_names(options.group_labels, circle.is_colorful, context), None
    for members in sharing_rings(circle, over_names):
        within = Within(
            stack.rings(),
            marks_edge,
            cache(lambda: _text_boxes(ticks.draw, context)),
            lambda leaders: _text_boxes(partial(names.draw, names_radius, leaders), context),
        )
        ring = stack.gathered(members, within)
        # The names of groups go around all else, except columns of labels.
        if ring and ring.has_level and groups_radius is None:
            groups_radius, edge = edge + stack.lift, edge + groups.depth()
        edge = stack.outward(members, ring, edge, marks_edge)

    rings = stack.rings()
    labels = ring_labels(circle, rings, min(inner, radius - thickness), context)
    edge += stack.lift
    outer = max([edge + groups.depth() * (groups_radius is None), *(ring.outermost for ring in rings)])
    return CircleLayout(
        circle,
        context,
        rings,
        labels,
        ticks,
        names,
        names_radius,
        groups,
        groups_radius or edge,
        inner,
        outer,
        stack.placed_labels(rings),
    )


class _Stack(Struct):
    """The rings of one circle while they are stacked."""

    circle: Circle
    context: DrawContext
    outside: list[int]
    edges: dict[int, Edges] = {}
    reaches: dict[int, float] = {}
    label_rings: list[LabelRing] = []

    @property
    def lift(self) -> float:
        """The px by which the outermost sector lies beyond the circle."""
        return max(float(((self.context.axis.radii - 1) * self.context.radius).max()), 0)

    def rings(self) -> list[Ring]:
        """Returns a ring for each track. Those that are not stacked yet have no height."""
        tracks, radius = self.circle.tracks, self.context.radius
        edges = dict.fromkeys(self.outside, (radius, radius)) | self.edges
        return rings_on_all_radii(tracks, edges, self.outside, self.reaches, self.context)

    def gathered(self, members: list[int], within: Within | None = None) -> LabelRing | None:
        if not self.circle.tracks[members[0]].traits.has_leaders:
            return None
        return gather(self.circle, members, self.context, within)

    def inward(self, inside: list[int], edge: float, ticks: TickSets) -> float:
        """Stacks these tracks from the ideogram's inner edge, and returns the radius that they leave free."""
        circle, context = self.circle, self.context
        shared = sharing_rings(circle, inside)
        tracks, labels = [circle.tracks[members[0]] for members in shared], [self.gathered(each) for each in shared]
        is_plain = circle.theme.conventions.plain_labels
        first = min(edge, _inside_ticks(ticks, context)) if labels and labels[0] and not is_plain else edge
        starts = [first] * len(tracks)
        # The preferred height of labels depends on where their ring starts, which the first iteration finds.
        for _ in range(2 if any(track.is_labels for track in tracks[1:]) else 1):
            requests = [self._request(*each, False) for each in zip(tracks, labels, starts, strict=True)]
            requests = _packed_closely(requests, tracks, context)
            with (circle.spec.node / "tracks").blamed("no_room"):
                edges, inner = stack_inward(
                    requests,
                    first,
                    circle.hole * context.radius,
                    not circle.links or circle.under_links is not None,
                    context.radius,
                    circle.legend_room,
                )
            starts = [r1 for _, r1 in edges]
        for members, ring, own in zip(shared, labels, edges, strict=True):
            self.edges |= dict.fromkeys(members, own)
            if ring:
                self.label_rings.append(ring)
            if ring and not is_plain:
                self.reaches |= dict.fromkeys(members, min([edge, *(r0 for r0, _ in edges if r0 >= own[1])]))
        return inner

    def outward(self, members: list[int], labels: LabelRing | None, edge: float, reach: float) -> float:
        """Stacks one ring, whose leaders start at `reach`, and returns the edge that the next one starts from."""
        track = self.circle.tracks[members[0]]
        is_free = track.options.height is None and not track.is_placed_exactly and track.traits.orientation != "in"
        if labels and is_free and (labels.has_level or (self.context.axis.radii == 1).all()):
            margins = ring_margins(track.options, self.context.radius)
            labels = place_outside(self.circle, labels, self.context, edge + margins[0] + self.lift)
            request = RingRequest(track.layer.id, labels.placements[0].depth(), margins, role="labels")
        else:
            request = self._request(track, labels, edge, True)
        own, edge = stack_outward(request, edge)
        self.edges |= dict.fromkeys(members, own)
        self.reaches |= dict.fromkeys(members, reach)
        self.label_rings += [labels] if labels else []
        return edge

    def placed_labels(self, rings: list[Ring]) -> list[LabelRing]:
        """Places the labels that waited for their ring's radii."""
        overlays = [self.gathered([at]) for at, track in enumerate(self.circle.tracks) if not track.has_own_ring]
        found = []
        for labels in [*self.label_rings, *filter(None, overlays)]:
            band = rings[labels.members[0]]
            placed = labels if labels.placements else place_in(self.circle, labels, band, self.context)
            found.append(with_reaches(placed, band))
        return found

    def _request(self, track: CircleTrack, labels: LabelRing | None, edge: float, outside: bool) -> RingRequest:
        options, layer, context = track.options, track.layer, self.context
        height, r0, r1 = (
            None if each is None else radius_pixels(each, context.radius)
            for each in (options.height, options.r0, options.r1)
        )
        if r0 is not None and r1 is not None and r0 >= r1:
            hint = "r0 is the inner edge, and r1 the outer"
            raise (layer.node / "r0").error("bad_value", "'r0' must be below 'r1'", hint)
        if height is not None or None not in (r0, r1):
            preferred = 0.0
        elif labels:
            preferred = preferred_depth(self.circle, labels, context, r0 or r1 or edge, outside)
        else:
            preferred = options.preferred_height(layer, context, r0 or r1 or edge, outside)
            preferred += 2 * pixels(options.padding) * has_unit(options.padding)
        margins = ring_margins(options, context.radius)
        return RingRequest(layer.id, preferred, margins, height, r0, r1, track.traits.role)


def _text_boxes(draw: Callable[[DrawContext], object], context: DrawContext) -> Floats:
    """Returns the corners of the texts that `draw` would place on an empty page."""
    placer = TextPlacer()
    draw(replace(context, placer=placer))
    return placer.boxes()


def _inside_ticks(ticks: TickSets, context: DrawContext) -> float:
    """Returns the radius that is free of the labels of ticks that point inward from the ideogram."""
    inward = [each for each in ticks.sets if each.options.orientation == "in"]
    radii = np.linalg.norm(_text_boxes(replace(ticks, sets=inward).draw, context), axis=2).min(axis=1)
    return float(radii[radii > 0.8 * context.radius].min(initial=np.inf))


def _is_outside(track: Track, radius: float) -> bool:
    if track.r0 is not None:
        return radius_pixels(track.r0, radius) >= radius
    return track.side == "outside" if track.r1 is None else radius_pixels(track.r1, radius) > radius


def _split_at_names(tracks: list[CircleTrack], outside: list[int]) -> tuple[list[int], list[int]]:
    """Splits the outside tracks into those inside the sector names and the rings of labels outside them."""
    count = len(outside)
    while count and (last := tracks[outside[count - 1]]).is_labels and not last.is_placed_exactly:
        count -= 1
    return outside[:count], outside[count:]


def _packed_closely(requests: list[RingRequest], tracks: list[CircleTrack], context: DrawContext) -> list[RingRequest]:
    """Narrows the default margins of many rings, which would otherwise take as much room as the rings."""
    if len(requests) <= _ROOMY_RINGS or not context.theme.conventions.fitted_legend:
        return requests
    share = max((_ROOMY_RINGS / len(requests)) ** 2, 0.15)
    return [
        each
        if track.layer.node.has("margin")
        else replace(each, margins=(each.margins[0] * share, each.margins[1] * share))
        for each, track in zip(requests, tracks, strict=True)
    ]
