"""The width and height that a page must keep within."""

import math

from msgspec import Struct

from circspec.ir import Box

_ROUNDING = 0.01  # px


class PageLimits(Struct, frozen=True):
    """The most px that the whole page may take, with its legend and titles."""

    width: float = math.inf
    height: float = math.inf
    is_exact: bool = False  # the spec asked for them, so a smaller page is padded, and a larger one is a warning
    may_resize: bool = False  # whether the circles may change their size to meet them
    may_grow: bool = False  # and whether they may get larger

    def holds(self, page: Box) -> bool:
        return page.width <= self.width + _ROUNDING and page.height <= self.height + _ROUNDING

    def growth(self, circles: Box, page: Box) -> float:
        """Returns the factor by which the `circles` can grow, if the rest of the `page` keeps its size."""
        across = (self.width + _ROUNDING - page.width) / circles.width
        down = (self.height + _ROUNDING - page.height) / circles.height
        return max(1 + min(across, down, math.inf if self.may_grow else 0), 0.01)

    def cost(self, circles: Box, page: Box) -> float:
        """Returns the area of the page for each unit of the circles' area, once the page is within the limits."""
        factor = self.growth(circles, page) if self.may_resize else 1.0
        more_width, more_height = (factor - 1) * circles.width, (factor - 1) * circles.height
        fitted = self.padded(Box(0, 0, page.width + more_width, page.height + more_height))
        return fitted.width * fitted.height / factor**2

    def padded(self, page: Box) -> Box:
        """Enlarges a page evenly to the sizes that the spec asked for."""
        dx, dy = (
            max(limit - size, 0) / 2 if self.is_exact and limit < math.inf else 0
            for limit, size in ((self.width, page.width), (self.height, page.height))
        )
        return Box(page.left - dx, page.top - dy, page.right + dx, page.bottom + dy)
