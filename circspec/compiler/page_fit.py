"""Finds the size of the circles, and the place of the legend, at which the whole page is within its limits."""

from collections.abc import Callable

import numpy as np

from circspec.common.records import replace
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import Page
from circspec.compiler.page_drawing import PageDrawing, draw_page
from circspec.spec.option_types import pixels

_TRIES = 6
_CLOSE_ENOUGH = 0.006  # of the size
_SMALLEST = {True: 0.25, False: 0.55}  # of the first size, with limits that are exact and with the default ones

LaidOut = tuple[Page, list[CircleLayout]]


def fit_page(page: Page, lay_out: Callable[[Page], LaidOut]) -> LaidOut:
    """Returns the largest layout that fits. If none does, it returns the one that comes nearest."""
    page, layouts = lay_out(page)
    limits, size = page.limits, pixels(page.figure.size)
    # One circle is laid out to fit the default width, and a legend with no position does not widen it.
    is_plain = len(page.panels) == 1 and not page.annotations and not (page.legend and page.legend.position)
    if not limits.may_resize or (is_plain and not limits.is_exact):
        return page, layouts
    sketch = draw_page(page, layouts, sketch=True)
    page = replace(page, legend=page.legend and replace(page.legend, position=sketch.legend_position))
    tried = [(sketch, (page, layouts))]
    smallest, too_large = _SMALLEST[limits.is_exact] * size, float("inf")
    before: tuple[float, float] | None = None
    for _ in range(_TRIES):
        growth = limits.growth(sketch.circles, sketch.content)
        if 1 <= growth < 1 + _CLOSE_ENOUGH or (growth < 1 and size == smallest):
            break
        if growth < 1:
            too_large = size
        # Text keeps its size, so the page may follow the circles only in part.
        response = np.log(before[1] / growth) / np.log(size / before[0]) if before and before[0] != size else 1
        before, wanted = (size, growth), size * (growth - _CLOSE_ENOUGH / 3) ** (1 / np.clip(response, 0.3, 1))
        size = max(min(float(wanted), too_large if growth < 1 else (size + too_large) / 2), smallest)
        page, layouts = lay_out(replace(page, figure=replace(page.figure, size=size)))
        tried.append((sketch := draw_page(page, layouts, sketch=True), (page, layouts)))
    return max(tried, key=_merit)[1]


def _merit(tried: tuple[PageDrawing, LaidOut]) -> tuple[bool, float]:
    sketch, (page, layouts) = tried
    fits = page.limits.holds(sketch.content)
    if fits or not page.limits.is_exact:
        return fits, layouts[0].context.radius
    return fits, page.limits.growth(sketch.circles, sketch.content)
