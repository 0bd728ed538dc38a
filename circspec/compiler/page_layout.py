"""Finds the radius at which each circle fits on the page."""

from collections.abc import Callable

import numpy as np

from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle
from circspec.compiler.circles.layout import CircleLayout, Gaps, lay_out_circle
from circspec.compiler.page import Nesting
from circspec.guides.funnels import best_rotation
from circspec.spec.figure import FigureOptions
from circspec.spec.option_types import pixels, radial_pixels

MARGIN = 6.0  # px around the figure
_SMALLEST = 0.42  # of the room: a circle shrinks no further for its labels, and the page grows instead
_FUNNEL = 0.14  # of the radius


def lay_out_panel(circles: list[Circle], figure: FigureOptions) -> list[CircleLayout]:
    """Lays out a panel's circles, from the outside inward, for the figure's `size` or `radius`."""
    layouts: list[CircleLayout] = []
    for circle in circles:
        nesting = circle.spec.nesting
        layouts.append(_inside(circle, nesting, layouts[-1]) if nesting else _on_page(circle, figure))
    return layouts


def _on_page(circle: Circle, figure: FigureOptions) -> CircleLayout:
    size = pixels(figure.size)
    circle = replace(circle, page_room=circle.page_room and replace(circle.page_room, size=size))
    if figure.radius is not None:
        return _settled(circle, pixels(figure.radius))
    if figure.view is not None:
        x0, x1, y0, y1 = figure.view
        return _settled(circle, size / max(x1 - x0, y1 - y0))
    return _fitted(circle, size / 2 - min(MARGIN, size / 20), CircleLayout.half_side)


def _inside(circle: Circle, nesting: Nesting, parent: CircleLayout) -> CircleLayout:
    def sized(circle: Circle) -> CircleLayout:
        if nesting.radius is not None:
            return _settled(circle, max(radial_pixels(nesting.radius, parent.context.radius), 1))
        room = max(parent.inner - _FUNNEL * parent.context.radius, parent.inner / 2, 1)
        return _fitted(circle, room, lambda layout: layout.outer)

    layout, spec = sized(circle), circle.spec
    if (spec.node / "ideograms").has("start_angle"):
        return layout
    rotated = replace(spec.ideograms, start_angle=best_rotation(parent.context.axis, layout.context.axis))
    return sized(replace(circle, spec=replace(spec, ideograms=rotated)))


def _settled(circle: Circle, radius: float, gaps: Gaps = (0, 0)) -> CircleLayout:
    """Repeats the layout until it is stable, as the gap for ring labels and the rings depend on each other."""
    for _ in range(3):
        layout = lay_out_circle(circle, radius, gaps)
        wanted = layout.wanted_gaps()
        if all(need - 0.4 <= given <= need + 1 for given, need in zip(gaps, wanted, strict=True)):
            break
        gaps = wanted
    return layout


def _fitted(circle: Circle, room: float, extent: Callable[[CircleLayout], float]) -> CircleLayout:
    """Returns the largest layout whose `extent`, with its labels, is within `room`."""
    radius, gaps, best = 0.9 * room, (0.0, 0.0), None
    for _ in range(6):
        layout = lay_out_circle(circle, radius, gaps)
        taken, gaps = extent(layout), layout.wanted_gaps()
        slack = room - taken
        if slack >= 0 and (best is None or radius > best):
            best = radius
        if 0 <= slack < 1.5 or (slack < 0 and radius <= _SMALLEST * room):
            break
        radius = float(np.clip(np.floor(radius + slack * radius / taken * 1.04 - 0.3), _SMALLEST * room, room))
    return _settled(circle, best or radius, gaps)
