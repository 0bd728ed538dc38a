"""Arranges the panels on the page."""

from msgspec import Struct

from circspec.compiler.page import Page
from circspec.compiler.panels.drawing import PanelDrawing
from circspec.ir import Box, Group, Point


class Arranged(Struct, frozen=True):
    """The panels in their places. The page's origin is the centre of the first."""

    groups: list[Group]
    box: Box
    centers: list[Point]  # one for each panel


def arrange_panels(page: Page, panels: list[PanelDrawing]) -> Arranged:
    (panel,) = panels
    return Arranged(panel.groups, panel.box, [(0, 0)] * len(page.panels))
