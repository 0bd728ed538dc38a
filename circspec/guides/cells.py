"""A ring's furniture: backgrounds, grid lines and borders."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from circspec.common.arrays import Floats
from circspec.common.ranges import Range, multiples
from circspec.diagnostics import BadValueError
from circspec.ir import NO_COLOR, Arcs, Batch, Style, Wedges
from circspec.layout.ring import Ring
from circspec.layout.value_ranges import stated_cells
from circspec.lower.context import Frame, degrees
from circspec.lower.layer import Layer
from circspec.spec.option_types import as_list
from circspec.tracks.base.track import Background, Border, CellBorder, Grid, Level, Track
from circspec.tracks.base.value_track import ValueTrack

MAX_GRID_LINES = 1000
_SAME = 1e-6  # of a ring's height
_FINEST_GAP = 0.4  # px; cells closer than this share their furniture


def draw_cells(layer: Layer, ring: Ring, frame: Frame) -> tuple[list[Batch], list[Batch]]:
    """What lies under the marks, and what lies over them."""
    options = layer.options
    assert isinstance(options, Track)
    looks = [(options.background, options.border)]
    look_of: dict[int, int] = {}
    for sectors, cell in stated_cells(layer):
        look_of |= dict.fromkeys(sectors, len(looks))
        background = options.background if cell.background is None else cell.background
        looks.append((background, options.border if cell.border is None else cell.border))
    alike: dict[tuple[int, Range], list[int]] = defaultdict(list)
    active = layer.selection.active_sectors.tolist()
    if not options.empty_cells:
        active = np.unique(layer.spans(frame.axis).sector).tolist() if layer.data.rows.height else []
    if look_of or ring.cell_ranges:
        for sector in active:
            alike[look_of.get(sector, 0), ring.range_of(sector)].append(sector)
    else:
        alike[0, ring.range] = active
    furnished = options.overlay is False and frame.look.palette.theme.furnished
    under: list[Batch] = []
    over: list[Batch] = []
    for (look, span), sectors in alike.items():
        background, border = looks[look]
        stated = isinstance(background, str | list) or bool(border)
        a0, a1 = frame.axis.cells(
            np.array(sectors, int), 1e-9 if stated and len(active) < 1000 else float(degrees(_FINEST_GAP, frame.radius))
        )
        if background is None:
            background = options.shaded and furnished
        under += _backgrounds(background, span, a0, a1, ring, frame)
        under += _grid(layer, span, a0, a1, ring, frame)
        over += _border(border, a0, a1, ring, frame)
    return under, over


def _share(level: Level | None, span: Range, default: float = 0) -> float:
    if level is None:
        return default
    return float(level[:-1]) / 100 if isinstance(level, str) else float(span.share(level))


def _backgrounds(
    background: Background, span: Range, a0: Floats, a1: Floats, ring: Ring, frame: Frame
) -> Iterator[Batch]:
    palette = frame.look.palette
    if isinstance(background, list):
        for band in background:
            shares = np.nan_to_num([_share(band.min, span, 0), _share(band.max, span, 1)])
            r0, r1 = sorted(ring.at(np.clip(shares, 0, 1)).tolist())
            width = frame.look.stroke_width(band.stroke_width) if band.stroke else 0.0
            style = Style(palette.colors.parse(band.color), palette.color(band.stroke, NO_COLOR), width)
            if r1 > r0:
                yield Wedges(a0, a1, r0, r1, style)
    elif background:
        yield Wedges(
            a0,
            a1,
            ring.r0,
            ring.r1,
            Style(palette.color(None if background is True else background, palette.theme.cell)),
        )


def _grid(layer: Layer, span: Range, a0: Floats, a1: Floats, ring: Ring, frame: Frame) -> Iterator[Batch]:
    options, look = layer.options, frame.look
    assert isinstance(options, Track)

    def arcs(shares: Floats, color: int, width: float) -> Batch:
        radii = ring.at(shares[(shares > -1e-9) & (shares < 1 + 1e-9)])
        return Arcs(
            np.tile(a0, len(radii)), np.tile(a1, len(radii)), np.repeat(radii, len(a0)), Style(NO_COLOR, color, width)
        )

    by_default = isinstance(options, ValueTrack) and options.overlay is False and look.palette.theme.furnished
    stated = by_default if options.grid is None else options.grid
    grids = ([Grid()] if stated else []) if isinstance(stated, bool) else as_list(stated)
    with (layer.node / "grid" / "step" if len(grids) == 1 else layer.node / "grid").blamed("limit"):
        lines = [_grid_shares(grid, options, span, ring, frame) for grid in grids]
    for at, grid in enumerate(grids):
        own = _without(lines[at], np.concatenate([[], *lines[at + 1 :]]))
        yield arcs(own, look.palette.color(grid.color, look.palette.theme.grid), look.stroke_width(grid.stroke_width))
    if isinstance(options, ValueTrack) and options.baseline is not None and not options.from_baseline:
        base = options.base_value(layer)
        value = span.low if base is None else span.high if np.isinf(base) else base
        yield arcs(span.share(np.array([value])), look.palette.theme.outline, 0.5 * look.unit)


def _grid_shares(grid: Grid, options: Track, span: Range, ring: Ring, frame: Frame) -> Floats:
    if grid.at:
        shares = np.array([_share(level, span) for level in grid.at])
    elif isinstance(grid.step, str):
        shares = _steps(_share(grid.step, span), _share(grid.origin, span), 0, 1)
    elif grid.step:
        origin = float(span.value(_share(grid.origin, span))) if isinstance(grid.origin, str) else grid.origin
        shares = span.share(_steps(grid.step, origin or 0, span.low, span.high))
    else:
        values = options.axis_values(span, ring, frame) if isinstance(options, ValueTrack) else [0, 0.5, 1]
        shares = span.share(np.array(values, float))
    within = (shares > _share(grid.min, span, 0) - _SAME) & (shares < _share(grid.max, span, 1) + _SAME)
    return _without(shares[within], np.array([_share(level, span) for level in grid.skip or ()]))


def _steps(step: float, origin: float, low: float, high: float) -> Floats:
    if not (high - low) / step <= MAX_GRID_LINES:
        raise BadValueError(f"this step makes more than {MAX_GRID_LINES:,} grid lines", "use a larger step")
    origin = np.nan_to_num(origin) % step
    return origin + np.array(multiples(step, low - origin, high - origin), float)


def _without(shares: Floats, others: Floats) -> Floats:
    return shares[~(np.abs(shares[:, None] - others) < _SAME).any(axis=1)]


def _border(border: CellBorder, a0: Floats, a1: Floats, ring: Ring, frame: Frame) -> Iterator[Batch]:
    if border:
        options = border if isinstance(border, Border) else Border(None if border is True else border)
        width = frame.look.stroke_width(options.stroke_width)
        color = frame.look.palette.color(options.color, frame.look.palette.theme.outline)
        yield Wedges(a0, a1, ring.r0, ring.r1, Style(NO_COLOR, color, width))
