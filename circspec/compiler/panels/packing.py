"""Finds places for the boxes of panels: in a grid, or packed closely if their circles differ in size."""

import math
from itertools import accumulate

from circspec.ir import Box, Point
from circspec.spec.figure import FigureOptions

_BEST_SHAPE = 1.15  # a page's width over its height
_WIDTHS_TRIED = 24


def column_count(count: int, figure: FigureOptions) -> int:
    return min(figure.columns or (count if count <= 3 else math.ceil(math.sqrt(count))), count)


def grid_cells(boxes: list[Box], columns: int) -> list[Box]:
    """Enlarges the boxes to the cells of a grid, so that the centres line up in rows and columns."""
    rows = [boxes[first : first + columns] for first in range(0, len(boxes), columns)]
    sides = [(min(box.left for box in own), max(box.right for box in own)) for own in _columns(boxes, columns)]
    ends = [(min(box.top for box in own), max(box.bottom for box in own)) for own in rows]
    return [
        Box(left, top, right, bottom)
        for row, (top, bottom) in zip(rows, ends, strict=True)
        for left, right in sides[: len(row)]
    ]


def _columns(boxes: list[Box], columns: int) -> list[list[Box]]:
    return [boxes[at::columns] for at in range(columns)]


def in_grid(cells: list[Box], columns: int, gap: float) -> list[Point]:
    """Returns the top left corner of each cell."""
    lefts = list(accumulate((cell.width + gap for cell in cells[:columns]), initial=0.0))
    tops = list(accumulate((cell.height + gap for cell in cells[::columns]), initial=0.0))
    return [(lefts[at % columns], tops[at // columns]) for at in range(len(cells))]


def packed(boxes: list[Box], gap: float) -> list[Point]:
    """Returns the top left corner of each box, in the rows that take least room and come nearest a page's shape."""
    widest, total = max(box.width for box in boxes), sum(box.width + gap for box in boxes)
    widths = (widest * (total / widest) ** (step / _WIDTHS_TRIED) for step in range(_WIDTHS_TRIED + 1))

    def cost(corners: list[Point]) -> float:
        width = max(x + box.width for (x, _), box in zip(corners, boxes, strict=True))
        height = max(y + box.height for (_, y), box in zip(corners, boxes, strict=True))
        return width * height * (1 + 0.4 * abs(math.log(width / height / _BEST_SHAPE)))

    return min((_in_rows(boxes, width, gap) for width in widths), key=cost)


def _in_rows(boxes: list[Box], width: float, gap: float) -> list[Point]:
    """Fills rows in order. Beside a large box, smaller ones are stacked, and each stack is centred in its row."""

    def tall(stack: list[Box]) -> float:
        return sum(box.height + gap for box in stack)

    def wide(stack: list[Box]) -> float:
        return max(box.width for box in stack) + gap

    rows: list[list[list[Box]]] = []
    for box in boxes:
        row = rows[-1] if rows else []
        if row and tall([*row[-1], box]) <= 1.1 * max(each.height + gap for stack in row for each in stack):
            row[-1].append(box)
        elif row and sum(map(wide, row)) + box.width <= width:
            row.append([box])
        else:
            rows.append([[box]])
    corners, top = [], 0.0
    for row in rows:
        left, height = 0.0, max(map(tall, row))
        for stack in row:
            y = top + (height - tall(stack)) / 2
            for box in stack:
                corners.append((left + (wide(stack) - gap - box.width) / 2, y))
                y += box.height + gap
            left += wide(stack)
        top += height
    return corners
