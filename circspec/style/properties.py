"""The style properties: how each is held in a column, and how a row's own options spell it."""

import math
import re
from collections.abc import Callable
from functools import lru_cache
from typing import Any, get_args

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.columns import factorized
from circspec.diagnostics import BadValueError, suggest
from circspec.ir import SHAPES
from circspec.spec.option_types import MAX_LENGTH, pixels, radial_pixels
from circspec.spec.style import RadialSum, Twist
from circspec.style.colors import ColorNames

STYLE = "_style_"  # the prefix of a property's column
GRADIENT_END = "color2"  # where `color` is `gradient`, the colour at the second end

TWISTS: tuple[str, ...] = get_args(Twist)

# `inner` is the part of `share` that Circos measures from the ideogram's inner edge.
_RADIAL = pl.Struct({"share": pl.Float64, "px": pl.Float64, "inner": pl.Float64})
_RADIAL_TERM = re.compile(r"([-+]?)([\d.]+)(r|p|)")
_SAFE_URL = re.compile(r"(?i)(https?://|mailto:)[^\x00-\x1f]*|(?![\s\\]|/[/\\])[^:/?#\x00-\x1f]*([/?#][^\x00-\x1f]*)?")
_SHAPE_WORDS = {"rectangle": "square", "rect": "square"}
_TRUTHS = {"true": True, "yes": True, "y": True, "1": True, "false": False, "no": False, "n": False, "0": False}


class Property(Struct, frozen=True):
    dtype: pl.DataType
    parse: Callable[[Any, ColorNames], Any]
    circos_names: tuple[str, ...] = ()  # weakest first
    bounds: tuple[float, float] | None = None  # of a number
    default_range: tuple[float, float] | None = None  # of a scale


def _number(value: Any, _: ColorNames | None = None) -> float:
    try:
        if math.isfinite(number := float(value)):
            return number
    except ValueError:
        pass
    raise BadValueError(f"'{value}' is not a number", "write a number")


def _length(value: Any, _: ColorNames) -> float:
    return pixels(f"{value}x" if str(value).endswith("p") else value)


def _radial(value: Any, colors: ColorNames) -> dict[str, float]:
    """Ours, or a sum of Circos's `r` and `p`."""
    if isinstance(value, RadialSum):
        return {"share": value.share, "px": value.px, "inner": 0.0}
    text = str(value).replace(" ", "")
    # Circos takes a bare number for px, and no share of the radius is this large.
    text += "p" * (colors.circos_first and bool(re.fullmatch(r"[1-9]\d+(\.\d*)?|.*[rp][-+][\d.]+", text)))
    if not re.fullmatch(f"({_RADIAL_TERM.pattern.replace('|)', ')')})+", text):
        px = radial_pixels(value, 0)
        return {"share": radial_pixels(value, 1) - px, "px": px, "inner": 0.0}
    terms = [(unit, _number(sign + digits)) for sign, digits, unit in _RADIAL_TERM.findall(text)]
    shares = [size for unit, size in terms if unit == "r"]
    inner = sum((size for size in shares if abs(size) < 1 and colors.circos_first), 0.0)
    return {"share": sum(shares, 0.0), "px": sum((size for unit, size in terms if unit == "p"), 0.0), "inner": inner}


def _twist(value: Any, colors: ColorNames) -> int | None:
    """A row's `twist=1` is Circos's way to say `always`."""
    if value in TWISTS:
        return TWISTS.index(value)
    return TWISTS.index("always") if _truth(value, colors) else None


def _shape(value: Any, _: ColorNames) -> int:
    name = _SHAPE_WORDS.get(str(value).lower(), str(value).lower())
    if name not in SHAPES:
        raise BadValueError(f"'{value}' is not a shape", suggest(name, SHAPES, "shapes"))
    return SHAPES.index(name)


def _truth(value: Any, _: ColorNames) -> bool:
    if str(value).lower() not in _TRUTHS:
        raise BadValueError(f"'{value}' is neither true nor false", "write true or false")
    return _TRUTHS[str(value).lower()]


def safe_url(value: Any, _: ColorNames | None = None) -> str:
    if not _SAFE_URL.fullmatch(str(value)):
        raise BadValueError(f"'{value}' cannot be a link", "a url is http, https, mailto or relative")
    return str(value)


def _color(value: Any, colors: ColorNames) -> int:
    return colors.parse(str(value))


_FLOAT, _LENGTHS = pl.Float64(), (0, MAX_LENGTH)
PROPERTIES = {
    "color": Property(pl.UInt32(), _color),
    "stroke": Property(pl.UInt32(), _color, ("stroke_color", "link_color")),
    "opacity": Property(_FLOAT, _number, (), (0, 1), (0.15, 1)),
    "stroke_width": Property(_FLOAT, _length, ("link_thickness", "thickness", "stroke_thickness"), _LENGTHS, (0.5, 5)),
    "size": Property(_FLOAT, _length, ("glyph_size",), _LENGTHS, (2, 11)),
    "font_size": Property(_FLOAT, _length, ("label_size",), _LENGTHS, (7, 14)),
    "shape": Property(pl.Int64(), _shape, ("glyph",)),
    "z": Property(_FLOAT, _number, (), (-1e300, 1e300)),
    "show": Property(pl.Boolean(), _truth),
    "tooltip": Property(pl.String(), lambda value, _: str(value)),
    "url": Property(pl.String(), safe_url),
    "bend": Property(_FLOAT, _number, (), (-10, 2)),
    "bend_radius": Property(_RADIAL, _radial, ("bezier_radius",)),
    "crest": Property(_FLOAT, _number, (), (-100, 100)),
    "purity": Property(_FLOAT, _number, ("bezier_radius_purity",), (-100, 100)),
    "twist": Property(pl.Int8(), _twist),
    "bold": Property(pl.Boolean(), _truth),
    "italic": Property(pl.Boolean(), _truth),
    "radius": Property(_RADIAL, _radial, ("radius1",)),
    "radius2": Property(_RADIAL, _radial),
    "r0": Property(_RADIAL, _radial),
    "r1": Property(_RADIAL, _radial),
}


def styled(name: str) -> pl.Expr:
    return pl.col(STYLE + name)


def varies(column: pl.Series) -> bool:
    if column.null_count() == len(column):
        return False
    return column.has_nulls() or (column.n_unique() > 1 if column.dtype.is_nested() else column.min() != column.max())


def literal(name: str, value: Any) -> pl.Expr:
    """A value that has been parsed already."""
    return pl.lit(value, _RADIAL) if isinstance(value, dict) else _scalar(name, value)


@lru_cache(maxsize=1024, typed=True)  # every layer has the same few defaults
def _scalar(name: str, value: Any) -> pl.Expr:
    return pl.lit(value, PROPERTIES[name].dtype)


def parse_column(name: str, cells: pl.Series, colors: ColorNames) -> pl.Series:
    """Each distinct cell is parsed once. A `BadCellError` says which row is at fault."""
    kind = PROPERTIES[name]
    if kind.bounds:
        numbers = cells.cast(pl.Float64, strict=False).to_numpy()
        if np.isnan(numbers).sum() == cells.null_count():
            return pl.Series(cells.name, np.clip(numbers, *kind.bounds), nan_to_null=True)
    texts = cells.cast(pl.String)
    if name == "tooltip":
        return texts
    distinct, places = factorized(texts)
    parsed = []
    for text in distinct:
        try:
            parsed.append(kind.parse(text, colors) if text else None)
        except BadValueError as fault:
            raise BadCellError(fault, texts.index_of(text) or 0) from None
    values = pl.Series([*parsed, None], dtype=kind.dtype).gather(places)
    return values.clip(*kind.bounds) if kind.bounds else values


class BadCellError(BadValueError):
    def __init__(self, fault: BadValueError, row: int) -> None:
        super().__init__(str(fault), fault.hint, **fault.about)
        self.row = row
