"""Marks where the axis leaves part of a sequence out."""

from itertools import pairwise

import numpy as np

from circspec.ir import NO_COLOR, Batch, Paths, Style, Wedges, to_xy
from circspec.lower.context import DrawContext, arc_px, degrees
from circspec.lower.geometry import spokes
from circspec.spec.ideograms import BreakMarks
from circspec.spec.option_types import radial_pixels


def draw_breaks(options: bool | BreakMarks, r0: float, r1: float, context: DrawContext) -> list[Batch]:
    if isinstance(options, BreakMarks):
        return [_at_cut_ends(options, r0, r1, context)]
    return [_slants(r0, r1, context)] if options else []


def _slants(r0: float, r1: float, context: DrawContext) -> Batch:
    """Draws two slanted strokes in each gap between two parts of one sequence."""
    axis, sectors = context.axis, context.axis.selection.sectors
    broken = np.array([a.seq == b.seq and not b.merged for a, b in pairwise(sectors)], bool)
    before = np.flatnonzero(broken & (arc_px(axis.gaps[:-1], r1) > 3))
    middle = (axis.cell_end if axis.direction > 0 else axis.cell_start)[before] + axis.direction * axis.gaps[before] / 2
    step = degrees(1.0, r1)
    angle = np.concatenate([middle - step, middle + step])
    style = Style(NO_COLOR, context.theme.palette.muted, 0.6 * context.theme.unit)
    lift = np.tile(context.lift(before), 2)
    ends = [*to_xy(angle - step, r0 + lift - 1), *to_xy(angle + step, r1 + lift + 1)]
    return Paths("ML", np.column_stack(ends), style)


def _at_cut_ends(options: BreakMarks, r0: float, r1: float, context: DrawContext) -> Batch:
    axis, theme = context.axis, context.theme
    selection, count = axis.selection, len(axis.gaps)
    cut_start = np.flatnonzero(selection.start > selection.assembly.starts[selection.seq])
    cut_end = np.flatnonzero(selection.end < selection.assembly.ends[selection.seq])
    angle = np.concatenate([axis.at_start[cut_start], axis.at_end[cut_end]])
    sector = selection.sector[np.concatenate([cut_start, cut_end])]
    half = (r1 - r0 if options.thickness is None else radial_pixels(options.thickness, context.radius)) / 2
    middle = (r0 + r1) / 2 + context.lift(sector)
    stroke, width = theme.color(options.stroke, theme.palette.muted), context.theme.stroke_width(options.stroke_width)
    if options.shape == "bar":
        return spokes(angle, middle - half, middle + half, Style(NO_COLOR, theme.color(options.color, stroke), width))
    # A bridge goes halfway to another part of its sequence, and a third of the way to any other.
    away = np.sign(angle - axis.middles[sector]).astype(int)
    neighbour = (sector + away * axis.direction) % count
    seqs = np.array([each.seq for each in selection.sectors])
    gap = axis.gaps[np.where(away == axis.direction, sector, neighbour)]
    a0, a1 = np.sort([angle, angle + away * gap / np.where(seqs[sector] == seqs[neighbour], 2, 3)], axis=0)
    fill = theme.color(options.color, theme.palette.ideogram)
    return Wedges(a0, a1, np.maximum(middle - half, 0), middle + half, Style(fill, stroke, width))
