"""Gives each panel of a page its radius."""

from circspec.compiler.circle import Circle
from circspec.compiler.circle_layout import CircleLayout
from circspec.compiler.page import Page
from circspec.compiler.page_layout import lay_out_panel


def lay_out_page(page: Page, circles: list[Circle]) -> list[CircleLayout]:
    """Lays out every circle. `page.figure.size` is the size of one panel."""
    return [
        layout for panel in page.panels for layout in lay_out_panel([circles[at] for at in panel.circles], page.figure)
    ]
