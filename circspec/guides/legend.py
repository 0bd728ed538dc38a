"""The legend as a whole: its size and its place at each position. It can be measured without drawing a circle."""

from collections.abc import Mapping
from functools import cached_property
from typing import get_args

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.guides.legend_blocks import Block, Piece, heading, make_block
from circspec.guides.legend_flow import Flow, column_flows, stacked, within_height, within_width
from circspec.ir import Batch, Box
from circspec.layout.page_limits import PageLimits
from circspec.spec.figure import Corner, LegendOptions, LegendPosition
from circspec.spec.option_types import pixels
from circspec.style.legend.keys import LegendKey
from circspec.style.legend.merging import distinct_keys, merged_keys
from circspec.style.theme import Theme

# The positions that are tried, each with a factor on its cost, so that a slight gain does not move the legend.
USUAL_POSITIONS: dict[LegendPosition, float] = {
    "bottom": 1, "right": 1.01, "bottom-right": 1.03, "bottom-left": 1.04, "top-right": 1.05, "top-left": 1.06,
}  # fmt: skip


class PlacedLegend(Struct, frozen=True):
    """A legend at one position."""

    flow: Flow
    box: Box  # of the legend itself
    page: Box  # holds the figure, and the legend with its margin

    def batches(self) -> list[Batch]:
        return [batch for piece, x, y in self.flow.pieces for batch in piece.moved(self.box.left + x, self.box.top + y)]


class Legend(Struct, frozen=True, dict=True):
    """The blocks of a legend, which have no place yet."""

    title: Piece
    blocks: list[Block]
    size: float  # of the font, and of the margin

    def placed(self, position: LegendPosition, around: Box, outline: Floats, limits: PageLimits) -> PlacedLegend:
        """Places the legend at a side or in a corner of the box `around`, and flows it to suit that box.

        `outline` has the x and y of points around all that is drawn, one point to a row. A legend in a corner stays
        clear of them.
        """
        if position in get_args(Corner):
            return self._in_corner(position, around, outline, limits)
        if position == "center":  # the rings make room for it, so it costs the page nothing
            return PlacedLegend(Flow([], 0, 0), Box.square(0), around)
        size = self.size
        if position in ("right", "left"):
            flow = within_height(self.blocks, around.height - 2 * size - self.title.height, size)
        else:
            width = limits.width if limits.is_exact and limits.width < np.inf else around.width
            flow = within_width(self.blocks, width - 2 * size, size)
        flow = stacked(self.title, flow, size)
        left = {"right": around.right + size, "left": around.left - size - flow.width}.get(
            position, around.left + (around.width - flow.width) / 2
        )
        top = {"bottom": around.bottom + size, "top": around.top - size - flow.height}.get(
            position, around.top + (around.height - flow.height) / 2
        )
        return self.at(flow, left, top, around)

    def at(self, flow: Flow, left: float, top: float, around: Box) -> PlacedLegend:
        box = Box(left, top, left + flow.width, top + flow.height)
        return PlacedLegend(flow, box, around.union(box.grown(self.size)))

    @cached_property
    def shapes(self) -> list[Flow]:
        """Returns the legend in one column, and in ever lower and wider shapes."""
        return [stacked(self.title, flow, self.size) for flow in column_flows(self.blocks, self.size)]

    def _in_corner(self, position: str, around: Box, outline: Floats, limits: PageLimits) -> PlacedLegend:
        """Finds the shape and the place that enlarge the page least."""
        is_right, is_bottom = position.endswith("right"), position.startswith("bottom")
        # Mirrored, so that x and y grow towards the corner.
        x, y = outline[:, 0] * (1 if is_right else -1), outline[:, 1] * (1 if is_bottom else -1)
        edge_x, edge_y = around.right if is_right else -around.left, around.bottom if is_bottom else -around.top
        order = np.argsort(-x, kind="stable")
        # The steps of the outline. Nothing is drawn beyond one of them in both x and y.
        step_x = np.append(x[order], -np.inf) + 1.5 * self.size
        step_y = np.append(-np.inf, np.maximum.accumulate(y[order])) + 1.5 * self.size
        shapes, found = self.shapes, []
        # A strip along a whole side may cost less, but it is not in the corner.
        compact = [flow for flow in shapes if flow.width <= around.width / 2 and flow.height <= around.height / 2]
        for flow in compact or shapes:
            far_x = np.maximum(step_x + flow.width, edge_x - self.size)
            far_y = np.maximum(step_y + flow.height, edge_y - self.size)
            width = np.maximum(around.width + far_x - edge_x, flow.width + self.size) + self.size
            height = np.maximum(around.height + far_y - edge_y, flow.height + self.size) + self.size
            best = int(np.argmin(_area(width, height, around, limits)))
            left = far_x[best] - flow.width if is_right else -far_x[best]
            top = far_y[best] - flow.height if is_bottom else -far_y[best]
            found.append(self.at(flow, float(left), float(top), around))
        return min(found, key=lambda each: round(float(_area(each.page.width, each.page.height, around, limits))))


def _area(width: Floats | float, height: Floats | float, around: Box, limits: PageLimits) -> Floats:
    """The area of a page, in which each px beyond the limits counts many times."""
    wider = np.maximum(width - max(limits.width, around.width), 0)
    higher = np.maximum(height - max(limits.height, around.height), 0)
    return (width + 4 * wider) * (height + 4 * higher)


def make_legend(keys: list[LegendKey], options: LegendOptions, theme: Theme, width: float = np.inf) -> Legend | None:
    """Returns None if there is nothing to explain. Long lines are wrapped to suit a page of this `width`."""
    size = theme.label_font if options.font_size is None else pixels(options.font_size)
    is_fitted = theme.conventions.fitted_legend or options.rings == "letters"
    blocks = [
        make_block(key, theme, size, width - 2 * size) for key in (merged_keys if is_fitted else distinct_keys)(keys)
    ]
    return Legend(heading(options.title, theme, 1.15 * size, width - 2 * size), blocks, size) if blocks else None


def cheapest(pages: Mapping[LegendPosition, Box], circles: Box, limits: PageLimits) -> LegendPosition:
    """Returns the position that costs the page least. `pages` has the whole page for each."""

    def cost(position: LegendPosition) -> tuple[bool, float]:
        page = pages[position]
        is_too_wide = page.width > max(limits.width, circles.width) + 0.01
        is_too_high = page.height > max(limits.height, circles.height) + 0.01
        circle_can_shrink = limits.is_exact and limits.may_resize
        overflows = (is_too_wide or is_too_high) and not circle_can_shrink
        return overflows, limits.cost(circles, page) * USUAL_POSITIONS.get(position, 1)

    return min(pages, key=cost)
