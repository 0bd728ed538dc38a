"""The style properties: how each is held in a column, and how a row's own options spell it."""

import math
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Annotated, Any

import numpy as np
import polars as pl
from msgspec import Meta, Struct, field

from circspec.common.columns import factorized, finite
from circspec.diagnostics import BadValueError, suggest
from circspec.ir import SHAPES
from circspec.spec.option_types import MAX_LENGTH, Radial, doc, pixels, radial_pixels
from circspec.spec.style import (
    ColorProperty,
    Computed,
    DashProperty,
    FontSizeProperty,
    OpacityProperty,
    RadialSum,
    ShapeProperty,
    ShowProperty,
    SizeProperty,
    StrokeProperty,
    StrokeWidthProperty,
    TooltipProperty,
    UrlProperty,
    ZProperty,
)
from circspec.style.dashes import dash_text
from circspec.style.theme import Theme

STYLE = "_style_"  # the prefix of a property's column
GRADIENT_END = "color2"  # where `color` is `gradient`, the colour at the second end


# `inner` is the part of `fraction` that Circos measures from the ideogram's inner edge.
_RADIAL = pl.Struct({"fraction": pl.Float64, "px": pl.Float64, "inner": pl.Float64})
_RADIAL_TERM = re.compile(r"([-+]?)([\d.]+)(r|p|)")
_SAFE_URL = re.compile(r"(?i)(https?://|mailto:)[^\x00-\x1f]*|(?![\s\\]|/[/\\])[^:/?#\x00-\x1f]*([/?#][^\x00-\x1f]*)?")
_SHAPE_WORDS = {"rectangle": "square", "rect": "square"}
_TRUTHS = {"true": True, "yes": True, "y": True, "1": True, "false": False, "no": False, "n": False, "0": False}


Parser = Callable[[Any, Theme], Any]


class Property(Struct, frozen=True):
    """Something about a mark that may differ from row to row, such as its colour or its size."""

    setting: Any  # the type and description of its key in a rule's `set`
    dtype: pl.DataType  # of its column
    parse: Parser  # from a value in the spec or in a row's options
    circos_names: tuple[str, ...] = ()  # other names for it in a row's options, the weakest first
    bounds: tuple[float, float] | None = None  # of a number
    scale_range: tuple[float, float] | None = None  # what a scale maps to by default
    # Options with another meaning that also set it, and their parsers. They are weaker than its own names.
    implied_by: Mapping[str, Parser] = field(default_factory=dict)

    def literal(self, value: Any) -> pl.Expr:
        """Returns an expression for a value that is already parsed."""
        return pl.lit(value, self.dtype) if isinstance(value, dict) else _scalar(value, self.dtype)

    def parse_column(self, cells: pl.Series, theme: Theme) -> pl.Series:
        """Each distinct cell is parsed once. A `BadCellError` says which row is wrong."""
        cells = finite(cells) if cells.dtype.is_float() else cells
        if self.bounds:
            numbers = cells.cast(pl.Float64, strict=False).to_numpy()
            if np.isnan(numbers).sum() == cells.null_count():
                return pl.Series(cells.name, np.clip(numbers, *self.bounds), nan_to_null=True)
        texts = cells.cast(pl.String)
        if self.parse is _text:
            return texts
        distinct, places = factorized(texts)
        parsed = []
        for text in distinct:
            try:
                parsed.append(self.parse(text, theme) if text else None)
            except BadValueError as fault:
                raise BadCellError(fault, texts.index_of(text) or 0) from None
        values = pl.Series([*parsed, None], dtype=self.dtype).gather(places)
        return values.clip(*self.bounds) if self.bounds else values


@lru_cache(maxsize=1024, typed=True)  # every layer has the same few defaults
def _scalar(value: Any, dtype: pl.DataType) -> pl.Expr:
    return pl.lit(value, dtype)


def _text(value: Any, _: Theme) -> str:
    return str(value)


def _number(value: Any, _: Theme | None = None) -> float:
    try:
        if math.isfinite(number := float(value)):
            return number
    except ValueError:
        pass
    raise BadValueError(f"'{value}' is not a number", "write a number")


def _length(value: Any, _: Theme) -> float:
    return pixels(f"{value}x" if str(value).endswith("p") else value)


def _radial(value: Any, theme: Theme) -> dict[str, float]:
    """Parses a radius in circspec's form, or as a sum of Circos's `r` and `p` terms."""
    if isinstance(value, RadialSum):
        return {"fraction": value.share, "px": value.px, "inner": 0.0}
    text = str(value).replace(" ", "")
    as_circos = theme.conventions.circos_radii
    # Circos reads a bare number as px, and no fraction of the radius is this large.
    if as_circos and re.fullmatch(r"[1-9]\d+(\.\d*)?|.*[rp][-+][\d.]+", text):
        text += "p"
    if not re.fullmatch(f"({_RADIAL_TERM.pattern.replace('|)', ')')})+", text):
        px = radial_pixels(value, 0)
        return {"fraction": radial_pixels(value, 1) - px, "px": px, "inner": 0.0}
    terms = [(unit, _number(sign + digits)) for sign, digits, unit in _RADIAL_TERM.findall(text)]
    fractions = [size for unit, size in terms if unit == "r"]
    inner = sum((size for size in fractions if abs(size) < 1 and as_circos), 0.0)
    return {
        "fraction": sum(fractions, 0.0),
        "px": sum((size for unit, size in terms if unit == "p"), 0.0),
        "inner": inner,
    }


def _shape(value: Any, _: Theme) -> int:
    name = _SHAPE_WORDS.get(str(value).lower(), str(value).lower())
    if name not in SHAPES:
        raise BadValueError(f"'{value}' is not a shape", suggest(name, SHAPES, "shapes"))
    return SHAPES.index(name)


def parse_flag(value: Any, _: Theme) -> bool:
    if str(value).lower() not in _TRUTHS:
        raise BadValueError(f"'{value}' is neither true nor false", "write true or false")
    return _TRUTHS[str(value).lower()]


def safe_url(value: Any, _: Theme | None = None) -> str:
    if not _SAFE_URL.fullmatch(str(value)):
        raise BadValueError(f"'{value}' cannot be a link", "use an http, https, mailto or relative URL")
    return str(value)


def _color(value: Any, theme: Theme) -> int:
    return theme.color_names.parse(str(value))


def number_property(
    setting: Any,
    bounds: tuple[float, float],
    scale_range: tuple[float, float] | None = None,
    circos_names: tuple[str, ...] = (),
) -> Property:
    return Property(setting, pl.Float64(), _number, circos_names, bounds, scale_range or bounds)


def length_property(setting: Any, scale_range: tuple[float, float], circos_names: tuple[str, ...] = ()) -> Property:
    return Property(setting, pl.Float64(), _length, circos_names, (0, MAX_LENGTH), scale_range)


def flag_property(description: str) -> Property:
    return Property(Annotated[bool | None, doc(description)], pl.Boolean(), parse_flag)


def radial_property(description: Meta, circos_names: tuple[str, ...] = ()) -> Property:
    return Property(Annotated[Radial | Computed | None, description], _RADIAL, _radial, circos_names)


COLOR = Property(ColorProperty, pl.UInt32(), _color)

# The properties that several types of layer have. A type declares any others in its own module.
SHARED_PROPERTIES = {
    "color": COLOR,
    "opacity": number_property(OpacityProperty, (0, 1), (0.15, 1)),
    "stroke": Property(StrokeProperty, pl.UInt32(), _color, ("stroke_color", "link_color")),
    "stroke_width": length_property(StrokeWidthProperty, (0.5, 5), ("link_thickness", "thickness", "stroke_thickness")),
    "dash": Property(DashProperty, pl.String(), dash_text),
    "size": length_property(SizeProperty, (2, 11), ("glyph_size",)),
    "shape": Property(ShapeProperty, pl.Int64(), _shape, ("glyph",)),
    "font_size": length_property(FontSizeProperty, (7, 14), ("label_size",)),
    "z": number_property(ZProperty, (-1e300, 1e300)),
    "show": Property(ShowProperty, pl.Boolean(), parse_flag),
    "tooltip": Property(TooltipProperty, pl.String(), _text),
    "url": Property(UrlProperty, pl.String(), safe_url),
    "r0": radial_property(doc("The radius of the inner edge of a highlight or a connector.")),
    "r1": radial_property(doc("The radius of the outer edge of a highlight or a connector.")),
}


def styled(name: str) -> pl.Expr:
    return pl.col(STYLE + name)


def varies(column: pl.Series) -> bool:
    if column.null_count() == len(column):
        return False
    return column.has_nulls() or (column.n_unique() > 1 if column.dtype.is_nested() else column.min() != column.max())


class BadCellError(BadValueError):
    """A value in a column that cannot be parsed, with the index of its row."""

    def __init__(self, fault: BadValueError, row: int) -> None:
        super().__init__(str(fault), fault.hint, **fault.about)
        self.row = row
