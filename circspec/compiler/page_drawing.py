"""The whole figure as a scene: its panels, and the legend and titles around them."""

from msgspec import Struct

from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.legend_room import page_outline
from circspec.compiler.page import Page
from circspec.compiler.panels.drawing import PanelDrawing, draw_panel
from circspec.compiler.panels.grid import arrange_panels, panel_label
from circspec.compiler.panels.keys import page_keys
from circspec.compiler.panels.messages import said_once
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Diagnostic, counted, listing
from circspec.guides.legend import CORNERS, draw_legend
from circspec.guides.titles import draw_titles
from circspec.ir import Group, Point, Scene
from circspec.lower.layer import Layer
from circspec.style.metrics import split_italics

_MOST_DESCRIBED = 12


class PageDrawing(Struct, frozen=True):
    """A scene, with the counts and diagnostics from drawing it."""

    scene: Scene
    counts: list[tuple[Layer, RowCounts]]
    diagnostics: list[Diagnostic]
    centers: list[Point]  # one for each panel


def draw_page(page: Page, layouts: list[CircleLayout], outlines: bool = False) -> PageDrawing:
    panels = [draw_panel(page, panel, [layouts[at] for at in panel.circles], outlines) for panel in page.panels]
    return compose_page(page, panels)


def compose_page(page: Page, panels: list[PanelDrawing]) -> PageDrawing:
    """Arranges the panels, and draws the legend and the titles around them."""
    layouts = [layout for panel in panels for layout in panel.layouts]
    figure, main = page.figure, layouts[0]
    theme = main.context.theme
    arranged = arrange_panels(page, panels)
    groups, box = list(arranged.groups), arranged.box

    keys = page_keys(page, [each.keys for each in panels])
    outline = page_outline(panels, arranged.centers) if page.legend and page.legend.position in CORNERS else None
    legend, whole = draw_legend(keys, page.legend, box, theme, outline) if page.legend else ([], box)
    if middle := panels[0].legend:
        legend, whole = middle.batches(), box.union(middle.page)
    is_whole = len(panels) == 1 and figure.view is None and main.context.axis.span == 360
    titles, whole = draw_titles(figure, whole, 0 if is_whole else (box.left + box.right) / 2, theme)
    if figure.view is not None and whole != box and page.panels[0].id is None:
        groups = [Group("view", tuple(groups), clip=box)]
    groups += [Group("legend", tuple(legend)), Group("title", tuple(titles))]

    background = theme.color(figure.background, theme.palette.background)
    title = split_italics(figure.title or figure.center or "Circular figure")[0]
    scene = Scene(
        whole, tuple(groups), background, figure.font, title, figure.description or _description(page, layouts)
    )
    diagnostics = said_once(page, [each.diagnostics for each in panels])
    counts = [pair for each in panels for pair in each.counts]
    return PageDrawing(scene, counts, diagnostics, arranged.centers)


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
