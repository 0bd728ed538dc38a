"""Turns the figure's keys into the limits of the page, and into the size of the circles that is tried first."""

import math

import numpy as np

from circspec.common.records import replace
from circspec.compiler.panels.packing import column_count
from circspec.layout.page_limits import PageLimits
from circspec.spec.figure import FigureOptions
from circspec.spec.nodes import Node
from circspec.spec.option_types import pixels
from circspec.style.theme import usual_font

_USUAL_WIDTH = pixels("180mm")  # a journal's two columns
_ONE_COLUMN = pixels("85mm")
_SMALL_FONT = 8.0  # px, on a page of one column; the smallest text is then 5 pt
_LEAST_PANEL = pixels("55mm")  # by default, panels shrink no further and the page grows instead
_LEAST_SMALL_PANEL = pixels("34mm")  # for the smallest of circles that differ in size
_NARROWEST_COLUMN = pixels("40mm")  # of panels, on a page of a specified width


def first_size(figure: FigureOptions, node: Node, scales: list[float]) -> tuple[FigureOptions, PageLimits]:
    """Returns the options with the size of the largest panel. `scales` has each panel's size relative to that."""
    width, height = (math.inf if each is None else pixels(each) for each in (figure.width, figure.height))
    is_free = not node.has("size") and figure.radius is None
    if min(width, height) < math.inf:
        limits = PageLimits(width, height, is_exact=True, may_resize=figure.radius is None, may_grow=is_free)
        fitted = _within(figure, limits, scales)
        is_too_large = limits.may_resize and pixels(figure.size) > pixels(fitted.size)
        return (fitted if is_free or is_too_large else figure), limits
    if node.has("size"):
        return figure, PageLimits()
    size = _USUAL_WIDTH
    least = max(_LEAST_PANEL, _LEAST_SMALL_PANEL / min(scales))
    if len(scales) > 1:
        size /= _across(figure, scales)
        figure = _with_font(replace(figure, size=max(size, least)), max(size, least))
    is_limited = is_free and figure.theme != "circos" and size >= least
    return figure, PageLimits(_USUAL_WIDTH, may_resize=True) if is_limited else PageLimits()


def _across(figure: FigureOptions, scales: list[float]) -> float:
    """Returns the width of the page, in sizes of the largest panel."""
    return column_count(len(scales), figure) if min(scales) == 1 else 1.15 * math.hypot(*scales)


def _within(figure: FigureOptions, limits: PageLimits, scales: list[float]) -> FigureOptions:
    count = len(scales)
    if figure.columns is None and count > 1 and min(scales) == 1:
        figure = replace(figure, columns=_best_columns(figure, limits, count))
    down = math.ceil(count / column_count(count, figure)) if min(scales) == 1 else 1
    size = min(limits.width / _across(figure, scales), limits.height / down)
    return _with_font(replace(figure, size=size), size)


def _best_columns(figure: FigureOptions, limits: PageLimits, count: int) -> int:
    if limits.height == math.inf:
        return max(min(column_count(count, figure), int(limits.width / _NARROWEST_COLUMN)), 1)
    if limits.width == math.inf:
        return math.ceil(count / max(min(math.isqrt(count), int(limits.height / _NARROWEST_COLUMN)), 1))
    return max(range(1, count + 1), key=lambda own: min(limits.width / own, limits.height / math.ceil(count / own)))


def _with_font(figure: FigureOptions, size: float) -> FigureOptions:
    """Gives a small circle smaller text, so that its rings keep their share of the page."""
    if figure.font_size is not None or figure.theme == "circos":
        return figure
    shrunk = np.interp(size, (_ONE_COLUMN, 0.8 * _USUAL_WIDTH), (_SMALL_FONT, usual_font(size)))
    return replace(figure, font_size=round(float(shrunk), 1))
