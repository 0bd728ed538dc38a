"""Arranges the panels on the page, each under its letter and title."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.page import Page, PanelSpec
from circspec.compiler.panels.drawing import PanelDrawing
from circspec.compiler.panels.packing import column_count, grid_cells, in_grid, packed
from circspec.ir import MIDDLE, PANEL, START, Batch, Box, Group, Point, Style
from circspec.lower.text import UnplacedText, flat
from circspec.style.metrics import LINE_HEIGHT, split_italics, text_width, wrap
from circspec.style.theme import Theme

_LETTER, _TITLE, _GAP = 1.3, 1.1, 0.6  # font sizes


class Arranged(Struct, frozen=True):
    """The panels in their places. The page's origin is the centre of the first."""

    groups: list[Group]
    box: Box
    centers: list[Point]  # one for each panel


def arrange_panels(page: Page, panels: list[PanelDrawing]) -> Arranged:
    if page.panels[0].id is None:
        return Arranged(panels[0].groups, panels[0].box, [(0, 0)])
    theme = panels[0].layouts[0].context.theme
    gap, columns = _GAP * theme.font_size, column_count(len(panels), page.figure)
    is_grid = page.figure.columns is not None or len({spec.scale for spec in page.panels}) == 1
    boxes = grid_cells([each.box for each in panels], columns) if is_grid else [each.box for each in panels]
    lines = [_title_lines(*each, theme) for each in zip(page.panels, panels, boxes, strict=True)]
    cells = [_with_heading(*each, theme) for each in zip(page.panels, lines, boxes, strict=True)]
    cells = grid_cells(cells, columns) if is_grid else cells
    corners = in_grid(cells, columns, gap) if is_grid else packed(cells, gap)
    places = np.array(corners) - [(cell.left, cell.top) for cell in cells]
    # Whole px, so that equal panels are written with equal digits.
    centers = [(x, y) for x, y in np.round(places - places[0]).tolist()]

    groups, whole = [], cells[0]
    for spec, panel, title, cell, center in zip(page.panels, panels, lines, cells, centers, strict=True):
        children = [_labelled(group, spec) for group in panel.groups]
        if page.figure.view is not None:
            children = [Group(f"{spec.id_prefix}view", tuple(children), clip=panel.box)]
        heading = Group(f"{spec.id_prefix}heading", _heading(spec, title, cell, theme))
        groups.append(Group(f"{PANEL}{spec.id}", (*children, heading), panel_label(spec), offset=center))
        whole = whole.union(cell.moved(*center))
    return Arranged(groups, whole, centers)


def panel_label(spec: PanelSpec) -> str:
    """Names a panel for a reader."""
    return " ".join(filter(None, (spec.letter, split_italics(spec.title)[0] if spec.title else spec.id)))


def _labelled(group: Group, spec: PanelSpec) -> Group:
    """A layer with no name is labelled by its id, which needs no prefix inside its panel."""
    return replace(group, label=group.label.removeprefix(spec.id_prefix)) if group.label else group


def _letter_width(spec: PanelSpec, theme: Theme) -> float:
    return (text_width(spec.letter, True) * _LETTER + 2 * _GAP) * theme.font_size if spec.letter else 0


def _title_lines(spec: PanelSpec, panel: PanelDrawing, box: Box, theme: Theme) -> UnplacedText:
    """Returns the lines of the title, and under them those of any caption."""
    room, palette = box.width - 2 * _letter_width(spec, theme), theme.palette
    name, length = panel.caption or (None, None)
    texts = (
        (spec.title, _TITLE * theme.font_size, palette.ink),
        (name, theme.label_font, palette.ink),
        (length, theme.small_font, palette.muted),
    )
    lines = [(line, size, color) for text, size, color in texts if text for line in wrap(text, max(room / size, 14))]
    sizes, colors = np.array([size for _, size, _ in lines]), np.array([color for *_, color in lines], np.uint32)
    return UnplacedText.of((line for line, *_ in lines), sizes, Style(colors), marked=True)


def _with_heading(spec: PanelSpec, lines: UnplacedText, box: Box, theme: Theme) -> Box:
    if not len(lines) and not spec.letter:
        return box
    half = float(lines.widths.max(initial=0)) / 2 + _letter_width(spec, theme)
    height = max(float(np.sum(lines.size)), _TITLE * theme.font_size) * LINE_HEIGHT + _GAP * theme.font_size
    middle = _middle(box)
    return box.union(Box(middle - half, box.top - height, middle + half, box.top))


def _middle(box: Box) -> float:
    """A title is above the circle's centre, unless only a part of the circle is drawn and that is far from it."""
    middle = (box.left + box.right) / 2
    return middle if abs(middle) > box.width / 8 else 0.0


def _heading(spec: PanelSpec, lines: UnplacedText, cell: Box, theme: Theme) -> tuple[Batch, ...]:
    """Draws the letter in the cell's corner, and the title beside it."""
    margin = _GAP * theme.font_size
    top, batches = cell.top + margin, []
    if spec.letter:
        letter = UnplacedText.of([spec.letter], _LETTER * theme.font_size, Style(theme.palette.ink), bold=True)
        batches.append(flat(letter, cell.left + margin, top + _TITLE * theme.font_size * LINE_HEIGHT / 2, START).texts)
    if len(lines):
        heights = np.asarray(lines.size) * LINE_HEIGHT
        batches.append(flat(lines, _middle(cell), top + np.cumsum(heights) - heights / 2, MIDDLE).texts)
    return tuple(batches)
