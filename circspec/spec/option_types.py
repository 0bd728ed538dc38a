"""The kinds of value that options share: lengths, positions, regions, names.

A `format` in the schema names a check that the validator runs on the text; editors ignore it.
"""

import math
import re
from typing import Annotated, Any, Literal, NamedTuple, TypeVar

from msgspec import Meta, Struct

from circspec.diagnostics import BadValueError

T = TypeVar("T")

PX_PER_UNIT = {"": 1.0, "px": 1.0, "pt": 96 / 72, "mm": 96 / 25.4, "cm": 96 / 2.54, "in": 96.0}
BASES_PER_UNIT = {"bp": 1, "kb": 10**3, "Mb": 10**6, "Gb": 10**9}
MAY_LOOK_NUMERIC = "x-text"  # becomes a `type` in the schema, which msgspec does not let us set directly
FOR_IMPORT = "x-import"
MAX_LENGTH = 100_000.0
MAX_RADIAL = 10  # radii
MAX_POSITION = float(2**53)

_NUMBER = r"(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_LENGTH = re.compile(rf"\s*({_NUMBER})\s*(px|pt|mm|cm|in|)\s*")
_POSITION = rf"\s*(-?(?:\d{{1,3}}(?:[,_]\d{{3}})+(?:\.\d*)?|{_NUMBER}))\s*((?i:bp|[kmg](?:bp?)?)?)\s*"
_REGION = re.compile(rf"(.+):{_POSITION}(?:-|–|\.\.){_POSITION}")


class Options(Struct, frozen=True, forbid_unknown_fields=True):
    """A mapping in the spec. Each field declares a key once: its type, default and description."""


def doc(description: str) -> Meta:
    return Meta(description=description)


def for_import(description: str) -> Meta:
    """Describes a key that is there to follow Circos exactly. The reference lists such keys apart."""
    return Meta(description=description, extra_json_schema={FOR_IMPORT: True})


def checked(kind: str) -> Meta:
    return Meta(extra_json_schema={"format": kind})


def text_schema(kind: str | None = None) -> dict[str, Any]:
    """Returns the schema of text that may look like a number. The validator restores the text as it was written."""
    return {MAY_LOOK_NUMERIC: True} | ({"format": kind} if kind else {})


Text = Annotated[str, Meta(extra_json_schema=text_schema())]
Selector = Annotated[str, Meta(extra_json_schema=text_schema("selector"))]
RegionText = Annotated[str, checked("region")]
Expression = Annotated[str, Meta(extra_json_schema=text_schema("expression"))]
ColumnOrExpression = Annotated[str, Meta(extra_json_schema=text_schema("column"))]
Color = Annotated[str, checked("color")]
Scheme = Annotated[str, checked("scheme")]
Paint = Annotated[str, checked("paint")]
Length = Annotated[float, Meta(ge=0, le=MAX_LENGTH)] | Annotated[str, checked("length")]
Radial = Annotated[float, Meta(ge=0, le=MAX_RADIAL)] | Annotated[str, checked("length")]
SignedLength = Annotated[float, Meta(ge=-MAX_LENGTH, le=MAX_LENGTH)] | Annotated[str, checked("signed-length")]
Offset = Annotated[list[SignedLength], Meta(min_length=2, max_length=2)]
DashName = Literal["solid", "dashed", "dotted"]
Dash = DashName | Annotated[list[Length], Meta(min_length=1, max_length=20)]
Position = Annotated[float, Meta(ge=-MAX_POSITION, le=MAX_POSITION)] | Annotated[str, checked("position")]
Distance = Annotated[float, Meta(gt=0, le=MAX_POSITION)] | Annotated[str, checked("distance")]
Fraction = Annotated[float, Meta(ge=0, le=1)]
Factor = Annotated[float, Meta(ge=1e-9, le=1e12)]
Degrees = Annotated[float, Meta(ge=0, le=360)]
Count = Annotated[int, Meta(ge=1)]
ScaleKind = Literal["linear", "log", "sqrt", "symlog"]
Facing = Literal["radial", "tangential", "bent", "horizontal"]


class Region(NamedTuple):
    """An interval of one named sequence."""

    name: str
    start: float
    end: float


def pixels(length: float | str) -> float:
    if not isinstance(length, str):
        return length
    match = _LENGTH.fullmatch(length)
    if not match:
        raise BadValueError(f"'{length}' is not a length", "write a number, alone or with px, pt, mm, cm or in")
    size = float(match[1]) * PX_PER_UNIT[match[2]]
    if size > MAX_LENGTH:
        raise BadValueError(f"{length} is too long", f"the limit is {MAX_LENGTH:,.0f}px")
    return size


def radial_pixels(measure: float | str, radius: float) -> float:
    """Converts a radial measure to px. A number with no unit is a fraction of the radius."""
    return pixels(measure) * (1 if has_unit(measure) else radius)


def has_unit(measure: float | str) -> bool:
    return isinstance(measure, str) and measure.strip()[-1:].isalpha()


def signed_pixels(length: float | str, unit: float = 1) -> float:
    """Converts a length that may be negative. A number with no unit counts `unit` px."""
    if not isinstance(length, str):
        return length * unit
    size = length.strip().removeprefix("-")
    return radial_pixels(size, unit) * (1 if size == length.strip() else -1)


def position(value: float | str) -> float:
    if not isinstance(value, str):
        return value
    match = re.fullmatch(_POSITION, value)
    if not match:
        raise BadValueError(f"'{value}' is not a position", "write a number, alone or with bp, kb, Mb or Gb")
    return in_bases(match[1], match[2])


def distance(value: float | str) -> float:
    size = position(value)
    if size <= 0:
        raise BadValueError(f"'{value}' is not above zero", "write a size such as 10kb")
    return size


def in_bases(number: str, unit: str) -> float:
    digits, _, exponent = re.sub("[,_]", "", number).lower().partition("e")
    # Shifting the exponent keeps 1.1Mb exact; multiplying would not.
    shift = {"k": 3, "m": 6, "g": 9}.get(unit[:1].lower(), 0)
    value = float(f"{digits}e{int(exponent[:9] or 0) + shift}")
    if not math.isfinite(value) or abs(value) > MAX_POSITION:
        raise BadValueError(f"{number}{unit} is too large for a position", "positions are exact up to 2^53")
    return value


def region_or_none(text: str) -> Region | None:
    match = _REGION.fullmatch(text)
    if not match:
        return None
    name, start, start_unit, end, end_unit = match.groups()
    # In 140-141Mb the unit is meant for both numbers, but 1-10Mb starts at the first base.
    if not start_unit and in_bases(start, "") != 1 and 0 < in_bases(start, "") < in_bases(end, ""):
        start_unit = end_unit
    found = Region(name, in_bases(start, start_unit), in_bases(end, end_unit))
    if found.end <= found.start:
        raise BadValueError(
            f"the region '{text}' does not end after it starts",
            "write the lower position first; to cross the origin, list two regions",
        )
    return found


def region(text: str) -> Region:
    found = region_or_none(text)
    if found is None:
        hint = "write it as chr7:140Mb-141Mb, in quotes if it contains commas"
        raise BadValueError(f"'{text}' is not a region", hint)
    return found


def number_text(value: float) -> str:
    """Formats a number for a message or a label, with no rounding noise and no exponent in the usual range."""
    if value == 0:
        return "0"
    if not 1e-4 <= abs(value) < 1e16:
        return re.sub(r"e\+?(-?)0*", r"e\1", f"{value:.6g}")
    return f"{int(value):,}" if value % 1 == 0 else f"{value:,.12g}"


def as_list(value: T | list[T] | None) -> list[T]:
    return [] if value is None else value if isinstance(value, list) else [value]


def natural_order(text: str) -> tuple[list[Any], str]:
    return [(len(part), part) if at % 2 else part for at, part in enumerate(re.split(r"(\d+)", text.casefold()))], text
