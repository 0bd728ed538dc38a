"""Draws one panel about its own origin: its circles, and the text in their middle."""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.circles.cell_outlines import draw_outlines
from circspec.compiler.circles.drawing import draw_circle
from circspec.compiler.circles.layout import CircleLayout
from circspec.compiler.page import Page, PanelSpec
from circspec.compiler.page_layout import MARGIN
from circspec.data.ledger import RowCounts
from circspec.diagnostics import Diagnostic
from circspec.formats.table import Biosource
from circspec.guides.funnels import draw_funnels
from circspec.guides.legend import PlacedLegend
from circspec.guides.legend_center import CenterLegend, center_legend
from circspec.guides.sector_names import sector_label
from circspec.guides.titles import draw_center
from circspec.inputs.file_facts import escaped, organism_title
from circspec.ir import Box, Group, to_xy
from circspec.layout.collisions import TextPlacer
from circspec.lower.layer import Layer
from circspec.spec.figure import FigureOptions
from circspec.spec.ideograms import Labels
from circspec.spec.option_types import number_text, pixels
from circspec.style.legend.keys import LegendKey
from circspec.style.metrics import marked_width


class PanelDrawing(Struct, frozen=True):
    """A panel's shapes and legend keys, with the counts and diagnostics from drawing it."""

    groups: list[Group]
    box: Box  # the part of the page that it takes
    keys: list[LegendKey]
    counts: list[tuple[Layer, RowCounts]]
    diagnostics: list[Diagnostic]
    layouts: list[CircleLayout]  # their placer has the panel's text
    # A separate sequence's name and length, if they have no room in the middle.
    caption: tuple[str | None, str] | None = None
    legend: PlacedLegend | None = None  # if it is in the middle


def draw_panel(
    page: Page, panel: PanelSpec, layouts: list[CircleLayout], outlines: bool = False, sketch: bool = False
) -> PanelDrawing:
    """`layouts` are those of the panel's own circles."""
    figure, main = page.figure_of(panel), layouts[0]
    fixed = _fixed_box(figure, main.context.radius)
    placer = TextPlacer(fixed)
    layouts = [replace(layout, context=replace(layout.context, placer=placer)) for layout in layouts]
    innermost = layouts[-1]
    caption = _caption(panel, main)
    texts = (panel.center, None) if caption else _center_text(panel.center, innermost)
    center = draw_center(*texts, innermost.inner, innermost.context)
    circles = [draw_circle(layout, sketch) for layout in layouts]
    keys = [key for each in circles for key in each.keys]
    middle = middle_legend(page, panel, innermost, keys, innermost.inner)
    center = [middle.text] if middle else center
    groups = [*_funnels(layouts), *(group for each in circles for group in each.groups)]
    groups.append(Group(f"{panel.id_prefix}center", tuple(center)))
    if outlines:
        cells = tuple(batch for layout in layouts for batch in draw_outlines(layout))
        groups.append(Group(f"{panel.id_prefix}guides", cells))
    return PanelDrawing(
        groups,
        fixed or _natural_box(figure, main, placer.taken, is_alone=len(page.panels) == 1),
        keys,
        [pair for each in circles for pair in each.counts],
        [*(diagnostic for each in circles for diagnostic in each.diagnostics), *_cut_off(page, main, placer)],
        layouts,
        caption,
        legend=middle.legend if middle else None,
    )


def middle_legend(
    page: Page, panel: PanelSpec, innermost: CircleLayout, keys: list[LegendKey], hole: float
) -> CenterLegend | None:
    """Returns the legend with the centre's text, if it goes in the middle."""
    if page.legend is None or page.legend.position != "center":
        return None
    return center_legend(keys, page.legend, _center_text(panel.center, innermost), hole, innermost.context)


def _funnels(layouts: list[CircleLayout]) -> Iterator[Group]:
    for parent, layout in pairwise(layouts):
        if nesting := layout.circle.spec.nesting:
            batches = []
            if nesting.funnels is not False:
                color = None if nesting.funnels is True else nesting.funnels
                batches = draw_funnels(color, parent.context.axis, parent.inner, layout.context, layout.outer)
            yield Group(f"{parent.circle.spec.id_prefix}funnels", tuple(batches))


def _cut_off(page: Page, main: CircleLayout, placer: TextPlacer) -> Iterator[Diagnostic]:
    """Warns if a specified radius puts marks or text outside the page. With `view`, that is intended."""
    if page.figure.view is None and placer.page and (placer.off_page or marks_reach(main) > placer.page.right + 0.5):
        needed = math.ceil(2 * max(placer.off_page, marks_reach(main)))
        message = f"at this radius the figure needs a size of {needed}px, so some of it is cut off"
        place = (page.node / "figure" / "radius").place
        yield Diagnostic("warning", "clipped", message, place, "increase 'size', or remove 'radius'")


def marks_reach(layout: CircleLayout) -> float:
    """Returns the radius that holds everything except text, which is measured separately."""
    ideogram = layout.context.radius * float(layout.context.axis.radii.max())
    groups = layout.groups_radius + layout.group_names.band_depth() if len(layout.group_names.words) else 0
    return max(ideogram, groups, *(ring.outermost for track, ring in layout.tracks if not track.is_labels))


def _fixed_box(figure: FigureOptions, radius: float) -> Box | None:
    if figure.view is not None:
        x0, x1, y0, y1 = figure.view
        return Box(x0 * radius, -y1 * radius, x1 * radius, -y0 * radius)
    return None if figure.radius is None else Box.square(pixels(figure.size) / 2)


def _natural_box(figure: FigureOptions, layout: CircleLayout, text: Box | None, is_alone: bool) -> Box:
    axis, size = layout.context.axis, pixels(figure.size)
    margin = min(MARGIN, size / 20)
    x, y = to_xy(axis.start_angle + axis.direction * np.linspace(0, axis.span, 721), marks_reach(layout))
    drawn = Box.around(x, y)
    drawn = drawn.union(text or drawn)
    if not is_alone or layout.has_columns:
        return drawn.grown(margin - 2 * layout.has_columns)
    # Part of a circle gets only as much page as it needs.
    if axis.span < 360:
        return drawn.grown(float(np.clip((size - drawn.width) / 2, margin - 2, 2 * margin)))
    # Labels on one side move the circle off centre, but only as far as needed.
    wanted = drawn.grown(margin - 2)
    dx, dy = (
        max(high - size / 2, 0) + min(low + size / 2, 0)
        for low, high in ((wanted.left, wanted.right), (wanted.top, wanted.bottom))
    )
    square = Box.square(size / 2).moved(dx, dy)
    return square if square.union(drawn) == square else square.union(drawn.grown(margin))


def _center_text(text: str | None, layout: CircleLayout) -> tuple[str | None, str | None]:
    """Returns the text for the middle. A sequence that fills the whole ring has its organism, name and length there."""
    if not layout.circle.name_in_center:
        return text, None
    name, length = _name_and_length(layout)
    selection = layout.context.axis.selection
    source = selection.assembly.sequences[selection.sectors[0].seq].biosource or Biosource()
    organism, molecule = organism_title(source), escaped(source.molecule or "")
    if text:
        lines = [text, name]
    elif source.kind == "plasmid":
        lines = [molecule.removeprefix("plasmid ") or name, organism or "", name]
    else:
        lines = [organism or "", molecule if organism else "", name]
    first, *rest = dict.fromkeys(filter(None, lines))
    return first, "\n".join([*rest, length])


def _caption(panel: PanelSpec, layout: CircleLayout) -> tuple[str | None, str] | None:
    """Returns the name and length of a separate sequence, unless they fit in its middle or names are turned off."""
    circle = layout.circle
    if circle.spec.part is None or circle.spec.ideograms.labels is False:
        return None
    name, length = _name_and_length(layout)
    if not circle.name_in_center:
        return None, length  # the name is on the circle
    width = max(marked_width(name), marked_width(length)) * circle.theme.small_font
    return None if width <= 1.45 * layout.inner else (name, length)


def _name_and_length(layout: CircleLayout) -> tuple[str, str]:
    selection = layout.context.axis.selection
    name = sector_label(selection.sectors[0], Labels(), layout.context)
    length = number_text((selection.end - selection.start).sum())
    return name, length if selection.assembly.origin.inline else f"{length} bp"
