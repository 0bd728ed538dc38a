"""Translates a plot's <axes> and <backgrounds> to a track's `grid` and `background`."""

from collections.abc import Callable
from typing import Any

from circspec.tools.circos.config.settings import Settings, leading_number, listed
from circspec.tools.circos.config.units import length
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.outlines import outline
from circspec.tools.circos.remarks import specified

Level = float | str
Span = tuple[float, float]

_OLD_KEYS = ("axis", "background")  # older configurations use these in place of the blocks; Circos ignores them


def grid_and_background_keys(
    plot: Settings, context: ImportContext, span: Span | None, has_axis: bool
) -> dict[str, Any]:
    """Returns the track's `grid`, `background` and `empty_cells`.

    `span` is the range of values, as far as it is known. Without a value axis, all levels are written as percentages.
    """

    def level(text: str, is_step: bool = False) -> Level:
        number = leading_number(text)
        if not text.endswith("r") and has_axis:
            return number
        low, high = span if span and span[0] != span[1] and not text.endswith("r") else (0, 1)
        return _percent((number - (0 if is_step else low)) / (high - low), is_step)

    backgrounds, axes = plot.inner("backgrounds"), plot.inner("axes")
    bands = _bands(backgrounds, level, span or (0, 1), context)
    grids = _grids(axes, level, span or (0, 1), context)
    with_data = [own.text("show") == "data" for own, drawn in ((backgrounds, bands), (axes, grids)) if drawn]
    for key in (key for key in _OLD_KEYS if plot.flag(key)):
        plot.remarks.warn(
            f"'{key}' is ignored, as in Circos 0.69",
            plot.place(key),
            "use an <axes> or a <backgrounds> block",
        )
    return specified(
        background=bands[0]["color"] if len(bands) == 1 and len(bands[0]) == 1 else bands,
        grid=grids[0] if len(grids) == 1 else grids,
        empty_cells=False if any(with_data) else None,
    )


def has_backgrounds_everywhere(plot: Settings) -> bool:
    return plot.inner("backgrounds").text("show") != "data"


def _fraction(level: Level | None, span: Span, default: float) -> float:
    if level is None:
        return default
    return float(level[:-1]) / 100 if isinstance(level, str) else (level - span[0]) / (span[1] - span[0] or 1)


def _bands(
    backgrounds: Settings, level: Callable[[str], Level], span: Span, context: ImportContext
) -> list[dict[str, Any]]:
    """Returns the bands of the background. The widest is drawn first."""
    bands = []
    for band in (each for each in backgrounds.each("background") if each.shown):
        stroke, width = outline(band, context)
        keys = specified(
            color=band.read("color", context.color_table.color) or "none",
            min=band.read("y0", level),
            max=band.read("y1", level),
            stroke=stroke,
            stroke_width=width,
        )
        if keys != {"color": "none"}:
            bands.append(keys)
    return sorted(
        bands,
        key=lambda band: max(_fraction(band.get("min"), span, 0), 0) - min(_fraction(band.get("max"), span, 1), 1),
    )


def _grids(axes: Settings, level: Callable[..., Level], span: Span, context: ImportContext) -> list[dict[str, Any]]:
    """Returns the sets of grid lines.

    Where two have a line at the same level, the wider spacing wins, and a specified position wins over any spacing.
    """
    found: list[tuple[float, dict[str, Any]]] = []
    for axis in (each for each in reversed(axes.each("axis")) if each.shown):
        style = specified(
            min=axis.read("y0", level),
            max=axis.read("y1", level),
            skip=axis.read("position_skip", lambda text: [level(each) for each in listed(text)]),
            color=axis.read("color", context.color_table.color) or "grey",
            stroke_width=axis.read("thickness", length),
        )
        if style.setdefault("stroke_width", 1) == 0:
            continue
        step = axis.read("spacing", lambda text: level(text, True))
        if step is not None and (size := _fraction(step, (0, span[1] - span[0]), 0)) > 0:
            bounded = style | _step_bounds(axis, span)
            # Circos counts steps from the lowest value.
            found.append((size, specified(step=step, origin=None if isinstance(step, str) else "0%") | bounded))
        if places := axis.read("position", lambda text: [level(each) for each in listed(text)]):
            found.append((float("inf"), {"at": places} | style))
    return [grid for _, grid in sorted(found, key=lambda pair: pair[0])]


def _step_bounds(axis: Settings, span: Span) -> dict[str, Level]:
    """For spaced lines, Circos also measures a relative `y0` or `y1` from zero, and the tighter bound applies."""
    shift = -span[0] / (span[1] - span[0] or 1)
    key, name = ("y0", "min") if shift > 0 else ("y1", "max")
    if not shift or not (axis.text(key) or "").endswith("r"):
        return {}
    return {name: _percent(axis.number(key, 0) + shift)}


def _percent(fraction: float, is_step: bool = False) -> str:
    """A step keeps more digits, because its errors add up."""
    return f"{min(max(100 * fraction, -1e5), 1e5):.{5 if is_step else 2}f}".rstrip("0").rstrip(".") + "%"
