"""A ring's furniture: backgrounds, grid lines and borders."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from circspec.arrays import Floats
from circspec.ir import NO_COLOR, Arcs, Batch, Style, Wedges
from circspec.layout.ring import Ring
from circspec.lower.frame import HAIRLINE, Frame, degrees
from circspec.lower.layer import Layer
from circspec.lower.ranges import stated_cells
from circspec.lower.tracks.base import Background, Border, CellBorder, Track
from circspec.lower.tracks.valued import Grid, ValueTrack
from circspec.scales import Range, multiples
from circspec.spec.values import pixels

MAX_GRID_LINES = 1000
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


def _backgrounds(
    background: Background, span: Range, a0: Floats, a1: Floats, ring: Ring, frame: Frame
) -> Iterator[Batch]:
    palette = frame.look.palette
    if isinstance(background, list):
        for band in background:
            shares = (
                edge if value is None else np.nan_to_num(span.share(value))
                for value, edge in ((band.min, 0.0), (band.max, 1.0))
            )
            r0, r1 = sorted(float(ring.at(np.clip(share, 0, 1))) for share in shares)
            if r1 > r0:
                yield Wedges(a0, a1, r0, r1, Style(palette.colors.parse(band.color)))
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
    if not isinstance(options, ValueTrack):
        return

    def arcs(values: list[float], color: int, width: float) -> Batch:
        shares = span.share(np.array(values, float))
        radii = ring.at(shares[(shares > -1e-9) & (shares < 1 + 1e-9)])
        return Arcs(
            np.tile(a0, len(radii)), np.tile(a1, len(radii)), np.repeat(radii, len(a0)), Style(NO_COLOR, color, width)
        )

    if options.grid or (options.grid is None and options.overlay is False and look.palette.theme.furnished):
        grid = options.grid if isinstance(options.grid, Grid) else Grid()
        if grid.step and (span.high - span.low) / grid.step > MAX_GRID_LINES:
            raise (layer.node / "grid" / "step").error(
                "limit", f"this step makes more than {MAX_GRID_LINES:,} grid lines", "use a larger step"
            )
        values = grid.at or (
            multiples(grid.step, span.low, span.high) if grid.step else options.axis_values(span, ring, frame)
        )
        width = HAIRLINE * look.unit if grid.stroke_width is None else pixels(grid.stroke_width)
        yield arcs(values, look.palette.color(grid.color, look.palette.theme.grid), width)
    if options.baseline is not None and not options.from_baseline:
        base = options.base_value(layer)
        yield arcs(
            [span.low if base is None else span.high if np.isinf(base) else base],
            look.palette.theme.outline,
            0.5 * look.unit,
        )


def _border(border: CellBorder, a0: Floats, a1: Floats, ring: Ring, frame: Frame) -> Iterator[Batch]:
    if border:
        options = border if isinstance(border, Border) else Border(None if border is True else border)
        width = HAIRLINE * frame.look.unit if options.stroke_width is None else pixels(options.stroke_width)
        color = frame.look.palette.color(options.color, frame.look.palette.theme.outline)
        yield Wedges(a0, a1, ring.r0, ring.r1, Style(NO_COLOR, color, width))
