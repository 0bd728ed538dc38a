"""Translates `chromosomes_scale`, <zooms> and <spacing> to a spec's scales and gaps."""

import re
from collections import Counter
from itertools import pairwise, permutations
from statistics import fmean, multimode
from typing import Any

import numpy as np
from msgspec import Struct

from circspec.tools.circos.config.settings import Settings, leading_number
from circspec.tools.circos.config.units import shortest
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.genome.selection import Ideogram, assigned_groups, picked, region
from circspec.tools.circos.perl.operations import NUMBER, as_number
from circspec.tools.circos.remarks import UntranslatableError, specified

_ITERATIONS = 10  # for each ideogram with a relative scale
_MOST_ITERATIONS = 2000
_MOST_SMOOTHING = 200


class ScaledSpan(Struct):
    """A part of an ideogram that has one scale."""

    start: float
    end: float
    scale: float


def spacing_keys(context: ImportContext) -> tuple[dict[str, Any], float]:
    """Returns the spec's keys, and the angle in degrees before the first ideogram."""
    root, ideograms = context.root, context.ideograms
    scales, fractions = _scales(context)
    zooms = [zoom for each in root.inner("zooms").each("zoom") if each.shown for zoom in _zoom(each, context)]
    spans = [_scaled_spans(each, scales.get(each, 1), zooms) for each in ideograms]
    gaps = _gaps(context)
    way = root.text("relative_scale_spacing") or "min"

    def sizes(extra: int) -> tuple[list[float], list[float]]:
        lengths = [sum((span.end - span.start + extra) * span.scale for span in own) for own in spans]
        return lengths, [gap * factor for gap, factor in zip(gaps, _gap_scales(way, spans), strict=True)]

    lengths, spaces = sizes(0)
    iterations = int(root.number("relative_scale_iterations", _ITERATIONS) or 2) * len(fractions)
    for _ in range(min(iterations, _MOST_ITERATIONS * 20 // max(len(ideograms), 20))):
        _rescale(spans, [fractions.get(each) for each in ideograms], sum(lengths) + sum(spaces))
        lengths, spaces = sizes(1)
    per_unit = 360 / (sum(lengths) + sum(spaces))
    # With relative scales each ideogram is allotted one base more than it draws, on the side where it ends.
    spare = [allotted - drawn for allotted, drawn in zip(lengths, sizes(0)[0], strict=True)]
    before = [own if each.reverse else 0 for own, each in zip(spare, ideograms, strict=True)]
    after = [space + spare[at] - before[at] + before[(at + 1) % len(spare)] for at, space in enumerate(spaces)]
    widths = [drawn * per_unit for drawn in sizes(0)[0]]
    degrees = _rounded_gaps([space * per_unit for space in after], widths, context.units.unseen_angle)
    usual = multimode(degrees)[0]
    own = {each.selector: gap for each, gap in zip(ideograms, degrees, strict=True) if gap != usual}
    return specified(gap=usual, gap_after=own) | _scale_keys(ideograms, spans), before[0] * per_unit


def _rounded_gaps(gaps: list[float], widths: list[float], unseen: float) -> list[float]:
    """Keeps the fewest decimals with which no ideogram moves visibly. The errors add up around the circle."""
    reached = np.cumsum(widths) / sum(widths)
    for digits in range(9):
        errors = np.round(gaps, digits) - gaps
        # The ideograms give up what the gaps gain.
        moves = np.cumsum(errors) - errors.sum() * reached
        if max(np.abs(moves).max(), np.abs(moves - errors).max()) <= unseen:
            break
    return [round(gap, digits) for gap in gaps]


def _scales(context: ImportContext) -> tuple[dict[Ideogram, float], dict[Ideogram, float]]:
    """Returns the scale factors, and the sizes that are specified as fractions of the circle.

    A fraction is written `0.5r`, or `0.5rn` to divide it among the ideograms that one item selects.
    """
    root, key = context.root, "chromosomes_scale|chromosome_scale"
    scales, fractions = {}, {}
    for group in assigned_groups(root, key, context.ideograms):
        for ideogram, text in group:
            size, relative = as_number(text) / (len(group) if text.endswith("rn") else 1), text.endswith(("r", "rn"))
            if not 1e-9 <= size < (1 if relative else 1e9):
                root.remarks.warn(f"the scale '{text}' is ignored", root.place(key), "write it as 2, or as 0.25r")
            elif relative:
                fractions[ideogram] = size
            else:
                scales[ideogram] = size
    return scales, fractions


def _zoom(zoom: Settings, context: ImportContext) -> list[tuple[str, float, float, float, float]]:
    """Returns a tuple for the zoom and for each step of its smoothing.

    It holds the chromosome, start, end and scale, and how far that scale has faded to the ideogram's own, from 0 to 1.
    """
    name, scale = zoom.text("chr"), zoom.read("scale", leading_number)
    start, end = (zoom.read(key, context.units.bases) for key in ("start", "end"))
    if name is None or start is None or end is None or scale is None or not 1e-6 <= scale <= 1e9:
        zoom.remarks.warn("this zoom is left out", zoom.place(), "give it chr, start, end and a scale above 0")
        return []
    steps = int(min(zoom.number("smooth_steps", 0), _MOST_SMOOTHING))
    reach = zoom.read("smooth_distance", lambda text: context.units.amount(text, end - start + 1)) or 0
    found = [(name, start, end, scale, 0.0)]
    for step in range(1, steps + 1) if reach > 0 else ():
        near, far = (step - 1) * reach / steps, step * reach / steps
        for low, high in ((start - far, start - near), (end + near, end + far)):
            found.append((name, int(low), int(high), scale, step / (steps + 1)))
    return found


def _scaled_spans(
    ideogram: Ideogram, usual: float, zooms: list[tuple[str, float, float, float, float]]
) -> list[ScaledSpan]:
    """Splits an ideogram into spans of one scale. Where zooms overlap, the one that changes the scale most wins."""
    own = [
        ScaledSpan(low, high, scale + (usual - scale) * fade)
        for name, low, high, scale, fade in zooms
        if name == ideogram.name
    ]
    edges = {edge for zoom in own for edge in (zoom.start, zoom.end) if ideogram.start < edge < ideogram.end}
    spans: list[ScaledSpan] = []
    for start, end in pairwise(sorted({ideogram.start, ideogram.end, *edges})):
        over = (zoom.scale for zoom in own if zoom.start <= start < zoom.end)
        scale = max(over, key=lambda scale: max(scale, 1 / scale), default=usual)
        if spans and spans[-1].scale == scale:
            spans[-1].end = end
        else:
            spans.append(ScaledSpan(start, end, scale))
    return spans


def _rescale(spans: list[list[ScaledSpan]], fractions: list[float | None], whole: float) -> None:
    """Runs one iteration of Circos's search, which scales each ideogram as if the others did not change."""
    for own, fraction in zip(spans, fractions, strict=True):
        if fraction is not None:
            length = sum((span.end - span.start + 1) * span.scale for span in own)
            for span in own:
                span.scale *= fraction * max(whole - length, whole * 1e-9) / (length * (1 - fraction))
    total = sum(span.scale for own in spans for span in own)
    for span in (span for own in spans for span in own):
        span.scale = max(span.scale / total, 1e-200)


def _gap_scales(way: str, spans: list[list[ScaledSpan]]) -> list[float]:
    """Returns the scale of each gap, which `relative_scale_spacing` controls."""

    def typical(members: list[list[ScaledSpan]]) -> float:
        scales = [span.scale for own in members for span in own]
        if "max" in way or "min" in way:
            return max(scales) if "max" in way else min(scales)
        return fmean(multimode(scales) if "mode" in way else scales)

    if NUMBER.match(way):
        return [abs(as_number(way))] * len(spans)
    if "adj" in way:
        return [typical(list(pair)) for pair in pairwise([*spans, spans[0]])]
    return [typical(spans)] * len(spans)


def _gaps(context: ImportContext) -> list[float]:
    """Returns the gap after each ideogram, in bases."""
    settings, ideograms = context.root.inner("ideogram").inner("spacing"), context.ideograms
    total = sum(each.end - each.start for each in ideograms)
    usual = max(settings.read("default", lambda text: context.units.amount(text, total)) or 0, 0)

    def size(own: Settings, key: str) -> float:
        return max(own.read(key, lambda text: context.units.amount(text, usual)) or 0, 0)

    at_break = size(settings, "break") if settings.flag("break") else size(settings, "default")
    pairs = [(_picked(each, ideograms), size(each, "spacing")) for each in settings.each("pairwise")]
    gaps = []
    for first, second in pairwise([*ideograms, ideograms[0]]):
        names = list(dict.fromkeys((first.name, second.name, first.tag, second.tag)))
        fitting = (
            gap
            for count in (2, 1)
            for chosen in permutations(names, count)
            for sides, gap in pairs
            if len(sides) == count and all(name in side for name, side in zip(chosen, sides, strict=True))
        )
        gap = next(fitting, at_break if first.name == second.name else usual)
        cut_ends = (first.end < first.chromosome.end) + (second.start > second.chromosome.start)
        gaps.append(gap if first.name == second.name else gap + at_break * cut_ends)
    return gaps


def _picked(pair: Settings, ideograms: list[Ideogram]) -> list[set[str]]:
    """Returns the names that each word of a <pairwise> tag selects."""
    names = [name for each in ideograms for name in (each.name, each.tag)]
    words = re.findall(r"/[^/]+/|[^\s;,]+", pair.blocks[0].label)
    try:
        return [set(picked(word, names)) for word in words]
    except UntranslatableError as fault:
        pair.remarks.warn(f"not translated: {fault}", pair.place())
        return []


def _rounded_scale(scale: float) -> float:
    """An error of this fraction moves nothing by more than a quarter of it, as a fraction of the circle."""
    return shortest(scale, scale * 2e-5)


def _scale_keys(ideograms: list[Ideogram], spans: list[list[ScaledSpan]]) -> dict[str, Any]:
    bases = [max(own, key=lambda span: span.end - span.start).scale for own in spans]
    usual = Counter(bases).most_common(1)[0][0]
    scales, zooms = {}, []
    for ideogram, own, base in zip(ideograms, spans, bases, strict=True):
        if _rounded_scale(base / usual) != 1:
            scales[ideogram.selector] = _rounded_scale(min(max(base / usual, 1e-9), 1e12))
        zooms += [
            {"region": region(ideogram.name, span.start, span.end), "scale": _rounded_scale(span.scale / base)}
            for span in own
            if span.scale != base
        ]
    return specified(scale=scales, zoom=zooms)
