"""Genes as arrows, with their exons and introns."""

from typing import Annotated, Literal

import numpy as np
import polars as pl

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.data.dataset import Dataset
from circspec.data.gene_models import gene_models
from circspec.formats.table import BLOCK_ENDS, BLOCK_STARTS
from circspec.ir import NO_COLOR, Arcs, Paths, to_xy
from circspec.layout.packing import crowds, pack
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext, arc_px, degrees
from circspec.lower.feature_labels import Features
from circspec.lower.layer import Drawing, Layer
from circspec.lower.marks import Marks
from circspec.lower.simplify import column_keys, is_simplified, merge, snapped
from circspec.spec.nodes import Node
from circspec.spec.option_types import doc
from circspec.style.colors import darkened_if_pale, is_dark
from circspec.tracks.base.lane_track import LaneTrack, Places

_SLACK = 0.6  # px by which each end may overlap a neighbour, as the genes of an operon do
_FINEST_DETAIL = 4.0  # px: a shorter gene shows no exons and no arrowhead
_THIN = 0.5  # of the height, where a transcript is not translated


class Genes(LaneTrack, frozen=True, tag="genes"):
    """Gene models from BED, genePred, GTF, GFF3, GenBank, EMBL or SnapGene.

    The records of a gene are combined into its transcripts.
    """

    strands: Annotated[
        Literal["apart", "together"],
        doc(
            "Whether the two strands have separate lanes. `apart` puts the plus strand outside the minus strand, or "
            "inside it with `orientation: in`."
        ),
    ] = "apart"
    arrow: Annotated[bool, doc("Whether a gene ends in an arrowhead.")] = True
    exons: Annotated[bool, doc("Whether exons and introns are shown where there is room.")] = True

    lane_height = 0.05

    def before_rules(self, data: Dataset, node: Node) -> Dataset:
        return data.with_rows(gene_models(data.rows, data.assembly, data.ledger))

    def lanes(self, marks: Marks, context: DrawContext) -> Ints:
        low, high, closed = self.occupied(marks, context, _SLACK)
        minus = self._minus(marks)
        lanes = np.zeros(len(marks), np.int64)
        for own in (minus & (low < high), ~minus & (low < high)):
            lanes[own] = pack(low[own], high[own], closed)
        return lanes

    def _minus(self, marks: Marks) -> Bools:
        """Returns which genes are in the lanes of the minus strand. One lane is for both strands."""
        return (_strands(marks) < 0) & (self.strands == "apart" and self.layers != 1)

    def _by_strand(self, lanes: Ints, minus: Bools) -> Places:
        """Each strand has half of `layers`, and those that the other does not need."""
        if not minus.any():
            return self.within(lanes, self.layers)
        inner, outer = (int(lanes[own].max(initial=-1)) + 1 for own in (minus, ~minus))
        if self.layers:
            inner = min(inner, max(self.layers // 2, self.layers - outer))
            outer = self.layers - inner
        inward, outward = self.within(lanes, inner), self.within(lanes, max(outer, 1))
        # The two strands grow away from the line between them.
        lanes = np.where(minus, inner - 1 - inward.lane, inner + outward.lane)
        return Places(lanes, is_excess=np.where(minus, inward.is_excess, outward.is_excess), alternate=False)

    def places(self, marks: Marks, context: DrawContext) -> Places:
        """A few crowds of overlapping genes get thinner rows, so that they do not add a lane to the whole ring."""
        minus = self._minus(marks)
        has_own_lanes = self.layers or self.lane_gap is not None or self.orientation == "center"
        if has_own_lanes or not context.theme.conventions.eases_crowding:
            return self._by_strand(self.lanes(marks, context), minus)
        low, high, closed = self.occupied(marks, context, _SLACK)
        lane, depth, row, rows = np.tile([[0], [1], [0], [1]], len(marks))
        first = 0
        for side in (side for side in (minus, ~minus) if side.any()):
            own = side & (low < high)
            packed = pack(low[own], high[own], closed)
            needed, usual = crowds(low[own], high[own], packed, np.ptp([low[side], high[side]]), closed)
            is_crowded = needed > usual
            # The two strands grow away from the line between them.
            packed = np.maximum(needed, usual) - 1 - packed if side is minus else packed
            lane[side] = first + (usual - 1 if side is minus else 0)
            lane[own] = first + np.where(is_crowded, 0, packed)
            depth[own], row[own], rows[own] = np.where(
                is_crowded, [np.full(len(needed), usual), packed, needed], [[1], [0], [1]]
            )
            first += usual
        return Places(lane, depth, row, rows)

    def features(self, layer: Layer, ring: Ring, context: DrawContext) -> Features:
        marks, r0, r1, _, hidden = self.packed(layer, ring, context)
        gene, parts, heading, half = self._parts(marks, r0, r1)
        middle = ((r0 + r1) / 2)[gene]
        head = heading * _head(*parts.extent(middle), middle, half)
        return Features(parts, middle - half, middle + half, head, hidden=hidden)

    def _parts(self, marks: Marks, r0: Floats, r1: Floats) -> tuple[Ints, Marks, Floats, Floats]:
        """Returns each segment's mark, the segments, their headings and half their thickness."""
        middle, height = (r0 + r1) / 2, r1 - r0
        detailed = (arc_px(np.abs(marks.at_end - marks.at_start), middle) >= _FINEST_DETAIL) & self.exons
        gene, parts, thick = _segments(marks, detailed)
        strand, own_end = _strands(marks)[gene], marks.take(gene)
        # Only the part at the gene's real end has an arrowhead. A part that an axis break cuts has none.
        origin_offset = own_end.origin_offset
        reaches = np.where(
            strand > 0,
            parts.end + origin_offset >= own_end.column("end"),
            parts.start + origin_offset <= own_end.column("start"),
        )
        heading = np.where(reaches & self.arrow, strand * np.sign(parts.at_end - parts.at_start), 0)
        return gene, parts, heading, height[gene] / 2 * np.where(thick, 1, _THIN)

    def draw(self, layer: Layer, ring: Ring, context: DrawContext) -> Drawing:
        marks, r0, r1, hidden, _ = self.packed(layer, ring, context)
        if is_simplified(layer):
            keys = [*column_keys(marks, ring.r1), snapped(r0), _strands(marks)]
            # A gene that shows its exons is never merged with another.
            merged = merge(marks, [*keys, marks.row * (keys[2] > 0)], {"r0": (r0, "min"), "r1": (r1, "max")})
            marks, r0, r1 = merged.marks, merged.values["r0"].to_numpy(), merged.values["r1"].to_numpy()
        middle = (r0 + r1) / 2
        gene, parts, heading, half = self._parts(marks, r0, r1)
        spliced = np.flatnonzero(
            np.bincount(gene, parts.end - parts.start, len(marks)) < (marks.end - marks.start) * (1 - 1e-9)
        )
        color = marks.paint("color")
        if not is_dark(context.theme.palette.background):
            color = darkened_if_pale(color) if isinstance(color, np.ndarray) else int(darkened_if_pale(color))
        line = replace(marks.filled(), fill=NO_COLOR, stroke=color, stroke_width=0.7 * context.theme.unit)
        introns = Arcs(*marks.extent(middle), middle, line).take(spliced)
        return Drawing([introns, _arrows(parts, heading, middle[gene], half)], hidden + marks.counts)


def _strands(marks: Marks) -> Ints:
    if "strand" not in marks.rows.columns:
        return np.zeros(len(marks), np.int64)
    return marks.rows["strand"].cast(pl.String).replace_strict({"+": 1, "-": -1}, default=0).to_numpy()[marks.row]


def _segments(marks: Marks, detailed: Bools) -> tuple[Ints, Marks, Bools]:
    """Cuts each mark at its introns and at the ends of its coding part.

    Returns the index of each segment's mark, the segments, and whether each is thick.
    """
    rows = marks.rows
    gene, start, end = np.arange(len(marks)), marks.column("start"), marks.column("end")
    if BLOCK_STARTS in rows.columns:
        counts = np.where(detailed, rows[BLOCK_STARTS].list.len().fill_null(0).to_numpy()[marks.row], 0).astype(int)
        gene = np.repeat(gene, np.maximum(counts, 1))
        start, end, listed = start[gene], end[gene], counts[gene] > 0
        for edges, column in ((start, BLOCK_STARTS), (end, BLOCK_ENDS)):
            edges[listed] = rows[column].gather(marks.row[counts > 0]).explode().to_numpy()
    low, high = np.full((2, len(marks)), np.nan)
    if {"thickStart", "thickEnd"} <= set(rows.columns):
        low, high = (
            rows[name].cast(pl.Float64, strict=False).to_numpy()[marks.row] for name in ("thickStart", "thickEnd")
        )
    has_thin = detailed & (low < high)
    low, high = np.where(has_thin, low, -np.inf)[gene], np.where(has_thin, high, np.inf)[gene]
    cuts = np.column_stack([start, np.clip(low, start, end), np.clip(high, start, end), end])
    gene, thick = np.repeat(gene, 3), np.tile([False, True, False], len(cuts))
    whole = marks.take(gene)
    origin_offset = whole.origin_offset
    start, end = (
        np.maximum(cuts[:, :3].ravel() - origin_offset, whole.start),
        np.minimum(cuts[:, 1:].ravel() - origin_offset, whole.end),
    )
    kept = (start < end) | (thick & (whole.start == whole.end))
    whole, start, end = whole.take(kept), start[kept], end[kept]
    at_start, at_end = (marks.axis.angle(whole.stretch, edge) for edge in (start, end))
    return gene[kept], replace(whole, start=start, end=end, at_start=at_start, at_end=at_end), thick[kept]


def _head(low: Floats, high: Floats, middle: Floats, half: Floats) -> Floats:
    """Returns the degrees that an arrowhead takes."""
    return np.minimum(degrees(half * 1.1, middle), (high - low) * 0.6) * (arc_px(high - low, middle) > _FINEST_DETAIL)


def _arrows(parts: Marks, heading: Floats, middle: Floats, half: Floats) -> Paths:
    """Draws the segments. `heading` is 1 for an arrowhead at the clockwise end, -1 at the other, and 0 for none."""
    low, high = parts.extent(middle)
    tail, tip = np.where(heading < 0, high, low), np.where(heading < 0, low, high)
    neck, r0, r1 = tip - heading * _head(low, high, middle, half), middle - half, middle + half
    numbers = [*to_xy(tail, r1), r1, tail, neck, *to_xy(tip, middle), *to_xy(neck, r0), r0, neck, tail]
    return Paths("MALLAZ", np.column_stack(numbers), parts.filled())
