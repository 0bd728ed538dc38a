"""Arranges the legend in the middle of a circle, under any text that is there."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.guides.legend import Legend, PlacedLegend, make_legend
from circspec.guides.legend_flow import Flow
from circspec.guides.titles import draw_center, top_in_center
from circspec.ir import Box, Texts
from circspec.layout.collisions import TextPlacer
from circspec.lower.context import DrawContext
from circspec.lower.text import corners
from circspec.spec.figure import LegendOptions
from circspec.spec.option_types import pixels
from circspec.style.legend.keys import LegendKey

_TEXT_HOLE = 5.5  # font sizes: the centre's text is set as for a hole of this radius


class CenterLegend(Struct, frozen=True):
    """The legend and the centre's text, around the origin."""

    legend: PlacedLegend
    text: Texts
    radius: float  # of the hole that they need


def center_legend(
    keys: list[LegendKey],
    options: LegendOptions,
    words: tuple[str | None, str | None],
    hole: float,
    context: DrawContext,
) -> CenterLegend | None:
    """Returns the most compact shape, in the largest font that fits the hole, or else in the smallest.

    `words` are the centre's text and its caption. It returns None if there is nothing to explain.
    """
    theme, found = context.theme, None
    (text,) = draw_center(*words, _TEXT_HOLE * theme.font_size, replace(context, placer=TextPlacer()))
    assert isinstance(text, Texts)
    usual = np.linspace(theme.label_font, theme.small_font, 3).tolist()
    for size in usual if options.font_size is None else [pixels(options.font_size)]:
        legend = make_legend(keys, replace(options, font_size=size), theme)
        if legend is None:
            return None
        found = min((_under(text, flow, legend, context) for flow in legend.shapes), key=lambda each: each.radius)
        if found.radius <= hole:
            break
    return found


def _under(text: Texts, flow: Flow, legend: Legend, context: DrawContext) -> CenterLegend:
    points = corners(text).reshape(-1, 2)
    text_top, text_bottom = (points[:, 1].min(), points[:, 1].max() + legend.size) if len(text) else (0.0, 0.0)
    above = float(text_bottom - text_top)
    left, top = -flow.width / 2, top_in_center(above + flow.height, context.axis)
    reached = [
        (left + x + dx, top + above + y + dy)
        for piece, x, y in flow.pieces
        for dx in (0, piece.width)
        for dy in (0, piece.height)
    ]
    radius = float(np.hypot(*np.vstack([reached, points + np.array([0, top - text_top])]).T).max()) + legend.size / 2
    placed = legend.at(flow, left, top + above, Box.square(0))
    return CenterLegend(placed, replace(text, y=text.y + top - text_top), radius)
