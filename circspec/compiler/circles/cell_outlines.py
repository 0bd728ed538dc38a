"""Draws the outline and name of every cell for `build --guides`, as a help while writing a spec."""

import numpy as np

from circspec.compiler.circles.layout import CircleLayout
from circspec.ir import NO_COLOR, Batch, Style, Wedges
from circspec.layout.collisions import TextPlacer
from circspec.lower.context import arc_px
from circspec.lower.text import UnplacedText, around
from circspec.style.colors import from_hex

_COLOR = from_hex("d6007f")
_MOST_NAMED = 200  # cells in a ring


def draw_outlines(layout: CircleLayout) -> list[Batch]:
    axis = layout.context.axis
    placer = TextPlacer()
    batches: list[Batch] = []
    for track, ring in layout.tracks:
        if not track.has_own_ring:
            continue
        layer = track.layer
        sectors = layer.selection.active_sectors
        widths = (axis.cell_end - axis.cell_start)[sectors]
        batches.append(
            Wedges(
                axis.cell_start[sectors], axis.cell_end[sectors], *ring.cell_edges, Style(NO_COLOR, _COLOR, 0.5, (2, 2))
            )
        )
        named = np.argsort(-widths, kind="stable")[:_MOST_NAMED]
        texts = (f"{layer.id}: {axis.selection.sectors[at].name}" for at in sectors[named].tolist())
        words = UnplacedText.of(texts, layout.context.theme.small_font, Style(_COLOR), bold=True)
        along = words.widths < arc_px(widths[named], ring.middle)
        for facing, own in (("tangential", along), ("radial", ~along)):
            batches.append(
                around(words.take(own), axis.middles[sectors[named[own]]], ring.middle, facing, 0)
                .admitted(placer)
                .texts
            )
    return batches
