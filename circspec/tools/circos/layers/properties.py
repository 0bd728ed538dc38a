"""Maps Circos's parameters to style properties for each type of mark, and converts their values."""

import re
from collections.abc import Callable
from typing import Any

from circspec.tools.circos.config.settings import leading_number
from circspec.tools.circos.config.units import FONT_SCALE, derived_px, length
from circspec.tools.circos.context import ImportContext
from circspec.tools.circos.perl import Code, Value, as_text, operations
from circspec.tools.circos.remarks import UntranslatableError

_OUTLINE = {"stroke": "stroke_color", "stroke_width": "stroke_thickness"}
_FILLED_LINE = {"color": "fill_color", "stroke": "color", "stroke_width": "thickness|stroke_thickness"}
_EDGES = {"r0": "r0", "r1": "r1"}
_CURVE = {
    "radius": "radius1|radius",
    "radius2": "radius2|radius",
    "bend_radius": "bezier_radius",
    "crest": "crest",
    "purity": "bezier_radius_purity",
}
# Where a property has several names, the first has priority.
PARAMETERS: dict[str, dict[str, str]] = {
    "scatter": {"color": "fill_color|color", "shape": "glyph", "size": "glyph_size", **_OUTLINE},
    "line": {"color": "color", "stroke_width": "thickness|stroke_thickness"},
    "area": _FILLED_LINE,
    "histogram": _FILLED_LINE,
    "heatmap": {"color": "color", **_OUTLINE},
    "tile": {"color": "color", **_OUTLINE},
    "highlight": {"color": "fill_color", **_OUTLINE, "stroke": "stroke_color|color", **_EDGES},
    "highlight.bg": {"color": "fill_color", **_OUTLINE, **_EDGES},
    "text": {"color": "color", "font_size": "label_size", "stroke": "link_color", "stroke_width": "link_thickness"},
    "connector": {"color": "color", "stroke_width": "thickness", **_EDGES},
    "link": {"color": "color", "stroke_width": "thickness", **_CURVE},
    "ribbon": {"color": "color", **_OUTLINE, **_CURVE},
}

# In Circos, a row or a rule can set these parameters. A spec has no property for them.
_PLACES = ("chr", "start", "end", "minsize")
_GLYPH_ROTATIONS = ("angle_shift", "glyph_rotation")
_LINK_ONLY = (*(f"{key}{end}" for key in _PLACES[:3] for end in "12"), "ribbon", "perturb", "padding")
_NO_PROPERTY = {
    "scatter": _GLYPH_ROTATIONS,
    "line": ("fill_color",),
    "histogram": ("pattern", "extend_bin", "fill_under", "stroke_type", "valuebase"),
    "heatmap": ("pattern", "min_size"),
    "tile": ("thickness", "padding", "offset"),
    "highlight.bg": ("ideogram", "offset"),
    "text": ("r0", "padding", "rpadding", "yoffset"),
    "connector": ("connector_dims",),
    "link": _LINK_ONLY,
    "ribbon": (*_LINK_ONLY, "pattern"),
}

_SHAPES = {"rectangle": "square", "4gon": "diamond", "ngon4": "diamond", "3gon": "triangle", "ngon3": "triangle"}
# Circos's `glyph_size` is a glyph's width, and our `size` is the diameter of a circle that looks as large.
GLYPH_SCALES = {"square": 1 / 0.886, "triangle": 1 / 1.04, "diamond": 1 / 1.2, "cross": 1 / 1.1}


def properties_of(kind: str, key: str) -> list[str]:
    return [name for name, keys in (PARAMETERS[kind] | {"z": "z", "show": "show"}).items() if key in keys.split("|")]


def has_no_property(kind: str, key: str) -> bool:
    return key in _PLACES or key in _NO_PROPERTY.get(kind, ())


def shape(text: str) -> str:
    name = _SHAPES.get(text, text)
    if name != "circle" and name not in GLYPH_SCALES:
        raise UntranslatableError(f"there is no shape '{text}'", hint="use circle, square, triangle, diamond or cross")
    return name


def constant(name: str, context: ImportContext, scale: float = 1) -> Callable[[str], Any]:
    """Returns a function that reads a property from its text. `scale` multiplies the size of a glyph or a font."""
    readers: dict[str, Callable[[str], Any]] = {
        "color": context.color_table.color,
        "stroke": context.color_table.color,
        "shape": shape,
        "stroke_width": length,
        "size": lambda text: derived_px(length(text) * scale),
        "font_size": lambda text: derived_px(length(text) * FONT_SCALE * scale),
        "show": operations.is_true,
        "z": leading_number,
        **dict.fromkeys(("crest", "purity"), lambda text: min(max(leading_number(text), -100), 100)),
    }
    return readers.get(name, lambda text: context.units.written(context.units.at(text)))


def by_rule(name: str, value: Value, context: ImportContext, scale: float) -> Any:
    """Returns a property's value in the form that a spec's rule uses."""
    if value is None:
        return {"color": "none", "stroke": "none", "stroke_width": 0, "size": 0, "purity": 1, "z": 0}.get(name)
    if not isinstance(value, Code):
        plain = constant(name, context, scale)(as_text(value))
        if isinstance(plain, dict):
            # This is a data file's notation. It has two terms, so that a fraction below 1 refers to the outer radius.
            return {"expr": f'"{plain.get("share", 0) + 2:g}r-2r{plain["px"]:+g}p"'}
        return plain
    if name == "show":
        return {"expr": operations.truth(value).source}
    if name in ("color", "stroke", "shape", *_EDGES, "radius", "radius2", "bend_radius"):
        is_px = value.kind != "text" and name not in ("color", "stroke", "shape")
        return {"expr": operations.text(operations.joined(value, "p") if is_px else value).source}
    factor = {"size": scale, "font_size": FONT_SCALE * scale}.get(name, 1)
    code = operations.number(_without_unit(value))
    return {"expr": code.source if factor == 1 else f"{code.within(operations.PRODUCT)} * {factor:.3g}"}


def _without_unit(code: Code) -> Code:
    """Simplifies the translation of `sprintf("%dp", x)` to x."""
    match = re.fullmatch(r'text\(([^"]*)\) \+ "p"', code.source)
    return Code(match[1], "number", operations.CHOICE) if match and "text(" not in match[1] else code
