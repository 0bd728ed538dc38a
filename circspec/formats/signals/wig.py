"""Reads WIG, which has values at fixed or variable steps."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log
from circspec.formats.format import Format
from circspec.formats.io.source import Source
from circspec.formats.table import LINE, Request, Table
from circspec.formats.text.cells import UnorderedCells
from circspec.formats.text.loading import read_lines, split
from circspec.formats.text.splitting import TEXT, WHITESPACE

_DECLARATION = r"^\s*(?:fixed|variable)Step\b"
_FIELDS = ("first", "second", "third", "fourth")
_HINT = "write `value` after fixedStep, `position value` after variableStep, or `chrom start end value`"


def _declarations(source: Source, lines: pl.DataFrame) -> pl.DataFrame:
    """Returns `chrom`, `fixed`, `origin`, `step` and `span` for each declaration, with its line as `declared`."""
    settings = {key: pl.col(TEXT).str.extract(rf"\b{key}=(\S+)") for key in ("chrom", "start", "step", "span")}
    cells = UnorderedCells(source, lines.select(LINE, **settings))
    fixed = lines[TEXT].str.contains("fixedStep", literal=True)
    start, step, span = (cells.integers(key, optional=True) for key in ("start", "step", "span"))
    cells.refuse(
        fixed & start.is_null(), "start", "this fixedStep line has no start", "add start= with a 1-based position"
    )
    for name, numbers in (("step", step), ("span", span)):
        cells.refuse(numbers < 1, name, f"{name} must be 1 or more, found {{}}")
    return pl.DataFrame(
        {
            "declared": cells.lines,
            "chrom": cells.required("chrom").str.strip_chars('"'),
            "fixed": fixed,
            "origin": start - 1,
            "step": step.fill_null(1),
            "span": span.fill_null(1),
        }
    )


def _read(source: Source, request: Request, log: Log) -> Table:
    lines = read_lines(source)
    declares = lines[TEXT].str.contains(_DECLARATION)
    blocks = _declarations(source, lines.filter(declares))
    cells = replace(split(source, lines.filter(~declares), _FIELDS, WHITESPACE, required=1), decimal=request.decimal)
    block = cells.lines.to_frame().join_asof(blocks, left_on=LINE, right_on="declared")
    count = cells.frame.select(pl.sum_horizontal(pl.exclude(LINE).is_not_null())).to_series()
    fixed, variable = (
        ((count == 1) & block["fixed"]).fill_null(False),
        ((count == 2) & ~block["fixed"]).fill_null(False),
    )
    graph = count == len(_FIELDS)
    cells.refuse(
        ~(fixed | variable | graph),
        "first",
        "this row does not match the fixedStep or variableStep line above it",
        _HINT,
    )

    steps = cells.filter(fixed).renamed(["value"])
    index = pl.int_range(pl.len()).over("declared")
    stepped = block.filter(fixed).with_columns(steps.numbers("value"), start=pl.col("origin") + index * pl.col("step"))
    points = cells.filter(variable).renamed(["position", "value"])
    placed = block.filter(variable).with_columns(points.numbers("value"), start=points.integers("position") - 1)
    spans = cells.filter(graph).renamed(["chrom", "start", "end", "value"])
    parts = [
        part.select("chrom", "start", (pl.col("start") + pl.col("span")).alias("end"), "value", LINE)
        for part in (stepped, placed)
    ]
    own = [spans.text("chrom"), spans.integers("start"), spans.integers("end"), spans.numbers("value"), spans.lines]
    return Table(pl.concat([*parts, pl.DataFrame(own)]).sort(LINE))


WIG = Format(
    name="wig",
    summary="Wiggle, with fixed or variable steps",
    endings=(".wig", ".wiggle"),
    shapes=("intervals", "sectors"),
    coordinates="1-based",
    columns="`value`",
    recognises=lambda source: any(re.match(_DECLARATION, line) for line in source.head[:200]),
    read=_read,
    options=("decimal",),
    aliases=("wiggle",),
)
