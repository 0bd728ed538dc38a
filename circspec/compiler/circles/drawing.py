"""Draws one circle as groups of batches."""

from functools import partial

import numpy as np
from msgspec import Struct

from circspec.common.threads import are_large, threaded_map
from circspec.compiler.circles.circle import CircleLinks, CircleTrack
from circspec.compiler.circles.keys import legend_keys
from circspec.compiler.circles.label_drawing import draw_leaders, draw_texts
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.circles.radius_groups import RadiusGroup, radius_groups
from circspec.compiler.circles.rings import moved_radius
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Diagnostic, listing
from circspec.guides.cells import draw_cells
from circspec.guides.ideogram import draw_ideogram
from circspec.guides.ring_labels import DrawnRingLabels, draw_ring_labels, draw_ring_letters
from circspec.ir import Group
from circspec.lower.layer import Drawing, Layer
from circspec.style.legend.keys import LegendKey


class CircleDrawing(Struct, frozen=True):
    """A circle's shapes and legend keys, with the counts and diagnostics from drawing it."""

    groups: list[Group]
    keys: list[LegendKey]
    counts: list[tuple[Layer, RowCounts]]
    diagnostics: list[Diagnostic]


def draw_circle(layout: CircleLayout, sketch: bool = False) -> CircleDrawing:
    """A `sketch` leaves out the links, and all tracks but those of labels."""
    circle, context = layout.circle, layout.context
    parts = [radius_groups(own, ring, context) if own.is_labels or not sketch else [] for own, ring in layout.tracks]

    naming = layout.naming()
    letters = draw_ring_letters(naming, context)

    # Text that is drawn first gets its place first. Outer labels come after the ideogram's, and leaders last of all.
    outer = {at for at, (_, ring) in enumerate(layout.tracks) if ring.reach is not None and not ring.inward}
    with_text = [at for at, track in enumerate(circle.tracks) if track.traits.has_text and not track.traits.has_leaders]
    on_stems = [at for at in with_text if at in outer and circle.tracks[at].is_labels]
    outer_rings = [ring for ring in layout.label_rings if ring.members[0] in outer]
    marks, link_drawings = _draw_without_text(layout, parts, links := [] if sketch else circle.links)
    marks |= {at: _draw_marks(circle.tracks[at], parts[at]) for at in with_text if at not in on_stems}
    texts = [draw_texts(ring, context) for ring in layout.label_rings if ring.members[0] not in outer]
    stems = [circle.tracks[at].layer.anchors(context.axis).middle for at in on_stems]
    stems += [ring.labels.foot for ring in outer_rings]
    names, unnamed = layout.names.draw(layout.names_radius, np.concatenate([[], *stems]), context)
    group_names = layout.group_names.draw(layout.groups_radius, context)
    ticks = layout.ticks.draw(context)
    marks |= {at: _draw_marks(circle.tracks[at], parts[at]) for at in on_stems}
    texts += [draw_texts(ring, context) for ring in outer_rings]
    labels = draw_ring_labels(layout.ring_labels, naming, context)
    for own in texts:
        marks |= draw_leaders(own, circle, context)

    drawn = [
        (track.layer, _track_group(track, parts[at], marks[at], labels[at], layout), track.counts + marks[at].counts)
        for at, track in enumerate(circle.tracks)
    ]
    for each, drawing in zip(links, link_drawings, strict=True):
        layer = each.layer
        group = Group(f"links-{layer.id}", tuple(drawing.batches), layer.options.name or layer.id)
        drawn.append((layer, group, each.counts + drawing.counts))

    prefix, spec = circle.spec.id_prefix, circle.spec
    ideogram = draw_ideogram(spec.ideograms, spec.node / "ideograms", circle.is_colorful, context)
    ideogram += layout.ticks.grids(context)
    by_z = [(0.0, Group(f"{prefix}ideograms", tuple(ideogram)))]
    by_z += [(z if isinstance(z := layer.options.z, int | float) else 0.0, group) for layer, group, _ in drawn]
    groups = [group for _, group in sorted(by_z, key=lambda pair: pair[0])]
    groups += [Group(f"{prefix}ticks", tuple(ticks)), Group(f"{prefix}names", (names, *group_names))]
    groups += [Group(f"{prefix}ring-letters", tuple(letters))] if letters else []

    diagnostics = [diagnostic for *_, counts in drawn for diagnostic in counts.diagnostics]
    if unnamed and context.placer.page is None:
        diagnostics.append(_names_thinned(unnamed, layout))
    if unexplained := layout.group_names.unexplained:
        message, hint = f"there is no room for the names of the groups {listing(unexplained)}", "shorten them"
        diagnostics.append(Diagnostic("note", "names_thinned", message, (spec.node / "ideograms").place, hint))
    if layout.ticks.runs_unasked:
        message = "these sequences look like a draft assembly, so the ticks count on from one contig to the next"
        hint = "in 'ideograms', 'ticks: {running: false}' starts them again on each"
        diagnostics.append(Diagnostic("note", "running_axis", message, (spec.node / "ideograms").place, hint))
    return CircleDrawing(groups, legend_keys(layout, labels), [(layer, own) for layer, _, own in drawn], diagnostics)


def _draw_without_text(
    layout: CircleLayout, parts: list[list[RadiusGroup]], links: list[CircleLinks]
) -> tuple[dict[int, Drawing], list[Drawing]]:
    """Draws the tracks that have no text, by their index, and the links. None of these depends on another."""
    circle = layout.circle
    plain = [at for at, track in enumerate(circle.tracks) if not track.traits.has_text]
    jobs = [partial(_draw_marks, circle.tracks[at], parts[at]) for at in plain]
    jobs += [partial(_draw_links, each, layout) for each in links]
    drawings = threaded_map(lambda job: job(), jobs, are_large(layer.data.rows.height for layer in circle.layers))
    return dict(zip(plain, drawings, strict=False)), drawings[len(plain) :]


def _draw_marks(track: CircleTrack, parts: list[RadiusGroup]) -> Drawing:
    drawings = [
        track.options.draw(part.layer, part.ring, part.context)
        for part in parts
        if track.traits.draws_empty or not part.layer.data.rows.is_empty()
    ]
    batches = [batch for drawing in drawings for batch in drawing.batches]
    return Drawing(batches, sum((drawing.counts for drawing in drawings), RowCounts()))


def _track_group(
    track: CircleTrack, parts: list[RadiusGroup], marks: Drawing, labels: DrawnRingLabels, layout: CircleLayout
) -> Group:
    cells = [draw_cells(track.guides, part.layer, part.ring, part.context) for part in parts]
    under, over = ([batch for pair in cells for batch in pair[side]] for side in (0, 1))
    if track.options.background is None and track.guides.by_default(layout.context.theme):
        # A background that nobody asked for must not hide the grids of the ticks.
        within = ((part.ring, part.layer.selection.active_sectors) for part in parts)
        under += [batch for own in within for batch in layout.ticks.grids(layout.context, own)]
    group_id = f"track-{track.layer.id}"
    contents = {"cells": under, "marks": marks.batches, "borders": over, "labels": labels.batches}
    if parts and track.counts.clamped and not parts[0].context.theme.conventions.layers_apart:
        filled = (part for part in parts if not part.layer.data.rows.is_empty())
        contents["clamped"] = [
            batch for part in filled for batch in track.options.clamp_marks(part.layer, part.ring, part.context)
        ]
    children = tuple(Group(f"{group_id}.{name}", tuple(batches)) for name, batches in contents.items())
    return Group(group_id, children, track.options.name or track.layer.id)


def _draw_links(links: CircleLinks, layout: CircleLayout) -> Drawing:
    context = layout.context
    factors, index = np.unique(context.axis.radii, return_inverse=True)
    free = np.array([moved_radius(layout.links_radius, factor, context) for factor in factors.tolist()])
    return links.options.draw(links.layer, free[index], context)


def _names_thinned(unnamed: int, layout: CircleLayout) -> Diagnostic:
    hint = "increase the figure's 'size', or set 'labels: false' in 'ideograms'"
    if layout.circle.selection.assembly.origin.has_positions:
        hint = "'min_length' or 'top' leaves out short sequences, and 'merge_rest' combines them in one sector"
    message = f"{unnamed:,} of {layout.names.wanted:,} sectors have no room for their names"
    return Diagnostic("note", "names_thinned", message, (layout.circle.spec.node / "ideograms").place, hint)
