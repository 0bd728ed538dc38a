"""Reads association results (a position and a p-value per row) from PLINK, REGENIE, BOLT-LMM, SAIGE and others."""

import polars as pl

from circspec.diagnostics import Log, counted, error, listing
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.table import Request, Table
from circspec.formats.text import headers
from circspec.formats.text.assemble import ColumnLayout, assemble
from circspec.formats.text.cells import Cells
from circspec.formats.text.column_roles import interval_roles, is_numeric
from circspec.formats.text.columns_key import chosen_columns
from circspec.formats.text.sample import Sample

_P = (
    *("p", "pvalue", "pval", "pboltlmm", "pboltlmminf", "pwald", "plrt", "pscore", "frequentistaddpvalue"),
    *("pvalnominal", "pnominal", "pgc", "pmeta", "metap", "allinvvarmetap"),
)
_LOG_P = (
    *("log10p", "neglog10p", "neglog10pvalue", "neglog10pval", "log10pvalue", "log10pval", "minuslog10p"),
    *("mlog10p", "mlogp", "logp", "lp", "pvaluemlog"),
)
_MARKERS = ("snp", "rsid", "rsids", "rs", "snps", "snpid", "id", "markername", "markerid", "marker", "variantid")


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


def _negative_log(numbers: pl.Series) -> pl.Series:
    """Returns -log10 with NumPy. Polars gives 1.9999999999999996 for 0.01, which a rule `value >= 2` would miss."""
    import numpy as np

    with np.errstate(divide="ignore"):
        return pl.Series(0.0 - np.log10(numbers.to_numpy()), nan_to_null=True)


def _minus_log10(cells: Cells, column: str, log: Log) -> pl.Series:
    """Returns -log10 p. A tiny p is split into digits and exponent, since a float cannot be below about 1e-308."""
    p = cells.numbers(column)
    hint = "if the column contains something else, set `columns: {p: ...}` or `format: table`"
    cells.refuse(~p.is_between(0, 1), column, "expected a p-value from 0 to 1, found {}", hint)
    value = _negative_log(p)
    tiny = (p < 1e-300).fill_null(False)
    if tiny.any() and cells.frame[column].dtype == pl.String:
        parts = cells.filter(tiny).plain_numbers(column).str.to_lowercase().str.splitn("e", 2).struct.unnest()
        digits, exponent = parts.cast(pl.Float64, strict=False)
        value.scatter(tiny.arg_true(), _negative_log(digits) - exponent.fill_null(0))
    zero = value.is_infinite().fill_null(False)
    if zero.any():
        highest = value.filter(~zero).max()
        message = f"{counted(int(zero.sum()), 'p-value')} of 0 found; such a row gets the file's highest value"
        log.warn("zero_p", message, cells.place(zero.arg_true()[0], column), "make the tool write -log10 p")
        value.scatter(zero.arg_true(), highest)
    return value


def _read(source: Source, request: Request, log: Log) -> Table:
    sample = source.sample
    chosen = chosen_columns(source, request.columns, sample.names)
    roles = interval_roles(sample) | chosen
    column = chosen.get("p") or _p_column(sample) or chosen.get("value")
    if column is None or not {"chrom", "start"} <= roles.keys():
        hint = f"set `columns: {{chrom: ..., start: ..., p: ...}}`; the columns are {listing(sample.names, 16)}"
        message = "cannot tell which columns contain the chromosome, the position and the p-value"
        raise error("unknown_columns", message, source.place(sample.header_line or 1), hint)
    if marker := headers.find(sample.names, _MARKERS):
        roles = {"name": marker} | roles
    parsed = assemble(source, request, log, ColumnLayout(sample.names, roles, one_based=True, may_be_unplaced=True))
    cells = parsed.cells
    if "TEST" in cells.names and cells.frame["TEST"].n_unique() > 1:
        tests = cells.text("TEST").drop_nulls().unique(maintain_order=True)
        message = f"these rows come from several tests: {listing(tests)}"
        log.note(
            "mixed_tests",
            message,
            source.place(sample.header_line),
            'keep one test, for example with `filter: TEST == "ADD"`',
        )
    if "value" in chosen:
        return parsed.table()
    numbers = cells.numbers(column)
    value = numbers.abs() if headers.normalize_header(column) in _LOG_P else _minus_log10(cells, column, log)
    return parsed.table(numbers, value.alias("value"))


GWAS = Format(
    name="gwas",
    summary="Association results with a chromosome, a position and a p-value",
    endings=(),
    shapes=("intervals", "sectors"),
    coordinates="1-based",
    columns="`value` (-log10 p), `name` (the marker), and each column under its header",
    recognises=_recognises,
    read=_read,
    options=TABLE_OPTIONS,
)
