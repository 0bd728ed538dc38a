"""Reads association results that have a column of p-values for each trait, as CMplot and rMVP take them."""

import re

import polars as pl

from circspec.common.records import replace
from circspec.diagnostics import Log, error, listing
from circspec.formats.format import TABLE_OPTIONS, Format
from circspec.formats.io.source import Source
from circspec.formats.signals.gwas import GWAS, MARKERS, minus_log10
from circspec.formats.table import VALUES, Request, Table
from circspec.formats.tables.with_roles import read_with_roles
from circspec.formats.text import headers
from circspec.formats.text.column_roles import interval_roles
from circspec.formats.text.number_formats import approximate_measure, is_missing
from circspec.formats.text.sample import Sample

_P_OF_A_TRAIT = re.compile(r"(?i)p([_.-]?val(ue)?)?[_. -].+|.+[_. -]p([_.-]?val(ue)?)?")
# Other measures from 0 to 1 that are listed for each marker.
_NOT_P = re.compile(r"(?i)freq|frq|fst|beta|info|score|miss|rate|(?<![a-z])([mbevr]?af|r2|rsq|pi|h[eo]t?)(?![a-z])")
_MARKER_COLUMNS = 3


def _named_traits(sample: Sample) -> list[str]:
    """Returns the columns that are headed like P_height and P_weight, if there are several."""
    names = [name for name in sample.names if _P_OF_A_TRAIT.fullmatch(name) and _has_fractions(sample, name)]
    return names if len(names) > 1 else []


def _has_fractions(sample: Sample, name: str) -> bool:
    cells = sample.column(sample.names.index(name))
    return all(0 <= approximate_measure(cell) <= 1 for cell in cells if not is_missing(cell))


def _recognises(source: Source) -> bool:
    sample = source.sample
    if sample.header is None or sample.width <= _MARKER_COLUMNS or source.request.shape in ("links", "flows"):
        return False
    has_markers = headers.find(sample.names[:1], MARKERS) is not None
    if not has_markers and not any(map(_P_OF_A_TRAIT.fullmatch, sample.names)):
        return False
    roles = interval_roles(sample)
    if not sample.rows or roles.keys() != {"chrom", "start"} or headers.find_by_role(sample.names, "value"):
        return False
    if _named_traits(sample):
        return True
    traits = sample.names[_MARKER_COLUMNS:]
    if not has_markers or [roles["chrom"], roles["start"]] != sample.names[1:_MARKER_COLUMNS] or len(traits) < 2:
        return False
    if any(_NOT_P.search(name) or not _has_fractions(sample, name) for name in traits):
        return False
    # Genotypes and allele frequencies are often exactly 0 or 1.
    cells = [cell for row in sample.rows for cell in row[_MARKER_COLUMNS:] if not is_missing(cell)]
    return 2 * sum(re.fullmatch(r"[01]([.,]0*)?", cell) is not None for cell in cells) < len(cells)


def _read(source: Source, request: Request, log: Log) -> Table:
    if "p" in request.columns:
        return GWAS.read(source, request, log)
    sample = source.sample
    roles = interval_roles(sample)
    traits = _named_traits(sample) or sample.names[_MARKER_COLUMNS:]
    if not traits or not {"chrom", "start"} <= {*roles, *request.columns}:
        hint = (
            f"the columns must be a marker, a chromosome, a position and the traits; they are {listing(sample.names)}"
        )
        raise error("unknown_columns", "cannot find the positions and the traits", source.place(1), hint)
    # No single column is the value, so the reader of plain tables is not asked to choose one.
    plain = replace(request, fourth=None if request.fourth == "value" else request.fourth, uses_value=False)
    parsed = read_with_roles(source, plain, log, roles, one_based=True)
    if "value" in request.columns or not (request.takes_any_series or request.shape == "records"):
        return parsed.table()
    if request.format is None and not all(re.search("(?i)p[_.-]?val", name) for name in traits):
        message = f"{listing(traits)} are read as p-values, so each is a series of -log10 p"
        hint = "set `format: gwas-traits` to confirm this, or name columns in `value` to draw their numbers as they are"
        log.note("guessed_p_values", message, source.place(sample.header_line), hint)
    source.findings.columns.pop("value", None)
    logs = pl.DataFrame([minus_log10(parsed.cells, name, log).alias(name) for name in traits])
    columns = logs.select(pl.concat_list(pl.all()).alias(VALUES), value=pl.max_horizontal(pl.all()))
    return replace(parsed.table(*columns), value_names=tuple(traits))


GWAS_TRAITS = Format(
    name="gwas-traits",
    summary="A marker, a chromosome, a position and a p-value for each of several traits, as CMplot takes them; or "
    "a table with headers such as `P_height` and `P_weight`",
    guesses="That columns of numbers from 0 to 1 after a marker and its position are p-values. Set `format` or `value`",
    endings=(),
    shapes=("intervals", "sectors"),
    coordinates="1-based",
    columns="each column under its header, with the p-values as they are. Unless the layer sets `value` or `series` "
    "or makes its own values, each trait is a series of -log10 p",
    recognises=_recognises,
    read=_read,
    options=TABLE_OPTIONS,
    aliases=("cmplot",),
)
