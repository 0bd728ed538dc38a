"""A track on sectors of several radii is drawn once for each radius."""

from dataclasses import dataclass, replace

import numpy as np

from circspec.columns import kept
from circspec.layout.ring import Ring
from circspec.lower.frame import Frame
from circspec.lower.layer import Layer


@dataclass(frozen=True)
class Level:
    """A track's rows on the sectors of one radius, with the ring and the frame that they have there."""

    layer: Layer
    ring: Ring
    frame: Frame


def levels(layer: Layer, ring: Ring, frame: Frame) -> list[Level]:
    if not ring.moved:
        return [Level(layer, ring, frame)]
    selection, rows = layer.selection, layer.data.rows
    factors = frame.axis.radii[selection.sector]
    found = []
    for factor in np.unique(factors[selection.active]).tolist():
        own = replace(selection, active=selection.active & (factors == factor))
        shown = layer.options.visible(rows, own)
        data = layer.data.having(rows if shown.all() else kept(rows, shown) if shown.any() else rows.clear())
        own_ring, own_frame = ring.on(int(own.active_sectors[0])), replace(frame, radius=frame.radius * factor)
        found.append(Level(replace(layer, data=data, selection=own), own_ring, own_frame))
    return found
