"""The keys that are specific to each type of <plot>."""

import re
from collections.abc import Callable
from typing import Any

from msgspec import Struct

from circspec.tools.circos.config.fonts import font_style
from circspec.tools.circos.config.settings import leading_number, listed
from circspec.tools.circos.config.units import CAPITALS, Radius, derived_px, length, position
from circspec.tools.circos.layers.color_scales import color_scale
from circspec.tools.circos.layers.common_keys import CircosLayer
from circspec.tools.circos.perl import as_text
from circspec.tools.circos.remarks import UntranslatableError, specified
from circspec.tools.circos.rules.flow import all_changes

_USUAL_LABEL = 4  # a label's length in capital heights, for sizes that Circos gives as a fraction of that length


class Plot(Struct):
    """A <plot> with its ring and its range of values. The function for its type may move the ring or change `type`."""

    layer: CircosLayer
    type: str
    r0: Radius
    r1: Radius
    low: float | None
    high: float | None

    @property
    def height(self) -> float:
        return self.layer.context.units.px(self.r1) - self.layer.context.units.px(self.r0)

    @property
    def inward(self) -> bool:
        return self.layer.settings.text("orientation") == "in"


def _valued(plot: Plot) -> dict[str, Any]:
    keys = specified(
        min=plot.low,
        max=plot.high,
        nice=False if None in (plot.low, plot.high) else None,
        orientation="in" if plot.inward else None,
    )
    return keys | _outliers(plot)


def _outliers(plot: Plot) -> dict[str, Any]:
    """Returns the keys that hide values outside the range, if the plot asks for that. By default they are clamped."""
    way = plot.layer.settings.text("range") or plot.layer.context.root.text("data_out_of_range")
    bounds = [as_text(each) for each in (plot.low, "value", plot.high) if each is not None]
    return {"show": {"expr": " <= ".join(bounds)}} if way == "hide" and len(bounds) > 1 else {}


def _max_gap(plot: Plot) -> float | str | None:
    def bases(text: str) -> float | str:
        if text.endswith("p"):
            raise UntranslatableError("a gap in px cannot be translated", hint="write the gap with the unit u or b")
        return position(max(plot.layer.context.units.bases(text), 1))

    return plot.layer.settings.read("max_gap", bases)


def _scatter(plot: Plot) -> dict[str, Any]:
    settings, context = plot.layer.settings, plot.layer.context
    settings.warn_untranslated(["angle_shift", "glyph_rotation"])
    keys = _valued(plot)
    # A circle takes `color` even where the plot has a `fill_color`, and a cross is all outline.
    if settings.text("glyph") == "cross":
        keys |= {
            "color": settings.read("stroke_color", context.color_table.color) or "black",
            "stroke": None,
            "stroke_width": None,
        }
    elif scale := color_scale(plot.layer, plot.low, plot.high):
        keys["color"] = scale
    elif settings.text("glyph") in ("circle", None) and settings.entries("fill_color"):
        keys["color"] = settings.read("color", context.color_table.color) or "none"
    return keys


def _line(plot: Plot) -> dict[str, Any]:
    return _valued(plot) | {"max_gap": _max_gap(plot)}


def _histogram(plot: Plot) -> dict[str, Any]:
    settings, color_table = plot.layer.settings, plot.layer.context.color_table
    settings.warn_untranslated(["pattern", "float", "bin_values_num"])
    keys = _valued(plot) | ({} if settings.flag("fill_under", True) else {"color": "none"})
    if plot.layer.data.stacked:
        if (
            settings.flag("fill_under", True)
            and len(colors := settings.read("fill_color", color_table.colors) or []) > 1
        ):
            keys["color"] = colors
        for key in (key for key in ("color", "thickness") if _differs_by_series(key, plot)):
            settings.remarks.warn(f"every part of a stack uses the first value of '{key}'", settings.place(key))
        order = "value" if settings.flag("sort_bin_values") else None
        return keys | {"bars": "filled" if settings.flag("normalize_bin_values") else None, "order": order}
    outlined = settings.text("color") and settings.number("thickness|stroke_thickness", 0)
    return keys | {
        "extend": _max_gap(plot) or True if settings.flag("extend_bin", True) else None,
        "outline": "steps" if outlined and settings.text("stroke_type") not in ("bin", "both") else None,
    }


def _differs_by_series(key: str, plot: Plot) -> bool:
    values = plot.layer.settings.read(key, plot.layer.context.color_table.colors if key == "color" else listed)
    return len(set(values or ())) > 1


def _heatmap(plot: Plot) -> dict[str, Any]:
    plot.layer.settings.warn_untranslated(["pattern", "min_size"])
    keys = _outliers(plot)
    scale = color_scale(plot.layer, plot.low, plot.high)
    if scale is None:
        plot.type = "highlight"
        return keys
    has_grid_or_background = any(plot.layer.settings.inner(name).blocks[0].blocks for name in ("axes", "backgrounds"))
    keys["orientation"] = "out" if has_grid_or_background and not plot.inward else None
    keys |= {} if "domain" in scale else {"min": plot.low, "max": plot.high}
    return keys | {"color": scale["scheme"] if list(scale) == ["scheme"] else scale}


def _tile(plot: Plot) -> dict[str, Any]:
    settings, context = plot.layer.settings, plot.layer.context
    settings.warn_untranslated(["layer", "offset"])
    thickness, gap = settings.read("thickness", length) or 1, settings.read("padding", length) or 0
    orientation, overflow = settings.text("orientation") or "out", settings.text("layers_overflow")
    layers = max(int(settings.number("layers", 1)), 1)
    # A lane is drawn if it starts inside the ring.
    fitting = int(plot.height / (thickness + gap) + 1e-9) + 1
    centered = orientation not in ("in", "out")
    if overflow not in ("hide", "collapse"):
        settings.warn_untranslated(["layers_overflow_color"])
        layers = fitting + (centered and (fitting - layers) % 2)
    return specified(
        thickness=f"{as_text(thickness)}px",
        lane_gap=gap,
        layers=layers if centered else min(layers, fitting),
        excess="first" if overflow == "collapse" else "hide",
        excess_color=settings.read("layers_overflow_color", context.color_table.color)
        if overflow == "collapse"
        else None,
        clearance=position(2 * max(settings.read("margin", context.units.bases) or 0, 0) + 1),
        orientation="center" if centered else "in" if plot.inward else None,
        color=color_scale(plot.layer, plot.low, plot.high),
    )


def _text(plot: Plot) -> dict[str, Any]:
    settings, units = plot.layer.settings, plot.layer.context.units
    settings.warn_untranslated(["overflow", "rotation", "yoffset", "layers"])
    if settings.text("link_orientation") == "out":
        settings.warn_untranslated(["link_orientation"])
    height = (settings.read("label_size", length) or 12) * CAPITALS
    parallel = settings.flag("label_parallel|label_tangential")

    def size(key: str, whole: float) -> float:
        return settings.read(key, lambda text: sum(units.amount(each, whole) for each in listed(text, ", "))) or 0

    leaders = settings.flag("show_links")
    gap = derived_px(
        size("rpadding", height * _USUAL_LABEL) + (size("link_dims", height * _USUAL_LABEL) if leaders else 0)
    )
    nudge = size("max_snuggle_distance", height) or height if settings.flag("label_snuggle") else 0
    # Circos does not count a label's gap against the ring.
    plot.r1 = plot.r1.moved(gap)
    return {
        # A spec would take an option called `label` before the fourth column.
        "label": "name" if "label" in plot.layer.data.options else None,
        "orientation": "out",
        "stack": specified(
            gap=gap, nudge=derived_px(nudge) or None, spacing=derived_px(size("padding", height)) or None
        ),
        "facing": "tangential" if parallel else None if settings.flag("label_rotate", True) else "horizontal",
        **({} if leaders else {"leaders": False, "stroke": None, "stroke_width": None}),
        **(settings.read("label_font", font_style) or {}),
    }


def _connector(plot: Plot) -> dict[str, Any]:
    def fractions(text: str) -> list[float]:
        parts = [max(leading_number(each), 0) for each in re.split(r"\s*,\s*", text)]
        if len(parts) < 4 or not sum(parts[1:4]):
            raise UntranslatableError("five fractions are needed", hint="write it as 0,0.3,0.4,0.3,0")
        return parts[:4]

    below, first, slant, last = plot.layer.settings.read("connector_dims", fractions) or (0, 0.3, 0.4, 0.3)
    drawn, r0, r1 = first + slant + last, plot.r0, plot.r1
    plot.r0, plot.r1 = (
        Radius(r0.fraction + (r1.fraction - r0.fraction) * fraction, r0.px + (r1.px - r0.px) * fraction)
        for fraction in (below, below + drawn)
    )
    ruled = [entry.key for entry in all_changes(plot.layer.settings)]
    if (below or round(drawn, 3) != 1) and {"r0", "r1"} & {*plot.layer.data.options, *ruled}:
        message = "a connector with its own r0 or r1 is drawn up to that radius, with no empty space at that end"
        plot.layer.settings.remarks.warn(message, plot.layer.settings.place("connector_dims"))
    stubs = [round(first / drawn, 4), round(last / drawn, 4)]
    return {"stub": None if stubs == [0.3, 0.3] else stubs}


PLOTS: dict[str, Callable[[Plot], dict[str, Any]]] = {
    "scatter": _scatter,
    "line": _line,
    "area": _line,
    "histogram": _histogram,
    "heatmap": _heatmap,
    "tile": _tile,
    "text": _text,
    "connector": _connector,
    "highlight": lambda _: {},
    "highlight.bg": lambda _: {},
}
