"""Gives each panel of a page its radius."""

from circspec.common.records import replace
from circspec.compiler.circles.circle import Circle
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import Page
from circspec.compiler.page_layout import lay_out_panel


def lay_out_page(page: Page, circles: list[Circle]) -> list[CircleLayout]:
    """Lays out every circle. `page.figure.size` is the size of the largest panel.

    The panels get equal radii, except that `separate` scales them.
    """
    own = [[circles[at] for at in panel.circles] for panel in page.panels]
    fitted = {at: lay_out_panel(own[at], page.figure) for at, panel in enumerate(page.panels) if panel.scale == 1}
    radius = min(layouts[0].context.radius for layouts in fitted.values())
    found = []
    for at, panel in enumerate(page.panels):
        if at in fitted and fitted[at][0].context.radius == radius:
            found += fitted[at]
        else:
            found += lay_out_panel(own[at], replace(page.figure_of(panel), radius=radius * panel.scale))
    return found
