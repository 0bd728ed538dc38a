"""Draws a difference: the figure is faded, and each change is drawn over it in the colour of its kind."""

import json
import re

import numpy as np
import polars as pl

from circspec.backends.markup import escape, escaped, gathered, lines, number, numbers
from circspec.backends.svg import FONT_FAMILIES
from circspec.tools.diff.comparison import Comparison

# Okabe and Ito's colours, which people with any kind of colour blindness can tell apart. The later lie on top.
_KEY = {
    "restacked": ("#56b4e9", "in another order"),
    "restyled": ("#cc79a7", "restyled"),
    "moved": ("#009e73", "moved"),
    "reworded": ("#e69f00", "changed text"),
    "removed": ("#d55e00", "removed"),
    "added": ("#0072b2", "added"),
}
_FORMERLY = "#555555"
_PNG_SIDE = 1800  # pixels
_KEY_ROW = 20  # px
_KEY_ENTRY = 175
_DOTS_PER_PATH = 400
_FEW = 40  # changes of one kind, which are then ringed so that they can be found
_APPEARANCE = ("fill", "fill-opacity", "stroke", "stroke-opacity", "stroke-dasharray", "text-anchor", "font-weight")


def draw_picture(comparison: Comparison) -> bytes:
    """Returns the picture as SVG. It is drawn from the marks, so it contains no markup from the two files."""
    old, new, marks = comparison.old, comparison.new, comparison.marks
    left, top = np.minimum(comparison.shift, 0)
    width, height = np.maximum(np.maximum(comparison.shift + old.size, new.size) - (left, top), (_KEY_ENTRY + 20, 1))
    current = marks.filter(pl.col("removed") | ~pl.col("old"))
    formerly = marks.filter("old", "moved")
    entries = [
        (color, f"{words}: {count:,}")
        for kind, (color, words) in reversed(_KEY.items())
        if (count := current[kind].sum())
    ]
    if formerly.height:
        entries.append((_FORMERLY, "before the move"))
    entries.append(("#dddddd", "unchanged (faded)"))
    key, key_height = _key(entries, left, top + height, width)
    page = f'x="{number(left)}" y="{number(top)}" width="{number(width)}"'
    size = f'width="{number(width)}" height="{number(height + key_height)}"'
    box = " ".join(map(number, (left, top, width, height + key_height)))
    shift = " ".join(map(number, comparison.shift))
    parts = [
        f'<svg xmlns="http://www.w3.org/2000/svg" {size} viewBox="{box}" font-family="{FONT_FAMILIES}">',
        f"<title>The difference between two figures</title>\n<desc>{escape(str(comparison.difference))}</desc>",
        f'<rect {page} height="{number(height)}" fill="{_plain(new.page.get("background", "#ffffff"))}"/>',
        f'<g id="unchanged">\n{_marks(current.filter(~pl.any_horizontal(*_KEY)), None, shift)}</g>',
        f'<rect {page} height="{number(height)}" fill="#ffffff" fill-opacity="0.8"/>',
        f'<g id="formerly" opacity="0.4">\n{_marks(formerly, _FORMERLY, shift)}</g>',
    ]
    for kind, (color, _) in _KEY.items():
        own = current.filter(kind)
        parts.append(f'<g id="{kind}">\n{_marks(own, color, shift)}{_rings(own, color)}</g>')
    parts.append(f'<rect x="{number(left)}" y="{number(top + height)}" {size} fill="#ffffff"/>')
    return "\n".join([*parts, key, "</svg>\n"]).encode()


def as_png(picture: bytes) -> bytes:
    import resvg_py

    from circspec.backends.typesetting.font_files import built_in

    return resvg_py.svg_to_bytes(
        picture.decode(),
        width=_PNG_SIDE,
        height=_PNG_SIDE,
        font_files=[str(built_in(italic=False).path)],
        font_family="Arimo",
        sans_serif_family="Arimo",
        skip_system_fonts=picture.isascii(),
    )


def _key(entries: list[tuple[str, str]], left: float, top: float, width: float) -> tuple[str, float]:
    across = int((width - 20) // _KEY_ENTRY) or 1
    parts = []
    for at, (color, words) in enumerate(entries):
        x, y = left + 10 + at % across * _KEY_ENTRY, top + 8 + at // across * _KEY_ROW
        parts.append(f'<rect x="{number(x)}" y="{number(y)}" width="12" height="12" fill="{color}"/>')
        parts.append(f'<text x="{number(x + 18)}" y="{number(y + 10.5)}">{words}</text>')
    return "\n".join(['<g id="key" font-size="12">', *parts, "</g>"]), 12 + -(-len(entries) // across) * _KEY_ROW


def _plain(paint: str) -> str:
    """Returns a paint as one colour. For a gradient, that is its first colour."""
    match = re.match(r"#[0-9a-f]{6}|none", paint)
    return match[0] if match else "#888888"


def _paint(appearance: str, color: str | None, kind: str) -> str:
    own = {name: value for name, value in json.loads(appearance).items() if name in _APPEARANCE}
    filled = "fill" in own
    own |= {paint: _plain(own.get(paint, "none")) for paint in ("fill", "stroke")}
    if kind == "image":
        own["stroke"] = "#888888"
    if color:
        own |= {"fill": color if filled else "none", "fill-opacity": "0.45" if kind == "shape" else "1"}
        own |= {"stroke": "none" if kind == "text" else color, "stroke-opacity": "1"}
    if kind == "circle" and (filled or color):
        own = {"stroke": color or own["fill"], "stroke-opacity": own.get("fill-opacity", "1")}
    return "".join(f' {name}="{escape(value)}"' for name, value in own.items())


def _marks(marks: pl.DataFrame, color: str | None, shift: str) -> str:
    """Draws marks in their own colours, or all in `color`."""
    paints = {
        (appearance, kind): _paint(appearance, color, kind)
        for appearance, kind in marks.select("appearance", "kind").unique().iter_rows()
    }
    table = pl.DataFrame(
        [(*key, paint) for key, paint in paints.items()],
        dict.fromkeys(["appearance", "kind", "paint"], pl.String),
        orient="row",
    )
    marks = marks.join(table, on=["appearance", "kind"], maintain_order="left")
    drawn = (
        _circles(own, bool(color)) if kind == "circle" else _outlines(own, bool(color), shift)
        for (_, kind), own in marks.group_by("layer", "kind", maintain_order=True)
    )
    return "".join(drawn)


def _outlines(marks: pl.DataFrame, bold: bool, shift: str) -> str:
    moved_on = pl.when("old").then(pl.lit(f"translate({shift}) ")).otherwise(pl.lit(""))
    transform = pl.when(pl.col("old") | (pl.col("matrix") != "1 0 0 1 0 0")).then(
        pl.format(' transform="{}matrix({})"', moved_on, "matrix")
    )
    common = [marks["paint"], marks.select(transform).to_series()]
    if marks["kind"][0] == "text":
        x, y = marks["path"].str.extract_groups(r"M(\S+) ([^h]+)").struct.unnest()
        size = numbers(marks["size"].to_numpy())
        parts = [
            '<text x="',
            x,
            '" y="',
            y,
            '" font-size="',
            *size,
            '"',
            *common,
            ">",
            escaped(marks["text"].to_numpy()),
            "</text>",
        ]
    else:
        path = marks["path"].str.replace_all(r"[^0-9A-Za-z.,+-]", " ")
        width = numbers(np.maximum(marks["width"].to_numpy(), 0.8 if bold else 0.1))
        parts = ['<path d="', path, '" stroke-width="', *width, '"', *common, "/>"]
    return lines(parts, marks.height).decode()


def _circles(marks: pl.DataFrame, bold: bool) -> str:
    """Draws circles as round caps, at most one for each half px, so that a million circles make a small file."""
    size = pl.col("size").clip(1.2 if bold else 0.1).round(1)
    dots = marks.select("paint", size, (pl.col("x", "y") * 2).round() / 2).unique(maintain_order=True)
    dots = dots.sort("paint", "size", maintain_order=True)
    opens = dots.select(pl.int_range(pl.len()).over("paint", "size") % _DOTS_PER_PATH == 0).to_series()
    paths = gathered(["M", *numbers(dots["x"].to_numpy()), " ", *numbers(dots["y"].to_numpy()), "h0"], opens.to_numpy())
    firsts = dots.filter(opens)
    width = numbers(firsts["size"].to_numpy() * 2)
    parts = ['<path d="', paths, '" stroke-linecap="round" stroke-width="', *width, '"', firsts["paint"], "/>"]
    return lines(parts, len(paths)).decode()


def _rings(marks: pl.DataFrame, color: str) -> str:
    small = marks.filter(kind="circle") if marks.height <= _FEW else marks.clear()
    return "".join(
        f'<circle cx="{number(x)}" cy="{number(y)}" r="{number(size + 5)}" fill="none" stroke="{color}"/>\n'
        for x, y, size in small.select("x", "y", "size").iter_rows()
    )
