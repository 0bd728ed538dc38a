"""The sectors themselves: bodies, stained bands and centromeres."""

from itertools import pairwise

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats, Ints
from circspec.common.records import replace
from circspec.formats.table import Band
from circspec.genome.assembly import Origin
from circspec.guides.breaks import draw_breaks
from circspec.ir import NO_COLOR, SHAPES, Batch, Glyphs, Rgba, Style, Wedges, to_xy
from circspec.lower.context import DrawContext, arc_px
from circspec.lower.feature_labels import contrasting
from circspec.lower.geometry import outlines
from circspec.spec.ideograms import Arrangement, Bands, Ideograms
from circspec.spec.nodes import Node
from circspec.spec.option_types import radial_pixels
from circspec.style.colors import faded
from circspec.style.sector_colors import is_region
from circspec.style.theme import HAIRLINE

_USUAL_THICKNESS = 0.036  # of the radius
_THICKNESS_BY_UNIT = {"nothing": 0.0, "amounts": 0.045}
_STRIP = 0.3  # of the thickness: the sector's colour, beside its bands
_WAIST = 0.2  # of the thickness
_SMALLEST_MARK = 1.5  # px
_NARROWEST_OUTLINED = 1.0  # px


class _Parts(Struct, frozen=True):
    """Intervals clipped to what is shown, with their clockwise angles."""

    row: Ints
    stretch: Ints
    start: Floats
    end: Floats
    at_start: Floats
    at_end: Floats
    lift: Floats

    @classmethod
    def of(cls, intervals: list[tuple[int, float, float]], context: DrawContext) -> "_Parts":
        seq, start, end = np.array(intervals, float).reshape(-1, 3).T
        selection = context.axis.selection
        pieces = selection.split(seq.astype(int), start, np.minimum(end, selection.assembly.ends[seq.astype(int)]))
        at_start, at_end = (context.axis.angle(pieces.stretch, edge) for edge in (pieces.start, pieces.end))
        lift = context.lift(selection.sector[pieces.stretch])
        return cls(pieces.row, pieces.stretch, pieces.start, pieces.end, at_start, at_end, lift)

    def wedges(self, r0: float | Floats, r1: float, style: Style) -> Wedges:
        a0, a1 = np.minimum(self.at_start, self.at_end), np.maximum(self.at_start, self.at_end)
        return Wedges(a0, a1, _lifted(r0, self.lift), _lifted(r1, self.lift), style)


def _lifted(radius: float | Floats, lift: Floats) -> float | Floats:
    return np.maximum(radius + lift, 0) if lift.any() else radius


def ideogram_thickness(options: Arrangement, origin: Origin, radius: float) -> float:
    """Returns the thickness of the ideogram in px."""
    # Items such as leaves need no ideogram, unless it has something to show.
    shows_table = isinstance(options, Ideograms) and (options.color_by, options.size_by) != (None, None)
    usual = _THICKNESS_BY_UNIT.get(origin.unit, _USUAL_THICKNESS) or _USUAL_THICKNESS * shows_table
    return min(radial_pixels(usual if options.thickness is None else options.thickness, radius), radius)


def draw_ideogram(options: Arrangement, node: Node, colorful: bool, context: DrawContext) -> list[Batch]:
    """`colorful` means that other marks use the sectors' colours, so the ideogram must show them."""
    thickness = context.thickness
    if thickness <= 0:
        return []
    selection, theme = context.axis.selection, context.theme
    sequences = selection.assembly.sequences
    r0, r1 = max(context.radius - thickness, 0), context.radius
    seqs = [sector.seq for sector in selection.sectors]
    own_colors, colored = theme.sectors.colors[seqs], theme.sectors.specified[seqs] | colorful
    for key, text in options.color.items() if isinstance(options.color, dict) else ():
        if is_region(key, selection.assembly):
            picked = selection.find(key, node / "color" / key)
            own_colors[picked], colored[picked] = theme.color_names.parse(text), True
    colors = np.where(colored, own_colors, group_colors(context)[seqs])
    alone = [sector.seq for sector in selection.sectors if not sector.merged]
    banded = sorted({seq for seq in alone if sequences[seq].bands and options.bands is not False})
    plain = np.array([sector.merged or sector.seq not in banded for sector in selection.sectors] if banded else True)
    batches: list[Batch] = [
        _bodies(np.flatnonzero(np.broadcast_to(plain, len(selection.sectors))), colors, r0, r1, context)
    ]
    if banded:
        band_options = options.bands if isinstance(options.bands, Bands) else Bands()
        opacity = band_options.opacity
        if opacity is None and colored[~plain].any():
            batches.append(_bodies(np.flatnonzero(~plain), colors, r0, r0 + thickness * _STRIP, context))
            r0 += thickness * (_STRIP + 0.08)
        under = own_colors if opacity is not None else np.full_like(colors, theme.palette.stains[0])
        faint = Style(NO_COLOR, theme.palette.outline, context.theme.stroke_width(options.stroke_width))
        batches += _banded(banded, under, band_options, faint if options.stroke is None else None, r0, r1, context)
    r0 = max(context.radius - thickness, 0)
    if options.stroke is not None and (stroke := theme.color_names.parse(options.stroke)):
        bodies = _bodies(np.arange(len(selection.sectors)), colors, r0, r1, context)
        batches.append(replace(bodies, style=Style(NO_COLOR, stroke, context.theme.stroke_width(options.stroke_width))))
    marks = [reversal_marks(context, colors)] if selection.assembly.backwards else []
    return batches + draw_breaks(options.break_marks, r0, r1, context) + marks


def reversal_marks(context: DrawContext, colors: Rgba | None = None) -> Glyphs:
    """Returns an arrowhead on each sector that untangling has reversed, if it has room. It points to the end."""
    axis, selection = context.axis, context.axis.selection
    own = np.array(
        [at for at, each in enumerate(selection.sectors) if each.reverse and each.seq in selection.assembly.backwards],
        int,
    )
    size = np.minimum(arc_px((axis.cell_end - axis.cell_start)[own], context.radius), 0.62 * context.thickness)
    own, size = own[size >= _SMALLEST_MARK], size[size >= _SMALLEST_MARK]
    angle, radius = axis.middles[own], context.radius - context.thickness / 2 + context.lift(own)
    style = Style() if colors is None else Style(contrasting(colors[own], context.theme.palette.background))
    return Glyphs(*to_xy(angle, radius), size, SHAPES.index("triangle"), angle - 90 * axis.direction, style)


def group_colors(context: DrawContext) -> Rgba:
    """Returns grey for each sequence, or the colour of its group if it has one."""
    assembly, palette = context.axis.selection.assembly, context.theme.palette
    order = range(len(assembly.sequences)) if assembly.ranks is None else np.argsort(assembly.ranks).tolist()
    groups = list(dict.fromkeys(filter(None, (assembly.sequences[seq].group for seq in order))))
    by_group: dict[str | None, int] = dict(zip(groups, palette.spread(len(groups)), strict=True))
    return np.array([by_group.get(sequence.group, palette.ideogram) for sequence in assembly.sequences], np.uint32)


def _bodies(sectors: Ints, colors: Rgba, r0: float, r1: float, context: DrawContext) -> Wedges:
    axis, lift = context.axis, context.lift(sectors)
    own = [axis.selection.sectors[at] for at in sectors.tolist()]
    neutral = context.theme.palette.ideogram
    fill = np.where([sector.merged for sector in own], neutral, colors[sectors]).astype(np.uint32)
    a0, a1 = axis.cell_start[sectors] + axis.padding, axis.cell_end[sectors] - axis.padding
    # Contigs far finer than a px would shimmer, so a run of them in one colour is one wedge.
    tiny = arc_px(a1 - a0, r1) < 0.5
    joined = np.append(False, tiny[1:] & tiny[:-1] & (np.diff(sectors) == 1) & (fill[1:] == fill[:-1]))[: len(own)]
    joined[1:] &= (arc_px(axis.gaps[sectors[:-1]], r1) < 0.5) & (np.diff(lift) == 0)
    firsts = np.flatnonzero(~joined)
    if len(firsts) < len(own):
        a0, a1, fill = np.minimum.reduceat(a0, firsts), np.maximum.reduceat(a1, firsts), fill[firsts]
    return Wedges(a0, a1, _lifted(r0, lift[firsts]), _lifted(r1, lift[firsts]), Style(fill))


def _centromere(bands: tuple[Band, ...]) -> tuple[float, float, float] | None:
    """Returns the start, the narrowest position and the end of the centromere."""
    own = sorted((band.start, band.end) for band in bands if band.stain == "acen")
    if not own or any(before[1] < after[0] - 1 for before, after in pairwise(own)):
        return None
    return own[0][0], own[0][1] if len(own) == 2 else (own[0][0] + own[-1][1]) / 2, own[-1][1]


def _banded(
    seqs: list[int], under: Rgba, band_options: Bands, outline: Style | None, r0: float, r1: float, context: DrawContext
) -> list[Batch]:
    sequences, theme = context.axis.selection.assembly.sequences, context.theme
    palette = theme.palette
    arms, halves, bands = [], [], []
    for seq in seqs:
        own = sequences[seq]
        if middle := _centromere(own.bands) if band_options.pinch else None:
            arms += [(seq, own.start, middle[0]), (seq, middle[2], own.end)]
            halves += [(seq, middle[0], middle[1]), (seq, middle[1], middle[2])]
        else:
            arms.append((seq, own.start, own.end))
        bands += [(seq, band) for band in own.bands if not (middle and band.stain == "acen")]
    stains = {
        stain: palette.stain(stain) or theme.color_names.find(stain) or NO_COLOR
        for stain in {band.stain for _, band in bands}
    }
    # The palest stain is the colour of the arm beneath it.
    stroke = theme.color(band_options.stroke, NO_COLOR)
    arm_parts = _Parts.of([arm for arm in arms if arm[1] < arm[2]], context)
    band_parts = _Parts.of([(seq, band.start, band.end) for seq, band in bands], context)
    band_colors = np.array([stains[band.stain] for _, band in bands], np.uint32)[band_parts.row]
    wide = arc_px(np.abs(arm_parts.at_end - arm_parts.at_start), r1) > _NARROWEST_OUTLINED
    sector_of = context.axis.selection.sector
    shows = bool(stroke) | ((band_colors != NO_COLOR) & (band_colors != under[sector_of[band_parts.stretch]]))
    width = context.theme.stroke_width(band_options.stroke_width) if stroke else 0.0
    fill = faded(band_colors, 1.0 if band_options.opacity is None else band_options.opacity)
    return [
        arm_parts.wedges(r0, r1, Style(under[sector_of[arm_parts.stretch]])),
        band_parts.wedges(r0, r1, Style(fill, stroke, width)).take(shows),
        _pinches(halves, r0, r1, context),
        *([arm_parts.wedges(r0, r1, outline).take(wide)] if outline else []),
    ]


def _pinches(halves: list[tuple[int, float, float]], r0: float, r1: float, context: DrawContext) -> Batch:
    """Centromeres narrow from each arm to a waist. The halves come in pairs."""
    parts = _Parts.of(halves, context)
    _, start, end = np.array(halves, float).reshape(-1, 3)[parts.row].T
    corners = []
    for position, angle in ((parts.start, parts.at_start), (parts.end, parts.at_end)):
        along = (position - start) / np.maximum(end - start, 1e-9)
        inset = np.where(parts.row % 2, 1 - along, along) * (1 - _WAIST) * (r1 - r0) / 2
        corners.append(((angle, r0 + parts.lift + inset), (angle, r1 + parts.lift - inset)))
    theme = context.theme
    color = theme.palette.stain("acen") or theme.color_names.parse("acen")
    return outlines([*corners[0], *reversed(corners[1])], Style(color, color, HAIRLINE * context.theme.unit))
