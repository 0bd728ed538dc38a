"""Writes the IR as SVG 1.1 that is easy to edit, with one element on each line. A scene always gives the same bytes."""

import base64
import re
from collections.abc import Iterator
from itertools import chain, pairwise

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.backends.long_paths import within_limits
from circspec.backends.markup import Part, either, escape, escaped, lines, number, numbers, only
from circspec.backends.svg_dots import dot_paths, split_crowd
from circspec.backends.svg_shapes import Pen
from circspec.backends.svg_style import Attributes, hex_color, opacity_text
from circspec.common.threads import are_large, threaded_map
from circspec.ir import Arcs, Batch, Details, Glyphs, Group, Images, Paths, Polylines, Scene, Style, Texts, Wedges

FONT_FAMILIES = "Arial, Helvetica, 'Liberation Sans', Arimo, sans-serif"
_GENERIC = ("serif", "sans-serif", "monospace")
_ANCHORS = ("start", "middle", "end")
_MOST_DETAILED = 100_000  # elements in a batch, beyond which a page would be too heavy
_MOST_POINTS = 200_000  # in one path, to stay far below libxml2's limit on an attribute
_CHUNK = 100_000  # elements written at a time, to bound memory


class SvgOptions(Struct, frozen=True):
    """Options for the backends that start from the SVG."""

    family: str | None = None  # a font to try before the usual ones
    css: str = ""
    details: list[Details] | None = None  # collects the tooltip tables; elements then carry their row numbers


def write_svg(scene: Scene, options: SvgOptions | None = None) -> bytes:
    page, options = scene.page, options or SvgOptions()
    size = _physical(page.width), _physical(page.height)
    width, height = number(page.width), number(page.height)
    families = (
        re.sub(r"[^\w -]", "", family).strip() for family in [*(scene.font or "").split(","), options.family or ""]
    )
    font = "".join(f"{family}, " if family in _GENERIC else f"'{family}', " for family in families if family)
    head = [
        '<?xml version="1.0" encoding="UTF-8"?>',
        '<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink" version="1.1"'
        f' width="{size[0]}" height="{size[1]}" viewBox="0 0 {width} {height}"'
        f' font-family="{font}{FONT_FAMILIES}" stroke-linejoin="round">',
        f"<title>{escape(scene.title)}</title>",
        f"<desc>{escape(scene.description)}</desc>",
        *([f'<style type="text/css">\n{options.css}\n</style>'] if options.css else []),
    ]
    if scene.background & 0xFF:
        paint = Attributes()
        paint.add_paint("fill", scene.background)
        head.append(f'<rect id="background" width="{width}" height="{height}"{paint.group}/>')
    pen = Pen(-page.left, -page.top)
    is_large = are_large(sum(map(len, group.batches())) for group in scene.groups)
    is_large &= options.details is None  # the tooltip tables are numbered in order
    written = threaded_map(lambda group: list(_group(group, pen, options.details)), scene.groups, is_large)
    return b"".join([_line("\n".join(head)), *chain.from_iterable(written), b"</svg>\n"])


def _physical(px: float) -> str:
    """Writes a size in mm. A whole number of px is written in px, because viewers would round it up from mm."""
    return f"{round(px)}px" if abs(px - round(px)) < 1e-6 else f"{number(px * 25.4 / 96, 3)}mm"


def _line(text: str) -> bytes:
    return f"{text}\n".encode()


def element_id(name: str) -> str:
    """Makes a valid id. Other characters are written as their codes, so that two names never get the same id."""
    return re.sub(r"[^A-Za-z0-9_.-]", lambda match: f"_{ord(match[0]):x}_", name)


def _group(group: Group, pen: Pen, tables: list[Details] | None) -> Iterator[bytes]:
    if group.label is None and not any(len(batch) for batch in group.batches()):
        return
    own, clip, pen = element_id(group.id), "", Pen(*group.origin((pen.x, pen.y)))
    if box := group.clip:
        corner = f'x="{number(box.left + pen.x)}" y="{number(box.top + pen.y)}"'
        size = f'width="{number(box.width)}" height="{number(box.height)}"'
        yield _line(f'<clipPath id="{own}.clip"><rect {corner} {size}/></clipPath>')
        clip = f' clip-path="url(#{own}.clip)"'
    yield _line(f'<g id="{own}"{clip}>')
    for at, child in enumerate(group.children):
        if isinstance(child, Group):
            yield from _group(child, pen, tables)
        elif isinstance(child, Glyphs) and child.crowd:
            for part in split_crowd(child):
                yield from _dots(part, pen) if part.crowd else _batch(part, f"{own}.{at}", pen, tables)
        elif isinstance(child, Polylines) and len(child):
            probes = child.probes if tables is not None else None
            yield from _batch(within_limits(child, _MOST_POINTS), f"{own}.{at}", pen, None if probes else tables)
            yield from _batch(probes, own, pen, tables) if probes else ()
        elif len(child):
            yield from _batch(child, f"{own}.{at}", pen, tables)
    yield b"</g>\n"


def _batch(batch: Batch, own: str, pen: Pen, tables: list[Details] | None) -> Iterator[bytes]:
    count = len(batch)
    attributes, gradients = Attributes(), None
    if batch.style.gradient is not None:
        definitions, gradients = _gradients(batch.style, own, pen)
        yield definitions
    if isinstance(batch, Images):
        yield _picture(batch, own)
        attributes.element += [' opacity="', *numbers(batch.opacity), '"'] if (batch.opacity < 1).any() else []
    else:
        attributes.add_style(batch.style, gradients)
    if isinstance(batch, Texts):
        attributes.add("font-size", np.round(batch.size, 2), number)
        attributes.add("text-anchor", batch.anchor, _ANCHORS.__getitem__, "start")
        if batch.bold:
            attributes.group += ' font-weight="bold"'
    if tables is not None and batch.style.details is not None and count <= _MOST_DETAILED:
        attributes.group += f' data-table="{len(tables)}"'
        if not np.any((batch.style.fill | batch.style.stroke) & 0xFF):
            attributes.group += ' pointer-events="all"'
        attributes.element += [' data-row="', pl.int_range(count, eager=True), '"']
        tables.append(batch.style.details)
    yield _line(f"<g{attributes.group}>")
    for first in range(0, count, count if isinstance(batch, Polylines) else _CHUNK):
        whole = isinstance(batch, Polylines) or count <= _CHUNK
        chunk = batch if whole else batch.take(np.arange(first, min(first + _CHUNK, count)))  # type: ignore[union-attr]
        overrides = [part if isinstance(part, str) else part.slice(first, len(chunk)) for part in attributes.element]
        yield lines(_elements(chunk, overrides, own, pen), len(chunk))
    yield b"</g>\n"


def _dots(batch: Glyphs, pen: Pen) -> Iterator[bytes]:
    paths, colors = dot_paths(batch, pen)
    attributes = Attributes()
    attributes.add_style(Style(stroke=colors, stroke_width=float(np.ravel(batch.size)[0])), None)
    yield _line(f'<g{attributes.group} stroke-linecap="round">')
    yield lines(['<path d="', paths, '"', *attributes.element, "/>"], len(paths))
    yield b"</g>\n"


def _elements(batch: Batch, overrides: list[Part], own: str, pen: Pen) -> list[Part]:
    tag: Part = "path"
    content: list[Part] = []
    match batch:
        case Wedges():
            opening = pen.wedges(batch)
        case Arcs():
            opening = pen.arcs(batch)
        case Paths():
            opening = pen.paths(batch)
        case Polylines():
            opening = pen.polylines(batch)
        case Glyphs():
            opening = pen.glyphs(batch)
            if batch.style.tooltip is not None:
                tag = either(np.broadcast_to(batch.shape, len(batch)) == 0, "circle", "path")
        case Texts():
            opening, tag, content = _text_opening(batch, pen), "text", [_text_content(batch)]
        case Images():
            opening, tag = _image_opening(batch, own, pen), "use"
    if batch.style.tooltip is not None:
        content.append("<title>" + escaped(batch.style.tooltip) + "</title>")
    parts = [*opening, *overrides, *([">", *content, "</", tag, ">"] if content else ["/>"])]
    if batch.style.url is not None:
        urls = escaped(batch.style.url)
        parts = ['<a xlink:href="' + urls + '">', *parts, urls.str.head(0) + "</a>"]
    if isinstance(batch, Texts) and (letters := batch.letters):
        # In a group with its words, a bent line can be searched for, and moved as one in an editor.
        opens = only(letters.is_first, ["<g><desc>" + escaped(letters.line[letters.is_first]) + "</desc>"])
        parts = [*opens, *parts, either(letters.is_last, "</g>", "")]
    return parts


def _text_opening(batch: Texts, pen: Pen) -> list[Part]:
    angle = np.broadcast_to((np.round(batch.rotation, 2) + 180) % 360 - 180, len(batch))
    rotated = np.abs(angle) > 0.004
    rotation = [
        ' transform="rotate(',
        *numbers(angle[rotated]),
        " ",
        *pen.point(batch.x[rotated], batch.y[rotated]),
        ')"',
    ]
    return ['<text x="', *numbers(batch.x + pen.x), '" y="', *numbers(batch.y + pen.y), '"', *only(rotated, rotation)]


def _text_content(batch: Texts) -> pl.Series:
    if batch.italics is None:
        return escaped(batch.text)
    marked = []
    for text, offsets in zip(batch.text, batch.italics, strict=True):
        runs = (escape(text[first:stop]) for first, stop in pairwise([0, *offsets, len(text)]))
        marked.append(
            "".join(f'<tspan font-style="italic">{run}</tspan>' if at % 2 else run for at, run in enumerate(runs))
        )
    return pl.Series(marked)


def _gradients(style: Style, own: str, pen: Pen) -> tuple[bytes, pl.Series]:
    """Returns the gradients' definitions, and each element's paint, which is null if its two colours are equal."""
    gradient = style.gradient
    assert gradient is not None
    starts = np.broadcast_to(style.fill if np.any(style.fill & 0xFF) else style.stroke, len(gradient.color))
    changes = starts != gradient.color
    gradient = gradient.take(changes)
    ids = pl.Series(np.flatnonzero(changes))
    parts: list[Part] = [f'<linearGradient id="{own}.', ids, '" gradientUnits="userSpaceOnUse"']
    for name, values in (
        ("x1", gradient.x0 + pen.x),
        ("y1", gradient.y0 + pen.y),
        ("x2", gradient.x1 + pen.x),
        ("y2", gradient.y1 + pen.y),
    ):
        parts += [f' {name}="', *numbers(values), '"']
    parts.append(">")
    for offset, colors in (("0.15", starts[changes]), ("0.85", gradient.color)):
        distinct, index = np.unique(colors, return_inverse=True)
        stops = [
            f'stop-color="{hex_color(color >> 8)}" stop-opacity="{opacity_text(color & 0xFF)}"'
            for color in distinct.tolist()
        ]
        parts += [f'<stop offset="{offset}" ', pl.Series(stops, dtype=pl.String).gather(index), "/>"]
    definitions = lines([*parts, "</linearGradient>"], len(ids))
    return b"<defs>\n" + definitions + b"</defs>\n", (
        f"url(#{own}." + pl.int_range(len(changes), eager=True).cast(pl.String) + ")"
    ).set(pl.Series(~changes), None)


def _picture(batch: Images, own: str) -> bytes:
    """Defines the picture once, at the size of the first image and centred on the origin."""
    width, height = float(batch.width[0]), float(batch.height[0])
    place = f'x="{number(-width / 2)}" y="{number(-height / 2)}" width="{number(width)}" height="{number(height)}"'
    address = f"data:{batch.media_type};base64,{base64.b64encode(batch.data).decode()}"
    return _line(f'<defs><image id="{own}" {place} xlink:href="{address}"/></defs>')


def _image_opening(batch: Images, own: str, pen: Pen) -> list[Part]:
    scale = pl.Series([number(each, 4) for each in (batch.width / max(batch.width[0], 1e-9)).tolist()])
    move = ['transform="translate(', *pen.point(batch.x, batch.y), ") rotate(", *numbers(batch.rotation), ") scale("]
    return [f'<use xlink:href="#{own}" ', *move, scale, ')"']
