"""The whole figure as a scene: its panels, and the legend and titles around them."""

import math
from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from circspec.compiler.annotations import draw_annotations
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.legend_room import page_outline
from circspec.compiler.page import Page
from circspec.compiler.page_layout import MARGIN
from circspec.compiler.panels.drawing import PanelDrawing, draw_panel
from circspec.compiler.panels.grid import arrange_panels, panel_label
from circspec.compiler.panels.keys import page_keys
from circspec.compiler.panels.messages import said_once
from circspec.compiler.panels.packing import column_count
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Diagnostic, counted, listing
from circspec.guides.legend import USUAL_POSITIONS, cheapest, make_legend
from circspec.guides.titles import draw_titles
from circspec.ir import Batch, Box, Group, Point, Scene
from circspec.lower.layer import Layer
from circspec.spec.figure import LegendPosition
from circspec.spec.option_types import PX_PER_UNIT
from circspec.style.metrics import split_italics

_MOST_DESCRIBED = 12


class PageDrawing(Struct, frozen=True):
    """A scene, with the counts and diagnostics from drawing it."""

    scene: Scene
    counts: list[tuple[Layer, RowCounts]]
    diagnostics: list[Diagnostic]
    centers: list[Point]  # one for each panel
    circles: Box  # holds the panels
    content: Box  # holds the legend and titles too, before the page is padded to its exact size
    legend_position: LegendPosition | None


def draw_page(page: Page, layouts: list[CircleLayout], outlines: bool = False, sketch: bool = False) -> PageDrawing:
    """A `sketch` has only what decides the size of the page, and so no marks."""
    panels = [draw_panel(page, each, [layouts[at] for at in each.circles], outlines, sketch) for each in page.panels]
    return compose_page(page, panels)


def compose_page(page: Page, panels: list[PanelDrawing]) -> PageDrawing:
    """Arranges the panels, and draws the legend and the titles around them."""
    layouts = [layout for panel in panels for layout in panel.layouts]
    figure, main = page.figure, layouts[0]
    theme = main.context.theme
    arranged = arrange_panels(page, panels)
    notes = draw_annotations(page, panels, arranged)
    groups, box = list(arranged.groups), arranged.box
    if figure.view is not None and page.panels[0].id is None:
        groups = [Group("view", tuple(groups), clip=box)]
    circles = box.union(Box.around(*notes.outline.T).grown(MARGIN)) if page.annotations else box
    is_whole = len(panels) == 1 and figure.view is None and main.context.axis.span == 360

    def with_titles(inner: Box) -> tuple[list[Batch], Box]:
        return draw_titles(figure, inner, 0 if is_whole else (box.left + box.right) / 2, theme)

    position, legend = page.legend.position if page.legend else None, panels[0].legend
    keys = page_keys(page, [each.keys for each in panels])
    widest = page.limits.width if theme.conventions.fitted_legend else np.inf
    if legend is None and page.legend and (blocks := make_legend(keys, page.legend, theme, widest)):
        outline = np.vstack([page_outline(panels, arranged.centers), notes.outline])
        position = position or (None if theme.conventions.fitted_legend else "right")
        choices = [position] if position else _usual_positions(page)
        placed = {each: blocks.placed(each, circles, outline, page.limits) for each in choices}
        position = cheapest({each: with_titles(own.page)[1] for each, own in placed.items()}, circles, page.limits)
        legend = placed[position]
    titles, content = with_titles(circles.union(legend.page) if legend else circles)
    whole = page.limits.padded(content)
    if figure.view is not None and whole == box:
        groups = list(arranged.groups)
    groups += [Group("annotations", tuple(notes.batches))] if page.annotations else []
    groups += [Group("legend", tuple(legend.batches() if legend else ())), Group("title", tuple(titles))]

    background = theme.color(figure.background, theme.palette.background)
    title = split_italics(figure.title or figure.center or "Circular figure")[0]
    scene = Scene(
        whole, tuple(groups), background, figure.font, title, figure.description or _description(page, layouts)
    )
    diagnostics = said_once(page, [each.diagnostics for each in panels]) + list(_too_large(page, content))
    counts = [pair for each in panels for pair in each.counts]
    return PageDrawing(scene, counts, diagnostics, arranged.centers, circles, content, position)


def _usual_positions(page: Page) -> list[LegendPosition]:
    """Among panels, only the room after the last one is a corner."""
    if len(page.panels) == 1:
        return list(USUAL_POSITIONS)
    is_full = len(page.panels) % column_count(len(page.panels), page.figure) == 0
    return (
        ["bottom", "right"]
        if is_full and all(each.scale == 1 for each in page.panels)
        else ["bottom", "right", "bottom-right"]
    )


def _too_large(page: Page, content: Box) -> Iterator[Diagnostic]:
    if not page.limits.is_exact or page.limits.holds(content):
        return
    key, needed = ("width", content.width) if content.width > page.limits.width else ("height", content.height)
    message = f"the page needs a {key} of {math.ceil(needed / PX_PER_UNIT['mm'])}mm, so it is larger than specified"
    hint = "shorten or leave out some labels, names or legend entries, or lower 'font_size'"
    if not page.limits.may_resize:
        hint = "remove 'radius', so that the circle can shrink"
    yield Diagnostic("warning", "page_too_large", message, (page.node / "figure" / key).place, hint)


def _description(page: Page, layouts: list[CircleLayout]) -> str:
    parts = [
        options.kind + (f" ({split_italics(options.name)[0]})" if options.name else "")
        for options in (layer.options for layout in layouts for layer in layout.circle.layers)
    ]
    if len(page.panels) > 1:
        names = listing(map(panel_label, page.panels), _MOST_DESCRIBED)
        layers = f", with these layers: {listing(dict.fromkeys(parts), _MOST_DESCRIBED)}" if parts else ""
        return f"{len(page.panels)} circles ({names}){layers}."
    count = len(layouts[0].context.axis.selection.sectors)
    return f"A circle of {counted(count, 'sector')}" + (f", with these layers: {', '.join(parts)}." if parts else ".")
