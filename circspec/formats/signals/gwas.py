"""Reads association results (a position and a p-value per row) from PLINK, REGENIE, BOLT-LMM, SAIGE and others."""

import math
from typing import cast

import polars as pl

from circspec.common.columns import finite
from circspec.common.records import replace
from circspec.diagnostics import Log, error, listing
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.parts import Part, parts_of
from circspec.formats.io.source import Source
from circspec.formats.table import FROM_P_VALUES, LOG10, TINY, Finding, Request, Table
from circspec.formats.text import headers
from circspec.formats.text.assemble import ColumnLayout, ParsedRows, assemble
from circspec.formats.text.cells import Cells
from circspec.formats.text.column_roles import interval_roles, is_numeric
from circspec.formats.text.columns_key import chosen_columns
from circspec.formats.text.in_parts import read_in_parts
from circspec.formats.text.sample import Sample
from circspec.formats.text.tiny_numbers import log10, tiny_logs

_P = (
    *("p", "pvalue", "pval", "pboltlmm", "pboltlmminf", "pwald", "plrt", "pscore", "frequentistaddpvalue"),
    *("pvalnominal", "pnominal", "pgc", "pmeta", "metap", "allinvvarmetap"),
)
_LOG_P = (
    *("log10p", "neglog10p", "neglog10pvalue", "neglog10pval", "log10pvalue", "log10pval", "minuslog10p"),
    *("mlog10p", "mlogp", "logp", "lp", "pvaluemlog"),
)
MARKERS = ("snp", "rsid", "rsids", "rs", "snps", "snpid", "id", "markername", "markerid", "marker", "variantid")


def _p_column(sample: Sample) -> str | None:
    return headers.find([name for name in sample.names if is_numeric(sample, name)], (*_P, *_LOG_P))


def _recognises(source: Source) -> bool:
    sample = source.sample
    if (
        sample.header is None
        or source.request.shape in ("links", "flows")
        or not headers.find(sample.names, _P + _LOG_P)
    ):
        return False
    roles, column = interval_roles(sample), _p_column(sample)
    if column is None or not {"chrom", "start"} <= roles.keys() or "end" in roles or "value" in sample.names:
        return False
    return headers.normalize_header(column) in _LOG_P or sample.matches_column(sample.names.index(column), _could_be_p)


def _could_be_p(cell: str) -> bool:
    try:
        return not float(cell.replace(",", ".")) > 1
    except ValueError:
        return True


def minus_log10(cells: Cells, column: str, log: Log) -> pl.Series:
    return _without_infinities(_from_p(cells, column, cells.numbers(column)), cells, column, log)


def _from_p(cells: Cells, column: str, p: pl.Series) -> pl.Series:
    """Returns -log10 p, which is infinite where p is 0."""
    hint = "if the column contains something else, set `columns: {p: ...}` or `format: table`"
    cells.refuse(~p.is_between(0, 1), column, "expected a p-value from 0 to 1, found {}", hint)
    value = log10(p)
    if (written := tiny_logs(cells, column, p)) is not None:
        value = written.fill_null(value)
    return 0.0 - value


def _without_infinities(value: pl.Series, cells: Cells, column: str, log: Log) -> pl.Series:
    zero = value.is_infinite().fill_null(False)
    if not zero.any():
        return value
    message, place = "{} of 0 found; such a row gets the file's highest value", cells.place(zero.arg_true()[0], column)
    log.count("warning", "zero_p", message, int(zero.sum()), "p-value", place, "make the tool write -log10 p")
    highest = _highest_in_file(cells.source) if isinstance(cells.source, Part) else value.filter(~zero).max()
    return value.clone().scatter(zero.arg_true(), highest)


def _highest_in_file(part: Part) -> float | None:
    """Reads all the parts once more, since the highest value may be in any of them."""
    measures, request = part.whole.measures, replace(part.request, mentioned="")
    with part.whole.lock:
        if "highest" not in measures:
            parsed = (_parse(each, request, Log()) for each in parts_of(part.whole, part.header_lines))
            highest = [finite(_values(rows.cells, column)["value"]).max() for rows, column in parsed]
            measures["highest"] = cast(float | None, pl.Series(highest, dtype=pl.Float64).max())
    return measures["highest"]


def _from_logs(cells: Cells, column: str) -> pl.Series:
    """Returns -log10 p from a column of logarithms of either sign. `inf` is a p-value of 0."""
    value = cells.numbers(column).abs()
    if not value.has_nulls():
        return value
    return value.set((cells.frame[column].cast(pl.Float64, strict=False) == math.inf).fill_null(False), math.inf)


def _underflowed(cells: Cells, column: str, p: pl.Series) -> pl.Series | None:
    """Returns -log10 p from another column, for the rows where p is 0 or the smallest number that a tool writes."""
    other = headers.find([name for name in cells.names if name != column], _LOG_P)
    tiny = (p <= TINY).fill_null(False)
    if other is None or not tiny.any() or not cells.inferred(other).dtype.is_numeric():
        return None
    logs = cells.numbers(other).abs()
    # The column may have natural logarithms, or be of another test.
    ratios = (logs / -log10(p)).filter(p.is_between(TINY, 0.5, closed="none")).drop_nulls()
    if 2 * ratios.is_between(0.9, 1.1).sum() < len(ratios):
        return None
    return logs.set(~tiny, None)


def _one_position_each(cells: Cells, roles: dict[str, str]) -> tuple[Cells, dict[str, int]]:
    """The GWAS Catalog lists the positions of a haplotype as 100;200, and those of an interaction as 100 x 200."""
    positions = cells.frame[roles["start"]]
    if positions.dtype == pl.String and (several := positions.str.contains(r"^\d+(?:\s*[;x]\s*\d+)+$")).any():
        cells = cells.with_columns(positions.set(several.fill_null(False), None))
    return cells, {}


def _position_on_chromosome(source: Source, roles: dict[str, str]) -> str | None:
    """A table that was prepared for a straight plot also has positions that add the chromosomes before."""
    sample = source.sample
    other = headers.find([name for name in sample.names if name != roles["start"]], ("bp", "pos", "position"))
    if other is None:
        return None
    chrom, start, own = map(sample.names.index, (roles["chrom"], roles["start"], other))
    rows = [row for row in (*sample.rows, *source.spread_rows) if len(row) == sample.width]
    placed = (row for row in rows if row[start].isdecimal() and row[own].isdecimal())
    offsets = {(row[chrom], int(row[start]) - int(row[own])) for row in placed}
    is_one_each = len(offsets) == len(dict(offsets)) and all(offset >= 0 for _, offset in offsets)
    return other if is_one_each and any(offset > 1 for _, offset in offsets) else None


def _parse(source: Source, request: Request, log: Log) -> tuple[ParsedRows, str]:
    """Returns the rows without their values, and the column that the values are from."""
    sample = source.sample
    chosen = chosen_columns(source, request.columns, sample.names)
    roles = interval_roles(sample) | chosen
    column = chosen.get("p") or _p_column(sample) or chosen.get("value")
    if column is None or not {"chrom", "start"} <= roles.keys():
        hint = f"set `columns: {{chrom: ..., start: ..., p: ...}}`; the columns are {listing(sample.names, 16)}"
        message = "cannot tell which columns contain the chromosome, the position and the p-value"
        raise error("unknown_columns", message, source.place(sample.header_line or 1), hint)
    if "start" not in chosen and (own := _position_on_chromosome(source, roles)):
        message = f"the positions are read from {own}, because {roles['start']} counts on across the chromosomes"
        log.note("guessed_columns", message, source.place(sample.header_line), f"set `columns: {{start: {own}}}`")
        roles["start"] = own
    if marker := headers.find(sample.names, MARKERS):
        roles = {"name": marker} | roles
    logs = headers.find([name for name in sample.names if name != column], _LOG_P)
    needed = {*roles.values(), column, logs, "TEST"}
    unread = [name for name in sample.names if name not in needed and not request.wants(name)]
    layout = ColumnLayout(sample.names, roles, True, may_be_unplaced=True, prepare=_one_position_each, unread=unread)
    return assemble(source, request, log, layout), column


def _values(cells: Cells, column: str) -> dict[str, pl.Series]:
    """Returns the column's numbers, and `value`, which is infinite where p is 0."""
    numbers = cells.numbers(column)
    if headers.normalize_header(column) in _LOG_P:
        return {column: numbers, "value": _from_logs(cells, column)}
    known, value = _underflowed(cells, column, numbers), _from_p(cells, column, numbers)
    if known is None:
        return {column: numbers, "value": value}
    value = known.fill_null(value)
    return {column: numbers, "value": value, LOG10 + column: -value}


def _read(source: Source, request: Request, log: Log) -> Table:
    return read_in_parts(_read_rows, source, request, log, source.sample.first_line - 1)


def _read_rows(source: Source, request: Request, log: Log) -> Table:
    parsed, column = _parse(source, request, log)
    cells, sample = parsed.cells, source.sample
    if "TEST" in cells.names and cells.frame["TEST"].n_unique() > 1:
        tests = cells.text("TEST").drop_nulls().unique(maintain_order=True)
        message = f"these rows come from several tests: {listing(tests)}"
        log.note(
            "mixed_tests",
            message,
            source.place(sample.header_line),
            'keep one test, for example with `filter: TEST == "ADD"`',
        )
    if "value" in request.columns:
        return parsed.table()
    source.findings.columns["value"] = Finding(column, FROM_P_VALUES)
    columns = _values(cells, column)
    columns["value"] = _without_infinities(columns["value"], cells, column, log)
    if LOG10 + column in columns:
        columns[LOG10 + column] = -columns["value"]
    return parsed.table(*(own.alias(name) for name, own in columns.items()))


GWAS = Format(
    name="gwas",
    summary="Association results with a chromosome, a position and a p-value",
    endings=(),
    shapes=("intervals", "sectors"),
    coordinates="1-based",
    columns="`value` (-log10 p; where p is 0, from a column of logarithms if there is one), "
    "`name` (the marker), and each column under its header",
    recognises=_recognises,
    read=_read,
    options=TABLE_OPTIONS,
)
