"""Resolves the style and transform that an SVG element inherits, and normalises their values."""

import math
import re
from collections.abc import Mapping

from msgspec import Struct, field

from circspec.common.records import replace
from circspec.ir import PANEL
from circspec.spec.option_types import pixels
from circspec.style.colors import ColorNames
from circspec.tools.diff.outlines import NUMBER

Matrix = tuple[float, float, float, float, float, float]
IDENTITY: Matrix = (1, 0, 0, 1, 0, 0)
UNNAMED = "other"  # the layer of what lies in no named group

# SVG's own defaults.
_FILL = {"fill": "#000000", "fill-opacity": "1", "fill-rule": "nonzero"}
_STROKE = {
    "stroke": "none",
    "stroke-opacity": "1",
    "stroke-dasharray": "none",
    "stroke-dashoffset": "0",
    "stroke-linecap": "butt",
    "stroke-linejoin": "miter",
}
_FONT = {
    "font-family": "",
    "font-weight": "normal",
    "font-style": "normal",
    "text-anchor": "start",
    "text-decoration": "none",
    "letter-spacing": "0",
}
_EFFECTS = ("clip-path", "mask", "filter")
_SIZES = {"stroke-width": "1", "font-size": "16"}
_DEFAULTS = _FILL | _STROKE | _FONT | _SIZES | {"visibility": "visible", "stop-color": "#000000", "stop-opacity": "1"}
STYLING = frozenset([*_DEFAULTS, *_EFFECTS, "style", "transform", "opacity", "display"])
_SYNONYMS = {
    ("font-weight", "700"): "bold",
    ("font-weight", "400"): "normal",
    ("letter-spacing", "normal"): "0",
}
_EDITORS_ID = re.compile(r"(g|a|layer|svg)[\d-]+|view")


class GraphicsState(Struct, frozen=True):
    """Everything that an element gets from its ancestors and its own attributes, except for its shape."""

    layer: str = UNNAMED
    part: str = ""  # the named group within the layer, such as its marks or its labels
    panel: str | None = None  # the id of the panel around the layer
    matrix: Matrix = IDENTITY
    opacity: float = 1
    hidden: bool = False
    url: str = ""
    style: Mapping[str, str] = field(default_factory=lambda: _DEFAULTS)

    def within(self, attributes: Mapping[str, str]) -> "GraphicsState":
        specified = dict(attributes)
        for declaration in specified.get("style", "").split(";"):
            name, _, value = declaration.partition(":")
            specified[name.strip()] = value.strip()
        own = {name: _normalised(name, specified[name]) for name in specified.keys() & _DEFAULTS.keys()}
        own |= {name: "yes" for name in _EFFECTS if specified.get(name, "none") != "none"}
        return replace(
            self,
            matrix=_transformed(self.matrix, specified.get("transform", "")),
            opacity=self.opacity * length(specified.get("opacity"), 1),
            hidden=self.hidden or specified.get("display") == "none",
            style={**self.style, **{name: value for name, value in own.items() if value != "inherit"}},
        )

    def named(self, group: str | None) -> "GraphicsState":
        """Enters a group with this id. It ignores the ids that an editor gives to its own groups."""
        if not group or _EDITORS_ID.fullmatch(group):
            return self
        if self.layer == UNNAMED and group.startswith(PANEL):
            return replace(self, panel=group.removeprefix(PANEL))
        if self.layer == UNNAMED and self.panel and group == f"{self.panel}-view":
            return self
        if self.layer == UNNAMED:
            return replace(self, layer=group)
        return replace(self, part=group) if group.startswith(f"{self.layer}.") else self

    @property
    def visible(self) -> bool:
        return not self.hidden and self.style["visibility"] == "visible"

    @property
    def scale(self) -> float:
        a, b, c, d, _, _ = self.matrix
        return math.sqrt(abs(a * d - b * c))

    def size(self, name: str) -> float:
        return length(self.style[name], float(_SIZES[name])) * self.scale

    def appearance(self, is_text: bool) -> dict[str, str]:
        """Returns the properties that are visible, except for sizes."""
        appearance = {name: self.style[name] for name in (*_EFFECTS, *(_FONT if is_text else ())) if name in self.style}
        for paint, names in (("fill", _FILL), ("stroke", _STROKE)):
            if self.style[paint] != "none":
                appearance |= {name: self.style[name] for name in names}
                appearance[f"{paint}-opacity"] = f"{length(appearance[f'{paint}-opacity'], 1) * self.opacity:.3g}"
        return appearance

    def as_dots(self) -> "GraphicsState":
        """Returns the state for dots. A round cap on a line of zero length is a circle in the line's colour."""
        paint = {"fill": self.style["stroke"], "fill-opacity": self.style["stroke-opacity"], "stroke": "none"}
        return replace(self, style={**self.style, **paint})


def length(text: str | None, default: float = 0) -> float:
    """Returns a length in px. For a list of lengths, it returns the first."""
    match = re.match(rf"\s*({NUMBER})(px|pt|mm|cm|in)?", text or "")
    value = float(match[1]) * pixels(f"1{match[2] or 'px'}") if match else default
    return value if abs(value) < 1e12 else default


def numbers_in(text: str) -> list[float]:
    return [float(each) for each in re.findall(NUMBER, text)]


def _normalised(name: str, value: str) -> str:
    value = value.strip()
    if name in ("fill", "stroke", "stop-color") and value != "none" and (color := ColorNames().find(value)) is not None:
        return f"#{color:08x}"[: 7 if color & 0xFF == 0xFF else 9]
    if name == "font-family":
        return ", ".join(family.strip(" '\"") for family in value.split(","))
    if name in ("stroke-dasharray", "stroke-dashoffset", "letter-spacing", "stop-opacity") and numbers_in(value):
        return " ".join(f"{each:.4g}" for each in numbers_in(value))
    return _SYNONYMS.get((name, value), value)


def _transformed(matrix: Matrix, transform: str) -> Matrix:
    for name, arguments in re.findall(r"(\w{1,9})\s*\(([^()]*)\)", transform):
        a, b, c, d, e, f = matrix
        g, h, i, j, k, m = _step(name, [each for each in numbers_in(arguments) if abs(each) < 1e12])
        matrix = a * g + c * h, b * g + d * h, a * i + c * j, b * i + d * j, a * k + c * m + e, b * k + d * m + f
    return matrix


def _step(name: str, arguments: list[float]) -> Matrix:
    match name, arguments:
        case "matrix", [a, b, c, d, e, f]:
            return a, b, c, d, e, f
        case "translate", [x, *rest]:
            return 1, 0, 0, 1, x, sum(rest[:1])
        case "scale", [x, *rest]:
            return x, 0, 0, rest[0] if rest else x, 0, 0
        case "rotate", [angle, *centre]:
            x, y, *_ = *centre, 0, 0
            cos, sin = math.cos(math.radians(angle)), math.sin(math.radians(angle))
            return cos, sin, -sin, cos, x - x * cos + y * sin, y - x * sin - y * cos
        case "skewX", [angle]:
            return 1, 0, math.tan(math.radians(angle)), 1, 0, 0
        case "skewY", [angle]:
            return 1, math.tan(math.radians(angle)), 0, 1, 0, 0
    return IDENTITY
