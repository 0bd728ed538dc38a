"""A track on sectors of several radii is drawn once for each radius."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import has_row
from circspec.common.columns import kept
from circspec.common.records import replace
from circspec.compiler.circles.circle import CircleTrack
from circspec.data.ledger import SEQ
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext
from circspec.lower.layer import Layer


class RadiusGroup(Struct, frozen=True):
    """A track's rows on the sectors of one radius, with the ring and the context that they have there."""

    layer: Layer
    ring: Ring
    context: DrawContext


def radius_groups(track: CircleTrack, ring: Ring, context: DrawContext) -> list[RadiusGroup]:
    layer = track.layer
    if not ring.moved:
        return [RadiusGroup(layer, ring, context)]
    selection, rows = layer.selection, layer.data.rows
    factors = context.axis.radii[selection.sector]
    has_rows = has_row(rows[SEQ].to_numpy(), len(selection.assembly.sequences))[selection.seq]
    found = []
    for factor in np.unique(factors[selection.active]).tolist():
        own = replace(selection, active=selection.active & (factors == factor))
        shown = track.options.visible(rows, own) if (has_rows & own.active).any() else np.zeros(rows.height, bool)
        data = layer.data.with_rows(rows if shown.all() else kept(rows, shown) if shown.any() else rows.clear())
        own_ring, own_context = ring.on(int(own.active_sectors[0])), replace(context, radius=context.radius * factor)
        found.append(RadiusGroup(replace(layer, data=data, selection=own), own_ring, own_context))
    return found
