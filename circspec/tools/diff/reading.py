"""Reads an SVG file's elements into columns. No tree is kept, because a million nodes would fill a gigabyte."""

import hashlib
import re

from lxml import etree
from msgspec import Struct, field

from circspec.common.records import replace
from circspec.diagnostics import BadValueError
from circspec.tools.diff.attributes import STYLING, UNNAMED, GraphicsState, length, numbers_in

_SVG = "{http://www.w3.org/2000/svg}"
_XLINK = "{http://www.w3.org/1999/xlink}href"
_SHAPES = {"path", "circle", "rect", "line", "polyline", "polygon", "ellipse", "text", "image", "use"}
_SHAPE_TAGS = {prefix + name: name for name in _SHAPES for prefix in (_SVG, "")}
_UNDRAWN = {"defs", "clipPath", "mask", "symbol", "pattern", "marker", "metadata"}
_PAGE_TEXTS = {"title": "title", "desc": "description", "style": "style sheet"}
_ARM = 10  # px along a text's baseline, so that a rotation counts as a move
_FEED = 1 << 20

Attributes = dict[str, str]


class Elements(Struct):
    """The shapes of an SVG file. Each list has an item for every shape, and each dict only for those with a value."""

    kinds: list[str] = field(default_factory=list)
    paths: list[str] = field(default_factory=list)  # its outline as path data; of a circle, its centre
    radii: list[str] = field(default_factory=list)
    state_of: list[int] = field(default_factory=list)
    texts: dict[int, str] = field(default_factory=dict)
    tooltips: dict[int, str] = field(default_factory=dict)
    runs: dict[int, list[tuple[str, GraphicsState]]] = field(default_factory=dict)  # a text's pieces
    sources: dict[int, str] = field(default_factory=dict)  # what an image shows
    states: list[GraphicsState] = field(default_factory=lambda: [GraphicsState()])
    definitions: dict[str, list[str]] = field(default_factory=dict)  # by #id: stops, a digest, or another #id
    layers: dict[str, str | None] = field(default_factory=dict)  # in drawing order, each with its panel
    page: dict[str, str] = field(default_factory=dict)
    size: tuple[float, float] = (0, 0)

    def definition(self, address: str) -> str:
        """Returns a gradient's stops or an image's digest. It follows references, as Inkscape splits gradients."""
        for _ in range(8):
            address = " ".join(self.definitions.get(address, [address]))
        return address


def read_elements(content: bytes) -> Elements:
    reader = _Reader()
    parser = etree.XMLParser(target=reader, resolve_entities=False, no_network=True, load_dtd=False)
    if b"<!ENTITY" in content:
        raise BadValueError("it declares XML entities, which are not read", "save it as plain SVG")
    try:
        for start in range(0, max(len(content), 1), _FEED):
            parser.feed(content[start : start + _FEED])
        parser.close()
    except etree.XMLSyntaxError as fault:
        raise BadValueError(f"it is not well-formed XML: {fault.msg}") from None
    return reader.found


class _Reader:
    """Receives lxml's parser events and fills `Elements`."""

    def __init__(self) -> None:
        self.found = Elements()
        self._open: list[tuple[str, int, int]] = []  # name, state, and the row of the shape that it is or is in
        self._known: dict[tuple[object, ...], int] = {}
        self._stops: list[str] = []

    def start(self, tag: str, attributes: Attributes) -> None:
        if not self._open:
            return self._start_page(tag, attributes)
        _, parent, row = self._open[-1]
        name = _SHAPE_TAGS.get(tag)
        if name is None:
            name = tag.removeprefix(_SVG)
            return self._open.append((name, self._start_other(name, dict(attributes), parent), row))
        found = self.found
        key = (parent, *[pair for pair in attributes.items() if pair[0] in STYLING])
        state = parent if len(key) == 1 else self._known.get(key)
        if state is None:
            state = self._known[key] = self._added(found.states[parent].within(attributes))
        row = len(found.kinds)
        if name == "path":
            path = attributes.get("d", "")
        elif name == "circle":
            path = f"M{attributes.get('cx', 0)} {attributes.get('cy', 0)}"
        else:
            path = self._rare_outline(name, attributes, row, found.states[state])
        found.kinds.append(name)
        found.paths.append(path)
        found.radii.append(attributes.get("r", ""))
        found.state_of.append(state)
        return self._open.append((name, state, row))

    def end(self, tag: str) -> None:
        self._open.pop()

    def data(self, text: str) -> None:
        name, state, row = self._open[-1]
        if name == "g":
            return
        found = self.found
        if row >= 0 and name == "title":
            found.tooltips[row] = found.tooltips.get(row, "") + text
        elif row >= 0 and name != "desc" and found.kinds[row] == "text":
            found.texts[row] = found.texts.get(row, "") + text
            found.runs.setdefault(row, []).append((text, found.states[state]))
        elif name == "style" or (name in _PAGE_TEXTS and len(self._open) == 2):
            found.page[_PAGE_TEXTS[name]] = found.page.get(_PAGE_TEXTS[name], "") + text

    def close(self) -> None:
        """lxml calls this at the end of the file."""

    def _added(self, state: GraphicsState) -> int:
        self.found.states.append(state)
        return len(self.found.states) - 1

    def _start_page(self, tag: str, attributes: Attributes) -> None:
        if tag.removeprefix(_SVG) != "svg":
            raise BadValueError("it is XML, but not SVG")
        box = numbers_in(attributes.get("viewBox", ""))
        left, top, width, height = box if len(box) == 4 and 0 < min(box[2:]) <= max(box) < 1e12 else (0, 0, 0, 0)
        specified = [attributes.get(name, "") for name in ("width", "height")]
        across, down = (
            length("" if "%" in text else text, px) for text, px in zip(specified, (width, height), strict=True)
        )
        # A size in mm is rounded, and that is no change of scale.
        scale = across / width if width and abs(across - width) > 0.02 else 1
        self.found.size = (across, down)
        page = GraphicsState(matrix=(scale, 0, 0, scale, -left * scale, -top * scale))
        self._open.append(("svg", self._added(page.within(attributes)), -1))

    def _start_other(self, name: str, attributes: Attributes, parent: int) -> int:
        if name == "title":
            return parent
        state = self.found.states[parent].within(attributes)
        if name == "g":
            state = state.named(attributes.get("id"))
            if state.layer != UNNAMED and not state.hidden:
                self.found.layers[state.layer] = state.panel
        elif name == "a":
            state = replace(state, url=_address(attributes))
        elif name.endswith("Gradient"):
            self._stops = [address] if (address := _address(attributes)) else []
            self.found.definitions[f"#{attributes.get('id')}"] = self._stops
        elif name == "stop":
            style = state.style
            self._stops.append(f"{style['stop-color']}/{style['stop-opacity']}@{length(attributes.get('offset')):.3g}")
        elif name == "tspan" and (row := self._open[-1][2]) >= 0 and "x" in attributes and "y" in attributes:
            # Inkscape positions each line of a text by itself.
            self.found.paths[row] = (self.found.paths[row] if row in self.found.texts else "") + _baseline(attributes)
        elif name in _UNDRAWN or name.startswith("{"):
            state = replace(state, hidden=True)
        return self._added(state)

    def _rare_outline(self, name: str, attributes: Attributes, row: int, state: GraphicsState) -> str:
        x, y, width, height = (length(attributes.get(key)) for key in ("x", "y", "width", "height"))
        if name == "text":
            return _baseline(attributes)
        if name == "use":
            self.found.sources[row] = _address(attributes)
            return f"M{x - _ARM} {y - _ARM}h{2 * _ARM}v{2 * _ARM}h{-2 * _ARM}Z"
        if name == "image":
            content = f"{width:.1f} {height:.1f}" + re.sub(r"\s|&#10;", "", _address(attributes))
            self.found.sources[row] = hashlib.sha256(content.encode()).hexdigest()[:8]
            self.found.definitions[f"#{attributes.get('id')}"] = [self.found.sources[row]]
        elif attributes.get("id") == "background" and state.visible:
            self.found.page["background"] = state.style["fill"]
            self.found.page["background opacity"] = state.appearance(False).get("fill-opacity", "")
            return ""
        if name in ("rect", "image"):
            return f"M{x} {y}h{width}v{height}h{-width}Z"
        if name == "line":
            return "M" + " ".join(str(length(attributes.get(key))) for key in ("x1", "y1", "x2", "y2"))
        if name == "ellipse":
            x, y, rx, ry = (length(attributes.get(key)) for key in ("cx", "cy", "rx", "ry"))
            quarters = ((x, y + ry), (x - rx, y), (x, y - ry), (x + rx, y))
            return f"M{x + rx} {y}" + "".join(f"A{rx} {ry} 0 0 1 {to_x} {to_y}" for to_x, to_y in quarters)
        return f"M{attributes['points']}{'Z' if name == 'polygon' else ''}" if attributes.get("points") else ""


def _baseline(attributes: Attributes) -> str:
    return f"M{length(attributes.get('x'))} {length(attributes.get('y'))}h{_ARM}"


def _address(attributes: Attributes) -> str:
    return attributes.get(_XLINK) or attributes.get("href", "")
