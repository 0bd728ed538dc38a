"""A track on sectors of several radii is drawn once for each radius."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import has_row
from circspec.common.columns import kept
from circspec.common.records import replace
from circspec.data.ledger import SEQ
from circspec.layout.ring import Ring
from circspec.lower.context import Frame
from circspec.lower.layer import Layer


class Level(Struct, frozen=True):
    """A track's rows on the sectors of one radius, with the ring and the frame that they have there."""

    layer: Layer
    ring: Ring
    frame: Frame


def levels(layer: Layer, ring: Ring, frame: Frame) -> list[Level]:
    if not ring.moved:
        return [Level(layer, ring, frame)]
    selection, rows = layer.selection, layer.data.rows
    factors = frame.axis.radii[selection.sector]
    has_rows = has_row(rows[SEQ].to_numpy(), len(selection.assembly.sequences))[selection.seq]
    found = []
    for factor in np.unique(factors[selection.active]).tolist():
        own = replace(selection, active=selection.active & (factors == factor))
        shown = layer.options.visible(rows, own) if (has_rows & own.active).any() else np.zeros(rows.height, bool)
        data = layer.data.with_rows(rows if shown.all() else kept(rows, shown) if shown.any() else rows.clear())
        own_ring, own_frame = ring.on(int(own.active_sectors[0])), replace(frame, radius=frame.radius * factor)
        found.append(Level(replace(layer, data=data, selection=own), own_ring, own_frame))
    return found
