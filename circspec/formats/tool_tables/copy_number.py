"""Declares the tables of PURPLE, ASCAT, FACETS, Control-FREEC and GISTIC."""

import re

import polars as pl

from circspec.formats.evidence.measures import counts_rows
from circspec.formats.text.cells import Cells
from circspec.formats.text.head_cells import Row
from circspec.formats.text.number_formats import approximate, is_number, is_whole
from circspec.formats.text.sample import Sample, Test
from circspec.formats.tool_tables.adjustments import most_rows, sum_of, window_ends, windows_within_sectors
from circspec.formats.tool_tables.declaration import FieldLayout, HeaderLayout, tool_table
from circspec.formats.tool_tables.tool_rows import ToolRows

_SEGMENT = {"chrom": "chromosome|chrom|chr", "start": "start", "end": "end"}
_MINOR = "minorAlleleCopyNumber|minorAllelePloidy|nMinor|Tumour BCN|tumour_minor|lcn.em|lcn"
_FREEC_NUMBERS = ("Ratio", "MedianRatio", "CopyNumber", "BAF", "UncertaintyOfGT", "uncertainty")


def _unmeasured_as_null(draft: ToolRows) -> ToolRows:
    """PURPLE writes a copy number of 0 where it has no usable depth, as at centromeres. That is no deletion."""
    if "value" in draft.request.columns or "value" in draft.cells.names:
        return draft
    is_masked = draft.text("germlineStatus").str.contains("^(?:UNKNOWN|CENTROME|EXCLUDED)")
    is_unmeasured = pl.lit(is_masked | (draft.numbers("depthWindowCount") == 0)) & (pl.col("value") == 0)
    return draft.with_columns(value=pl.when(is_unmeasured).then(None).otherwise("value"))


def _with_minor_copies(draft: ToolRows) -> ToolRows:
    minor = draft.numbers_if_any(_MINOR)
    if "minor_copies" in draft.rows.columns or not minor.count():
        return draft
    return draft.with_computed("minor_copies", pl.lit(minor), "the copy number of the minor allele")


def _has_copy_numbers(sample: Sample) -> bool:
    """Whether the rows are numbered, and end in the total and minor copy numbers of a normal sample and a tumour."""

    def is_segment(row: Row) -> bool:
        start, end, normal, normal_minor, total, minor = map(approximate, row[2:8])
        return start <= end and normal in (1, 2) and normal_minor == normal - 1 and 0 <= 2 * minor <= total

    return counts_rows(sample.column(0), least=2) and most_rows(is_segment, 8)(sample)


PURPLE = tool_table(
    "purple",
    "PURPLE's copy numbers of segments or of genes. In `segment.tsv`, a segment with no usable depth has no value",
    HeaderLayout(
        signature=("copyNumber", "bafCount"),
        roles=_SEGMENT | {"value": "copyNumber"},
        adjustments=(_with_minor_copies,),
    ),
    HeaderLayout(
        signature=("tumorCopyNumber", "bafCount"),
        roles=_SEGMENT | {"value": "tumorCopyNumber"},
        adjustments=(_unmeasured_as_null,),
    ),
    HeaderLayout(signature=("gene", "minCopyNumber", "maxCopyNumber"), roles=_SEGMENT | {"value": "minCopyNumber"}),
    columns="`value` (the copy number; for a gene, its lowest), `minor_copies`",
)

ASCAT = tool_table(
    "ascat",
    "ASCAT's segments, or ascatNgs's summary or `copynumber.caveman.csv`",
    HeaderLayout(
        signature=("nMajor", "nMinor"),
        roles={
            "chrom": "chr|chrom|chromosome",
            "start": "startpos|start",
            "end": "endpos|end",
            "value": "nMajor",
            "sample": "sample",
        },
        adjustments=(sum_of("nMajor", "nMinor"), _with_minor_copies),
    ),
    HeaderLayout(
        signature=("Tumour TCN", "Tumour BCN"),
        roles={
            "chrom": "Chromosome",
            "start": "Start Position",
            "end": "End Position",
            "value": "Tumour TCN",
            "sample": "Sample",
        },
        adjustments=(_with_minor_copies,),
    ),
    FieldLayout(
        fields={"segment": is_whole, "chrom": None}
        | dict.fromkeys(("start", "end", "normal_total", "normal_minor", "tumour_total", "tumour_minor"), is_whole),
        roles={"chrom": "chrom", "start": "start", "end": "end", "value": "tumour_total"},
        file_name=r"copynumber\.caveman\.csv",
        evidence=_has_copy_numbers,
        is_guess=True,
        numbered_from=5,
        adjustments=(_with_minor_copies,),
    ),
    columns="`value` (the total copy number), `minor_copies`, `sample`",
    guesses="If the name does not end in `copynumber.caveman.csv`, that numbered rows of an interval and four copy "
    "numbers are ascatNgs's. Set `format`",
)

FACETS = tool_table(
    "facets",
    "FACETS's segments (`cncf`)",
    HeaderLayout(
        signature=("num.mark", "cnlr.median"),
        roles={
            "chrom": "chrom|chr|chromosome",
            "start": "start|loc.start",
            "end": "end|loc.end",
            "value": "tcn.em|tcn|cnlr.median",
            "sample": "ID|sample",
        },
        adjustments=(_with_minor_copies,),
    ),
    columns="`value` (the total copy number `tcn.em`; if there is none, `tcn` or `cnlr.median`), "
    "`minor_copies`, `sample`",
)


def _minus_one_as_null(draft: ToolRows) -> ToolRows:
    names = [name for name in ("value", *_FREEC_NUMBERS) if draft.rows.schema.get(name, pl.String).is_numeric()]
    return draft.with_rows(draft.rows.with_columns(pl.col(names).replace(-1, None)))


def _ratio_ends(draft: ToolRows) -> ToolRows:
    """In an exome, each row is a target, and `Gene` is its locus."""
    ends = draft.text("Gene").str.extract(r":\d+-(\d+)$").cast(pl.Int64, strict=False)
    if ends.count():
        return draft.with_computed("end", pl.coalesce(ends, "end"), "Gene")
    return windows_within_sectors(window_ends(draft))


_FREEC_CALL: dict[str, Test | None] = {
    "chrom": None,
    "start": is_whole,
    "end": is_whole,
    "copy_number": is_whole,
    "status": re.compile("(?:gain|loss|neutral|normal)$").match,
}
_FREEC_GENOTYPE: dict[str, Test] = {"genotype": re.compile("(?:[AB]+|-1?|0)$").match, "uncertainty": is_number}
_FREEC_ORIGIN: dict[str, Test] = {
    "origin": re.compile("(?:somatic|germline|neutral|-)$").match,
    "germline_fraction": is_number,
}

FREEC = tool_table(
    "control-freec",
    "Control-FREEC's `_CNVs`, `_CNVs.p.value.txt` and `_ratio.txt`. A number of -1 is missing",
    HeaderLayout(
        signature=("Ratio", "MedianRatio"),
        roles={"chrom": "Chromosome", "start": "Start", "end": "End", "value": "Ratio"},
        adjustments=(_minus_one_as_null, _ratio_ends),
    ),
    HeaderLayout(
        signature=("copy number", "status", "WilcoxonRankSumTestPvalue"),
        roles=_SEGMENT | {"value": "copy number", "type": "status"},
        one_based=False,
        adjustments=(_minus_one_as_null,),
    ),
    *(
        FieldLayout(
            fields=_FREEC_CALL | more,
            widths=widths,
            roles={"chrom": "chrom", "start": "start", "end": "end", "value": "copy_number", "type": "status"},
            one_based=False,
            numbered_from=5,
            adjustments=(_minus_one_as_null,),
        )
        for more, widths in ((_FREEC_GENOTYPE | _FREEC_ORIGIN, (5, 7, 9)), (_FREEC_ORIGIN, (7,)))
    ),
    coordinates="calls are 0-based, half-open; ratios have a 1-based start, and end where the next window starts",
    columns="for calls, `value` (the copy number), `type` (gain, loss or neutral), `genotype`, `uncertainty`; "
    "for ratios, `value` (Ratio); and each column under its header",
    aliases=("freec",),
)


def _without_probes(cells: Cells) -> Cells:
    """A peak's limits are written as chr1:100-200(probes 5:9)."""
    limits = [name for name in cells.names if name.endswith("Limits")]
    return cells.with_columns(*(cells.text(name).str.replace(r"\(probes.*", "") for name in limits))


def _peaks(draft: ToolRows) -> ToolRows:
    label = draft.text("Unique Name")
    draft = draft.with_computed("type", label.str.head(3), "Unique Name")
    if "value" not in draft.cells.names:
        draft = draft.with_computed("value", -draft.numbers("q values").clip(1e-300).log10(), "-log10 of q values")
    repeats = pl.lit(label.str.ends_with("CN values"))
    return draft.without(repeats, "repeated_peak", "the rows of CN values repeat the peaks above them")


GISTIC = tool_table(
    "gistic",
    "GISTIC's `scores.gistic` and `all_lesions`. Amplifications and deletions both have positive values",
    HeaderLayout(
        signature=("Type", "G-score|score", "average amplitude|amplitude", "frequency"),
        roles=_SEGMENT | {"value": "G-score|score", "type": "Type"},
    ),
    HeaderLayout(
        signature=("Unique Name", "Descriptor", "q values"),
        roles={"chrom": "Wide Peak Limits", "start": "Wide Peak Limits", "name": "Descriptor", "value": "q values"},
        clean=_without_probes,
        adjustments=(_peaks,),
    ),
    columns="`value` (the G-score; for a peak, -log10 q), `type` (Amp or Del), `name` (a peak's band)",
)

FORMATS = (PURPLE, ASCAT, FACETS, FREEC, GISTIC)
