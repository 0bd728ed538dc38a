"""Reads an SVG file as marks, each with its layer, its resolved appearance and its points on the page."""

import json
import re

import numpy as np
import polars as pl
from msgspec import Struct

from circspec.common.arrays import Bools, Floats, Ints
from circspec.common.records import replace
from circspec.diagnostics import BadValueError, Place, error
from circspec.tools.diff.attributes import GraphicsState
from circspec.tools.diff.outlines import Outlines, trace
from circspec.tools.diff.reading import Elements, read_elements

_AT_ONCE = 50_000  # paths traced at a time, to bound memory


class SavedFigure(Struct, frozen=True):
    """A figure as a table. `marks` has one row for each mark, in drawing order, with these columns:

    layer, part           its named groups
    kind                  shape, circle, text or image
    appearance            the properties that show, as JSON
    size, width           a circle's radius or a font's size, and the stroke's width
    text, tooltip, url
    first, count, pieces  where its `points` are, and how many subpaths they make
    x, y                  the mean of its points
    dot                   whether it is one of a crowd path's circles
    path, matrix          as it was written, to draw it again
    """

    marks: pl.DataFrame
    points: Floats
    layers: tuple[str, ...]
    page: dict[str, str]
    size: tuple[float, float]
    panels: dict[str, list[str]]  # the layers of each


def read_figure(content: bytes, name: str, moves: dict[str, Floats] | None = None) -> SavedFigure:
    """Reads an SVG figure. `name` is the file as messages show it, and `moves` shifts panels by their ids."""
    try:
        elements = read_elements(content)
        if moves:
            elements.states = [
                _moved(each, moves[each.panel]) if each.panel in moves else each for each in elements.states
            ]
        marks, points = _marks(elements)
    except BadValueError as fault:
        hint = fault.hint or "give an SVG file that `circspec build` wrote"
        raise error("bad_svg", f"cannot read this figure: {fault}", Place(name), hint) from None
    layers = dict.fromkeys([*elements.layers, *marks["layer"].unique(maintain_order=True)])
    page = {key: " ".join(text.split()) for key, text in elements.page.items()}
    panels: dict[str, list[str]] = {}
    for layer, panel in elements.layers.items():
        if panel is not None:
            panels.setdefault(panel, []).append(layer)
    return SavedFigure(marks, points, tuple(layers), page, elements.size, panels)


def _moved(state: GraphicsState, shift: Floats) -> GraphicsState:
    a, b, c, d, x, y = state.matrix
    return replace(state, matrix=(a, b, c, d, x + float(shift[0]), y + float(shift[1])))


def _marks(elements: Elements) -> tuple[pl.DataFrame, Floats]:
    rows = _rows(elements)
    outlines = _traced(rows["path"])
    state = rows["state"].to_numpy()[outlines.owner]
    points = _on_page(outlines.points, state, elements.states)
    crowd = _crowds(rows, outlines, elements.states)
    # Of a dot's two points, the second is dropped.
    kept = outlines.opens | ~crowd[outlines.owner]
    points, owner, opens = points[kept], outlines.owner[kept], outlines.opens[kept]
    first = np.flatnonzero((np.diff(owner, prepend=-1) != 0) | crowd[owner])
    count = np.diff(first, append=len(owner))
    marks = (
        _with_appearances(rows.with_columns(dot=crowd), elements)[owner[first]]
        .with_columns(first=first, count=count, pieces=np.add.reduceat(opens.astype(np.int64), first))
        .with_columns(
            pl.Series(name, np.add.reduceat(points[:, axis], first) / count) for axis, name in enumerate("xy")
        )
    )
    return marks, points


def _rows(elements: Elements) -> pl.DataFrame:
    def sparse(values: dict[int, str]) -> pl.Series:
        blank = pl.repeat("", len(elements.kinds), eager=True)
        return blank.scatter(list(values), list(values.values())) if values else blank

    kinds = {"circle": "circle", "text": "text", "image": "image", "use": "image"}
    rows = pl.DataFrame(
        {
            "kind": pl.Series(elements.kinds, dtype=pl.String).replace_strict(kinds, default="shape"),
            "path": pl.Series(elements.paths, dtype=pl.String),
            "radius": pl.Series(elements.radii, dtype=pl.String)
            .cast(pl.Float64, strict=False)
            .fill_nan(0)
            .fill_null(0),
            "state": pl.Series(elements.state_of, dtype=pl.Int64),
            "text": sparse({row: " ".join(text.split()) for row, text in elements.texts.items()}),
            "tooltip": sparse(elements.tooltips),
            "extra": sparse(
                {row: elements.definition(source) for row, source in elements.sources.items()}
                | {row: _styled_runs(elements, row) for row in elements.runs}
            ),
        }
    )
    visible = np.array([state.visible for state in elements.states])
    return rows.filter(visible[rows["state"].to_numpy()])


def _styled_runs(elements: Elements, row: int) -> str:
    """Describes how the parts of a text, such as its italic words, differ in style from the whole."""
    whole = elements.states[elements.state_of[row]]
    notes: dict[str, str] = {}
    for text, own in elements.runs[row]:
        usual = whole.appearance(True) | {"font-size": f"{whole.size('font-size'):.2f}"}
        appearance = own.appearance(True) | {"font-size": f"{own.size('font-size'):.2f}"}
        if differing := " ".join(value for name, value in sorted(appearance.items()) if usual.get(name) != value):
            notes[differing] = notes.get(differing, "") + text
    return ", ".join(f"{style} '{text.strip()}'" for style, text in notes.items() if text.strip())


def _traced(paths: pl.Series) -> Outlines:
    starts = range(0, max(len(paths), 1), _AT_ONCE)
    parts = [trace(paths.slice(start, _AT_ONCE)) for start in starts]
    return Outlines(
        np.concatenate([part.points for part in parts]),
        np.concatenate([part.owner + start for part, start in zip(parts, starts, strict=True)]),
        np.concatenate([part.opens for part in parts]),
    )


def _on_page(points: Floats, state: Ints, states: list[GraphicsState]) -> Floats:
    matrices = np.array([each.matrix for each in states], float)
    if not (np.abs(matrices) < 1e12).all():
        raise BadValueError("a transform has a value that is too large")
    own = (matrices != (1, 0, 0, 1, 0, 0)).any(axis=1)[state]
    a, b, c, d, e, f = matrices[state[own]].T
    x, y = points[own].T
    points[own] = np.stack([a * x + c * y + e, b * x + d * y + f], axis=1)
    return points


def _crowds(rows: pl.DataFrame, outlines: Outlines, states: list[GraphicsState]) -> Bools:
    """Returns which paths consist only of dots, which are round caps on lines of zero length."""
    capped = np.array([each.style["stroke-linecap"] == "round" for each in states])[rows["state"].to_numpy()]
    stays = (outlines.points == np.roll(outlines.points, 1, axis=0)).all(axis=1)
    fits = np.where(outlines.opens, ~np.roll(outlines.opens, -1), stays)
    return (
        capped & (rows["kind"] == "shape").to_numpy() & (np.bincount(outlines.owner[~fits], minlength=len(rows)) == 0)
    )


def _with_appearances(rows: pl.DataFrame, elements: Elements) -> pl.DataFrame:
    def described(index: int, kind: str, dot: bool, extra: str) -> tuple[str | float, ...]:
        specified = elements.states[index]
        state = specified.as_dots() if dot else specified
        appearance = {"picture": extra} if kind == "image" else state.appearance(kind == "text")
        for paint in appearance.keys() & {"fill", "stroke"}:
            if address := re.match(r"""url\(['"]?([^'")]*)""", appearance[paint]):
                appearance[paint] = elements.definition(address[1])
        appearance |= {"opacity": f"{state.opacity:.3g}"} if kind == "image" else {"emphasis": extra} if extra else {}
        size = specified.size("stroke-width") / 2 if dot else state.size("font-size") if kind == "text" else 0.0
        width = state.size("stroke-width") if "stroke" in appearance else 0.0
        matrix = " ".join(f"{each:.7g}" for each in state.matrix)
        return (
            state.layer,
            state.part,
            state.url,
            json.dumps(appearance, sort_keys=True),
            matrix,
            size,
            width,
            state.scale,
        )

    keys = ["state", "kind", "dot", "extra"]
    distinct = rows.select(keys).unique()
    schema = dict.fromkeys(["layer", "part", "url", "appearance", "matrix"], pl.String) | dict.fromkeys(
        ["size", "width", "scale"], pl.Float64
    )
    appearances = pl.DataFrame([described(*row) for row in distinct.iter_rows()], schema, orient="row")
    return (
        rows.join(distinct.hstack(appearances), on=keys, how="left", maintain_order="left")
        .with_columns(
            size=pl.col("size") + pl.col("radius") * pl.col("scale"),
            kind=pl.when("dot").then(pl.lit("circle")).otherwise("kind"),
        )
        .drop("state", "extra", "radius", "scale")
    )
