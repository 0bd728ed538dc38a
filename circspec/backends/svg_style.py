"""Writes presentation attributes. The most common value goes on the group, and an element gets only what differs."""

from collections.abc import Callable
from typing import Any

import numpy as np
import polars as pl
from msgspec import Struct, field

from circspec.backends.markup import Part, number
from circspec.ir import Rgba, Style

_HEX_PAIRS = pl.Series([f"{value:02x}" for value in range(256)])
_FEW = 4096  # values; more are formatted by column, which for few costs more than it saves


class Attributes(Struct):
    """The attributes of one batch: the text for its group, and the parts for each of its elements."""

    group: str = ""
    element: list[Part] = field(default_factory=list)

    def add(self, name: str, values: Any, to_text: Callable[[Any], str], initial: str | None = None) -> None:
        """Adds an attribute. `initial` is SVG's own default, which need not be written on the group."""
        if np.ndim(values) == 0 or np.min(values) == np.max(values):
            usual = to_text(np.ravel(values)[0])
        elif len(values) <= _FEW:
            distinct, index, uses = np.unique(values, return_inverse=True, return_counts=True)
            formatted = [to_text(value) for value in distinct.tolist()]
            usual = formatted[uses.argmax()]
            others = [None if text == usual else f' {name}="{text}"' for text in formatted]
            self.element.append(pl.Series([others[at] for at in index.tolist()], dtype=pl.String))
        else:
            column = pl.Series(values)
            counts = column.alias("value").value_counts(name="count").sort("count", "value", descending=[True, False])
            usual = to_text(counts["value"][0])
            texts = _formatted(counts["value"], to_text)
            own = (f' {name}="' + texts + '"').set(texts == usual, None)
            self.element.append(column.replace_strict(counts["value"], own, return_dtype=pl.String))
        if usual != initial:
            self.group += f' {name}="{usual}"'

    def add_paint(self, name: str, colors: int | Rgba, urls: pl.Series | None = None) -> None:
        """Adds a fill or a stroke. An element that has a gradient in `urls` uses that as its paint."""
        packed = np.asarray(colors, np.int64)
        alpha = packed & 0xFF
        rgb = np.where(alpha > 0, packed >> 8, -1)
        opacity = np.where(alpha > 0, alpha, alpha.max() or 255)
        if urls is not None:
            own = _formatted(pl.Series(np.broadcast_to(rgb, len(urls))), hex_color)
            self.element.append(f' {name}="' + urls.fill_null(own) + '"')
            opacity = np.where(urls.is_null().to_numpy(), opacity, 255)
        else:
            self.add(name, rgb, hex_color, "none" if name == "stroke" else None)
        self.add(f"{name}-opacity", opacity, opacity_text, "1")

    def add_style(self, style: Style, gradients: pl.Series | None) -> None:
        filled = bool(np.any(style.fill & 0xFF))
        self.add_paint("fill", style.fill, gradients if filled else None)
        stroke = np.where(np.asarray(style.stroke_width) > 0, style.stroke, 0).astype(np.uint32)
        if np.any(stroke & 0xFF):
            self.add_paint("stroke", stroke, None if filled else gradients)
            self.add("stroke-width", np.round(style.stroke_width, 2), number)
            if len(style.dash):
                patterns, index = style.dash_patterns()
                self.add("stroke-dasharray", index, lambda at: " ".join(map(number, patterns[at])) or "none", "none")


def _formatted(values: pl.Series, to_text: Callable[[Any], str]) -> pl.Series:
    if to_text is hex_color and len(values) > _FEW:
        rgb = values.to_numpy()
        red, green, blue = (_HEX_PAIRS.gather((rgb >> shift) & 0xFF) for shift in (16, 8, 0))
        return ("#" + red + green + blue).set(values < 0, "none")
    return pl.Series([to_text(value) for value in values.to_list()], dtype=pl.String)


def hex_color(rgb: int) -> str:
    return "none" if rgb < 0 else f"#{int(rgb):06x}"


def opacity_text(alpha: int) -> str:
    return number(int(alpha) / 255, 2 if alpha > 25 else 3)
