"""The checks that the schema cannot express: whether text parses, and whether keys agree with each other.

They run on the tree before it is known to be valid, so that all errors of a spec are reported together.
"""

from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path

from msgspec.structs import asdict

from circspec import formats
from circspec.diagnostics import BadValueError, CircspecError, Diagnostic, listing, suggest
from circspec.expr import parse
from circspec.formats.detection import named_format
from circspec.formats.table import STANDARD_COLUMNS
from circspec.genome.builtin import find_genome
from circspec.inputs.files import Files
from circspec.spec.document import SECTOR_SOURCES, circle_nodes, layer_ids, panel_nodes
from circspec.spec.nodes import Node
from circspec.spec.option_types import distance, pixels, position, region, region_or_none, signed_pixels
from circspec.spec.validation import Checks
from circspec.style.colors import ColorNames
from circspec.style.properties import safe_url
from circspec.style.schemes import find_scheme
from circspec.style.sheet import SECTOR_WORDS
from circspec.tracks.links import Links

Faults = Iterator[Diagnostic]

_CHORD_KEYS = ("symmetric", "self_links", "order")
_SMALLEST = {"size": 20, "width": 100, "height": 100, "radius": 1, "font_size": 1}  # px
_SMALLEST_VIEW = 0.01  # radii


def text_checks(root: Node) -> Checks:
    """Returns a parser for each `format` in the schema."""
    own = (root / "colors").plain()
    colors = ColorNames(
        {key: text for key, text in own.items() if isinstance(text, str)} if isinstance(own, dict) else {}
    )

    def paint(text: str) -> None:
        if text not in SECTOR_WORDS and colors.find(text) is None:
            try:
                find_scheme(text)
            except BadValueError:
                if text in (*STANDARD_COLUMNS, "size", "series"):
                    raise BadValueError(
                        f"'{text}' is not a colour", f"to colour by a column, write {{field: {text}}}", color=text
                    ) from None
                colors.parse(text)

    return {
        "color": colors.parse,
        "paint": paint,
        "scheme": find_scheme,
        "length": pixels,
        "signed-length": signed_pixels,
        "position": position,
        "distance": distance,
        "region": region,
        "selector": region_or_none,
        "expression": parse,
        "column": str,  # any text may be a column's name, so it is checked with the data
        "genome": find_genome,
        "format": _format,
        "url": safe_url,
    }


def _format(name: str) -> None:
    try:
        named_format(name, formats.Source(Path(), name))
    except CircspecError as fault:
        raise BadValueError(fault.diagnostics[0].message, fault.diagnostics[0].hint) from None


def meaning_faults(root: Node, files: Files) -> Faults:
    yield from _figure(root / "figure")
    for note in (root / "annotations").mappings():
        yield from _annotation(note)
    panels = panel_nodes(root)
    panel_ids: set[str | None] = set()
    full_ids: set[str] = set()
    names: dict[str, None] = {}  # by which a rule may name a layer
    for panel_id, panel in panels:
        if panel_id in panel_ids:
            yield (panel / "id").fault("duplicate_id", f"another panel has the id '{panel_id}'", "give each its own id")
            continue
        panel_ids.add(panel_id)
        yield from _ideograms(panel / "ideograms", files)
        circles = circle_nodes(panel)
        for (prefix, key), ids in layer_ids(panel).items():
            for at, layer in enumerate((circles[prefix] / key).mappings()):
                full_id = f"{panel_id}-{ids[at]}" if panel_id else ids[at]
                if full_id in full_ids:
                    yield (layer / "id").fault(
                        "duplicate_id", f"another layer has the id '{ids[at]}'", "give each layer its own id"
                    )
                full_ids.add(full_id)
                names |= dict.fromkeys((ids[at], full_id))
                yield from _layer(layer, files)
                yield from _track(layer, ids, at) if key == "tracks" else _links(layer)
    for _, panel in panels:
        for rule in (panel / "rules").mappings():
            yield from _references(rule / "tracks", names, "layer")


def _each(node: Node) -> list[Node]:
    return node.value if isinstance(node.value, list) else [node]


def _at_most_one(node: Node, keys: tuple[str, ...], required: bool = False) -> Faults:
    given = [key for key in keys if node.has(key)]
    if len(given) > 1:
        yield (node / given[1]).fault(
            "conflict", f"'{given[0]}' and '{given[1]}' cannot both be given", "keep one of them"
        )
    elif required and not given and isinstance(node.value, dict):
        yield node.fault("missing_key", f"this needs one of {listing(repr(key) for key in keys)}", "add one")


def _in_order(node: Node, low: str, high: str) -> Faults:
    ends = (node / low).value, (node / high).value
    if all(isinstance(end, int | float) for end in ends) and ends[0] >= ends[1]:
        hint = "swap them" + ("; to reverse the axis, use 'orientation: in'" if low == "min" else "")
        yield (node / low).fault("bad_value", f"'{low}' must be below '{high}'", hint)


def _figure(figure: Node) -> Faults:
    for key, least in _SMALLEST.items():
        with suppress(BadValueError, TypeError):
            if pixels((figure / key).value) < least:
                hint = f"a number with no unit is px, and the minimum is {least}; did you mean {(figure / key).text}mm?"
                yield (figure / key).fault("bad_value", f"'{key}' is too small", hint)
    view = (figure / "view").plain()
    with suppress(TypeError, ValueError):
        x0, x1, y0, y1 = view
        side = min(x1 - x0, y1 - y0)
        if side <= 0:
            hint = "write [x0, x1, y0, y1], with x0 below x1 and y0 below y1"
            yield (figure / "view").fault("bad_value", "'view' is empty", hint)
        elif side < _SMALLEST_VIEW:
            hint = f"its width and its height are in radii, and each must be at least {_SMALLEST_VIEW}"
            yield (figure / "view").fault("bad_value", "'view' is too small", hint)


def _annotation(note: Node) -> Faults:
    if not note.has("text") and not note.has("to"):
        yield note.fault("missing_key", "an annotation needs 'text' or 'to'", "add a text, or the place of an arrow")
    elif not note.has("at") and not note.has("to"):
        yield note.fault("missing_key", "this text needs 'at' or 'to'", "add 'at: [0, 0]', or 'at: top-left'")
    for needed, keys in (("to", ("stroke_width", "dash")), ("text", ("align", "font_size", "bold"))):
        for key in (key for key in keys if note.has(key) and not note.has(needed)):
            yield (note / key).fault("missing_key", f"'{key}' needs '{needed}'", f"add '{needed}', or remove '{key}'")


def _ticks(ticks: Node) -> Faults:
    if (ticks / "running").value is True:
        yield from _at_most_one(ticks, ("running", "relative"))
        if (ticks / "labels").value in ("sequence", "sector"):
            yield from _at_most_one(ticks, ("running", "labels"))


def _sector_table(node: Node, files: Files) -> Faults:
    yield from _data(node / "table", files)
    yield from _at_most_one(node, ("groups", "group_by"))
    if (node / "cluster").value not in (None, False) and not node.has("table"):
        yield (node / "cluster").fault("missing_key", "'cluster' needs 'table'", "name the file that has the matrix")
    for key in ("order_by", "cluster") if (node / "untangle").value is True else ():
        if (node / key).value not in (None, False):
            yield from _at_most_one(node, (key, "untangle"))
    if not isinstance((node / "color").value, dict):
        yield from _at_most_one(node, ("color", "color_by"))


def _ideograms(node: Node, files: Files) -> Faults:
    yield from (fault for ticks in _each(node / "ticks") for fault in _ticks(ticks))
    yield from _sector_table(node, files)
    groups = (node / "groups").mappings()
    yield from _at_most_one(node, SECTOR_SOURCES)
    if groups and not any(group.has("members") for group in groups):
        yield from (fault for key in SECTOR_SOURCES for fault in _at_most_one(node, (key, "groups")))
    yield from _unique_names(groups, "group")
    for holder in (node, *groups):
        if holder is not node:
            yield from _at_most_one(holder, (*SECTOR_SOURCES, "members"), required=True)
        yield from _data(holder / "karyotype", files)
        yield from _unique_names((holder / "sectors").mappings(), "sector")
        for sector in (holder / "sectors").mappings():
            yield from _at_most_one(sector, ("length", "end"), required=True)
            with suppress(BadValueError, TypeError):
                if position((sector / "end").value) <= position((sector / "start").value or 0):
                    yield (sector / "end").fault(
                        "bad_value", "a sector must end after it starts", "check 'start' and 'end'"
                    )
    yield from _at_most_one(node / "ticks", ("major", "at"))
    if (node / "merge_rest").value and not (node.has("min_length") or node.has("top")):
        yield (node / "merge_rest").fault(
            "missing_key", "'merge_rest' has no sequences to merge", "add 'min_length' or 'top'"
        )


def _unique_names(items: list[Node], what: str) -> Faults:
    seen = set()
    for name in (item / "name" for item in items if item.has("name")):
        if name.text in seen:
            yield name.fault("duplicate_sector", f"another {what} is named '{name.text}'", "give each its own name")
        seen.add(name.text)


def _data(data: Node, files: Files) -> Faults:
    if data.value == []:
        yield data.fault("bad_value", "the list of files is empty", "name a file")
    for entry in _each(data):
        if entry.has("chrom"):
            yield entry.fault("bad_value", "inline rows go under 'rows'", "write data: {rows: [...]}")
            return
        yield from _at_most_one(entry, ("path", "rows"), required=True)
        path = entry / "path" if isinstance(entry.value, dict) else entry
        if isinstance(path.value, str) and path.value not in files.frames:
            try:
                files.find(path.value, path)
            except CircspecError as fault:
                yield from fault.diagnostics


def _layer(layer: Node, files: Files) -> Faults:
    yield from _data(layer / "data", files)
    for step in (layer / "transform").mappings():
        yield from (fault for key in ("join", "in") for fault in _data(step / key, files))
    for holder in (layer, *(rule / "set" for rule in (layer / "rules").mappings())):
        for child in holder.value.values() if isinstance(holder.value, dict) else ():
            yield from _at_most_one(child, ("field", "expr"))
            yield from _at_most_one(child, ("range", "scheme"))


def _track(track: Node, ids: list[str], at: int) -> Faults:
    cells = (track / "cells").value
    for holder in (track, *(cells.values() if isinstance(cells, dict) else ())):
        yield from _in_order(holder, "min", "max")
        for end in (holder / "min", holder / "max"):
            if (track / "scale").value == "log" and isinstance(end.value, int | float) and end.value <= 0:
                yield end.fault(
                    "bad_value", "a log scale needs values above zero", "increase it, or use 'scale: symlog'"
                )
    yield from _in_order(track, "r0", "r1")
    yield from _at_most_one(track / "grid", ("at", "step"))
    overlay = track / "overlay"
    if overlay.value is True and at == 0:
        yield overlay.fault("bad_value", "there is no track before this one to overlay", "move it down the list")
    yield from _references(overlay, ids[:at], "earlier track")
    yield from _references(track / "share_scale", ids, "track")


def _links(links: Node) -> Faults:
    if (links / "type").value != "chord":
        for key in (key for key in _CHORD_KEYS if (links / key).value not in (None, asdict(Links())[key])):
            yield (links / key).fault("conflict", f"'{key}' is for chord diagrams", "add 'type: chord', or remove it")


def _references(node: Node, ids: Collection[str], what: str) -> Faults:
    for reference in _each(node):
        if isinstance(reference.value, str) and reference.value not in ids:
            hint = suggest(reference.value, ids, "ids") if ids else "remove it"
            yield reference.fault("unknown_id", f"no {what} has the id '{reference.value}'", hint)
