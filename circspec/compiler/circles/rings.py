"""Makes each track's ring from the radii that the stack gave it."""

import numpy as np

from circspec.common.records import replace
from circspec.compiler.circles.circle import CircleTrack
from circspec.layout.ring import Ring
from circspec.layout.ring_stack import RingRequest
from circspec.lower.context import DrawContext
from circspec.spec.option_types import has_unit, pixels, radial_pixels
from circspec.spec.style import radius_pixels
from circspec.tracks.base.track import Track

Edges = tuple[float, float]  # a ring's inner and outer radius


def ring_margins(track: Track, radius: float) -> tuple[float, float]:
    inner, outer = track.margin if isinstance(track.margin, list) else (track.margin, track.margin)
    return radial_pixels(inner, radius), radial_pixels(outer, radius)


def moved_radius(radius: float, factor: float, context: DrawContext) -> float:
    """Moves a radius to a sector that has its own radius.

    Inside the ideogram it is scaled. Outside, it keeps its distance from the ideogram.
    """
    inner, lift = context.radius - context.thickness, (factor - 1) * context.radius
    return max(radius + lift * min(radius / max(inner, 1e-9), 1), 0)


def rings_on_all_radii(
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
        padding = _padding(track, r1 - r0)
        margins = ring_margins(track.options, radius)
        rings.append(Ring(r0 + padding, r1 - padding, inward, track.scale, margins, reach, padding=padding))
    return rings


def _padding(track: CircleTrack, height: float) -> float:
    """Returns the px on each side of the marks. On a value axis, a fraction widens the range instead."""
    padding = track.options.padding
    if has_unit(padding):
        return min(pixels(padding), 0.45 * height)
    return 0 if track.has_value_axis else height * pixels(padding) / (1 + 2 * pixels(padding))
