"""Where everything on one circle goes, for a given radius."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.genome.selection import Selection
from circspec.guides.ring_labels import RingLabels, gaps_wanted
from circspec.guides.sector_names import GroupNames, SectorNames, make_group_names, make_names
from circspec.guides.ticks import Rulers, make_rulers
from circspec.ir import Box
from circspec.layout.axis import make_axis
from circspec.layout.collisions import Placer
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import Claim, stack_inward, stack_outward
from circspec.layout.value_ranges import Ranges, hosts
from circspec.lower.context import Frame, Look
from circspec.lower.layer import Layer
from circspec.spec.ideograms import Arrangement
from circspec.spec.nodes import Node
from circspec.spec.option_types import radial_pixels
from circspec.spec.style import radius_pixels
from circspec.tracks.base.track import Track
from circspec.tracks.links import Links

_NAME_GAP = 4.0  # px
_THICKNESS = {"leaves": 0.0, "flows": 0.045}
_USUAL_THICKNESS = 0.036


class Circle(Struct, frozen=True):
    """One circle's layers, styled and ready to place."""

    options: Arrangement
    node: Node  # of the mapping that holds `ideograms`, `tracks` and `links`
    selection: Selection
    look: Look
    tracks: list[Layer]
    links: list[Layer]
    ranges: list[Ranges]
    hole: float  # the share of the radius that tracks should leave free
    names_in_gap: bool
    name_in_center: bool


class Plan(Struct, frozen=True):
    circle: Circle
    frame: Frame
    thickness: float
    rings: list[Ring]
    labels: list[RingLabels]
    ruler: Rulers
    names: SectorNames
    names_radius: float
    groups: GroupNames
    groups_radius: float
    inner: float  # the radius that is left free
    outer: float  # the radius that holds everything

    def half_side(self) -> float:
        """Half the side of the square that holds everything."""
        if len(self.groups.words) or (self.frame.axis.radii != 1).any():
            return self.outer
        names = self.names_radius + self.names.depth() if len(self.names.words) else 0.0
        box = Box.square(max(self.frame.radius + self.ruler.depth(), names))
        for layer, ring in zip(self.circle.tracks, self.rings, strict=True):
            if ring.r1 > self.frame.radius:
                box = box.union(
                    track_of(layer).bounds(layer, ring, self.frame) if layer.data.rows.height else Box.square(ring.r1)
                )
        return max(box.width, box.height) / 2


def track_of(layer: Layer) -> Track:
    assert isinstance(layer.options, Track)
    return layer.options


def links_of(layer: Layer) -> Links:
    assert isinstance(layer.options, Links)
    return layer.options


def plan_circle(circle: Circle, radius: float, gaps: tuple[float, float] = (0, 0)) -> tuple[Plan, tuple[float, float]]:
    """A plan with these gaps for ring labels, and the gaps that its rings turn out to want."""
    options, node = circle.options, circle.node / "ideograms"
    frame = Frame(make_axis(circle.selection, options, node, *gaps), radius, circle.look, Placer())
    usual = _THICKNESS.get(circle.selection.assembly.origin, _USUAL_THICKNESS)
    thickness = min(radial_pixels(usual if options.thickness is None else options.thickness, radius), radius)
    frame = replace(frame, thickness=thickness)
    ruler = make_rulers(options, node / "ticks", frame)
    own = [at for at, layer in enumerate(circle.tracks) if track_of(layer).overlay is False]
    outside = [at for at in own if _is_outside(track_of(circle.tracks[at]), radius)]
    radii, inner = _inside(circle, [at for at in own if at not in outside], radius - thickness, frame)

    # Sector names go outside the last ring of data, and labels that point at it go outside them.
    edge, marks_edge, reaches = radius + ruler.depth(), radius, {}
    labelling = len(outside)
    while (
        labelling
        and (track := track_of(circle.tracks[outside[labelling - 1]])).annotates
        and (track.r0, track.r1) == (None, None)
    ):
        labelling -= 1
    for at in outside[:labelling]:
        radii[at], edge = stack_outward(_claim(circle.tracks[at], edge, True, frame), edge)
        reaches[at], marks_edge = marks_edge, max(marks_edge, radii[at][1])
    names_radius = edge + _NAME_GAP * circle.look.unit
    names = make_names(False if circle.name_in_center else options.labels, node / "labels", names_radius, frame)
    if names.options.radius is not None:
        names_radius = radius_pixels(names.options.radius, radius)
    edge = max(edge, names_radius + names.depth()) if len(names.words) else edge
    for at in outside[labelling:]:
        radii[at], edge = stack_outward(_claim(circle.tracks[at], edge, True, frame), edge)
        reaches[at] = marks_edge

    rings = _with_moved(circle, radii, outside, reaches, frame)
    labels = [
        RingLabels(
            ring.on(0),
            track.name if circle.names_in_gap and track.overlay is False else None,
            track.scales(layer, ring.on(0), frame),
        )
        for layer, ring in zip(circle.tracks, rings, strict=True)
        for track in [track_of(layer)]
    ]
    groups = make_group_names(options.group_labels, frame)
    lifts = (frame.axis.radii - 1) * radius
    edge += max(float(lifts.max()), 0)
    outer = max([edge + groups.depth(), *(ring.outermost for ring in rings)])
    plan = Plan(circle, frame, thickness, rings, labels, ruler, names, names_radius, groups, edge, inner, outer)
    return plan, gaps_wanted(labels, frame)


def _is_outside(track: Track, radius: float) -> bool:
    if track.r0 is not None:
        return radius_pixels(track.r0, radius) >= radius
    return track.side == "outside" if track.r1 is None else radius_pixels(track.r1, radius) > radius


def _margins(track: Track, radius: float) -> tuple[float, float]:
    inner, outer = track.margin if isinstance(track.margin, list) else (track.margin, track.margin)
    return radial_pixels(inner, radius), radial_pixels(outer, radius)


def _claim(layer: Layer, edge: float, outside: bool, frame: Frame) -> Claim:
    track = track_of(layer)
    height, r0, r1 = (
        None if each is None else radius_pixels(each, frame.radius) for each in (track.height, track.r0, track.r1)
    )
    if r0 is not None and r1 is not None and r0 >= r1:
        raise (layer.node / "r0").error(
            "bad_value", "'r0' must be below 'r1'", "r0 is the inner edge, and r1 the outer"
        )
    free = height is None and None in (r0, r1)
    wish = track.wish(layer, frame, r0 or r1 or edge, outside) if free else 0.0
    return Claim(
        layer.id,
        wish,
        _margins(track, frame.radius),
        height,
        r0,
        r1,
        track.stretchy,
        track.backdrop,
        track.annotates,
        track.fills,
    )


def _inside(
    circle: Circle, members: list[int], edge: float, frame: Frame
) -> tuple[dict[int, tuple[float, float]], float]:
    floor = circle.hole * frame.radius
    starts = [edge] * len(members)
    # What labels need depends on where their ring starts, which the first round finds.
    for _ in range(1 + any(track_of(circle.tracks[at]).annotates for at in members[1:])):
        claims = [_claim(circle.tracks[at], start, False, frame) for at, start in zip(members, starts, strict=True)]
        with (circle.node / "tracks").blamed("no_room"):
            radii, inner = stack_inward(claims, edge, floor, not circle.links, frame.radius)
        starts = [r1 for _, r1 in radii]
    return dict(zip(members, radii, strict=True)), inner


def moved_radius(radius: float, factor: float, frame: Frame) -> float:
    """Where a radius lies on a sector that has its own: inside it scales, and outside it keeps its distance."""
    inner, lift = frame.radius - frame.thickness, (factor - 1) * frame.radius
    return max(radius + lift * min(radius / max(inner, 1e-9), 1), 0)


def _with_moved(
    circle: Circle, radii: dict[int, tuple[float, float]], outside: list[int], reaches: dict[int, float], frame: Frame
) -> list[Ring]:
    """The rings, each with what it becomes on the sectors that have a radius of their own."""
    rings = _rings(circle, radii, outside, reaches, frame.radius)
    for factor in set(frame.axis.radii.tolist()) - {1}:
        own_radii = {at: _moved_edges(track_of(circle.tracks[at]), radii[at], factor, frame) for at in radii}
        own_reaches = {at: moved_radius(reach, factor, frame) for at, reach in reaches.items()}
        own = _rings(circle, own_radii, outside, own_reaches, frame.radius)
        sectors = np.flatnonzero(frame.axis.radii == factor).tolist()
        rings = [
            replace(ring, moved={**ring.moved, **dict.fromkeys(sectors, moved)})
            for ring, moved in zip(rings, own, strict=True)
        ]
    return rings


def _moved_edges(track: Track, edges: tuple[float, float], factor: float, frame: Frame) -> tuple[float, float]:
    r0, r1 = (None if each is None else radius_pixels(each, frame.radius * factor) for each in (track.r0, track.r1))
    exact = Claim("", edges[1] - edges[0], (0, 0), None, r0, r1).exact
    low, high = sorted(exact or (moved_radius(edge, factor, frame) for edge in edges))
    return low, high


def _rings(
    circle: Circle, radii: dict[int, tuple[float, float]], outside: list[int], reaches: dict[int, float], radius: float
) -> list[Ring]:
    rings: list[Ring] = []
    for at, (layer, ranges) in enumerate(zip(circle.tracks, circle.ranges, strict=True)):
        track, under = track_of(layer), [rings[host] for host in hosts(circle.tracks, at)]
        r0, r1 = (min(ring.r0 for ring in under), max(ring.r1 for ring in under)) if under else radii[at]
        inward = track.grows_inward(at in outside)
        if under and track.shaded and getattr(track, "orientation", None) is None:
            inward = under[0].inward and track_of(circle.tracks[hosts(circle.tracks, at)[0]]).shaded
        ring = Ring(
            r0, r1, inward, ranges.whole, ranges.cells, not getattr(track, "overflow", False), _margins(track, radius)
        )
        rings.append(replace(ring, reach=reaches.get(at)) if (track.r0, track.r1) == (None, None) else ring)
    return rings
