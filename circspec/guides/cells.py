"""What lies behind and around a track's marks: backgrounds, grid lines and borders."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from msgspec import Struct

from circspec.common.arrays import Floats
from circspec.common.ranges import Range, multiples
from circspec.diagnostics import BadValueError
from circspec.guides.value_axis import axis_values
from circspec.ir import NO_COLOR, Arcs, Batch, Style, Wedges
from circspec.layout.ring import Ring
from circspec.lower.context import DrawContext, degrees
from circspec.lower.layer import Layer
from circspec.spec.nodes import Node
from circspec.spec.option_types import Dash, as_list
from circspec.spec.track_options import (
    Background,
    Border,
    CellBorder,
    CellOptions,
    Grid,
    Level,
    TrackOptions,
    ValueTrackOptions,
)
from circspec.style.dashes import dash_lengths, dash_text
from circspec.style.theme import Theme

MAX_GRID_LINES = 1000
_CLOSEST_ROWS = 2.5  # px between the lines of a category axis
_SAME = 1e-6  # a fraction of a ring's height
_FINEST_GAP = 0.4  # px; cells closer than this are drawn as one


class CellGuides(Struct, frozen=True):
    """The keys that decide a track's backgrounds, grid lines and borders."""

    options: TrackOptions
    cells: list[tuple[list[int], CellOptions]]  # the entries of its `cells`, each with its sectors
    value_axis: ValueTrackOptions | None = None
    baseline: bool = False  # whether a line marks the baseline
    categories: int = 0  # how many its axis has

    def by_default(self, theme: Theme) -> bool:
        """Whether the track has a background and a grid unless the spec says otherwise."""
        return self.value_axis is not None and self.options.overlay is False and theme.conventions.default_guides


def draw_cells(guides: CellGuides, layer: Layer, ring: Ring, context: DrawContext) -> tuple[list[Batch], list[Batch]]:
    """Returns the batches that lie under the marks, and those that lie over them."""
    options = guides.options
    styles = [(options.background, options.border)]
    style_of: dict[int, int] = {}
    for sectors, cell in guides.cells:
        style_of |= dict.fromkeys(sectors, len(styles))
        background = options.background if cell.background is None else cell.background
        styles.append((background, options.border if cell.border is None else cell.border))
    alike: dict[tuple[int, Range], list[int]] = defaultdict(list)
    active = layer.selection.active_sectors.tolist()
    if not options.empty_cells:
        active = np.unique(layer.spans(context.axis).sector).tolist() if layer.data.rows.height else []
    if style_of or ring.scale.cells:
        for sector in active:
            alike[style_of.get(sector, 0), ring.range_of(sector)].append(sector)
    else:
        alike[0, ring.scale.whole] = active

    under: list[Batch] = []
    over: list[Batch] = []
    for (style, span), sectors in alike.items():
        background, border = styles[style]
        specified = isinstance(background, str | list) or bool(border)
        finest_gap = 1e-9 if specified and len(active) < 1000 else float(degrees(_FINEST_GAP, context.radius))
        a0, a1 = context.axis.cells(np.array(sectors, int), finest_gap)
        if background is None:
            background = guides.by_default(context.theme)
        under += _backgrounds(background, span, a0, a1, ring, context)
        under += _grid(guides, layer.node / "grid", span, a0, a1, ring, context.theme)
        over += _border(border, a0, a1, ring, context)
    return under, over


def _fraction(level: Level | None, span: Range, default: float = 0) -> float:
    if level is None:
        return default
    return float(level[:-1]) / 100 if isinstance(level, str) else float(span.fraction(level))


def _backgrounds(
    background: Background, span: Range, a0: Floats, a1: Floats, ring: Ring, context: DrawContext
) -> Iterator[Batch]:
    theme = context.theme
    if isinstance(background, list):
        for band in background:
            fractions = np.nan_to_num([_fraction(band.min, span, 0), _fraction(band.max, span, 1)])
            beyond = ring.padding / max(ring.height, 1e-9)
            fractions = np.where([band.min is None, band.max is None], [-beyond, 1 + beyond], fractions)
            r0, r1 = sorted(ring.at(np.clip(fractions, -beyond, 1 + beyond)).tolist())
            width = context.theme.stroke_width(band.stroke_width) if band.stroke else 0.0
            style = Style(theme.color_names.parse(band.color), theme.color(band.stroke, NO_COLOR), width)
            if r1 > r0:
                yield Wedges(a0, a1, r0, r1, style)
    elif background:
        yield Wedges(
            a0,
            a1,
            *ring.cell_edges,
            Style(theme.color(None if background is True else background, theme.palette.cell)),
        )


def _grid(
    guides: CellGuides, node: Node, span: Range, a0: Floats, a1: Floats, ring: Ring, theme: Theme
) -> Iterator[Batch]:
    def arcs(fractions: Floats, color: int, width: float, dash: Dash | None = None) -> Batch:
        radii = ring.at(fractions[(fractions > -1e-9) & (fractions < 1 + 1e-9)])
        style = Style(NO_COLOR, color, width, dash_lengths(dash_text(dash), width))
        return Arcs(np.tile(a0, len(radii)), np.tile(a1, len(radii)), np.repeat(radii, len(a0)), style)

    specified = guides.by_default(theme) if guides.options.grid is None else guides.options.grid
    grids = ([Grid()] if specified else []) if isinstance(specified, bool) else as_list(specified)
    with (node / "step" if len(grids) == 1 else node).blamed("limit"):
        lines = [_grid_fractions(grid, guides, span, ring, theme) for grid in grids]
    for at, grid in enumerate(grids):
        own = _without(lines[at], np.concatenate([[], *lines[at + 1 :]]))
        yield arcs(own, theme.color(grid.color, theme.palette.grid), theme.stroke_width(grid.stroke_width), grid.dash)
    if guides.baseline:
        base = ring.scale.baseline
        value = span.low if base is None else span.high if np.isinf(base) else base
        yield arcs(span.fraction(np.array([value])), theme.palette.outline, 0.5 * theme.unit)


def _grid_fractions(grid: Grid, guides: CellGuides, span: Range, ring: Ring, theme: Theme) -> Floats:
    axis, rows = guides.value_axis, guides.categories
    if grid.at:
        fractions = np.array([_fraction(level, span) for level in grid.at])
    elif rows and grid.step is None:
        fractions = span.fraction(np.arange(rows if ring.height > _CLOSEST_ROWS * rows else 0, dtype=float))
    elif isinstance(grid.step, str):
        fractions = _steps(_fraction(grid.step, span), _fraction(grid.origin, span), 0, 1)
    elif grid.step:
        origin = float(span.value(_fraction(grid.origin, span))) if isinstance(grid.origin, str) else grid.origin
        fractions = span.fraction(_steps(grid.step, origin or 0, span.low, span.high))
    else:
        values = axis_values(axis, span, ring, theme) if axis else [0, 0.5, 1]
        fractions = span.fraction(np.array(values, float))
    within = (fractions > _fraction(grid.min, span, 0) - _SAME) & (fractions < _fraction(grid.max, span, 1) + _SAME)
    return _without(fractions[within], np.array([_fraction(level, span) for level in grid.skip or ()]))


def _steps(step: float, origin: float, low: float, high: float) -> Floats:
    if not (high - low) / step <= MAX_GRID_LINES:
        raise BadValueError(f"this step makes more than {MAX_GRID_LINES:,} grid lines", "use a larger step")
    origin = np.nan_to_num(origin) % step
    return origin + np.array(multiples(step, low - origin, high - origin), float)


def _without(fractions: Floats, others: Floats) -> Floats:
    return fractions[~(np.abs(fractions[:, None] - others) < _SAME).any(axis=1)]


def _border(border: CellBorder, a0: Floats, a1: Floats, ring: Ring, context: DrawContext) -> Iterator[Batch]:
    if border:
        options = border if isinstance(border, Border) else Border(None if border is True else border)
        width = context.theme.stroke_width(options.stroke_width)
        color = context.theme.color(options.color, context.theme.palette.outline)
        yield Wedges(a0, a1, *ring.cell_edges, Style(NO_COLOR, color, width))
