"""Lays out one circle at a given radius."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.circle import Circle, CircleTrack
from circspec.compiler.ring_titles import ring_labels
from circspec.guides.ideogram import ideogram_thickness
from circspec.guides.ring_names import Naming, RingLabels, gaps_wanted, name_rings
from circspec.guides.sector_names import GroupNames, SectorNames, make_group_names, make_names
from circspec.guides.ticks import TickSets, make_tick_sets
from circspec.ir import Box
from circspec.layout.axis import make_axis
from circspec.layout.collisions import TextPlacer
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingRequest, stack_inward, stack_outward
from circspec.lower.context import DrawContext
from circspec.spec.option_types import radial_pixels
from circspec.spec.style import radius_pixels
from circspec.tracks.base.track import Track

_NAME_GAP = 4.0  # px
_ROOMY_RINGS = 10  # more than this have narrower margins
_LINK_GAP = 0.008  # of the radius, between the ideogram and links that start at it

Edges = tuple[float, float]  # a ring's inner and outer radius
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

    @property
    def tracks(self) -> list[tuple[CircleTrack, Ring]]:
        return list(zip(self.circle.tracks, self.rings, strict=True))

    @property
    def links_radius(self) -> float:
        """The default radius of the ends of links."""
        return max(min(self.inner, self.context.radius * (1 - _LINK_GAP) - self.context.thickness), 0)

    def wanted_gaps(self) -> Gaps:
        return gaps_wanted(self.ring_labels, self.context.theme, self.circle.ring_names == "letters")

    def naming(self) -> Naming:
        context = self.context
        return name_rings(self.ring_labels, context.axis.opening, context.theme, self.circle.ring_names == "letters")

    def half_side(self) -> float:
        """Returns half the side of the square that holds everything."""
        context = self.context
        if len(self.group_names.words) or (context.axis.radii != 1).any():
            return self.outer
        names = self.names_radius + self.names.depth() if len(self.names.words) else 0.0
        box = Box.square(max(context.radius + self.ticks.depth(), names))
        for track, ring in self.tracks:
            if ring.r1 > context.radius:
                has_rows = track.layer.data.rows.height > 0
                box = box.union(track.options.bounds(track.layer, ring, context) if has_rows else Box.square(ring.r1))
        return max(box.width, box.height) / 2


def lay_out_circle(circle: Circle, radius: float, gaps: Gaps = (0, 0)) -> CircleLayout:
    options, node, tracks = circle.spec.ideograms, circle.spec.node / "ideograms", circle.tracks
    thickness = ideogram_thickness(options, circle.selection.assembly.origin, radius)
    axis = make_axis(circle.selection, options, node, *gaps)
    context = DrawContext(axis, radius, circle.theme, TextPlacer(), thickness)
    ticks = make_tick_sets(options, node / "ticks", context)
    own = [at for at, track in enumerate(tracks) if track.has_own_ring]
    outside = [at for at in own if _is_outside(tracks[at].options, radius)]
    edges, inner = _stack_inside(circle, [at for at in own if at not in outside], radius - thickness, context)

    # Sector names go outside the last ring of data, and labels that point at it go outside them.
    under_names, over_names = _split_at_names(tracks, outside)
    edge, marks_edge, reaches = radius + ticks.depth(), radius, {}
    for at in under_names:
        edges[at], edge = stack_outward(_ring_request(tracks[at], edge, True, context), edge)
        reaches[at], marks_edge = marks_edge, max(marks_edge, edges[at][1])
    names_radius = edge + _NAME_GAP * circle.theme.unit
    names = make_names(False if circle.name_in_center else options.labels, node / "labels", names_radius, context)
    if names.options.radius is not None:
        names_radius = radius_pixels(names.options.radius, radius)
    if len(names.words):
        edge = max(edge, names_radius + names.depth())
    for at in over_names:
        edges[at], edge = stack_outward(_ring_request(tracks[at], edge, True, context), edge)
        reaches[at] = marks_edge

    rings = _rings_on_all_radii(tracks, edges, outside, reaches, context)
    labels = ring_labels(circle, rings, min(inner, radius - thickness), context)
    groups = make_group_names(options.group_labels, context)
    edge += max(float(((axis.radii - 1) * radius).max()), 0)
    outer = max([edge + groups.depth(), *(ring.outermost for ring in rings)])
    return CircleLayout(circle, context, rings, labels, ticks, names, names_radius, groups, edge, inner, outer)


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


def _margins(track: Track, radius: float) -> tuple[float, float]:
    inner, outer = track.margin if isinstance(track.margin, list) else (track.margin, track.margin)
    return radial_pixels(inner, radius), radial_pixels(outer, radius)


def _ring_request(track: CircleTrack, edge: float, outside: bool, context: DrawContext) -> RingRequest:
    options, layer = track.options, track.layer
    height, r0, r1 = (
        None if each is None else radius_pixels(each, context.radius)
        for each in (options.height, options.r0, options.r1)
    )
    if r0 is not None and r1 is not None and r0 >= r1:
        hint = "r0 is the inner edge, and r1 the outer"
        raise (layer.node / "r0").error("bad_value", "'r0' must be below 'r1'", hint)
    is_free = height is None and None in (r0, r1)
    preferred = options.preferred_height(layer, context, r0 or r1 or edge, outside) if is_free else 0.0
    return RingRequest(layer.id, preferred, _margins(options, context.radius), height, r0, r1, track.traits.role)


def _stack_inside(
    circle: Circle, members: list[int], edge: float, context: DrawContext
) -> tuple[dict[int, Edges], float]:
    """Returns the edges of these tracks, and the radius that they leave free."""
    tracks = [circle.tracks[at] for at in members]
    starts = [edge] * len(tracks)
    # The preferred height of labels depends on where their ring starts, which the first iteration finds.
    for _ in range(2 if any(track.is_labels for track in tracks[1:]) else 1):
        requests = [_ring_request(track, start, False, context) for track, start in zip(tracks, starts, strict=True)]
        requests = _packed_closely(requests, tracks, context)
        with (circle.spec.node / "tracks").blamed("no_room"):
            edges, inner = stack_inward(
                requests, edge, circle.hole * context.radius, not circle.links, context.radius, circle.legend_room
            )
        starts = [r1 for _, r1 in edges]
    return dict(zip(members, edges, strict=True)), inner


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


def moved_radius(radius: float, factor: float, context: DrawContext) -> float:
    """Moves a radius to a sector that has its own radius.

    Inside the ideogram it is scaled. Outside, it keeps its distance from the ideogram.
    """
    inner, lift = context.radius - context.thickness, (factor - 1) * context.radius
    return max(radius + lift * min(radius / max(inner, 1e-9), 1), 0)


def _rings_on_all_radii(
    tracks: list[CircleTrack],
    edges: dict[int, Edges],
    outside: list[int],
    reaches: dict[int, float],
    context: DrawContext,
) -> list[Ring]:
    """Returns the rings, each with its moved copies for the sectors that have their own radius."""
    rings = _rings(tracks, edges, outside, reaches, context.radius)
    for factor in set(context.axis.radii.tolist()) - {1}:
        own_edges = {at: _moved_edges(tracks[at].options, edges[at], factor, context) for at in edges}
        own_reaches = {at: moved_radius(reach, factor, context) for at, reach in reaches.items()}
        own = _rings(tracks, own_edges, outside, own_reaches, context.radius)
        sectors = np.flatnonzero(context.axis.radii == factor).tolist()
        rings = [
            replace(ring, moved={**ring.moved, **dict.fromkeys(sectors, moved)})
            for ring, moved in zip(rings, own, strict=True)
        ]
    return rings


def _moved_edges(track: Track, edges: Edges, factor: float, context: DrawContext) -> Edges:
    r0, r1 = (None if each is None else radius_pixels(each, context.radius * factor) for each in (track.r0, track.r1))
    exact = RingRequest("", edges[1] - edges[0], (0, 0), None, r0, r1).exact
    low, high = sorted(exact or (moved_radius(edge, factor, context) for edge in edges))
    return low, high


def _rings(
    tracks: list[CircleTrack], edges: dict[int, Edges], outside: list[int], reaches: dict[int, float], radius: float
) -> list[Ring]:
    rings: list[Ring] = []
    for at, track in enumerate(tracks):
        under = [rings[host] for host in track.hosts]
        r0, r1 = (min(ring.r0 for ring in under), max(ring.r1 for ring in under)) if under else edges[at]
        if track.traits.orientation:
            inward = track.traits.orientation == "in"
        elif under and track.has_value_axis:
            inward = under[0].inward and tracks[track.hosts[0]].has_value_axis
        else:
            inward = track.is_labels and at not in outside
        reach = None if track.is_placed_exactly else reaches.get(at)
        rings.append(Ring(r0, r1, inward, track.scale, _margins(track.options, radius), reach))
    return rings
