"""Finds room for a legend inside the figure: in the middle of its circle, or in a corner beside it."""

from collections.abc import Callable

import numpy as np

from circspec.common.arrays import Floats
from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle
from circspec.compiler.circles.keys import legend_keys
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import Page
from circspec.compiler.panels.drawing import PanelDrawing, marks_reach, middle_legend
from circspec.diagnostics import Log
from circspec.ir import Point, Texts, to_xy
from circspec.lower.text import corners

_USUAL_HOLE = 0.5  # of the radius: a legend that needs more gets a smaller font
_LARGEST_HOLE = 0.66  # of the radius
_ARC_POINTS = 361

LayOut = Callable[[Page, list[Circle]], list[CircleLayout]]


def lay_out_around_legend(
    page: Page, circles: list[Circle], lay_out: LayOut, log: Log
) -> tuple[Page, list[CircleLayout]]:
    """Lays out the page so that the rings leave room for a legend in the middle.

    If they cannot, it warns, and returns the page with the legend's position unset.
    """
    if page.legend is None or page.legend.position != "center":
        return page, lay_out(page, circles)
    layouts = lay_out(page, circles)
    if not any(map(legend_keys, layouts)):
        return _unset(page), layouts
    if len(page.panels) > 1:
        reason, hint = "the page has several panels", "choose a side or a corner, or remove 'position'"
    elif any(each.layer.data.rows.height for each in circles[-1].links):
        reason, hint = "it would cover the links", "choose a corner, such as 'top-right'"
    elif roomy := _with_room(page, circles, layouts, lay_out):
        return page, roomy
    else:
        reason = "the rings cannot leave enough room"
        hint = "enlarge the figure, lower some tracks' 'height', or set 'legend: false' on some layers"
    message = f"the legend is not in the middle, because {reason}"
    log.warn("legend_moved", message, (page.node / "legend" / "position").place, hint)
    return _unset(page), lay_out(_unset(page), circles)


def _unset(page: Page) -> Page:
    return replace(page, legend=page.legend and replace(page.legend, position=None))


def _with_room(
    page: Page, circles: list[Circle], layouts: list[CircleLayout], lay_out: LayOut
) -> list[CircleLayout] | None:
    # Thinner rings may send more names to the legend, which then needs more room.
    for attempt in range(4):
        innermost, keys = layouts[-1], [key for layout in layouts for key in legend_keys(layout)]
        radius = innermost.context.radius
        hole = innermost.inner if attempt else max(innermost.inner, _USUAL_HOLE * radius)
        middle = middle_legend(page, page.panels[0], innermost, keys, hole)
        if middle is None or middle.radius <= innermost.inner:
            return layouts
        if middle.radius > _LARGEST_HOLE * radius or middle.radius <= innermost.circle.legend_room:
            break
        layouts = lay_out(page, [*circles[:-1], replace(circles[-1], legend_room=middle.radius + 1)])
    return None


def page_outline(panels: list[PanelDrawing], centers: list[Point]) -> Floats:
    """Returns points around all that the panels draw. With several, each takes the whole of its box."""
    if len(panels) == 1:
        return _outline(panels[0])
    boxes = [panel.box.moved(*center) for panel, center in zip(panels, centers, strict=True)]
    return np.array([(x, y) for box in boxes for x in (box.left, box.right) for y in (box.top, box.bottom)])


def _outline(panel: PanelDrawing) -> Floats:
    main = panel.layouts[0]
    parts = [np.zeros((1, 2))]
    for layout in panel.layouts:
        axis = layout.context.axis
        angles = axis.start_angle + axis.direction * np.linspace(0, axis.span, _ARC_POINTS)
        reach = max(marks_reach(layout), layout.context.radius + layout.ticks.depth())
        parts.append(np.column_stack(to_xy(angles, reach)))
        if layout.circle.links and axis.span < 360:  # links may cross the missing part of the circle
            ends = np.column_stack(to_xy(angles[[0, -1]], main.links_radius))
            parts.append(np.linspace(ends[0], ends[1], _ARC_POINTS))
    for batch in (batch for group in panel.groups for batch in group.batches()):
        if isinstance(batch, Texts) and len(batch):
            # A slanted text is long, so points along its sides are needed too.
            quads = corners(batch)
            parts.append(np.linspace(quads, np.roll(quads, 1, axis=1), 8).reshape(-1, 2))
    box = panel.box
    return np.clip(np.vstack(parts), (box.left, box.top), (box.right, box.bottom))
