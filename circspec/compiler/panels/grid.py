"""Arranges the panels on the page, each under its letter and title."""

import numpy as np
from msgspec import Struct

from circspec.common.records import replace
from circspec.compiler.page import Page, PanelSpec
from circspec.compiler.panels.drawing import PanelDrawing
from circspec.compiler.panels.packing import column_count, grid_cells, in_grid, packed
from circspec.ir import MIDDLE, START, Batch, Box, Group, Point, Style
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
        groups.append(Group(f"panel.{spec.id}", (*children, heading), panel_label(spec), offset=center))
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


def _title_lines(spec: PanelSpec, panel: PanelDrawing, box: Box, theme: Theme) -> list[str]:
    room = (box.width - 2 * _letter_width(spec, theme)) / (_TITLE * theme.font_size)
    return [line for text in (spec.title, panel.caption) if text for line in wrap(text, max(room, 12))]


def _with_heading(spec: PanelSpec, lines: list[str], box: Box, theme: Theme) -> Box:
    if not lines and not spec.letter:
        return box
    size = _TITLE * theme.font_size
    widest = float(UnplacedText.of(lines, size, Style(), marked=True).widths.max()) if lines else 0
    half = widest / 2 + _letter_width(spec, theme)
    top = box.top - max(len(lines), 1) * size * LINE_HEIGHT - _GAP * theme.font_size
    return box.union(Box(-half, top, half, box.top))


def _heading(spec: PanelSpec, lines: list[str], cell: Box, theme: Theme) -> tuple[Batch, ...]:
    """Draws the letter in the cell's corner, and the title above the circle's centre."""
    size, ink, margin = _TITLE * theme.font_size, Style(theme.palette.ink), _GAP * theme.font_size
    y = cell.top + margin + (np.arange(max(len(lines), 1)) + 0.5) * size * LINE_HEIGHT
    batches = []
    if spec.letter:
        letter = UnplacedText.of([spec.letter], _LETTER * theme.font_size, ink, bold=True)
        batches.append(flat(letter, cell.left + margin, y[:1], START).texts)
    if lines:
        batches.append(flat(UnplacedText.of(lines, size, ink, marked=True), 0.0, y, MIDDLE).texts)
    return tuple(batches)
