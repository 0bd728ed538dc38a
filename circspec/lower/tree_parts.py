"""Where a tree's nodes are in its ring, and the wedges of its clades."""

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.ranges import Range, fitted
from circspec.common.records import replace
from circspec.data.trees.rows import (
    CLADE_LEVEL,
    CLADE_LEVELS,
    DEEPEST,
    FIRST_RANK,
    LAST_RANK,
    PARENT_DEPTH,
    RANK,
    SHALLOWEST,
)
from circspec.ir import Batch, Style, Wedges
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext, arc_px
from circspec.lower.feature_labels import contrasting
from circspec.lower.layer import Layer
from circspec.lower.marks import Marks
from circspec.lower.text import UnplacedText, around
from circspec.style.colors import faded

_BAND = 1.45  # font sizes
_WEDGE_OPACITY = 0.14


class TreeFrame(Struct, frozen=True):
    """Maps a node's rank and depth to an angle and a radius."""

    stretches: Ints  # by rank
    leaves: Floats  # their angles
    depths: Range
    ring: Ring  # without the bands of the clades
    band: float  # px

    @classmethod
    def of(cls, layer: Layer, ring: Ring, has_bands: bool, context: DrawContext) -> "TreeFrame":
        rows, axis = layer.data.rows, context.axis
        levels = rows[CLADE_LEVELS][0] if has_bands else 0
        band = min(_BAND * context.theme.label_font, ring.height / 2 / max(levels, 1))
        room = levels * band + 2 * bool(levels)
        ring = replace(ring, r0=ring.r0 + room) if ring.inward else replace(ring, r1=ring.r1 - room)
        depths = fitted(None, None, (rows[SHALLOWEST][0], rows[DEEPEST][0]), "linear", nice=False)
        stretches = np.flatnonzero(layer.selection.active)
        return cls(stretches, ((axis.at_start + axis.at_end) / 2)[stretches], depths, ring, band)

    def angle(self, rank: Floats) -> Floats:
        return np.interp(rank, np.arange(len(self.leaves)), self.leaves)

    def radius(self, depth: Floats) -> Floats:
        return self.ring.at(self.depths.fraction(depth))

    def places(self, marks: Marks) -> tuple[Floats, Floats]:
        return self.angle(marks.column(RANK)), self.radius(marks.column("depth"))


def clade_wedges(marks: Marks, frame: TreeFrame, colored: bool, context: DrawContext) -> tuple[list[Batch], list[str]]:
    """Draws a pale wedge under each clade, and its name on a band. They are grey unless the branches are `colored`.

    Also returns the names that have no room.
    """
    theme, axis, ring = context.theme, context.axis, frame.ring
    roots = marks.take(~np.isnan(marks.column(CLADE_LEVEL).astype(float)))
    ends = [frame.stretches[roots.column(name).astype(int)] for name in (FIRST_RANK, LAST_RANK)]
    edges = np.array([own[stretch] for own in (axis.at_start, axis.at_end) for stretch in ends])
    a0, a1 = edges.min(axis=0), edges.max(axis=0)
    colors = np.broadcast_to(roots.style("color") if colored else theme.palette.ideogram, len(roots)).astype(np.uint32)
    outward, edge = -1 if ring.inward else 1, float(ring.at(1.0))
    inner = edge + outward * (2 + frame.band * roots.column(CLADE_LEVEL).astype(float))
    start = frame.radius((roots.column("depth") + roots.column(PARENT_DEPTH)) / 2)
    (w0, w1), (b0, b1) = np.sort([start, inner], axis=0), np.sort([inner, inner + outward * (frame.band - 1)], axis=0)
    middle, style = (b0 + b1) / 2, Style(contrasting(colors, theme.palette.background))
    words = UnplacedText.of(roots.column("clade"), min(theme.label_font, frame.band / 1.2), style, marked=True)
    shrunk = words.size * np.minimum(arc_px(a1 - a0, b0) / (words.bent_widths + words.size), 1)
    fits = shrunk >= min(theme.small_font, frame.band / 1.2)
    names = around(replace(words, size=shrunk).take(fits), ((a0 + a1) / 2)[fits], middle[fits], "bent", 0)
    wedges = Wedges(a0, a1, w0, w1, Style(faded(colors, _WEDGE_OPACITY * (1 if colored else 2))))
    batches: list[Batch] = [
        wedges,
        Wedges(a0, a1, b0, b1, Style(colors)),
        names.admitted(context.placer, force=True).texts,
    ]
    # A narrow clade has its name in its wedge, between its leaves and the band.
    small = UnplacedText.of(roots.column("clade"), theme.small_font, Style(theme.palette.ink), marked=True)
    has_room = np.flatnonzero(~fits & (small.widths + 2 * small.size <= np.abs(edge - _tips(marks, roots, frame))))
    radial = around(small.take(has_room), ((a0 + a1) / 2)[has_room], edge, "radial", -outward).admitted(context.placer)
    fits[has_room[radial.owner]] = True
    return [*batches, radial.texts], roots.column("clade")[~fits].tolist()


def _tips(marks: Marks, roots: Marks, frame: TreeFrame) -> Floats:
    """Returns the radius of the deepest leaf of each clade."""
    ranks, depths = marks.column(RANK), marks.column("depth")
    spans = zip(roots.column(FIRST_RANK), roots.column(LAST_RANK), strict=True)
    return frame.radius(np.array([depths[(ranks >= first) & (ranks <= last)].max() for first, last in spans]))
