"""Writes the IR as one offline HTML page, with zoom, pan, tooltips and layer toggles."""

import base64
import hashlib
import json
from itertools import starmap
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from circspec.backends.markup import escape
from circspec.backends.svg import SvgOptions, element_id, write_svg
from circspec.ir import Details, Group, Scene

_ASSETS = Path(__file__).parent / "viewer"
_MOST_COLUMNS = 24
_LONGEST_CELL = 200


def write_html(scene: Scene) -> bytes:
    from circspec.backends.fonts import FAMILY, font_rules

    return page(scene.title, viewer_data(scene, FAMILY), "", font_rules(scene))


def viewer_data(scene: Scene, family: str | None = None) -> dict[str, Any]:
    """Returns what the viewer shows: the SVG, its layers, and a table for each batch that has details."""
    details: list[Details] = []
    svg = write_svg(scene, SvgOptions(family, details=details)).decode()
    return {
        "svg": svg[svg.index("<svg") :],
        "layers": _layers(scene.groups),
        "tables": [_table(each) for each in details],
    }


def page(title: str, figure: dict[str, Any] | None, more_script: str, more_style: str = "") -> bytes:
    """Returns the HTML page. With no figure, `more_script` may fetch one from the page's own server."""
    script = (_ASSETS / "viewer.js").read_text(encoding="utf-8") + more_script
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    policy = "default-src 'none'; img-src data:; font-src data:; style-src 'unsafe-inline'"
    policy += f"; script-src 'sha256-{digest}'"
    policy += "" if figure else "; connect-src 'self'"
    data = json.dumps({key: value for key, value in (figure or {}).items() if key != "svg"}, separators=(",", ":"))
    data = data.replace("<", "\\u003c")  # so that no text can end the script element
    lines = [
        '<!doctype html>\n<html lang="en">\n<meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<title>{escape(title)}</title>\n<link rel="icon" href="data:,">',
        f"<style>\n{(_ASSETS / 'viewer.css').read_text(encoding='utf-8')}{more_style}</style>",
        f'<main id="stage">{figure["svg"] if figure else ""}</main>',
        '<nav id="panel"><div id="layers"></div><button id="reset">Reset view</button></nav>',
        '<table id="tip" hidden></table>\n<pre id="messages" hidden></pre>',
        f'<script type="application/json" id="data">{data}</script>',
        f"<script>{script}</script>\n</html>\n",
    ]
    return "\n".join(lines).encode()


def _layers(groups: tuple[Any, ...], panel: dict[str, str] | None = None) -> list[dict[str, Any]]:
    """Returns the groups that have a label. One that also has an origin of its own is the panel of those in it."""
    found: list[dict[str, Any]] = []
    for group in (group for group in groups if isinstance(group, Group)):
        if group.label is None:
            found += _layers(group.children, panel)
            continue
        own = {"id": element_id(group.id), "label": group.label}
        found += _layers(group.children, own) if group.offset else [{**own, "panel": panel} if panel else own]
    return found


def _table(details: Details) -> dict[str, list[str | None]]:
    """Returns the tooltip text of each element, by column."""
    rows = details.table[details.row]
    shown = [
        column
        for column in rows
        if not (column.name.startswith("_") or column.dtype.is_nested() or column.null_count() == len(column))
    ]
    # A column that stands in for a standard one, such as `gene` for `name`, would say the same twice.
    standard = [rows[name] for name in ("name", "value") if name in rows.columns]
    shown = [own for own in shown if own.name in ("name", "value") or not any(map(own.equals, standard))]
    shown = shown[:_MOST_COLUMNS]
    table = pl.DataFrame(shown).select(starmap(_texts, enumerate(shown))).to_dict(as_series=False)
    if details.copies is not None and np.any(details.copies > 1):
        table["rows merged here"] = [str(count) if count > 1 else None for count in details.copies.tolist()]
    return table


def _texts(index: int, column: pl.Series) -> pl.Expr:
    cell = pl.nth(index)
    if column.dtype.is_float():
        rounded = pl.when(cell % 1 == 0).then(cell).otherwise(cell.round_sig_figs(6))
        return rounded.cast(pl.String).str.strip_suffix(".0")
    return cell.cast(pl.String, strict=False).str.head(_LONGEST_CELL)
