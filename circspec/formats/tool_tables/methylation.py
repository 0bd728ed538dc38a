"""Declares the tables of base modifications: bedMethyl and Bismark's reports."""

import re

import polars as pl

from circspec.diagnostics import Place, listing
from circspec.formats.intervals.bed import is_list, is_score, is_strand
from circspec.formats.text.head_cells import Row
from circspec.formats.text.number_formats import approximate, approximate_measure, is_number, is_whole
from circspec.formats.text.track_line import row_colors
from circspec.formats.tool_tables.adjustments import most_rows
from circspec.formats.tool_tables.declaration import FieldLayout, tool_table
from circspec.formats.tool_tables.tool_rows import ToolRows

_WIDEST_SITE = 3  # bases, for a CHG site whose strands are combined
_BED_METHYL = {
    "chrom": None,
    "start": is_whole,
    "end": is_whole,
    "name": None,
    "score": is_score,
    "strand": is_strand,
    "thickStart": is_whole,
    "thickEnd": is_whole,
    "itemRgb": is_list,
    "coverage": is_whole,
    "percent": is_score,
}
_MODKIT_COUNTS = ("n_mod", "n_canonical", "n_other_mod", "n_delete", "n_fail", "n_diff", "n_nocall")


def _is_site(row: Row) -> bool:
    return 0 <= approximate(row[2]) - approximate(row[1]) <= _WIDEST_SITE and not approximate_measure(row[10]) > 100


def _with_colors(draft: ToolRows) -> ToolRows:
    """ENCODE colours each site by its percentage. modkit writes one colour, only to fill the column."""
    rows = draft.rows.with_columns(draft.cells.labels("itemRgb"))
    return draft.with_rows(
        rows.with_columns(row_colors(draft.source, rows)) if rows["itemRgb"].n_unique() > 1 else rows
    )


def _without_unread_sites(draft: ToolRows) -> ToolRows:
    """A site that no read covers is written as 0%, but nothing is known of it."""
    if "value" in draft.request.columns:
        return draft
    return draft.with_columns(value=pl.when(draft.numbers("coverage").ne_missing(0)).then("value"))


def _note_modifications(draft: ToolRows) -> ToolRows:
    sites = draft.rows.head(1000)
    if draft.request.uses_value and sites.select("chrom", "start", "strand").is_duplicated().any():
        codes = sites["name"].drop_nulls().unique().sort().to_list()
        if len(codes) > 1:
            message = f"each site has a row for each modification: {listing(codes)}"
            hint = f'a track shows them all together, unless it has a filter such as `name == "{codes[-1]}"`'
            draft.log.note("several_modifications", message, Place(draft.source.name), hint)
    return draft


BED_METHYL = tool_table(
    "bedMethyl",
    "Modified bases, as ENCODE and modkit write them. A site with no coverage has no value",
    *(
        FieldLayout(
            fields=_BED_METHYL | counts,
            widths=widths,
            roles={role: role for role in ("chrom", "start", "end", "name", "score", "strand")} | {"value": "percent"},
            one_based=False,
            file_name=r"bedmethyl(?:\.bed)?",
            evidence=most_rows(_is_site, len(_BED_METHYL)),
            may_have_header=True,
            numbered_from=10,
            adjustments=(_with_colors, _without_unread_sites, _note_modifications),
        )
        for counts, widths in ((dict.fromkeys(_MODKIT_COUNTS, is_whole), ()), ({}, (11, 14, 15, 16)))
    ),
    coordinates="0-based, half-open",
    columns="`value` (`percent` modified), `coverage`, `name` (the modification), the other BED columns, and modkit's "
    + ", ".join(f"`{name}`" for name in _MODKIT_COUNTS),
    aliases=("modkit",),
)


def _percent_agrees(row: Row) -> bool:
    methylated, unmethylated = approximate(row[4]), approximate(row[5])
    if row[1] != row[2] or not methylated + unmethylated > 0:
        return False
    return abs(approximate_measure(row[3]) - 100 * methylated / (methylated + unmethylated)) <= 1


def _with_coverage(draft: ToolRows) -> ToolRows:
    return draft.with_columns(coverage=draft.numbers("methylated") + draft.numbers("unmethylated"))


def _with_percent(draft: ToolRows) -> ToolRows:
    percent = pl.when(pl.col("coverage") > 0).then(100 * pl.lit(draft.numbers("methylated")) / pl.col("coverage"))
    return draft.with_computed("value", percent, "100 × methylated / coverage")


_COUNTS = {"methylated": is_whole, "unmethylated": is_whole}

BISMARK = tool_table(
    "bismark",
    "Bismark's coverage file (`.cov`) or cytosine report. A site with no coverage has no value",
    FieldLayout(
        fields={"chrom": None, "start": is_whole, "end": is_whole, "percent": is_number} | _COUNTS,
        roles={"chrom": "chrom", "start": "start", "end": "end", "value": "percent"},
        check=most_rows(_percent_agrees, 6),
        numbered_from=5,
        adjustments=(_with_coverage,),
    ),
    FieldLayout(
        fields={"chrom": None, "position": is_whole, "strand": is_strand, **_COUNTS}
        | {"context": re.compile("C(?:G|HG|HH)$").match, "trinucleotide": None},
        roles={"chrom": "chrom", "start": "position", "strand": "strand", "type": "context"},
        adjustments=(_with_coverage, _with_percent),
    ),
    coordinates="1-based",
    columns="`value` (the percentage methylated), `methylated`, `unmethylated`, `coverage`; in a report also `strand`, "
    "`type` (CG, CHG or CHH) and `trinucleotide`",
)

FORMATS = (BED_METHYL, BISMARK)
