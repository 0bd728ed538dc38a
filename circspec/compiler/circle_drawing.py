"""One planned circle to groups of batches, and what it leaves for the legend."""

import numpy as np
from msgspec import Struct

from circspec.common.ranges import tick_text
from circspec.compiler.circle_layout import Plan, links_of, moved_radius, track_of
from circspec.compiler.radius_groups import Level, levels
from circspec.diagnostics import Log
from circspec.guides.cells import draw_cells
from circspec.guides.ideogram import draw_ideogram
from circspec.guides.ring_labels import Drawn, draw_ring_labels
from circspec.ir import Batch, Group
from circspec.lower.layer import Layer
from circspec.style.legend_keys import Entry, Key, Rings, Swatches
from circspec.tracks.base.value_track import ValueTrack

_LINK_GAP = 0.008  # of the radius, between the ideogram and links that start at it


class Drawing(Struct, frozen=True):
    groups: list[Group]
    keys: list[Key]


def draw_circle(plan: Plan, prefix: str, log: Log) -> Drawing:
    """`prefix` goes before the ids of the ideogram's own groups."""
    circle, frame = plan.circle, plan.frame
    tracks = list(zip(circle.tracks, plan.rings, strict=True))
    parts = [levels(layer, ring, frame) for layer, ring in tracks]
    marks: dict[int, list[Batch]] = {}

    def draw_tracks(with_stems: bool) -> None:
        for at, (layer, ring) in enumerate(tracks):
            if (ring.reach is not None and track_of(layer).annotates) == with_stems:
                filled = (part for part in parts[at] if track_of(layer).draws(part.layer))
                marks[at] = [
                    batch for part in filled for batch in track_of(layer).draw(part.layer, part.ring, part.frame)
                ]

    # Text finds room in the order in which it is drawn here. Stems come last, as they break off round other text.
    draw_tracks(with_stems=False)
    pointing = [layer.anchors(frame.axis).middle for at, (layer, _) in enumerate(tracks) if at not in marks]
    names, unnamed = plan.names.draw(plan.names_radius, np.concatenate([[], *pointing]), frame)
    group_names = plan.groups.draw(plan.groups_radius, frame)
    ticks = plan.ruler.draw(frame)
    draw_tracks(with_stems=True)
    labels = [
        draw_ring_labels(
            own, plan.labels, bool(layer.options.name) and getattr(layer.options, "axis", None) is None, frame
        )
        for layer, own in zip(circle.tracks, plan.labels, strict=True)
    ]
    if unnamed and frame.placer.page is None:
        hint = "'min_length' or 'top' leaves out short sequences, and 'merge_rest' gathers them in one sector"
        if circle.selection.assembly.origin == "leaves":
            hint = "raise the figure's 'size', or set 'labels: false' in 'ideograms'"
        message = f"{unnamed:,} of {plan.names.wanted:,} sectors have no room for their names"
        log.note("names_thinned", message, (circle.node / "ideograms").place, hint)

    layers = [(layer, _track_group(layer, parts[at], marks[at], labels[at])) for at, layer in enumerate(circle.tracks)]
    layers += [(layer, _links_group(plan, layer)) for layer in circle.links]
    colorful = any(layer.uses_sector_colors for layer, _ in layers)
    ideogram = (
        *draw_ideogram(circle.options, circle.node / "ideograms", plan.thickness, colorful, frame),
        *plan.ruler.grids(frame),
    )
    ordered = [(0.0, Group(f"{prefix}ideograms", ideogram))]
    ordered += [(z if isinstance(z := layer.options.z, int | float) else 0.0, group) for layer, group in layers]
    groups = [group for _, group in sorted(ordered, key=lambda pair: pair[0])]
    groups += [Group(f"{prefix}ticks", tuple(ticks)), Group(f"{prefix}names", (names, *group_names))]
    return Drawing(groups, _keys(plan, labels))


def _track_group(layer: Layer, own_levels: list[Level], marks: list[Batch], labels: Drawn) -> Group:
    cells = [draw_cells(level.layer, level.ring, level.frame) for level in own_levels]
    under, over = ([batch for pair in cells for batch in pair[side]] for side in (0, 1))
    own = f"track-{layer.id}"
    parts = {"cells": under, "marks": marks, "borders": over, "labels": labels.batches}
    children = tuple(Group(f"{own}.{part}", tuple(batches)) for part, batches in parts.items())
    return Group(own, children, layer.options.name or layer.id)


def links_radius(plan: Plan) -> float:
    return max(min(plan.inner, plan.frame.radius * (1 - _LINK_GAP) - plan.thickness), 0)


def _links_group(plan: Plan, layer: Layer) -> Group:
    factors, index = np.unique(plan.frame.axis.radii, return_inverse=True)
    free = np.array([moved_radius(links_radius(plan), factor, plan.frame) for factor in factors.tolist()])
    batches = links_of(layer).draw(layer, free[index], plan.frame)
    return Group(f"links-{layer.id}", tuple(batches), layer.options.name or layer.id)


def _keys(plan: Plan, labels: list[Drawn]) -> list[Key]:
    circle = plan.circle
    own_ring = [at for at, layer in enumerate(circle.tracks) if track_of(layer).overlay is False]
    # A reader does not count a fringe of labels as a ring.
    counted = (at for at in own_ring if circle.tracks[at].options.name or not track_of(circle.tracks[at]).annotates)
    by_radius = sorted(counted, key=lambda at: -plan.rings[at].middle)
    rings = []
    for rank, at in enumerate(by_radius):
        layer, ring = circle.tracks[at], plan.rings[at]
        detail = ""
        if isinstance(layer.options, ValueTrack) and not ring.cell_ranges and not labels[at].batches:
            detail = f"{tick_text(ring.range.low)} to {tick_text(ring.range.high)}"
        elif labels[at].rows_unnamed:
            detail = ", ".join(layer.data.series[:: 1 if ring.inward else -1][:12]) + " …" * (
                len(layer.data.series) > 12
            )
        if layer.options.legend and not labels[at].named and (layer.options.name or labels[at].rows_unnamed):
            rings.append((rank, Entry(layer.options.name or "", layer.color, detail=detail)))
    keys: list[Key] = [Rings(len(by_radius), tuple(rings))] if rings else []
    ringless = [layer for at, layer in enumerate(circle.tracks) if at not in own_ring] + circle.links
    for layer in (layer for layer in circle.tracks + circle.links if layer.options.legend):
        keys += layer.keys
        if (
            layer.options.name
            and any(layer is other for other in ringless)
            and all(key.title != layer.options.name for key in layer.keys)
        ):
            keys.append(Swatches(None, (Entry(layer.options.name, layer.color, mark=layer.options.mark()),)))
    return keys
